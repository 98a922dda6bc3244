"""Works out which valuation basis applies to a plan, an issue year and a sex."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.inputs.source import Source
from model_office.scenario.basis import Floor, Method, MinimumStandard, Rule, Schedule
from model_office.scenario.settings import Settings


@dataclass(frozen=True)
class Basis:
    """The keys of `[valuation]` and `[revaluation]`, after every rule that applies."""

    mortality: Source
    interest: Schedule
    method: Method
    floor: Floor
    margin_offset: bool
    grade_years: int
    factor_decimals: int | None
    revalue: bool
    setback: int
    withdrawal: Source | tuple[float, ...] | None
    second_mortality: Source | None
    second_to_die: str
    minimum_standard: MinimumStandard | None
    permanent: float
    long_term: float
    long_term_over_years: int

    @property
    def level_rate(self) -> float:
        """NaN where the rate changes."""
        return self.interest[0].rate if len(self.interest) == 1 else np.nan

    @property
    def recipe(self) -> Hashable:
        """The keys that choose a formula, as against those that only feed one."""
        return (
            self.method,
            self.floor,
            self.margin_offset,
            self.grade_years,
            self.factor_decimals,
            self.withdrawal,
            self.second_to_die,
            self.minimum_standard,
        )


def rates_by_year(schedule: Schedule, years: int) -> Floats:
    rates = np.full(years, schedule[-1].rate)
    start = 0
    for period in schedule[:-1]:
        end = start + (period.years or 0)
        rates[start:end] = period.rate
        start = end
    return rates


class Bases:
    """Every basis that a scenario's rules give rise to."""

    def __init__(self, settings: Settings, rules: Sequence[Rule]) -> None:
        self._rules = rules
        self._found: list[Basis] = []
        self._places: dict[tuple[bool | None, tuple[int, ...]], int] = {}
        given = dict(settings.valuation) | dict(settings.revaluation)
        self._general = {field.name: given[field.name] for field in fields(Basis)}

        changes = {rule.issued_from for rule in rules if rule.issued_from}
        changes |= {rule.issued_to + 1 for rule in rules if rule.issued_to}
        self._changes = np.array(sorted(changes), np.int64)
        first_years = [0, *sorted(changes)]
        plans = zip(settings.plans.values(), _rules_by_plan(settings, rules), strict=True)
        kinds: dict[tuple[bool | None, tuple[int, ...]], int] = {}
        kind = [kinds.setdefault((plan.revalue, tuple(own)), len(kinds)) for plan, own in plans]
        by_kind = [[self._by_sex(*each, year) for year in first_years] for each in kinds]
        self._lookup = np.array(by_kind)[kind]

    def __iter__(self) -> Iterator[Basis]:
        return iter(self._found)

    def __getitem__(self, place: int) -> Basis:
        return self._found[place]

    def _era(self, issue_year: Integers | int) -> Integers:
        """Issue years of one era come under the same rules."""
        return np.asarray(np.searchsorted(self._changes, issue_year, side="right"))

    def eras(self, issue_years: Integers) -> tuple[Integers, Integers]:
        """For rising years: the place of each era's first, and each year's era, counted from 0."""
        _, first, era = np.unique(self._era(issue_years), return_index=True, return_inverse=True)
        return first, era

    def of(self, plan: Integers, issue_year: Integers | int, female: Flags) -> Integers:
        """The place of each row's basis."""
        places: Integers = self._lookup[plan, self._era(issue_year), female.astype(np.intp)]
        return places

    def _by_sex(self, revalue: bool | None, matching: tuple[int, ...], year: int) -> list[int]:
        in_era = [
            (place, self._rules[place].sex)
            for place in matching
            if (self._rules[place].issued_from or 0)
            <= year
            <= (self._rules[place].issued_to or year)
        ]
        return [
            self._place(revalue, tuple(place for place, sex in in_era if sex != other))
            for other in ("female", "male")
        ]

    def _place(self, revalue: bool | None, applying: tuple[int, ...]) -> int:
        if (revalue, applying) not in self._places:
            changes: dict[str, Any] = {} if revalue is None else {"revalue": revalue}
            for place in applying:
                changes |= self._rules[place].changes()
            self._places[revalue, applying] = len(self._found)
            self._found.append(Basis(**self._general | changes))
        return self._places[revalue, applying]


def _rules_by_plan(settings: Settings, rules: Sequence[Rule]) -> list[list[int]]:
    matching: dict[str, list[int]] = {name: [] for name in settings.plans}
    for place, rule in enumerate(rules):
        for name in rule.plans or settings.plans:
            matching[name].append(place)
    return list(matching.values())
