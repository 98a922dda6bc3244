"""A report as a short PowerPoint deck: the finding, its charts, and what it rests on."""

from collections.abc import Sequence
from dataclasses import replace
from textwrap import shorten

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.chart_tables import chart_table
from model_office.reporting.description import Column, Report, Table
from model_office.reporting.glossary import Glossary
from model_office.reporting.guidance import CAUTION, advice, invented, plain_and_technical
from model_office.reporting.slides.deck import Deck
from model_office.reporting.slides.native_charts import add_chart
from model_office.reporting.slides.native_tables import add_map, add_table
from model_office.reporting.wording import counted, listed, sentence

MOST_CHARTS = 3
MOST_ROWS, MOST_COLUMNS = 13, 9
MOST_BARS = 30
MOST_DETAILS, MOST_NOTICES = 3, 3
MOST_ASSUMPTIONS, MOST_KEYS = 11, 4


def render(report: Report) -> bytes:
    deck, glossary = Deck(report.title), Glossary(report)
    charts = [chart for chart in report.charts if len(chart_table(chart).columns[0].values)]
    _finding(deck, report, glossary)
    for chart in map(_legible, charts[:MOST_CHARTS]):
        if isinstance(chart, kinds.HeatMap):
            add_map(deck, chart, glossary.new_in(chart))
        else:
            add_chart(*deck.add_slide(chart.title, chart.subtitle, glossary.new_in(chart)), chart)
    table = next(filter(_fits, report.tables), None)
    if table and len(charts) < MOST_CHARTS:
        about = ". ".join(filter(None, [table.title, table.note]))
        add_table(*deck.add_slide(_headline(report)[0], about, glossary.new_in(table)), table)
    _assumptions(deck, report, glossary, charts_left_out=len(charts[MOST_CHARTS:]))
    return deck.saved()


def _headline(report: Report) -> tuple[str, str]:
    """The finding up to the end of the first sentence with a sum in it, and the rest."""
    end = report.finding.find(". ", report.finding.find("$")) + 1 or len(report.finding)
    return report.finding[:end], report.finding[end:].strip()


def _finding(deck: Deck, report: Report, glossary: Glossary) -> None:
    headline, rest = _headline(report)
    details = [*filter(None, [rest]), *plain_and_technical(report.details)[0]][:MOST_DETAILS]
    terms = glossary.new_in(headline, advice(report), *details)
    slide, room = deck.add_slide(headline, "", terms, opening=True)
    slide.notes_slide.notes_text_frame.text = deck.lines([report.finding, *report.details])
    left, right = room.split(0.38) if details and advice(report) else (room, room)
    deck.write_list(slide, left, "What to do", [advice(report)] if advice(report) else [])
    deck.write_list(slide, right, "Also worth knowing", details)


def _assumptions(deck: Deck, report: Report, glossary: Glossary, charts_left_out: int) -> None:
    stated = [each for each in report.assumptions if not each.label.startswith("Read from")]
    # Of those known only by their keys, a slide has room for a few, and rates matter most.
    keyed = sorted((e for e in stated if "." in e.label), key=lambda e: "rate" not in e.label)
    shown = [each for each in stated if each not in keyed[MOST_KEYS:]][:MOST_ASSUMPTIONS]
    labels = [sentence(each.label.replace(".", ": ").replace("_", " ")) for each in shown]
    values = [shorten(each.value, 170, placeholder=" …") for each in shown]
    columns = [Column("Assumption", "text", labels, key=True), Column("Value", "text", values)]
    left_out = {
        "assumption": len(report.assumptions) - len(shown),
        "notice": len(report.notices[MOST_NOTICES:]),
        "chart": charts_left_out,
    }
    more = listed(counted(number, f"more {noun}") for noun, number in left_out.items() if number)
    limits = [
        CAUTION,
        *invented(report),
        *(shorten(notice, 240, placeholder=" …") for notice in report.notices[:MOST_NOTICES]),
        f"The full report gives each source{f', and has {more}' if more else ''}.",
    ]
    title = "The answer holds only as far as these assumptions do"
    slide, room = deck.add_slide(title, "", glossary.new_in(*labels, *values, *limits))
    left, right = room.split(0.64)
    add_table(slide, left, Table("Assumptions", columns))
    deck.write_list(slide, right, "Limits", limits, largest=14)
    sources = (f"{each.label}: {each.value} ({each.source})" for each in report.assumptions)
    slide.notes_slide.notes_text_frame.text = deck.lines([*report.notices, *sources])


def _fits(table: Table) -> bool:
    has_figures = any(column.unit != "text" for column in table.columns)
    rows, columns = len(table.columns[0].values), len(table.columns)
    return has_figures and 0 < rows <= MOST_ROWS and columns <= MOST_COLUMNS


def _legible(chart: kinds.Chart) -> kinds.Chart:
    """With no more bars than a slide can name."""
    if not isinstance(chart, kinds.Bars) or len(chart.categories) <= MOST_BARS:
        return chart
    rows = range(len(chart.categories))
    sizes = [max(abs(series.values[row]) for series in chart.series) for row in rows]
    kept: Sequence[int] = sorted(sorted(rows, key=sizes.__getitem__)[-MOST_BARS:])
    some = f"The largest {MOST_BARS} of {len(rows)}"
    return replace(
        chart,
        subtitle=". ".join(filter(None, [chart.subtitle, some])),
        categories=[chart.categories[row] for row in kept],
        series=[replace(each, values=[each.values[row] for row in kept]) for each in chart.series],
    )
