"""The quick ways to read a large file agree with the plain ways, on damaged text too."""

from datetime import date
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from model_office.inputs.reader.text_stream import TextStream

from model_office.errors import InputError
from model_office.inputs.in_force.file import InForceFile
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.reader import number
from tests.inputs.files import csv_file, text_file

HEADER = ["plan", "issue_age", "issue_year", "amount"]
ROWS = 'life,30,2010,100\nlife,31,2011,"2,000"\nlife,32,2012,3\n' * 2
DAMAGE = st.sampled_from(['"', '""', ",", "\n", "\r\n", "\r", " ", "\t", "é", "-", "+", "0"])
PIECES = st.sampled_from([*"017.,-+ $€()e", "000", "\u00a0", "USD", "inf", "−"])


def read(path, **reading):
    given_settings = InForce(skip_bad_rows=True, **reading)
    file = InForceFile(path, given_settings, ["life"], date(2020, 12, 31))
    pairs = [zip(batch.row, batch.amount, strict=True) for batch in file.batches()]
    return dict(pair for some in pairs for pair in some), file.totals


def outcome(path):
    try:
        return read(path, decimal=".")
    except InputError as error:
        return error.faults


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(st.integers(0, len(ROWS)), DAMAGE), max_size=3))
def test_both_splitters_give_the_same_policies(tmp_path_factory, damage):
    text = ROWS
    for at, piece in damage:
        text = text[:at] + piece + text[at:]
    path = text_file(tmp_path_factory.mktemp("damaged"), ",".join(HEADER) + "\n" + text)
    quick = outcome(path)
    with mock.patch.object(TextStream, "_split_regular", return_value=None):
        assert outcome(path) == quick


@pytest.mark.parametrize("decimal", ".,")
@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.lists(st.lists(PIECES, max_size=5).map("".join), max_size=60))
def test_a_column_of_numbers_reads_as_its_cells_do(tmp_path_factory, decimal, cells):
    cells = ["1", *cells]
    rows = [HEADER, *(["life", 30, 2010, cell] for cell in cells)]
    amounts, _ = read(csv_file(tmp_path_factory.mktemp("numbers"), rows), decimal=decimal)
    figures = {row: number(cell, decimal) for row, cell in enumerate(cells, 2)}
    assert amounts == {row: x for row, x in figures.items() if x is not None and 0 <= x <= 1e15}
