"""The reserves on a company's own policies, with control totals that tie to its file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from model_office.analysis.attained_age import attained_age_listing
from model_office.analysis.rows import FIGURES, ratio_of
from model_office.arrays import Floats
from model_office.contracts.book import Book
from model_office.errors import InputError
from model_office.inputs.in_force import policies_from_frame
from model_office.inputs.in_force.tally import ControlTotals
from model_office.inputs.reader.dates import sure_date
from model_office.office.at_date import STATUSES, VALUED, factors_at, status
from model_office.office.holdings import Holdings, holdings_of, unvaluable
from model_office.office.persistency import RESERVES
from model_office.office.pricing import by_shortfall, policy_cells
from model_office.policies import Policies
from model_office.scenario.scenario import Scenario, load_scenario
from model_office.scenario.settings import TOTAL

if TYPE_CHECKING:
    import xarray as xr

Audit = Callable[[pd.DataFrame], object]


@dataclass(frozen=True, eq=False, repr=False)
class InForceValue:
    scenario: Scenario
    source: Path | None
    as_of: date
    _by_plan: pd.DataFrame
    control: pd.DataFrame
    """Rows and amount: read, and then valued, expired, not yet issued and set aside."""
    attained_age: pd.DataFrame
    """Karup's listing of the deficiency reserve."""
    rejected_rows: Callable[[], Iterable[list[str]]]
    """A header, and then the rows set aside, each with its fault."""
    notices: tuple[str, ...]

    @property
    def by_plan(self) -> xr.Dataset:
        """Over `plan`: `policies`, and in dollars `in_force`, the three reserves, and `deficiency`,
        which is direct, with `deficiency_ceded` and `deficiency_net`."""
        return self._by_plan.to_xarray()

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        frame = self._by_plan.copy()
        frame.loc[TOTAL] = frame.sum(skipna=False)
        if (frame["policies"] % 1 == 0).all():
            frame["policies"] = frame["policies"].astype(np.int64)
        ratio = ratio_of(frame["approximate"].to_numpy(), frame["exact"].to_numpy())
        frame.insert(1 + len(FIGURES), "ratio", ratio)
        return frame.reset_index()


