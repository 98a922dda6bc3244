"""The frame that every chart shares: title, plotting area and axes.

Text is placed in points from the plotting area's lower left corner. Margins are worked out from
measured text beforehand, which spares matplotlib's repeated layout passes.
"""

from collections.abc import Sequence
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
from model_office.reporting.charts.lettering import families, width_of, wrapped
from model_office.reporting.charts.scales import Scale, thinned
from model_office.reporting.charts.style import LEADING, LINE_HEIGHT, MARGIN, TEXT_SIZE, WIDTH

FULL_LINE = WIDTH - 2 * MARGIN
TICK_GAP = 6.0
WIDEST_TICK = 120.0
BELOW_PLOT = MARGIN + 3 * LINE_HEIGHT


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
        title = wrapped(chart.title, FULL_LINE, 4, style.TITLE_SIZE, bold=True)
        subtitle = wrapped(chart.subtitle, FULL_LINE, 3)
        title_height = len(title) * style.TITLE_SIZE * LEADING + 3
        self.heading_height = MARGIN + title_height + len(subtitle) * LINE_HEIGHT + 2
        self.full_height = self.heading_height + above + height + BELOW_PLOT

        self.figure = Figure((WIDTH / 72, self.full_height / 72), dpi=style.DOTS_AN_INCH)
        to_inches = Affine2D().translate(self.left, BELOW_PLOT).scale(1 / 72)
        self.in_points = to_inches + self.figure.dpi_scale_trans
        across = (self.left / WIDTH, self.width / WIDTH)
        up = (BELOW_PLOT / self.full_height, height / self.full_height)
        self.axes = self.figure.add_axes((across[0], up[0], across[1], up[1]))
        self.axes.set_axis_off()
        self.axes.set(xlim=(x.low, x.high), ylim=(y.low, y.high))

        top = self.full_height - BELOW_PLOT - MARGIN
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
        lines.set_transform(self.in_points)
        self.axes.add_collection(lines, autolim=False)

    def swatch(self, x: float, y: float, text: str, **look: Any) -> None:
        """One entry of a key."""
        self.figure.add_artist(Rectangle((x, y - 5), 14, 10, transform=self.in_points, **look))
        self.write(x + 19, y, [text])

    def x_axis(self, label: str, grid: bool = False) -> None:
        names = [" ".join(wrapped(name, WIDEST_TICK, 1)) for name in self.x.labels]
        scale = thinned(Scale(self.x.low, self.x.high, self.x.ticks, names), self.width)
        places = self.across(scale.ticks)
        for place, name in zip(places, scale.labels, strict=True):
            half = width_of(name) / 2
            middle = min(max(place, half - self.left + 2), WIDTH - self.left - half - 2)
            self.write(middle, -TICK_GAP, [name], hang=1, ha="center", color=palette.MUTED)
        ticks = [((place, 0), (place, -3)) for place in places]
        self.rules([((0, 0), (self.width, 0)), *ticks], palette.FAINT)
        if grid:
            self.rules([((place, 0), (place, self.height)) for place in places], palette.GRID)
        caption = wrapped(label, self.width, 1)
        self.write(self.width / 2, -2.3 * LINE_HEIGHT, caption, ha="center", color=palette.MUTED)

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


def tick_room(scale: Scale) -> float:
    """The margin that a vertical axis's labels need."""
    return min(max(map(width_of, scale.labels), default=0), WIDEST_TICK) + TICK_GAP
