"""A scatter of labeled points. A crowd of them is numbered, with the names alongside."""

from dataclasses import replace

import numpy as np

from model_office.arrays import Floats
from model_office.reporting.chart_kinds import Point, Scatter
from model_office.reporting.charts import style
from model_office.reporting.charts.labels import call_out
from model_office.reporting.charts.lettering import height_of, wrapped
from model_office.reporting.charts.plot import Plot
from model_office.reporting.charts.scales import scale_x, scale_y, span
from model_office.reporting.palette import MUTED
from model_office.wording import listed

MOST_NAMED = 9
KEY_WIDTH = 190.0
NUMBER_WIDTH = 30.0
STEPS_TOLD_APART = 200


def draw_scatter(chart: Scatter) -> Plot:
    points = [point for point in chart.points if np.isfinite([point.x, point.y]).all()]
    x = span([point.x for point in points], chart.x_axis.unit, before=0.07, after=0.1)
    y = span([point.y for point in points], chart.y_axis.unit, before=0.08, after=0.1)
    points = _merged(points, np.ptp([x, y], axis=1) / STEPS_TOLD_APART)
    crowded = len(points) > MOST_NAMED
    names = [wrapped(each.label, KEY_WIDTH, 2, bold=each.strong) for each in points if crowded]
    plot = Plot(chart, max(1.1 * style.PLOT_HEIGHT, sum(map(height_of, names))))
    top = 0.0
    for row, name in enumerate(names):
        points[row] = point = replace(points[row], label=str(row + 1))
        weight = "bold" if point.strong else "normal"
        plot.write(NUMBER_WIDTH - 6, top, point.label, (1, 1), va="top", ha="right", color=MUTED)
        plot.write(NUMBER_WIDTH, top, name, (1, 1), va="top", weight=weight)
        top -= height_of(name)
    scale_y(plot, chart.y_axis, *y)
    plot.label_y(chart.y_axis.label)
    plot.fit()
    scale_x(plot, chart.x_axis, *x)
    plot.axes.grid(axis="x")
    call_out(plot, points)
    return plot


def _merged(points: list[Point], step: Floats) -> list[Point]:
    """From the top down, with those that the eye cannot part made one."""
    together: dict[tuple[float, ...], list[Point]] = {}
    for point in sorted(points, key=lambda point: (not point.strong, -point.y)):
        together.setdefault(tuple(np.round([point.x, point.y] / step)), []).append(point)
    return [
        replace(group[0], label=listed((point.label for point in group), most=1))
        for group in together.values()
    ]
