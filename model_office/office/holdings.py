"""Sums policies in force into cohorts, which are all that the projection needs of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.checks import flaws
from model_office.grouping import distinct, sum_by
from model_office.office.pricing import (
    UNGROUPED,
    by_shortfall,
    is_priced_singly,
    pays_nothing,
    policy_cells,
)
from model_office.policies import Policies

_PAYS_NOTHING = (
    "leaves a premium still to come at 0 or less. Give the row's dollars a year, or leave it blank."
)
_SUMS = ("rows", "policies", "amount", "ceded", "extra_on_amount", "extra_on_ceded")


@dataclass(frozen=True, eq=False)
class Holdings:
    """One element a cohort: the policies of one cell, issue year and policy year."""

    kinds: Cells
    issue_year: Integers
    policy_year: Integers
    """At the valuation date; 0 where not yet issued."""
    short_years: Integers
    """Where positive, the cohort's premiums differ, and their average is in `sums`."""
    sums: dict[str, Floats]

    def cells(self, weight: str = "amount") -> Cells:
        """Each cohort's cell, on its average premium by `amount` or by `ceded`."""
        averaged = (self.short_years > 0) & (self.sums[weight] > 0)
        extra = self.kinds.premium_extra.copy()
        np.divide(self.sums[f"extra_on_{weight}"], self.sums[weight], out=extra, where=averaged)
        return replace(self.kinds, premium_extra=extra)


def holdings_of(book: Book, batches: Iterable[Policies]) -> Holdings | None:
    """None where there are no rows. Memory grows with the cohorts, and not with the policies."""
    parts: list[Holdings] = []
    for policies in batches:
        if policies.female is None and book.depends_on_sex:
            book.note("The policies have no column for sex, so all are valued as men.")
        if policies.gross_premium is not None and np.isnan(policies.gross_premium).any():
            book.note(
                "Some rows have a blank gross premium. They take their plan's scale, and where "
                "it has none they hold no deficiency reserve."
            )
        if len(policies.amount):
            singly = is_priced_singly(book, policies)
            parts.append(
                _priced_singly(book, policies) if singly else _priced_alike(book, policies)
            )
            if sum(len(part.kinds) for part in parts) > max(2 * len(parts[0].kinds), 250_000):
                parts = [_merged(parts)]
    return _merged(parts) if parts else None


def unvaluable(
    book: Book, policies: Policies, *, with_experience: bool
) -> list[tuple[Flags, str, str]]:
    """The rows that cannot be valued, each with the column at fault and the reason."""
    if not len(policies.amount):
        return []
    if not is_priced_singly(book, policies):
        # Most files are sound, and their few distinct cells are enough to show it.
        kinds = _priced_alike(book, policies).kinds.distinct()[0]
        if next(flaws(book, kinds, with_experience=with_experience), None) is None:
            return []
    cells = policy_cells(book, policies)
    kinds, kind = replace(cells, premium_extra=cells.premium_extra * 0).distinct()
    marks = [
        (
            flaw.cells[kind],
            "plan" if flaw.is_the_plans else "issue_age",
            f"cannot be valued: {flaw.reason}",
        )
        for flaw in flaws(book, kinds, with_experience=with_experience)
    ]
    if policies.gross_premium is not None:
        unpaid = pays_nothing(book, cells, policies.policy_year) & (policies.amount > 0)
        if unpaid.any():
            marks.append((unpaid, "gross_premium", _PAYS_NOTHING))
    return marks


def _female(policies: Policies) -> Flags:
    return np.zeros(len(policies.amount), bool) if policies.female is None else policies.female


@lru_cache(maxsize=1)  # a batch is checked and then summed, and both start from this
def _priced_alike(book: Book, policies: Policies) -> Holdings:
    # Issue year plus policy year hardly varies, which keeps the table of sums small.
    coming_year = policies.issue_year + policies.policy_year
    optional = {"policies": policies.policies, "ceded": policies.ceded}
    given = {"rows": np.ones_like(policies.amount), "amount": policies.amount} | {
        name: column for name, column in optional.items() if column is not None
    }
    (plan, age, female, issue_year, coming_year), totals = sum_by(
        [policies.plan, policies.issue_age, _female(policies), policies.issue_year, coming_year],
        list(given.values()),
    )
    cells = book.cells(plan, age, issue_year, female.astype(bool))
    sums = _completed(book, cells, dict(zip(given, totals, strict=True)))
    return Holdings(
        cells, issue_year, coming_year - issue_year, np.full(len(plan), UNGROUPED), sums
    )


def _priced_singly(book: Book, policies: Policies) -> Holdings:
    cells, short_years = by_shortfall(book, policy_cells(book, policies))
    given = {"amount": policies.amount, "policies": policies.policies, "ceded": policies.ceded}
    sums = {name: column for name, column in given.items() if column is not None}
    sums = _completed(book, cells, sums | {"rows": np.ones_like(policies.amount)})
    kinds = replace(cells, premium_extra=np.where(short_years > 0, 0, cells.premium_extra))
    return _merged([Holdings(kinds, policies.issue_year, policies.policy_year, short_years, sums)])


def _completed(book: Book, cells: Cells, sums: dict[str, Floats]) -> dict[str, Floats]:
    sums = {
        "policies": sums["rows"],
        "ceded": sums["amount"] * book.plan_key("ceded")[cells.plan],
    } | sums
    return sums | {f"extra_on_{w}": cells.premium_extra * sums[w] for w in ("amount", "ceded")}


def _merged(parts: Sequence[Holdings]) -> Holdings:
    kinds = Cells.joined([part.kinds for part in parts])
    issue_year, policy_year, short_years = (
        np.concatenate([getattr(part, name) for part in parts]).astype(np.int64)
        for name in ("issue_year", "policy_year", "short_years")
    )
    example, cohort = distinct([*kinds.columns, issue_year, policy_year, short_years])
    sums = {
        name: np.bincount(cohort, np.concatenate([part.sums[name] for part in parts])).astype(
            np.float64
        )
        for name in _SUMS
    }
    return Holdings(
        kinds[example], issue_year[example], policy_year[example], short_years[example], sums
    )
