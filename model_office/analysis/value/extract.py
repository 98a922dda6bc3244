"""A file of policies as rows that are checked, rated and ready to value."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.inputs.in_force.columns import OWN_FIGURES, SINCE_1_2
from model_office.inputs.in_force.holding import WHY, Held, Reserves
from model_office.inputs.reader import quoted
from model_office.inputs.reader.dates import sure_date
from model_office.model_points import ModelPoints
from model_office.notices import Cure, Notice, Place, assumed, for_the_record
from model_office.office.at_date import STATUSES, VALUED, SeriatimValuation
from model_office.office.cohorts import (
    BLANK_PREMIUMS,
    cohorts_of,
    lacks_premiums,
    on_missing_lives,
)
from model_office.office.holding import with_bases
from model_office.office.omissions import Omissions
from model_office.office.row_checks import RowFault, row_faults
from model_office.progress import OnProgress
from model_office.scenario.checking import expect
from model_office.scenario.scenario import (
    DEFAULT_SCENARIO,
    TODAYS_SCENARIO,
    Scenario,
    ScenarioOrName,
    as_scenario,
)
from model_office.tax import regime_of
from model_office.valuation.cautions import CERTAIN_AT_HIGHEST_RATE
from model_office.valuation.quantities import Quantity

Policies = str | PathLike[str] | pd.DataFrame

ROWS_AT_ONCE = 700_000
"""Each cell is valued once for so many rows, and no more than that are in memory."""
_OWN_FIGURES = ("gross_premium", "second_age", "premium_mode", *OWN_FIGURES, *SINCE_1_2)


def scenario_for(scenario: ScenarioOrName | None, reserves: Reserves | None) -> Scenario:
    """A company that starts from its own reserves is one of today."""
    usual = DEFAULT_SCENARIO if reserves in (None, "modeled") else TODAYS_SCENARIO
    loaded = as_scenario(usual if scenario is None else scenario)
    return loaded.with_changes({"in_force.reserves": reserves}) if reserves else loaded


def as_date(given: date | str, name: str) -> date:
    try:
        return sure_date(given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


class Extract:
    def __init__(self, policies: Policies, as_of: date, rate_book: RateBook) -> None:

        expect(str | PathLike | pd.DataFrame, "a path or a DataFrame", policies=policies)
        self.as_of, self.rate_book, scenario = as_of, rate_book, rate_book.scenario
        source = policies if isinstance(policies, pd.DataFrame) else Path(policies)
        self.path = source if isinstance(source, Path) else None
        self.file = scenario.extract(source, as_of)
        self.regime = regime_of(scenario, as_of.year)
        self._said = dict.fromkeys(scenario.changes_to([self.path] if self.path else []))
        self.omissions = Omissions(rate_book, self.file)

    @property
    def plan_names(self) -> list[str]:
        """The scenario's, and then each code met so far that stands as a plan."""
        return self.file.plan_codes.plan_names

    @property
    def notices(self) -> list[Notice]:
        return [*self.omissions.notices(), *self._said, *self.file.notices]

    def batches(
        self,
        progress: OnProgress | None = None,
        also: Collection[str] = (),
        ended: Callable[[ModelPoints], object] | None = None,
    ) -> Iterator[ModelPoints]:
        """Like policies come summed, unless they have figures of their own or `also` names more
        columns. `rows` counts them."""
        rate_book, file = self.rate_book, self.file
        if "policy_id" in file.table and not self.regime.has_election:
            also = (*also, "contract")
        is_sized = rate_book.treaties or rate_book.plan_key("depends_on_size").any()
        if also or is_sized or any(name in file.table for name in _OWN_FIGURES):
            # With no cells to value, smaller batches are quicker. But a listing keeps to its order.
            has_cells = rate_book.settings.in_force.reserves != "reported"
            at_once = ROWS_AT_ONCE if has_cells or "policy_id" in also else ROWS_AT_ONCE // 10
            batches = file.batches(self._faults, progress, also, ended, at_once)
            yield from file.in_whole_contracts(
                batches, at_once, self._prepared, joins="contract" in also
            )
        else:
            cohorts, notices = cohorts_of(
                rate_book, file.batches(self._faults, progress, (), ended)
            )
            self._said |= dict.fromkeys(notices)
            yield from filter(len, [cohorts])

    def valued(self, rows: ModelPoints, quantities: Sequence[Quantity]) -> SeriatimValuation:
        """One of its batches, with note taken of all that the figures leave out or assume."""
        valuation = SeriatimValuation(self.rate_book, rows, quantities)
        self.omissions.add(valuation)
        self._said |= dict.fromkeys(valuation.notices)
        return valuation

    def _prepared(self, rows: ModelPoints) -> ModelPoints:
        self._said |= dict.fromkeys([*self._on_modeled(rows), *self._on_reported(rows)])
        return with_bases(self.rate_book, rows)

    def _faults(self, rows: ModelPoints) -> list[RowFault]:
        from model_office.inputs.in_force.modes import NOT_A_MODE

        faults = row_faults(self.rate_book, rows, with_experience=False)
        if "deferred_share" in rows and (unknown := np.isnan(rows.deferred_share)).any():
            unknown &= ~rows.is_reported
            if self.regime.has_election and unknown.any():
                basis = with_bases(self.rate_book, rows).basis
                unknown &= self.rate_book.basis_key("cash_value_floor")[basis]
            faults += [(unknown, "premium_mode", NOT_A_MODE)] if unknown.any() else []
        return faults

    def _on_modeled(self, rows: ModelPoints) -> Iterator[Notice]:
        if rows.is_reported.all():
            return
        rate_book, table, rows = self.rate_book, self.file.table, rows.modeled
        yield from on_missing_lives(rate_book, rows, with_experience=False)
        if lacks_premiums(rows):
            yield BLANK_PREMIUMS
        if "second_age" in rows and (rows.second_age[~rate_book.has_two_lives(rows)] >= 0).any():
            heading = quoted(table.heading("second_age").text)
            fact = f"{heading} is given for plans on one life, and is not used there."
            yield for_the_record("idle_second_age", fact, place=Place(table.name))

    def _on_reported(self, rows: ModelPoints) -> Iterator[Notice]:
        if "held" not in rows or self.regime.has_election:
            return
        table, is_reported = self.file.table, rows.is_reported
        if (is_reported & np.isnan(rows.cash_value)).any():
            fact = (
                "Some reported rows have no cash value. It counts as 0, so their tax reserve may "
                "be too low."
            )
            cure = Cure("If the file has them, name their column", "in_force.columns.cash_value")
            yield assumed("no_cash_value", fact, place=Place(table.name), cure=cure)
        if lacking := [n for n in ("deferred_premium", "deficiency_reserve") if n not in table]:
            words = " or ".join(name.replace("_", " ") for name in lacking)
            yield assumed(
                "no_own_figure", f"The file gives no {words}, so reported rows have none."
            )
        if (rows.plan >= len(self.rate_book.plans)).any():
            fact = (
                "A plan code that is not mapped is taxed as life insurance under section 807(d), "
                "and its rows are joined with any others of the same policy."
            )
            cure = Cure("For another tax class, map the code to a plan", "in_force.plans")
            yield assumed("class_of_codes", fact, cure=cure)
        if self.rate_book.plan_key_is("tax_class", "certain", rows.plan).any():
            yield CERTAIN_AT_HIGHEST_RATE

    def control(self, sums: pd.DataFrame) -> pd.DataFrame:
        """From sums of `rows`, `amount` and `statement` by `status` and how they are `held`."""
        totals, figures = self.file.totals, ["rows", "amount", "statement"]
        is_split = self.rate_book.settings.in_force.reserves == "either"
        held = sums["held"].where(is_split & (sums["status"] == VALUED), 0)
        items = [
            WHY[Held(why)] if why else STATUSES[status]
            for status, why in zip(sums["status"], held, strict=True)
        ]
        order = [
            STATUSES[VALUED],
            *(words for words in WHY.values() if words in items),
            *STATUSES[1:],
        ]
        summed = sums[figures].groupby(np.array(items, object)).sum().reindex(order, fill_value=0)
        ended = [("ended", totals.rows_ended, totals.amount_ended, np.nan)]
        lines = [
            ("read", totals.rows_read, totals.amount_read, np.nan),
            *summed.itertuples(),
            *(ended if totals.rows_ended else []),
            ("set aside", totals.rows_rejected, totals.amount_rejected, np.nan),
        ]
        return pd.DataFrame(lines, columns=["item", *figures]).astype({"rows": np.int64})
