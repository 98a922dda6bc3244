from datetime import date, datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from model_office.errors import InputError
from model_office.inputs.in_force.file import InForceFile
from model_office.inputs.in_force.settings import InForce
from tests.inputs.files import FORMS, csv_file, parquet_file, text_file, xlsx_file

PLANS = ["whole_life", "20_pay_life"]
AS_OF = date(2020, 12, 31)
HEADER = "policy_id,plan,issue_age,issue_date,amount\n"
ROWS = [
    ["policy_id", "plan", "issue_age", "issue_date", "amount", "sex", "gross_premium"],
    ["A1", "whole_life", 30, "2011-03-25", 1_250_000.5, "M", 1200.25],
    ["A2", "20_pay_life", 45, "2020-12-31", 25_000.0, "F", 480.0],
    ["A3", "whole_life", 0, "2021-01-01", 5000.0, "F", 12.5],
]
LIFELIB = Path(__file__).parents[3] / "../shared/samples/lifelib_term_in_force.xlsx"


class Read:
    """A whole pass over a file, with each column as a list."""

    def __init__(self, path, as_of=AS_OF, check=None, known=PLANS, **settings):
        self.file = InForceFile(path, InForce(**settings), known, as_of)
        self.batches = list(self.file.batches(check, also=("policy_id", "coverage")))
        self.notices = "\n".join(self.file.notices)

    def __getitem__(self, column):
        return [value for batch in self.batches for value in batch.column(column)]


def faults(path, **settings):
    with pytest.raises(InputError) as error:
        Read(path, **settings)
    return error.value.faults


def column_file(folder, column, cells, separator=","):
    row = {"plan": "whole_life", "issue_age": 30, "issue_date": "2010-01-01", "amount": 1}
    rows = [list((row | {column: cell}).values()) for cell in cells]
    return csv_file(folder, [list(row | {column: ""}), *rows], separator)


@pytest.fixture(params=[2**20, 150], ids=["one block", "many blocks"])
def block_size(request, monkeypatch):
    monkeypatch.setattr("model_office.inputs.reader.blocks.BLOCK_BYTES", request.param)
    held = 0 if request.param < 1000 else 2**16
    monkeypatch.setattr("model_office.inputs.reader.opening.HELD_BYTES", held)


@pytest.mark.usefixtures("block_size")
@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_file(tmp_path, form):
    path = FORMS[form](tmp_path, ROWS)
    before = path.read_bytes()
    read = Read(path)
    assert read["policy_id"] == ["A1", "A2", "A3"]
    assert read["plan"] == [0, 1, 0]
    assert read["issue_age"] == [30, 45, 0]
    assert read["issue_year"] == [2011, 2020, 2021]
    assert read["policy_year"] == [10, 1, 0]
    assert read["amount"] == [1_250_000.5, 25_000, 5000]
    assert read["sex"] == [False, True, True]
    assert read["gross_premium"] == [1200.25, 480, 12.5]
    assert (read.file.totals.rows_read, read.file.totals.amount_read) == (3, 1_280_000.5)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


@pytest.mark.parametrize("write", [xlsx_file, parquet_file])
@pytest.mark.parametrize("day", [date(2011, 3, 4), datetime(2011, 3, 4, 9, 30), 40606])
def test_stored_dates_and_numbers(tmp_path, write, day):
    rows = [["Product", "Age at entry", "Date of Issue", "Face Amount"], [10, 30, day, 1.125]]
    read = Read(
        write(tmp_path, rows), date(2020, 3, 4), plans={"10": "20-Pay Life"}, date_order="serial"
    )
    assert (read["plan"], read["policy_year"], read["amount"]) == ([1], [10], [1.125])


@pytest.mark.parametrize(
    ("born", "issued", "nearest", "last"),
    [
        ("1980-03-01", "2020-10-01", 41, 40),
        ("1980-03-01", "2020-08-31", 40, 40),
        ("1980-03-01", "2020-09-01", 41, 40),
        ("1980-03-01", "2020-02-29", 40, 39),
        ("1980-02-29", "2019-02-28", 39, 39),
        ("1980-02-29", "2020-02-28", 40, 39),
        ("1980-08-31", "2019-02-28", 39, 38),
        ("15-Mar-18", "15-Mar-58", 40, 40),
    ],
)
def test_ages_from_dates(tmp_path, born, issued, nearest, last):
    path = text_file(tmp_path, f"plan,DOB,issue_date,amount\nwhole_life,{born},{issued},1")
    assert Read(path)["issue_age"] == [nearest]
    assert Read(path, age_basis="last")["issue_age"] == [last]


