"""Rosser's criteria: which plans and ages favor which method of revaluation?"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import xarray as xr

from model_office.analysis.arguments import checked
from model_office.analysis.criteria.break_point import break_points
from model_office.analysis.criteria.grid import PlansByAges, Tested, grid_of
from model_office.analysis.criteria.limits import Limits
from model_office.analysis.criteria.ratios import Ratios
from model_office.analysis.criteria.result import BY_CELL, BY_DURATION, Criteria
from model_office.analysis.criteria.verdicts import Verdicts
from model_office.contracts.rate_book import RateBook
from model_office.notices import Notice, for_the_record
from model_office.scenario.scenario import ScenarioOrName, as_scenario
from model_office.valuation.valuation import valuations

__all__ = ["Criteria", "criteria"]


def criteria(
    scenario: ScenarioOrName,
    *,
    plans: Sequence[str] | None = None,
    ages: Iterable[int] | None = None,
    sex: str | None = None,
    smoker: bool | str | None = None,
    risk_class: str | None = None,
    issue_year: int | None = None,
) -> Criteria:
    """Rosser's tests for each plan and issue age.

    By default they cover every plan at the ages of the mix, as issued in the first year to men,
    or to women where the mix has no men.
    """
    scenario = as_scenario(scenario)
    rate_book = RateBook(scenario)
    life = {"sex": sex, "smoker": smoker, "risk_class": risk_class}
    asked = checked(Tested, scenario, plan=plans or (), ages=ages, issue_year=issue_year, **life)
    grid = grid_of(rate_book, asked)
    notices = [*scenario.notices, *grid.notices]
    durations = int(rate_book.cover_years(grid.cells).max()) + 1
    cubes = {name: np.full((*grid.shape, durations), np.nan) for name in BY_DURATION}
    figures = {name: np.full(grid.shape, blank) for name, blank in BY_CELL.items()}
    for places, valuation in valuations(rate_book, grid.cells):
        at = grid.row[places], grid.column[places]
        ratios = Ratios(valuation)
        for name, cube in cubes.items():
            by_duration = getattr(ratios, name)
            cube[*at, : len(by_duration)] = by_duration.T
        limits = Limits(ratios)
        for name, by_cell in (limits.by_name() | Verdicts(ratios, limits).by_name()).items():
            figures[name][at] = by_cell
        notices += _cautions(ratios)
    figures["share_of_mix"] = grid.shares
    found = break_points(rate_book, grid)
    for point in found:
        if point.age is not None:
            figures["break_point_age"][np.isin(grid.plan_names, point.plans)] = point.age

    cell = {"plan": grid.plan_names, "issue_age": grid.ages}
    return Criteria(
        scenario=scenario,
        life=grid.life,
        issue_year=grid.issue_year,
        ratios=_labeled(grid, cubes, cell | {"duration": np.arange(durations)}),
        cells=_labeled(grid, figures, cell),
        break_points=found,
        notices=tuple(dict.fromkeys(notices)),
    )


def _labeled(
    grid: PlansByAges, arrays: dict[str, np.ndarray], coordinates: dict[str, object]
) -> xr.Dataset:
    variables = {name: (tuple(coordinates), array) for name, array in arrays.items()}
    return xr.Dataset(variables, coordinates, {**grid.life, "issue_year": grid.issue_year})


def _cautions(ratios: Ratios) -> Iterator[Notice]:
    if (decimals := ratios.valuation.basis.factor_decimals) is not None:
        yield for_the_record(
            "rounded_factors",
            f"Mean reserves are rounded (factor_decimals = {decimals}), which makes mean K uneven "
            "where the two reserves are close. Terminal ratios and the shortcut are unrounded.",
        )
