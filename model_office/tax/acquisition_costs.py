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


def share_left(months: Floats, years_on: Integers, first_share: Floats | None = None) -> Floats:
    """At the end of a year, so many after that of the costs. Amortization starts on 1 July, so
    the first year takes six months' share, unless another is given."""
    first_share = 6 / months if first_share is None else first_share
    return np.maximum(1 - first_share - 12 * years_on / months, 0)


def _left(months: Floats) -> Floats:
    """By the year capitalized, and then by year end."""
    years_on = np.arange(len(months)) - np.arange(len(months))[:, None]
    return np.triu(share_left(months[:, None], years_on))
