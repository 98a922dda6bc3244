"""Gives the raw cells of a file of any kind."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from model_office.errors import InputError
from model_office.inputs.reader.cells import Row, is_blank
from model_office.inputs.reader.delimited import likely_separators, split
from model_office.inputs.reader.files import kind_of, opened
from model_office.inputs.reader.limits import MOST_TABLE_BYTES, MOST_TABLE_CELLS, refuse_beyond
from model_office.inputs.reader.text import decode, quoted

if TYPE_CHECKING:
    from model_office.inputs.source import Reading, Source


@dataclass(frozen=True)
class Grid:
    """One place where a file's table may be: a sheet, or its text split at one separator."""

    rows: Iterable[Row]
    """From row 1. May be gone through more than once."""
    sheet: str | None = None
    separator: str | None = None
    height: int = 0
    """How many rows, where the file says."""


@dataclass(frozen=True)
class _Lines:
    text: str
    separator: str
    name: str

    def __iter__(self) -> Iterator[Row]:
        return split(self.text, self.separator, self.name)


def read_rows(source: Source) -> list[Row]:
    """The cells of a CSV, Excel or Parquet file as text, untrimmed. Row n is element n - 1.

    Rows may be empty or differ in length. A cell stored as a number has a decimal point.
    """
    path = Path(source.file)
    filled = (grid for grid in grids(path, source) if not all(map(is_blank, grid.rows)))
    grid = only_grid(filled, path.name)
    if grid is None:
        raise empty_file(path.name)
    return whole(grid, path.name)


def grids(path: Path, reading: Reading) -> Iterator[Grid]:
    """The likeliest first. Text is read whole, so this is not for a large CSV file."""
    kind = kind_of(path)
    if kind == "workbook":
        from model_office.inputs.reader.workbook import sheets

        for sheet in sheets(path, reading.sheet):
            yield Grid(sheet, sheet=sheet.name, height=sheet.height)
    elif kind == "parquet":
        from model_office.inputs.reader.parquet import Parquet

        parquet = Parquet(path)
        cells = parquet.height * parquet.width
        refuse_beyond(MOST_TABLE_CELLS, cells, "cells in a table", path.name)
        yield Grid(parquet)
    else:
        with opened(path) as file:
            data = file.read(MOST_TABLE_BYTES + 1)
        refuse_beyond(MOST_TABLE_BYTES, len(data), "bytes in a table", path.name)
        yield from text_grids(decode(data, path.name, reading.encoding), path.name)


def text_grids(text: str, name: str) -> list[Grid]:
    return [Grid(_Lines(text, mark, name), separator=mark) for mark in likely_separators(text)]


def only_grid(likely: Iterable[Grid], name: str) -> Grid | None:
    """The first way to split a text, or the one sheet of a workbook."""
    first, sheets = None, []
    for grid in likely:
        if grid.sheet is None:
            return grid
        first = first or grid
        sheets.append(grid.sheet)
    if len(sheets) > 1:
        raise _several_sheets(sheets, name)
    return first


def whole(grid: Grid, name: str) -> list[Row]:
    rows, cells = [], 0
    for row in grid.rows:
        cells += len(row) or 1
        refuse_beyond(MOST_TABLE_CELLS, cells, "cells in a table", name)
        rows.append(row)
    return rows


def empty_file(name: str) -> InputError:
    return InputError(f"{name}: the file is empty. Check that it is the right one, and was saved.")


def _several_sheets(sheets: Sequence[str], name: str) -> InputError:
    return InputError(
        f"{name}: the table could be on sheet {' or '.join(map(quoted, sheets))}. "
        f"Say which with the setting sheet, as in sheet = {quoted(sheets[0])}."
    )
