"""Line and fan charts. Each line is named beside its end, in place of a legend."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from model_office.arrays import Floats
from model_office.reporting import palette
from model_office.reporting.chart_kinds import Fan, Lines
from model_office.reporting.charts import style
from model_office.reporting.charts.labels import call_out, spread
from model_office.reporting.charts.lettering import height_of, wrapped
from model_office.reporting.charts.plot import Plot
from model_office.reporting.charts.scales import are_names, choices_x, scale_x, scale_y, span
from model_office.reporting.charts.style import LINE_HEIGHT, Look
from model_office.reporting.series_styles import series_styles

WIDEST_NAME = 125.0
FEW_LINES = 12
SAMPLE = np.array([14.0, 24.0, 34.0])
"""How far from the axes a line's sample starts, has its marker, and ends."""
MOST_MARKERS = 8
BAND_SHADES = ("#d3e6f3", "#9cc6e4", "#6aabd6", "#4596c8")


@dataclass(frozen=True, eq=False)
class Trace:
    """Something to be named at the edge of the plot."""

    label: str
    values: Floats
    series_style: Look


def draw_lines(chart: Lines) -> Plot:
    traces = [
        Trace(series.label, np.asarray(series.values, dtype=float), style.stroke(series_style))
        for series, series_style in zip(chart.series, series_styles(chart), strict=True)
    ]
    marks = [mark for mark in chart.marks if np.isfinite([mark.x, mark.y]).all()]
    plot, x = _named_plot(chart, traces, [mark.y for mark in marks], [mark.x for mark in marks])
    for number, trace in enumerate(traces):
        _draw_trace(plot, x, trace, number)
    if marks:
        call_out(plot, marks, _ink(x, traces + _reference(chart)))
    return plot


def draw_fan(chart: Fan) -> Plot:
    series_style = {"color": palette.INK, "lw": 1.7}
    middle = Trace(chart.middle.label, np.asarray(chart.middle.values, float), series_style)
    edges = [np.array([band.low, band.high], dtype=float) for band in chart.bands]
    inner_tops = [*(edge[1] for edge in edges[1:]), middle.values]
    bands = [
        Trace(band.label, (edge[1] + inner) / 2, {"color": BAND_SHADES[min(depth, 3)], "lw": 9})
        for depth, (band, edge, inner) in enumerate(
            zip(chart.bands, edges, inner_tops, strict=False)
        )
    ]
    plot, x = _named_plot(chart, [middle, *bands[::-1]], np.ravel(edges).tolist(), [])
    for band, (low, high) in zip(bands, edges, strict=True):
        plot.axes.fill_between(x, low, high, color=band.series_style["color"], linewidth=0)
    _draw_trace(plot, x, middle, 0)
    return plot


def _named_plot(
    chart: Lines | Fan, traces: list[Trace], more_y: list[float], more_x: list[float]
) -> tuple[Plot, Floats]:
    """A plot with its axes, reference level and names in place; and where each x falls."""
    x = np.arange(float(len(chart.x))) if are_names(chart.x) else np.asarray(chart.x, dtype=float)
    reference = _reference(chart)
    zero = [0.0] if chart.y_axis.unit == "dollars" else []
    figures = [*(trace.values for trace in traces + reference), np.array(more_y + zero)]
    limits = span(np.concatenate(figures), chart.y_axis.unit, before=0.03, after=0.05)
    plot = _with_names(chart, traces + reference, limits)
    scale_y(plot, chart.y_axis, *limits)
    plot.fit()
    if are_names(chart.x):
        choices_x(plot, chart.x_axis, chart.x, pad=0.3)
    else:
        scale_x(plot, chart.x_axis, *span([*x, *more_x], chart.x_axis.unit, 0.015, 0.015))
    for level in reference:
        plot.axes.axhline(level.values[0], zorder=1.5, **level.series_style)
    return plot, x


def _reference(chart: Lines | Fan) -> list[Trace]:
    if chart.reference is None:
        return []
    level = np.full(max(len(chart.x), 1), chart.reference.value, dtype=float)
    return [Trace(chart.reference.label, level, {"color": palette.MUTED, "lw": 0.9})]


def _with_names(chart: Lines | Fan, traces: list[Trace], limits: tuple[float, float]) -> Plot:
    """Each name follows a sample of its line, joined to the line's end if that is near."""
    traces = [trace for trace in traces if trace.label and np.isfinite(trace.values).any()]
    room, most_lines = (WIDEST_NAME, 3) if len(traces) <= FEW_LINES else (1.35 * WIDEST_NAME, 2)
    names = [wrapped(trace.label, room, most_lines) for trace in traces]
    heights = np.array([height_of(name) + 3 for name in names])
    plot = Plot(chart, max(style.PLOT_HEIGHT, heights.sum()))

    ends = [trace.values[np.isfinite(trace.values)][[0, -1]] for trace in traces]
    wanted = np.interp(np.reshape(ends, (-1, 2)).T, limits, (0, plot.height))
    middles = np.array([spread(side, heights, plot.height) for side in wanted])
    crowding = np.abs(middles - wanted).sum(axis=1)
    # Lines that run together, as a run-off does, are named where they start.
    on_left = bool(crowding[1] > 1.5 * crowding[0] + LINE_HEIGHT * (len(traces) + 1))
    side, outward, align = (0, -1, "right") if on_left else (1, 1, "left")
    plot.axes.tick_params(labelleft=not on_left, labelright=on_left)
    plot.label_y(chart.y_axis.label, on_right=on_left)

    draw = partial(plot.axes.plot, transform=plot.points_from(side, 0), clip_on=False)
    leaders = [(np.nan, np.nan)]  # One broken line is quicker to draw than many.
    for trace, name, end, middle in zip(traces, names, wanted[side], middles[side], strict=True):
        if np.isfinite(trace.values[-side]):
            leaders += [(0, end), (outward * (SAMPLE[0] - 2), middle), (np.nan, np.nan)]
        draw(
            outward * SAMPLE,
            [middle] * 3,
            markevery=[1],
            solid_capstyle="butt",
            **trace.series_style,
        )
        plot.write(outward * (SAMPLE[-1] + 5), middle, name, (side, 0), ha=align, va="center")
    draw(*np.transpose(leaders), **style.LEADER)
    return plot


def _draw_trace(plot: Plot, x: Floats, trace: Trace, number: int) -> None:
    """Markers are staggered from line to line, and a point with no neighbor always has one."""
    step = -(-len(x) // MOST_MARKERS)
    known = np.pad(np.isfinite(trace.values), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    marked = alone | ((np.arange(len(x)) - number) % max(step, 1) == 0)
    look = {
        "marker": "o",
        "markevery": (marked if "marker" in trace.series_style else alone).tolist(),
    }
    plot.axes.plot(x, trace.values, clip_on=False, **look | trace.series_style)


def _ink(x: Floats, traces: list[Trace]) -> Floats:
    """Spots along the lines, for a label to keep clear of."""
    order = np.argsort(x)
    along = np.linspace(x.min(), x.max(), 120)
    levels = [np.interp(along, x[order], trace.values[order]) for trace in traces]
    return np.column_stack([np.tile(along, len(traces)), np.ravel(levels)])
