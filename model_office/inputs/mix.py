"""Reads a year's new issues, laid out long or wide, or as a pivot table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.errors import InputError
from model_office.inputs.reader import Field, Layout, quoted
from model_office.inputs.reader import vocabulary as words
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.conventions import BLANK
from model_office.inputs.reader.ratings import in_its_unit, with_class
from model_office.inputs.reader.table import InputTable, open_table
from model_office.inputs.reader.totals import agree, disagreement, is_statistic, is_total
from model_office.inputs.reader.units import per_in, without_units
from model_office.inputs.reader.vocabulary import mapped
from model_office.inputs.source import Source
from model_office.model_points import ATTRIBUTES, Life, ModelPoints
from model_office.notices import Cure, Notice, assumed


def _ages(text: str) -> int | None:
    code = words.span(text)
    return code if code is not None and code % 1000 <= words.OLDEST_ISSUE_AGE else None


_NOT_AN_AGE = (
    f"is not an age from 0 to {words.OLDEST_ISSUE_AGE}. "
    'Enter a whole age, or a group with both its ends, such as "25-34".'
)
FIELDS = {
    "plan": words.PLAN,
    "issue_age": Field(
        "code",
        f"{words.ISSUE_AGE}|(issue)?ages?(group|band|range)?",
        "rowlabels",
        parse=_ages,
        fault=_NOT_AN_AGE,
    ),
    "amount": Field("dollars", *words.AMOUNT, percentages=True),
    **words.LIFE,
    "average_size": Field(
        "dollars",
        "average(policy)?(size|amount|face)|policysize",
        least=1,
        blank=np.nan,
        apart=True,
        adds_up=False,
    ),
    "gross_premium": Field("dollars", "annual(gross)?premium", blank=np.nan, apart=True),
}
_OTHER_MEASURE = re.compile(
    r"(?i)(?!.*(face|amount|volume|insured))\W*((number|no\.?) of (new )?(polic|lives|contracts)"
    r"|policy counts?|(sum of |new |annual\w* |first.year )*premiums?( by| in| written|\W*$))"
    r"|(count|average|max|min) of "
)
_CELL = Field("dollars", blank=0, percentages=True)
_ROW_TOTAL = Field("dollars", blank=np.nan, percentages=True)


@dataclass(frozen=True)
class MixFile:
    points: ModelPoints
    name: str
    notices: list[Notice]
    record: str


def read_mix(
    source: Source, plans: Sequence[str], codes: Mapping[str, Mapping[str, Any]] | None = None
) -> MixFile:
    """A long mix has a row for each plan and age. A wide one has ages down and plans across.

    `codes` has an extract's mappings, by column.
    """
    codes = codes or {}
    names = words.PlanNames(plans, codes.get("plan"))
    layout = Layout(
        FIELDS,
        [("issue_age",)],
        hint="In a grid, the ages go one way and the plans the other.",
        across="issue_age",
        deciding=words.TERMS,
        heads_group=lambda label: names.position(label) is not None,
    )
    table = open_table(Path(source.file), source, layout)
    for title in filter(_OTHER_MEASURE.match, table.titles):
        raise InputError(
            f"{table.name}: {quoted(title)} is no sum of face amounts. Give those, in dollars."
        )
    is_long = "plan" in table or "amount" in table
    rows, columns = _long(table, names) if is_long else _wide(table, names)
    youngest, oldest = np.divmod(rows.read("issue_age"), 1000)
    sizes = rows.read("average_size") if "average_size" in table else np.full(len(rows), np.nan)
    rows.doubt_sizes("average_size", sizes)
    lives = _lives(rows, codes)
    premiums = rows.read("gross_premium") if "gross_premium" in table else None
    if premiums is not None and len(columns) > 1:
        raise table.heading_fault(
            "a premium needs a row for each plan, age and life. List them so."
        )
    rows.raise_faults()
    # An age group stands for its middle, taken upward: 25-34 is 30.
    each = {"issue_age": (youngest + oldest + 1) // 2, "average_size": sizes, **lives}
    # Rows may share a plan, age and life only if they are different bands of size.
    kinds = list(zip(columns[0].plan, *lives.values(), np.nan_to_num(sizes), strict=True))
    rows.refuse_repeats(
        zip(kinds, each["issue_age"], strict=True),
        "issue_age",
        "plan and age" if is_long else "age",
    )
    _refuse_overlaps(rows, kinds, youngest, oldest)
    mix = ModelPoints.joined(
        [ModelPoints(**each | column.columns, gross_premium=premiums) for column in columns]
    )
    if not mix.amount.any():
        raise InputError(f"{table.name}: every amount is zero or blank. Enter the year's issues.")
    _doubt_shares(rows, mix)
    return MixFile(mix[mix.amount > 0], table.name, table.notices, table.record)


def _long(table: InputTable, names: words.PlanNames) -> tuple[Batch, list[ModelPoints]]:
    """The amounts may be in a column for each kind of life."""
    is_pivot = any(
        text.lower().startswith("sum of")
        for text in (*table.titles, *(heading.text for heading in table.header.headings))
    )
    amounts: dict[str, Life] = {"amount": {}} if "amount" in table else {}
    for at, heading in () if amounts else table.others.items():
        life, rest = words.life_in(without_units(heading.full))
        if life and (not rest or "amount" in table.layout.fields_called(rest)):
            amounts[table.take(at, _CELL)] = life
    sums = [at for at, heading in table.others.items() if is_total(heading.text)]
    if not amounts and sums and is_pivot:
        amounts[table.take(sums[0], FIELDS["amount"], "amount")] = {}
    if not amounts:
        raise table.heading_fault('no column is called "amount". Add the column, or rename it.')
    for at, heading in table.others.items() if "amount" not in table else ():
        if table.has_figures(at) and at not in sums:
            raise table.heading_fault(f"{quoted(heading.full)} is no kind of life. Rename it.")
    rows = table.whole()
    heads = {t.row: n for t in table.totals if (n := names.position(t.label)) is not None}
    closings = (re.sub(r"(?i)\s*total$", "", total.label) for total in table.totals)
    if is_pivot or any(names.position(label) is not None for label in closings):
        rows = rows.filled_down(["issue_age", *ATTRIBUTES, *([] if heads else ["plan"])])
    rows = rows.with_ages_filled(["issue_age"], ["plan", *ATTRIBUTES])
    plan = np.full(len(rows), BLANK)
    if "plan" in table:
        plan = rows.coded("plan", names.position, words.NOT_A_PLAN, names.fault, blank=BLANK)
    # A plan may head its rows, from a line of its own.
    over = np.array([BLANK, *heads.values()])[np.searchsorted(list(heads), rows.rows)]
    plan = np.where(plan == BLANK, over, plan)
    if "plan" in table:
        rows.mark(plan == BLANK, "plan", "is blank. Enter the plan.")
    elif BLANK in plan:
        raise table.heading_fault('no column is called "plan". Add the column, or rename it.')
    return rows, [
        ModelPoints(plan=plan, amount=rows.read(name)).living(life)
        for name, life in amounts.items()
    ]


def _plan_of(table: InputTable, position: int, names: words.PlanNames) -> int | None:
    heading = table.heading(position)
    texts = [*heading.names, heading.above]
    texts += [re.sub(r"(?i)^sum of ", "", without_units(text).strip()) for text in texts]
    return next((at for text in texts if text and (at := names.position(text)) is not None), None)


def _wide(table: InputTable, names: words.PlanNames) -> tuple[Batch, list[ModelPoints]]:
    """A column may be for one kind of life, as where "Male" and "Female" stand under a plan."""
    columns: dict[tuple[int, tuple[tuple[str, str], ...]], str] = {}
    totals, faults = [], []
    for at, heading in table.others.items():
        plan, cells = _plan_of(table, at, names), [heading.above, *heading.own]
        lives = (words.life_in(text) for text in cells if names.position(text) is None)
        life = tuple(pair for found, rest in lives if not rest for pair in found.items())
        if plan is not None and any(
            re.search(r"(?i)count|policies|number|premium|average", c) and names.position(c) is None
            for c in cells
            if len(cells) - cells.count("") > 1
        ):
            continue
        if plan is not None and (plan, life) in columns:
            faults.append(f"{quoted(heading.full)} is a second column for one plan. Remove one.")
        elif plan is not None:
            columns[plan, life] = table.take(at, _CELL)
        elif is_statistic(heading.text):
            continue
        elif is_total(without_units(heading.text)):
            totals.append(table.take(at, _ROW_TOTAL))
        elif table.has_figures(at):
            faults.append(names.unknown(heading.text))
    if faults or not columns:
        raise table.heading_fault(
            *faults or ["a mix needs the columns plan and amount, or a column for each plan."]
        )
    rows = table.whole()
    found = [
        ModelPoints(plan=np.full(len(rows), plan), amount=rows.read(name)).living(dict(life))
        for (plan, life), name in columns.items()
    ]
    for name in totals:
        _check_across(rows, name, np.sum([column.amount for column in found], axis=0))
    return rows, found


def _check_across(rows: Batch, name: str, added: Floats) -> None:
    stated = rows.read(name)
    is_wrong = ~np.isnan(stated + added) & ~agree(stated, added)
    rows.mark(is_wrong, name, "is not the total.", lambda at: disagreement(added[at]))


def _lives(rows: Batch, codes: Mapping[str, Mapping[str, Any]]) -> dict[str, Integers]:
    lives, table = {}, rows.table
    table.find_smokers_by_class()
    for name, attribute in ATTRIBUTES.items():
        if name not in table:
            continue
        parse = in_its_unit(table, name, mapped(codes.get(name, {}), words.parser_of(name)))
        is_known = rows.codes(name, parse) >= 0
        if words.is_loose(attribute, table.heading(name).text) and is_known.mean() < 0.5:
            del table.positions[name]
        else:
            lives[name] = rows.coded(name, parse, attribute.fault)
    return with_class(rows, lives)


def _refuse_overlaps(
    rows: Batch, kinds: Sequence[object], youngest: Integers, oldest: Integers
) -> None:
    """A group that covers other rows is their subtotal. 25-35 and 35-45 only touch."""
    previous: dict[object, int] = {}
    for at in np.lexsort((-oldest, youngest)):
        before = previous.get(kinds[at])
        if before is not None and youngest[at] < oldest[before] + (youngest[at] == oldest[at]):
            other = f"{quoted(rows.text('issue_age', at))} in {rows.table.row(rows.rows[at])}"
            rows.mark(
                np.arange(len(rows)) == before,
                "issue_age",
                f"overlaps {other}. Give each age once.",
            )
        else:
            previous[kinds[at]] = at
    rows.raise_faults()


def _doubt_shares(rows: Batch, mix: ModelPoints) -> None:
    """Shares give the right ratios but the wrong dollars. They may be of each plan, or each age."""
    table, total = rows.table, mix.amount.sum()
    sums = (np.bincount(by, mix.amount) for by in (0 * mix.plan, mix.plan, mix.issue_age))
    are_shares = (np.allclose(one[one > 0], whole, rtol=0.02) for one in sums for whole in (1, 100))
    amounts = [name for name in table.positions if table.fields[name].percentages]
    texts = [*table.titles, *(table.heading(name).full for name in amounts)]
    is_marked = any(rows.percentages(name).any() for name in amounts) or 100 in map(per_in, texts)
    if is_marked or any(are_shares):
        fact = f"The amounts are read as dollars, and add up to ${total:,.2f}."
        cure = Cure(
            "If they are shares or percentages, give the year's total", "dials.total.volume"
        )
        table.say(assumed("shares_as_dollars", fact, cure=cure, dollars=float(total)))
