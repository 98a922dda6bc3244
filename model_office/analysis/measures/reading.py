"""Reads a measure for each of several offices, with one roll-up for all where that will serve."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import xarray as xr

from model_office.analysis.measures.calculator import MeasureCalculator, RollUpRequest
from model_office.arrays import Floats
from model_office.office.business import Business, View
from model_office.office.together import by_plan_together


@dataclass(frozen=True, eq=False)
class Offices:
    """One rate book serves them all. What the first one needs, the others most likely will."""

    each: Sequence[Business]
    _found: dict[Hashable, dict[str, Floats]] = field(default_factory=dict)

    def read(self, calculator: MeasureCalculator, business: Business) -> Floats:
        return calculator.formula(
            *(self._rolled_up(p, calculator.years, business) for p in calculator.requests)
        )

    def _rolled_up(self, request: RollUpRequest, years: range, business: Business) -> xr.Dataset:
        if request.rules:
            return request.rolled_up(business, years)
        need = (*request.quantities, request.issue_years, years)
        if business is self.each[0] and (business, need) not in self._found:
            views: dict[str, View] = {"": lambda issue_year, _: request.covers(issue_year)}
            cubes = by_plan_together(self.each, request.quantities, years, views)
            for office, (figures, _) in zip(self.each, cubes, strict=True):
                self._found[office, need] = figures
        if (business, need) not in self._found:
            return request.rolled_up(business, years)
        named = self._found[business, need].items()
        return xr.Dataset({name: ("year", cube.sum(axis=(0, 1))) for name, cube in named})
