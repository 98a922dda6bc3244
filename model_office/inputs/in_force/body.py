"""Tells a file's policies from its empty rows, repeated headers, totals and notes."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl

from model_office.inputs.in_force.checks import Parsers
from model_office.inputs.in_force.columns import SUMMED
from model_office.inputs.in_force.file_cells import FileCells, ParseCaches
from model_office.inputs.in_force.layout import Layout
from model_office.inputs.reader.cells import cell
from model_office.inputs.reader.parts import SPILT, Part
from model_office.inputs.reader.totals import is_note, is_totals_row

MOST_CLOSING_ROWS = 20
PARTS_AHEAD = 2


class Body:
    """A row that names a plan is a policy, so only the others need a closer look."""

    def __init__(self, layout: Layout, parsers: Parsers) -> None:
        self._layout, self._plan = layout, parsers.plan
        self._caches: ParseCaches = {}
        self._columns = [*map(str, range(layout.stream.header.width)), SPILT]
        self.totals: FileCells | None = None
        """The totals row, once the whole file has been read."""

    def __iter__(self) -> Iterator[tuple[FileCells, int]]:
        """Each part's policies, and how much of the file has been read."""
        closing = None
        for part in _read_ahead(self._layout.stream.parts()):
            # What looked like the end of the file was not, if more rows follow.
            frames = [part.cells] if closing is None else [closing, part.cells]
            cells = self._cells(pl.concat(frames, how="diagonal_relaxed"))
            cells.is_trimmed = part.is_trimmed and closing is None
            planless = cells.parsed("plan", self._plan) < 0
            closing = None
            if planless.any():
                frame = cells.frame.filter(~(pl.Series(planless) & self._is_filler()))
                end = frame.height - self._count_closing_rows(frame)
                cells, closing = (
                    self._cells(frame[:end]),
                    frame[end:] if end < frame.height else None,
                )
            if len(cells.rows):
                yield cells, part.done
        rows = [] if closing is None else list(closing.iter_slices(1))
        self.totals = next((self._cells(row) for row in rows if self._is_totals(row)), None)

    def _cells(self, frame: pl.DataFrame) -> FileCells:
        return FileCells(frame, self._layout, self._caches)

    def _is_filler(self) -> pl.Expr:
        texts = [
            pl.col(name).cast(pl.String).fill_null("").str.strip_chars() for name in self._columns
        ]
        headings = [heading.strip() for heading in self._layout.stream.header.headings]
        # Files that were joined end to end have a byte-order mark before each header.
        is_header = pl.all_horizontal(
            text.str.strip_chars_start("\ufeff") == heading
            for text, heading in zip(texts[:-1], headings, strict=False)
        )
        return is_header | pl.all_horizontal(text == "" for text in texts)

    def _count_closing_rows(self, frame: pl.DataFrame) -> int:
        """Notes, and at most one row of totals."""
        last = frame.tail(MOST_CLOSING_ROWS).reverse()
        has_plan = np.asarray(self._cells(last).parsed("plan", self._plan) >= 0)
        totals = 0
        for count, row in enumerate(last.iter_slices(1)):
            totals += (is_totals := self._is_totals(row))
            if has_plan[count] or totals > 1 or not (is_totals or is_note(self._texts(row))):
                return count
        return last.height

    def _is_totals(self, row: pl.DataFrame) -> bool:
        """It says so, or it holds an amount and nothing but other sums."""
        texts = self._texts(row)
        filled = {name for name, text in zip(self._columns, texts, strict=True) if text.strip()}
        sums = {key for column, key in self._layout.keys.items() if column in SUMMED}
        is_bare = self._layout.keys.get("amount") in filled and filled <= sums
        return is_totals_row(texts) or (is_bare and not is_note(texts))

    def _texts(self, row: pl.DataFrame) -> list[str]:
        return [cell(value) for value in row.select(self._columns).row(0)]


def _read_ahead(parts: Iterator[Part]) -> Iterator[Part]:
    """Split the next parts on another thread, while this one is checked and valued."""
    with ThreadPoolExecutor(max_workers=1) as pool:
        coming = deque(pool.submit(next, parts, None) for _ in range(PARTS_AHEAD))
        while (part := coming.popleft().result()) is not None:
            coming.append(pool.submit(next, parts, None))
            yield part
