"""Reads a year's new issues, laid out long or wide."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.errors import InputError
from model_office.inputs.reader import InputTable, number, quoted, read_table
from model_office.inputs.reader import vocabulary as words
from model_office.inputs.reader.totals import disagreement, is_total
from model_office.inputs.source import Source
from model_office.model_points import ATTRIBUTES, Attribute, ModelPoints

COLUMNS = {
    "plan": words.PLAN,
    "issue_age": (*words.ISSUE_AGE, "age", "ages", "age_group", "age_band", "issue_ages"),
    "amount": words.AMOUNT,
    **words.LIFE,
    "average_size": ("average_policy_size", "average_amount", "avg_size", "policy_size"),
}
SCALED = re.compile(r"thousand|million|\b000'?s\b|[$(']000\b|\$(k|m|mm)\b", re.IGNORECASE)


def read_mix(source: Source, plans: Sequence[str], notices: list[str] | None = None) -> ModelPoints:
    """A long mix has a row for each plan and age. A wide one has ages down and plans across.

    Any ambiguity about the unit of the amounts is added to `notices`.
    """
    hint = "In a grid, the ages go down and the plans across."
    table = read_table(source, COLUMNS, required=["issue_age"], hint=hint)
    names = words.PlanNames(plans)
    ages, sizes = _issue_ages(table), _average_sizes(table)
    lives = {name: _coded(table, one) for name, one in ATTRIBUTES.items() if name in table}
    is_long = "plan" in table or "amount" in table
    plan, amount = _long(table, names) if is_long else _wide(table, names)
    # Rows may share a plan, age and life only if they are different bands of size.
    cells = zip(plan[0], ages, *lives.values(), np.nan_to_num(sizes), strict=True)
    table.refuse_repeats(cells, "plan and age" if is_long else "age")
    issued = amount > 0
    if not issued.any():
        raise InputError(f"{table.name}: every amount is zero or blank. Enter the year's issues.")
    if notices is not None:
        notices += _ambiguities(table, amount.sum())
    _, row = np.nonzero(issued)
    rows = ModelPoints(issue_age=ages, average_size=sizes, **lives)[row]
    return ModelPoints(plan=plan[issued], amount=amount[issued], **rows.columns)


def _ambiguities(table: InputTable, total: float) -> Iterator[str]:
    """Shares, or thousands, give the right ratios but the wrong dollars."""
    reading = f"{table.name}: amounts are read as dollars, and add up to ${total:,.0f}"
    if np.isclose(total, [1, 100], rtol=0.005).any():
        yield f"{reading}. If they are shares, give the year's total as dials.total.volume."
    elif title := next(filter(SCALED.search, table.title), None):
        yield f"{reading}. The title {quoted(title)} does not scale them."


def _long(table: InputTable, names: words.PlanNames) -> tuple[Integers, Floats]:
    """The plan and amount of each row, as a grid of one column of amounts by rows."""
    for column in ("plan", "amount"):
        if column not in table:
            table.heading_fault(f'no column is called "{column}". Add the column, or rename it.')
            table.raise_faults()
    positions = []
    for index, name in enumerate(table.texts("plan")):
        position = names.position(name)
        if position is None:
            table.row_fault(index, names.unknown(name) if name else "the plan is blank. Enter it.")
        positions.append(position or 0)
    return np.array([positions]), np.array([_amounts(table, "amount", blank=None)])


def _wide(table: InputTable, names: words.PlanNames) -> tuple[Integers, Floats]:
    """The plan and amount of each cell, as a grid of columns of amounts by rows."""
    headings: dict[int, str] = {}
    totals = []
    for heading in table.others:
        position = names.position(heading)
        if position in headings:
            table.heading_fault(f"{quoted(heading)} is a second column for one plan. Remove one.")
        elif position is not None:
            headings[position] = heading
        elif is_total(heading):
            totals.append(heading)
        elif not _is_remarks(table.texts(heading)):
            table.heading_fault(names.unknown(heading))
    if not headings:
        table.heading_fault("a mix needs the columns plan and amount, or a column for each plan.")
    table.raise_faults()
    amounts = np.array([_amounts(table, heading, blank=0) for heading in headings.values()])
    for heading in totals:
        stated = _amounts(table, heading, blank=np.nan)
        for index, (total, added) in enumerate(zip(stated, amounts.sum(axis=0), strict=True)):
            if not np.isnan(total + added) and (reason := disagreement(total, added)):
                table.fault(index, heading, reason)
    return np.broadcast_to(np.array(list(headings))[:, None], amounts.shape), amounts


def _is_remarks(cells: list[str]) -> bool:
    has_figures = any(number(cell, mark) is not None for cell in cells for mark in ".,")
    return not has_figures and not any(cell.startswith("#") for cell in cells)


def _amounts(table: InputTable, column: str, blank: float | None) -> Floats:
    return table.numbers(column, blank=blank, least=0, most=words.LARGEST_AMOUNT, amounts=True)


def _issue_ages(table: InputTable) -> Integers:
    ages = [_central_age(text) for text in table.texts("issue_age")]
    for index, age in enumerate(ages):
        if age is None:
            table.fault(
                index,
                "issue_age",
                f"is not an age from 0 to {words.OLDEST_AGE}. "
                'Enter a whole age, or a group with both its ends, such as "25-34".',
            )
    return np.array([age or 0 for age in ages])


def _central_age(text: str) -> int | None:
    """An age, or the middle of a group, taken upward: 25-34 is 30."""
    age = r"(\d{1,3})(?:[.,]0+)?"
    found = re.fullmatch(rf"(?:ages?\s*)?{age}(?:\s*(?:[-–—]|to)\s*{age})?", text, re.IGNORECASE)
    if not found:
        return None
    youngest, oldest = int(found[1]), int(found[2] or found[1])
    return (youngest + oldest + 1) // 2 if youngest <= oldest <= words.OLDEST_AGE else None


def _coded(table: InputTable, attribute: Attribute) -> Integers:
    places = [attribute.place_of(text) for text in table.texts(attribute.name)]
    for index, place in enumerate(places):
        if place is None:
            table.fault(index, attribute.name, attribute.fault)
    return np.array([place or 0 for place in places])


def _average_sizes(table: InputTable) -> Floats:
    if "average_size" not in table:
        return np.full(len(table), np.nan)
    return table.numbers(
        "average_size",
        blank=np.nan,
        least=1,
        most=words.LARGEST_AMOUNT,
        amounts=True,
        adds_up=False,
    )
