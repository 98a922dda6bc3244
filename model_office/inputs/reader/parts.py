"""Some rows of a large table, as a polars frame of raw cells."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import polars as pl

from model_office.inputs.reader.cells import Figure, Row, is_blank
from model_office.inputs.reader.header import Header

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
    is_trimmed: bool = False
    """True where no cell can have a space at either end, which spares looking."""


def cell_names(header: Header) -> list[str]:
    return [*map(str, range(header.width)), SPILT]


def numbered(cells: pl.DataFrame, first_row: int) -> pl.DataFrame:
    return cells.with_columns(pl.int_range(first_row, first_row + cells.height).alias(ROW))


def framed(rows: Iterable[Row], header: Header, first_row: int) -> Iterator[pl.DataFrame]:
    """Frames of rows that were split in Python. Empty rows are counted, and left out."""
    width, schema = header.width, dict.fromkeys(cell_names(header), pl.String)
    filled = ((number, row) for number, row in enumerate(rows, first_row) if not is_blank(row))
    while some := list(islice(filled, CELLS_IN_A_PART // 10 // (width + 1))):
        even = [
            [*row[:width], *[""] * (width - len(row)), " ".join(row[width:]).strip() or None]
            for _, row in some
        ]
        columns = [[row[at] for row in even] for at in range(width + 1)]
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
