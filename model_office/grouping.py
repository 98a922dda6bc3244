"""Finds and sums like rows, in time proportional to their number."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Floats, Integers

Column = NDArray[Any] | np.generic
"""Whole numbers or flags by row, or one value for all rows."""

_DENSE_LIMIT = 2_000_000


def sum_by(
    columns: Sequence[Column], weights: Sequence[Floats]
) -> tuple[list[Integers], list[Floats]]:
    """The distinct rows of `columns` in order, with their sums. Groups of all zeros are left out."""
    key, lowest, spans = _packed(columns, len(weights[0]))
    if prod(spans) <= _DENSE_LIMIT:
        sums = [np.bincount(key, weight, prod(spans)) for weight in weights]
        keys = np.arange(prod(spans))
    else:
        keys, group = np.unique(key, return_inverse=True)
        sums = [np.bincount(group, weight) for weight in weights]
    kept = np.any(sums, axis=0)
    parts = np.unravel_index(keys[kept], spans)
    return (
        [part + low for part, low in zip(parts, lowest, strict=True)],
        [total[kept].astype(np.float64) for total in sums],
    )


def distinct(columns: Sequence[NDArray[Any]]) -> tuple[Integers, Integers]:
    """One row of each kind, in order, and the kind of every row. Columns may hold any numbers."""
    rows = len(columns[0])
    codes = [_as_codes(column) for column in columns]
    key, _, spans = _packed(codes, rows)
    if prod(spans) >= 2**63:  # too many digits for one number, so take half at a time
        half = len(columns) // 2
        return distinct([distinct(columns[:half])[1], distinct(columns[half:])[1]])
    if prod(spans) > max(4 * rows, 50_000):
        _, example, kind = np.unique(key, return_index=True, return_inverse=True)
        return example, kind
    example = np.full(prod(spans), -1)
    example[key] = np.arange(rows)
    present = example >= 0
    return example[present], (np.cumsum(present) - 1)[key]


def _as_codes(column: NDArray[Any]) -> Column:
    if column.dtype.kind != "f":
        return column
    if np.isnan(column).all() or (column == column[0]).all():
        return np.int64(0)
    return np.unique(column, return_inverse=True)[1]


def _packed(columns: Sequence[Column], rows: int) -> tuple[Integers, list[int], list[int]]:
    """Each row as one number, with the columns as its digits."""
    key = np.zeros(rows, np.int64)
    lowest, spans = [], []
    offset = 0
    for column in columns:
        low, high = (int(column.min()), int(column.max())) if column.size else (0, 0)
        span = high - low + 1
        if span > 1:
            if prod(spans) > 1:
                key *= span
            key += column
            offset = offset * span + low
        lowest.append(low)
        spans.append(span)
    if offset and prod(spans) < 2**63:
        key -= offset
    return key, lowest, spans
