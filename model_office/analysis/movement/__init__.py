"""From the reserves of one extract to those of a later one, step by step."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from model_office.analysis.movement.matching import NOT_FOUND, Keys, partners, places_in
from model_office.analysis.movement.side import Side
from model_office.analysis.value.extract import Extract, Policies, as_date
from model_office.analysis.value.sums import RunningSums
from model_office.arrays import Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.inputs.in_force.statuses import CAUSES
from model_office.progress import OnProgress
from model_office.scenario.scenario import DEFAULT_SCENARIO, Scenario, ScenarioOrName, as_scenario
from model_office.scenario.settings import TOTAL
from model_office.tax.tax_reserve import tax_reserve
from model_office.valuation.quantities import in_force, policies, statement

STEPS = ("opening", "ended", "ageing", "changed", "new", "closing")
FIGURES = ("policies", "in_force", "statement", "tax_reserve")
_LINES = (
    ("opening", ""),
    *(("ended", cause) for cause in (*CAUSES, "missing from the file")),
    ("ageing", ""),
    ("changed", ""),
    *(("new", cause) for cause in ("issued", "reinstated", "issued earlier")),
    ("closing", ""),
)
_OPENING, _FIRST_CAUSE = 0, 1
_MISSING, _AGING, _CHANGED, _ISSUED, _REINSTATED, _EARLIER, _CLOSING = range(
    _FIRST_CAUSE + len(CAUSES), len(_LINES)
)


@dataclass(frozen=True, eq=False, repr=False)
class Movement:
    scenario: Scenario
    sources: tuple[Path | None, Path | None]
    dates: tuple[date, date]
    lines: pd.DataFrame
    """The figures by `step`, `cause` and `plan`. Only `ended` and `new` have causes."""
    control: pd.DataFrame
    """The control totals of each file, by its `date`."""
    far_from_the_law: str
    """A sentence, where the basis is."""
    notices: tuple[str, ...]
    records: tuple[str, str]
    """What was read from each file."""

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        lines, present = self.lines, set(self.lines["plan"])
        plans = [*(plan for plan in self.scenario.plan_names if plan in present), TOTAL]
        both = pd.concat([lines, lines.assign(plan=TOTAL)]).groupby(["step", "plan"])
        every = pd.MultiIndex.from_product([STEPS, plans], names=["step", "plan"])
        frame = both[list(FIGURES)].sum().reindex(every, fill_value=0.0) + 0.0
        if lines["tax_reserve"].isna().any():
            frame["tax_reserve"] = np.nan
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
) -> Movement:
    """Bridge two in-force files, or frames with their columns, on one scenario's bases."""
    rate_book = RateBook(as_scenario(DEFAULT_SCENARIO if scenario is None else scenario))
    dates = as_date(from_date, "from"), as_date(to_date, "to")
    if dates[0] >= dates[1]:
        raise InputError(f"to: {dates[1]} is not after {dates[0]}. Give the earlier file first.")
    earlier, later = extracts = Extract(old, dates[0], rate_book), Extract(new, dates[1], rate_book)
    for table in (extract.file.table for extract in extracts):
        if "policy_id" not in table:
            raise table.heading_fault("rows are matched by id. Add a column headed policy_id.")
    quantities = [policies, in_force, statement, *{tax_reserve} & {*later.regime.reserves}]
    by_coverage = all("coverage" in extract.file.table for extract in extracts)

    def half(which: int) -> OnProgress | None:
        return progress and (lambda done, total: progress(which * total + done, 2 * total))

    before = Side(earlier, later.as_of, quantities, by_coverage, half(0))
    after = Side(later, earlier.as_of, quantities, by_coverage, half(1))
    sums = RunningSums(["line", "plan"], [one.name for one in quantities])
    for line, plan, figures in _steps(before, after):
        named = {one.name: row for one, row in zip(quantities, figures, strict=True)}
        sums.add({"line": np.broadcast_to(line, len(plan)), "plan": plan, **named})
    lines = _in_words(rate_book.scenario, sums.to_frame())
    controls = [
        side.control.assign(date=day) for side, day in zip((before, after), dates, strict=True)
    ]
    notices = [
        *rate_book.scenario.notices,
        *(*earlier.notices, *later.notices, *before.notices, *after.notices),
        *_notices(earlier, later, lines),
        after.far_from_the_law,
    ]
    return Movement(
        rate_book.scenario,
        (earlier.path, later.path),
        dates,
        lines,
        pd.concat(controls, ignore_index=True),
        after.far_from_the_law,
        tuple(dict.fromkeys(filter(None, notices))),
        (earlier.file.table.record, later.file.table.record),
    )


def _steps(before: Side, after: Side) -> Iterator[tuple[Integers | int, Integers, Floats]]:
    """Each line, with some rows' plans, and their figures by quantity and row."""
    partner = partners(before.keys, after.keys)
    stayed, was_there = partner != NOT_FOUND, np.zeros(len(after.in_force), bool)
    was_there[partner[stayed]] = True
    ending, arrival = _endings(before, after), _arrivals(before, after)
    for rows, (opening, aged) in before.figures():
        plan, stays = before.in_force.plan[rows], stayed[rows]
        yield _OPENING, plan, opening
        yield np.where(stays, _AGING, ending[rows]), plan, aged * stays - opening
        yield _CHANGED, plan, -aged * stays
    for rows, (closing,) in after.figures():
        plan = after.in_force.plan[rows]
        yield np.where(was_there[rows], _CHANGED, arrival[rows]), plan, closing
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


def _in_words(scenario: Scenario, sums: pd.DataFrame) -> pd.DataFrame:
    words = pd.DataFrame([_LINES[line] for line in sums["line"]], columns=["step", "cause"])
    words["plan"] = [scenario.plan_names[plan] for plan in sums["plan"]]
    return words.join(sums.reindex(columns=list(FIGURES)))


def _notices(earlier: Extract, later: Extract, lines: pd.DataFrame) -> Iterator[str]:
    tables, count = (earlier.file.table, later.file.table), lines.groupby("cause")["policies"].sum()
    opening = lines["policies"][lines["step"] == "opening"].sum()
    if (missing := -count.get(_LINES[_MISSING][1], 0)) > opening / 2:
        yield (
            f"{missing / opening:.0%} of the earlier policies are missing from the later file. "
            "Check that both write their ids alike, leading zeros included."
        )
    if sum("coverage" in table for table in tables) == 1:
        yield "Only one file has a coverage, so rows are matched by id and plan."
    if any(name in tables[0] for name in ("cash_value", "reported_reserve")):
        yield (
            "The company's own cash values and reported plans cannot be aged, so a move in them "
            "counts as changed."
        )
    if earlier.file.totals.rows_rejected or later.file.totals.rows_rejected:
        yield "A row that is set aside in one file shows as missing or as new in the other."
    if earlier.regime.key != later.regime.key:
        yield f"Both dates are valued under {later.regime.name}, the law at the later one."
