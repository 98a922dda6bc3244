"""Finds room for direct labels, so that none lies on another."""

from collections.abc import Sequence

import numpy as np

from model_office.arrays import Floats
from model_office.reporting import palette
from model_office.reporting.chart_kinds import Point
from model_office.reporting.charts import style
from model_office.reporting.charts.lettering import height_of, width_of, wrapped
from model_office.reporting.charts.plot import Plot

WIDEST_CALL_OUT = 170.0
DIRECTIONS = np.radians([30, 150, -30, -150, 0, 180, 90, -90, 60, 120, -60, -120, 15, 165, -15])
DOT: style.Look = {
    "marker": "o",
    "color": palette.BLUE,
    "markersize": 7,
    "mec": "white",
    "zorder": 4,
}
STRONG_DOT = DOT | {"marker": "D", "color": palette.INK, "zorder": 5}
DISTANCES = np.arange(7.0, 420.0, 7.0)


def spread(wanted: Floats, heights: Floats, room: float) -> Floats:
    """Middles for a stack of labels, in the order wanted and as near to it as they can be."""
    order = np.argsort(wanted, kind="stable")
    stacked = np.cumsum(heights[order]) - heights[order] / 2
    # Labels that would collide move as one group, about the mean of where they want to be.
    groups: list[list[float]] = []
    for shift in wanted[order] - stacked:
        groups.append([shift])
        while len(groups) > 1 and np.mean(groups[-2]) > np.mean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    shifts = np.array([np.mean(group) for group in groups for _ in group])
    middles = np.empty(len(wanted))
    middles[order] = stacked + np.clip(shifts, 0, max(room - heights.sum(), 0))
    return middles


def call_out(plot: Plot, points: Sequence[Point], ink: Floats | None = None) -> None:
    """Mark each point, and label it in the nearest free place. `ink` is spots to keep clear."""
    corner = plot.points_from(0, 0)
    in_points = (plot.axes.transData - corner).transform
    spots = in_points(np.reshape([(point.x, point.y) for point in points], (-1, 2)))
    taken = np.hstack([spots - 4, spots + 4])
    ink = np.empty((0, 2)) if ink is None else in_points(ink)
    for point, spot in zip(points, spots, strict=True):
        text = wrapped(point.label, WIDEST_CALL_OUT, 2, bold=point.strong)
        size = np.array([width_of(text, bold=point.strong), height_of(text)])
        box = _free_box(plot, spot, size, taken, ink)
        taken = np.vstack([taken, box + np.array([-3, -1, 3, 1])])
        weight = "bold" if point.strong else "normal"
        plot.write(box[0], box[3], text, (0, 0), va="top", weight=weight, bbox=style.CLEARING)
        nearest = np.clip(spot, box[:2] - 1, box[2:] + 1)
        if np.hypot(*(nearest - spot)) > DISTANCES[0] + 2:
            plot.axes.plot(*np.transpose([spot, nearest]), transform=corner, **style.LEADER)
            ink = np.vstack([ink, np.linspace(spot, nearest, 20)])
        plot.axes.plot(point.x, point.y, clip_on=False, **(STRONG_DOT if point.strong else DOT))


def _free_box(plot: Plot, spot: Floats, size: Floats, taken: Floats, ink: Floats) -> Floats:
    """The best box, as left, bottom, right and top: inside the plot, clear, and near."""
    heading = np.column_stack([np.cos(DIRECTIONS), np.sin(DIRECTIONS)]).round(9)
    anchors = spot + DISTANCES[:, None, None] * heading
    corners = (anchors + (np.sign(heading) - 1) * size / 2).reshape(-1, 2)
    corners = np.clip(corners, 2, np.array([plot.width, plot.height]) - size)
    boxes = np.hstack([corners, corners + size])
    distance = np.hypot(*(np.clip(spot, boxes[:, :2], boxes[:, 2:]) - spot).T)
    crosses_ink = _overlaps(boxes, np.hstack([ink - 2, ink + 2]))
    cost = 1e4 * _overlaps(boxes, taken) + 60 * (crosses_ink > 0) + np.maximum(distance, 7).round()
    best: Floats = boxes[cost.argmin()]
    return best


def _overlaps(boxes: Floats, others: Floats) -> Floats:
    """How many of the others each box touches."""
    left, bottom, right, top = boxes.T[:, :, None]
    touches = (left < others[:, 2]) & (right > others[:, 0])
    touches &= (bottom < others[:, 3]) & (top > others[:, 1])
    return np.asarray(touches.sum(axis=1), dtype=float)
