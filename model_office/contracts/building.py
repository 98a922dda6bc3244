"""Builds the contracts of some cells."""

import numpy as np

from model_office.arrays import Floats
from model_office.contracts.basis import rates_by_year
from model_office.contracts.rate_book import RateBook
from model_office.contracts.schedules import death_benefits, period_starts, premium_scale
from model_office.methods.contract import Contract
from model_office.methods.lives import TwoLives, second_to_die
from model_office.model_points import ModelPoints


def build_contract(rate_book: RateBook, cells: ModelPoints, *, is_varied: bool = False) -> Contract:
    """The cells must have passed `check_cells`, and share a recipe and a number of lives.

    `is_varied` says that they are on another table than that which they were checked on.
    """
    life_years, cover_years = rate_book.life_years(cells), rate_book.cover_years(cells)
    premium_years = np.minimum(rate_book.premium_years(cells, cover_years), cover_years)
    years, basis = int(life_years.max()), rate_book.basis_of(cells)
    mortality, two_lives = _mortality(rate_book, cells, years)
    death_benefit = _carried_on(death_benefits(rate_book, cells, cover_years), is_varied)

    paying = np.arange(1, len(death_benefit) + 1)[:, None] <= premium_years
    premium_shape, gross_premium = paying.astype(np.float64), None
    if not np.isnan(cells.premium_extra).all():
        scale = np.where(
            paying, _carried_on(premium_scale(rate_book, cells, len(paying)), is_varied), 0
        )
        premium_shape = np.where(rate_book.has("gross_premiums", cells), scale, paying)
        gross_premium = scale + paying * cells.premium_extra
        premium_years = (premium_shape > 0).sum(axis=0)  # a scale may end in zeros

    is_life, is_endowment = (
        (rate_book.plan_key("kind") == kind)[cells.plan] for kind in ("life", "endowment")
    )
    last_benefit = death_benefit[cover_years - 1, np.arange(len(cells))]
    lapses = basis.withdrawal
    return Contract(
        mortality=mortality,
        interest=_interest(rate_book, cells, years),
        death_benefit=death_benefit,
        premium_shape=premium_shape,
        maturity=np.where(is_life, last_benefit, is_endowment) * (cells.extended_years == 0),
        cover_years=cover_years,
        premium_years=premium_years,
        life_years=life_years,
        gross_premium=gross_premium,
        period_starts=period_starts(rate_book, cells, premium_shape),
        grade_years=basis.grade_years,
        immediate_claims=basis.immediate_claims,
        lapses=None
        if lapses is None
        else rate_book.scenario.withdrawal(lapses).over(years)[:, None],
        two_lives=two_lives,
    )


def _carried_on(scale: Floats, is_varied: bool) -> Floats:
    """Another table may outlast a life plan's scale, whose last figure then continues."""
    if not is_varied:
        return scale
    given = np.arange(len(scale))[:, None] * ~np.isnan(scale)
    return np.take_along_axis(scale, np.maximum.accumulate(given), axis=0)


def _mortality(
    rate_book: RateBook, cells: ModelPoints, years: int
) -> tuple[Floats, TwoLives | None]:
    first = rate_book.first_lives(cells).mortality(years)
    if not rate_book.has_two_lives(cells).any():
        return first, None
    second = rate_book.second_lives(cells).mortality(years)
    if rate_book.basis_of(cells).second_to_die == "II":
        return second_to_die(first, second), None
    # A mean reserve looks half a year ahead, so a dated rule would alter the year end before it.
    expected = (
        rate_book.expected.mortality(cells, years, dated=False),
        rate_book.expected.mortality(
            rate_book.second_insured(cells), years, second=True, dated=False
        ),
    )
    return second_to_die(first, second), TwoLives(first, second, *expected)


def _interest(rate_book: RateBook, cells: ModelPoints, years: int) -> Floats:
    """By policy year and cell. Level rates are broadcast, which spares the memory."""
    level = rate_book.basis_key("level_rate")[cells.basis]
    if not np.isnan(level).any():
        return np.broadcast_to(level, (years, len(cells)))
    bases, place = np.unique(cells.basis, return_inverse=True)
    by_basis = [rates_by_year(rate_book.bases[basis].interest, years) for basis in bases]
    return np.stack(by_basis, axis=1)[:, place]
