"""Reads a measure for each of several offices, with one roll-up for all where that will serve."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import xarray as xr

from model_office.analysis.measures.gauge import Gauge, Portion
from model_office.arrays import Floats
from model_office.office.business import Business, View
from model_office.office.together import by_plan_together


@dataclass(frozen=True, eq=False)
class Offices:
    """One rate book serves them all. What the first one needs, the others most likely will."""

    each: Sequence[Business]
    _found: dict[Hashable, dict[str, Floats]] = field(default_factory=dict)

    def read(self, gauge: Gauge, business: Business) -> Floats:
        return gauge.formula(*(self._rolled_up(p, gauge.years, business) for p in gauge.portions))

    def _rolled_up(self, portion: Portion, years: range, business: Business) -> xr.Dataset:
        if portion.rules:
            return portion.rolled_up(business, years)
        need = (*portion.quantities, portion.issue_years, years)
        if business is self.each[0] and (business, need) not in self._found:
            views: dict[str, View] = {"": lambda issue_year, _: portion.covers(issue_year)}
            cubes = by_plan_together(self.each, portion.quantities, years, views)
            for office, (figures, _) in zip(self.each, cubes, strict=True):
                self._found[office, need] = figures
        if (business, need) not in self._found:
            return portion.rolled_up(business, years)
        named = self._found[business, need].items()
        return xr.Dataset({name: ("year", cube.sum(axis=(0, 1))) for name, cube in named})
