"""One policy's profit test."""

import numpy as np
import pytest
from hypothesis import assume, given

import model_office as mo
from model_office.analysis.profit.returns import payback, rate_of_return
from tests.helpers import command, published, scenario
from tests.priced import priced
from tests.random_offices import AGES, changed, offices, seeded

RATES = {"earnings_rate": 0.055, "discount_rate": 0.1}


def table(file, age, rates):
    rows = (f"{age + year},{rate:.6f}" for year, rate in enumerate([*rates, 1]))
    file.write_text("\n".join(["age,qx", *rows]))
    return str(file)


def test_the_term_insurance_of_dickson_hardy_and_waters(tmp_path):
    """Actuarial Mathematics for Life Contingent Risks, first edition, on profit testing."""
    deaths = 0.010 + 0.001 * np.arange(10)
    held = table(tmp_path / "held.csv", 60, deaths + 0.001)
    office = scenario(
        plans={"term": {"kind": "term", "cover_years": 10, "gross_premiums": 15}},
        valuation={"mortality": held, "interest": 0.04, "method": "net_level"},
        experience={"mortality": table(tmp_path / "expected.csv", 60, deaths), "withdrawal": 0},
        expenses={"per_policy": [400, 0], "commission": [0.2, 0.035]},
        company=RATES,
    )
    test = mo.profit(office, plan="term", age=60, size=100_000)
    gains = [-700, 176.55, 125.72, 128.95, 130.84, 131.39, 130.56, 128.35, 124.75, 119.76, 113.37]
    assert list(test.by_year["gain"]) == pytest.approx(gains, abs=0.005)
    assert test.present_value == pytest.approx(124.48, abs=0.005)
    assert test.rate_of_return == pytest.approx(0.1424, abs=0.00005)
    assert test.payback_year == 8
    paid = 1500 * np.cumprod([1, *(1 - deaths[:-1]) / 1.1]).sum()
    assert test.margin == pytest.approx(test.present_value / paid)


def test_the_cash_flows_of_lifelibs_us_term_model(tmp_path):
    printed = published("lifelib_term_cash_flows")
    deaths = table(tmp_path / "deaths.csv", 35, [*printed["mortality"], 0.01])
    plan = {"kind": "term", "cover_years": 12, "gross_premiums": list(printed["premium"] / 100)}
    costs = {"per_policy": [330, 30], "of_premium": 0.02, "inflation": 0.02}
    office = scenario(
        plans={"term": plan},
        experience={"mortality": deaths, "withdrawal": list(printed["withdrawal"])},
        expenses=costs | {"commission": list(printed["commission"])},
        company=RATES,
    )
    rows = mo.profit(office, plan="term", age=35, size=100_000).by_year
    rows.loc[1, "expenses"] += rows.loc[0, "expenses"]
    rows["cash"] = rows["premiums"] - rows["expenses"] - rows["claims"]
    assert list(rows["surviving"][1:]) == pytest.approx(list(printed["surviving"]), abs=5e-7)
    for line in ("premiums", "claims", "cash"):
        assert list(rows[line][1:]) == pytest.approx(list(printed[line]), abs=0.01)


@seeded
@given(offices(methods=("net_level",), varying=False, interest=0.04))
def test_net_premiums_give_no_gain_where_all_goes_as_the_basis_has_it(office):
    factors = mo.reserves(office, "a", AGES[2]).to_frame()
    assume(factors["terminal_reserve"].min() > -1e-9)
    keys = {"experience.withdrawal": 0, "company.earnings_rate": 0.04}
    keys["plans.a.gross_premiums"] = float(factors["net_premium"][0])
    office = changed(office, unset="experience.mortality", **keys)
    rows = mo.profit(office, plan="a", age=AGES[2], size=1e5).by_year
    assert rows["claims"].sum() > 0
    assert list(rows["gain"]) == pytest.approx([0] * (len(factors) + 1), abs=1e-6)


@pytest.mark.parametrize("plan", ["whole_life", "20_year_endowment", "20_year_term"])
def test_at_the_earned_rate_a_policy_is_worth_its_cash_whatever_it_holds(plan):
    cheap = {f"plans.{plan}.gross_premiums": 3, "company.discount_rate": 0.045}
    test = mo.profit(priced(**cheap, **{"valuation.cash_value_floor": True}), plan=plan, age=50)
    rows, discount = test.by_year, 1.045 ** -test.by_year.index.to_numpy(float)
    opening = (rows["premiums"] - rows["expenses"]) @ np.minimum(discount * 1.045, 1)
    closing = rows[["claims", "surrenders", "maturities", "dividends"]].sum(axis=1) @ discount
    assert test.present_value == pytest.approx(opening - closing)


def test_the_reserves_held_count_the_deficiency():
    office = priced(**{"plans.whole_life.gross_premiums": 8})
    rows, factors = (
        run(office, plan="whole_life", age=50).to_frame() for run in (mo.profit, mo.reserves)
    )
    held = 100 * (factors["terminal_reserve"] + factors["terminal_deficiency"])[:-1]
    assert factors["terminal_deficiency"][0] > 100
    assert list(rows["reserve_increase"].cumsum()[1:-1]) == pytest.approx(
        list(held * rows["surviving"][2:].to_numpy())
    )


@pytest.mark.parametrize(
    ("profits", "rate", "place"),
    [
        ([-100, 110], 0.10, 1),
        ([0, -100, 0, 81, 0], -0.10, np.nan),
        ([-100, 230, -132], np.nan, np.nan),  # 10% and 20%
        ([5, 5], np.nan, 0),
        ([-5, -5], np.nan, np.nan),
        ([0, 0], np.nan, 0),
        ([-10, 20, -10, 20], 1, 1),  # (2v - 1)(v² + 1)
        ([-10, 15, -10, 15], 0.5, 3),
    ],
)
def test_the_rate_of_return_is_given_only_where_it_is_single(profits, rate, place):
    profits = np.array(profits, float)
    assert [rate_of_return(profits), payback(profits)] == pytest.approx([rate, place], nan_ok=True)


def test_the_rows_of_the_command():
    arguments = [
        "profit",
        "rosser-profit",
        "--plan",
        "10-year term",
        "--age",
        40,
        "--format",
        "csv",
    ]
    rows, doubled = (command(*arguments, "--size", size).rows() for size in (1000, 2000))
    assert " ".join(rows.columns) == (
        "policy_year surviving premiums investment_income claims surrenders maturities dividends "
        "expenses reserve_increase gain reinsurance annuity_payments"
    )
    assert list(rows["policy_year"]) == list(range(11))
    assert list(doubled["claims"]) == pytest.approx(list(2 * rows["claims"]))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"plan": "20_pay_life", "age": 40},
            r"(?s)20_pay_life.gross_premiums.*20_pay_life.average",
        ),
        ({"plan": "whole_life"}, "both a plan and an age"),
        ({"size": 1000}, "both a plan and an age"),
        ({"plan": "whole_life", "age": 40, "strategy": "807d"}, "before tax"),
        ({"plan": "whole_life", "age": 40, "sise": 1}, "size"),
    ],
)
def test_a_test_that_cannot_be_made_is_refused(keys, message):
    with pytest.raises(mo.InputError, match=message):
        mo.profit(priced(), **keys)
