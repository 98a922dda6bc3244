"""Rosser, "Reserve Criteria under Section 818(c)", TSA XIV (1962)."""

import pytest

import model_office as mo
from tests.helpers import published


@pytest.fixture(scope="module")
def rosser():
    return mo.load_scenario("rosser-criteria")


def test_table_8(rosser):
    printed = published("rosser_table_8").set_index(["plan", "issue_age"])
    ours = mo.criteria(rosser).to_frame().set_index(["plan", "issue_age"]).loc[printed.index]
    assert list(ours["duration_of_lower_limit"]) == list(printed["duration_of_lower_limit"])
    assert list(ours["qualifies"]) == list(printed["duration_of_lower_limit"] == 0)
    for column in ("lower_limit", "maximum", "maximum_by_shortcut"):
        assert list(ours[column]) == pytest.approx(list(printed[column]), rel=0.001)


@pytest.mark.parametrize(
    ("mortality", "interest", "age"),
    [
        ("1941-cso", 0.02, 11),
        ("1941-cso", 0.03, 28),
        ("1941-cso", 0.035, 33),
        ("1958-cso", 0.03, 31),
        ("1941-standard-industrial", 0.03, 26),
    ],
)
def test_break_point_ages(rosser, mortality, interest, age):
    basis = {"valuation.mortality": mortality, "valuation.interest": interest}
    result = mo.criteria(rosser.with_changes(basis), plans=["20_pay_life"], ages=[age, age + 1])
    assert result.break_point_age == age
    at, above = result.to_frame()["lower_limit"]
    assert at > 1 > above


@pytest.mark.parametrize(
    ("figure", "plan", "age", "duration"),
    [
        ("duration_of_minimum_c", "life_paid_up_65", 38, 14),
        ("duration_of_minimum_c", "20_pay_life", 27, 17),
        ("duration_of_minimum_c", "20_pay_life", 28, 12),
        ("duration_of_minimum_c", "20_pay_endowment_65", 28, 15),
        ("duration_of_minimum_mean_c", "life_paid_up_65", 38, 17),
        ("duration_of_minimum_mean_c", "20_pay_life", 29, 9),
        ("duration_of_minimum_mean_c", "20_pay_endowment_65", 29, 11),  # printed as 12
    ],
)
def test_minima(rosser, figure, plan, age, duration):
    assert mo.criteria(rosser, plans=[plan], ages=[age]).cells[figure].item() == duration


def test_table_7(rosser):
    printed = published("rosser_table_7")
    ratio = mo.criteria(rosser, ages=[38]).ratios["c_mean"].sel(plan="life_paid_up_65")
    ours = ratio.sel(issue_age=38, duration=list(printed["policy_year"]))
    assert list(ours.values) == pytest.approx(list(printed["ratio"]), abs=0.00015)
