"""One policy's working: it agrees with the listing, and its own arithmetic holds."""

import re

import pandas as pd
import pytest
from pytest import approx

import model_office as mo
from model_office.reporting.reports.policy import describe
from tests import annuities
from tests.helpers import command

FILE = """\
policy_id,plan,issue_age,issue_date,amount,gross_premium,premium_mode,status,paid_up_additions,\
reported_reserve,separate_account,valuation_interest,agent
0071,whole_life,35,2004-03-01,100000,1500,monthly,active,8000,,,,=Ann
0072,20_year_renewable_term,45,2012-09-01,900000,1100,quarterly,active,0,,,,Bo
0073,20_year_term,40,2023-02-01,400000,700,annual,active,0,,,3.25,Cy
0074,vul,50,2015-05-01,200000,,annual,active,0,970,752,,Di
0075,whole_life,30,2010-01-01,50000,600,annual,lapsed,0,,,,Ed
0076,whole_life,thirty,2010-01-01,50000,600,annual,active,0,,,,Flo
0077,10_year_term,30,2001-01-01,50000,600,annual,active,0,,,,Gus
0071,20_year_term,35,2014-03-01,250000,500,monthly,active,0,,,,=Ann
"""
CHANGES = {
    "plans.vul": {"kind": "reported", "tax_class": "variable"},
    "valuation.rules": [{"plans": ["whole_life"], "interest": 0.04}],
    "treaties.pool": {"kind": "coinsurance", "share": 0.4, "plans": ["20_year_term"]},
    "treaties.risk": {"kind": "yrt", "share": 0.5, "plans": ["20_year_renewable_term"]},
}
DAY = "2025-12-31"


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    (path := tmp_path_factory.mktemp("policy") / "book.csv").write_text(FILE)
    return path


@pytest.fixture(scope="module")
def scenario():
    return mo.load_scenario("us-minimum", CHANGES)


@pytest.fixture(scope="module")
def steps(file, scenario):
    frames = [mo.value_policy(file, DAY, f"007{n}", scenario).to_frame() for n in range(1, 5)]
    return pd.concat(frames).set_index(["row", "name"])


def test_its_figures_are_those_of_the_listing(file, scenario, steps):
    batches, skipping = [], scenario.with_changes({"in_force.skip_bad_rows": True})
    mo.value(file, DAY, skipping, audit=batches.append)
    listing = pd.concat(batches).set_index("row").select_dtypes("number").stack()
    shared = steps.index.intersection(listing.index)
    assert len(shared) > 40
    assert steps["amount"][shared].tolist() == approx(listing[shared].tolist())


def formulas_that_hold(steps):
    checked = set()
    for (_, name), (amount, working) in steps[["amount", "working"]].dropna().iterrows():
        sums = working.rpartition(": ")[2].partition(". ")[0].replace(" per 1,000", "")
        sums = re.sub(r"(?<=\d),(?=\d)", "", sums).replace("×", "*").replace("%", "/100")
        sums = re.sub(r"^(.*), up to (.*)", r"min(\1, \2)", sums)
        if re.fullmatch(r"([-+*/(), .\d]|min|max)+", sums):
            figure = eval(sums)
            assert (max(figure, 0) if "at least 0" in working else figure) == approx(
                amount, abs=0.02
            )
            checked.add(name)
    return checked


def test_the_numbers_in_each_formula_give_its_amount(steps):
    assert formulas_that_hold(steps) >= {
        "mean",
        "half_cost",
        "cap",
        "compared_share",
        "tax_reserve",
        "tax_reserve_net",
    }
    for row in (2, 3, 4, 9):
        amounts = steps["amount"][row]
        floors = amounts.filter(["mean", "zero_terminal", "half_cost"])
        assert amounts["basic"] == approx(floors.max())


def test_an_annuity_shows_its_income_or_its_fund():
    rows = {"policy_id": "a", "plan": ["spia", "spda"], "issue_age": 65, "issue_year": 2023}
    rows = pd.DataFrame(rows | {"annual_income": [1200, None], "account_value": [None, 2e5]})
    steps = (
        mo.value_policy(rows, DAY, "a", annuities.company()).to_frame().set_index(["row", "name"])
    )
    assert formulas_that_hold(steps) >= {"mean", "plan_cash_value", "formula_reserve"}
    amounts = steps["amount"].droplevel("row")
    assert amounts[["payment", "account_value", "plan_cash_value"]].tolist() == approx(
        [100, 2e5, 19e4]
    )
    assert amounts["statement"].iloc[0] == approx(amounts["mean"])


def test_it_says_what_chose_the_basis(steps):
    words = steps["working"]
    assert words[2, "interest"] == "4%, set by valuation rule 1."
    assert words[4, "interest"] == "3.25%, set by the row's own cell."
    assert "2001 CSO" in words[3, "mortality"] and "the law" in words[3, "mortality"]


def test_the_command_shows_the_files_own_cells_and_the_librarys_rows(file, tmp_path):
    arguments = ("value", file, "--as-of", DAY, "--scenario", "us-minimum", "--policy", "0071")
    result = mo.value_policy(file, DAY, "0071", "us-minimum")
    rows = command(*arguments, "--format", "csv").rows()
    assert rows["amount"].tolist() == approx(result.to_frame()["amount"].tolist(), nan_ok=True)
    assert result.cells.iloc[-1].tolist() == ["agent", "", "=Ann", "=Ann"]
    assert f"${result.totals['tax_reserve']:,.2f}" in describe(result).finding


def test_a_basis_far_from_the_law_stands_beside_the_finding(file):
    caveats = describe(mo.value_policy(file, DAY, "0071", "rosser-1962")).caveats
    assert "far_from_the_law" in [each.kind for each in caveats]


def test_under_the_1959_act_it_ends_with_the_revaluations():
    row = {
        "policy_id": [7],
        "plan": "whole_life",
        "issue_age": 35,
        "issue_year": 1965,
        "amount": 1e3,
    }
    result = mo.value_policy(pd.DataFrame(row), "1971-12-31", 7)
    amounts = result.to_frame().set_index("name")["amount"]
    assert amounts["approximate"] == approx(21 + 0.979 * amounts["statement"])
    assert "revaluation" in describe(result).finding


@pytest.mark.parametrize(("policy", "words"), [("0075", "ended"), ("0077", "expired")])
def test_a_policy_that_is_not_in_force_says_why(file, scenario, policy, words):
    result = mo.value_policy(file, DAY, policy, scenario)
    assert words in result.to_frame()["working"].iloc[-1]
    assert "not in force" in describe(result).finding


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ("73", 'nearest ids are "0073"'),
        ("(a+[ é#", "No policy has the id"),
        ("000", "No policy has the id"),
        ("0076", "row 7: issue_age"),
        (" ", "blank"),
    ],
)
def test_an_unknown_or_faulty_policy_is_refused(file, scenario, policy, words):
    with pytest.raises(mo.InputError, match=words):
        mo.value_policy(file, DAY, policy, scenario)
