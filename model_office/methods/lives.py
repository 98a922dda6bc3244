"""Mortality of one life, and of the second of two to die."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.rates import MortalityTable


@dataclass(frozen=True, eq=False)
class Lives:
    """One life in each cell: a table, and the age at which it is read."""

    tables: Sequence[MortalityTable]
    table: Integers
    age: Integers
    rating: Integers | None = None
    """Substandard tables, each of which adds a quarter to the rates."""

    def years_left(self) -> Integers:
        last_ages: Integers = np.array([table.last_age for table in self.tables])
        return last_ages[self.table] - self.age + 1

    def has_rates(self) -> Flags:
        """Whether the table has a rate for every year from this age on."""
        found = np.zeros(len(self.age), bool)
        for position, table in self._tables_in_use():
            within = (self.table == position) & (self.age >= 0) & (self.age <= table.last_age)
            found[within] = table.issue_ages[self.age[within]]
        return found

    def mortality(self, years: int) -> Floats:
        """Rates by policy year; 1 from the table's last age on."""
        rates = np.empty((years, len(self.age)))
        rates[min(table.last_age for table in self.tables) :] = 1
        for position, table in self._tables_in_use():
            by_year = table.by_policy_year[:years]
            on_table = self.table == position
            if on_table.all():
                by_year.take(self.age, axis=1, out=rates[: len(by_year)], mode="clip")
            else:
                rates[: len(by_year), on_table] = by_year[:, self.age[on_table]]
        return rates if self.rating is None else np.minimum(rates * (1 + 0.25 * self.rating), 1)

    def ultimate_mortality(self, years: int) -> Floats:
        """By attained age alone, but for the young ages that have only select rates."""
        ultimate = replace(self, tables=[table.without_select for table in self.tables])
        rates = ultimate.mortality(years)
        return np.where(np.isnan(rates), self.mortality(years), rates)

    @property
    def are_select(self) -> bool:
        return any(table.select.size for _, table in self._tables_in_use())

    def _tables_in_use(self) -> list[tuple[int, MortalityTable]]:
        places = np.flatnonzero(np.bincount(self.table)).tolist()
        return [(place, self.tables[place]) for place in places]


def survivors(mortality: Floats) -> Floats:
    """The probability of living to each duration, from 0."""
    return np.cumprod(np.concatenate([np.ones_like(mortality[:1]), 1 - mortality]), axis=0)


def second_to_die(first: Floats, second: Floats) -> Floats:
    """The rate at which the last of two independent lives fails (Frasier)."""
    p1, p2 = survivors(first), survivors(second)
    either = p1 + p2 - p1 * p2
    return 1 - ratio(either[1:], either[:-1])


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
        first_only, second_only = ratio(p1 * (1 - p2), either), ratio(p2 * (1 - p1), either)
        return 1 - first_only - second_only, first_only, second_only
