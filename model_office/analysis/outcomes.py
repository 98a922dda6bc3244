"""The range of answers when the mix of new business is uncertain.

Each draw multiplies every plan's amount by its own lognormal factor, tilts all plans towards
older or younger buyers, and then restores each year's total. The draw holds for all years.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from model_office.analysis.leads import side_of, year_asked
from model_office.arrays import Floats
from model_office.contracts.cells import Cells
from model_office.errors import Faults, InputError
from model_office.office.business import Business
from model_office.office.persistency import follow
from model_office.office.run_off import add_opening_business
from model_office.scenario.scenario import Scenario

MOST_DRAWS = 100_000
PERCENTILES = (5, 25, 50, 75, 95)
_RESERVES = ("exact", "approximate")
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
    scenario: Scenario,
    *,
    draws: int = 2000,
    seed: int = 1,
    plan_spread: float = 0.3,
    age_spread: float = 4.0,
    from_year: int = 1,
    progress: Callable[[float, float], object] = lambda done, total: None,
) -> Outcomes:
    """Project many mixes drawn about the scenario's own. One seed always gives the same draws."""
    years = scenario.settings.years
    from_year = year_asked(from_year, scenario, years, "--from-year")
    doubt = _checked(Uncertainty(draws, seed, plan_spread, age_spread, from_year))
    business = Business.of(scenario)
    cells, amounts = business.cells, business.amounts
    if cells is None or not amounts[from_year - 1 :].any():
        raise InputError(
            f"{scenario.where()}, issues.mix: nothing is issued from year {from_year} on, so "
            "there is no mix to be uncertain about. Give a mix, or an earlier --from-year."
        )
    certain, shares, leads = _contributions(business, cells, from_year)
    tilt = _tilt(cells, shares.sum(axis=0))
    if age_spread and not tilt.any():
        business.book.note("Each plan is issued at one age only, so the ages are not uncertain.")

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
        doubt,
        xr.DataArray(lead, {"draw": np.arange(1, draws + 1), **span}, attrs=units),
        xr.DataArray(certain + leads.sum(axis=(0, 1)), span, attrs=units),
        business.book.notices,
    )


def _checked(doubt: Uncertainty) -> Uncertainty:
    faults = Faults()
    if not 1 <= doubt.draws <= MOST_DRAWS:
        faults.add(f"--draws {doubt.draws}: give from 1 up to the limit of {MOST_DRAWS:,}.")
    if doubt.seed < 0:
        faults.add(f"--seed {doubt.seed}: give a whole number from 0 up.")
    if not 0 <= doubt.plan_spread <= 2:
        faults.add(f"--plan-spread {doubt.plan_spread:g}: give from 0 to 2. For 30%, write 0.3.")
    if not 0 <= doubt.age_spread <= 20:
        faults.add(f"--age-spread {doubt.age_spread:g}: give from 0 to 20 years.")
    faults.raise_any()
    return doubt


def _contributions(
    business: Business, cells: Cells, from_year: int
) -> tuple[Floats, Floats, Floats]:
    """The lead of the certain business by year; and for each different mix among the uncertain
    years, its shares by cell and its lead by cell and year."""
    years, amounts = len(business.amounts), business.amounts
    opening = np.zeros((len(_RESERVES), len(business.plans), 1, years + 1))
    add_opening_business(opening, business, _RESERVES)
    certain = (opening[1] - opening[0]).sum(axis=(0, 1))[1:]
    found = follow(business.book, cells, _RESERVES, years)
    per_unit = (found["approximate"] - found["exact"]).T

    mixes: dict[bytes, tuple[Floats, Floats]] = {}
    for year in np.flatnonzero(amounts.any(axis=1)):
        by_cell = amounts[year, :, None] * per_unit[:, : years - year]
        if year + 1 < from_year:
            certain[year:] += by_cell.sum(axis=0)
            continue
        share = amounts[year] / amounts[year].sum()
        # Years that differ in volume alone are one mix, and cost one product of arrays.
        _, lead = mixes.setdefault(share.round(14).tobytes(), (share, np.zeros_like(per_unit)))
        lead[:, year:] += by_cell
    shares, leads = map(np.array, zip(*mixes.values(), strict=True))
    return certain, shares, leads


def _tilt(cells: Cells, weight: Floats) -> Floats:
    """The change in the logarithm of each cell's amount that adds a year to the average age."""
    of_plan = np.bincount(cells.plan, weight)[cells.plan]
    age_sum = np.bincount(cells.plan, weight * cells.issue_age)[cells.plan]
    older = (cells.issue_age * of_plan - age_sum) / np.where(of_plan > 0, of_plan, 1)
    variance = float(np.average(older**2, weights=weight))
    tilt: Floats = older / variance if variance > 1e-12 else np.zeros(len(cells))
    return tilt
