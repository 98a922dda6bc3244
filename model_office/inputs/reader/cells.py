"""A cell is text, whichever kind of file it came from."""

from datetime import datetime
from decimal import Decimal

Row = list[str]
_NUMBERS = (float, int, Decimal)


class Figure(str):
    """A cell that the file stores as a number, so that its decimal point is certain."""

    __slots__ = ()


def cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, _NUMBERS) and not isinstance(value, bool):
        return Figure(str(value).removesuffix(".0"))
    if isinstance(value, datetime):
        return value.date().isoformat()
    return "" if value is None else str(value)


def is_blank(row: Row) -> bool:
    return not "".join(row).strip()
