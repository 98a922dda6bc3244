"""Words a notice for the page, which has controls where the terminal has keys and flags."""

from model_office.notices import Cure, Notice
from model_office.scenario.keys import parse_key
from model_office.wording import label

_PANELS = {"plans": "Plans", "issues": "Mix", "in_force": "Policies", "dials": "Dials"}


def for_the_page(words: str) -> str:
    return words.worded(_by_control) if isinstance(words, Notice) else words


def _by_control(cure: Cure) -> str:
    if not cure.key:
        return f"{cure.words}."
    table, *keys = (str(part) for part in parse_key(cure.key) if not str(part).isupper())
    path = [_PANELS[table]] if table in _PANELS else ["Assumptions", label(table)]
    return f"{cure.words}, under {' > '.join([*path, *map(label, keys)])}."
