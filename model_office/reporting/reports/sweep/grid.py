"""The words, charts and tables for a sweep over given values."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress, islice, product
from typing import Any

import numpy as np

from model_office.analysis.leads import side_of
from model_office.analysis.measures import LEAD
from model_office.analysis.sweep import Sweep
from model_office.analysis.sweep.break_even import BreakEven, StrategyChange
from model_office.analysis.sweep.grid import is_number
from model_office.analysis.sweep.runner import Run
from model_office.reporting.chart_kinds import Axis, Bars, Chart, HeatMap, Lines, Point, Series
from model_office.reporting.description import Column, Table
from model_office.reporting.reports.answers import Wording, course_of
from model_office.reporting.reports.leads import is_rate, key_in_words, reserve_columns, setting
from model_office.wording import counted, listed, sentence

MOST_MAPS = 4
MOST_LINES = 7
MOST_BARS = 30
MOST_ROWS_PRINTED = 60
MOST_ROWS_SHOWN = 1000


def findings(result: Sweep, words: Wording) -> Iterator[str]:
    least, most = (pick(result.runs, key=lambda run: run.answer) for pick in (min, max))
    varied = listed(map(key_in_words, _moving(result)))
    span = f"varying {varied} makes no difference to {words.measure.subject}"
    if side_of(most.answer - least.answer):
        span = (
            f"{words.measure.subject} runs from {words.amount(least.answer)}, with "
            f"{_spelt(least.values)}, to {words.amount(most.answer)}, with {_spelt(most.values)}"
        )
    if len(result.runs) == 1:
        yield f"{sentence(words.when)}, with {_spelt(most.values)}, {words.standing(most.answer)}."
    elif words.turns_on_sign([least.answer, most.answer]):
        yield f"{sentence(words.when)}, {_verdict(result, words)}."
        yield f"{sentence(span)}."
    else:
        level = "" if side_of(most.answer - least.answer) else f": {words.standing(most.answer)}"
        yield f"{sentence(words.when)}, {span}{level}."
    yield from _on_strategies(result)
    if (maps := len(list(_slices(result)))) > MOST_MAPS:
        yield f"Only the first {MOST_MAPS} of {maps:,} heat maps are drawn."
    if len(result.runs) > MOST_ROWS_PRINTED:
        yield f"All {len(result.runs):,} points are in sweep-points.csv."


def _verdict(result: Sweep, words: Wording) -> str:
    keys, sides = _moving(result), side_of([run.answer for run in result.runs])
    if len(set(sides)) == 1:
        return f"the answer does not flip in this range: {words.verdict(sides[0])} at every point"
    if len(keys) == 1 and result.break_evens:
        first, *later = result.break_evens
        side = 1 if first.positive_below else -1
        again = f"; it flips again {listed(map(_place, later), most=3)}" if later else ""
        return (
            f"the answer flips with {key_in_words(first.key)} {_place(first)}, the break-even: "
            f"{words.verdict(side)} below that, and {words.verdict(-side)} above it{again}"
        )
    groups = [
        f"{words.verdict(side)} {_where(result, sides == side)}"
        for side in words.measure.verdicts
        if side in sides
    ]
    flips = "flips" if np.ptp(sides) == 2 else "does not flip"
    return f"the answer {flips} in this range: {'; '.join(groups)}"


def _where(result: Sweep, chosen: Iterable[bool]) -> str:
    runs, (key, *more) = list(compress(result.runs, chosen)), _moving(result)
    named = listed((setting(key, run.values[key]) for run in runs), most=4)
    return f"at {counted(len(runs), 'point')}" if more else f"with {named}"


def _on_strategies(result: Sweep) -> Iterator[str]:
    courses = [course_of(run.best) for run in result.runs if run.best]
    if changes := result.strategy_changes:
        times = {1: "once", 2: "twice"}.get(len(changes), f"{len(changes)} times")
        yield (
            f"The best strategy changes {times} in this range. "
            f"At the low end, {course_of(changes[0].below)}."
        )
        for change in changes[:MOST_LINES]:
            yield f"{sentence(_place(change))} it becomes: {course_of(change.above)}."
    elif len(set(courses)) == 1:
        yield f"The best strategy is the same at every point: {courses[0]}."
    elif courses:
        yield "The best strategy is not the same at every point."
        for course, _ in Counter(courses).most_common(MOST_LINES):
            yield f"{sentence(_where(result, (each == course for each in courses)))}: {course}."


def charts(result: Sweep, words: Wording) -> Iterator[Chart]:
    keys = _moving(result)
    if len(keys) > 1:
        for number, others in enumerate(islice(_slices(result), MOST_MAPS), start=1):
            yield _heat_map(result, words, others, f"heat-map-{number}" if others else "heat-map")
        return
    runs = [result.runs[place] for place in _order(result.grid[keys[0]])]
    if len(runs) > 1:
        yield _along(result, words, keys[0], runs)
    yield _over_time(words, keys[0], runs)


def _along(result: Sweep, words: Wording, key: str, runs: Sequence[Run]) -> Lines | Bars:
    axis, values = _axis(result, key)
    answers = [run.answer for run in runs]
    flips = f"The answer flips {listed(map(_place, result.break_evens), most=3)}"
    title = flips if result.break_evens else _summary(words, answers)
    subtitle = f"All business {words.when}, by {key_in_words(key)}"
    if axis.unit == "text" and len(runs) <= MOST_BARS:  # choices have no order to draw a line in
        return Bars(
            name=words.measure.name,
            title=title,
            subtitle=subtitle,
            axis=words.axis,
            categories=values,
            series=[Series(words.label, answers)],
        )
    marks = [
        Point(f"Break-even {_place(flip)}", (flip.low + flip.high) / 2, 0)
        for flip in result.break_evens[:3]
    ]
    for change in result.strategy_changes[:3]:
        at = (change.low + change.high) / 2
        marks.append(Point("The best strategy changes", at, np.interp(at, values, answers)))
    return Lines(
        name=words.measure.name,
        title=title,
        subtitle=subtitle,
        x_axis=axis,
        y_axis=words.axis,
        x=values,
        series=[Series("All business", answers, strong=True)],
        reference=words.level(answers),
        marks=marks,
    )


def _over_time(words: Wording, key: str, runs: Sequence[Run]) -> Lines:
    drawn = [
        runs[place]
        for place in np.unique(np.linspace(0, len(runs) - 1, MOST_LINES).round().astype(int))
    ]
    years = max(len(run.by_year) for run in drawn)
    subtitle = f"All business, by {key_in_words(key)}"
    subtitle += " (some of its values)" if len(drawn) < len(runs) else ""
    series = []
    for run in drawn:
        figures = np.pad(run.by_year, (0, years - len(run.by_year)), constant_values=np.nan)
        series.append(Series(setting(key, run.values[key]), figures))
    return words.by_year("by-year", subtitle, series, "value")


def _heat_map(result: Sweep, words: Wording, others: Mapping[str, int], name: str) -> HeatMap:
    across, up = _moving(result)[:2]
    cube = np.reshape([run.answer for run in result.runs], [len(v) for v in result.grid.values()])
    shown = cube[tuple(slice(None) if k in (across, up) else others.get(k, 0) for k in result.grid)]
    shown = shown[np.ix_(_order(result.grid[across]), _order(result.grid[up]))].T
    (x_axis, x), (y_axis, y) = _axis(result, across), _axis(result, up)
    held = _spelt({key: result.grid[key][place] for key, place in others.items()})
    chart = HeatMap(
        name=name,
        title=_summary(words, shown.ravel().tolist()),
        subtitle=f"All business {words.when}" + (f", with {held}" if held else ""),
        x_axis=x_axis,
        y_axis=y_axis,
        value_axis=words.axis,
        x=x,
        y=y,
        values=shown,
        pivot=0,
    )
    if words.measure is LEAD:
        return chart
    if words.turns_on_sign(shown):
        return replace(chart, above=sentence(words.verdict(1)), below=sentence(words.verdict(-1)))
    # About 0, figures of one sign would all be much the same shade.
    return replace(chart, pivot=float(f"{np.median(shown):.2g}"), above="Higher", below="Lower")


def tables(result: Sweep, words: Wording) -> Iterator[Table]:
    points, runs = result.points, result.runs
    if len(points) <= MOST_ROWS_SHOWN:
        columns = [_column(key, [run.values[key] for run in runs]) for key in result.grid]
        if words.measure is LEAD:
            columns += reserve_columns(points)
        else:
            columns.append(words.column([run.answer for run in runs]))
        if courses := [sentence(course_of(run.best)) for run in runs if run.best]:
            columns.append(Column("Best strategy", "text", courses))
        yield Table(
            f"All business {words.when}, in dollars",
            columns,
            in_terminal=len(points) <= MOST_ROWS_PRINTED,
            sheet="Points",
        )
    if (flips := result.break_evens) and len(_moving(result)) > 1:
        below = [sentence(words.verdict(1 if flip.positive_below else -1)) for flip in flips]
        yield Table(
            f"Break-even values of {flips[0].key}",
            [
                *(_column(key, [flip.others[key] for flip in flips]) for key in flips[0].others),
                Column("The answer flips", "text", [_place(flip) for flip in flips]),
                Column("Below that", "text", below),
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
    return Axis(sentence(key_in_words(key)), column.unit), column.values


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


def _summary(words: Wording, answers: Sequence[float]) -> str:
    if not words.turns_on_sign(answers):
        return sentence(f"{words.measure.subject} {words.spread(answers)}")
    sides = side_of(answers)
    if len(set(sides)) == 1:
        return sentence(f"{words.verdict(sides[0])} at every point")
    side = 1 if (sides > 0).any() else -1
    return sentence(f"{words.verdict(side)} at {(sides == side).sum():,} of {len(sides):,} points")


def _place(flip: BreakEven | StrategyChange) -> str:
    low, high = (setting(flip.key, value) for value in (flip.low, flip.high))
    return f"at {low}" if low == high else f"between {low} and {high}"


def _spelt(values: Mapping[str, Any]) -> str:
    return listed(f"{key_in_words(key)} at {setting(key, value)}" for key, value in values.items())
