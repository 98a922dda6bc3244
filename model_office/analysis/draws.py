"""An office under many drawn mixes. Each cell is valued once, and a draw only weighs the cells."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from model_office.analysis.measures.calculator import RollUpRequest
from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.model_points import ModelPoints
from model_office.office.business import Business
from model_office.office.roll_up import IssueSchedule, distinct_mixes, roll_up

_STEEPEST_TILT = 30


def _sorts(business: Business, cells: ModelPoints) -> list[Flags | slice]:
    """The cells whose amounts can be added together, such as all those with a face amount."""
    amount_is = business.rate_book.plan_key("amount_is")[cells.plan]
    sorts = np.unique(amount_is)
    return [amount_is == each for each in sorts] if len(sorts) > 1 else [slice(None)]


def _shares(mixes: Floats, sorts: list[Flags | slice]) -> Floats:
    shares = np.empty_like(mixes)
    for own in sorts:
        shares[:, own] = ratio(mixes[:, own], mixes[:, own].sum(axis=1, keepdims=True))
    return shares


@dataclass(frozen=True, eq=False)
class Ages:
    """The issue ages of the uncertain years."""

    plans: Integers
    mean: Floats
    """Of each of those plans."""
    variance: float
    """Within plans."""

    @classmethod
    def of(cls, business: Business, from_year: int) -> Self:
        new = business.new
        assert new is not None
        mixes, _ = distinct_mixes(new.amounts[None, from_year - 1 :])
        weight, age = _shares(mixes, _sorts(business, new.mix)).sum(axis=0), new.mix.issue_age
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
    sorts: list[Flags | slice]
    shares: Floats
    """By mix and cell, within the cell's sort."""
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
        sorts = _sorts(business, new.mix)
        return cls(settled, new.mix, sorts, _shares(mixes, sorts), by_cell)

    @property
    def width(self) -> int:
        """The most figures that a draw needs at once."""
        return int(max(self.by_cell.shape[1:]))

    def drawn(self, ages: Ages, years_older: Floats, by_plan: Floats) -> xr.Dataset:
        """Over `draw` and `year`. Each year's total issue of each sort is kept."""
        factor = ages.factors(self.cells, years_older, by_plan)
        certain = np.concatenate([figures.values for figures in self.settled.values()])
        total = np.tile(certain, (len(factor), 1))
        for share, by_cell in zip(self.shares, self.by_cell, strict=True):
            for own in (own for own in self.sorts if share[own].any()):
                total += factor[:, own] @ by_cell[own] / (factor[:, own] @ share[own])[:, None]
        named = zip(self.settled, np.split(total, len(self.settled), axis=1), strict=True)
        return xr.Dataset({name: (("draw", "year"), figures) for name, figures in named})
