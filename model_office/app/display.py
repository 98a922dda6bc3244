"""Puts text, tables and pictures on the page.

Streamlit reads most text as Markdown, so all that may hold a user's words is escaped here instead.
"""

from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files

import streamlit as st
from markupsafe import Markup

from model_office.reporting.description import Table
from model_office.reporting.wording import printable
from model_office.scenario.document import OVERRIDE

MOST_MESSAGES = 12


def style() -> None:
    rules = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    st.html(f"<style>{rules}</style>")


def title(text: str) -> None:
    st.html(_element("h1", "title", text))


def finding(text: str) -> None:
    st.html(_element("p", "finding", text))


def paragraphs(texts: Sequence[str]) -> None:
    _block("details", texts)


def notices(texts: Sequence[str]) -> None:
    _block("notices", texts)


def faults(texts: Sequence[str]) -> None:
    """The page's entries reach a scenario as overrides, but nobody here typed `--set`."""
    _block("faults", [text.removeprefix(f"{OVERRIDE}, ") for text in texts], role="alert")


def figures(heading: str, by_name: Mapping[str, str]) -> None:
    pairs = (
        _element("div", "", _element("dt", "", name) + _element("dd", "", figure))
        for name, figure in by_name.items()
    )
    st.html(_element("p", "note", heading) + _joined("dl", "figures", pairs))


def picture(png: bytes, description: str) -> None:
    image = Markup('<img class="chart" alt="{}" src="data:image/png;base64,{}">')
    st.html(image.format(printable(description), b64encode(png).decode()))


def table(shown: Table) -> None:
    kinds = [("text" if c.unit == "text" else "") + " total" * c.total for c in shown.columns]

    def row(tag: str, texts: Iterable[str]) -> Markup:
        return _joined("tr", "", (_element(tag, k, t) for k, t in zip(kinds, texts, strict=True)))

    head = row("th", (column.heading for column in shown.columns))
    body = (row("td", texts) for texts in zip(*(c.texts() for c in shown.columns), strict=True))
    whole = _joined("table", "", [_element("thead", "", head), _joined("tbody", "", body)])
    note = _element("p", "note", shown.note) if shown.note else Markup()
    st.html(_element("h3", "caption", shown.title) + _element("div", "rows", whole) + note)


def _block(kind: str, texts: Sequence[str], role: str = "note") -> None:
    shown = list(texts[:MOST_MESSAGES])
    if len(texts) > MOST_MESSAGES:
        shown.append(f"... and {len(texts) - MOST_MESSAGES:,} more.")
    if shown:
        lines = Markup().join(_element("p", "", text) for text in shown)
        st.html(Markup('<div class="{}" role="{}">{}</div>').format(kind, role, lines))


def _joined(tag: str, kind: str, parts: Iterable[Markup]) -> Markup:
    return _element(tag, kind, Markup().join(parts))


def _element(tag: str, kind: str, content: str) -> Markup:
    """Anything that is not already `Markup` is escaped."""
    inner = content if isinstance(content, Markup) else printable(content)
    return Markup('<{0} class="{1}">{2}</{0}>').format(tag, kind, inner)
