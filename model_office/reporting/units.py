"""The kinds of figure in a report, and how each is shown to people."""

import math
from typing import Literal

Unit = Literal["text", "dollars", "ratio", "per_thousand", "percent", "year", "count", "number"]
"""`percent` holds a fraction (0.03 shows as 3.0%). `year` also serves for ages and durations.
`number` is any other figure, such as a swept value, shown to six significant digits."""

DECIMALS: dict[Unit, int] = {"ratio": 4, "per_thousand": 2, "percent": 1}
SUFFIXES = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "K"))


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


def brief(value: float, unit: Unit, signed: bool = False) -> str:
    """A figure to about three digits, such as $5.81M."""
    if unit != "dollars":
        text = shown(value, unit, 3 if unit == "ratio" else None).replace("-", "−")
    else:
        size, suffix = scale_of(abs(value), unit)
        places = sum(abs(value) / size < limit for limit in (9.995, 99.95)) if suffix else 0
        text = written(value / size, unit, places, suffix)
    return f"+{text}" if signed and value > 0 and text != "$0" else text


def scale_of(largest: float, unit: Unit) -> tuple[float, str]:
    if unit == "dollars" and largest >= 9999.5:
        return next(pair for pair in SUFFIXES if largest >= pair[0] * 0.9995)
    return (0.01, "%") if unit == "percent" else (1.0, "")


def written(figure: float, unit: Unit, places: int, suffix: str) -> str:
    rounded = round(figure, places)
    if unit == "dollars" and rounded == 0:
        return "$0"
    form = ".2e" if abs(rounded) >= 1e9 else f"{'' if unit == 'year' else ','}.{places}f"
    digits = format(abs(rounded), form)
    return f"{'−' if rounded < 0 else ''}{'$' if unit == 'dollars' else ''}{digits}{suffix}"


def number_format(unit: Unit, decimals: int | None = None) -> str:
    """How Excel and PowerPoint are to show it."""
    if unit in ("number", "text") and decimals is None:
        return "General"
    places = DECIMALS.get(unit, 0) if decimals is None else decimals
    digits = ("0" if unit in ("year", "percent") else "#,##0") + ("." + "0" * places).rstrip(".")
    return {"dollars": f"${digits}", "percent": f"{digits}%"}.get(unit, digits)
