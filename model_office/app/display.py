"""Puts text, tables and pictures on the page.

Streamlit reads most text as Markdown, so all that may hold a user's words is escaped here instead.
"""

import re
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files

import streamlit as st
from markupsafe import Markup

from model_office.app.cures import for_the_page
from model_office.reporting.description import Table
from model_office.reporting.glossary import Term
from model_office.reporting.guidance import CAVEATS
from model_office.reporting.units import shown
from model_office.wording import printable

MOST_MESSAGES = 12
MOST_ROWS = 300
KEEP_ENTRIES = """window.keepsEntries ??= !addEventListener("keydown", event => {
    const ends = ["Enter", "Tab", "Escape"].includes(event.key);
    if (!ends && event.target.matches(".gdg-clip-region textarea")) event.stopPropagation();
}, true)"""
"""The grid starts a timer at every key, and drops the entry if Enter overtakes one of those, as
it does in a busy browser. So it hears only the keys that end an entry."""


def style() -> None:
    rules = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    st.html(f"<style>{rules}</style>")
    st.html(f"<script>{KEEP_ENTRIES}</script>", unsafe_allow_javascript=True)


def title(text: str) -> None:
    st.html(_element("h1", "title", text))


def heading(text: str) -> None:
    st.html(_element("h3", "caption", text))


def note(text: str) -> None:
    st.html(_element("p", "note", text))


def named(name: str, about: str) -> None:
    lines = Markup('<p class="name" title="{0}">{0}</p><p class="note brief" title="{1}">{1}</p>')
    st.html(lines.format(printable(name), printable(about)))


def next_step(texts: Sequence[str]) -> None:
    _block("step", texts)


def finding(text: str) -> None:
    st.html(_element("p", "finding", text))


def paragraphs(texts: Sequence[str]) -> None:
    _block("details", texts)


def caveats(texts: Sequence[str]) -> None:
    if texts:
        _block("notices", [Markup("<b>{}</b>").format(CAVEATS), *texts], role="alert")


def assumed(texts: Sequence[str]) -> None:
    if texts:
        _block("note", [Markup("<b>What is assumed</b>"), *texts])


def faults(texts: Sequence[str]) -> None:
    more = len(texts) - MOST_MESSAGES
    # The last few say how to go on.
    some = [*texts[: MOST_MESSAGES - 3], f"... and {more:,} more.", *texts[-3:]]
    _block("faults", some if more > 0 else texts, role="alert")


def figures(now: Mapping[str, float], before: Mapping[str, float]) -> None:
    """Sums of money, each with its change from the base where that has the same sum."""

    def figure(name: str) -> Markup:
        parts = [_element("dt", "", name), _element("dd", "", _dollars(now[name]))]
        if name in before:
            change = float(now[name] - before[name])
            words = (
                f"{'+' if change > 0 else ''}{_dollars(change)}" if round(change) else "No change"
            )
            parts.append(_element("dd", "change", f"{words} from the base"))
        return _joined("div", "", parts)

    if now:
        st.html(_joined("dl", "figures", map(figure, now)))


def terms(explained: Sequence[Term]) -> None:
    lines = (_element("b", "", f"{term.name}: ") + term.meaning for term in explained)
    if explained:
        st.html(_joined("div", "note", (_element("p", "", line) for line in lines)))


def picture(png: bytes, description: str, kind: str = "") -> None:
    image = Markup('<img class="chart {}" alt="{}" src="data:image/png;base64,{}">')
    st.html(image.format(kind, printable(description), b64encode(png).decode()))


def literal(text: str) -> str:
    """For the label of a widget, which streamlit always reads as Markdown."""
    return re.sub(r"[!-+\--/:-@[-`{-~]", r"\\\g<0>", printable(text))


def _dollars(amount: float) -> str:
    return f"${shown(amount, 'dollars')}".replace("$-", "−$")


def table(described: Table) -> None:
    kinds = [
        ("text" if c.unit == "text" else "") + (" total" if c.total else "")
        for c in described.columns
    ]

    def row(tag: str, texts: Iterable[str]) -> Markup:
        return _joined("tr", "", (_element(tag, k, t) for k, t in zip(kinds, texts, strict=True)))

    head = row("th", (column.heading for column in described.columns))
    rows = list(zip(*(column.texts() for column in described.columns), strict=True))
    body = (row("td", texts) for texts in rows[:MOST_ROWS])
    more = f" The workbook has all {len(rows):,} rows." if len(rows) > MOST_ROWS else ""
    whole = _joined(
        "table",
        "summed" if described.total_row and not more else "",
        [_element("thead", "", head), _joined("tbody", "", body)],
    )
    under = _element("p", "note", described.note + more)
    st.html(_element("h3", "caption", described.title) + _element("div", "rows", whole) + under)


def _block(kind: str, texts: Sequence[str], role: str = "note") -> None:
    if texts:
        lines = Markup().join(_element("p", "", for_the_page(text)) for text in texts)
        st.html(Markup('<div class="{}" role="{}">{}</div>').format(kind, role, lines))


def _joined(tag: str, kind: str, parts: Iterable[Markup]) -> Markup:
    return _element(tag, kind, Markup().join(parts))


def _element(tag: str, kind: str, content: str) -> Markup:
    """Anything that is not already `Markup` is escaped."""
    inner = content if isinstance(content, Markup) else printable(content)
    return Markup('<{0} class="{1}">{2}</{0}>').format(tag, kind, inner)
