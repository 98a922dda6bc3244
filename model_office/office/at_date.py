"""Quantities for policies that each stand in a policy year of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from model_office.arrays import Floats, Integers, ratio
from model_office.contracts.rate_book import RateBook
from model_office.grouping import distinct
from model_office.model_points import ModelPoints
from model_office.office.pricing import (
    cells_but_for_premium,
    share_a_cell,
    with_their_rows,
    years_short,
)
from model_office.valuation.cautions import cautions
from model_office.valuation.quantities import Quantity
from model_office.valuation.valuation import Valuation

STATUSES = ("valued", "expired", "not yet issued")
VALUED, EXPIRED, NOT_YET_ISSUED = range(len(STATUSES))
_RESERVES_BY_METHOD = ("formula_reserve", "restated", "commissioners")


def status(rate_book: RateBook, points: ModelPoints) -> Integers:
    """Each row's place in `STATUSES`. A reported reserve is held whatever the dates."""
    cells, cell = cells_but_for_premium(points)
    cover, modeled = np.zeros(len(cells), np.int64), ~rate_book.is_reported(cells)
    if modeled.any():
        cover[modeled] = rate_book.cover_years(cells[modeled])
    year = points.policy_year
    return ((year > cover[cell]) * EXPIRED + (year < 1) * NOT_YET_ISSUED) * modeled[cell]


def figures_at(
    rate_book: RateBook, points: ModelPoints, quantities: Sequence[Quantity]
) -> tuple[dict[str, Floats], list[str]]:
    """By row, with notices."""
    found = {quantity.name: np.empty(len(points)) for quantity in quantities}
    notices: list[str] = []
    for rows, valuation in seriatim_valuations(rate_book, points):
        for quantity in quantities:
            found[quantity.name][rows] = quantity(valuation)
        notices += valuation.notices()
    return found, notices


def seriatim_valuations(
    rate_book: RateBook, points: ModelPoints
) -> Iterator[tuple[Integers, "SeriatimValuation"]]:
    """Every row once, with its `status`, in groups that are valued together."""
    points = points.assign(status=status(rate_book, points))
    is_valued, is_reported = points.column("status") == VALUED, rate_book.is_reported(points)
    for kind, chosen in ((SeriatimValuation, ~is_valued), (_Reported, is_reported)):
        if len(rows := np.flatnonzero(chosen)):
            yield rows, kind(rate_book, points[rows])
    if not len(rows := np.flatnonzero(is_valued & ~is_reported)):
        return
    cells, cell = _on_greatest_premium(rate_book, points, rows)
    longest = int(points.policy_year[rows].max())
    for valuation, members, column in with_their_rows(rate_book, cells, cell, longest):
        own = rows[members]
        yield own, _Dated(rate_book, points[own], per_unit=valuation, column=column)


def _on_greatest_premium(
    rate_book: RateBook, points: ModelPoints, rows: Integers
) -> tuple[ModelPoints, Integers]:
    """The cells of some rows, and the place of each. Those that can share one take its best."""
    cells, cell = cells_but_for_premium(points, apart=~share_a_cell(rate_book, points))
    if not rate_book.has_two_lives(cells).any():
        # Experience bears on a reserve only where it says which of two lives is likely to be left.
        cells = cells.assign(experience_year=None)
    cells, merged = cells.cells()
    cell = merged[cell[rows]]
    example, place = distinct([cell])
    greatest = _extremes(place, points.premium_extra[rows])[1]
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


class SeriatimValuation(Valuation):
    """Its cells are rows of policies, and its figures are their dollars: none, unless in force."""

    def evaluate(self, quantity: Quantity) -> Floats:
        return np.zeros(len(self.cells))

    def notices(self) -> Iterator[str]:
        yield from ()


@dataclass(frozen=True, eq=False, kw_only=True)
class _Dated(SeriatimValuation):
    per_unit: Valuation
    column: Integers

    def evaluate(self, quantity: Quantity) -> Floats:
        if quantity.by_row:
            return quantity.formula(self)
        factor = quantity(self.per_unit).take(self._places)
        if quantity.by_shortfall and (short := self.interpolation):
            low, high = quantity(short.ends).take(short.places)
            factor[short.rows] = low + short.along * (high - low)
        if quantity.unit == "rate":
            return factor
        return factor * (self.cells.policies if quantity.per_policy else self.cells.amount)

    @cached_property
    def _places(self) -> Integers:
        return _place_in(self.per_unit, self.cells.policy_year, self.column)

    @cached_property
    def interpolation(self) -> _PremiumInterpolation | None:
        cells, extra = self.per_unit.cells, self.cells.premium_extra
        if not len(rows := np.flatnonzero(extra < cells.premium_extra[self.column])):
            return None
        short = years_short(self.per_unit, self.column[rows], extra[rows])
        if not len(rows := rows[short > 0]):
            return None
        example, stretch = distinct([self.column[rows], short[short > 0]])
        extremes = _extremes(stretch, extra[rows])
        ends = cells[np.tile(self.column[rows[example]], 2)].assign(premium_extra=extremes.ravel())
        ends, end = ends.cells()
        least, greatest = extremes[:, stretch]
        valuation = Valuation(self.rate_book, ends, self.per_unit.years_wanted)
        along = ratio(extra[rows] - least, greatest - least)
        places = _place_in(valuation, self.cells.policy_year[rows], end.reshape(2, -1)[:, stretch])
        return _PremiumInterpolation(valuation, rows, places, along)

    def notices(self) -> Iterator[str]:
        yield from cautions(self.per_unit)
        yield from cautions(self.interpolation.ends) if self.interpolation else ()


class _Reported(SeriatimValuation):
    """The company's own reserve stands for every method's, and there is nothing to add to it."""

    has_cash_value_floor = False

    def evaluate(self, quantity: Quantity) -> Floats:
        if quantity.by_row:
            return quantity.formula(self)
        if quantity.name in _RESERVES_BY_METHOD:
            return self.cells.reported_reserve
        counted = {"policies": self.cells.policies, "in_force": self.cells.amount}
        return counted.get(quantity.name, np.zeros(len(self.cells)))
