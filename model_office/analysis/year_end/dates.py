"""Whether two extracts are those of a year's start and end, so far as their dates of issue show."""

from collections import Counter

import numpy as np

from model_office.errors import InputError
from model_office.inputs.reader.dates import MONTH
from model_office.model_points import ModelPoints
from model_office.notices import Cure, fault

MONTHS_AHEAD = 3
"""A policy may be on the books for so long before its date."""
STRAY = 0.001
"""So small a share of the rows may be misdated, and shows nothing."""
MANY = 10
_CURE = Cure("If the files and the year are right, say so", "year_end.check_dates", "false")


class IssueDates:
    def __init__(self, name: str) -> None:
        self.name, self._months = name, Counter[int]()

    def add(self, rows: ModelPoints) -> None:
        dated = rows.column("issue_date")[rows.issue_year > 0]
        months, counts = np.unique(dated // MONTH, return_counts=True)
        self._months.update(dict(zip(months.tolist(), counts.tolist(), strict=True)))

    def since(self, year: int, months: int = 0) -> int:
        """The rows issued from that point on, or 0 if they are only strays."""
        count = sum(rows for month, rows in self._months.items() if month >= 12 * year + months)
        return count if count > STRAY * self._months.total() else 0

    @property
    def last_year(self) -> int | None:
        return max((m // 12 for m in self._months if self.since(m // 12)), default=None)


def check_dates(old: IssueDates, new: IssueDates, year: int) -> None:
    if (first := old.last_year) is None or (last := new.last_year) is None:
        return
    shown = f"{old.name} has issues up to {first}, and {new.name} up to {last}."
    fits = f" They fit the year {last}." if last == first + 1 else ""
    lacking = new.since(first + 1) - new.since(year)
    if first > last and (old.since(year, MONTHS_AHEAD) or old.since(last + 1) >= MANY):
        fact = f"The files are in the wrong order: {shown} Give the earlier one first."
    elif (
        old.since(year, MONTHS_AHEAD)
        or new.since(year + 1, MONTHS_AHEAD)
        or (first + 1 < year and lacking >= (MANY if last >= year else 1))
    ):
        fact = f"The year {year} needs extracts at the end of {year - 1} and of {year}, but {shown}"
    else:
        return
    raise InputError(fault("dates_do_not_fit", fact + fits, cure=_CURE))
