"""A cell is text, whichever kind of file it came from."""

import re
from datetime import datetime
from decimal import Decimal

Row = list[str]

STORED = "\0"
"""Starts a fraction that was stored as a number, whose point is certain. No text has it."""
DASHES = ("", "-", "–", "—", "--")
NOT_GIVEN = ("na", "n/a", "n.a.", "null", "none", "nan", "nat", ".", "\\n", "(blank)")


def cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float | int | Decimal) and not isinstance(value, bool):
        text = str(value).removesuffix(".0")
        return text if text.lstrip("-").isdigit() else "" if text == "nan" else STORED + text
    if isinstance(value, datetime):
        return str(value)[:10]
    return "" if value is None else str(value)


def filled(row: Row) -> Row:
    return [text for text in map(str.strip, row) if text]


def is_figure(text: str) -> bool:
    """Whether it is a number, a date or a range, and no word. "$000" is a unit."""
    has_no_words = re.search(r"\d", text) and not re.search(r"[^\W\d_]{2}", text)
    return bool(has_no_words) and not re.fullmatch(r"[ (]*([$'’€£ ]+000|000'?s|000\)).*", text)


def is_error(text: str) -> bool:
    """Whether it is what Excel shows for a formula with no result, such as #REF!."""
    return text[:1] == "#" and text[1:3].isupper()


def is_ruled(row: Row) -> bool:
    """Empty, or a line drawn across the page."""
    return all(re.fullmatch(r"[-=_+|:* ]{3,}", text) for text in filled(row))
