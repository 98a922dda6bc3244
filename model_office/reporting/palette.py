"""The colours that pictures and workbooks share."""

INK = "#1a1a1a"
MUTED = "#595959"
FAINT = "#a6a6a6"
GRID = "#e3e3e3"
# Okabe and Ito's colours, which people with any common colour-blindness can tell apart.
BLUE = "#0072b2"
VERMILION = "#d55e00"
COLOURS = (BLUE, VERMILION, "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
