"""The frame that every chart shares: title, plotting area and axes.

Text is placed in points from the plotting area's lower left corner. Margins are worked out from
measured text beforehand, which spares matplotlib's repeated layout passes.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from model_office.arrays import Floats
from model_office.reporting import palette
from model_office.reporting.chart_kinds import Titled
from model_office.reporting.charts import style
from model_office.reporting.charts.lettering import families, widest, width_of, wrapped
from model_office.reporting.charts.scales import Scale, thinned
from model_office.reporting.charts.style import LEADING, LINE_HEIGHT, MARGIN, TEXT_SIZE, WIDTH

FULL_LINE = WIDTH - 2 * MARGIN
TICK_GAP = 6.0
WIDEST_TICK = 120.0
NARROWEST_NAME = 28.0


class Plot:
    """A figure with its title set, and room left around the plotting area for labels."""

    def __init__(
        self,
        chart: Titled,
        x: Scale,
        y: Scale,
        *,
        left: float,
        right: float,
        height: float = style.PLOT_HEIGHT,
        above: float = 2 * LINE_HEIGHT,
    ) -> None:
        self.x, self.y, self.height = x, y, height
        self.left = MARGIN + left
        self.width = FULL_LINE - left - right
        self.x_ticks = _fitted(x, self.width)
        tick_lines = max((len(lines) for _, lines in self.x_ticks), default=1)
        self.below = MARGIN + (2 + tick_lines) * LINE_HEIGHT
        title = wrapped(chart.title, FULL_LINE, 4, style.TITLE_SIZE, bold=True)
        subtitle = wrapped(chart.subtitle, FULL_LINE, 3)
        title_height = len(title) * style.TITLE_SIZE * LEADING + 3
        self.heading_height = MARGIN + title_height + len(subtitle) * LINE_HEIGHT + 2
        self.full_height = self.heading_height + above + height + self.below

        self.figure = Figure((WIDTH / 72, self.full_height / 72), dpi=style.DOTS_AN_INCH)
        to_inches = Affine2D().translate(self.left, self.below).scale(1 / 72)
        self.in_points = to_inches + self.figure.dpi_scale_trans
        across = (self.left / WIDTH, self.width / WIDTH)
        up = (self.below / self.full_height, height / self.full_height)
        self.axes = self.figure.add_axes((across[0], up[0], across[1], up[1]))
        self.axes.set_axis_off()
        self.axes.set(xlim=(x.low, x.high), ylim=(y.low, y.high))

        top = self.full_height - self.below - MARGIN
        self.write(-left, top, title, hang=1, size=style.TITLE_SIZE, weight="bold")
        self.write(-left, top - title_height, subtitle, hang=1, color=palette.MUTED)

    def across(self, values: ArrayLike) -> Floats:
        return self.x.share(values) * self.width

    def up(self, values: ArrayLike) -> Floats:
        return self.y.share(values) * self.height

    def write(
        self,
        x: ArrayLike,
        y: ArrayLike,
        lines: Sequence[str],
        hang: float = 0.5,
        size: float = TEXT_SIZE,
        **look: Any,
    ) -> None:
        """Set lines of text, with the share `hang` of their height below y."""
        top = float(y) + (1 - hang) * len(lines) * size * LEADING  # type: ignore[arg-type]
        look = {"color": palette.INK, "size": size, "transform": self.in_points, **look}
        for number, line in enumerate(lines):
            baseline = top - size * (number * LEADING + 1)
            self.figure.text(float(x), baseline, line, family=families(line), **look)  # type: ignore[arg-type]

    def stroke(self, xs: ArrayLike, ys: ArrayLike, **look: Any) -> None:
        self.figure.add_artist(Line2D(xs, ys, transform=self.in_points, **look))

    def rules(self, ends: Sequence[Any], colour: str, width: float = 0.8, layer: float = 0) -> None:
        """Straight lines, each from one (x, y) to another."""
        lines = LineCollection(ends, colors=colour, linewidths=width, zorder=layer, clip_on=False)
        lines.set(transform=self.in_points, capstyle="projecting")
        self.axes.add_collection(lines, autolim=False)

    def swatch(self, x: float, y: float, text: str, **look: Any) -> None:
        """One entry of a key."""
        self.figure.add_artist(Rectangle((x, y - 5), 14, 10, transform=self.in_points, **look))
        self.write(x + 19, y, [text])

    def x_axis(self, label: str, grid: bool = False) -> None:
        places = self.across([tick for tick, _ in self.x_ticks])
        for place, (_, lines) in zip(places, self.x_ticks, strict=True):
            half = widest(lines) / 2
            middle = min(max(place, half - self.left + 2), WIDTH - self.left - half - 2)
            self.write(middle, -TICK_GAP, lines, hang=1, ha="center", color=palette.MUTED)
        ticks = [((place, 0), (place, -3)) for place in places]
        self.rules([((0, 0), (self.width, 0)), *ticks], palette.FAINT)
        if grid:
            self.rules([((place, 0), (place, self.height)) for place in places], palette.GRID)
        caption = wrapped(label, self.width, 1)
        y = MARGIN + 0.7 * LINE_HEIGHT - self.below
        self.write(self.width / 2, y, caption, ha="center", color=palette.MUTED)

    def y_axis(self, label: str, grid: bool = True, on_right: bool = False) -> None:
        scale = thinned(self.y, self.height, LINE_HEIGHT + 1)
        places = self.up(scale.ticks)
        x, edge, side = -TICK_GAP, MARGIN - self.left, "right"
        if on_right:
            x, edge, side = self.width + TICK_GAP, WIDTH - MARGIN - self.left, "left"
        for place, name in zip(places, scale.labels, strict=True):
            self.write(x, place, wrapped(name, WIDEST_TICK, 1), ha=side, color=palette.MUTED)
        if grid:
            self.rules([((0, place), (self.width, place)) for place in places], palette.GRID)
        caption = wrapped(label, FULL_LINE, 1)
        side = "right" if on_right else "left"
        self.write(edge, self.height + LINE_HEIGHT + 1, caption, ha=side, color=palette.MUTED)


def _fitted(scale: Scale, width: float) -> list[tuple[float, list[str]]]:
    """Ticks along the bottom, with their lines of text. Names are wrapped; figures are thinned."""
    room = width / (scale.high - scale.low) - TICK_GAP
    if scale.is_named and room >= NARROWEST_NAME:
        names = [wrapped(name, min(room, WIDEST_TICK), 4) for name in scale.labels]
    else:
        short = ["".join(wrapped(name, WIDEST_TICK, 1)) for name in scale.labels]
        scale = thinned(replace(scale, labels=short), width)
        names = [[name] for name in scale.labels]
    return list(zip(scale.ticks, names, strict=True))


def tick_room(scale: Scale) -> float:
    """The margin that a vertical axis's labels need."""
    return min(max(map(width_of, scale.labels), default=0), WIDEST_TICK) + TICK_GAP
