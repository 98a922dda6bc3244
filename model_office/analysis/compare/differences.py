"""The keys in which scenarios differ, after `extends`, overrides and defaults."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
from pydantic import BaseModel

from model_office.scenario.document import MIX
from model_office.scenario.keys import Key, spell
from model_office.scenario.mix import mix_as_rows
from model_office.scenario.scenario import Scenario
from model_office.scenario.values import as_written

_NOT_COMPARED = {("title",), ("illustrative",), ("format",), ("written_by",), ("saved",), MIX}


def differences(scenarios: Mapping[str, Scenario]) -> pd.DataFrame:
    """Values as a scenario file would give them, and None where a scenario has none."""
    found = dict(_unlike((), [scenario.settings for scenario in scenarios.values()]))
    mixes = [_amounts(scenario) for scenario in scenarios.values()]
    for key in dict.fromkeys(key for mix in mixes for key in mix):
        if len({mix.get(key, 0) for mix in mixes}) > 1:
            found[key] = [mix.get(key) for mix in mixes]
    keys = pd.Index([spell(key) for key in found], name="key")
    return pd.DataFrame(list(found.values()), keys, list(scenarios), dtype=object)


def _unlike(key: Key, values: Sequence[Any]) -> Iterator[tuple[Key, list[Any]]]:
    """Goes as deep as every scenario has a table, so that a whole new plan or dial is one row."""
    if key in _NOT_COMPARED:
        return
    tables = [_parts(key, value) for value in values]
    if None in tables:
        written = [as_written(value) for value in values]
        if any(value != values[0] for value in values):
            yield key, written
        return
    for part in dict.fromkeys(part for table in tables for part in table or ()):
        yield from _unlike((*key, part), [(table or {}).get(part) for table in tables])
    if key == ("dials",) and len({_shared_order(table, values) for table in values}) > 1:
        yield key, [list(table) for table in values]  # dials act in the order written


def _shared_order(table: Mapping[str, Any], tables: Sequence[Mapping[str, Any]]) -> tuple[str, ...]:
    return tuple(name for name in table if all(name in other for other in tables))


def _parts(key: Key, value: Any) -> dict[Any, Any] | None:
    if key[-1:] == ("rules",):
        return dict(enumerate(value))
    if isinstance(value, dict):
        return {str(name): inner for name, inner in value.items()}
    is_table = isinstance(value, BaseModel) and isinstance(as_written(value), dict)
    return dict(value) if is_table else None


def _amounts(scenario: Scenario) -> dict[Key, float]:
    amounts: dict[Key, float] = {}
    if (mix := scenario.mix) is None:
        return amounts
    for row in mix_as_rows(mix, scenario.plan_names):
        amount, size = row.pop("amount"), row.pop("average_size", None)
        key = (*MIX, *map(str, row.values()), *([f"size {size:,.0f}"] if size else []))
        amounts[key] = amounts.get(key, 0.0) + amount
    return amounts
