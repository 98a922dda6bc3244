"""Builds the contracts of some cells."""

import numpy as np

from model_office.arrays import Floats
from model_office.contracts import experience
from model_office.contracts.basis import rates_by_year
from model_office.contracts.rate_book import RateBook
from model_office.contracts.schedules import death_benefits, period_starts, premium_scale
from model_office.inputs.source import Source
from model_office.methods.contract import Contract
from model_office.methods.lives import TwoLives, second_to_die
from model_office.model_points import ModelPoints
from model_office.scenario.basis import Schedule


def build_contract(
    rate_book: RateBook,
    cells: ModelPoints,
    table: Source | None = None,
    interest: Schedule | None = None,
) -> Contract:
    """On each cell's valuation basis, or with another table or interest in its place.

    The cells must have passed `check_cells`, and must agree in their number of lives, their
    method for two lives, and their valuation lapses.
    """
    life_years = rate_book.life_years(cells, table)
    cover_years = rate_book.cover_years(cells, table)
    premium_years = np.minimum(rate_book.premium_years(cells, cover_years), cover_years)
    years = int(life_years.max())
    mortality, two_lives = _mortality(rate_book, cells, table, years)
    death_benefit = _carried_on(death_benefits(rate_book, cells, cover_years), table)

    paying = np.arange(1, len(death_benefit) + 1)[:, None] <= premium_years
    premium_shape, gross_premium = paying.astype(np.float64), None
    if not np.isnan(cells.premium_extra).all():
        scale = np.where(
            paying, _carried_on(premium_scale(rate_book, cells, len(paying)), table), 0
        )
        premium_shape = np.where(rate_book.has("gross_premiums", cells), scale, paying)
        gross_premium = scale + paying * cells.premium_extra
        premium_years = (premium_shape > 0).sum(axis=0)  # a scale may end in zeros

    is_life, is_endowment = (
        (rate_book.plan_key("kind") == kind)[cells.plan] for kind in ("life", "endowment")
    )
    last_benefit = death_benefit[cover_years - 1, np.arange(len(cells))]
    lapses = rate_book.basis_of(cells).withdrawal
    return Contract(
        mortality=mortality,
        interest=_interest(rate_book, cells, interest, years),
        death_benefit=death_benefit,
        premium_shape=premium_shape,
        maturity=np.where(is_life, last_benefit, is_endowment) * (cells.extended_years == 0),
        cover_years=cover_years,
        premium_years=premium_years,
        life_years=life_years,
        gross_premium=gross_premium,
        period_starts=period_starts(rate_book, cells, premium_shape),
        grade_years=rate_book.basis_of(cells).grade_years,
        lapses=None
        if lapses is None
        else rate_book.scenario.withdrawal(lapses).over(years)[:, None],
        two_lives=two_lives,
    )


def _carried_on(scale: Floats, table: Source | None) -> Floats:
    """Another table may outlast a life plan's scale, whose last figure then continues."""
    if table is None:
        return scale
    given = np.arange(len(scale))[:, None] * ~np.isnan(scale)
    return np.take_along_axis(scale, np.maximum.accumulate(given), axis=0)


def _mortality(
    rate_book: RateBook, cells: ModelPoints, table: Source | None, years: int
) -> tuple[Floats, TwoLives | None]:
    first = rate_book.first_lives(cells, table).mortality(years)
    if not rate_book.has_two_lives(cells).any():
        return first, None
    second = rate_book.second_lives(cells, table).mortality(years)
    if rate_book.basis_of(cells).second_to_die == "II":
        return second_to_die(first, second), None
    expected = (
        experience.expected_mortality(rate_book, lives(rate_book, cells), years)
        for lives in (experience.first_lives, experience.second_lives)
    )
    return second_to_die(first, second), TwoLives(first, second, *expected)


def _interest(
    rate_book: RateBook, cells: ModelPoints, interest: Schedule | None, years: int
) -> Floats:
    """By policy year and cell. Level rates are broadcast, which spares the memory."""
    if interest is not None:
        return np.broadcast_to(rates_by_year(interest, years)[:, None], (years, len(cells)))
    level = rate_book.basis_key("level_rate")[cells.basis]
    if not np.isnan(level).any():
        return np.broadcast_to(level, (years, len(cells)))
    bases, place = np.unique(cells.basis, return_inverse=True)
    by_basis = [rates_by_year(rate_book.bases[basis].interest, years) for basis in bases]
    return np.stack(by_basis, axis=1)[:, place]
