"""Tables of mortality and withdrawal. Each carries its name and source wherever it goes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from model_office.arrays import Flags, Floats
from model_office.notices import Notice

OLDEST_AGE = 150


@dataclass(frozen=True, eq=False)
class MortalityTable:
    """Rates per unit, indexed from age 0. NaN marks an age for which the table has no rate."""

    name: str
    source: str
    ultimate: Floats
    """By attained age. Its last element is the table's last age."""
    select: Floats = field(default_factory=lambda: np.empty((0, 0)))
    """By issue age and policy year. Empty where the table goes by attained age alone."""
    notices: tuple[Notice, ...] = ()
    record: str = ""
    """What was read, if it came from a user's own table."""

    @cached_property
    def first_age(self) -> int:
        return int(self.issue_ages.argmax())

    @property
    def last_age(self) -> int:
        return len(self.ultimate) - 1

    @cached_property
    def by_policy_year(self) -> Floats:
        """Rates by policy year and issue age, closed with a rate of 1 from the last age on."""
        ages = np.arange(self.last_age + 1)
        attained_age = ages[:, None] + ages
        rates: Floats = self.ultimate[np.minimum(attained_age, self.last_age)]
        select = self.select[: len(ages), : len(ages)].T
        rates[: len(select)] = np.nan
        rates[: len(select), : select.shape[1]] = select
        rates[(attained_age >= self.last_age) & ~np.isnan(rates[0])] = 1.0
        return rates

    @cached_property
    def without_select(self) -> "MortalityTable":
        return replace(self, select=self.select[:0, :0])

    @cached_property
    def issue_ages(self) -> Flags:
        """By age: whether the table has a rate for every year of a life that starts there."""
        return np.asarray(~np.isnan(self.by_policy_year).any(axis=0))


@dataclass(frozen=True, eq=False)
class WithdrawalTable:
    """Rates per unit by policy year, from year 1. The last rate continues."""

    name: str
    source: str
    rates: Floats
    notices: tuple[Notice, ...] = ()
    record: str = ""
    """What was read, if it came from a user's own table."""

    def over(self, years: int) -> Floats:
        return self.rates[np.minimum(np.arange(years), len(self.rates) - 1)]


@dataclass(frozen=True, eq=False)
class Scale:
    """Per 1,000, by issue age (rows, from age 0) and policy year. NaN where none is given."""

    name: str
    per_thousand: Floats
    lives: tuple[Mapping[str, str], ...] = ({},)
    """Where the scale goes by sex or class, `per_thousand` runs first over these."""
    notices: tuple[Notice, ...] = ()
    record: str = ""
    subject: str = ""
    """Premiums, death benefits or cash values, where the headings say."""

    @property
    def by_life(self) -> Floats:
        return self.per_thousand.reshape(len(self.lives), *self.per_thousand.shape[-2:])
