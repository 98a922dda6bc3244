"""Sums of figures by a few whole-number keys, kept up as a file streams by."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model_office.grouping import distinct


class RunningSums:
    def __init__(self, keys: Sequence[str], figures: Sequence[str]) -> None:
        self._keys, self._figures = keys, figures
        self._columns: dict[str, NDArray[Any]] = {name: np.zeros(0, np.int64) for name in keys}
        self._columns |= {name: np.zeros(0) for name in figures}

    def add(self, rows: Mapping[str, NDArray[Any]]) -> None:
        new = self._summed(rows)
        self._columns = self._summed({n: np.append(c, new[n]) for n, c in self._columns.items()})

    def _summed(self, rows: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
        example, group = distinct([rows[name] for name in self._keys])
        keys = {name: rows[name][example] for name in self._keys}
        # Many figures are all 0, and without reinsurance a net one is the direct one itself.
        sums = {
            key: np.bincount(group, figures) if figures.any() else np.zeros(len(example))
            for key, figures in {id(rows[name]): rows[name] for name in self._figures}.items()
        }
        return keys | {name: sums[id(rows[name])] for name in self._figures}

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self._columns)
