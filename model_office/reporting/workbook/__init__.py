"""A report as an Excel workbook."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from model_office.reporting.chart_kinds import Chart, HeatMap
from model_office.reporting.chart_tables import chart_table
from model_office.reporting.description import Column, Report, Table
from model_office.reporting.glossary import Glossary
from model_office.reporting.guidance import CAVEATS, advice
from model_office.reporting.workbook import native_charts, what_if
from model_office.reporting.workbook.book import (
    FEWEST_CELLS,
    HEADING_ROW,
    LINE_POINTS,
    NOTE,
    SHARED_WIDTHS,
    TALLEST_ROW,
    TITLE,
    Sheet,
    Spreadsheet,
    lines_needed,
)
from model_office.version import __version__
from model_office.wording import counted, printable, sentence

SUMMARY_COLUMNS, SUMMARY_WIDTH = len(SHARED_WIDTHS), sum(SHARED_WIDTHS)
MOST_DATA_CELLS = 250_000
TEXT_STAYS_TEXT = {"strings_to_formulas": False, "strings_to_urls": False}


def render(report: Report) -> bytes:
    output = BytesIO()
    with Workbook(output, {"in_memory": True, **TEXT_STAYS_TEXT}) as workbook:
        made_by = f"Made by model-office {__version__}"
        workbook.set_properties({"title": printable(report.title)[:255], "comments": made_by})
        _fill(Spreadsheet(workbook), report)
    return output.getvalue()


def _fill(book: Spreadsheet, report: Report) -> None:
    summary = book.add_sheet("Summary")
    mix = report.what_if if report.what_if and what_if.fits(report.what_if) else None
    mix_sheet = book.add_sheet("What-if") if mix else None
    data = {name: rows for name, rows in report.data.items() if rows.size <= MOST_DATA_CELLS}
    left_out = [
        f'"{name}" has too many rows for this workbook. They are all in its CSV file.'
        for name in report.data
        if name not in data
    ]
    if report.what_if and not mix:
        left_out.append("There is no what-if sheet: the mix has too many cells for so many years.")

    is_live = (
        sum(len(t.columns) * len(t.columns[0].values) for t in report.workings) <= MOST_DATA_CELLS
    )
    if not is_live:
        left_out.append("The figures are not formulas: their yearly lines are too many to hold.")
    top = _write_summary(book, summary, report, left_out)
    if is_live:
        top = book.live_sheets([*report.tables, *report.workings], summary, top)
    for table in () if is_live else report.tables:
        book.table_sheet(table)
    for chart in report.charts:
        if isinstance(chart, HeatMap):
            native_charts.shade(book.table_sheet(chart_table(chart)), chart)
    if report.assumptions:
        book.table_sheet(report.assumptions_table())
    _write_notes(book, report)
    for place, (name, rows) in enumerate(data.items()):
        if not place or rows.size > FEWEST_CELLS:  # or else a table has shown them already
            _write_data(book, name, rows)
    _add_charts(book, summary, report.charts, top)
    if mix:
        what_if.write_what_if(book, mix_sheet, book.add_sheet("Factors"), mix)


def _write_summary(book: Spreadsheet, sheet: Sheet, report: Report, left_out: list[str]) -> int:
    """Write the words, and return the first free row."""
    finding = {"bold": True, "font_size": 12, "bg_color": "#eef5fa"}
    caveat = {"bg_color": "#fdf5e6"}
    more = len(report.assumed) + len(report.for_the_record)
    pointer = [f"The Notes sheet has {counted(more, 'more notice')} on this run."] if more else []
    paragraphs: list[tuple[str, dict[str, Any]]] = [
        (report.title, TITLE),
        (report.finding, finding),
        *([(CAVEATS, {"bold": True, **caveat})] if report.caveats else []),
        *((notice, caveat) for notice in report.caveats),
        *((f"What to do: {words}", {"bold": True}) for words in [advice(report)] if words),
        *((detail, {}) for detail in report.details),
        *((words, NOTE) for words in (*pointer, *left_out)),
    ]
    if terms := Glossary(report).new_in(report.finding, *report.details):
        paragraphs.append((" ".join(f"{term.name}: {term.meaning}" for term in terms), NOTE))
    sheet.set_portrait()
    for place, width in enumerate(SHARED_WIDTHS):
        sheet.set_column(place, place, width)
    sheet.freeze_panes(1, 0)
    for row, (text, look) in enumerate(paragraphs):
        enlarged = look.get("font_size", 11) / 11
        lines = lines_needed(text, SUMMARY_WIDTH / enlarged)
        sheet.set_row(row, min(lines * LINE_POINTS * enlarged + 8, TALLEST_ROW))
        sheet.merge_range(row, 0, row, SUMMARY_COLUMNS - 1, "", book.look(**look))
        book.text(sheet, row, 0, text, text_wrap=True, valign="vcenter", **look)
    return len(paragraphs) + 1


def _write_notes(book: Spreadsheet, report: Report) -> None:
    """Every term that the workbook uses, what is assumed, and what is for the record."""
    words = (report.finding, *report.details, *report.notices)
    terms = Glossary(report).new_in(
        *words, *report.charts, *report.tables, report.assumptions_table()
    )
    rows = [(term.name, term.meaning) for term in terms]
    rows += [("Assumed", each) for each in report.assumed]
    rows += [("For the record", each) for each in report.for_the_record]
    if rows:
        about, notes = zip(*rows, strict=True)
        columns = [Column("About", "text", about, key=True), Column("Note", "text", notes)]
        book.table_sheet(Table("Terms, and notes on this run", columns, sheet="Notes"))


def _add_charts(book: Spreadsheet, summary: Sheet, charts: Sequence[Chart], top: int) -> None:
    """Stack the charts under the summary, and their figures on a sheet of their own."""
    tables = [(chart, chart_table(chart)) for chart in charts if not isinstance(chart, HeatMap)]
    tables = [(chart, table) for chart, table in tables if len(table.columns[0].values)]
    if not tables:
        return
    sheet = book.add_sheet("Chart figures")
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, max(len(table.columns) for _, table in tables), 20)
    sheet.freeze_panes(0, 1)
    row, breaks = 0, []
    for chart, table in tables:
        book.write_table(sheet, table, row)
        cells = native_charts.ChartRange(sheet.name, row, len(table.columns[0].values))
        native, rows_covered = native_charts.native_chart(book, chart, table, cells)
        summary.insert_chart(top, 0, native, {"description": printable(chart.title), "y_offset": 8})
        top += rows_covered + 1
        row += HEADING_ROW + cells.rows + 3
        breaks.append(top)
    summary.set_h_pagebreaks(breaks[1:-1:2])


def _write_data(book: Spreadsheet, name: str, rows: pd.DataFrame) -> None:
    """The rows as the CSV file has them, with headings in the first row for a pivot table."""
    table = Table(name, [_data_column(str(heading), values) for heading, values in rows.items()])
    sheet = book.add_sheet(f"{sentence(name)} data".replace("_", " "))
    book.write_columns(sheet, table, top=0)
    book.fit_columns(sheet, table, heading_row=0)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(table.columns) - 1)


def _data_column(heading: str, series: pd.Series) -> Column:
    values = series.astype(object).where(series.notna(), None).tolist()
    if series.dtype.kind == "f":
        return Column(heading, "count", values, decimals=6 if 0 < series.abs().max() < 100 else 2)
    if series.dtype.kind in "iu":
        return Column(heading, "year", values)
    kept = (str, int, float, type(None))
    return Column(heading, "text", [each if type(each) in kept else str(each) for each in values])
