"""The look of every chart. Lengths are in points."""

from dataclasses import dataclass
from typing import Any

import matplotlib

from model_office.reporting.palette import COLOURS, INK

WIDTH = 520.0
MARGIN = 12.0
PLOT_HEIGHT = 225.0
DOTS_AN_INCH = 180
TITLE_SIZE = 12.5
TEXT_SIZE = 10.5
LEADING = 1.3
LINE_HEIGHT = TEXT_SIZE * LEADING

DASHES = ((), (4, 1.6), (1, 1.4), (6, 1.5, 1, 1.5), (2.4, 2.4))
MARKERS = "os^DvPX"
CLEARING = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 0.5}
"""Behind a label that lies across a line."""
HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\")

SETTINGS: dict[Any, Any] = {
    **{
        key: value
        for key, value in matplotlib.rcParamsDefault.items()
        if key.startswith(("axes.", "figure.", "font.", "lines.", "patch.", "text.", "svg."))
    },
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "svg.fonttype": "none",
    "hatch.linewidth": 0.6,
}


@dataclass(frozen=True)
class Pen:
    """Colour, dashes and marker all change from line to line, so that grey print loses nothing."""

    colour: str
    dashes: tuple[float, ...] = ()
    marker: str = ""
    width: float = 1.7

    def settings(self) -> dict[str, Any]:
        return {
            "color": self.colour,
            "linestyle": (0, self.dashes) if self.dashes else "-",
            "marker": self.marker,
            "markersize": 4.5,
            "linewidth": self.width,
        }


def pens(strong: list[bool]) -> list[Pen]:
    """A pen for each line: black and heavy for the first strong one."""
    chosen: list[Pen] = []
    black = strong.index(True) if any(strong) else None
    for position, heavy in enumerate(strong):
        turn = position - (black is not None and position > black)
        pen = Pen(
            COLOURS[turn % len(COLOURS)],
            DASHES[turn % len(DASHES)],
            MARKERS[turn % len(MARKERS)],
            2.4 if heavy else 1.7,
        )
        chosen.append(Pen(INK, width=2.4) if position == black else pen)
    return chosen
