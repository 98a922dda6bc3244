"""VM-20's net premium reserve for term. The expected figures were worked separately."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import model_office as mo
from model_office.inputs.families import table_for
from model_office.methods.contract import Contract
from model_office.methods.vm20 import prescribed_lapses, vm20_term
from model_office.valuation.reserve import terminal_reserve
from tests.helpers import cell

NONSMOKER = {"sex": "male", "smoker": "nonsmoker", "risk_class": "standard"}
VM20 = {
    "method": "vm20_term",
    "interest": 0.045,
    "mortality": {"family": "2017-cso", "select": True},
}


def term(mortality, gross):
    q, g = (np.array(per_thousand, float)[:, None] / 1000 for per_thousand in (mortality, gross))
    years = np.array([len(q)])
    return Contract(
        q, np.full_like(q, 0.045), np.ones_like(q), g, np.zeros_like(q), years, years, years, g,
        immediate_claims=True,
    )  # fmt: skip


def test_seven_years_with_a_rise_after_five():
    premiums = vm20_term(term(range(1, 8), [3] * 5 + [20, 25]))
    assert_allclose(1000 * premiums.net[[1, 5], 0], [4.0100, 7.6512], atol=5e-5)
    reserve = 1000 * terminal_reserve(premiums)[:, 0]
    assert_allclose(reserve[[0, 1, 5]], [-2.5, -3.8707, -4.1064], atol=5e-5)


def test_twenty_year_term_that_renews_to_95():
    table = table_for("2017-cso", NONSMOKER, 35, "nearest", select=True, preferred=False)
    q = table.by_policy_year[:60, 35]
    plan = {"kind": "term", "cover_to_age": 95, "gross_premiums": [1.2] * 20 + list(3000 * q[20:])}
    office = mo.load_scenario("us-minimum", {"plans.t": plan, "valuation": VM20})
    result = mo.reserves(office, "t", 35, smoker=False)
    rows = result.to_frame().set_index("policy_year")
    assert_allclose(rows["net_premium"][[2, 6, 21]], [0.9814, 1.0904, 3.8697], atol=5e-5)
    assert_allclose(rows["terminal_reserve"][[10, 15, 20]], [1.1192, 1.6252, -16.23], atol=5e-5)
    half_cost = 1000 * q / np.log(1.045) * 0.045 / 1.045 / 2
    assert_allclose(rows["statement"], np.maximum(rows["formula_mean_reserve"], half_cost))
    assert not rows["deficiency"].any()
    assert (rows["exact"] == rows["statement"]).all()
    assert (rows["approximate"] == rows["statement"]).all()
    assert any("only a floor" in notice for notice in result.notices)


@pytest.mark.parametrize(
    ("gross", "lapses"),
    [
        ([1] * 5 + [2] * 2, [6, 6, 6, 6, 25, 10, 0]),
        ([1] * 3 + [2] * 6, [10, 10, 25, 10, 10, 10, 10, 10, 0]),
        ([1] * 2 + [2, 3, 4], [10, 50, 10, 10, 0]),
        ([1] * 6 + [4.9, 6], [6] * 5 + [70, 10, 0]),
        ([1] * 6 + [5, 6], [6] * 5 + [80, 10, 0]),
        ([1] * 10 + [2] * 5, [6] * 9 + [50] + [6] * 4 + [0]),
        ([1] * 10 + [2] * 6, [6] * 9 + [25] + [6] * 5 + [0]),
        ([1] * 11 + [2] * 2, [6] * 10 + [70, 10, 0]),
        ([1] * 11 + [2] * 6, [6] * 10 + [50] + [6] * 5 + [0]),
        ([2] * 6 + [1] * 2, [6] * 6 + [10, 0]),
    ],
)
def test_the_prescribed_lapses(gross, lapses):
    contract = term([1] * len(gross), gross)
    assert_allclose(100 * prescribed_lapses(contract, contract.gross_premium)[:, 0], lapses)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(2, 20), st.integers(2, 15), st.floats(8, 40), st.floats(0.1, 9))
def test_scaling_the_premiums_changes_nothing_and_the_limit_binds_exactly(
    level, later, jump, times
):
    q = 1.08 ** np.arange(level + later)
    gross = np.concatenate([np.ones(level), jump * q[level:]])
    premiums = vm20_term(term(q, gross))
    assert_allclose(vm20_term(term(q, times * gross)).net, premiums.net)
    benefits = premiums.contract.benefits
    assert (benefits - premiums.contract.value(premiums.net))[0] == pytest.approx(-0.0025)
    assert terminal_reserve(premiums)[level] == pytest.approx(-0.35 * benefits[level])


@pytest.mark.parametrize(
    ("plan", "named"),
    [
        ({"kind": "term", "cover_years": 10, "premium_years": 1}, "single-premium term"),
        ({"kind": "life"}, "term plans only"),
    ],
)
def test_what_it_does_not_value_is_refused_by_name(plan, named):
    with pytest.raises(mo.InputError, match=named):
        cell(plan, 35, **VM20)
