"""The reserves on a company's own policies, with control totals that tie to its file."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model_office.analysis.value.attained_age import AttainedAgeListing
from model_office.analysis.value.by_basis import far_from_the_law, named
from model_office.analysis.value.extract import Extract, Policies, as_date, scenario_for
from model_office.analysis.value.listing import IDS, policy_listing, with_ended
from model_office.analysis.value.result import (
    COLUMNS,
    COMPARED,
    FOR_THE_BRIDGE,
    THEIRS,
    InForceValue,
)
from model_office.analysis.value.sums import RunningSums
from model_office.contracts.rate_book import RateBook
from model_office.inputs.in_force.holding import Reserves
from model_office.model_points import ModelPoints
from model_office.notices import changes_the_answer
from model_office.office.at_date import VALUED
from model_office.progress import OnProgress
from model_office.scenario.scenario import ScenarioOrName
from model_office.tax.net import cap_net, deferred_tax_asset_net
from model_office.tax.tax_reserve import LIMBS, limb
from model_office.valuation.quantities import (
    RESERVES,
    cash_value,
    deferred_premium,
    policies,
)
from model_office.valuation.reinsurance import deficiency_ceded, statement_ceded, statement_net

__all__ = ["InForceValue", "unknown_plans", "value"]

Audit = Callable[[pd.DataFrame], object]
MOST_DIFFERENCES = 20
RowFigures = dict[str, NDArray[Any]]
_QUANTITIES = (
    policies,
    *RESERVES,
    cash_value,
    deferred_premium,
    deficiency_ceded,
    statement_ceded,
    statement_net,
)
_KEYS = ("plan", "basis", "issue_year", "status", "held")
_DIFFERENCES = ("row", *IDS, "plan", "issue_year", "amount", "statement", "reported_reserve")


def value(
    policies: Policies,
    as_of: date | str,
    scenario: ScenarioOrName | None = None,
    *,
    audit: Audit | None = None,
    progress: OnProgress | None = None,
    reserves: Reserves | None = None,
) -> InForceValue:
    """Value an in-force file, or a frame with its columns, on a scenario's plans and bases.

    `audit` is handed each policy's own figures, a batch at a time. `reserves` says whose are
    held: "modeled", "reported" or "either".
    """
    extract = _opened(policies, as_of, scenario, reserves)
    totals, ended, codes = _Totals(extract), list[ModelPoints](), extract.file.plan_codes
    is_modeled = extract.rate_book.settings.in_force.reserves != "reported"
    is_reconciled, listing = is_modeled and "reported_reserve" in extract.file.table, None

    def hand_over(listing: pd.DataFrame | None) -> None:
        if ended:
            listing = with_ended(codes, listing, ModelPoints.joined(ended))
            ended.clear()
        if audit and listing is not None and len(listing):
            audit(listing)

    also = (*IDS, "code") if audit else IDS if is_reconciled else ()
    for batch in extract.batches(progress, also, ended.append if audit else None):
        rows, figures = totals.add(batch)
        if audit:
            hand_over(listing := policy_listing(extract.rate_book, codes, rows, figures))
            listing = listing[:0].copy()
        del batch, rows, figures  # before the next are read
    hand_over(listing)
    return totals.result()


def unknown_plans(
    policies: Policies, as_of: date | str, scenario: ScenarioOrName | None = None
) -> pd.DataFrame:
    """Each code in force that is no `plan` of the scenario, with its `policies` and `amount`."""
    codes = _opened(policies, as_of, scenario).file.unknown_codes().get("plan", [])
    return pd.DataFrame(codes, columns=["plan", "policies", "amount"])


def _opened(
    policies: Policies,
    as_of: date | str,
    scenario: ScenarioOrName | None,
    reserves: Reserves | None = None,
) -> Extract:
    return Extract(policies, as_date(as_of, "as-of"), RateBook(scenario_for(scenario, reserves)))


class _Totals:
    """All that is kept of the rows as they go by."""

    def __init__(self, extract: Extract) -> None:
        self._extract, self._rate_book, regime = extract, extract.rate_book, extract.regime
        for_tax = () if regime.has_election else (cap_net, deferred_tax_asset_net, limb)
        self._quantities = (*_QUANTITIES, *regime.reserves, *for_tax)
        names = [one.name for one in self._quantities if one.unit != "rate"]
        self._sums = RunningSums(_KEYS, [*names, "rows", "amount", *COMPARED, *THEIRS])
        self._karup = AttainedAgeListing(extract.rate_book)
        self._differences: list[pd.DataFrame] = []

    def add(self, rows: ModelPoints) -> tuple[ModelPoints, RowFigures]:
        """Values the rows. They come back with their `status`, and their own figures."""
        is_priced = "premium_extra" in rows and not np.isnan(rows.premium_extra).all()
        wanted = (*self._quantities, *(self._karup.QUANTITIES if is_priced else ()))
        valuation = self._extract.valued(rows, wanted)
        rows, figures = valuation.cells, {one.name: valuation[one] for one in wanted}
        counted = {"held": rows.held, "rows": rows.columns.get("rows", np.ones(len(rows)))}
        self._sums.add(rows.columns | counted | figures | _compared(rows, figures))
        self._karup.add(rows, figures)
        if "reported_reserve" in rows and not rows.is_reported.all():
            gap = np.nan_to_num(np.abs(figures["statement"] - rows.reported_reserve))
            least = np.partition(gap, -min(MOST_DIFFERENCES, len(gap)))[-MOST_DIFFERENCES:].min()
            widest = np.flatnonzero(gap >= max(least, 0.005))
            widest = widest[np.argsort(-gap[widest], kind="stable")[:MOST_DIFFERENCES]]
            lines = rows[widest].assign(statement=figures["statement"][widest]).only(_DIFFERENCES)
            self._differences.append(pd.DataFrame(lines.columns))
        return rows, figures

    def result(self) -> InForceValue:
        extract, rate_book, sums = self._extract, self._rate_book, self._sums.to_frame()
        valued = sums[sums["status"] == VALUED]
        # A reserve that the company holds on a policy that we find expired is a difference too.
        lines = named(rate_book, sums[(sums["status"] == VALUED) | (sums["reported_reserve"] != 0)])
        lacking = {*COLUMNS, *FOR_THE_BRIDGE, *(each.name for each in LIMBS)} - {*lines}
        lines = self._with_plan_names(lines).assign(**dict.fromkeys(sorted(lacking), np.nan))
        lines["deficiency_net"] = lines["deficiency"] - lines["deficiency_ceded"]
        notices = [
            *far_from_the_law(rate_book, valued),
            *extract.notices,
            *rate_book.scenario.notices,
            *extract.regime.notices_on_reinsurance(),
        ]
        if not len(valued):
            fact = f"No policy is in force on {extract.as_of}. Check the date."
            notices.append(changes_the_answer("nothing_in_force", fact))
        return InForceValue(
            rate_book.scenario,
            extract.path,
            extract.as_of,
            lines.drop(columns=["basis", "status", "held", "rows", "amount"]),
            extract.control(sums),
            self._karup,
            self._largest_differences(),
            extract.file.rejected_rows,
            tuple(dict.fromkeys(notices)),
            extract.file.table.record,
            extract.file.plan_codes.descriptions,
        )

    def _largest_differences(self) -> pd.DataFrame:
        lines = pd.concat(self._differences or [pd.DataFrame(columns=list(_DIFFERENCES))])
        lines = lines.assign(difference=lines["statement"] - lines["reported_reserve"])
        lines = lines.sort_values("row")
        lines = lines.sort_values("difference", key=lambda gap: -gap.abs(), kind="stable")
        return self._with_plan_names(lines[:MOST_DIFFERENCES]).reset_index(drop=True)

    def _with_plan_names(self, lines: pd.DataFrame) -> pd.DataFrame:
        names = self._extract.plan_names
        return lines.assign(plan=[names[plan] for plan in lines["plan"]])


def _compared(rows: ModelPoints, figures: RowFigures) -> RowFigures:
    """Ours and theirs, on the rows that give the company's own figure."""
    found, none = RowFigures(), np.zeros(len(rows))
    for theirs, count, ours in zip(
        THEIRS, COMPARED[::2], ("statement", "tax_reserve"), strict=True
    ):
        both = [rows.policies, figures.get(ours, none), rows.column(theirs)]
        if theirs not in rows:
            both = [none] * 3
        elif (is_blank := np.isnan(both[-1])).any():
            both = [np.where(is_blank, 0, each) for each in both]
        found |= dict(zip((count, f"compared_{ours}", theirs), both, strict=True))
    return found
