"""From the reserves of one extract to those of a later one, step by step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from model_office.analysis.movement.matching import NOT_FOUND, Keys, partners, places_in
from model_office.analysis.movement.side import Side
from model_office.analysis.rows import in_order
from model_office.analysis.value.by_basis import FAR_FROM_THE_LAW
from model_office.analysis.value.extract import Extract, Policies, as_date, scenario_for
from model_office.analysis.value.sums import RunningSums
from model_office.arrays import Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.inputs.in_force.holding import Reserves
from model_office.inputs.in_force.statuses import CAUSES
from model_office.inputs.reader import quoted
from model_office.notices import Cure, Notice, Weight, assumed, changes_the_answer, for_the_record
from model_office.progress import OnProgress
from model_office.scenario.scenario import Scenario, ScenarioOrName
from model_office.scenario.settings import TOTAL
from model_office.tax.net import deferred_tax_asset_net, tax_reserve_net
from model_office.tax.tax_reserve import tax_reserve
from model_office.valuation.quantities import in_force, policies, statement
from model_office.valuation.reinsurance import statement_net
from model_office.wording import dollars

STEPS = ("opening", "ended", "ageing", "changed", "new", "closing")
FIGURES = (
    "policies",
    "in_force",
    "statement",
    "tax_reserve",
    "statement_net",
    "tax_reserve_net",
    "deferred_tax_asset_net",
)
AS_REPORTED = "reported reserves"
"""The cause of a change in a row that cannot be aged, since its reserve is the company's own."""
_LINES = (
    ("opening", ""),
    *(("ended", cause) for cause in (*CAUSES, "missing from the file")),
    ("ageing", ""),
    ("changed", ""),
    ("changed", AS_REPORTED),
    *(("new", cause) for cause in ("issued", "reinstated", "issued earlier")),
    ("closing", ""),
)
_OPENING, _FIRST_CAUSE = 0, 1
_MISSING, _AGING, _CHANGED, _REPORTED, _ISSUED, _REINSTATED, _EARLIER, _CLOSING = range(
    _FIRST_CAUSE + len(CAUSES), len(_LINES)
)


@dataclass(frozen=True, eq=False, repr=False)
class Movement:
    scenario: Scenario
    sources: tuple[Path | None, Path | None]
    dates: tuple[date, date]
    lines: pd.DataFrame
    """The figures by `step`, `cause` and `plan`. `ended` and `new` have causes, and
    `changed` has one for business that is held as reported."""
    control: pd.DataFrame
    """The control totals of each file, by its `date`."""
    notices: tuple[Notice, ...]
    records: tuple[str, str]
    """What was read from each file."""

    @property
    def far_from_the_law(self) -> str:
        """A sentence, where the basis is."""
        return next((each for each in self.notices if each.kind == FAR_FROM_THE_LAW), "")

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        lines, plans = self.lines, [*in_order(self.scenario, self.lines["plan"]), TOTAL]
        both = pd.concat([lines, lines.assign(plan=TOTAL)]).groupby(["step", "plan"])
        every = pd.MultiIndex.from_product([STEPS, plans], names=["step", "plan"])
        frame = both[list(FIGURES)].sum().reindex(every, fill_value=0.0) + 0.0
        frame[[name for name in FIGURES if lines[name].isna().any()]] = np.nan
        if (frame["policies"] % 1 == 0).all():
            frame["policies"] = frame["policies"].astype(np.int64)
        return frame.reset_index()


