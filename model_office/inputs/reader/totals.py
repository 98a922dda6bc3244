"""Recognises the rows that close a table: its totals, and the notes below it."""

import re

from model_office.inputs.reader.cells import Row
from model_office.names import plain

_TOTAL = re.compile(
    r"(grand_|control_)?(totals?|sum)"
    r"(_(for|of|all|amount|face|in|force|plans|ages|policies|rows|records|issues|\d+))*"
    r"|all(_plans|_ages|_policies)?"
)


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(plain(label[:100])) is not None


def is_totals_row(row: Row) -> bool:
    """Its first words say so, whatever numbers come before them."""
    return is_total(next((cell for cell in row if any(map(str.isalpha, cell))), ""))


def is_note(row: Row) -> bool:
    """A row of prose, such as "Source: policy master file", which could not be data cut short."""
    filled = [cell.strip() for cell in row if cell.strip()]
    if len(filled) != 1 or re.search(r"[;|\t].*[;|\t]|,\S.*,\S", filled[0]):
        return False
    opening = r"[#*]\s|(notes?|source|generated|exported|printed|prepared|created|page|end of)\b"
    count = r"\(?[\d,]+ (rows?|records?)\b"
    return re.match(f"{opening}|{count}", filled[0], re.IGNORECASE) is not None


def disagreement(stated: float, added: float) -> str | None:
    """Why a total is wrong, to follow its value. Half a dollar is put down to rounding."""
    if abs(stated - added) <= min(0.5, 1e-4 * abs(added)) + 1e-13 * abs(added):
        return None
    figure = f"{added:,.6f}".rstrip("0").rstrip(".")
    return (
        f"is given as the total, but the figures add up to {figure}. "
        "Look for a missing or altered row, or mend the total."
    )
