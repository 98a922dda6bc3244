"""Turns the names in a column's formulas into the addresses of cells."""

import re
from collections.abc import Mapping

from xlsxwriter.utility import xl_rowcol_to_cell

from model_office.reporting.description import Table

_REFERENCE = re.compile(r"\{(?:(\w+)\.)?(\w+)(?:\[(\d+)(?::(\d+))?\])?\}")


class Addresses:
    def __init__(self, tables: Mapping[str, Table], first_row: int) -> None:
        """`tables` are by the name of their sheet, and their figures start in `first_row`."""
        self._first_row = first_row
        self._sheets = {table.name: sheet for sheet, table in tables.items() if table.name}
        self._tables = {table.name: table for table in tables}

    def formula(self, text: str, table: Table, row: int) -> str:
        """For the cell in this row of the table's figures."""

        def address(reference: re.Match[str]) -> str:
            other, name, start, stop = reference.groups()
            rows = [int(start or row), *([int(stop) - 1] if stop else [])]
            names = [each.name for each in (self._tables[other] if other else table).columns]
            column, fixed = names.index(name), start is not None
            sheet, first = self._named[other] if other else self._places[table]
            cells = (xl_rowcol_to_cell(first + n, column, fixed, fixed) for n in rows)
            sheet = "" if other in (None, table.name) else f"'{sheet}'!"
            return sheet + ":".join(cells)

        return "=" + _REFERENCE.sub(address, text)
