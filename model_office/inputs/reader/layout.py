"""What a kind of file declares: its columns, and the headings that they go by."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Literal

from model_office.inputs.reader.units import multiple_in, per_in, without_units
from model_office.names import plain

_SIGNS = str.maketrans({"&": " and ", "#": " number ", "@": " at ", "+": " "})
_SPELT_OUT = {
    **dict.fromkeys(("no", "num", "nbr"), "number"),
    **dict.fromkeys(("rsv", "rsrv", "resv"), "reserve"),
    **dict.fromkeys(("ann", "annl"), "annual"),
    **dict.fromkeys(("reins", "reinsur", "rein", "ri"), "reinsurance"),
    **dict.fromkeys(("ced", "cede"), "ceded"),
    "acct": "account",
    "amt": "amount",
    "annlzd": "annualized",
    "assd": "assured",
    "avg": "average",
    "cd": "code",
    "cls": "class",
    "cov": "coverage",
    "csh": "cash",
    "cvg": "coverage",
    "defcy": "deficiency",
    "desc": "description",
    "dfrd": "deferred",
    "div": "dividends",
    "divs": "dividends",
    "dt": "date",
    "dth": "death",
    "dte": "date",
    "eff": "effective",
    "gtd": "guaranteed",
    "ind": "indicator",
    "inv": "investment",
    "iss": "issue",
    "pct": "percent",
    "pol": "policy",
    "prem": "premium",
    "sep": "separate",
    "smkr": "smoker",
    "stat": "status",
    "sts": "status",
    "the": "",
    "tot": "total",
    "trmn": "termination",
    "val": "value",
    "yr": "year",
}


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """The form in which spellings of a heading agree: no unit, format, case or abbreviation.

    >>> heading_key("Date of Issue (mm/dd/yy)"), heading_key("IssDt"), heading_key("Face ($000)")
    ('issuedate', 'issuedate', 'face')
    """
    text = re.sub(r"(?i)\([^()]*/[^()]*\)|[ _(]+([dmy]{2,4}[-/.]?){3}\)?$", "", heading[:200])
    text = re.sub(r"(?i)(?<!age) [(\[](note )?[1-9a-e][)\]]$|[¹²³]$", "", text)  # a footnote's mark
    text = re.sub(r"(?i) ?[|:(\[] ?(int(eger)?|float|double|str(ing)?|text)\d*[)\]]?$", "", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_units(text))
    text = re.sub(r"(?i) (as )?(at|of) \d+[-/.]\d+[-/.]\d+$|^ *(less|plus|add):", "", text)
    words = plain(text.translate(_SIGNS)).split("_")
    key = "".join(_SPELT_OUT.get(word, word) for word in words).removeprefix("sumof")
    return re.sub(r"^(date|year|age|amount|number)(?:of(?!f$|fbook)|at(?!t))(.+)", r"\2\1", key)


class Field:
    """One column. `headings` are patterns of `heading_key`, the surest first, after its own name.

    An empty cell is a fault, unless `blank` gives its value. A "code" is read by `parse`, and
    `fault` follows one that cannot be. Dollars that are `apart` are not what a title means by "in
    thousands". A column that `adds_up` must match any totals. One of `either_sign` may be shown
    negative throughout, as a ledger shows credits. A dash is 0 dollars, unless `dash_is_zero` says.
    """

    def __init__(
        self,
        holds: Literal["text", "code", "date", "whole", "number", "dollars", "rate"],
        *headings: str,
        least: float = 0,
        most: float = 1e15,
        blank: float | None = None,
        parse: Callable[[str], int | None] = lambda _: None,
        fault: str = "",
        percentages: bool = False,
        apart: bool = False,
        adds_up: bool = True,
        either_sign: bool = False,
        dash_is_zero: bool | None = None,
    ) -> None:
        self.holds, self.headings, self.parse, self.fault = holds, headings, parse, fault
        self.least, self.most, self.blank, self.apart = least, most, blank, apart
        self.either_sign = either_sign
        self.dash_is_zero = (
            holds == "dollars" and least <= 0 if dash_is_zero is None else dash_is_zero
        )
        self.percentages = percentages or holds == "rate"
        self.is_numeric = holds in ("whole", "number", "dollars", "rate")
        self.adds_up = adds_up and self.is_numeric and holds != "whole"


@dataclass(frozen=True)
class Heading:
    own: tuple[str, ...]
    """Its filled cells, downwards."""
    above: str = ""
    """The heading of the group of columns that it is in."""

    @cached_property
    def text(self) -> str:
        return " ".join(self.own) or self.above

    @cached_property
    def full(self) -> str:
        return " ".join(dict.fromkeys(filter(None, (self.above, *self.own))))

    @property
    def names(self) -> tuple[str, ...]:
        """What it may be read as, the fullest first."""
        # The corner of a grid names its rows first, as in "Age \ Plan".
        corner = re.sub(
            r"(?i)^(.*age) ?[\\/] ?(plan|product|dur|(policy )?year).*", r"\1", self.text
        )
        return (self.full, self.text, *reversed(self.own), corner)


@dataclass(frozen=True)
class Layout:
    fields: Mapping[str, Field]
    required: Sequence[tuple[str, ...]]
    """Of each of these, the header must have one column."""
    mapped: Mapping[str, str] = field(default_factory=dict)
    """The one heading that a column must have, where the user has said."""
    hint: str = ""
    """Added to the message about a missing column."""
    across: str = ""
    """What the top row holds in a table that lies on its side, if the corner does not say."""
    deciding: str = ""
    """A pattern of `heading_key` for columns that would decide the figures, but are not read."""
    is_streamed: bool = False
    has_wordy_rows: bool = False
    """Whether a row may hold no figure, and so must not be taken for more of the header."""
    heads_group: Callable[[str], bool] = lambda _: False
    """Whether a label names a group: of columns under it, or of rows, as in a pivot table."""

    @cached_property
    def needs(self) -> list[tuple[str, ...]]:
        return [*self.required, *((name,) for name in self.mapped)]

    def matches(self, headings: Sequence[Heading]) -> dict[str, list[int]]:
        """For each field, the columns with the best claim to be it."""
        claims: dict[str, dict[tuple[float, ...], list[int]]] = {}
        for position, heading in enumerate(headings):
            if self.heads_group(heading.above):
                continue
            for depth, text in enumerate(filter(None, heading.names)):
                if found := self.fields_called(text):
                    for name, tier in found.items():
                        rank = (depth, bool(per_in(text)), tier)
                        claims.setdefault(name, {}).setdefault(rank, []).append(position)
                    break
        return {name: ranked[min(ranked)] for name, ranked in claims.items()}

    def missing(self, headings: Sequence[Heading]) -> list[tuple[str, ...]]:
        matches = self.matches(headings)
        return [need for need in self.needs if matches.keys().isdisjoint(need)]

    def fields_called(self, text: str) -> dict[str, float]:
        """Each field that a heading may name, and how far down its list."""
        key = heading_key(text)
        if mapped := {
            name: -math.inf if plain(theirs) == plain(text) else 0
            for name, theirs in self.mapped.items()
            if (heading_key(theirs) or theirs) == (key or text)
        }:
            return mapped
        if per_in(text) == 100:  # "Ceded %" is another thing than "Ceded"
            for name in filter(lambda name: self.fields[name].holds == "rate", self.fields):
                if any(p[name].fullmatch(f"{key}percent") for p in self._tiers if name in p):
                    return {name: 0}
        for tier, patterns in enumerate(self._tiers):
            for name, pattern in patterns.items():
                if key and pattern.fullmatch(key):
                    # A premium per 1,000 is another thing than a premium.
                    is_rate = self.fields[name].holds == "dollars" and (per_in(text) or 0) > 100
                    return {} if is_rate and multiple_in(text) is None else {name: tier}
        return {}

    @cached_property
    def _tiers(self) -> list[dict[str, re.Pattern[str]]]:
        lists = {
            name: (heading_key(name), *one.headings)
            for name, one in self.fields.items()
            if name not in self.mapped
        }
        return [
            {name: re.compile(some[tier]) for name, some in lists.items() if tier < len(some)}
            for tier in range(max(map(len, lists.values()), default=0))
        ]
