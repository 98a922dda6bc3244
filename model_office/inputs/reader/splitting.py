"""Splits text into cells at commas, semicolons, tabs, bars or runs of spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from model_office.errors import InputError
from model_office.inputs.reader.cells import Row
from model_office.inputs.reader.limits import (
    LONGEST_LINE,
    MOST_COLUMNS,
    ROWS_SEARCHED_FOR_HEADER,
    refuse_beyond,
)

SEPARATORS = "\t;|,"
ALIGNED = {"  ": re.compile(r"\S+(?: \S+)*"), " ": re.compile(r"\S+")}
"""A cell of columns that are lined up with two spaces or more, or with any."""


def likely_separators(text: str) -> list[str]:
    """The separators, likeliest first: the one that splits most lines into equally many cells."""
    if declared := re.match(r'"?sep=([\t;|,])', text):
        return [declared[1]]
    lines = list(islice(io.StringIO(text[:LONGEST_LINE], newline=None), ROWS_SEARCHED_FOR_HEADER))
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]

    def likelihood(separator: str) -> float:
        counts = Counter(line.count(separator) for line in unquoted if separator in line)
        # Commas also turn up in numbers and titles, so they count for less.
        return max(counts.values(), default=0.1 * (separator == ",")) * (
            0.6 if separator == "," else 1
        )

    return [*sorted(SEPARATORS, key=likelihood, reverse=True), *ALIGNED]


def split(text: str, separator: str, name: str, first_row: int = 1) -> Iterator[Row]:
    """Each row's cells. A quoted cell may hold separators and line breaks."""
    ended = False
    unfinished: list[str] = []

    def lines() -> Iterator[str]:
        nonlocal ended
        for line in io.StringIO(text.removesuffix("\x1a"), newline=None):
            if len(line) > LONGEST_LINE:
                refuse_beyond(LONGEST_LINE, len(line), "characters in a line", where())
            unfinished.append(line)
            yield line
        ended = True

    def where() -> str:
        return f"{name}, row {row_number}"

    row_number = first_row
    rows = (
        _aligned(lines(), ALIGNED[separator])
        if separator in ALIGNED
        else csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    )
    try:
        for row in rows:
            if ended:
                raise UnclosedQuoteError(where(), "".join(unfinished))
            if len(row) > MOST_COLUMNS:
                refuse_beyond(MOST_COLUMNS, len(row), "columns", where())
            yield row
            row_number += 1
            unfinished.clear()
    except csv.Error:
        raise InputError(
            f"{where()}: a cell is longer than the limit of {csv.field_size_limit():,} characters. "
            "Look for a quotation mark that is never closed."
        ) from None


def _aligned(lines: Iterator[str], pattern: re.Pattern[str]) -> Iterator[Row]:
    """Where a row has gaps, each cell goes under the one that it lines up with."""
    full: list[re.Match[str]] = []
    for line in lines:
        cells = list(islice(pattern.finditer(line.expandtabs()), MOST_COLUMNS + 1))
        row = [cell[0] for cell in cells]
        if 0 < len(row) < len(full):
            under = [
                [c[0] for c in cells if c.start() < o.end() and o.start() < c.end()] for o in full
            ]
            if [text for texts in under for text in texts] == row and max(map(len, under)) == 1:
                yield ["".join(texts) for texts in under]
                continue
        full = cells or full
        yield row


class UnclosedQuoteError(InputError):
    """The text ends inside a quoted cell."""

    def __init__(self, where: str, row: str) -> None:
        super().__init__(f"{where}: a quotation mark is never closed. Close it or remove it.")
        self.row = row
        """The text of the row so far."""
