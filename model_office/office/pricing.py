"""Each policy's own gross premium, and which policies can be summed in spite of it (Bruce).

A deficiency reserve is linear in the gross premium for as long as the same years fall short. So
policies that fall short in the same years can be valued together, on their average premium.
"""

import numpy as np

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.contracts.basis import Basis
from model_office.contracts.rate_book import RateBook
from model_office.contracts.schedules import premium_scale
from model_office.methods.premiums import NEGLIGIBLE
from model_office.model_points import ModelPoints
from model_office.valuation.cautions import AMPLE
from model_office.valuation.valuation import valuations

UNGROUPED = -1


def is_priced_singly(rate_book: RateBook, policies: ModelPoints) -> bool:
    """Whether rows of one plan, age and date may yet differ in their factors."""
    by_row = "gross_premium" in policies or "second_age" in policies
    return by_row or bool(rate_book.plan_key("depends_on_size").any())


def priced(rate_book: RateBook, policies: ModelPoints) -> ModelPoints:
    """Each row rated by its size, or by the premium that it gives itself."""
    amount = policies.amount
    size = np.where(amount > 0, ratio(amount, policies.policies, otherwise=np.nan), 1)
    rated = rate_book.rated(policies.assign(average_size=size))
    if "gross_premium" not in policies:
        return rated
    kinds, kind = _without_extra(rated)
    year = np.maximum(policies.policy_year, 1)
    scale = premium_scale(rate_book, kinds, int(year.max()))[year - 1, kind]
    extra = ratio(policies.gross_premium, amount) - scale
    return rated.assign(
        premium_extra=np.where(np.isnan(extra) | (rated.paid_up > 0), rated.premium_extra, extra)
    )


def pays_nothing(rate_book: RateBook, cells: ModelPoints) -> Flags:
    """The rows whose own premium leaves some premium still to come at 0 or less."""
    kinds, kind = _without_extra(cells)
    premium_years = rate_book.premium_years(kinds, rate_book.cover_years(kinds))
    years = int(max(premium_years.max(), cells.policy_year.max())) + 1
    scale = premium_scale(rate_book, kinds, years)
    is_due = np.arange(1, years + 1)[:, None] <= premium_years
    is_due &= (scale > 0) | ~rate_book.has("gross_premiums", kinds)
    least_to_come = np.minimum.accumulate(np.where(is_due, scale, np.inf)[::-1])[::-1]
    too_low: Flags = least_to_come[cells.policy_year, kind] + cells.premium_extra <= NEGLIGIBLE
    return too_low


def by_shortfall(rate_book: RateBook, cells: ModelPoints) -> ModelPoints:
    """With all ample premiums made alike, and as `short_years` how many each falls short in."""
    kinds, kind = _without_extra(cells)
    is_linear: Flags = rate_book.basis_key("is_linear", _is_linear)[kinds.basis]
    grouped = is_linear[kind] & ~np.isnan(cells.premium_extra)
    short_years = np.full(len(cells), UNGROUPED)
    if grouped.any():
        needed = np.sort(_extra_needed(rate_book, kinds, is_linear), axis=0)
        # Complex numbers sort by kind and then by premium, so one search serves every kind.
        ladder = (np.arange(len(kinds)) + 1j * needed).T.ravel()
        rung = np.searchsorted(ladder, kind[grouped] + 1j * cells.premium_extra[grouped], "right")
        short_years[grouped] = (kind[grouped] + 1) * len(needed) - rung
    extra = np.where(short_years == 0, AMPLE, cells.premium_extra)
    return cells.assign(premium_extra=extra, short_years=short_years)


def _without_extra(cells: ModelPoints) -> tuple[ModelPoints, Integers]:
    return cells.assign(premium_extra=0.0).cells()


def _extra_needed(rate_book: RateBook, kinds: ModelPoints, wanted: Flags) -> Floats:
    """By policy year: what must be added to the scale to reach the net premium."""
    needed = np.full((int(rate_book.cover_years(kinds).max()), len(kinds)), -AMPLE)
    for places, valuation in valuations(rate_book, kinds[wanted]):
        contract = valuation.contract
        assert contract.gross_premium is not None
        gap = np.where(
            contract.paying, valuation.reserve.net_premium - contract.gross_premium, -AMPLE
        )
        needed[: len(gap), np.flatnonzero(wanted)[places]] = gap
    return needed


def _is_linear(basis: Basis) -> bool:
    return (
        basis.traits.linear
        and basis.floor != "half_net_premium"
        and not basis.margin_offset
        and basis.minimum_method is None
    )
