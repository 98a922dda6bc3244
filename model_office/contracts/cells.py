"""Cells: the kinds of policy that share their factors per unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats, Integers
from model_office.grouping import distinct

NO_AGE = -1


@dataclass(frozen=True, eq=False)
class Cells:
    plan: Integers
    issue_age: Integers
    female: Flags
    basis: Integers
    second_age: Integers
    """NO_AGE on a single life."""
    second_basis: Integers
    """The basis that the second life's sex would get."""
    band: Integers
    """0 for the plan's own premium scale, and from 1 for its bands."""
    premium_extra: Floats
    """What is added to the scale per unit, such as a policy fee. NaN where no premium is known."""

    def __len__(self) -> int:
        return len(self.plan)

    def __getitem__(self, chosen: Integers | Flags | slice) -> Cells:
        return Cells(*(column[chosen] for column in self.columns))

    @property
    def columns(self) -> list[NDArray[Any]]:
        return list(vars(self).values())

    def distinct(self) -> tuple[Cells, Integers]:
        """Each cell once, in order of plan, and where every row stands among them."""
        example, kind = distinct(self.columns)
        return self[example], kind

    @staticmethod
    def joined(parts: Sequence[Cells]) -> Cells:
        return Cells(*map(np.concatenate, zip(*(part.columns for part in parts), strict=True)))
