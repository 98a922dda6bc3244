"""Splits the change in a measure into its causes, by Shapley values.

A reserve is a sum, over years of issue and kinds of policy, of

    volume × plan's share × age's share within the plan × persistency × reserve per unit

Each of the five can be taken from either scenario, which gives 32 offices. Tax has a sixth: the
company that holds the office, with its rates, expenses and best strategy. A part is the effect of
switching one, averaged over every order in which they could be switched. Business that is
forecast goes whole with the volume. Face amount, annuity premium and annuity income each have a
volume of their own.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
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
from model_office.model_points import CARRIED, CELL, NO_TREATY, ModelPoints
from model_office.office.business import Business
from model_office.office.gain import optional_flows
from model_office.office.roll_up import IssueSchedule, roll_up
from model_office.scenario.scenario import Scenario
from model_office.scenario.settings import TOTAL
from model_office.valuation.cash_flows import premiums

PARTS = ("volume", "plan_mix", "age_mix", "persistency", "valuation_basis")
OF_TAX = (*PARTS, "tax_position")
OF_PROFIT = (*PARTS, "expenses_and_rates")
REINSURANCE = "reinsurance"
"""One more part, where the treaties of some scenarios differ."""


def split(
    first: Business, second: Business, calculators: Sequence[MeasureCalculator], years: range
) -> Floats:
    """By part, with `REINSURANCE` last, and year. They add up to the second's less the first's.

    `calculators` has each scenario's, or just one where the company makes no difference.
    """
    pair = ScenarioPair((first.rate_book.scenario, second.rate_book.scenario))
    has_rules = any(request.rules for one in calculators for request in one.requests)
    is_alike = not has_rules and _open_alike(first, second)
    crossed = [replace(one, opening=None) if is_alike else one for one in (first, second)]
    cohorts, of_each = _cohorts(pair, crossed, years[-1])
    cessions, amounts = 1 + pair.differs_in_reinsurance, _crossed_amounts(pair, cohorts, of_each)
    figures = np.zeros((2,) * len(PARTS) + (len(calculators), cessions, years[-1]))
    for e, b, g, r in product(range(2), range(2), range(len(calculators)), range(cessions)):
        experience, basis, company, ceding = (pair.sides[side] for side in (e, b, g, r))
        issue_year = company.settings.first_year + cohorts.column("issued_in")
        cubes = []
        for request in map(partial(_with_all_flows, pair), calculators[g].requests):
            rules = [pair.taken(rule, company, basis) for rule in request.rules]
            rate_book = pair.rate_book(basis, experience, company, ceding, rules)
            held = amounts.reshape(8, -1) * request.covers(issue_year)
            cubes.append(
                _rolled_up(pair, rate_book, _under(cohorts, pair, ceding), held, request, years)
            )
            if is_alike:
                opening = _opening_on(first, (basis, experience, company), request, years)
                for one in request.quantities:
                    cubes[-1][one.name].values[:] += opening[one.name].values.sum(axis=(0, 1))
            for side, business in enumerate((first, second)):
                if business.forecast and request.covers(np.array(company.settings.first_year - 1)):
                    forecast = business.forecast.figures(request.quantities, years).sum(axis=1)
                    for one, added in zip(request.quantities, forecast, strict=True):
                        cubes[-1][one.name].values[4 * side : 4 * side + 4] += added
        figures[:, :, :, e, b, g, r] = calculators[g].formula(*cubes).reshape(2, 2, 2, -1)
    alike = [axis for axis in (-3, -2) if figures.shape[axis] == 1]
    parts = _shapley(figures.squeeze(tuple(alike)))
    return parts if cessions > 1 else np.vstack([parts, 0 * parts[:1]])


def _open_alike(first: Business, second: Business) -> bool:
    """Whether both start with the very same cohorts, which then have no mix to be crossed."""
    if first.opening is None or first.opening is not second.opening:
        return False
    return bool(first.opening.issue_year.max() < first.rate_book.settings.first_year)


def _opening_on(
    business: Business, sides: Sequence[Scenario], request: RollUpRequest, years: range
) -> xr.Dataset:
    """As its own projection rolls it up, so that what was kept from that serves again."""
    basis, experience, company = sides
    keys = {"experience": experience.settings.experience, "expenses": company.settings.expenses}
    scenario = replace(basis, settings=basis.settings.model_copy(update=keys))
    rate_book = RateBook(scenario, shared=business.rate_book.shared)
    opening = business.schedules({"": lambda issue_year, _: request.covers(issue_year)})[-1:]
    axes = xr.Coordinates({"view": [""], "plan": business.plan_names, "year": np.array(years)})
    return roll_up(rate_book, opening, request.quantities, axes)


def _with_all_flows(pair: ScenarioPair, request: RollUpRequest) -> RollUpRequest:
    """One company may hold the other's business, and so have flows that it has not alone."""
    if premiums not in request.quantities:
        return request
    more = (one for side in pair.sides for one in optional_flows(side))
    return replace(request, quantities=tuple(dict.fromkeys([*request.quantities, *more])))


def _under(cohorts: ModelPoints, pair: ScenarioPair, ceding: Scenario) -> ModelPoints:
    """A row that names its treaty has that of the same name on the ceding side, if there is one."""
    if "treaty" not in cohorts:
        return cohorts
    own = list(ceding.settings.treaties)
    places = [own.index(name) if name in own else NO_TREATY for name in pair.treaty_names]
    return cohorts.assign(treaty=np.array([*places, NO_TREATY])[cohorts.treaty])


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
            places = [*map(pair.treaty_names.index, scenario.settings.treaties), NO_TREATY]
            named = np.array(places)[points.treaty[row]] if "treaty" in points else None
            parts.append(
                points[row]
                .only([*CELL, "policy_year", *CARRIED])
                .assign(
                    plan=pair.places(scenario)[points.plan[row]],
                    treaty=named,
                    basis=None,
                    experience_year=None,
                )
                .assign(
                    second_basis=None, issued_in=issued_in, side=side, amount=amounts[later, row]
                )
            )
    none = np.zeros(0, np.int64)
    held = ModelPoints.joined(
        parts or [ModelPoints(plan=none, issued_in=none, side=none, amount=none)]
    )
    held = held[held.column("issued_in") < years]
    cohorts, cohort = held.cells("policy_year", "issued_in", *CARRIED)
    return cohorts, _summed(held.amount * (held.column("side") == [[0], [1]]), cohort)


def _summed(amounts: Floats, group: Integers) -> Floats:
    return np.array([np.bincount(group, side) for side in amounts], np.float64)


def _crossed_amounts(pair: ScenarioPair, cohorts: ModelPoints, amounts: Floats) -> Floats:
    """By the sides that give volume, plan mix and age mix, and by cohort."""
    issued_in = cohorts.column("issued_in")
    volume, of_plan = (
        _summed(amounts, group)[:, group]
        for _, group in (
            distinct([issued_in, by]) for by in (pair.sorts[cohorts.plan], cohorts.plan)
        )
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
    rated = cohorts.assign(issue_year=first_year + issued_in)
    if len(rated):
        rated = rate_book.on_their_bases(rated)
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
        "issue_year", "policy_year", *CARRIED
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
