"""Numbers as people write them: 1,234.50, 1.234,50, $1 234, (12) and 3.5%."""

import math
import re
from collections.abc import Iterable

from model_office.errors import InputError
from model_office.inputs.reader.ambiguity import Evidence
from model_office.inputs.reader.cells import Figure

# Python and polars both run these patterns, so they keep to the syntax that the two share.
CURRENCY = r"US\$|USD|EUR|GBP|CAD|CHF|[$€£¥]"
_GAPS = " '’\u00a0\u202f\u2009"


def _spelling(decimal: str, grouping: str) -> str:
    mark = f"[{grouping}{_GAPS}]"
    lakhs = "[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}|" if grouping == "," else ""
    fraction = f"(?:[{decimal}][0-9]*)?"
    grouped = f"(?:{lakhs}[1-9][0-9]{{0,2}}(?:{mark}[0-9]{{3}})+){fraction}"
    digits = f"(?:{grouped}|(?:[0-9]+{fraction}|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]{{1,3}})?)"
    money = rf"(?:(?:{CURRENCY})\s*)?"
    unit = rf"(?:\s*(?:{CURRENCY}|%))?"
    signed = rf"(?:[-+−]?{money}|{money}[-+−]){digits}{unit}"
    return rf"^(?:{signed}|{money}\({money}{digits}{unit}\)|{money}{digits}-)$"


SPELLING = {".": _spelling(".", ","), ",": _spelling(",", ".")}
NEGATIVE = r"^[^0-9]*[-−(]|-$"
NOT_DIGITS = {mark: rf"^[^0-9{mark}]+|[^0-9]+$|[^-+0-9eE{mark}]" for mark in ".,"}


def number(cell: str, decimal: str = ".") -> float | None:
    """The finite number that a cell holds, or None.

    >>> number("$1,250.50"), number("1.250,5", ","), number("3.5%"), number("(12)")
    (1250.5, 1250.5, 0.035, -12.0)
    """
    text = cell.strip()
    if isinstance(cell, Figure):
        value = float(text)
    elif re.match(SPELLING[decimal], text):
        value = float(re.sub(NOT_DIGITS[decimal], "", text).replace(",", "."))
        value = -value if re.search(NEGATIVE, text) else value
        # Moving the point, where dividing would not, makes 0.7% the very same number as 0.007.
        value = float(f"{value / 100:.15g}") if "%" in text else value
    else:
        return None
    return value if math.isfinite(value) else None


def weigh_numbers(evidence: Evidence, cells: Iterable[tuple[str, str]]) -> None:
    """Add what cells, each given with its place, show of the decimal mark."""
    for cell, place in cells:
        if isinstance(cell, Figure) or ("." not in cell and "," not in cell):
            continue
        marks = [mark for mark in ".," if number(cell, mark) is not None]
        if len(marks) == 1:
            evidence.votes[marks[0]] += 1
        elif marks and "$" in cell and "," in cell:
            evidence.votes["."] += 1
        elif marks:
            evidence.add_ambiguity(f'{place}: "{cell.strip()}"')


def decimal_mark(evidence: Evidence, separator: str | None, amounts: bool) -> str:
    """The mark that the evidence or the context settles, for cells such as 1.000 and 1,000.

    A comma-separated file comes from where the mark is a point. That is enough for a rate of
    1.125 and an amount of 25,000, but not for an amount of 25.000: money has no third decimal.
    """
    verdict = evidence.verdict()
    if not evidence.ambiguous:
        return verdict or "."
    seen = re.findall("[.,]", evidence.example)[-1]
    if verdict is None and not +evidence.votes and separator in (",", None):
        if seen == ("," if amounts else "."):
            return "."
    elif verdict and not (
        amounts and verdict == seen and evidence.votes[verdict] < evidence.ambiguous
    ):
        return verdict
    raise InputError(
        f'{evidence.example} is ambiguous: "{seen}" could mark decimals or thousands. '
        'Say which is the decimal mark with the setting decimal = "." or decimal = ",".'
    )


def not_a_number(cell: str, decimal: str) -> str:
    """Why a cell has no number, to follow its place and value in a message."""
    if not cell.strip():
        return "is blank. Enter a number."
    if cell.startswith("#"):
        return "is a formula with no result. Mend it in Excel, and save the file again."
    other = "," if decimal == "." else "."
    if number(cell, other) is not None:
        return (
            f'is not a number with "{decimal}" as the decimal mark. '
            f'Mend it, or set decimal = "{other}".'
        )
    return "is not a number. Enter one in figures."
