"""Works out from its heading what each column of a rate table holds."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from model_office.names import plain

LONGEST_HEADING = 200


class Role(Enum):
    AGE = auto()
    ISSUE_AGE = auto()
    ATTAINED_AGE = auto()
    DURATION = auto()
    SELECT = auto()
    """The rates of one select year."""
    ULTIMATE = auto()
    RATE = auto()
    GROUP = auto()
    """Splits the rows into several tables, as sex does."""
    LIFE_FUNCTION = auto()
    """lx, dx and the like."""
    OTHER = auto()


KEYS = (Role.ISSUE_AGE, Role.AGE, Role.ATTAINED_AGE, Role.DURATION)

_MORTALITY = r"(1000_?)?q_?x|mortality|deaths?"
_WITHDRAWAL = r"w_?[xt]|lapses?|withdrawals?|surrenders?"
_ANY = r"(.+_)?({})(_.+)?".format
_YEAR = r"(pol(icy)?_?)?(years?|yr|durations?|dur)"
# The first pattern that fits the whole of a heading's plain form gives its role.
_ROLES = (
    (_ANY("ult|ultimate") + r"|q_?x_\d+", Role.ULTIMATE),
    (r"[ldpem]_?x|" + _ANY("l_?x|number_living|survivors"), Role.LIFE_FUNCTION),
    (_ANY(f"rates?|probability|(1000_?)?q|w|{_MORTALITY}|{_WITHDRAWAL}"), Role.RATE),
    (_ANY("(issue|entry|select)_?age|age_at_(issue|entry|selection)"), Role.ISSUE_AGE),
    (_ANY("att(ained)?_?age") + r"|(age_)?x_(\d+|n|t)", Role.ATTAINED_AGE),
    (_ANY("ages?") + "|x", Role.AGE),
    (f"{_YEAR}(_[tk])?|[tk]", Role.DURATION),
    (r"sex|gender|smoker(_status)?|(risk_)?class|table|plan", Role.GROUP),
)


@dataclass(frozen=True)
class RateColumn:
    index: int
    heading: str
    role: Role
    duration: int = 0
    """Of a select column, as the heading counts it."""
    by_attained_age: bool = False
    """Whether a select column is headed q[x-t]+t, so that its rows are attained ages."""


def column(index: int, heading: str) -> RateColumn:
    heading = " ".join(heading.split())[:LONGEST_HEADING]
    name, symbols = plain(heading), re.sub(r"[\s_]", "", heading.lower())
    if textbook := re.fullmatch(r"(?:1,?000)?q\[x(-\d{1,3})?\](?:\+(\d{1,3}))?", symbols):
        return RateColumn(index, heading, Role.SELECT, int(textbook[2] or 0), bool(textbook[1]))
    if year := re.fullmatch(
        rf"((sel(ect)?|q)_?)?({_YEAR}_?)?(?P<year>\d{{1,3}})(_0+|(?P<on>_and_\w+))?", name
    ):
        if year["on"] or heading.endswith("+"):
            return RateColumn(index, heading, Role.ULTIMATE)
        return RateColumn(index, heading, Role.SELECT, int(year["year"]))
    if symbols == "[x]":
        return RateColumn(index, heading, Role.ISSUE_AGE)
    roles = (role for pattern, role in _ROLES if re.fullmatch(pattern, name))
    return RateColumn(index, heading, next(roles, Role.OTHER))


def content_named(text: str) -> str:
    """The kind of table that a heading or title speaks of, if just one."""
    name = plain(text)
    kinds = [
        kind
        for kind, words in (("mortality", _MORTALITY), ("withdrawal", _WITHDRAWAL))
        if re.search(f"(^|_)({words})(_|$)", name)
    ]
    return kinds[0] if len(kinds) == 1 else ""
