"""Sums policies in force into cohorts, which are all that the projection needs of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from model_office.arrays import Flags, Floats
from model_office.contracts.checks import depend_on, flaws
from model_office.contracts.rate_book import RateBook
from model_office.inputs.in_force.settings import mapping_key
from model_office.model_points import ATTRIBUTES, CELL, ModelPoints
from model_office.office.pricing import (
    UNGROUPED,
    by_shortfall,
    cells_but_for_premium,
    is_priced_singly,
    pays_nothing,
    priced,
)

_PAYS_NOTHING = (
    "leaves a premium still to come at 0 or less. Give the row's dollars a year, or leave it blank."
)
_NO_RESERVE = "is a reported plan, so its row needs a reported_reserve. Give one, even if it is 0."
BLANK_PREMIUMS = (
    "Some rows have a blank gross premium. They take their plan's scale, and where it has none "
    "they hold no deficiency reserve."
)
_SUMS = (
    "rows",
    "policies",
    "amount",
    "ceded",
    "extra_on_amount",
    "reported_reserve",
)
_KEYS = (*CELL, "issue_year", "policy_year", "short_years")


def cohorts_of(
    rate_book: RateBook, batches: Iterable[ModelPoints], *, with_experience: bool = False
) -> tuple[ModelPoints, list[str]]:
    """The policies of each cell, issue year and policy year as one row; and notices.

    Where `short_years` is 0 or more the cohort's premiums differ: see `on_average_premium`.
    Memory grows with the cohorts, and not with the policies.
    """
    parts: list[ModelPoints] = []
    has_blanks = False
    for policies in filter(len, batches):
        has_blanks |= lacks_premiums(rate_book, policies)
        summed = _priced_singly if is_priced_singly(rate_book, policies) else _priced_alike
        parts.append(summed(rate_book, policies))
        if sum(map(len, parts)) > max(2 * len(parts[0]), 250_000):
            parts = [ModelPoints.joined(parts).summed(_SUMS)]
    cohorts = ModelPoints.joined(parts).summed(_SUMS)
    notices = list(on_missing_lives(rate_book, cohorts, with_experience))
    return cohorts, notices + ([BLANK_PREMIUMS] if has_blanks else [])


def on_average_premium(cohorts: ModelPoints) -> ModelPoints:
    extra = cohorts.premium_extra.copy()
    averaged = (cohorts.column("short_years") >= 0) & (cohorts.amount > 0)
    np.divide(cohorts.column("extra_on_amount"), cohorts.amount, out=extra, where=averaged)
    return cohorts.assign(premium_extra=extra)


def lacks_premiums(rate_book: RateBook, policies: ModelPoints) -> bool:
    if "gross_premium" not in policies:
        return False
    is_due = (policies.paid_up == 0) & ~rate_book.is_reported(policies)
    return bool(np.isnan(policies.gross_premium[is_due]).any())


def on_missing_lives(
    rate_book: RateBook, cohorts: ModelPoints, with_experience: bool
) -> Iterator[str]:
    lives = cohorts.only(["plan", "issue_year", "second_age", "paid_up", *ATTRIBUTES])
    # The oldest stands for the rest, since a child may be too young for the tables to differ.
    cells, cell = lives.cells("issue_year")
    oldest = np.zeros(len(cells), np.int64)
    np.maximum.at(oldest, cell, cohorts.issue_age)
    cells = cells.assign(issue_age=oldest)[~rate_book.is_reported(cells)]
    for name, attribute in ATTRIBUTES.items() if len(cells) else ():
        is_usual = name == "table_rating"  # most lives are standard, and most files have no column
        if (
            name not in cells
            and not is_usual
            and depend_on(rate_book, cells, name, with_experience).any()
        ):
            label, default = attribute.label, attribute.values[0]
            yield f"The policies have no column for {label}, so all are valued as {default}."


def unvaluable(
    rate_book: RateBook, policies: ModelPoints, *, with_experience: bool
) -> list[tuple[Flags, str, str]]:
    """The rows that cannot be valued, each with the column at fault and the reason."""
    is_reported = rate_book.is_reported(policies)
    if is_reported.any():
        lacking = is_reported & np.isnan(policies.reported_reserve)
        marks, others = [(lacking, "plan", _NO_RESERVE)] if lacking.any() else [], ~is_reported
        for flags, column, reason in unvaluable(
            rate_book, policies[others], with_experience=with_experience
        ):
            among_all = others.copy()
            among_all[others] = flags
            marks.append((among_all, column, reason))
        return marks
    if not len(policies):
        return []
    return [
        *_unknown_lives(rate_book, policies, with_experience),
        *_flawed(rate_book, policies, with_experience),
    ]


def _unknown_lives(
    rate_book: RateBook, policies: ModelPoints, with_experience: bool
) -> Iterator[tuple[Flags, str, str]]:
    """A code that is not known matters only where the figures depend on it."""
    for name, attribute in ATTRIBUTES.items():
        if f"{name}_unknown" in policies:
            matters = policies.column(f"{name}_unknown").copy()
            matters[matters] = depend_on(rate_book, policies[matters], name, with_experience)
            if matters.any():
                yield matters, name, f"{attribute.fault} Or map it in in_force.{mapping_key(name)}."


def _flawed(
    rate_book: RateBook, policies: ModelPoints, with_experience: bool
) -> list[tuple[Flags, str, str]]:
    if not is_priced_singly(rate_book, policies):
        # Most files are sound, and their few distinct cells are enough to show it.
        kinds = _priced_alike(rate_book, policies).cells()[0]
        if next(flaws(rate_book, kinds, with_experience=with_experience), None) is None:
            return []
    cells = priced(rate_book, policies)
    kinds, kind = cells_but_for_premium(cells)
    marks = [
        (
            flaw.cells[kind],
            flaw.column,
            f"cannot be valued: {flaw.reason}",
        )
        for flaw in flaws(rate_book, kinds, with_experience=with_experience)
    ]
    if "gross_premium" in policies:
        unpaid = pays_nothing(rate_book, cells) & (policies.amount > 0)
        if unpaid.any():
            marks.append((unpaid, "gross_premium", _PAYS_NOTHING))
    return marks


@lru_cache(maxsize=1)  # a batch is checked and then summed, and both start from this
def _priced_alike(rate_book: RateBook, policies: ModelPoints) -> ModelPoints:
    # Issue year plus policy year hardly varies, which keeps the table of sums small.
    coming_year = policies.issue_year + policies.policy_year
    rows = policies.only([*CELL, "issue_year", *_SUMS]).assign(rows=1.0, coming_year=coming_year)
    cohorts = rows.summed(_SUMS)
    policy_year = cohorts.column("coming_year") - cohorts.issue_year
    rated = rate_book.rated(cohorts.assign(policy_year=policy_year, short_years=UNGROUPED))
    return _completed(rate_book, rated)


def _priced_singly(rate_book: RateBook, policies: ModelPoints) -> ModelPoints:
    rows = _completed(
        rate_book, by_shortfall(rate_book, priced(rate_book, policies)).assign(rows=1.0)
    )
    extra = np.where(rows.column("short_years") >= 0, 0, rows.premium_extra)
    return rows.assign(premium_extra=extra).summed(_SUMS)


def _completed(rate_book: RateBook, rows: ModelPoints) -> ModelPoints:
    return rows.assign(
        policies=rows.columns.get("policies", rows.column("rows")),
        ceded=amounts_ceded(rate_book, rows),
        extra_on_amount=rows.premium_extra * rows.amount,
    ).only([*_KEYS, *_SUMS])


def amounts_ceded(rate_book: RateBook, rows: ModelPoints) -> Floats:
    return rows.ceded if "ceded" in rows else rows.amount * rate_book.plan_key("ceded")[rows.plan]
