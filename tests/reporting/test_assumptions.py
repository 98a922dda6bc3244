import model_office as mo
from model_office.reporting.assumptions import assumptions


def stated(changes):
    scenario = mo.load_scenario("rosser-1962", changes)
    return {each.label: (each.value, each.source) for each in assumptions(scenario)}


def test_tables_carry_their_sources_and_defaults_say_so():
    found = stated({})
    assert "table 3)" in found["Valuation mortality"][1]
    assert "table 752)" in found["Withdrawals"][1]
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
    assert found["Withdrawals"][0].startswith("150% of")
    assert found["Plan: Whole life"][0].endswith("gross premiums = 20, 21.25; policy fee = 7.5")


def test_plans_without_business_are_left_out():
    found = stated({"issues.mix": {"20_year_term": {"30": 1000}}})
    assert [label for label in found if label.startswith("Plan")] == ["Plan: 20-year term"]
