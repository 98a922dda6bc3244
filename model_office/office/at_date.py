"""Factors per unit for policies that each stand in a policy year of their own."""

from collections.abc import Sequence

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.valuation.cautions import cautions
from model_office.valuation.factors import valuations

STATUSES = ("valued", "expired", "not yet issued")
VALUED, EXPIRED, NOT_YET_ISSUED = range(len(STATUSES))


def status(book: Book, cells: Cells, policy_year: Integers) -> Integers:
    """Each row's place in `STATUSES`."""
    has_expired = policy_year > book.cover_years(cells)
    return np.select([policy_year < 1, has_expired], [NOT_YET_ISSUED, EXPIRED], VALUED)


def factors_at(
    book: Book, cells: Cells, policy_year: Integers, names: Sequence[str]
) -> dict[str, Floats]:
    """By row. They are 0 for a policy that has expired or is not yet issued."""
    found = {name: np.zeros(len(cells)) for name in names}
    rows = np.flatnonzero(status(book, cells, policy_year) == VALUED)
    if not len(rows):
        return found
    kinds, kind = cells[rows].distinct()
    by_kind = np.argsort(kind, kind="stable")
    counts = np.bincount(kind)
    starts = np.cumsum(counts) - counts
    for places, valuation in valuations(book, kinds):
        column = np.repeat(np.arange(len(places)), counts[places])
        within_kind = np.arange(len(column)) - (np.cumsum(counts[places]) - counts[places])[column]
        own = rows[by_kind[starts[places][column] + within_kind]]
        for name, factor in found.items():
            factor[own] = getattr(valuation, name)[policy_year[own] - 1, column]
        book.note(*cautions(valuation))
    return found
