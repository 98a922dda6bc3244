"""Reads a Parquet file a slice at a time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from model_office.errors import InputError
from model_office.inputs.reader.cells import Row, cell
from model_office.inputs.reader.limits import MOST_COLUMNS, refuse_beyond


class Parquet:
    """Iterates as a sheet would: the column names, and then the rows."""

    def __init__(self, path: Path) -> None:
        self._name = path.name
        with self._readable():
            self._scan = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
            self.headers = self._scan.collect_schema().names()
            self.height: int = self._scan.select(pl.len()).collect().item()
        self.width = len(self.headers)
        refuse_beyond(MOST_COLUMNS, self.width, "columns", path.name)

    def __iter__(self) -> Iterator[Row]:
        yield self.headers
        for values in self.slice(0, self.height, range(self.width)).iter_rows():
            yield [cell(value) for value in values]

    def slice(self, start: int, length: int, positions: Sequence[int]) -> pl.DataFrame:
        """Columns of numbers, dates or text."""
        with self._readable():
            frame = self._scan.select(pl.nth(positions)).slice(start, length).collect()
            return pl.DataFrame([_simplified(column) for column in frame])

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
            raise InputError(
                f"{self._name}: this Parquet file is damaged or cut short. Export it again."
            ) from None


def _simplified(column: pl.Series) -> pl.Series:
    if column.dtype.is_nested():
        return pl.Series(column.name, map(cell, column.to_list()), pl.String)
    if column.dtype == pl.Datetime:
        return column.dt.date()
    return column if column.dtype.is_numeric() else column.cast(pl.String, strict=False)
