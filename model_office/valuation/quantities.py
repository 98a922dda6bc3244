"""The one table of quantities. Each is a function of a valuation, worked out only when asked for.

A formula gives figures by policy year and cell, for a unit that is in force at the year's start.
One that only combines other quantities and a row's own columns also serves, as it stands, for the
dollars on each policy at a date.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from model_office.arrays import Floats
from model_office.valuation.deficiency import deficiency_held
from model_office.valuation.valuation import Valuation

Formula = Callable[[Valuation], Floats]
When = Literal["balance", "start", "end"]
"""A balance stands at 31 December, within the policy year. A flow falls at its start or its end."""

QUANTITIES: dict[str, Quantity] = {}


@dataclass(frozen=True, eq=False)
class Quantity:
    name: str
    label: str
    formula: Formula
    when: When
    unit: str
    per_policy: bool
    """Whether the formula is for a policy, rather than for a dollar of amount."""

    def __call__(self, valuation: Valuation) -> Floats:
        if self not in valuation.quantities:
            valuation.quantities[self] = valuation.evaluate(self)
        return valuation.quantities[self]

    def times_interest(self) -> Quantity:
        """A year's interest on it, at the valuation rate."""

        def formula(valuation: Valuation) -> Floats:
            return self(valuation) * valuation.padded_to_horizon(valuation.contract.interest)

        label = f"Interest on {self.label.lower()}"
        return replace(self, name=f"{self.name}_interest", label=label, formula=formula)


def quantity(
    label: str,
    when: When = "balance",
    unit: str = "dollars",
    *,
    per_policy: bool = False,
) -> Callable[[Formula], Quantity]:
    def entered(formula: Formula) -> Quantity:
        name = formula.__name__
        if name in QUANTITIES:
            raise TypeError(f"there is already a quantity called {name}")
        QUANTITIES[name] = Quantity(name, label, formula, when, unit, per_policy)
        return QUANTITIES[name]

    return entered


@quantity("Policies", unit="policies", per_policy=True)
def policies(valuation: Valuation) -> Floats:
    return valuation.contract.covered.astype(np.float64)


@quantity("In force")
def in_force(valuation: Valuation) -> Floats:
    """An annuity has no face amount."""
    benefit = valuation.contract.death_benefit
    if valuation.basis.traits.for_annuities:
        return np.zeros_like(benefit)
    halved = valuation.of_plan("amount_in_force") == "half_initial"
    if not halved.any():
        return benefit
    return np.where(halved, benefit[0] / 2 * valuation.contract.covered, benefit)


@quantity("Formula reserve")
def formula_reserve(valuation: Valuation) -> Floats:
    """The method's mean reserve, before any floor at the cash value."""
    return valuation.as_printed(valuation.reserve.mean)


@quantity("Net premium", "start")
def net_premium(valuation: Valuation) -> Floats:
    return np.where(valuation.cells.paid_up, 0, valuation.reserve.net_premium)


@quantity("Cash value by the plan")
def plan_cash_value(valuation: Valuation) -> Floats:
    """The mean of the values payable at the year's start and end."""
    if fund := valuation.contract.fund:
        return fund.mean_cash_value * valuation.contract.covered
    closing = valuation.terminal_cash_value[1:]
    opening = np.concatenate([valuation.terminal_cash_value[:1], closing - valuation.endowment])
    mean: Floats = (np.maximum(opening[:-1], 0) + np.maximum(closing, 0)) / 2
    return mean * policies(valuation)


@quantity("Cash value")
def cash_value(valuation: Valuation) -> Floats:
    own = valuation.cells.cash_value
    return np.where(np.isnan(own), plan_cash_value(valuation), own)


@quantity("Single premium", unit="rate")
def is_single_premium(valuation: Valuation) -> Floats:
    contract = valuation.contract
    is_single = (contract.premium_years == 1) & (contract.cover_years > 1)
    is_single |= valuation.basis.traits.for_annuities
    return np.where(is_single, policies(valuation), 0)


