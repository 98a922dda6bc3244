"""The main job: one year's issue, and the whole office, with their reserves for tax."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.rows import FIGURES, ratio_of, view_rows
from model_office.office.business import Business, View
from model_office.office.roll_up import Tranche, roll_up
from model_office.scenario.scenario import Scenario, ScenarioOrName, as_scenario
from model_office.tax import regime_of
from model_office.valuation.quantities import MOVEMENTS, RESERVES, Quantity, quantity_named


@dataclass(frozen=True, eq=False, repr=False)
class Projection:
    """Dollars at the end of each year.

    `block` and `office` run over `plan` and `year`. They hold `in_force`, the reserves
    (`statement`, `exact`, `approximate`, `deficiency`), and the movements of the amount in force:
    `opening` + `issues` - `deaths` - `withdrawals` - `expiries` = `in_force`. Under present law
    they also hold `tax_reserve`, its `cap` and limbs, and `deferred_tax_asset`.
    """

    scenario: Scenario
    block: xr.Dataset
    """The issues of year 1, followed through time."""
    office: xr.Dataset
    """All years' issues, with any business already in force."""
    notices: tuple[str, ...]
    business: Business

    @cached_property
    def by_age(self) -> xr.Dataset:
        """The block's amounts and reserves over `plan`, `issue_age` and `policy_year`."""
        business, years = self.business, np.arange(1, self.scenario.settings.years + 1)
        ages = np.unique(business.new.mix.issue_age if business.new else np.zeros(0, np.int64))
        tranches = []
        if new := business.new:
            # Each plan is a view, so that the ages can be the groups.
            amounts = (business.plans[:, None, None] == new.mix.plan) * new.amounts[:1]
            tranches.append(Tranche(new.mix, amounts, np.searchsorted(ages, new.mix.issue_age)))
        axes = xr.Coordinates({"plan": business.plan_names, "issue_age": ages, "year": years})
        cube = roll_up(
            business.rate_book, tranches, (*RESERVES, *regime_of(self.scenario).reserves), axes
        )
        return cube.rename(year="policy_year").assign_attrs(self.block.attrs)

    def quantities(self, *names: str) -> xr.Dataset:
        """Any quantities, such as `policies` or `cash_value`, over `view`, `plan` and `year`."""
        return _block_and_office(self.business, list(map(quantity_named, names)))

    def __repr__(self) -> str:
        return f"<Projection of {self.scenario.name}: {dict(self.office.sizes)}>"

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        frame = self._rows((*FIGURES, "deficiency"))
        ratio = ratio_of(frame["approximate"].to_numpy(), frame["exact"].to_numpy())
        frame.insert(len(frame.columns) - 1, "ratio", ratio)
        taxed = "tax_reserve" in self.office
        return frame.assign(
            tax_reserve=self._rows(("tax_reserve",))["tax_reserve"] if taxed else np.nan
        )

    def movements(self) -> pd.DataFrame:
        """The roll-forward of the amount in force, in the same rows."""
        return self._rows((*(flow.name for flow in MOVEMENTS), "in_force")).rename(
            columns={"in_force": "closing"}
        )

    def _rows(self, names: tuple[str, ...]) -> pd.DataFrame:
        views = {"block": self.block, "office": self.office}
        return pd.concat(
            [view_rows(v, cube, names) for v, cube in views.items()], ignore_index=True
        )


def project(scenario: ScenarioOrName) -> Projection:
    """Project a scenario's block and office."""
    scenario = as_scenario(scenario)
    business = Business.of(scenario)
    regime = regime_of(business.rate_book.scenario)
    cube = _block_and_office(business, (*RESERVES, *MOVEMENTS, *regime.reserves))
    notices = (*cube.attrs["notices"], *regime.notices_on(business))
    cube.attrs = {
        "title": scenario.title,
        "first_year": scenario.settings.first_year,
        "sources": [table.source for table in scenario.library.tables],
    }
    block, office = (cube.isel(view=place, drop=True) for place in range(2))
    return Projection(scenario, block, office, notices, business)


def _block_and_office(business: Business, quantities: Sequence[Quantity]) -> xr.Dataset:
    settings = business.rate_book.settings
    views: dict[str, View] = {
        "block": lambda issue_year, is_new: is_new & (issue_year == settings.first_year),
        "office": lambda *_: True,
    }
    return business.by_plan(quantities, range(1, settings.years + 1), views)
