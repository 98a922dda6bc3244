"""What the words for a policy's status mean."""

import re

from model_office.names import plain

STANDINGS = ("in_force", "reduced_paid_up", "extended_term")
CAUSES = ("lapse", "surrender", "death", "maturity", "expiry", "other")
MEANINGS = (*STANDINGS, *CAUSES)
IN_FORCE, REDUCED_PAID_UP, EXTENDED_TERM, FIRST_CAUSE = range(len(STANDINGS) + 1)

# The first that fits decides: "lapsed to extended term" is in force, and "ETI expired" is not.
_WORDS = (
    (
        "other",
        r"\b(not|no longer|out of) (in ?force|active|taken|issued|placed|proceeded)|\bin ?active\b",
    ),
    ("", r"\b(not|non|no|never|un) ?(laps|surr|term|dea|expir|matur|cancel)"),
    (
        "in_force",
        r"reinstat|partial|grace|(pend\w*|pre|potential) (laps|surr|term)|(laps|surr|"
        r"term)\w* pend|waive",
    ),
    ("death", r"\b(deaths?|dead|died|deceased|dth|claim(ed)?)\b"),
    ("surrender", r"\bsurr|\bsur\b|cashed|cash out"),
    ("maturity", r"\bmatur|\bendowed|^mat$"),
    ("expiry", r"\bexpir|^exp$"),
    ("reduced_paid_up", r"\brpu\b|\bred(uced)? ?(paid|pd) ?up|paid ?up reduced"),
    ("extended_term", r"\beti\b|\bext(ended)? ?(term|ins)|^extended$"),
    ("lapse", r"\blaps|^lap$|(?<!non )\bforfeited"),
    (
        "other",
        r"\btermin|^termd?$|^termed|\bcancel|\bnto\b|\bvoid|\bresci|\bconver(ted|sion)$|free ?look"
        r"|\b(ended|closed|withdrawn|declined|replaced|exchanged|ceased|exited|nottaken|"
        r"notinforce|other)\b",
    ),
    (
        "in_force",
        r"\bactive|\bin ?force|paying|\b(paid|pd) ?up|\bprem\w* pay|disab|premium loan"
        r"|^(act|if|inf|apl|wop|live|current|issued|fully paid|single premium)$",
    ),
)


def meaning_of(status: str) -> int | None:
    """Its place in `MEANINGS`. A letter or a number means something else in every system.

    >>> [MEANINGS[meaning_of(word)] for word in ("Paying", "RPU", "Death claim", "Not taken")]
    ['in_force', 'reduced_paid_up', 'death', 'other']
    """
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", status[:100])).replace("_", " ")
    meaning = next((meaning for meaning, words in _WORDS if re.search(words, text)), "")
    return MEANINGS.index(meaning) if meaning else None
