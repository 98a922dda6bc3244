import numpy as np
import pytest

import model_office as mo
from tests.helpers import cell, command, scenario

PLAN = {"kind": "life", "gross_premiums": 19.80}
NET_LEVEL = scenario(plans={"whole_life": PLAN}, valuation={"method": "net_level"})


def split(years, age=35):
    return cell(
        PLAN, age, method="net_level", interest=[{"rate": 0.03, "years": years}, {"rate": 0.025}]
    )


@pytest.mark.parametrize(
    ("match", "columns"),
    [
        ("reserve", ["terminal_reserve"]),
        ("reserve_with_deficiency", ["terminal_reserve", "terminal_deficiency"]),
    ],
)
def test_a_reserve_target_against_trying_every_year(match, columns):
    misses = [abs(split(years).loc[10, columns].sum() - 175) for years in range(1, 66)]
    solved = mo.solve_split_interest(
        NET_LEVEL, "3%", "2.5%", match=match, target=175, year=10, plans=["whole_life"], ages=[35]
    )
    assert solved.rows["years"].item() == np.argmin(misses) + 1


def test_one_year_for_all_brings_the_total_closest():
    office = NET_LEVEL.with_changes({"issues.mix": {"whole_life": {"20": 3, "50": 1}}})
    rows = mo.solve_split_interest(office, 0.03, 0.025, like=0.0275, once=True).rows
    (years,) = set(rows["years"])
    aim = rows["target"] @ [3, 1]
    misses = [
        abs(3 * split(n, 20)["net_premium"][1] + split(n, 50)["net_premium"][1] - aim)
        for n in range(15, 33)
    ]
    assert years == 15 + np.argmin(misses)


def test_the_crossover_year_from_the_command_line():
    """Hoskins has the split reserve below that at 2.5% in year 23, and above it in year 25."""
    options = [
        "--first",
        "3%",
        "--later",
        "2.5%",
        "--like",
        "2.75%",
        "--plan",
        "whole_life",
        "--age",
        "20",
    ]
    row = (
        command(
            "split-interest", *options, "--set", "valuation.method=net_level", "--format", "csv"
        )
        .rows()
        .iloc[0]
    )
    above = (
        split(31, 20)["terminal_reserve"]
        > cell(PLAN, 20, method="net_level", interest=0.025)["terminal_reserve"]
    )
    assert 23 < row["crossover_year"] == above.idxmax() <= 25


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"first": 3}, "first: 3 is 300%.*write 0.03"),
        ({"like": None}, "give either --like"),
        ({"match": "reserve_with_deficiency"}, "plans.10_year_term.gross_premiums"),
        ({"match": "reserve", "year": 11}, "end after 10 years"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(arguments, message):
    with pytest.raises(mo.InputError, match=message):
        mo.solve_split_interest(
            NET_LEVEL, **{"first": 0.03, "later": 0.025, "like": 0.0275} | arguments
        )


def test_a_target_out_of_reach_is_noticed():
    solved = mo.solve_split_interest(
        NET_LEVEL, 0.03, 0.025, target=5, plans=["whole_life"], ages=[35]
    )
    assert "no year of change reaches the target" in solved.notices[0]
