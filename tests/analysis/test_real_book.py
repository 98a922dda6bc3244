"""`value` on what a real company brings: its bases, its own reserves and its plan codes."""

import io

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from openpyxl import load_workbook

import model_office as mo
from model_office.office import cell_factors
from tests.helpers import ROOT, command
from tests.policy_by_policy import random_book

MINIMUM = mo.load_scenario("us-minimum")
EXTRACT = ROOT / "scenarios" / "company-2026" / "policies-2025.csv"
END = "2025-12-31"


def rows_of(text):
    return pd.read_csv(io.StringIO(text), dtype=str)


def test_statutory_equals_the_same_basis_typed_out_as_rules():
    book = random_book(300).query("plan in ('whole_life', '30_year_term')")
    rules = [
        {"issued_from": 1989, "mortality": {"family": "1980-cso"}, "interest": 0.045},
        {"issued_from": 2000, "method": "segmented"},
        {"issued_from": 2006, "interest": 0.04},
        {"issued_from": 2009, "mortality": {"family": "2001-cso"}},
        {"issued_from": 2013, "interest": 0.035},
        {"issued_from": 2020, "mortality": {"family": "2017-cso"}},
        {"issued_from": 2025, "interest": 0.035},
        {"issued_from": 2020, "plans": ["30_year_term"], "method": "vm20_term", "interest": 0.045},
    ]
    typed = {"mortality": {"family": "1958-cso"}, "interest": 0.04, "method": "crvm"}
    changes = {
        "valuation": typed | {"cash_value_floor": True, "claims": "immediate", "rules": rules},
        "nonforfeiture.interest": "statutory",
    }
    by_law, by_rules = (
        mo.value(book, END, one) for one in (MINIMUM, MINIMUM.with_changes(changes))
    )
    pd.testing.assert_frame_equal(by_rules.by_basis, by_law.by_basis)
    lines = by_law.summed(["family", "interest", "method"]).query("method != 'net_level'")
    assert lines[
        ["family", "interest", "method", "issued_from", "issued_to"]
    ].to_numpy().tolist() == [
        ["1958 CSO", "4%", "crvm", 1975, 1975],
        ["1980 CSO", "4.5%", "crvm", 1997, 1997],
        ["1980 CSO", "4%", "segmented", 2008, 2008],
        ["2001 CSO", "3.5%", "segmented", 2015, 2015],
        ["2017 CSO", "3.5%", "segmented", 2020, 2025],
        ["2017 CSO", "4.5%", "vm20_term", 2020, 2025],
    ]


def test_sharing_a_cell_changes_no_policys_figures(monkeypatch):
    book = pd.read_csv(EXTRACT).query("plan != 'UL'")
    book = pd.concat(
        [book.assign(gross_premium=book["gross_premium"] * k) for k in (0.3, 0.5, 0.6, 0.9, 1, 1.3)]
    )
    book, shared, singly = book.drop(columns="policy_id"), [], []
    mo.value(book, END, "company-2026", audit=shared.append)
    monkeypatch.setattr(cell_factors, "share_a_cell", lambda _, rows: rows.amount < 0)
    mo.value(book, END, "company-2026", audit=singly.append)
    assert (shared[0]["deficiency"] > 0).mean() > 0.3
    pd.testing.assert_frame_equal(shared[0], singly[0], rtol=1e-9, atol=1e-6)


def test_a_basis_far_from_the_laws_is_said_first_with_its_cure(tmp_path):
    (tmp_path / "p.csv").write_text("plan,issue_age,issue_year,amount\nwhole_life,40,2015,1000\n")
    value = ["value", tmp_path / "p.csv", "--as-of", END, "--out", tmp_path / "out"]
    said = " ".join(command(*value).out.split())
    assert said.index("issues of 2015 are on 1941 CSO at 3%") < said.index("the tax reserve is")
    assert "the law has 2001 CSO at 3.5% to 3.75%" in said
    assert "us-minimum" in said
    said = " ".join(command(*value, "--scenario", "us-minimum").out.split())
    assert "The basis is 2001 CSO at 3.5% (segmented)" in said
    assert "far from" not in said
    assert "revaluation" not in said + (tmp_path / "out" / "value-report.html").read_text()


