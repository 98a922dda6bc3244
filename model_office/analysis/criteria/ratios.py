"""K and C, on terminal and on mean reserves. Primes in the formulas mark the modified basis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.methods.premiums import NEGLIGIBLE
from model_office.valuation.quantities import approximate, exact, in_force, statement
from model_office.valuation.valuation import Valuation


@dataclass(frozen=True, eq=False)
class Ratios:
    """By duration, from 0, and cell. A mean figure at duration t is that of policy year t.

    Terminal reserves are by formula; mean reserves are those held, after any floor or rounding.
    """

    valuation: Valuation

    @cached_property
    def k_terminal(self) -> Floats:
        """K = R (1 - V') / (V - V'): the approximate addition over the exact one."""
        exact_addition = self._exact_terminal - self._modified_terminal
        return quotient(self._terminal_addition, exact_addition, self.has_k)

    @cached_property
    def k_mean(self) -> Floats:
        held = self.valuation
        approximate_addition = _from_issue(approximate(held) - statement(held))
        return quotient(
            approximate_addition, _from_issue(exact(held) - statement(held)), self.has_k
        )

    @cached_property
    def c_terminal(self) -> Floats:
        """C = (V' + R (1 - V')) / V: the approximate reserve over the exact one."""
        restated = self._modified_terminal + self._terminal_addition
        return quotient(restated, self._exact_terminal, self._in_force)

    @cached_property
    def c_mean(self) -> Floats:
        held = self.valuation
        return quotient(_from_issue(approximate(held)), _from_issue(exact(held)), self._in_force)

    @cached_property
    def lead(self) -> Floats:
        """Approximate less exact, per 1,000, on mean reserves."""
        lead = _from_issue(approximate(self.valuation) - exact(self.valuation))
        return np.where(self._in_force, 1000 * lead * (np.abs(lead) > NEGLIGIBLE), np.nan)

    @cached_property
    def duration(self) -> Integers:
        return np.arange(len(statement(self.valuation)) + 1)[:, None]

    @cached_property
    def is_revalued(self) -> Flags:
        return self.valuation.of_basis("revalue")

    @cached_property
    def modified_years(self) -> Integers:
        """s, or 0 where there is nothing to restate."""
        return self.valuation.reserve.modified_years * self.is_revalued

    @cached_property
    def has_k(self) -> Flags:
        return (self.duration < self.modified_years) & (self.valuation.reserve.allowance >= 0)

    @cached_property
    def _in_force(self) -> Flags:
        return (self.duration >= 1) & (self.duration <= self.valuation.contract.cover_years)

    @cached_property
    def _modified_terminal(self) -> Floats:
        """V', whose prospective value at issue is minus the allowance."""
        reserve = self.valuation.reserve
        return np.vstack([-reserve.allowance, reserve.terminal])

    @cached_property
    def _exact_terminal(self) -> Floats:
        net_level = _from_issue(self.valuation.net_level_reserve.terminal)
        return np.where(self.duration <= self.modified_years, net_level, self._modified_terminal)

    @cached_property
    def _terminal_addition(self) -> Floats:
        amount = in_force(self.valuation)
        at_risk = np.vstack([amount[0], amount]) - self._modified_terminal
        return self.valuation.revaluation_rate * at_risk * (self.duration <= self.modified_years)


def quotient(numerator: Floats, denominator: Floats, applies: Flags) -> Floats:
    """Blank unless the divisor is positive: only then does a ratio above 1 mean a lead."""
    blank = np.full(numerator.shape, np.nan)
    np.divide(numerator, denominator, out=blank, where=applies & (denominator > NEGLIGIBLE))
    return blank


def _from_issue(by_policy_year: Floats) -> Floats:
    return np.pad(by_policy_year, ((1, 0), (0, 0)))
