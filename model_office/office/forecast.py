"""Business that is held as reported, carried forward by the scenario's forecast."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.grouping import distinct
from model_office.model_points import ModelPoints
from model_office.names import plain
from model_office.office import gain
from model_office.office.at_date import SeriatimValuation
from model_office.scenario.forecast import ForecastKeys, Outlook
from model_office.valuation import cash_flows, quantities
from model_office.valuation.quantities import Quantity, deficiency, in_force, statement
from model_office.valuation.reinsurance import coinsured as share_coinsured
from model_office.valuation.reinsurance import reinsurance_premiums, statement_net

if TYPE_CHECKING:
    from model_office.inputs.in_force.codes import PlanCodes

RUN_OFF_YEARS = 20


def outlooks(keys: ForecastKeys, codes: PlanCodes) -> list[Outlook]:
    """For each of a file's codes. A rule changes only the keys that it gives."""
    rules = [(set(map(plain, rule.plans)), rule) for rule in keys.rules]
    known: dict[tuple[int, ...], Outlook] = {}

    def outlook(names: set[str]) -> Outlook:
        applying = tuple(place for place, (plans, _) in enumerate(rules) if plans & names)
        if applying not in known:
            given = (keys, *(keys.rules[place] for place in applying))
            changes = {k: v for one in given for k, v in one if k in one.model_fields_set}
            known[applying] = keys.model_copy(update=changes)
        return known[applying]

    return [outlook({plain(code), plain(plan)}) for code, plan in codes.with_their_plans()]


@dataclass(frozen=True, eq=False)
class Forecast:
    """Each balance keeps its opening ratio to the reserve. Arrays run by code, and then by year."""

    rate_book: RateBook
    rows: ModelPoints
    outlooks: Sequence[Outlook]
    """By the code of a row."""

    @cached_property
    def _codes(self) -> tuple[Integers, Integers]:
        return distinct([self.rows.code])

    @cached_property
    def _valuation(self) -> SeriatimValuation:
        return SeriatimValuation(self.rate_book, self.rows, ())

    @property
    def plans(self) -> Integers:
        return self.rows.plan[self._codes[0]]

    def figures(self, wanted: Sequence[Quantity], years: range) -> Floats:
        """By quantity, code and year."""
        path = self._path(max(years[-1], self.rate_book.settings.years))
        flows = self._flows(path) if any(one.when != "balance" for one in wanted) else {}

        def by_year(one: Quantity) -> Floats:
            if one.when == "balance":
                return self._opening(self._valuation[one]) * path
            return np.pad(flows.get(one, 0 * path[:, 1:]), ((0, 0), (1, 0)))

        return np.array([by_year(one)[:, years[0] : years[-1] + 1] for one in wanted])

    def _opening(self, by_row: Floats) -> Floats:
        return np.bincount(self._codes[1], by_row)[:, None].astype(np.float64)

    def _key(self, name: str) -> list[object]:
        return [getattr(self.outlooks[code], name) for code in self.rows.code[self._codes[0]]]

    def _path(self, years: int) -> Floats:
        """From 1 at the opening. After the last year shown, what is left goes in equal steps."""
        shown = self.rate_book.settings.years
        growth = [np.pad(np.array(g), (0, shown), "edge")[:shown] for g in self._key("growth")]
        grown = np.cumprod(np.pad(1 + np.array(growth), ((0, 0), (1, 0)), constant_values=1), 1)
        left = np.maximum(1 - np.arange(1, years - shown + 1) / RUN_OFF_YEARS, 0)
        return np.hstack([grown, grown[:, -1:] * left])

    def _flows(self, path: Floats) -> dict[Quantity, Floats]:
        """From year 1. Claims, expenses and the like are not known, and so are `other_outgo`."""
        valuation, settings = self._valuation, self.rate_book.settings
        face = self._opening(valuation[in_force]) * path
        direct, net = (self._opening(valuation[q]) * path for q in (statement, statement_net))
        margin, paid = (np.array(self._key(key), float)[:, None] for key in ("margin", "premiums"))
        paid = paid * (np.arange(path.shape[1] - 1) < settings.years)
        coinsured = (
            valuation[share_coinsured] if self.rate_book.treaties else 0 * valuation[statement]
        )
        premiums = paid * direct[:, :-1]
        ceded = paid * self._opening(coinsured * valuation[statement]) * path[:, :-1]
        held = net + self._opening((1 - coinsured) * valuation[deficiency]) * path
        cash = gain.cash_for(margin * net[:, :-1], held, settings.company.earnings_rate or 0)
        capitalized = gain.capitalized_share(self.rate_book, self.plans)[:, None]
        return {
            quantities.opening: face[:, :-1],
            quantities.issues: np.maximum(np.diff(face), 0),
            quantities.withdrawals: np.maximum(-np.diff(face), 0),
            cash_flows.premiums: premiums,
            reinsurance_premiums: ceded,
            gain.capitalized_on_premiums: capitalized * (premiums - ceded),
            gain.other_outgo: premiums - ceded - cash,
        }
