"""Splits the change in approximate less exact into its causes, by Shapley values.

The lead is a sum, over years of issue and kinds of policy, of

    volume × plan's share × age's share within the plan × persistency × (approximate - exact)

Each of the five can be taken from either scenario, which gives 32 offices. A part is the effect
of switching one, averaged over every order in which the five could be switched.
"""

from itertools import product
from math import comb

import numpy as np
import xarray as xr

from model_office.analysis.compare.crossing import Crossing
from model_office.analysis.leads import lead_of
from model_office.arrays import Floats, Integers, ratio
from model_office.contracts.checks import flaws
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.grouping import distinct
from model_office.model_points import CELL, ModelPoints
from model_office.office.business import Business
from model_office.office.roll_up import Tranche, roll_up
from model_office.scenario.scenario import Scenario
from model_office.scenario.settings import TOTAL
from model_office.valuation.quantities import approximate, exact

PARTS = ("volume", "plan_mix", "age_mix", "persistency", "valuation_basis")


def split(first: Scenario, second: Scenario, years: int) -> Floats:
    """By part and year. The parts add up to the second scenario's lead less the first's."""
    crossing = Crossing((first, second))
    cohorts, of_each = _cohorts(crossing, years)
    leads = np.zeros((2,) * len(PARTS) + (years,))
    if len(cohorts):
        amounts = _crossed_amounts(cohorts, of_each).reshape(8, -1)
        for (e, experience), (b, basis) in product(enumerate(crossing.sides), repeat=2):
            rate_book = crossing.rate_book(basis=basis, experience=experience)
            found = _leads(crossing, rate_book, cohorts, amounts, years)
            leads[:, :, :, e, b] = found.reshape(2, 2, 2, years)
    return _shapley(leads)


def _shapley(leads: Floats) -> Floats:
    """`leads` has an axis of two for each part, and then one of years."""
    others = leads.ndim - 2
    switched = np.indices((2,) * others).sum(axis=0)
    chance = np.array([1 / ((others + 1) * comb(others, n)) for n in range(others + 1)])[switched]
    effects = (np.diff(leads, axis=part).squeeze(part) for part in range(others + 1))
    return np.array([np.tensordot(chance, effect, others) for effect in effects])


def _cohorts(crossing: Crossing, years: int) -> tuple[ModelPoints, Floats]:
    """Each kind of policy in each year of issue, with its amount in either scenario.

    `issued_in` counts from 0 for year 1, and business in force at the start may be earlier.
    """
    parts = []
    for side, scenario in enumerate(crossing.sides):
        for points, amounts in Business.of(scenario).held:
            later, row = np.nonzero(amounts)
            issued_in = points.issue_year[row] + later - scenario.settings.first_year
            parts.append(
                points[row]
                .only([*CELL, "policy_year"])
                .assign(
                    plan=crossing.places(scenario)[points.plan[row]],
                    basis=None,
                    experience_year=None,
                )
                .assign(
                    second_basis=None, issued_in=issued_in, side=side, amount=amounts[later, row]
                )
            )
    held = ModelPoints.joined(parts)
    held = held[held.column("issued_in") < years]
    cohorts, cohort = held.cells("policy_year", "issued_in")
    return cohorts, _summed(held.amount * (held.column("side") == [[0], [1]]), cohort)


def _summed(amounts: Floats, group: Integers) -> Floats:
    return np.array([np.bincount(group, side) for side in amounts], np.float64)


def _crossed_amounts(cohorts: ModelPoints, amounts: Floats) -> Floats:
    """By the sides that give volume, plan mix and age mix, and by cohort."""
    issued_in = cohorts.column("issued_in")
    volume, of_plan = (
        _summed(amounts, group)[:, group]
        for _, group in (distinct([issued_in]), distinct([issued_in, cohorts.plan]))
    )
    plan_share, age_share = _share(of_plan, volume), _share(amounts, of_plan)
    return volume[:, None, None] * plan_share[None, :, None] * age_share[None, None, :]


def _share(part: Floats, whole: Floats) -> Floats:
    """A side that sells none of the whole has no mix of it, and so takes the other side's."""
    share = ratio(part, whole)
    return np.where(whole > 0, share, share[::-1])


def _leads(
    crossing: Crossing, rate_book: RateBook, cohorts: ModelPoints, amounts: Floats, years: int
) -> Floats:
    """By row of `amounts` and year."""
    first_year, issued_in = rate_book.settings.first_year, cohorts.column("issued_in")
    rated = rate_book.on_their_bases(cohorts.assign(issue_year=first_year + issued_in))
    _check(crossing, rate_book, rated.cells()[0])
    tranches = [
        _by_year_of_issue(rated[rows], amounts[:, rows], first_year)
        for rows in (issued_in < 0, issued_in >= 0)
        if rows.any()
    ]
    axes = xr.Coordinates({"mix": np.arange(8), "plan": [TOTAL], "year": np.arange(1, years + 1)})
    return lead_of(roll_up(rate_book, tranches, (exact, approximate), axes)).values


def _by_year_of_issue(cohorts: ModelPoints, amounts: Floats, first_year: int) -> Tranche:
    """A cell that is issued again and again is valued just once."""
    later = np.maximum(cohorts.issue_year - first_year, 0)
    cells, cell = cohorts.assign(issue_year=cohorts.issue_year - later).cells(
        "issue_year", "policy_year"
    )
    by_year = np.zeros((len(amounts), later.max() + 1, len(cells)))
    by_year[:, later, cell] = amounts
    return Tranche(cells, by_year, np.zeros(len(cells), np.int64))


def _check(crossing: Crossing, rate_book: RateBook, cells: ModelPoints) -> None:
    if (flaw := next(flaws(rate_book, cells), None)) is not None:
        cell = np.flatnonzero(flaw.cells)[0]
        raise InputError(
            "That takes each scenario's business valued on the other's assumptions, and for "
            f"{crossing.plan_name(cells.plan[cell])} at age {cells.issue_age[cell]}, {flaw.reason}"
        )
