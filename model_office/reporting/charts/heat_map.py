"""A grid shaded by distance from a pivot. The side below it is hatched, for gray print."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from model_office.arrays import Flags, Floats
from model_office.reporting import palette
from model_office.reporting.chart_kinds import HeatMap
from model_office.reporting.charts.lettering import height_of, width_of, wrapped
from model_office.reporting.charts.plot import RULER, Plot
from model_office.reporting.charts.scales import are_names, choices_x, choices_y, tick_labels
from model_office.reporting.charts.style import LINE_HEIGHT, PLOT_HEIGHT, Look
from model_office.reporting.palette import BLUES, ORANGES
from model_office.reporting.units import brief

LEVEL = "#ececec"
KEY_WIDTH = 135.0
MOST_FIGURES = 150
CROSSING: Look = {"color": palette.INK, "linewidth": 1.8}


@dataclass(frozen=True, eq=False)
class Shade:
    label: str
    cells: Flags
    color: str
    hatched: bool = False

    def fill(self) -> Look:
        hatch = "///" if self.hatched else ""
        ink = "white" if self.color in ORANGES[2:] else ORANGES[-1]
        return {"facecolor": self.color, "hatch": hatch, "edgecolor": ink, "linewidth": 0}


def draw_heat_map(chart: HeatMap) -> Plot:
    gap = np.asarray(chart.values, dtype=float) - chart.pivot
    gap[np.abs(gap) < (0.005 if chart.value_axis.unit == "dollars" else 1e-9)] = 0
    bounds = _bounds(gap)
    sides = {
        chart.above: _shades(chart, gap, bounds, +1)[::-1],
        "": [Shade("No difference", gap == 0, LEVEL)],
        chart.below: _shades(chart, gap, bounds, -1),
    }
    sides = {name: [each for each in side if each.cells.any()] for name, side in sides.items()}
    key_lines = 3 + sum(len(side) + 2 for side in sides.values() if side)
    height = max(key_lines * LINE_HEIGHT, min(PLOT_HEIGHT, 40 * len(gap)))
    if are_names(chart.y):
        height = max(height, (LINE_HEIGHT + 2) * len(gap))

    plot = Plot(chart, height)
    shades = [shade for side in sides.values() for shade in side]
    for shade in shades:
        plot.axes.add_artist(PathPatch(_outline(shade.cells), **shade.fill()))
    _draw_key(plot, chart, sides, crosses=_draw_crossings(plot, np.sign(gap)))
    choices_y(plot, chart.y_axis, chart.y)
    plot.label_y(chart.y_axis.label)
    plot.fit()
    choices_x(plot, chart.x_axis, chart.x, pad=0.5)
    _write_figures(plot, chart, shades)
    return plot


def _bounds(gap: Floats) -> list[float]:
    """Round distances from the pivot that split the cells into groups of like size."""
    sizes = np.abs(gap[np.isfinite(gap) & (gap != 0)])
    if not sizes.size:
        return [0.0]
    quartiles = np.maximum(np.quantile(sizes, [0.25, 0.55, 0.85]), sizes.max() / 1000)
    rounds = np.outer(10 ** np.floor(np.log10(quartiles)), [1, 2, 5, 10])
    nearest = np.abs(np.log(rounds / quartiles[:, None])).argmin(axis=1)
    return [0.0, *sorted({float(f"{bound:.1g}") for bound in rounds[range(3), nearest]})]


def _shades(chart: HeatMap, gap: Floats, bounds: list[float], sign: int) -> list[Shade]:
    """The shades on one side of the pivot, from the nearest out."""
    unit = chart.value_axis.unit
    levels = [chart.pivot + sign * bound for bound in bounds]
    if unit == "dollars":
        names = [tick_labels([level], unit)[0] for level in levels]
    else:
        names = tick_labels(levels, unit)
    labels = [" to ".join(pair[::sign]) for pair in pairwise(names)]
    labels.append(f"{'Over' if sign > 0 else 'Under'} {names[-1]}")
    return [
        Shade(label, (sign * gap > near) & (sign * gap <= far), color, hatched=sign < 0)
        for label, (near, far), color in zip(
            labels, pairwise([*bounds, np.inf]), BLUES if sign > 0 else ORANGES, strict=False
        )
    ]


def _outline(cells: Flags) -> Path:
    """One path of rectangles, one for each run of cells along a row."""
    change = np.diff(np.pad(cells, ((0, 0), (1, 1))).astype(int))
    (row, start), (_, stop) = np.nonzero(change == 1), np.nonzero(change == -1)
    corners = np.array([(start, row), (stop, row), (stop, row + 1), (start, row + 1)])
    return Path.make_compound_path_from_polys(corners.transpose(2, 0, 1) - 0.5)


def _draw_crossings(plot: Plot, side: Floats) -> bool:
    """Rule the edges between cells on opposite sides of the pivot, and say if there are any."""
    look: Look = {"capstyle": "projecting", "zorder": 3, **CROSSING}
    row, left = np.nonzero(np.abs(np.diff(side, axis=1)) == 2)
    plot.axes.vlines(left + 0.5, row - 0.5, row + 0.5, **look)
    below, column = np.nonzero(np.abs(np.diff(side, axis=0)) == 2)
    plot.axes.hlines(below + 0.5, column - 0.5, column + 0.5, **look)
    return bool(row.size or column.size)


def _draw_key(plot: Plot, chart: HeatMap, sides: dict[str, list[Shade]], crosses: bool) -> None:
    """A legend for each side of the pivot, one under another."""
    keys: list[tuple[str, list[Patch] | list[Line2D]]] = [
        (name, [Patch(label=shade.label, **shade.fill()) for shade in shades])
        for name, shades in sides.items()
        if shades
    ]
    if crosses:
        pivot = tick_labels([chart.pivot], chart.value_axis.unit)[0]
        keys.append(("", [Line2D([], [], label=f"Crosses {pivot}", **CROSSING)]))
    caption = wrapped(chart.value_axis.label, KEY_WIDTH, 2)
    plot.write(12, 0, caption, (1, 1), va="top", color=palette.MUTED)
    top = -height_of(caption) - 4
    for name, entries in keys:
        labels = [str(entry.get_label()) for entry in entries]
        legend = Legend(plot.axes, entries, labels, loc="upper left", alignment="left")
        legend.set_title(wrapped(name, KEY_WIDTH, 2, bold=True), FontProperties(weight="bold"))
        legend.set_bbox_to_anchor((12, top), plot.points_from(1, 1))
        plot.axes.add_artist(legend).set_clip_on(False)
        top -= legend.get_window_extent(RULER).height * 72 / plot.figure.dpi + 8


def _write_figures(plot: Plot, chart: HeatMap, shades: list[Shade]) -> None:
    """Put each cell's figure in it, where there is room."""
    values = np.asarray(chart.values, dtype=float)
    if not 0 < values.size <= MOST_FIGURES or plot.height / len(values) < LINE_HEIGHT + 4:
        return
    texts = {
        (row, column): (brief(values[row, column], chart.value_axis.unit), shade.color)
        for shade in shades
        for row, column in np.argwhere(shade.cells)
    }
    if width_of("\n".join(text for text, _ in texts.values())) + 6 > plot.width / values.shape[1]:
        return
    for (row, column), (text, color) in texts.items():
        ink = "white" if color in (BLUES[-1], ORANGES[-1]) else palette.INK
        ground = {"facecolor": color, "linewidth": 0, "pad": 1}
        plot.axes.text(column, row, text, ha="center", va="center", color=ink, bbox=ground)
