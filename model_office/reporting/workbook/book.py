"""Writes cells and tables into a workbook. Figures stay figures, and text stays text."""

import math
import re
from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len
from xlsxwriter import Workbook

from model_office.reporting.description import Column, Table
from model_office.reporting.palette import NAVY as NAVY
from model_office.reporting.units import Unit, is_missing, number_format
from model_office.reporting.workbook.formulas import Addresses
from model_office.wording import printable

Sheet = Any
"""An xlsxwriter worksheet. The library has no type annotations."""

LONGEST_SHEET_NAME = 31
HEADING_ROW = 2
"""A table's title and note stand above its headings."""
NARROWEST, WIDEST = 11, 60
FEWEST_CELLS = 15
SHARED_WIDTHS = (40, 18, 18, 18, 18, 18)
LINE_POINTS = 15
TALLEST_ROW = 409
TITLE = {"bold": True, "font_size": 14, "font_color": NAVY}
NOTE = {"font_color": "#595959"}
HEADING = {"bold": True, "font_color": "#ffffff", "bg_color": NAVY, "text_wrap": True}


class Spreadsheet:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._addresses: Addresses | None = None
        self._names = {"history"}  # which Excel keeps for itself

    def look(self, **settings: Any) -> Any:
        key = tuple(sorted(settings.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(settings)
        return self._formats[key]

    def add_sheet(self, wanted: str) -> Sheet:
        """A sheet with a lawful name of its own, set to print one page wide."""
        stem = " ".join(re.sub(r"[\[\]:*?/\\'\"!]", " ", printable(wanted)).split()) or "Table"
        if len(stem) > LONGEST_SHEET_NAME:
            stem = stem[: LONGEST_SHEET_NAME + 1].rsplit(" ", 1)[0].rstrip(",")
        name, copies = stem[:LONGEST_SHEET_NAME], 1
        while name.lower() in self._names:
            copies += 1
            name = f"{stem[: LONGEST_SHEET_NAME - 5].rstrip()} {copies}"
        self._names.add(name.lower())
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def text(self, sheet: Sheet, row: int, column: int, text: str, **look: Any) -> None:
        # xlsxwriter takes a string that ends as rich text does for raw XML.
        text = printable(text) + (" " if text.endswith("</r>") else "")
        sheet.write_string(row, column, text, self.look(**look))

    def live_sheets(self, tables: Sequence[Table], shared: Sheet, top: int) -> int:
        """A sheet for each, with its formulas. Those of one table may refer to any other.

        One that would leave its sheet nearly empty goes on the `shared` one, from the row `top`.
        The first free row there is returned.
        """
        places = {}
        for table in tables:
            if is_slight(table):
                places[table], top = (
                    (shared, top),
                    top + HEADING_ROW + len(table.columns[0].values) + 2,
                )
            else:
                places[table] = self.add_sheet(table.sheet or table.title), 0
        self._addresses = Addresses(
            {table: (sheet.name, row + HEADING_ROW + 1) for table, (sheet, row) in places.items()}
        )
        for table, (sheet, row) in places.items():
            if sheet is shared:
                self._write_shared(sheet, table, row)
            else:
                self.table_sheet(table, sheet)
        self._addresses = None
        return top

    def _write_shared(self, sheet: Sheet, table: Table, top: int) -> None:
        """The columns keep their widths, so the rows deepen."""
        sheet.merge_range(top + 1, 0, top + 1, len(SHARED_WIDTHS) - 1, "")
        self.write_table(sheet, table, top)
        self.text(sheet, top + 1, 0, table.note, text_wrap=True, valign="top", **NOTE)
        depths = [lines_needed(table.note, sum(SHARED_WIDTHS))]
        for texts in zip(*([each.heading, *each.texts()] for each in table.columns), strict=True):
            depths.append(max(map(lines_needed, texts, SHARED_WIDTHS)))
        for row, lines in enumerate(depths, start=top + 1):
            sheet.set_row(row, min(lines * LINE_POINTS + 3, TALLEST_ROW))

    def table_sheet(self, table: Table, sheet: Sheet = None) -> Sheet:
        """A sheet that holds one table, with its headings and keys frozen."""
        sheet = sheet or self.add_sheet(table.sheet or table.title)
        self.write_table(sheet, table, top=0)
        self.fit_columns(sheet, table, HEADING_ROW)
        sheet.freeze_panes(HEADING_ROW + 1, sum(column.key for column in table.columns))
        sheet.repeat_rows(HEADING_ROW)
        return sheet

    def write_table(self, sheet: Sheet, table: Table, top: int) -> None:
        self.text(sheet, top, 0, table.title, **TITLE)
        self.text(sheet, top + 1, 0, table.note, **NOTE)
        self.write_columns(sheet, table, top + HEADING_ROW)

    def write_columns(self, sheet: Sheet, table: Table, top: int, left: int = 0) -> None:
        for position, column in enumerate(table.columns, start=left):
            look = cell_look(column.unit, column.decimals)
            side = {"align": look["align"], "indent": look.get("indent", 0)}
            self.text(sheet, top, position, column.heading, **side, **HEADING)
            last = top + len(column.values)
            usual = self.look(**look, bold=column.total)
            for row, value in enumerate(column.values, start=top + 1):
                strong = table.total_row and row == last
                form = self.look(**look, bold=True, top=1) if strong else usual
                if own := column.row_units.get(row - top - 1):
                    form = self.look(**cell_look(*own))
                live = column.formulas
                live = live if isinstance(live, str) else live[row - top - 1]
                if self._addresses and live and not is_missing(value):
                    formula = self._addresses.formula(live, table, row - top - 1)
                    shown = value if isinstance(value, str) else float(value)
                    sheet.write_formula(row, position, formula, form, shown)
                elif isinstance(value, str):
                    self.text(sheet, row, position, value, **look, bold=strong or column.total)
                elif not is_missing(value):
                    sheet.write_number(row, position, float(value), form)

    def fit_columns(self, sheet: Sheet, table: Table, heading_row: int) -> None:
        """Widen each column to its figures, and deepen each row that has words to wrap."""
        lines: dict[int, int] = {}
        for position, column in enumerate(table.columns):
            width = _width(column)
            sheet.set_column(position, position, width)
            texts = [column.heading, *(column.texts() if width == WIDEST else [])]
            for row, text in enumerate(texts, start=heading_row):
                lines[row] = max(lines.get(row, 1), lines_needed(text, width))
        for row, count in lines.items():
            sheet.set_row(row, min(count * LINE_POINTS + 3, TALLEST_ROW))


def is_slight(table: Table) -> bool:
    return len(table.columns) * len(table.columns[0].values) <= FEWEST_CELLS and len(
        table.columns
    ) <= len(SHARED_WIDTHS)


def cell_look(unit: Unit, decimals: int | None = None) -> dict[str, Any]:
    if unit == "text":
        return {"align": "left", "valign": "top", "text_wrap": True, "indent": 1}
    return {"align": "right", "valign": "top", "num_format": number_format(unit, decimals)}


def lines_needed(text: str, width: float) -> int:
    """Erring high: words seldom fill a line, and a row too low hides them."""
    length = cell_len(text)
    return 1 if length <= width - 2 else math.ceil(1.2 * length / width + 0.2)


def _width(column: Column) -> int:
    longest_word = max(map(cell_len, column.heading.split()), default=0)
    widest = max(map(cell_len, column.texts()), default=0) + 2 * (column.unit == "text")
    return min(max(NARROWEST, longest_word + 3, len(column.heading) // 3, widest + 3), WIDEST)
