import zipfile
from zipfile import ZipFile

import openpyxl
import pytest

from model_office.errors import InputError
from model_office.inputs.reader import Field, Layout
from model_office.inputs.reader.table import open_table
from model_office.inputs.source import Source
from tests.inputs.files import parquet_file, text_file, xls_file, xlsx_file

ROWS = [["age", "rate"], [30, 1.125], [31, 2.25]]


def rates(path, amounts=False, **reading):
    fields = {
        "age": Field("whole"),
        "rate": Field("dollars" if amounts else "number", "qx", percentages=True),
    }
    layout = Layout(fields, [("age",), ("rate",)])
    rows = open_table(path, Source(file=str(path), **reading), layout).whole()
    figures = rows.read("rate")
    rows.raise_faults()
    return figures.tolist()


@pytest.mark.parametrize("write", [xlsx_file, xls_file, parquet_file])
def test_stored_numbers_are_never_in_doubt(tmp_path, write):
    path = write(tmp_path, ROWS)
    assert rates(path, amounts=True, decimal=",") == [1.125, 2.25]


@pytest.mark.parametrize(
    ("text", "amounts", "expected"),
    [
        ("age,qx\n30,1.125\n31,2.250", False, [1.125, 2.25]),
        ('age,qx\n30,"1,125"\n31,"2,250"', True, [1125, 2250]),
        ("age;qx\n30;1,125\n31;0,250", False, [1.125, 0.25]),
        ("age;qx\n30;1.125\n31;2.000.000", True, [1125, 2_000_000]),
        ("age\tqx\n30\t$1,125\n31\t$2,250", True, [1125, 2250]),
        ("age;qx\n30;1,5%\n31;2 %", False, [0.015, 0.02]),
    ],
)
def test_context_settles_the_decimal_mark(tmp_path, text, amounts, expected):
    assert rates(text_file(tmp_path, text), amounts) == expected


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("age;qx\n30;1.000\n31;2.000", False),
        ("age,qx\n30,1.000\n31,2.000", True),
        ('age,qx\n30,"1,000"\n31,"2,000"\n32,"12,50"', True),
    ],
)
def test_an_ambiguous_number_names_the_setting(tmp_path, text, amounts):
    with pytest.raises(InputError, match=r'row 2, column "qx": "1.000" is ambiguous.*decimal = '):
        rates(text_file(tmp_path, text), amounts)


def test_the_setting_settles_the_decimal_mark(tmp_path):
    path = text_file(tmp_path, "age;qx\n30;1.000")
    assert (rates(path, decimal="."), rates(path, decimal=",")) == ([1], [1000])


def test_several_likely_sheets(tmp_path):
    path = xlsx_file(tmp_path, ROWS, Old=[["age", "rate"], [30, 9]])
    with pytest.raises(InputError, match=r'"Old" or "Data".*sheet = '):
        rates(path)
    assert rates(path, sheet="old") == [9]
    with pytest.raises(InputError, match='Did you mean "Data"'):
        rates(path, sheet="Dat")


def test_the_first_faults_are_listed_with_their_count(tmp_path):
    with pytest.raises(InputError) as error:
        rates(text_file(tmp_path, "Title\n\nage,qx\n" + "30,n/a\n" * 25))
    assert error.value.faults[0].startswith('table.csv, row 4, column "qx": "n/a" is not a number')
    assert len(error.value.faults) == 11
    assert "25 faults" in error.value.faults[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("age,rate\n", "no rows"),
        ("age,rates\n30,1", 'no column is called "rate". Is it "rates"'),
        ("age,rate,Rate\n30,1,2", "could each be rate"),
        ("age,rate\n30,1,000", "row 2.* more cells than the header"),
        ('age,rate\n30,"1\n31,2', "row 2: a quotation mark is never closed"),
        ("age,rate\n30,1\n31,2\nTotal,4", 'row 4, column "rate": "4" .* add up to 3'),
        ("age,rate" + ",x" * 2000, "2,000 columns"),
        ("age,rate\n" + "1" * 2**21, "characters in a line"),
        ("x\n" * 300 + "age,rate\n30,1", "limit is 200 rows down to the header"),
        ("age,years\n30,1", 'called "rate". The headings'),
        ("PK\x03\x04 cut short", "cannot be read as a workbook"),
        ("PAR1 cut short", "Parquet file is damaged"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        rates(text_file(tmp_path, text))


def test_a_missing_file_or_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        rates(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="not a file"):
        rates(tmp_path)


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_loaded(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active["A1"], workbook.active["XFD1048576"] = "age", "x"
    workbook.save(tmp_path / "stray.xlsx")
    with pytest.raises(InputError, match=r"XFD1048576.*cells in a sheet"):
        rates(tmp_path / "stray.xlsx")


def test_so_is_one_in_a_sheet_that_does_not_state_its_size(tmp_path):
    workbook, bare = openpyxl.Workbook(), tmp_path / "bare.xlsx"
    workbook.active["A1"], workbook.active["XFD1048576"] = "age", "x"
    workbook.save(tmp_path / "stray.xlsx")
    with ZipFile(tmp_path / "stray.xlsx") as whole, ZipFile(bare, "w") as copy:
        for name in whole.namelist():
            copy.writestr(name, whole.read(name).replace(b"<dimension ", b"<other "))
    with pytest.raises(InputError, match=r"bare\.xlsx"):
        rates(bare)


def test_a_workbook_too_large_unpacked(tmp_path, monkeypatch):
    path = xlsx_file(tmp_path, ROWS)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**20))
    monkeypatch.setattr("model_office.inputs.reader.workbook.MOST_UNPACKED_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacked workbook"):
        rates(path)
