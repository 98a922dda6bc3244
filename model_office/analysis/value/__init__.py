"""The reserves on a company's own policies, with control totals that tie to its file."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model_office.analysis.value.attained_age import AttainedAgeListing
from model_office.analysis.value.by_basis import basis_held, far_from_the_law, named
from model_office.analysis.value.extract import Extract, Policies, as_date
from model_office.analysis.value.listing import IDS, LISTED, policy_listing, with_ended
from model_office.analysis.value.result import COLUMNS, COMPARED, InForceValue
from model_office.analysis.value.sums import RunningSums
from model_office.arrays import ratio
from model_office.contracts.rate_book import RateBook
from model_office.model_points import ModelPoints
from model_office.office.at_date import VALUED, SeriatimValuation, seriatim_valuations
from model_office.office.cohorts import amounts_ceded
from model_office.progress import OnProgress
from model_office.scenario.scenario import DEFAULT_SCENARIO, ScenarioOrName, as_scenario
from model_office.tax.tax_reserve import LIMBS
from model_office.valuation.quantities import RESERVES, cash_value, deferred_premium, policies

__all__ = ["InForceValue", "unknown_plans", "value"]

Audit = Callable[[pd.DataFrame], object]
MOST_DIFFERENCES = 20
RowFigures = dict[str, NDArray[Any]]
_QUANTITIES = (policies, *RESERVES, cash_value, deferred_premium)
_KEYS = ("plan", "basis", "issue_year", "status")
_DIFFERENCES = ("row", *IDS, "plan", "issue_year", "amount", "statement", "reported_reserve")


def value(
    policies: Policies,
    as_of: date | str,
    scenario: ScenarioOrName | None = None,
    *,
    audit: Audit | None = None,
    progress: OnProgress | None = None,
) -> InForceValue:
    """Value an in-force file, or a frame with its columns, on a scenario's plans and bases.

    `audit` is handed each policy's own figures, a batch at a time.
    """
    extract = _opened(policies, as_of, scenario)
    totals, ended = _Totals(extract), list[ModelPoints]()
    is_reconciled, listing = "reported_reserve" in extract.file.table, None

    def on_ended(rows: ModelPoints) -> None:
        totals.reported_on_ended += np.nansum(rows.reported_reserve)
        ended.extend([rows] if audit else [])

    def hand_over(listing: pd.DataFrame | None) -> None:
        if ended:
            listing = with_ended(extract.rate_book, listing, ModelPoints.joined(ended))
            ended.clear()
        if audit and listing is not None and len(listing):
            audit(listing)

    for rows in extract.batches(progress, IDS if audit or is_reconciled else (), on_ended):
        figures = totals.add(rows, by_row=audit is not None)
        if audit:
            hand_over(listing := policy_listing(extract.rate_book, rows, figures))
            listing = listing[:0].copy()
        del rows, figures  # before the next are read
    hand_over(listing)
    return totals.result()


def unknown_plans(
    policies: Policies, as_of: date | str, scenario: ScenarioOrName | None = None
) -> pd.DataFrame:
    """Each code in force that is no `plan` of the scenario, with its `policies` and `amount`."""
    codes = _opened(policies, as_of, scenario).file.unknown_codes().get("plan", [])
    return pd.DataFrame(codes, columns=["plan", "policies", "amount"])


def _opened(policies: Policies, as_of: date | str, scenario: ScenarioOrName | None) -> Extract:
    rate_book = RateBook(as_scenario(DEFAULT_SCENARIO if scenario is None else scenario))
    return Extract(policies, as_date(as_of, "as-of"), rate_book)


class _Totals:
    """All that is kept of the rows as they go by."""

    def __init__(self, extract: Extract) -> None:
        self._extract, self._rate_book = extract, extract.rate_book
        self._quantities = (*_QUANTITIES, *extract.regime.reserves)
        names = [one.name for one in self._quantities]
        self._sums = RunningSums(_KEYS, [*names, "deficiency_ceded", "rows", "amount", *COMPARED])
        self._karup = AttainedAgeListing(extract.rate_book)
        self._differences: list[pd.DataFrame] = []
        self._notices: list[str] = []
        self.reported_on_ended = 0.0

    def add(self, rows: ModelPoints, *, by_row: bool) -> RowFigures:
        """Values the rows. Their own figures are put together only if wanted `by_row`."""
        is_priced, own = not np.isnan(rows.premium_extra).all(), RowFigures()
        wanted = (*self._quantities, *self._karup.QUANTITIES * is_priced)
        # Only a reconciliation names policies, and text is slow to gather.
        bare = rows if "reported_reserve" in rows else rows.assign(**dict.fromkeys(IDS))
        for places, valuation in seriatim_valuations(self._rate_book, bare):
            figures = self._add_group(valuation, {one.name: one(valuation) for one in wanted})
            for name in figures.keys() & LISTED if by_row else ():
                if name not in own:
                    own[name] = np.empty(len(rows), figures[name].dtype)
                own[name][places] = figures[name]
        return own

    def _add_group(self, valuation: SeriatimValuation, found: RowFigures) -> RowFigures:
        rate_book, rows = self._rate_book, valuation.cells
        self._notices += valuation.notices()
        is_compared = ~np.isnan(rows.reported_reserve)
        ceded_share = ratio(amounts_ceded(rate_book, rows), rows.amount)
        figures = found | {
            "deficiency_ceded": found["deficiency"] * ceded_share,
            "basis": basis_held(rate_book, rows),
            "status": rows.column("status"),
            "rows": rows.columns.get("rows", np.ones(len(rows))),
            "compared_policies": rows.policies * is_compared,
            "compared_statement": found["statement"] * is_compared,
            "reported_reserve": np.where(is_compared, rows.reported_reserve, 0),
        }
        self._sums.add(rows.columns | figures)
        self._karup.add(rows, found)
        if is_compared.any():
            gap = np.abs(figures["compared_statement"] - figures["reported_reserve"])
            widest = np.argsort(-gap, kind="stable")[:MOST_DIFFERENCES]
            widest = widest[gap[widest] >= 0.005]
            lines = rows[widest].assign(statement=found["statement"][widest]).only(_DIFFERENCES)
            self._differences.append(pd.DataFrame(lines.columns))
        return figures

    def result(self) -> InForceValue:
        extract, rate_book, sums = self._extract, self._rate_book, self._sums.to_frame()
        valued = sums[sums["status"] == VALUED]
        # A reserve that the company holds on a policy that we find expired is a difference too.
        lines = named(rate_book, sums[(sums["status"] == VALUED) | (sums["reported_reserve"] != 0)])
        lacking = {*COLUMNS, *(limb.name for limb in LIMBS)} - {*lines}
        lines = self._with_plan_names(lines).assign(**dict.fromkeys(sorted(lacking), np.nan))
        lines["deficiency_net"] = lines["deficiency"] - lines["deficiency_ceded"]
        far = far_from_the_law(rate_book, valued)
        notices = [
            *rate_book.scenario.notices,
            *extract.notices,
            *self._notices,
            *filter(None, [far]),
        ]
        return InForceValue(
            rate_book.scenario,
            extract.path,
            extract.as_of,
            lines.drop(columns=["basis", "status", "rows", "amount"]),
            extract.control(sums),
            self._karup,
            self._largest_differences(),
            far,
            extract.file.rejected_rows,
            tuple(dict.fromkeys([*notices, *self._on_totals(valued)])),
            extract.file.table.record,
        )

    def _on_totals(self, valued: pd.DataFrame) -> Iterator[str]:
        if not len(valued):
            yield f"No policy is in force on {self._extract.as_of}. Check the date."
        if self.reported_on_ended:
            yield (
                f"Rows that have ended have reported reserves of ${self.reported_on_ended:,.0f}, "
                "which are left out."
            )

    def _largest_differences(self) -> pd.DataFrame:
        lines = pd.concat(self._differences or [pd.DataFrame(columns=list(_DIFFERENCES))])
        lines = lines.assign(difference=lines["statement"] - lines["reported_reserve"])
        lines = lines.sort_values("row")
        lines = lines.sort_values("difference", key=lambda gap: -gap.abs(), kind="stable")
        return self._with_plan_names(lines[:MOST_DIFFERENCES]).reset_index(drop=True)

    def _with_plan_names(self, lines: pd.DataFrame) -> pd.DataFrame:
        return lines.assign(plan=[self._rate_book.scenario.plan_names[p] for p in lines["plan"]])