@pytest.mark.parametrize(
    ("issued", "as_of", "policy_year"),
    [
        ("2016-02-29", "2017-02-27", 1),
        ("2016-02-29", "2017-02-28", 2),
        ("2016-02-29", "2020-02-28", 4),
        ("2016-02-29", "2020-02-29", 5),
        ("2016-03-01", "2017-02-28", 1),
        ("2016-06-15", "2017-06-15", 2),
        ("2016-06-15", "2016-06-15", 1),
        ("2016-06-15", "2016-06-14", 0),
        ("2019-06-15", "2016-06-14", 0),
    ],
)
def test_policy_years(tmp_path, issued, as_of, policy_year):
    read = Read(column_file(tmp_path, "issue_date", [issued]), date.fromisoformat(as_of))
    assert read["policy_year"] == [policy_year]


def test_a_year_of_issue_is_taken_at_mid_year(tmp_path):
    path = text_file(tmp_path, "plan,issue_age,issue_year,amount\nwhole_life,30,2018,1000")
    june, july, december = (Read(path, date(2020, *day)) for day in ((6, 30), (7, 1), (12, 31)))
    assert [read["policy_year"] for read in (june, july, december)] == [[2], [3], [3]]
    assert "1 July" in june.notices
    assert not december.notices


def test_durations_and_amounts_per_policy(tmp_path):
    rows = [["whole_life", 30, months, 1000, 3] for months in (-12, 0, 1, 12, 13)]
    path = csv_file(tmp_path, [["plan", "age", "duration_mth", "sum_assured", "count"], *rows])
    read = Read(path, columns={"amount_per_policy": "Sum Assured"})
    assert read["policy_year"] == [0, 0, 1, 1, 2]
    assert read["issue_year"] == [2022, 2021, 2020, 2020, 2019]
    assert read["amount"] == [3000] * 5
    assert "amount_per_policy" in Read(path).notices


def test_blank_optional_cells(tmp_path):
    assert Read(column_file(tmp_path, "second_age", [35, ""]))["second_age"] == [35, -1]
    assert Read(column_file(tmp_path, "ceded", [1, " "]))["ceded"] == pytest.approx(
        [1, float("nan")], nan_ok=True
    )
    assert Read(column_file(tmp_path, "policy_id", ["", "", " ", " "]))["policy_id"] == [""] * 4


@pytest.mark.usefixtures("block_size")
def test_a_late_cell_settles_the_order_of_dates_and_the_decimal_mark(tmp_path):
    path = column_file(tmp_path, "issue_date", ["03/04/2019"] * 20 + ["25/04/2019"])
    assert Read(path, date(2020, 3, 31))["policy_year"] == [1] * 21
    path = column_file(tmp_path, "amount", ["7"] * 9 + ["1.000"] * 9 + ["2.000.000"], ";")
    assert Read(path)["amount"] == [7] * 9 + [1000] * 9 + [2_000_000]


def test_ambiguous_dates_name_the_setting(tmp_path):
    path = column_file(tmp_path, "issue_date", ["03/04/1961"])
    assert "date_order" in faults(path)[0]
    years = [Read(path, date(1962, 3, 31), date_order=o)["policy_year"] for o in ("dmy", "mdy")]
    assert years == [[1], [2]]
    path = column_file(tmp_path, "issue_date", ["03/04/1961", "25/04/1961", "04/25/1961"])
    assert "both ways" in faults(path)[0]


def test_ambiguous_amounts_name_the_setting(tmp_path):
    path = column_file(tmp_path, "amount", ["1.000", "25.000"])
    assert 'row 2, column "amount": "1.000" is ambiguous' in faults(path)[0]
    assert Read(path, decimal=",")["amount"] == [1000, 25_000]
    assert Read(column_file(tmp_path, "amount", ["1,000"]))["amount"] == [1000]


@pytest.mark.parametrize(("heading", "is_said"), [("Gross Premium", 1), ("Annual Premium", 0)])
def test_a_premium_beside_a_mode_is_said_to_be_yearly(tmp_path, heading, is_said):
    text = f"{HEADER.strip()},{heading},Mode\n1,whole_life,30,2011-03-25,1000,12,monthly\n"
    read = Read(text_file(tmp_path, text))
    assert read["gross_premium"] == [12]
    assert sum("a year's premium" in notice for notice in read.file.notices) == is_said


