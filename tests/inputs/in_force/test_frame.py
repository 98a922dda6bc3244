from datetime import date
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from model_office.errors import InputError
from model_office.inputs.in_force.file import InForceFile, new_issues
from model_office.inputs.in_force.settings import InForce

PLANS = ["whole_life", "20_pay_life"]


def in_force(given):
    (points,) = InForceFile(given, InForce(), PLANS, date(2020, 12, 31)).batches()
    return points


def frame(**columns):
    plain = {"plan": ["20-Pay Life", "whole_life"], "issue_age": [30, 40], "amount": [1.5, 2.0]}
    return pd.DataFrame(plain | columns)


@pytest.mark.parametrize(
    "plan", ["str", object, "category", pd.CategoricalDtype(["whole_life", "20-Pay Life", "spare"])]
)
@pytest.mark.parametrize("age", ["int8", "uint8", "Int64", "float32", "str"])
def test_new_issues(plan, age):
    policies = new_issues(frame().astype({"plan": plan, "issue_age": age}), PLANS)
    assert policies.plan.tolist() == [1, 0]
    assert policies.issue_age.tolist() == [30, 40]
    assert policies.issue_age.dtype.kind == "i"
    assert policies.policy_year.tolist() == [1, 1]


def test_clean_columns_are_not_copied():
    given = frame(plan=pd.Categorical(PLANS, categories=PLANS))
    policies = new_issues(given, PLANS)
    assert np.shares_memory(policies.amount, given["amount"].to_numpy())
    assert np.shares_memory(policies.plan, given["plan"].array.codes)


@pytest.mark.parametrize(
    "issued",
    [
        {"issue_date": pd.to_datetime(["2011-03-25", "2021-01-01"])},
        {"issue_date": ["25/03/2011", "01/01/2021"]},
        {"issue_year": np.array([2011, 2021], dtype="int16")},
    ],
)
def test_policies_in_force(issued):
    policies = in_force(frame(**issued, sex=["F", "m"]))
    assert policies.policy_year.tolist() == [10, 0]
    assert policies.issue_year.tolist() == [2011, 2021]
    assert policies.are(sex="female").tolist() == [True, False]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"plan": pd.Categorical(["whole_life", None])}, "the cell is blank"),
        ({"plan": ["whole_life", "whole_lfe"]}, 'Did you mean "whole_life"'),
        ({"plan": ["whole_life", ["a list"]]}, "is not a plan"),
        ({"amount": [1, np.nan]}, "is blank"),
        ({"amount": [1, np.inf]}, "is not a number"),
        ({"amount": [1, -2]}, '"-2" is below 0'),
        ({"issue_age": [30, 40.5]}, "whole number"),
        ({"issue_age": [30, 121]}, "above 120"),
        ({"policy_id": [7, 7], "plan": ["whole_life"] * 2}, "id of row 0"),
        ({"policy_id": ["a", "a"], "plan": ["whole_life"] * 2}, "id of row 0"),
        ({"sex": ["F", "U"]}, "is not a sex"),
    ],
)
def test_faults(columns, message):
    with pytest.raises(InputError, match=f"row 1, column .*{message}"):
        new_issues(frame(**columns), PLANS)


def test_missing_columns_and_rows():
    with pytest.raises(InputError, match='no column is called "issue_date"'):
        in_force(frame())
    with pytest.raises(InputError, match="no policies"):
        new_issues(frame()[:0], PLANS)


@pytest.mark.parametrize("order", list(permutations(range(4), 3)))
def test_categories_are_read_by_name_in_any_order(order):
    plans = ["a", "b", "c", "d"]
    named = pd.Categorical.from_codes([2, 0, 1, 0], [plans[at] for at in order])
    frame = pd.DataFrame({"plan": named, "issue_age": 30, "amount": 1.0})
    assert [plans[at] for at in new_issues(frame, plans).plan] == list(named)
