"""The one place where cells and issue years become calendar years."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.errors import refuse
from model_office.model_points import ModelPoints
from model_office.notices import Notice
from model_office.valuation.cautions import cautions_by_cell
from model_office.valuation.on_experience import OnExperience
from model_office.valuation.quantities import Quantity
from model_office.valuation.valuation import Valuation, valuations

_SAME_PROPORTIONS = 1e-14
_MOST_CELLS_KEPT = 25_000
"""Their reserves and contracts take about 10 KB each."""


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
        by_year, said = _kept_blocks(rate_book, schedule, mixes, quantities, groups, years)
        for caution, noticed in said.items():
            notices[caution] = noticed | notices.get(caution, False)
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


def _kept_blocks(
    rate_book: RateBook,
    schedule: IssueSchedule,
    mixes: Floats,
    quantities: Sequence[Quantity],
    groups: int,
    years: Integers,
) -> tuple[Floats, dict[Notice, Flags]]:
    """Business in force is rolled up once for the same inputs, and valued once for one basis."""
    points, scenario = schedule.points, rate_book.scenario
    blocks = partial(_blocks, rate_book, schedule, mixes, quantities, groups, years)
    is_old = rate_book.shared and points.issue_year.min() < rate_book.settings.first_year
    if not is_old or len(points) > _MOST_CELLS_KEPT:
        return blocks(None)
    cells = (rate_book.shared, *((name, one.tobytes()) for name, one in points.columns.items()))

    def on_kept_reserves() -> tuple[Floats, dict[Notice, Flags]]:
        key = (cells, scenario.inputs_but("experience", "expenses"))
        return blocks(scenario.kept.get("reserves", key, dict, most=2))

    arrays = (one.tobytes() for one in (mixes, schedule.group, years))
    key = (cells, scenario.inputs_but(), *quantities, groups, *arrays)
    return scenario.kept.get("blocks", key, on_kept_reserves, most=12)


def _blocks(
    rate_book: RateBook,
    schedule: IssueSchedule,
    mixes: Floats,
    quantities: Sequence[Quantity],
    groups: int,
    years: Integers,
    kept: dict[bytes, dict[Hashable, Any]] | None,
) -> tuple[Floats, dict[Notice, Flags]]:
    """By mix, year, quantity and group; and the groups that each notice bears on."""
    blocks = np.zeros((len(mixes), groups, len(quantities), len(years)))
    notices: dict[Notice, Flags] = {}
    points, group = schedule.points, schedule.group
    # The policy year that each point is in at the end of the first year shown.
    first = rate_book.settings.first_year + years[0] - points.issue_year
    order = np.arange(len(points))
    if (first != first[0]).any():  # those that are summed together must lie together
        order = np.lexsort((first, group))
        points, group, first, mixes = points[order], group[order], first[order], mixes[:, order]
    longest = max(int(first.max()) + len(years) - 1, 1)
    for places, valuation in valuations(rate_book, points, longest):
        if kept is not None:
            known = kept.setdefault(order[places].tobytes(), {})
            valuation = OnExperience(rate_book, valuation.cells, longest, kept=known)
        per_unit = _followed(valuation, quantities)
        _add_by_group(blocks, group[places], first[places], mixes[:, places], per_unit)
        for cells, caution in cautions_by_cell(valuation):
            noticed = notices.setdefault(caution, np.zeros(groups, bool))
            noticed[group[places][cells]] = True
    return np.ascontiguousarray(blocks.swapaxes(1, 3)), notices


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
        scenario.fault(
            f"plans.{scenario.plan_names[plan]}.average_size",
            "policies are counted by their size. Give it, here or in the mix.",
        )
        for plan in np.unique(cells.plan[np.isnan(cells.average_size)])
    )
    return cells.average_size


def _add_by_group(
    blocks: Floats, group: Integers, first: Integers, mixes: Floats, per_unit: Floats
) -> None:
    """Cells of one group that are in the same `first` policy year are summed, and then moved."""
    years, lived = blocks.shape[-1], per_unit.shape[1]
    if (first == 1).all() and np.bincount(group).max() == 1:
        figures = np.moveaxis(per_unit[:, :years], -1, 0)
        blocks[:, group, :, :lived] += mixes[..., None, None] * figures
        return
    figures = per_unit.reshape(-1, len(group)).T
    starts = np.flatnonzero(np.diff(group, prepend=-1) | np.diff(first, prepend=0))
    stops = [*starts[1:].tolist(), len(group)]
    runs = zip(
        starts.tolist(), stops, group[starts].tolist(), (first[starts] - 1).tolist(), strict=True
    )
    for start, stop, line, past in runs:
        if (begin := max(-past, 0)) < (end := min(years, lived - past)):
            total = (mixes[:, start:stop] @ figures[start:stop]).reshape(-1, len(per_unit), lived)
            sums = blocks[:, line, :, begin:end]
            sums += total[..., begin + past : end + past]
