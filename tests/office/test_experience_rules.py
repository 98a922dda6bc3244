"""Deaths and withdrawals by plan, class and calendar year."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from tests.helpers import scenario

ROWS = [
    {"plan": plan, "issue_age": 30, "amount": 1000, "smoker": smoker}
    for plan in ("whole_life", "20_year_term")
    for smoker in (True, False)
]


def office(*rules, **changes):
    expected = {"mortality_multiple": 0, "withdrawal": 0.1, "rules": list(rules)}
    return scenario(years=6, issues={"mix": ROWS}, experience=expected, **changes)


def test_a_rule_from_some_year_moves_every_cohort_then_and_no_year_end_before():
    rule = {"plans": ["20_year_term"], "from_year": 1965, "to_year": 1966, "withdrawal_multiple": 2}
    in_force = mo.project(office(rule)).office["in_force"]
    expected = [2000]
    for year in range(1963, 1968):
        expected.append(expected[-1] * (0.8 if year in (1965, 1966) else 0.9) + 2000)
    assert_allclose(in_force.sel(plan="20_year_term"), expected)
    assert_allclose(in_force.sel(plan="whole_life"), 2000 * np.cumsum(0.9 ** np.arange(6)))


def test_a_shock_lapse_for_one_class_and_some_years_of_issue():
    rule = {"smoker": True, "issued_to": 1962, "withdrawal": [0.1, 0.9, 0.5]}
    result = mo.project(office(rule))
    assert_allclose(result.block["in_force"].sel(plan="whole_life", year=4), 45 + 729)
    later = (result.office - result.block)["in_force"].sel(plan="whole_life", year=4)
    assert_allclose(later, 2000 * (1 + 0.9 + 0.81))


def test_a_family_and_a_rating_give_each_life_its_own_deaths():
    rows = [{"plan": "whole_life", "issue_age": 50, "amount": 1, "sex": "F", "smoker": True}]
    family = {"family": "2015-vbt", "select": True}
    changed = scenario(years=2, valuation={"mortality": family}, experience={"mortality": family})
    q = mo.reserves(changed, "whole_life", 50, sex="F", smoker=True).table["mortality"][0, 0] / 1000
    for rating, times in (("standard", 1), (4, 2)):
        rated = changed.with_changes({"issues.mix": [rows[0] | {"table_rating": rating}]})
        assert mo.project(rated).block["deaths"].sum().item() == pytest.approx(times * q.item())


def test_a_dated_rule_is_persistency_in_a_comparison_and_in_unit_results():
    changed = office({"plans": ["whole_life"], "from_year": 1964, "withdrawal": 0.3})
    comparison = mo.compare(office(), changed)
    parts = comparison.parts.isel(scenario=0)
    assert_allclose(parts.sel(part="persistency"), comparison.lead.diff("scenario")[0], atol=1e-9)
    units = mo.unit_results(changed)
    assert_allclose(
        units.project(units.block["amount"])["exact"].sel(view="office")[0],
        mo.project(changed).office["exact"].sum("plan"),
    )
