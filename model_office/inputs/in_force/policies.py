"""Turns a batch of an in-force file into policies, and marks each fault."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats, Integers
from model_office.errors import InputError
from model_office.inputs.in_force import doubts, durations
from model_office.inputs.in_force.annuities import with_annuities
from model_office.inputs.in_force.cessions import CESSIONS, cessions
from model_office.inputs.in_force.codes import Codes
from model_office.inputs.in_force.columns import AGE, AMOUNT, ENDINGS, ISSUE, NO_DATE
from model_office.inputs.in_force.holding import (
    ONLY_TO_MODEL,
    WHEN_AT_FAULT,
    held_by_plan,
    held_for_faults,
)
from model_office.inputs.in_force.modes import NOT_A_MODE, deferred_share
from model_office.inputs.in_force.own_basis import own_basis
from model_office.inputs.in_force.statuses import (
    EXTENDED_TERM,
    FIRST_CAUSE,
    FLAG,
    IN_FORCE,
    MEANINGS,
    PAID_UP,
    REDUCED_PAID_UP,
    RESTORED,
)
from model_office.inputs.reader.batch import Batch, Mark
from model_office.inputs.reader.dates import YEAR, stamp
from model_office.inputs.reader.outliers import are_shares
from model_office.inputs.reader.ratings import in_its_unit, with_class
from model_office.inputs.reader.text import quoted
from model_office.inputs.reader.vocabulary import NOT_A_PLAN, OLDEST_ISSUE_AGE
from model_office.model_points import ATTRIBUTES, COLUMNS, ModelPoints
from model_office.notices import Cure, assumed, changes_the_answer, fault, for_the_record

_WORKED_OUT = {"plan", *AMOUNT, *AGE, *ISSUE, *ATTRIBUTES, *CESSIONS}
# A cash value may be per 1,000, but a reserve on term may well be as small as that.
_MOST_AS_A_RATE = {"ceded": 100, "cash_value": 1000, "reported_reserve": 1, "ceded_reserve": 1}
_NO_RESERVE = "is blank, and the row is held at the reserve reported. Give one, even if it is 0."
_NO_FACE = "is ceded from a row with no face amount. Give one, or else its ceded_share."
_NO_COLUMN = "is a reported plan, so its row needs a reported_reserve. Give one, even if it is 0."


class PolicyBatch:
    """Without `as_of` the policies are new issues, in policy year 1 and with an issue year of 0."""

    def __init__(self, batch: Batch, codes: Codes, as_of: date | None, age_basis: str) -> None:
        self._batch, self._table, self._codes, self._as_of = batch, batch.table, codes, as_of
        self.unknown: dict[str, Flags] = {}
        """For the status, the mode and each attribute: the rows whose code is not known."""
        self.doubts: dict[doubts.Doubt, Flags] = {}
        self.ended: Flags | None = None
        self.cause: Integers | None = None
        """Of a row that has ended, its place in `CAUSES`."""
        parse = codes.of_plans.place if codes.keeps_codes else codes.plans.position
        plan, code = batch.coded("plan", parse, NOT_A_PLAN, codes.plans.fault), None
        if codes.keeps_codes:
            plan, code = codes.of_plans.plans_of(plan), plan
        issue, policy_year = self._issue()
        self.issue_date = issue
        given = {
            n: batch.read(n) for n in self._table.positions if n in COLUMNS and n not in _WORKED_OUT
        }
        annuities = {
            column: np.append(its_plans, False).take(plan, mode="clip") & (plan >= 0)
            for column, its_plans in codes.annuities.items()
        }
        amount = self._amount(given.get("policies"), [*annuities.values()])
        given |= cessions(batch, codes, amount) | own_basis(batch, codes.parsers["valuation_table"])
        self.points = ModelPoints(
            row=batch.rows,
            plan=plan,
            code=code,
            issue_age=self._issue_age(issue, age_basis),
            issue_year=np.broadcast_to(0, len(batch)) if as_of is None else issue // YEAR,
            policy_year=policy_year,
            amount=amount,
            **given | self._lives() | self._standing(issue) | self._installments(issue),
        )
        if annuities:
            self.points = with_annuities(batch, self.points, annuities)
            if "premium_mode" in self.unknown:  # a single premium has none
                self.unknown["premium_mode"] &= ~np.logical_or.reduce([*annuities.values()])
        if codes.reserves != "modeled" or codes.is_reported.any():
            self._hold(held_by_plan(plan, codes.is_reported, codes.reserves))
            self._describe_plans()
        if self.ended is not None:
            batch.excuse(self.ended, self._table.positions.keys() - ENDINGS.keys())
        self.fall_back(batch.marks)
        if "premium_mode" in self.unknown:  # a projection could do without, but must hold it alike
            self.fall_back([Mark(self.unknown["premium_mode"], "premium_mode", NOT_A_MODE)])
        self._doubt_units()
        self._doubt_rows()

    def fall_back(self, faults: Sequence[Mark]) -> None:
        """Under `either`, hold at its reported reserve each row that these keep from the model."""
        if self._codes.reserves == "either" and faults:
            held, points = held_for_faults(faults, len(self._batch)), self.points
            held[np.isnan(points.reported_reserve) | points.is_reported | (points.plan < 0)] = 0
            if self.ended is not None:
                held[self.ended] = 0
            unexplained = held != 0
            for mark in (mark for mark in faults if mark.column in self._table):
                if mark.column in WHEN_AT_FAULT and (rows := mark.bad & unexplained).any():
                    heading = quoted(self._table.heading(mark.column).text)
                    doubt = doubts.fell_back(heading, mark.reason)
                    self.doubts[doubt] = rows | self.doubts.get(doubt, False)
                    unexplained &= ~rows
            self._hold(held)

    def _hold(self, held: Integers) -> None:
        """Such a row needs no age or date, and an annuity has no amount of insurance."""
        if not (rows := held != 0).any():
            return
        batch, points = self._batch, self.points
        is_undated = rows & ~(batch.sound(*ISSUE) & self._has(ISSUE))
        has_no_amount = rows & np.isnan(points.amount)
        if has_no_amount.any() and self._has(AMOUNT):
            blank = batch.texts(next(name for name in AMOUNT if name in self._table)) == ""
            has_no_amount &= blank.to_numpy()
            fact = "Reported rows with a blank face amount add nothing to the amount in force."
            self._table.say(for_the_record("blank_amount", fact))
        batch.excuse(rows & (points.plan >= 0), ("plan", "status", *AGE, *ISSUE, *ONLY_TO_MODEL))
        batch.excuse(has_no_amount, AMOUNT)
        if "ceded" in points:
            is_unshared = has_no_amount & (points.ceded > 0) & np.isnan(points.ceded_share)
            batch.mark(is_unshared, "ceded", _NO_FACE)
        lacking = rows & np.isnan(points.reported_reserve)
        lacking &= True if self.ended is None else ~self.ended
        if "reported_reserve" in self._table:
            batch.mark(lacking, "reported_reserve", _NO_RESERVE)
        else:
            batch.mark(lacking, "plan", _NO_COLUMN)
        self.points = points.assign(
            held=np.where(rows, held, points.held).astype(np.int8),
            issue_age=points.issue_age * ~rows,
            issue_year=np.where(is_undated, 0, points.issue_year),
            policy_year=np.where(is_undated, 1, points.policy_year),
            amount=np.where(has_no_amount, 0, points.amount),
        )

    def _describe_plans(self) -> None:
        """A code that stands as a plan takes the description on its first row."""
        codes, plan = self._codes.of_plans, self.points.plan
        known = len(self._codes.is_reported)
        if "description" in self._table and known + len(codes.descriptions) < len(codes.plan_names):
            plans, first = np.unique(plan, return_index=True)
            words = self._batch.texts("description").gather(first[plans >= known])
            for place, text in zip(plans[plans >= known], words, strict=True):
                codes.descriptions.setdefault(codes.plan_names[place], text)

    def _doubt_units(self) -> None:
        points = self.points
        for name in (name for name in ("cash_value", "reported_reserve") if name in points):
            is_high = (points.column(name) > 2 * points.amount) & (points.amount > 0)
            if (is_high & ~points.is_reported).any():
                heading = quoted(self._table.heading(name).text)
                fact = f"Some figures under {heading} are over twice their row's face amount."
                detail = "Check the unit of both columns."
                self._table.say(changes_the_answer("figure_units", fact, detail=detail))

    def doubt_columns(self) -> None:
        """What only many rows together can show."""
        batch, points = self._batch, self.points
        for name, most in _MOST_AS_A_RATE.items():
            if name in points and are_shares(points.column(name), points.amount, most):
                heading = quoted(self._table.heading(name).text)
                fact = f"The figures under {heading} look like shares or rates, and not dollars."
                if name == "ceded":
                    cure = Cure("If they are, say so", "in_force.columns.ceded_share", heading)
                    raise InputError(fault("implausible", fact, cure=cure).under(self._table.name))
                cure = Cure("Give dollars for the whole row")
                self._table.say(changes_the_answer("implausible", fact, cure=cure))
        for name in filter(self._table.__contains__, AMOUNT):
            with np.errstate(invalid="ignore", divide="ignore"):
                batch.doubt_sizes(name, points.amount / points.policies)

    def _doubt_rows(self) -> None:
        points = self.points
        if "held" in points and "reported_reserve" in points:
            is_negative = points.is_reported & (points.reported_reserve < 0)
            self.doubts[doubts.NEGATIVE_RESERVE] = (
                is_negative if self.ended is None else is_negative & ~self.ended
            )
        if doubts.STILL_PAYING in self.doubts:
            years, age = self._codes.paying.take(points.plan, axis=1, mode="clip")
            is_paying = points.policy_year < np.minimum(years, age - points.issue_age)
            self.doubts[doubts.STILL_PAYING] &= is_paying & ~points.is_reported

    def _has(self, ways: tuple[str, ...]) -> bool:
        return any(way in self._table for way in ways)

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

    def _lacks(self, ways: tuple[str, ...], but: Sequence[Flags] = ()) -> bool:
        """Whether the file has none of these columns, which only a reported row can do without."""
        if not self._has(ways) and self._codes.reserves != "reported":
            reason = f"needs a column headed {ways[0]}. Add one."
            is_spared = np.logical_or.reduce([np.zeros(len(self._batch), bool), *but])
            self._batch.mark(~is_spared, "plan", reason)
        return not self._has(ways)

    def _installments(self, issue: Integers) -> dict[str, NDArray[Any]]:
        """A mode that is not known leaves the deferred share unknown."""
        if self._as_of is None or "premium_mode" not in self._table:
            return {}
        if (self._batch.texts("premium_mode") == "").any():
            self._table.say(assumed("blank_mode", "A blank premium mode is taken as annual."))
        installments = np.maximum(self._coded("premium_mode"), 1)
        share = deferred_share(installments, durations.months_since(self._as_of, issue))
        if "premium_mode" in self.unknown:
            share[self.unknown["premium_mode"]] = np.nan
        return {"installments": installments.astype(np.int8), "deferred_share": share}

    def _amount(self, count: Floats | None, annuities: Sequence[Flags]) -> Floats:
        if self._lacks(AMOUNT, but=annuities):
            return np.full(len(self._batch), np.nan)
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
        lives = with_class(self._batch, lives, self._codes.class_in_full)
        if "smoker" in self.unknown:
            self.unknown["smoker"] &= lives["smoker"] == 0
            if self._table.positions["smoker"] == self._table.positions.get("risk_class"):
                # A class that is known, and says nothing of smoking, is composite.
                self.unknown["smoker"] &= self.unknown.get("risk_class", False)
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
        has_ended, is_dated, has_lapsed = np.zeros((3, len(issue)), bool)
        meaning = status
        for name in endings:
            day = self._batch.dates(name, since=issue)
            if day.max() > (far := stamp(self._as_of) + 10 * YEAR):
                # Some systems write a day such as 31 December 2099 for none.
                is_filler = np.isin(day % YEAR, (1, YEAR - 1)) | (day >= 2079 * YEAR)
                day = np.where((day > far) & is_filler, NO_DATE, day)
            is_past = (day > NO_DATE) & (day <= stamp(self._as_of))
            if name in ("lapse_date", "termination_date") and is_past.any():
                # A policy lapses onto extended term or reduced paid-up, and is still in force.
                last = EXTENDED_TERM if name == "lapse_date" else RESTORED
                has_lapsed |= (goes_on := is_past & (status >= RESTORED) & (status <= last))
                is_past &= ~goes_on
            is_vague = (meaning < FIRST_CAUSE) | (meaning == MEANINGS.index("other"))
            meaning = np.where(is_past & is_vague, MEANINGS.index(ENDINGS[name]), meaning)
            has_ended |= is_past
            # The end of cover may only be scheduled, and so says nothing until it has come.
            is_dated |= (day > NO_DATE) & (name != "end_date")
            # Some systems write a day such as 1 January 1960 for none.
            is_too_early = is_past & (day < issue - YEAR) & (status < FIRST_CAUSE)
            reason = "is long before the date of issue. Correct it, or leave it blank."
            self._batch.mark(is_too_early & self._batch.sound(*ISSUE), name, reason)
        if endings and (flags or "status" in self._table):
            is_told = ~self.unknown.get("status", np.zeros(1, bool))
            self.doubts[doubts.REINSTATED] = has_lapsed & ~has_ended
            self.doubts[doubts.ENDED_BY_DATE] = has_ended & is_told & (status < FIRST_CAUSE)
            self.doubts[doubts.ENDING_LATER] = ~has_ended & is_dated & (status >= FIRST_CAUSE)
        has_ended |= ~is_dated & (status >= FIRST_CAUSE)
        if has_ended.any():
            self.ended, self.cause = has_ended, meaning - FIRST_CAUSE
        status = np.where(has_ended, IN_FORCE, status)
        if (is_said := status == PAID_UP).any():
            self.doubts[doubts.STILL_PAYING] = is_said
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
