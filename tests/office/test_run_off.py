import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import model_office as mo
from model_office.office.business import Business
from model_office.valuation import quantities
from tests.helpers import cell, scenario, totals
from tests.random_offices import changed, offices, seeded

RESERVES = ["in_force", "statement", "exact", "approximate", "deficiency"]


def cube(view):
    return view[RESERVES].to_dataarray().to_numpy()


@seeded
@given(offices(), st.floats(0.1, 10))
def test_results_are_linear_in_the_amounts(office, scale):
    def projected(mix):
        return cube(totals(mo.project(changed(office, issues={"mix": mix}))))

    one, other = {"a": {"11": 1e6}}, {"b": {"30": 2e6}, "a": {"0": 5e5}}
    both = {"a": {"11": 1e6 * scale, "0": 5e5}, "b": {"30": 2e6}}
    assert_allclose(projected(both), scale * projected(one) + projected(other), atol=1e-6)


@seeded
@given(offices(), st.sampled_from([0, 0.05, -0.2]))
def test_the_office_is_the_running_sum_of_the_block(office, growth):
    result = mo.project(changed(office, issues={"growth": growth}))
    block, expected = cube(result.block), 0
    for year in range(office.settings.years):
        expected = expected * (1 + growth) + block[..., year]
        assert_allclose(cube(result.office)[..., year], expected, atol=1e-5)


@seeded
@given(offices(), st.integers(1, 10))
def test_a_rule_from_a_year_changes_nothing_before_it(office, years_before):
    rule = {"issued_from": 1962 + years_before, "interest": 0.11, "method": "net_level"}
    before, after = mo.project(office), mo.project(changed(office, valuation={"rules": [rule]}))
    assert_allclose(cube(after.block), cube(before.block), rtol=1e-12)
    assert_allclose(
        cube(after.office)[..., :years_before], cube(before.office)[..., :years_before], rtol=1e-12
    )


@seeded
@given(offices())
def test_a_plans_last_year_is_counted_and_the_next_is_empty(office):
    block = mo.project(changed(office, years=80)).by_age.sel(plan="a", issue_age=30)
    cover = office.settings.plans["a"].cover_years or 41
    assert block["in_force"].sel(policy_year=cover) > 0
    assert block["statement"].sel(policy_year=cover) > 0
    assert not cube(block)[:, cover:].any()


@seeded
@given(offices())
def test_amounts_roll_forward(office):
    result = mo.project(office)
    for view in (result.block, result.office):
        closing = view.opening + view.issues - view.deaths - view.withdrawals - view.expiries
        assert_allclose(closing, view.in_force, atol=1e-6)
        assert_allclose(view.opening, view.in_force.shift(year=1, fill_value=0), atol=1e-6)


def test_each_movement_by_hand():
    plan = {"kind": "term", "cover_years": 2}
    q = cell(plan, 40, mortality="1958-cso-basic")["mortality"] / 1000
    office = scenario(plans={"p": plan}, issues={"mix": {"p": {"40": 1000}}}, years=3)
    block = totals(mo.project(office), "block")
    second = 1000 * (1 - q[1]) * (1 - 0.125)
    assert_allclose(block.deaths, [0, 1000 * q[1], second * q[2]])
    assert_allclose(block.withdrawals, [0, 1000 * (1 - q[1]) * 0.125, second * (1 - q[2]) * 0.1])
    assert_allclose(block.expiries, [0, 0, second * (1 - q[2]) * 0.9])


def test_later_issues_take_the_later_basis():
    later = {"mortality": "1958-cso", "interest": 0.035, "permanent": 0.019}
    mixed = cube(mo.project(scenario(valuation={"rules": [{"issued_from": 1966, **later}]})).office)
    old, new = (cube(mo.project(scenario(valuation={"rules": r})).block) for r in ([], [later]))
    assert_allclose(mixed[..., 9], old[..., 6:10].sum(axis=-1) + new[..., :6].sum(axis=-1))


