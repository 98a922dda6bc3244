"""Builds the contracts of some cells."""

from dataclasses import replace

import numpy as np

from model_office.arrays import Floats, Integers, ratio
from model_office.contracts.annuities import with_fund, with_income
from model_office.contracts.basis import rates_by_year
from model_office.contracts.rate_book import RateBook
from model_office.contracts.schedules import (
    cash_value_scale,
    death_benefits,
    lacks_renewal_rates,
    period_starts,
    premium_scale,
)
from model_office.methods.contract import Contract
from model_office.methods.lives import TwoLives, second_to_die
from model_office.methods.period_methods import level_periods
from model_office.model_points import ModelPoints

RENEWAL_MULTIPLE = 3
"""Of the valuation rates: the premiums of term that renews, where the plan does not give them."""


def build_contract(
    rate_book: RateBook, cells: ModelPoints, *, varied_from: ModelPoints | None = None
) -> Contract:
    """The cells must have passed `check_cells`, and share a recipe and a number of lives.

    Where they are on another table than they were checked on, `varied_from` has them on their own.
    """
    is_varied = varied_from is not None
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

    lapses = basis.withdrawal
    contract = Contract(
        mortality=mortality,
        interest=_interest(rate_book, cells, years),
        death_benefit=death_benefit,
        premium_shape=premium_shape,
        endowment=_endowments(rate_book, cells, death_benefit, cover_years),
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
    if basis.traits.for_annuities:
        with_terms = with_fund if basis.method == "carvm" else with_income
        return with_terms(rate_book, cells, contract)
    contract = _with_refunds(rate_book, cells, contract)
    return _with_renewals(rate_book, cells if varied_from is None else varied_from, contract)


def ultimate_mortality(rate_book: RateBook, cells: ModelPoints, years: int) -> Floats:
    first = rate_book.first_lives(cells).ultimate_mortality(years)
    if not rate_book.has_two_lives(cells).any():
        return first
    return second_to_die(first, rate_book.second_lives(cells).ultimate_mortality(years))


def _endowments(
    rate_book: RateBook, cells: ModelPoints, death_benefit: Floats, cover_years: Integers
) -> Floats:
    """Those that a plan lists, and its maturity."""
    endowment, last = np.zeros(death_benefit.shape), (cover_years - 1, np.arange(len(cells)))
    kind = rate_book.plan_key("kind")
    is_life, is_endowment = (kind == "life")[cells.plan], (kind == "endowment")[cells.plan]
    maturity = np.where(is_life, death_benefit[last], is_endowment)
    endowment[last] = maturity * (cells.extended_years == 0)
    for plan, rows in rate_book.plans_with("endowments", cells):
        for year, per_thousand in (plan.endowments or {}).items():
            endowment[year - 1 : year, rows & (year <= cover_years)] += per_thousand / 1000
    return endowment


def _with_refunds(rate_book: RateBook, cells: ModelPoints, contract: Contract) -> Contract:
    """What term repays: its premiums, or else a cash value with which its cover ends."""
    is_term = (rate_book.plan_key("kind") == "term")[cells.plan]
    returns = rate_book.plan_key("return_of_premium")[cells.plan] & (cells.paid_up == 0)
    # A reduced paid-up policy keeps a refund that is fixed per 1,000, as it does an endowment.
    as_issued = cells.assign(paid_up=cells.extended_years)
    has_values = is_term & rate_book.has("cash_value_scale", as_issued)
    if not (returns | has_values).any():
        return contract
    year, endowment = contract.policy_year, contract.endowment
    level_years = rate_book.renews_after(cells)
    if returns.any() and contract.gross_premium is not None:
        in_first = (np.cumsum(level_periods(contract), axis=0) == 1) & contract.covered
        period = np.where(level_years > 0, level_years, in_first.sum(axis=0))
        paid = np.where(cells.refunds_own_premium, contract.gross_premium, contract.premium_shape)
        # A row that has renewed no longer shows its level premium, but it has had its refund.
        refund = np.nansum(paid * (year <= period), axis=0)
        endowment = endowment + np.where(returns & (year == period), refund, 0)
    if has_values.any():
        values = np.nan_to_num(cash_value_scale(rate_book, as_issued, len(year) + 1))
        ends = (year == contract.cover_years) | ((year == level_years) & (values[1:] == 0))
        endowment = np.where(has_values & ends & (endowment == 0), values[:-1], endowment)
    return replace(contract, endowment=endowment)


def _with_renewals(rate_book: RateBook, cells: ModelPoints, contract: Contract) -> Contract:
    """The premiums of term that renews, so far as its plan does not give them."""
    level_years = rate_book.renews_after(cells)
    if not (renews := level_years > 0).any():
        return contract
    year, extra = contract.policy_year, cells.premium_extra
    has_scale = rate_book.has("gross_premiums", cells)
    level_term = contract.cut_off(level_years)
    net = ratio(level_term.benefits[0], level_term.level_annuity[0])
    shape = np.where(
        renews & ~has_scale,
        np.where(extra > 0, extra, net) * contract.paying,
        contract.premium_shape,
    )

    if rate_book.basis_of(cells).traits.by_segment:
        rates = ultimate_mortality(rate_book, cells, len(year))
    else:
        rates = _mortality(rate_book, cells, len(year))[0]
    renewal = RENEWAL_MULTIPLE * rates * contract.death_benefit
    is_renewal = renews & (year > level_years)
    is_supplied = is_renewal & lacks_renewal_rates(rate_book, cells)
    renewal *= year <= rate_book.premium_years(cells, contract.cover_years)
    shape = np.where(is_supplied, renewal, shape)
    gross = np.nan if contract.gross_premium is None else contract.gross_premium
    yearly = ((year == 1) | is_renewal) & (shape > 0)
    return replace(
        contract,
        premium_shape=shape,
        premium_years=(shape > 0).sum(axis=0),
        gross_premium=np.where(is_supplied, renewal, gross),
        period_starts=np.where(renews, yearly, level_periods(contract)),
    )


def _carried_on(scale: Floats, is_varied: bool) -> Floats:
    """Another table may outlast a life plan's scale, whose last figure then continues."""
    if not is_varied or not np.isnan(scale).any():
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
