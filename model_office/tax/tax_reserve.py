"""The tax reserve of section 807(d), contract by contract."""

import numpy as np

from model_office.arrays import Flags, Floats
from model_office.scenario.scenario import Scenario
from model_office.valuation.quantities import (
    cash_value,
    commissioners,
    commissioners_premium,
    deferred_premium,
    deficiency,
    quantity,
    statement,
)
from model_office.valuation.valuation import Valuation

_CLOSE = 1 - 1e-9
"""Two limbs that differ by less than this are equal."""


def tax_rate(scenario: Scenario) -> float:
    stated, year = scenario.settings.company.tax_rate, scenario.settings.first_year
    return float(scenario.law.at("flat_rate", year)) if stated is None else stated


@quantity("92.81% of the NAIC's reserve", by_row=True)
def share_of_commissioners(valuation: Valuation) -> Floats:
    scenario = valuation.rate_book.scenario
    deferred = commissioners_premium(valuation) * valuation.cells.deferred_share
    share = scenario.law.at("crvm_share", scenario.settings.first_year)
    return share * np.maximum(commissioners(valuation) - deferred, 0)


@quantity("Statutory cap", by_row=True)
def cap(valuation: Valuation) -> Floats:
    return np.maximum(statement(valuation) + deficiency(valuation) - deferred_premium(valuation), 0)


def _uncapped(valuation: Valuation) -> Floats:
    return np.maximum(cash_value(valuation), share_of_commissioners(valuation))


@quantity("Tax reserve", by_row=True)
def tax_reserve(valuation: Valuation) -> Floats:
    return np.minimum(cap(valuation), _uncapped(valuation))


@quantity("Deferred tax asset", by_row=True)
def deferred_tax_asset(valuation: Valuation) -> Floats:
    """Gross, and on the reserves alone."""
    return tax_rate(valuation.rate_book.scenario) * (cap(valuation) - tax_reserve(valuation))


def _is_capped(valuation: Valuation) -> Flags:
    return cap(valuation) < _CLOSE * _uncapped(valuation)


@quantity("At the cap", by_row=True)
def at_cap(valuation: Valuation) -> Floats:
    return tax_reserve(valuation) * _is_capped(valuation)


@quantity("At the cash value", by_row=True)
def at_cash_value(valuation: Valuation) -> Floats:
    is_greater = _CLOSE * cash_value(valuation) > share_of_commissioners(valuation)
    return tax_reserve(valuation) * (is_greater & ~_is_capped(valuation))


@quantity("At 92.81%", by_row=True)
def at_share(valuation: Valuation) -> Floats:
    return tax_reserve(valuation) - at_cash_value(valuation) - at_cap(valuation)


LIMBS = (at_share, at_cash_value, at_cap)
"""The tax reserve, by the limb that sets it."""
