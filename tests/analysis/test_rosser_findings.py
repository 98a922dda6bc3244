"""The conclusions of H. Rosser, "Reserve Criteria under Section 818(c)", TSA XIV (1962)."""

from functools import cache

import numpy as np

import model_office as mo


@cache
def ratios(name, view="office"):
    totals = getattr(mo.project(mo.load_scenario(name)), view).sum("plan")
    return (totals["approximate"] / totals["exact"]).values


def test_recent_business_favors_approximate():
    assert (ratios("what-if-growth")[1:] > ratios("rosser-1962")[1:]).all()
    assert (np.diff(ratios("rosser-1962")) < 0).all()


def test_young_ages_favor_approximate():
    assert (ratios("what-if-older-buyers")[5:] < ratios("rosser-1962")[5:]).all()


def test_cheap_plans_favor_approximate():
    assert (ratios("what-if-dearer-plans") < ratios("rosser-1962")).all()


def test_leaving_out_withdrawals_barely_moves_the_ratios():
    for view in ("block", "office"):
        without, base = ratios("what-if-no-withdrawals", view), ratios("rosser-1962", view)
        assert np.abs(without - base).max() < 0.005
    # The dollars move a great deal, so the scenario does leave them out.
    leads = mo.compare(*map(mo.load_scenario, ["rosser-1962", "what-if-no-withdrawals"])).lead
    assert leads[1, -1] > 1.5 * leads[0, -1]
