"""Streams an in-force file as batches of checked policies."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from pathlib import Path

import numpy as np

from model_office.arrays import Flags
from model_office.errors import Faults, InputError
from model_office.inputs.in_force import columns
from model_office.inputs.in_force.body import Body
from model_office.inputs.in_force.cells import Mark, first_faults
from model_office.inputs.in_force.checks import NOT_A_PLAN, Checked, Parsers
from model_office.inputs.in_force.file_cells import FileCells
from model_office.inputs.in_force.ids import Repeats, SeenIds, policy_ids
from model_office.inputs.in_force.layout import Layout
from model_office.inputs.in_force.notices import column_notices
from model_office.inputs.in_force.rejects import Rejects
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.in_force.tally import ColumnSums, ControlTotals
from model_office.inputs.reader.dates import FIRST_YEAR, LAST_YEAR
from model_office.inputs.reader.limits import MOST_FAULTS_LISTED
from model_office.inputs.reader.parts import SPILT
from model_office.inputs.reader.streams import open_stream
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.vocabulary import PlanNames
from model_office.model_points import ModelPoints

Check = Callable[[ModelPoints], Sequence[tuple[Flags, str, str]]]
"""Gives the rows that cannot be valued, our name for the column at fault, and a reason that
follows the cell's value: "is beyond the table's last age, 99."."""
Progress = Callable[[int, int], None]

_MAP_COLUMNS = 'Or map your own heading in the scenario, as in in_force.columns.plan = "Cover".'
_MAP_CODES = 'Plan codes can be mapped in the scenario, as in in_force.plans.WL = "whole_life".'
_SPILT = (
    "is in a row with more cells than the header. "
    "Give each column a heading, and put quotes round a cell that holds the separator."
)


