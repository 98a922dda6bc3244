"""Finds and sums like rows, in time proportional to their number."""

from collections.abc import Sequence
from itertools import accumulate
from math import prod
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Floats, Integers

Column = NDArray[Any] | np.generic
"""Whole numbers or flags by row, or one value for all rows."""

_DENSE_LIMIT = 2_000_000
_ROWS_AT_ONCE = 65_536


def sum_by(
    columns: Sequence[Column], weights: Sequence[Floats], spans: Sequence[int] | None = None
) -> tuple[list[Integers], list[Floats]]:
    """The distinct rows of `columns` in order, with their sums. All-zero groups are left out.

    `spans` spares two passes over each column whose values are known to lie from 0 to below it.
    """
    digits = _Digits(columns, spans)
    rows, kinds = len(weights[0]), prod(digits.spans)
    if kinds <= _DENSE_LIMIT:
        keys, sums = np.arange(kinds), [np.zeros(kinds) for _ in weights]
        # A slice at a time, so that the keys stay in the cache.
        step = max(_ROWS_AT_ONCE, 8 * kinds)
        for some in (slice(start, min(start + step, rows)) for start in range(0, rows, step)):
            key = digits.packed(some)
            for total, weight in zip(sums, weights, strict=True):
                part = np.zeros(kinds)  # as `bincount`, but with no pass for the largest key
                np.add.at(part, key, np.asarray(weight[some], np.float64))
                total += part
    else:
        keys, group = np.unique(digits.packed(slice(0, rows)), return_inverse=True)
        sums = [np.bincount(group, weight).astype(np.float64) for weight in weights]
    kept = np.any(sums, axis=0)
    parts = np.unravel_index(keys[kept], digits.spans)
    return (
        [part + low for part, low in zip(parts, digits.lowest, strict=True)],
        [total[kept] for total in sums],
    )


def distinct(columns: Sequence[NDArray[Any]]) -> tuple[Integers, Integers]:
    """One row of each kind, in order, and the kind of every row. Columns may hold any numbers."""
    if not (rows := len(columns[0])):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    digits = _Digits([_as_codes(column) for column in columns])
    kinds, most = prod(digits.spans), max(4 * rows, 50_000)
    # Columns often go together, so the first few may have far fewer kinds than they could.
    fitting = sum(size <= most for size in accumulate(digits.spans, mul))
    if kinds > most and sum(span > 1 for span in digits.spans[:fitting]) > 1 and rows > 10_000:
        return distinct([distinct(columns[:fitting])[1], *columns[fitting:]])
    if kinds >= 2**62:  # too many digits for one number, so take half at a time
        half = len(columns) // 2
        return distinct([distinct(columns[:half])[1], distinct(columns[half:])[1]])
    key = digits.packed(slice(0, rows))
    if kinds > most:
        _, example, kind = np.unique(key, return_index=True, return_inverse=True)
        return example, kind
    example = np.full(kinds, -1)
    example[key] = np.arange(rows)
    present = example >= 0
    return example[present], (np.cumsum(present) - 1)[key]


def repeated(hashes: Integers) -> tuple[Integers, Integers]:
    """The places of those that occur more than once, and a number from 0 for each such hash."""
    ordered = np.sort(hashes)
    twice = ordered[1:][ordered[1:] == ordered[:-1]]
    # A table of their last bits rules out most rows sooner than a search would.
    may_be = np.zeros(1 << (32 * len(twice)).bit_length(), bool)
    may_be[twice & (len(may_be) - 1)] = True
    places = np.flatnonzero(may_be[hashes & (len(may_be) - 1)])
    places = places[np.argsort(hashes[places])]
    is_same = np.diff(hashes[places]) == 0
    is_first, is_last = np.append(True, ~is_same), np.append(~is_same, True)
    is_repeated = ~(is_first & is_last)[: len(places)]
    return places[is_repeated], np.cumsum(is_first[: len(places)][is_repeated]) - 1


def _as_codes(column: NDArray[Any]) -> Column:
    if column.dtype.kind != "f":
        return column
    if np.isnan(column).all() or (column == column[0]).all():
        return np.int64(0)
    return np.unique(column, return_inverse=True)[1]


class _Digits:
    """Writes each row as one number, with the columns as its digits."""

    def __init__(self, columns: Sequence[Column], spans: Sequence[int] | None = None) -> None:
        self.lowest = [int(column.min()) if column.size and not spans else 0 for column in columns]
        self.spans = spans or [
            int(column.max()) - low + 1 if column.size else 1
            for column, low in zip(columns, self.lowest, strict=True)
        ]
        self._varying: list[tuple[NDArray[Any], int, int]] = [
            (np.asarray(column), low, span)
            for column, low, span in zip(columns, self.lowest, self.spans, strict=True)
            if span > 1
        ]

    def packed(self, rows: slice) -> Integers:
        if not self._varying:
            return np.zeros(rows.stop - rows.start, np.int64)
        (first, offset, _), *others = self._varying
        key = first[rows].astype(np.int64)
        for column, low, span in others:
            key *= span
            key += column[rows]
            offset = offset * span + low
        # Both may have wrapped round 64 bits, and then their difference is still right.
        if offset:
            key -= (offset + 2**63) % 2**64 - 2**63
        return key
