"""Line and fan charts. Each line is named beside its end, in place of a legend."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from model_office.arrays import Floats
from model_office.reporting import palette
from model_office.reporting.chart_kinds import Fan, Lines
from model_office.reporting.charts import style
from model_office.reporting.charts.labels import call_out, spread
from model_office.reporting.charts.lettering import widest, wrapped
from model_office.reporting.charts.plot import Plot, tick_room
from model_office.reporting.charts.scales import Scale, scale_of_choices, scale_over
from model_office.reporting.charts.style import LINE_HEIGHT, Pen

WIDEST_NAME = 125.0
FEW_LINES = 12
LEADER = 14.0
SAMPLE = 20.0
GUTTER = LEADER + SAMPLE + 6
MOST_MARKERS = 8
BAND_SHADES = ("#d3e6f3", "#9cc6e4", "#6aabd6", "#4596c8")


@dataclass(frozen=True, eq=False)
class Trace:
    """Something to be named at the edge of the plot."""

    label: str
    values: Floats
    pen: Pen

    def end(self, on_left: bool) -> tuple[int, float]:
        """The position and value of its last point, or its first."""
        position = int(np.flatnonzero(np.isfinite(self.values))[0 if on_left else -1])
        return position, float(self.values[position])


def draw_lines(chart: Lines) -> Plot:
    pens = style.pens([series.strong for series in chart.series])
    traces = [
        Trace(series.label, np.asarray(series.values, dtype=float), pen)
        for series, pen in zip(chart.series, pens, strict=True)
    ]
    marks = [mark for mark in chart.marks if np.isfinite([mark.x, mark.y]).all()]
    plot, x = _named_plot(chart, traces, [mark.y for mark in marks], [mark.x for mark in marks])
    for number, trace in enumerate(traces):
        _draw_trace(plot, x, trace, number)
    if marks:
        call_out(plot, marks, _ink(plot, x, traces + _reference(chart)))
    return plot


def draw_fan(chart: Fan) -> Plot:
    middle = Trace(chart.middle.label, np.asarray(chart.middle.values, float), Pen(palette.INK))
    edges = [np.array([band.low, band.high], dtype=float) for band in chart.bands]
    inner_tops = [*(edge[1] for edge in edges[1:]), middle.values]
    bands = [
        Trace(band.label, (edge[1] + inner) / 2, Pen(BAND_SHADES[min(depth, 3)], width=9))
        for depth, (band, edge, inner) in enumerate(
            zip(chart.bands, edges, inner_tops, strict=False)
        )
    ]
    plot, x = _named_plot(chart, [middle, *bands[::-1]], np.ravel(edges).tolist(), [])
    for band, (low, high) in zip(bands, edges, strict=True):
        plot.axes.fill_between(x, low, high, color=band.pen.colour, linewidth=0)
    _draw_trace(plot, x, middle, 0)
    return plot


def _named_plot(
    chart: Lines | Fan, traces: list[Trace], more_y: list[float], more_x: list[float]
) -> tuple[Plot, Floats]:
    """A plot with its axes, reference level and names in place; and where each x falls."""
    x, x_scale = _places(chart, more_x)
    reference = _reference(chart)
    zero = [0.0] if chart.y_axis.unit == "dollars" else []
    figures = [*(trace.values for trace in traces + reference), np.array(more_y + zero)]
    y_scale = scale_over(np.concatenate(figures), chart.y_axis.unit, before=0.03)
    named = [each for each in traces + reference if each.label and np.isfinite(each.values).any()]
    room, most_lines = (WIDEST_NAME, 3) if len(named) <= FEW_LINES else (1.35 * WIDEST_NAME, 2)
    names = [wrapped(trace.label, room, most_lines) for trace in named]
    heights = np.array([len(name) * LINE_HEIGHT + 2 for name in names])
    height = max(style.PLOT_HEIGHT, heights.sum())

    def crowding(on_left: bool) -> float:
        wanted = y_scale.share([trace.end(on_left)[1] for trace in named]) * height
        return float(np.abs(spread(wanted, heights, height) - wanted).sum())

    # Lines that run together, as a run-off does, are named where they start.
    on_left = crowding(False) > 1.5 * crowding(True) + LINE_HEIGHT * (len(named) + 1)
    sides = (tick_room(y_scale), GUTTER + max(map(widest, names), default=0))
    left, right = sides[::-1] if on_left else sides
    plot = Plot(chart, x_scale, y_scale, left=left, right=right, height=height)
    plot.x_axis(chart.x_axis.label)
    plot.y_axis(chart.y_axis.label, on_right=on_left)
    for level in reference:
        plot.axes.axhline(
            level.values[0], color=palette.MUTED, linewidth=level.pen.width, zorder=1.5
        )
    _name(plot, x, named, names, heights, on_left)
    return plot, x


def _places(chart: Lines | Fan, more: list[float]) -> tuple[Floats, Scale]:
    if any(isinstance(each, str) for each in chart.x):
        return np.arange(float(len(chart.x))), scale_of_choices(chart.x, chart.x_axis.unit, 0.3)
    x = np.asarray(chart.x, dtype=float)
    return x, scale_over([*x, *more], chart.x_axis.unit, before=0.015, after=0.015)


def _reference(chart: Lines | Fan) -> list[Trace]:
    if chart.reference is None:
        return []
    level = np.full(max(len(chart.x), 1), chart.reference.value, dtype=float)
    return [Trace(chart.reference.label, level, Pen(palette.MUTED, width=0.9))]


def _name(
    plot: Plot,
    x: Floats,
    traces: Sequence[Trace],
    names: Sequence[list[str]],
    heights: Floats,
    on_left: bool,
) -> None:
    """Each name follows a sample of its line, joined to the line's end if that is near."""
    ends = [trace.end(on_left) for trace in traces]
    wanted = plot.up([value for _, value in ends])
    edge, outward = (0.0, -1) if on_left else (plot.width, 1)
    sample = edge + outward * (LEADER + np.array([0, SAMPLE / 2, SAMPLE]))
    leaders = []
    for trace, name, (position, _), start, middle in zip(
        traces, names, ends, wanted, spread(wanted, heights, plot.height), strict=True
    ):
        if position == (0 if on_left else len(x) - 1):
            leaders.append(((edge, start), (sample[0] - 2 * outward, middle)))
        plot.stroke(
            sample, [middle] * 3, markevery=[1], solid_capstyle="butt", **trace.pen.settings()
        )
        plot.write(edge + outward * (GUTTER - 1), middle, name, ha="right" if on_left else "left")
    plot.rules(leaders, palette.FAINT, 0.6)


def _draw_trace(plot: Plot, x: Floats, trace: Trace, number: int) -> None:
    """Markers are staggered from line to line, and a point with no neighbour always has one."""
    step = -(-len(x) // MOST_MARKERS)
    known = np.pad(np.isfinite(trace.values), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    marked = alone | ((np.arange(len(x)) - number) % max(step, 1) == 0)
    look = trace.pen.settings()
    if not trace.pen.marker:
        look["marker"], marked = "o", alone
    plot.axes.plot(x, trace.values, markevery=marked.tolist(), clip_on=False, **look)


def _ink(plot: Plot, x: Floats, traces: Sequence[Trace]) -> Floats:
    """Spots along the lines, for a label to keep clear of."""
    order = np.argsort(x)
    along = np.linspace(x.min(), x.max(), 120)
    return np.vstack(
        [
            np.column_stack(
                [plot.across(along), plot.up(np.interp(along, x[order], trace.values[order]))]
            )
            for trace in traces
        ]
    )
