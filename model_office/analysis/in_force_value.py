"""The reserves on a company's own policies, with control totals that tie to its file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from model_office.analysis.attained_age import attained_age_listing
from model_office.analysis.rows import FIGURES, ratio_of
from model_office.arrays import ratio
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.inputs.reader import quoted
from model_office.inputs.reader.dates import sure_date
from model_office.model_points import ModelPoints
from model_office.office.at_date import STATUSES, VALUED, figures_at, status
from model_office.office.cohorts import amounts_ceded, cohorts_of, on_average_premium, unvaluable
from model_office.office.pricing import by_shortfall, priced
from model_office.scenario.scenario import Scenario, load_scenario
from model_office.scenario.settings import TOTAL
from model_office.valuation import quantities
from model_office.valuation.quantities import RESERVES

if TYPE_CHECKING:
    import xarray as xr

    from model_office.inputs.in_force.file import InForceFile

Audit = Callable[[pd.DataFrame], object]
_WHOLE = ("issue_age", "issue_year", "policy_year")


@dataclass(frozen=True, eq=False, repr=False)
class InForceValue:
    scenario: Scenario
    source: Path | None
    as_of: date
    _by_plan: pd.DataFrame
    control: pd.DataFrame
    """Rows and amount: read, and then valued, expired, not yet issued, any ended, and set aside."""
    attained_age: pd.DataFrame
    """Karup's listing of the deficiency reserve."""
    rejected_rows: Callable[[], Iterable[list[str]]]
    """A header, and then the rows set aside, each with its fault."""
    notices: tuple[str, ...]
    record: str
    """What was read: the sheet, the header row, each column with its unit or its dates."""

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
        ratios = ratio_of(frame["approximate"].to_numpy(), frame["exact"].to_numpy())
        frame.insert(1 + len(FIGURES), "ratio", ratios)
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
    from model_office.inputs.in_force.file import InForceFile

    scenario, as_of = scenario or load_scenario(), _as_date(as_of)
    rate_book = RateBook(scenario)
    source = policies if isinstance(policies, pd.DataFrame) else Path(policies)
    file = InForceFile(source, scenario.settings.in_force, scenario.plan_names, as_of)
    check = partial(unvaluable, rate_book, with_experience=False)
    ended: list[ModelPoints] = []
    batches = file.batches(
        check, progress, ("policy_id", "coverage") if audit else (), audit and ended.append
    )
    batches = _noting_second_ages(rate_book, file, batches)
    if audit is not None:
        batches = _audited(rate_book, batches, ended, audit)
    cohorts, notices = _cohorts(rate_book, batches)
    path = source if isinstance(source, Path) else None
    return _result(rate_book, path, as_of, cohorts, file, notices + file.notices)


def _as_date(as_of: date | str) -> date:
    try:
        return sure_date(as_of)
    except InputError as error:
        raise InputError(f"as-of: {error}") from None


def _cohorts(rate_book: RateBook, batches: Iterator[ModelPoints]) -> tuple[ModelPoints, list[str]]:
    if (first := next(batches, None)) is not None:
        return cohorts_of(rate_book, chain([first], batches))
    # Every policy has ended. One that stands in for them gives the columns.
    whole = dict.fromkeys(("plan", *_WHOLE), np.zeros(1, np.int64))
    return cohorts_of(rate_book, [ModelPoints(**whole, amount=np.ones(1))])[0][:0], []


def _noting_second_ages(
    rate_book: RateBook, file: InForceFile, batches: Iterable[ModelPoints]
) -> Iterator[ModelPoints]:
    for batch in batches:
        if "second_age" in batch and (batch.second_age[~rate_book.has_two_lives(batch)] >= 0).any():
            heading = quoted(file.table.heading("second_age").text)
            file.table.say(f"{heading} is given for plans on one life, and is not used there.")
        yield batch


def _audited(
    rate_book: RateBook, batches: Iterable[ModelPoints], ended: list[ModelPoints], audit: Audit
) -> Iterator[ModelPoints]:
    """`ended` fills as the batches are read."""
    columns = pd.Index(["row", "policy_id", "plan", *_WHOLE, "status", "amount"])
    for batch in chain(batches, [None]):
        frames = [] if batch is None else [_policy_figures(rate_book, batch)]
        columns = frames[0].columns if frames else columns
        if ended:
            frames.append(_ended_figures(rate_book, ModelPoints.joined(ended), columns))
            ended.clear()
        if frames:
            audit(
                pd.concat(frames).sort_values("row", ignore_index=True) if frames[1:] else frames[0]
            )
        if batch is not None:
            yield batch


