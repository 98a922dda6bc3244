"""A company that sells annuities, for their tests."""

from functools import cache

import model_office as mo

PAYOUT = {"kind": "payout_annuity", "gross_premiums": 14_500, "average_size": 9_000}
DEFERRED = {
    "kind": "deferred_annuity",
    "guaranteed_rates": [0.05] * 5 + [0.01],
    "surrender_charges": [0.07, 0.06, 0.05, 0.04, 0.03],
    "average_size": 80_000,
}


@cache
def _company():
    rule = {"plans": ["spia", "spda"], "interest": 0.045}
    return mo.load_scenario(
        "us-minimum",
        {
            "years": 3,
            "plans": {"spia": PAYOUT, "spda": DEFERRED, "whole_life": {"gross_premiums": 20}},
            "valuation.rules": [rule],
            "experience": {"mortality": {"family": "annuity-2000"}, "withdrawal": 0.1},
            "company": {"earnings_rate": 0.06, "discount_rate": 0.07},
            "strategies": {"807d": {}},
        },
    )


def company(**changes):
    """It has the plans spia and spda, valued at 4.5% on the statutory tables, and no business."""
    return _company().with_changes(changes)


def at_rate(interest, **keys):
    return {"valuation.rules": [{"plans": ["spia", "spda"], "interest": interest, **keys}]}


def by_year(scenario, plan, age=65, issue_year=2025, **life):
    rows = mo.reserves(scenario, plan, age, issue_year=issue_year, **life).to_frame()
    return rows.set_index("policy_year")
