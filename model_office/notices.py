"""What a run tells its user besides the figures: notices, and the faults that stop it.

Each is data, so that every medium can place it and word it for its own reader. It is also a
string, which is the terminal's wording.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from enum import StrEnum
from functools import partial
from typing import Any, NamedTuple

MATERIAL = 0.01
"""The share of the reserve, or of the face amount, from which a doubt changes the answer."""


class Weight(StrEnum):
    STOPS = "stops the run"
    CHANGES = "changes the answer"
    """The headline is incomplete or doubtful."""
    ASSUMED = "assumed"
    """We supplied something that the user did not."""
    RECORD = "for the record"


class Place(NamedTuple):
    file: str = ""
    rows: tuple[int, ...] = ()
    """The first few, as a spreadsheet numbers them."""
    column: str = ""
    key: str = ""

    def __str__(self) -> str:
        rows = f"{'rows' if len(self.rows) > 1 else 'row'} {', '.join(map(str, self.rows))}"
        parts = (self.file, self.rows and rows, self.column and f'column "{self.column}"', self.key)
        return ", ".join(str(part) for part in parts if part)


class Cure(NamedTuple):
    words: str
    """What to do, with no key or flag and no full stop: "Give the company's lapse rates"."""
    key: str = ""
    value: str = ""
    """An example, as TOML."""
    flag: str = ""

    def __str__(self) -> str:
        setting = f"{self.key} = {self.value}" if self.value else self.key
        ways = " or ".join(filter(None, [self.flag, setting]))
        return f"{self.words}, with {ways}." if ways else f"{self.words}."


NOWHERE = Place()


class Notice(str):
    """
    >>> cure = Cure("Give the rates", "experience.withdrawal", "0.05")
    >>> Notice("no_lapses", Weight.CHANGES, "No policy lapses.", cure=cure)
    'No policy lapses. Give the rates, with experience.withdrawal = 0.05.'
    """

    kind: str
    """What code tells it by. Nothing may go by its words."""
    weight: Weight
    fact: str
    """For any reader, even of a slide: it gives any dollars, and names no key, flag or row."""
    detail: str
    """For the reader who will put it right, such as an example from the file."""
    place: Place
    cure: Cure | None
    number: int | None
    """Of the rows or policies that it bears on. A string's own `count` must stay a method."""
    dollars: float | None
    share: float | None
    """Those dollars, over all the reserve or all the face amount."""
    subject: str
    """The plan or the case that `fact` opens with, if it holds for only one."""

    def __new__(
        cls,
        kind: str,
        weight: Weight,
        fact: str,
        *,
        detail: str = "",
        place: Place = NOWHERE,
        cure: Cure | None = None,
        number: int | None = None,
        dollars: float | None = None,
        share: float | None = None,
        subject: str = "",
    ) -> Notice:
        self = super().__new__(cls, _joined(str(place), fact, detail, str(cure or "")))
        self.kind, self.weight, self.fact, self.detail = kind, weight, fact, detail
        self.place, self.cure, self.number = place, cure, number
        self.dollars, self.share, self.subject = dollars, share, subject
        return self

    def __reduce__(self) -> tuple[Callable[[], Notice], tuple[()]]:
        return partial(Notice, **vars(self)), ()

    def but(self, **parts: Any) -> Notice:
        return Notice(**vars(self) | parts)

    def under(self, where: str) -> Notice:
        """As met within a larger place, such as the key that names its file."""
        file = f"{where}: {self.place.file}" if self.place.file else where
        return self.but(place=self.place._replace(file=file))

    def of(self, subject: str) -> Notice:
        """As one plan or case of several raised it, which every reader needs to know."""
        return self.but(fact=f"{subject}: {self.fact}", subject=subject)

    def worded(self, cure: Callable[[Cure], str]) -> str:
        """In full, with the cure in a medium's own words."""
        return _joined(
            str(self.place), self.fact, self.detail, cure(self.cure) if self.cure else ""
        )


def _joined(place: str, *sentences: str) -> str:
    words = " ".join(filter(None, sentences))
    return f"{place}: {words}" if place else words


def changes_the_answer(kind: str, fact: str, **parts: Any) -> Notice:
    return Notice(kind, Weight.CHANGES, fact, **parts)


def assumed(kind: str, fact: str, **parts: Any) -> Notice:
    return Notice(kind, Weight.ASSUMED, fact, **parts)


def for_the_record(kind: str, fact: str, **parts: Any) -> Notice:
    return Notice(kind, Weight.RECORD, fact, **parts)


def fault(kind: str, fact: str, **parts: Any) -> Notice:
    return Notice(kind, Weight.STOPS, fact, **parts)


def key_fault(key: str, words: str) -> Notice:
    return fault("bad_key", words, place=Place(key=key))


def missing_key(key: str, reason: str, words: str, example: str) -> Notice:
    return fault("missing_key", f"{key} is missing, and {reason}.", cure=Cure(words, key, example))


def of_weight(weight: Weight, notices: Iterable[Notice]) -> list[Notice]:
    """Those that differ only in their subject become one, which names them all."""
    subjects: dict[Notice, dict[str, None]] = {}
    for notice in (notice for notice in notices if notice.weight is weight):
        general = notice.but(fact=notice.fact.removeprefix(f"{notice.subject}: "), subject="")
        subjects.setdefault(general, {})[notice.subject] = None
    return [one if "" in named else one.of(", ".join(named)) for one, named in subjects.items()]
