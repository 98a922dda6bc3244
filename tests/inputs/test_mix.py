import numpy as np
import pytest

from model_office.errors import InputError
from model_office.inputs.mix import read_mix
from model_office.inputs.source import Source
from tests.inputs.files import FORMS, text_file, xlsx_file

PLANS = ["whole_life", "20_pay_life"]
LONG = [
    ["plan", "issue_age", "amount"],
    ["whole_life", 30, 24_000_000.5],
    ["whole_life", 40, 2000.0],
    ["20_pay_life", 30, 3000.0],
]
WIDE = [
    ["Age group", "Whole Life", "20-Pay Life", "Total"],
    ["25-34", 24_000_000.5, 3000.0, 24_003_000.5],
    ["35–44", 2000.0, 0.0, 2000.0],
]
CELLS = [(0, 30, 24_000_000.5), (0, 40, 2000), (1, 30, 3000)]


def read(path):
    return read_mix(Source(file=str(path)), PLANS).points


def cells(mix):
    return sorted(zip(mix.plan, mix.issue_age, mix.amount, strict=True))


@pytest.mark.parametrize("form", FORMS)
def test_a_long_mix_in_every_form(tmp_path, form):
    assert cells(read(FORMS[form](tmp_path, LONG))) == CELLS


@pytest.mark.parametrize("form", ["clean", "decimal commas", "totals and notes", "untidy xlsx"])
def test_a_wide_mix(tmp_path, form):
    assert cells(read(FORMS[form](tmp_path, WIDE))) == CELLS


def test_a_wide_mix_may_leave_cells_empty(tmp_path):
    mix = read(text_file(tmp_path, "age,whole life,20 pay life,Notes\n30,5,-,new\n40,,7,"))
    assert cells(mix) == [(0, 30, 5), (1, 40, 7)]


def test_sex_and_bands_of_size(tmp_path):
    rows = "whole_life,30,9,Female,5000\nwhole_life,30,8,F,100000\nwhole_life,30,7,m,"
    mix = read(text_file(tmp_path, "Product,Age,Face Amount,Gender,Average size\n" + rows))
    assert mix.are(sex="female").tolist() == [True, True, False]
    np.testing.assert_array_equal(mix.average_size, [5000, 100_000, np.nan])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Whole Lfe,30,1", 'row 2.*"Whole Lfe" is not a plan. Did you mean "whole_life"'),
        ("whole_life,30,-1", '"-1" is below 0'),
        ("whole_life,30,inf", '"inf" is not a number'),
        ("whole_life,30,", "is blank"),
        ("whole_life,30,0", "every amount is zero"),
        ("whole_life,55+,1", "both its ends"),
        ("whole_life,30.5,1", "is not an age"),
        ("whole_life,30,1\nWhole Life,25-34,2", "row 3.* repeats the plan and age of row 2"),
        ("whole_life,30,1\nTotal,,2", "add up to 1"),
    ],
)
def test_faults_in_a_long_mix(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(text_file(tmp_path, "plan,issue_age,amount\n" + text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,whole life,20 pay lief\n30,1,2", 'Did you mean "20_pay_life"'),
        ("age,whole life,Whole-Life\n30,1,2", "second column"),
        ("age,whole life,whole life\n30,1,2", "second column"),
        ("age,whole life,20 pay life,Total\n30,1,2,4", 'column "Total": "4" .* add up to 3'),
        ("age,whole life,total\n30,1,1\n40,2,2\nAll ages,3,4", 'row 4, column "total"'),
        ("plan,age\nwhole_life,30", 'no column is called "amount"'),
        ("age,,whole life\n30,1,2", "under no heading"),
    ],
)
def test_faults_in_the_layout(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(text_file(tmp_path, text))


@pytest.mark.parametrize(("cell", "shown"), [("#REF!", "#REF!"), ("=1+1", "#UNCALCULATED")])
@pytest.mark.parametrize("row", [1, 2])
def test_a_formula_with_no_result_is_not_taken_as_empty(tmp_path, cell, shown, row):
    rows = [[None, "age", "whole life", "20 pay life"], [None, 30, 1, 2], [None, 40, 3, 4]]
    rows[row][3] = cell
    with pytest.raises(InputError, match=f'row {row + 3}, column "20 pay life": "{shown}" is a f'):
        read(xlsx_file(tmp_path, [[], [], *rows], Notes=[["#N/A"]]))