def test_the_companys_own_reserves_are_set_beside_ours():
    ours = mo.reserves(MINIMUM, "whole_life", 40, issue_year=2015).to_frame()["statement"][10]
    book = rows_of(f"""policy_id,plan,issue_age,issue_year,amount,reported_reserve,status
A,whole_life,40,2015,1000,{ours + 7},
B,whole_life,40,2015,1000,{ours},
C,whole_life,40,2015,1000,,
D,10_year_term,40,2005,1000,30,
E,annuity,,,,5000,
F,whole_life,40,2015,1000,99,lapsed""")
    result = mo.value(book, END, MINIMUM)
    assert result.differences["policy_id"].tolist() == ["D", "A"]
    assert_allclose(result.differences["difference"], [-30, -7])
    rows = result.to_frame().set_index("plan")
    assert_allclose(rows["reported_reserve"], [2 * ours + 7, 30, 5000, 2 * ours + 5037])
    assert_allclose(rows["statement"], [3 * ours, 0, 5000, 3 * ours + 5000])
    assert rows["tax_reserve"]["annuity"] == pytest.approx(0.9281 * 5000)
    assert "ended have reported reserves of $99" in " ".join(result.notices)


def test_a_file_of_reported_plans_needs_no_ages_or_dates_but_any_other_plan_does():
    book = rows_of("plan,amount,reported_reserve,cash_value\nannuity,0,100,97")
    assert mo.value(book, END, MINIMUM).by_plan["tax_reserve"] == 97
    with pytest.raises(mo.InputError, match="needs a column headed issue_date"):
        mo.value(book.assign(plan="whole_life"), END, MINIMUM)


@pytest.mark.parametrize(
    ("ratings", "tables"),
    [
        (["2", "B", "150%", "1.5", ""], [2, 2, 2, 2, 0]),
        (["1", "1.5", "2", ""], [0, 2, 4, 0]),
        (["1", "2", ""], [1, 2, 0]),
        (["+100%", "+50%", "00", "02", "N/A", "Preferred"], [4, 2, 0, 2, 0, 0]),
    ],
)
def test_a_rating_is_tables_or_a_multiple_of_standard(ratings, tables):
    book = pd.DataFrame(
        {
            "plan": "whole_life",
            "issue_age": 40,
            "issue_year": 2015,
            "amount": 1,
            "table_rating": ratings,
        }
    )
    listings = []
    mo.value(book, END, MINIMUM, audit=listings.append)
    assert listings[0]["table_rating"].tolist() == [
        f"table_{n}" if n else "standard" for n in tables
    ]


def test_a_rating_that_is_not_known_is_never_taken_as_standard():
    book = pd.DataFrame(
        {"plan": "whole_life", "issue_age": 40, "issue_year": 2015, "amount": [1, 2]}
    )
    with pytest.raises(mo.InputError, match=r'"AA" is not a table rating.*in_force\.table_ratings'):
        mo.value(book.assign(Rating=["B", "AA"]), END, MINIMUM)
    with pytest.raises(mo.InputError, match="formula"):
        mo.value(book.assign(Rating=["B", "#N/A"]), END, MINIMUM)
    said = " ".join(mo.value(book.assign(Rating=["AAA", "AA"]), END, MINIMUM).notices)
    assert 'not used: "Rating"' in said
    assert "14 tables" in " ".join(mo.value(book.assign(Rating="N"), END, MINIMUM).notices)


