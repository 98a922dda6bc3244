"""The lower limit that all qualifying plans share, and the age up to which it exceeds 1."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from model_office.analysis.criteria.grid import PlansByAges
from model_office.analysis.criteria.ratios import quotient
from model_office.arrays import Floats, Integers
from model_office.contracts.basis import Basis, rates_by_year
from model_office.contracts.rate_book import RateBook
from model_office.methods.contract import Contract
from model_office.methods.level_methods import STATUTORY_YEARS, crvm_allowance
from model_office.methods.lives import Lives
from model_office.model_points import ModelPoints
from model_office.rates import OLDEST_AGE


@dataclass(frozen=True, eq=False)
class BreakPoint:
    plans: list[str]
    """The life and endowment plans on this basis, whether or not they qualify."""
    lower_limit: xr.DataArray
    """K[0] over every `issue_age` of the table; blank where there is no allowance."""
    age: int | None
    """The last age before K[0] falls to 1. None where it is never above."""


def break_points(rate_book: RateBook, grid: PlansByAges) -> tuple[BreakPoint, ...]:
    """One for each basis on which a life or endowment plan could qualify."""
    tested = (
        ModelPoints(plan=grid.plans)
        .living(grid.life)
        .assign(issue_year=grid.issue_year, issue_age=grid.ages[-1])
    )
    plans_on: dict[Basis, list[str]] = {}
    places = rate_book.bases.of(tested)
    for name, place in zip(grid.plan_names, places, strict=True):
        plan, basis = rate_book.settings.plans[name], rate_book.bases[place]
        is_permanent = plan.kind != "term" and plan.lives == 1
        if is_permanent and basis.revalue and basis.traits.capped:
            # Neither the grading nor the floor touches K[0].
            key = replace(basis, method="crvm", grade_years=STATUTORY_YEARS, floor="none")
            plans_on.setdefault(key, []).append(name)
    found = []
    for basis, plans in plans_on.items():
        ages, limit = _shared_limit(rate_book, basis)
        by_age = xr.DataArray(limit, {"issue_age": ages}, "issue_age")
        found.append(BreakPoint(plans, by_age, _last_age_above_one(ages, limit)))
    return tuple(found)


def _shared_limit(rate_book: RateBook, basis: Basis) -> tuple[Integers, Floats]:
    """K[0] = R (1 + 1/J), where J is the allowance of 20-pay life."""
    ages = np.arange(OLDEST_AGE + 1)
    lives = Lives([basis.mortality], np.zeros_like(ages), ages - basis.setback)
    ages = ages[lives.has_rates() & (lives.years_left() >= 2)]
    if not len(ages):
        return ages, np.zeros(0)
    allowance = crvm_allowance(_twenty_pay_life(rate_book, basis, ages))
    return ages, quotient(basis.permanent * (1 + allowance), allowance, allowance > 0)


def _twenty_pay_life(rate_book: RateBook, basis: Basis, ages: Integers) -> Contract:
    lives = Lives([basis.mortality], np.zeros_like(ages), ages - basis.setback)
    life_years = lives.years_left()
    years, lapses = int(life_years.max()), basis.withdrawal
    covered = (np.arange(years)[:, None] < life_years).astype(np.float64)
    return Contract(
        mortality=lives.mortality(years),
        interest=np.broadcast_to(rates_by_year(basis.interest, years)[:, None], covered.shape),
        death_benefit=covered,
        premium_shape=covered,
        endowment=np.zeros_like(covered),
        cover_years=life_years,
        premium_years=life_years,
        life_years=life_years,
        immediate_claims=basis.immediate_claims,
        lapses=None
        if lapses is None
        else rate_book.scenario.withdrawal(lapses).over(years)[:, None],
    ).whole_life(STATUTORY_YEARS)


def _last_age_above_one(ages: Integers, limit: Floats) -> int | None:
    """A limit that rises again at the end of a table does not move the break-point."""
    above = ages[(limit > 1) & ~np.logical_or.accumulate(limit <= 1)]
    return int(above[-1]) if len(above) else None
