import contextlib

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from model_office.errors import InputError
from model_office.inputs.source import Source
from model_office.inputs.tables import load_mortality, load_withdrawal


def lines(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("age,rate / 40,0.00213 / 41,0.0025", {}),
        (
            "Our table by age, 1962 /  / ,Attained Age , QX / ,41,.0025 / ,40,.00213 / Source: us",
            {},
        ),
        ("Age;q / 40;0,00213 / 41;0,0025", {}),
        ("age,1000 qx / 40,2.13 / 41,2.50", {}),
        ("Rates per 1,000 / age,rate / 40,2.13 / 41,2.50", {}),
        ("age,rate / 40,2.13 / 41,2.50", {}),
        ("age,rate / 40,0.213 / 41,0.25", {"per": 100}),
        ("age,rate / 40,0.213% / 41,0.25%", {"per": 100}),
        ("x,lx,dx,qx / 40,100000,213,0.00213 / 41,99787,249,0.0025", {}),
        ("age,qx,lapse / 40,0.00213,0.1 / 41,0.0025,0.1", {}),
        ("age,Female,Male / 40,0.001,0.00213 / 41,0.002,0.0025", {"part": "male"}),
        ("sex,age,q / F,40,0.001 / M,40,0.00213 / M,41,0.0025", {"part": "M"}),
        ("age,rate / 40,0.00213 / 41,0.0025 / Total,0.00463", {}),
    ],
)
def test_mortality_by_age(saved, text, options):
    table = load_mortality(saved(lines(text), **options))
    assert table.ultimate[40:].tolist() == [0.00213, 0.0025]
    assert table.notices[-1].startswith("rates.csv ends at age 41 with a rate of 0.0025.")


@pytest.mark.parametrize(
    "text",
    [
        "issue_age,1,2,ultimate / 60,0.01,0.02,0.03 / 61,0.011,0.021,1",
        "Age,Year 1,Year 2,3+ / 60,10,20,30 / 61,11,21,1000",
        "[x],q[x],q[x]+1,qx+2,x+2 / 60,0.01,0.02,0.03,62 / 61,0.011,0.021,1,63",
        "x,q[x],q[x-1]+1,qx ultimate / 60,0.01,, / 61,0.011,0.02, / 62,,0.021,0.03 / 63,,,1",
        "issue age,0,1 / 60,0.01,0.02 / 61,0.011,0.021 /  / age,rate / 62,0.03 / 63,1",
        "age,duration,q / 60,1,.01 / 60,2,.02 / 61,1,.011 / 61,2,.021 / 62,ult,.03 / 63,,1",
        "issue_age,1,2,3,4 / 60,0.01,0.02,0.03,1 / 61,0.011,0.021,1,-",
    ],
)
def test_select_and_ultimate(saved, text):
    rates = load_mortality(saved(lines(text))).by_policy_year
    assert rates[:4, 60].tolist() == [0.01, 0.02, 0.03, 1]
    assert rates[:3, 61].tolist() == [0.011, 0.021, 1]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("policy_year,rate / 1,0.125 / 2,0.05 / 3,0.05 / 4,0.02", {}),
        ("Year,Lapse / 1,12.5% / 2-3,5% / 4+,2%", {}),
        ("Duration,Lapse rate (%) / 0,12.5 / 1,5 / 2,5 / 3,2", {}),
        ("year,rate / 1,125 / 2,50 / 3,50 / 4 and over,20", {}),
        ("year,rate / 1,12.5 / 2,5 / 3,5 / 4,2", {"per": 100}),
        ("year,count,amount / 1,0.2,0.125 / 2 to 3,0.1,0.05 / 4,0.1,0.02", {}),
    ],
)
def test_withdrawal(saved, text, options):
    table = load_withdrawal(saved(lines(text), **options))
    assert table.over(5).tolist() == [0.125, 0.05, 0.05, 0.02, 0.02]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Select")
    for row in (["Issue age", 1, 2, "Ultimate"], [60, 10.5, 20, 30], [61, 11, 21, 1000]):
        sheet.append(row)
    book.save(tmp_path / "rates.xlsx")
    table = load_mortality(Source(file=str(tmp_path / "rates.xlsx"), sheet="Select"))
    assert table.by_policy_year[:4, 60].tolist() == [0.0105, 0.02, 0.03, 1]


