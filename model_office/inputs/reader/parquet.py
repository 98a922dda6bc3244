"""Reads a Parquet file a slice at a time."""

from collections.abc import Iterator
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
        for values in self.slice(0, self.height, self.headers).iter_rows():
            yield [cell(value) for value in values]

    def slice(self, start: int, length: int, headers: list[str]) -> pl.DataFrame:
        positions = [self.headers.index(header) for header in headers]
        with self._readable():
            return self._scan.select(pl.nth(positions)).slice(start, length).collect()

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
            raise InputError(
                f"{self._name}: this Parquet file is damaged or cut short. Export it again."
            ) from None
