"""A what-if takes over the work that its change leaves alone, and never a stale figure."""

import os
from random import Random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from model_office.analysis.compare.split import split
from model_office.inputs.in_force.file import InForceFile
from model_office.office.business import Business
from model_office.valuation import valuation

SCENARIO = """
first_year = 2026
years = 3
valuation = { mortality = "table.csv", interest = 0.035, method = "crvm" }
experience = { mortality = "1958-cso-basic", withdrawal = 0.05 }
expenses = { per_policy = [300, 40], commission = [0.8, 0.04] }
company = { earnings_rate = 0.05, discount_rate = 0.06 }
treaties.quota = { kind = "coinsurance", share = 0.3, plans = "term" }
forecast = { growth = -0.04, margin = 0.01, premiums = 0.05 }
plans.life = { kind = "life", gross_premiums = 30, average_size = 50_000 }
plans.term = { kind = "term", cover_years = 20 }
in_force = { file = "book.csv", as_of = 2025-12-31, reserves = "either", skip_bad_rows = true }
"""
EDITS = {
    "valuation.interest": [0.03, 0.04],
    "experience.mortality": ["1941-cso", "1958-cso"],
    "experience.mortality_multiple": [0.8, 1.2],
    "experience.withdrawal": [0.02, [0.3, 0.1]],
    # Either of these makes a smoker code that is not known matter.
    "experience.rules": [[{"smoker": "smoker", "withdrawal": 0.2}], []],
    "expenses.rules": [[{"smoker": "smoker", "per_policy": 90}], []],
    "expenses.multiple": [1.2, 0.7],
    "company.discount_rate": [0.04, 0.08],
    "company.earnings_rate": [0.04, 0.03],
    "company.tax_rate": [0.28, 0.15],
    "treaties.quota.share": [0.5, 0.1],
    "forecast": [{"growth": 0.02}],
    "plans.term.cover_years": [10, 30],
}


def write_book(folder, seed):
    """Each is of the same size, and bears the same date."""
    random, rows = np.random.default_rng(seed), 40
    book = {
        "policy_id": 100 + np.arange(rows),
        "plan": np.resize(["life", "term", "life", "term", "UL"], rows),
        "issue_age": random.integers(20, 50, rows),
        "issue_year": random.integers(2008, 2026, rows),
        "smoker": np.resize(["N", "Y", "?"], rows),
        "amount": ["none", *random.integers(10, 99, rows - 1) * 1000],
        "gross_premium": random.integers(300, 999, rows),
        "reported_reserve": random.integers(1000, 9999, rows),
    }
    pd.DataFrame(book).to_csv(folder / "book.csv", index=False)
    os.utime(folder / "book.csv", (1e9, 1e9))


def write_table(folder, first_age):
    """Younger lives cannot be modeled."""
    ages = np.arange(first_age, 100)
    rates = np.append(0.0005 * 1.07 ** ages[:-1], 1)
    pd.DataFrame({"age": ages, "qx": rates}).to_csv(folder / "table.csv", index=False)


@pytest.fixture
def office(tmp_path):
    write_book(tmp_path, 0)
    write_table(tmp_path, 20)
    (tmp_path / "office.toml").write_text(SCENARIO)
    return tmp_path / "office.toml"


def answers(scenario):
    profit, projection = mo.profit(scenario), mo.project(scenario)
    figures = [
        profit.summary.loc["office", ["gain", "tax"]],
        profit.opening,
        projection.to_frame().select_dtypes(float).fillna(0),
    ]
    return np.concatenate([np.ravel(each) for each in figures]), set(profit.notices)


def test_after_random_edits_to_keys_and_files_each_answer_is_that_of_a_fresh_run(office):
    random, changes = Random(0), {}
    scenario = mo.load_scenario(office, changes)
    before, _ = answers(scenario)
    for edit in random.sample([*EDITS, "book", "table"], len(EDITS) + 2):
        if edit == "book":
            write_book(office.parent, 1)
        elif edit == "table":
            write_table(office.parent, 30)
        else:
            changes[edit] = EDITS[edit][0] if "rules" in edit else random.choice(EDITS[edit])
        scenario = scenario.with_changes(changes)
        (kept, said), (fresh, expected) = map(
            answers, (scenario, mo.load_scenario(office, changes))
        )
        assert_allclose(kept, fresh, rtol=1e-10, atol=1e-6, err_msg=edit)
        assert said == expected, edit
        assert kept.shape != before.shape or not np.allclose(kept, before), f"{edit} did nothing"
        before = kept


def test_what_ifs_on_experience_read_the_file_once_and_value_it_no_more(office, monkeypatch):
    def counted(owner, name):
        calls, real = [], getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(1) or real(*a, **k))
        return calls

    passes, contracts = counted(InForceFile, "batches"), counted(valuation, "build_contract")
    scenario = mo.load_scenario(office)
    mo.compare(scenario, mo.load_scenario(office, {"expenses.multiple": 2}))
    assert contracts
    contracts.clear()
    mo.sweep(scenario, {"experience.withdrawal": [0.01, 0.1]})
    assert not contracts
    mo.project(scenario.with_changes({"valuation.interest": 0.03}))
    assert len(passes) == 1


def test_cohorts_that_both_sides_hold_split_as_they_would_if_crossed(office):
    changes = {"experience.withdrawal": 0.1, "expenses.multiple": 2, "issues.mix": "latest"}
    result = mo.compare(office, mo.load_scenario(office, changes), measure="profit")
    first, second = (each.business for each in result.projections.values())
    apart = Business.of(mo.load_scenario(office, changes))
    assert first.opening is second.opening is not apart.opening
    calculators = list(result.calculators.values())
    crossed = split(first, apart, calculators, calculators[0].years)
    assert_allclose(result.causes[0], crossed[:-1], rtol=1e-9, atol=1e-6)
    assert np.count_nonzero(abs(crossed[:, -1]) > 1) == 3


def test_the_latest_mix_follows_its_file(office):
    scenario = mo.load_scenario(office, {"issues.mix": "latest"})
    write_book(office.parent, 1)
    kept, fresh = scenario.with_changes({}), mo.load_scenario(office, {"issues.mix": "latest"})
    assert kept.mix.amount.sum() == fresh.mix.amount.sum() != scenario.mix.amount.sum()
