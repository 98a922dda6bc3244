"""The criteria as tables, in the layouts of Rosser's Tables 8 and 3."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from model_office.analysis.criteria import Criteria
from model_office.analysis.criteria.verdicts import AHEAD_LATER
from model_office.arrays import Integers
from model_office.reporting.description import Column, Table
from model_office.reporting.figures import columns_of, plan_column
from model_office.reporting.reports.criteria.findings import HEADINGS
from model_office.wording import listed, spans

MOST_ROWS_IN_TERMINAL = 80
MOST_AGE_COLUMNS = 10
POLICY_YEARS = (1, 2, 5, 10, 19, 30, 40, 60, 80, 100)


def tables(result: Criteria) -> Iterator[Table]:
    rows = result.to_frame()
    yield _by_plan(result, rows)
    yield _limits(rows)
    yield _mean_c(result)
    minima = rows[["duration_of_minimum_c", "duration_of_minimum_mean_c"]]
    is_inside = (minima.gt(1) & minima.lt(rows["modified_years"], axis="index")).any(axis="columns")
    if is_inside.any():
        yield _minima(rows[is_inside])
    if (rows["note"] != "").any():
        yield _notes(result, rows)
    if len(rows) == 1:
        yield _by_duration(result)


def spread(ages: Integers, most: int) -> Integers:
    """As many of the ages as fit, evenly spaced."""
    return ages[:: -(-len(ages) // most)]


def _by_plan(result: Criteria, rows: pd.DataFrame) -> Table:
    plans = dict(list(rows.groupby("plan", sort=False)))

    def ages_where(column: str, value: object) -> list[str]:
        return [_ages(result, own[own[column] == value]) for own in plans.values()]

    verdicts = [verdict for verdict in HEADINGS if (rows["verdict"] == verdict).any()]
    return Table(
        "Issue ages at which approximate is ahead of exact, or behind",
        [
            plan_column(map(str, plans)),
            *(Column(HEADINGS[v], "text", ages_where("verdict", v)) for v in verdicts),
            Column("Qualifies", "text", ages_where("qualifies", True)),
        ],
        note="Behind means until the last modified year, when exact adds nothing. A plan "
        "qualifies where the cap on its allowance binds.",
        sheet="Verdicts",
    )


def _limits(rows: pd.DataFrame) -> Table:
    verdicts = [
        f"Ahead from year {year}" if verdict == AHEAD_LATER else HEADINGS[verdict]
        for verdict, year in zip(rows["verdict"], rows["ahead_from"], strict=True)
    ]
    return Table(
        "Limits of K on mean reserves: the approximate addition over the exact one",
        [
            *_keys(rows),
            Column("Lower limit", "ratio", _figures(rows["lower_limit"]), decimals=3),
            Column("At duration", "year", _figures(rows["duration_of_lower_limit"])),
            Column("Maximum", "ratio", _figures(rows["maximum"]), decimals=3),
            Column("By shortcut", "ratio", _figures(rows["maximum_by_shortcut"]), decimals=3),
            Column("Approximate is", "text", verdicts),
            Column("Share of mix", "percent", _figures(rows["share_of_mix"].replace(0, np.nan))),
        ],
        note="As Rosser's Table 8. Above 1, approximate gives the larger reserve.",
        in_terminal=len(rows) <= MOST_ROWS_IN_TERMINAL,
        sheet="Limits of K",
    )


def _mean_c(result: Criteria) -> Table:
    every_age = result.cells["issue_age"].values
    ages = spread(every_age, MOST_AGE_COLUMNS)
    ratio = result.ratios["c_mean"].sel(issue_age=ages)
    # After the modified period C is 1 in every cell, and a row would say nothing.
    last_years = result.cells["modified_years"].sel(issue_age=ages).fillna(0).max("issue_age")
    years = np.array(POLICY_YEARS)
    plan, year = np.nonzero(years <= np.maximum(last_years.values, 1)[:, None])
    figures = ratio.values[plan, :, years[year]]
    some = "" if len(ages) == len(every_age) else " Only some ages are shown."
    return Table(
        "C on mean reserves: the approximate reserve over the exact one",
        [
            plan_column(ratio["plan"].values[plan]),
            Column("Policy year", "year", years[year], key=True),
            *(Column(f"Age {age}", "ratio", c) for age, c in zip(ages, figures.T, strict=True)),
        ],
        note=f"As Rosser's Table 3.{some} The file of rows by duration has every year and age.",
        in_terminal=len(plan) <= MOST_ROWS_IN_TERMINAL,
        sheet="Mean C",
    )


def _minima(rows: pd.DataFrame) -> Table:
    return Table(
        "Where C is least inside the modified period, the duration of its minimum",
        [
            *_keys(rows),
            Column("Terminal C", "year", _figures(rows["duration_of_minimum_c"])),
            Column("Mean C", "year", _figures(rows["duration_of_minimum_mean_c"])),
            Column("Last modified year", "year", _figures(rows["modified_years"])),
        ],
        note="In the other cells, C is least in the first or the last modified year.",
        in_terminal=len(rows) <= MOST_ROWS_IN_TERMINAL,
        sheet="Minimum of C",
    )


def _notes(result: Criteria, rows: pd.DataFrame) -> Table:
    noted = [own for _, own in rows[rows["note"] != ""].groupby(["plan", "note"], sort=False)]
    return Table(
        "Notes on the limits",
        [
            plan_column(own["plan"].iloc[0] for own in noted),
            Column("Ages", "text", [_ages(result, own) for own in noted]),
            Column("Note", "text", [own["note"].iloc[0] for own in noted]),
        ],
        sheet="Notes",
    )


def _by_duration(result: Criteria) -> Table:
    rows = result.by_duration()
    headings = {
        "k_terminal": "Terminal K",
        "k_mean": "Mean K",
        "c_terminal": "Terminal C",
        "c_mean": "Mean C",
    }
    return Table(
        "K and C by duration",
        [
            Column("Duration", "year", _figures(rows["duration"]), key=True),
            *columns_of(rows, headings, "ratio"),
            Column("Approximate less exact, per 1,000", "per_thousand", _figures(rows["lead"])),
        ],
        sheet="K and C",
    )


def _keys(rows: pd.DataFrame) -> list[Column]:
    return [plan_column(rows["plan"]), Column("Age", "year", _figures(rows["issue_age"]), key=True)]


def _figures(column: "pd.Series[Any]") -> list[float]:
    return list(column.to_numpy(float, na_value=np.nan))


def _ages(result: Criteria, rows: pd.DataFrame) -> str:
    """Runs of neighbors among the ages tested, such as "10 to 40 and 60"."""
    tested = result.cells["issue_age"].values
    return listed(spans(tested, np.isin(tested, rows["issue_age"]), shortest=2))
