"""A strategy followed through the years: the reserves that it holds, and those it deducts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from model_office.analysis.strategies.balances import HELD, Balances, closing, liability
from model_office.arrays import Flags, Floats, ratio
from model_office.office.gain import Lines, gain_lines
from model_office.scenario.company import Strategy
from model_office.tax.regime import Regime, Timing
from model_office.tax.reserves import TaxReserves, revalued
from model_office.tax.savings import Saving


@dataclass(frozen=True, eq=False)
class StrategyProjection:
    strategy: Strategy
    timing: Timing
    new: xr.Dataset
    """The new issues by plan, on the strategy's statement basis."""
    changed: xr.Dataset
    """The old business by plan, on the basis to which it moves in `timing.change_in`."""


@dataclass(frozen=True, eq=False)
class Projector:
    regime: Regime
    balances: Balances

    def projection(
        self, strategy: Strategy, new: xr.Dataset, restated: xr.Dataset | None = None
    ) -> StrategyProjection:
        changed = self.balances.old_at_net_level if restated is None else restated
        return StrategyProjection(strategy, self.regime.timing(strategy), new, changed)

    @cached_property
    def today(self) -> StrategyProjection:
        return self.projection(Strategy(), self.balances.new_on(HELD))

    @property
    def ranks_by_profit(self) -> bool:
        """A choice of table moves more than the tax. An election moves nothing else."""
        return not self.regime.has_election and "premiums" in self.balances.old

    def since(self, year: int) -> Flags:
        return np.arange(self.balances.length) >= year - self.regime.first_year

    def deducted(self, balances: xr.Dataset, timing: Timing) -> TaxReserves:
        before, after = (_tax_reserves(balances, name) for name in ("statement", timing.tax_basis))
        return revalued(before, after, self.since(timing.elect_from))

    def old_deducted(self, timing: Timing, changed: xr.Dataset) -> TaxReserves:
        """By plan."""
        if timing.change_in == timing.elect_from:
            # Contracts strengthened in an election's first year stay out of it: Reg. 1.818-4(d)(1).
            timing = replace(timing, tax_basis="statement")
        old = self.deducted(self.balances.old, timing)
        if timing.change_in is None:
            return old
        return self.regime.change_of_basis(old, self.deducted(changed, timing), timing.change_in)

    def moved(self, timing: Timing) -> Flags:
        """The years at whose close old business is on its new statement basis."""
        return self.since(timing.change_in or self.regime.first_year + self.balances.length)

    def old_strain(self, timing: Timing, changed: xr.Dataset) -> Floats:
        extra = liability(changed) - liability(self.balances.old)
        return np.where(self.moved(timing), extra.sum(axis=0), 0)

    def deducted_by_plan(self, one: StrategyProjection) -> TaxReserves:
        return self.old_deducted(one.timing, one.changed) + self.deducted(one.new, one.timing)

    def held_by_plan(self, quantity: str, one: StrategyProjection) -> Floats:
        before, after = closing(self.balances.old, quantity), closing(one.changed, quantity)
        return np.where(self.moved(one.timing), after, before) + closing(one.new, quantity)

    def tax_reserves(self, one: StrategyProjection) -> TaxReserves:
        return self.deducted_by_plan(one).sum(axis=0)

    def held(self, quantity: str, one: StrategyProjection) -> Floats:
        return np.asarray(self.held_by_plan(quantity, one).sum(axis=0))

    def strain(self, one: StrategyProjection) -> Floats:
        """All that the statement holds, less what it holds under the baseline."""
        on_new_issues = liability(one.new) - liability(self.today.new)
        return np.asarray(self.old_strain(one.timing, one.changed) + on_new_issues.sum(axis=0))

    def gain_by_plan(self, one: StrategyProjection) -> Lines:
        """Old business keeps the cash flows with which it was issued, whatever its reserves do."""
        old, yardstick = self.balances.old, self.regime.yardstick
        opening = (old["statement"].values + old["deficiency"].values)[..., :1]
        held = self.held_by_plan("statement", one) + self.held_by_plan("deficiency", one)
        lines = gain_lines(self.regime.scenario, old + one.new, np.append(opening, held, axis=-1))
        return lines | ({yardstick: self.held_by_plan(yardstick, one)} if yardstick else {})

    def profit(self, one: StrategyProjection) -> Lines:
        """Every line, from premiums to profit, for all the plans together."""
        lines = {name: line.sum(axis=0) for name, line in self.gain_by_plan(one).items()}
        return _after_tax(lines, self.regime.tax_on(lines, self.tax_reserves(one)))

    def profit_by_plan(self, one: StrategyProjection) -> Lines:
        """The costs of earlier years are shared by the premiums that old business now pays."""
        lines, paid = self.gain_by_plan(one), closing(self.balances.old, "premiums")[:, :1]
        share = ratio(paid, paid.sum(keepdims=True), otherwise=1 / len(paid))
        taxed = self.regime.tax_on(lines, self.deducted_by_plan(one), share)
        if self.regime.stands_alone:
            taxed = {name: np.full_like(line, np.nan) for name, line in taxed.items()}
        return _after_tax(lines, taxed)

    def net_value(self, one: StrategyProjection, saving: Saving) -> float:
        return float(saving.net_value(self.tax_reserves(one), self.strain(one)))


def _after_tax(gain: Lines, tax: Lines) -> Lines:
    return gain | tax | {"profit": gain["gain"] - tax["tax"]}


def _tax_reserves(balances: xr.Dataset, quantity: str) -> TaxReserves:
    """A law that needs no required interest has asked for none."""
    figures, interest = balances.variables[quantity].values, f"{quantity}_interest"
    return TaxReserves.of(
        figures, balances.variables[interest].values if interest in balances else 0 * figures
    )
