"""Mortality of one life, and of the second of two to die."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.rates import MortalityTable


@dataclass(frozen=True, eq=False)
class Lives:
    """One life in each cell: a table, and the age at which it is read."""

    tables: Sequence[MortalityTable]
    table: Integers
    age: Integers

    def years_left(self) -> Integers:
        last_ages = np.array([table.last_age for table in self.tables])
        return last_ages[self.table] - self.age + 1

    def years_with_rates(self) -> Integers:
        """How many years in a row the table has a rate for. 0 for an age outside it."""
        years = np.zeros(len(self.age), np.int64)
        for position, table in self._tables_in_use():
            within = (self.table == position) & (self.age >= 0) & (self.age <= table.last_age)
            unbroken = np.cumprod(~np.isnan(table.by_policy_year), axis=0).sum(axis=0)
            years[within] = unbroken[self.age[within]]
        return np.minimum(years, np.maximum(self.years_left(), 0))

    def mortality(self, years: int) -> Floats:
        """Rates by policy year; 1 from the table's last age on."""
        rates = np.ones((years, len(self.age)))
        for position, table in self._tables_in_use():
            by_year = table.by_policy_year[:years]
            on_table = self.table == position
            if on_table.all():
                by_year.take(self.age, axis=1, out=rates[: len(by_year)], mode="clip")
            else:
                rates[: len(by_year), on_table] = by_year[:, self.age[on_table]]
        return rates

    def _tables_in_use(self) -> list[tuple[int, MortalityTable]]:
        return [
            (int(place), self.tables[place]) for place in np.flatnonzero(np.bincount(self.table))
        ]


def survivors(mortality: Floats) -> Floats:
    """The probability of living to each duration, from 0."""
    return np.cumprod(np.concatenate([np.ones_like(mortality[:1]), 1 - mortality]), axis=0)


def second_to_die(first: Floats, second: Floats) -> Floats:
    """The rate at which the last of two independent lives fails (Frasier)."""
    p1, p2 = survivors(first), survivors(second)
    either = p1 + p2 - p1 * p2
    persisting = np.divide(either[1:], either[:-1], out=np.zeros_like(first), where=either[:-1] > 0)
    return 1 - persisting


@dataclass(frozen=True, eq=False)
class TwoLives:
    """Each life's valuation mortality, and the experience that says who is likely to be alive."""

    first: Floats
    second: Floats
    first_experience: Floats
    second_experience: Floats

    @property
    def joint(self) -> Floats:
        """The rate of the first death."""
        return 1 - (1 - self.first) * (1 - self.second)

    def states(self) -> tuple[Floats, Floats, Floats]:
        """By duration, given a policy in force: both alive, the first only, the second only."""
        p1, p2 = survivors(self.first_experience), survivors(self.second_experience)
        either = p1 + p2 - p1 * p2
        first_only, second_only = (
            np.divide(alone, either, out=np.zeros_like(either), where=either > 0)
            for alone in (p1 * (1 - p2), p2 * (1 - p1))
        )
        return 1 - first_only - second_only, first_only, second_only