def test_a_file_is_read_again_only_when_it_changes(saved):
    first = load_withdrawal(saved("year,rate\n1,0.1"))
    assert load_withdrawal(saved("year,rate\n1,0.1")) is first
    assert load_withdrawal(saved("year,rate\n1,0.2")).rates[0] == 0.2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("40,0.002 / 41,0.003", "Head the columns"),
        ("age,rate", "no rows under the header"),
        ("age,rate / 40,0.002 / 45,0.003", "no rate at age 41, 42, 43, 44"),
        ("age,rate / 40,0.002 / 41,", 'row 3, column "rate": the cell is blank'),
        ("age,rate / 40,0.002 / 41,n/a", 'row 3, column "rate": "n/a" is not a number'),
        ("age;rate / 40;0,002 / 41;0.003 / 42;0,004", 'row 3.*"," as the decimal mark'),
        ("age,1,two,ult / 60,0.01,0.02,1", 'the column "two" has no place'),
        ("age,1,,ult / 60,0.01,0.02,1", "under no heading"),
        ("age,rate / 40,0.002 / 40,0.003", "row 3.*second rate for age 40, after that in row 2"),
        ("age,rate / 40.5,0.002", "whole number"),
        ("age,rate / 40,0,002 / 41,0,003", "more cells than the header"),
        ("age,rate / 40,0.002 / 41,2.5 / 42,0.003", "row 3.*per unit lies between 0 and 1"),
        ("age,rate / 40,0.002 / 41,-0.002 / 42,0.003", "row 3.*between 0 and 1"),
        ("age,rate / 20,0.5 / 21,0.6", "scale is not clear.*per = 1000"),
        ("age,rate / 70,4.5 / 71,5", "scale is not clear.*per = 100 "),
        ("age,lx / 40,1000 / 41,990", 'no column of rates, only "lx"'),
        ("age,male,female / 40,0.002,0.001", '1 = "male"; 2 = "female"'),
        ("age,q,age,q / 40,0.002,40,0.003", "could each be age"),
        ("age,rate / 40,0.002 / Total,0.5", "add up to 0.002"),
        ("issue_age,1,2,ult / 60,0.01,,0.03 / 61,0.01,0.02,1", "issue age 60 in policy year 2"),
        ("age,1,2 / 60,.01,.02 / 61,.01,.02 / 62,.01,.02", 'add a column headed "ultimate"'),
        ("issue_age,1,2,ult / 60,0.01,0.02,0.015 / 61,0.011,0.021,0.016", "attained_age"),
        ("policy_year,rate / 1,0.1 / 2,0.05", "like a withdrawal table"),
        ("age,lapse rate / 40,0.01", "is a withdrawal table"),
        ("age,rate / " + " / ".join(f"{age},?" for age in range(30)), "30 faults in all"),
    ],
)
def test_bad_mortality(saved, text, message):
    with pytest.raises(InputError, match=message):
        load_mortality(saved(lines(text)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,rate / 40,0.002", "like a mortality table"),
        ("year,qx / 1,0.002", "is a mortality table"),
        ("year,rate / 1,10 / 2,6", "per = 100 if.*per = 1000 if"),
        ("year,rate % / 1,0.1 / 2,0.06", "scale is not clear"),
        ("year,rate / 1,0.1 / 3,0.06", "no rate for policy year 2"),
    ],
)
def test_bad_withdrawal(saved, text, message):
    with pytest.raises(InputError, match=message):
        load_withdrawal(saved(lines(text)))


HEADINGS = ["age", "issue age", "attained age", "year", "rate", "1", "2", "ult", "sex", "q[x-1]+1"]
CELLS = ["", "0", "1", "2", "3", "150", "0.5", "0.001", "-1", "1e300", "5%", "1-2", "ult", "Total"]


@settings(
    derandomize=True,
    max_examples=120,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.lists(st.sampled_from(HEADINGS), min_size=2, max_size=4, unique=True),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=2, max_size=4), max_size=3),
)
def test_any_grid_gives_usable_rates_or_a_message(saved, headings, rows):
    source = saved("\n".join(map(",".join, [headings, *rows])))
    with contextlib.suppress(InputError):
        rates = load_mortality(source).by_policy_year
        entered = rates[:, rates[0] >= 0]
        assert entered.size and ((entered >= 0) & (entered <= 1)).all()
    with contextlib.suppress(InputError):
        rates = load_withdrawal(source).over(5)
        assert ((rates >= 0) & (rates <= 1)).all()