def movement(
    old: Policies,
    new: Policies,
    from_date: date | str,
    to_date: date | str,
    scenario: ScenarioOrName | None = None,
    *,
    progress: OnProgress | None = None,
    reserves: Reserves | None = None,
) -> Movement:
    """Bridge two in-force files, or frames with their columns, on one scenario's bases."""
    rate_book = RateBook(scenario_for(scenario, reserves))
    dates = as_date(from_date, "from"), as_date(to_date, "to")
    if dates[0] >= dates[1]:
        raise InputError(f"to: {dates[1]} is not after {dates[0]}. Give the earlier file first.")
    earlier, later = extracts = Extract(old, dates[0], rate_book), Extract(new, dates[1], rate_book)
    for table in (extract.file.table for extract in extracts):
        if "policy_id" not in table:
            raise table.heading_fault("rows are matched by id. Add a column headed policy_id.")
    for_tax = (tax_reserve, tax_reserve_net, deferred_tax_asset_net)
    quantities = [policies, in_force, statement, statement_net]
    quantities += () if later.regime.has_election else for_tax
    by_coverage = all("coverage" in extract.file.table for extract in extracts)

    before = Side(earlier, later.as_of, quantities, by_coverage, part_of(progress, 0, 2))
    after = Side(later, earlier.as_of, quantities, by_coverage, part_of(progress, 1, 2))
    for side in (before, after):
        if side.without_id is not None:
            raise InputError(
                f"{side.extract.file.table.name}, row {side.without_id}: the policy has no id to "
                "be matched by. Fill it in."
            )
    return bridge(before, after)


def part_of(progress: OnProgress | None, which: int, parts: int) -> OnProgress | None:
    return progress and (lambda done, total: progress(which * total + done, parts * total))


def can_be_matched(before: Side, after: Side) -> bool:
    return before.without_id is None and after.without_id is None


def bridge(before: Side, after: Side) -> Movement:
    """Unless every row has an id, no row is found in both: all end, and all arrive."""
    earlier, later, quantities = before.extract, after.extract, after.quantities
    scenario, dates = later.rate_book.scenario, (earlier.as_of, later.as_of)
    names = list(dict.fromkeys([*earlier.plan_names, *later.plan_names]))
    after.renumber(names)
    sums = RunningSums(["line", "plan"], [one.name for one in quantities])
    for line, plan, figures in _steps(before, after):
        named = {one.name: row for one, row in zip(quantities, figures, strict=True)}
        sums.add({"line": np.broadcast_to(line, len(plan)), "plan": plan, **named})
    lines = _in_words(names, sums.to_frame())
    controls = [
        side.control.drop(columns="statement").assign(date=day)
        for side, day in zip((before, after), dates, strict=True)
    ]
    notices = [
        *after.on_the_law,
        *_dated(earlier),
        *_dated(later),
        *before.notices,
        *scenario.notices,
        *_notices(earlier, later, lines),
    ]
    return Movement(
        scenario,
        (earlier.path, later.path),
        dates,
        lines,
        pd.concat(controls, ignore_index=True),
        tuple(dict.fromkeys(notices)),
        (earlier.file.table.record, later.file.table.record),
    )


def _steps(before: Side, after: Side) -> Iterator[tuple[Integers | int, Integers, Floats]]:
    """Each line, with some rows' plans, and their figures by quantity and row."""
    partner = partners(before.keys, after.keys)
    partner = partner if can_be_matched(before, after) else np.full_like(partner, NOT_FOUND)
    stayed, was_there = partner != NOT_FOUND, np.zeros(len(after.in_force), bool)
    was_there[partner[stayed]] = True
    ending, arrival = _endings(before, after), _arrivals(before, after)
    is_reported = np.zeros(len(was_there), bool)
    is_reported[partner[stayed]] = before.in_force.is_reported[stayed]
    change = np.append(
        np.where(is_reported & after.in_force.is_reported, _REPORTED, _CHANGED), _CHANGED
    )
    for rows, (opening, aged) in before.figures():
        plan, stays = before.in_force.plan[rows], stayed[rows]
        yield _OPENING, plan, opening
        yield np.where(stays, _AGING, ending[rows]), plan, aged * stays - opening
        yield change[partner[rows]], plan, -aged * stays
    for rows, (closing,) in after.figures():
        plan = after.in_force.plan[rows]
        yield np.where(was_there[rows], change[rows], arrival[rows]), plan, closing
        yield _CLOSING, plan, closing