def deferred_share(valuation: Valuation) -> Floats:
    """Of the year's premium. A single premium has no installments, whatever its billing code."""
    share = valuation.cells.deferred_share
    if "deferred_share" not in valuation.cells:
        return share
    return np.where(is_single_premium(valuation), 0, share)


@quantity("Deferred premium")
def deferred_premium(valuation: Valuation) -> Floats:
    return net_premium(valuation) * deferred_share(valuation)


def _floored(valuation: Valuation, reserve: Floats) -> Floats:
    if not (has_floor := valuation.of_basis("cash_value_floor")).any():
        return reserve
    floor = cash_value(valuation) + deferred_premium(valuation)
    return np.where(has_floor & (cash_value(valuation) > 0), np.maximum(reserve, floor), reserve)


@quantity("Statutory reserve")
def statement(valuation: Valuation) -> Floats:
    return _floored(valuation, formula_reserve(valuation))


@quantity("Net level reserve")
def restated(valuation: Valuation) -> Floats:
    """Section 818(c)(1): net level on the same mortality and interest, while it is modified."""
    years = valuation.reserve.modified_years * valuation.of_basis("revalue")
    if not years.any():
        return formula_reserve(valuation)
    net_level = valuation.as_printed(valuation.net_level_reserve.mean)
    return np.where(valuation.policy_year <= years, net_level, formula_reserve(valuation))


@quantity("Exact revaluation")
def exact(valuation: Valuation) -> Floats:
    return _floored(valuation, restated(valuation))


@quantity("R", unit="rate")
def addition_rate(valuation: Valuation) -> Floats:
    return valuation.revaluation_rate * (valuation.policy_year <= valuation.reserve.modified_years)


@quantity("Approximate revaluation")
def approximate(valuation: Valuation) -> Floats:
    """Section 818(c)(2): the statement reserve, and R times the amount at risk."""
    at_risk = in_force(valuation) - statement(valuation)
    return statement(valuation) + addition_rate(valuation) * at_risk


@quantity("Deficiency reserve")
def deficiency(valuation: Valuation) -> Floats:
    return deficiency_held(valuation).mean


def terminal_held(valuation: Valuation) -> Floats:
    """At each policy year's end, with the deficiency and after any endowment. It is at least 0."""
    terminal = valuation.reserve.terminal
    if valuation.basis.no_negative_terminals:
        terminal = np.maximum(terminal, valuation.endowment)
    if valuation.has_cash_value_floor:
        terminal = np.maximum(terminal, valuation.terminal_cash_value[1:])
    return np.maximum(terminal + deficiency_held(valuation).terminal - valuation.endowment, 0)


@quantity("Reserve by the NAIC's method")
def commissioners(valuation: Valuation) -> Floats:
    return valuation.as_printed(valuation.commissioners_reserve.mean)


@quantity("Its net premium", "start")
def commissioners_premium(valuation: Valuation) -> Floats:
    return np.where(valuation.cells.paid_up, 0, valuation.commissioners_reserve.net_premium)


@quantity("Opening", "end")
def opening(valuation: Valuation) -> Floats:
    return in_force(valuation)


@quantity("Issues", "start")
def issues(valuation: Valuation) -> Floats:
    return in_force(valuation)[:1]


@quantity("Deaths", "end")
def deaths(valuation: Valuation) -> Floats:
    return in_force(valuation) * valuation.death_rate


@quantity("Lapses and surrenders", "end")
def withdrawals(valuation: Valuation) -> Floats:
    return (in_force(valuation) - deaths(valuation)) * valuation.withdrawal_rate


@quantity("Expiries", "end")
def expiries(valuation: Valuation) -> Floats:
    """A fall in benefit counts as one."""
    fall = in_force(valuation).copy()
    fall[:-1] -= in_force(valuation)[1:]
    return fall * valuation.persistency


RESERVES = (in_force, statement, exact, approximate, deficiency)
MOVEMENTS = (opening, issues, deaths, withdrawals, expiries)
"""Opening + issues - deaths - withdrawals - expiries = in force."""
