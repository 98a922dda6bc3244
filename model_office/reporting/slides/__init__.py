"""A report as a short PowerPoint deck: the finding, its charts, and what it rests on."""

import re
from collections.abc import Sequence
from dataclasses import replace
from textwrap import shorten

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.assumptions import DEFAULT
from model_office.reporting.chart_tables import chart_table
from model_office.reporting.description import Assumption, Column, Report, Table
from model_office.reporting.glossary import Glossary
from model_office.reporting.guidance import CAUTION, CAVEATS, advice
from model_office.reporting.slides.deck import Deck
from model_office.reporting.slides.native_charts import add_chart
from model_office.reporting.slides.native_tables import add_map, add_table
from model_office.wording import counted, listed, sentence

MOST_CHARTS = 3
MOST_ROWS, MOST_COLUMNS = 13, 9
MOST_BARS = 30
MOST_DETAILS, MOST_NOTICES = 3, 3
MOST_ASSUMPTIONS = 11
SHARING = re.compile(r"(company|Company|Expenses|Cash values|In-force file)(?:\.|: )(.+)")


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
        add_table(
            *deck.add_slide(report.headline or report.finding, about, glossary.new_in(table)), table
        )
    _assumptions(deck, report, glossary, charts_left_out=len(charts[MOST_CHARTS:]))
    return deck.saved()


def _finding(deck: Deck, report: Report, glossary: Glossary) -> None:
    """Whatever changes the answer comes first, whole. The rest has what room is left."""
    headline, caveats = report.headline or report.finding, [each.fact for each in report.caveats]
    rest = report.finding.removeprefix(headline).strip()
    details = [*filter(None, [rest]), *report.details][: 1 if caveats else MOST_DETAILS]
    first = (CAVEATS, caveats) if caveats else ("What to do", [*filter(None, [advice(report)])])
    terms = glossary.new_in(headline, *(() if caveats else (*first[1], *details)))
    slide, room = deck.add_slide(headline, "", terms, opening=True)
    slide.notes_slide.notes_text_frame.text = deck.lines([report.finding, *report.details])
    details = [] if len(caveats) > MOST_DETAILS else details
    left, right = room.split(0.62 if caveats else 0.38) if details and first[1] else (room, room)
    deck.write_list(slide, left, *first)
    deck.write_list(slide, right, "Also worth knowing", details)


def _assumptions(deck: Deck, report: Report, glossary: Glossary, charts_left_out: int) -> None:
    rows = _gathered(report.assumptions)
    kept = sorted(rows, key=lambda row: _is_detail(*row))
    shown = sorted(kept[:MOST_ASSUMPTIONS], key=rows.index)
    labels = [heading for heading, _ in shown]
    values = [shorten(_together(row), 170, placeholder=" …") for _, row in shown]
    columns = [Column("Assumption", "text", labels, key=True), Column("Value", "text", values)]
    left_out = {
        "assumption": len(report.assumptions) - sum(len(row) for _, row in shown),
        "notice": len(report.assumed[MOST_NOTICES:]),
        "chart": charts_left_out,
    }
    more = listed(counted(number, f"more {noun}") for noun, number in left_out.items() if number)
    limits = [
        CAUTION,
        *(["Some inputs are invented."] if report.invented else []),
        *(notice.fact for notice in report.assumed[:MOST_NOTICES]),
        f"The full report gives each source{f', and has {more}' if more else ''}.",
    ]
    title = "The answer holds only as far as these assumptions do"
    slide, room = deck.add_slide(title, "", glossary.new_in(*labels, *values, *limits))
    left, right = room.split(0.64)
    add_table(slide, left, Table("Assumptions", columns))
    deck.write_list(slide, right, "Limits", limits, largest=14)
    sources = (f"{each.label}: {each.value} ({each.source})" for each in report.assumptions)
    slide.notes_slide.notes_text_frame.text = deck.lines(
        [*report.assumed, *report.for_the_record, *sources]
    )


def _gathered(assumptions: Sequence[Assumption]) -> list[tuple[str, list[Assumption]]]:
    """The keys of one part, such as the expenses, share a row and leave room for the rest."""
    rows: dict[object, tuple[str, list[Assumption]]] = {}
    for place, each in enumerate(assumptions):
        if part := SHARING.fullmatch(each.label):
            heading, own = sentence(part[1]), re.sub("[_.]", " ", part[2])
            rows.setdefault(heading, (heading, []))[1].append(replace(each, label=own))
        elif not each.label.startswith("Read from"):
            rows[place] = each.label, [replace(each, label="")]
    return list(rows.values())


def _together(row: Sequence[Assumption]) -> str:
    rates_first = sorted(row, key=lambda each: "rate" not in each.label)
    return sentence("; ".join(f"{e.label}: {e.value}" if e.label else e.value for e in rates_first))


def _is_detail(heading: str, row: Sequence[Assumption]) -> bool:
    return heading.endswith((" rule", "Cash values")) or all(e.source == DEFAULT for e in row)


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
