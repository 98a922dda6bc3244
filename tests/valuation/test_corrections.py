"""The tax method, and what the statutory basis adds to a formula."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import model_office as mo
from tests.random_offices import LEVEL_METHODS, PERIOD_METHODS, changed, offices, seeded
from tests.valuation.by_hand import Policy, rates
from tests.valuation.test_term import (
    CLOSE,
    MINIMUM,
    ULTIMATE,
    book,
    office,
    priced,
    reserves,
    rows,
    scale,
    valued,
)

TERM = {"kind": "term", "cover_years": 20}


@pytest.mark.parametrize(
    ("year", "keys", "starts"),
    [
        (2000, {}, [20]),
        (1999, {}, []),
        (1999, {"rules": [{"plans": ["t"], "tax_method": "segmented"}]}, [20]),
        (2000, {"tax_method": "crvm"}, []),
    ],
)
def test_the_tax_method_follows_the_contract(year, keys, starts):
    policy = Policy(ULTIMATE, 0.04, scale(3), curtate=True)
    basis = {"mortality": {"family": "2001-cso"}, "interest": 0.04}
    found = rows(priced(3), year, method="changing_premium_modified", **basis, **keys)
    method = np.maximum(policy.means(policy.net_premiums(*starts)), policy.cost / 2)
    assert_allclose(found["share_of_commissioners"], 0.9281 * method, **CLOSE)


@settings(seeded, max_examples=10)
@given(offices(floor="half_cost", claims="immediate"), st.sampled_from([1995, 2012]))
def test_a_classical_method_moves_the_tax_reserve_only_through_the_cap(random, year):
    random = changed(random, first_year=2026)
    uncapped = []
    for method in (random.settings.valuation.method, "net_level", *PERIOD_METHODS[1:]):
        own = changed(random, valuation={"method": method})
        found = mo.reserves(own, "a", 11, issue_year=year).table.squeeze("method")
        uncapped.append(np.maximum(found["mean_cash_value"], found["share_of_commissioners"]))
        assert_allclose(found["tax_reserve"], np.minimum(found["cap"], uncapped[0]), atol=1e-7)


@pytest.mark.parametrize("year", [2012, 2022])
def test_a_strategy_that_holds_another_reserve_leaves_the_tax_method_alone(year):
    methods = ["statutory", *LEVEL_METHODS[:3], *PERIOD_METHODS]
    found = mo.reserves(office(priced(3)), "t", 35, issue_year=year, methods=methods).table
    assert np.ptp(found["share_of_commissioners"].values, axis=0).max() < 1e-9
    assert np.ptp(found["statement"].values, axis=0).max() > 1


def test_a_choice_to_be_exempt_from_vm20_does_move_the_tax_method():
    changes = {"issues.mix": {"t": {"35": 1e6}}, "company.discount_rate": 0.05, "years": 5}
    scenario = office(priced(3)).with_changes(changes)
    chosen = scenario.with_changes({"strategies.exempt.rules": [{"pbr_exempt": True}]})
    found = mo.strategies(chosen).to_frame().query("strategy == 'exempt'")["tax_reserve"]
    exempt = mo.project(scenario.with_changes({"valuation.pbr_exempt": True}))
    assert_allclose(found, exempt.office["tax_reserve"].sum("plan"))


def test_statutory_claims_are_paid_at_once_before_2020_too():
    policy = Policy(ULTIMATE, 0.0425, [1] * 20)
    assert_allclose(rows(TERM)["statement"], policy.means(policy.net_premiums()), **CLOSE)


def test_a_negative_terminal_reserve_counts_as_zero():
    policy = Policy(rates("1980-cso", 35), 0.045, scale(3))
    net = policy.net_premiums()
    expected = np.maximum(policy.means(net, least=0), policy.cost / 2)
    assert_allclose(rows(priced(3), 1999)["statement"], expected, **CLOSE)
    assert (expected > np.maximum(policy.means(net), policy.cost / 2) + 1).any()


def test_term_with_no_cash_value_holds_the_same_however_it_is_billed():
    policies = book(2024, [2.0, 2.0]).drop(columns="issue_year")
    policies = policies.assign(issue_date="2024-12-15", premium_mode=["annual", "monthly"])
    found = valued(policies, office(TERM))
    half_cost = Policy(rates("2017-cso", 35), 0.04, [1] * 20).cost[1] / 2
    assert_allclose(found["statement"], half_cost)
    assert found["deferred_premium"][1] > half_cost


def test_a_single_premium_has_no_installments():
    policies = book(2025, [300.0, 300.0], "single_premium_life").drop(columns="issue_year")
    policies = policies.assign(issue_date="2025-12-15", premium_mode=["annual", "monthly"])
    found = valued(policies, MINIMUM)
    assert not found["deferred_premium"].any()
    assert found["tax_reserve"][1] == found["tax_reserve"][0] > 0


def test_the_1980_allowance_is_on_the_average_amount_of_ten_years():
    benefits = np.linspace(1, 0.05, 20)
    plan = TERM | {"death_benefits": "straight_line", "cash_values": True}
    policy = Policy(ULTIMATE, 0.0525, [1] * 20, curtate=True)
    cost, annuity = policy.value(policy.cost * benefits), policy.value(policy.gross)
    allowance = 0.01 * 775 + 1.25 * cost / annuity
    found = reserves(plan).summary["adjusted_premium"].item()
    assert found == pytest.approx((cost + allowance) / annuity)


def test_deficient_whole_life_under_vm20_is_told_of_the_deterministic_reserve():
    def is_told(premium, year, **valuation):
        said = reserves({"kind": "life", "gross_premiums": premium}, year, **valuation).notices
        return "deterministic_reserve" in [notice.kind for notice in said]

    assert is_told(8, 2022)
    assert not any([is_told(20, 2022), is_told(8, 2019), is_told(8, 2022, pbr_exempt=True)])
