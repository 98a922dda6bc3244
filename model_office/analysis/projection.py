"""The main job: one year's issue, and the whole office, valued both ways."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.rows import FIGURES, ratio_of, view_rows
from model_office.arrays import Floats
from model_office.office.persistency import MOVEMENTS, RESERVES, follow
from model_office.office.run_off import Business, add_new_issues, add_opening_business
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
    by_age: xr.Dataset
    """The block's amounts and reserves over `plan`, `issue_age` and `policy_year`."""
    notices: tuple[str, ...]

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
    years, plans = scenario.settings.years, business.plans
    office = np.zeros((len(_QUANTITIES), len(plans), 1, years + 1))
    ages = np.zeros(0, np.int64)
    by_age = np.zeros((len(_QUANTITIES), years, len(plans), 0))
    if (cells := business.cells) is not None:
        per_unit = follow(business.book, cells, _QUANTITIES, years)
        add_new_issues(office, business, per_unit)
        ages, age_place = np.unique(cells.issue_age, return_inverse=True)
        slot = np.searchsorted(plans, cells.plan) * len(ages) + age_place
        by_age = np.zeros((len(_QUANTITIES), years, len(plans) * len(ages)))
        slots, starts = np.unique(slot, return_index=True)
        for total, figures in zip(by_age, per_unit.values(), strict=True):
            total[:, slots] = np.add.reduceat(figures * business.amounts[0], starts, axis=1)
        by_age = by_age.reshape(len(_QUANTITIES), years, len(plans), len(ages))
    add_opening_business(office, business, _QUANTITIES)

    coordinates = {"plan": business.plan_names, "year": np.arange(1, years + 1)}
    age_coordinates = {
        "plan": business.plan_names,
        "issue_age": ages,
        "policy_year": coordinates["year"],
    }
    return Projection(
        scenario,
        block=_labelled(scenario, by_age.sum(axis=3).swapaxes(1, 2), coordinates),
        office=_labelled(scenario, office[:, :, 0, 1:], coordinates),
        by_age=_labelled(scenario, np.moveaxis(by_age[: len(RESERVES)], 1, 3), age_coordinates),
        notices=business.book.notices,
    )


def _labelled(scenario: Scenario, cube: Floats, coordinates: dict[str, object]) -> xr.Dataset:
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
