"""Sums the run-off of new issues by plan, valuing each cell once however often it is issued."""

from collections.abc import Iterator, Sequence

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.office.business import Business
from model_office.office.persistency import follow_groups

_SAME_PROPORTIONS = 1e-14


def blocks_by_issue_year(
    business: Business, quantities: Sequence[str], years: int, crvm_share: float | None = None
) -> Iterator[Floats]:
    """For each year of issue, from year 1: dollars by policy year, quantity and plan."""
    cells = business.cells
    if cells is None:
        return
    mixes, mix_of_year, volume = _distinct_mixes(business.amounts)
    plan = np.searchsorted(business.plans, cells.plan)
    blocks = np.zeros((len(mixes), len(business.plans), len(quantities), years))
    for places, per_unit in follow_groups(
        business.book, cells, quantities, years, crvm_share=crvm_share
    ):
        starts = np.flatnonzero(np.diff(plan[places], prepend=-1))
        amounts, figures = mixes[:, places], per_unit.reshape(-1, len(places)).T
        for start, stop in zip(starts, [*starts[1:], len(places)], strict=True):
            of_plan = amounts[:, start:stop] @ figures[start:stop]
            lived = blocks[:, plan[places[start]], :, : per_unit.shape[1]]
            lived += of_plan.reshape(lived.shape)
    by_year = np.ascontiguousarray(blocks.swapaxes(1, 3))
    for mix, times in zip(mix_of_year, volume, strict=True):
        yield by_year[mix] if times == 1 else times * by_year[mix]


def _distinct_mixes(amounts: Floats) -> tuple[Floats, Integers, Floats]:
    """Each year's issues as a multiple of some year's. Growth alone leaves a single mix."""
    totals = amounts.sum(axis=1)
    firsts, mix_of_year, volume = [0], np.zeros(len(amounts), np.int64), np.ones(len(amounts))
    for year in range(1, len(amounts)):
        last = firsts[-1]
        times = totals[year] / totals[last] if totals[last] else 1
        if (
            np.abs(times * amounts[last] - amounts[year]) <= _SAME_PROPORTIONS * amounts[year]
        ).all():
            volume[year] = times
        else:
            firsts.append(year)
        mix_of_year[year] = len(firsts) - 1
    return amounts[firsts], mix_of_year, volume
