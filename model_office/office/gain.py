"""From rolled-up cash flows and reserves to each calendar year's gain, before tax."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, get_args

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.expenses import ExpenseRates
from model_office.contracts.rate_book import RateBook
from model_office.notices import Cure, Notice, changes_the_answer, missing_key
from model_office.scenario.plans import DacCategory
from model_office.scenario.scenario import Scenario
from model_office.valuation.cash_flows import (
    ANNUITY_PAYMENTS,
    BENEFITS,
    inflating_at,
    premium_expenses,
    premiums,
)
from model_office.valuation.quantities import Quantity, policies, quantity
from model_office.valuation.reinsurance import reinsurance_premiums, reinsurance_recoveries
from model_office.valuation.valuation import Valuation

if TYPE_CHECKING:
    import xarray as xr

Lines = dict[str, Floats]
"""Named figures, each by year from 1. Any axes before that are plans, strategies or offices."""

_PAID = (*(benefit.name for benefit in BENEFITS), "annuity_payments")
OUTGO = (*_PAID, "expenses", "reinsurance", "other_outgo")
GAIN = ("premiums", "investment_income", *OUTGO, "reserve_increase", "gain")
ADDED = ("reinsurance", "other_outgo", "annuity_payments")
"""In rows of results, these lines follow all that were released before them."""


def capitalized_share(rate_book: RateBook, plan: Integers) -> Floats:
    """Of premiums, under section 848."""
    law, year = rate_book.scenario.law, rate_book.settings.first_year
    shares = [
        rate_book.plan_key_is("dac_category", category, plan)
        * law.at(f"capitalized_share_{category}", year)
        for category in get_args(DacCategory)
    ]
    return np.asarray(np.sum(shares, axis=0))


@quantity("Capitalized on premiums", "start")
def capitalized_on_premiums(valuation: Valuation) -> Floats:
    ceded = reinsurance_premiums(valuation) if valuation.rate_book.treaties else 0
    share = capitalized_share(valuation.rate_book, valuation.cells.plan)
    return share * (premiums(valuation) - ceded)


@quantity("Capitalized on recoveries", "end")
def capitalized_on_recoveries(valuation: Valuation) -> Floats:
    """What a reinsurer pays back counts as premium: regulation 1.848-2(f)."""
    share = capitalized_share(valuation.rate_book, valuation.cells.plan)
    return share * reinsurance_recoveries(valuation)


@quantity("Other outgo", "end")
def other_outgo(valuation: Valuation) -> Floats:
    """Only a forecast has any, since a model names all that it pays."""
    return 0 * policies(valuation)


OF_TREATIES = (reinsurance_premiums, reinsurance_recoveries, capitalized_on_recoveries)


def cash_flows(scenario: Scenario) -> tuple[Quantity, ...]:
    """Those to roll up for `gain_lines`."""
    inflating = map(inflating_at, ExpenseRates(scenario.settings).inflation_rates)
    always = (premiums, capitalized_on_premiums, premium_expenses, *inflating, *BENEFITS)
    return (*always, *optional_flows(scenario))


def optional_flows(scenario: Scenario) -> tuple[Quantity, ...]:
    """They are left out where they could only be 0."""
    settings = scenario.settings
    has_payouts = any(plan.kind == "payout_annuity" for plan in settings.plans.values())
    return (
        *(OF_TREATIES if settings.treaties else ()),
        *([other_outgo] if settings.forecast.model_fields_set else []),
        *(ANNUITY_PAYMENTS if has_payouts else ()),
    )


def gain_lines(scenario: Scenario, flows: xr.Dataset, held: Floats) -> Lines:
    """`flows` and the reserves `held` run from year 0. Cash moves at mid-year."""
    rate = scenario.settings.company.earnings_rate
    assert rate is not None

    def flow(quantity: Quantity) -> Floats:
        if (
            quantity in (*OF_TREATIES, other_outgo, *ANNUITY_PAYMENTS)
            and quantity.name not in flows
        ):
            return 0 * flow(premiums)
        return np.asarray(flows.variables[quantity.name].values[..., 1:])

    lines = {quantity.name: flow(quantity) for quantity in (premiums, *BENEFITS, other_outgo)}
    lines["annuity_payments"] = np.add(*map(flow, ANNUITY_PAYMENTS))
    lines["reinsurance"] = flow(reinsurance_premiums) - flow(reinsurance_recoveries)
    lines["expenses"] = flow(premium_expenses) + sum(
        flow(inflating_at(inflation)) * (1 + inflation) ** np.arange(held.shape[-1] - 1)
        for inflation in ExpenseRates(scenario.settings).inflation_rates
    )
    cash = lines["premiums"] - sum(lines[name] for name in OUTGO)
    lines["investment_income"] = rate * held[..., :-1] + (np.sqrt(1 + rate) - 1) * cash
    lines["reserve_increase"] = np.diff(held)
    lines["gain"] = cash + lines["investment_income"] - lines["reserve_increase"]
    capitalizable = flow(capitalized_on_premiums) + flow(capitalized_on_recoveries)
    return {name: lines[name] for name in GAIN} | {"capitalizable": capitalizable}


def cash_for(gain: Floats, held: Floats, rate: float) -> Floats:
    """The cash from which `gain_lines` would make this gain."""
    return np.asarray((gain + np.diff(held) - rate * held[..., :-1]) / np.sqrt(1 + rate))


def missing_rates(scenario: Scenario) -> Iterator[Notice]:
    needs = {
        "earnings_rate": ("the gain counts investment income", "Give the rate earned on assets"),
        "discount_rate": ("profit is shown at present value", "Give a rate"),
    }
    for key, (reason, words) in needs.items():
        if getattr(scenario.settings.company, key) is None:
            yield missing_key(f"company.{key}", reason, words, "0.04")


def notices_on_flows(rate_book: RateBook) -> Iterator[Notice]:
    if not rate_book.settings.expenses.model_fields_set:
        fact = "No expenses are given, so profit is overstated."
        cure = Cure("Give the company's expenses", "expenses.per_policy", "[700, 110]")
        yield changes_the_answer("no_expenses", fact, cure=cure)
