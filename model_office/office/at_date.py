"""Quantities for policies that each stand in a policy year of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.model_points import ModelPoints
from model_office.valuation.cautions import cautions
from model_office.valuation.quantities import Quantity
from model_office.valuation.valuation import Valuation, valuations

STATUSES = ("valued", "expired", "not yet issued")
VALUED, EXPIRED, NOT_YET_ISSUED = range(len(STATUSES))
_RESERVES_BY_METHOD = ("formula_reserve", "restated", "commissioners")


def status(rate_book: RateBook, points: ModelPoints) -> Integers:
    """Each row's place in `STATUSES`. A reported reserve is held whatever the dates."""
    standing, modelled = np.full(len(points), VALUED), ~rate_book.is_reported(points)
    if len(rows := points[modelled]):
        has_expired = rows.policy_year > rate_book.cover_years(rows)
        standing[modelled] = np.select(
            [rows.policy_year < 1, has_expired], [NOT_YET_ISSUED, EXPIRED], VALUED
        )
    return standing


def figures_at(
    rate_book: RateBook, points: ModelPoints, quantities: Sequence[Quantity]
) -> tuple[dict[str, Floats], list[str]]:
    """By row, with notices. They are 0 for a policy that has expired or is not yet issued."""
    found = {quantity.name: np.zeros(len(points)) for quantity in quantities}
    notices: list[str] = []
    for rows, standing in _standings(rate_book, points):
        for quantity in quantities:
            found[quantity.name][rows] = quantity(standing)
        notices += cautions(standing.per_unit) if isinstance(standing, _Dated) else ()
    return found, notices


def _standings(rate_book: RateBook, points: ModelPoints) -> Iterator[tuple[Integers, Valuation]]:
    is_reported = rate_book.is_reported(points)
    if len(rows := np.flatnonzero(is_reported)):
        yield rows, _Reported(rate_book, points[rows])
    if not len(rows := np.flatnonzero((status(rate_book, points) == VALUED) & ~is_reported)):
        return
    # Experience bears on a reserve only where it says which of two lives is likely to be left.
    bears = rate_book.has_two_lives(points).any()
    cells, cell = (points if bears else points.assign(experience_year=None))[rows].cells()
    by_cell, counts = np.argsort(cell, kind="stable"), np.bincount(cell)
    starts = np.cumsum(counts) - counts
    for places, valuation in valuations(rate_book, cells, int(points.policy_year.max())):
        column = np.repeat(np.arange(len(places)), counts[places])
        within_cell = np.arange(len(column)) - (np.cumsum(counts[places]) - counts[places])[column]
        own = rows[by_cell[starts[places][column] + within_cell]]
        yield own, _Dated(rate_book, points[own], per_unit=valuation, column=column)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Dated(Valuation):
    """Its cells are rows of policies, and its figures are their dollars."""

    per_unit: Valuation
    column: Integers

    def worked_out(self, quantity: Quantity) -> Floats:
        if quantity.by_row:
            return quantity.formula(self)
        factor = quantity(self.per_unit)[self.cells.policy_year - 1, self.column]
        if quantity.unit == "rate":
            return factor
        return factor * (self.cells.policies if quantity.per_policy else self.cells.amount)


class _Reported(Valuation):
    """The company's own reserve stands for every method's, and there is nothing to add to it."""

    has_cash_value_floor = False

    def worked_out(self, quantity: Quantity) -> Floats:
        if quantity.by_row:
            return quantity.formula(self)
        if quantity.name in _RESERVES_BY_METHOD:
            return self.cells.reported_reserve
        counted = {"policies": self.cells.policies, "in_force": self.cells.amount}
        return counted.get(quantity.name, np.zeros(len(self.cells)))
