"""Statuses, dates, units and totals, as administration systems spell them."""

from datetime import date

import pandas as pd
import pytest

import model_office as mo
from model_office.errors import InputError
from model_office.inputs.in_force.statuses import CAUSES
from tests.helpers import command, scenario
from tests.inputs.files import text_file
from tests.inputs.in_force.test_file import Read, faults

AS_OF = date(1971, 12, 31)
HEADER = "id,plan,issue_age,issue_date,amount"
POLICY = "whole_life,35,1965-03-15,1000"


def extract(folder, heading, *cells):
    rows = (f"{number},{POLICY},{cell}" for number, cell in enumerate(cells))
    return text_file(folder, "\n".join([f"{HEADER},{heading}", *rows]))


def causes(path, **settings):
    file, ended = Read(path, AS_OF, **settings).file, []
    list(file.batches(ended=ended.append))
    return [CAUSES[cause] for rows in ended for cause in rows.column("cause")]


def test_words_for_ended_policies_keep_their_cause(tmp_path):
    words = {
        **dict.fromkeys(["LAPSED", "Lapse - non payment"], "lapse"),
        **dict.fromkeys(["Cash Surrender", "SURR"], "surrender"),
        **dict.fromkeys(["Deceased", "DeathClaim", "Terminated - death"], "death"),
        **dict.fromkeys(["Not Taken", "Inactive", "not in force", "Cancelled", "NTO"], "other"),
        **dict.fromkeys(["Lapsed - not reinstated", "Lapsed after grace", "RPU lapsed"], "lapse"),
        **dict.fromkeys(["Terminated - end of grace period", "Extended term terminated"], "other"),
        "Matured": "maturity",
        "ETI expired": "expiry",
    }
    staying = ["In-Force", "Premium Paying", "Waiver", "Paid Up", "Pending lapse", "Reinstated"]
    path = extract(tmp_path, "Policy Status", *staying, *words)
    assert causes(path) == list(words.values())
    assert not Read(path, AS_OF).notices


@pytest.mark.parametrize(
    "heading",
    ["Date of Death", "LapseDate", "TERM_DT", "Date Terminated", "surrender_dt", "DOD", "Date Off"],
)
def test_a_date_of_ending_outranks_the_status(tmp_path, heading):
    days = [
        "1971-12-31,Active",
        "1972-01-01,Lapsed",
        "9999-12-31,Active",
        "00000000,",
        "NULL,Lapsed",
    ]
    assert Read(extract(tmp_path, f"{heading},status", *days), AS_OF)["policy_id"] == [
        "1",
        "2",
        "3",
    ]


def test_an_ended_row_needs_no_other_cell(tmp_path):
    read = Read(text_file(tmp_path, f"{HEADER},status\n1,{POLICY},Active\n1,old,,,70,Lapsed"))
    assert (read.file.totals.rows_ended, read.file.totals.amount_ended) == (1, 70)


def test_codes_are_counted_until_they_are_mapped(tmp_path):
    path = extract(tmp_path, "status,sex", "10,1", "47,2", "47,2")
    assert '"47" on 2 rows for $2,000' in Read(path).notices
    assert Read(path)["sex_unknown"] == [True] * 3
    read = Read(path, statuses={"10": "lapsed", "47": "active"}, sexes={"2": "F"})
    assert (read["sex"], read.notices) == ([1, 1], "")
    assert "is not a status" in faults(path, statuses={"10": "gone fishing"})[0]


def test_paid_up_and_extended_term(tmp_path):
    cells = ["Active,soon", "Reduced Paid-Up,", "ETI,1980-09-14", "Lapsed to ETI,09/15/95"]
    read = Read(extract(tmp_path, "status,expiry_date", *cells), AS_OF)
    assert (read["paid_up"], read["extended_years"]) == ([0, 1, 1, 1], [0, 0, 15, 31])
    assert "expiry_date" in faults(extract(tmp_path, "status", "Extended term"))[0]


def test_riders_share_an_id(tmp_path):
    rows = f"{HEADER},Coverage No\n1,{POLICY},1\n1,{POLICY},2\n1,20_pay_life,35,1965-03-15,5,2\n"
    assert Read(text_file(tmp_path, rows))["coverage"] == ["1", "2", "2"]
    assert "id of row 3" in faults(text_file(tmp_path, f"{rows}1,{POLICY},2"))[0]


@pytest.mark.parametrize(
    ("heading", "cells", "years"),
    [
        ("issue_date", ["031565", "120166"], [1965, 1966]),
        ("issue_date", ["31565", "120166"], [1965, 1966]),
        ("issue_date", ["650315"], [1965]),
        ("issue_date", ["31565"], [1965]),
        ("Issue Date (YYMMDD)", ["100302"], [1910]),
        ("IssDt", ["3151965", "12011966"], [1965, 1966]),
        ("Effective Date", ["23816", "16510"], [1965, 1945]),
        ("Date Issued", ["03/15/65", "01/15/73"], [1965, 1973]),
        ("Policy Year", ["7", "1"], [1965, 1971]),
    ],
)
def test_dates(tmp_path, heading, cells, years):
    rows = "".join(f"\nwhole_life,35,1,{cell}" for cell in cells)
    assert (
        Read(text_file(tmp_path, f"plan,issue_age,amount,{heading}{rows}"), AS_OF)["issue_year"]
        == years
    )


