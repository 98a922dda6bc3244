"""A large table, read a part at a time into polars frames of raw cells."""

from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import Protocol

import polars as pl

from model_office.inputs.reader.files import kind_of
from model_office.inputs.reader.grids import Grid, grids
from model_office.inputs.reader.header import Columns, Header
from model_office.inputs.reader.limits import MOST_POLICY_ROWS, refuse_beyond
from model_office.inputs.reader.parquet import Parquet
from model_office.inputs.reader.parts import (
    CELLS_IN_A_PART,
    ROW,
    Part,
    cell_names,
    framed,
    numbered,
)
from model_office.inputs.reader.text_stream import TextStream
from model_office.inputs.source import Reading


class Stream(Protocol):
    header: Header
    size: int

    def parts(self) -> Iterator[Part]:
        """The rows under the header. Each call starts again."""


def open_stream(
    path: Path, reading: Reading, columns: Columns, numeric: Collection[str], verbatim: bool
) -> Stream:
    """Unless cells are wanted `verbatim`, the `numeric` columns may come as numbers, and those
    that are none of ours may come empty."""
    kind = kind_of(path)
    if kind == "parquet":
        return _ParquetStream(path, columns, every_column=verbatim)
    if kind == "workbook":
        return _SheetStream(columns.find_header(grids(path, reading), path.name))
    return TextStream(path, reading.encoding, columns, () if verbatim else numeric)


class _SheetStream:
    def __init__(self, header: Header) -> None:
        self.header = header
        self.size = header.grid.height

    def parts(self) -> Iterator[Part]:
        rows = islice(self.header.grid.rows, self.header.row_number, None)
        for cells in framed(rows, self.header, self.header.row_number + 1):
            yield Part(cells, cells[ROW][-1])


class _ParquetStream:
    def __init__(self, path: Path, columns: Columns, every_column: bool) -> None:
        self._file = Parquet(path)
        self.size = self._file.height
        refuse_beyond(MOST_POLICY_ROWS, self.size, "rows", path.name)
        self.header = columns.find_header([Grid([self._file.headers])], path.name)
        everything = range(self.header.width)
        self._wanted = sorted(everything if every_column else set(self.header.positions.values()))

    def parts(self) -> Iterator[Part]:
        length = CELLS_IN_A_PART // len(self._wanted)
        for start in range(0, self.size, length):
            cells = self._file.slice(start, length, self._wanted)
            cells.columns = list(map(str, self._wanted))
            unread = [name for name in cell_names(self.header) if name not in cells]
            cells = cells.with_columns(pl.lit(None, pl.String).alias(name) for name in unread)
            yield Part(numbered(cells, start + 2), start + cells.height)
