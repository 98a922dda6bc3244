"""How long work says where it has got to."""

from collections.abc import Callable

OnProgress = Callable[[float, float], object]
"""It is told how much is done, and of how much."""


def unwatched(done: float, total: float) -> None:
    """The default: nobody is told."""


def part(progress: OnProgress, place: int, parts: int) -> OnProgress:
    """For one of some equal parts of the work, counted from 0.

    >>> part(print, 1, 4)(30, 60)
    1.5 4
    """
    return lambda done, total: progress(place + done / (total or 1), parts)
