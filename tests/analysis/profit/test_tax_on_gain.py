"""The whole tax, under present law and under the 1959 Act, and the choices that move it."""

import numpy as np
import pytest

import model_office as mo
from model_office.inputs.law import load_law
from model_office.tax.acquisition_costs import unamortized
from model_office.tax.losses import losses_used
from tests.priced import in_force, lines, priced

USUAL = np.array([1, *[2] * 14, 1]) / 30


def amortized(amount, year, *, is_alone):
    capitalized = np.append(amount, np.zeros(17))
    left = unamortized(load_law(), capitalized, year + np.arange(18), is_alone=is_alone)
    return list(-np.diff(left, prepend=amount))


def test_acquisition_costs_run_over_180_months_from_july_and_over_120_before_2018():
    assert amortized(30e6, 2026, is_alone=True) == pytest.approx([*30e6 * USUAL, 0, 0])
    assert amortized(3e3, 2026, is_alone=False) == pytest.approx([*3e3 * USUAL, 0, 0])
    assert amortized(20, 2017, is_alone=False) == pytest.approx([1, *[2] * 9, 1, *[0] * 7])


def test_a_whole_companys_first_millions_run_over_60_months():
    expected = [600_000, *[1_200_000] * 4, 900_000, *[600_000] * 9, 300_000, 0, 0]
    assert amortized(12e6, 2026, is_alone=True) == pytest.approx(expected, abs=1e-6)


def test_a_loss_offsets_at_most_80_per_cent_of_later_income():
    income = np.array([100.0, -1000, 600, 600, 600])
    used = losses_used(income, load_law().at("loss_limit", np.full(5, 2026)))
    assert list(used) == pytest.approx([0, 0, 480, 480, 40])
    assert 0.21 * (income - used)[2] == pytest.approx(25.20)


def test_taxable_income_follows_from_the_gain_and_a_projection_of_the_reserves():
    office = priced(**{"company.taxable_share": 0.8, "plans.20_year_term.gross_premiums": 2})
    result, held = mo.profit(office), mo.project(office).office.sum("plan").to_dataframe()
    found = lines(result)[:6]
    gap = held["statement"] + held["deficiency"] - held["tax_reserve"]
    capitalized = 0.092 * found["premiums"]
    deferred = capitalized - np.convolve(capitalized, USUAL)[:6]
    income = found["gain"] + np.diff(gap, prepend=0) + deferred - 0.14 * found["investment_income"]
    assert held["deficiency"].min() > 0
    assert list(found["taxable_income"]) == pytest.approx(list(income))
    assert list(found["profit"]) == pytest.approx(list(found["gain"] - 0.21 * income))
    assert list(found["deferred_tax_asset"]) == pytest.approx(
        list(0.21 * (gap + deferred.cumsum()))
    )


def test_the_costs_of_earlier_years_are_amortized_and_tax_still_adds_up_by_plan(tmp_path):
    file = in_force(tmp_path, "whole_life,40,2011,9e6,2e5", "20_year_term,50,2019,4e6,3e4")
    earlier = {"company.unamortised_costs": {"2016": 2000, "2025": 30_000}}
    without, brought = mo.profit(priced(**file)), mo.profit(priced(**file, **earlier))
    less = lines(without)["taxable_income"] - lines(brought)["taxable_income"]
    assert list(less[:16]) == pytest.approx([2100, *[2000] * 13, 1000, 0], abs=1e-6)
    assert lines(brought, "block").equals(lines(without, "block"))
    tax = brought.to_end["tax"]
    assert tax.drop_sel(plan="all").sum("plan").values == pytest.approx(tax.sel(plan="all").values)


def test_a_company_that_stands_alone_waits_for_its_losses():
    result = mo.profit(priced(**{"company.stand_alone": True, "expenses.multiple": 1.2}))
    office, unused, taxes, pools = lines(result), 0, [], []
    for income in office["taxable_income"]:
        used = min(unused, 0.8 * max(income, 0))
        unused += max(-income, 0) - used
        taxes.append(0.21 * (max(income, 0) - used))
        pools.append(unused)
    assert max(pools) > 1e5
    assert list(office["tax"]) == pytest.approx(taxes)
    assert list(office["unused_losses"]) == pytest.approx(pools, abs=1e-6)
    assert result.to_frame().query("plan != 'all'")["tax"].isna().all()


def test_a_company_that_stands_alone_capitalizes_no_more_than_it_spends():
    costs = {"unset": "expenses", "expenses.commission": 0.05, "company.stand_alone": True}
    office = lines(mo.profit(priced(**costs)))
    assert list(office["capitalised"]) == pytest.approx(list(0.05 * office["premiums"]))


