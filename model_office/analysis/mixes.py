"""Results per dollar of each row of a mix, from which any other mix is one contraction away."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from model_office.analysis.rows import FIGURES
from model_office.contracts.book import Book
from model_office.contracts.checks import check_cells, flaws
from model_office.errors import InputError
from model_office.office.issues import mix_cells
from model_office.office.persistency import follow
from model_office.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class UnitResults:
    """Over `cell` and `year`. A cell has a `plan`, an `issue_age`, a `sex` and its `amount`."""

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
            name: (("view", "mix", "year"), amounts @ np.stack([v[name].values for v in views]))
            for name in FIGURES
        }
        return xr.Dataset(totals, {"view": ["block", "office"], "year": self.block["year"]})


def unit_results(scenario: Scenario) -> UnitResults:
    """The factors of a scenario's mix. A row with no amount is left out if it cannot be issued."""
    mix, settings = scenario.mix, scenario.settings
    if mix is None:
        raise InputError(f"{scenario.where()}, issues.mix: this needs a mix. Give one.")
    book, years = Book(scenario), settings.years
    issue_years = settings.first_year + np.arange(years)
    first_of_era, era = book.bases.eras(issue_years)
    every_row = np.arange(len(mix.amount))
    by_era = [mix_cells(book, mix, int(issue_years[first]), every_row) for first in first_of_era]
    flawed = np.zeros(len(every_row), bool)
    for cells in by_era:
        for flaw in flaws(book, cells):
            flawed |= flaw.cells
    rows = every_row[~flawed | (mix.amount > 0)]

    block = None
    office = np.zeros((len(FIGURES), years, len(rows)))
    for place, cells in enumerate(by_era):
        check_cells(book, cells[rows])
        per_unit = np.stack(list(follow(book, cells[rows], FIGURES, years).values()))
        block = per_unit if block is None else block
        for year in np.flatnonzero(era == place):
            office[:, year:] += per_unit[:, : years - year]
    assert block is not None

    coordinates = {
        "plan": ("cell", np.array(scenario.plan_names)[mix.plan[rows]]),
        "issue_age": ("cell", mix.issue_age[rows]),
        "sex": ("cell", np.where(mix.female[rows], "female", "male")),
        "amount": ("cell", mix.amount[rows]),
        "year": np.arange(1, years + 1),
    }
    return UnitResults(
        *(
            xr.Dataset(
                {n: (("cell", "year"), v.T) for n, v in zip(FIGURES, view, strict=True)},
                coordinates,
            )
            for view in (block, office)
        )
    )
