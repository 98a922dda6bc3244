"""Projects the points of a sweep, as many at once as one rate book can serve."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from model_office.analysis.leads import year_asked
from model_office.analysis.measures.asking import Asked
from model_office.analysis.measures.reading import Offices
from model_office.analysis.projection import project_together
from model_office.analysis.rows import Columns
from model_office.arrays import Floats
from model_office.errors import InputError
from model_office.notices import Notice, Place
from model_office.office.business import Business
from model_office.office.together import one_book_serves
from model_office.progress import OnProgress
from model_office.scenario.document import OVERRIDE
from model_office.scenario.scenario import Scenario
from model_office.scenario.values import as_text

if TYPE_CHECKING:
    from model_office.analysis.measures.calculator import BestStrategy

Changes = Mapping[str, Any]

_MOST_AT_ONCE = 40
_MOST_CELLS_AT_ONCE = 2_000
"""Past these there is no more time to save, and progress would show in jumps."""


@dataclass(frozen=True, eq=False)
class Run:
    """One point of a sweep."""

    values: Changes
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
    columns: Columns
    notices: tuple[Notice, ...]

    @property
    def lead(self) -> float:
        return self.approximate - self.exact


@dataclass(eq=False)
class Runner:
    scenario: Scenario
    year: int | None
    asked: Asked
    progress: OnProgress
    planned: int = 0
    """The search for a break-even goes beyond this many points, and cannot say how far."""
    done: int = 0

    def runs(self, points: Iterable[Changes]) -> Iterator[Run]:
        for batch in self._batches(points):
            offices = Offices([business for _, business in batch])
            projections = project_together(offices.each)
            for changes, business in batch:
                with _at(changes):
                    scenario, projected = business.rate_book.scenario, next(projections)
                    year = year_asked(self.year, scenario, scenario.settings.years)
                    calculator, by_year = self.asked.read(projected, offices)
                office = projected.of_office()
                self.done += 1
                self.progress(self.done, max(self.planned, self.done + (self.done > self.planned)))
                yield Run(
                    changes,
                    year,
                    exact=float(office["exact"][year - 1]),
                    approximate=float(office["approximate"][year - 1]),
                    answer=self.asked.answer(by_year, year),
                    by_year=by_year,
                    best=calculator.best,
                    columns=self.asked.columns(projected, by_year),
                    notices=tuple(dict.fromkeys(self.asked.notices_on(projected, calculator))),
                )

    def run(self, changes: Changes, values: Changes | None = None) -> Run:
        (run,) = self.runs([changes])
        return replace(run, values=values or changes)

    def answer_at(self, others: Changes, key: str, value: float) -> float:
        return self.run({**others, key: value}).answer

    def best_at(self, others: Changes, key: str, value: float) -> BestStrategy:
        best = self.run({**others, key: value}).best
        assert best is not None
        return best

    def _batches(self, points: Iterable[Changes]) -> Iterator[list[tuple[Changes, Business]]]:
        batch: list[tuple[Changes, Business]] = []
        for changes in points:
            with _at(changes):
                scenario = self.scenario.with_changes(changes) if changes else self.scenario
                business = Business.of(scenario)
            cells = sum(len(rows) for rows, _ in business.held)
            is_full = len(batch) >= min(_MOST_AT_ONCE, _MOST_CELLS_AT_ONCE / max(cells, 1))
            if batch and (is_full or not one_book_serves(batch[0][1], business)):
                yield batch
                batch = []
            batch.append((changes, business))
        yield batch


def notices_of(runs: list[Run]) -> Iterator[Notice]:
    """One that only some points raise names the first of them, as does one whose dollars vary."""
    raised_by: dict[object, list[tuple[Run, Notice]]] = {}
    for run in runs:
        for notice in run.notices:
            key = notice if notice.dollars is None else (notice.kind, notice.weight, notice.place)
            raised_by.setdefault(key, []).append((run, notice))
    for (run, notice), *others in raised_by.values():
        if len(others) + 1 >= len(runs) and all(other == notice for _, other in others):
            yield notice
        else:
            yield notice.of(f"With {_spelled(run.values)}{' and elsewhere' if others else ''}")


@contextmanager
def _at(changes: Changes) -> Iterator[None]:
    """Say at which point a fault arose."""
    try:
        yield
    except InputError as error:
        point = [f"With {_spelled(changes)}"] if changes else []
        faults = [(each, str(given_by("", each).place)) for each in error.faults]
        raise InputError(
            *(one.but(place=Place(": ".join(filter(None, [*point, at])))) for one, at in faults)
        ) from None


def given_by(option: str, fault: Notice) -> Notice:
    """A sweep overrides keys too, but the user typed no --set."""
    first, space, rest = fault.place.file.partition(" ")
    file = f"{option}{space}{rest}".strip() if first == OVERRIDE else fault.place.file
    return fault.but(place=fault.place._replace(file=file))


def _spelled(changes: Changes) -> str:
    return ", ".join(f"{key} = {as_text(value)}" for key, value in changes.items())
