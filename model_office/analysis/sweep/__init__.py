"""Runs a scenario over a grid of values, or over the usual assumptions one at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from model_office.analysis.measures.asking import Asked, asked
from model_office.analysis.rows import ratio_of
from model_office.analysis.sweep.break_even import (
    BreakEven,
    StrategyChange,
    break_evens,
    strategy_changes,
)
from model_office.analysis.sweep.grid import grid_of, is_number
from model_office.analysis.sweep.runner import Run, Runner, given_by, notices_of
from model_office.analysis.sweep.usual import usual_drivers
from model_office.errors import Faults, InputError
from model_office.notices import Notice, assumed, key_fault
from model_office.progress import OnProgress, unwatched
from model_office.scenario.checking import expect
from model_office.scenario.scenario import Scenario, ScenarioOrName, as_scenario
from model_office.scenario.values import as_text

MOST_ROWS = 5_000_000
_CHECKED_AT_EACH_END = 5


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
    notices: tuple[Notice, ...]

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
        each = [run.columns for run in self.runs]
        point = np.repeat(np.arange(len(each)), [len(columns["year"]) for columns in each])
        rows = pd.DataFrame({name: np.concatenate([own[name] for own in each]) for name in each[0]})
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
    progress: OnProgress = unwatched,
) -> Sweep:
    """Project every combination of values. Each key takes a list, or text as `--vary` does.

    Without `vary`, each of the usual assumptions is set low and high in turn.
    """
    scenario = as_scenario(scenario)
    expect(Mapping | None, "a dict of keys and their values", vary=vary)
    expect(Integral | None, "a whole number", year=year)
    expect(Callable, "a function", progress=progress)
    grid = grid_of(vary or {})
    question = asked(measure, _ends(scenario, grid) or [scenario], year)
    runner = Runner(scenario, year, question, progress)
    if not grid:
        return _usual(runner)
    points = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    runner.planned = len(points)
    runs, rows = [], 0
    for run in runner.runs(points):
        runs.append(run)
        rows += len(run.columns["year"])
        if (expected := rows * len(points) // len(runs)) > MOST_ROWS:
            fact = (
                f"these points would give about {expected:,} rows, and the limit is {MOST_ROWS:,}."
            )
            raise InputError(key_fault("--vary", f"{fact} Take fewer points, or fewer years."))
    found = tuple(_break_evens(runner, grid, runs))
    changes = tuple(_strategy_changes(runner, grid, runs))
    said = (*runner.asked.notices, *notices_of(runs))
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
                    faults.add(given_by("--vary", fault))
    faults.raise_any()
    return ends


def _break_evens(
    runner: Runner, grid: Mapping[str, Sequence[Any]], runs: Sequence[Run]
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
    runner: Runner, grid: Mapping[str, Sequence[Any]], runs: Sequence[Run]
) -> Iterator[StrategyChange]:
    for key, values in grid.items():
        if len(values) == len(runs) and all(map(is_number, values)):
            line = {run.values[key]: run.best for run in runs if run.best}
            yield from strategy_changes(key, line, partial(runner.best_at, runs[0].values, key))


def _usual(runner: Runner) -> Sweep:
    drivers = list(usual_drivers(runner.scenario, runner.asked.measure))
    present = {key: three[1] for driver in drivers for key, three in driver.settings.items()}
    runner.planned = 1 + 2 * len(drivers)
    runs, swings, left_out = [runner.run({}, present)], [], []
    notices = (*runner.asked.notices, *runs[0].notices)
    for driver in drivers:
        ends = []
        for end in (0, 2):
            changes = {key: three[end] for key, three in driver.settings.items()}
            try:
                ends.append(runner.run(changes | dict(driver.along_with), present | changes))
                runs.append(ends[-1])
            except InputError as error:
                ends.append(runs[0])
                fact = f"{driver.label}: one setting is left out."
                left_out.append(assumed("setting_left_out", fact, detail=error.faults[0]))
        swings.append(Sensitivity(driver.label, next(iter(driver.settings)), *ends))
    return Sweep(runner.scenario, runner.asked, {}, runs, (), (), swings, (*notices, *left_out))
