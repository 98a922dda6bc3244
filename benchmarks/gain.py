"""The common job, with premiums, expenses, claims, maturities and the gain added."""

from functools import partial

import numpy as np
import pandas as pd

import model_office as mo
from benchmarks import peers, work
from benchmarks.timing import Call, Run, agree, race, verdict
from model_office.arrays import Floats
from model_office.office.gain import cash_flows, gain_lines
from model_office.valuation.quantities import exact, in_force, statement

PREMIUM, PER_UNIT, COMMISSION, EARNED = 0.08, (0.005, 0.001), (0.6, 0.05), 0.04
"""The premium is ample at every age, and no plan has cash values."""
LINES = ("premiums", "expenses", "claims", "maturities", "gain")


def _scenario() -> mo.Scenario:
    terms = {"gross_premiums": 1000 * PREMIUM, "cash_values": False}
    return work.scenario().with_changes(
        {
            "plans": dict.fromkeys(work.PLANS, terms),
            "expenses": {"per_thousand": [1000 * c for c in PER_UNIT], "commission": COMMISSION},
            "company": {"earnings_rate": EARNED, "situation": "phase_2_negative"},
        }
    )


def _gain_alone(scenario: mo.Scenario, policies: pd.DataFrame) -> Floats:
    """Through the private interface, since `profit` goes on to tax, strategies and run-off."""
    wanted = (in_force, exact, statement, *cash_flows(scenario))
    cube = peers.block_of(scenario, policies, wanted, range(work.YEARS + 1))
    lines = gain_lines(scenario, cube, cube["statement"].values)
    return np.array([lines[name][0].sum(axis=0) for name in LINES])


def _profit(scenario: mo.Scenario, policies: pd.DataFrame) -> Floats:
    block = mo.profit(scenario.with_mix(policies)).by_year.sel(view="block", plan="all")
    return np.array([block[name].values for name in LINES])


class WithGain(peers.OnCommutationColumns):
    def closing(self, t):
        """The claims and maturities of the policy year that ends in calendar year t."""
        if t == 0:
            return 0, 0
        dying, opening = self.rates.experience[self.age + t - 1], self.in_force(t - 1)
        return opening @ dying, opening @ ((1 - dying) * self.maturity * (t == self.cover))

    def flows(self, t):
        premiums = PREMIUM * self.in_force(t) @ (t < self.paying)
        expenses = COMMISSION[t > 0] * premiums + PER_UNIT[t > 0] * self.in_force(t).sum()
        cash = premiums - expenses - sum(self.closing(t))
        opening = self.totals(t - 1)[2] if t else 0
        interest = EARNED * opening + (np.sqrt(1 + EARNED) - 1) * cash
        return premiums, expenses, *self.closing(t), cash + interest + opening - self.totals(t)[2]


def _with_heavylight(rates: work.Rates, policies: pd.DataFrame) -> Floats:
    points = peers.model_points(rates, peers.grouped_by_hand(policies))
    return np.array(WithGain(proj_len=work.YEARS, **points).flows.values).T


def common_job_with_gain(run: Run) -> None:
    scenario, policies = _scenario(), work.policies(run.size(2_000_000))
    ours = Call("model-office", partial(_gain_alone, scenario, policies))
    whole = Call("model-office's profit, with tax", partial(_profit, scenario, policies))
    heavy = Call(
        "heavylight, grouped first by hand", partial(_with_heavylight, work.rates(), policies)
    )
    race(f"The common job with gain, {len(policies):,} policies", [ours, whole, heavy], run.rounds)
    agree(ours, whole, heavy)
    verdict("times as fast as heavylight, grouped", heavy.seconds / ours.seconds, at_least=5)
    verdict("the same, for the whole of profit", heavy.seconds / whole.seconds)
