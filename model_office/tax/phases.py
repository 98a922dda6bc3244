"""The formulas of the Life Insurance Company Income Tax Act of 1959, one to a function."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.inputs.law import Law


class Deductions(NamedTuple):
    """The three special deductions."""

    dividends: Floats
    group: Floats
    nonparticipating: Floats

    @property
    def total(self) -> Floats:
        return self.dividends + self.group + self.nonparticipating


def company_share(set_aside: Floats, investment_yield: Floats) -> Floats:
    """The share of each item of yield that is not set aside for policyholders."""
    set_aside, investment_yield = np.broadcast_arrays(set_aside, investment_yield)
    policyholders = np.divide(
        set_aside, investment_yield, out=np.ones(set_aside.shape), where=investment_yield > 0
    )
    return np.asarray(1 - np.minimum(policyholders, 1))


def reserve_increase(growth: Floats, required_interest: Floats, investment_yield: Floats) -> Floats:
    """Growth that the excluded yield paid for is not deducted a second time."""
    return np.asarray(growth - np.minimum(required_interest, investment_yield))


@dataclass(frozen=True, eq=False)
class Act:
    """The formulas that hold a legal figure, for a run of calendar years."""

    law: Law
    years: Integers

    def __getitem__(self, figure: str) -> Floats:
        return self.law.at(figure, self.years)

    def exempt_yield(self, exempt_interest: Floats, dividends_received: Floats) -> Floats:
        return exempt_interest + self["dividends_received_share"] * dividends_received

    def earnings_rate(self, current_rate: Floats) -> Floats:
        """The lower of the current rate and its average, over as many years as are known."""
        ago = self.years[:, None] - self.years
        counted = (ago >= 0) & (ago < self["earnings_average_years"][:, None])
        return np.asarray(np.minimum(current_rate, counted @ current_rate / counted.sum(axis=1)))

    def adjusted_reserves(self, mean: Floats, interest: Floats, rate: Floats | float) -> Floats:
        """Mean reserves × (1 + 10 i - 10 r), where i × mean reserves is the required interest."""
        return mean + self["reserve_adjustment"] * (interest - rate * mean)

    def small_business_deduction(self, investment_yield: Floats) -> Floats:
        share = self["small_business_share"] * investment_yield
        return np.minimum(share, self["small_business_limit"])

    def nonparticipating_deduction(self, increase: Floats, premiums: Floats) -> Floats:
        return np.maximum(
            self["nonparticipating_reserve_share"] * increase,
            self["nonparticipating_premium_share"] * premiums,
        )

    def group_left(self, premiums: Floats, usable: Floats) -> Floats:
        """What earlier years leave of the cap on the group deductions of all years together.

        `usable` is what each year would be allowed without that cap.
        """
        cap, left = self["group_limit"] * premiums, np.empty_like(usable)
        taken = np.zeros(usable.shape[:-1])
        for year in range(len(self.years)):
            left[..., year] = np.maximum(cap[year] - taken, 0)
            taken += np.minimum(usable[..., year], left[..., year])
        return left

    def dividends_disallowed(self, received: Floats, gain: Floats, special: Floats) -> Floats:
        """The deduction for dividends received is limited by the gain before it, but in a loss.

        `received` is the company's share; `gain` is after their whole deduction, and before the
        `special` deductions.
        """
        deduction = self["dividends_received_share"] * received
        excess = deduction - self["dividends_received_limit"] * (gain + deduction)
        return np.where(gain >= special, np.maximum(excess, 0), 0)

    def deduction_limit(self, gain: Floats, investment_income: Floats) -> Floats:
        return self["special_deduction_allowance"] + np.maximum(gain - investment_income, 0)

    def allowed(self, claimed: Deductions, limit: Floats) -> Deductions:
        """Dividends take the limit last up to 1961, and first from 1962."""
        first = self["dividends_first"] > 0
        left = np.where(first, np.maximum(limit - claimed.dividends, 0), limit)
        group = np.minimum(claimed.group, left)
        nonparticipating = np.minimum(claimed.nonparticipating, left - group)
        dividends = np.minimum(claimed.dividends, limit - group - nonparticipating)
        return Deductions(dividends, group, nonparticipating)

    def room_for_losses(self, gain: Floats, investment_income: Floats, claimed: Floats) -> Floats:
        """The loss that takes a year's gain to nothing, once the limit has been worked again."""
        allowance = self["special_deduction_allowance"]
        # Investment income within the allowance leaves no gain until every deduction is used.
        kept = np.where(investment_income > allowance, np.minimum(claimed, allowance), claimed)
        return np.asarray(np.maximum(gain - kept, 0))

    def taxable_income(self, investment_income: Floats, gain: Floats, phase_3: Floats) -> Floats:
        gain = np.maximum(gain, 0)
        excess = np.maximum(gain - investment_income, 0)
        return np.minimum(investment_income, gain) + self["excess_gain_share"] * excess + phase_3
