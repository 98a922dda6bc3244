"""Works out each policy's basis: first by the scenario's rules, and then by the law."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from model_office.arrays import Integers
from model_office.contracts.basis import Basis, Variation
from model_office.contracts.rules import Rules
from model_office.contracts.statute import OLDEST_JUVENILE, Issue, Statute
from model_office.grouping import distinct
from model_office.inputs.source import Section
from model_office.inputs.valuation_law import GUARANTEES
from model_office.methods import METHODS
from model_office.model_points import ModelPoints
from model_office.scenario.basis import InterestPeriod, Rule, Schedule
from model_office.scenario.plans import Plan
from model_office.scenario.references import STATUTORY, Family
from model_office.scenario.scenario import Scenario

Keys = dict[str, Any]

_PAID_UP = {"method": "net_level", "margin_offset": False, "withdrawal": None}
_PRINCIPLE_BASED = {"floor": "half_cost", "cash_value_floor": True, "withdrawal": None}
_FIELDS = [field.name for field in fields(Basis)]


class Bases:
    """Each is worked out when business first has it, and is known from then on by its place."""

    def __init__(self, scenario: Scenario, rules: Sequence[Rule]) -> None:
        self._settings = settings = scenario.settings
        self._plans = list(settings.plans.values())
        self.statute = Statute(scenario)
        self._rules = Rules(rules, settings.plans)
        self._cash_rules = Rules(settings.nonforfeiture.rules, settings.plans)
        self._found: list[Basis] = []
        self._places: dict[Hashable, int] = {}
        sections = (
            settings.valuation,
            *rules,
            settings.nonforfeiture,
            *settings.nonforfeiture.rules,
        )
        self._asks_the_law = any(map(_asks_the_law, sections))
        setback = max(each.setback or 0 for each in (settings.valuation, *rules))
        self._oldest_that_matters = np.array(
            [plan.cover_to_age or OLDEST_JUVENILE + 1 + max(setback, 0) for plan in self._plans]
        )
        """By plan: the law treats all older ages at issue as it does this one."""
        by_class = any(family.preferred for section in sections for family in _families(section))
        self._choose_tables = (("sex", "smoker") if self._asks_the_law else ()) + (
            ("risk_class",) if by_class else ()
        )
        by_law = self.statute.turning_years if self._asks_the_law else set()
        self.turning_years = {
            *(self._rules.turning_years | self._cash_rules.turning_years | by_law),
            self.statute.adopted["1980-cso"],
        }
        """The years of issue whose basis may differ from that of the year before."""

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Basis]:
        return iter(self._found)

    def __getitem__(self, place: int) -> Basis:
        return self._found[place]

    def of(self, points: ModelPoints) -> Integers:
        """The place of each row's basis."""
        era = np.searchsorted(sorted(self.turning_years), points.issue_year, "right")
        matched = {*self._rules.attributes, *self._cash_rules.attributes}
        told_apart = [*matched, *self._choose_tables, "paid_up"]
        keys = [*points.only(["plan", *told_apart]).columns.values(), era]
        if self._asks_the_law:
            keys.append(np.minimum(points.issue_age, self._oldest_that_matters[points.plan]))
        examples, kind = distinct(keys)
        some = points.only(["plan", "issue_age", "issue_year", *told_apart])[examples]
        rows = zip(
            some.plan.tolist(),
            some.paid_up.tolist(),
            self._rules.applying(some),
            self._cash_rules.applying(some),
            era[examples].tolist(),
            some.issue_year.tolist(),
            some.issue_age.tolist() if self._asks_the_law else [0] * len(some),
            some.each_life() if self._asks_the_law else [{}] * len(some),
            strict=True,
        )
        return np.array([self._settled(*row) for row in rows], np.int64)[kind]

    def varied(self, places: Integers, by: str) -> Integers:
        """With the table and interest of each one's `nonforfeiture` or `minimum_standard`."""
        used, which = np.unique(places, return_inverse=True)
        others = [self.place(self[p].varied(getattr(self[p], by))) for p in used.tolist()]
        return np.array(others, np.int64)[which]

    def place(self, basis: Basis) -> int:
        place = self._places.setdefault(basis, len(self._found))
        if place == len(self._found):
            self._found.append(basis)
        return place

    def _settled(
        self,
        plan_place: int,
        paid_up: int,
        rules: tuple[int, ...],
        cash_rules: tuple[int, ...],
        era: int,
        year: int,
        age: int,
        life: dict[str, str],
    ) -> int:
        plan, terms = self._plans[plan_place], (0, 0, False)
        if self._asks_the_law:
            setback = self._rules.changes(rules).get("setback", self._settings.valuation.setback)
            young = min(age - setback, OLDEST_JUVENILE + 1)
            terms = (young, _guarantee(plan, age), plan.kind == "term")
        key = (plan.revalue, paid_up, rules, cash_rules, era, *life.values(), *terms)
        if key not in self._places:
            keys = vars(self._settings.valuation) | vars(self._settings.revaluation)
            keys |= {} if plan.revalue is None else {"revalue": plan.revalue}
            keys |= self._rules.changes(rules)
            cash = vars(self._settings.nonforfeiture) | self._cash_rules.changes(cash_rules)
            issue = Issue(year, life, *terms)
            keys = _by_law(self.statute, keys, cash, issue, paid_up=bool(paid_up))
            self._places[key] = self.place(Basis(*(keys[name] for name in _FIELDS)))
        return self._places[key]


