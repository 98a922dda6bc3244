"""Corporate tax rates: each year's own steps, or one rate for all."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.inputs.law import Law


@dataclass(frozen=True, eq=False)
class Rates:
    by_step: Floats
    """By year and step of income. The last step has no end."""
    step: Floats

    @classmethod
    def of(cls, law: Law, years: Integers, fixed: float | None = None) -> Self:
        by_step = law.rates.at(years) if fixed is None else np.full((len(years), 1), fixed)
        return cls(by_step, law.at("rate_step", years))

    @property
    def top(self) -> Floats:
        return self.by_step[:, -1]

    def tax(self, income: Floats) -> Floats:
        """Each rise in the rate falls on the income above the step where it starts."""
        rises = np.diff(self.by_step, prepend=0).T
        taxes = [rise * np.maximum(income - n * self.step, 0) for n, rise in enumerate(rises)]
        return np.asarray(np.sum(taxes, axis=0))
