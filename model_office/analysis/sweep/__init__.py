"""Runs a scenario over a grid of values, or over the usual assumptions one at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import product
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from model_office.analysis.leads import year_asked
from model_office.analysis.measures.asking import Asked, asked
from model_office.analysis.measures.gauge import Gauge
from model_office.analysis.projection import Projection, project
from model_office.analysis.rows import ratio_of
from model_office.analysis.sweep.break_even import (
    BreakEven,
    StrategyChange,
    break_evens,
    strategy_changes,
)
from model_office.analysis.sweep.grid import grid_of, is_number
from model_office.analysis.sweep.usual import usual_drivers
from model_office.arrays import Floats
from model_office.errors import Faults, InputError
from model_office.office.business import Business
from model_office.scenario.checking import expect
from model_office.scenario.document import OVERRIDE
from model_office.scenario.scenario import Scenario, ScenarioOrName, as_scenario
from model_office.scenario.values import as_text

if TYPE_CHECKING:
    from model_office.analysis.measures.best_strategy import BestStrategy

MOST_ROWS = 5_000_000
_CHECKED_AT_EACH_END = 5


@dataclass(frozen=True, eq=False)
class Run:
    """One point of a sweep."""

    values: Mapping[str, Any]
    """By varied key."""
    year: int
    """The year, from 1, in which the answer is read."""
    exact: float
    approximate: float
    answer: float
    """The measure, in that year or with run-off."""
    by_year: Floats
    best: BestStrategy | None
    """Where the measure rests on one."""
    rows: pd.DataFrame

    @property
    def lead(self) -> float:
        return self.approximate - self.exact


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """One of the usual assumptions, set low and set high."""

    label: str
    key: str
    low: Run
    high: Run


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The office's reserves at each point. `lead` is approximate less exact."""

    scenario: Scenario
    asked: Asked
    grid: Mapping[str, Sequence[Any]]
    """Each varied key's values. It is empty for the usual assumptions."""
    runs: Sequence[Run]
    """With the last key changing fastest. For the usual assumptions, the first is the scenario."""
    break_evens: Sequence[BreakEven]
    strategy_changes: Sequence[StrategyChange]
    """Where just one key moves, and is a number."""
    swings: Sequence[Sensitivity]
    notices: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Sweep of {self.scenario.name}: {len(self.runs)} points>"

    @property
    def points(self) -> pd.DataFrame:
        """Each point's keys, `year`, `exact`, `approximate`, `ratio`, `lead` and measure."""
        frame = self._keys()
        for name in ("year", "exact", "approximate"):
            frame[name] = [getattr(run, name) for run in self.runs]
        frame["ratio"] = ratio_of(frame["approximate"].to_numpy(), frame["exact"].to_numpy())
        frame["lead"] = frame["approximate"] - frame["exact"]
        frame[self.asked.measure.name] = [run.answer for run in self.runs]
        return frame

    def to_frame(self) -> pd.DataFrame:
        """The rows of `--format csv`."""
        point = np.repeat(np.arange(len(self.runs)), [len(run.rows) for run in self.runs])
        rows = pd.concat([run.rows for run in self.runs], ignore_index=True)
        return pd.concat([self._keys().iloc[point].reset_index(drop=True), rows], axis=1)

    def _keys(self) -> pd.DataFrame:
        return pd.DataFrame(
            [
                {key: v if is_number(v) else as_text(v) for key, v in run.values.items()}
                for run in self.runs
            ]
        )


