"""Works out which valuation basis applies to each policy."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.rules import Rules
from model_office.inputs.source import Source
from model_office.methods import METHODS, ReserveMethod
from model_office.model_points import ModelPoints
from model_office.scenario.basis import Floor, Method, MinimumStandard, Rule, Schedule
from model_office.scenario.settings import Settings

_PAID_UP: dict[str, Any] = {"method": "net_level", "margin_offset": False, "withdrawal": None}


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
    def traits(self) -> ReserveMethod:
        return METHODS[self.method]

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
    """The bases that a scenario's rules give, each worked out when business first has it."""

    def __init__(self, settings: Settings, rules: Sequence[Rule]) -> None:
        self.rules = Rules(rules, settings.plans)
        self._revalue = [plan.revalue for plan in settings.plans.values()]
        self._found: list[Basis] = []
        self._places: dict[Hashable, int] = {}
        given = dict(settings.valuation) | dict(settings.revaluation)
        self._general = {field.name: given[field.name] for field in fields(Basis)}

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Basis]:
        return iter(self._found)

    def __getitem__(self, place: int) -> Basis:
        return self._found[place]

    def of(self, points: ModelPoints) -> Integers:
        """The place of each row's basis."""
        examples, applying, kind = self.rules.applying(points, points.paid_up)
        some = points[examples]
        revalue = (self._revalue[plan] for plan in some.plan.tolist())
        places = map(self._place, revalue, applying, some.paid_up.tolist())
        return np.fromiter(places, np.int64)[kind]

    def _place(self, revalue: bool | None, applying: tuple[int, ...], paid_up: int) -> int:
        key = revalue, applying, paid_up
        if key not in self._places:
            of_plan: dict[str, Any] = {} if revalue is None else {"revalue": revalue}
            keys = self._general | of_plan | self.rules.changes(applying)
            self._places[key] = len(self._found)
            self._found.append(Basis(**keys | (_PAID_UP if paid_up else {})))
        return self._places[key]
