"""Draws a chart as PNG and SVG."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO, StringIO
from typing import assert_never

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.charts import bars, heat_map, lines, scatter
from model_office.reporting.charts.plot import Plot
from model_office.reporting.charts.style import SETTINGS

NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
# matplotlib's settings belong to the process, and the app draws from several threads.
ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Drawing:
    """A chart laid out once, from which both pictures are taken."""

    chart: kinds.Chart
    plot: Plot

    def png(self) -> bytes:
        picture = BytesIO()
        with _house_style(self.chart):
            canvas = FigureCanvasAgg(self.plot.figure)
            canvas.print_png(picture, pil_kwargs={"compress_level": 2})  # type: ignore[no-untyped-call]
        return picture.getvalue()

    def svg(self) -> str:
        picture, figure = StringIO(), self.plot.figure
        dots_an_inch = figure.dpi
        with _house_style(self.chart):
            FigureCanvasSVG(figure).print_svg(picture, metadata=NO_METADATA)  # type: ignore[no-untyped-call]
            figure.dpi = dots_an_inch
        return picture.getvalue()


def draw(chart: kinds.Chart) -> Drawing:
    with _house_style(chart):
        return Drawing(chart, _plot(chart))


def png(chart: kinds.Chart) -> bytes:
    return draw(chart).png()


def svg(chart: kinds.Chart) -> str:
    return draw(chart).svg()


def _plot(chart: kinds.Chart) -> Plot:
    match chart:
        case kinds.Lines():
            return lines.draw_lines(chart)
        case kinds.Fan():
            return lines.draw_fan(chart)
        case kinds.Bars():
            return bars.draw_bars(chart)
        case kinds.Waterfall():
            return bars.draw_waterfall(chart)
        case kinds.Tornado():
            return bars.draw_tornado(chart)
        case kinds.HeatMap():
            return heat_map.draw_heat_map(chart)
        case kinds.Scatter():
            return scatter.draw_scatter(chart)
    assert_never(chart)


@contextmanager
def _house_style(chart: kinds.Chart) -> Iterator[None]:
    """Our settings in place of the user's own, and no warning for each letter that no font has."""
    with ONE_AT_A_TIME, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcParams.update({**SETTINGS, "svg.hashsalt": chart.name})
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield
