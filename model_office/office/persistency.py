"""Follows one unit of each cell through its policy years."""

from collections.abc import Sequence

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.experience import death_rates, withdrawal_rates
from model_office.valuation.factors import factors

RESERVES = ("in_force", "statement", "exact", "approximate", "deficiency")
MOVEMENTS = ("opening", "issues", "deaths", "withdrawals", "expiries")
"""Opening + issues - deaths - withdrawals - expiries = in force. A fall in benefit is an expiry."""


def follow(
    book: Book,
    cells: Cells,
    quantities: Sequence[str],
    years: int,
    *,
    known_in: Integers | None = None,
    crvm_share: float | None = None,
) -> dict[str, Floats]:
    """By policy year and cell, per unit in force in year 1, or in the year `known_in`."""
    deaths, withdrawals = death_rates(book, cells, years), withdrawal_rates(book, years)
    if known_in is not None:
        to_come = np.arange(1, years + 1)[:, None] >= known_in
        deaths, withdrawals = deaths * to_come, withdrawals * to_come
    surviving = _survivors(deaths, withdrawals)

    balances = [name for name in quantities if name not in MOVEMENTS]
    per_unit = _per_unit(
        book, cells, list(dict.fromkeys(["in_force", *balances])), years, crvm_share
    )
    followed = {name: surviving * figure for name, figure in per_unit.items()}
    if len(balances) < len(quantities):
        in_force, counted = followed["in_force"], per_unit["in_force"]
        followed["opening"] = _next_year(in_force)
        followed["issues"] = in_force * (np.arange(years) == 0)[:, None]
        followed["deaths"] = _next_year(in_force * deaths)
        followed["withdrawals"] = _next_year(in_force * (1 - deaths) * withdrawals)
        followed["expiries"] = surviving * -np.diff(counted, axis=0, prepend=counted[:1])
    return {name: followed[name] for name in quantities}


def _survivors(deaths: Floats, withdrawals: Floats) -> Floats:
    staying = (1 - deaths) * (1 - withdrawals)
    surviving = np.ones_like(staying)
    for year in range(1, len(staying)):
        np.multiply(surviving[year - 1], staying[year - 1], out=surviving[year])
    return surviving


def _next_year(figures: Floats) -> Floats:
    return np.concatenate([np.zeros_like(figures[:1]), figures[:-1]])


def _per_unit(
    book: Book, cells: Cells, names: Sequence[str], years: int, crvm_share: float | None
) -> dict[str, Floats]:
    """Factors, and the figures that the tax rules make of them cell by cell."""
    needed = {name: _ingredients(name) for name in names}
    found = factors(book, cells, sorted({n for some in needed.values() for n in some}), years)
    for name, ingredients in needed.items():
        if name == "tax_807d":
            assert crvm_share is not None
            deductible = np.maximum(found["cash_value"], crvm_share * found["crvm"])
            found[name] = np.minimum(found["statement"], deductible)
        elif name not in found:
            found[name] = found[ingredients[0]] * found["interest"]
    return {name: found[name] for name in names}


def _ingredients(name: str) -> tuple[str, ...]:
    if name == "tax_807d":
        return ("statement", "cash_value", "crvm")
    if name.endswith("_interest"):
        return (name.removesuffix("_interest"), "interest")
    return (name,)
