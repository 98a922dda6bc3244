"""What the words for a policy's status mean, and which columns tell it."""

import re
from functools import partial

from model_office.inputs.in_force.columns import ENDINGS
from model_office.inputs.reader import Field, quoted
from model_office.inputs.reader.cells import DASHES, NOT_GIVEN, is_figure
from model_office.inputs.reader.layout import heading_key
from model_office.inputs.reader.table import InputTable
from model_office.names import plain
from model_office.notices import Cure, assumed

STANDINGS = ("in_force", "paid_up", "reinstated", "reduced_paid_up", "extended_term")
CAUSES = ("lapse", "surrender", "death", "maturity", "expiry", "other")
MEANINGS = (*STANDINGS, *CAUSES)
IN_FORCE, PAID_UP, RESTORED, REDUCED_PAID_UP, EXTENDED_TERM = range(len(STANDINGS))
FIRST_CAUSE = len(STANDINGS)
FLAG = "sign of ending in column"
"""Starts the name of each column that says yes or no to one status."""

_ANOTHER = "(payor|payer|owner|spouse|first|1st)"
# What tells only how a policy came to end.
_HISTORY = re.compile(r"\b((not|never) reinstated|(after|end of)( the)? grace)\b")
# The first that fits decides: "lapsed to extended term" is in force, and "ETI expired" is not.
# Words that point both ways have no meaning, so that the code is reported and can be mapped.
_WORDS = (
    (
        "other",
        r"\b(not|no longer|out of) (in ?force|active|taken|issued|placed|proceeded)"
        r"|\b(in|non) ?active\b",
    ),
    ("", r"\b(not|non|no|never|un) ?(laps|surr|term|dea|expir|matur|cancel)"),
    ("", rf"\b{_ANOTHER} death|death of (the )?{_ANOTHER}"),
    ("", r"^(death|dead|died|deceased|surrendered|terminated|lapsed)\b.*\b(waive|grace)"),
    ("reinstated", r"^(?!.*pend).*reinstat"),
    (
        "in_force",
        r"reinstat|partial|grace|(pend\w*|pre|potential) (laps|surr|term)|(laps|surr|"
        r"term)\w* pend|waive|disab\w* claim",
    ),
    ("death", r"\b(deaths?|dead|died|deceased|dth|claim(ed)?)\b"),
    ("surrender", r"\bsurr|\bsur\b|cashed|cash out"),
    ("maturity", r"\bmatur|\bendowed|^mat$"),
    ("expiry", r"\bexpir|^exp$"),
    ("lapse", r"^(rpu|eti|red|ext).* lapsed$"),
    ("other", r"^(rpu|eti|red|ext).* (terminated|cancell?ed)$"),
    ("reduced_paid_up", r"\brpu\b|\bred(uced)? ?(paid|pd) ?up|paid ?up reduced"),
    ("extended_term", r"\beti\b|\bext(ended)? ?(term|ins)|^extended$"),
    ("lapse", r"\blaps|^lap$|(?<!non )\bforfeited"),
    (
        "other",
        r"\btermin|^termd?$|^termed|\bcancel|\bnto\b|\bvoid|\bresci|\bconver(ted|sion)$|free ?look"
        r"|\b(ended|closed|withdrawn|declined|replaced|exchanged|ceased|exited|nottaken|"
        r"notinforce|other)\b",
    ),
    ("paid_up", r"\b(paid|pd) ?up\b(?! add)|^(fully paid|single premium)$"),
    (
        "in_force",
        r"\bactive|\bin ?force|paying|\b(paid|pd) ?up|\bprem\w* pay|disab|premium loan"
        r"|^(act|if|inf|apl|wop|live|current|issued)$",
    ),
)
_FLAG = re.compile(
    r"(is|policy)?(?P<word>active|inactive|inforce|lapsed?|terminated|cancell?ed|surrendered|dead"
    r"|death|deceased)(flag|indicator|yn)?"
)
_ANSWERS = {
    **dict.fromkeys(("y", "yes", "true", "t", "1", "1_0", "x"), True),
    **dict.fromkeys(("n", "no", "false", "f", "0", "0_0"), False),
}
_STANDING = re.compile(
    r"(policy|contract|record)?(state|standing|decrement|(termination|exit|decrement|status)"
    r"(reason|cause|type))|(reason|cause)(for|of)(termination|exit)"
)
_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d+")
_LIKE_AN_ENDING = re.compile(
    r"(?=.*date).*(death|lapse|surr|terminat|cancel|withdraw|claim)"
    r"|(death|lapse|surrender|termination)year$"
)
_LIKE_A_STATUS = re.compile(
    r"(?i)(?<!marital )stat(us|\b)(?!.?(date|dt)\b)|active|lapsed|terminat|in.?force (flag|ind)"
)


