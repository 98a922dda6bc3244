"""Figures per unit for policies that each stand in a policy year of their own."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from model_office.arrays import Floats, Integers, ratio
from model_office.contracts.rate_book import RateBook
from model_office.grouping import distinct
from model_office.model_points import ModelPoints
from model_office.notices import Notice
from model_office.office.pricing import (
    cells_but_for_premium,
    share_a_cell,
    with_their_rows,
    years_short,
)
from model_office.valuation import quantities as of
from model_office.valuation.cautions import cautions
from model_office.valuation.quantities import Quantity
from model_office.valuation.reinsurance import unit_cost
from model_office.valuation.valuation import Valuation

FREE_OF_PREMIUM = {
    *(of.policies, of.in_force, of.formula_reserve, of.net_premium, of.plan_cash_value),
    *(of.restated, of.addition_rate, of.commissioners, of.commissioners_premium, unit_cost),
    of.is_single_premium,
}
"""Alike for all the policies that share a cell. To leave one out of this list only costs time."""


def cell_factors(
    rate_book: RateBook, rows: ModelPoints
) -> Iterator[tuple[Integers, "CellFactors"]]:
    """Each of these modeled rows once, by its place, in groups that are valued together."""
    cells, cell = _on_greatest_premium(rate_book, rows)
    longest = int(rows.policy_year.max())
    for valuation, places, column in with_their_rows(rate_book, cells, cell, longest):
        per_unit = replace(valuation, cells=_Cells(**valuation.cells.columns))
        year, extra = rows.policy_year[places], rows.columns.get("premium_extra")
        yield places, CellFactors(per_unit, column, year, None if extra is None else extra[places])


def _no_own_figure(_: ModelPoints) -> Any:
    raise TypeError(
        "A quantity mixes a cell's arrays with figures that each policy has of its own, and so "
        "would be wrong at a date. Make its part from the cell a quantity too, and combine the two."
    )


class _Cells(ModelPoints):
    cash_value = deferred_share = separate_account = property(_no_own_figure)
    ceded = ceded_share = ceded_reserve = treaty = property(_no_own_figure)


def _on_greatest_premium(rate_book: RateBook, points: ModelPoints) -> tuple[ModelPoints, Integers]:
    """The cells of some rows, and the place of each. Those that can share one take its best."""
    cells, cell = cells_but_for_premium(points, apart=~share_a_cell(rate_book, points))
    if not rate_book.has_two_lives(cells).any():
        # Experience bears on a reserve only where it says which of two lives is likely to be left.
        cells = cells.assign(experience_year=None)
    cells, merged = cells.cells()
    cell = merged[cell]
    example, place = distinct([cell])
    greatest = _extremes(place, points.premium_extra)[1]
    return cells[cell[example]].assign(premium_extra=greatest), place


def _extremes(group: Integers, figures: Floats) -> Floats:
    """The least and the greatest in each group."""
    least, greatest = extremes = np.full((2, group.max() + 1), np.nan)
    np.fmin.at(least, group, figures)
    np.fmax.at(greatest, group, figures)
    return extremes


def _place_in(valuation: Valuation, policy_year: Integers, column: Integers) -> Integers:
    """Among its figures, laid end to end."""
    return (policy_year.astype(np.int64) - 1) * len(valuation.cells) + column


class _PremiumInterpolation(NamedTuple):
    """The policies of a cell that fall short in the same years make a stretch of premiums, along
    which the deficiency is a straight line. So only its two ends are valued."""

    ends: Valuation
    rows: Integers
    places: Integers
    """Of each row's low end, and of its high end."""
    along: Floats


@dataclass(frozen=True, eq=False)
class CellFactors:
    per_unit: Valuation
    column: Integers
    policy_year: Integers
    premium_extra: Floats | None
    """Those three are by row."""

    def of(self, quantity: Quantity) -> Floats:
        factor = quantity(self.per_unit).take(self._places)
        if quantity not in FREE_OF_PREMIUM and (short := self.interpolation):
            low, high = quantity(short.ends).take(short.places)
            factor[short.rows] = low + short.along * (high - low)
        return factor

    @cached_property
    def _places(self) -> Integers:
        return _place_in(self.per_unit, self.policy_year, self.column)

    @cached_property
    def interpolation(self) -> _PremiumInterpolation | None:
        cells, extra = self.per_unit.cells, self.premium_extra
        if extra is None or not len(
            rows := np.flatnonzero(extra < cells.premium_extra[self.column])
        ):
            return None
        short = years_short(self.per_unit, self.column[rows], extra[rows])
        if not len(rows := rows[short > 0]):
            return None
        example, stretch = distinct([self.column[rows], short[short > 0]])
        extremes = _extremes(stretch, extra[rows])
        ends = cells[np.tile(self.column[rows[example]], 2)].assign(premium_extra=extremes.ravel())
        ends, end = ends.cells()
        least, greatest = extremes[:, stretch]
        valuation = Valuation(self.per_unit.rate_book, ends, self.per_unit.years_wanted)
        along = ratio(extra[rows] - least, greatest - least)
        places = _place_in(valuation, self.policy_year[rows], end.reshape(2, -1)[:, stretch])
        return _PremiumInterpolation(valuation, rows, places, along)

    def notices(self) -> Iterator[Notice]:
        yield from cautions(self.per_unit)
        yield from cautions(self.interpolation.ends) if self.interpolation else ()
