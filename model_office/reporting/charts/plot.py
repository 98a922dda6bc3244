"""The frame that every chart shares: a heading above one pair of axes. Lengths are in points."""

from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform, blended_transform_factory

from model_office.reporting.chart_kinds import Titled
from model_office.reporting.charts.lettering import height_of, wrapped
from model_office.reporting.charts.style import (
    DOTS_AN_INCH,
    LINE_HEIGHT,
    MARGIN,
    TITLE_SIZE,
    WIDTH,
    Look,
)
from model_office.reporting.palette import MUTED

FULL_LINE = WIDTH - 2 * MARGIN
LEAST_MARGINS = np.array([0, 3, 0.8, 2]) * LINE_HEIGHT
"""To the left of the axes, below, to the right and above."""
RULER = RendererAgg(1, 1, DOTS_AN_INCH)  # type: ignore[no-untyped-call]
"""Measures text, without the memory that a whole picture takes."""


class Plot:
    """Axes of a given height. Add what goes beside them, then `fit`, then scale the x axis."""

    def __init__(self, chart: Titled, height: float) -> None:
        self.figure = Figure(dpi=DOTS_AN_INCH)
        self.axes = self.figure.add_axes((0, 0, 1, 1), xticks=[])
        # Unless it is told where an axis's label goes, matplotlib measures every tick to find out.
        self.axes.yaxis.set_label_coords(0, 0.5)
        self.axes.xaxis.set_label_coords(0.5, 0)
        self.height = height
        title = wrapped(chart.title, FULL_LINE, 4, TITLE_SIZE, bold=True)
        subtitle = wrapped(chart.subtitle, FULL_LINE, 3)
        title_end = MARGIN + height_of(title, TITLE_SIZE) + 2
        self.heading_height = title_end + height_of(subtitle) + 2
        corner = self.points_from(0, 1, self.figure.transFigure)
        top_left: Look = {"transform": corner, "va": "top"}
        self.figure.text(MARGIN, -MARGIN, title, size=TITLE_SIZE, weight="bold", **top_left)
        self.figure.text(MARGIN, -title_end, subtitle, color=MUTED, **top_left)
        self._place(*LEAST_MARGINS)

    def points_from(self, x: float, y: float, frame: Transform | None = None) -> Transform:
        """Places things by their distance from a corner of the axes, wherever that moves to."""
        corner = ScaledTranslation(x, y, frame or self.axes.transAxes)  # type: ignore[arg-type]
        return Affine2D().scale(1 / 72) + self.figure.dpi_scale_trans + corner

    def write(self, x: float, y: float, text: str, corner: tuple[int, int], **look: Any) -> None:
        self.axes.text(x, y, text, transform=self.points_from(*corner), **look)

    def label_x(self, label: str) -> None:
        foot = blended_transform_factory(self.axes.transAxes, self.figure.dpi_scale_trans)
        text = wrapped(label, self.width, 1)
        self.figure.text(0.5, (MARGIN + 5) / 72, text, transform=foot, ha="center", color=MUTED)

    def label_y(self, label: str, on_right: bool = False) -> None:
        """Level and above the ticks, where it reads more easily than on its side."""
        x, side = (1 - MARGIN / WIDTH, "right") if on_right else (MARGIN / WIDTH, "left")
        above = blended_transform_factory(self.figure.transFigure, self.points_from(0, 1))
        text = wrapped(label, FULL_LINE, 1)
        self.figure.text(x, LINE_HEIGHT - 2, text, transform=above, ha=side, color=MUTED)

    def fit(self) -> None:
        """Make room for what lies outside the axes. A layout engine would measure it all twice."""
        whole = self.axes.get_tightbbox(RULER, for_layout_only=True)
        assert whole is not None
        overhang = np.abs(np.subtract(whole.extents, self.axes.bbox.extents)) * 72 / DOTS_AN_INCH
        overhang[1] += 1.8 * LINE_HEIGHT  # For the label under the ticks.
        self._place(*np.maximum(overhang, LEAST_MARGINS))

    def _place(self, left: float, below: float, right: float, above: float) -> None:
        self.width = FULL_LINE - left - right
        self.full_height = self.heading_height + above + self.height + below + MARGIN
        self.figure.set_size_inches(WIDTH / 72, self.full_height / 72)
        box = np.array([(MARGIN + left, MARGIN + below), (self.width, self.height)])
        self.axes.set_position(tuple((box / (WIDTH, self.full_height)).flat))
