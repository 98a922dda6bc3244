"""Streams an in-force file, or a DataFrame with its columns, as batches of checked policies."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from model_office.arrays import Flags, Floats
from model_office.errors import InputError
from model_office.inputs.in_force import columns
from model_office.inputs.in_force.codes import Codes
from model_office.inputs.in_force.ids import Repeats, SeenIds
from model_office.inputs.in_force.policies import PolicyBatch
from model_office.inputs.in_force.rejects import Rejects
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.in_force.statuses import take_signs_of_ending
from model_office.inputs.in_force.tally import (
    MOST_CODES_COUNTED,
    ControlTotals,
    UnknownCodes,
    by_code,
)
from model_office.inputs.reader import quoted
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.columnar import FrameGrid
from model_office.inputs.reader.conventions import UNKNOWN
from model_office.inputs.reader.dates import FIRST_YEAR, LAST_YEAR
from model_office.inputs.reader.layout import heading_key
from model_office.inputs.reader.limits import MOST_FAULTS_LISTED, refuse_beyond
from model_office.inputs.reader.ratings import leave_another_rating
from model_office.inputs.reader.table import InputTable, open_table
from model_office.inputs.reader.units import multiple_in
from model_office.inputs.reader.vocabulary import NOT_A_PLAN
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.progress import OnProgress

if TYPE_CHECKING:
    import pandas as pd

Check = Callable[[ModelPoints], Sequence[tuple[Flags, str, str]]]
"""Gives the rows that cannot be valued, our name for the column at fault, and a reason that
follows the cell's value: "is beyond the table's last age, 99."."""

IN_MEMORY = "the policies"
YEARS_AHEAD = 10
"""How far past the valuation date a two-digit year may lie."""

_MAP_CODES = (
    'Plan codes can be mapped in the scenario, as in in_force.plans.WL = "whole_life". Or have '
    "`value` write a sheet of them to fill in, with --write-plans plans.xlsx."
)


