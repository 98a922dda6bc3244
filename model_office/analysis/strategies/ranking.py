"""What each strategy is worth in one tax situation, and their order."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from model_office.analysis.strategies.balances import CENT
from model_office.analysis.strategies.projections import Projector, StrategyProjection
from model_office.analysis.strategies.search import Found
from model_office.arrays import Floats, Integers
from model_office.scenario.company import Strategy
from model_office.tax.regime import BASELINE
from model_office.tax.reserves import TaxReserves
from model_office.tax.savings import Saving


class Lead(NamedTuple):
    calendar_year: int
    strategy: str


@dataclass(frozen=True, eq=False)
class Best:
    """What the search found."""

    strategy: Strategy
    present_value: float
    net_value: float
    peak_strain: float
    by_election_year: xr.DataArray | None
    """Its present value with each election from each year, and all else the same."""


@dataclass(frozen=True, eq=False)
class Unstrained:
    """The best strategy that needs no surplus, where the recommended one takes some as free."""

    strategy: Strategy
    forgone: float
    """How much less it is worth, at present value."""
    break_even: float | None
    """The cost of capital at which they tie, if a higher one tells against the recommended."""


@dataclass(frozen=True, eq=False)
class Ranking:
    to_end: xr.Dataset
    """By strategy and year, until the business has run off."""
    summary: xr.Dataset
    """By strategy, in the order of the ranking."""
    leads: list[Lead]
    """Each year in which a strategy takes the lead, by its net value to date."""
    best: Best | None
    unstrained: Unstrained | None
    computation: xr.Dataset
    """Each line of the return or of the shortcut, by strategy and calendar year."""

    @property
    def order(self) -> list[str]:
        return list(self.summary["strategy"].to_numpy().tolist())

    @property
    def recommended(self) -> str:
        return self.order[0]


def ranked(
    projector: Projector,
    saving: Saving,
    projections: Mapping[str, StrategyProjection],
    best: StrategyProjection | None,
    search: Callable[[], Found] | None,
) -> Ranking:
    """`search`, if given, may find a better strategy without strain than those ranked."""
    reserves = _stacked([projector.tax_reserves(projection) for projection in projections.values()])
    to_end = _to_end(projector, saving, projections, reserves)
    summary = _summary(projector, saving, to_end, reserves)
    computation = _computation(saving, list(projections), reserves)
    searched = _best(projector, saving, best) if best else None
    in_order = [projections[name] for name in summary["strategy"].to_numpy()]
    unstrained = None
    if projector.regime.company.cost_of_capital is None:
        unstrained = _unstrained(projector, saving, in_order, summary["net_value"].values, search)
    return Ranking(to_end, summary, _leads(to_end, summary), searched, unstrained, computation)


def _unstrained(
    projector: Projector,
    saving: Saving,
    in_order: list[StrategyProjection],
    worth: Floats,
    search: Callable[[], Found] | None,
) -> Unstrained | None:
    place = next(n for n, one in enumerate(in_order) if projector.strain(one).max() <= CENT)
    if place == 0:
        return None
    free, forgone = in_order[place], float(worth[0] - worth[place])
    if search:
        found = search().projection
        more = saving.present_value(projector.tax_reserves(found)) - worth[place]
        free, forgone = (found, forgone - float(more)) if more > CENT else (free, forgone)
    capital = float(saving.capital(projector.strain(in_order[0]) - projector.strain(free)))
    return Unstrained(free.strategy, forgone, forgone / capital if capital > CENT else None)


def _stacked(several: list[TaxReserves]) -> TaxReserves:
    return several[0].each(lambda *figures: np.stack(figures), *several[1:])


def _to_end(
    projector: Projector,
    saving: Saving,
    projections: Mapping[str, StrategyProjection],
    reserves: TaxReserves,
) -> xr.Dataset:
    regime = projector.regime

    def held(quantity: str) -> Floats:
        return np.array([projector.held(quantity, one) for one in projections.values()])

    saved, profits = saving.saved(reserves), {}
    if projector.ranks_by_profit:
        lines = list(map(projector.profit, projections.values()))
        profits = {
            n: np.array([one[n] for one in lines]) for n in ("gain", "taxed_income", "profit")
        }
    gained = profits.get("profit", saved)
    strain = np.array([projector.strain(one) for one in projections.values()])
    charge = regime.cost_of_capital * np.pad(strain[:, :-1], ((0, 0), (1, 0)))
    shown = filter(projector.balances.old.__contains__, ("statement", "deficiency", "cash_value"))
    cubes = {quantity: held(quantity) for quantity in shown} | {
        "tax_reserve": reserves.closing,
        "surplus_strain": strain,
        "tax_saved": saved,
        "present_value_to_date": np.cumsum(saved * saving.discount, axis=1),
        "adjustment": reserves.adjustment,
        "capital_charge": charge,
        "net_value_to_date": np.cumsum((gained - charge) * saving.discount, axis=1),
        **saving.by_formula(reserves),
        **profits,
    }
    if regime.yardstick:
        cubes["not_deductible"] = held(regime.yardstick) - reserves.closing
    years = np.arange(1, projector.balances.length + 1)
    return xr.Dataset(
        # Adding 0 turns a negative zero into a plain one.
        {
            name: (
                ("strategy", "year"),
                cube + 0,
                {"units": "rate" if "rate" in name else "dollars"},
            )
            for name, cube in cubes.items()
        },
        {
            "strategy": list(projections),
            "year": years,
            "calendar_year": ("year", regime.first_year - 1 + years),
        },
    )


def _summary(
    projector: Projector, saving: Saving, to_end: xr.Dataset, reserves: TaxReserves
) -> xr.Dataset:
    regime = projector.regime
    to_date, strain = (
        to_end[name].to_numpy() for name in ("present_value_to_date", "surplus_strain")
    )
    peak, release = strain.max(axis=1, initial=0), (0 - strain).max(axis=1, initial=0)
    within_limit = peak <= regime.most_strain
    figures = {
        "present_value": to_date[:, -1],
        "present_value_to_horizon": to_date[:, regime.horizon - 1],
        "tax_deferred": saving.deferred(reserves) + 0,
        "peak_strain": peak,
        "peak_release": release,
        "within_limit": within_limit,
        "capital_charge": to_end["capital_charge"].to_numpy() @ saving.discount,
        "net_value": to_end["net_value_to_date"].to_numpy()[:, -1],
    }
    if "profit" in to_end:
        figures["profit"] = figures["net_value"] + figures["capital_charge"]
    names = to_end["strategy"].to_numpy()
    is_open = within_limit & ((names != BASELINE) | (not regime.has_yardstick))
    order = np.lexsort((_places(peak - release), _places(-figures["net_value"]), ~is_open))
    variables = {name: ("strategy", figure[order]) for name, figure in figures.items()}
    return xr.Dataset(variables, {"strategy": names[order]})


def _places(dollars: Floats) -> Integers:
    """How many come before each by more than a cent, so that near ties share a place."""
    return np.asarray((dollars[:, None] - dollars > CENT).sum(axis=1))


def _leads(to_end: xr.Dataset, summary: xr.Dataset) -> list[Lead]:
    """Among strategies within the limit. A leader keeps its place in a tie."""
    names = summary["strategy"].to_numpy()[summary["within_limit"].to_numpy()].tolist()
    to_date = to_end["net_value_to_date"].sel(strategy=names).to_numpy().T
    leads: list[Lead] = []
    for year, worth in zip(to_end["calendar_year"].to_numpy().tolist(), to_date, strict=True):
        in_front = [names[index] for index in np.flatnonzero(worth >= worth.max() - CENT)]
        holds = leads[-1].strategy in in_front if leads else len(in_front) == len(names)
        if not holds:
            leads.append(Lead(year, in_front[0]))
    return leads


def _computation(saving: Saving, names: list[str], reserves: TaxReserves) -> xr.Dataset:
    lines, years = saving.working(reserves), saving.tax_years.decided_years
    shape, dimensions = (len(names), len(years)), ("strategy", "calendar_year")
    return xr.Dataset(
        {name: (dimensions, np.broadcast_to(line, shape)) for name, line in lines.items()},
        {"strategy": names, "calendar_year": years},
    )


def _best(projector: Projector, saving: Saving, best: StrategyProjection) -> Best:
    elections, years = projector.regime.open_elections, projector.regime.decided_years

    def worth(election: str) -> Floats:
        timings = [replace(best.timing, tax_basis=election, elect_from=int(year)) for year in years]
        projections = [replace(best, timing=timing) for timing in timings]
        return saving.present_value(_stacked([projector.tax_reserves(one) for one in projections]))

    by_year = None
    if elections:
        coordinates = {"election": list(elections), "elect_from": years}
        by_year = xr.DataArray(np.array([worth(election) for election in elections]), coordinates)
    value = float(saving.present_value(projector.tax_reserves(best))) + 0
    peak = float(projector.strain(best).max(initial=0))
    return Best(best.strategy, value, projector.net_value(best, saving), peak, by_year)
