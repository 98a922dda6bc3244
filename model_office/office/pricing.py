"""Each policy's own gross premium, and which policies can be summed in spite of it (Bruce).

A deficiency reserve is linear in the gross premium for as long as the same years fall short. So
policies that fall short in the same years can be valued together, on their average premium.
"""

from dataclasses import replace

import numpy as np

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.contracts.basis import Basis
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.schedules import premium_scale
from model_office.policies import Policies
from model_office.valuation.factors import valuations
from model_office.valuation.premiums import NEGLIGIBLE

UNGROUPED = -1
_AMPLE = 1000.0
"""Per unit: stands in for every premium that falls short in no year."""


def is_priced_singly(book: Book, policies: Policies) -> bool:
    """Whether rows of one plan, age and date may yet differ in their factors."""
    return (
        policies.gross_premium is not None
        or policies.second_age is not None
        or bool(book.plan_key("depends_on_size").any())
    )


def policy_cells(book: Book, policies: Policies) -> Cells:
    """A cell for each row, priced by its size, or by the premium that the row itself gives."""
    amount = policies.amount
    count = np.ones_like(amount) if policies.policies is None else policies.policies
    size = ratio(amount, count, otherwise=np.nan)
    cells = book.cells(
        policies.plan,
        policies.issue_age,
        policies.issue_year,
        policies.female,
        size=np.where(amount > 0, size, 1),
        second_age=policies.second_age,
    )
    if policies.gross_premium is None:
        return cells
    rate = ratio(policies.gross_premium, amount)
    kinds, kind = _without_extra(cells)
    year = np.maximum(policies.policy_year, 1)
    extra = rate - premium_scale(book, kinds, int(year.max()))[year - 1, kind]
    return replace(cells, premium_extra=np.where(np.isnan(extra), cells.premium_extra, extra))


def pays_nothing(book: Book, cells: Cells, policy_year: Integers) -> Flags:
    """The rows whose own premium leaves some premium still to come at 0 or less."""
    kinds, kind = _without_extra(cells)
    premium_years = book.premium_years(kinds, book.cover_years(kinds))
    years = int(max(premium_years.max(), policy_year.max())) + 1
    scale = premium_scale(book, kinds, years)
    is_due = np.arange(1, years + 1)[:, None] <= premium_years
    is_due &= (scale > 0) | ~book.has_gross_premiums[kinds.plan]
    least_to_come = np.minimum.accumulate(np.where(is_due, scale, np.inf)[::-1])[::-1]
    too_low: Flags = least_to_come[policy_year, kind] + cells.premium_extra <= NEGLIGIBLE
    return too_low


def by_shortfall(book: Book, cells: Cells) -> tuple[Cells, Integers]:
    """The cells, with all ample premiums made alike, and how many years each falls short in."""
    kinds, kind = _without_extra(cells)
    is_linear: Flags = np.array([_is_linear(basis) for basis in book.bases])[kinds.basis]
    grouped = is_linear[kind] & ~np.isnan(cells.premium_extra)
    short_years = np.full(len(cells), UNGROUPED)
    if grouped.any():
        needed = np.sort(_extra_needed(book, kinds, is_linear), axis=0)
        # Complex numbers sort by kind and then by premium, so one search serves every kind.
        ladder = (np.arange(len(kinds)) + 1j * needed).T.ravel()
        rung = np.searchsorted(ladder, kind[grouped] + 1j * cells.premium_extra[grouped], "right")
        short_years[grouped] = (kind[grouped] + 1) * len(needed) - rung
    extra = np.where(short_years == 0, _AMPLE, cells.premium_extra)
    return replace(cells, premium_extra=extra), short_years


def _without_extra(cells: Cells) -> tuple[Cells, Integers]:
    return replace(cells, premium_extra=np.zeros(len(cells))).distinct()


def _extra_needed(book: Book, kinds: Cells, wanted: Flags) -> Floats:
    """By policy year: what must be added to the scale to reach the net premium."""
    needed = np.full((int(book.cover_years(kinds).max()), len(kinds)), -_AMPLE)
    for places, valuation in valuations(book, kinds[wanted]):
        contract = valuation.contract
        assert contract.gross_premium is not None
        gap = np.where(
            contract.paying, valuation.reserve.net_premium - contract.gross_premium, -_AMPLE
        )
        needed[: len(gap), np.flatnonzero(wanted)[places]] = gap
    return needed


def _is_linear(basis: Basis) -> bool:
    return (
        basis.method not in ("greatest_of", "segmented", "half_gross_premium")
        and basis.floor != "half_net_premium"
        and not basis.margin_offset
        and basis.minimum_standard is None
    )
