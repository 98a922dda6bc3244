"""A large CSV file, read a block at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from model_office.inputs.reader.blocks import LINE_END, blocks, last_lines
from model_office.inputs.reader.cells import Row
from model_office.inputs.reader.grids import LAST_ROWS, Grid, Part, Shape, SplitText
from model_office.inputs.reader.limits import LONGEST_LINE, MOST_POLICY_ROWS, refuse_beyond
from model_office.inputs.reader.splitting import (
    ALIGNED,
    UnclosedQuoteError,
    likely_separators,
    split,
)


def long_texts(path: Path, encoding: str | None) -> list[Grid]:
    start, _ = next(blocks(path, encoding), (b"", 0))
    head = start[: _after_lines(start, 2000)]
    head = head[: _end_of_whole_rows(head)] or head
    return [LongText(path, encoding, head, mark) for mark in likely_separators(head.decode())]


class LongText(Grid):
    """Where a block is so regular that polars must split it as `split` would, polars does."""

    separator: str

    def __init__(self, path: Path, encoding: str | None, head: bytes, separator: str) -> None:
        rows = SplitText(head.decode(), separator, path.name)
        super().__init__(path.name, rows, separator=separator, size=path.stat().st_size)
        self._path, self._encoding, self._head = path, encoding, head
        self._has_whole_numbers = True

    def last_rows(self) -> Iterable[Row]:
        lines = last_lines(self._path, self._encoding)[-LAST_ROWS:]
        return [line.replace('"', "").split(self.separator) for line in lines]

    def parts(self, shape: Shape) -> Iterator[Part]:
        above = islice(self.rows, shape.above)
        skipped = _after_lines(self._head, sum(1 + "".join(row).count("\n") for row in above))
        next_row, unfinished = shape.above + 1, None
        first = next(islice(self.rows, shape.above, None), [])
        spelled = {at for at, cell in enumerate(first) if cell and not cell.isdigit()}
        shape = replace(shape, numeric=set(shape.numeric) - spelled)

        def counted(block: bytes) -> Iterator[Row]:
            nonlocal next_row, unfinished
            try:
                for row in split(block.decode(), self.separator, self.name, next_row):
                    next_row += 1
                    yield row
            except UnclosedQuoteError as error:
                unfinished = error

        for block, done in blocks(self._path, self._encoding):
            block = unfinished.row.encode() + block if unfinished else block[skipped:]
            skipped, unfinished = 0, None
            end = _end_of_whole_rows(block)
            if (frame := self._split_regular(block[:end], shape)) is not None:
                rows = np.arange(next_row, next_row + frame.height)
                yield Part(frame, rows, done, _is_plain(block))
                next_row += frame.height
                block = block[end:]
            for part in self.framed(counted(block), shape, next_row):
                yield replace(part, done=done)
            refuse_beyond(MOST_POLICY_ROWS, next_row, "rows", self.name)
        if unfinished:
            raise unfinished

    def _split_regular(self, block: bytes, shape: Shape) -> pl.DataFrame | None:
        """None unless polars can be trusted to give every row, and none is too long."""
        letters, length = np.frombuffer(block, np.uint8), shape.usual_length
        lines = np.count_nonzero(letters == ord("\n"))
        has_quotes = b'"' in block
        if self.separator in ALIGNED or not lines or lines * length > 2 * len(block):
            return None
        if has_quotes and not self._quotes_are_regular(letters):
            return None
        if (
            b"\r" in block
            and (letters[np.flatnonzero(letters == ord("\r")) + 1] != ord("\n")).any()
        ):
            return None
        names, quote = list(map(str, range(length))), '"' if has_quotes else None
        # Whole numbers cost nothing to parse while splitting. After one failure, stop trying.
        is_typed = self._has_whole_numbers
        whole = {str(position) for position in shape.numeric if is_typed}
        schema = {name: pl.Int64 if name in whole else pl.String for name in names}
        # Under a header of our own, a short first line is like any other.
        header = b"" if is_typed else self.separator.join(names).encode() + b"\n"
        try:
            frame = pl.read_csv(
                header + block,
                has_header=not is_typed,
                separator=self.separator,
                quote_char=quote,
                schema=schema,
                columns=sorted(shape.wanted) if shape.is_glance else None,
            )
        except pl.exceptions.PolarsError:
            self._has_whole_numbers = False
            return self._split_regular(block, shape) if is_typed else None
        spare = [] if shape.is_glance else names[shape.width :]
        is_spilt = any((frame[name].str.strip_chars() != "").any() for name in spare)
        return frame if (has_quotes or frame.height == lines) and not is_spilt else None

    def _quotes_are_regular(self, letters: np.ndarray) -> bool:
        """Each pair of quotes opens at the start of a cell and closes at its end, or is doubled."""
        quotes = np.flatnonzero(letters[:-1] == ord('"'))
        is_edge = np.zeros(256, dtype=bool)
        is_edge[list(f'{self.separator}\r\n"'.encode())] = True
        before, after = letters[quotes[::2] - 1], letters[quotes[1::2] + 1]
        return len(quotes) % 2 == 0 and bool(is_edge[before].all() and is_edge[after].all())


def _is_plain(block: bytes) -> bool:
    """A quote might hide a line break, and text beyond ASCII has spaces of its own."""
    return not any(letter in block for letter in b' \t\v\f"%') and block.isascii()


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
