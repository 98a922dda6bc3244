"""Streams an in-force file, or a DataFrame with its columns, as batches of checked policies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from model_office.arrays import Flags, Floats
from model_office.errors import InputError
from model_office.inputs.in_force import columns
from model_office.inputs.in_force.codes import MOST_PLAN_CODES, Codes
from model_office.inputs.in_force.holding import ONLY_TO_MODEL
from model_office.inputs.in_force.ids import Repeats, Scattered, SeenIds, contracts_of
from model_office.inputs.in_force.policies import PolicyBatch
from model_office.inputs.in_force.rejects import Rejects
from model_office.inputs.in_force.settings import InForce
from model_office.inputs.in_force.settling import settle_columns
from model_office.inputs.in_force.tally import (
    MOST_CODES_COUNTED,
    ControlTotals,
    Doubts,
    RowFaults,
    UnknownCodes,
    by_code,
)
from model_office.inputs.reader.batch import Batch, Mark
from model_office.inputs.reader.columnar import FrameGrid
from model_office.inputs.reader.conventions import UNKNOWN
from model_office.inputs.reader.dates import FIRST_YEAR, LAST_YEAR
from model_office.inputs.reader.limits import refuse_beyond
from model_office.inputs.reader.ratings import leave_another_rating
from model_office.inputs.reader.table import open_table
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.notices import Cure, Notice, Place, fault
from model_office.progress import OnProgress

if TYPE_CHECKING:
    import pandas as pd

Check = Callable[[ModelPoints], Sequence[tuple[Flags, str, str]]]
"""Gives the rows that cannot be valued, our name for the column at fault, and a reason that
follows the cell's value: "is beyond the table's last age, 99."."""

IN_MEMORY = "the policies"
BYTES_A_ROW = 50
"""About as many as a plain extract has."""
YEARS_AHEAD = 10
"""How far past the valuation date a two-digit year may lie."""

_SKIP = Cure("Correct them, or set them aside", "in_force.skip_bad_rows", "true", "--skip-bad-rows")
_MAP_CODES = Cure(
    "Say which plan each code is, here or on a sheet of the codes to fill in",
    "in_force.plans.WL",
    '"whole_life"',
    "--write-plans plans.xlsx",
)
_AS_REPORTED = Cure(
    "Hold what cannot be modeled at the file's own reserves",
    "in_force.reserves",
    '"either"',
    "--reserves either",
)


