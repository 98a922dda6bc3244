"""The words, charts and tables for a sweep over given values."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from typing import Any

import numpy as np

from model_office.analysis.leads import side_of
from model_office.analysis.sweep import Run, Sweep
from model_office.analysis.sweep.break_even import BreakEven
from model_office.analysis.sweep.grid import is_number
from model_office.reporting.chart_kinds import Axis, Bars, Chart, HeatMap, Lines, Point, Series
from model_office.reporting.description import Column, Table
from model_office.reporting.figures import LEAD
from model_office.reporting.reports.leads import (
    LEAD_AXIS,
    LEVEL,
    WHO,
    is_rate,
    leads_by_year,
    reserve_columns,
    setting,
    standing,
    year_named,
)
from model_office.reporting.wording import counted, dollars, listed, sentence

MOST_MAPS = 4
MOST_LINES = 7
MOST_BARS = 30
MOST_ROWS_PRINTED = 60
MOST_ROWS_SHOWN = 1000


def findings(result: Sweep) -> Iterator[str]:
    least, most = (pick(result.runs, key=lambda run: run.lead) for pick in (min, max))
    yield f"In {_when(result)}, {_verdict(result, least, most)}."
    if side_of(most.lead - least.lead):
        yield (
            f"{LEAD} runs from {dollars(least.lead)}, with {_spelt(least.values)}, "
            f"to {dollars(most.lead)}, with {_spelt(most.values)}."
        )
    elif len(result.runs) > 1:
        yield f"Varying {listed(_moving(result))} makes no difference to approximate less exact."
    if (maps := len(list(_slices(result)))) > MOST_MAPS:
        yield f"Only the first {MOST_MAPS} of {maps:,} heat maps are drawn."
    if len(result.runs) > MOST_ROWS_PRINTED:
        yield f"All {len(result.runs):,} points are in sweep-points.csv."


def _verdict(result: Sweep, least: Run, most: Run) -> str:
    keys, sides = _moving(result), side_of([run.lead for run in result.runs])
    if len(result.runs) == 1:
        return f"with {_spelt(most.values)}, {standing(most.lead)}"
    if len(set(sides)) == 1:
        return f"the answer does not flip in this range: {WHO[sides[0]]} at every point"
    if len(keys) == 1 and result.break_evens:
        first, *later = result.break_evens
        side = 1 if first.approximate_ahead_below else -1
        again = f"; it flips again {listed(map(_place, later), most=3)}" if later else ""
        return (
            f"the answer flips with {first.key} {_place(first)}, the break-even: "
            f"{WHO[side]} below that, and {WHO[-side]} above it{again}"
        )
    flips = "flips" if side_of(least.lead) * side_of(most.lead) < 0 else "does not flip"
    groups = []
    for side, who in WHO.items():
        runs = [run for run, its in zip(result.runs, sides, strict=True) if its == side]
        named = listed((setting(keys[0], run.values[keys[0]]) for run in runs), most=4)
        where = f"with {named}" if len(keys) == 1 else f"at {counted(len(runs), 'point')}"
        groups += [f"{who} {where}"] * bool(runs)
    return f"the answer {flips} in this range: {'; '.join(groups)}"


def charts(result: Sweep) -> Iterator[Chart]:
    keys = _moving(result)
    if len(keys) > 1:
        for number, others in enumerate(islice(_slices(result), MOST_MAPS), start=1):
            yield _heat_map(result, others, f"heat-map-{number}" if others else "heat-map")
        return
    runs = [result.runs[place] for place in _order(result.grid[keys[0]])]
    if len(runs) > 1:
        yield _along(result, keys[0], runs)
    yield _over_time(keys[0], runs)


def _along(result: Sweep, key: str, runs: Sequence[Run]) -> Lines | Bars:
    axis, values = _axis(result, key)
    leads = [run.lead for run in runs]
    flips = f"The answer flips {listed(map(_place, result.break_evens), most=3)}"
    title = flips if result.break_evens else _summary(leads)
    subtitle = f"The whole office in {_when(result)}, by {key}"
    if axis.unit == "text" and len(runs) <= MOST_BARS:  # choices have no order to draw a line in
        return Bars(
            name="lead",
            title=title,
            subtitle=subtitle,
            axis=LEAD_AXIS,
            categories=values,
            series=[Series(LEAD, leads)],
        )
    return Lines(
        name="lead",
        title=title,
        subtitle=subtitle,
        x_axis=axis,
        y_axis=LEAD_AXIS,
        x=values,
        series=[Series("Office", leads, strong=True)],
        reference=LEVEL,
        marks=[
            Point(f"Break-even {_place(flip)}", (flip.low + flip.high) / 2, 0)
            for flip in result.break_evens[:3]
        ],
    )


def _over_time(key: str, runs: Sequence[Run]) -> Lines:
    drawn = [
        runs[place]
        for place in np.unique(np.linspace(0, len(runs) - 1, MOST_LINES).round().astype(int))
    ]
    years = max(len(run.lead_by_year) for run in drawn)
    behind = sum(bool((side_of(run.lead_by_year) < 0).any()) for run in drawn)
    at_times = f"Exact is ahead at some time with {behind} of {counted(len(drawn), 'value')}"
    title = at_times if behind else "Exact is never ahead"
    subtitle = f"The whole office, by {key}" + " (some of its values)" * (len(drawn) < len(runs))
    series = []
    for run in drawn:
        leads = np.pad(run.lead_by_year, (0, years - len(run.lead_by_year)), constant_values=np.nan)
        series.append(Series(setting(key, run.values[key]), leads))
    return leads_by_year("by-year", title, subtitle, series)


def _heat_map(result: Sweep, others: Mapping[str, int], name: str) -> HeatMap:
    across, up = _moving(result)[:2]
    cube = np.reshape([run.lead for run in result.runs], [len(v) for v in result.grid.values()])
    leads = cube[tuple(slice(None) if k in (across, up) else others.get(k, 0) for k in result.grid)]
    leads = leads[np.ix_(_order(result.grid[across]), _order(result.grid[up]))].T
    (x_axis, x), (y_axis, y) = _axis(result, across), _axis(result, up)
    held = _spelt({key: result.grid[key][place] for key, place in others.items()})
    return HeatMap(
        name=name,
        title=_summary(leads.ravel().tolist()),
        subtitle=f"The whole office in {_when(result)}" + f", with {held}" * bool(held),
        x_axis=x_axis,
        y_axis=y_axis,
        value_axis=LEAD_AXIS,
        x=x,
        y=y,
        values=leads,
        pivot=0,
    )


def tables(result: Sweep) -> Iterator[Table]:
    points = result.points
    if len(points) <= MOST_ROWS_SHOWN:
        yield Table(
            f"The office in {_when(result)}, in dollars",
            [
                *(_column(key, [run.values[key] for run in result.runs]) for key in result.grid),
                *reserve_columns(points),
            ],
            in_terminal=len(points) <= MOST_ROWS_PRINTED,
            sheet="Points",
        )
    if (flips := result.break_evens) and len(_moving(result)) > 1:
        below = ["Approximate" if flip.approximate_ahead_below else "Exact" for flip in flips]
        yield Table(
            f"Break-even values of {flips[0].key}",
            [
                *(_column(key, [flip.others[key] for flip in flips]) for key in flips[0].others),
                Column("The answer flips", "text", [_place(flip) for flip in flips]),
                Column("Ahead below that", "text", below),
            ],
            in_terminal=len(flips) <= MOST_ROWS_PRINTED,
            sheet="Break-even",
        )


def _column(key: str, values: Sequence[Any]) -> Column:
    if not all(map(is_number, values)):
        return Column(key, "text", [setting(key, value) for value in values], key=True)
    if not is_rate(key):
        return Column(key, "year" if key.endswith("year") else "number", values, key=True)
    decimals = max(len(f"{value * 100:.6f}".rstrip("0").partition(".")[2]) for value in values)
    return Column(key, "percent", values, key=True, decimals=decimals)


def _axis(result: Sweep, key: str) -> tuple[Axis, Any]:
    values = result.grid[key]
    column = _column(key, [values[place] for place in _order(values)])
    return Axis(key, column.unit), column.values


def _order(values: Sequence[Any]) -> list[int]:
    """Numbers from the least, and anything else as it was given."""
    places = list(range(len(values)))
    return sorted(places, key=values.__getitem__) if all(map(is_number, values)) else places


def _moving(result: Sweep) -> list[str]:
    return [key for key, values in result.grid.items() if len(values) > 1] or list(result.grid)[:1]


def _slices(result: Sweep) -> Iterator[dict[str, int]]:
    """The places, among their values, of the keys that a heat map has no axis for."""
    keys = _moving(result)[2:]
    for places in product(*(range(len(result.grid[key])) for key in keys)):
        yield dict(zip(keys, places, strict=True))


def _when(result: Sweep) -> str:
    first, *others = {run.year for run in result.runs}
    if others:
        return "the last year projected"
    return f"year {first}" if "first_year" in result.grid else year_named(first, result.scenario)


def _summary(leads: Sequence[float]) -> str:
    sides = side_of(leads)
    if len(set(sides)) == 1:
        return sentence(f"{WHO[sides[0]]} at every point")
    side = 1 if (sides > 0).any() else -1
    return sentence(f"{WHO[side]} at {(sides == side).sum():,} of {len(sides):,} points")


def _place(flip: BreakEven) -> str:
    low, high = (setting(flip.key, value) for value in (flip.low, flip.high))
    return f"at {low}" if low == high else f"between {low} and {high}"


def _spelt(values: Mapping[str, Any]) -> str:
    return listed(f"{key} = {setting(key, value)}" for key, value in values.items())