class InForceFile:
    """Finds the header at once. `totals` and `notices` are complete once `batches` has ended.

    Without `as_of` the policies are new issues. `reported` names the plans that are not modeled.
    """

    def __init__(
        self,
        source: str | Path | pd.DataFrame,
        settings: InForce,
        plans: Sequence[str],
        as_of: date | None,
        reported: Collection[str] = (),
    ) -> None:
        if as_of and not FIRST_YEAR <= as_of.year <= LAST_YEAR:
            raise InputError(
                f"The valuation date {as_of} must lie in the years {FIRST_YEAR} to {LAST_YEAR}."
            )
        self._settings, self._as_of = settings, as_of
        self._codes = Codes(settings, plans, reported)
        layout = columns.in_force_layout(settings.columns, bool(reported))
        layout = layout if as_of else columns.new_issues_layout()
        given = Path(source) if isinstance(source, str | Path) else FrameGrid(source, IN_MEMORY)
        self.table = open_table(given, settings, layout)
        self.table.is_verbatim = settings.skip_bad_rows
        self.table.conventions.latest_year = (as_of or date.max).year + YEARS_AHEAD
        _settle_columns(self.table, settings, as_of)
        leave_another_rating(self.table, self._codes.parsers["table_rating"])
        self._start_pass()

    def batches(
        self,
        check: Check | None = None,
        progress: OnProgress | None = None,
        also: Collection[str] = (),
        ended: Callable[[ModelPoints], object] | None = None,
        at_once: int = 1,
    ) -> Iterator[ModelPoints]:
        """The good rows that have not ended. Unless bad ones may be skipped, they raise an error
        after the last row, so nothing worked out from the batches may be used until then.

        `also` names further columns, as in `_further`. `ended` is handed the rows that have ended,
        with each one's `cause`, a place in `CAUSES`. Their other cells may not have been readable:
        the plan is then negative, and the amount NaN. Rows are gathered until there are `at_once`.
        """
        seen, repeats = SeenIds(), None
        if "policy_id" in self.table and self._settings.skip_bad_rows:
            for batch in self.table.body()[0]:
                seen.add(batch, self._policies(batch))
            repeats, seen = seen.repeats(), SeenIds()
        yield from self._read(check, progress, also, ended, at_once, repeats or seen)
        if repeats := seen.repeats():
            for _ in self._read(check, progress, (), None, at_once, repeats):
                pass
        self._conclude()

    @property
    def notices(self) -> list[str]:
        return [*self.table.notices, *self._unknown.notices(self.table), *self._on_faults]

    def rejected_rows(self) -> Iterator[list[str]]:
        """A header, then each row that was set aside: its own cells, its number and its faults."""
        return iter(self._rejects)

    def unknown_codes(self) -> dict[str, list[tuple[str, float, float]]]:
        """By column, each code in force that is not known, with its policies and its amount.

        The largest come first.
        """
        found: dict[str, dict[str, Floats]] = defaultdict(lambda: defaultdict(lambda: np.zeros(2)))
        for batch in self.table.body()[0]:
            policies = self._policies(batch)
            points, ended = policies.points, False if policies.ended is None else policies.ended
            figures = np.nan_to_num([points.policies, points.amount], posinf=0)
            for name, rows in {"plan": points.plan == UNKNOWN, **policies.unknown}.items():
                for code, *both in by_code(batch, name, rows & np.logical_not(ended), *figures):
                    found[name][code] += both
                what = f"{name.replace('_', ' ')} codes"
                refuse_beyond(MOST_CODES_COUNTED, len(found[name]), what, self.table.name)
        listed = {
            name: [(code, float(count), float(amount)) for code, (count, amount) in codes.items()]
            for name, codes in found.items()
        }
        return {name: sorted(lines, key=lambda line: -line[2]) for name, lines in listed.items()}

    def _start_pass(self) -> None:
        self.totals, self._unknown = ControlTotals(), UnknownCodes()
        self._faults: list[str] = []
        self._on_faults: list[str] = []
        self._has_unknown_plans = False
        self._rejects = Rejects(self.table)

    def _policies(self, batch: Batch) -> PolicyBatch:
        return PolicyBatch(batch, self._codes, self._as_of, self._settings.age_basis)

    def _read(
        self,
        check: Check | None,
        progress: OnProgress | None,
        also: Collection[str],
        ended: Callable[[ModelPoints], object] | None,
        at_once: int,
        ids: SeenIds | Repeats,
    ) -> Iterator[ModelPoints]:
        self._start_pass()
        grid, (batches, self._body) = self.table.header.grid, self.table.body()

        def gather() -> list[tuple[Batch, PolicyBatch]]:
            gathered = []
            for batch in batches:
                policies = self._policies(batch)
                if "policy_id" in self.table:
                    ids.add(batch, policies)
                policies.points = policies.points.assign(**_further(batch, policies, also))
                gathered.append((batch, policies))
                if sum(len(batch) for batch, _ in gathered) >= at_once:
                    break
            return gathered

        # The next rows are parsed on another thread, while the caller values these.
        with ThreadPoolExecutor(max_workers=1) as reader:
            coming = gather
            while gathered := coming():
                if progress:
                    progress(gathered[-1][0].part.done, grid.size)
                good = self._checked(gathered, check, ended)
                coming = gather if grid.is_in_memory else reader.submit(gather).result
                while good:
                    yield good.pop()
        if progress:
            progress(grid.size, grid.size)

    def _checked(
        self,
        gathered: list[tuple[Batch, PolicyBatch]],
        check: Check | None,
        ended: Callable[[ModelPoints], object] | None,
    ) -> list[ModelPoints]:
        """Their good rows as one batch, if any. It empties the list, whose text takes memory."""

        def good_rows() -> ModelPoints:
            parts = [_without(one.points, batch.bad, one.ended) for batch, one in gathered]
            return ModelPoints.joined(parts)

        good = good_rows()
        if check and len(good) and (faults := check(good)):
            for (flags, column, reason), (batch, _) in product(faults, gathered):
                batch.mark(np.isin(batch.rows, good.row[flags]), *self._as_in_file(column, reason))
            good = good_rows()
        for batch, policies in gathered:
            self._record(batch, policies)
        is_wanted = self._settings.skip_bad_rows or not self._faults
        for batch, one in gathered if is_wanted else ():
            if ended and one.ended is not None:
                ended(_without(one.points.assign(cause=one.cause), batch.bad, ~one.ended))
        gathered.clear()
        return [good] if is_wanted and len(good) else []

    def _as_in_file(self, column: str, reason: str) -> tuple[str, str]:
        """The file may give a date where the caller speaks of an age or a year."""
        if column in self.table:
            return column, reason
        for ways in (columns.AGE, columns.AMOUNT, columns.ISSUE):
            if column in ways:
                source = next((way for way in ways if way in self.table), "plan")
                return source, f"makes the {column.replace('_', ' ')} one that {reason}"
        return "plan", reason

    def _record(self, batch: Batch, policies: PolicyBatch) -> None:
        self.totals.count(len(batch), bad := batch.bad)
        if self._as_of:  # new issues have no control totals
            self.totals.add(policies.points.amount, bad, policies.ended)
        self._unknown.add(batch, policies)
        if batch.marks:
            self._faults += batch.faults(MOST_FAULTS_LISTED - len(self._faults))
            self._has_unknown_plans |= any(mark.reason == NOT_A_PLAN for mark in batch.marks)
            if self._settings.skip_bad_rows:
                self._rejects.add(batch)

    def _conclude(self) -> None:
        name, totals = self.table.name, self.totals
        if not totals.rows_read:
            raise InputError(f"{name}: there are no policies under the header. Add them.")
        count = f"{name}: {totals.rows_rejected:,} of {totals.rows_read:,} rows cannot be valued."
        codes = f" {_MAP_CODES}" if self._has_unknown_plans and self._as_of else ""
        if totals.rows_rejected == totals.rows_read or (self._faults and not self._as_of):
            raise InputError(*self._faults, count + codes)
        if self._faults and not self._settings.skip_bad_rows:
            advice = (
                "Correct them, or set them aside with --skip-bad-rows or in_force.skip_bad_rows."
            )
            raise InputError(*self._faults, f"{count} {advice}{codes}")
        if self._faults:
            self._on_faults = [*self._faults, f"{count} They are set aside."]
        self._body.check_totals()


