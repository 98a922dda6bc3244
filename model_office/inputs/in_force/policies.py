"""Turns a batch of an in-force file into policies, and marks each fault."""

from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats, Integers
from model_office.inputs.in_force import durations
from model_office.inputs.in_force.codes import Codes
from model_office.inputs.in_force.columns import AGE, AMOUNT, ENDINGS, ISSUE, NO_DATE
from model_office.inputs.in_force.modes import deferred_share
from model_office.inputs.in_force.statuses import (
    EXTENDED_TERM,
    FIRST_CAUSE,
    FLAG,
    IN_FORCE,
    MEANINGS,
    REDUCED_PAID_UP,
)
from model_office.inputs.reader.batch import Batch
from model_office.inputs.reader.dates import YEAR, stamp
from model_office.inputs.reader.ratings import in_its_unit
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.vocabulary import NOT_A_PLAN, OLDEST_ISSUE_AGE
from model_office.model_points import ATTRIBUTES, COLUMNS, ModelPoints

_WORKED_OUT = {"plan", *AMOUNT, *AGE, *ISSUE, *ATTRIBUTES}


class PolicyBatch:
    """Without `as_of` the policies are new issues, in policy year 1 and with an issue year of 0."""

    def __init__(self, batch: Batch, codes: Codes, as_of: date | None, age_basis: str) -> None:
        self._batch, self._table, self._codes, self._as_of = batch, batch.table, codes, as_of
        self.unknown: dict[str, Flags] = {}
        """For the status, the mode and each attribute: the rows whose code is not known."""
        self.ended: Flags | None = None
        self.cause: Integers | None = None
        """Of a row that has ended, its place in `CAUSES`."""
        plan = batch.coded("plan", codes.plans.position, NOT_A_PLAN, codes.plans.fault)
        self._is_reported = np.isin(plan, codes.reported) if codes.reported else np.zeros(1, bool)
        issue, policy_year = self._issue()
        self.issue_date = issue
        given = {
            n: batch.read(n) for n in self._table.positions if n in COLUMNS and n not in _WORKED_OUT
        }
        amount = self._amount(given.get("policies"))
        if "ceded" in given:
            given["ceded"] = np.nan_to_num(given["ceded"])
            batch.mark(
                given["ceded"] > amount, "ceded", "is more than the row's amount. Correct one."
            )
        for name in (name for name in ("cash_value", "reported_reserve") if name in given):
            if ((given[name] > 2 * amount) & (amount > 0) & ~self._is_reported).any():
                self._table.say(
                    f"some figures under {quoted(self._table.heading(name).text)} are over twice "
                    "their row's amount. Check the unit of both columns."
                )
        self.points = ModelPoints(
            row=batch.rows,
            plan=plan,
            issue_age=self._issue_age(issue, age_basis),
            issue_year=np.broadcast_to(0, len(batch)) if as_of is None else issue // YEAR,
            policy_year=policy_year,
            amount=amount,
            **given | self._lives() | self._standing(issue) | self._installments(issue),
        )
        if self._is_reported.any():
            self._excuse_reported()
        if self.ended is not None:
            batch.excuse(self.ended, self._table.positions.keys() - ENDINGS.keys())

    def _issue(self) -> tuple[Integers, Integers]:
        """The date of issue, and the policy year."""
        as_of, batch = self._as_of, self._batch
        if as_of is None:
            return np.broadcast_to(0, len(batch)), np.broadcast_to(1, len(batch))
        if "issue_date" in self._table:
            issue = batch.dates("issue_date")
        elif "issue_year" in self._table:
            issue = batch.read("issue_year").astype(np.int64) * YEAR + durations.MID_YEAR
        elif self._lacks(ISSUE):
            issue = np.full(len(batch), stamp(as_of))
        else:
            if "policy_year" in self._table:
                months = 12 * batch.read("policy_year").astype(np.int64) - 6
            else:
                months = batch.read("duration_months").astype(np.int64)
            issue = durations.issue_from_duration(as_of, months)
            return issue, durations.policy_year_from_duration(months)
        return issue, durations.policy_year_at(as_of, issue)

    def _issue_age(self, issue: Integers, basis: str) -> Integers:
        batch = self._batch
        if self._lacks(AGE):
            return np.zeros(len(batch), np.int64)
        if "birth_date" not in self._table:
            return batch.read("issue_age" if "issue_age" in self._table else "age")
        birth = batch.dates("birth_date", by=issue)
        age, is_dated = durations.age_at(issue, birth, basis), batch.sound(*ISSUE)
        batch.mark(
            is_dated & (birth > issue), "birth_date", "is after the date of issue. Correct one."
        )
        too_old = f"makes the issue age more than {OLDEST_ISSUE_AGE}. Correct it."
        batch.mark(is_dated & (age > OLDEST_ISSUE_AGE), "birth_date", too_old)
        return age

    def _lacks(self, ways: tuple[str, ...]) -> bool:
        """Whether the file has none of these columns, which only a reported plan can do without."""
        if any(way in self._table for way in ways):
            return False
        modeled = np.broadcast_to(~self._is_reported, len(self._batch))
        self._batch.mark(modeled, "plan", f"needs a column headed {ways[0]}. Add one.")
        return True

    def _excuse_reported(self) -> None:
        """Such a row needs no age or date, and an annuity has no amount of insurance."""
        batch, points, is_reported = self._batch, self.points, self._is_reported
        assert self._as_of is not None
        is_undated = is_reported & ~batch.sound(*ISSUE)
        amount = next(name for name in AMOUNT if name in self._table)
        has_no_amount = is_reported & (batch.texts(amount) == "").to_numpy()
        if has_no_amount.any():
            self._table.say("reported rows with a blank amount add nothing to the amount in force.")
        batch.excuse(is_reported, (*AGE, *ISSUE))
        batch.excuse(has_no_amount, AMOUNT)
        self.points = points.assign(
            issue_age=points.issue_age * ~is_reported,
            issue_year=np.where(is_undated, 0, points.issue_year),
            policy_year=np.where(is_undated, 1, points.policy_year),
            amount=np.where(has_no_amount, 0, points.amount),
        )

    def _installments(self, issue: Integers) -> dict[str, NDArray[Any]]:
        """A mode that is not known leaves the deferred share unknown."""
        if self._as_of is None or "premium_mode" not in self._table:
            return {}
        if (self._batch.texts("premium_mode") == "").any():
            self._table.say("a blank premium mode is taken as annual.")
        installments = np.maximum(self._coded("premium_mode"), 1)
        share = deferred_share(installments, durations.months_since(self._as_of, issue))
        if "premium_mode" in self.unknown:
            share[self.unknown["premium_mode"]] = np.nan
        return {"installments": installments.astype(np.int8), "deferred_share": share}

    def _amount(self, count: Floats | None) -> Floats:
        if "amount" not in self._table:
            each: Floats = self._batch.read("amount_per_policy")
            with np.errstate(over="ignore"):
                return each if count is None else each * count
        amount: Floats = self._batch.read("amount")
        if count is not None and count.min() == 0:
            self._batch.mark(
                (count == 0) & (amount > 0),
                "policies",
                "policies have an amount. Correct one, or read the amounts as amount_per_policy.",
            )
        return amount

    def _coded(self, name: str) -> Integers:
        """A code that is not known is taken as the first."""
        codes = self._batch.codes(name, in_its_unit(self._table, name, self._codes.parsers[name]))
        if codes.min() >= 0:
            return codes
        self.unknown[name] = codes < 0
        return np.maximum(codes, 0)

    def _lives(self) -> dict[str, NDArray[Any]]:
        lives = {name: self._coded(name) for name in ATTRIBUTES if name in self._table}
        return lives | {f"{name}_unknown": rows for name, rows in self.unknown.items()}

    def _standing(self, issue: Integers) -> dict[str, NDArray[Any]]:
        """Finds the rows that have ended, and gives the columns for those that are paid up."""
        endings = [name for name in ENDINGS if name in self._table]
        flags = [name for name in self._table.positions if name.startswith(FLAG)]
        if self._as_of is None or not (endings or flags or "status" in self._table):
            return {}
        status = self._coded("status") if "status" in self._table else np.zeros(len(issue), int)
        for flagged in map(self._batch.read, flags):
            status = np.where((status < FIRST_CAUSE) & (flagged > IN_FORCE), flagged, status)
        has_ended, is_dated = np.zeros((2, len(issue)), bool)
        meaning = status
        for name in endings:
            day = self._batch.dates(name, since=issue)
            is_past = (day > NO_DATE) & (day <= stamp(self._as_of))
            is_vague = (meaning < FIRST_CAUSE) | (meaning == MEANINGS.index("other"))
            meaning = np.where(is_past & is_vague, MEANINGS.index(ENDINGS[name]), meaning)
            has_ended |= is_past
            # The end of cover may only be scheduled, and so says nothing until it has come.
            is_dated |= (day > NO_DATE) & (name != "end_date")
            # Some systems write a day such as 1 January 1960 for none.
            is_too_early = is_past & (day < issue - YEAR) & (status < FIRST_CAUSE)
            reason = "is long before the date of issue. Correct it, or leave it blank."
            self._batch.mark(is_too_early & self._batch.sound(*ISSUE), name, reason)
        has_ended |= ~is_dated & (status >= FIRST_CAUSE)
        if has_ended.any():
            self.ended, self.cause = has_ended, meaning - FIRST_CAUSE
        status = np.where(has_ended, IN_FORCE, status)
        is_extended = status == EXTENDED_TERM
        is_paid_up = is_extended | (status == REDUCED_PAID_UP)
        columns = {"paid_up": is_paid_up.astype(np.int64)} if is_paid_up.any() else {}
        if is_extended.any():
            columns["extended_years"] = self._extended_years(is_extended, issue) * is_extended
        return columns

    def _extended_years(self, is_extended: Flags, issue: Integers) -> Integers:
        batch = self._batch
        if "expiry_date" not in self._table:
            batch.mark(
                is_extended,
                "status",
                "needs the date when the cover ends. Add a column headed expiry_date.",
            )
            return np.ones(len(issue), np.int64)
        expiry = batch.dates("expiry_date", since=issue)
        batch.mark(
            expiry == NO_DATE, "expiry_date", "gives no end to the extended term. Fill it in."
        )
        batch.mark(expiry < issue, "expiry_date", "is before the date of issue. Correct one.")
        batch.excuse(~is_extended, ["expiry_date"])
        return np.maximum(durations.age_at(expiry, issue, "nearest"), 1)