def value(
    policies: str | PathLike[str] | pd.DataFrame,
    as_of: date | str,
    scenario: Scenario | None = None,
    *,
    audit: Audit | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> InForceValue:
    """Value an in-force file, or a frame with its columns, on a scenario's plans and bases.

    `audit` is handed each policy's own figures, a batch at a time.
    """
    scenario, as_of = scenario or load_scenario(), _as_date(as_of)
    book = Book(scenario)
    if isinstance(policies, pd.DataFrame):
        batch = _checked_frame(book, policies, as_of)
        holdings = holdings_of(book, _audited(book, [batch], audit))
        totals = ControlTotals(len(batch.amount), float(batch.amount.sum()))
        return _result(book, None, as_of, holdings, totals, tuple)

    from model_office.inputs.in_force.file import InForceFile

    file = InForceFile(Path(policies), scenario.settings.in_force, scenario.plan_names, as_of)
    check = partial(unvaluable, book, with_experience=False)
    batches = file.batches(check, progress, with_ids=audit is not None)
    holdings = holdings_of(book, _audited(book, batches, audit))
    book.note(*file.notices)
    return _result(book, Path(policies), as_of, holdings, file.totals, file.rejected_rows)


def _as_date(as_of: date | str) -> date:
    try:
        return sure_date(as_of)
    except InputError as error:
        raise InputError(f"as-of: {error}") from None


def _checked_frame(book: Book, frame: pd.DataFrame, as_of: date) -> Policies:
    policies = policies_from_frame(frame, book.scenario.plan_names, as_of)
    if marks := unvaluable(book, policies, with_experience=False):
        raise InputError(
            *(
                f'the policies, row {bad.argmax()}, column "{column}": {reason} '
                f"Rows like it: {bad.sum():,}."
                for bad, column, reason in marks
            )
        )
    return policies


def _audited(book: Book, batches: Iterable[Policies], audit: Audit | None) -> Iterator[Policies]:
    for batch in batches:
        if audit is not None and len(batch.amount):
            audit(_policy_figures(book, batch))
        yield batch


def _policy_figures(book: Book, batch: Policies) -> pd.DataFrame:
    cells, _ = by_shortfall(book, policy_cells(book, batch))
    per_unit = factors_at(book, cells, batch.policy_year, RESERVES)
    ceded = (
        batch.amount * book.plan_key("ceded")[cells.plan] if batch.ceded is None else batch.ceded
    )
    described = {
        "row": batch.row,
        "policy_id": getattr(batch, "policy_id", None),
        "plan": pd.Categorical.from_codes(cells.plan, pd.Index(book.scenario.plan_names)),
        "sex": None if batch.female is None else np.where(batch.female, "female", "male"),
        "issue_age": batch.issue_age,
        "issue_year": batch.issue_year,
        "policy_year": batch.policy_year,
        "status": pd.Categorical.from_codes(
            status(book, cells, batch.policy_year), pd.Index(STATUSES)
        ),
        "policies": 1 if batch.policies is None else batch.policies,
        "amount": batch.amount,
    }
    figures = {name: factor * batch.amount for name, factor in per_unit.items()}
    figures["deficiency_ceded"] = per_unit["deficiency"] * ceded
    return pd.DataFrame({name: v for name, v in described.items() if v is not None} | figures)


def _result(
    book: Book,
    source: Path | None,
    as_of: date,
    holdings: Holdings | None,
    totals: ControlTotals,
    rejected_rows: Callable[[], Iterable[list[str]]],
) -> InForceValue:
    assert holdings is not None  # the readers refuse a file with no good row
    cells, sums = holdings.cells(), holdings.sums
    standing = status(book, cells, holdings.policy_year)
    dollars = _dollars(book, holdings)
    plans = np.unique(cells.plan[standing == VALUED])
    by_cohort = {"policies": sums["policies"] * (standing == VALUED)} | dollars
    by_plan = pd.DataFrame(
        {name: np.bincount(cells.plan, figure)[plans] for name, figure in by_cohort.items()},
        pd.Index([book.scenario.plan_names[plan] for plan in plans], name="plan"),
    )
    rows, amounts = (
        np.bincount(standing, sums[name], len(STATUSES)) for name in ("rows", "amount")
    )
    control = pd.DataFrame(
        {
            "item": ["read", *STATUSES, "set aside"],
            "rows": [totals.rows_read, *rows.astype(np.int64), totals.rows_rejected],
            "amount": [totals.amount_read, *amounts, totals.amount_rejected],
        }
    )
    if totals.rejected_without_amount:
        unreadable = totals.rejected_without_amount
        book.note(f"Rows set aside whose amount is unreadable, and so in no total: {unreadable:,}.")
    if not len(plans):
        book.note(f"No policy is in force on {as_of}. Check the date.")
    listing = attained_age_listing(book, holdings, dollars["deficiency"])
    return InForceValue(
        book.scenario, source, as_of, by_plan, control, listing, rejected_rows, book.notices
    )


def _dollars(book: Book, holdings: Holdings) -> dict[str, Floats]:
    """By cohort."""
    year, ceded = holdings.policy_year, holdings.sums["ceded"]
    per_unit = factors_at(book, holdings.cells(), year, RESERVES)
    dollars = {name: factor * holdings.sums["amount"] for name, factor in per_unit.items()}
    if ceded.any():
        ceded = (
            ceded * factors_at(book, holdings.cells("ceded"), year, ["deficiency"])["deficiency"]
        )
    return dollars | {"deficiency_ceded": ceded, "deficiency_net": dollars["deficiency"] - ceded}
