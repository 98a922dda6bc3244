"""Term under Regulation XXX and VM-20: segments, X factors, renewals and refunds."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import model_office as mo
from tests.random_offices import changed, offices, seeded
from tests.valuation.by_hand import Policy, rates

MINIMUM = mo.load_scenario("us-minimum")
ULTIMATE, SELECT = rates("2001-cso", 35), rates("2001-cso", 35, select=True)
SPLICED = np.append(SELECT[:20], ULTIMATE[20:])
ON_SELECT = {"mortality": {"family": "statutory", "select": True}}
RENEWS = {"kind": "term", "cover_years": 20, "renews_to_age": 70}
CLOSE = {"rtol": 1e-9, "atol": 1e-9}
YEAR = np.arange(1, 36)


def scale(level, q=ULTIMATE):
    return np.append([level] * 20, 3000 * q[20:35])


def priced(level):
    return {"kind": "term", "cover_to_age": 70, "gross_premiums": scale(level).tolist()}


def office(plan, **valuation):
    return MINIMUM.with_changes({"plans.t": plan, "valuation": valuation})


def reserves(plan, year=2012, size=None, **valuation):
    return mo.reserves(office(plan, **valuation), "t", 35, smoker=False, issue_year=year, size=size)


def rows(*plan_and_year, **valuation):
    return reserves(*plan_and_year, **valuation).to_frame().set_index("policy_year")


def book(year, premiums, plan="t"):
    columns = {"plan": plan, "issue_year": year, "issue_age": 35, "smoker": "N", "amount": 1000}
    return pd.DataFrame({"gross_premium": premiums} | columns)


def valued(policies, scenario):
    listings = []
    mo.value(policies, "2025-12-31", scenario, audit=listings.append)
    return listings[0]


def test_select_rates_stop_with_the_first_segment_and_the_floor_is_on_ultimate_rates():
    policy, floor = Policy(SPLICED, 0.04, scale(3)), Policy(ULTIMATE, 0.04, scale(3)).cost / 2
    found = rows(priced(3), **ON_SELECT)
    assert_allclose(found["mortality"], 1000 * SPLICED[:35])
    expected = np.maximum(policy.means(policy.net_premiums(20), least=0), floor)
    assert_allclose(found["statement"], expected, **CLOSE)
    assert found["statement"][1] == pytest.approx(floor[0])
    assert floor[0] > policy.cost[0] / 2


@pytest.mark.parametrize("select", [False, True])
def test_x_factors_against_quantity_a(select):
    x = np.array([0.5, 0.6, *[0.7] * 18, *[1] * 15])
    on_x = Policy(x * SPLICED[:35], 0.04, scale(1))
    held = {"mortality": {"family": "statutory", "select": select}}
    without, found = rows(priced(1), **held), rows(priced(1), **held, x_factors=[0.5, 0.6, 0.7])
    needed = on_x.quantity_a(on_x.net_premiums(20)) - without["statement"]
    assert_allclose(found["deficiency"], np.clip(needed, 0, without["deficiency"]), **CLOSE)
    assert 0 < found["deficiency"][2] < without["deficiency"][2] / 2
    assert_allclose(found["statement"], without["statement"])


def test_x_factors_never_add_a_deficiency_and_only_segmented_takes_them():
    without = rows(priced(1))["deficiency"]
    assert_allclose(rows(priced(1), x_factors=3)["deficiency"], without)
    assert not rows(priced(1), x_factors=0.3)["deficiency"].any()
    by_period = {"method": "changing_premium"}
    assert_allclose(
        rows(priced(1), **by_period, x_factors=0.3)["deficiency"],
        rows(priced(1), **by_period)["deficiency"],
    )


@pytest.mark.parametrize("x", [0.7, 1.05])
def test_with_x_factors_policies_valued_together_equal_each_alone(x, tmp_path):
    premiums = np.random.default_rng(0).uniform(0.5, 3, 40).round(4)
    scenario = office(priced(1), x_factors=x)
    on_x = Policy(np.where(YEAR <= 20, x, 1) * SPLICED[:35], 0.04, scale(1))
    held = Policy(ULTIMATE, 0.04, scale(1))
    net, x_net = held.net_premiums(20), on_x.net_premiums(20)
    alone = []
    for premium in premiums:
        held.gross = on_x.gross = scale(1) + premium - 1
        most = held.quantity_a(net) - held.means(net)
        limit = (on_x.quantity_a(x_net) - held.means(net)) * (on_x.gross < x_net).any()
        alone.append(np.clip(limit, 0, most)[13:20])
    assert_allclose(
        valued(book(2012, premiums), scenario)["deficiency"], np.array(alone)[:, 0], **CLOSE
    )

    book(2012, premiums).to_csv(file := tmp_path / "book.csv", index=False)
    opening = {"in_force": {"file": str(file), "as_of": "2025-12-31"}, "years": 6}
    projected = mo.project(scenario.with_changes(opening)).office["deficiency"].sum("plan")
    surviving = np.cumprod(1 - ULTIMATE[13:19])
    assert_allclose(projected[-6:], np.sum(alone, axis=0)[1:] * surviving, **CLOSE)


def test_a_minimum_standard_keeps_the_segments():
    held, least = Policy(ULTIMATE, 0.03, scale(1)), Policy(ULTIMATE, 0.04, scale(1))
    basic = held.means(held.net_premiums(20))
    found = rows(priced(1), interest=0.03, minimum_standard={"interest": 0.04})
    expected = least.quantity_a(least.net_premiums(20)) - basic
    assert_allclose(found["deficiency"][:15], expected[:15], **CLOSE)
    assert expected[:15].min() > 0


@settings(seeded, max_examples=12)
@given(offices(methods=["segmented", "statutory", "crvm"]))
def test_a_minimum_standard_equal_to_the_basis_held_changes_nothing(random):
    rising = np.repeat(np.geomspace(1, 60, 8), 9).tolist()
    random = changed(random, first_year=2012, plans={"a": {"gross_premiums": rising}})
    limited = changed(random, valuation={"minimum_standard": {"method": "crvm"}})
    without, found = (mo.reserves(each, "a", 11).table for each in (random, limited))
    assert_allclose(found["total"], without["total"], rtol=1e-9, atol=1e-7)


@pytest.mark.parametrize(
    "plan",
    [
        RENEWS | {"gross_premiums": 1.2},
        RENEWS | {"gross_premiums": [1.2] * 20},
        RENEWS | {"gross_premiums": scale(1.2).tolist()},
    ],
)
def test_term_that_renews_is_the_same_as_its_whole_scale(plan):
    for year, q in ((2012, ULTIMATE), (2022, rates("2017-cso", 35))):
        in_full = priced(1.2) | {"gross_premiums": scale(1.2, q).tolist()}
        is_whole = np.size(plan["gross_premiums"]) > 20
        found = reserves(plan, year)
        expected = rows(priced(1.2) if is_whole else in_full, year)
        assert_allclose(found.to_frame()[expected.columns[:-1]], expected.iloc[:, :-1], **CLOSE)
        assert ("renewal_premiums" in [each.kind for each in found.notices]) != is_whole


@pytest.mark.parametrize("plan", [RENEWS, {"kind": "term", "cover_to_age": 70, "level_years": 20}])
def test_with_no_premiums_the_level_period_stands_alone_at_the_whole_covers_rate(plan):
    level = Policy(ULTIMATE, 0.04, [1] * 20)
    found = rows(plan)
    assert_allclose(found["statement"][:20], level.means(level.net_premiums()), **CLOSE)
    assert_allclose(found["statement"][20:], Policy(ULTIMATE, 0.04, [1] * 35).cost[20:] / 2)
    assert not found["deficiency"].any()
    assert "uniform_ratio" not in found


def test_a_segment_ends_with_the_level_period_even_where_the_premium_falls():
    found = rows(RENEWS | {"gross_premiums": 18}, **ON_SELECT)
    assert_allclose(found["mortality"], 1000 * SPLICED[:35])
    policy = Policy(SPLICED, 0.04, scale(18))
    segmented, unitary = (policy.means(policy.net_premiums(*at)) for at in ([20], []))
    assert_allclose(found["formula_mean_reserve"], np.maximum(segmented, unitary), **CLOSE)


def test_a_rows_own_premium_is_the_level_one_until_it_renews():
    found = valued(book([2012, 2012, 2004], [1.0, 1.5, 2.0]), office(RENEWS))
    for row, premium in enumerate([1.0, 1.5]):
        policy = Policy(ULTIMATE, 0.04, scale(premium))
        total = policy.quantity_a(policy.net_premiums(20))[13]
        assert found["statement"][row] + found["deficiency"][row] == pytest.approx(total)
    renewed = Policy(rates("1980-cso", 35), 0.045, [1] * 35)
    assert found["statement"][2] == pytest.approx(renewed.cost[21] / 2)
    assert found["deficiency"][2] == 0


@pytest.mark.parametrize(
    "refund",
    [
        {"endowments": {"20": 120}},
        {"return_of_premium": True, "gross_premiums": 6, "policy_fee": 50},
        {"cash_values": [0] * 19 + [120]},
    ],
)
def test_twenty_year_term_that_returns_120(refund):
    found = rows({"kind": "term", "cover_years": 20} | refund, 2012, 1e5, method="crvm")
    assert_allclose(found["statement"][[5, 10, 16, 20]], [21.99, 52.16, 91.67, 119.61], atol=0.005)


@pytest.mark.parametrize("refund", [{"return_of_premium": True}, {"cash_values": [0] * 19 + [120]}])
def test_a_refund_is_a_benefit_of_the_segment_that_it_ends(refund):
    policy = Policy(ULTIMATE, 0.04, scale(6), endowment=120 * (YEAR == 20))
    found = rows(RENEWS | {"gross_premiums": 6} | refund)
    assert_allclose(found["statement"], policy.means(policy.net_premiums(20)), **CLOSE)
    assert_allclose(found["endowment"], policy.endowment)
    assert found["mean_cash_value"][21] == 0


def test_endowments_in_the_first_and_a_middle_year():
    plan = {"kind": "term", "cover_years": 10, "endowments": {"1": 1, "4": 20}}
    policy = Policy(ULTIMATE, 0.045, [1] * 10, np.array([1, 0, 0, 20, *[0] * 6]), curtate=True)
    found = rows(plan, method="crvm", floor="none")
    assert_allclose(found["statement"], policy.means(policy.net_premiums()), **CLOSE)


def test_a_row_has_its_own_premiums_returned_and_a_blank_one_the_scales():
    plan = {"kind": "term", "cover_years": 20, "return_of_premium": True}
    plan |= {"gross_premiums": 6, "policy_fee": 1}
    found = valued(book(2012, [7, 9, np.nan]), office(plan))
    for row, refund in enumerate([140, 180, 120]):
        policy = Policy(ULTIMATE, 0.0425, [1] * 20, refund * (YEAR[:20] == 20))
        assert found["statement"][row] == pytest.approx(policy.means(policy.net_premiums())[13])


@pytest.mark.parametrize(("years", "first_without"), [(20, 11), (15, 8)])
def test_vm20_counts_the_refund_and_cash_values_paid_on_lapse(years, first_without):
    year = YEAR[:years]
    values = 6.0 * years * (year / years) ** 3
    plan = {"kind": "term", "cover_years": years, "gross_premiums": 6, "return_of_premium": True}
    lapses, refund = 0.06 * (year < first_without), 6 * years * (year == years)
    policy = Policy(rates("2017-cso", 35), 0.04, [6] * years, refund, lapses, values)
    adjusted = np.array([0, *[0.9] * 4, *[1] * (years - 5)])
    net = adjusted * (policy.value(policy.outgo) + 2.5) / policy.value(adjusted)
    found = rows(plan | {"cash_values": values.tolist()}, 2022)
    assert_allclose(found["net_premium"], net, **CLOSE)
    assert_allclose(found["formula_mean_reserve"][1:], policy.means(net)[1:], **CLOSE)


def test_profit_pays_the_refund_once_to_all_who_survive():
    plan = RENEWS | {"gross_premiums": 6, "cash_values": [0] * 19 + [120], "average_size": 1000}
    changes = {"experience.withdrawal": 0.05, "company.earnings_rate": 0.04, "years": 40}
    changes |= {"company.discount_rate": 0.04, "plans.t": plan}
    mix = pd.DataFrame([{"plan": "t", "issue_age": 35, "smoker": "N", "amount": 1000}])
    scenario = MINIMUM.with_changes(changes | {"issues.growth": -1}).with_mix(mix)
    test = mo.profit(scenario, plan="t", age=35, smoker=False)
    paid = 120 * np.prod(1 - rates("2017-cso", 35)[:20]) * 0.95**19
    assert_allclose(test.by_year["maturities"][1:], paid * (YEAR == 20))
    assert not test.by_year["surrenders"].any()
    assert test.by_year["reserve_increase"][:21].sum() == pytest.approx(0, abs=1e-9)
    assert mo.profit(scenario).to_frame()["maturities"].max() == pytest.approx(paid)

    shocked = scenario.with_changes({"experience.withdrawal": [0.05] * 19 + [0.8]})
    for run, is_told in ((mo.profit(scenario), True), (mo.profit(shocked), False)):
        assert ("no_shock_lapse" in [notice.kind for notice in run.notices]) == is_told


def test_vm20_divides_by_no_premium_of_zero(tmp_path):
    book(2022, [1.0, 2.0]).to_csv(file := tmp_path / "book.csv", index=False)
    opening = {"in_force": {"file": str(file), "as_of": "2025-12-31"}}
    scenario = office({"kind": "term", "cover_years": 20}).with_changes(opening)
    with np.errstate(all="raise"):
        found = mo.project(scenario)
    assert np.isfinite(found.to_frame()["statement"]).all()


@pytest.mark.parametrize(
    ("plan", "valuation", "said"),
    [
        (RENEWS | {"return_of_premium": True}, {}, "return of premium needs the premiums"),
        (RENEWS | {"premium_years": 10}, {}, "Remove premium_years"),
        (RENEWS | {"gross_premiums": [1] * 19}, {}, "scale is shorter"),
        (RENEWS | {"gross_premiums": [1] * 20 + [9]}, {}, "scale is shorter"),
        (RENEWS | {"endowments": {"20": 1}}, {"method": "one_year_term"}, "nothing for an endow"),
        ({"kind": "life", "renews_to_age": 95}, {}, "are for term cover"),
        ({"kind": "term", "cover_years": 9, "endowments": {"10": 1}}, {}, "after the cover ends"),
        ({"kind": "life"}, {"tax_method": "vm20_term"}, "tax reserve.*term plans only"),
    ],
)
def test_what_cannot_be_valued_is_refused(plan, valuation, said):
    with pytest.raises(mo.InputError, match=said):
        reserves(plan, **valuation)


def test_a_discount_on_the_level_premium_does_not_reach_the_renewal_premiums():
    scaled, bare = (
        valued(book(2012, [0.9, 1.5, 3.0]), office(RENEWS | more))
        for more in ({"gross_premiums": 4}, {})
    )
    assert_allclose(scaled["deficiency"], bare["deficiency"], atol=1e-9)
    assert scaled["deficiency"][0] > 0


def test_reduced_paid_up_term_keeps_a_refund_however_it_is_given():
    policy, term = (
        book(2012, [0]).assign(status="reduced paid-up"),
        {"kind": "term", "cover_years": 20},
    )
    listed, as_value, plain = (
        valued(policy, office(term | refund))["statement"][0]
        for refund in ({"endowments": {"20": 60}}, {"cash_values": [0] * 19 + [60]}, {})
    )
    assert as_value == pytest.approx(listed)
    assert listed > plain + 40  # 60, discounted for six or seven years


@pytest.mark.parametrize(("values", "is_said"), [(None, True), ([*range(3, 61, 3)], False)])
def test_a_refund_that_vm20_does_not_hold_gets_a_notice(values, is_said):
    plan = RENEWS | {"renews_to_age": 95, "gross_premiums": 3, "return_of_premium": True}
    found = reserves(plan | ({"cash_values": values} if values else {}), 2022)
    assert ("refund_not_held" in [each.kind for each in found.notices]) == is_said


def test_a_file_with_such_a_refund_is_valued_and_gets_the_notice_too():
    policy = {"plan": "20_year_return_of_premium", "issue_age": 35, "issue_year": 2022}
    policies = pd.DataFrame([policy | {"amount": 100_000, "gross_premium": 300}] * 2)
    found = mo.value(policies.assign(issue_year=[2022, 2021]), "2041-12-31", MINIMUM)
    assert "refund_not_held" in [each.kind for each in found.notices]
