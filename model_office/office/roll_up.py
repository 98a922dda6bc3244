"""The one place where cells and issue years become calendar years."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.errors import refuse
from model_office.model_points import ModelPoints
from model_office.notices import Notice
from model_office.valuation.cautions import cautions_by_cell
from model_office.valuation.quantities import Quantity
from model_office.valuation.valuation import Valuation, valuations

_SAME_PROPORTIONS = 1e-14


@dataclass(frozen=True, eq=False)
class IssueSchedule:
    """Rated model points, and how much of each is issued, in each of several views of an office."""

    points: ModelPoints
    amounts: Floats
    """By view, by year counted from the point's own `issue_year`, and by point."""
    group: Integers
    """By point: the line of the result to which it is added."""


def roll_up(
    rate_book: RateBook,
    schedules: Sequence[IssueSchedule],
    quantities: Sequence[Quantity],
    axes: xr.Coordinates,
) -> xr.Dataset:
    """Sums over the three `axes`: the views, the groups, and `year`.

    Its attrs hold `notices`, each with a flag for every group that it bears on.
    Years run from 1, or from 0 for the opening balance, in which nothing flows.
    """
    views, groups, _ = axes.sizes.values()
    years = axes.variables["year"].values
    totals = np.zeros((views, len(years), len(quantities), groups))
    notices: dict[Notice, Flags] = {}
    for schedule in schedules:
        mixes, issued = distinct_mixes(schedule.amounts)
        blocks = np.zeros((len(mixes), groups, len(quantities), len(years)))
        # The policy year that each point is in at the end of the first year shown.
        first = rate_book.settings.first_year + years[0] - schedule.points.issue_year
        longest = max(int(first.max()) + len(years) - 1, 1)
        for places, valuation in valuations(rate_book, schedule.points, longest):
            per_unit = _by_calendar_year(
                _followed(valuation, quantities), first[places], len(years)
            )
            _add_by_group(blocks, schedule.group[places], mixes[:, places], per_unit)
            for cells, caution in cautions_by_cell(valuation):
                noticed = notices.setdefault(caution, np.zeros(groups, bool))
                noticed[schedule.group[places][cells]] = True
        by_year = np.ascontiguousarray(blocks.swapaxes(1, 3))
        for view, later, mix, times in issued:
            block = by_year[mix, : max(len(years) - later, 0)]
            totals[view, later:] += block if times == 1 else times * block
    if years[0] == 0:
        totals[:, 0, [quantity.when != "balance" for quantity in quantities]] = 0
    variables = {
        quantity.name: (
            tuple(axes.sizes),
            cube,
            {"units": quantity.unit, "long_name": quantity.label},
        )
        for quantity, cube in zip(quantities, totals.transpose(2, 0, 3, 1), strict=True)
    }
    return xr.Dataset(variables, axes, {"notices": notices})


def distinct_mixes(amounts: Floats) -> tuple[Floats, list[tuple[int, int, int, float]]]:
    """The different mixes; and for each view and year with issues, which it is and how many times.

    Growth alone leaves a single mix, which is then summed just once.
    """
    totals, mixes, issued = amounts.sum(axis=-1), [], []
    last, last_total = amounts[0, 0], 0.0
    for view, year in np.argwhere(totals).tolist():
        own, times = amounts[view, year], totals[view, year] / (last_total or np.inf)
        if not (np.abs(times * last - own) <= _SAME_PROPORTIONS * own).all():
            last, last_total, times = own, totals[view, year], 1
            mixes.append(own)
        issued.append((view, year, len(mixes) - 1, times))
    return np.reshape(mixes, (-1, amounts.shape[-1])), issued


def _followed(valuation: Valuation, quantities: Sequence[Quantity]) -> Floats:
    """By quantity, the policy year in progress at 31 December, and cell: per dollar issued."""
    surviving = np.ones(valuation.persistency.shape)
    for earlier, stays, later in zip(surviving, valuation.persistency, surviving[1:], strict=False):
        np.multiply(earlier, stays, out=later)
    cube = np.zeros((len(quantities), len(surviving) + 1, len(valuation.cells)))
    for quantity, figures in zip(quantities, cube, strict=True):
        # A policy year ends in the calendar year after that in which it starts.
        in_view = figures[1:] if quantity.when == "end" else figures[:-1]
        np.multiply(surviving, quantity(valuation), out=in_view)
        if quantity.per_policy:
            figures /= _sizes(valuation)
    return cube


def _sizes(valuation: Valuation) -> Floats:
    scenario, cells = valuation.rate_book.scenario, valuation.cells
    refuse(
        f"{scenario.where()}, plans.{scenario.plan_names[plan]}.average_size: policies are "
        "counted by their size. Give it, here or in the mix."
        for plan in np.unique(cells.plan[np.isnan(cells.average_size)])
    )
    return cells.average_size


def _by_calendar_year(cube: Floats, first: Integers, years: int) -> Floats:
    """It may stop short where nothing is left."""
    if (first == 1).all():
        return cube[:, :years]
    row = np.arange(min(years, cube.shape[1] - first.min() + 1))[:, None] + first - 1
    is_lived = (row >= 0) & (row < cube.shape[1])
    shifted: Floats = cube[:, row * is_lived, np.arange(len(first))] * is_lived
    return shifted


def _add_by_group(blocks: Floats, group: Integers, mixes: Floats, per_unit: Floats) -> None:
    lived = blocks[..., : per_unit.shape[1]]
    figures = per_unit.reshape(-1, len(group)).T
    if np.bincount(group).max() == 1:
        lived[:, group] += (mixes[..., None] * figures).reshape(lived[:, group].shape)
        return
    for own in _runs(group):
        total = lived[:, group[own.start]]
        total += (mixes[:, own] @ figures[own]).reshape(total.shape)


def _runs(group: Integers) -> Iterator[slice]:
    starts = np.flatnonzero(np.diff(group, prepend=-1)).tolist()
    return map(slice, starts, [*starts[1:], len(group)])
