"""Finds where, between two points of a sweep, the answer's sign or the best strategy changes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import floor
from typing import TYPE_CHECKING, Any

from model_office.analysis.leads import side_of
from model_office.errors import InputError

if TYPE_CHECKING:
    from model_office.analysis.measures.calculator import BestStrategy

_HALVINGS = 8
"""Of a step, to place a change of strategy. Each costs a whole search."""
_MOST_STEPS = 100
_PRECISION = 1e-10

_Point = tuple[float, float]
"""A value of the key, and the answer there."""


@dataclass(frozen=True)
class BreakEven:
    """The answer flips between `low` and `high`, which are equal where the key is continuous."""

    key: str
    low: float
    high: float
    positive_below: bool
    others: Mapping[str, Any]
    """The values of the other keys that are varied."""

    @property
    def approximate_ahead_below(self) -> bool:
        return self.positive_below


@dataclass(frozen=True)
class StrategyChange:
    """One strategy is best at `low`, and another at `high`."""

    key: str
    low: float
    high: float
    below: BestStrategy
    above: BestStrategy


def break_evens(
    key: str, others: Mapping[str, Any], line: Sequence[_Point], answer_at: Callable[[float], float]
) -> Iterator[BreakEven]:
    decided = sorted(point for point in line if side_of(point[1]))
    for below, above in pairwise(decided):
        if side_of(below[1]) != side_of(above[1]):
            try:
                low = high = _root(below, above, answer_at)
            except InputError:  # the key takes whole numbers only
                low, high = _whole_neighbors(below, above, answer_at)
            yield BreakEven(key, low, high, below[1] > 0, others)


def strategy_changes(
    key: str, line: Mapping[float, BestStrategy], best_at: Callable[[float], BestStrategy]
) -> Iterator[StrategyChange]:
    def between(change: StrategyChange, halvings: int) -> Iterator[StrategyChange]:
        if change.below == change.above:
            return
        middle = (change.low + change.high) / 2
        for trial in dict.fromkeys([middle, floor(middle)]) if halvings else ():
            try:  # the key may take whole numbers only
                best = best_at(trial) if change.low < trial else None
            except InputError:
                continue
            if best is not None:
                yield from between(replace(change, high=trial, above=best), halvings - 1)
                yield from between(replace(change, low=trial, below=best), halvings - 1)
                return
        yield change

    for low, high in pairwise(sorted(line)):
        yield from between(StrategyChange(key, low, high, line[low], line[high]), _HALVINGS)


def _root(below: _Point, above: _Point, answer_at: Callable[[float], float]) -> float:
    """By false position, with the Illinois rule to stop one end from sticking."""
    (kept, kept_answer), (latest, latest_answer) = below, above
    close_enough = _PRECISION * (above[0] - below[0])
    for _ in range(_MOST_STEPS):
        trial = latest - latest_answer * (latest - kept) / (latest_answer - kept_answer)
        answer = answer_at(trial)
        if (answer > 0) == (latest_answer > 0):
            kept_answer /= 2
        else:
            kept, kept_answer = latest, latest_answer
        latest, latest_answer = trial, answer
        if not side_of(answer) or abs(latest - kept) <= close_enough:
            break
    return latest


def _whole_neighbors(
    below: _Point, above: _Point, answer_at: Callable[[float], float]
) -> tuple[float, float]:
    low, high = below[0], above[0]
    while high - low > 1:
        middle = (low + high) // 2
        try:
            is_as_below = side_of(answer_at(middle)) == side_of(below[1])
        except InputError:  # such as an age that a table skips: the bracket is all that is known
            break
        low, high = (middle, high) if is_as_below else (low, middle)
    return low, high
