"""Reads gross premiums or death benefits per 1,000."""

import re

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.errors import InputError
from model_office.inputs.reader import InputTable, quoted, read_table
from model_office.inputs.reader.vocabulary import ISSUE_AGE, OLDEST_AGE
from model_office.inputs.source import Source
from model_office.rates import Scale

AGES = YEARS = OLDEST_AGE + 1
LARGEST_FIGURE = 1e9

_FIGURES = ("rate", "premium", "gross_premium", "death_benefit", "benefit", "amount", "value")
COLUMNS = {
    "issue_age": ISSUE_AGE,
    "attained_age": (),
    "age": (),
    "policy_year": ("year", "duration"),
    "per_thousand": (
        "per_1000",
        *(name + ending for name in _FIGURES for ending in ("", "s", "_per_1000", "_per_thousand")),
    ),
}


def read_scale(source: Source) -> Scale:
    """A scale by issue age and policy year (long or wide), or by one of these or attained age."""
    keys = ("issue_age", "attained_age", "age", "policy_year")
    table = read_table(source, COLUMNS, required=[keys])
    years = _policy_years_across(table)
    per_thousand = _wide(table, years) if years else _long(table)
    if np.isnan(per_thousand).all():
        raise InputError(f"{table.name}: every figure is blank. Enter the scale, per 1,000.")
    return Scale(table.name, per_thousand)


def _policy_years_across(table: InputTable) -> dict[str, int]:
    if "policy_year" in table or "per_thousand" in table:
        return {}
    pattern = r"(?:policy[ _]?year|year|yr|duration)?[\s_]*(\d{1,3})(?:[.,]0+)?"
    found = {heading: re.fullmatch(pattern, heading.lower()) for heading in table.others}
    return {heading: int(match[1]) for heading, match in found.items() if match}


def _wide(table: InputTable, years: dict[str, int]) -> Floats:
    for heading in table.others:
        year = years.get(heading, 0)
        is_remarks = not any(text[:1].isdigit() for text in table.texts(heading))
        if list(years.values()).count(year) > 1:
            table.heading_fault(f"policy year {year} has two columns. Remove one.")
        elif not 1 <= year <= YEARS and (heading in years or not is_remarks):
            table.heading_fault(f"{quoted(heading)} is not a policy year from 1 to {YEARS}.")
    issue_age = _issue_age_column(table)
    if issue_age is None:
        table.heading_fault("with policy years across, the first column must be issue_age.")
    table.raise_faults()
    ages = table.whole_numbers(issue_age or "", most=OLDEST_AGE)
    figures = np.column_stack([_figures(table, heading, blank=np.nan) for heading in years])
    table.refuse_repeats(ages.tolist(), "age")
    scale = np.full((AGES, YEARS), np.nan)
    scale[np.ix_(ages, np.array(list(years.values())) - 1)] = figures
    return scale


def _long(table: InputTable) -> Floats:
    figures = _figures(table, _figure_column(table), blank=None)
    age, year = np.indices((AGES, YEARS))
    issue_age = _issue_age_column(table)
    if issue_age and "policy_year" in table:
        rows, cells = _ages(table, issue_age) * YEARS + _years(table), age * YEARS + year
    elif issue_age and "attained_age" in table:
        rows = _ages(table, issue_age) * 2 * YEARS + _ages(table, "attained_age")
        cells = age * 2 * YEARS + age + year
    elif "attained_age" in table:
        rows, cells = _ages(table, "attained_age"), age + year
    elif "policy_year" in table:
        rows, cells = _years(table), year
    elif issue_age == "issue_age":
        rows, cells = _ages(table, issue_age), age
    else:
        raise InputError(
            f"{table.name}: the column {quoted(table.heading('age'))} is ambiguous. Head it "
            "issue_age if each figure stays level for life, or attained_age if it changes yearly."
        )
    table.refuse_repeats(rows.tolist(), "age or year")
    given = np.full(cells.max() + 1, np.nan)
    given[rows] = figures
    scale: Floats = given[cells]
    return scale


def _issue_age_column(table: InputTable) -> str | None:
    return next((column for column in ("issue_age", "age") if column in table), None)


def _figure_column(table: InputTable) -> str:
    if "per_thousand" in table:
        return "per_thousand"
    if len(table.others) != 1:
        raise InputError(f'{table.name}: head the one column of figures "per_1000".')
    return table.others[0]


def _ages(table: InputTable, column: str) -> Integers:
    return table.whole_numbers(column, most=OLDEST_AGE)


def _years(table: InputTable) -> Integers:
    return table.whole_numbers("policy_year", least=1, most=YEARS) - 1


def _figures(table: InputTable, column: str, blank: float | None) -> Floats:
    for index, text in enumerate(table.texts(column)):
        if "%" in text:
            table.fault(index, column, "is a percentage. Enter it per 1,000: 50% is 500.")
    return table.numbers(column, blank=blank, least=0, most=LARGEST_FIGURE)
