"""Turns raw cells into policies, and marks each fault.

A clean column costs a pass or two for its extremes. Only when these show a fault is it looked for.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import cast

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.inputs.in_force import durations
from model_office.inputs.in_force.cells import UNREADABLE, Mark, RawCells
from model_office.inputs.reader import vocabulary as words
from model_office.inputs.reader.dates import FIRST_YEAR, LAST_YEAR, read_date
from model_office.model_points import ATTRIBUTES, Attribute, ModelPoints

UNKNOWN, BLANK = -1, -2
LONGEST_DURATION = 12 * 150
IS_BLANK = "is blank. Fill it in."

NOT_A_PLAN = "is not a plan."


@dataclass(frozen=True)
class Parsers:
    """What cells are read against. Each method parses one cell to a code, negative for a fault."""

    columns: Collection[str]
    plans: words.PlanNames
    as_of: date | None
    age_basis: str
    date_order: Callable[[], str]

    def plan(self, text: str) -> int:
        position = self.plans.position(text)
        if position is None:
            # A code of 10 comes out of some programs as 10.0.
            position = self.plans.position(text.strip().removesuffix(".0"))
        return _code(position, text)

    def day(self, text: str) -> int:
        return self._stamp(text, centuries_back=0)

    def earlier_day(self, text: str) -> int:
        """The same, but with a two-digit year in the century before."""
        return self._stamp(text, centuries_back=1)

    def _stamp(self, text: str, centuries_back: int) -> int:
        latest_year = (self.as_of or date.max).year - 100 * centuries_back
        day = read_date(text, latest_year, self.date_order)
        return _code(durations.stamp(day) if day else None, text)


def _all_within(values: Floats | Integers, least: float, most: float) -> bool:
    if least == 0 and values.dtype in (np.int64, np.float64):
        # Read as unsigned bits, a negative or a NaN exceeds any limit, so one pass is enough.
        limit = np.array(most, values.dtype).view(np.uint64)
        if values.view(np.uint64).max() <= limit:
            return True
    return bool(least <= values.min() and values.max() <= most)


def _code(found: int | None, text: str) -> int:
    if found is not None:
        return int(found)
    return UNKNOWN if text.strip() else BLANK


def _attribute(attribute: Attribute, text: str) -> int:
    return _code(attribute.place_of(text), text)


_LIFE = {name: (partial(_attribute, one), one.fault) for name, one in ATTRIBUTES.items()}


class Checked:
    """One batch. In `policies`, the figures of a marked row mean nothing."""

    def __init__(self, cells: RawCells, parsers: Parsers) -> None:
        self._cells, self._parsers = cells, parsers
        self.marks: list[Mark] = []
        plan = self._plan()
        issue, issue_year, policy_year = self._issue()
        count = self._money("policies")
        amount = self._amount(count)
        has = parsers.columns.__contains__
        self.policies = ModelPoints(
            row=cells.rows,
            plan=plan,
            issue_age=self._issue_age(issue),
            issue_year=issue_year,
            policy_year=policy_year,
            amount=amount,
            policies=count,
            **{name: self._coded(name, *_LIFE[name]) for name in filter(has, ATTRIBUTES)},
            gross_premium=self._money("gross_premium", blank=np.nan),
            second_age=self._age("second_age", blank=-1) if has("second_age") else None,
            ceded=self._ceded(amount),
        )

    def _plan(self) -> Integers:
        def nearest(index: int) -> str:
            return f"{NOT_A_PLAN} {self._parsers.plans.nearest(self._cells.text('plan', index))}"

        return self._coded("plan", self._parsers.plan, NOT_A_PLAN, nearest)

    def _issue(self) -> tuple[Integers | None, Integers, Integers]:
        """The date and year of issue, and the policy year."""
        as_of, columns = self._parsers.as_of, self._parsers.columns
        if as_of is None:
            size = len(self._cells.rows)
            return None, np.broadcast_to(0, size), np.broadcast_to(1, size)
        if "duration_months" in columns:
            months = self._whole("duration_months", -LONGEST_DURATION, LONGEST_DURATION)
            months = months.astype(np.int64)
            issue = durations.issue_from_duration(as_of, months)
            return issue, issue // durations.YEAR, durations.policy_year_from_duration(months)
        if "issue_date" in columns:
            issue = self._date("issue_date")
        else:
            years = self._whole("issue_year", FIRST_YEAR, LAST_YEAR).astype(np.int64)
            issue = years * durations.YEAR + durations.MID_YEAR
        return issue, issue // durations.YEAR, durations.policy_year_at(as_of, issue)

    def _issue_age(self, issue: Integers | None) -> Integers:
        if issue is None or "birth_date" not in self._parsers.columns:
            return self._age("issue_age" if "issue_age" in self._parsers.columns else "age")
        birth = self._date("birth_date")
        if (birth > issue).any():
            earlier = self._cells.parsed("birth_date", self._parsers.earlier_day)
            birth = np.where((birth > issue) & (earlier > 0), earlier, birth)
        age = durations.age_at(issue, birth, self._parsers.age_basis)
        dated = self._sound("birth_date", "issue_date", "issue_year", "duration_months")
        self._mark(dated & (birth > issue), "birth_date", "is after the date of issue. Mend one.")
        too_old = f"makes the issue age more than {words.OLDEST_AGE}. Mend it."
        self._mark(dated & (age > words.OLDEST_AGE), "birth_date", too_old)
        return age

    def _amount(self, count: Floats | None) -> Floats:
        """NaN where it cannot be read. A negative amount is kept, for the control totals."""
        if "amount" in self._parsers.columns:
            amount = self._figures("amount", 0, words.LARGEST_AMOUNT).astype(float, copy=False)
            if count is not None and count.min(initial=1) == 0:
                self._mark(
                    (count == 0) & (amount > 0), "policies", "policies have an amount. Mend one."
                )
            return amount
        each = self._figures("amount_per_policy", 0, words.LARGEST_AMOUNT).astype(float)
        with np.errstate(over="ignore"):
            return each if count is None else each * count

    def _ceded(self, amount: Floats) -> Floats | None:
        ceded = self._money("ceded", blank=0)
        if ceded is not None:
            too_much = self._sound("ceded", "amount", "amount_per_policy") & (ceded > amount)
            self._mark(too_much, "ceded", "is more than the row's amount. Mend one.")
        return ceded

    def _money(self, column: str, blank: float | None = None) -> Floats | None:
        if column not in self._parsers.columns:
            return None
        return self._figures(column, 0, words.LARGEST_AMOUNT, blank).astype(float, copy=False)

    def _age(self, column: str, blank: int | None = None) -> Integers:
        return self._whole(column, 0, words.OLDEST_AGE, blank)

    def _date(self, column: str) -> Integers:
        return self._coded(column, self._parsers.day, "is not a date. Write it as in 1961-04-23.")

    def _whole(self, column: str, least: int, most: int, blank: int | None = None) -> Integers:
        values = self._figures(column, least, most, blank)
        if values.dtype.kind == "i" and self._sound(column).all():
            return cast("Integers", values)
        with np.errstate(invalid="ignore"):
            whole = values.astype(np.int64)
        if (inexact := whole != values).any():
            self._mark(inexact & self._sound(column), column, "is not a whole number. Mend it.")
        return np.where(self._sound(column), whole, least)

    def _figures(
        self, column: str, least: float, most: float, blank: float | None = None
    ) -> Floats | Integers:
        values = self._cells.numbers(column)
        if not len(values) or _all_within(values, least, most):
            return values
        empty, unreadable = np.isnan(values), np.abs(values) == UNREADABLE
        self._mark(unreadable, column, "is not a number. Enter one in figures.")
        self._mark(~unreadable & (values < least), column, f"is below {least:.0f}. Mend it.")
        self._mark(~unreadable & (values > most), column, f"is above {most:.0f}. Mend it.")
        if blank is None:
            self._mark(empty, column, IS_BLANK)
        else:
            values = np.where(empty, blank, values)
        return np.where(unreadable, np.nan, values)

    def _coded(
        self,
        column: str,
        parse: Callable[[str], int],
        reason: str,
        detail: Callable[[int], str] | None = None,
    ) -> Integers:
        codes = self._cells.parsed(column, parse)
        if codes.min(initial=0) < 0:
            self._mark(codes == UNKNOWN, column, reason, detail)
            self._mark(codes == BLANK, column, IS_BLANK)
        return codes

    def _mark(
        self, bad: Flags, column: str, reason: str, detail: Callable[[int], str] | None = None
    ) -> None:
        if bad.any():
            self.marks.append(Mark(bad, column, reason, detail))

    def _sound(self, *columns: str) -> Flags:
        """The rows with no fault so far in these columns, so that none is reported twice."""
        sound = np.array([True])
        for mark in self.marks:
            if mark.column in columns:
                sound = sound & ~mark.bad
        return sound
