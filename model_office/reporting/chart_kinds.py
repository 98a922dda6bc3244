"""Charts as plain data. They say what to show, and leave the drawing to `charts`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from model_office.reporting.units import Unit

Values = Sequence[float] | NDArray[Any]
"""NaN leaves a gap."""


@dataclass(frozen=True)
class Axis:
    label: str
    unit: Unit


YEAR = Axis("Year", "year")


@dataclass(frozen=True, eq=False)
class Series:
    label: str
    values: Values
    strong: bool = False
    """A total, or the recommended choice: heavier, and black unless it has a color elsewhere."""


@dataclass(frozen=True)
class Point:
    label: str
    x: float
    y: float
    strong: bool = False


@dataclass(frozen=True)
class Reference:
    """A level to read the figures against, such as a ratio of 1."""

    value: float
    label: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Titled:
    name: str
    """Names the chart's files: "ratio" gives ratio.png and ratio.svg."""
    title: str
    """States the chart's finding."""
    subtitle: str = ""
    """Says what is plotted."""
    turns: Mapping[str, int] | None = None
    """Each name's style. The report sets it, so that a name looks the same in all its charts."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Lines(Titled):
    """Lines, each labeled at its end. `x` is figures, or text for evenly spaced choices."""

    x_axis: Axis
    y_axis: Axis
    x: Values | Sequence[str]
    series: Sequence[Series]
    reference: Reference | None = None
    marks: Sequence[Point] = ()
    """Points to call out, such as a break-even."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Bars(Titled):
    """A horizontal bar for each category, top down; several series stand side by side."""

    axis: Axis
    categories: Sequence[str]
    series: Sequence[Series]


@dataclass(frozen=True, eq=False, kw_only=True)
class HeatMap(Titled):
    """A grid colored about a pivot, with a line where it crosses. `values` is by y, then x."""

    x_axis: Axis
    y_axis: Axis
    value_axis: Axis
    x: Values | Sequence[str]
    y: Values | Sequence[str]
    values: NDArray[Any]
    pivot: float
    above: str = "Approximate ahead"
    below: str = "Exact ahead"


@dataclass(frozen=True)
class Step:
    label: str
    value: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Waterfall(Titled):
    """From one total to another, by changes that add up to the difference."""

    axis: Axis
    start: Step
    changes: Sequence[Step]
    end: Step


@dataclass(frozen=True)
class Swing:
    """The results with one assumption set low, and set high."""

    label: str
    low: float
    high: float
    low_label: str = "low"
    """The setting that gives `low`, such as "2.5%"."""
    high_label: str = "high"


@dataclass(frozen=True, eq=False, kw_only=True)
class Tornado(Titled):
    """Swings about a base result. The widest is drawn at the top."""

    axis: Axis
    base: float
    swings: Sequence[Swing]

    def reach(self, swing: Swing) -> float:
        results = (self.base, swing.low, swing.high)
        return max(results) - min(results)

    def widest_first(self) -> list[Swing]:
        return sorted(self.swings, key=self.reach, reverse=True)


@dataclass(frozen=True, eq=False)
class Band:
    label: str
    low: Values
    high: Values


@dataclass(frozen=True, eq=False, kw_only=True)
class Fan(Titled):
    """A middle line within bands of outcomes, listed from the widest in."""

    x_axis: Axis
    y_axis: Axis
    x: Values
    middle: Series
    bands: Sequence[Band]
    reference: Reference | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Scatter(Titled):
    """Labeled points. Points that coincide share a label."""

    x_axis: Axis
    y_axis: Axis
    points: Sequence[Point]


Chart = Lines | Bars | HeatMap | Waterfall | Tornado | Fan | Scatter
