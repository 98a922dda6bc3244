"""Projects the business of each plan and issue year through the calendar years."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import xarray as xr

from model_office.arrays import Floats
from model_office.office.business import Business
from model_office.office.new_issues import blocks_by_issue_year
from model_office.office.persistency import MOVEMENTS, RESERVES, follow
from model_office.scenario.basis import Rule
from model_office.scenario.scenario import Scenario

_COHORTS_AT_ONCE = 4096


def run_off(
    scenario: Scenario,
    *,
    horizon: int | None = None,
    rules: Sequence[Rule] = (),
    quantities: Sequence[str] = RESERVES,
    crvm_share: float | None = None,
) -> xr.Dataset:
    """Dollars by plan, issue year and year. Year 0 is the opening balance.

    Issues stop after the scenario's years. Without a horizon, all business is followed to its end.
    """
    business = Business.of(scenario, rules)
    if horizon is None:
        horizon = scenario.settings.years + business.longest_cover
    years = min(horizon, business.longest_cover + 1)
    issue_years = business.issue_years
    cube = np.zeros((len(quantities), len(business.plans), len(issue_years), horizon + 1))
    first_new = len(issue_years) - scenario.settings.years
    for year, block in enumerate(blocks_by_issue_year(business, quantities, years, crvm_share)):
        in_view = cube[:, :, first_new + year, year + 1 : year + 1 + years]
        in_view += np.moveaxis(block[: in_view.shape[-1]], 0, -1)
    add_opening_business(cube, business, quantities, crvm_share)
    dims = ("plan", "issue_year", "year")
    return xr.Dataset(
        {
            name: (dims, part, {"units": "dollars"})
            for name, part in zip(quantities, cube, strict=True)
        },
        {"plan": business.plan_names, "issue_year": issue_years, "year": np.arange(horizon + 1)},
        {"notices": business.book.notices},
    )


def add_opening_business(
    cube: Floats, business: Business, quantities: Sequence[str], crvm_share: float | None = None
) -> None:
    """Add an in-force file to a cube by quantity, plan, issue year (or one for all) and year."""
    opening = business.opening
    if opening is None:
        return
    first_year, horizon = business.book.settings.first_year, cube.shape[-1] - 1
    plan = np.searchsorted(business.plans, opening.cells.plan)
    issue_place = (opening.issue_year - business.issue_years[0]) * (cube.shape[2] > 1)
    for start in range(0, len(opening.cells), _COHORTS_AT_ONCE):
        some = slice(start, start + _COHORTS_AT_ONCE)
        cells = opening.cells[some]
        years = int(business.book.cover_years(cells).max()) + 1
        per_unit = follow(
            business.book,
            cells,
            quantities,
            years,
            known_in=opening.known_in[some],
            crvm_share=crvm_share,
        )
        year = np.arange(years)[:, None] + opening.issue_year[some] - first_year + 1
        shown = (year >= 0) & (year <= horizon)
        slot = ((plan[some] * cube.shape[2] + issue_place[some]) * (horizon + 1) + year)[shown]
        for name, figures in zip(quantities, cube, strict=True):
            dollars = (per_unit[name] * opening.amount[some])[shown]
            figures += np.bincount(slot, dollars, figures.size).reshape(figures.shape)
    for name, figures in zip(quantities, cube, strict=True):
        if name in MOVEMENTS:
            figures[..., 0] = 0  # what moved before the opening balance is not projected
