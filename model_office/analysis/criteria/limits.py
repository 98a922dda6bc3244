"""The bounds between which a cell's mean K lies, and the duration at which its C is least."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.analysis.criteria.ratios import Ratios, quotient
from model_office.arrays import Flags, Floats, Integers
from model_office.methods.level_methods import level_renewal, nineteen_pay_life_premium
from model_office.methods.premiums import NEGLIGIBLE
from model_office.valuation.quantities import in_force


@dataclass(frozen=True, eq=False)
class Limits:
    """By cell."""

    ratios: Ratios

    def by_name(self) -> dict[str, NDArray[Any]]:
        years = self.ratios.modified_years
        return {
            "lower_limit": self.lower_limit,
            "maximum": self.maximum,
            "maximum_by_shortcut": self.shortcut,
            "duration_of_lower_limit": self.duration_of_lower_limit,
            "qualifies": self.qualifies,
            "modified_years": years,
            "duration_of_minimum_c": _duration_of_least(self.ratios.c_terminal, years),
            "duration_of_minimum_mean_c": _duration_of_least(self.ratios.c_mean, years),
        }

    @cached_property
    def qualifies(self) -> Flags:
        """Level insurance on one life, dear enough for the cap on its allowance to bind."""
        valuation, contract = self.ratios.valuation, self.ratios.valuation.contract
        cap_binds = level_renewal(contract) > nineteen_pay_life_premium(contract) - NEGLIGIBLE
        is_capped = cap_binds & valuation.basis.traits.capped & self.ratios.has_k[0]
        one_life = ~valuation.rate_book.has_two_lives(valuation.cells)
        return np.asarray(is_capped & self._is_level & one_life)

    @cached_property
    def rossers_limit(self) -> Floats:
        """K[0] for a plan that qualifies, and K[1] for any other."""
        k = self.ratios.k_terminal
        return np.asarray(np.where(self.qualifies, k[0], k[1]))

    @cached_property
    def lower_limit(self) -> Floats:
        """Rosser's bound rests on a rising K. Where mean K falls below it, its least is taken."""
        least = np.fmin.reduce(self.ratios.k_mean)
        return np.where(self.rossers_limit < least + NEGLIGIBLE, self.rossers_limit, least)

    @cached_property
    def limit_is_rossers(self) -> Flags:
        return np.asarray(self.lower_limit == self.rossers_limit)

    @cached_property
    def duration_of_lower_limit(self) -> Floats:
        of_least = _duration_of_least(self.ratios.k_mean, self.ratios.modified_years)
        return np.where(self.limit_is_rossers, ~self.qualifies, of_least)

    @cached_property
    def maximum(self) -> Floats:
        return np.asarray(np.fmax.reduce(self.ratios.k_mean))

    @cached_property
    def shortcut(self) -> Floats:
        """K[s-1] + R d / (2 (β - P)). For whole life, ä[n-2] in place of the 2 makes it exact."""
        valuation, contract = self.ratios.valuation, self.ratios.valuation.contract
        years, cell = self.ratios.modified_years, np.arange(len(valuation.cells))
        is_whole_life = years == contract.life_years
        annuity = np.where(is_whole_life, contract.level_annuity[years - 2, cell], 2)
        renewal = np.maximum(years - 1, 0), cell
        beta, premium = valuation.reserve.net_premium, valuation.net_level_reserve.net_premium
        excess = quotient(
            valuation.revaluation_rate * (1 - contract.discount[0]),
            annuity * (beta[renewal] - premium[renewal]),
            self.suits_shortcut,
        )
        return np.asarray(self.ratios.k_terminal[renewal] + excess)

    @cached_property
    def suits_shortcut(self) -> Flags:
        """Level interest, premiums and benefits, and no floor at work."""
        valuation, contract = self.ratios.valuation, self.ratios.valuation.contract
        reserve, years = valuation.reserve, self.ratios.modified_years
        floored = (reserve.mean > reserve.formula_mean + NEGLIGIBLE) & (
            contract.policy_year == years - 1
        )
        return np.asarray(
            self._is_level
            & _is_constant(contract.discount, contract.covered)
            & _is_constant(reserve.net_premium[1:], contract.policy_year[1:] <= years)
            & ~floored.any(axis=0)
            & (contract.lapses is None and contract.two_lives is None)
            & (not contract.immediate_claims and not valuation.has_cash_value_floor)
        )

    @cached_property
    def _is_level(self) -> Flags:
        valuation, contract = self.ratios.valuation, self.ratios.valuation.contract
        unit_benefit = (in_force(valuation) == contract.covered).all(axis=0)
        level_premiums = _is_constant(contract.premium_shape, contract.paying > 0)
        return np.asarray(unit_benefit & level_premiums)


def _is_constant(by_year: Floats, during: Flags) -> Flags:
    return np.asarray(((np.abs(by_year - by_year[:1]) <= NEGLIGIBLE) | ~during).all(axis=0))


def _duration_of_least(ratio: Floats, modified_years: Integers) -> Floats:
    """Within the modified period; blank where the ratio is blank throughout."""
    known = ~np.isnan(ratio) & (np.arange(len(ratio))[:, None] <= modified_years)
    return np.where(known.any(axis=0), np.where(known, ratio, np.inf).argmin(axis=0), np.nan)
