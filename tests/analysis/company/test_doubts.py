"""An extract that lacks something gives a figure only with a word of it."""

import pandas as pd
import pytest

import model_office as mo
from tests.analysis.company.books import COINSURANCE, END, SHARE, minimum, total

ROW = {"policy_id": ["1"], "plan": "A", "reported_reserve": 1000}
LIFE = {"plan": "whole_life", "issue_age": 35, "sex": "M", "issue_date": "2005-07-01"}
LIFE |= {"amount": 100_000, "reported_reserve": 20_000}


def said(rows, scenario=None, reserves="reported"):
    result = mo.value(pd.DataFrame(rows), END, scenario or minimum(), reserves=reserves)
    return {notice.kind: notice for notice in result.notices}


def test_a_row_that_falls_back_is_held_alike_in_a_projection_and_its_column_is_named(tmp_path):
    pd.DataFrame(LIFE | {"BILL_MODE": ["01", "monthly"]}).to_csv(file := tmp_path / "p.csv")
    scenario = minimum(in_force={"file": str(file), "as_of": END, "reserves": "either"})
    valued = mo.value(file, END, scenario)
    (notice,) = (each for each in valued.notices if each.kind == "fell_back")
    assert notice.dollars == 20_000
    assert '"BILL_MODE"' in notice.fact
    opening = mo.project(scenario).opening["statement_net"]
    assert opening.iloc[0] == pytest.approx(valued.to_frame()["statement"].iloc[-1])
    assert opening["Leaving out business with no forecast"] == pytest.approx(-20_000)


def test_with_no_face_amount_nothing_is_ceded_in_silence():
    treaty = {"treaties.pool": {"kind": "coinsurance", "share": 0.8, "retention": 250_000}}
    assert said(ROW, minimum(**treaty))["no_face_to_cede"].dollars == 1000
    assert "no_face_to_cede" not in said(ROW | {"amount": 1e6}, minimum(**treaty))
    with pytest.raises(mo.InputError, match="is ceded from a row with no face amount"):
        said(ROW | {"ceded": 50_000})


@pytest.mark.parametrize("heading", ["RI_PCT", "CEDE_PCT", "QS_PCT"])
def test_usual_headings_for_a_share_ceded(heading):
    assert total(ROW | {heading: 0.25}, minimum(**COINSURANCE))["statement_net"] == 750


@pytest.mark.parametrize(
    "heading", ["NET_CSV", "TOT_CSV", "GTD_CSV", "CSH_VAL", "NSV", "Cash Value 12/31/2025"]
)
def test_usual_headings_for_a_cash_value(heading):
    assert total(ROW | {heading: 990})["tax_reserve"] == 990


@pytest.mark.parametrize(
    ("column", "kind", "harmless"),
    [
        ({"REINS_SPLIT": 40}, "column_missed", 0),
        ({"CSV_GROSS_OF_LOAN": 990}, "column_missed", 0),
        ({"VAL_DT": "12/31/2024"}, "dated_otherwise", "12/31/2025"),
        ({"separate_account": 900}, "separate_account_unused", 0),
    ],
)
def test_a_column_that_puts_the_answer_in_doubt(column, kind, harmless):
    assert said(ROW | column)[kind].weight == "changes the answer"
    assert kind not in said(ROW | dict.fromkeys(column, harmless))


def test_a_riders_deferred_premium_comes_off_its_contract():
    rows = {"policy_id": "1", "plan": ["A", "B"], "reported_reserve": [10_000, 100]}
    found = total(rows | {"deferred_premium": [0, 400]})
    assert found["tax_reserve"] == pytest.approx(SHARE * 9700)
    assert found["deferred_tax_asset"] == pytest.approx(0.21 * (1 - SHARE) * 9700)


@pytest.mark.parametrize("no_id", ["N/A", "-", "null"])
def test_a_word_for_no_id_joins_no_rows(no_id):
    rows = ROW | {"policy_id": no_id, "plan": ["A", "B"], "cash_value": [1000, 0]}
    assert total(rows)["tax_reserve"] == pytest.approx(1000 + SHARE * 1000)


def test_a_what_if_on_interest_does_not_reach_a_row_with_its_own_rate():
    row = LIFE | {"valuation_interest": [0.03]}
    held, tried = (
        total(row, minimum(**what_if), "modeled") for what_if in ({}, {"valuation.interest": 0.05})
    )
    for name in ("statement", "cash_value", "tax_reserve"):
        assert tried[name] == pytest.approx(held[name])


def test_two_extracts_that_are_not_alike_or_are_one():
    def kinds(later):
        files = map(pd.DataFrame, (ROW, ROW | later))
        return {each.kind for each in mo.year_end(*files, 2025, reserves="reported").notices}

    grown = {"reported_reserve": 1100}
    assert "column_in_one" in kinds(grown | {"cash_value": 1050})
    assert "same_figures" in kinds({})
    assert not {"column_in_one", "same_figures"} & kinds(grown)


def test_extracts_in_the_wrong_order_are_refused_whatever_the_year():
    old, new = (
        pd.DataFrame(ROW | {"policy_id": range(1, 21), "issue_year": year}) for year in (2025, 2024)
    )
    with pytest.raises(mo.InputError, match="wrong order"):
        mo.year_end(old, new, 2026, reserves="reported")


def test_a_column_headed_form_is_not_taken_for_the_sex():
    row = {key: [value] for key, value in LIFE.items() if key != "sex"} | {"Gender": "F"}
    with_form, without = (total(row | more, None, "modeled") for more in ({"Form": "L-100"}, {}))
    assert with_form["statement"] == without["statement"]
