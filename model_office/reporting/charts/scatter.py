"""A scatter of labelled points. A crowd of them is numbered, with the names alongside."""

from dataclasses import replace

import numpy as np

from model_office.reporting import palette
from model_office.reporting.chart_kinds import Point, Scatter
from model_office.reporting.charts import style
from model_office.reporting.charts.labels import call_out
from model_office.reporting.charts.lettering import wrapped
from model_office.reporting.charts.plot import Plot, tick_room
from model_office.reporting.charts.scales import Scale, scale_over
from model_office.reporting.wording import listed

MOST_NAMED = 9
KEY_WIDTH = 190.0
NUMBER_WIDTH = 30.0
STEPS_TOLD_APART = 200


def draw_scatter(chart: Scatter) -> Plot:
    points = [point for point in chart.points if np.isfinite([point.x, point.y]).all()]
    x = scale_over([point.x for point in points], chart.x_axis.unit, before=0.07, after=0.1)
    y = scale_over([point.y for point in points], chart.y_axis.unit, before=0.08, after=0.1)
    points = _merged(points, x, y)
    crowded = len(points) > MOST_NAMED
    names = [wrapped(each.label, KEY_WIDTH, 2, bold=each.strong) for each in points if crowded]
    height = max(1.1 * style.PLOT_HEIGHT, sum(map(len, names)) * style.LINE_HEIGHT)
    right = KEY_WIDTH + NUMBER_WIDTH if crowded else 8
    plot = Plot(chart, x, y, left=tick_room(y), right=right, height=height)
    plot.x_axis(chart.x_axis.label, grid=True)
    plot.y_axis(chart.y_axis.label)
    if crowded:
        points = [replace(each, label=str(n)) for n, each in enumerate(points, start=1)]
        _draw_key(plot, points, names)
    call_out(plot, points)
    return plot


def _merged(points: list[Point], x: Scale, y: Scale) -> list[Point]:
    """From the top down, with those that the eye cannot part made one."""
    together: dict[tuple[float, ...], list[Point]] = {}
    for point in sorted(points, key=lambda point: (not point.strong, -point.y)):
        spot = np.round(np.array([x.share(point.x), y.share(point.y)]) * STEPS_TOLD_APART)
        together.setdefault(tuple(spot), []).append(point)
    return [
        replace(group[0], label=listed((point.label for point in group), most=1))
        for group in together.values()
    ]


def _draw_key(plot: Plot, numbered: list[Point], names: list[list[str]]) -> None:
    x, y = plot.width + NUMBER_WIDTH, plot.height
    for point, name in zip(numbered, names, strict=True):
        plot.write(x - 6, y, [point.label], hang=1, ha="right", color=palette.MUTED)
        plot.write(x, y, name, hang=1, weight="bold" if point.strong else "normal")
        y -= len(name) * style.LINE_HEIGHT
