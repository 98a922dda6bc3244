"""Bar, waterfall and tornado charts. All lie on their side, which leaves room for long names."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from matplotlib.patches import Patch

from model_office.reporting import palette
from model_office.reporting.chart_kinds import Bars, Tornado, Waterfall
from model_office.reporting.charts import style
from model_office.reporting.charts.lettering import height_of, width_of, wrapped
from model_office.reporting.charts.plot import FULL_LINE, Plot
from model_office.reporting.charts.scales import scale_x, span
from model_office.reporting.charts.style import LINE_HEIGHT, Look
from model_office.reporting.series_styles import SeriesStyle, series_styles
from model_office.reporting.units import brief

WIDEST_NAME = 165.0
WIDEST_SETTING = 60.0


def _fill(place: int, series_style: SeriesStyle) -> Look:
    hatch = style.HATCHES[place % len(style.HATCHES)]
    return {"facecolor": series_style.color, "hatch": hatch, "edgecolor": "white", "linewidth": 0}


RISE, FALL, TOTAL = (
    _fill(0, SeriesStyle(0)),
    _fill(1, SeriesStyle(1)),
    {**_fill(0, SeriesStyle(0)), "facecolor": "#404040"},
)


@dataclass(frozen=True)
class Bar:
    start: float
    end: float
    text: str
    fill: Look

    @property
    def leftward(self) -> bool:
        return self.end < self.start


def draw_bars(chart: Bars) -> Plot:
    several, fills = (
        len(chart.series) > 1,
        [_fill(*each) for each in enumerate(series_styles(chart))],
    )
    rows = [
        [
            Bar(
                0,
                value,
                brief(value, chart.axis.unit),
                fills[turn] if several else FALL if value < 0 else RISE,
            )
            for turn, value in enumerate(float(series.values[row]) for series in chart.series)
        ]
        for row in range(len(chart.categories))
    ]
    key = [(each.label, fills[turn]) for turn, each in enumerate(chart.series) if several]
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
    between = np.arange(len(levels)) + 0.5
    plot.axes.vlines(levels, between - 0.2, between + 0.2, color=palette.MUTED, linewidth=0.8)
    return plot


def draw_tornado(chart: Tornado) -> Plot:
    def bar(setting: str, result: float, fill: Look) -> Bar:
        name = wrapped(setting, WIDEST_SETTING, 1)
        return Bar(chart.base, result, f"{name}: {brief(result, chart.axis.unit)}", fill)

    swings = chart.widest_first()
    rows = [
        [bar(swing.low_label, swing.low, FALL), bar(swing.high_label, swing.high, RISE)]
        for swing in swings
    ]
    plot = _draw_rows(chart, [swing.label for swing in swings], rows, chart.base)
    base = f"Base: {brief(chart.base, chart.axis.unit)}"
    across = plot.axes.transLimits.transform((chart.base, 0))[0] * plot.width
    plot.write(min(across, plot.width - width_of(base) / 2), 4, base, (0, 1), ha="center")
    return plot


def _draw_rows(
    chart: Bars | Waterfall | Tornado,
    labels: Sequence[str],
    rows: Sequence[Sequence[Bar]],
    base: float,
    key: Sequence[tuple[str, Look]] = (),
) -> Plot:
    """A named row for each group of bars, with each bar's figure at its end."""
    names = [wrapped(label, WIDEST_NAME, 2) for label in labels]
    abreast = max((_lanes(chart, bars) for bars in rows), default=1)
    count = max(len(rows), 1)
    tallest = max([abreast * LINE_HEIGHT, *map(height_of, names)]) + 4 * abreast
    plot = Plot(chart, count * max(tallest, min(36, style.PLOT_HEIGHT / count)))
    plot.axes.set_yticks(range(len(names)), names, color=palette.INK)
    plot.axes.set_ylim(count - 0.5, -0.5)
    if key:
        swatches = [Patch(**fill) for _, fill in key]
        entries = [wrapped(label, FULL_LINE - WIDEST_NAME - 30, 1) for label, _ in key]
        plot.axes.legend(swatches, entries, loc="lower left", bbox_to_anchor=(0, 1), borderpad=0.5)
    plot.fit()
    scale_x(plot, chart.axis, *_span(chart, [bar for row in rows for bar in row], base, plot.width))
    plot.axes.axvline(base, color=palette.MUTED, linewidth=0.9)
    clearing = style.CLEARING if isinstance(chart, Waterfall) else None
    for row, bars in enumerate(rows):
        lanes = _lanes(chart, bars)
        thickness = (0.68 if lanes == 1 else 0.8) / lanes
        for place, bar in enumerate(bars):
            if np.isfinite(bar.end):
                middle = row + (place % lanes - (lanes - 1) / 2) * thickness
                length = bar.end - bar.start
                drawn = plot.axes.barh(middle, length, thickness, bar.start, **bar.fill)
                plot.axes.bar_label(drawn, [bar.text], padding=4, bbox=clearing)
    return plot


def _lanes(chart: Bars | Waterfall | Tornado, bars: Sequence[Bar]) -> int:
    """A tornado's two bars share a lane, unless both point the same way."""
    shared = isinstance(chart, Tornado) and bars[0].leftward != bars[1].leftward
    return 1 if shared else len(bars)


def _span(
    chart: Bars | Waterfall | Tornado, bars: Sequence[Bar], base: float, width: float
) -> tuple[float, float]:
    """Limits that leave room for the figures at the bars' ends."""

    def room(leftward: bool) -> float:
        texts = [bar.text for bar in bars if bar.leftward == leftward]
        return (max(map(width_of, texts)) + 8) / width if texts else 0.005

    ends = [base, *(bar.start for bar in bars), *(bar.end for bar in bars)]
    return span(ends, chart.axis.unit, min(room(True), 0.45), min(room(False), 0.45))
