"""A report as one web page, which needs no other file and no network."""

import re
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup

from model_office.reporting import charts
from model_office.reporting.charts.style import WIDTH
from model_office.reporting.description import Report
from model_office.reporting.glossary import Glossary
from model_office.reporting.guidance import CAUTION, CAVEATS, advice
from model_office.reporting.panels import Strip, panels
from model_office.version import __version__
from model_office.wording import printable

PAGE_CHARACTERS = 106
"""How wide a table can be and still print on an upright page."""
LONG_TABLE = 30


def render(report: Report, drawn: Sequence[tuple[charts.Drawing, str]] | None = None) -> str:
    """The page. `drawn` is each chart with its SVG, where the caller has them already."""
    if drawn is None:
        drawn = [(drawing, drawing.svg()) for drawing in map(charts.draw, report.charts)]
    return _template().render(
        report=report,
        advice=advice(report),
        caution=CAUTION,
        caveats=CAVEATS,
        new_terms=Glossary(report).new_in,
        figures=[(drawing.chart, _inline(drawing, svg)) for drawing, svg in drawn],
        tables=[(table, panels(table, PAGE_CHARACTERS, gap=2)) for table in report.tables],
        classes=_classes,
        long_table=LONG_TABLE,
        version=__version__,
    )


def _inline(drawing: charts.Drawing, svg: str) -> Markup:
    """The picture below its title, which the page sets in type that can reflow on a phone."""
    plot = drawing.plot
    view = f"0 {plot.heading_height:g} {WIDTH:g} {plot.full_height - plot.heading_height:g}"
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]
    # Each chart numbers its groups from 1, and ids must not repeat within a page.
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    opening = Markup('<svg viewBox="{}" role="img" aria-label="{}">')
    return opening.format(view, printable(drawing.chart.title)) + Markup(body)


def _classes(strip: Strip) -> str:
    wanted = {"text": strip.is_text, "key": strip.key, "total": strip.total}
    return " ".join(name for name, applies in wanted.items() if applies)


def _as_text(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    source = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(source)
