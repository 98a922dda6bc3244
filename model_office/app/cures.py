"""Words a notice for the page, which has controls where the terminal has keys and flags."""

import re

from model_office.app.schema import at, heading_of
from model_office.errors import InputError
from model_office.notices import Cure, Notice, Place
from model_office.scenario.document import SAVED
from model_office.scenario.keys import parse_key
from model_office.wording import listed

_PANELS = {
    "plans": "Plans",
    "dials": "Dials",
    "treaties": "Treaties",
    "forecast": "Forecast",
    "strategies": "Strategies",
    "year_end": "Return",
}
_OF_POLICIES = {
    "file": "This year's extract",
    "as_of": "Valuation date",
    "reserves": "Whose reserves",
    "skip_bad_rows": "Skip bad rows",
    "columns": "Columns",
}
_OPTIONS = {"--vary": "Vary", "--measure": "Answer in", "--year": "For the year", "--size": "Size"}


def for_the_page(words: str) -> str:
    if not isinstance(words, Notice):
        return words
    if words.kind == "missing_key" and words.cure:
        heading = heading_of(parse_key(words.cure.key)[-1])
        words = words.but(fact=words.fact.replace(words.cure.key, heading))
    return words.but(place=_place(words.place)).worded(_cure)


def control(key: str) -> str:
    """
    >>> control("in_force.statuses.X"), control("plans.NAME.policy_fee")
    ('Policies > Mappings', 'Plans > Policy fee')
    """
    try:
        table, *keys = parse_key(key)
    except InputError:
        return key
    path = [heading_of(part) for part in keys if part != "NAME"]
    if table == SAVED and keys:
        return "Policies > " + _OF_POLICIES.get(str(keys[0]), "Last year's extract")
    if table == "in_force":
        if keys and (setting := at(table, keys[0])):
            other = "Mappings" if setting.takes(dict) else f"How to read the file > {path[0]}"
            path = [_OF_POLICIES.get(str(keys[0]), other)]
        return " > ".join(["Policies", *path])
    if (table, *keys[:1]) == ("issues", "mix"):
        return "Mix"
    if (table, *keys[:1]) == ("treaties", "NAME"):
        return "Treaties > Add a treaty"
    if table in _PANELS:
        return " > ".join([_PANELS[str(table)], *path])
    if not (setting := at(table)):
        return _OPTIONS.get(key, "")
    general = ["General"] if setting.shape == "value" else []
    return " > ".join(["Assumptions", "Every setting", *general, heading_of(table), *path])


def _place(place: Place) -> Place:
    """A case's own file means nothing on the page, and an option is one of its boxes."""
    files = (each for each in place.file.split(": ") if not each.endswith(".toml"))
    named = (" ".join(_OPTIONS.get(word, word) for word in each.split(" ")) for each in files)
    return place._replace(file=": ".join(named), key=place.key and control(place.key))


def _cure(cure: Cure) -> str:
    keys = re.split(", | and ", cure.key) if cure.key.startswith("year_end.") else [cure.key]
    controls = [control(key) for key in keys if key]
    where = _OPTIONS.get(cure.flag) or listed(controls, most=2)
    return f"{cure.words}, under {where}." if where else f"{cure.words}."