def test_each_unknown_plan_code_is_named_once(tmp_path):
    *named, count = faults(column_file(tmp_path, "plan", ["T10"] * 20 + ["T20", "T10"]))
    assert [fault.split(", ")[1] for fault in named] == ["row 2", "row 22"]
    assert "22 of 22 rows" in count


@pytest.mark.parametrize(
    ("column", "cell", "reason"),
    [
        ("plan", "Whole Lfe", 'is not a plan. Did you mean "whole_life"?'),
        ("plan", "", "is blank"),
        ("issue_age", "30.5", "is not a whole number"),
        ("issue_age", "-1", "is below 0"),
        ("issue_age", "99999999999999999999", "is above 120"),
        ("issue_date", "2021-02-30", "is not a date"),
        *(("amount", cell, "is not a number") for cell in ("nan", "inf", "1e999", "n/a")),
        ("amount", "5%", "is a percentage"),
        ("amount", "(5)", "is below 0"),
        ("amount", "", "is blank"),
        ("ceded", "2", "is more than"),
        ("policies", "0", "policies have an amount"),
    ],
)
def test_a_fault_gives_row_column_and_value(tmp_path, column, cell, reason):
    fault, count = faults(column_file(tmp_path, column, [cell]))
    value = f'"{cell}"' if cell else "the cell"
    assert fault.startswith(f'table.csv, row 2, column "{column}": {value} {reason}')
    assert "1 of 1 rows" in count


@pytest.mark.usefixtures("block_size")
def test_the_first_faults_are_listed_and_all_are_counted(tmp_path):
    found = faults(column_file(tmp_path, "amount", [1, "x"] * 30))
    assert [fault.split(",")[1] for fault in found[:-1]] == [f" row {n}" for n in range(3, 23, 2)]
    assert "30 of 60 rows" in found[-1]
    assert "skip_bad_rows" in found[-1]


@pytest.mark.usefixtures("block_size")
def test_rows_keep_their_numbers_past_cells_of_several_lines(tmp_path):
    note = '"a\nb, ""c""\nd\ne"'
    rows = f"whole_life,30,2010,5,{note}\n\n" * 20 + "whole_life,30,2010,7,5'10\" tall\n" * 2
    read = Read(text_file(tmp_path, "plan,issue_age,issue_year,amount,note\n" + rows))
    assert read["row"] == [*range(2, 42, 2), 42, 43]
    assert read.file.totals.amount_read == 114


@pytest.mark.usefixtures("block_size")
def test_bad_rows_can_be_set_aside(tmp_path):
    rows = [
        "1,whole_life,30,2010-01-01,100",
        "2,annuity,030,2010-01-01,20",
        "3,whole_life,30,2010-01-01,lots",
        "4,whole_life,99,2010-01-01,3",
        "5,whole_life,30,2010-01-01,4,000",
        " 1,whole_life,30,2010-01-01,50",
        "6,whole_life,31,2010-01-01,1000",
    ]

    def too_old(batch):
        return [(batch.issue_age > 90, "issue_age", "is beyond the table.")]

    read = Read(text_file(tmp_path, HEADER + "\n".join(rows)), check=too_old, skip_bad_rows=True)
    assert (read["row"], read["amount"], read["policy_id"]) == ([2, 8], [100, 1000], ["1", "6"])
    totals = read.file.totals
    assert (totals.rows_read, totals.rows_rejected, totals.rejected_without_amount) == (7, 5, 1)
    assert (totals.amount_read, totals.amount_rejected) == (1177, 77)
    header, *rejected = read.file.rejected_rows()
    assert header == [*HEADER.strip().split(","), "source_row", "fault"]
    assert rejected[0] == [*rows[1].split(","), "3", "plan is not a plan."]
    reasons = ("not a number", "beyond the table", "last column: 000", "earlier row")
    assert all(reason in row[-1] for reason, row in zip(reasons, rejected[1:], strict=True))


@pytest.mark.usefixtures("block_size")
def test_a_repeated_id_names_both_rows(tmp_path):
    fault, count = faults(column_file(tmp_path, "policy_id", [*range(30), "4\u00a0"]))
    assert fault.startswith('table.csv, row 32, column "policy_id": "4" is the id of row 6 too')
    assert "1 of 31 rows" in count


