import pytest

from model_office.app.mix_grid import grid_of, rows_of
from model_office.errors import InputError
from tests.helpers import scenario

PLANS = scenario().plan_names


def test_sexes_and_sizes_survive_the_grid():
    rows = [
        {"plan": "whole_life", "issue_age": 30, "sex": "female", "amount": 2.5},
        {"plan": "whole_life", "issue_age": 30, "sex": "male", "average_size": 5e3, "amount": 7},
        {"plan": "10_year_term", "issue_age": 45, "sex": "male", "amount": 4},
    ]
    assert rows_of(grid_of(scenario(issues={"mix": rows}).mix, PLANS), PLANS) == rows


def test_every_bad_entry_is_named_by_its_row():
    grid = grid_of(scenario().mix, PLANS)
    grid.loc[[0, 2, 3], "issue_age"] = [None, "20", "40.5"]
    grid.loc[5, "plan_whole_life"] = "-1"
    grid.loc[4, "plan_whole_life"] = "4 million"
    with pytest.raises(InputError) as refusal:
        rows_of(grid, PLANS)
    assert [fault.split(":")[0] for fault in refusal.value.faults] == [
        "The mix, row 1",
        "The mix, row 3",
        "The mix, row 4",
        "The mix, row 5",
        "The mix, row 6, Whole life",
    ]
