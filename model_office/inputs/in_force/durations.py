"""Ages and policy years from dates, which are held as stamps."""

from datetime import date, timedelta

import numpy as np

from model_office.arrays import Integers
from model_office.inputs.reader.dates import MONTH, YEAR, stamp

MID_YEAR = 6 * MONTH + 1
"""1 July, from the start of its year."""


def age_at(issue: Integers, birth: Integers, basis: str) -> Integers:
    """The nearest birthday is the next one from six calendar months after the last."""
    months = (_reached(issue) - birth) // MONTH
    return (months + 6 if basis == "nearest" else months) // 12


def policy_year_at(as_of: date, issue: Integers) -> Integers:
    """A new year starts on each anniversary. 0 is not yet issued."""
    years = (_reached(np.array([stamp(as_of)])) + YEAR - issue) // YEAR
    return np.maximum(years, 0, out=years)


def months_since(as_of: date, issue: Integers) -> Integers:
    return (_reached(np.array([stamp(as_of)])) - issue) // MONTH


def issue_from_duration(as_of: date, months: Integers) -> Integers:
    """Duration 0 is issued the day after `as_of`, so 12 is the last month of policy year 1."""
    return stamp(as_of + timedelta(days=1)) - months * MONTH


def policy_year_from_duration(months: Integers) -> Integers:
    return np.maximum((months + 11) // 12, 0)


def _reached(stamps: Integers) -> Integers:
    """A month's last day also stands for the days it lacks, so 28 February can be the 29th."""
    months, days = np.divmod(stamps, MONTH)
    earliest = months.min(initial=1970 * 12)
    span = np.arange(earliest, months.max(initial=earliest) + 2) - 1970 * 12
    lengths = np.diff(span.astype("datetime64[M]").astype("datetime64[D]")).astype(np.int64)
    return np.where(days >= lengths[months - earliest], months * MONTH + 31, stamps)
