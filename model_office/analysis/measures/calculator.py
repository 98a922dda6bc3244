"""How a measure follows from rolled-up business, whether a scenario's own, crossed or drawn."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from model_office.arrays import Flags, Floats, Integers
from model_office.notices import Notice
from model_office.office.business import Business, View
from model_office.scenario.basis import Rule
from model_office.scenario.company import Strategy
from model_office.valuation.quantities import Quantity

if TYPE_CHECKING:
    from model_office.analysis.strategies import Strategies

LATEST_YEAR = 9999


@dataclass(frozen=True, eq=False)
class RollUpRequest:
    """One roll-up that a measure needs: of some years' issues, with rules laid over the basis."""

    quantities: Sequence[Quantity]
    rules: Sequence[Rule] = ()
    issue_years: range = range(LATEST_YEAR)

    def covers(self, issue_year: Integers) -> Flags:
        return (issue_year >= self.issue_years.start) & (issue_year < self.issue_years.stop)

    def on_its_basis(self, business: Business) -> Business:
        return Business.of(business.rate_book.scenario, self.rules) if self.rules else business

    def rolled_up(
        self, business: Business, years: range, view: View = lambda *_: True
    ) -> xr.Dataset:
        """Over `year`, for all plans together."""
        views: dict[str, View] = {"": lambda year, new: self.covers(year) & view(year, new)}
        cube = self.on_its_basis(business).by_plan(self.quantities, years, views)
        return cube.sum(["view", "plan"], keep_attrs=True)


@dataclass(frozen=True)
class BestStrategy:
    """Two are equal if they do the same, whatever each is called."""

    strategy: Strategy
    among: Strategies = field(compare=False)
    rivals: Callable[[Business], dict[str, MeasureCalculator]] = field(compare=False)
    """The others that were ranked with it, and are within any limit on strain."""


@dataclass(frozen=True, eq=False)
class MeasureCalculator:
    """A measure as one company takes it. It can be held against any business."""

    requests: Sequence[RollUpRequest]
    formula: Callable[..., Floats]
    """From a Dataset for each request, over any offices and then `year`, to figures from year 1."""
    years: range
    """Those to roll up: from 0 where the opening balance is needed."""
    best: BestStrategy | None = None
    notices: Sequence[Notice] = ()


def balance(
    formula: Callable[..., Floats], *quantities: Quantity
) -> Callable[[Business], MeasureCalculator]:
    """A figure at each year's end, from these quantities."""

    def calculator(business: Business) -> MeasureCalculator:
        return MeasureCalculator(
            [RollUpRequest(quantities)],
            lambda cube: formula(*(np.asarray(cube[each.name]) for each in quantities)),
            range(1, business.rate_book.settings.years + 1),
        )

    return calculator
