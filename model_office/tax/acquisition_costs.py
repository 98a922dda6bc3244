"""The share of premiums that is capitalized, and then amortized: section 848."""

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.inputs.law import Law


def unamortized(law: Law, capitalized: Floats, years: Integers, *, is_alone: bool) -> Floats:
    """At the end of each year, of the amounts capitalized in these years, which run on by one.

    Only a whole company has the shorter period on its first few millions.
    """
    over = np.maximum(capitalized - law.at("small_costs_phase_out", years), 0)
    small = np.clip(law.at("small_costs", years) - over, 0, capitalized) * is_alone
    usual_months, short_months = (law.at(f"{n}_months", years) for n in ("amortization", "small"))
    return (capitalized - small) @ _left(usual_months) + small @ _left(short_months)


def _left(months: Floats) -> Floats:
    """By the year capitalized, and then by year end. Amortization starts on 1 July."""
    years_on = np.arange(len(months)) - np.arange(len(months))[:, None]
    left: Floats = np.maximum(1 - (12 * years_on + 6) / months[:, None], 0)
    return np.triu(left)
