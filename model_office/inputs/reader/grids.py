"""The raw cells of a file of any kind: as rows to find the header in, and then as columns."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import count, islice

import numpy as np
import polars as pl

from model_office.arrays import Flags, Integers
from model_office.inputs.reader.cells import STORED, Row
from model_office.inputs.reader.dates import DAY_ZERO
from model_office.inputs.reader.splitting import ALIGNED, split
from model_office.notices import Notice

CELLS_IN_A_PART = 1_500_000
FIRST_ROWS, LAST_ROWS = 50, 40
"""Those that show what a column holds, and those that are searched for footnotes."""
SPILT = "spilt"


@dataclass(frozen=True)
class Shape:
    """What is wanted of the rows under a header."""

    above: int
    """How many rows come before them."""
    width: int
    usual_length: int
    """Cells in a row, counting empty ones after the last heading."""
    wanted: Collection[int]
    """Other columns may come empty."""
    numeric: Collection[int]
    """These may come as numbers."""
    is_glance: bool = False
    """Whether no row need be checked for cells to spare, which saves splitting the rest of it."""


@dataclass(frozen=True)
class Part:
    """Some rows of a table."""

    frame: pl.DataFrame
    """A column named by each position. `SPILT`, if it is there, holds what lies beyond them in
    the rows that are of the wrong length."""
    rows: Integers
    done: int = 0
    """How much of the grid's `size` has been read."""
    is_plain: bool = False
    """Whether it is known that no cell has a space or a percent sign, which spares looking."""
    labels: dict[str, pl.Series] = field(default_factory=dict)
    """For a column that holds codes, the text of each. Code -1 is the last."""

    def __getitem__(self, rows: Flags | Integers) -> Part:
        at = np.flatnonzero(rows) if rows.dtype == bool else rows
        return Part(self.frame[at], self.rows[at], self.done, self.is_plain, self.labels)

    def column(self, position: int | str) -> pl.Series:
        key = str(position)
        if key not in self.frame:
            return pl.repeat(None, len(self.rows), dtype=pl.String, eager=True)
        return self.labels[key].gather(self.frame[key]) if key in self.labels else self.frame[key]

    def texts(self, position: int | str) -> pl.Series:
        column = self.column(position)
        if column.dtype.is_float():
            column = column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
        texts = column.cast(pl.String).fill_null("")
        return texts if self.is_plain else texts.str.strip_chars().str.strip_prefix(STORED)


@dataclass
class Grid:
    """One place where a table may be: a sheet, or a file's text split at one separator."""

    name: str
    rows: Iterable[Row]
    """May be gone through more than once. Of a grid that streams, only the first."""
    sheet: str | None = None
    separator: str | None = None
    size: int = 0
    first_row: int = 1
    day_zero: date = DAY_ZERO
    notices: tuple[Notice, ...] = ()
    is_columnar: bool = False
    """Whether its first row is known to be its whole header, and there are no titles or notes."""
    rescaled: Collection[int] = ()
    """The columns whose format shows thousands or millions of what they hold."""
    numbers: Sequence[int] = ()
    """The file's number for each row under the header, if they have been rearranged."""

    is_in_memory = False
    """Whether its parts are ready at once, so that nothing is gained by reading ahead."""

    def last_rows(self) -> Iterable[Row]:
        return deque(filter(any, self.rows), LAST_ROWS)

    def parts(self, shape: Shape) -> Iterator[Part]:
        rows = islice(self.rows, shape.above, None)
        return self.framed(rows, shape, self.first_row + shape.above)

    def framed(self, rows: Iterable[Row], shape: Shape, first_row: int) -> Iterator[Part]:
        """Empty rows are counted, and left out."""
        width, least = shape.width, shape.width * (self.separator in ALIGNED)
        schema = dict.fromkeys([*map(str, range(width)), SPILT], pl.String)

        def even(row: Row) -> list[str | None]:
            beyond = " ".join(row[width:]).strip()
            is_uneven = beyond or not least <= len(row) <= shape.usual_length
            return [*row[:width], *[""] * (width - len(row)), beyond if is_uneven else None]

        pairs = zip(self.numbers or count(first_row), rows, strict=False)
        numbered = (pair for pair in pairs if "".join(pair[1]).strip())
        while some := list(islice(numbered, CELLS_IN_A_PART // 10 // (width + 1))):
            frame = pl.DataFrame([even(row) for _, row in some], schema, orient="row")
            yield Part(frame, np.array([number for number, _ in some]), min(some[-1][0], self.size))

    def line(self, row: Row) -> str:
        """A title or a note as it was typed, before its commas split it."""
        text = "".join(
            ("," if cell[:3].isdigit() and self.separator == "," else " ") + cell.strip()
            for cell in row
            if cell.strip()
        )
        return " ".join(text[1:].split())


@dataclass(frozen=True)
class SplitText:
    text: str
    separator: str
    name: str

    def __iter__(self) -> Iterator[Row]:
        return split(self.text, self.separator, self.name)
