"""Parses each distinct value of a long column once."""

from collections.abc import Callable

import numpy as np
import polars as pl

from model_office.arrays import Integers
from model_office.inputs.reader.cells import cell

SLOTS = 2**18


class Memo:
    """Knows a value by its 64-bit hash, which polars works out far faster than it matches text.

    A value is looked for first in the slot that its hash points to, and then, if another value
    has that slot, among the sorted hashes. Two of 100,000 values share a hash once in 4 billion.
    """

    _hashes: Integers
    _results: Integers
    _slots: Integers

    def __init__(self, parse: Callable[[str], int]) -> None:
        self._parse = parse
        self._forget()

    def __call__(self, column: pl.Series) -> Integers:
        if len(self._hashes) > SLOTS:
            self._forget()
        hashes = column.hash().to_numpy().view(np.int64)
        places = self._slots.take(hashes & (SLOTS - 1))
        missed = np.flatnonzero(self._hashes.take(places) != hashes)
        results = self._results.take(places)
        if len(missed):
            self._learn(
                column, hashes, missed[self._hashes[self._places(hashes[missed])] != hashes[missed]]
            )
            results[missed] = self._results[self._places(hashes[missed])]
        return results

    def _places(self, hashes: Integers) -> Integers:
        return np.searchsorted(self._hashes, hashes)

    def _learn(self, column: pl.Series, hashes: Integers, unknown: Integers) -> None:
        if not len(unknown):
            return
        new, first = np.unique(hashes[unknown], return_index=True)
        results = [self._parse(cell(value)) for value in column.gather(unknown[first]).to_list()]
        places = self._places(new)
        self._hashes = np.insert(self._hashes, places, new)
        self._results = np.insert(self._results, places, results)
        self._slots[self._hashes & (SLOTS - 1)] = np.arange(len(self._hashes))

    def _forget(self) -> None:
        # The largest hash stands last, so that every search ends on an element.
        self._hashes = np.array([np.iinfo(np.int64).max])
        self._results = np.zeros(1, dtype=np.int64)
        self._slots = np.zeros(SLOTS, dtype=np.int64)
