"""What a policy pays and is paid, on the expected experience. Reinsurance is left out."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from model_office.arrays import Flags, Floats, padded
from model_office.contracts.rate_book import RateBook
from model_office.contracts.schedules import plan_scale
from model_office.errors import refuse
from model_office.model_points import ModelPoints
from model_office.scenario.fields import MOST_YEARS
from model_office.scenario.keys import spell
from model_office.valuation.quantities import Quantity, policies, quantity
from model_office.valuation.valuation import Valuation


@quantity("Premiums", "start")
def premiums(valuation: Valuation) -> Floats:
    refuse(missing_premiums(valuation.rate_book, valuation.cells))
    gross = valuation.contract.gross_premium
    if gross is None:
        return np.zeros_like(policies(valuation))
    # What is still unknown was paid before the first year.
    return np.where(np.isnan(gross) | (valuation.cells.paid_up > 0), 0, gross)


@quantity("Expenses on premiums", "start")
def premium_expenses(valuation: Valuation) -> Floats:
    return premiums(valuation) * (_cost(valuation, "commission") + _cost(valuation, "of_premium"))


@quantity("Expenses on policies, before inflation", "start")
def policy_expenses(valuation: Valuation) -> Floats:
    refuse(_missing_sizes(valuation.rate_book, valuation.cells))
    per_policy = _cost(valuation, "per_policy") / np.nan_to_num(valuation.cells.average_size, nan=1)
    return policies(valuation) * (per_policy + _cost(valuation, "per_thousand") / 1000)


@quantity("Claims", "end")
def claims(valuation: Valuation) -> Floats:
    return valuation.death_rate * valuation.padded_to_horizon(valuation.contract.death_benefit)


@quantity("Surrenders", "end")
def surrenders(valuation: Valuation) -> Floats:
    leaving = (1 - valuation.death_rate) * valuation.withdrawal_rate
    leaving *= valuation.policy_year < valuation.contract.cover_years
    return leaving * np.maximum(valuation.terminal_cash_value[1:] - valuation.endowment, 0)


@quantity("Maturities", "end")
def maturities(valuation: Valuation) -> Floats:
    """With every other benefit paid on survival."""
    return (1 - valuation.death_rate) * valuation.endowment


@quantity("Dividends", "end")
def dividends(valuation: Valuation) -> Floats:
    rate_book, cells = valuation.rate_book, valuation.cells
    refuse(_missing_dividends(rate_book, cells))
    scale = plan_scale(rate_book, "dividends", cells, len(valuation.policy_year))
    return (1 - valuation.death_rate) * np.where(policies(valuation), scale, 0)


@quantity("Annuity payments, early in the policy year", "start")
def early_payments(valuation: Valuation) -> Floats:
    return _annuity_payments(valuation, are_late=False)


@quantity("Annuity payments, late in the policy year", "end")
def late_payments(valuation: Valuation) -> Floats:
    return _annuity_payments(valuation, are_late=True)


def _annuity_payments(valuation: Valuation, *, are_late: bool) -> Floats:
    """A year's are shared between its start and its end, so that their mean time is kept."""
    if not (income := valuation.contract.income):
        return np.zeros_like(policies(valuation))
    deaths = padded(valuation.death_rate, len(income.yearly))
    return income.value(1, deaths) * (income.mean_time if are_late else 1 - income.mean_time)


BENEFITS = (claims, surrenders, maturities, dividends)
ANNUITY_PAYMENTS = (early_payments, late_payments)


def _cost(valuation: Valuation, key: str) -> Floats:
    return valuation.rate_book.expenses.by_year(key, valuation.cells, len(valuation.policy_year))


@lru_cache(maxsize=256)  # a quantity is known by its identity
def inflating_at(rate: float) -> Quantity:
    """Prices go by calendar year, so each rate's expenses are rolled up first and then inflated."""

    def formula(valuation: Valuation) -> Floats:
        is_its = valuation.rate_book.expenses.inflation(valuation.cells) == rate
        return np.asarray(policy_expenses(valuation) * is_its)

    return replace(policy_expenses, name=f"policy_expenses_at_{rate}", formula=formula)


def missing_terms(rate_book: RateBook, cells: ModelPoints) -> Iterator[str]:
    """All that the cash flows need and the plans do not give."""
    for missing in (missing_premiums, _missing_sizes, _missing_dividends):
        yield from missing(rate_book, cells)


def missing_premiums(rate_book: RateBook, cells: ModelPoints) -> Iterator[str]:
    if len(cells := cells[np.isnan(cells.premium_extra) & (cells.paid_up == 0)]):
        premium_years = rate_book.premium_years(cells, rate_book.cover_years(cells))
        level_years = rate_book.renews_after(cells)  # later premiums are supplied
        premium_years = np.where(level_years, level_years, premium_years)
        is_due = cells.issue_year + premium_years > rate_book.settings.first_year
        cure = "Give them per 1,000; or for business in force, in the file's gross_premium column."
        yield from _lacking(
            rate_book, cells, is_due, "gross_premiums", f"profit needs premiums. {cure}"
        )


def _missing_sizes(rate_book: RateBook, cells: ModelPoints) -> Iterator[str]:
    if len(cells := cells[np.isnan(cells.average_size)]):
        is_charged = rate_book.expenses.by_year("per_policy", cells, MOST_YEARS).max(axis=0) > 0
        fault = "expenses.per_policy needs the size of a policy. Give it, here or in the mix."
        yield from _lacking(rate_book, cells, is_charged, "average_size", fault)


def _missing_dividends(rate_book: RateBook, cells: ModelPoints) -> Iterator[str]:
    if len(cells := cells[rate_book.has("dividends", cells)]):
        cells = cells.assign(premium_extra=None).cells()[0]
        cover_years = rate_book.cover_years(cells)
        given = np.isfinite(plan_scale(rate_book, "dividends", cells, int(cover_years.max())))
        is_short = np.logical_and.accumulate(given).sum(axis=0) < cover_years
        fault = "the scale is shorter than the cover, or lacks an age. Give one for each year."
        yield from _lacking(rate_book, cells, is_short, "dividends", fault)


def _lacking(
    rate_book: RateBook, cells: ModelPoints, lacks: Flags, key: str, fault: str
) -> Iterator[str]:
    scenario = rate_book.scenario
    for plan in np.unique(cells.plan[lacks]):
        yield scenario.fault(spell(("plans", scenario.plan_names[plan], key)), fault)