class InForceFile:
    """Finds the header at once. `totals` and `notices` are complete once `batches` has ended.

    Without `as_of` the policies are new issues. `reported` names the plans that are not modeled.
    `paying` has each plan's years of premiums and the age at which they end, if it limits them.
    `kinds` has each plan's kind, which tells the annuities.
    """

    def __init__(
        self,
        source: str | Path | pd.DataFrame,
        settings: InForce,
        plans: Sequence[str],
        as_of: date | None,
        reported: Collection[str] = (),
        treaties: Sequence[str] = (),
        paying: Sequence[tuple[int | None, int | None]] = (),
        kinds: Sequence[str] = (),
    ) -> None:
        if as_of and not FIRST_YEAR <= as_of.year <= LAST_YEAR:
            raise InputError(
                f"The valuation date {as_of} must lie in the years {FIRST_YEAR} to {LAST_YEAR}."
            )
        self._settings, self._as_of = settings, as_of
        self._codes = Codes(settings, plans, reported, treaties, paying, kinds)
        self.plan_codes = self._codes.of_plans
        unused = (*ONLY_TO_MODEL, *(() if treaties else ATTRIBUTES))
        unasked = {*columns.ANNUITY_AMOUNTS.values()} - self._codes.annuities.keys()
        layout = columns.in_force_layout(
            settings.columns,
            (*settings.ignore, *unasked, *(unused if settings.reserves == "reported" else ())),
            some_reported=bool(reported),
            any_may_be=settings.reserves != "modeled",
        )
        layout = layout if as_of else columns.new_issues_layout()
        given = Path(source) if isinstance(source, str | Path) else FrameGrid(source, IN_MEMORY)
        self.table = open_table(given, settings, layout)
        self.table.is_verbatim = settings.skip_bad_rows
        self.table.conventions.latest_year = (as_of or date.max).year + YEARS_AHEAD
        settle_columns(self.table, settings, as_of)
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

        `also` names `code`, or columns of `_further`. `ended` is handed the rows that have ended,
        with each one's `cause`, a place in `CAUSES`. Their other cells may not have been readable:
        the plan is then negative, and the amount NaN. Rows are gathered until there are `at_once`.
        """
        self._codes.keeps_codes |= "code" in also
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

    def in_whole_contracts(
        self,
        batches: Iterable[ModelPoints],
        at_once: int,
        prepared: Callable[[ModelPoints], ModelPoints],
        *,
        joins: bool = True,
    ) -> Iterator[ModelPoints]:
        """Its batches, `prepared`. A policy that would be parted from a rider comes at the end."""
        waiting, joins = [], joins and "policy_id" in self.table
        with ThreadPoolExecutor(max_workers=1) as other:
            # A long file has its ids looked over while its first rows are read.
            is_long = self.table.header.grid.size > BYTES_A_ROW * at_once
            found = other.submit(Scattered, self.table) if joins and is_long else None
            for rows in batches:
                if joins and not found and self.totals.rows_read >= at_once:
                    found = other.submit(Scattered, self.table)
                if found and (waits := found.result().among(rows.row)).any():
                    waiting.append(rows[waits])
                    yield from filter(len, [prepared(rows)[~waits]])
                else:
                    yield prepared(rows)
                del rows  # before the next are read
        if waiting:
            rows = ModelPoints.joined(waiting)
            part = rows.contract % (len(rows) // at_once + 1)
            yield from (prepared(rows[part == each]) for each in np.unique(part))

    @property
    def notices(self) -> list[Notice]:
        return [*self.table.notices, *self._unknown.notices(self.table), *self._faults.notices()]

    def rejected_rows(self) -> Iterator[list[str]]:
        """A header, then each row that was set aside: its own cells, its number and its faults."""
        return iter(self._rejects)

    def unknown_codes(self) -> dict[str, list[tuple[str, float, float]]]:
        """By column, each code in force that is not known, with its policies and its amount.

        The largest come first.
        """
        found: dict[str, dict[str, Floats]] = defaultdict(lambda: defaultdict(lambda: np.zeros(2)))
        is_open = self._settings.reserves != "modeled"
        for batch in self.table.body()[0]:
            policies = self._policies(batch)
            points, ended = policies.points, False if policies.ended is None else policies.ended
            figures = np.nan_to_num([points.policies, points.amount], posinf=0)
            is_unknown = (points.plan == UNKNOWN) | (points.plan >= len(self._codes.is_reported))
            for name, rows in {"plan": is_unknown, **policies.unknown}.items():
                for code, *both in by_code(batch, name, rows & np.logical_not(ended), *figures):
                    found[name][code] += both
                what = f"{name.replace('_', ' ')} codes"
                most = MOST_PLAN_CODES if name == "plan" and is_open else MOST_CODES_COUNTED
                refuse_beyond(most, len(found[name]), what, self.table.name)
        listed = {
            name: [(code, float(count), float(amount)) for code, (count, amount) in codes.items()]
            for name, codes in found.items()
        }
        return {name: sorted(lines, key=lambda line: -line[2]) for name, lines in listed.items()}

    def _start_pass(self) -> None:
        self.totals, self._unknown = ControlTotals(), UnknownCodes()
        self._faults, self.doubts = RowFaults(), Doubts()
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
        faults = check(good) if check and len(good) else ()
        if check and faults and self._settings.reserves == "either":
            for batch, one in gathered:
                marks = (Mark(np.isin(batch.rows, good.row[f]), c, why) for f, c, why in faults)
                one.fall_back(list(marks))
            faults = check(good := good_rows())
        for (flags, column, reason), (batch, _) in product(faults, gathered):
            batch.mark(np.isin(batch.rows, good.row[flags]), *self._as_in_file(column, reason))
        good = good_rows() if faults else good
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
        if self._as_of and not self.totals.rows_read:
            policies.doubt_columns()
        self.doubts.add(batch, policies)
        self.totals.count(len(batch), bad := batch.bad)
        if self._as_of:  # new issues have no control totals
            self.totals.add(policies.points, bad, policies.ended)
        self._unknown.add(batch, policies)
        if batch.marks:
            self._faults.add(batch, policies.points.amount)
            if self._settings.skip_bad_rows:
                self._rejects.add(batch)

    def _conclude(self) -> None:
        name, totals = self.table.name, self.totals
        if not totals.rows_read:
            raise InputError(f"{name}: there are no policies under the header. Add them.")
        is_hopeless = totals.rows_rejected == totals.rows_read or not self._as_of
        if self._faults and (is_hopeless or not self._settings.skip_bad_rows):
            faults = self._faults.faults(_MAP_CODES if self._as_of else None)
            raise InputError(*faults, *self._ways_on(can_skip=not is_hopeless))
        self._body.check_totals()

    def _ways_on(self, *, can_skip: bool) -> Iterator[Notice]:
        bad, place = self.totals.rows_rejected, Place(self.table.name)
        if "reported_reserve" in self.table and self._settings.reserves == "modeled":
            yield fault("has_reserves", "The file gives reserves.", place=place, cure=_AS_REPORTED)
        fact = f"{bad:,} of {self.totals.rows_read:,} rows cannot be valued."
        yield fault("bad_rows", fact, place=place, cure=_SKIP if can_skip else None, number=bad)


def new_issues(frame: pd.DataFrame, plans: Sequence[str]) -> ModelPoints:
    """Arrays may share the frame's memory, and integers keep the width that they have there."""

    def unknown_lives(points: ModelPoints) -> list[tuple[Flags, str, str]]:
        names = (name for name in ATTRIBUTES if f"{name}_unknown" in points)
        return [(points.column(f"{name}_unknown"), name, ATTRIBUTES[name].fault) for name in names]

    (points,) = InForceFile(frame, InForce(), plans, None).batches(unknown_lives)
    return points


def _further(batch: Batch, policies: PolicyBatch, names: Collection[str]) -> dict[str, Any]:
    """Of `issue_date`, `policy_id`, `coverage` and the hashes of those two: all that it has."""
    found = {"issue_date": policies.issue_date} if "issue_date" in names else {}
    for name, hashed in (("policy_id", "contract"), ("coverage", "coverage_hash")):
        if name in batch.table and name in names:
            found[name] = batch.read(name)
        if name in batch.table and hashed in names:
            found[hashed] = contracts_of(batch.texts(name))
    return found


def _without(points: ModelPoints, *unwanted: Flags | None) -> ModelPoints:
    given = [rows for rows in unwanted if rows is not None]
    return points[~np.logical_or.reduce(given)] if given else points
