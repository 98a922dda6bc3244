"""A large CSV file, read a block at a time."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from model_office.inputs.reader.blocks import LINE_END, blocks
from model_office.inputs.reader.cells import Row
from model_office.inputs.reader.delimited import UnclosedQuoteError, split
from model_office.inputs.reader.grids import text_grids
from model_office.inputs.reader.header import Columns
from model_office.inputs.reader.limits import LONGEST_LINE, MOST_POLICY_ROWS, refuse_beyond
from model_office.inputs.reader.parts import SPILT, Part, cell_names, framed, numbered


class TextStream:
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
            end = _end_of_whole_rows(block)
            if (cells := self._split_regular(block[:end])) is not None:
                yield Part(numbered(cells, next_row), done, _has_no_spaces(block))
                next_row += cells.height
                block = block[end:]
            for cells in framed(counted(block), self.header, next_row):
                yield Part(cells, done)
            refuse_beyond(MOST_POLICY_ROWS, next_row, "rows", self._path.name)
        if unfinished:
            raise unfinished

    def _split_regular(self, block: bytes) -> pl.DataFrame | None:
        """None unless polars can be trusted to give every row."""
        names, letters = cell_names(self.header), np.frombuffer(block, np.uint8)
        lines = np.count_nonzero(letters == ord("\n"))
        mostly_empty = lines * len(names) > 2 * len(block)
        has_quotes = b'"' in block
        if not lines or mostly_empty or (has_quotes and not self._quotes_are_regular(letters)):
            return None
        if (
            b"\r" in block
            and (letters[np.flatnonzero(letters == ord("\r")) + 1] != ord("\n")).any()
        ):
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
        return cells if has_quotes or cells.height == lines else None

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


def _has_no_spaces(block: bytes) -> bool:
    """A quote might hide a line break, and text beyond ASCII has spaces of its own."""
    return not any(letter in block for letter in b' \t\v\f"') and block.isascii()


def _after_lines(block: bytes, lines: int) -> int:
    """Where the text after so many lines starts."""
    last = next(islice(LINE_END.finditer(block), lines - 1, None), None)
    return last.end() if last else len(block)


def _end_of_whole_rows(block: bytes) -> int:
    """Short of the end, if the block seems to stop inside a quoted cell of several lines."""
    end = len(block)
    quotes = np.count_nonzero(np.frombuffer(block, np.uint8) == ord('"')) if b'"' in block else 0
    while quotes % 2 and len(block) - end < LONGEST_LINE:
        start = block.rfind(b"\n", 0, end - 1) + 1
        quotes, end = quotes - block.count(b'"', start, end), start
    return len(block) if quotes % 2 else end
