"""Grids that already have columns: a Parquet file, and a DataFrame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from model_office.errors import InputError
from model_office.inputs.reader.cells import cell
from model_office.inputs.reader.grids import CELLS_IN_A_PART, FIRST_ROWS, Grid, Part, Shape
from model_office.inputs.reader.limits import (
    MOST_COLUMNS,
    MOST_POLICY_ROWS,
    MOST_TABLE_CELLS,
    refuse_beyond,
)

if TYPE_CHECKING:
    import pandas as pd


class Parquet(Grid):
    def __init__(self, path: Path, is_streamed: bool) -> None:
        self.name, self._is_streamed = path.name, is_streamed
        with self._readable():
            self._scan = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
            headings = self._scan.collect_schema().names()
            height: int = self._scan.select(pl.len()).collect().item()
        refuse_beyond(MOST_COLUMNS, len(headings), "columns", path.name)
        refuse_beyond(MOST_POLICY_ROWS, height, "rows", path.name)
        if not is_streamed:
            refuse_beyond(MOST_TABLE_CELLS, height * len(headings), "cells in a table", path.name)
        first = self._slice(0, FIRST_ROWS if is_streamed else height, range(len(headings)))
        rows = [headings, *(list(map(cell, row)) for row in first.iter_rows())]
        super().__init__(path.name, rows, size=height, is_columnar=is_streamed)

    def parts(self, shape: Shape) -> Iterator[Part]:
        if not self._is_streamed:
            yield from super().parts(shape)
            return
        length = CELLS_IN_A_PART // len(shape.wanted)
        for start in range(0, self.size, length):
            frame = self._slice(start, length, sorted(shape.wanted))
            yield Part(frame, np.arange(frame.height) + start + 2, start + frame.height)

    def _slice(self, start: int, length: int, positions: Sequence[int]) -> pl.DataFrame:
        with self._readable():
            frame = self._scan.select(pl.nth(positions)).slice(start, length).collect()
            columns = zip(map(str, positions), map(_simplified, frame), strict=True)
            return pl.DataFrame(dict(columns))

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
            raise InputError(
                f"{self.name}: this Parquet file is damaged or cut short. Export it again."
            ) from None


def _simplified(column: pl.Series) -> pl.Series:
    """Numbers or text."""
    if column.dtype.is_nested() or column.dtype in (pl.Duration, pl.Binary):
        return pl.Series(column.name, map(cell, column.to_list()), pl.String)
    if column.dtype == pl.Datetime:
        column = column.dt.date()
    return column if column.dtype.is_numeric() else column.cast(pl.String, strict=False)


class FrameGrid(Grid):
    """Rows are numbered from 0, as by `iloc`. Columns of numbers share the frame's memory."""

    is_in_memory = True

    def __init__(self, frame: pd.DataFrame, name: str) -> None:
        levels = (one if isinstance(one, tuple) else (one,) for one in frame.columns)
        headings = [" ".join(map(cell, level)) for level in levels]
        first = frame.iloc[:FIRST_ROWS].to_numpy(dtype=object).tolist()
        cells = (["" if x in ("<NA>", "NaT") else x for x in map(cell, row)] for row in first)
        super().__init__(name, [headings, *cells], size=len(frame), first_row=-1, is_columnar=True)
        self._frame = frame

    def parts(self, shape: Shape) -> Iterator[Part]:
        columns, labels = {}, {}
        for position in shape.wanted:
            key, series = str(position), self._frame.iloc[:, position]
            if isinstance(series.dtype, np.dtype) and series.dtype.kind in "if":
                columns[key] = series.to_numpy()
            elif series.dtype.kind in "iuf":
                columns[key] = series.to_numpy(dtype=float, na_value=np.nan)
            else:
                columns[key], distinct = _factorized(series)
                labels[key] = pl.Series([*map(cell, distinct.tolist()), ""])
        if self.size:
            rows = np.arange(self.size, dtype=np.int32)
            yield Part(pl.DataFrame(columns), rows, self.size, labels=labels)  # type: ignore[arg-type]


def _factorized(series: pd.Series) -> tuple[np.ndarray, Any]:
    if series.dtype == "category":
        return series.array.codes, series.cat.categories
    try:
        return series.factorize()
    except TypeError:  # A cell holds a list or the like.
        return series.map(str).factorize()
