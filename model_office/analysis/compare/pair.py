"""Lets either of two scenarios value the other's business."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from model_office.arrays import Integers
from model_office.contracts.rate_book import RateBook
from model_office.scenario.basis import Matching, Rule
from model_office.scenario.plans import Plan
from model_office.scenario.references import Library
from model_office.scenario.scenario import Scenario

AnyRule = TypeVar("AnyRule", bound=Matching)

_DATES = ("issued_from", "issued_to", "from_year", "to_year")
_NOT_TERMS = {"revalue", "revaluation_years", "ceded", "cash_values", "guarantee_years"}
"""Keys of a plan that say how it is valued or held, and not what was sold."""


@dataclass(frozen=True, eq=False)
class ScenarioPair:
    """Two scenarios over one list of plans. A plan whose terms differ counts as two plans."""

    sides: tuple[Scenario, Scenario]

    @cached_property
    def _plans(self) -> list[tuple[str, Plan]]:
        first, second = (side.settings.plans for side in self.sides)
        return [
            *first.items(),
            *((name, plan) for name, plan in second.items() if not _alike(plan, first.get(name))),
        ]

    @property
    def has_new_terms(self) -> bool:
        """Whether a plan that both define differs in its premiums or other terms."""
        return len(self._plans) > len(dict(self._plans))

    @cached_property
    def treaty_names(self) -> list[str]:
        return list(dict.fromkeys(name for side in self.sides for name in side.settings.treaties))

    @property
    def differs_in_reinsurance(self) -> bool:
        first, second = (
            (
                side.settings.treaties,
                {n: p.ceded for n, p in side.settings.plans.items() if p.ceded},
            )
            for side in self.sides
        )
        return first != second and bool(first[0] or second[0])

    def places(self, side: Scenario) -> Integers:
        """Where each of one side's plans stands in the list."""
        own = side.settings.plans
        found = {
            name: n for n, (name, plan) in enumerate(self._plans) if _alike(plan, own.get(name))
        }
        return np.array([found[name] for name in own])

    @property
    def sorts(self) -> Integers:
        """By place: a number that plans share if their amounts can be added together."""
        return np.unique([plan.amount_is for _, plan in self._plans], return_inverse=True)[1]

    def plan_name(self, place: int) -> str:
        return self._plans[place][0]

    def rate_book(
        self,
        basis: Scenario,
        experience: Scenario,
        company: Scenario,
        ceding: Scenario,
        rules: Sequence[Rule],
    ) -> RateBook:
        """All the plans, with each part of the scenario from the side that is named for it."""
        own = basis.settings.plans
        plans = {
            str(place): own[name] if _alike(plan, own.get(name)) else plan
            for place, (name, plan) in enumerate(self._plans)
        }
        plans = {
            place: _ceded_as(plan, ceding.settings.plans.get(self.plan_name(int(place)), plan))
            for place, plan in plans.items()
        }
        valuation, expected, cash = (
            basis.settings.valuation,
            experience.settings.experience,
            basis.settings.nonforfeiture,
        )
        deaths = expected.mortality or experience.settings.valuation.mortality
        changes = {
            "plans": plans,
            "valuation": valuation.model_copy(update={"rules": self._rules(basis, "valuation")}),
            "experience": expected.model_copy(
                update={"mortality": deaths, "rules": self._rules(experience, "experience", basis)}
            ),
            "expenses": company.settings.expenses.model_copy(
                update={"rules": self._rules(company, "expenses", basis)}
            ),
            "treaties": {
                name: self.taken(treaty, ceding, basis)
                for name, treaty in ceding.settings.treaties.items()
            },
            "nonforfeiture": cash.model_copy(update={"rules": self._rules(basis, "nonforfeiture")}),
        }
        first, second = (side.library for side in self.sides)
        library = Library(
            list(plans),
            first.mortality | second.mortality,
            first.withdrawal | second.withdrawal,
            first.scales | second.scales,
        )
        return RateBook.sharing(
            replace(basis, settings=basis.settings.model_copy(update=changes), library=library),
            rules,
        )

    def taken(self, rule: AnyRule, source: Scenario, dated_as: Scenario) -> AnyRule:
        """One side's rule, for the same plans and the same years from 1."""
        later = dated_as.settings.first_year - source.settings.first_year
        return _postponed(self._renamed(rule, set(source.plan_names)), later)

    def _rules(
        self, side: Scenario, table: str, dated_as: Scenario | None = None
    ) -> tuple[Matching, ...]:
        """One side's rules. A plan that it lacks brings along the rules that name it."""
        other = self.sides[side is self.sides[0]]
        lacking = set(other.plan_names) - set(side.plan_names)

        dated_as = dated_as or side
        later = dated_as.settings.first_year - other.settings.first_year
        own = [self.taken(rule, side, dated_as) for rule in getattr(side.settings, table).rules]
        theirs = getattr(other.settings, table).rules
        before: list[Matching] = []
        after: list[Matching] = []
        brought = before if any(not rule.plans for rule in theirs) else after
        for rule in theirs:
            if not rule.plans:
                brought = after  # later rules win, so each keeps its side of the general ones
            elif lacking.intersection(rule.plans):
                brought.append(_postponed(self._renamed(rule, lacking), later))
        return (*before, *own, *after)

    def _renamed(self, rule: AnyRule, among: set[str]) -> AnyRule:
        if not rule.plans:
            return rule
        named = among.intersection(rule.plans)
        places = tuple(str(place) for place, (name, _) in enumerate(self._plans) if name in named)
        return rule.model_copy(update={"plans": places})


def _ceded_as(plan: Plan, other: Plan) -> Plan:
    keys = {key: getattr(plan, key) for key in plan.model_fields_set - {"ceded"}}
    if "ceded" in other.model_fields_set:
        keys["ceded"] = other.ceded
    return Plan.model_construct(**keys)


def _postponed(rule: AnyRule, years: int) -> AnyRule:
    dates = {key: year + years for key, year in rule if key in _DATES and year}
    return rule.model_copy(update=dates)


def _alike(plan: Plan, other: Plan | None) -> bool:
    return other is not None and all(
        value == getattr(other, key) for key, value in plan if key not in _NOT_TERMS
    )