def test_later_rules_win_and_match_on_plan_year_and_sex():
    rules = [
        {"interest": 0.02},
        {"plans": "Whole Life", "issued_to": 1970, "interest": 0.04},
        {"sex": "F", "setback": 3},
    ]
    office = scenario(valuation={"rules": rules})

    def statement(plan, **cell):
        return mo.reserves(office, plan, 40, **cell).to_frame()["statement"].to_numpy()

    life, term = {"kind": "life"}, {"kind": "term", "cover_years": 20}
    assert_allclose(
        statement("whole_life", issue_year=1970), cell(life, 40, interest=0.04)["statement"]
    )
    assert_allclose(
        statement("whole_life", issue_year=1971), cell(life, 40, interest=0.02)["statement"]
    )
    assert_allclose(
        statement("20_year_term", sex="female"), cell(term, 37, interest=0.02)["statement"]
    )


def test_multiples_are_capped_and_a_closing_rate_stays_one():
    def in_force(**experience):
        old = scenario(experience=experience, issues={"mix": {"whole_life": {"95": 1}}}, years=8,
                       valuation={"mortality": "2017-cso"})  # fmt: skip
        return totals(mo.project(old), "block")["in_force"].to_numpy()

    assert in_force(mortality_multiple=0, withdrawal=0).tolist() == [1] * 6 + [0] * 2
    assert in_force(withdrawal=0.5, withdrawal_multiple=3).tolist() == [1] + [0] * 7


def test_a_schedule_of_equal_rates_is_the_level_rate():
    split = scenario(valuation={"interest": [{"rate": "3%", "years": 7}, {"rate": 0.03}]})
    assert_allclose(cube(mo.project(split).office), cube(mo.project(scenario()).office), rtol=1e-13)


def test_the_run_off_by_issue_year_sums_to_the_office_and_ends_empty():
    office = mo.load_scenario("mixed-office")
    views = {str(year): lambda issued, _, year=year: issued == year for year in range(1962, 1987)}
    summed = Business.of(office).by_plan(quantities.RESERVES, range(102), views).sum("view")
    assert_allclose(cube(summed.sel(year=slice(1, 25))), cube(mo.project(office).office))
    assert not cube(summed.isel(year=-1)).any()


def test_policies_are_counted_by_their_size():
    rows = [
        {"plan": "whole_life", "issue_age": 30, "amount": 60_000, "average_size": size}
        for size in (10_000, 20_000)
    ]
    result = mo.project(scenario(issues={"mix": rows}))
    counted = result.quantities("policies")["policies"].sel(view="office")
    assert_allclose(counted, result.office["in_force"] * (6 + 3) / 120_000)
    with pytest.raises(mo.InputError, match=r"plans\.whole_life\.average_size"):
        mo.project(scenario()).quantities("policies")
    with pytest.raises(mo.InputError, match='Did you mean "cash_value"'):
        result.quantities("cash values")


def test_missing_experience_is_noticed():
    notices = " ".join(mo.project(scenario(unset=["experience"], years=5)).notices)
    assert "deaths follow 1941-cso" in notices
    assert "no lapses or surrenders on $500 million" in notices


def test_a_mix_from_a_frame_sums_like_rows():
    policies = pd.DataFrame(
        {"plan": ["Whole Life"] * 3, "issue_age": [30, 40, 30], "amount": [1, 2, 4]}
    )
    expected = mo.project(scenario(issues={"mix": {"whole_life": {"30": 5, "40": 2}}}))
    from_frame = scenario().with_mix(policies)
    for office in (from_frame, from_frame.with_changes({"title": "Kept"})):
        assert_allclose(cube(mo.project(office).office), cube(expected.office))


def test_unit_results_give_the_projection_of_any_mix():
    office = scenario(valuation={"rules": [{"issued_from": 1970, "interest": 0.04}]})
    units = mo.unit_results(office)
    amounts = np.random.default_rng(1).uniform(0, 1e6, units.block.sizes["cell"])
    mix = pd.DataFrame(
        {"plan": units.block.plan, "issue_age": units.block.issue_age, "amount": amounts}
    )
    expected = mo.project(office.with_mix(mix))
    for view in ("block", "office"):
        assert_allclose(
            units.project(amounts)["exact"].sel(view=view)[0], totals(expected, view)["exact"]
        )
    with pytest.raises(mo.InputError, match="negative or not finite"):
        units.project(-amounts)