class InForceFile:
    """Finds the header at once. `totals` and `notices` are complete once `batches` has ended."""

    def __init__(
        self, path: str | Path, settings: InForce, plans: Sequence[str], as_of: date
    ) -> None:
        path = Path(path)
        names = PlanNames(plans, settings.plans)
        _check_settings(settings, PlanNames(plans), as_of)
        mapped = {str(ours): theirs for ours, theirs in settings.columns.items()}
        stream = open_stream(
            path,
            settings,
            columns.in_force_columns(mapped, hint=_MAP_COLUMNS),
            columns.NUMBERS,
            settings.skip_bad_rows,
        )
        positions = columns.used(stream.header.positions, mapped)
        self._layout = Layout(path.name, stream, positions, settings)
        self._parsers = Parsers(
            tuple(positions), names, as_of, settings.age_basis, self._layout.date_order
        )
        self._skip = settings.skip_bad_rows
        self._column_notices = column_notices(self._layout, settings, as_of)
        self._start_pass()

    def batches(
        self, check: Check | None = None, progress: Progress | None = None, with_ids: bool = False
    ) -> Iterator[ModelPoints]:
        """The good rows. Unless bad ones may be skipped, they raise an error after the last row,
        so nothing worked out from the batches may be used until then."""
        has_ids = "policy_id" in self._layout.keys
        with_ids &= has_ids
        if has_ids and self._skip:
            yield from self._read(check, progress, with_ids, repeats=self._find_repeats())
        else:
            seen = SeenIds()
            yield from self._read(check, progress, with_ids, seen=seen if has_ids else None)
            if repeats := seen.repeats():
                for _ in self._read(check, progress, repeats=repeats):
                    pass
        self._conclude()

    def rejected_rows(self) -> Iterator[list[str]]:
        """A header, then each row that was set aside: its own cells, its number and its faults."""
        return iter(self._rejects)

    def _start_pass(self) -> None:
        self.totals = ControlTotals()
        self.notices = list(self._column_notices)
        self._faults: list[str] = []
        self._has_unknown_plans = False
        self._sums = ColumnSums(self._layout)
        self._rejects = Rejects(self._layout)
        self._body = Body(self._layout, self._parsers)

    def _find_repeats(self) -> Repeats | None:
        seen = SeenIds()
        for cells, _ in self._body:
            seen.add(cells)
        return seen.repeats()

    def _read(
        self,
        check: Check | None,
        progress: Progress | None,
        with_ids: bool = False,
        seen: SeenIds | None = None,
        repeats: Repeats | None = None,
    ) -> Iterator[ModelPoints]:
        self._start_pass()
        size = self._layout.stream.size
        for cells, done in self._body:
            if seen:
                seen.add(cells)
            checked = Checked(cells, self._parsers)
            marks = _spilt(cells) + checked.marks + (repeats.marks(cells) if repeats else [])
            bad = _any_of(marks)
            good = _good_rows(checked.policies, bad, cells if with_ids else None)
            if check and len(good.row) and (further := self._ask(check, good, bad)):
                marks += further
                bad = _any_of(marks)
                good = _good_rows(checked.policies, bad, cells if with_ids else None)
            self._record(cells, checked.policies, marks, bad)
            if not self._faults or (self._skip and (bad is None or not bad.all())):
                yield good
            if progress:
                progress(done, size)
        if progress:
            progress(size, size)

    def _ask(self, check: Check, good: ModelPoints, bad: Flags | None) -> list[Mark]:
        """The caller's own check sees only rows that have passed ours."""
        marks = []
        for flags, column, reason in check(good):
            if flags.any():
                marked = np.zeros(len(good.row if bad is None else bad), dtype=bool)
                marked[slice(None) if bad is None else ~bad] = flags
                marks.append(Mark(marked, *self._as_in_file(column, reason)))
        return marks

    def _as_in_file(self, column: str, reason: str) -> tuple[str, str]:
        """The file may give a date where the caller speaks of an age or a year."""
        keys = self._layout.keys
        if column in keys:
            return column, reason
        for ways in (columns.AGE, columns.AMOUNT, (*columns.ISSUE, "policy_year")):
            if column in ways:
                source = next(filter(keys.__contains__, ways))
                return source, f"makes the {column.replace('_', ' ')} one that {reason}"
        return "plan", reason

    def _record(
        self, cells: FileCells, policies: ModelPoints, marks: list[Mark], bad: Flags | None
    ) -> None:
        self.totals.add(policies.amount, bad)
        self._sums.add(cells, has_faults=bad is not None)
        if bad is not None:
            self._faults += first_faults(cells, marks, MOST_FAULTS_LISTED - len(self._faults))
            self._has_unknown_plans |= any(mark.reason == NOT_A_PLAN for mark in marks)
            if self._skip:
                self._rejects.add(cells, marks, bad)

    def _conclude(self) -> None:
        name, totals = self._layout.name, self.totals
        if not totals.rows_read:
            raise InputError(f"{name}: there are no policies under the header. Add them.")
        count = f"{name}: {totals.rows_rejected:,} of {totals.rows_read:,} rows cannot be valued."
        codes = f" {_MAP_CODES}" if self._has_unknown_plans else ""
        if totals.rows_rejected == totals.rows_read:
            raise InputError(*self._faults, count + codes)
        if self._faults and not self._skip:
            advice = "Mend them, or set them aside with --skip-bad-rows or in_force.skip_bad_rows."
            raise InputError(*self._faults, f"{count} {advice}{codes}")
        if self._faults:
            self.notices += [*self._faults, f"{count} They are set aside."]
        if self._body.totals:
            self.notices += self._sums.check(self._body.totals)


def _check_settings(settings: InForce, plans: PlanNames, as_of: date) -> None:
    faults = Faults()
    for code, plan in settings.plans.items():
        if plans.position(plan) is None:
            faults.add(f"in_force.plans, code {quoted(code)}: {plans.unknown(plan)}")
    if not FIRST_YEAR <= as_of.year <= LAST_YEAR:
        faults.add(f"The valuation date {as_of} must lie in the years {FIRST_YEAR} to {LAST_YEAR}.")
    faults.raise_any()


def _spilt(cells: FileCells) -> list[Mark]:
    """An unquoted 1,000 spills into the next cell, and would otherwise be read as 1."""
    beyond = cells.frame[SPILT]
    if beyond.null_count() == len(beyond):
        return []
    bad = (beyond.str.strip_chars() != "").fill_null(False).to_numpy()
    return [Mark(bad, "plan", _SPILT)] if bad.any() else []


def _any_of(marks: list[Mark]) -> Flags | None:
    return np.logical_or.reduce([mark.bad for mark in marks]) if marks else None


def _good_rows(
    policies: ModelPoints, bad: Flags | None, ids_from: FileCells | None = None
) -> ModelPoints:
    if ids_from is not None:
        policies = policies.assign(policy_id=policy_ids(ids_from).to_numpy())
    return policies if bad is None else policies[~bad]
