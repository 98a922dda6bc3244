"""An office under many drawn mixes. Each cell is valued once, and a draw only weighs the cells."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from model_office.analysis.measures.calculator import RollUpRequest
from model_office.arrays import Floats, Integers, ratio
from model_office.model_points import ModelPoints
from model_office.office.business import Business
from model_office.office.dials import Issues
from model_office.office.roll_up import IssueSchedule, distinct_mixes, roll_up

_STEEPEST_TILT = 30


@dataclass(frozen=True, eq=False)
class Ages:
    """The issue ages of the uncertain years."""

    plans: Integers
    mean: Floats
    """Of each of those plans."""
    variance: float
    """Within plans."""

    @classmethod
    def of(cls, new: Issues, from_year: int) -> Self:
        mixes, _ = distinct_mixes(new.amounts[None, from_year - 1 :])
        weight, age = (mixes / mixes.sum(axis=1, keepdims=True)).sum(axis=0), new.mix.issue_age
        plans, plan = np.unique(new.mix.plan, return_inverse=True)
        ages, total = (np.bincount(plan, each).astype(float) for each in (weight * age, weight))
        mean = ratio(ages, total)
        variance = float(np.average((age - mean[plan]) ** 2, weights=weight))
        return cls(plans, mean, variance if variance > 1e-12 else 0)

    def factors(self, cells: ModelPoints, years_older: Floats, by_plan: Floats) -> Floats:
        """By draw and cell. `by_plan` is the logarithm of each plan's own factor."""
        plan = np.searchsorted(self.plans, cells.plan)
        tilt = (cells.issue_age - self.mean[plan]) / (self.variance or np.inf)
        older = np.clip(years_older * tilt, -_STEEPEST_TILT, _STEEPEST_TILT)
        return np.exp(by_plan[:, plan] + older)


@dataclass(frozen=True, eq=False)
class UncertainOffice:
    """Years that differ in volume alone are one mix, and cost one product of arrays."""

    settled: xr.Dataset
    """The business that is certain, over `year`."""
    cells: ModelPoints
    shares: Floats
    """By mix and cell."""
    by_cell: Floats
    """By mix, by cell, and by quantity and year together."""

    @classmethod
    def of(cls, business: Business, request: RollUpRequest, years: range, from_year: int) -> Self:
        first_year = business.rate_book.settings.first_year
        start = first_year + from_year - 1
        settled = request.rolled_up(business, years, lambda year, new: (year < start) | (not new))
        business = request.on_its_basis(business)
        new = business.new
        assert new is not None
        issue_year, cell = first_year + np.arange(len(new.amounts)), np.arange(len(new.mix))
        is_uncertain = (issue_year >= start) & request.covers(issue_year)
        mixes, issued = distinct_mixes(new.amounts[None] * is_uncertain[:, None])
        by_cell = np.zeros((len(mixes), len(cell), len(request.quantities) * len(years)))
        if issued:
            amounts = np.zeros((len(mixes), *new.amounts.shape))
            for _, year, mix, _ in issued:
                amounts[mix, year] = new.amounts[year]
            axes = xr.Coordinates({"mix": range(len(mixes)), "cell": cell, "year": np.array(years)})
            schedules = [IssueSchedule(new.mix, amounts, cell)]
            cube = roll_up(business.rate_book, schedules, request.quantities, axes)
            by_cell = np.concatenate([figures.values for figures in cube.values()], axis=-1)
        return cls(settled, new.mix, mixes / mixes.sum(axis=1, keepdims=True), by_cell)

    @property
    def width(self) -> int:
        """The most figures that a draw needs at once."""
        return int(max(self.by_cell.shape[1:]))

    def drawn(self, ages: Ages, years_older: Floats, by_plan: Floats) -> xr.Dataset:
        """Over `draw` and `year`. Each year's total issue is kept."""
        factor = ages.factors(self.cells, years_older, by_plan)
        certain = np.concatenate([figures.values for figures in self.settled.values()])
        total = np.tile(certain, (len(factor), 1))
        for share, by_cell in zip(self.shares, self.by_cell, strict=True):
            total += factor @ by_cell / (factor @ share)[:, None]
        named = zip(self.settled, np.split(total, len(self.settled), axis=1), strict=True)
        return xr.Dataset({name: (("draw", "year"), figures) for name, figures in named})
