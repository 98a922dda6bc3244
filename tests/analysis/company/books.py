"""Small books on which the whole company's figures can be worked by hand."""

import numpy as np
import pandas as pd

import model_office as mo

END = "2025-12-31"
SHARE = 0.9281
COINSURANCE = {"treaties.pool": {"kind": "coinsurance"}}
PLANS = {
    "plans.variable": {"kind": "reported", "tax_class": "variable"},
    "plans.certain": {"kind": "reported", "tax_class": "certain"},
    "plans.deposit": {"kind": "reported", "tax_class": "deposit"},
    "plans.waiver": {"kind": "reported", "supplemental": True},
}


def minimum(**changes):
    return mo.load_scenario("us-minimum", PLANS | changes)


def total(rows, scenario=None, reserves="reported"):
    return (
        mo.value(pd.DataFrame(rows), END, scenario or minimum(), reserves=reserves)
        .to_frame()
        .iloc[-1]
    )


def listing(book, scenario, reserves=None):
    parts = []
    mo.value(pd.DataFrame(book), END, scenario, reserves=reserves, audit=parts.append)
    return pd.concat(parts).sort_values("row", ignore_index=True)


def random_book(rows, seed=0):
    """Modeled and reported plans, a third of them riders on policies anywhere in the file."""
    random = np.random.default_rng(seed)
    amount = random.choice([50e3, 250e3, 400e3, 1e6], rows)
    reserve = amount * random.uniform(0.01, 0.3, rows)
    plans = ["whole_life", "20_pay_life", "30_year_term", "universal_life", "variable", "waiver"]
    return pd.DataFrame(
        {
            "policy_id": random.integers(0, 2 * rows // 3, rows).astype(str),
            "coverage": np.arange(rows).astype(str),
            "plan": random.choice(plans, rows),
            "issue_age": random.choice([30, 45], rows),
            "issue_year": random.choice([2005, 2012, 2018], rows),
            "sex": "male",
            "smoker": "no",
            "amount": amount,
            "reported_reserve": reserve,
            "cash_value": reserve * random.uniform(0.7, 1.05, rows),
            "ceded_share": random.choice([0, 0.3, 0.9], rows),
        }
    )
