"""Bad input, and the means to report several faults at once."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

from model_office.notices import Notice, fault

MOST_NAMES_LISTED = 16


class InputError(ValueError):
    """Input that cannot be used. Each fault says where, what, and what to do.

    A fault is a `Notice`. Plain text becomes one of the kind "input", all of which is its fact.
    """

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = tuple(
            each if isinstance(each, Notice) else fault("input", each) for each in faults
        )

    def __str__(self) -> str:
        return "\n".join(self.faults)


class Faults:
    """Gathers faults, so that a user can correct them all before the next run."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, found: str) -> None:
        self._found[found] = None

    @contextmanager
    def gathering(self, where: str = "") -> Iterator[None]:
        """Keep the faults of a step that fails, each after `where`, and carry on."""
        try:
            yield
        except InputError as error:
            for found in error.faults:
                self.add(found.under(where) if where else found)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*self._found)


def refuse(faults: Iterable[str]) -> None:
    """Raise them all together, if there are any."""
    if found := dict.fromkeys(faults):
        raise InputError(*found)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists the choices."""
    by_lower_case = {choice.lower(): choice for choice in known}
    if nearest := get_close_matches(name[:100].lower(), by_lower_case, n=1):
        return f'Did you mean "{by_lower_case[nearest[0]]}"?'
    return _choices(list(by_lower_case.values()))


def plan_suggestion(name: str, plans: Sequence[str]) -> str:
    """As `suggestion`, but 30-year term is another plan, and no slip for 20-year term."""
    figures = re.findall(r"\d+", name)
    alike = {plan.lower(): plan for plan in plans if figures in ([], re.findall(r"\d+", plan))}
    if get_close_matches(name[:100].lower(), alike, n=1):
        return suggestion(name, alike.values())
    return f"{_choices(plans)} A new plan needs its own entry among the plans."


def _choices(choices: Sequence[str]) -> str:
    if not choices:
        return "There are none to choose from."
    more = ", ..." if len(choices) > MOST_NAMES_LISTED else "."
    return f"Choose from {', '.join(choices[:MOST_NAMES_LISTED])}{more}"