def new_issues(frame: pd.DataFrame, plans: Sequence[str]) -> ModelPoints:
    """Arrays may share the frame's memory, and integers keep the width that they have there."""

    def unknown_lives(points: ModelPoints) -> list[tuple[Flags, str, str]]:
        names = (name for name in ATTRIBUTES if f"{name}_unknown" in points)
        return [(points.column(f"{name}_unknown"), name, ATTRIBUTES[name].fault) for name in names]

    (points,) = InForceFile(frame, InForce(), plans, None).batches(unknown_lives)
    return points


def _further(batch: Batch, policies: PolicyBatch, names: Collection[str]) -> dict[str, Any]:
    """Of `issue_date`, `policy_id`, `coverage` and the `_hash` of either: those that it has."""
    found = {"issue_date": policies.issue_date} if "issue_date" in names else {}
    for name in (name for name in ("policy_id", "coverage") if name in batch.table):
        if name in names:
            found[name] = batch.read(name)
        if f"{name}_hash" in names:
            texts = batch.texts(name)
            found[f"{name}_hash"] = (
                texts.hash().to_numpy().view(np.int64) * (texts != "").to_numpy()
            )
    return found


def _without(points: ModelPoints, *unwanted: Flags | None) -> ModelPoints:
    given = [rows for rows in unwanted if rows is not None]
    return points[~np.logical_or.reduce(given)] if given else points


def _settle_columns(table: InputTable, settings: InForce, as_of: date | None) -> None:
    """Keep one way to give each thing, and say what is taken for granted."""
    for ways in (columns.AMOUNT, columns.AGE, columns.ISSUE):
        present = sorted(
            (way for way in ways if way in table), key=lambda w: w not in settings.columns
        )
        for spare in present[1:]:
            del table.positions[spare]
    amount = next(way for way in columns.AMOUNT if way in table)
    heading = table.heading(amount).text
    if settings.unit:
        table.multiples[amount] = settings.unit
    elif re.search(r"(?i)units?\b", heading) and not multiple_in(heading):
        raise table.heading_fault(
            f"{quoted(heading)} is a number of units. Give the dollars in each, as in "
            "in_force.unit = 1000."
        )
    is_year_end = as_of is None or (as_of.month, as_of.day) == (12, 31)
    if "issue_year" in table and ("birth_date" in table or not is_year_end):
        table.say("there are only years of issue, so each policy is taken as issued on 1 July.")
    if "policy_year" in table:
        table.say(
            "there are only policy years, so each policy is taken as halfway through its own."
        )
    if "end_date" in table:
        ending = quoted(table.heading("end_date").text)
        table.say(f"a policy whose {ending} has come is taken as ended.")
    if "age" in table:
        table.say(f"the column {quoted(table.heading('age').text)} is taken as the age at issue.")
    if "premium_mode" in table and "gross_premium" in table:
        premium = table.heading("gross_premium").text
        if not re.search(r"(?i)ann|year|\byr|^gross_premium$", premium):
            table.say(f"{quoted(premium)} is taken as a year's premium, whatever the mode.")
    is_mapped = "amount" in settings.columns
    if (
        "policies" in table
        and amount == "amount"
        and not is_mapped
        and heading_key(heading) != amount
    ):
        table.say(
            f"the column {quoted(heading)} is taken as the total for all a row's policies. "
            f"If it is for each, set in_force.columns.amount_per_policy = {quoted(heading)}."
        )
    table.find_smokers_by_class()
    if as_of:
        take_signs_of_ending(table)