@pytest.mark.parametrize("interest", [0.03, 0.04])
def test_through_a_change_of_basis_the_deferred_tax_asset_is_the_tax_paid_early(interest):
    own = {"moved": {"restate_in": 2029, "rules": [{"interest": interest}]}}
    office = priced(**{"company.decision_year": 2028}, strategies=own)
    today, moved = (lines(mo.profit(office, name)) for name in ("807d", "moved"))
    early = np.cumsum(moved["tax"] - 0.21 * moved["gain"])
    assert list(moved["deferred_tax_asset"]) == pytest.approx(list(early), abs=1e-4)
    assert np.count_nonzero(moved["change_of_basis"]) == (1 if interest == 0.03 else 4)
    assert list(moved["surrenders"]) == pytest.approx(list(today["surrenders"]))


@pytest.mark.parametrize(
    "situation", ["phase_2_negative", "phase_1", "between", "phase_2_positive"]
)
def test_two_elections_differ_by_what_strategies_says(situation):
    company = {"situation": situation, "taxable_share": 0.9, "nonparticipating_share": 0.4}
    company |= {"position": "not_elected", "decision_year": 1965}
    strong = {"strengthen_in": 1966, "rules": [{"method": "net_level", "plans": "whole_life"}]}
    own = {
        "exact": strong | {"election": "exact", "elect_from": 1966},
        "approximate": strong | {"election": "approximate"},
    }
    office = mo.load_scenario("rosser-profit", {"years": 8, "company": company, "strategies": own})
    saved = mo.strategies(office).to_end["tax_saved"]
    more = (saved.sel(strategy="approximate") - saved.sel(strategy="exact")).values[:60]
    exact, approximate = (lines(mo.profit(office, name))["tax"][:60] for name in own)
    assert abs(more).max() > 1_000
    assert list(exact - approximate) == pytest.approx(list(more), abs=1e-4)


def test_under_the_1959_act_the_office_is_an_addition_to_a_company():
    company = {"taxable_share": 0.9, "nonparticipating_share": 0.4, "earnings_rate": 0.05}
    changes = {"years": 2, "company": company, "plans.whole_life.dividends": 2}
    office = mo.load_scenario("rosser-profit", changes)
    found, held = lines(mo.profit(office, "exact"))[:2], mo.project(office).office.sum("plan")
    taxed = np.append(0, held["exact"])
    mean, growth, earned = (taxed[1:] + taxed[:-1]) / 2, np.diff(taxed), found["investment_income"]
    income = 0.9 * (earned - 0.05 * (1 + 0.3 - 0.5) * mean)
    gain = found["gain"] + found["dividends"] + np.diff(held["statement"], prepend=0) - growth
    gain -= 0.1 * (earned - 0.03 * mean)
    deductions = found["dividends"] + 0.04 * growth
    assert list(found["tax"]) == pytest.approx(list(0.52 * (income + gain - deductions) / 2))


@pytest.fixture(scope="module")
def statutory():
    lives = [("nonsmoker", "preferred", 9e7), ("smoker", "standard", 1e7)]
    mix = [
        {"plan": plan, "issue_age": 45, "smoker": smoker, "risk_class": kind, "amount": amount}
        for plan in ("whole_life", "20_year_term")
        for smoker, kind, amount in lives
    ]
    valuation = dict.fromkeys(["mortality", "interest", "method"], "statutory")
    return priced(valuation=valuation, unset="strategies", **{"issues.mix": mix, "years": 3})


def test_todays_choices_are_ranked_by_the_profit_of_a_company_that_had_made_each(statutory):
    ranking = mo.strategies(statutory).ranking.set_index("strategy").drop("baseline")
    assert len(ranking) == 2 * 3 * 2
    assert ranking["profit"].is_monotonic_decreasing
    made = {
        "807d": {},
        "exempt": {"pbr_exempt": True},
        "select_preferred": {
            "mortality": {"family": "statutory", "select": True, "preferred": True}
        },
        "composite": {"mortality": {"family": "statutory", "smoker_distinct": False}},
    }
    for name, valuation in made.items():
        own = statutory.with_changes({"valuation": valuation, "strategies": {"807d": {}}})
        profit = lines(mo.profit(own))["profit"]
        assert ranking["profit"][name] == pytest.approx(
            profit @ 1.05 ** -profit.index.to_numpy(float)
        )


def test_a_choice_that_changes_nothing_is_not_drawn_up(statutory):
    one_life = statutory.with_changes({"issues.mix": {"whole_life": {"45": 1e6}}})
    assert set(mo.strategies(one_life).strategies) == {"baseline", "807d", "select"}


@pytest.mark.parametrize("lacking", ["plans.whole_life.gross_premiums", "company.earnings_rate"])
def test_without_profit_there_are_no_choices(statutory, lacking):
    result = mo.strategies(statutory.with_changes({"unset": lacking}))
    assert list(result.strategies) == ["baseline", "807d"]
    assert ("earnings_rate is missing" in " ".join(result.notices)) == ("company" in lacking)


def test_profit_gives_notice_only_of_the_strategy_that_it_follows():
    office = priced(unset="strategies", years=1)
    moves = {
        name: "Cash values follow" in " ".join(mo.profit(office, name).notices)
        for name in ("807d", "ultimate_composite")
    }
    assert moves == {"807d": False, "ultimate_composite": True}
