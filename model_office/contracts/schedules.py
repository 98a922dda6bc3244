"""Premiums and benefits by policy year, per unit. NaN marks a year that a scale does not reach."""

from collections.abc import Iterator

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.inputs.source import Source
from model_office.methods.contract import premium_changes
from model_office.model_points import ModelPoints
from model_office.rates import Scale
from model_office.scenario.fields import MOST_YEARS
from model_office.scenario.plans import Mortgage, Plan

Terms = float | tuple[float, ...] | Source


def _by_year(rate_book: RateBook, figures: Terms, cells: ModelPoints, years: int) -> Floats:
    by_year: Floats = np.full((years, len(cells)), np.nan)
    if isinstance(figures, Source):
        scale = rate_book.scenario.library.scales[figures]
        own, per_thousand = _own_scale(scale, cells), scale.by_life[..., :years]
        listed = (own >= 0) & (cells.issue_age < per_thousand.shape[1])
        by_year[: per_thousand.shape[2], listed] = per_thousand[
            own[listed], cells.issue_age[listed]
        ].T
    elif isinstance(figures, tuple):
        by_year[: len(figures)] = np.array(figures[:years])[:, None]
    else:
        by_year[:] = figures
    return by_year / 1000


def _own_scale(scale: Scale, cells: ModelPoints) -> Integers:
    """The place among the file's lives that each cell takes; -1 where there is none for it."""
    own = np.full(len(cells), -1)
    # The more particular life wins.
    for place, life in sorted(enumerate(scale.lives), key=lambda one: len(one[1])):
        own[cells.are(**life)] = place
    return own


def scales_chosen(rate_book: RateBook, cells: ModelPoints) -> Iterator[Integers]:
    """For each file of scales, which of its lives the cells that use it take."""
    for source, scale in rate_book.scenario.library.scales.items():
        uses = [source in plan.scale_files for plan in rate_book.plans]
        yield np.where(np.array(uses)[cells.plan], _own_scale(scale, cells), 0)


def plan_scale(rate_book: RateBook, key: str, cells: ModelPoints, years: int) -> Floats:
    """The `cash_value_scale` or the `dividends`; 0 for a plan that gives none."""
    scale = np.zeros((years, len(cells)))
    for plan, rows in rate_book.plans_with(key, cells):
        scale[:, rows] = _by_year(rate_book, getattr(plan, key), cells[rows], years)
    return scale


def premium_scale(rate_book: RateBook, cells: ModelPoints, years: int) -> Floats:
    """The basic gross rate of each cell's band, before any fee; 0 for a plan without one."""
    scale = np.zeros((years, len(cells)))
    for plan, rows in rate_book.plans_with("gross_premiums", cells):
        for band in np.unique(cells.band[rows]):
            in_band = rows & (cells.band == band)
            figures, discount = _band_terms(plan, band)
            basic = _by_year(rate_book, figures, cells[in_band], years) - discount / 1000
            scale[:, in_band] = basic * (1 + plan.fractional_loading)
    return scale


def lacks_renewal_rates(rate_book: RateBook, cells: ModelPoints) -> Flags:
    """Term that renews, and whose scale, if any, holds no rate but that of the level period."""
    level_years = rate_book.renews_after(cells)
    lacks: Flags = level_years > 0
    if (rows := lacks & rate_book.has("gross_premiums", cells)).any():
        scale = premium_scale(rate_book, cells[rows], MOST_YEARS)
        is_renewal = np.arange(MOST_YEARS)[:, None] >= level_years[rows]
        last_level = scale[level_years[rows] - 1, np.arange(scale.shape[1])]
        lacks[rows] = ~(is_renewal & (scale > 0) & (scale != last_level)).any(axis=0)
    return lacks


def cash_value_scale(rate_book: RateBook, cells: ModelPoints, years: int) -> Floats:
    """That of term that renews may stop with the level period."""
    scale = plan_scale(rate_book, "cash_value_scale", cells, years)
    year, level_years = np.arange(1, years + 1)[:, None], rate_book.renews_after(cells)
    has_stopped = (level_years > 0) & (year > level_years) & np.isnan(scale)
    return np.where(has_stopped | (year > rate_book.cover_years(cells)), 0, scale)


def _band_terms(plan: Plan, band: int) -> tuple[Terms, float]:
    assert plan.gross_premiums is not None
    if band == 0:
        return plan.gross_premiums, 0
    own = plan.bands[band - 1]
    return plan.gross_premiums if own.gross_premiums is None else own.gross_premiums, own.discount


def death_benefits(rate_book: RateBook, cells: ModelPoints, cover_years: Integers) -> Floats:
    year = np.arange(1, cover_years.max() + 1)[:, None]
    covered = year <= cover_years
    benefits = covered.astype(np.float64)
    for plan, rows in rate_book.plans_with("death_benefits", cells):
        given = plan.death_benefits
        term = cover_years[rows]
        years_to_run = np.maximum(term - year + 1, 0)
        if isinstance(given, Mortgage) and given.mortgage > 0:
            # The balance at the start of the year, on level yearly repayments.
            v = 1 / (1 + given.mortgage)
            schedule = (1 - v**years_to_run) / (1 - v**term)
        elif given is None or isinstance(given, Mortgage | str):
            schedule = years_to_run / term
        else:
            schedule = _by_year(rate_book, given, cells[rows], len(year))
        benefits[:, rows] = np.where(covered[:, rows], schedule, 0)
    return benefits


def period_starts(rate_book: RateBook, cells: ModelPoints, premium_shape: Floats) -> Flags | None:
    """The first year of each level period, where any of these plans states its periods."""
    stating = rate_book.plans_with("level_years", cells)
    if not stating:
        return None
    years = len(premium_shape)
    starts = premium_changes(premium_shape)
    for plan, rows in stating:
        assert plan.level_years is not None
        ends = np.cumsum([0, *plan.level_years, *[plan.level_years[-1]] * years])
        starts[:, rows] = np.isin(np.arange(years), ends)[:, None] & (premium_shape[:, rows] > 0)
    return starts
