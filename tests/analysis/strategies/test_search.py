"""The searches, against brute force."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import model_office as mo
from model_office.analysis.strategies import knapsack, search
from model_office.analysis.strategies.knapsack import pack

MIX = {"whole_life": {"60": 9e6}, "20_year_endowment": {"40": 7e6}, "10_year_term": {"50": 30e6}}
SMALL = {"years": 4, "first_year": 1965, "issues.mix": MIX, "company.decision_year": 1966}


def every_strategy():
    """Each is given to the engine as a user's own, so that none of the search's sums is used."""
    elections = [{}] + [
        {"election": election, "elect_from": year}
        for election, year in product(["exact", "approximate"], [1966, 1967, 1968])
    ]
    for moved, strengthen in product(product([0, 1], repeat=3), [{}, {"strengthen_in": 1966}]):
        plans = [plan for plan, is_moved in zip(MIX, moved, strict=True) if is_moved]
        rules = [{"method": "net_level", "plans": plans}] if plans else []
        yield from ({**election, **strengthen, "rules": rules} for election in elections)


@pytest.fixture(
    scope="module",
    params=[("company-d", {}), ("full-accounts", {"company.figures.premiums": 67e6})],
    ids=["shortcut", "accounts"],
)
def brute_force(request):
    name, changes = request.param
    scenario = mo.load_scenario(name, SMALL | changes)
    own = list(every_strategy())
    rows = []
    for some in (own[:38], own[38:76], own[76:]):
        written = {"strategies": {f"s{n}": strategy for n, strategy in enumerate(some)}}
        years = mo.strategies(scenario.with_changes(written)).to_end
        discount = 1.04 ** (1965.0 - years["calendar_year"])
        strain = years["surplus_strain"]
        figures = {
            "saved": years["tax_saved"] @ discount,
            "capital": strain.shift(year=1, fill_value=0) @ discount,
            "peak": strain.max("year"),
        }
        rows.append(pd.DataFrame(figures))
    return scenario, pd.concat(rows, ignore_index=True)


@pytest.mark.parametrize(
    ("limit", "cost"),
    [
        *((limit, 0) for limit in (0, 300_000, 600_000, 900_000, 1e9)),
        *((1e9, cost) for cost in (0.005, 0.02, 0.2)),
        (600_000, 0.01),
    ],
)
def test_the_search_finds_what_brute_force_does(brute_force, limit, cost):
    scenario, rows = brute_force
    changes = {"company.strain_limit": limit, "company.cost_of_capital": cost}
    first = mo.strategies(scenario.with_changes(changes)).ranking.iloc[0]
    assert first["peak_strain"] <= limit + 0.01
    net = (rows["saved"] - cost * rows["capital"])[rows["peak"] <= limit + 0.01]
    assert first["net_value"] == pytest.approx(net.max(), abs=0.01)
    assert first["present_value"] == pytest.approx(rows["saved"][net.idxmax()], abs=0.01)


def test_the_best_without_strain_ties_with_the_best_at_the_break_even_charge(brute_force):
    scenario, rows = brute_force
    (ranking,) = mo.strategies(
        scenario.with_changes({"company.strain_limit": 1e9})
    ).outlooks.values()
    best = rows[rows["saved"] > rows["saved"].max() - 0.01].sort_values("capital").iloc[0]
    free = rows["saved"][rows["peak"] <= 0.01].max()
    if best["peak"] <= 0.01:
        assert ranking.unstrained is None
        return
    assert ranking.unstrained.forgone == pytest.approx(best["saved"] - free, abs=0.01)
    assert best["saved"] - ranking.unstrained.break_even * best["capital"] == pytest.approx(free)


def test_the_best_strategy_can_be_written_into_a_scenario():
    scenario = mo.load_scenario("company-a")
    found = mo.strategies(scenario)
    written = found.strategies["best"].model_dump(
        exclude_unset=True, exclude_none=True, mode="json"
    )
    again = mo.strategies(scenario.with_changes({"strategies.best": written}))
    assert again.ranking.iloc[0].to_dict() == pytest.approx(found.ranking.iloc[0].to_dict())


def test_an_election_after_the_year_of_strengthening_gains_nothing_by_the_wait():
    scenario = mo.load_scenario("company-d", {"company.strain_limit": 1e9})
    best = mo.strategies(scenario).outlooks["phase_2_positive"].best
    assert (best.strategy.strengthen_in, best.strategy.elect_from) == (1962, 1962)
    by_year = best.by_election_year.sel(election="approximate")
    assert by_year.idxmax() == 1962
    assert by_year.max() == pytest.approx(best.present_value)


def test_too_many_choices_for_the_full_computation_bring_a_notice(monkeypatch):
    scenario = mo.load_scenario("full-accounts", SMALL)
    sure = mo.strategies(scenario)
    monkeypatch.setattr(search, "MOST_COMPUTED_IN_FULL", 1)
    unsure = mo.strategies(scenario)
    assert len(unsure.notices) == len(sure.notices) + 1
    assert unsure.ranking["present_value"][0] == pytest.approx(sure.ranking["present_value"][0])


def problem(seed, bases, plans):
    random = np.random.default_rng(seed)
    value, strain = random.normal(size=(bases, plans)), random.normal(size=(bases, plans, 3))
    return value, strain, random.normal(size=3)


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(1, 6))
def test_branch_and_bound_is_exact(seed, bases, plans):
    value, strain, room = problem(seed, bases, plans)
    choices, each = np.array(list(product(range(bases), repeat=plans))), np.arange(plans)
    choices = choices[(strain[choices, each].sum(axis=1) <= room).all(axis=1)]
    found = pack(value, strain, room).choice
    if len(choices):
        assert list(found) == list(choices[value[choices, each].sum(axis=1).argmax()])
    else:
        assert found is None


def test_a_search_cut_short_says_so_and_keeps_within_the_limit(monkeypatch):
    monkeypatch.setattr(knapsack, "EFFORT", 400)
    value, strain, _ = problem(1, 2, 40)
    value, strain = np.abs(value) * [[0], [1]], np.abs(strain) * [[[0]], [[1]]]
    choice, is_exact = pack(value, strain, np.full(3, 10.0))
    assert not is_exact
    assert choice.any()
    assert (strain[choice, np.arange(40)].sum(axis=0) <= 10).all()


def test_progress_runs_through_the_reserves_and_both_searches():
    shares = []
    mo.strategies("company-d", progress=lambda done, total: shares.append(done / total))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1] > 0.95, max(np.diff(shares)) < 0.2) == (0, True, True)
