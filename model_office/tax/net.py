"""Reserves net of reinsurance, on which tax is worked: regulation 1.801-4(a)."""

from dataclasses import replace
from functools import cache

import numpy as np

from model_office.arrays import Floats, ratio
from model_office.tax.tax_reserve import (
    LIMBS,
    cap,
    deductible_share,
    deferred_tax_asset,
    tax_rate,
    tax_reserve,
)
from model_office.valuation.quantities import (
    Quantity,
    approximate,
    cash_value,
    deferred_premium,
    deficiency,
    exact,
    quantity,
    statement,
)
from model_office.valuation.reinsurance import less_credit, retained, statement_net, yrt_credit
from model_office.valuation.valuation import Valuation


@quantity("Statutory cap, net")
def cap_net(valuation: Valuation) -> Floats:
    least = np.minimum(retained(valuation, cap(valuation)), 0)  # a rider's may be negative
    return np.maximum(less_credit(valuation, cap(valuation)), least)


@quantity("Tax reserve, net")
def tax_reserve_net(valuation: Valuation) -> Floats:
    if not valuation.rate_book.treaties:
        return tax_reserve(valuation)
    kept, credit = retained(valuation, tax_reserve(valuation)), yrt_credit(valuation)
    most = np.maximum(cap_net(valuation), 0)
    under_yrt = np.clip(kept - deductible_share(valuation) * credit, 0, most)
    return np.where(credit > 0, under_yrt, kept)


@quantity("Deferred tax asset on reserves, net")
def deferred_tax_asset_net(valuation: Valuation) -> Floats:
    not_deductible = cap_net(valuation) - tax_reserve_net(valuation)
    return tax_rate(valuation.rate_book.scenario) * not_deductible


_OWN_RULES = {
    statement: statement_net,
    cap: cap_net,
    tax_reserve: tax_reserve_net,
    deferred_tax_asset: deferred_tax_asset_net,
}


@cache
def net_of(direct: Quantity) -> Quantity:
    """Its part that the company keeps, under the same name. Counts and flows stay direct."""

    def formula(valuation: Valuation) -> Floats:
        if not valuation.rate_book.treaties:
            return direct(valuation)
        if direct in _OWN_RULES:
            return _OWN_RULES[direct](valuation)
        if direct in LIMBS:
            return direct(valuation) * ratio(tax_reserve_net(valuation), tax_reserve(valuation))
        if direct in (exact, approximate):
            return less_credit(valuation, direct(valuation))
        if direct in (deficiency, cash_value, deferred_premium):
            return retained(valuation, direct(valuation))
        return direct(valuation)

    return replace(direct, formula=formula)
