"""Results per dollar of each row of a mix, from which any other mix is one contraction away."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from model_office.analysis.quantities import quantity_named
from model_office.analysis.rows import FIGURES
from model_office.contracts.checks import check_cells, flaws
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.model_points import ALWAYS_SHOWN
from model_office.office.dials import per_unit
from model_office.office.pricing import rated_mix
from model_office.office.roll_up import IssueSchedule, roll_up
from model_office.scenario.scenario import ScenarioOrName, as_scenario
from model_office.tax import regime_of
from model_office.tax.tax_reserve import cap, tax_reserve


@dataclass(frozen=True, eq=False)
class UnitResults:
    """Over `cell` and `year`. A cell has a `plan`, an `issue_age`, a life and its `amount`."""

    block: xr.Dataset
    """Per dollar issued in year 1."""
    office: xr.Dataset
    """Per dollar issued in every year, each on its own year's basis: no growth, and no dials."""

    def project(self, mixes: ArrayLike) -> xr.Dataset:
        """Totals over `view`, `mix` and `year`, for amounts by mix and cell."""
        amounts = np.atleast_2d(np.asarray(mixes, np.float64))
        cells = self.block.sizes["cell"]
        if amounts.ndim != 2 or amounts.shape[1] != cells:
            raise InputError(f"mixes: give {cells} amounts for each mix, one for each cell.")
        if not (np.isfinite(amounts) & (amounts >= 0)).all():
            raise InputError("mixes: an amount is negative or not finite. Give 0 or more.")
        views = (self.block, self.office)
        totals = {
            name: (("view", "mix", "year"), amounts @ np.array([v[name].values for v in views]))
            for name in self.block
        }
        return xr.Dataset(totals, {"view": ["block", "office"], "year": self.block["year"]})


def unit_results(scenario: ScenarioOrName) -> UnitResults:
    """The factors of a scenario's mix. A row with no amount is left out if it cannot be issued."""
    scenario = as_scenario(scenario)
    mix, settings = scenario.mix, scenario.settings
    if mix is None:
        raise InputError(scenario.fault("issues.mix", "this needs a mix. Give one."))
    rate_book, years = RateBook(scenario), np.arange(1, settings.years + 1)
    issue_years = settings.first_year + years - 1
    first_of_era, era = rate_book.eras(issue_years)
    by_era = [
        rated_mix(rate_book, per_unit(mix).assign(issue_year=first)) for first in first_of_era
    ]
    flawed = np.zeros(len(mix), bool)
    for cells in by_era:
        for flaw in flaws(rate_book, cells):
            flawed |= flaw.cells
    rows = np.flatnonzero(~flawed | (mix.amount > 0))

    schedules = []
    for place, cells in enumerate(by_era):
        check_cells(rate_book, cells[rows])
        issued = np.array([years == 1, years > 0]) & (era == place)
        amounts = np.broadcast_to(issued[..., None].astype(float), (*issued.shape, len(rows)))
        points = cells[rows].assign(issue_year=settings.first_year)
        schedules.append(IssueSchedule(points, amounts, np.arange(len(rows))))
    axes = xr.Coordinates({"view": ["block", "office"], "cell": rows, "year": years})
    for_tax = () if regime_of(scenario).has_election else (tax_reserve, cap)
    cube = roll_up(rate_book, schedules, [*map(quantity_named, FIGURES), *for_tax], axes)
    described = {
        "plan": np.array(scenario.plan_names)[mix.plan],
        "issue_age": mix.issue_age,
        **mix.lives(ALWAYS_SHOWN),
        "amount": mix.amount,
    }
    cube = cube.drop_vars("cell").assign_coords(
        {n: ("cell", v[rows]) for n, v in described.items()}
    )
    return UnitResults(*(cube.sel(view=view, drop=True) for view in ("block", "office")))
