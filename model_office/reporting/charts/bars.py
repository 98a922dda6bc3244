"""Bar, waterfall and tornado charts. All lie on their side, which leaves room for long names."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from matplotlib.patches import Rectangle

from model_office.reporting import palette
from model_office.reporting.chart_kinds import Bars, Tornado, Waterfall
from model_office.reporting.charts import style
from model_office.reporting.charts.lettering import widest, width_of, wrapped
from model_office.reporting.charts.plot import FULL_LINE, TICK_GAP, Plot
from model_office.reporting.charts.scales import Scale, brief, scale_over
from model_office.reporting.charts.style import LINE_HEIGHT

WIDEST_NAME = 165.0
WIDEST_SETTING = 60.0


def _fill(turn: int) -> dict[str, Any]:
    hatch = style.HATCHES[turn % len(style.HATCHES)]
    colour = palette.COLOURS[turn % len(palette.COLOURS)]
    return {"facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}


RISE, FALL, TOTAL = _fill(0), _fill(1), {**_fill(0), "facecolor": "#404040"}


@dataclass(frozen=True)
class Bar:
    start: float
    end: float
    text: str
    fill: dict[str, Any]

    @property
    def leftward(self) -> bool:
        return self.end < self.start


def draw_bars(chart: Bars) -> Plot:
    several = len(chart.series) > 1
    rows = [
        [
            Bar(0, value, brief(value, chart.axis.unit), _fill(turn if several else int(value < 0)))
            for turn, value in enumerate(float(series.values[row]) for series in chart.series)
        ]
        for row in range(len(chart.categories))
    ]
    key = [series.label for series in chart.series] if several else []
    return _draw_rows(chart, chart.categories, rows, 0, key)


def draw_waterfall(chart: Waterfall) -> Plot:
    unit = chart.axis.unit
    levels = list(accumulate((step.value for step in chart.changes), initial=chart.start.value))
    first, last = (
        Bar(0, step.value, brief(step.value, unit), TOTAL) for step in (chart.start, chart.end)
    )
    changes = [
        Bar(before, after, brief(after - before, unit, True), FALL if after < before else RISE)
        for before, after in pairwise(levels)
    ]
    names = [step.label for step in (chart.start, *chart.changes, chart.end)]
    plot = _draw_rows(chart, names, [[bar] for bar in (first, *changes, last)], 0)
    links = [
        ((x, plot.up(row + 0.3)), (x, plot.up(row + 0.7)))
        for row, x in enumerate(plot.across(levels))
    ]
    plot.rules(links, palette.MUTED)
    return plot


def draw_tornado(chart: Tornado) -> Plot:
    def bar(setting: str, result: float, fill: dict[str, Any]) -> Bar:
        name = "".join(wrapped(setting, WIDEST_SETTING, 1))
        return Bar(chart.base, result, f"{name}: {brief(result, chart.axis.unit)}", fill)

    swings = chart.widest_first()
    rows = [
        [bar(swing.low_label, swing.low, FALL), bar(swing.high_label, swing.high, RISE)]
        for swing in swings
    ]
    plot = _draw_rows(chart, [swing.label for swing in swings], rows, chart.base)
    base = f"Base: {brief(chart.base, chart.axis.unit)}"
    middle = min(float(plot.across(chart.base)), plot.width - width_of(base) / 2)
    plot.write(middle, plot.height + 1, [base], hang=0, ha="center")
    return plot


def _draw_rows(
    chart: Bars | Waterfall | Tornado,
    labels: Sequence[str],
    rows: Sequence[Sequence[Bar]],
    base: float,
    key: Sequence[str] = (),
) -> Plot:
    """A named row for each group of bars, with each bar's figure at its end."""
    names = [wrapped(label, WIDEST_NAME, 2) for label in labels]
    left = max(map(widest, names), default=0) + 2 * TICK_GAP
    abreast = max((_lanes(chart, bars) for bars in rows), default=1)
    tallest = max(abreast, max(map(len, names), default=1)) * LINE_HEIGHT + 4 * abreast
    pitch = max(tallest, min(36, style.PLOT_HEIGHT / max(len(rows), 1)))
    count = max(len(rows), 1)
    x = _scale(chart, [bar for row in rows for bar in row], base, FULL_LINE - left)
    y = Scale(count - 0.5, -0.5, [], [])
    above = LINE_HEIGHT * (len(key) + 1.2)
    plot = Plot(chart, x, y, left=left, right=0, height=pitch * count, above=above)
    plot.x_axis(chart.axis.label)
    plot.axes.axvline(base, color=palette.MUTED, linewidth=0.9)
    for turn, label in enumerate(key):
        text = "".join(wrapped(label, plot.width - 20, 1))
        plot.swatch(0, plot.height + LINE_HEIGHT * (len(key) - turn), text, **_fill(turn))
    for row, (name, bars) in enumerate(zip(names, rows, strict=True)):
        plot.write(-TICK_GAP, plot.up(row), name, ha="right")
        lanes = _lanes(chart, bars)
        thickness = (0.68 if lanes == 1 else 0.8) / lanes
        for place, bar in enumerate(bars):
            _draw_bar(plot, bar, row + (place % lanes - lanes / 2) * thickness, thickness, base)
    return plot


def _lanes(chart: Bars | Waterfall | Tornado, bars: Sequence[Bar]) -> int:
    """A tornado's two bars share a lane, unless both point the same way."""
    shared = isinstance(chart, Tornado) and bars[0].leftward != bars[1].leftward
    return 1 if shared else len(bars)


def _scale(
    chart: Bars | Waterfall | Tornado, bars: Sequence[Bar], base: float, width: float
) -> Scale:
    def room(leftward: bool) -> float:
        texts = [bar.text for bar in bars if bar.leftward == leftward]
        return (widest(texts) + 8) / width if texts else 0.005

    ends = [base, *(bar.start for bar in bars), *(bar.end for bar in bars)]
    return scale_over(ends, chart.axis.unit, min(room(True), 0.45), min(room(False), 0.45))


def _draw_bar(plot: Plot, bar: Bar, top: float, thickness: float, base: float) -> None:
    if not math.isfinite(bar.end):
        return
    plot.axes.add_artist(Rectangle((bar.start, top), bar.end - bar.start, thickness, **bar.fill))
    offset, side = (-4, "right") if bar.leftward else (4, "left")
    x, y = plot.across(bar.end) + offset, plot.up(top + thickness / 2)
    on_base_line = 0 < (plot.across(base) - x) * math.copysign(1, offset) < width_of(bar.text)
    plot.write(x, y, [bar.text], ha=side, bbox=style.CLEARING if on_base_line else None)
