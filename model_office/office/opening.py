"""The business that an in-force file brings to the start of a projection."""

from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.errors import InputError
from model_office.office.holdings import holdings_of, unvaluable


@dataclass(frozen=True, eq=False)
class Opening:
    cells: Cells
    issue_year: Integers
    known_in: Integers
    """The policy year in which `amount` is known to be in force."""
    amount: Floats


def opening_business(book: Book) -> Opening | None:
    given, scenario = book.settings.in_force, book.scenario
    if given.file is None:
        return None
    first_year = book.settings.first_year
    as_of = _checked_date(book)
    file = scenario.open_in_force(given.file, as_of)
    holdings = holdings_of(book, file.batches(partial(unvaluable, book, with_experience=True)))
    book.note(*file.notices)
    if holdings is None:
        return None
    amount, cells = holdings.sums["amount"], holdings.cells()
    is_late = holdings.issue_year >= first_year + book.settings.years
    if amount[is_late].any():
        book.note(
            f"${amount[is_late].sum():,.0f} in the file is issued after the last year projected."
        )
    kept = (amount > 0) & ~is_late & (holdings.policy_year <= book.cover_years(cells))
    if not kept.any():
        return None
    known_in = np.maximum(holdings.policy_year, 1)
    return Opening(cells[kept], holdings.issue_year[kept], known_in[kept], amount[kept])


def _checked_date(book: Book) -> date:
    as_of, first_year = book.settings.in_force.as_of, book.settings.first_year
    where = book.scenario.where("in_force", "as_of")
    if as_of is None:
        raise InputError(
            f"{where}: give the date of the file, like as_of = {first_year - 1}-12-31."
        )
    if as_of.year > first_year:
        raise InputError(
            f"{where}: the file is dated {as_of}, after year 1 ({first_year}). "
            f"To open the office with it, set first_year = {as_of.year + 1}."
        )
    if as_of.year < first_year - 1:
        book.note(f"The file of {as_of} is run off on the expected experience until {first_year}.")
    return as_of
