"""The in-force file that opens an office. Strategies and sweeps go through it many times."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from model_office.arrays import Flags
from model_office.errors import InputError
from model_office.model_points import ModelPoints
from model_office.notices import Notice, assumed
from model_office.progress import OnProgress

if TYPE_CHECKING:
    from model_office.inputs.in_force.file import Check, InForceFile

MOST_ROWS_REMEMBERED = 1_000_000
_Faults = Sequence[tuple[Flags, str, str]]


class OpeningFile:
    """Keeps the rows of a file that is small enough, and streams any other afresh.

    Another basis may value what this one sets aside, or cannot model. So the rows stand only for
    a check that finds just what the last one did.
    """

    def __init__(self, file: InForceFile) -> None:
        self.file = file
        self._remembered: list[ModelPoints] | None = None
        self._checked: list[tuple[ModelPoints, _Faults]] = []

    @property
    def notices(self) -> list[Notice]:
        taken = {
            "premium_mode": "A projection takes every premium as annual, whatever its mode.",
            "cash_value": "A projection takes each modeled plan's cash values, and not the file's.",
        }
        said = (assumed(f"no_{n}", fact) for n, fact in taken.items() if n in self.file.table)
        return [*self.file.notices, *said]

    def batches(self, check: Check, progress: OnProgress) -> Iterator[ModelPoints]:
        remembered = self._remembered
        if remembered is not None and all(_alike(check(r), found) for r, found in self._checked):
            yield from remembered
            return
        self._remembered, self._checked = None, []
        kept: list[ModelPoints] = []

        def recorded(rows: ModelPoints) -> _Faults:
            found, is_small = check(rows), self.file.totals.rows_read <= MOST_ROWS_REMEMBERED
            self._checked = [*self._checked, (rows, found)] if is_small else []
            return found

        # Where policies have their own premiums, each batch has its cells valued.
        at_once = MOST_ROWS_REMEMBERED if "gross_premium" in self.file.table else 1
        for batch in self.file.batches(recorded, progress, ("contract", "code"), at_once=at_once):
            kept = [*kept, batch] if self.file.totals.rows_read <= MOST_ROWS_REMEMBERED else []
            yield batch
        totals = self.file.totals
        if totals.rows_ended + totals.rows_rejected == totals.rows_read:
            raise InputError(
                f"{self.file.table.name}: every policy has ended. Check the date, and the statuses."
            )
        self._remembered = kept or None


def _alike(first: _Faults, second: _Faults) -> bool:
    return len(first) == len(second) and all(
        one[1:] == other[1:] and np.array_equal(one[0], other[0])
        for one, other in zip(first, second, strict=True)
    )
