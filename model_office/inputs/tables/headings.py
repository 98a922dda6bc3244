"""Works out from its heading what each column of a rate table holds."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from model_office.inputs.reader import Field, Layout
from model_office.inputs.reader.layout import Heading
from model_office.inputs.reader.units import per_in, without_units
from model_office.inputs.reader.vocabulary import ISSUE_AGE, LIVES, OPEN_ENDED, life_in, span
from model_office.inputs.tables.blocks import Kind
from model_office.names import plain
from model_office.rates import OLDEST_AGE

NO_KEY = -999
AGES = ("issue_age", "age", "attained_age")
ULTIMATE_YEARS = 1000 * OPEN_ENDED + OPEN_ENDED


def _duration(text: str) -> int | None:
    is_ultimate = re.fullmatch(
        r"ult(imate)?|(and_)?(thereafter|later|subsequent)(_years)?", plain(text)
    )
    return ULTIMATE_YEARS if is_ultimate else span(text)


_FAULT = f"must be a whole number from 0 to {OLDEST_AGE}. Correct it."
_BASIS = "(x|in|years|anb|alb|last|near|next|interval|group|band|range|exact|at|of).*"
_KEYS = {
    "issue_age": Field(
        "code",
        f"(select|{ISSUE_AGE}|selection)(age)x?|entryagex?|issueage({_BASIS})?",
        parse=span,
        fault=_FAULT,
        blank=NO_KEY,
    ),
    "attained_age": Field(
        "code",
        f"att(ained)?age({_BASIS})?|ageattained|(age)?x(\\d+|n|t)",
        parse=span,
        fault=_FAULT,
        blank=NO_KEY,
    ),
    "age": Field(
        "code",
        f"(exact|single|current|model|life|(insured|member|policyholder)s?)?ages?({_BASIS})?|x",
        parse=span,
        fault=_FAULT,
        blank=NO_KEY,
    ),
    "policy_year": Field(
        "code",
        "(policy)?(dur|durations?)(t|k|years)?|policyyears?[tk]?|[tk]",
        parse=_duration,
        fault=_FAULT,
        blank=NO_KEY,
    ),
    "year": Field(
        "code", "years?[tk]?|calendaryear|period", parse=_duration, fault=_FAULT, blank=NO_KEY
    ),
}


def rate_layout(kind: Kind) -> Layout:
    hint = (
        'Head the columns "age" and "rate" for mortality, or "policy_year" and "rate" for '
        "withdrawal."
    )
    across = "age" if kind == "mortality" else "policy_year"
    return Layout(_KEYS, [tuple(_KEYS)], hint=hint, across=across, deciding="^(mode|freq)")


class Role(Enum):
    SELECT = auto()
    """The rates of one select year."""
    ULTIMATE = auto()
    RATE = auto()
    CLASS = auto()
    """Rates headed only by whom they are for."""
    NAMED = auto()
    """Headed by whom they are for, and by words that may be a table's name."""
    COUNT = auto()
    """Deaths or lapses, which may be numbers of them."""
    EXPOSURE = auto()
    SURVIVAL = auto()
    GROUP = auto()
    """Splits the rows into several tables, as sex does."""
    OTHER = auto()


_MORTALITY = r"n?q_?x|mortality|deaths?|dying"
_WITHDRAWAL = r"w_?[xt]|lapses?|lapsation|attrition|withdrawals?|surrenders?"
_SURVIVAL = (
    r"persist\w*|surviv(al|ing|orship)|retention|renewal|stay(ing)?|of_living|continu\w+|remaining"
    r"|\d?p_?[xt]"
)
_NOT_DECREMENTS = (
    r"improvements?|trend|charges?|penalty|fees?|interest|discount|commissions?|premiums?|(cash|surrender|present|account)_values?"
    r"|factors?|ratios?|a_e|error|margin|load(ing)?|benefits?|cumulative|central|force|hazard|mu"
    r"|n?m_?x|expectancy|expectation|lived|tax|growth|inflation|credit(ed|ing)|expenses?"
    r"|adjustments?|multipliers?|multiples?|extra|change|decline|decrease|log|ln|partial"
    r"|(two|three|five|ten)_year_(death|mortality|prob\w*|q_?x)"
    r"|reductions?|mi|coi|costs?|accident(al)?|adb|incidence|morbidity|remarriage|recovery"
    r"|(disability|disablement|retirement|sickness|waiver|conversion|loan|dividend)_rates?"
)
_ANY = r"(.+_)?({})(_.+)?".format
_YEAR = r"(pol(icy)?_?)?(years?|yr|durations?|dur)"
# The first pattern that fits the whole of a heading's plain form gives its role.
_ROLES = (
    (
        _ANY(
            r"exposures?|exposed|population|at_risk|lives|number_(living|surviving)|survivors|l_?x|in_?force"
        ),
        Role.EXPOSURE,
    ),
    (_ANY(_SURVIVAL) + "|(1|one|non)_?(minus_)?(q|w|lapse|withdrawal).*", Role.SURVIVAL),
    (_ANY(_NOT_DECREMENTS) + r"|[dtea]_?x", Role.OTHER),
    (_ANY("ult|ultimate") + r"|q_?x_\d", Role.ULTIMATE),
    (
        _ANY(
            r"rates?|(death)?prob(ability|abilities)?|(lapse|death|mort(ality)?)rate|q|w|n?q_?x|w_?[xt]|mortality|cso|vbt|linton|moorhead|select"
        ),
        Role.RATE,
    ),
    (_ANY(f"{_MORTALITY}|{_WITHDRAWAL}|terminations?|decrements?|claims"), Role.COUNT),
    (r"smoker|table|plan|product", Role.GROUP),
)


