"""The tax reserve of section 807(d), contract by contract."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from model_office.arrays import Flags, Floats, ratio
from model_office.scenario.scenario import Scenario
from model_office.valuation.quantities import (
    cash_value,
    commissioners,
    commissioners_premium,
    deferred_premium,
    deferred_share,
    deficiency,
    quantity,
    statement,
)
from model_office.valuation.valuation import Valuation

_CLOSE = 1 - 1e-9
"""Two amounts that differ by less than this are equal."""


def tax_rate(scenario: Scenario) -> float:
    stated, year = scenario.settings.company.tax_rate, scenario.settings.first_year
    return float(scenario.law.at("flat_rate", year)) if stated is None else stated


def deductible_share(valuation: Valuation) -> Floats:
    scenario = valuation.rate_book.scenario
    return scenario.law.at("crvm_share", scenario.settings.first_year)


@quantity("Reserve by the tax method, less its deferred premium")
def by_tax_method(valuation: Valuation) -> Floats:
    deferred = commissioners_premium(valuation) * deferred_share(valuation)
    return _not_negative(valuation, commissioners(valuation) - deferred)


@quantity("92.81% of the NAIC's reserve")
def share_of_commissioners(valuation: Valuation) -> Floats:
    return deductible_share(valuation) * by_tax_method(valuation)


@quantity("Statutory cap")
def cap(valuation: Valuation) -> Floats:
    held = statement(valuation) + deficiency(valuation)
    return _not_negative(valuation, held - deferred_premium(valuation))


def _not_negative(valuation: Valuation, figures: Floats) -> Floats:
    """On the whole contract, so that a rider's may offset its policy's."""
    if valuation.contracts is None:
        return np.maximum(figures, 0)
    return np.where(on_contract(valuation)(figures) < 0, 0, figures)


class Compared(NamedTuple):
    """The three amounts of section 807(d)(1)."""

    cap: Floats
    least: Floats
    """The cash value; on a variable contract, the separate account if that is greater."""
    by_method: Floats

    @property
    def uncapped(self) -> Floats:
        return np.maximum(self.least, self.by_method)

    @property
    def tax_reserve(self) -> Floats:
        return np.minimum(self.cap, self.uncapped)


def of_class(valuation: Valuation, tax_class: str) -> Flags:
    return valuation.rate_book.plan_key_is("tax_class", tax_class, valuation.cells.plan)


def compared(valuation: Valuation, total: Callable[[Floats], Floats] = np.asarray) -> Compared:
    """For each row alone, or on the `total` of each amount over the row's contract."""
    share, reserve = deductible_share(valuation), np.maximum(total(by_tax_method(valuation)), 0)
    least, by_method = total(cash_value(valuation)), share * reserve
    if (is_variable := of_class(valuation, "variable")).any():
        account = np.maximum(least, total(valuation.cells.separate_account))
        least = np.where(is_variable, account, least)
        by_method = np.where(is_variable, least + share * np.maximum(reserve - least, 0), by_method)
    return Compared(np.maximum(total(cap(valuation)), 0), least, by_method)


def on_contract(valuation: Valuation) -> Callable[[Floats], Floats]:
    """Gives each row the sum over its policy and that policy's riders."""

    def total(figures: Floats) -> Floats:
        if valuation.contracts is None:
            return figures
        (rows, contract), summed = valuation.contracts, figures.copy()
        summed[rows] = np.bincount(contract, figures[rows])[contract]
        return summed

    return total


@quantity("Tax reserve")
def tax_reserve(valuation: Valuation) -> Floats:
    """A contract's is shared among its rows in proportion to what each would have alone."""
    reserve = (alone := compared(valuation)).tax_reserve
    if valuation.contracts is not None:
        total = on_contract(valuation)
        weight = np.where(total(reserve) > 0, reserve, alone.cap)
        reserve = compared(valuation, total).tax_reserve * ratio(weight, total(weight))
    if (is_certain := of_class(valuation, "certain")).any():
        greater = np.maximum(statement(valuation), cash_value(valuation))
        reserve = np.where(is_certain, greater, reserve)
    if (is_deposit := of_class(valuation, "deposit")).any():
        reserve = np.where(is_deposit, statement(valuation), reserve)
    return reserve


@quantity("Deferred tax asset on reserves")
def deferred_tax_asset(valuation: Valuation) -> Floats:
    return tax_rate(valuation.rate_book.scenario) * (cap(valuation) - tax_reserve(valuation))


@quantity("What sets the tax reserve", unit="rate")
def limb(valuation: Valuation) -> Floats:
    """Its place in `LIMBS`."""
    amounts = compared(valuation, on_contract(valuation))
    is_share = np.where(
        of_class(valuation, "variable"),
        _CLOSE * amounts.by_method > amounts.least,
        amounts.by_method >= _CLOSE * amounts.least,
    )
    place = np.where(amounts.cap < _CLOSE * amounts.uncapped, 2.0, np.where(is_share, 0.0, 1.0))
    return np.where(of_class(valuation, "certain") | of_class(valuation, "deposit"), 3.0, place)


@quantity("At 92.81%")
def at_share(valuation: Valuation) -> Floats:
    return np.where(limb(valuation) == 0, tax_reserve(valuation), 0)


@quantity("At the cash value")
def at_cash_value(valuation: Valuation) -> Floats:
    return np.where(limb(valuation) == 1, tax_reserve(valuation), 0)


@quantity("At the cap")
def at_cap(valuation: Valuation) -> Floats:
    return np.where(limb(valuation) == 2, tax_reserve(valuation), 0)


@quantity("In full")
def in_full(valuation: Valuation) -> Floats:
    """Section 807(c)(3) and (4) take no share off."""
    return np.where(limb(valuation) == 3, tax_reserve(valuation), 0)


LIMBS = (at_share, at_cash_value, at_cap, in_full)
"""The tax reserve, by what sets it."""