def sweep(
    scenario: ScenarioOrName,
    vary: Mapping[str, str | Iterable[Any]] | None = None,
    *,
    year: int | None = None,
    measure: str | None = None,
    progress: Callable[[float, float], object] = lambda done, total: None,
) -> Sweep:
    """Project every combination of values. Each key takes a list, or text as `--vary` does.

    Without `vary`, each of the usual assumptions is set low and high in turn.
    """
    scenario = as_scenario(scenario)
    expect(Mapping | None, "a dict of keys and their values", vary=vary)
    expect(Integral | None, "a whole number", year=year)
    expect(Callable, "a function", progress=progress)
    grid = grid_of(vary or {})
    runner = _Runner(scenario, year, asked(measure, _ends(scenario, grid) or [scenario], year), {})
    if not grid:
        return _usual(runner, progress)
    points = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    runs, rows = [], 0
    for values in points:
        runs.append(runner.run(values))
        rows += len(runs[-1].rows)
        if (expected := rows * len(points) // len(runs)) > MOST_ROWS:
            raise InputError(
                f"--vary: these points would give about {expected:,} rows, and the limit is "
                f"{MOST_ROWS:,}. Take fewer points, or fewer years."
            )
        progress(len(runs), len(points))
    found = tuple(_break_evens(runner, grid, runs))
    changes = tuple(_strategy_changes(runner, grid, runs))
    said = (*runner.asked.notices, *runner.said(len(runs)))
    return Sweep(scenario, runner.asked, grid, runs, found, changes, (), said)


def _ends(scenario: Scenario, grid: Mapping[str, Sequence[Any]]) -> list[Scenario]:
    """A wrong key or value is refused here, rather than at the end of a long run."""
    first, ends, faults = {key: values[0] for key, values in grid.items()}, [], Faults()
    for key, values in grid.items():
        for value in (*values[:_CHECKED_AT_EACH_END], *values[-_CHECKED_AT_EACH_END:]):
            try:
                ends.append(scenario.with_changes(first | {key: value}))
            except InputError as error:
                for fault in error.faults:
                    faults.add(_as_varied(fault))
    faults.raise_any()
    return ends


@dataclass(frozen=True, eq=False)
class _Runner:
    scenario: Scenario
    year: int | None
    asked: Asked
    notices: dict[str, list[str]]
    """Each notice, with the points that raised it."""

    def run(self, changes: Mapping[str, Any], values: Mapping[str, Any] | None = None) -> Run:
        result, year, gauge, by_year = self._read(changes)
        for notice in dict.fromkeys([*result.notices, *gauge.notices]):
            self.notices.setdefault(notice, []).append(_spelt(changes))
        exact, approximate = (
            float(result.office[name].values.sum(axis=0)[year - 1])
            for name in ("exact", "approximate")
        )
        answer, rows = self.asked.answer(by_year, year), self.asked.rows(result, by_year)
        return Run(values or changes, year, exact, approximate, answer, by_year, gauge.best, rows)

    def answer_at(self, others: Mapping[str, Any], key: str, value: float) -> float:
        _, year, _, by_year = self._read({**others, key: value})
        return self.asked.answer(by_year, year)

    def best_at(self, others: Mapping[str, Any], key: str, value: float) -> BestStrategy:
        business = Business.of(self.scenario.with_changes({**others, key: value}))
        best = self.asked.measure.gauge(business).best
        assert best is not None
        return best

    def _read(self, changes: Mapping[str, Any]) -> tuple[Projection, int, Gauge, Floats]:
        with _at(changes):
            scenario = self.scenario.with_changes(changes) if changes else self.scenario
            year = year_asked(self.year, scenario, scenario.settings.years)
            result = project(scenario)
            return result, year, *self.asked.read(result)

    def said(self, runs: int) -> tuple[str, ...]:
        return tuple(
            notice
            if len(at) >= runs
            else f"With {at[0]}{' and elsewhere' * (len(at) > 1)}: {notice}"
            for notice, at in self.notices.items()
        )


@contextmanager
def _at(changes: Mapping[str, Any]) -> Iterator[None]:
    """Say at which point a fault arose."""
    try:
        yield
    except InputError as error:
        point = f"With {_spelt(changes)}: " * bool(changes)
        faults = (point + fault.removeprefix(f"{OVERRIDE}, ") for fault in error.faults)
        raise InputError(*faults) from None


def _as_varied(fault: str) -> str:
    return fault.replace(OVERRIDE, "--vary", 1) if fault.startswith(OVERRIDE) else fault


def _spelt(changes: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} = {as_text(v)}" for key, v in changes.items()) or "no change"


def _break_evens(
    runner: _Runner, grid: Mapping[str, Sequence[Any]], runs: Sequence[Run]
) -> Iterator[BreakEven]:
    """Along the first key that is a number and has a flip, for each setting of the others."""
    places = np.arange(len(runs)).reshape([len(values) for values in grid.values()])
    for axis, (key, values) in enumerate(grid.items()):
        if not all(map(is_number, values)):
            continue
        found: list[BreakEven] = []
        for line in np.moveaxis(places, axis, -1).reshape(-1, len(values)):
            others = {name: v for name, v in runs[line[0]].values.items() if name != key}
            answers = [
                (value, runs[place].answer) for value, place in zip(values, line, strict=True)
            ]
            found += break_evens(key, others, answers, partial(runner.answer_at, others, key))
        if found:
            yield from found
            return


def _strategy_changes(
    runner: _Runner, grid: Mapping[str, Sequence[Any]], runs: Sequence[Run]
) -> Iterator[StrategyChange]:
    for key, values in grid.items():
        if len(values) == len(runs) and all(map(is_number, values)):
            line = {run.values[key]: run.best for run in runs if run.best}
            yield from strategy_changes(key, line, partial(runner.best_at, runs[0].values, key))


def _usual(runner: _Runner, progress: Callable[[float, float], object]) -> Sweep:
    drivers = list(usual_drivers(runner.scenario, runner.asked.measure))
    present = {key: three[1] for driver in drivers for key, three in driver.settings.items()}
    runs, swings, left_out = [runner.run({}, present)], [], []
    notices = (*runner.asked.notices, *runner.notices)
    for done, driver in enumerate(drivers, start=1):
        ends = []
        for end in (0, 2):
            changes = {key: three[end] for key, three in driver.settings.items()}
            try:
                ends.append(runner.run(changes | dict(driver.along_with), present | changes))
                runs.append(ends[-1])
            except InputError as error:
                ends.append(runs[0])
                left_out.append(f"{driver.label}: one setting is left out. {error.faults[0]}")
        swings.append(Sensitivity(driver.label, next(iter(driver.settings)), *ends))
        progress(done, len(drivers))
    return Sweep(runner.scenario, runner.asked, {}, runs, (), (), swings, (*notices, *left_out))
