"""Each policy's own gross premium, and which policies can be summed in spite of it (Bruce).

A deficiency reserve is linear in the gross premium for as long as the same years fall short. So
policies that fall short in the same years can be valued together, on their average premium.
"""

import numpy as np

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.contracts.basis import Basis
from model_office.contracts.rate_book import RateBook
from model_office.contracts.schedules import premium_scale
from model_office.methods.premiums import NEGLIGIBLE, Premiums
from model_office.model_points import ModelPoints
from model_office.valuation.cautions import MOST_OF_NET
from model_office.valuation.quantities import cash_value, commissioners, statement
from model_office.valuation.valuation import valuations

UNGROUPED = -1
_NEVER = 1000.0
"""Per unit: further below the scale than any premium lies."""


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
    is_unused = np.isnan(extra) | (rated.paid_up > 0) | rate_book.is_reported(rated)
    return rated.assign(premium_extra=np.where(is_unused, rated.premium_extra, extra))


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


def by_shortfall(rate_book: RateBook, rows: ModelPoints) -> ModelPoints:
    """With `short_years`: how many of its net premiums each row's gross premium falls short of.

    It is UNGROUPED for a row that must be valued on its own premium.
    """
    kinds, kind = _without_extra(rows)
    is_priced = np.zeros(len(kinds), bool)
    is_priced[kind[~np.isnan(rows.premium_extra)]] = True
    is_linear = rate_book.basis_key("is_linear", _is_linear)[kinds.basis]
    # VM-20 takes only the shape of the premiums, and without a scale that is level.
    is_level = ~rate_book.has("gross_premiums", kinds)
    is_linear |= rate_book.basis_key("traits.principle_based")[kinds.basis] & is_level
    grouped = (is_linear & is_priced)[kind] & ~np.isnan(rows.premium_extra)
    short_years = np.full(len(rows), UNGROUPED)
    if grouped.any():
        needed, level, is_capped = _shortfalls(rate_book, kinds, is_linear & is_priced)
        own, extra = kind[grouped], rows.premium_extra[grouped]
        # Complex numbers sort by kind and then by premium, so one search serves every kind.
        ladder = (np.arange(len(kinds)) + 1j * np.sort(needed, axis=0)).T.ravel()
        short = (own + 1) * len(needed) - np.searchsorted(ladder, own + 1j * extra, "right")
        # An average would hide a premium that deserves a notice.
        is_apart = (extra > MOST_OF_NET * level[own]) | (is_capped[own] & (short > 0))
        short_years[grouped] = np.where(is_apart, UNGROUPED, short)
    return rows.assign(short_years=short_years)


def one_by_one(rate_book: RateBook, policies: ModelPoints) -> ModelPoints:
    """Rated rows, whose premiums are averaged only where they fall short in no year."""
    rows = priced(rate_book, policies)
    if np.isnan(rows.premium_extra).all():
        return rows
    is_ample = by_shortfall(rate_book, rows).column("short_years") == 0
    extra, (_, kind) = rows.premium_extra.copy(), _without_extra(rows[is_ample])
    extra[is_ample] = (np.bincount(kind, extra[is_ample]) / np.bincount(kind))[kind]
    return rows.assign(premium_extra=extra)


def _without_extra(cells: ModelPoints) -> tuple[ModelPoints, Integers]:
    return cells.assign(premium_extra=0.0).cells()


def _shortfalls(
    rate_book: RateBook, kinds: ModelPoints, wanted: Flags
) -> tuple[Floats, Floats, Flags]:
    """For each kind: what must be added to its scale to reach each of its net premiums; its level
    premium; and whether another reserve or its cash value ever passes the statement's, since a tax
    reserve is then not linear in the deficiency.
    """
    places, gaps = np.flatnonzero(wanted), []
    level, is_capped = np.zeros(len(kinds)), np.zeros(len(kinds), bool)
    for some, valuation in valuations(rate_book, kinds[wanted]):
        contract, found = valuation.contract, valuation.basis.traits.premiums(valuation.contract)
        by_candidate = [
            np.where(contract.paying, one.net - one.contract.gross_premium, -_NEVER)
            for one in ([found] if isinstance(found, Premiums) else found)
            if one.contract.gross_premium is not None
        ]
        gaps.append(
            (places[some], np.concatenate([np.full((1, len(some)), -_NEVER), *by_candidate]))
        )
        level[places[some]] = contract.benefits[0] / contract.level_annuity[0]
        rival = np.maximum(cash_value(valuation), commissioners(valuation))
        is_capped[places[some]] = (rival > statement(valuation) + NEGLIGIBLE).any(axis=0)
    needed = np.full((max(len(gap) for _, gap in gaps), len(kinds)), -_NEVER)
    for own, gap in gaps:
        needed[: len(gap), own] = gap
    return needed, level, is_capped


def _is_linear(basis: Basis) -> bool:
    return (
        basis.traits.linear
        and basis.floor != "half_net_premium"
        and not basis.margin_offset
        and basis.minimum_method is None
    )
