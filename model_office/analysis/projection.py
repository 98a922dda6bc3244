"""The main job: one year's issue, and the whole office, with their reserves for tax."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.opening_bridge import opening_bridge
from model_office.analysis.quantities import quantity_named
from model_office.analysis.rows import FIGURES, Columns, ratio_of, view_columns
from model_office.arrays import Floats
from model_office.notices import Notice
from model_office.office.business import Business, View
from model_office.office.roll_up import IssueSchedule, roll_up
from model_office.office.together import by_plan_together
from model_office.progress import OnProgress, unwatched
from model_office.scenario.checking import expect
from model_office.scenario.scenario import Scenario, ScenarioOrName, as_scenario
from model_office.scenario.settings import Settings
from model_office.tax import regime_of
from model_office.tax.net import net_of
from model_office.valuation.quantities import MOVEMENTS, RESERVES, Quantity
from model_office.valuation.reinsurance import statement_net


@dataclass(frozen=True, eq=False, repr=False)
class Projected:
    """A projection as bare arrays. Labeling a small one takes longer than working it out."""

    business: Business
    figures: Mapping[str, Floats]
    """By view, plan and year."""
    notices: tuple[Notice, ...]

    def of_office(self) -> dict[str, Floats]:
        """By year, for all plans together."""
        return {name: cube[-1].sum(axis=0) for name, cube in self.figures.items()}

    def columns(self) -> Columns:
        """Those of `--format csv`."""
        later = ("deficiency", "tax_reserve", "statement_net", "tax_reserve_net")
        columns = self._columns([*FIGURES, *later])
        columns["ratio"] = ratio_of(columns["approximate"], columns["exact"])
        for last in later:
            columns[last] = columns.pop(last, np.full(len(columns["year"]), np.nan))
        return columns

    def _columns(self, names: Sequence[str]) -> Columns:
        shown = {name: self.figures[name] for name in names if name in self.figures}
        return view_columns(self.business.plan_names, shown)


@dataclass(frozen=True, eq=False, repr=False)
class Projection(Projected):
    """Dollars at the end of each year.

    `block` and `office` run over `plan` and `year`. They hold `in_force`, the reserves
    (`statement`, `exact`, `approximate`, `deficiency`), and the movements of the amount in force:
    `opening` + `issues` - `deaths` - `withdrawals` - `expiries` = `in_force`. Under present law
    they also hold `tax_reserve`, its `cap` and what sets it, and `deferred_tax_asset`. All are
    direct, but for `statement_net` and `tax_reserve_net`.
    """

    scenario: Scenario
    block: xr.Dataset
    """The issues of year 1, followed through time."""
    office: xr.Dataset
    """All years' issues, with any business already in force."""

    @cached_property
    def by_age(self) -> xr.Dataset:
        """The block's amounts and reserves over `plan`, `issue_age` and `policy_year`."""
        business, years = self.business, np.arange(1, self.scenario.settings.years + 1)
        ages = np.unique(business.new.mix.issue_age if business.new else np.zeros(0, np.int64))
        schedules = []
        if new := business.new:
            # Each plan is a view, so that the ages can be the groups.
            amounts = (business.plans[:, None, None] == new.mix.plan) * new.amounts[:1]
            schedules.append(
                IssueSchedule(new.mix, amounts, np.searchsorted(ages, new.mix.issue_age))
            )
        axes = xr.Coordinates({"plan": business.plan_names, "issue_age": ages, "year": years})
        cube = roll_up(
            business.rate_book, schedules, (*RESERVES, *regime_of(self.scenario).reserves), axes
        )
        return cube.rename(year="policy_year").assign_attrs(self.block.attrs)

    @cached_property
    def net(self) -> tuple[xr.Dataset, xr.Dataset]:
        """`block` and `office` again, with every reserve net of reinsurance."""
        if not self.business.rate_book.treaties:
            return self.block, self.office
        quantities = (*RESERVES, *MOVEMENTS, *regime_of(self.scenario).reserves)
        cube = _block_and_office(self.business, list(map(net_of, quantities)))
        cube.attrs = self.block.attrs
        return cube.isel(view=0, drop=True), cube.isel(view=1, drop=True)

    @cached_property
    def opening(self) -> pd.DataFrame | None:
        """From the reserves that `value` gives on the in-force file to those projected from."""
        return opening_bridge(self.business)

    def quantities(self, *names: str) -> xr.Dataset:
        """Any quantities, such as `policies` or `cash_value`, over `view`, `plan` and `year`."""
        return _block_and_office(self.business, list(map(quantity_named, names)))

    def __repr__(self) -> str:
        return f"<Projection of {self.scenario.name}: {dict(self.office.sizes)}>"

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        return pd.DataFrame(self.columns())

    def movements(self) -> pd.DataFrame:
        """The roll-forward of the amount in force, in the same rows."""
        columns = self._columns([*(flow.name for flow in MOVEMENTS), "in_force"])
        return pd.DataFrame(columns).rename(columns={"in_force": "closing"})


def project(scenario: ScenarioOrName, *, progress: OnProgress = unwatched) -> Projection:
    """Project a scenario's block and office."""
    scenario = as_scenario(scenario)
    expect(Callable, "a function", progress=progress)
    business = Business.of(scenario, progress=progress)
    regime = regime_of(business.rate_book.scenario)
    cube = _block_and_office(business, (*RESERVES, *MOVEMENTS, *regime.reserves, statement_net))
    notices = (
        *cube.attrs["notices"],
        *regime.notices_on(business),
        *regime.notices_on_reinsurance(),
    )
    cube.attrs = {
        "title": scenario.title,
        "first_year": scenario.settings.first_year,
        "sources": [table.source for table in scenario.library.tables],
    }
    block, office = (cube.isel(view=place, drop=True) for place in range(2))
    figures = {str(name): cube.variables[name].values for name in cube}
    return Projection(business, figures, notices, scenario, block, office)


def project_together(offices: Sequence[Business]) -> Iterator[Projected]:
    """Each one's reserves. One rate book must serve them all."""
    scenario = offices[0].rate_book.scenario
    quantities = (*RESERVES, *regime_of(scenario).reserves, statement_net)
    found = by_plan_together(offices, quantities, *_years_and_views(scenario.settings))
    for business, (figures, notices) in zip(offices, found, strict=True):
        on_the_law = regime_of(business.rate_book.scenario).notices_on(business)
        yield Projected(business, figures, (*notices, *on_the_law))


def _block_and_office(business: Business, quantities: Sequence[Quantity]) -> xr.Dataset:
    return business.by_plan(quantities, *_years_and_views(business.rate_book.settings))


def _years_and_views(settings: Settings) -> tuple[range, dict[str, View]]:
    return range(1, settings.years + 1), {
        "block": lambda issue_year, is_new: is_new & (issue_year == settings.first_year),
        "office": lambda *_: True,
    }
