"""Factors per unit for any cells at all, valued in groups of like ones."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.basis import Basis
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.valuation.cautions import cautions
from model_office.valuation.valuation import Valuation

_CELLS_AT_ONCE = 1024
"""Enough to spread the cost of a loop over years, and few enough to stay in the cache."""


def valuations(book: Book, cells: Cells) -> Iterator[tuple[Integers, Valuation]]:
    """Groups that one pass of the formulas can value, each with its places among `cells`."""
    recipes: dict[Hashable, int] = {}
    of_basis = np.array([recipes.setdefault(_recipe(b), len(recipes)) for b in book.bases])
    recipe = of_basis[cells.basis] * 2 + book.has_two_lives(cells)
    if book.settings.nonforfeiture.mortality is not None:
        recipe = recipe * 2 + book.plan_key("has_cash_values")[cells.plan]
    # Short contracts go together, so that their arrays are short too.
    order = np.lexsort((book.cover_years(cells), recipe))
    for alike in np.split(order, np.flatnonzero(np.diff(recipe[order])) + 1):
        for start in range(0, len(alike), _CELLS_AT_ONCE):
            places = alike[start : start + _CELLS_AT_ONCE]
            yield places, Valuation(book, cells[places])


def factors(book: Book, cells: Cells, names: Sequence[str], years: int) -> dict[str, Floats]:
    """Figures of `Valuation`, by name, for the first policy years. They are 0 after the cover.

    Whatever the user should know of them is noted in the book.
    """
    gathered = {name: np.zeros((years, len(cells))) for name in names}
    for places, valuation in valuations(book, cells):
        for name, figures in gathered.items():
            own = getattr(valuation, name)[:years]
            figures[: len(own), places] = own
        book.note(*cautions(valuation))
    return gathered


def _recipe(basis: Basis) -> Hashable:
    """The keys that choose a formula, as against those that only feed one."""
    return (
        basis.method,
        basis.floor,
        basis.margin_offset,
        basis.grade_years,
        basis.factor_decimals,
        basis.withdrawal,
        basis.second_to_die,
        basis.minimum_standard,
    )
