"""From rolled-up cash flows and reserves to each calendar year's gain, before tax."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from model_office.arrays import Floats
from model_office.contracts.expenses import ExpenseRates
from model_office.contracts.rate_book import RateBook
from model_office.scenario.scenario import Scenario
from model_office.valuation.cash_flows import (
    BENEFITS,
    inflating_at,
    missing_premiums,
    missing_terms,
    premium_expenses,
    premiums,
)
from model_office.valuation.quantities import Quantity

if TYPE_CHECKING:
    import xarray as xr

    from model_office.office.business import Business

Lines = dict[str, Floats]
"""Named figures, each by year from 1. Any axes before that are plans, strategies or offices."""

OUTGO = (*(benefit.name for benefit in BENEFITS), "expenses")
GAIN = ("premiums", "investment_income", *OUTGO, "reserve_increase", "gain")


def cash_flows(scenario: Scenario) -> tuple[Quantity, ...]:
    """Those to roll up for `gain_lines`."""
    rates = ExpenseRates(scenario.settings).inflation_rates
    return (premiums, premium_expenses, *map(inflating_at, rates), *BENEFITS)


def gain_lines(scenario: Scenario, flows: xr.Dataset, held: Floats) -> Lines:
    """`flows` and the reserves `held` run from year 0. Cash moves at mid-year."""
    rate = scenario.settings.company.earnings_rate
    assert rate is not None

    def flow(quantity: Quantity) -> Floats:
        return np.asarray(flows.variables[quantity.name].values[..., 1:])

    lines = {quantity.name: flow(quantity) for quantity in (premiums, *BENEFITS)}
    lines["expenses"] = flow(premium_expenses) + sum(
        flow(inflating_at(inflation)) * (1 + inflation) ** np.arange(held.shape[-1] - 1)
        for inflation in ExpenseRates(scenario.settings).inflation_rates
    )
    cash = lines["premiums"] - sum(lines[name] for name in OUTGO)
    lines["investment_income"] = rate * held[..., :-1] + (np.sqrt(1 + rate) - 1) * cash
    lines["reserve_increase"] = np.diff(held)
    lines["gain"] = cash + lines["investment_income"] - lines["reserve_increase"]
    return {name: lines[name] for name in GAIN}


def has_premiums(business: Business) -> bool:
    return not any(any(missing_premiums(business.rate_book, rows)) for rows, _ in business.held)


def terms_lacking(business: Business) -> Iterator[str]:
    for rows, _ in business.held:
        yield from missing_terms(business.rate_book, rows)


def missing_rates(scenario: Scenario) -> Iterator[str]:
    needs = {
        "earnings_rate": "the gain counts investment income. Give the rate earned on assets",
        "discount_rate": "profit is shown at present value. Give a rate",
    }
    for key, reason in needs.items():
        if getattr(scenario.settings.company, key) is None:
            yield f"company.{key} is missing, and {reason}, such as 0.04."


def notices_on_flows(rate_book: RateBook) -> Iterator[str]:
    settings = rate_book.settings
    if not settings.expenses.model_fields_set:
        yield "The scenario has no [expenses], so there are none, and profit is overstated."
    if rate_book.plan_key("ceded").any():
        yield "Reinsurance is left out of profit: ceded business counts as the company's own."
