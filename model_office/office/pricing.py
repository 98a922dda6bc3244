"""Each policy's own gross premium, and which policies can be summed in spite of it (Bruce).

A deficiency reserve is linear in the gross premium for as long as the same years fall short. So
policies that fall short in the same years can be valued together, on their average premium.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.contracts.annuities import annuity_amounts
from model_office.contracts.basis import Basis
from model_office.contracts.rate_book import RateBook
from model_office.contracts.schedules import lacks_renewal_rates, premium_scale
from model_office.grouping import distinct
from model_office.methods.premiums import NEGLIGIBLE, candidates
from model_office.model_points import CELL, ModelPoints
from model_office.scenario.fields import MOST_YEARS
from model_office.valuation.cautions import MOST_OF_NET
from model_office.valuation.deficiency import x_limit, x_premiums
from model_office.valuation.quantities import cash_value, commissioners, statement
from model_office.valuation.valuation import Valuation, valuations

UNGROUPED = -1
_ALONE = 1_000_000
"""From here up, a count of short years stands for just one premium."""
_NEVER = 1000.0
"""Per unit: further below the scale than any premium lies."""


def is_priced_singly(rate_book: RateBook, policies: ModelPoints) -> bool:
    """Whether rows of one plan, age and date may yet differ in their factors."""
    by_row = "gross_premium" in policies or "second_age" in policies or _has_annuities(policies)
    return by_row or bool(rate_book.plan_key("depends_on_size").any())


def _has_annuities(policies: ModelPoints) -> bool:
    return "account_value" in policies or "annual_income" in policies


def priced(rate_book: RateBook, policies: ModelPoints) -> ModelPoints:
    """Each row rated by its size, or by the premium that it gives itself.

    Rows of one `kind` are in one cell but for their premiums.
    """
    return rate_book.once(_priced, policies)


def _priced(rate_book: RateBook, policies: ModelPoints) -> ModelPoints:
    amount = policies.amount
    size = np.where(amount > 0, ratio(amount, policies.policies, otherwise=np.nan), 1)
    rated = rate_book.rated(policies.assign(average_size=size))
    if "gross_premium" in policies and (returns := rate_book.plan_key("return_of_premium")).any():
        is_own = returns[policies.plan] & ~np.isnan(policies.gross_premium)
        rated = rated.assign(refunds_own_premium=is_own.astype(np.int64))
    kinds, kind = rated.assign(premium_extra=None).cells()
    rated = rated.assign(kind=kind, average_size=None)
    if _has_annuities(policies):
        rated = rated.assign(annuity_amount=annuity_amounts(rate_book, policies))
    if "gross_premium" not in policies:
        return rated
    year = np.maximum(policies.policy_year, 1)
    scale = premium_scale(rate_book, kinds, int(year.max()))
    scale[:, kinds.paid_up > 0] = np.nan
    if (lacks := lacks_renewal_rates(rate_book, kinds)).any():
        # One year's renewal premium says nothing of the level one, or of those to come.
        scale[lacks & (np.arange(len(scale))[:, None] >= rate_book.renews_after(kinds))] = np.nan
    extra = ratio(policies.gross_premium, amount) - scale[year - 1, kind]
    if _has_annuities(policies):
        extra[rate_book.plan_key("is_annuity")[policies.plan]] = np.nan
    return rated.assign(premium_extra=np.where(np.isnan(extra), rated.premium_extra, extra))


def rated_mix(rate_book: RateBook, mix: ModelPoints) -> ModelPoints:
    """With its sizes, and on any `premium_rate` of its own in place of its plan's scale."""
    size = rate_book.sizes(mix)
    if "premium_rate" not in mix:
        return rate_book.rated(mix).assign(average_size=size)
    units = mix.assign(amount=1.0, policies=1 / size, gross_premium=mix.premium_rate)
    own = {"amount": mix.amount, "average_size": size}
    return _priced(rate_book, units).assign(**own, kind=None, policies=None, gross_premium=None)


