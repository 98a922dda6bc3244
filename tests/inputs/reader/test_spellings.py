import subprocess
import sys
from datetime import date

import numpy as np
import polars as pl
import pytest

from model_office.errors import InputError
from model_office.inputs.reader import decode, quoted
from model_office.inputs.reader.dates import DateStyle
from model_office.inputs.reader.numbers import read_numbers


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "windows-1252"])
def test_text_decodes_as_notepad_saves_it(encoding):
    assert decode('title = "Café – €"'.encode(encoding), "a.toml") == 'title = "Café – €"'


def test_an_encoding_can_be_named():
    assert decode("Жизнь".encode("cp1251"), "a.csv", "cp1251") == "Жизнь"


@pytest.mark.parametrize(
    ("data", "encoding"),
    [(b"\x81\x8d", None), (b"\xe9", "utf-8"), (b"a", "klingon"), (b"a", "hex")],
)
def test_undecodable_text_names_the_setting(data, encoding):
    with pytest.raises(InputError, match=r"a\.csv: .*encoding"):
        decode(data, "a.csv", encoding)


def test_decoding_loads_no_large_library():
    code = (
        "import sys; from model_office.inputs.reader import decode; decode(b'a', 'a');"
        "print({'numpy', 'polars', 'pandas', 'python_calamine'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_quoted_cell_cannot_drive_the_terminal():
    assert quoted("a\x1b[2J\nb") == '"a [2J b"'


@pytest.mark.parametrize(
    ("text", "decimal", "expected"),
    [
        ("1,234,567.5", ".", 1234567.5),
        ("1.234.567,5", ",", 1234567.5),
        ("1'234.5", ".", 1234.5),
        ("12,34,567", ".", 1234567),
        ("USD 1 000", ".", 1000),
        ("-$5", ".", -5),
        ("$ (1,200)", ".", -1200),
        ("12-", ".", -12),
        ("0.7%", ".", 0.007),
        ("3,5 %", ",", 0.035),
        ("1.5E-03", ".", 0.0015),
        (".5", ".", 0.5),
        ("4.805E+02", ",", None),
        *((bad, ".", None) for bad in ("1,23", "1.2.3", "nan", "inf", "1e999", "1_0", "5k", "")),
    ],
)
def test_numbers(text, decimal, expected):
    (figure,) = read_numbers(pl.Series([text]), lambda: decimal)
    assert (figure if np.isfinite(figure) else None) == expected


def read_date(text):
    return DateStyle(2020, lambda: "dmy", lambda: "serial").read(text)[0]


@pytest.mark.parametrize(
    "text",
    [
        *("1980-03-01", "1980/3/1", "19800301", "1980-03-01T14:30:00Z", "1980-03-01 00:00:00.000"),
        *("1 March 1980", "01-Mar-80", "01MAR1980", "March 1, 1980", "Saturday, March 1st, 1980"),
        *("01/03/1980", "1.3.80", "1/3/1980 2:30 PM", "29281", "29281.5", "19800301.0", "01031980"),
    ],
)
def test_dates(text):
    assert read_date(text) == date(1980, 3, 1)


@pytest.mark.parametrize("text", ["2021-02-29", "1980", "0", "9999-12-31", "13/13/1980", "soon"])
def test_what_is_not_a_date(text):
    assert read_date(text) is None


def test_a_two_digit_year_is_never_after_the_latest():
    years = [read_date(f"1 Dec {year}").year for year in (19, 20, 21)]
    assert years == [2019, 2020, 1921]