def _asks_the_law(section: Any) -> bool:
    values = filter(None, vars(section).values())
    standard = vars(section).get("minimum_standard")
    asks = any(isinstance(value, Family) or value == STATUTORY for value in values)
    return asks or (standard is not None and _asks_the_law(standard))


def _families(section: Any) -> Iterator[Family]:
    for value in vars(section).values():
        if isinstance(value, Family):
            yield value
        elif isinstance(value, Section):
            yield from _families(value)


def _guarantee(plan: Plan, age: int) -> int:
    """The years that stand for its column of the law's rates."""
    *shorter, longest = GUARANTEES.values()
    to_age = None if plan.cover_to_age is None else plan.cover_to_age - age
    years = plan.guarantee_years or plan.cover_years or to_age or longest
    return next((limit for limit in shorter if years <= limit), longest)


def _by_law(statute: Statute, keys: Keys, cash: Keys, issue: Issue, *, paid_up: bool) -> Keys:
    """The keys as written, with each `statutory`, each family and each default settled."""
    is_statutory, given = keys["method"] == STATUTORY, keys["mortality"]
    is_modern = is_statutory and issue.year >= statute.adopted["vm20"] and not keys["pbr_exempt"]
    method = statute.method(issue, is_modern) if is_statutory else keys["method"]
    is_vm20 = METHODS[method].principle_based
    least = keys["minimum_standard"]
    cash_interest = cash["interest"] or (STATUTORY if keys["interest"] == STATUTORY else None)
    by_family = isinstance(given, Family) and given.family == STATUTORY
    by_rate = STATUTORY in (keys["interest"], cash_interest, least and least.interest)

    def table(named: Any) -> Any:
        return named and statute.table(named, issue)

    def schedule(interest: Any, rate_for: Any) -> Schedule | None:
        return (InterestPeriod(rate=rate_for(issue)),) if interest == STATUTORY else interest

    def usual_rate(issue: Issue) -> float:
        return statute.rate(issue).rate

    cash_table = cash["mortality"] or (given if isinstance(given, Family) else None)
    if isinstance(cash_table, Family):
        cash_table = cash_table.model_copy(update={"preferred": False})
    claims = keys["claims"] or ("immediate" if is_modern or is_vm20 else "end_of_year")
    floor = keys["cash_value_floor"]
    settled = {
        "mortality": table(given),
        "second_mortality": table(keys["second_mortality"]),
        "interest": schedule(keys["interest"], statute.vm20_rate if is_vm20 else usual_rate),
        "method": method,
        "immediate_claims": claims == "immediate",
        "cash_value_floor": is_statutory if floor is None else floor,
        "minimum_method": least and least.method,
        "minimum_standard": Variation(
            table(least and least.mortality), schedule(least and least.interest, usual_rate)
        ),
        "nonforfeiture_law": cash["law"] or statute.nonforfeiture_law(issue.year),
        "nonforfeiture": Variation(
            table(cash_table), schedule(cash_interest, statute.nonforfeiture_rate)
        ),
        "notices": (
            *(statute.notices_on_table(issue) if by_family else ()),
            *(statute.notices_on_rate(issue) if by_rate else ()),
        ),
        "is_before_the_law": (by_family or by_rate) and issue.year < statute.first_year,
    }
    return keys | settled | (_PRINCIPLE_BASED if is_vm20 else {}) | (_PAID_UP if paid_up else {})
