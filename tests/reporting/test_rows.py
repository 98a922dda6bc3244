import csv
import json
from functools import partial
from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from model_office import disk
from model_office.errors import InputError
from model_office.reporting.attachments import Attachments
from model_office.reporting.rows import write_csv, write_json

FULL = Path("/dev/full")


def csv_rows(frame):
    stream = StringIO()
    write_csv(frame, stream)
    return list(csv.reader(StringIO(stream.getvalue())))


def test_csv_keeps_every_digit_and_leaves_gaps_blank():
    frame = pd.DataFrame({"plan": ["a", None], "exact": [0.1 + 0.2, np.nan], "year": [1, -2]})
    assert csv_rows(frame) == [
        ["plan", "exact", "year"],
        ["a", "0.30000000000000004", "1"],
        ["", "", "-2"],
    ]


@pytest.mark.parametrize("dtype", [object, "string", "category"])
@pytest.mark.parametrize("text", ["=1+1", "+cmd", "-2+3", "@SUM(A1)", " =1"])
def test_text_is_never_a_formula(text, dtype):
    frame = pd.DataFrame({text: pd.Series([text, "-0.5", "plain", None], dtype=dtype)})
    assert csv_rows(frame) == [[f"'{text}"], [f"'{text}"], ["-0.5"], ["plain"], [""]]
    assert frame.iloc[0, 0] == text


def test_control_codes_cannot_start_a_new_cell():
    assert csv_rows(pd.DataFrame({"plan": ["\t=1", "a\r=1"]}))[1:] == [["' =1"], ["a =1"]]


def test_batches_append_under_one_header():
    with Attachments() as attachments:
        attachments.add_rows("rows.csv", [["id", "id", ""], ["=1", "a,b", "é"]])
        attachments.appender("rows.csv")(pd.DataFrame({"a": ["x"], "b": [0.1 + 0.2], "c": [3]}))
        attachments["rows.csv"].seek(0)
        text = attachments["rows.csv"].read().decode("utf-8-sig")
    assert list(csv.reader(StringIO(text))) == [
        ["id", "id", ""],
        ["'=1", "a,b", "é"],
        ["x", "0.30000000000000004", "3"],
    ]


@pytest.mark.skipif(not FULL.exists(), reason="needs a device that is always full")
def test_a_batch_that_could_not_be_written_stops_the_report(monkeypatch):
    monkeypatch.setattr(disk, "TemporaryFile", partial(FULL.open, "wb", 0))
    with Attachments() as attachments:
        attachments.appender("rows.csv")(pd.DataFrame({"a": [1]}))
        with pytest.raises(InputError, match="the disk is full"):
            attachments["rows.csv"]


@pytest.mark.parametrize("count", [0, 2])
def test_json_keeps_every_digit_and_has_null_for_a_gap(count):
    frame = pd.DataFrame({"plan": ["=a", None], "year": [1, 2], "ratio": [0.1 + 0.2, np.nan]})
    stream = StringIO()
    write_json(frame.head(count), stream)
    expected = [
        {"plan": "=a", "year": 1, "ratio": 0.1 + 0.2},
        {"plan": None, "year": 2, "ratio": None},
    ]
    assert json.loads(stream.getvalue()) == expected[:count]
