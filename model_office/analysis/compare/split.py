"""Splits the change in approximate less exact into its causes, by Shapley values.

The lead is a sum, over years of issue and kinds of policy, of

    volume × plan's share × age's share within the plan × persistency × (approximate - exact)

Each of the five can be taken from either scenario, which gives 32 offices. A part is the effect
of switching one, averaged over every order in which the five could be switched.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import comb

import numpy as np

from model_office.analysis.compare.crossing import Crossing
from model_office.arrays import Floats, Integers, ratio
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.checks import flaws
from model_office.errors import InputError
from model_office.grouping import distinct
from model_office.office.business import Business
from model_office.office.persistency import follow
from model_office.scenario.scenario import Scenario

PARTS = ("volume", "plan_mix", "age_mix", "persistency", "valuation_basis")
_CELLS_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class _Cohorts:
    """The business of both scenarios, one element for each kind of policy in each year of issue."""

    kinds: Cells
    issued_in: Integers
    """From 0 for year 1. Business in force at the start may be earlier."""
    known_in: Integers
    amounts: Floats
    """By scenario and cohort."""


def split(first: Scenario, second: Scenario, years: int) -> Floats:
    """By part and year. The parts add up to the second scenario's lead less the first's."""
    crossing = Crossing((first, second))
    cohorts = _cohorts(crossing, years)
    leads = np.zeros((2,) * len(PARTS) + (years,))
    if len(cohorts.kinds):
        amounts = _crossed_amounts(cohorts)
        for (e, experience), (b, basis) in product(enumerate(crossing.sides), repeat=2):
            book = crossing.book(basis=basis, experience=experience)
            found = _leads(crossing, book, cohorts, amounts.reshape(8, -1), years)
            leads[:, :, :, e, b] = found.reshape(2, 2, 2, years)
    return _shapley(leads)


def _shapley(leads: Floats) -> Floats:
    """`leads` has an axis of two for each part, and then one of years."""
    others = leads.ndim - 2
    switched = np.indices((2,) * others).sum(axis=0)
    chance = np.array([1 / ((others + 1) * comb(others, n)) for n in range(others + 1)])[switched]
    effects = (np.diff(leads, axis=part).squeeze(part) for part in range(others + 1))
    return np.array([np.tensordot(chance, effect, others) for effect in effects])


def _cohorts(crossing: Crossing, years: int) -> _Cohorts:
    held = [part for side in (0, 1) for part in _held(crossing, side)]
    kinds = Cells.joined([part.kinds for part in held])
    issued_in = np.hstack([part.issued_in for part in held])
    known_in = np.hstack([part.known_in for part in held])
    example, cohort = distinct([issued_in, *kinds.columns, known_in])
    in_time = issued_in[example] < years
    amounts = _summed(np.hstack([part.amounts for part in held]), cohort)[:, in_time]
    example = example[in_time]
    return _Cohorts(kinds[example], issued_in[example], known_in[example], amounts)


def _held(crossing: Crossing, side: int) -> Iterator[_Cohorts]:
    """One scenario's new issues, and its business in force."""
    scenario = crossing.sides[side]
    business, places = Business.of(scenario), crossing.places(scenario)

    def cohorts(cells: Cells, issued_in: Integers, known_in: Integers, amount: Floats) -> _Cohorts:
        unset = np.zeros_like(issued_in)  # the basis is chosen later, in each book
        kinds = replace(cells, plan=places[cells.plan], basis=unset, second_basis=unset)
        return _Cohorts(kinds, issued_in, known_in, np.outer(np.eye(2)[side], amount))

    if business.cells is not None:
        year, cell = np.nonzero(business.amounts)
        yield cohorts(business.cells[cell], year, np.ones_like(year), business.amounts[year, cell])
    if (opening := business.opening) is not None:
        issued_in = opening.issue_year - scenario.settings.first_year
        yield cohorts(opening.cells, issued_in, opening.known_in, opening.amount)


def _summed(amounts: Floats, group: Integers) -> Floats:
    return np.array([np.bincount(group, side) for side in amounts], np.float64)


def _crossed_amounts(cohorts: _Cohorts) -> Floats:
    """By the sides that give volume, plan mix and age mix, and by cohort."""
    volume, of_plan = (
        _summed(cohorts.amounts, group)[:, group]
        for _, group in (
            distinct([cohorts.issued_in]),
            distinct([cohorts.issued_in, cohorts.kinds.plan]),
        )
    )
    plan_share, age_share = _share(of_plan, volume), _share(cohorts.amounts, of_plan)
    return volume[:, None, None] * plan_share[None, :, None] * age_share[None, None, :]


def _share(part: Floats, whole: Floats) -> Floats:
    """A side that sells none of the whole has no mix of it, and so takes the other side's."""
    share = ratio(part, whole)
    return np.where(whole > 0, share, share[::-1])


def _leads(
    crossing: Crossing, book: Book, cohorts: _Cohorts, amounts: Floats, years: int
) -> Floats:
    """By row of `amounts` and year."""
    kinds, issue_year = cohorts.kinds, book.settings.first_year + cohorts.issued_in
    cells = book.cells(
        kinds.plan, kinds.issue_age, issue_year, kinds.female, second_age=kinds.second_age
    )
    cells = replace(cells, band=kinds.band, premium_extra=kinds.premium_extra)
    example, unit = distinct([*cells.columns, cohorts.known_in])
    _check(crossing, book, cells[example])

    earlier = max(-int(cohorts.issued_in.min()), 0)
    span = earlier + years
    leads = np.zeros((len(amounts), span))
    for start in range(0, len(example), _CELLS_AT_ONCE):
        some = example[start : start + _CELLS_AT_ONCE]
        found = follow(
            book, cells[some], ("exact", "approximate"), span, known_in=cohorts.known_in[some]
        )
        per_unit = found["approximate"] - found["exact"]
        among = np.flatnonzero((unit >= start) & (unit < start + len(some)))
        issued_in = cohorts.issued_in[among] + earlier
        for year in np.unique(issued_in):
            own = among[issued_in == year]
            leads[:, year:] += amounts[:, own] @ per_unit[: span - year, unit[own] - start].T
    return leads[:, earlier:]


def _check(crossing: Crossing, book: Book, cells: Cells) -> None:
    if (flaw := next(flaws(book, cells), None)) is not None:
        cell = np.flatnonzero(flaw.cells)[0]
        raise InputError(
            "That takes each scenario's business valued on the other's assumptions, and for "
            f"{crossing.plan_name(cells.plan[cell])} at age {cells.issue_age[cell]}, {flaw.reason}"
        )
