"""Decides whether a user's rates are per unit, per cent or per 1,000."""

import re
from statistics import median

from model_office.errors import InputError

SCALES = {1: "per unit", 100: "per cent", 1000: "per 1,000"}

# Mortality as a multiple of `_usual_mortality`. Tables per unit lie below the first, even those
# of disabled lives; tables per cent lie below the second.
HEAVIEST_PER_UNIT = 20
HEAVIEST_PER_CENT = 300


def scale_named(text: str) -> int | None:
    """The scale that a heading or title states.

    >>> scale_named("1000 qx"), scale_named("Lapse rate (%)"), scale_named("80% of CSO")
    (1000, 100, None)
    """
    thousand = r"1[,. ]?000(?![,. ]?\d)"
    if re.search(
        rf"(?i)(per|/|[x×*])[ _]?{thousand}|{thousand}[ _×*]*q|per[ _]?(thousand|mille?\b)|‰", text
    ):
        return 1000
    return 100 if re.search(r"(?i)(?<!\d)(?<!\d )(%|per[ _]?cent|pct)", text) else None


def inferred_scale(
    name: str, figures: list[float], ages: list[int] | None, named: int | None
) -> int:
    """The one scale that the figures can have. `ages` go with them in a mortality table."""
    largest, middle = max(figures), median(figures)
    # Excel stores 5% as 0.05, so a heading of "%" over small figures settles nothing.
    if named == 1000 or (named == 100 and largest > 1):
        return named
    if ages is None:
        per_unit = middle <= 0.5 and named is None
        per_thousand = largest > 100 and middle >= 10
    else:
        level = median(q / _usual_mortality(age) for q, age in zip(figures, ages, strict=True))
        per_unit = (level < HEAVIEST_PER_UNIT and named is None) or largest == figures[-1] == 1
        per_thousand = largest > 1 and largest != 100 and level > HEAVIEST_PER_CENT
        per_thousand |= 100 < largest <= 1000
    if per_unit:
        return 1
    if per_thousand:
        return 1000
    choices = [f"per = {per} if they are {SCALES[per]}" for per in SCALES if middle <= per]
    raise InputError(
        f"{name}: its rates run up to {largest:.15g}, and their scale is not clear. "
        f"Set {', or '.join(choices) or 'per, and give rates of at most 1,000'}."
    )


def _usual_mortality(age: int) -> float:
    """A Makeham curve of middling weight, only for telling one scale from another."""
    return 0.0007 + 0.00005 * 1.1**age
