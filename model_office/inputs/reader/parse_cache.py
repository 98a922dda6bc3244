"""Parses each distinct value of a long column once."""

from collections.abc import Callable

import numpy as np
import polars as pl

from model_office.arrays import Integers
from model_office.inputs.reader.cells import STORED, cell

SLOTS = 2**18


class ParseCache:
    """Knows a value by its 64-bit hash, which polars works out far faster than it matches text.

    A value is looked for first in the slot that its hash points to, and then, if another value
    has that slot, in a dictionary. Two of 100,000 values share a hash once in 4 billion.
    """

    def __init__(self, parse: Callable[[str], int]) -> None:
        self._parse = parse
        self._known: dict[int, int] = {}
        self._hashes: Integers = np.zeros(SLOTS, dtype=np.int64)
        self._results: Integers = np.zeros(SLOTS, dtype=np.int64)
        # No hash of 1 points to slot 0, so an empty slot never matches.
        self._hashes[0] = 1

    def __call__(self, column: pl.Series) -> Integers:
        hashes = column.hash().to_numpy().view(np.int64)
        slots = hashes & (SLOTS - 1)
        results = self._results.take(slots, mode="wrap")
        missed = np.flatnonzero(self._hashes.take(slots, mode="wrap") != hashes)
        if len(missed):
            new, first, which = np.unique(hashes[missed], return_index=True, return_inverse=True)
            results[missed] = self._learn(new, column.gather(missed[first]))[which]
        return results

    def each(self, labels: pl.Series) -> Integers:
        """For values that are already distinct."""
        return np.array(list(map(self._read, labels.to_list())))

    def _read(self, value: object) -> int:
        return self._parse(cell(value).removeprefix(STORED))

    def _learn(self, hashes: Integers, values: pl.Series) -> Integers:
        if len(self._known) > SLOTS:
            self._known.clear()
        keys = hashes.tolist()
        for key, value in zip(keys, values.to_list(), strict=True):
            if key not in self._known:
                self._known[key] = self._read(value)
        results = np.array([self._known[key] for key in keys])
        slots, first = np.unique(hashes & (SLOTS - 1), return_index=True)
        self._hashes[slots], self._results[slots] = hashes[first], results[first]
        return results
