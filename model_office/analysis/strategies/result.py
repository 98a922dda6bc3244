"""The answer to `strategies`, as labeled arrays and tables."""

from dataclasses import dataclass

import pandas as pd
import xarray as xr

from model_office.analysis.strategies.projections import Projector, StrategyProjection
from model_office.analysis.strategies.ranking import Ranking
from model_office.notices import Notice
from model_office.scenario.company import Strategy
from model_office.scenario.scenario import Scenario
from model_office.tax.regime import Default, Regime

COLUMNS = ["statement", "tax_reserve", "surplus_strain", "tax_saved"]
ADDED = ("capital_charge", "net_value", "adjustment", "dividends_disallowed", "profit")
"""Columns that come after all those of the first release, `situation` among them."""


@dataclass(frozen=True, eq=False, repr=False)
class Strategies:
    """Where no situation is stated, every cube and table also goes by `situation`."""

    scenario: Scenario
    regime: Regime
    plans: list[str]
    """Those that have business."""
    strategies: dict[str, Strategy]
    """Each as it would be written in a scenario."""
    outlooks: dict[str, Ranking]
    """By situation: the stated one, or all four; or else `accounts`, or the name of the law."""
    defaults: list[Default]
    notices: tuple[Notice, ...]
    notices_on_company: tuple[Notice, ...]
    """Those of them that hold whichever strategy is followed."""
    projector: Projector
    projections: dict[str, StrategyProjection]

    @property
    def by_profit(self) -> bool:
        """Whether profit sets the order, rather than the tax saved."""
        return self.projector.ranks_by_profit

    @property
    def to_end(self) -> xr.Dataset:
        """By strategy and year, until the business has run off."""
        cubes = [ranking.to_end for ranking in self.outlooks.values()]
        if len(cubes) == 1:
            return cubes[0]
        return xr.concat(cubes, pd.Index(list(self.outlooks), name="situation", dtype=object))

    @property
    def by_year(self) -> xr.Dataset:
        """The same, for the scenario's years."""
        return self.to_end.isel(year=slice(self.regime.horizon))

    @property
    def ranking(self) -> pd.DataFrame:
        """A row for each strategy, the recommended one first."""
        frames = [one.summary.to_dataframe().reset_index() for one in self.outlooks.values()]
        for frame in frames:
            frame.insert(0, "rank", frame.index + 1)
        return self._by_situation(frames)

    @property
    def computation(self) -> pd.DataFrame:
        """Each line of the return or of the shortcut, by strategy and calendar year."""
        cubes = [ranking.computation for ranking in self.outlooks.values()]
        return self._by_situation([cube.to_dataframe().reset_index() for cube in cubes])

    @property
    def defaults_in_words(self) -> list[str]:
        """One sentence, or none."""
        taken = "; ".join(f"{default.key} = {default.value}" for default in self.defaults)
        return [f"Defaults taken: {taken}."] if taken else []

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        charged = [] if self.regime.company.cost_of_capital is None else ["capital_charge"]
        columns = COLUMNS + charged + (["profit"] if self.by_profit else [])
        cubes = [
            ranking.to_end[columns].isel(year=slice(self.regime.horizon)).reset_coords(drop=True)
            for ranking in self.outlooks.values()
        ]
        frames = [cube.to_dataframe(["strategy", "year"]).reset_index() for cube in cubes]
        return self._by_situation(frames)

    def _by_situation(self, frames: list[pd.DataFrame]) -> pd.DataFrame:
        table = frames[0]
        if len(frames) > 1:
            named = zip(self.outlooks, frames, strict=True)
            table = pd.concat([one.assign(situation=key) for key, one in named], ignore_index=True)
        return table[sorted(table.columns, key=ADDED.__contains__)]

    def __repr__(self) -> str:
        return self.ranking.to_string(index=False, float_format="{:,.0f}".format)
