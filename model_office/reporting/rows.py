"""Unrounded rows for other programs, as CSV or JSON."""

import json
import re
from typing import TextIO

import pandas as pd

from model_office.reporting.units import is_missing
from model_office.wording import printable

MAY_MISLEAD = r"^\s*[=+\-@]|[\x00-\x1f\x7f-\x9f]"
FORMULA = re.compile(r"\s*[=+\-@]")
PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?([eE][+-]?\d+)?%?")


def write_csv(frame: pd.DataFrame, stream: TextIO) -> None:
    safe_for_sheets(frame).to_csv(stream, index=False, lineterminator="\n")


def safe_for_sheets(frame: pd.DataFrame) -> pd.DataFrame:
    """The same rows, with no text that a spreadsheet would run."""
    safe = frame.copy(deep=False)
    for position, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            column = frame.iloc[:, position]
            if column.astype(str).str.contains(MAY_MISLEAD).any():
                safe.isetitem(position, column.astype(object).map(as_text).to_numpy())
    safe.columns = pd.Index([as_text(heading) for heading in frame.columns])
    return safe


def write_json(frame: pd.DataFrame, stream: TextIO) -> None:
    """Write a list of objects, one a line, with every digit kept."""
    headings = [str(heading) for heading in frame.columns]
    stream.write("[")
    for number, row in enumerate(frame.astype(object).itertuples(index=False, name=None)):
        record = dict(zip(headings, map(_json_value, row), strict=True))
        stream.write(("," if number else "") + "\n" + json.dumps(record, default=str))
    stream.write("\n]\n")


def as_text(value: object) -> object:
    """A leading apostrophe stops a spreadsheet from running the text as a formula."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if FORMULA.match(text) and not PLAIN_NUMBER.fullmatch(text) else text


def _json_value(value: object) -> object:
    blank = value is pd.NA or value is pd.NaT or (isinstance(value, float) and is_missing(value))
    return None if blank else value
