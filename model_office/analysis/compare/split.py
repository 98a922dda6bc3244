"""Splits the change in a measure into its causes, by Shapley values.

A reserve is a sum, over years of issue and kinds of policy, of

    volume × plan's share × age's share within the plan × persistency × reserve per unit

Each of the five can be taken from either scenario, which gives 32 offices. Tax has a sixth: the
company that holds the office, with its rates, expenses and best strategy. A part is the effect of
switching one, averaged over every order in which they could be switched.
"""

from collections.abc import Sequence
from itertools import product
from math import comb

import numpy as np
import xarray as xr

from model_office.analysis.compare.pair import ScenarioPair
from model_office.analysis.measures.calculator import MeasureCalculator, RollUpRequest
from model_office.arrays import Floats, Integers, ratio
from model_office.contracts.checks import flaws
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.grouping import distinct
from model_office.model_points import CELL, ModelPoints
from model_office.office.business import Business
from model_office.office.roll_up import IssueSchedule, roll_up
from model_office.scenario.settings import TOTAL

PARTS = ("volume", "plan_mix", "age_mix", "persistency", "valuation_basis")
OF_TAX = (*PARTS, "tax_position")
OF_PROFIT = (*PARTS, "expenses_and_rates")


def split(
    first: Business, second: Business, calculators: Sequence[MeasureCalculator], years: range
) -> Floats:
    """By part and year. The parts add up to the second scenario's figure less the first's.

    `calculators` has each scenario's, or just one where the company makes no difference.
    """
    pair = ScenarioPair((first.rate_book.scenario, second.rate_book.scenario))
    cohorts, of_each = _cohorts(pair, (first, second), years[-1])
    figures = np.zeros((2,) * len(PARTS) + (len(calculators), years[-1]))
    if len(cohorts):
        amounts = _crossed_amounts(cohorts, of_each).reshape(8, -1)
        for e, b, g in product(range(2), range(2), range(len(calculators))):
            experience, basis, company = (pair.sides[side] for side in (e, b, g))
            issue_year = company.settings.first_year + cohorts.column("issued_in")
            cubes = []
            for request in calculators[g].requests:
                rules = [pair.taken(rule, company, basis) for rule in request.rules]
                rate_book = pair.rate_book(basis, experience, company, rules)
                held = amounts * request.covers(issue_year)
                cubes.append(_rolled_up(pair, rate_book, cohorts, held, request, years))
            figures[:, :, :, e, b, g] = calculators[g].formula(*cubes).reshape(2, 2, 2, -1)
    return _shapley(figures if len(calculators) > 1 else figures[..., 0, :])


def _shapley(figures: Floats) -> Floats:
    """`figures` has an axis of two for each part, and then one of years."""
    others = figures.ndim - 2
    switched = np.indices((2,) * others).sum(axis=0)
    chance = np.array([1 / ((others + 1) * comb(others, n)) for n in range(others + 1)])[switched]
    effects = (np.diff(figures, axis=part).squeeze(part) for part in range(others + 1))
    return np.array([np.tensordot(chance, effect, others) for effect in effects])


def _cohorts(
    pair: ScenarioPair, offices: Sequence[Business], years: int
) -> tuple[ModelPoints, Floats]:
    """Each kind of policy in each year of issue, with its amount in either scenario.

    `issued_in` counts from 0 for year 1, and business in force at the start may be earlier.
    """
    parts = []
    for side, (scenario, business) in enumerate(zip(pair.sides, offices, strict=True)):
        for points, amounts in business.held:
            later, row = np.nonzero(amounts)
            issued_in = points.issue_year[row] + later - scenario.settings.first_year
            parts.append(
                points[row]
                .only([*CELL, "policy_year", "average_size"])
                .assign(
                    plan=pair.places(scenario)[points.plan[row]],
                    basis=None,
                    experience_year=None,
                )
                .assign(
                    second_basis=None, issued_in=issued_in, side=side, amount=amounts[later, row]
                )
            )
    held = ModelPoints.joined(parts)
    held = held[held.column("issued_in") < years]
    cohorts, cohort = held.cells("policy_year", "issued_in", "average_size")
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


def _rolled_up(
    pair: ScenarioPair,
    rate_book: RateBook,
    cohorts: ModelPoints,
    amounts: Floats,
    request: RollUpRequest,
    years: range,
) -> xr.Dataset:
    """By row of `amounts` and year."""
    first_year, issued_in = rate_book.settings.first_year, cohorts.column("issued_in")
    rated = rate_book.on_their_bases(cohorts.assign(issue_year=first_year + issued_in))
    _check(pair, rate_book, rated.cells()[0])
    schedules = [
        _by_year_of_issue(rated[rows], amounts[:, rows], first_year)
        for rows in (issued_in < 0, issued_in >= 0)
        if rows.any()
    ]
    axes = xr.Coordinates({"mix": np.arange(8), "plan": [TOTAL], "year": np.array(years)})
    return roll_up(rate_book, schedules, request.quantities, axes).squeeze("plan")


def _by_year_of_issue(cohorts: ModelPoints, amounts: Floats, first_year: int) -> IssueSchedule:
    """A cell that is issued again and again is valued just once."""
    later = np.maximum(cohorts.issue_year - first_year, 0)
    cells, cell = cohorts.assign(issue_year=cohorts.issue_year - later).cells(
        "issue_year", "policy_year", "average_size"
    )
    by_year = np.zeros((len(amounts), later.max() + 1, len(cells)))
    by_year[:, later, cell] = amounts
    return IssueSchedule(cells, by_year, np.zeros(len(cells), np.int64))


def _check(pair: ScenarioPair, rate_book: RateBook, cells: ModelPoints) -> None:
    if (flaw := next(flaws(rate_book, cells), None)) is not None:
        cell = np.flatnonzero(flaw.cells)[0]
        raise InputError(
            "That takes each scenario's business valued on the other's assumptions, and for "
            f"{pair.plan_name(cells.plan[cell])} at age {cells.issue_age[cell]}, {flaw.reason}"
        )