CODED = """plan,issue_age,issue_year,amount,status
001,40,2015,1000,active
=T20,40,2015,9000,active
001,41,2016,2000,active
OLD,40,1990,500,lapsed
whole_life,40,2015,1000,active
"""


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_unknown_codes_are_offered_as_a_sheet_that_then_values_the_file(tmp_path, suffix):
    (tmp_path / "p.csv").write_text(CODED)
    value = ["value", tmp_path / "p.csv", "--as-of", END, "--scenario", "us-minimum"]
    sheet = tmp_path / f"plans.{suffix}"
    assert "--write-plans" in command(*value).err
    assert command(*value, "--write-plans", sheet).code == 0
    assert "already there" in command(*value, "--write-plans", sheet).err
    assert (
        'row 2, column "kind": the cell is blank' in command(*value, "--set", f"plans={sheet}").err
    )
    if suffix == "csv":
        lines = sheet.read_text("utf-8-sig").splitlines()
        assert lines[1:] == ["'=T20,1,9000,,,,,,,,,", "001,2,3000,,,,,,,,,"]
        sheet.write_text(f"{lines[0]}\n'=T20,1,9000,Term,20,,,,,,,\n001,2,3000,life,,,,,,,,")
    else:
        book = load_workbook(sheet)
        assert [cell.data_type for cell in book.active["A"]] == ["s"] * 3
        book.active["D2"], book.active["E2"], book.active["D3"] = "term", 20, "life"
        book.save(sheet)
    rows = command(*value, "--set", f"plans={sheet}", "--format", "csv").rows()
    codes = 'in_force.plans={ 001 = "whole_life", "=T20" = "20_year_term" }'
    mapped = command(*value, "--set", codes, "--format", "csv").rows()
    assert_allclose(rows.iloc[-1, 1:-1].astype(float), mapped.iloc[-1, 1:-1].astype(float))


def with_sheet(folder, text):
    (folder / "plans.csv").write_text(text)
    (folder / "mine.toml").write_text('extends = "us-minimum"\nplans = "plans.csv"\n')
    return mo.load_scenario(folder / "mine.toml")


def test_a_sheet_honors_the_units_in_its_headings(tmp_path):
    text = "plan,kind,Average size ($000),Gross premiums per $1000,Ceded %\nA,life,25,12,40%\n"
    plan = with_sheet(tmp_path, text).settings.plans["A"]
    assert (plan.average_size, plan.gross_premiums, plan.ceded) == (25_000, 12, 0.4)


def test_a_sheet_gives_the_plans_that_tables_would(tmp_path):
    (tmp_path / "rates.csv").write_text("issue_age,rate\n35,12\n")
    office = with_sheet(
        tmp_path,
        "Plan code;Kind;Cover years;Gross premiums;Policy fee;Ceded;Rider;Description\n"
        "Whole Life;Term;3;1.5 2 2.5;$1.200,50;40%;no;Replaces the one inherited\n"
        "WL;life;;rates.csv;;0,25;;\n",
    )
    typed = MINIMUM.with_changes({"plans": {
        "A": {"kind": "term", "cover_years": 3, "gross_premiums": [1.5, 2, 2.5],
              "policy_fee": 1200.5, "ceded": 0.4, "rider": False},
        "B": {"kind": "life", "gross_premiums": str(tmp_path / "rates.csv"), "ceded": 0.25},
    }})  # fmt: skip
    assert list(office.settings.plans.values())[-2:] == list(typed.settings.plans.values())[-2:]
    assert "whole_life" not in office.plan_names
    assert "20_pay_life" in office.plan_names


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("plan,kind\nA,life\nB,term\n", "plans.csv, row 3, plans.B: give either cover_years"),
        ("plan,kind\nA,life\na,life\n", "repeats the plan of row 2"),
        ("plan,kind,premium yeras\nA,life,20\n", 'Did you mean "premium_years"'),
        ('plan,kind,gross_premiums\nA,life,"12,5"\n', "row 2, gross_premiums: .* or several"),
        ("plan,kind,Gross premiums per 100\nA,life,2\n", "another unit"),
        ("plan,kind,Ceded %\nA,life,1\n", "percent sign"),
        ("plan,kind,gross_premiums\nA,life,#REF!\n", "formula with no result"),
    ],
)
def test_a_fault_in_a_sheet_is_named(tmp_path, text, fault):
    with pytest.raises(mo.InputError, match=fault):
        with_sheet(tmp_path, text)