def paid_up_additions(rate_book: RateBook, rows: ModelPoints) -> ModelPoints:
    """Those of each row, as paid-up insurance on its basis. They add no policy to the count."""
    own = rows.only([*CELL, "issue_year", "policy_year"]).assign(band=None, premium_extra=None)
    return rate_book.on_their_bases(
        own.assign(paid_up=1, amount=rows.paid_up_additions, policies=0.0)
    )


def cells_but_for_premium(
    rows: ModelPoints, apart: Flags | None = None
) -> tuple[ModelPoints, Integers]:
    """As `cells`. Premiums count only in whether they are known, and where rows are kept `apart`.

    A cell's premium is 0, or NaN if unknown, or that of a row apart.
    """
    if "kind" not in rows:
        return rows.cells()
    extra, told_by = rows.premium_extra, np.isnan(rows.premium_extra).astype(np.int64)
    if apart is not None and (apart := apart & (told_by == 0)).any():
        told_by[apart] = 2 + np.unique(extra[apart], return_inverse=True)[1]
    example, cell = distinct([rows.column("kind"), told_by])
    own = np.where(told_by[example] == 0, 0, extra[example])
    return rows.only(CELL)[example].assign(premium_extra=own), cell


def pays_nothing(rate_book: RateBook, cells: ModelPoints) -> Flags:
    """The rows whose own premium leaves some premium still to come at 0 or less."""
    if not (cells.premium_extra <= NEGLIGIBLE).any():
        return np.zeros(len(cells), bool)
    kinds, kind = cells_but_for_premium(cells)
    premium_years = rate_book.premium_years(kinds, rate_book.cover_years(kinds))
    years = int(max(premium_years.max(), cells.policy_year.max())) + 1
    scale = premium_scale(rate_book, kinds, years)
    is_due = np.arange(1, years + 1)[:, None] <= premium_years
    is_due &= (scale > 0) | ~rate_book.has("gross_premiums", kinds)
    least_to_come = np.minimum.accumulate(np.where(is_due, scale, np.inf)[::-1])[::-1]
    too_low: Flags = least_to_come[cells.policy_year, kind] + cells.premium_extra <= NEGLIGIBLE
    return too_low


def share_a_cell(rate_book: RateBook, rows: ModelPoints) -> Flags:
    """The rows whose own premium moves nothing but their deficiency reserve."""
    is_linear = rate_book.basis_key("is_linear", _is_linear)[rows.basis]
    # VM-20 takes only the shape of the premiums, and without a scale that is level.
    is_level = ~rate_book.has("gross_premiums", rows)
    is_linear |= rate_book.basis_key("traits.principle_based")[rows.basis] & is_level
    if (rate_book.gives("renews_to_age") | rate_book.gives("unpriced_level_years")).any():
        # With no scale, a row's own premium sets the size of the rise at renewal.
        is_linear &= ~is_level | (rate_book.renews_after(rows) == 0)
    sharing: Flags = is_linear & ~np.isnan(rows.premium_extra) & (rows.refunds_own_premium == 0)
    return sharing


def years_short(valuation: Valuation, column: Integers, extra: Floats) -> Integers:
    """How many of their cell's net premiums some policies fall short of, on their own extras.

    X factors divide the policies further. Among those with one count, the deficiency is linear.
    """
    never = np.full((1, len(valuation.cells)), -_NEVER)
    gaps = [
        np.where(one.contract.paying, one.net - one.contract.gross_premium, -_NEVER)
        for one in (*candidates(valuation.premiums), *x_premiums(valuation))
        if one.contract.gross_premium is not None
    ]
    needed = np.concatenate([never, *gaps]) + np.nan_to_num(valuation.cells.premium_extra)
    short = _count_above(needed, column, extra)
    if valuation.basis.x_factors and len(rows := np.flatnonzero(short)):
        short[rows] = _under_x_factors(valuation, column[rows], extra[rows], short[rows])
    return short


