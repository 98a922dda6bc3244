"""Keeps the rows that were set aside, on disk, until they are asked for."""

import csv
import io
from collections.abc import Iterator

import polars as pl

from model_office.disk import Spool
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.cells import STORED
from model_office.inputs.reader.grids import SPILT
from model_office.inputs.reader.table import InputTable

LONGEST_CELL = 32_767
"""All that a spreadsheet can hold."""


class Rejects:
    def __init__(self, table: InputTable) -> None:
        self._table = table
        self._spool = Spool()

    def add(self, batch: Batch) -> None:
        bad = batch.bad
        assert bad is not None
        part, positions = batch.part[bad], range(len(self._table.header.headings))
        reasons = [
            pl.when(pl.Series(mark.bad[bad])).then(
                pl.lit(f"{self._table.heading(mark.column).text} {mark.reason}")
            )
            for mark in batch.marks
        ]
        cells = pl.DataFrame({str(at): part.column(at) for at in (*positions, SPILT)})
        cells = cells.select(
            pl.all().cast(pl.String).str.strip_prefix(STORED).str.head(LONGEST_CELL)
        )
        beyond = "Beyond the last column: " + pl.col(SPILT).replace("", None)
        fault = pl.concat_str(*reasons, beyond, separator=" ", ignore_nulls=True)
        rows = cells.select(pl.exclude(SPILT), row=pl.Series(part.rows), fault=fault)
        self._spool.write(rows.write_csv(include_header=False).encode())

    def __iter__(self) -> Iterator[list[str]]:
        yield [*(heading.text for heading in self._table.header.headings), "source_row", "fault"]
        text = io.TextIOWrapper(self._spool.rewound(), encoding="utf-8", newline="")
        try:
            yield from csv.reader(text)
        finally:
            text.detach()
