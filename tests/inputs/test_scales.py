import numpy as np
import pytest

import model_office as mo
from model_office.errors import InputError
from model_office.inputs.scales import read_scale
from model_office.inputs.source import Source
from tests.helpers import scenario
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
        ("Issue age,1-2,3+\n30,5,6\n31,7,8", [[5, 5, 6], [7, 7, 8]]),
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
        ("issue_age,1-5,5\n30,1,2", "two columns"),
        ("issue_age,premium,cash value\n30,1,2", "one column of figures"),
        ("issue_age,sex,rate\n30,M,1\n30,Male,2", "repeats"),
        ("issue_age,sex,rate\n30,1,1\n30,2,2", '"1" is not a sex'),
        ("issue_age,Preferred,Standard Plus\n30,1,2", "Standard Plus"),
        ("issue_age,Preferred,Smoker\n30,1,2", '"smoker preferred" could take'),
        ("policy_year,benefit\n1,50%", "per 1,000"),
    ],
)
def test_faults(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(text_file(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        "Issue age,Male NS,Male Smoker,Female Non-Tobacco / 30,5,9,4",
        "Issue age,MNS,MSM,FNS,FSM / 30,5,9,4,n/a",
        ",Males,,Females / Issue age,Nonsmoker,Smoker,Nonsmoker / 30,5,9,4",
        "Issue age,Gender,Smoker,Rate / 30,M,N,5 / 30,M,Y,9 / 30,F,N,4",
        "Issue age,Class,Male,Female / 30,Nonsmoker,5,4 / 30,Smoker,9,",
        "Sex,Tobacco,Issue age,1,2 / M,No,30,5,6 / M,Yes,30,9,10 / F,No,30,4,5",
        "Smoker,Issue age,Male,,Female, / ,,1,2,1,2 / N,30,5,6,4,5 / Y,30,9,10,,",
        "Issue age,29,30 / Male nonsmoker,1,5 / Male smoker,1,9 / Female nonsmoker,1,4",
    ],
)
def test_a_scale_for_each_kind_of_life(tmp_path, text):
    scale = read_scale(Source(file=str(text_file(tmp_path, text.replace(" / ", "\n")))))
    lives = [(life["sex"], life["smoker"]) for life in scale.lives]
    assert dict(zip(lives, scale.by_life[:, 30, 0], strict=True)) == {
        ("male", "nonsmoker"): 5,
        ("male", "smoker"): 9,
        ("female", "nonsmoker"): 4,
    }


def test_part_gives_one_column_to_every_life(tmp_path):
    path = text_file(tmp_path, "issue_age,Male,Female\n30,5,4")
    scale = read_scale(Source(file=str(path), part="female"))
    assert (scale.lives, scale.per_thousand[30, 0]) == (({},), 4)


def with_premiums(premiums):
    plan = {"kind": "term", "cover_years": 10, "gross_premiums": premiums}
    return scenario(plans={"term": plan})


def test_each_policy_is_valued_on_the_scale_for_its_life(tmp_path):
    text = "issue_age,Male,Female,Female Preferred\n40,3,2,1"
    by_life = with_premiums(str(text_file(tmp_path, text)))
    reserves = []
    for life, rate in [("M,preferred", 3), ("F,standard", 2), ("F,preferred", 1)]:
        rows = f"plan,issue_age,issue_year,amount,sex,risk_class\nterm,40,1970,1000,{life}"
        policy = text_file(tmp_path, rows, name="policy.csv")
        ours, level = (
            mo.value(policy, "1971-12-31", one).to_frame()["deficiency"].iloc[-1]
            for one in (by_life, with_premiums(rate))
        )
        assert ours == pytest.approx(level)
        reserves.append(ours)
    assert 0 < reserves[0] < reserves[1] < reserves[2]


def test_cash_values_are_not_taken_for_premiums(tmp_path):
    with pytest.raises(InputError, match="headed as cash values, but is given as premiums"):
        with_premiums(str(text_file(tmp_path, "issue_age,Cash value\n40,3")))


def test_a_scale_is_read_afresh_when_its_file_changes(tmp_path):
    for rate in (5, 6):
        assert read(text_file(tmp_path, f"issue_age,per_1000\n30,{rate}\n"))[30, 0] == rate