def _count_above(levels: Floats, column: Integers, extra: Floats) -> Integers:
    """For each policy, the levels in its column that lie above its own extra."""
    count = np.zeros(len(column), np.int64)
    is_below = extra < levels.max(axis=0)[column]
    columns, own = np.unique(column[is_below], return_inverse=True)
    # Complex numbers sort by cell and then by premium, so one search serves every cell.
    ladder = (np.arange(len(columns)) + 1j * np.sort(levels[:, columns], axis=0)).T.ravel()
    reached = np.searchsorted(ladder, own + 1j * extra[is_below], "right")
    count[is_below] = (own + 1) * len(levels) - reached
    return count


def _under_x_factors(
    valuation: Valuation, column: Integers, extra: Floats, short: Integers
) -> Integers:
    """The deficiency also bends at each premium that brings a year's to 0, so count those too."""
    example, stretch = distinct([column, short])
    low, high = np.full((2, len(example)), np.nan)
    np.fmin.at(low, stretch, extra)
    np.fmax.at(high, stretch, extra)
    cells = valuation.cells[np.tile(column[example], 2)].assign(premium_extra=np.append(low, high))
    ends = Valuation(valuation.rate_book, cells, valuation.years_wanted)
    limit = x_limit(ends).mean - NEGLIGIBLE
    at_low, at_high = np.hsplit(limit, 2)
    crossing = low + (high - low) * ratio(at_low, at_low - at_high)
    zeros = np.select([at_high > 0, at_low > 0], [_NEVER, crossing], -_NEVER)
    count = short * (MOST_YEARS + 1) + _count_above(zeros, stretch, extra)
    # Where the deficiency without X factors may be the lesser, each premium stands alone.
    is_more = (limit > ends.padded_to_horizon(ends.reserve.deficiency)).any(axis=0)
    is_alone = np.logical_or(*np.split(is_more, 2))[stretch]
    count[is_alone] = _ALONE + np.unique(extra[is_alone], return_inverse=True)[1]
    return count


def by_shortfall(rate_book: RateBook, rows: ModelPoints) -> ModelPoints:
    """With `short_years`, which is UNGROUPED for a row that is projected on its own premium."""
    short_years, sharing = np.full(len(rows), UNGROUPED), share_a_cell(rate_book, rows)
    kinds, kind = cells_but_for_premium(rows[sharing])
    places = np.flatnonzero(sharing)
    for valuation, members, column in with_their_rows(rate_book, kinds, kind):
        contract, extra = valuation.contract, rows.premium_extra[places[members]]
        short = years_short(valuation, column, extra)
        # Where the cap may bind, the tax reserve is not linear in the deficiency.
        rival = np.maximum(cash_value(valuation), commissioners(valuation))
        is_capped = np.asarray((rival > statement(valuation) + NEGLIGIBLE).any(axis=0))
        # An average would hide a premium that deserves a notice.
        most = MOST_OF_NET * contract.benefits[0] / contract.level_annuity[0]
        is_apart = (extra > most[column]) | (is_capped[column] & (short > 0)) | (short >= _ALONE)
        short_years[places[members]] = np.where(is_apart, UNGROUPED, short)
    return rows.assign(short_years=short_years)


def with_their_rows(
    rate_book: RateBook, cells: ModelPoints, cell: Integers, years: int | None = None
) -> Iterator[tuple[Valuation, Integers, Integers]]:
    """Each valuation of some cells, with the rows that are in them and the column of each."""
    groups = deque(valuations(rate_book, cells, years))
    # Small whole numbers sort in one pass, and rows that keep their order are gathered sooner.
    group = np.zeros(len(cells), np.min_scalar_type(len(groups)))
    column = np.zeros(len(cells), np.int64)
    for number, (places, _) in enumerate(groups):
        group[places], column[places] = number, np.arange(len(places))
    of_row = group[cell]
    by_group, ends = np.argsort(of_row, kind="stable"), np.cumsum(np.bincount(of_row))
    for members in np.split(by_group, ends)[:-1]:
        yield groups.popleft()[1], members, column[cell[members]]


def _is_linear(basis: Basis) -> bool:
    return (
        basis.traits.linear
        and basis.floor != "half_net_premium"
        and not basis.margin_offset
        and basis.minimum_method is None
        and (basis.for_tax is None or basis.for_tax.traits.linear)
    )
