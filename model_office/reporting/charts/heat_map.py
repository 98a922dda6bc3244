"""A grid shaded by distance from a pivot. The side below it is hatched, for grey print."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from model_office.arrays import Flags, Floats
from model_office.reporting import palette
from model_office.reporting.chart_kinds import HeatMap
from model_office.reporting.charts.lettering import widest, wrapped
from model_office.reporting.charts.plot import Plot, tick_room
from model_office.reporting.charts.scales import brief, scale_of_choices, tick_labels
from model_office.reporting.charts.style import LINE_HEIGHT, PLOT_HEIGHT

BLUES = ("#d6e8f5", "#9cc6e4", "#4f9bcb", "#0b5d94")
ORANGES = ("#fde3cc", "#f8bd8a", "#ec8f45", "#c85a0a")
LEVEL = "#ececec"
KEY_WIDTH = 135.0
MOST_FIGURES = 150


@dataclass(frozen=True, eq=False)
class Shade:
    label: str
    cells: Flags
    colour: str
    hatched: bool = False

    def fill(self) -> dict[str, Any]:
        hatch = "///" if self.hatched else ""
        ink = "white" if self.colour in ORANGES[2:] else ORANGES[-1]
        return {"facecolor": self.colour, "hatch": hatch, "edgecolor": ink, "linewidth": 0}


def draw_heat_map(chart: HeatMap) -> Plot:
    x = scale_of_choices(chart.x, chart.x_axis.unit)
    y = scale_of_choices(chart.y, chart.y_axis.unit)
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
    if y.is_named:
        height = max(height, (LINE_HEIGHT + 2) * len(gap))

    plot = Plot(chart, x, y, left=tick_room(y), right=KEY_WIDTH + 12, height=height)
    plot.x_axis(chart.x_axis.label)
    plot.y_axis(chart.y_axis.label, grid=False)
    for side in sides.values():
        for shade in side:
            plot.axes.add_artist(PathPatch(_outline(shade.cells), **shade.fill()))
    crossings = _crossings(plot, gap)
    plot.rules(crossings, palette.INK, 1.8, layer=3)
    _draw_key(plot, chart, sides, crosses=bool(crossings))
    _write_figures(plot, chart, sides)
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
        Shade(label, (sign * gap > near) & (sign * gap <= far), colour, hatched=sign < 0)
        for label, (near, far), colour in zip(
            labels, pairwise([*bounds, np.inf]), BLUES if sign > 0 else ORANGES, strict=False
        )
    ]


def _outline(cells: Flags) -> Path:
    """One path of rectangles, one for each run of cells along a row."""
    change = np.diff(np.pad(cells, ((0, 0), (1, 1))).astype(int))
    (row, start), (_, stop) = np.nonzero(change == 1), np.nonzero(change == -1)
    corners = np.array([(start, row), (stop, row), (stop, row + 1), (start, row + 1)])
    return Path.make_compound_path_from_polys(corners.transpose(2, 0, 1) - 0.5)


def _crossings(plot: Plot, gap: Floats) -> list[Any]:
    """The edges between cells on opposite sides of the pivot."""
    side = np.sign(gap)
    x = plot.across(np.arange(gap.shape[1] + 1) - 0.5)
    y = plot.up(np.arange(gap.shape[0] + 1) - 0.5)
    upright = np.argwhere(np.abs(np.diff(side, axis=1)) == 2)
    level = np.argwhere(np.abs(np.diff(side, axis=0)) == 2)
    return [((x[j + 1], y[i]), (x[j + 1], y[i + 1])) for i, j in upright] + [
        ((x[j], y[i + 1]), (x[j + 1], y[i + 1])) for i, j in level
    ]


def _draw_key(plot: Plot, chart: HeatMap, sides: dict[str, list[Shade]], crosses: bool) -> None:
    x, y = plot.width + 12, plot.height + 2
    caption = wrapped(chart.value_axis.label, KEY_WIDTH, 2)
    plot.write(x, y, caption, hang=1, color=palette.MUTED)
    y -= len(caption) * LINE_HEIGHT + 4
    for name, shades in sides.items():
        if shades:
            heading = wrapped(name, KEY_WIDTH, 2, bold=True)
            plot.write(x, y, heading, hang=1, weight="bold")
            y -= len(heading) * LINE_HEIGHT
            for shade in shades:
                plot.swatch(x, y - 7, shade.label, **shade.fill())
                y -= LINE_HEIGHT + 1
            y -= 6
    if crosses:
        plot.stroke([x, x + 14], [y - 7] * 2, color=palette.INK, linewidth=1.8)
        pivot = tick_labels([chart.pivot], chart.value_axis.unit)[0]
        plot.write(x + 19, y - 7, [f"Crosses {pivot}"])


def _write_figures(plot: Plot, chart: HeatMap, sides: dict[str, list[Shade]]) -> None:
    """Put each cell's figure in it, where there is room."""
    values = np.asarray(chart.values, dtype=float)
    if not 0 < values.size <= MOST_FIGURES or plot.height / len(values) < LINE_HEIGHT + 4:
        return
    texts = {
        (row, column): (brief(values[row, column], chart.value_axis.unit), shade.colour)
        for side in sides.values()
        for shade in side
        for row, column in np.argwhere(shade.cells)
    }
    if widest([text for text, _ in texts.values()]) + 6 > plot.width / values.shape[1]:
        return
    for (row, column), (text, colour) in texts.items():
        ink = "white" if colour in (BLUES[-1], ORANGES[-1]) else palette.INK
        ground = {"facecolor": colour, "linewidth": 0, "pad": 1}
        plot.write(plot.across(column), plot.up(row), [text], ha="center", color=ink, bbox=ground)
