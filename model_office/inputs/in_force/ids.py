"""Finds repeated policy ids, in eight bytes of memory a row."""

import numpy as np
import polars as pl

from model_office.arrays import Flags, Integers
from model_office.inputs.in_force.cells import REPEATED, Mark
from model_office.inputs.in_force.file_cells import FileCells


def policy_ids(cells: FileCells) -> pl.Series:
    ids = cells["policy_id"].cast(pl.String).fill_null("")
    return ids if cells.is_trimmed else ids.str.strip_chars()


def _hashes(ids: pl.Series, seed: int = 0) -> Integers:
    return ids.hash(seed).to_numpy().view(np.int64)


class SeenIds:
    """A first pass over the file, which shows whether any id may be repeated."""

    def __init__(self) -> None:
        self._hashes = bytearray()
        self._blank = _hashes(pl.Series([""]))[0]

    def add(self, cells: FileCells) -> None:
        hashes = _hashes(policy_ids(cells))
        is_given = hashes != self._blank
        self._hashes += (hashes if is_given.all() else hashes[is_given]).data

    def repeats(self) -> "Repeats | None":
        hashes = np.frombuffer(self._hashes, np.int64)
        hashes.sort()
        repeated = np.unique(hashes[1:][hashes[1:] == hashes[:-1]])
        return Repeats(repeated) if len(repeated) else None


class Repeats:
    """A second pass, which marks each row whose id came before. A second hash confirms it."""

    def __init__(self, hashes: Integers) -> None:
        self._hashes = hashes
        self._first_row = np.zeros_like(hashes)
        self._confirmation = np.zeros_like(hashes)

    def marks(self, cells: FileCells) -> list[Mark]:
        ids = policy_ids(cells)
        hashes, confirmation = _hashes(ids), _hashes(ids, seed=1)
        place = np.searchsorted(self._hashes, hashes).clip(max=len(self._hashes) - 1)
        suspect: Flags = self._hashes[place] == hashes
        unmet = np.flatnonzero(suspect & (self._first_row[place] == 0))
        new, first = np.unique(place[unmet], return_index=True)
        self._first_row[new] = cells.rows[unmet[first]]
        self._confirmation[new] = confirmation[unmet[first]]
        earlier = self._first_row[place]
        bad = suspect & (cells.rows > earlier) & (confirmation == self._confirmation[place])

        def detail(index: int) -> str:
            return REPEATED.replace("an earlier row", f"row {earlier[index]}")

        return [Mark(bad, "policy_id", REPEATED, detail)] if bad.any() else []
