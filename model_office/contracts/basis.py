"""A valuation basis, with nothing left to look up."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from model_office.arrays import Floats
from model_office.inputs.source import Source
from model_office.methods import METHODS, ReserveMethod
from model_office.notices import Notice
from model_office.rates import MortalityTable
from model_office.scenario.basis import Floor, Schedule


class Variation(NamedTuple):
    """The table and interest of cash values, or of a deficiency reserve, where they differ."""

    mortality: MortalityTable | None
    interest: Schedule | None
    second_mortality: MortalityTable | None = None


@dataclass(frozen=True)
class Basis:
    """The keys of `[valuation]`, `[revaluation]` and `[nonforfeiture]`, after rules and the law."""

    mortality: MortalityTable
    interest: Schedule
    method: str
    floor: Floor
    cash_value_floor: bool
    no_negative_terminals: bool
    immediate_claims: bool
    margin_offset: bool
    grade_years: int
    factor_decimals: int | None
    revalue: bool
    setback: int
    withdrawal: Source | tuple[float, ...] | None
    second_mortality: MortalityTable | None
    second_to_die: str
    permanent: float
    long_term: float
    long_term_over_years: int
    minimum_method: str | None
    minimum_standard: Variation
    x_factors: tuple[float, ...] | None
    x_standard: Variation
    """The select rates that the X factors multiply, and the interest that goes with them."""
    nonforfeiture_law: int
    nonforfeiture: Variation
    notices: tuple[Notice, ...]
    is_before_the_law: bool
    is_under_vm20: bool
    carvm: str
    lacks_interest: bool
    """An annuity's, where only the law's was asked for. `interest` is then not to be used."""
    for_tax: Basis | None
    """That of the reserve by the NAIC's method, where it is not this one."""

    @property
    def traits(self) -> ReserveMethod:
        return METHODS[self.method]

    @property
    def level_rate(self) -> float:
        """NaN where the rate changes."""
        return self.interest[0].rate if len(self.interest) == 1 else np.nan

    @property
    def recipe(self) -> Hashable:
        """The keys that choose a formula, as against those that only feed one."""
        return (
            self.method,
            self.floor,
            self.cash_value_floor,
            self.no_negative_terminals,
            self.immediate_claims,
            self.margin_offset,
            self.grade_years,
            self.factor_decimals,
            self.withdrawal,
            self.second_to_die,
            self.minimum_method,
            self.x_factors,
            self.carvm,
            self.nonforfeiture_law,
            self.for_tax and self.for_tax.recipe,
        )

    def varied(self, by: Variation | Basis | None) -> Basis:
        """Another table serves both lives, unless it comes with a second."""
        if not isinstance(by, Variation):
            return by or self
        basis = replace(self, interest=by.interest) if by.interest else self
        if by.mortality is None:
            return basis
        return replace(basis, mortality=by.mortality, second_mortality=by.second_mortality)


def rates_by_year(schedule: Schedule, years: int) -> Floats:
    rates = np.full(years, schedule[-1].rate)
    start = 0
    for period in schedule[:-1]:
        end = start + (period.years or 0)
        rates[start:end] = period.rate
        start = end
    return rates