def _ended_figures(rate_book: RateBook, ended: ModelPoints, columns: pd.Index) -> pd.DataFrame:
    """With no figures, and blanks for the cells that such a row need not have."""
    known = ended.only(["row", "policy_id", "coverage", "amount"]).columns
    plans = pd.Index(rate_book.scenario.plan_names)
    frame = pd.DataFrame(known).assign(
        plan=pd.Categorical.from_codes(np.maximum(ended.plan, -1), plans),
        status="ended",
        **dict.fromkeys((*(one.name for one in RESERVES), "deficiency_ceded"), 0.0),
    )
    return frame.reindex(columns=columns).astype(dict.fromkeys(_WHOLE, "Int64"))


def _policy_figures(rate_book: RateBook, batch: ModelPoints) -> pd.DataFrame:
    rows = by_shortfall(rate_book, priced(rate_book, batch))
    described = {
        "row": rows.row,
        "policy_id": rows.columns.get("policy_id"),
        "plan": pd.Categorical.from_codes(rows.plan, pd.Index(rate_book.scenario.plan_names)),
        **rows.lives(also=rows.columns),
        "issue_age": rows.issue_age,
        "issue_year": rows.issue_year,
        "policy_year": rows.policy_year,
        "status": pd.Categorical.from_codes(status(rate_book, rows), pd.Index(STATUSES)),
        "policies": rows.columns.get("policies", 1),
        "amount": rows.amount,
    }
    figures, _ = figures_at(rate_book, rows, RESERVES)
    ceded_share = ratio(amounts_ceded(rate_book, rows), rows.amount)
    figures["deficiency_ceded"] = figures["deficiency"] * ceded_share
    figures_and_ids: dict[str, Any] = {**figures, **rows.only(["coverage"]).columns}
    return pd.DataFrame(
        {name: v for name, v in described.items() if v is not None} | figures_and_ids
    )


def _result(
    rate_book: RateBook,
    source: Path | None,
    as_of: date,
    cohorts: ModelPoints,
    file: InForceFile,
    notices: list[str],
) -> InForceValue:
    scenario, direct = rate_book.scenario, on_average_premium(cohorts)
    figures, cautions = figures_at(rate_book, direct, (quantities.policies, *RESERVES))
    ceded = cohorts.ceded
    if ceded.any():
        reinsured = on_average_premium(cohorts, "ceded")
        ceded = figures_at(rate_book, reinsured, [quantities.deficiency])[0]["deficiency"]
    figures |= {"deficiency_ceded": ceded, "deficiency_net": figures["deficiency"] - ceded}
    standing = status(rate_book, cohorts)
    plans = np.unique(cohorts.plan[standing == VALUED])
    by_plan = pd.DataFrame(
        {name: np.bincount(cohorts.plan, figure)[plans] for name, figure in figures.items()},
        pd.Index([scenario.plan_names[plan] for plan in plans], name="plan"),
    )
    rows, amounts = (
        np.bincount(standing, cohorts.column(name), len(STATUSES)) for name in ("rows", "amount")
    )
    totals = file.totals
    lines = [
        ("read", totals.rows_read, totals.amount_read),
        *zip(STATUSES, rows.astype(np.int64), amounts, strict=True),
        *[("ended", totals.rows_ended, totals.amount_ended)] * bool(totals.rows_ended),
        ("set aside", totals.rows_rejected, totals.amount_rejected),
    ]
    control = pd.DataFrame(lines, columns=["item", "rows", "amount"])
    notices = [*scenario.notices, *notices, *cautions]
    if unreadable := totals.rejected_without_amount:
        notices.append(
            f"Rows set aside whose amount is unreadable, and so in no total: {unreadable:,}."
        )
    if not len(plans):
        notices.append(f"No policy is in force on {as_of}. Check the date.")
    listing = attained_age_listing(rate_book, direct, figures["deficiency"])
    said = tuple(dict.fromkeys(notices))
    return InForceValue(
        scenario,
        source,
        as_of,
        by_plan,
        control,
        listing,
        file.rejected_rows,
        said,
        file.table.record,
    )
