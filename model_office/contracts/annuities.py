"""An annuity's income or fund, from its plan's keys."""

from dataclasses import replace

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.methods.annuities import Fund, Income
from model_office.methods.contract import Contract, present_value
from model_office.model_points import ModelPoints


def with_income(rate_book: RateBook, cells: ModelPoints, contract: Contract) -> Contract:
    """A death in the certain period pays the value of the certain payments that remain."""
    increase, certain_years, payments, in_advance = (
        rate_book.plan_key(key)[cells.plan]
        for key in ("increase", "certain_years", "payments", "in_advance")
    )
    year, discount = contract.policy_year, contract.discount
    income = Income(
        (1.0 + increase) ** (year - 1) * contract.covered,
        year <= certain_years,
        payments,
        in_advance,
    )
    remaining = present_value(income.value(discount, 0) * income.is_certain, discount)
    return replace(contract, income=income, death_benefit=remaining[1:])


def with_fund(rate_book: RateBook, cells: ModelPoints, contract: Contract) -> Contract:
    """Death and maturity pay the fund."""
    year, years = contract.policy_year, len(contract.policy_year)
    charge = _by_plan(rate_book, "charges_then_none", years + 1)[:, cells.plan]
    closing = charge[:-1]
    if rate_book.basis_of(cells).carvm == "continuous":
        closing = np.minimum(closing, charge[1:])  # the owner can wait a day
    fund = Fund(
        balance=_balances(rate_book, years)[:, cells.plan],
        guaranteed_rate=_by_plan(rate_book, "guaranteed_rates", years)[:, cells.plan],
        charge=charge[:-1],
        closing_charge=closing * (year < contract.cover_years),
        free_withdrawal=rate_book.plan_key("free_withdrawal")[cells.plan],
    )
    paid = fund.balance[1:] * contract.covered
    maturity = paid * (year == contract.cover_years)
    return replace(contract, fund=fund, death_benefit=paid, endowment=maturity)


def annuity_amounts(rate_book: RateBook, rows: ModelPoints) -> Floats:
    """Of each row of an extract: its income, or the premium that would have grown to its fund."""
    year: Integers = np.maximum(rows.policy_year, 1)
    balance = _balances(rate_book, int(year.max()))
    mean = (balance[year - 1, rows.plan] + balance[year, rows.plan]) / 2
    return np.asarray(rows.annual_income + rows.account_value / mean)


def _balances(rate_book: RateBook, years: int) -> Floats:
    """By duration and plan."""
    growth = 1 + _by_plan(rate_book, "credited_rates", years)
    return np.cumprod(np.vstack([np.ones_like(growth[0]), growth]), axis=0, dtype=np.float64)


def _by_plan(rate_book: RateBook, key: str, years: int) -> Floats:
    """By policy year and plan. The last figure of a list continues."""
    lists = (getattr(plan, key) or (0,) for plan in rate_book.plans)
    return np.array([np.take(each, np.arange(years), mode="clip") for each in lists], float).T