@dataclass(frozen=True)
class RateColumn:
    position: int
    heading: Heading
    role: Role
    duration: int = 0
    """Of a select column, as the heading counts it."""
    by_attained_age: bool | None = None
    """Whether the rows are attained ages, where q[x-t]+t or q[x]+t says."""


def rate_column(position: int, heading: Heading) -> RateColumn:
    text = without_units(heading.text[:200]).strip()
    name, symbols = plain(text.replace("+", " ")), re.sub(r"[\s_]", "", text.lower())
    if textbook := re.fullmatch(r"q\(?\[x(-\d{1,3})?\](?:\+(\d{1,3}))?\)?", symbols):
        year = int(textbook[2] or 0)
        return RateColumn(position, heading, Role.SELECT, year, bool(textbook[1]) if year else None)
    if found := re.fullmatch(
        rf"((sel(ect)?|q)_?)?({_YEAR}_?)?(?P<year>\d{{1,3}})(_0+|(?P<on>_and_\w+))?", name
    ):
        if found["on"] or text.endswith("+"):
            return RateColumn(position, heading, Role.ULTIMATE)
        return RateColumn(position, heading, Role.SELECT, int(found["year"]))
    roles = [_role(heading.text), _role(heading.full)]
    role = roles[0] if roles[0] in (Role.ULTIMATE, Role.GROUP) else roles[1]
    if LIVES.fields_called(text) and name != "smoker":
        role = Role.GROUP
    elif not name and per_in(heading.text):
        role = Role.RATE
    return RateColumn(position, heading, role)


def _role(heading: str) -> Role:
    """What follows "deaths per" or "mortality with" does not change what they are."""
    subject = re.split(
        r"(?i)[ _(]+(?:per|with|incl\.?|including|for|by|after|before|% of|as a?)[ _]", heading
    )[0]
    is_enough = content_named(subject) and not re.search(r"(?i)ult|select", heading)
    name = plain(without_units(subject if is_enough else heading).replace("+", " "))
    name = re.sub(r"(renewal|premium|tax|population|lives)_(?=lapse_rat|mortality)", "", name)
    name = name.replace("lapse_ratio", "lapse_rate")
    is_class = name and re.fullmatch(
        r"((by|count|amount|policies|total) ?)*|\d{4}", life_in(name)[1]
    )
    otherwise = Role.CLASS if is_class else Role.NAMED if life_in(name)[0] else Role.OTHER
    return next((role for pattern, role in _ROLES if re.fullmatch(pattern, name)), otherwise)


def content_named(text: str) -> str:
    """The kind of table that a heading or title speaks of, if just one."""
    name = plain(without_units(text))
    kinds = [
        kind
        for kind, words in (("mortality", _MORTALITY), ("withdrawal", _WITHDRAWAL))
        if re.search(f"(^|_)({words})(_|$)", name)
    ]
    return kinds[0] if len(kinds) == 1 else ""


def other_sense_in(title: str) -> bool:
    """Whether a title says that plain "rates" are not yearly chances of leaving."""
    senses = f"{_SURVIVAL}|improvement|cumulative|central|charge|commission|premium|incidence"
    signs = (
        rf"({senses})( \w+)? (rates?|scales?|table|factors?|schedule|probabilit)|^({_SURVIVAL})\b"
        r"|^surrender charges|projection scale|\bscale (aa|bb|g2?|mp)\b|\bmp 20\d\d"
        rf"| (are|is) ({senses})|death rates (period|cohort) \dx\d"
    )
    name = plain(title).replace("_", " ")
    # "Mortality projected with Scale G2" is mortality still.
    return bool(re.search(signs, re.split(r" (with|using|by|for|after|before) ", name)[0]))
