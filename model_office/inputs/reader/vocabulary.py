"""The words that several kinds of table share."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import permutations

from model_office.errors import plan_suggestion
from model_office.inputs.reader.cells import NOT_GIVEN
from model_office.inputs.reader.layout import Field, Layout
from model_office.inputs.reader.text import quoted
from model_office.model_points import ATTRIBUTES, Attribute
from model_office.names import plain, plain_code

OLDEST_ISSUE_AGE = 120
LARGEST_AMOUNT = 1e15
OPEN_ENDED = 999
NOT_A_PLAN = "is not a plan."

PLAN = Field(
    "text", "plan(code|name|id|type)|product(code|name)?", "(insurance|coverage)plan|producttype"
)
ISSUE_AGE = "entryage"
AMOUNT = (
    "face(amount|value)?|sum(assured|insured)|(amount)?inforce|insuranceamount|amountissued",
    "(current|total|policy|base|initial)?(face|insured|inforce|coverage)(amount|inforce)"
    "|(current|total)face|insuranceinforce|specifiedamount|volume"
    "|(face(amount)?|volume)issued|issued(face|amount)|newbusiness(face)?(amount|volume)?",
    "deathbenefit(amount)?",
)
TERMS = (
    r"(pay(ing|ment)?|premium|benefit|cover(age)?|level|term|policy)(period|term|length)|^ppt$"
    r"|(pay(ing|ment)?|premium|benefit|cover(age)?|level|term)years|^term$|paidupage|payto"
    r"|(expiry|maturity|cease)age|flatextra|(extra|substandard).*(premium|mortality)"
)
"""Headings for the terms of a policy, which we take from its plan."""


def is_loose(attribute: Attribute, heading: str) -> bool:
    """Whether a heading is only the last word of its name, as "class" is, and may mean another."""
    return attribute.name.endswith(f"_{plain(heading)}")


def _field_of(attribute: Attribute) -> Field:
    """A choice of two may also be headed with both, as in "M/F"."""
    close = [heading for heading in attribute.headings if not is_loose(attribute, heading)]
    if len(attribute.values) == 2:
        pairs = [*permutations(attribute.values), *permutations(v[0] for v in attribute.values)]
        close += [joint.join(pair) for pair in pairs for joint in ("/", " or ")]
        close = [heading for heading in close if heading != "f or m"]  # which would read as "form"
    tiers = [re.sub(r"[ /_]", "", "|".join(some)) for some in (close, attribute.headings)]
    names = f"{attribute.label.replace(' ', '')}|{tiers[0]}"
    return Field("text", *tiers, f"(insured|life)?({names})(code|indicator|flag|status)?")


LIVES = Layout({name: _field_of(attribute) for name, attribute in ATTRIBUTES.items()}, [])
# In a table of rates these headings would stand over rates.
_RATINGS = (
    "(table|mortality)?rating(extra|factor|percent(age)?)|extra(mortality|rating)(percent(age)?)?"
    "|(substandard|table)extra|substandard(factor|percent(age)?)|mortality(multiple|load(ing)?)"
)
_CLASSES = "(premium|prem|mortality|rating|health|smoker|tobacco)class(code)?"
LIFE = {
    **LIVES.fields,
    "risk_class": Field("text", *LIVES.fields["risk_class"].headings, _CLASSES),
    "table_rating": Field("text", *LIVES.fields["table_rating"].headings, _RATINGS),
}

# Codes that tell nothing outside their own column, and words that single out no life.
_MUTE = re.compile(r"[\d ]*|[^mfns]|yes|no|true|false|none|unknown")
_ANY_LIFE = ("all", "any", "both", "unisex", "composite", "aggregate", "unismoke")
# A class and a habit run together, as in PREFNT. SP may be super preferred or standard plus.
_JOINED = re.compile(
    r"\b([MF]?)((?i:(?:super)?pref(?:erred)?(?:plus)?|prf|standard|std)|[PS]P?)[ -]?"
    r"((?i:(?:non)?(?:smoker|smk|tobacco|tob))|N[ST]|SM|TB|[NST])\b"
)
_INITIALS = {
    "p": "pref",
    "pp": "pref plus",
    "prefplus": "pref plus",
    "superpref": "super pref",
    "s": "std",
}
_HABITS = {"n": "ns", "s": "sm", "t": "tob"}
_NEGATION = re.compile(r"\b(no[nt]?|never|ex|former|past|prior|quit|unknown|or|and)\b")


def _apart(joined: re.Match[str]) -> str:
    sex, risk_class, habit = map(str.lower, joined.groups())
    return f"{sex} {_INITIALS.get(risk_class, risk_class)} {_HABITS.get(habit, habit)}"


def life_in(text: str) -> tuple[dict[str, str], str]:
    """The kind of life that a heading speaks of, and its other words.

    >>> life_in("Non-smoking males"), life_in("FSM rate")[0]
    (({'smoker': 'nonsmoker', 'sex': 'male'}, ''), {'sex': 'female', 'smoker': 'smoker'})
    """
    text = _JOINED.sub(_apart, text[:200].replace("_", " "))
    name = plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z\d])", " ", text)).replace("smoking", "smoker")
    name = re.sub(r"\b([mf])(ns|sm|nt|[nst])\b", r"\1 \2", name.replace("_", " "))
    name = re.sub(r"\b([mf]|(?:fe)?male|plus) t$", r"\1 tob", name)
    left, life, rest = name.split(), dict[str, str](), []
    while left:
        found = (
            (length, key, attribute.values[place])
            for length in (2, 1)
            for phrase in [re.sub(r"(?<=[a-z]{4})s$", "", " ".join(left[:length]))]
            for key, attribute in ATTRIBUTES.items()
            if not _MUTE.fullmatch(phrase) and (place := attribute.place_of(phrase)) is not None
            if key not in life and phrase not in _ANY_LIFE
        )
        length, key, value = next(found, (1, "", ""))
        if key:
            life[key] = value
        elif left[0] not in _ANY_LIFE:
            rest.append(left[0])
        left = left[length:]
    return life, " ".join(rest)


@cache
def parser_of(name: str) -> Callable[[str], int | None]:
    """For an attribute's column, where "Preferred Nonsmoker" is both a class and a habit."""
    attribute = ATTRIBUTES[name]

    def parse(text: str) -> int | None:
        if (place := attribute.place_of(text)) is not None:
            return place
        if text.strip().lower() in {*NOT_GIVEN} - {"none"}:
            return attribute.place_of("")
        life, rest = life_in(text)
        if name == "smoker" and (habit := habit_in(text)):
            return habit
        is_class = life and not rest and "sex" not in (name, *life)
        # A life that is only "Preferred" has no rating. "S" may be standard or substandard.
        is_class = is_class and (name != "table_rating" or life.keys() != {"smoker"})
        return attribute.place_of(life.get(name, "")) if is_class else None

    return parse


