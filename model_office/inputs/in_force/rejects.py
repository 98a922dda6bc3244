"""Keeps the rows that were set aside, on disk, until they are asked for."""

import csv
import io
import tempfile
import weakref
from collections.abc import Iterator

import polars as pl

from model_office.arrays import Flags
from model_office.inputs.in_force.cells import Mark
from model_office.inputs.in_force.file_cells import FileCells
from model_office.inputs.in_force.layout import Layout
from model_office.inputs.reader.parts import ROW, SPILT

LONGEST_CELL = 32_767
"""All that a spreadsheet can hold."""


class Rejects:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._spool.close)

    def add(self, cells: FileCells, marks: list[Mark], bad: Flags) -> None:
        reasons = [
            pl.when(pl.Series(mark.bad[bad])).then(
                pl.lit(f"{self._layout.heading(mark.column)} {mark.reason}")
            )
            for mark in marks
        ]
        rows = cells.frame.filter(bad).select(
            *(
                pl.col(str(at)).cast(pl.String).str.head(LONGEST_CELL)
                for at in range(self._layout.stream.header.width)
            ),
            ROW,
            pl.concat_str(
                *reasons,
                "Beyond the last column: " + pl.col(SPILT).str.head(LONGEST_CELL),
                separator=" ",
                ignore_nulls=True,
            ).alias("fault"),
        )
        self._spool.write(rows.write_csv(include_header=False).encode())

    def __iter__(self) -> Iterator[list[str]]:
        header = self._layout.stream.header
        yield [*header.headings[: header.width], "source_row", "fault"]
        self._spool.seek(0)
        text = io.TextIOWrapper(self._spool, encoding="utf-8", newline="")
        try:
            yield from csv.reader(text)
        finally:
            text.detach()
