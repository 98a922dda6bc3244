"""Finds repeated policies, in eight bytes of memory a row.

Rows that share an id and differ in coverage or plan are a policy and its riders. A row that has
ended repeats nothing, as a policy may have been reinstated.
"""

import numpy as np
import polars as pl

from model_office.arrays import Flags, Integers
from model_office.grouping import repeated
from model_office.inputs.in_force.policies import PolicyBatch
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.cells import NOT_GIVEN
from model_office.inputs.reader.table import InputTable

_NO_ID = ["", "-", *(case(word) for word in NOT_GIVEN for case in (str.upper, str.title, str))]
_REPEATED = (
    "is the id of {} too, on the same plan. Remove one row, or tell them apart by id or coverage."
)


def _hashes(batch: Batch, policies: PolicyBatch, seed: int = 0) -> tuple[Integers, Flags]:
    """Of each row, and whether it counts."""
    ids = batch.column("policy_id")
    if ids.dtype.is_integer():
        counts = ids.is_not_null().to_numpy()
    else:
        ids = batch.texts("policy_id")
        counts = (ids != "").to_numpy()
    hashes = ids.hash(seed).to_numpy().view(np.int64) + policies.points.plan
    if "coverage" in batch.table:
        hashes ^= batch.texts("coverage").hash(seed + 2).to_numpy().view(np.int64)
    return hashes, counts if policies.ended is None else counts & ~policies.ended


def contracts_of(ids: pl.Series) -> Integers:
    """A hash of each id, which a policy's riders share. 0 where there is none."""
    return np.asarray(ids.hash().to_numpy().view(np.int64) * ~ids.is_in(_NO_ID).to_numpy())


class Scattered:
    """Finds the rows whose contract has rows outside their batch, from a glance at all the ids."""

    def __init__(self, table: InputTable) -> None:
        at, rows, contracts = table.positions["policy_id"], [], []
        for part in table.glance("policy_id"):
            rows.append(part.rows)
            contracts.append(contracts_of(part.texts(at)))
        row, contract = np.concatenate(rows), np.concatenate(contracts)
        places, contract = repeated(contract[has_id := contract != 0])
        self._rows = row[has_id][places]
        starts = np.flatnonzero(np.diff(contract, prepend=-1))
        self._first, self._last = (
            end.reduceat(self._rows, starts)[contract] for end in (np.minimum, np.maximum)
        )

    def among(self, rows: Integers) -> Flags:
        """`rows` are a batch's numbers in the file, in order."""
        first, last = rows[0], rows[-1]
        is_inside = (self._rows >= first) & (self._rows <= last)
        is_parted = np.zeros(last - first + 1, bool)
        is_parted[self._rows[is_inside & ((self._first < first) | (self._last > last))] - first] = 1
        return np.asarray(is_parted[rows - first])


class SeenIds:
    """A first pass over the file, which shows whether any id may be repeated."""

    def __init__(self) -> None:
        self._hashes = bytearray()

    def add(self, batch: Batch, policies: PolicyBatch) -> None:
        hashes, counts = _hashes(batch, policies)
        self._hashes += (hashes if counts.all() else hashes[counts]).data

    def repeats(self) -> "Repeats | None":
        hashes = np.frombuffer(self._hashes, np.int64)
        hashes.sort()
        repeated = np.unique(hashes[1:][hashes[1:] == hashes[:-1]])
        return Repeats(repeated) if len(repeated) else None


class Repeats:
    """A second pass, which marks each row whose id came before. A second hash confirms it."""

    def __init__(self, hashes: Integers) -> None:
        self._hashes = hashes
        self._first_row = np.full_like(hashes, -1)
        self._confirmation = np.zeros_like(hashes)

    def add(self, batch: Batch, policies: PolicyBatch) -> None:
        hashes, counts = _hashes(batch, policies)
        confirmation, _ = _hashes(batch, policies, seed=1)
        place = np.searchsorted(self._hashes, hashes).clip(max=len(self._hashes) - 1)
        suspect: Flags = counts & (self._hashes[place] == hashes)
        unmet = np.flatnonzero(suspect & (self._first_row[place] < 0))
        new, first = np.unique(place[unmet], return_index=True)
        self._first_row[new] = batch.rows[unmet[first]]
        self._confirmation[new] = confirmation[unmet[first]]
        earlier = self._first_row[place]
        bad = suspect & (batch.rows > earlier) & (confirmation == self._confirmation[place])
        reason = _REPEATED.format("an earlier row")
        batch.mark(bad, "policy_id", reason, lambda at: _REPEATED.format(f"row {earlier[at]}"))