@pytest.mark.parametrize("label", ["Grand Total", ""])
def test_a_totals_row_is_checked(tmp_path, label):
    rows = HEADER + "1,whole_life,30,2010-01-01,100\n2,whole_life,30,2010-01-01,50\n"
    assert "agrees" in Read(text_file(tmp_path, f"{rows}{label},,,,150")).notices
    (fault,) = faults(text_file(tmp_path, f"{rows}{label},,,,151"), skip_bad_rows=True)
    assert 'row 4, column "amount": "151" is given as the total' in fault


@pytest.mark.usefixtures("block_size")
def test_a_broken_line_among_the_policies_is_a_bad_row(tmp_path):
    policy = ",whole_life,30,2010-01-01,100\n"
    lines = ("77", ",,,,7", "Lapsed policies", "whole_life")
    found = faults(text_file(tmp_path, HEADER + "".join(f"{policy}{x}\n" for x in lines) + policy))
    assert "4 of 9 rows" in found[-1]


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("", {}, "empty"),
        (HEADER, {}, "no policies"),
        (HEADER + "\n" * 5000, {}, "no policies"),
        ("plan,issue_age,amount\nwhole_life,30,1", {}, '"issue_date" or "issue_year"'),
        (HEADER, {"columns": {"amount": "Sum"}}, 'no column is called "Sum"'),
        (HEADER, {"plans": {"WL": "whole_lfe"}}, 'code "WL".*Did you mean "whole_life"'),
        (HEADER + '1,"whole_life,30,2010-01-01,1\n', {}, "row 2: a quotation mark"),
        (HEADER + "1" * 2**21, {}, "bytes in a line"),
        (HEADER + "1,whole_life,30,2010-01-01,1\n" * 9 + "\0\0", {}, "not text"),
    ],
    ids=lambda value: str(value)[-20:].encode("unicode_escape").decode(),
)
def test_refusals(tmp_path, text, settings, message):
    with pytest.raises(InputError, match=message):
        Read(text_file(tmp_path, text), **settings)


def test_too_many_rows(tmp_path, monkeypatch):
    monkeypatch.setattr("model_office.inputs.reader.long_text.MOST_POLICY_ROWS", 5)
    monkeypatch.setattr("model_office.inputs.reader.opening.HELD_BYTES", 0)
    assert "limit is 5 rows" in faults(column_file(tmp_path, "amount", [1] * 9))[0]


@pytest.mark.usefixtures("block_size")
def test_progress_runs_to_the_end(tmp_path):
    path, steps = column_file(tmp_path, "amount", range(40)), []
    file = InForceFile(path, InForce(), PLANS, AS_OF)
    assert all("policy_id" not in b for b in file.batches(progress=lambda *s: steps.append(s)))
    assert steps == sorted(steps)
    assert steps[-1] == (path.stat().st_size,) * 2


def test_thousands_of_distinct_dates_each_keep_their_own_year(tmp_path, monkeypatch):
    monkeypatch.setattr("model_office.inputs.reader.blocks.BLOCK_BYTES", 50_000)
    monkeypatch.setattr("model_office.inputs.reader.parse_cache.SLOTS", 1024)
    days = (np.datetime64("2000-01-01") + np.random.default_rng(1).integers(0, 3000, 9000)).tolist()
    assert Read(column_file(tmp_path, "issue_date", days))["issue_year"] == [d.year for d in days]


@pytest.mark.skipif(not LIFELIB.exists(), reason="the shared samples are absent")
def test_the_lifelib_workbook_reads_as_it_is():
    read = Read(
        LIFELIB,
        known=["term_10", "term_15", "term_20"],
        columns={"plan": "policy_term", "amount_per_policy": "sum_assured"},
        plans={str(term): f"term_{term}" for term in (10, 15, 20)},
    )
    _, *rows = openpyxl.load_workbook(LIFELIB).active.values
    _, age, sex, term, count, each, months = np.array(rows, dtype=object).T
    assert read["amount"] == list(count * each)
    assert read["issue_age"] == list(age)
    assert read["sex"] == list(sex == "F")
    assert read["plan"] == list(term // 5 - 2)
    assert [year == 0 for year in read["policy_year"]] == list(months <= 0)
    assert all(read["policy_year"] <= term)
