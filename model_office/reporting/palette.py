"""The colors that pictures, workbooks and slides share."""

INK = "#1a1a1a"
NAVY = "#1f3a54"
MUTED = "#595959"
FAINT = "#a6a6a6"
GRID = "#e3e3e3"
# Okabe and Ito's colors, which people with any common color-blindness can tell apart.
BLUE = "#0072b2"
VERMILION = "#d55e00"
COLORS = (BLUE, VERMILION, "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
BLUES = ("#d6e8f5", "#9cc6e4", "#4f9bcb", "#0b5d94")
ORANGES = ("#fde3cc", "#f8bd8a", "#ec8f45", "#c85a0a")
