"""The share of premiums that is capitalised, and then amortised: section 848."""

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.inputs.law import Law


def unamortised(law: Law, capitalised: Floats, years: Integers, *, is_alone: bool) -> Floats:
    """At the end of each year, of the amounts capitalised in these years, which run on by one.

    Only a whole company has the shorter period on its first few millions.
    """
    over = np.maximum(capitalised - law.at("small_costs_phase_out", years), 0)
    small = np.clip(law.at("small_costs", years) - over, 0, capitalised) * is_alone
    usual_months, short_months = (law.at(f"{n}_months", years) for n in ("amortisation", "small"))
    return (capitalised - small) @ _left(usual_months) + small @ _left(short_months)


def _left(months: Floats) -> Floats:
    """By the year capitalised, and then by year end. Amortisation starts on 1 July."""
    years_on = np.arange(len(months)) - np.arange(len(months))[:, None]
    left: Floats = np.maximum(1 - (12 * years_on + 6) / months[:, None], 0)
    return np.triu(left)
