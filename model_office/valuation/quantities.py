"""The one table of quantities. Each is a function of a valuation, worked out only when asked for.

A formula gives figures by policy year and cell, for a unit that is in force at the year's start.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from model_office.arrays import Floats
from model_office.contracts.building import build_contract
from model_office.errors import InputError, suggestion
from model_office.methods import METHODS
from model_office.valuation.reserve import reserve_by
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
            valuation.quantities[self] = valuation.fitted(self.formula(valuation))
        return valuation.quantities[self]

    def times_interest(self) -> Quantity:
        """A year's interest on it, at the valuation rate."""

        def formula(valuation: Valuation) -> Floats:
            return self(valuation) * valuation.fitted(valuation.contract.interest)

        label = f"Interest on {self.label.lower()}"
        return replace(self, name=f"{self.name}_interest", label=label, formula=formula)


def quantity(
    label: str, when: When = "balance", unit: str = "dollars", *, per_policy: bool = False
) -> Callable[[Formula], Quantity]:
    def entered(formula: Formula) -> Quantity:
        name = formula.__name__
        QUANTITIES[name] = Quantity(name, label, formula, when, unit, per_policy)
        return QUANTITIES[name]

    return entered


def quantity_named(name: str) -> Quantity:
    if name not in QUANTITIES:
        raise InputError(f'no quantity is called "{name}". {suggestion(str(name), QUANTITIES)}')
    return QUANTITIES[name]


@quantity("Policies", unit="policies", per_policy=True)
def policies(valuation: Valuation) -> Floats:
    return valuation.contract.covered.astype(np.float64)


@quantity("In force")
def in_force(valuation: Valuation) -> Floats:
    benefit = valuation.contract.death_benefit
    halved = valuation.of_plan("amount_in_force") == "half_initial"
    if not halved.any():
        return benefit
    return np.where(halved, benefit[0] / 2 * valuation.contract.covered, benefit)


@quantity("Statement reserve")
def statement(valuation: Valuation) -> Floats:
    return valuation.as_printed(valuation.reserve.mean)


@quantity("Exact revaluation")
def exact(valuation: Valuation) -> Floats:
    """Section 818(c)(1): the net level reserve on the same mortality and interest."""
    years = valuation.reserve.modified_years * valuation.of_basis("revalue")
    if not years.any():
        return statement(valuation)
    net_level = valuation.as_printed(valuation.net_level_reserve.mean)
    return np.where(valuation.policy_year <= years, net_level, statement(valuation))


@quantity("Approximate revaluation")
def approximate(valuation: Valuation) -> Floats:
    """Section 818(c)(2): the statement reserve, and R times the amount at risk."""
    at_risk = in_force(valuation) - statement(valuation)
    is_modified = valuation.policy_year <= valuation.reserve.modified_years
    return statement(valuation) + valuation.revaluation_rate * at_risk * is_modified


@quantity("Deficiency reserve")
def deficiency(valuation: Valuation) -> Floats:
    standard, in_full = valuation.basis.minimum_standard, valuation.reserve.deficiency
    if standard is None or valuation.contract.gross_premium is None:
        return in_full
    contract = build_contract(
        valuation.rate_book, valuation.cells, standard.mortality, standard.interest
    )
    least = reserve_by(METHODS[standard.method], contract, valuation.basis)
    required = valuation.fitted(least.mean + least.deficiency)
    return np.clip(required - statement(valuation), 0, valuation.fitted(in_full))


@quantity("Cash value")
def cash_value(valuation: Valuation) -> Floats:
    """The mean of the values payable at the year's start and end."""
    payable: Floats = np.maximum(valuation.terminal_cash_value, 0)
    return (payable[:-1] + payable[1:]) / 2 * policies(valuation)


@quantity("Opening", "end")
def opening(valuation: Valuation) -> Floats:
    return in_force(valuation)


@quantity("Issues", "start")
def issues(valuation: Valuation) -> Floats:
    return in_force(valuation)[:1]


@quantity("Deaths", "end")
def deaths(valuation: Valuation) -> Floats:
    return in_force(valuation) * valuation.death_rate


@quantity("Withdrawals", "end")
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
