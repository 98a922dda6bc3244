"""Follows one unit of each cell through its policy years."""

from collections.abc import Iterator, Sequence

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.experience import death_rates, withdrawal_rates
from model_office.valuation.cautions import cautions
from model_office.valuation.factors import factor, valuations
from model_office.valuation.valuation import Valuation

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
    gathered = np.zeros((len(quantities), years, len(cells)))
    groups = follow_groups(book, cells, quantities, years, known_in=known_in, crvm_share=crvm_share)
    for places, figures in groups:
        gathered[:, : figures.shape[1], places] = figures
    return dict(zip(quantities, gathered, strict=True))


def follow_groups(
    book: Book,
    cells: Cells,
    quantities: Sequence[str],
    years: int,
    *,
    known_in: Integers | None = None,
    crvm_share: float | None = None,
) -> Iterator[tuple[Integers, Floats]]:
    """The same, some cells at a time: their places, and a cube by quantity, policy year and cell.

    A cube stops short where nothing is left. What the user should know is noted in the book.
    """
    for places, valuation in valuations(book, cells):
        lived = min(years, len(valuation.contract.death_benefit) + 1)
        deaths = death_rates(book, valuation.cells, lived - 1)
        withdrawals = withdrawal_rates(book, lived - 1)
        if known_in is not None:
            to_come = np.arange(1, lived)[:, None] >= known_in[places]
            deaths, withdrawals = deaths * to_come, withdrawals * to_come
        yield places, _cube(valuation, quantities, deaths, withdrawals, crvm_share)
        book.note(*cautions(valuation))


def _cube(
    valuation: Valuation,
    quantities: Sequence[str],
    deaths: Floats,
    withdrawals: Floats,
    crvm_share: float | None,
) -> Floats:
    """`deaths` and `withdrawals` are the rates that take each year's policies to the next."""
    living = 1 - deaths
    surviving = _survivors(living * (1 - withdrawals))
    cube = np.zeros((len(quantities), *surviving.shape))
    counted = np.zeros_like(surviving)
    counted[: len(valuation.in_force)] = valuation.in_force[: len(counted)]
    opening = surviving[:-1] * counted[:-1]
    for name, figures in zip(quantities, cube, strict=True):
        match name:
            case "opening":
                figures[1:] = opening
            case "issues":
                figures[0] = counted[0]
            case "deaths":
                np.multiply(opening, deaths, out=figures[1:])
            case "withdrawals":
                np.multiply(opening * withdrawals, living, out=figures[1:])
            case "expiries":
                np.multiply(surviving[1:], counted[:-1] - counted[1:], out=figures[1:])
            case _:
                per_unit = factor(valuation, name, crvm_share)[: len(surviving)]
                np.multiply(surviving[: len(per_unit)], per_unit, out=figures[: len(per_unit)])
    return cube


def _survivors(staying: Floats) -> Floats:
    surviving = np.ones((len(staying) + 1, staying.shape[1]))
    for earlier, stays, later in zip(surviving, staying, surviving[1:], strict=False):
        np.multiply(earlier, stays, out=later)
    return surviving
