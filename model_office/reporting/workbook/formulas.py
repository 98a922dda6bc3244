"""Turns the names in a column's formulas into the addresses of cells."""

import re
from collections.abc import Mapping

from xlsxwriter.utility import xl_rowcol_to_cell

from model_office.reporting.description import Table

_REFERENCE = re.compile(r"\{(?:(\w+)\.)?(\w+)(?:\[(\d+)(?::(\d+))?\])?\}")


class Addresses:
    def __init__(self, tables: Mapping[Table, tuple[str, int]]) -> None:
        """Each table has the name of its sheet, and the row in which its figures start."""
        self._places = tables
        self._tables = {table.name: table for table in tables}

    def formula(self, text: str, table: Table, row: int) -> str:
        """For the cell in this row of the table's figures."""

        def address(reference: re.Match[str]) -> str:
            other, name, start, stop = reference.groups()
            rows = [int(start or row), *([int(stop) - 1] if stop else [])]
            home = self._tables[other] if other else table
            names = [each.name for each in home.columns]
            column, fixed = names.index(name), start is not None
            sheet, first = self._places[home]
            cells = (xl_rowcol_to_cell(first + n, column, fixed, fixed) for n in rows)
            sheet = "" if other in (None, table.name) else f"'{sheet}'!"
            return sheet + ":".join(cells)

        return "=" + _REFERENCE.sub(address, text)
