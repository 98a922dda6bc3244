"""Dates as people and programs write them. A bare number is one only on evidence."""

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from model_office.errors import InputError
from model_office.inputs.reader.ambiguity import Evidence
from model_office.inputs.reader.cells import DASHES, NOT_GIVEN

FIRST_YEAR, LAST_YEAR = 1850, 2200
DAY_ZERO, DAY_ZERO_OF_1904 = date(1899, 12, 30), date(1904, 1, 1)
ORDERS = ("mdy", "dmy", "ymd")

MONTH = 32
YEAR = 12 * MONTH
"""A stamp counts 32 days to every month, so that months between dates are a subtraction."""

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
_MONTH_FORMS = (
    rf"{_NAME}(?:{_GAP}*(?=\d{{4}})|-|\s?'){_YEAR}",
    r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
    r"(?P<year>\d{4})(?:[-/m]|\s(?=[a-z]))(?P<month>\d\d?|[a-z]{3,9})",
)
_EITHER_ORDER = re.compile(rf"(\d\d?){_GAP}+(\d\d?){_GAP}+{_YEAR}", re.ASCII)
_SHORT_NUMBER = re.compile(r"(\d{4,6})(?:[.,]\d+)?", re.ASCII)
_NO_DATE = re.compile(
    r"[-/. 0]*|[-/. 9]{6,}|.*[29]999.*|(1899\D?12\D?3[01]|(1900|0001)\D?01\D?0[01])"
    r"|0?1\D0?[01]\D(1900|0001)|00:00:00"
)


def stamp(day: date) -> int:
    return day.year * YEAR + (day.month - 1) * MONTH + day.day


def date_of(stamped: int) -> str:
    return f"{stamped // YEAR}-{stamped % YEAR // MONTH + 1:02}-{stamped % MONTH:02}"


@dataclass(frozen=True)
class DateStyle:
    """How a column writes its dates. Each question is asked only about a cell that needs it."""

    latest_year: int
    """That a two-digit year may stand for."""
    order: Callable[[], str]
    """Of a date such as 03/04/1961."""
    short_numbers: Callable[[], str] = str
    """One of `ORDERS` if they are six digits such as 031565, or else "serial"."""
    day_zero: date = DAY_ZERO
    missing_day: Callable[[], str] | None = None
    """The day to take in a month such as Apr-2011, if one may be taken."""

    def read(self, cell: str) -> tuple[date | None, bool]:
        """The date, if it is one, and whether its century was left out."""
        if len(cell) == 10 and cell[4] == cell[7] == "-":  # the usual form, by the quickest way
            with suppress(ValueError):
                if FIRST_YEAR <= (day := date.fromisoformat(cell)).year <= LAST_YEAR:
                    return day, False
        text = _tidied(cell)
        if found := next(filter(None, (form.fullmatch(text) for form in _PLAIN_FORMS)), None):
            return self._date("ymd", found["year"], found["month"], found["day"])
        if found := _EITHER_ORDER.fullmatch(text):
            return self._date(self.order(), *found.groups())
        found = next(filter(None, (re.fullmatch(f, text, re.ASCII) for f in _MONTH_FORMS)), None)
        if found and self.missing_day and self._date("ymd", found["year"], found["month"], "1")[0]:
            return self._date("ymd", found["year"], found["month"], self.missing_day())
        if not (number := _short_number(text)):
            return None, False
        if (form := self.short_numbers()) != "serial":
            return (
                self._date(form, *re.findall("..", number.zfill(6)))
                if len(number) > 4
                else (None, False)
            )
        day = self.day_zero + timedelta(days=int(number))
        return day if len(number) < 6 else None, False

    def _date(self, order: str, *parts: str) -> tuple[date | None, bool]:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        is_short = len(year) < 4
        full = self.latest_year - (self.latest_year - int(year)) % 100 if is_short else int(year)
        named = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(month))
        try:
            found = date(full, int(month) if month.isdigit() else next(named, 0), int(day))
        except ValueError:
            return None, False
        return found if FIRST_YEAR <= full <= LAST_YEAR else None, is_short


def is_no_date(cell: str) -> bool:
    """Whether it is what a system writes for none: a blank, zeros, or the first or last day."""
    text = _without_time(cell)
    is_day_number = re.fullmatch(r"[1-8]\d{4}", text)
    return text in (*DASHES, *NOT_GIVEN) or bool(_NO_DATE.fullmatch(text) and not is_day_number)