def _endings(before: Side, after: Side) -> Integers:
    """The line for each earlier row, were it no longer in force."""
    ended = Keys(after.ended.column("contract"), after.ended.plan)
    place, by_time = partners(before.keys, ended), before.in_force.column("cause")
    # A row that has ended need not give its plan, and may stand for a policy and its riders.
    place = np.where(place == NOT_FOUND, places_in(before.keys.contract, ended.contract), place)
    stated = np.append(after.ended.column("cause"), -1)[place]
    cause = np.where(stated < 0, by_time, stated)
    return np.where(cause < 0, _MISSING, _FIRST_CAUSE + cause)


def _arrivals(before: Side, after: Side) -> Integers:
    """The line for each later row, were it not in force before."""
    had_ended = np.isin(after.keys.contract, before.ended.column("contract"))
    return np.select(
        [~after.in_force.column("is_older"), had_ended], [_ISSUED, _REINSTATED], _EARLIER
    )


def _in_words(names: Sequence[str], sums: pd.DataFrame) -> pd.DataFrame:
    words = pd.DataFrame([_LINES[line] for line in sums["line"]], columns=["step", "cause"])
    words["plan"] = [names[plan] for plan in sums["plan"]]
    further = [name for name in sums if name not in ("line", "plan", *FIGURES)]
    return words.join(sums.reindex(columns=[*FIGURES, *further]))


def _dated(extract: Extract) -> Iterator[Notice]:
    """Where one gives dollars, it says of which file."""
    for notice in extract.notices:
        is_of_one = notice.dollars is not None and notice.weight is not Weight.RECORD
        yield notice.of(f"At {extract.as_of}") if is_of_one else notice


_ENDS = ("opening", "closing")
_ALIKE = (
    ("ceded", "ceded_share", "ceded_reserve", "treaty"),
    *zip(("cash_value", "deferred_premium", "deficiency_reserve", "separate_account"), strict=True),
    *zip(("gross_premium", "premium_mode", "paid_up_additions"), strict=True),
    *zip(("valuation_interest", "valuation_table", "sex", "smoker", "table_rating"), strict=True),
)
"""Each is the ways to give one thing, which both files should give, or neither."""


def _notices(earlier: Extract, later: Extract, lines: pd.DataFrame) -> Iterator[Notice]:
    tables = earlier.file.table, later.file.table
    missing = -lines[lines["cause"] == _LINES[_MISSING][1]][["policies", "statement"]].sum()
    opening = lines["policies"][lines["step"] == "opening"].sum()
    if missing["policies"] > opening / 2:
        yield changes_the_answer(
            "missing_policies",
            f"{missing['policies'] / opening:.0%} of the earlier policies, with "
            f"{dollars(missing['statement'])} of reserves, are missing from the later file.",
            detail="Check that both write their ids alike, leading zeros included.",
            dollars=missing["statement"],
        )
    if sum("coverage" in table for table in tables) == 1:
        fact = "Only one file has a coverage, so rows are matched by id and plan."
        yield assumed("matched_by_plan", fact)
    for names in _ALIKE:
        having = [(t, name) for t in tables for name in names if name in t]
        if len({id(table) for table, _ in having}) == 1:
            table, name = having[0]
            yield changes_the_answer(
                "column_in_one",
                f"Only {table.name} gives {quoted(table.heading(name).text)}, so part of the "
                "change is only a difference between the files.",
                cure=Cure("Give both files that column, under one heading"),
            )
    ends = [lines[lines["step"] == end][["policies", "statement"]].sum() for end in _ENDS]
    if "reported_reserve" in tables[0] and ends[0]["statement"] and ends[0].equals(ends[1]):
        fact = "Both files have the same policies and reserves, so one may be a copy of the other."
        yield changes_the_answer("same_figures", fact)
    if any(name in tables[0] for name in ("cash_value", "reported_reserve")):
        fact = "A move in the company's own cash values or reserves counts as changed, not aging."
        yield for_the_record("not_aged", fact)
    if earlier.file.totals.rows_rejected or later.file.totals.rows_rejected:
        fact = "A row that is set aside in one file shows as missing or as new in the other."
        yield assumed("set_aside_in_one", fact)
    if earlier.regime.key != later.regime.key:
        fact = f"Both dates are valued under {later.regime.name}, the law at the later one."
        yield assumed("one_law", fact)
