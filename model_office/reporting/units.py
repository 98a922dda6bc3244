"""The kinds of figure in a report, and how each is shown to people."""

import math
from typing import Literal

Unit = Literal["text", "dollars", "ratio", "per_thousand", "percent", "year", "count", "number"]
"""`percent` holds a fraction (0.03 shows as 3.0%). `year` also serves for ages and durations.
`number` is any other figure, such as a swept value, shown to six significant digits."""

DECIMALS: dict[Unit, int] = {"ratio": 4, "per_thousand": 2, "percent": 1}


def shown(value: object, unit: Unit, decimals: int | None = None) -> str:
    """A figure as a table shows it. A missing one is blank, and text is left as it is.

    >>> shown(-1234.5678, "dollars"), shown(0.035, "percent"), shown(1962, "year")
    ('-1,235', '3.5%', '1962')
    """
    if is_missing(value):
        return ""
    if isinstance(value, str) or unit == "text":
        return str(value)
    figure = float(value)  # type: ignore[arg-type]
    if unit == "number" and decimals is None:
        return f"{figure:z,.0f}" if abs(figure) >= 1e5 else f"{figure:z,.6g}"
    places = DECIMALS.get(unit, 0) if decimals is None else decimals
    # A half rounds away from zero, as it does in Excel, so that the two never differ.
    figure += math.copysign(min(abs(figure) * 2e-15, 1e-4), figure)
    separator = "" if unit == "year" else ","
    return f"{figure:z{separator}.{places}{'%' if unit == 'percent' else 'f'}}"


def is_missing(value: object) -> bool:
    """Whether a table leaves this value blank."""
    if value is None:
        return True
    return not isinstance(value, str) and not math.isfinite(value)  # type: ignore[arg-type]
