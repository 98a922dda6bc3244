import numpy as np
import pytest

from model_office.errors import InputError
from model_office.inputs.scales import read_scale
from model_office.inputs.source import Source
from tests.inputs.files import FORMS, text_file

NONE = np.nan


def read(path):
    return read_scale(Source(file=str(path))).per_thousand


@pytest.mark.parametrize(
    ("text", "at_30_and_31"),
    [
        ("issue_age,policy_year,premium\n30,1,5\n30,2,6\n31,1,7", [[5, 6, NONE], [7, NONE, NONE]]),
        ("Age,Year 1,Year 2\n30,5,6\n31,7,", [[5, 6, NONE], [7, NONE, NONE]]),
        ("issue age,attained age,rate\n30,30,5\n30,31,6\n31,31,7", [[5, 6, NONE], [7, NONE, NONE]]),
        ("attained_age,rate\n30,1.125\n31,2.250", [[1.125, 2.25, NONE], [2.25, NONE, NONE]]),
        ("Policy year,Death benefit\n1,1000\n2,900", [[1000, 900, NONE]] * 2),
        ("Issue age,Annual premium per $1,000\n30,5", [[5, 5, 5], [NONE] * 3]),
    ],
)
def test_layouts(tmp_path, text, at_30_and_31):
    np.testing.assert_array_equal(read(text_file(tmp_path, text))[30:32, :3], at_30_and_31)


@pytest.mark.parametrize("form", ["decimal commas", "dollars", "utf-16", "untidy xlsx", "parquet"])
def test_forms(tmp_path, form):
    rows = [["issue_age", "1", "2"], [30, 5.25, 1006.5], [31, 7.0, 8.0]]
    assert read(FORMS[form](tmp_path, rows))[30:32, :2].tolist() == [[5.25, 1006.5], [7, 8]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("issue_age,rate\n30,-1", "below 0"),
        ("issue_age,rate\n30,1\n30,2", "repeats"),
        ("age,rate\n30,1", "issue_age .* or attained_age"),
        ("policy_year,rate\n0,1", "below 1"),
        ("issue_age,0,1\n30,1,2", '"0" is not a policy year'),
        ("issue_age,1,2+\n30,1,2", '"2\\+" is not a policy year'),
        ("issue_age,male,female\n30,1,2", "one column of figures"),
        ("issue_age,sex,rate\n30,M,1\n30,F,2", "repeats"),
        ("policy_year,benefit\n1,50%", "per 1,000"),
    ],
)
def test_faults(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(text_file(tmp_path, text))
