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
        self._columns = {
            (table.name, column.name): place
            for table in tables.values()
            for place, column in enumerate(table.columns)
        }

    def formula(self, text: str, table: Table, row: int) -> str:
        """For the cell in this row of the table's figures."""

        def address(reference: re.Match[str]) -> str:
            other, name, start, stop = reference.groups()
            rows = [int(start or row), *([int(stop) - 1] if stop else [])]
            column, fixed = self._columns[other or table.name, name], start is not None
            cells = (xl_rowcol_to_cell(self._first_row + n, column, fixed, fixed) for n in rows)
            return (f"'{self._sheets[other]}'!" if other else "") + ":".join(cells)

        return "=" + _REFERENCE.sub(address, text)
