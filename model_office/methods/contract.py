"""The one contract model, and its present-value recursion."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.methods.annuities import Fund, Income
from model_office.methods.lives import TwoLives


def present_value(flow: Floats, discounted_survival: Floats) -> Floats:
    """The value at each duration, from 0, of a flow due at the start of each later year.

    It works backwards and divides by nothing, so a mortality rate of 1 does no harm.
    """
    value = np.empty((len(flow) + 1, flow.shape[1]))
    value[-1] = 0
    later = value[-1]
    for earlier, due, carried in zip(
        value[-2::-1], flow[::-1], discounted_survival[::-1], strict=True
    ):
        np.multiply(carried, later, earlier)
        later = np.add(earlier, due, earlier)
    return value


def premium_changes(premium_shape: Floats) -> Flags:
    """Year 1, and each later paying year whose premium differs from the one before."""
    changes: Flags = np.diff(premium_shape, axis=0, prepend=0) != 0
    return changes & (premium_shape > 0)


@dataclass(frozen=True, eq=False)
class Contract:
    """Many cells at once, per unit of amount.

    Arrays run by policy year (row 0 is year 1) and then by cell. Values run by duration (row 0 is
    the issue date), and so have one row more. A value at a year's end is taken just before that
    year's endowment is paid.
    """

    mortality: Floats
    """To the end of life, even where the cover is shorter: some methods look at whole life."""
    interest: Floats
    """As long as `mortality`."""
    death_benefit: Floats
    """Paid at the end of the year, unless claims are immediate; 0 after the cover."""
    premium_shape: Floats
    """The gross premiums where they vary, else 1; 0 after the premium years."""
    endowment: Floats
    """Paid at the end of the year to those who survive it. A maturity is the last."""
    cover_years: Integers
    premium_years: Integers
    life_years: Integers
    """By cell: the years to the end of the table."""
    gross_premium: Floats | None = None
    """NaN for a cell whose premium is not known."""
    period_starts: Flags | None = None
    """The first year of each level period, where the plan states them."""
    segment_starts: Flags | None = None
    """The first year of each segment, where these arrays alone would not give them."""
    floor_mortality: Floats | None = None
    """Given only where the floor of half the cost is on other rates than the reserve."""
    grade_years: int = 20
    """The year in which a graded reserve reaches net level."""
    immediate_claims: bool = False
    lapses: Floats | None = None
    cash_value: Floats | None = None
    """Paid at the end of the year on lapse, where the reserve counts that."""
    two_lives: TwoLives | None = None
    """Given only where the reserve depends on which of the two is alive (Method I)."""
    income: Income | None = None
    """Of a payout annuity."""
    fund: Fund | None = None
    """Of a deferred annuity."""

    @cached_property
    def policy_year(self) -> Integers:
        return np.arange(1, len(self.death_benefit) + 1)[:, None]

    @cached_property
    def covered(self) -> Flags:
        return self.policy_year <= self.cover_years

    @cached_property
    def paying(self) -> Floats:
        """1 on each premium date."""
        return (self.policy_year <= self.premium_years).astype(np.float64)

    @property
    def _rates(self) -> Floats:
        is_level = self.interest.strides[0] == 0  # one row, broadcast: work on it just once
        return self.interest[: 1 if is_level else len(self.death_benefit)]

    @cached_property
    def discount(self) -> Floats:
        return np.broadcast_to(1 / (1 + self._rates), self.death_benefit.shape)

    @cached_property
    def discounted_survival(self) -> Floats:
        years = len(self.death_benefit)
        survival = 1 - self.mortality[:years]
        if self.lapses is not None:
            survival = np.maximum(survival - self.lapses[:years], 0)
        survival *= self.discount
        return survival

    @cached_property
    def unit_cost(self) -> Floats:
        """The cost of a year's insurance of 1."""
        cost = self.discount * self.mortality[: len(self.death_benefit)]
        if self.immediate_claims:
            rates = self._rates
            cost *= ratio(rates, np.log1p(rates), otherwise=1)
        return cost

    @cached_property
    def cost_of_insurance(self) -> Floats:
        return self.death_benefit * self.unit_cost

    @property
    def tabular_cost(self) -> Floats:
        """The cost of insurance that sets the least reserve."""
        rates = self.floor_mortality
        return (self if rates is None else self.on(rates)).cost_of_insurance

    @property
    def cost_of_benefits(self) -> Floats:
        """At the start of each year: the value of all that it pays."""
        cost = self.discounted_survival * self.endowment
        cost += self.cost_of_insurance
        if self.lapses is not None and self.cash_value is not None:
            cost += self.discount * self.lapses[: len(cost)] * self.cash_value
        if self.income is not None:
            cost += self.income.value(self.discount, self.mortality[: len(cost)])
        return cost

    @cached_property
    def benefits(self) -> Floats:
        """B: the value of all benefits not yet paid."""
        benefits = self.value(self.cost_of_benefits)
        benefits[1:] += self.endowment
        return benefits

    @cached_property
    def premium_annuity(self) -> Floats:
        """G: the value of the premium shape."""
        return self.value(self.premium_shape)

    @cached_property
    def level_annuity(self) -> Floats:
        """The value of 1 on each later premium date."""
        if np.array_equal(self.premium_shape, self.paying):
            return self.premium_annuity
        return self.value(self.paying)

    def value(self, flow: Floats) -> Floats:
        return present_value(flow, self.discounted_survival)

    def once_paid(self, by_duration: Floats) -> Floats:
        """Values just after each year's endowment, from those just before."""
        return np.concatenate([by_duration[:1], by_duration[1:] - self.endowment])

    def level_benefit(self, duration: int) -> Floats:
        """The level death benefit that is worth as much as the actual ones after `duration`."""
        if np.array_equal(self.death_benefit, self.covered):
            return np.ones(len(self.cover_years))
        level = self.value(self.unit_cost * self.covered)[duration]
        return ratio(self.value(self.cost_of_insurance)[duration], level)

    def whole_life(self, premium_years: int | None = None) -> Contract:
        """Insurance of 1 on the same life, with level premiums for life or for some years."""
        year = np.arange(1, len(self.mortality) + 1)[:, None]
        paying_years = np.minimum(self.life_years, premium_years or self.life_years)
        return replace(
            self,
            death_benefit=(year <= self.life_years).astype(np.float64),
            premium_shape=(year <= paying_years).astype(np.float64),
            endowment=(year == self.life_years).astype(np.float64),
            cover_years=self.life_years,
            premium_years=paying_years,
            gross_premium=None,
            period_starts=None,
            segment_starts=None,
            cash_value=None,
        )

    def cut_off(self, years: Integers | int) -> Contract:
        """The contract as if it ended after some years."""
        kept = self.policy_year <= years
        return replace(
            self,
            death_benefit=self.death_benefit * kept,
            premium_shape=self.premium_shape * kept,
            endowment=self.endowment * kept,
            cover_years=np.minimum(self.cover_years, years),
            premium_years=np.minimum(self.premium_years, years),
        )

    def on(self, mortality: Floats) -> Contract:
        """The same promises, on another life."""
        return replace(self, mortality=mortality, two_lives=None)