def habit_in(risk_class: str) -> int:
    """The smoking that a class tells in more than a letter, whatever else it says; or else 0.

    >>> [habit_in(text) for text in ("Elite NT", "StdTob", "S", "Ex-smoker")]
    [1, 2, 0, 0]
    """
    life, rest = life_in(re.sub(r"(?i)\b[ns]\b", "", risk_class))
    return (
        0 if _NEGATION.search(rest) else ATTRIBUTES["smoker"].place_of(life.get("smoker", "")) or 0
    )


def chooses(part: object, label: str) -> bool:
    """Whether the setting `part` has a whole label among its words."""
    return part is not None and f"_{plain(label)}_" in f"_{plain(str(part))}_"


def fitting(part: str, labels: Sequence[str]) -> list[int]:
    """The labels that are `part`; or else hold its words; or else speak of the life that it does.

    >>> fitting("smoker", ["Male Non-Smoker", "Male Smoker"]), fitting("female", ["Men", "Women"])
    ([1], [1])
    """

    def words(text: str) -> set[str]:
        return set(re.sub(r"((?<![^_])non|super)_|_(?=plus)", r"\1", plain(text)).split("_"))

    def meaning(text: str) -> set[str]:
        life, rest = life_in(text)
        return {*life.values(), *rest.split()}

    return (
        [at for at, label in enumerate(labels) if plain(label) == plain(part)]
        or [at for at, label in enumerate(labels) if words(part) <= words(label)]
        or [
            at
            for at, one in enumerate(labels)
            if life_in(part)[0] and meaning(part) <= meaning(one)
        ]
    )


def mapped(
    codes: Mapping[str, object], parse: Callable[[str], int | None]
) -> Callable[[str], int | None]:
    """A parser that first looks a cell up among a scenario's codes."""
    meanings = {plain_code(code): parse(str(word)) for code, word in codes.items()}
    return lambda text: meanings.get(plain_code(text), parse(text))


def span(text: str) -> int | None:
    """An age or policy year, or a range of them, as one code: `divmod(code, 1000)` gives its ends.

    >>> span("25-34"), span("Year 3"), span("100 and over")
    (25034, 3003, 100999)
    """
    text = re.sub(r"^(?:<|under) ?1(?: year)?$", "0", " ".join(text.lower().split()))
    text = re.sub(r"^(?:>|over) ?(\d{1,3})$", lambda over: f"{int(over[1]) + 1}+", text)
    found = re.fullmatch(
        r"(?:ages?|(?:policy )?years?|yr|dur(?:ation)?s?)?\s*(\d{1,3})(?:[.,]0+|st|nd|rd|th)?\s*"
        r"(?:(?:[-–—]|to|through)\s*(\d{1,3})|(\+|(?:and|&|or) (?:over|later|above|up|older|"
        r"more|after|thereafter)))?(?: years?)?",
        re.sub(r"^(?:>=|≥) ?(\d+)$", r"\1+", text),
    )
    if not found:
        return None
    first, last = int(found[1]), OPEN_ENDED if found[3] else int(found[2] or found[1])
    return 1000 * first + last if first <= last else None


class PlanNames:
    """Finds a plan's position from its name, however it is typed, or from a code for it."""

    def __init__(self, plans: Sequence[str], codes: Mapping[str, str] | None = None) -> None:
        self._plans = plans
        self._exact = {plan: position for position, plan in enumerate(plans)}
        self._plain = {plain_code(plan): position for plan, position in self._exact.items()}
        coded = {code: self.position(plan) for code, plan in (codes or {}).items()}
        known = {code: position for code, position in coded.items() if position is not None}
        self._exact |= known
        self._plain |= {plain_code(code): position for code, position in known.items()}

    def position(self, name: str) -> int | None:
        return self._exact.get(name.strip(), self._plain.get(plain_code(name)))

    def unknown(self, name: str) -> str:
        return f"no plan is called {quoted(name)}. {plan_suggestion(plain(name), self._plans)}"

    def fault(self, name: str) -> str:
        return f"{NOT_A_PLAN} {plan_suggestion(plain(name), self._plans)}"
