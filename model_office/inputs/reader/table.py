"""A user's table, opened: its rows in batches, and what was read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from pathlib import Path

import numpy as np
import polars as pl

from model_office.errors import InputError
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.body import Body, Total
from model_office.inputs.reader.cells import NOT_GIVEN
from model_office.inputs.reader.columns import Columns
from model_office.inputs.reader.conventions import Conventions
from model_office.inputs.reader.dates import date_of
from model_office.inputs.reader.grids import Grid, Part
from model_office.inputs.reader.header import Header, find_header
from model_office.inputs.reader.layout import Layout, heading_key
from model_office.inputs.reader.limits import MOST_TABLE_CELLS, refuse_beyond
from model_office.inputs.reader.opening import grids
from model_office.inputs.reader.side_by_side import as_one_block
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.vocabulary import habit_in
from model_office.inputs.source import Reading
from model_office.names import plain
from model_office.notices import Cure, Notice, Place, assumed, for_the_record

# Unused columns that look as if they mattered, the likeliest first.
_TELLING = (
    r"death(?!.?ben)|died|deceas|laps|surr|termin|term.?d|cancel|stat|active|force|"
    r"paid.?up|exit|end",
    r"rate|rating|prem|amount|amt|face|year|date|unit|curr|sex|smok|class|select|reins|ced|\bq"
    r"|mode|freq|reserve|cash|table|mortal|tobacco",
)
_AS_USUAL = {"0", "0_00", "n", "no", "usd", "us", "$", "a", "annual", *map(plain, NOT_GIVEN)}


def open_table(source: Path | Grid, reading: Reading, layout: Layout) -> InputTable:
    """Find the table in a file. Then `read` the columns of each batch, and look to its marks."""
    found = [source] if isinstance(source, Grid) else grids(source, reading, layout.is_streamed)
    return InputTable(
        as_one_block(find_header(found, layout, source.name), layout), reading, layout
    )


class InputTable(Columns):
    def __init__(self, header: Header, reading: Reading, layout: Layout) -> None:
        super().__init__(header, reading, layout)
        self.conventions = Conventions(self, reading)
        self._body: Body | None = None

    @property
    def totals(self) -> list[Total]:
        """Those that the last pass has checked."""
        return self._body.checked if self._body else []

    def body(self) -> tuple[Iterator[Batch], Body]:
        """One pass. After the last batch, have the `Body` check the totals."""
        self._body = Body(self, self.conventions)
        return self._body.batches(self.parts()), self._body

    def whole(self) -> Batch:
        """A small table as one batch. Its totals are checked if its figures can be read."""
        parts, cells = [], 0
        for part in self.parts():
            cells += part.frame.height * (part.frame.width - 1)
            refuse_beyond(MOST_TABLE_CELLS, cells, "cells in a table", self.name)
            parts.append(part)
        if len(parts) > 1:
            frame, rows = pl.concat(p.frame for p in parts), np.concatenate([p.rows for p in parts])
            parts = [Part(frame, rows)]
        body = self._body = Body(self, self.conventions)
        if not (batches := list(body.batches(iter(parts)))):
            raise InputError(f"{self.name}: there are no rows under the header. Add them.")
        (batch,) = batches
        if not batch.marks:
            body.check_totals()
        return batch

    @property
    def notices(self) -> list[Notice]:
        def rank(heading: str) -> int:
            found = (at for at, words in enumerate(_TELLING) if re.search(words, heading.lower()))
            return next(found, len(_TELLING))

        unused = sorted((heading.full for heading in self.others.values()), key=rank)
        absent = [name for name in self.layout.fields if name not in self]
        slips = " ".join(
            f'Did you mean "{name}"?'
            for heading in unused
            if not self.layout.fields_called(heading)
            for name in get_close_matches(plain(heading[:100]), absent, 1, 0.88)
        )
        fact = f"These columns are not used: {_listed(unused)}."
        notice = for_the_record("unused_columns", fact, detail=slips, place=Place(self.name))
        return [*self.said, *self._on_deciding(), *([notice] if unused else [])]

    def _on_deciding(self) -> Iterator[Notice]:
        pattern = "|".join(filter(None, [self.layout.deciding, "^(currency|ccy)(code)?$"]))
        for at, heading in self.others.items():
            cells = {cell for cell in self.first_cells(at) if plain(cell) not in _AS_USUAL}
            is_named = re.search(pattern, heading_key(heading.text) or plain(heading.text))
            tells_smoking = "smoker" in self.fields.keys() - self.positions and all(
                map(habit_in, cells)
            )
            if cells and (is_named or tells_smoking):
                fact = f"The column {quoted(heading.full)} may decide the figures, but is not used."
                cure = Cure("Check that the other columns, and the plans, already allow for it")
                yield assumed("deciding_column", fact, place=Place(self.name), cure=cure)

    @property
    def record(self) -> str:
        """What was read, for a report to keep."""
        header, columns = self.header, []
        for name, at in sorted(self.positions.items(), key=lambda pair: pair[1]):
            dates = " to ".join(map(date_of, self.conventions.date_ranges.get(name, ())))
            detail = self.units.get(name, dates)
            meaning = "" if name.startswith("column ") else f" as {name.replace('_', ' ')}"
            columns.append(
                f"{quoted(self.heading(at).full)}{meaning}{f' ({detail})' if detail else ''}"
            )
        where = [
            f"sheet {quoted(header.grid.sheet)}" if header.grid.sheet else "",
            f"header in row {header.row_number}" if header.row_number > 0 else "",
            "names down the side" if header.turned_rows else "",
        ]
        sentences = {
            "From": ", ".join(filter(None, where)),
            "Read": ", ".join(columns),
            "Not used": _listed(heading.full for heading in self.others.values()),
            "Totals checked": f"{len(self.totals):,}" if self.totals else "",
            "Notes passed over": _listed(self._body.notes[:5] if self._body else ()),
        }
        return " ".join(f"{label}: {text}." for label, text in sentences.items() if text)


def _listed(texts: Iterable[str]) -> str:
    return ", ".join(map(quoted, texts))
