"""Work that scenarios share, so that a what-if does again only what its change touches.

Each piece is kept under all that it rests on. A key counts unless it is named as having no
bearing, so one that is added later can cost time, but can never leave a figure stale.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from threading import RLock
from typing import Any, TypeVar, cast

from pydantic import BaseModel

Made = TypeVar("Made")
_Where = tuple[Hashable, ...]

NO_BEARING = (
    *("title", "illustrative", "saved", "format", "written_by"),
    *("issues", "dials", "strategies", "year_end", "forecast"),
    *("company.discount_rate", "company.earnings_rate"),
)
"""On the figures of a modeled policy. What `written_by` decides, the columns that are read and
the quantities that a law asks for, counts by itself."""


class Kept:
    def __init__(self) -> None:
        self.lock = RLock()
        """A page may start its next answer before the last has stopped."""
        self._by_topic: dict[str, dict[Hashable, Any]] = defaultdict(dict)

    def __reduce__(self) -> tuple[type[Kept], tuple[()]]:
        return Kept, ()

    def get(self, topic: str, key: Hashable, make: Callable[[], Made], most: int = 4) -> Made:
        """Of each topic, only the `most` that were last used stay."""
        with self.lock:
            known = self._by_topic[topic]
            known[key] = found = known.pop(key) if key in known else make()
            for oldest in list(known)[:-most]:
                del known[oldest]
            return cast("Made", found)


def given_in(table: BaseModel) -> list[tuple[str, Any]]:
    """The keys that are not left to their defaults, in the order declared."""
    given = table.model_fields_set
    return [pair for pair in vars(table).items() if pair[0] in given]


def values_in(value: object, but: Collection[str] = (), at: _Where = ()) -> Iterator[Hashable]:
    """All that is given, with its place. `but` has tables, and keys at any depth of a table."""
    if at and f"{at[0]}{f'.{at[-1]}' if at[1:] else ''}" in but:
        return
    if isinstance(value, BaseModel):
        for key, part in given_in(value):
            yield from values_in(part, but, (*at, key))
    elif isinstance(value, dict | list | tuple):
        for place, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*at, place)
            yield from values_in(part, but, (*at, place))
    else:
        yield at, value
