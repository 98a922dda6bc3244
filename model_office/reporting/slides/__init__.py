"""A report as a short PowerPoint deck: the finding, its charts, and what it rests on."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from textwrap import shorten

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.assumptions import DEFAULT
from model_office.reporting.chart_tables import chart_table
from model_office.reporting.description import Assumption, Column, Rank, Report, Table
from model_office.reporting.glossary import Glossary
from model_office.reporting.guidance import CAUTION, CAVEATS, advice
from model_office.reporting.slides.deck import Deck
from model_office.reporting.slides.native_charts import add_chart
from model_office.reporting.slides.native_tables import add_map, add_table, fits
from model_office.wording import counted, listed, sentence

Row = tuple[str, list[Assumption]]

MOST_CHARTS = 3
MOST_ROWS, MOST_COLUMNS = 13, 9
MOST_BARS = 18
MOST_DETAILS, MOST_NOTICES = 3, 3
MOST_ASSUMPTIONS = 11


def render(report: Report) -> bytes:
    deck, glossary = Deck(report.title), Glossary(report)
    charts = [chart for chart in report.charts if len(chart_table(chart).columns[0].values)]
    _finding(deck, report, glossary)
    for table in (table for table in report.tables if table.leads):
        add_table(*deck.add_slide(table.title, table.note, glossary.new_in(table)), table)
    for chart in map(_legible, charts[:MOST_CHARTS]):
        if isinstance(chart, kinds.HeatMap):
            add_map(deck, chart, glossary.new_in(chart))
        else:
            add_chart(*deck.add_slide(chart.title, chart.subtitle, glossary.new_in(chart)), chart)
    others = (table for table in report.tables if not table.leads and _fits(table))
    for table in islice(others, 1 if len(deck) <= MOST_CHARTS else 0):
        add_table(*deck.add_slide(table.title, table.note, glossary.new_in(table)), table)
    _assumptions(deck, report, glossary, charts_left_out=len(charts[MOST_CHARTS:]))
    return deck.saved()


def _finding(deck: Deck, report: Report, glossary: Glossary) -> None:
    """Whatever changes the answer comes first, whole. The rest has what room is left."""
    headline, caveats = report.headline or report.finding, [each.fact for each in report.caveats]
    rest = report.finding.removeprefix(headline).strip()
    details = [*filter(None, [rest]), *report.details][: 1 if caveats else MOST_DETAILS]
    first = (CAVEATS, caveats) if caveats else ("What to do", [*filter(None, [advice(report)])])
    terms = glossary.new_in(headline, *(() if caveats else (*first[1], *details)))
    slide, room = deck.add_slide(
        headline, "", [] if len(caveats) > MOST_DETAILS else terms, opening=True
    )
    slide.notes_slide.notes_text_frame.text = deck.lines([report.finding, *report.details])
    details = [*filter(None, [advice(report)]), *details] if caveats else details
    details = [] if len(caveats) > MOST_DETAILS else details
    left, right = room.split(0.62 if caveats else 0.38) if details and first[1] else (room, room)
    deck.write_list(slide, left, *first)
    deck.write_list(slide, right, "Also worth knowing", details)


def _assumptions(deck: Deck, report: Report, glossary: Glossary, charts_left_out: int) -> None:
    rows = _gathered(report.assumptions)
    kept = sorted(rows, key=lambda row: _is_detail(row[1]))[:MOST_ASSUMPTIONS]
    title, notices = (
        "What the answer rests on",
        [each.fact for each in report.assumed[:MOST_NOTICES]],
    )
    slide, room = deck.add_slide(title, "", glossary.new_in(_table(kept), *notices))
    left, right = room.split(0.64)
    while not fits(_table(shown := sorted(kept, key=rows.index)), left) and kept:
        kept.pop()
    left_out = {
        "assumption": len(report.assumptions) - sum(len(row) for _, row in shown),
        "notice": len(report.assumed[MOST_NOTICES:]),
        "chart": charts_left_out,
    }
    more = listed(counted(number, f"more {noun}") for noun, number in left_out.items() if number)
    limits = [
        CAUTION,
        *(["Some inputs are invented."] if report.invented else []),
        *notices,
        f"The full report gives each source{f', and has {more}' if more else ''}.",
    ]
    add_table(slide, left, _table(shown))
    deck.write_list(slide, right, "Limits", limits, largest=14)
    sources = (f"{each.heading}: {each.value} ({each.source})" for each in report.assumptions)
    slide.notes_slide.notes_text_frame.text = deck.lines(
        [*report.assumed, *report.for_the_record, *sources]
    )


def _gathered(assumptions: Sequence[Assumption]) -> list[Row]:
    """The keys of one part, such as the expenses, share a row and leave room for the rest."""
    rows: dict[object, Row] = {}
    for place, each in enumerate(assumptions):
        if each.rank is not Rank.RECORD:
            rows.setdefault(each.part or place, (each.part or each.label, []))[1].append(each)
    return list(rows.values())


def _table(rows: Sequence[Row]) -> Table:
    def together(row: Sequence[Assumption]) -> str:
        ranked = sorted(row, key=lambda each: each.rank)
        words = "; ".join(f"{e.label}: {e.value}" if e.part else e.value for e in ranked)
        return shorten(sentence(words), 170, placeholder=" …")

    headings = Column("Assumption", "text", [heading for heading, _ in rows], key=True)
    return Table("", [headings, Column("Value", "text", [together(row) for _, row in rows])])


def _is_detail(row: Sequence[Assumption]) -> bool:
    return all(each.rank is Rank.DETAIL or each.source == DEFAULT for each in row)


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
