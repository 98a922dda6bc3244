"""Extracts in which one cell puts another in doubt, or a column means other than it seems to."""

import pytest

import model_office as mo
from model_office.errors import InputError
from model_office.notices import Weight
from tests.helpers import scenario
from tests.inputs.files import text_file
from tests.inputs.in_force.test_file import Read
from tests.inputs.in_force.test_meanings import AS_OF, HEADER, POLICY, extract


@pytest.mark.parametrize(
    ("heading", "cells", "kind", "rows_valued"),
    [
        ("lapse_date", "Reinstated,1968-01-15", "status_over_date", 2),
        ("lapse_date", "Reduced paid-up,1968-01-15", "status_over_date", 2),
        ("death_date", "Reinstated,1968-01-15", "date_over_status", 1),
        ("termination_date", "Active,1968-01-15", "date_over_status", 1),
        ("termination_date", "Lapsed,1985-03-15", "date_over_status", 2),
        ("termination_date", "Lapsed,2099-12-31", None, 1),
        ("termination_date", "Lapsed,1968-01-15", None, 1),
        ("note", "Paid Up,", "paid_up_but_paying", 2),
    ],
)
def test_a_status_at_odds_with_its_row(tmp_path, heading, cells, kind, rows_valued):
    result = mo.value(extract(tmp_path, f"status,{heading}", "Active,", cells), AS_OF)
    doubts = [(one.kind, one.dollars) for one in result.notices if one.weight is Weight.CHANGES]
    assert doubts == ([(kind, 1000)] if kind else [])
    assert result.control.set_index("item")["rows"]["valued"] == rows_valued


@pytest.mark.parametrize(
    ("plan", "is_doubted"),
    [({"premium_years": 7}, False), ({"premium_years": 8}, True), ({"premium_to_age": 42}, False)],
)
def test_paid_up_in_its_seventh_year(tmp_path, plan, is_doubted):
    path = extract(tmp_path, "status", "Paid up")
    notices = mo.value(path, AS_OF, scenario(plans={"whole_life": plan})).notices
    assert any(one.kind == "paid_up_but_paying" for one in notices) == is_doubted


@pytest.mark.parametrize(
    ("heading", "cells", "column", "figures"),
    [
        ("Ceded", ["0.6", "1"], "ceded_share", [0.6, 1]),
        ("Ceded %", ["60", "0"], "ceded_share", [0.6, 0]),
        ("Ceded", ["(600)", "-"], "ceded", [600, 0]),
        ("Reserve", ["(300)", "200 CR", "5"], "reported_reserve", [300, 200, -5]),
        ("Reserve", ["-5", "300"], "reported_reserve", [-5, 300]),
        ("Tax reserve", ["-300", "-200"], "reported_tax_reserve", [300, 200]),
        ("Cash value", [" $-  ", "-", "70"], "cash_value", [0, 0, 70]),
        ("Tobacco", ["T", "NT", "N/A"], "smoker", [2, 1, 0]),
        ("Rate class", ["PrefNT", "StdTob", "Standard Plus Nonsmoker"], "smoker", [1, 2, 1]),
        ("Rate class", ["Standard", "Std NT Table D"], "table_rating", [0, 4]),
        ("Rate class", ["MPNT", "FST"], "sex", [0, 1]),
        ("Extra mortality", ["100", "150"], "table_rating", [4, 6]),
        ("Lapse flag", ["NA", "-", "Y"], "policy_id", ["0", "1"]),
    ],
)
def test_what_a_column_means(tmp_path, heading, cells, column, figures):
    assert Read(extract(tmp_path, heading, *cells), AS_OF)[column] == figures


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [("Ceded", "5", "ceded_share"), ("Rate class", "Substandard", "no clear table")],
)
def test_refusals(tmp_path, heading, cell, message):
    with pytest.raises(InputError, match=message):
        Read(extract(tmp_path, heading, cell), AS_OF)


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("Cash value", "0.4", "shares or rates"),
        ("Premium paying period", "20", "may decide"),
        ("Flat extra", "2.5", "may decide"),
        ("Risk", "PNT", "may decide"),
        ("Premium class", "N1", "smoking or rating in them"),
        ("Currency", "CAD", "may decide"),
    ],
)
def test_notices(tmp_path, heading, cell, words):
    assert words in Read(extract(tmp_path, heading, cell), AS_OF).notices


def test_a_mapped_class_brings_its_smoking_and_rating(tmp_path):
    classes = {"7": "preferred nonsmoker", "7*": "standard smoker table 2"}
    read = Read(extract(tmp_path, "Class", "7", "7*"), AS_OF, risk_classes=classes)
    assert (read["risk_class"], read["smoker"], read["table_rating"]) == ([1, 0], [1, 2], [0, 2])


@pytest.mark.parametrize("month", ["Mar-1965", "March 1965", "Mar-65", "1965-03", "03/1965"])
def test_a_month_with_no_day_is_its_15th(tmp_path, month):
    read = Read(text_file(tmp_path, f"{HEADER}\n1,whole_life,35,{month},1000"), AS_OF)
    assert "1965-03-15 to" in read.file.table.record
    assert "15th" in read.notices


@pytest.mark.parametrize(("rows", "is_cut"), [(65_534, False), (65_535, True)])
def test_a_file_that_fills_an_excel_sheet_was_probably_cut_off(tmp_path, rows, is_cut):
    path = text_file(tmp_path, HEADER + f"\n,{POLICY}" * rows)
    assert ("cut off" in Read(path, AS_OF).notices) == is_cut
