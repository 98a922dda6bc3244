import pytest

import model_office as mo
from model_office.reporting.assumptions import assumptions


def stated(changes):
    scenario = mo.load_scenario("rosser-1962", changes)
    return {each.heading: (each.value, each.source) for each in assumptions(scenario)}


def test_tables_carry_their_sources_and_defaults_say_so():
    found = stated({})
    assert "table 3)" in found["Valuation mortality"][1]
    assert "table 752)" in found["Lapses and surrenders"][1]
    assert found["Least mean reserve"] == ("Half the year's cost of insurance", "Default")
    assert found["A year's mix"][0] == "$100 million in 6 plans, at ages 10 to 60"
    assert found["Plan: Life paid up at 65"][0] == "Cover for life, premiums to age 65"
    assert "818(c)" in found["Approximate revaluation"][1]


def test_every_change_is_stated_unrounded():
    rule = {"plans": ["whole_life"], "issued_from": 1966, "mortality": "1958-cso"}
    found = stated(
        {
            "valuation.interest": [{"rate": 0.03125, "years": 23}, {"rate": 0.025}],
            "valuation.factor_decimals": 0,
            "valuation.rules": [rule],
            "revaluation.permanent": 0.019,
            "experience.withdrawal_multiple": 1.5,
            "plans.whole_life.policy_fee": 7.5,
            "plans.whole_life.gross_premiums": [20, 21.25],
        }
    )
    assert found["Valuation interest"][0] == "3.125% for 23 years, then 2.5%"
    assert found["Valuation: factor decimals"][0] == "0"
    assert found["Valuation rule"][0] == "Whole life, issued from 1966: mortality = 1958-cso"
    assert "table 5)" in found["Valuation rule"][1]
    assert found["Approximate revaluation"][0].startswith("Adds $19 per")
    assert found["Approximate revaluation"][1] == "The scenario"
    assert found["Lapses and surrenders"][0].startswith("150% of")
    assert found["Plan: Whole life"][0].endswith("gross premiums = 20, 21.25; policy fee = 7.5")


@pytest.mark.parametrize(
    ("dial", "words"),
    [
        ({"scale": 1.5}, "All plans, from 1962: issues are multiplied by 1.5"),
        (
            {"stop": True, "from_age": 50},
            "All plans at ages 50 and over, from 1962: no more is issued",
        ),
        (
            {"plans": "whole_life", "move_to": "20_year_term", "share": 0.25, "grade_years": 3},
            "Whole life, from 1962: 25% is issued as 20-year term, graded in over 3 years",
        ),
        (
            {"age_shift": -5, "to_age": 40, "from_year": 1967, "to_year": 1970},
            "All plans at ages 0 to 40, from 1967 to 1970: all is issued 5 years younger",
        ),
        (
            {"volume": [1e6, 2e6], "from_year": 1970},
            "All plans, from 1970: issues total $1,000,000 in 1970 and $2,000,000 in 1971",
        ),
        ({"growth": {"1965": 0.025}}, "All plans, from 1965: issues grow by 2.5% in 1965"),
    ],
)
def test_dials_in_words(dial, words):
    assert stated({"dials.my_dial": dial})["Dial: My dial"][0] == words


def test_plans_without_business_are_left_out():
    found = stated({"issues.mix": {"20_year_term": {"30": 1000}}})
    assert [label for label in found if label.startswith("Plan")] == ["Plan: 20-year term"]


def test_statutory_cash_values_are_not_said_to_earn_the_valuation_rate():
    found = stated({"valuation.interest": "statutory", "first_year": 2025})
    assert found["Cash values: interest"][0] == "The highest that the law allows"
    assert found["Cash values: mortality"][0] == "As for the valuation"
