"""A strategy followed through the years: the reserves that it holds, and those it deducts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from model_office.analysis.strategies.balances import HELD, Balances, closing, liability
from model_office.arrays import Flags, Floats
from model_office.scenario.company import Strategy
from model_office.tax.regime import Regime, Timing
from model_office.tax.reserves import TaxReserves, revalued, strengthened


@dataclass(frozen=True, eq=False)
class StrategyProjection:
    strategy: Strategy
    timing: Timing
    new: xr.Dataset
    """The new issues, on the strategy's statement basis."""


@dataclass(frozen=True, eq=False)
class Projector:
    regime: Regime
    balances: Balances

    def projection(self, strategy: Strategy, new: xr.Dataset) -> StrategyProjection:
        """`new` is by plan."""
        return StrategyProjection(strategy, self.regime.timing(strategy), new.sum("plan"))

    @cached_property
    def today(self) -> StrategyProjection:
        return self.projection(Strategy(), self.balances.new_on(HELD))

    def since(self, year: int) -> Flags:
        return np.arange(self.balances.length) >= year - self.regime.first_year

    def deducted(self, balances: xr.Dataset, timing: Timing) -> TaxReserves:
        before, after = (_tax_reserves(balances, name) for name in ("statement", timing.tax_basis))
        return revalued(before, after, self.since(timing.elect_from))

    def old_deducted(self, timing: Timing) -> TaxReserves:
        old, year = self.deducted(self.balances.old, timing), timing.strengthen_in
        if year is None:
            return old
        new = self.deducted(self.balances.old_at_net_level, timing)
        spread_years = self.regime.law.whole("spread_years", year)
        return strengthened(old, new, year - self.regime.first_year, spread_years)

    def old_held(self, quantity: str, strengthen_in: int | None) -> Floats:
        held = closing(self.balances.old, quantity)
        if strengthen_in is None:
            return held
        net_level = closing(self.balances.old_at_net_level, quantity)
        return np.where(self.since(strengthen_in), net_level, held)

    def old_strain(self, strengthen_in: int | None) -> Floats:
        statement, deficiency = (
            self.old_held(quantity, strengthen_in) for quantity in ("statement", "deficiency")
        )
        return statement + deficiency - liability(self.balances.old)

    def tax_reserves(self, one: StrategyProjection) -> TaxReserves:
        return self.old_deducted(one.timing) + self.deducted(one.new, one.timing)

    def held(self, quantity: str, one: StrategyProjection) -> Floats:
        return self.old_held(quantity, one.timing.strengthen_in) + closing(one.new, quantity)

    def strain(self, one: StrategyProjection) -> Floats:
        """All that the statement holds, less what it holds under the baseline."""
        on_new_issues = liability(one.new) - liability(self.today.new)
        return self.old_strain(one.timing.strengthen_in) + on_new_issues


def _tax_reserves(balances: xr.Dataset, quantity: str) -> TaxReserves:
    """A law that needs no required interest has asked for none."""
    figures, interest = balances.variables[quantity].values, f"{quantity}_interest"
    return TaxReserves.of(
        figures, balances.variables[interest].values if interest in balances else 0 * figures
    )
