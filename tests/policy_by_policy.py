"""A random book of fifty years, and its reserves worked one policy at a time from the law's text.

Nothing here comes from the package but its files of rates.
"""

import csv
from datetime import date
from functools import cache
from math import floor, log

import numpy as np
import pandas as pd

from tests.helpers import ROOT

PLANS = {  # years of cover and of premiums, and what is paid at the end
    "whole_life": (None, None, 1),
    "10_pay_life": (None, 10, 1),
    "20_year_endowment": (20, 20, 1),
    "30_year_term": (30, 30, 0),
}
MODES = {"A": 1, "semi-annual": 2, "Quarterly": 4, "M": 12}


def random_book(count, seed=1):
    random = np.random.default_rng(seed)
    plan = random.choice([*PLANS, "universal_life"], count, p=[0.4, 0.1, 0.1, 0.3, 0.1])
    oldest = np.select([plan == "20_year_endowment", plan == "30_year_term"], [2007, 1997], 1975)
    amount = random.integers(10, 500, count) * 1000.0
    is_life = plan == "whole_life"
    return pd.DataFrame(
        {
            "policy_id": [f"P{number}" for number in range(count)],
            "plan": plan,
            "issue_date": [
                date(random.choice([first, 2008, 2015, 2020, 2025]), random.integers(1, 13), 15)
                for first in oldest
            ],
            "issue_age": random.choice([30, 41], count),
            "sex": random.choice(["M", "F"], count),
            "smoker": random.choice(["N", "Y"], count, p=[0.8, 0.2]),
            "table_rating": random.choice([0, 2], count, p=[0.9, 0.1]),
            "amount": amount,
            "gross_premium": amount * random.uniform(0.001, 0.02, count),
            "premium_mode": random.choice(list(MODES), count),
            "cash_value": np.where(random.random(count) < 0.2, amount * 0.05, np.nan),
            "reported_reserve": amount * random.uniform(0, 0.1, count),
            "status": np.where(is_life & (random.random(count) < 0.1), "reduced paid-up", "active"),
        }
    )


@cache
def _table(family, sex, smoker):
    """Ultimate rates by age, from the bundled file."""
    from model_office.inputs.tables import read_bundled

    folder = ROOT / "assumptions" / "mortality" / "families"
    names = (f"{family}-{sex}-{habit}-nearest.csv" for habit in (smoker, "composite"))
    return read_bundled(next(folder / name for name in names if (folder / name).exists())).ultimate


@cache
def _rate(year, cover):
    column = "up_to_20_years" if cover == 20 else "over_20_years"
    with (ROOT / "assumptions" / "valuation" / "interest.csv").open() as file:
        return next(
            float(row[column])
            for row in csv.DictReader(file)
            if int(row["issued_from"]) <= year <= int(row["issued_to"])
            and (row["kind"] == "fixed") == (year < 1989)
        )


def _quarter(rate):
    return floor(rate * 400 + 0.5 + 1e-9) / 400


def _values(flows, carried, at_end=0.0):
    """At each duration, of what falls due at the start of each later year."""
    values = [at_end]
    for flow, carry in zip(flows[::-1], carried[::-1], strict=True):
        values.insert(0, flow + carry * values[0])
    return values


class _Life:
    def __init__(self, q, rate, cover, premiums, maturity, immediate=False, lapse=0):
        q = q[:cover]
        self.paying = [float(t < (premiums or len(q))) for t in range(len(q))]
        self.cost = [x / (1 + rate) * (rate / log(1 + rate) if immediate else 1) for x in q]
        self.carried = [
            (1 - x) * (1 - lapse * (t < len(q) - 1)) / (1 + rate) for t, x in enumerate(q)
        ]
        self.benefits = _values(self.cost, self.carried, maturity)
        self.annuity = self.value(self.paying)

    def value(self, flows):
        return _values(flows, self.carried)

    def terminal(self, net):
        return [b - p for b, p in zip(self.benefits, self.value(net), strict=True)]


def _crvm(life, twenty_pay):
    renewal = life.benefits[1] / life.annuity[1]
    allowance = min(renewal, twenty_pay.benefits[1] / twenty_pay.annuity[1]) - life.cost[0]
    beta = (life.benefits[0] + allowance) / life.annuity[0]
    return [beta - allowance, *(beta * due for due in life.paying[1:])]


