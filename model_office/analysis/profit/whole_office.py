"""The profit of one year's issues and of the whole office, by plan and calendar year."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.opening_bridge import opening_bridge
from model_office.analysis.profit.returns import payback, rate_of_return
from model_office.analysis.strategies import Strategies, weighed
from model_office.analysis.strategies.balances import balances_of, business_today
from model_office.analysis.strategies.candidates import followed
from model_office.analysis.strategies.checks import notices_on_strategies
from model_office.analysis.strategies.projections import Projector, StrategyProjection
from model_office.arrays import ratio
from model_office.errors import InputError, refuse, suggestion
from model_office.notices import Notice, assumed
from model_office.office.business import Business
from model_office.office.gain import ADDED, GAIN
from model_office.progress import OnProgress
from model_office.scenario.checking import expect
from model_office.scenario.scenario import Scenario
from model_office.scenario.settings import TOTAL
from model_office.tax import regime_of
from model_office.tax.lawful import refuse_unlawful
from model_office.tax.regime import BASELINE, Regime

COLUMNS = (*GAIN, "taxable_income", "tax", "profit", "deferred_tax_asset")


@dataclass(frozen=True, eq=False, repr=False)
class Profit:
    scenario: Scenario
    regime: Regime
    strategy: str
    to_end: xr.Dataset
    """Every line, by `view`, `plan` and `year`, until all business and amortization has ended.

    The last plan is `all`. Outgo is positive, and the lines of `regime.bridge` are signed as they
    add to the gain.
    """
    strategies: Strategies
    """Those among which this one stands."""
    notices: tuple[Notice, ...]
    _business: Business

    @cached_property
    def opening(self) -> pd.DataFrame | None:
        """From the reserves that `value` gives on the in-force file to those projected from."""
        return opening_bridge(self._business)

    @property
    def by_year(self) -> xr.Dataset:
        """The same, for the scenario's years."""
        return self.to_end.isel(year=slice(self.regime.horizon))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """By view and plan, with run-off: present values; and the block's measures of return.

        The block's are at its issue, and the office's at the start of the decision year.
        """
        regime, length, frames = self.regime, self.to_end.sizes["year"], {}
        for view, year in (("block", regime.first_year), ("office", regime.decision_year)):
            cube, discount = self.to_end.sel(view=view), regime.discount(length, year)
            worth = {name: cube[name].values @ discount for name in ("gain", "tax", "profit")}
            paid = cube["premiums"].values @ discount * np.sqrt(1 + regime.discount_rate)
            frames[view] = pd.DataFrame({"premiums": paid, **worth}, cube.indexes["plan"])
        block, profits = frames["block"], self.to_end["profit"].sel(view="block").values
        paid, discount = block["premiums"].to_numpy(), regime.discount(length, regime.first_year)
        block["margin"] = ratio(block["profit"].to_numpy(), paid, otherwise=np.nan)
        block["rate_of_return"] = list(map(rate_of_return, profits))
        block["payback_year"] = np.where(paid, [1 + payback(p * discount) for p in profits], np.nan)
        return pd.concat(frames, names=["view"])

    @cached_property
    def by_strategy(self) -> pd.DataFrame:
        """The present value of the office's profit, by strategy and plan, the best first."""
        regime, projector = self.regime, self.strategies.projector
        discount = regime.discount(projector.balances.length)
        rows = {
            name: _cube(projector, one)["profit"] @ xr.DataArray(discount, dims="year")
            for name, one in self.strategies.projections.items()
            if name != BASELINE or not regime.has_yardstick
        }
        table = pd.DataFrame({name: row.to_series() for name, row in rows.items()}).T
        return table.rename_axis("strategy").sort_values(TOTAL, ascending=False, kind="stable")

    @property
    def defaults_in_words(self) -> list[str]:
        return self.strategies.defaults_in_words

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        rows = self.by_year.to_dataframe(["view", "year", "plan"])
        released = [name for name in COLUMNS if name not in ADDED]
        return rows.reindex(columns=[*released, *ADDED]).reset_index()

    def __repr__(self) -> str:
        return self.summary.to_string()


def office_profit(scenario: Scenario, name: str | None, progress: OnProgress) -> Profit:
    expect(str | None, "the name of a strategy", strategy=name)
    regime = regime_of(scenario)
    business, progress = business_today(regime, progress)
    name = name or regime.today
    refuse([*regime.profit_faults(), *business.terms_lacking()])
    refuse_unlawful(scenario.settings.strategies, regime)
    among = weighed(regime, business, progress, with_profit=True)
    if name not in among.projections:
        known = suggestion(name, among.projections)
        raise InputError(f'--strategy: none is called "{name}". {known}')
    office = _cube(among.projector, among.projections[name])
    block = _block(business, among, name) if business.new else xr.zeros_like(office)
    cube = xr.concat([block, office], pd.Index(["block", "office"], name="view"))
    moving = np.flatnonzero((abs(cube[["gain", "tax"]]).to_dataarray() > 1e-9).any(axis=(0, 1, 2)))
    cube = cube.isel(year=slice(max(regime.horizon, moving.max(initial=0) + 1)))
    cube = cube.assign_coords(calendar_year=regime.first_year - 1 + cube["year"])
    notices = [
        *among.notices_on_company,
        *notices_on_strategies(among.projector, {name: among.projections[name]}),
        *_notices(regime, cube.sel(view="office", plan=TOTAL)),
    ]
    return Profit(scenario, regime, name, cube, among, tuple(dict.fromkeys(notices)), business)


def _block(business: Business, among: Strategies, name: str) -> xr.Dataset:
    """It brings no costs from earlier years."""
    scenario, strategy = among.scenario, among.strategies[name]
    company = scenario.settings.company.model_copy(update={"unamortised_costs": None})
    settings = scenario.settings.model_copy(update={"company": company})
    regime = regime_of(replace(scenario, settings=settings))
    balances = balances_of(
        regime,
        replace(business, opening=None, forecast=None),
        {name: strategy},
        ["net_level"] if strategy.strengthen_in else [],
        with_flows=True,
        view=lambda issue_year, _: issue_year == regime.first_year,
        like=among.projector.balances,
    )
    projector = Projector(regime, balances)
    projection = followed(projector, name, strategy)
    return _cube(projector, replace(projection, timing=among.projections[name].timing))


def _cube(projector: Projector, one: StrategyProjection) -> xr.Dataset:
    by_plan, total = projector.profit_by_plan(one), projector.profit(one)
    balances = projector.balances
    return xr.Dataset(
        # Adding 0 turns a negative zero into a plain one.
        {name: (("plan", "year"), np.vstack([by_plan[name], total[name]]) + 0) for name in total},
        {"plan": [*balances.plans, TOTAL], "year": np.arange(1, balances.length + 1)},
    )


def _notices(regime: Regime, office: xr.Dataset) -> Iterator[Notice]:
    as_of = regime.scenario.settings.in_force.as_of
    if as_of and as_of.year == regime.first_year:
        yield assumed(
            "dated_within_year",
            f"The file is dated within {as_of.year}, so that year lacks the premiums, reserves and "
            "benefits of the policies that had already ended.",
        )
    if regime.stands_alone and (lost := office["unused_losses"][-1].item()) >= 0.5:
        fact = f"Losses of ${lost:,.0f} are never used, since issues stop. They save no tax."
        yield assumed("losses_unused", fact, dollars=lost)
