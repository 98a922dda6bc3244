"""Sums policies in force into cohorts, which are all that the projection needs of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats
from model_office.contracts.checks import depend_on, flaws
from model_office.contracts.rate_book import RateBook
from model_office.contracts.treaties import sizes_of
from model_office.inputs.in_force.settings import mapping_key
from model_office.model_points import ATTRIBUTES, CELL, ModelPoints
from model_office.notices import Cure, Notice, assumed
from model_office.office.pricing import (
    UNGROUPED,
    by_shortfall,
    cells_but_for_premium,
    is_priced_singly,
    paid_up_additions,
    pays_nothing,
    priced,
)

_PAYS_NOTHING = (
    "leaves a premium still to come at 0 or less. Give the row's dollars a year, or leave it blank."
)
BLANK_PREMIUMS = assumed(
    "blank_premiums",
    "Some rows have a blank gross premium. They take their plan's scale, and where it has none "
    "they hold no deficiency reserve.",
)
_SUMS = (
    "rows",
    "policies",
    "amount",
    "annuity_amount",
    "account_value",
    "annual_income",
    "ceded_outside",
    "extra_on_amount",
    "reported_reserve",
)
_KEYS = (
    *CELL,
    "issue_year",
    "policy_year",
    "short_years",
    "treaty",
    "ceded_share",
    "size_ceded",
    "is_compared",
)


def cohorts_of(
    rate_book: RateBook, batches: Iterable[ModelPoints], *, with_experience: bool = False
) -> tuple[ModelPoints, list[Notice]]:
    """The modeled policies of each cell, issue year and policy year as one row; and notices.

    Where `short_years` is 0 or more the cohort's premiums differ: see `on_average_premium`.
    Memory grows with the cohorts, and not with the policies.
    """
    parts: list[ModelPoints] = []
    has_blanks = False
    for policies in filter(len, batches):
        has_blanks |= lacks_premiums(policies)
        if (
            is_priced_singly(rate_book, policies)
            or rate_book.treaties
            or "paid_up_additions" in policies
        ):
            parts.append(_priced_singly(rate_book, policies))
        else:
            parts.append(rate_book.once(_priced_alike, policies))
        if sum(map(len, parts)) > max(2 * len(parts[0]), 250_000):
            parts = [ModelPoints.joined(parts).summed(_SUMS)]
    if not parts:
        return ModelPoints(plan=np.zeros(0, np.int64)), []
    cohorts = ModelPoints.joined(parts).summed(_SUMS)
    if "is_compared" in cohorts:
        theirs = np.where(cohorts.column("is_compared"), cohorts.reported_reserve, np.nan)
        cohorts = cohorts.assign(reported_reserve=theirs, is_compared=None)
    notices = list(on_missing_lives(rate_book, cohorts, with_experience))
    return cohorts, notices + ([BLANK_PREMIUMS] if has_blanks else [])


def on_average_premium(cohorts: ModelPoints) -> ModelPoints:
    extra = cohorts.premium_extra.copy()
    averaged = (cohorts.column("short_years") >= 0) & (cohorts.amount > 0)
    np.divide(cohorts.column("extra_on_amount"), cohorts.amount, out=extra, where=averaged)
    return cohorts.assign(premium_extra=extra)


def as_issued(cohorts: ModelPoints) -> ModelPoints:
    """Those that hold anything, with the amounts and sizes that a mix would give them."""
    cohorts = cohorts.assign(amount=cohorts.units, annuity_amount=None, size_ceded=None)
    cohorts = cohorts[cohorts.amount > 0]
    with np.errstate(divide="ignore"):  # paid-up additions are on no policies of their own
        return cohorts.assign(average_size=cohorts.amount / cohorts.policies)


def lacks_premiums(policies: ModelPoints) -> bool:
    is_due = (policies.paid_up == 0) & (policies.amount > 0)
    return "gross_premium" in policies and bool(np.isnan(policies.gross_premium[is_due]).any())


def on_missing_lives(
    rate_book: RateBook, cohorts: ModelPoints, with_experience: bool
) -> Iterator[Notice]:
    lives = cohorts.only(["plan", "issue_year", "second_age", "paid_up", "own_table", *ATTRIBUTES])
    # The oldest stands for the rest, since a child may be too young for the tables to differ.
    cells, cell = lives.cells("issue_year")
    oldest = np.zeros(len(cells), np.int64)
    np.maximum.at(oldest, cell, cohorts.issue_age)
    cells = cells.assign(issue_age=oldest)
    for name, attribute in ATTRIBUTES.items() if len(cells) else ():
        is_usual = name == "table_rating"  # most lives are standard, and most files have no column
        if (
            name not in cells
            and not is_usual
            and depend_on(rate_book, cells, name, with_experience).any()
        ):
            label, default = attribute.label, attribute.values[0]
            fact = f"The policies have no column for {label}, so all are valued as {default}."
            cure = Cure("If the file has one, name it", f"in_force.columns.{name}")
            yield assumed("no_column_for_life", fact, cure=cure)


def unvaluable(
    rate_book: RateBook, policies: ModelPoints, *, with_experience: bool
) -> list[tuple[Flags, str, str]]:
    """The modeled rows that cannot be valued, each with the column at fault and the reason."""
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
        if f"{name}_unknown" in policies and policies.column(f"{name}_unknown").any():
            matters = policies.column(f"{name}_unknown").copy()
            matters[matters] = depend_on(rate_book, policies[matters], name, with_experience)
            if matters.any():
                yield matters, name, f"{attribute.fault} Or map it in in_force.{mapping_key(name)}."


def _flawed(
    rate_book: RateBook, policies: ModelPoints, with_experience: bool
) -> list[tuple[Flags, str, str]]:
    if not is_priced_singly(rate_book, policies):
        # Most files are sound, and their few distinct cells are enough to show it.
        kinds = rate_book.once(_priced_alike, policies).cells()[0]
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


def _priced_alike(rate_book: RateBook, policies: ModelPoints) -> ModelPoints:
    # Issue year plus policy year hardly varies, which keeps the table of sums small.
    coming_year = policies.issue_year + policies.policy_year
    rows = policies.only([*CELL, "issue_year", *_SUMS]).assign(rows=1.0, coming_year=coming_year)
    rows = rows.assign(**_compared(policies))
    if "ceded" in policies or "ceded_share" in policies:
        rows = rows.assign(ceded_outside=_amount_ceded_outside(rate_book, policies))
    cohorts = rows.summed(_SUMS)
    policy_year = cohorts.column("coming_year") - cohorts.issue_year
    rated = rate_book.rated(cohorts.assign(policy_year=policy_year, short_years=UNGROUPED))
    return _completed(rate_book, rated)


def _priced_singly(rate_book: RateBook, policies: ModelPoints) -> ModelPoints:
    rows, treaties = by_shortfall(rate_book, priced(rate_book, policies)), rate_book.treaties
    kept = rows.assign(rows=1.0, ceded_outside=_amount_ceded_outside(rate_book, rows))
    kept = kept.assign(ceded_share=None, **_compared(rows))
    if treaties:  # policies stay apart where they may be ceded in different shares
        size = sizes_of(rows) * (sizes_of(rows) > treaties.least_retention)
        kept = kept.assign(ceded_share=treaties.own_share(rows), size_ceded=size)
    parts = [_completed(rate_book, kept)]
    if (has_more := rows.paid_up_additions > 0).any():
        more, base = paid_up_additions(rate_book, rows[has_more]), rows[has_more]
        more = more.assign(**_compared(base.assign(reported_reserve=0 * base.reported_reserve)))
        more = more.assign(
            rows=0.0,
            short_years=UNGROUPED,
            ceded_outside=treaties.share_outside(base) * more.amount,
            treaty=base.columns.get("treaty"),
            ceded_share=treaties.cession(base).share if treaties else None,
        )
        parts.append(_completed(rate_book, more))
    rows = ModelPoints.joined(parts)
    extra = np.where(rows.column("short_years") >= 0, 0, rows.premium_extra)
    return rows.assign(premium_extra=extra).summed(_SUMS)


def _compared(rows: ModelPoints) -> dict[str, NDArray[Any]]:
    """Policies with no reported reserve stay apart, so that like is set against like."""
    if "reported_reserve" not in rows:
        return {}
    theirs = rows.reported_reserve
    return {"is_compared": ~np.isnan(theirs), "reported_reserve": np.nan_to_num(theirs)}


def _completed(rate_book: RateBook, rows: ModelPoints) -> ModelPoints:
    return rows.assign(
        policies=rows.columns.get("policies", rows.column("rows")),
        ceded_outside=_amount_ceded_outside(rate_book, rows),
        extra_on_amount=rows.premium_extra * rows.amount,
    ).only([*_KEYS, *_SUMS])


def _amount_ceded_outside(rate_book: RateBook, rows: ModelPoints) -> Floats:
    return rate_book.treaties.share_outside(rows) * rows.units
