"""Floors, office practices, deficiency reserves and what the user is warned of."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import model_office as mo
from tests.helpers import cell, scenario
from tests.published.comparisons import CSO_1958, yearly_renewable
from tests.random_offices import AGES, changed, offices, seeded

DECREASING = {"kind": "term", "cover_years": 20, "death_benefits": "straight_line"}
FEE = {"kind": "life", "gross_premiums": 19, "policy_fee": 10, "fee_per_thousand": 3}


def test_floors_on_negative_terminals():
    by_floor = {
        f: cell(DECREASING, 30, method="net_level", floor=f)
        for f in ("none", "half_cost", "zero_terminal")
    }
    formula = by_floor["none"]
    assert (formula["terminal_reserve"][:-1] < 0).all()
    assert_allclose(formula["statement"], formula["formula_mean_reserve"])
    assert_allclose(by_floor["half_cost"]["statement"], formula["cost_of_insurance"] / 2)
    assert_allclose(by_floor["zero_terminal"]["statement"], formula["net_premium"] / 2)


@seeded
@given(offices(floor="additional"), st.sampled_from(AGES), st.booleans())
def test_the_additional_reserve_leaves_no_negative_terminal(office, age, offset):
    offset = offset and office.settings.plans["a"].gross_premiums is not None
    figures = mo.reserves(changed(office, valuation={"margin_offset": offset}), "a", age).to_frame()
    assert (figures["terminal_held"] >= 0).all()


@pytest.mark.parametrize("gross", [1, 3, 9])
def test_the_margin_offset_against_a_search_over_later_years(gross):
    plan = DECREASING | {"gross_premiums": gross}
    figures = cell(plan, 30, method="net_level", floor="additional", margin_offset=True)
    endowment = np.cumprod((1 - figures["mortality"] / 1000) / 1.03)
    margins = (
        np.maximum(gross - figures["net_premium"], 0) * endowment.shift(fill_value=1)
    ).cumsum()
    for year in figures.index:
        later = -figures["terminal_reserve"] * endowment - (margins - margins[year])
        expected = max(0, later.loc[year:].max() / endowment[year])
        assert figures["additional"][year] == pytest.approx(expected, abs=1e-9)


def test_office_practices_get_no_addition():
    plan = DECREASING | {"gross_premiums": 5}
    half_gross, one_year = (
        cell(plan, 30, method=m) for m in ("half_gross_premium", "one_year_term")
    )
    assert_allclose(half_gross["statement"], 2.5)
    assert_allclose(
        one_year["statement"], np.linspace(1, 0.05, 20) * one_year["mortality"] / 1.03 / 2
    )
    for figures in (half_gross, one_year):
        assert (figures["statement"] == figures[["exact", "approximate"]].T).all(axis=None)


def test_a_mortgage_schedule_is_the_loan_still_owed():
    benefits = cell(DECREASING | {"death_benefits": {"mortgage": "6%"}}, 30)["death_benefit"]
    repayment = 1000 * 0.06 / (1 - 1.06**-20)
    assert_allclose(benefits * 1.06 - repayment, benefits.shift(-1, fill_value=0), atol=1e-9)


@pytest.mark.parametrize(("counted", "amount"), [("current", 750), ("half_initial", 500)])
def test_the_addition_goes_by_the_amount_counted_in_force(counted, amount):
    year_6 = cell(DECREASING | {"amount_in_force": counted}, 50, method="fpt").loc[6]
    assert year_6["approximate"] == pytest.approx(
        year_6["statement"] + 0.005 * (amount - year_6["statement"])
    )


@pytest.mark.parametrize(
    ("changes", "size", "gross"),
    [
        ({}, 2000, 22),
        ({}, 20_000, 19.5),
        ({"fractional_loading": 0.04}, 20_000, 19.5 * 1.04),
        ({"bands": [{"from_amount": 10_000, "discount": 1}]}, 5000, 21),
        ({"bands": [{"from_amount": 10_000, "discount": 1}]}, 10_000, 19),
        ({"bands": [{"from_amount": 10_000, "gross_premiums": 17}]}, 20_000, 17.5),
        ({"kind": "term", "cover_years": 20, "rider": True}, 20_000, 22),
    ],
)
def test_fees_bands_and_loadings_make_the_gross_premium(changes, size, gross):
    assert cell(FEE | changes, 35, size=size)["gross_premium"][1] == pytest.approx(gross)


def test_a_policy_is_deficient_from_the_critical_size_up():
    office = scenario(plans={"fee": FEE})
    result = mo.reserves(office, "fee", 35, size=1000)
    critical = result.summary["critical_size"].item()
    assert critical == pytest.approx(1000 * 10 / (result.to_frame()["net_premium"][1] - 19))
    assert not cell(FEE, 35, size=critical * 0.999)["deficiency"].any()
    assert cell(FEE, 35, size=critical * 1.001)["deficiency"][1] > 0


def test_deficiency_is_the_reserve_on_the_gross_premium_and_stays_out_of_tax():
    plain = cell({"kind": "life"}, 35, method="net_level")
    short = cell({"kind": "life", "gross_premiums": 15, "ceded": 0.25}, 35, method="net_level")
    premium, d = plain["net_premium"][1], 0.03 / 1.03
    annuity = (1000 - plain["terminal_reserve"]) / (premium + 1000 * d)
    assert_allclose(short["terminal_deficiency"], (premium - 15) * annuity, atol=1e-9)
    assert_allclose(short["deficiency_net"], 0.75 * short["deficiency"])
    assert_allclose(short[["exact", "approximate"]], plain[["exact", "approximate"]])


def test_the_minimum_standard_limits_the_deficiency_reserve():
    plan = {"kind": "life", "gross_premiums": 17}
    held = cell(plan, 35, method="net_level", minimum_standard={"interest": 0.035})
    unlimited, weakest = cell(plan, 35, method="net_level"), cell(plan, 35, interest=0.035)
    assert_allclose(held["total"], np.maximum(unlimited["statement"], weakest["total"]))
    assert 0 < held["deficiency"][1] < unlimited["deficiency"][1]


def notices(plan, age, **changes):
    return " ".join(mo.reserves(scenario(plans={"p": plan}, **changes), "p", age).notices)


def test_sondergelds_warnings():
    uniform = notices(yearly_renewable(), 35, valuation=CSO_1958 | {"method": "net_level"})
    assert "below half the cost of insurance" in uniform
    assert "hide a deficiency" in uniform
    assert not notices(yearly_renewable(), 35, valuation=CSO_1958 | {"method": "changing_premium"})


def test_a_negative_allowance_is_pointed_out():
    assert "allowance is negative" in notices(DECREASING, 30, valuation={"method": "fpt"})
    assert not notices(DECREASING, 30)


def test_valuation_interest_above_nonforfeiture_interest_is_pointed_out():
    later_lower = {"interest": [{"rate": 0.03, "years": 20}, {"rate": 0.025}]}
    assert "exceeds nonforfeiture" in notices({"kind": "life"}, 35, nonforfeiture=later_lower)
    assert not notices({"kind": "life"}, 35, nonforfeiture={"interest": 0.03})


def test_the_critical_size_is_found_band_by_band():
    def critical(start):
        plan = FEE | {"bands": [{"from_amount": start, "discount": 1}]}
        return (
            mo.reserves(scenario(plans={"p": plan}), "p", 35, size=1)
            .summary["critical_size"]
            .item()
        )

    gap = cell({"kind": "life"}, 35)["net_premium"][2] - 19
    assert critical(20_000) == pytest.approx(10_000 / gap)
    assert critical(8000) == 8000
    assert critical(2000) == pytest.approx(10_000 / (gap + 1))


def test_a_scale_carries_on_where_another_table_is_longer():
    basis = {"minimum_standard": {"mortality": "1958-cso-female"}}
    listed, level = (
        cell({"kind": "life", "gross_premiums": g}, 35, **basis) for g in ([12] * 65, 12)
    )
    assert listed["deficiency"][1] > 0
    assert_allclose(listed["deficiency"], level["deficiency"])


@pytest.mark.parametrize("scale", [{"gross_premiums": 0.019}, {"death_benefits": 1}])
def test_a_scale_typed_per_unit_is_pointed_out(scale):
    assert "per 1,000" in notices({"kind": "life"} | scale, 35)