@pytest.mark.parametrize("cell", ["030465", "31565", "196503"])
def test_a_number_that_reads_two_ways_is_refused(tmp_path, cell):
    path = text_file(tmp_path, f"plan,issue_age,amount,issue_date\nwhole_life,35,1,{cell}")
    assert "date_order" in faults(path)[0]


@pytest.mark.parametrize(
    ("title", "heading", "note", "amount"),
    [
        *(
            ("", f"Face {unit}", "", 5000)
            for unit in (
                "($000)",
                "(000s)",
                "in thousands",
                "$K",
                "(x1000)",
                "('000)",
                "(in $1,000s)",
            )
        ),
        *(
            (title, "Face", "", 5000)
            for title in (
                "$ in thousands",
                "(000 omitted)",
                "Face amounts in $000s",
                "Acme, Inc. (USD thousands)",
            )
        ),
        ("", "face_amount_000s", "", 5000),
        ("", "Face", "All figures are in millions of dollars", 5e6),
        ("", "Face", "* $000", 5000),
        ("", "Face (cents)", "", 0.05),
        ("In thousands", "Face ($)", "", 5),
        ("Policies under $1 million, Thousand Oaks Life", "Face", "", 5),
        ("Premiums in thousands", "Face", "", 5),
    ],
)
def test_units(tmp_path, title, heading, note, amount):
    text = f"{title}\nplan,issue_age,issue_year,{heading}\nwhole_life,35,1965,5\n\n{note}"
    assert Read(text_file(tmp_path, text))["amount"] == [amount]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("plan,age,issue_year,Units\nwhole_life,35,1965,5", "in_force.unit"),
        ("plan,age,issue_year,Face ($M)\nwhole_life,35,1965,5", "unclear"),
        (f"{HEADER},Cash value %\n1,{POLICY},50", "percentage"),
        (f"In thousands\n{HEADER},annual premium\n1,{POLICY},50", '"annual premium" unclear'),
        (f"{HEADER},note\n1,{POLICY},\n2,whole_life,35,1965-03-15,12,500,", "row 3"),
        (f"{HEADER},note\n1,{POLICY},a\n2,whole_life,35,1965-03-15,12,000", "row 3"),
        (f"{HEADER}\n1,{POLICY}\nSubtotal,,,,999\n2,{POLICY}", "row 3.*add up to 1,000"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(mo.InputError, match=message):
        Read(text_file(tmp_path, text))


def test_a_column_of_units(tmp_path):
    assert Read(text_file(tmp_path, "plan,age,issue_year,Units\nwhole_life,35,1965,5"), unit=250)[
        "amount"
    ] == [1250]


@pytest.mark.parametrize(
    "label", ["Subtotal,whole_life", ",Whole Life Total", "Total whole life,", ","]
)
def test_subtotals_are_checked_and_not_counted(tmp_path, label):
    rows = [
        HEADER,
        f"1,{POLICY}",
        f"{label},,,1000",
        f"2,{POLICY}",
        f"3,{POLICY}",
        f"{label},,,2000",
    ]
    assert Read(text_file(tmp_path, "\n".join([*rows, "Total,,,,3000"])))["amount"] == [1000] * 3


@pytest.mark.parametrize(
    "text",
    [
        ",Issue,Issue,Face\nPlan,Age,Date,Amount\nwhole_life,35,1965-03-15,1000",
        "Plan,Issue,,Face\n,Age,Date,($000)\nwhole_life,35,1965-03-15,1",
        "Plan,Issue age,Issue date,Face\n,,,$000\nwhole_life,35,1965-03-15,1",
        "Plan        Issue Age  Issue Date  Face\n----  ---  ---  ---\nWhole Life  35         1965-03-15  1,000",
    ],
)
def test_layouts(tmp_path, text):
    read = Read(text_file(tmp_path, text))
    assert (read["issue_age"], read["issue_year"], read["amount"]) == ([35], [1965], [1000])


def test_the_report_says_what_was_read(tmp_path):
    path = extract(tmp_path, "agent,Reason for exit,status", "x,,Active", "y,,Lapsed")
    outcome = command("value", path, "--as-of", AS_OF, "--out", tmp_path, "--per-policy")
    assert 'not used: "Reason for exit", "agent"' in " ".join(outcome.err.split())
    assert pd.read_csv(tmp_path / "value-policies.csv")["status"].tolist() == ["valued", "ended"]
    control = pd.read_csv(tmp_path / "value-control.csv", index_col="item")
    assert control.loc["ended", ["rows", "amount"]].tolist() == [1, 1000]
    pages = "".join(page.read_text("utf-8") for page in tmp_path.glob("*.html"))
    assert "header in row 1" in pages
    assert "as issue date (1965-03-15 to 1965-03-15)" in pages


def test_a_file_in_which_every_policy_has_ended(tmp_path):
    result = mo.value(extract(tmp_path, "status", "Lapsed"), AS_OF)
    assert result.to_frame()["statement"].tolist() == [0]


def test_a_frame_and_its_file_agree(tmp_path):
    rows = ["Cover,DOB,issue_date,Units,St", "WL,1930-01-01,1965-10-01,5,1", "WL,,,7,2", "?,,,1,1"]
    path = text_file(tmp_path, "\n".join(rows))
    keys = {"columns": {"plan": "Cover", "status": "St"}, "plans": {"WL": "whole_life"}}
    keys |= {"statuses": {"2": "lapsed"}, "unit": 1000, "age_basis": "last", "skip_bad_rows": True}
    file, frame = (
        mo.value(given, AS_OF, scenario(in_force=keys)) for given in (path, pd.read_csv(path))
    )
    pd.testing.assert_frame_equal(file.to_frame(), frame.to_frame())
    assert frame.control["amount"].tolist() == [13_000, 5000, 0, 0, 7000, 1000]
    assert len(file.notices) == len(frame.notices)


@pytest.mark.parametrize("read", [str, pd.read_csv])
@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("In Force?", ["Y", "N"], "other"),
        ("is_active", ["TRUE", "FALSE"], "other"),
        ("Lapsed", ["", "1"], "lapse"),
        ("Status,Deceased flag", ["Active,N", "Active,Y"], "death"),
        ("Insured's Date of Death", ["", "1970-01-15"], "death"),
        ("POL_TRMN_DT", ["", "1970-01-15"], "other"),
        ("Record Sts at 12/31/1971", ["Disability claim", "Lapsed"], "lapse"),
        ("Surrendered", ["", "1970-01-15"], "surrender"),
        ("Termination reason", ["", "Death claim"], "death"),
        ("Policy state", ["In force", "Non-active"], "other"),
        ("End date", ["1985-03-15", "1970-03-15"], "other"),
        ("Status,End date", ["Active,1985-03-15", "Lapsed,1985-03-15"], "lapse"),
    ],
)
def test_other_signs_of_ending(tmp_path, read, heading, cells, cause):
    given = read(extract(tmp_path, heading, *cells))
    assert (causes(given), Read(given, AS_OF)["amount"]) == ([cause], [1000])


