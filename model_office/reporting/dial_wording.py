"""What a dial does, in a sentence."""

from collections.abc import Callable

from model_office.scenario.dials import ByYear, Dial
from model_office.wording import counted, label, listed


def dial_in_words(dial: Dial, first_year: int) -> str:
    plans = listed(map(label, dial.plans)) if dial.plans else "All plans"
    start = dial.start(first_year)
    parts = [
        f"{plans}{_ages(dial)}, from {start}",
        f" to {dial.to_year}" if dial.to_year else "",
        f": {_action(dial, start)}",
        f", graded in over {dial.grade_years} years" if dial.grade_years > 1 else "",
    ]
    return "".join(parts)


def exact_rate(rate: float) -> str:
    """Every digit that was given: an assumption is never rounded."""
    return f"{rate * 100:.10g}%"


def _ages(dial: Dial) -> str:
    if dial.to_age is not None:
        return f" at ages {dial.from_age or 0} to {dial.to_age}"
    return f" at ages {dial.from_age} and over" if dial.from_age else ""


def _action(dial: Dial, start: int) -> str:
    if dial.scale is not None:
        return f"issues are multiplied by {dial.scale:.10g}"
    if dial.volume is not None:
        return f"issues total {_by_year(dial.volume, start, '${:,.15g}'.format)}"
    if dial.growth is not None:
        return f"issues grow by {_by_year(dial.growth, start, exact_rate)}"
    if not dial.moves:
        return "no more is issued" if dial.stop else "no change"
    where = [f"as {label(dial.move_to)}"] if dial.move_to else []
    if shift := dial.age_shift:
        where.append(f"{counted(abs(shift), 'year')} {'older' if shift > 0 else 'younger'}")
    where += [f"under the treaty {label(dial.treaty)}"] if dial.treaty else []
    share = "all" if dial.share == 1 else exact_rate(dial.share)
    return f"{share} is issued {', '.join(where)}" if where else "no change"


def _by_year(given: ByYear, start: int, written: Callable[[float], str]) -> str:
    if isinstance(given, tuple):
        given = dict(enumerate(given, start))
    if not isinstance(given, dict):
        return written(given)
    return listed(f"{written(figure)} in {year}" for year, figure in sorted(given.items()))
