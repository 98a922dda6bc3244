"""Reads gross premiums or death benefits per 1,000."""

import re
from pathlib import Path

import numpy as np

from model_office.arrays import Floats
from model_office.errors import InputError
from model_office.inputs.reader import Field, Layout, quoted
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.outliers import out_of_line
from model_office.inputs.reader.table import InputTable, open_table
from model_office.inputs.reader.units import per_in, short_period_in, without_units
from model_office.inputs.reader.vocabulary import ISSUE_AGE, OLDEST_AGE, span
from model_office.inputs.source import Source
from model_office.names import plain
from model_office.rates import Scale

AGES = YEARS = OLDEST_AGE + 1

_KEYS = {
    "issue_age": Field("whole", ISSUE_AGE, most=OLDEST_AGE),
    "attained_age": Field("whole", "attage|ageattained", most=OLDEST_AGE),
    "age": Field("whole", most=OLDEST_AGE),
    "policy_year": Field("whole", "year|dur(ation)?", least=1, most=YEARS),
}
LAYOUT = Layout(_KEYS, [tuple(_KEYS)])
_FIGURES = re.compile(
    r"((annual|yearly|gross|guaranteed|level|death|face|premium|monthly|quarterly|modal)_?)*"
    r"(rate|premium|prem|benefit|amount|value|db)?s?(_of_(face|insurance)|_face)?"
)


def read_scale(source: Source) -> Scale:
    """A scale by issue age and policy year (long or wide), or by one of these or attained age."""
    table = open_table(Path(source.file), source, LAYOUT)
    years = {} if "policy_year" in table else _policy_years_across(table)
    blank = np.nan if years else None
    percentage = "is a percentage. Enter it per 1,000: 50% is 500."
    field = Field("number", most=1e9, blank=blank, fault=percentage)
    names = [
        table.take(at, field, "" if years else "scale")
        for at in years or [_figure_column(table, source)]
    ]
    rows = table.whole()
    figures = np.column_stack([rows.read(name) * _multiple(table, name, source) for name in names])
    scale = _wide(rows, figures, list(years.values())) if years else _long(rows, figures[:, 0])
    if np.isnan(scale).all():
        raise InputError(f"{table.name}: every figure is blank. Enter the scale, per 1,000.")
    for at in np.flatnonzero(out_of_line(figures).any(axis=1))[:5]:
        table.say(
            f"a figure in {table.row(rows.rows[at])} is far from those beside it. Check "
            "its decimal point."
        )
    return Scale(table.name, scale, notices=tuple(table.notices), record=table.record)


def _policy_years_across(table: InputTable) -> dict[int, int]:
    """By position."""
    codes = {
        at: span(
            plain(without_units(h.text)).replace("_", " ", 1) if h.text[0].isalpha() else h.text
        )
        for at, h in table.others.items()
    }
    if not any(code is not None for code in codes.values()):
        return {}
    years: dict[int, int] = {}
    faults = []
    for at, code in codes.items():
        first, last = divmod(code or 0, 1000)
        if first in years.values():
            faults.append(f"policy year {first} has two columns. Remove one.")
        elif 1 <= first == last <= YEARS:
            years[at] = first
        elif code is not None or table.has_figures(at):
            faults.append(
                f"{quoted(table.heading(at).text)} is not a policy year from 1 to {YEARS}."
            )
    if "issue_age" not in table and "age" not in table:
        faults.append("with policy years across, the first column must be issue_age.")
    if faults:
        raise table.heading_fault(*faults)
    return years


def _figure_column(table: InputTable, source: Source) -> int:
    others = {at: plain(without_units(one.text)) for at, one in table.others.items()}
    found = [at for at, name in others.items() if _FIGURES.fullmatch(name)]
    yearly = [at for at in found if not short_period_in(table.heading(at).full, [])]
    if source.part:
        found = yearly = [
            at for at in others if plain(str(source.part)) in map(plain, table.heading(at).names)
        ]
    if len(chosen := yearly or found) != 1:
        listed = ", ".join(quoted(one.full) for one in table.others.values()) or "none"
        raise table.heading_fault(
            'head the one column of figures "per_1000", or name it with `part`. The '
            f"choices are {listed}."
        )
    return chosen[0]


def _multiple(table: InputTable, name: str, source: Source) -> float:
    """What makes a column's figures per 1,000."""
    heading = table.heading(name).full
    if words := short_period_in(heading, table.titles):
        raise InputError(
            f"{table.name}: {quoted(words)} is for less than a year. Give each year's whole figure."
        )
    words = next(filter(per_in, [heading, *table.titles]), "")
    per = source.per or per_in(words) or 1000
    if not source.per and re.search(
        r"(?i)%|cent|pct|\bper (\$ ?1|dollar)\b(?![,.])", words or heading
    ):
        raise InputError(
            f"{table.name}: {quoted(words or heading)} is not per 1,000. Enter the figures so "
            "(50% is 500), or say what they are per with the setting per."
        )
    table.units[name] = f"per {per:,}"
    if per != 1000 and not source.per:
        table.say(f"figures are read as per {per:,}, as {quoted(words)} says.")
    return 1000 / per


def _wide(rows: Batch, figures: Floats, years: list[int]) -> Floats:
    column = "issue_age" if "issue_age" in rows.table else "age"
    ages = rows.read(column)
    rows.refuse_repeats(ages.tolist(), column, "age")
    scale = np.full((AGES, YEARS), np.nan)
    scale[np.ix_(ages, np.array(years) - 1)] = figures
    return scale


def _long(rows: Batch, figures: Floats) -> Floats:
    table, (age, year) = rows.table, np.indices((AGES, YEARS))
    issue_age = next((name for name in ("issue_age", "age") if name in table), "")
    if issue_age and "policy_year" in table:
        keys, cells = (
            rows.read(issue_age) * YEARS + rows.read("policy_year") - 1,
            age * YEARS + year,
        )
    elif issue_age and "attained_age" in table:
        keys = rows.read(issue_age) * 2 * YEARS + rows.read("attained_age")
        cells = age * 2 * YEARS + age + year
    elif "attained_age" in table:
        keys, cells = rows.read("attained_age"), age + year
    elif "policy_year" in table:
        keys, cells = rows.read("policy_year") - 1, year
    elif issue_age == "issue_age":
        keys, cells = rows.read(issue_age), age
    else:
        raise InputError(
            f"{table.name}: the column {quoted(table.heading('age').text)} is ambiguous. Head it "
            "issue_age if each figure stays level for life, or attained_age if it changes yearly."
        )
    rows.refuse_repeats(keys.tolist(), next(iter(table.positions)), "age or year")
    given = np.full(cells.max() + 1, np.nan)
    given[keys] = figures
    scale: Floats = given[cells]
    return scale
