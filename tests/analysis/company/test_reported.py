"""The tax reserve from the company's own reserves: classes, contracts, and how a row is held."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from model_office.analysis.value import extract
from model_office.inputs.reader import blocks
from tests.analysis.company.books import (
    COINSURANCE,
    END,
    SHARE,
    listing,
    minimum,
    random_book,
    total,
)
from tests.helpers import ROOT, command

SAMPLES = ROOT.parent / "shared" / "samples"


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        # The American Academy of Actuaries' two examples, to the dollar.
        (
            {
                "plan": "X",
                "reported_reserve": 1500,
                "deficiency_reserve": 200,
                "deferred_premium": 75,
                "cash_value": 1250,
            },
            1323,
        ),
        (
            {
                "plan": "variable",
                "reported_reserve": 970,
                "cash_value": 920,
                "separate_account": 752,
            },
            966,
        ),
        (
            {
                "plan": "variable",
                "reported_reserve": 970,
                "cash_value": 700,
                "separate_account": 960,
            },
            969,
        ),
        ({"plan": "certain", "reported_reserve": 1000, "cash_value": 1100}, 1100),
        ({"plan": "deposit", "reported_reserve": 1000, "cash_value": 1100}, 1000),
    ],
)
def test_each_tax_class(row, expected):
    assert total([row])["tax_reserve"] == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize(
    ("ids", "rider", "expected"),
    [
        ("AA", "TR", 26_500),
        ("AB", "TR", 28_888),
        (["", ""], "TR", 28_888),
        ("AA", "waiver", 28_888),
        ("AA", "variable", 28_888),
    ],
)
def test_a_policy_and_its_rider_are_one_contract(ids, rider, expected):
    book = {
        "policy_id": list(ids),
        "plan": ["WL", rider],
        "reported_reserve": [25_142, 2_573],
        "deficiency_reserve": [1_358, 0],
        "cash_value": [26_500, 0],
    }
    rows = listing(book, minimum(), "reported")
    assert rows["tax_reserve"].sum() == pytest.approx(expected, abs=0.5)
    assert rows["tax_reserve"][1] / rows["tax_reserve"][0] == pytest.approx(SHARE * 2_573 / 26_500)


def by_contract(book):
    """Section 807(d)(1), with a loop over contracts."""
    key = book["policy_id"] + np.select(
        [book["plan"] == "waiver", book["plan"] == "variable"], ["w" + book["coverage"], "v"], ""
    )
    found = 0
    for name, rows in book.groupby(key):
        reserve, cash = rows["reported_reserve"].sum(), rows["cash_value"].sum()
        by_rule = cash + SHARE * max(reserve - cash, 0) if name.endswith("v") else SHARE * reserve
        found += min(reserve, max(cash, by_rule))
    return found


def test_contracts_are_found_wherever_their_rows_stand(tmp_path, monkeypatch):
    book = random_book(900)
    assert total(book)["tax_reserve"] == pytest.approx(by_contract(book))
    book.to_csv(file := tmp_path / "book.csv", index=False)
    whole = mo.value(file, END, minimum()).to_frame()
    monkeypatch.setattr(extract, "ROWS_AT_ONCE", 100)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 4096)
    parts = []
    pd.testing.assert_frame_equal(
        mo.value(file, END, minimum(), audit=parts.append).to_frame(), whole
    )
    assert len(parts) > 3
    assert sorted(pd.concat(parts)["row"]) == list(range(2, 902))


@pytest.mark.parametrize("reserves", ["modeled", "reported", "either"])
def test_the_order_of_rows_never_matters(reserves):
    book, scenario = random_book(300, seed=1), minimum(**COINSURANCE)
    if reserves != "modeled":
        book["plan"] = book["plan"].replace({"20_pay_life": "20PL", "universal_life": "UL"})
    first, second = (
        mo.value(rows, END, scenario, reserves=reserves).to_frame()
        for rows in (book, book.sample(frac=1, random_state=2))
    )
    pd.testing.assert_frame_equal(first, second, rtol=1e-11)


def test_either_falls_back_row_by_row_and_says_why():
    book = pd.DataFrame(
        {
            "plan": ["whole_life", "ZZ", "whole_life", "whole_life", "10_year_term", "annuity"],
            "smoker": ["no", "no", "?", "no", "no", "no"],
            "status": ["active"] * 3 + ["extended term", "active", "active"],
            "reported_reserve": [1, 20, 300, 4_000, 50_000, 600_000],
        }
    ).assign(issue_age=40, issue_year=2010, amount=1e6, sex="male")
    result = mo.value(book, END, "us-minimum", reserves="either")
    ours = total(book[:1], reserves="modeled")["statement"]
    assert result.to_frame()["statement"].iloc[-1] == pytest.approx(ours + 654_320)
    held = result.control_with_reserves.set_index("item")["statement"]
    assert held.filter(like="as reported").to_dict() == {
        "as reported: a reported plan": 600_000,
        "as reported: unknown plan": 20,
        "as reported: unknown class": 300,
        "as reported: extended term with no expiry": 4_000,
        "as reported: in force past its plan's cover": 50_000,
    }
    assert result.control["rows"][0] == result.control["rows"][1:].sum() == 6


def test_a_file_of_codes_and_reserves_alone_keeps_its_total_out(tmp_path):
    (file := tmp_path / "p.csv").write_text("PLAN_CD,STAT_RSV\nWL,100\nAllied,50\nTotal,150\n")
    rows = command(
        "value", file, "--as-of", END, "--reserves", "reported", "--format", "csv"
    ).rows()
    assert rows.set_index("plan")["statement"].to_dict() == {"Allied": 50, "WL": 100, "all": 150}


def test_twenty_thousand_codes_are_allowed_and_no_more():
    book = pd.DataFrame({"plan": [f"P{n}" for n in range(20_001)], "reported_reserve": 1.0})
    assert total(book[1:])["statement"] == 20_000
    with pytest.raises(mo.InputError, match="20,000"):
        total(book)


def test_a_rows_own_basis_outranks_the_scenarios_rules_but_a_what_if_is_told():
    book = pd.DataFrame(
        {"valuation_interest": ["4.5", "4.5%", "0.045"], "valuation_table": "80CSO"}
    )
    book = book.assign(plan="whole_life", issue_age=40, issue_year=2012, amount=1e5, sex="female")
    typed = minimum(
        **{
            "valuation.interest": 0.045,
            "valuation.mortality": {"family": "1980-cso"},
            "valuation.cash_value_floor": False,
        }
    )
    expected = listing(book.iloc[:, 2:], typed)["statement"]
    ruled = minimum(
        **{"valuation.rules": [{"interest": 0.02}], "valuation.cash_value_floor": False}
    )
    assert_allclose(listing(book, ruled)["statement"], expected)
    assert "what_if_overridden" in {notice.kind for notice in mo.value(book, END, ruled).notices}
    assert "what_if_overridden" not in {n.kind for n in mo.value(book, END, "us-minimum").notices}


def test_a_likely_heading_for_a_basis_is_only_suggested():
    book = pd.DataFrame(
        [{"plan": "whole_life", "issue_age": 40, "issue_year": 2012, "amount": 1e5}]
    )
    result = mo.value(book.assign(VAL_INT=2, VAL_MORT="58CSO"), END, "us-minimum")
    assert result.to_frame()["statement"][0] == total(book, reserves="modeled")["statement"]
    assert [each.cure.value for each in result.notices if each.kind == "likely_basis"] == [
        '"VAL_INT"',
        '"VAL_MORT"',
    ]


def test_paid_up_additions_are_paid_up_insurance_in_the_same_contract():
    policy = {
        "policy_id": "A",
        "plan": "whole_life",
        "issue_age": 40,
        "issue_year": 2005,
        "status": "active",
    }
    together = total([policy | {"amount": 1e5, "paid_up_additions": 2e4}], reserves="modeled")
    addition = policy | {"amount": 2e4, "status": "reduced paid-up", "coverage": "2"}
    apart = total([policy | {"amount": 1e5, "coverage": "1"}, addition], reserves="modeled")
    figures = ["in_force", "statement", "cash_value", "tax_reserve"]
    assert_allclose(together[figures].astype(float), apart[figures].astype(float))
    assert together["policies"] == 1


def test_a_scenario_saved_by_an_earlier_release_reads_only_the_columns_that_it_maps():
    book = [{"plan": "annuity", "amount": 0, "reported_reserve": 1000, "deferred_premium": 100}]
    old = {"written_by": "model-office 1.1.0"}
    mapped = old | {"in_force.columns.deferred_premium": "deferred_premium"}
    found = [
        total(book, minimum(**keys), "modeled")["deferred_premium"] for keys in ({}, old, mapped)
    ]
    assert found == [100, 0, 100]


def test_movement_names_the_growth_of_reported_reserves_and_ties_to_both_valuations():
    old = pd.DataFrame(
        {"policy_id": list("ABC"), "plan": ["X", "Y", "Y"], "reported_reserve": [100, 200, 400]}
    )
    new = pd.DataFrame(
        {"policy_id": list("DBA"), "plan": ["Z", "Y", "X"], "reported_reserve": [8, 220, 101]}
    )
    result = mo.movement(old, new, "2024-12-31", END, reserves="reported")
    by_cause = result.lines.groupby("cause")["statement"].sum()
    assert (by_cause["reported reserves"], by_cause["missing from the file"]) == (21, -400)
    closing = result.to_frame().query("step == 'closing'").set_index("plan")["tax_reserve_net"]
    assert closing.to_dict() == pytest.approx(
        {"X": 101 * SHARE, "Y": 220 * SHARE, "Z": 8 * SHARE, "all": 329 * SHARE}
    )


@pytest.mark.skipif(not SAMPLES.exists(), reason="the sample extracts are not here")
def test_the_sample_extract_ties_with_nothing_mapped():
    file = SAMPLES / "admin_extract_2025.xlsx"
    found = mo.value(file, END, minimum(**COINSURANCE), reserves="reported").to_frame().iloc[-1]
    printed = {
        "statement": 81_032_934,
        "statement_ceded": 7_202_222,
        "reported_tax_reserve": 77_661_969,
    }
    assert found[list(printed)].to_dict() == pytest.approx(printed, abs=1)
    rows = pd.read_excel(file, header=3, engine="calamine")[:-1].groupby("POL_NBR")
    reserve, cash = rows["STAT_RSV"].sum(), rows["CSV_AMT"].sum()
    assert found["tax_reserve"] == pytest.approx(
        np.minimum(reserve, np.maximum(cash, SHARE * reserve)).sum()
    )


def test_a_class_mapped_with_no_word_of_smoking_is_composite():
    policy = {"plan": "whole_life", "issue_age": 40, "issue_year": 2010, "amount": 1e5}
    book = [policy | {"RISK_CLS": code} for code in ("NS", "SM", "AG")]
    rows = listing(book, minimum(**{"in_force.risk_classes.AG": "standard"}))
    assert rows["smoker"].tolist() == ["nonsmoker", "smoker", "composite"]
