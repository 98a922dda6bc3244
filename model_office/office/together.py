"""Rolls up several offices in one pass, which for small ones takes little longer than one."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
import xarray as xr

from model_office.arrays import Floats
from model_office.contracts.rate_book import RateBook
from model_office.model_points import ModelPoints
from model_office.notices import Notice
from model_office.office.business import Business, View
from model_office.office.roll_up import IssueSchedule, roll_up
from model_office.valuation.quantities import Quantity

_CARRIED_BY_CELLS = ("valuation", "revaluation", "nonforfeiture", "issues", "dials", "illustrative")
_ALSO_EXPERIENCE = ("mortality", "second_mortality", "adopted")
"""Keys of `[valuation]` that the deaths expected may follow."""


def one_book_serves(first: Business, second: Business) -> bool:
    """Whether they differ only in what their cells carry with them: a basis and an amount."""

    def shared(business: Business) -> tuple[object, ...]:
        scenario = business.rate_book.scenario
        content, library = scenario.document.content, scenario.library
        return (
            {key: value for key, value in content.items() if key not in _CARRIED_BY_CELLS},
            [content["valuation"].get(key) for key in _ALSO_EXPERIENCE],
            library.withdrawal.keys(),
            (business.new is None, business.opening is None),
        )

    return shared(first) == shared(second)


def by_plan_together(
    offices: Sequence[Business],
    quantities: Sequence[Quantity],
    years: range,
    views: Mapping[str, View],
) -> Iterator[tuple[dict[str, Floats], tuple[Notice, ...]]]:
    """What `by_plan` gives for each, as bare arrays and notices. One book must serve them all."""
    if len(offices) == 1 and offices[0].opening:  # its own book has what has been kept
        cube = offices[0].by_plan(quantities, years, views)
        yield {one.name: cube[one.name].values for one in quantities}, cube.attrs["notices"]
        return
    rate_book = RateBook(offices[0].rate_book.scenario)
    starts = np.cumsum([0, *(len(office.plans) for office in offices)]).tolist()
    schedules = [
        IssueSchedule(
            ModelPoints.joined(
                [
                    rate_book.taken_over(own.points, one.rate_book)
                    for own, one in zip(parts, offices, strict=True)
                ]
            ),
            np.concatenate([own.amounts for own in parts], axis=-1),
            np.concatenate([own.group + start for own, start in zip(parts, starts, strict=False)]),
        )
        for parts in zip(*(office.schedules(views) for office in offices), strict=True)
    ]
    axes = xr.Coordinates({"view": list(views), "line": range(starts[-1]), "year": np.array(years)})
    cube = roll_up(rate_book, schedules, quantities, axes)
    figures = {each.name: cube.variables[each.name].values for each in quantities}
    for office, (start, stop) in zip(offices, pairwise(starts), strict=True):
        own = (said for said, lines in cube.attrs["notices"].items() if any(lines[start:stop]))
        cubes = {name: each[:, start:stop] for name, each in figures.items()}
        office.add_forecast(cubes.values(), quantities, years, views)
        yield cubes, (*office.notices, *own)
