"""Regulation XXX's mortality: select rates in the first segment, and ultimate rates after it."""

from dataclasses import replace

import numpy as np

from model_office.arrays import Flags, Floats, Integers, padded
from model_office.contracts.building import ultimate_mortality
from model_office.contracts.rate_book import RateBook
from model_office.methods.contract import Contract
from model_office.methods.period_methods import level_periods, segments
from model_office.model_points import ModelPoints


def by_segment(
    rate_book: RateBook, cells: ModelPoints, contract: Contract, starts: Flags | None = None
) -> Contract:
    """With its own segments, or with the `starts` of the same contract on another basis."""
    level_years, years = rate_book.renews_after(cells), len(contract.mortality)
    is_select = rate_book.has_select_rates(cells)
    if starts is None and not is_select and not level_years.any():
        return contract
    ultimate = ultimate_mortality(rate_book, cells, years) if is_select else contract.mortality
    if starts is None:
        starts = _segments(contract, ultimate, level_years)
    # A select table may stop at a younger issue age than its ultimate rates do.
    on_select = _in_first(starts, years) & ~np.isnan(contract.mortality)
    mortality = np.where(on_select, contract.mortality, ultimate)
    return replace(
        contract,
        mortality=mortality,
        floor_mortality=np.where(_is_level(contract), mortality, ultimate) if is_select else None,
        segment_starts=padded(starts, len(contract.death_benefit)),
    )


def with_x_factors(contract: Contract, x_factors: tuple[float, ...]) -> Contract:
    """In the first segment. The last factor continues, and a table's closing rate stays 1."""
    rates = contract.mortality
    x = np.take(x_factors, np.arange(len(rates)), mode="clip")[:, None]
    applies = _in_first(segments(contract), len(rates)) & (rates < 1)
    return contract.on(np.where(applies, np.minimum(x * rates, 1), rates))


def _segments(contract: Contract, ultimate: Floats, level_years: Integers) -> Flags:
    """The first is measured on select rates, and the rest on ultimate ones."""
    renewal = (contract.policy_year == level_years + 1) & (contract.paying > 0)
    on_select = segments(contract) | renewal
    begun = np.cumsum(on_select, axis=0)
    on_ultimate = segments(contract.on(ultimate))
    starts: Flags = renewal | (on_select & (begun <= 2)) | (on_ultimate & (begun >= 2))
    return starts


def _is_level(contract: Contract) -> Flags:
    """The regulation's floor is for premiums or benefits that are not level: paragraph 3.b."""
    has_one_benefit = (contract.death_benefit == contract.death_benefit[0]) | ~contract.covered
    return np.asarray((level_periods(contract).sum(axis=0) == 1) & has_one_benefit.all(axis=0))


def _in_first(starts: Flags, years: int) -> Flags:
    return np.asarray(np.cumsum(padded(starts, years), axis=0) == 1)