def _adjusted_premium(life, whole_life, year):
    if year >= 1989:
        allowance = 0.01 + 1.25 * min(life.benefits[0] / life.annuity[0], 0.04)
        return (life.benefits[0] + allowance) / life.annuity[0]
    limit = 0.04 if life is whole_life else _adjusted_premium(whole_life, whole_life, year)
    premium = 0
    for _ in range(60):
        allowance = 0.02 + 0.4 * min(premium, 0.04) + 0.25 * min(premium, limit, 0.04)
        premium = (life.benefits[0] + allowance) / life.annuity[0]
    return premium


def figures_of(policy, as_of):
    """In dollars."""
    if policy.plan == "universal_life":
        method = statement = policy.reported_reserve
        cash, deficiency, deferred = np.nan_to_num(policy.cash_value), 0, 0
    else:
        method, deficiency, cash, deferred = (x * policy.amount for x in _per_unit(policy, as_of))
        cash = cash if np.isnan(policy.cash_value) else policy.cash_value
        statement = max(method, cash + deferred) if cash else method
    cap = max(statement + deficiency - deferred, 0)
    tax_reserve = min(cap, max(cash, 0.9281 * max(method - deferred, 0)))
    return {
        "statement": statement,
        "deficiency": deficiency,
        "cash_value": cash,
        "deferred_premium": deferred,
        "tax_reserve": tax_reserve,
        "deferred_tax_asset": 0.21 * (cap - tax_reserve),
    }


def _per_unit(policy, as_of):
    issued, (cover, premiums, maturity) = policy.issue_date, PLANS[policy.plan]
    months = (as_of.year - issued.year) * 12 + as_of.month - issued.month - (as_of.day < issued.day)
    year, t, rate = issued.year, months // 12, _rate(issued.year, cover)
    family = {1966: "1958", 1989: "1980", 2009: "2001", 2020: "2017"}
    family = family[max(first for first in family if first <= year)] + "-cso"
    sex, habit = {"M": "male", "F": "female"}[policy.sex], "non" * (policy.smoker == "N") + "smoker"
    standard = [*_table(family, sex, habit)[policy.issue_age : -1], 1.0]
    q = [min(1, x * (1 + 0.25 * policy.table_rating)) for x in standard]
    is_modern, is_paid_up = year >= 2020, policy.status != "active"
    life = _Life(q, rate, cover, premiums, maturity, True)
    if is_vm20 := is_modern and not maturity:
        life = _Life(q, _quarter(min(rate + 0.015, 1.25 * rate)), cover, cover, 0, True, 0.06)
        adjusted = [0, 0.9, 0.9, 0.9, 0.9, *life.paying[5:]]
        net = [a * (life.benefits[0] + 0.0025) / life.value(adjusted)[0] for a in adjusted]
    elif is_paid_up:
        net = [life.benefits[0], *[0] * (len(q) - 1)]
    else:
        net = _crvm(life, _Life(q, rate, None, 20, 1, True))
    terminal = [value if is_vm20 else max(value, 0) for value in life.terminal(net)]
    mean = max((terminal[t] + net[t] + terminal[t + 1]) / 2, life.cost[t] / 2)

    gross = policy.gross_premium / policy.amount
    short = [0 if is_vm20 or is_paid_up else max(premium - gross, 0) for premium in net]
    later = life.value(short)
    deficiency = (later[t] - short[t] + later[t + 1]) / 2

    cash = 0
    if maturity:
        rate = rate if year < 1989 else max(_quarter(1.25 * rate), 0.04 * (year <= 2020))
        plain, whole_life = (
            _Life(standard, rate, cover, premiums, 1),
            _Life(standard, rate, None, None, 1),
        )
        premium = _adjusted_premium(plain, plain if premiums is None else whole_life, year)
        values = plain.terminal([premium * due * (not is_paid_up) for due in plain.paying])
        cash = (max(values[t], 0) * (t > 0) + max(values[t + 1], 0)) / 2

    m = MODES[policy.premium_mode]
    still_due = sum(12 * k / m > months % 12 for k in range(m))
    return mean, deficiency, cash, net[t] / m * still_due * (not is_paid_up)
