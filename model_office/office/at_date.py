"""Quantities for policies that each stand in a policy year of their own."""

from collections.abc import Sequence

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.model_points import ModelPoints
from model_office.valuation.cautions import cautions
from model_office.valuation.quantities import Quantity
from model_office.valuation.valuation import valuations

STATUSES = ("valued", "expired", "not yet issued")
VALUED, EXPIRED, NOT_YET_ISSUED = range(len(STATUSES))


def status(rate_book: RateBook, points: ModelPoints) -> Integers:
    """Each row's place in `STATUSES`."""
    has_expired = points.policy_year > rate_book.cover_years(points)
    return np.select([points.policy_year < 1, has_expired], [NOT_YET_ISSUED, EXPIRED], VALUED)


def figures_at(
    rate_book: RateBook, points: ModelPoints, quantities: Sequence[Quantity]
) -> tuple[dict[str, Floats], list[str]]:
    """By row, with notices. They are 0 for a policy that has expired or is not yet issued."""
    found = {quantity.name: np.zeros(len(points)) for quantity in quantities}
    notices: list[str] = []
    rows = np.flatnonzero(status(rate_book, points) == VALUED)
    if not len(rows):
        return found, []
    cells, cell = points[rows].cells()
    by_cell = np.argsort(cell, kind="stable")
    counts = np.bincount(cell)
    starts = np.cumsum(counts) - counts
    for places, valuation in valuations(rate_book, cells, int(points.policy_year.max())):
        column = np.repeat(np.arange(len(places)), counts[places])
        within_cell = np.arange(len(column)) - (np.cumsum(counts[places]) - counts[places])[column]
        own = rows[by_cell[starts[places][column] + within_cell]]
        for quantity in quantities:
            units = points.policies if quantity.per_policy else points.amount
            per_unit = quantity(valuation)[points.policy_year[own] - 1, column]
            found[quantity.name][own] = per_unit * units[own]
        notices += cautions(valuation)
    return found, notices
