"""The style of each series, so that it looks the same in every chart and every kind of file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from model_office.reporting.chart_kinds import Bars, Chart, Lines, Point, Scatter, Series
from model_office.reporting.palette import COLORS, INK

CUSTOMARY = {"Approximate": 0, "Exact": 1, "Statutory reserve": 2, "Tax reserve": 3}
"""These keep their turns from one report to the next."""
THIN, HEAVY, SHOWING = 1.7, 2.4, 2.6
"""In points. A line that another covers is wider than it by `SHOWING`."""
WIDEST = 8.0
MOST_BANDED = 10
"""Among more lines than this, bands would hide more than they show."""
TOO_CLOSE = 0.012
"""The share of a chart's height within which one line hides another."""


@dataclass(frozen=True)
class SeriesStyle:
    turn: int | None
    """Picks the color, dashes and marker. None is plain black."""
    width: float = THIN

    @property
    def color(self) -> str:
        return INK if self.turn is None else COLORS[self.turn % len(COLORS)]

    @property
    def opacity(self) -> float:
        """A covered line is a pale band, so both show whichever a program draws on top."""
        return 0.4 if self.width > HEAVY else 1

    @property
    def pattern(self) -> int:
        """The turn for its dashes. A band has none."""
        return (self.turn or 0) if self.opacity == 1 else 0


def in_step(charts: Sequence[Chart]) -> list[Chart]:
    """The charts of one report, in which a name has one turn, and shares it with no neighbor."""
    named = [_named(chart) for chart in charts]
    together = [{each.label for each in group} for group in named]
    plain = {each.label for group in named for each in group if not each.strong}
    labels = dict.fromkeys(each.label for group in named for each in group)
    turns = {label: CUSTOMARY[label] for label in labels if label in CUSTOMARY}
    for label in labels:
        if label in turns:
            continue
        taken = {turns.get(other) for group in together if label in group for other in group}
        # "Exact (over limit)" and "Exact = Net level" are still exact.
        usual = CUSTOMARY.get(label.split(" (")[0].split(" = ")[0])
        if usual is not None and usual not in taken:
            turns[label] = usual
        elif label in plain:
            turns[label] = next(turn for turn in count() if turn not in taken)
    return [replace(chart, turns=turns) for chart in charts]


def series_styles(chart: Lines | Bars | Scatter) -> list[SeriesStyle]:
    """One for each series or point, in the order in which they are drawn."""
    turns = (in_step([chart])[0].turns if chart.turns is None else chart.turns) or {}
    named = _named(chart)
    widths = _widths(chart) if isinstance(chart, Lines) else [THIN] * len(named)
    return [
        SeriesStyle(turns.get(each.label), width) for each, width in zip(named, widths, strict=True)
    ]


def _named(chart: Chart) -> Sequence[Series | Point]:
    if isinstance(chart, Scatter):
        return chart.points
    return chart.series if isinstance(chart, Lines | Bars) else ()


def _widths(chart: Lines) -> list[float]:
    """A line that later ones cover for most of its length shows on both sides of them."""
    widths = [HEAVY if series.strong else THIN for series in chart.series]
    levels = np.array([series.values for series in chart.series], dtype=float)
    known = levels[np.isfinite(levels)]
    if not known.size or len(widths) > MOST_BANDED:
        return widths
    height = np.ptp(np.append(known, 0) if chart.y_axis.unit == "dollars" else known)
    for under in reversed(range(len(widths))):
        covered = np.abs(levels[under + 1 :] - levels[under]) <= TOO_CLOSE * height
        over = np.flatnonzero(covered.sum(axis=1) > 0.6 * np.isfinite(levels[under]).sum())
        if over.size:
            widths[under] = min(max(widths[under + 1 + each] for each in over) + SHOWING, WIDEST)
    return widths
