"""Draws a chart as PNG and SVG."""

import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO, StringIO
from typing import assert_never

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.image import imsave

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.charts import bars, heat_map, lines, scatter
from model_office.reporting.charts.lettering import families
from model_office.reporting.charts.plot import Plot
from model_office.reporting.charts.style import DOTS_AN_INCH, SETTINGS

QUICKLY = {"compress_level": 2}
NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
# matplotlib's settings belong to the process, and the app draws from several threads.
ONE_AT_A_TIME = threading.Lock()
# Compressing a picture needs no lock, so it goes on while the next chart is drawn.
COMPRESSOR = ThreadPoolExecutor(1)


@dataclass(frozen=True)
class Drawing:
    """A chart laid out once, from which both pictures are taken."""

    chart: kinds.Chart
    plot: Plot
    compressing: Future[bytes]

    def png(self) -> bytes:
        return self.compressing.result()

    def svg(self) -> str:
        picture = StringIO()
        with _house_style(self.chart):
            FigureCanvasSVG(self.plot.figure).print_svg(picture, metadata=NO_METADATA)  # type: ignore[no-untyped-call]
            self.plot.figure.dpi = DOTS_AN_INCH
        return picture.getvalue()


def draw(chart: kinds.Chart) -> Drawing:
    with _house_style(chart):
        matplotlib.rcParams["font.family"] = families(repr(chart))
        plot = _plot(chart)
        canvas = FigureCanvasAgg(plot.figure)
        canvas.draw()  # type: ignore[no-untyped-call]
    return Drawing(chart, plot, COMPRESSOR.submit(_compressed, canvas))


def png(chart: kinds.Chart) -> bytes:
    return draw(chart).png()


def svg(chart: kinds.Chart) -> str:
    return draw(chart).svg()


def _compressed(canvas: FigureCanvasAgg) -> bytes:
    picture, pixels = BytesIO(), canvas.buffer_rgba()  # type: ignore[no-untyped-call]
    imsave(picture, pixels, format="png", origin="upper", dpi=DOTS_AN_INCH, pil_kwargs=QUICKLY)
    return picture.getvalue()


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
