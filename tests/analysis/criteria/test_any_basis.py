"""The criteria away from Rosser's basis, and the cells that they cover."""

import numpy as np
import pytest

import model_office as mo
from model_office.reporting.reports.criteria import describe
from tests.helpers import cell, command, scenario

UNUSUAL_PLANS = {
    "mortgage": {"kind": "term", "cover_years": 25, "death_benefits": "straight_line"},
    "stepped": {"kind": "term", "cover_years": 20, "gross_premiums": [5] * 10 + [14] * 10},
    "modified_life": {"kind": "life", "premium_years": 25, "gross_premiums": [9] * 5 + [30] * 20},
    "single": {"kind": "life", "premium_years": 1},
    "two_pay": {"kind": "life", "premium_years": 2},
    "one_year": {"kind": "term", "cover_years": 1},
    "survivor": {"kind": "life", "lives": 2, "second_age_difference": 0},
}
BASES = [
    *({"method": m} for m in ("fpt", "graded", "illinois", "new_jersey", "canadian", "segmented")),
    *({"floor": f} for f in ("half_net_premium", "zero_terminal", "additional", "none")),
    {"method": "net_level"},
    {"method": "changing_premium_each_period"},
    {"interest": [{"rate": 0.04, "years": 10}, {"rate": 0.02}]},
    {"interest": 0},
    {"mortality": "2017-cso"},
    {"factor_decimals": 0},
    {"withdrawal": 0.05},
    {"second_to_die": "I"},
    {"revalue": False},
]


def one(plan, age, **valuation):
    result = mo.criteria(
        scenario(plans={"tested": plan}, valuation=valuation), plans=["tested"], ages=[age]
    )
    return result.to_frame().iloc[0]


@pytest.mark.parametrize("basis", BASES, ids=str)
def test_limits_and_verdicts_hold_on_any_basis(basis):
    result = mo.criteria(scenario(plans=UNUSUAL_PLANS, valuation=basis), ages=[0, 1, 22, 45, 70])
    assert describe(result).finding.startswith("Approximate revaluation")
    for row in result.to_frame().itertuples():
        own = result.ratios.sel(plan=row.plan, issue_age=row.issue_age)
        k, lead = own["k_mean"].values, np.nan_to_num(own["lead"].values)
        known = ~np.isnan(k)
        if known.any():
            assert row.lower_limit <= k[known].min() + 1e-9 and row.maximum == k[known].max()
            assert np.sign((k[known] - 1).round(9)).tolist() == np.sign(lead[known]).tolist()
        if np.isnan([row.lower_limit, row.maximum, row.maximum_by_shortcut]).any():
            assert row.note
        elif "factor_decimals" not in basis:
            assert row.maximum_by_shortcut <= row.maximum * (1 + 1e-9)
        signs = "".join("-0+"[int(s) + 1] for s in np.sign(lead[: row.modified_years])).replace(
            "0", ""
        )
        expected = {
            "same": not lead.any(),
            "ahead": lead.min() == 0 < lead.max(),
            "behind": "+" not in signs and lead.min() < 0,
            "ahead_later": "-+" in signs and "+-" not in signs,
            "mixed": "+-" in signs + "-" * int(lead[row.modified_years] < 0),
        }
        assert expected[row.verdict], row


def test_the_year_of_overtaking_is_that_of_the_cells_own_reserves():
    plan = {"kind": "life", "premium_years": 20}
    reserves = cell(plan, 40)
    behind = reserves.index[reserves["approximate"] < reserves["exact"]]
    row = one(plan, 40)
    assert (row.verdict, row.ahead_from) == ("ahead_later", behind.max() + 1)
    assert not row.settled_by_limits


def test_a_negative_allowance_has_no_k_and_leaves_approximate_ahead():
    row = one(UNUSUAL_PLANS["mortgage"], 20, method="fpt", floor="none")
    assert np.isnan([row.lower_limit, row.maximum]).all()
    assert row.verdict == "ahead" and "negative" in row.note


def test_short_term_gets_no_addition():
    row = one({"kind": "term", "cover_years": 15}, 40)
    assert (row.lower_limit, row.maximum, row.verdict) == (0, 0, "behind")


def test_net_level_has_nothing_to_choose_between():
    result = mo.criteria(scenario(valuation={"method": "net_level"}))
    assert result.shares["same"] == pytest.approx(1)
    assert result.break_point_age is None and result.ratios["k_mean"].isnull().all()
    assert set(np.unique(result.ratios["c_mean"].fillna(1))) == {1}


def test_shares_add_up_the_mix():
    mix = {"whole_life": {"30": 6, "50": 3, "60": 1}}
    shares = mo.criteria(scenario(issues={"mix": mix})).shares
    assert shares == {"ahead": 0.6, "ahead_later": 0.3, "mixed": 0, "behind": 0.1, "same": 0}


def test_a_plan_with_no_business_has_rows_where_it_can_be_issued():
    result = mo.criteria(scenario(plans={"to_55": {"kind": "term", "cover_to_age": 55}}))
    assert list(result.to_frame().query("plan == 'to_55'")["issue_age"]) == [10, 20, 30, 40, 50]
    assert "to_55 is left out at age 60: the cover would already have ended." in result.notices


def test_rules_by_year_plan_and_sex_each_give_their_break_point():
    rules = [
        {"issued_from": 1966, "mortality": "1958-cso"},
        {"plans": ["whole_life"], "issued_to": 1965, "interest": 0.035},
        {"sex": "female", "setback": 3},
    ]
    changed = scenario(valuation={"rules": rules})
    assert [point.age for point in mo.criteria(changed).break_points] == [33, 28]
    assert mo.criteria(changed, issue_year=1966).break_point_age == 31
    women = mo.criteria(changed, issue_year=1966, sex="female")
    assert women.break_point_age == 34
    assert sum(women.shares.values()) == 0 and "--sex male" in " ".join(women.notices)


def test_the_command_prints_the_fixed_columns_first():
    rows = command(
        "criteria", "--plan", "Whole Life", "--ages", "20-30:5,41", "--format", "csv"
    ).rows()
    assert list(rows.columns[:4]) == ["plan", "issue_age", "lower_limit", "maximum"]
    assert list(rows["issue_age"]) == [20, 25, 30, 41]


def test_the_command_writes_a_report_of_one_cell(tmp_path):
    outcome = command("criteria", "--plan", "20_pay_life", "--age", 28, "--out", tmp_path)
    assert "The break-point age is 28" in outcome.out and "K and C by duration" in outcome.out
    assert "1 cell tested" in (tmp_path / "criteria-report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--plan", "whole_lfe"], 'Did you mean "whole_life"?'),
        (["--ages", "60-20"], "not an age or a rising range"),
        (["--ages", "500"], "ages: 500 is past the limit. Give at most 150"),
        (["--ages", "110"], "outside the valuation table"),
        (["--sex", "x"], "is not a choice. Choose from male, female"),
        (["--issue-year", "3"], "issue_year: 3 is too small. Give 1800 or more"),
        (["--set", "issues.mix={life_paid_up_65={70=1}}"], "already be paid up"),
    ],
)
def test_bad_input_is_explained(arguments, message):
    outcome = command("criteria", *arguments, "--format", "csv")
    assert outcome.code == 2 and message in outcome.err


def test_too_many_cells_are_refused():
    plans = {f"plan_{number}": {"kind": "life"} for number in range(300)}
    with pytest.raises(mo.InputError, match="the limit is 20,000"):
        mo.criteria(scenario(plans=plans), ages=range(90))