def sure_date(given: object) -> date:
    """A lone date, which must give its year in full and read in only one way."""
    if isinstance(given, date):
        return given.date() if isinstance(given, datetime) else given
    text = str(given).strip()
    with suppress(ValueError):
        return date.fromisoformat(text)
    if not _SHORT_NUMBER.fullmatch(text):
        readings = {DateStyle(LAST_YEAR, order.lower).read(text) for order in ORDERS[:2]}
        if len(found := [day for day, is_short in readings if day and not is_short]) == 1:
            return found[0]
    raise InputError(f'"{text}" is not one clear date. Write it like 1971-12-31.')


def order_in(heading: str) -> str | None:
    """That which a heading such as "Issued (DD/MM/YY)" states."""
    found = re.search(r"([dmy])\1+\W?([dmy])\2+\W?([dmy])\3+", heading.lower())
    return order if found and (order := "".join(found.groups())) in ORDERS else None


def weigh_dates(evidence: Evidence, cells: Iterable[tuple[str, str]]) -> None:
    """Add what cells, each given with its place, show of the order of day and month."""
    for cell, place in cells:
        if found := _EITHER_ORDER.fullmatch(_tidied(cell)):
            first, second = int(found[1]), int(found[2])
            if 1 <= min(first, second) <= 12 < max(first, second) <= 31:
                evidence.votes["dmy" if first > second else "mdy"] += 1
            elif first > 31 and 1 <= second <= 12 and int(found[3]) <= 31:
                evidence.votes["ymd"] += 1
            elif first != second and 1 <= first <= 12 and 1 <= second <= 12:
                evidence.add_ambiguity(f'{place}: "{cell.strip()}"')


def date_order(evidence: Evidence) -> str:
    verdict = evidence.verdict()
    if verdict is None and evidence.ambiguous:
        why = "other dates go both ways" if evidence.votes else "no other date shows which"
        raise InputError(
            f"{evidence.example} is ambiguous: the day or the month could come first, and {why}. "
            'Say which with the setting date_order = "dmy" or date_order = "mdy".'
        )
    return verdict or "mdy"


def form_of_numbers(
    cells: Collection[str], style: DateStyle, stated: str | None, where: str
) -> str | None:
    """The form that reads most of a column's short numbers, if it has any. A tie is refused."""
    numbers = [n for cell in cells if not is_no_date(cell) and (n := _short_number(_tidied(cell)))]
    if not numbers or stated == "serial":
        return stated if numbers else None
    if not stated and all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", n) for n in numbers):
        raise InputError(
            f'{where}: "{numbers[0]}" may be a year and a month, with no day. Write it as in '
            "1961-04-23, or give the order of day, month and year with the setting date_order."
        )
    readings = {}
    for form in ("serial", *([stated] if stated else ORDERS)):
        trial = DateStyle(style.latest_year, str, form.lower, style.day_zero)
        readings[form] = [trial.read(number)[0] for number in numbers]
    counts = {form: sum(map(bool, days)) for form, days in readings.items()}
    best = [form for form, count in counts.items() if count == max(counts.values())]
    if len(best) > 1 and any(day and day.year > style.latest_year for day in readings["serial"]):
        best = [form for form in best if form != "serial"]
    if stated in best or all(readings[form] == readings[best[0]] for form in best):
        return stated if stated in best else best[0]
    at = next(n for n in range(len(numbers)) if len({readings[form][n] for form in best}) > 1)
    choices = [f'"{form}" ({readings[form][at] or "no date"})' for form in best]
    raise InputError(
        f'{where}: "{numbers[at]}" is ambiguous, as a date of six digits or a day number from '
        f"{max(style.day_zero.year, 1900)}. "
        f"Say which with the setting date_order = {' or '.join(choices)}."
    )


def _short_number(text: str) -> str | None:
    """A number that could be a year is more likely to be one."""
    found = _SHORT_NUMBER.fullmatch(text)
    return found[1] if found and int(found[1]) > LAST_YEAR else None


def _without_time(cell: str) -> str:
    text = " ".join(cell[:100].split())
    return (re.sub(TIME_OF_DAY, "", text) if ":" in text else text).lower()


def _tidied(cell: str) -> str:
    """With 19650315.0 as 19650315, and 3151965 as 3/15/1965."""
    text = re.sub(r"^(\d{7,8})[.,]0+$", r"\1", _without_time(cell))
    return re.sub(r"^(\d\d?)(\d\d)((?:18|19|20|21)\d\d)$", r"\1/\2/\3", text)
