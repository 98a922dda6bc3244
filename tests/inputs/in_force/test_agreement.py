"""The quick ways to read a large file agree with the plain ways, on damaged text too."""

from datetime import date
from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st

from model_office.errors import InputError
from model_office.inputs.in_force.file import InForceFile
from model_office.inputs.in_force.settings import InForce
from tests.inputs.files import text_file

HEADER = ["plan", "issue_age", "issue_year", "amount"]
ROWS = 'life,30,2010,100\nlife,31,2011,"2,000"\nlife,32,2012,3\n' * 2
DAMAGE = st.sampled_from(['"', '""', ",", "\n", "\r\n", "\r", " ", "\t", "é", "-", "+", "0"])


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
def test_a_streamed_file_reads_as_one_that_is_held(tmp_path_factory, damage):
    text = ROWS
    for at, piece in damage:
        text = text[:at] + piece + text[at:]
    path = text_file(tmp_path_factory.mktemp("damaged"), ",".join(HEADER) + "\n" + text)
    held = outcome(path)
    with mock.patch("model_office.inputs.reader.opening.HELD_BYTES", 0):
        assert outcome(path) == held
