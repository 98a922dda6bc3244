"""The office's cash flows and gain, against identities and a loop over its policies."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given

import model_office as mo
from tests.priced import in_force, lines, priced
from tests.random_offices import LEVEL_METHODS, changed, offices, seeded

OUTGO = ["expenses", "claims", "surrenders", "maturities", "dividends"]
TODAY = {"first_year": 2026, "company.earnings_rate": 0.06, "strategies": {"807d": {}}}


def with_premiums(office, **changes):
    for name in "ab":
        given = office.settings.plans[name].gross_premiums
        changes[f"plans.{name}"] = {"gross_premiums": list(given) if given else 12, "dividends": 2}
    costs = {"per_thousand": [5, 1], "commission": [0.5, 0.1], "inflation": 0.02}
    return mo.profit(changed(office, **TODAY, **changes, expenses=costs, years=3))


@seeded
@given(offices(methods=(*LEVEL_METHODS, "segmented", "changing_premium")))
def test_a_blocks_gains_are_worth_its_cash_and_all_are_taxed_in_the_end(office):
    block = lines(with_premiums(office), "block")
    cash, years = block["premiums"] - block[OUTGO].sum(axis=1), block.index.to_numpy(float)
    assert block["gain"] @ 1.06**-years == pytest.approx(cash @ 1.06 ** (0.5 - years), abs=1e-4)
    assert block["taxable_income"].sum() == pytest.approx(block["gain"].sum(), abs=1e-4)
    assert abs(block["taxable_income"] - block["gain"]).max() > 1
    assert block["deferred_tax_asset"].iloc[-1] == pytest.approx(0, abs=1e-4)


def test_claims_are_the_deaths_of_the_roll_forward(tmp_path):
    office = priced(**in_force(tmp_path, "whole_life,40,2011,9e6,", "20_year_term,50,2009,4e6,"))
    rows, moved = mo.profit(office).to_frame(), mo.project(office).movements()
    assert rows[["view", "year", "plan"]].equals(moved[["view", "year", "plan"]])
    assert list(rows["claims"]) == pytest.approx(list(moved["deaths"]))


def test_each_flow_is_that_of_a_loop_over_the_policies(tmp_path):
    """Each has its own premium and size, and the rules turn on the plan and the year of issue."""
    random, plans = np.random.default_rng(3), ["whole_life", "20_year_endowment"]
    policies = [
        (plans[n % 2], 40, 2007 + 6 * (n % 4), 1000 * int(size), int(size * rate))
        for n, (size, rate) in enumerate(random.uniform([20, 8], [300, 60], (16, 2)))
    ]
    file = in_force(tmp_path, *(",".join(map(str, policy)) for policy in policies))
    rules = [{"plans": plans[1], "inflation": 0.01}, {"issued_from": 2019, "per_policy": [9, 70]}]
    experience = {"mortality": "1980-cso", "mortality_multiple": 1, "withdrawal": 0.05}
    mix = {"whole_life": {"40": 2e6}}
    office = priced(**file, **{"expenses.rules": rules, "issues.mix": mix}, experience=experience)
    policies += [(plans[0], 40, 2026 + n, 1e5, 2400) for n in range(6)]
    counts = [1] * 16 + [20 * 1.04**n for n in range(6)]
    deaths = mo.reserves(office.with_changes({"valuation.mortality": "1980-cso"}), plans[0], 40)
    q, total = deaths.to_frame()["mortality"] / 1000, Counter()
    values = {p: mo.reserves(office, p, 40).to_frame()["cash_value"].clip(0) / 1000 for p in plans}
    for (plan, _, issued, amount, premium), alive in zip(policies, counts, strict=True):
        is_life, first = plan == plans[0], max(2025 - issued, 0)
        for t in range(first, 30 if is_life else 20):
            year, is_last = issued + t, t == 19 and not is_life
            upkeep = ((9, 70) if issued >= 2019 else (300, 40))[t > 0] + amount / (
                1e4 if t else 1e3
            )
            prices = (1.03 if is_life else 1.01) ** (year - 2026)
            living = alive * (1 - q[t]) * amount
            total["premiums", year] += alive * premium
            total["expenses", year] += alive * (upkeep * prices + premium * (0.06 if t else 0.92))
            total["claims", year + 1] += alive * q[t] * amount
            total["surrenders", year + 1] += living * 0.05 * values[plan][t] * (not is_last)
            total["maturities", year + 1] += living * is_last
            total["dividends", year + 1] += living * 0.0015 * is_life
            alive *= (1 - q[t]) * 0.95
    found = lines(mo.profit(office))[:10]
    for line in ("premiums", *OUTGO):
        expected = [total[line, year] for year in range(2026, 2036)]
        assert any(expected)
        assert list(found[line]) == pytest.approx(expected, abs=0.005), line


def test_the_opening_reserves_earn_interest_and_are_not_set_up_again(tmp_path):
    file = in_force(tmp_path, "whole_life,40,2011,9e6,40000")
    office = priced(**file, unset="issues")
    opening = mo.value(file["in_force.file"], "2025-12-31", office).to_frame().iloc[-1]
    closing = mo.project(office).office.sum("plan").sel(year=1)
    before, after = (float(one["statement"] + one["deficiency"]) for one in (opening, closing))
    result = mo.profit(office)
    year = lines(result).iloc[0]
    cash = year["premiums"] - year[OUTGO].sum()
    assert opening["deficiency"] > 0
    assert year["reserve_increase"] == pytest.approx(after - before)
    assert year["investment_income"] == pytest.approx(0.045 * before + (1.045**0.5 - 1) * cash)
    assert not lines(result, "block")["premiums"].any()
    assert "company.unamortized_costs" in " ".join(result.notices)


def test_a_policy_that_owes_no_more_premiums_needs_none(tmp_path):
    paid = in_force(tmp_path, "20_pay_life,30,2006,1e6,")
    assert not lines(mo.profit(priced(**paid)), plan="20_pay_life")["premiums"].any()
    paying = in_force(tmp_path, "20_pay_life,30,2007,1e6,")
    with pytest.raises(mo.InputError, match=r"plans\.20_pay_life\.gross_premiums"):
        mo.profit(priced(**paying))


def test_the_measures_of_a_block():
    result = mo.profit(priced())
    block, row = lines(result, "block"), result.summary.loc["block", "all"]
    years = block.index.to_numpy(float)
    to_date = np.cumsum(block["profit"] * 1.05**-years)
    assert row["profit"] == pytest.approx(to_date.iloc[-1])
    assert row["margin"] == pytest.approx(
        row["profit"] / (block["premiums"] @ 1.05 ** (0.5 - years))
    )
    assert block["profit"] @ (1 + row["rate_of_return"]) ** -years == pytest.approx(0, abs=1e-3)
    assert to_date[row["payback_year"] - 1] < 0 < to_date[row["payback_year"]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"unset": "plans.whole_life.gross_premiums"},
            r"plans\.whole_life\.gross_premiums: profit",
        ),
        ({"unset": "plans.whole_life.average_size"}, r"plans\.whole_life\.average_size: expenses"),
        ({"plans.whole_life.dividends": [1, 2]}, r"plans\.whole_life\.dividends: the scale is sh"),
        ({"unset": "company.earnings_rate"}, r"company\.earnings_rate is missing"),
        ({"unset": "company.discount_rate"}, r"company\.discount_rate is missing"),
        ({"expenses.commission": 80}, 'write 0.8 or "80%"'),
        ({"company.unamortised_costs": {"2026": 1}}, "only years before 2026"),
        ({"company.stand_alone": True, "first_year": 2020}, "losses before 2021"),
        ({"company.law": "818c", "unset": "strategies"}, r"company\.situation"),
    ],
)
def test_what_is_missing_is_named(changes, message):
    with pytest.raises(mo.InputError, match=message):
        mo.profit(priced(**changes))


def test_an_office_without_expenses_needs_no_sizes_and_is_told_so():
    result = mo.profit(priced(unset=["expenses", "plans.whole_life.average_size"]))
    assert not lines(result)["expenses"].any()
    assert "No expenses are given" in " ".join(result.notices)
    assert "No expenses are given" not in " ".join(mo.profit(priced()).notices)
