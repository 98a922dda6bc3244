"""The main job: one year's issue, and the whole office, valued both ways."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.rows import FIGURES, ratio_of, view_rows
from model_office.arrays import Floats
from model_office.office.business import Business
from model_office.office.new_issues import blocks_by_issue_year
from model_office.office.persistency import MOVEMENTS, RESERVES, follow
from model_office.office.run_off import add_opening_business
from model_office.scenario.scenario import Scenario

_QUANTITIES = (*RESERVES, *MOVEMENTS)


@dataclass(frozen=True, eq=False, repr=False)
class Projection:
    """Dollars at the end of each year.

    `block` and `office` run over `plan` and `year`. They hold `in_force`, the reserves
    (`statement`, `exact`, `approximate`, `deficiency`), and the movements of the amount in force:
    `opening` + `issues` - `deaths` - `withdrawals` - `expiries` = `in_force`.
    """

    scenario: Scenario
    block: xr.Dataset
    """The issues of year 1, followed through time."""
    office: xr.Dataset
    """All years' issues, with any business already in force."""
    notices: tuple[str, ...]
    _business: Business

    @cached_property
    def by_age(self) -> xr.Dataset:
        """The block's amounts and reserves over `plan`, `issue_age` and `policy_year`."""
        business, years = self._business, self.scenario.settings.years
        cells, plans = business.cells, business.plans
        ages = np.unique([] if cells is None else cells.issue_age).astype(np.int64)
        cube = np.zeros((len(RESERVES), len(plans), len(ages), years))
        if cells is not None:
            slot = np.searchsorted(plans, cells.plan), np.searchsorted(ages, cells.issue_age)
            per_unit = follow(business.book, cells, RESERVES, years)
            for total, figures in zip(cube, per_unit.values(), strict=True):
                np.add.at(total, slot, (figures * business.amounts[0]).T)
        axes = {
            "plan": business.plan_names,
            "issue_age": ages,
            "policy_year": np.arange(1, years + 1),
        }
        return _labelled(self.scenario, cube, xr.Coordinates(axes))

    def __repr__(self) -> str:
        return f"<Projection of {self.scenario.name}: {dict(self.office.sizes)}>"

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        frame = self._rows((*FIGURES, "deficiency"))
        ratio = ratio_of(frame["approximate"].to_numpy(), frame["exact"].to_numpy())
        frame.insert(len(frame.columns) - 1, "ratio", ratio)
        return frame

    def movements(self) -> pd.DataFrame:
        """The roll-forward of the amount in force, in the same rows."""
        return self._rows((*MOVEMENTS, "in_force")).rename(columns={"in_force": "closing"})

    def _rows(self, names: tuple[str, ...]) -> pd.DataFrame:
        views = {"block": self.block, "office": self.office}
        return pd.concat(
            [view_rows(v, cube, names) for v, cube in views.items()], ignore_index=True
        )


def project(scenario: Scenario) -> Projection:
    """Project a scenario's block and office."""
    business = Business.of(scenario)
    years = scenario.settings.years
    by_year = np.zeros((2, years + 1, len(_QUANTITIES), len(business.plans)))
    for year, issued in enumerate(blocks_by_issue_year(business, _QUANTITIES, years)):
        views = by_year if year == 0 else by_year[1]  # the block is the first year's issues
        views[..., year + 1 :, :, :] += issued[: years - year]
    block, office = np.moveaxis(by_year, 1, -1)
    add_opening_business(office[:, :, None], business, _QUANTITIES)
    axes = xr.Coordinates({"plan": business.plan_names, "year": np.arange(1, years + 1)})
    return Projection(
        scenario,
        _labelled(scenario, block[..., 1:], axes),
        _labelled(scenario, office[..., 1:], axes),
        business.book.notices,
        business,
    )


def _labelled(scenario: Scenario, cube: Floats, coordinates: xr.Coordinates) -> xr.Dataset:
    figures = {
        name: (tuple(coordinates), part, {"units": "dollars"})
        for name, part in zip(_QUANTITIES, cube, strict=False)
    }
    sources = [table.source for table in scenario.library.mortality.values()]
    sources += [table.source for table in scenario.library.withdrawal.values()]
    about = {
        "title": scenario.title,
        "first_year": scenario.settings.first_year,
        "sources": sources,
    }
    return xr.Dataset(figures, coordinates, about)
