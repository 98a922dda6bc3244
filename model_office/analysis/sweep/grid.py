"""The values that a sweep runs through, as typed after `--vary`."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from math import prod
from typing import Any

import numpy as np

from model_office.errors import Faults, InputError
from model_office.notices import key_fault
from model_office.scenario.keys import parse_key, parse_value, spell
from model_office.scenario.values import as_text

MOST_POINTS = 10_000
_NUMBER = re.compile(r"\s*([+-]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?)\s*(%?)\s*")
_TOKEN = re.compile(r'"[^"]*"|\'[^\']*\'|.', re.DOTALL)


def parse_variations(texts: Iterable[str]) -> dict[str, str]:
    """`KEY=VALUES` texts, by key."""
    variations: dict[str, str] = {}
    for text in texts:
        key, equals, values = (part.strip() for part in text.partition("="))
        if not equals:
            raise InputError(
                f"--vary {text}: write KEY=VALUES, like valuation.interest=0.025,0.03 "
                "or valuation.interest=0.02:0.04:0.005."
            )
        if key in variations:
            raise InputError(f"--vary {key}: the key is varied twice. Give its values in one list.")
        variations[key] = values
    return variations


def grid_of(vary: Mapping[str, str | Iterable[Any]]) -> dict[str, list[Any]]:
    """Each key's values, once each and in the order given."""
    grid: dict[str, list[Any]] = {}
    faults = Faults()
    for key, given in vary.items():
        with faults.gathering(f"--vary {key}"):
            if spell(parse_key(str(key))) in map(spell, map(parse_key, grid)):
                raise InputError("the key is varied twice. Give its values in one list.")
            grid[key] = _values(given)
    faults.raise_any()
    if (points := prod(map(len, grid.values()))) > MOST_POINTS:
        sizes = " by ".join(f"{len(values):,}" for values in grid.values())
        raise InputError(key_fault("--vary", f"a grid of {sizes} {_too_many(points)}"))
    return grid


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _values(given: str | Iterable[Any]) -> list[Any]:
    if not isinstance(given, Iterable):
        raise InputError("give a list of values.")
    found: dict[str, Any] = {}
    for count, value in enumerate(_parsed(given) if isinstance(given, str) else given, start=1):
        if count > MOST_POINTS:
            raise InputError(f"the limit is {MOST_POINTS:,} points. Give fewer values.")
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, str) and value.endswith("%") and _NUMBER.fullmatch(value):
            value = float(_decimal(value))
        found.setdefault(as_text(value), value)
    if not found:
        raise InputError("give at least one value.")
    return list(found.values())


def _parsed(text: str) -> Iterable[Any]:
    """A list, in which any entry may be a range.

    >>> list(_parsed("1:3, 2%:3%:0.5%, soa:3, [0.1, 0.05]"))
    [1, 2, 3, 0.02, 0.025, 0.03, 'soa:3', [0.1, 0.05]]
    """
    for entry in _entries(text):
        bounds = entry.split(":")
        if not entry:
            raise InputError("a value is missing. Write them like 0.025,0.03 or 0.02:0.04:0.005.")
        if re.fullmatch(r"0\d\d", entry):
            raise InputError("commas part the values. Write a large number like 24_000_000.")
        if len(bounds) > 1 and _NUMBER.fullmatch(bounds[0]):
            yield from _range(entry, bounds)
        else:
            yield float(entry) if re.fullmatch(r"[+-]?\.\d+", entry) else parse_value(entry)


def _entries(text: str) -> list[str]:
    """Parted at the commas that are outside all brackets and quotes."""
    entries, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and not depth:
            entries.append("")
        else:
            entries[-1] += token
    if depth:
        raise InputError("the brackets do not match. Close each one that is opened.")
    return [entry.strip() for entry in entries]


def _range(entry: str, bounds: list[str]) -> list[int] | list[float]:
    is_whole = all(re.fullmatch(r"\s*[+-]?[\d_]+\s*", bound) for bound in bounds)
    if not all(map(_NUMBER.fullmatch, bounds)) or len(bounds) not in (3, 3 - is_whole):
        raise InputError(f'"{entry}" is not a range. Write FROM:TO:STEP, like 0.02:0.04:0.005.')
    # Decimal, so that the steps land on the very numbers that a person would type.
    start, stop, step = map(_decimal, [*bounds, "1"][:3])
    if step == 0 or (step < 0 and stop > start):
        raise InputError(f'the steps of "{entry}" never reach its end. Give a step above 0.')
    step = step.copy_sign(stop - start)
    if (points := int((stop - start) / step) + 1) > MOST_POINTS:
        raise InputError(f'"{entry}" {_too_many(points)}')
    if points == 1 and stop != start:
        raise InputError(f'the step of "{entry}" is longer than the range. Write FROM:TO:STEP.')
    values = [start + step * place for place in range(points)]
    return list(map(int, values)) if is_whole else list(map(float, values))


def _decimal(text: str) -> Decimal:
    number = _NUMBER.fullmatch(text)
    assert number is not None
    return Decimal(number[1]) / (100 if number[2] else 1)


def _too_many(points: int) -> str:
    count = f"{points:,}" if points < 10**15 else "far too many"
    return f"has {count} points, and the limit is {MOST_POINTS:,}. Take longer steps, or fewer."
