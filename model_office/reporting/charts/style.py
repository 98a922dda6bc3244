"""The look of every chart. Lengths are in points."""

from typing import Any

import matplotlib

from model_office.reporting.palette import FAINT, GRID, INK, MUTED
from model_office.reporting.series_styles import SeriesStyle

Look = dict[str, Any]
"""Settings for a line or a patch, by matplotlib's names."""

WIDTH = 520.0
MARGIN = 12.0
PLOT_HEIGHT = 225.0
DOTS_AN_INCH = 180
TITLE_SIZE = 12.5
TEXT_SIZE = 10.5
LEADING = 1.25
LINE_HEIGHT = TEXT_SIZE * LEADING

DASHES = ((), (4, 1.6), (1, 1.4), (6, 1.5, 1, 1.5), (2.4, 2.4))
MARKERS = "os^DvPX"
CLEARING = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 0.5}
"""Behind a label that lies across a line."""
LEADER: Look = {"color": FAINT, "linewidth": 0.6, "clip_on": False}
"""From a label to what it names."""
HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\")

_GROUPS = "axes figure font grid hatch legend lines markers patch path svg text xaxis xtick ytick"
SETTINGS: dict[Any, Any] = {
    **matplotlib.rcParamsDefault.find_all(rf"^({_GROUPS.replace(' ', '|')})\."),
    **dict.fromkeys(["axes.spines.left", "axes.spines.right", "axes.spines.top"], False),
    **dict.fromkeys(["xtick.labelcolor", "ytick.labelcolor"], MUTED),
    **dict.fromkeys(["axes.edgecolor", "xtick.color"], FAINT),
    "axes.axisbelow": True,
    "axes.titley": 1,  # Spares a search for where to put a title that is never set.
    "ytick.left": False,
    "ytick.major.pad": 2.5,
    "grid.color": GRID,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.labelspacing": 0.3,
    "legend.handlelength": 1.35,
    "legend.handleheight": 1,
    "legend.handletextpad": 0.5,
    "font.size": TEXT_SIZE,
    "text.color": INK,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "svg.fonttype": "none",
    "lines.markersize": 4.5,
    "hatch.linewidth": 0.6,
}


def stroke(series_style: SeriesStyle) -> Look:
    """Color, dashes and marker all change from turn to turn, so that gray print loses nothing."""
    look: Look = {
        "color": series_style.color,
        "lw": series_style.width,
        "alpha": series_style.opacity,
    }
    if series_style.turn is None:
        return look
    dashes, marker = (
        DASHES[series_style.pattern % len(DASHES)],
        MARKERS[series_style.turn % len(MARKERS)],
    )
    return look | {"dashes": dashes, "marker": marker}
