"""Dotted keys and their values, as typed after `--set`."""

import re
import tomllib
from collections.abc import Iterable
from typing import Any

from model_office.errors import Faults, InputError

Key = tuple[str | int, ...]
"""Names of tables, and places in lists from 0. People count those places from 1."""

_AS_RELEASED = {"authorized_in": "authorised_in", "unamortized_costs": "unamortised_costs"}
"""Keys of `[company]` that were released in British spelling. Either spelling may be given."""

_PART = re.compile(r'\s*(?:"([^"]*)"|([^."\[\]]+))((?:\[\d{1,6}\])*)\s*(?:\.(?=.)|$)')


def parse_key(text: str) -> Key:
    """Split a key into its parts.

    >>> parse_key('valuation.rules[1].interest')
    ('valuation', 'rules', 0, 'interest')
    """
    parts: list[str | int] = []
    position = 0
    while position < len(text) or not parts:
        match = _PART.match(text, position)
        if match is None:
            raise InputError(f'"{text}" is not a key. Write one like valuation.interest.')
        parts.append(match[1] if match[2] is None else match[2].strip())
        parts.extend(int(place) - 1 for place in re.findall(r"\d+", match[3]))
        position = match.end()
    if parts[0] == "company" and len(parts) > 1:
        parts[1] = _AS_RELEASED.get(str(parts[1]), parts[1])
    return tuple(parts)


def with_released_keys(key: Key, value: Any) -> Any:
    if key != ("company",) or not isinstance(value, dict):
        return value
    for american, british in _AS_RELEASED.items():
        if {american, british} <= value.keys():
            raise InputError(f"company.{american} is also given as {british}. Keep one of the two.")
    return {_AS_RELEASED.get(name, name): entry for name, entry in value.items()}


def spell(key: Key) -> str:
    text = ""
    for part in key:
        if isinstance(part, int):
            text += f"[{part + 1}]"
        else:
            text += f'."{part}"' if "." in part else f".{part}"
    return text.removeprefix(".")


def parse_value(text: str) -> Any:
    """A TOML value, or else a bare string."""
    try:
        parsed = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return text.strip()
    return parsed["value"] if len(parsed) == 1 else text.strip()


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """`KEY=VALUE` texts as overrides. Of two for one key, the later wins."""
    changes: dict[str, Any] = {}
    faults = Faults()
    for assignment in assignments:
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not equals:
            faults.add(f"--set {assignment}: write KEY=VALUE, like valuation.interest=0.035.")
        changes.pop(key, None)
        changes[key] = parse_value(value)
    faults.raise_any()
    return changes
