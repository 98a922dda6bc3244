"""A large table, read a part at a time into polars frames of raw cells."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Protocol

import numpy as np
import polars as pl

from model_office.inputs.reader.blocks import LINE_END, blocks
from model_office.inputs.reader.cells import Figure, Row, is_blank
from model_office.inputs.reader.delimited import UnclosedQuoteError, split
from model_office.inputs.reader.files import kind_of
from model_office.inputs.reader.grids import Grid, grids, text_grids
from model_office.inputs.reader.header import Columns, Header
from model_office.inputs.reader.limits import MOST_POLICY_ROWS, refuse_beyond
from model_office.inputs.reader.parquet import Parquet
from model_office.inputs.source import Reading

CELLS_IN_A_PART = 1_500_000
ROW = "row"
SPILT = "spilt"


def stored(position: int | str) -> str:
    return f"{position} stored"


@dataclass(frozen=True)
class Part:
    cells: pl.DataFrame
    """A column named by each position in the header, then `SPILT` for whatever lies beyond, and
    `ROW` for the row's number. A workbook also has `stored(position)`, its true numbers."""
    done: int
    """How much of the stream's `size` has been read."""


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
    return _TextStream(path, reading.encoding, columns, () if verbatim else numeric)


def _names(header: Header) -> list[str]:
    return [*map(str, range(header.width)), SPILT]


def _numbered(cells: pl.DataFrame, first_row: int) -> pl.DataFrame:
    return cells.with_columns(pl.int_range(first_row, first_row + cells.height).alias(ROW))


def _framed(rows: Iterable[Row], header: Header, first_row: int) -> Iterator[pl.DataFrame]:
    """Frames of rows that were split in Python. Empty rows are counted, and left out."""
    width, schema = header.width, dict.fromkeys(_names(header), pl.String)
    filled = ((number, row) for number, row in enumerate(rows, first_row) if not is_blank(row))
    while some := list(islice(filled, CELLS_IN_A_PART // (width + 1))):
        even = [
            [*row[:width], *[""] * (width - len(row)), " ".join(row[width:]).strip() or None]
            for _, row in some
        ]
        columns = list(zip(*even, strict=True))
        figures = [
            pl.Series(
                stored(position),
                [float(cell) if isinstance(cell, Figure) else None for cell in columns[position]],
                pl.Float64,
            )
            for position in (header.positions.values() if header.grid.sheet else ())
        ]
        numbers = pl.Series(ROW, [number for number, _ in some])
        unique = {series.name: series for series in figures}.values()
        yield pl.DataFrame(columns, schema, orient="col").with_columns(numbers, *unique)


class _SheetStream:
    def __init__(self, header: Header) -> None:
        self.header = header
        self.size = header.grid.height

    def parts(self) -> Iterator[Part]:
        rows = islice(self.header.grid.rows, self.header.row_number, None)
        for cells in _framed(rows, self.header, self.header.row_number + 1):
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
            unread = [name for name in _names(self.header) if name not in cells]
            cells = cells.with_columns(pl.lit(None, pl.String).alias(name) for name in unread)
            yield Part(_numbered(cells, start + 2), start + cells.height)


class _TextStream:
    """Polars splits each block that is regular. Any other goes through the forgiving splitter."""

    def __init__(
        self, path: Path, encoding: str | None, columns: Columns, numeric: Collection[str]
    ) -> None:
        self._path, self._encoding = path, encoding
        start, _ = next(blocks(path, encoding), (b"", 0))
        head = start[: _after_lines(start, 2000)].decode()
        self.header = columns.find_header(text_grids(head, path.name), path.name)
        self.size = path.stat().st_size
        self._separator = self.header.grid.separator or ","
        whole = {self.header.positions.get(column) for column in numeric}
        self._schema = {
            str(at): pl.Int64 if at in whole else pl.String for at in range(self.header.width)
        }
        above = islice(self.header.grid.rows, self.header.row_number)
        self._skipped = _after_lines(start, sum(1 + "".join(row).count("\n") for row in above))

    def parts(self) -> Iterator[Part]:
        next_row, skipped, unfinished = self.header.row_number + 1, self._skipped, None

        def counted(block: bytes) -> Iterator[Row]:
            nonlocal next_row, unfinished
            try:
                for row in split(block.decode(), self._separator, self._path.name, next_row):
                    next_row += 1
                    yield row
            except UnclosedQuoteError as error:
                unfinished = error

        for block, done in blocks(self._path, self._encoding):
            block = unfinished.row.encode() + block if unfinished else block[skipped:]
            skipped, unfinished = 0, None
            if (cells := self._split_regular(block)) is not None:
                yield Part(_numbered(cells, next_row), done)
                next_row += cells.height
            else:
                for cells in _framed(counted(block), self.header, next_row):
                    yield Part(cells, done)
            refuse_beyond(MOST_POLICY_ROWS, next_row, "rows", self._path.name)
        if unfinished:
            raise unfinished

    def _split_regular(self, block: bytes) -> pl.DataFrame | None:
        """A row for each line, or None."""
        names, letters = _names(self.header), np.frombuffer(block, np.uint8)
        lines = np.count_nonzero(letters == ord("\n"))
        mostly_empty = lines * len(names) > 2 * len(block)
        has_quotes = b'"' in block
        if not lines or mostly_empty or (has_quotes and not self._quotes_are_regular(letters)):
            return None
        read = partial(
            pl.read_csv, separator=self._separator, quote_char='"' if has_quotes else None
        )
        try:
            cells = self._read_typed(block, read) if self._schema else None
            if cells is None:
                # Under a header of our own, a short or long first line is like any other.
                header = self._separator.join(names).encode() + b"\n"
                cells = read(header + block, schema=dict.fromkeys(names, pl.String))
        except pl.exceptions.PolarsError:
            return None
        return cells if cells.height == lines else None

    def _read_typed(self, block: bytes, read: Callable[..., pl.DataFrame]) -> pl.DataFrame | None:
        """Whole numbers cost nothing to parse while splitting. After one failure, stop trying."""
        try:
            cells = read(block, has_header=False, schema=self._schema)
        except pl.exceptions.PolarsError:
            self._schema = {}
            return None
        return cells.with_columns(pl.lit(None, pl.String).alias(SPILT))

    def _quotes_are_regular(self, letters: np.ndarray) -> bool:
        """Each pair of quotes opens at the start of a cell and closes at its end, or is doubled."""
        quotes = np.flatnonzero(letters[:-1] == ord('"'))
        is_edge = np.zeros(256, dtype=bool)
        is_edge[list(f'{self._separator}\r\n"'.encode())] = True
        before, after = letters[quotes[::2] - 1], letters[quotes[1::2] + 1]
        return len(quotes) % 2 == 0 and bool(is_edge[before].all() and is_edge[after].all())


def _after_lines(block: bytes, lines: int) -> int:
    """Where the text after so many lines starts."""
    last = next(islice(LINE_END.finditer(block), lines - 1, None), None)
    return last.end() if last else len(block)