def meaning_of(status: str) -> int | None:
    """Its place in `MEANINGS`. A letter or a number means something else in every system.

    >>> [MEANINGS[meaning_of(word)] for word in ("Paying", "RPU", "Death claim", "Not taken")]
    ['in_force', 'reduced_paid_up', 'death', 'other']
    """
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", status[:100])).replace("_", " ")
    text = _HISTORY.sub("", text)
    meaning = next((meaning for meaning, words in _WORDS if re.search(words, text)), "")
    is_torn = meaning in CAUSES and re.match(r"(active|in ?force)\b", text)
    return MEANINGS.index(meaning) if meaning and not is_torn else None


def take_signs_of_ending(table: InputTable) -> None:
    """Use each column such as "Active?" or "Termination reason". Give notice of any that may be."""
    doubtful = {}
    for at, heading in table.others.items():
        key, cells = heading_key(heading.text), table.first_cells(at)
        meanings = [meaning_of(cell) for cell in cells]
        is_worded = bool(cells) and None not in meanings
        flag = _FLAG.fullmatch(key)
        meaning = meaning_of(flag["word"]) if flag else None
        ending = next((n for n, cause in ENDINGS.items() if MEANINGS.index(cause) == meaning), "")
        if ending in table.fields and ending not in table and any(map(_DATE.match, cells)):
            table.take(at, table.fields[ending], ending)
        elif flag and not any(is_figure(cell) and plain(cell) not in _ANSWERS for cell in cells):
            field = Field(
                "code",
                parse=partial(_flagged, meaning),
                blank=None if meaning == IN_FORCE else IN_FORCE,
                fault="is not yes or no. Correct it.",
            )
            table.take(at, field, f"{FLAG} {at + 1}")
        elif (
            _STANDING.fullmatch(key)
            and is_worded
            and "status" in table.fields.keys() - table.positions
        ):
            table.take(at, table.fields["status"], "status")
        elif table.layout.fields_called(heading.text):
            continue
        elif _LIKE_AN_ENDING.search(key):
            doubtful[quoted(heading.full)] = "termination_date"
        elif "status" not in table and (
            _LIKE_A_STATUS.search(heading.full)
            or any(MEANINGS[one] in ("lapse", "surrender") for one in filter(None, meanings))
        ):
            doubtful[quoted(heading.full)] = "status"
    for name, ours in doubtful.items():
        cure = Cure(
            "If it tells which have ended, name the column", f"in_force.columns.{ours}", name
        )
        table.say(assumed("unused_status", f"Rows are valued whatever their {name}.", cure=cure))


def _flagged(heading: int | None, cell: str) -> int | None:
    """What a yes or a no means, under a heading with this meaning."""
    if cell.strip().lower() in (*DASHES, *NOT_GIVEN):
        return None if heading == IN_FORCE else IN_FORCE
    if (is_so := _ANSWERS.get(plain(cell))) is None:
        return meaning_of(cell)
    return heading if is_so else MEANINGS.index("other") if heading == IN_FORCE else IN_FORCE
