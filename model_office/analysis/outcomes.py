"""The range of answers when the mix of new business is uncertain.

Each draw multiplies every plan's amount by its own lognormal factor, tilts all plans towards
older or younger buyers, and then restores each year's total. The draw holds for all years.
"""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.leads import lead_of, side_of, year_asked
from model_office.arrays import Floats
from model_office.contracts.rate_book import RateBook
from model_office.errors import Faults, InputError
from model_office.model_points import ModelPoints
from model_office.office.business import Business, View
from model_office.office.dials import Issues
from model_office.office.roll_up import Tranche, distinct_mixes, roll_up
from model_office.scenario.checking import expect
from model_office.scenario.scenario import Scenario, ScenarioOrName, as_scenario
from model_office.tax import regime_of
from model_office.valuation.quantities import approximate, exact

MOST_DRAWS = 100_000
PERCENTILES = (5, 25, 50, 75, 95)
_FIGURES_AT_ONCE = 2_000_000
_STEEPEST_TILT = 30


@dataclass(frozen=True)
class Uncertainty:
    draws: int
    seed: int
    plan_spread: float
    """The standard deviation of the logarithm of each plan's amount."""
    age_spread: float
    """About the standard deviation of the average issue age, in years."""
    from_year: int
    """The first year, from 1, whose issues are uncertain."""


