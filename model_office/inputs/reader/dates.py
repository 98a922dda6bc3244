"""Dates as people and programs write them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from model_office.errors import InputError
from model_office.inputs.reader.ambiguity import Evidence

FIRST_YEAR, LAST_YEAR = 1850, 2200
EXCEL_DAY_ZERO = date(1899, 12, 30)
# Python and polars both run this pattern.
TIME_OF_DAY = (
    r"[T\s:,]+\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[AaPp][Mm])?\s*(?:Z|UTC|[-+][\d:]+)?$"
)

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<month>[a-z]{3,9})"
_GAP = r"[-/.,\s]"
_WEEKDAY = rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*{_GAP}+)?"
_PLAIN_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"(?P<year>\d{{4}}){_GAP}+(?P<month>\d\d?|[a-z]{{3,9}}){_GAP}+{_DAY}",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_WEEKDAY}{_DAY}{_GAP}*{_NAME}{_GAP}*{_YEAR}",
        rf"{_WEEKDAY}{_NAME}{_GAP}*{_DAY}{_GAP}+{_YEAR}",
    )
]
_EITHER_ORDER = re.compile(rf"(\d\d?){_GAP}+(\d\d?){_GAP}+{_YEAR}", re.ASCII)
_SERIAL = re.compile(r"(\d{4,6})(?:[.,]\d+)?", re.ASCII)


def read_date(cell: str, latest_year: int, order: Callable[[], str]) -> date | None:
    """The date in a cell, or None. A two-digit year is never read as after `latest_year`.

    `order` gives "dmy" or "mdy". It is asked only about a date such as 03/04/1961.
    """
    text = _without_time(cell)
    for form in _PLAIN_FORMS:
        if found := form.fullmatch(text):
            return _date(found["year"], found["month"], found["day"], latest_year)
    if found := _EITHER_ORDER.fullmatch(text):
        first, second, year = found.groups()
        day, month = (first, second) if order() == "dmy" else (second, first)
        return _date(year, month, day, latest_year)
    # A serial number that could be a year is more likely to be one.
    if (found := _SERIAL.fullmatch(text)) and int(found[1]) > LAST_YEAR:
        serial = EXCEL_DAY_ZERO + timedelta(days=int(found[1]))
        return serial if serial.year <= LAST_YEAR else None
    return None


def sure_date(given: object) -> date:
    """A lone date, which must give its year in full and read in only one way."""
    if isinstance(given, date):
        return given.date() if isinstance(given, datetime) else given
    text = str(given).strip()
    with suppress(ValueError):
        return date.fromisoformat(text)
    readings = {read_date(text, LAST_YEAR, order) for order in (lambda: "dmy", lambda: "mdy")}
    found = [reading for reading in readings if reading]
    if len(found) != 1 or _SERIAL.fullmatch(text) or str(found[0].year) not in text:
        raise InputError(f'"{text}" is not one clear date. Write it like 1971-12-31.')
    return found[0]


def weigh_dates(evidence: Evidence, cells: Iterable[tuple[str, str]]) -> None:
    """Add what cells, each given with its place, show of the order of day and month."""
    for cell, place in cells:
        if found := _EITHER_ORDER.fullmatch(_without_time(cell)):
            first, second = int(found[1]), int(found[2])
            if 1 <= min(first, second) <= 12 < max(first, second) <= 31:
                evidence.votes["dmy" if first > second else "mdy"] += 1
            elif first != second and 1 <= first <= 12 and 1 <= second <= 12:
                evidence.add_ambiguity(f'{place}: "{found[0]}"')


def date_order(evidence: Evidence) -> str:
    verdict = evidence.verdict()
    if verdict is None and evidence.ambiguous:
        why = "other dates go both ways" if evidence.votes else "no other date shows which"
        raise InputError(
            f"{evidence.example} is ambiguous: the day or the month could come first, and {why}. "
            'Say which with the setting date_order = "dmy" or date_order = "mdy".'
        )
    return verdict or "mdy"


def _without_time(cell: str) -> str:
    text = " ".join(cell[:100].split())
    return (re.sub(TIME_OF_DAY, "", text) if ":" in text else text).lower()


def _date(year: str, month: str, day: str, latest_year: int) -> date | None:
    full_year = int(year) if len(year) == 4 else latest_year - (latest_year - int(year)) % 100
    try:
        found = date(full_year, int(month) if month.isdigit() else _month_named(month), int(day))
    except ValueError:
        return None
    return found if FIRST_YEAR <= full_year <= LAST_YEAR else None


def _month_named(start: str) -> int:
    return next((number for number, name in enumerate(_MONTHS, 1) if name.startswith(start)), 0)