def test_a_column_that_may_tell_of_endings_gets_a_notice(tmp_path):
    notices = Read(extract(tmp_path, "Remarks,State", ",TX", "Lapsed,NY"), AS_OF).notices
    assert 'whatever their "Remarks"' in notices
    assert 'whatever their "State"' not in notices
    read = Read(extract(tmp_path, "Status,Last lapse date", "Active,1970-01-15"), AS_OF)
    assert (read["amount"], 'termination_date = "Last lapse date"' in read.notices) == (
        [1000],
        True,
    )


def test_a_day_that_stands_for_none_ends_no_policy_unseen(tmp_path):
    with pytest.raises(InputError, match="long before the date of issue"):
        Read(extract(tmp_path, "Lapse date", "1960-01-01"), AS_OF)


def test_a_class_may_tell_of_smoking_too(tmp_path):
    path = extract(tmp_path, "Class", "Preferred Non-Tobacco", "Smoker")
    (points,) = Read(path, AS_OF).batches
    lives = [(life["risk_class"], life["smoker"]) for life in points.each_life()]
    assert lives == [("preferred", "nonsmoker"), ("standard", "smoker")]


def test_a_death_benefit_gives_way_to_a_face_amount(tmp_path):
    text = f"plan,issue_age,issue_date,Face (1),Death benefit\n{POLICY},7"
    assert Read(text_file(tmp_path, text), AS_OF)["amount"] == [1000]


@pytest.mark.parametrize(
    "status",
    [
        "Active - converted",
        "Inforce - lapse notice sent",
        "Active - closed block",
        "In force - free look",
        "Paid up - death of payor",
        "Death - waiver",
    ],
)
def test_a_status_that_points_both_ways_is_valued_and_named(tmp_path, status):
    read = Read(extract(tmp_path, "status", status), AS_OF)
    assert read["amount"] == [1000]
    assert f'"{status}" on 1 row' in read.notices


@pytest.mark.parametrize(
    "headings",
    [
        "Bill Mode,Cash Surr Value,Stat Res",
        "Pay Freq,CV,STAT_RSV",
        "Mode of Payment,Guaranteed Cash Value,Statutory Reserve at 12/31/1971",
    ],
)
def test_the_company_s_own_figures_by_their_usual_headings(tmp_path, headings):
    read = Read(extract(tmp_path, headings, "Q,70,90"), AS_OF)
    assert (read["installments"], read["cash_value"], read["reported_reserve"]) == ([4], [70], [90])
    assert "not used" not in read.notices


def test_a_cash_value_far_above_the_amount_gets_a_notice(tmp_path):
    assert '"CSV" are over twice' in Read(extract(tmp_path, "CSV", 7000), AS_OF).notices


def test_a_year_of_death_is_pointed_out(tmp_path):
    assert "valued whatever" in Read(extract(tmp_path, "Year of death", 1970), AS_OF).notices
