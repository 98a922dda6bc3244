"""Finds where, between two points of a sweep, the lead passes from one method to the other."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from model_office.analysis.leads import side_of
from model_office.errors import InputError

_MOST_STEPS = 100
_PRECISION = 1e-10

_Point = tuple[float, float]
"""A value of the key, and the lead there."""


@dataclass(frozen=True)
class BreakEven:
    """The answer flips between `low` and `high`, which are equal where the key is continuous."""

    key: str
    low: float
    high: float
    approximate_ahead_below: bool
    others: Mapping[str, Any]
    """The values of the other keys that are varied."""


def break_evens(
    key: str, others: Mapping[str, Any], line: Sequence[_Point], lead_at: Callable[[float], float]
) -> Iterator[BreakEven]:
    decided = sorted(point for point in line if side_of(point[1]))
    for below, above in pairwise(decided):
        if side_of(below[1]) != side_of(above[1]):
            try:
                low = high = _root(below, above, lead_at)
            except InputError:  # the key takes whole numbers only
                low, high = _whole_neighbours(below, above, lead_at)
            yield BreakEven(key, low, high, below[1] > 0, others)


def _root(below: _Point, above: _Point, lead_at: Callable[[float], float]) -> float:
    """By false position, with the Illinois rule to stop one end from sticking."""
    (kept, kept_lead), (latest, latest_lead) = below, above
    close_enough = _PRECISION * (above[0] - below[0])
    for _ in range(_MOST_STEPS):
        trial = latest - latest_lead * (latest - kept) / (latest_lead - kept_lead)
        lead = lead_at(trial)
        if (lead > 0) == (latest_lead > 0):
            kept_lead /= 2
        else:
            kept, kept_lead = latest, latest_lead
        latest, latest_lead = trial, lead
        if not side_of(lead) or abs(latest - kept) <= close_enough:
            break
    return latest


def _whole_neighbours(
    below: _Point, above: _Point, lead_at: Callable[[float], float]
) -> tuple[float, float]:
    low, high = below[0], above[0]
    while high - low > 1:
        middle = (low + high) // 2
        try:
            is_as_below = side_of(lead_at(middle)) == side_of(below[1])
        except InputError:  # such as an age that a table skips: the bracket is all that is known
            break
        low, high = (middle, high) if is_as_below else (low, middle)
    return low, high
