"""The raw cells of one part of a file, as numbers and codes."""

from collections.abc import Callable

import numpy as np
import polars as pl

from model_office.arrays import Floats, Integers
from model_office.inputs.in_force.cells import UNREADABLE
from model_office.inputs.in_force.columns import DATES
from model_office.inputs.in_force.layout import Layout
from model_office.inputs.reader.cells import cell
from model_office.inputs.reader.dates import TIME_OF_DAY
from model_office.inputs.reader.numbers import NEGATIVE, NOT_DIGITS, SPELLING
from model_office.inputs.reader.parse_cache import ParseCache
from model_office.inputs.reader.parts import ROW, stored

ParseCaches = dict[tuple[str, Callable[[str], int]], ParseCache]


class FileCells:
    """`caches` outlives the part, so that a file's distinct cells are each parsed once."""

    def __init__(self, frame: pl.DataFrame, layout: Layout, caches: ParseCaches) -> None:
        self.frame, self._layout, self._caches = frame, layout, caches
        self.rows: Integers = frame[ROW].to_numpy()
        self.is_trimmed = False
        self._numbers: dict[str, Floats | Integers] = {}
        self._codes: dict[tuple[str, Callable[[str], int]], Integers] = {}

    def __getitem__(self, column: str) -> pl.Series:
        return self.frame[self._layout.keys[column]]

    def numbers(self, column: str) -> Floats | Integers:
        if column not in self._numbers:
            self._numbers[column] = self._read_numbers(column)
        return self._numbers[column]

    def parsed(self, column: str, parse: Callable[[str], int]) -> Integers:
        key = column, parse
        if key not in self._codes:
            series = self[column]
            # Times of day would make every date distinct.
            if (
                column in DATES
                and series.dtype == pl.String
                and ":" in "".join(series[:50].drop_nulls())
            ):
                series = series.str.replace(TIME_OF_DAY, "")
            if key not in self._caches:
                self._caches[key] = ParseCache(parse)
            self._codes[key] = self._caches[key](series)
        return self._codes[key]

    def text(self, column: str, index: int) -> str:
        return cell(self[column][index])

    def place(self, column: str, index: int) -> str:
        return self._layout.place(column, self.rows[index])

    def _read_numbers(self, column: str) -> Floats | Integers:
        series = self[column]
        if series.dtype == pl.Int64:
            return series.to_numpy()
        if series.dtype.is_numeric():
            return series.cast(pl.Float64).to_numpy()
        texts = series.cast(pl.String)
        whole = texts.cast(pl.Int64, strict=False)
        if not whole.null_count():
            return whole.to_numpy()
        values = whole.cast(pl.Float64)
        if stored(series.name) in self.frame:
            values = values.fill_null(self.frame[stored(series.name)])
        figures = values.to_numpy(writable=True)
        spelt = np.flatnonzero((values.is_null() & texts.is_not_null()).to_numpy())
        figures[spelt] = self._read_spelt(
            texts if len(spelt) == len(texts) else texts.gather(spelt), column
        )
        return figures

    def _read_spelt(self, texts: pl.Series, column: str) -> Floats:
        """RawCells that are more than digits. `number` does the same for one cell."""
        decimal = self._layout.decimal(column) if texts.str.contains("[.,]").any() else "."
        if decimal == "." and not (plain := texts.cast(pl.Float64, strict=False)).null_count():
            return plain.fill_nan(UNREADABLE).to_numpy()
        text = pl.col("text")
        digits = text.str.replace_all(NOT_DIGITS[decimal], "").str.replace(",", ".", literal=True)
        size = digits.cast(pl.Float64, strict=False)
        is_number = text.str.contains(SPELLING[decimal]) & ~text.str.ends_with("%")
        figure = (
            pl.when(is_number)
            .then(pl.when(text.str.contains(NEGATIVE)).then(-size).otherwise(size))
            .when(text != "")
            .then(UNREADABLE)
        )
        return texts.str.strip_chars().to_frame("text").select(figure).to_series().to_numpy()
