"""Factors per unit for any cells at all, valued in groups of like ones."""

from collections.abc import Hashable, Iterator

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.valuation.valuation import Valuation

_FIGURES_AT_ONCE = 65_536
"""Enough to spread the cost of a loop over years, and few enough to stay in the cache."""


def valuations(book: Book, cells: Cells) -> Iterator[tuple[Integers, Valuation]]:
    """Groups that one pass of the formulas can value, each with its places among `cells`."""
    recipes: dict[Hashable, int] = {}
    of_basis = np.array([recipes.setdefault(b.recipe, len(recipes)) for b in book.bases])
    recipe = of_basis[cells.basis] * 2 + book.has_two_lives(cells)
    if book.settings.nonforfeiture.mortality is not None:
        recipe = recipe * 2 + book.plan_key("has_cash_values")[cells.plan]
    # Short plans go together, so that their arrays are short too.
    longest_cover = np.zeros(len(book.plans), np.int64)
    np.maximum.at(longest_cover, cells.plan, book.cover_years(cells))
    years = longest_cover[cells.plan]
    order = np.lexsort((years, recipe))
    group = np.cumsum(years[order]) // _FIGURES_AT_ONCE
    is_last = (np.diff(recipe[order]) != 0) | (np.diff(group) != 0)
    for places in np.split(order, np.flatnonzero(is_last) + 1) if len(cells) else ():
        yield places, Valuation(book, cells[places])


def factor(valuation: Valuation, name: str, crvm_share: float | None = None) -> Floats:
    """A figure of `Valuation` by name, or one that the tax rules make of them cell by cell."""
    if name == "tax_807d":
        assert crvm_share is not None
        return todays_tax_reserve(
            valuation.statement, valuation.cash_value, valuation.crvm, crvm_share
        )
    figure: Floats = getattr(valuation, name.removesuffix("_interest"))
    return figure * valuation.interest if name.endswith("_interest") else figure


def todays_tax_reserve(statement: Floats, cash_value: Floats, crvm: Floats, share: float) -> Floats:
    """Section 807(d)."""
    return np.minimum(statement, np.maximum(cash_value, share * crvm))