@dataclass(frozen=True, eq=False, repr=False)
class Outcomes:
    """The office's approximate less exact reserve, in dollars."""

    scenario: Scenario
    uncertainty: Uncertainty
    lead: xr.DataArray
    """Over `draw` and `year`."""
    planned: xr.DataArray
    """On the scenario's own mix, over `year`."""
    notices: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Outcomes of {self.scenario.name}: {self.uncertainty.draws:,} draws>"

    @property
    def share_staying_ahead(self) -> float:
        """The share of draws in which approximate leads at some time, and exact never does."""
        side = side_of(self.lead.values)
        return float(((side >= 0).all(axis=1) & (side > 0).any(axis=1)).mean())

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`: the lead's percentiles, and who is ahead, year by year."""
        lead, side = self.lead.values, side_of(self.lead.values)
        bounds = zip(PERCENTILES, np.percentile(lead, PERCENTILES, axis=0), strict=True)
        return pd.DataFrame(
            {"year": self.lead["year"].values, "planned": self.planned.values}
            | {f"percentile_{rank}": figures for rank, figures in bounds}
            | {"approximate_ahead": (side > 0).mean(axis=0), "exact_ahead": (side < 0).mean(axis=0)}
        )


def outcomes(
    scenario: ScenarioOrName,
    *,
    draws: int = 2000,
    seed: int = 1,
    plan_spread: float = 0.3,
    age_spread: float = 4.0,
    from_year: int = 1,
    progress: Callable[[float, float], object] = lambda done, total: None,
) -> Outcomes:
    """Project many mixes drawn about the scenario's own. One seed always gives the same draws."""
    scenario = as_scenario(scenario)
    expect(Integral, "a whole number", draws=draws, seed=seed, from_year=from_year)
    expect(Real, "a number", plan_spread=plan_spread, age_spread=age_spread)
    expect(Callable, "a function", progress=progress)
    years = scenario.settings.years
    from_year = year_asked(from_year, scenario, years, "--from-year")
    uncertainty = _checked(Uncertainty(draws, seed, plan_spread, age_spread, from_year))
    business = Business.of(scenario)
    if business.new is None or not business.new.amounts[from_year - 1 :].any():
        raise InputError(
            f"{scenario.where()}, issues.mix: nothing is issued from year {from_year} on, so "
            "there is no mix to be uncertain about. Give a mix, or an earlier --from-year."
        )
    cells = business.new.mix
    settled = _settled(business, from_year)
    certain = lead_of(settled).values[0]
    shares, leads = _uncertain(business.rate_book, business.new, from_year)
    notices = [*settled.attrs["notices"], *regime_of(scenario).notices_on(business)]
    tilt = _tilt(cells, shares.sum(axis=0))
    if age_spread and not tilt.any():
        notices.append("Each plan is issued at one age only, so the ages are not uncertain.")

    random = np.random.default_rng(seed)
    _, plan = np.unique(cells.plan, return_inverse=True)
    lead = np.tile(certain, (draws, 1))
    at_once = max(_FIGURES_AT_ONCE // len(cells), 1)
    for start in range(0, draws, at_once):
        some = lead[start : start + at_once]
        normal = random.standard_normal((len(some), plan.max() + 2))
        older = np.clip(age_spread * normal[:, :1] * tilt, -_STEEPEST_TILT, _STEEPEST_TILT)
        factor = np.exp(plan_spread * normal[:, 1 + plan] + older)
        for share, by_cell in zip(shares, leads, strict=True):
            some += factor @ by_cell / (factor @ share)[:, None]
        progress(start + len(some), draws)

    span, units = {"year": np.arange(1, years + 1)}, {"units": "dollars"}
    return Outcomes(
        scenario,
        uncertainty,
        xr.DataArray(lead, {"draw": np.arange(1, draws + 1), **span}, attrs=units),
        xr.DataArray(certain + leads.sum(axis=(0, 1)), span, attrs=units),
        tuple(notices),
    )


def _checked(uncertainty: Uncertainty) -> Uncertainty:
    faults = Faults()
    if not 1 <= uncertainty.draws <= MOST_DRAWS:
        faults.add(f"--draws {uncertainty.draws}: give from 1 up to the limit of {MOST_DRAWS:,}.")
    if uncertainty.seed < 0:
        faults.add(f"--seed {uncertainty.seed}: give a whole number from 0 up.")
    if not 0 <= uncertainty.plan_spread <= 2:
        faults.add(
            f"--plan-spread {uncertainty.plan_spread:g}: give from 0 to 2. For 30%, write 0.3."
        )
    if not 0 <= uncertainty.age_spread <= 20:
        faults.add(f"--age-spread {uncertainty.age_spread:g}: give from 0 to 20 years.")
    faults.raise_any()
    return uncertainty


def _settled(business: Business, from_year: int) -> xr.Dataset:
    settings = business.rate_book.settings
    start = settings.first_year + from_year - 1
    views: dict[str, View] = {"certain": lambda year, is_new: (year < start) | (not is_new)}
    return business.by_plan((exact, approximate), range(1, settings.years + 1), views)


def _uncertain(rate_book: RateBook, new: Issues, from_year: int) -> tuple[Floats, Floats]:
    """For each different mix among these years: its shares by cell, and its lead by cell and year.

    Years that differ in volume alone are one mix, and cost one product of arrays.
    """
    years, cell = np.arange(1, len(new.amounts) + 1), np.arange(len(new.mix))
    mixes, issued = distinct_mixes(new.amounts[None] * (years >= from_year)[:, None])
    amounts = np.zeros((len(mixes), *new.amounts.shape))
    for _, year, mix, _ in issued:
        amounts[mix, year] = new.amounts[year]
    axes = xr.Coordinates({"mix": np.arange(len(mixes)), "cell": cell, "year": years})
    cube = roll_up(rate_book, [Tranche(new.mix, amounts, cell)], (exact, approximate), axes)
    return mixes / mixes.sum(axis=1, keepdims=True), (cube["approximate"] - cube["exact"]).values


def _tilt(cells: ModelPoints, weight: Floats) -> Floats:
    """The change in the logarithm of each cell's amount that adds a year to the average age."""
    of_plan = np.bincount(cells.plan, weight)[cells.plan]
    age_sum = np.bincount(cells.plan, weight * cells.issue_age)[cells.plan]
    older = (cells.issue_age * of_plan - age_sum) / np.where(of_plan > 0, of_plan, 1)
    variance = float(np.average(older**2, weights=weight))
    tilt: Floats = older / variance if variance > 1e-12 else np.zeros(len(cells))
    return tilt
