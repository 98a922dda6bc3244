"""A file of policies as rows that are checked, rated and ready to value."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from datetime import date
from itertools import chain
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from model_office.arrays import Flags
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.inputs.reader import quoted
from model_office.inputs.reader.dates import sure_date
from model_office.model_points import ModelPoints
from model_office.office.at_date import STATUSES
from model_office.office.cohorts import (
    BLANK_PREMIUMS,
    cohorts_of,
    lacks_premiums,
    on_missing_lives,
    unvaluable,
)
from model_office.office.pricing import priced
from model_office.progress import OnProgress
from model_office.scenario.checking import expect
from model_office.tax import regime_of

Policies = str | PathLike[str] | pd.DataFrame

ROWS_AT_ONCE = 1_000_000
"""Each cell is valued once for so many rows, and no more than that are in memory."""
_OWN_FIGURES = ("gross_premium", "second_age", "premium_mode", "cash_value", "reported_reserve")


def as_date(given: date | str, name: str) -> date:
    try:
        return sure_date(given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


class Extract:
    def __init__(self, policies: Policies, as_of: date, rate_book: RateBook) -> None:
        from model_office.inputs.in_force.file import InForceFile

        expect(str | PathLike | pd.DataFrame, "a path or a DataFrame", policies=policies)
        self.as_of, self.rate_book, scenario = as_of, rate_book, rate_book.scenario
        source = policies if isinstance(policies, pd.DataFrame) else Path(policies)
        self.path = source if isinstance(source, Path) else None
        self.file = InForceFile(
            source, scenario.settings.in_force, scenario.plan_names, as_of, scenario.reported_plans
        )
        self.regime = regime_of(scenario, as_of.year)
        self._said = scenario.changes_to([self.path] if self.path else [])

    @property
    def notices(self) -> list[str]:
        notices = [*self._said, *self.file.notices]
        if unreadable := self.file.totals.rejected_without_amount:
            notices.append(
                f"Rows set aside whose amount is unreadable, and so in no total: {unreadable:,}."
            )
        return notices

    def batches(
        self,
        progress: OnProgress | None = None,
        also: Collection[str] = (),
        ended: Callable[[ModelPoints], object] | None = None,
    ) -> Iterator[ModelPoints]:
        """Like policies come summed, unless they have figures of their own or `also` names more
        columns. `rows` counts them."""
        rate_book, table = self.rate_book, self.file.table
        is_sized = rate_book.plan_key("depends_on_size").any()
        if not (also or is_sized or any(name in table for name in _OWN_FIGURES)):
            batches = self.file.batches(self._faults, progress, also, ended)
            if (first := next(batches, None)) is not None:
                cohorts, notices = cohorts_of(rate_book, chain([first], batches))
                self._said += notices
                yield cohorts
            return
        for batch in self.file.batches(self._faults, progress, also, ended, ROWS_AT_ONCE):
            self._said += self._notices_on(batch)
            yield priced(rate_book, batch)
            del batch  # before the next is read

    def _faults(self, rows: ModelPoints) -> list[tuple[Flags, str, str]]:
        from model_office.inputs.in_force.modes import NOT_A_MODE

        faults = unvaluable(self.rate_book, rows, with_experience=False)
        if "deferred_share" in rows and (unknown := np.isnan(rows.deferred_share)).any():
            if self.regime.has_election:
                basis = priced(self.rate_book, rows).basis
                unknown &= self.rate_book.basis_key("cash_value_floor")[basis]
            faults += [(unknown, "premium_mode", NOT_A_MODE)] if unknown.any() else []
        return faults

    def _notices_on(self, rows: ModelPoints) -> Iterator[str]:
        rate_book, table = self.rate_book, self.file.table
        yield from on_missing_lives(rate_book, rows, with_experience=False)
        if lacks_premiums(rate_book, rows):
            yield BLANK_PREMIUMS
        if "second_age" in rows and (rows.second_age[~rate_book.has_two_lives(rows)] >= 0).any():
            heading = quoted(table.heading("second_age").text)
            yield f"{table.name}: {heading} is given for plans on one life, and is not used there."
        is_lacking = rate_book.is_reported(rows) & np.isnan(rows.cash_value)
        if is_lacking.any() and not self.regime.has_election:
            yield (
                f"{table.name}: some reported rows have no cash_value. It counts as 0, so their "
                "tax reserve may be too low."
            )

    def control(self, sums: pd.DataFrame) -> pd.DataFrame:
        """The control totals, from sums of `rows` and `amount` that each have a `status`."""
        totals = self.file.totals
        rows, amounts = (sums.groupby("status")[name].sum() for name in ("rows", "amount"))
        lines = [
            ("read", totals.rows_read, totals.amount_read),
            *((s, int(rows.get(at, 0)), amounts.get(at, 0.0)) for at, s in enumerate(STATUSES)),
            *([("ended", totals.rows_ended, totals.amount_ended)] if totals.rows_ended else []),
            ("set aside", totals.rows_rejected, totals.amount_rejected),
        ]
        return pd.DataFrame(lines, columns=["item", "rows", "amount"])
