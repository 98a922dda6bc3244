"""A scenario's plans and bases as arrays, from which any cell's terms can be looked up."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.basis import Bases, Basis
from model_office.contracts.cells import NO_AGE, Cells
from model_office.contracts.lives import Lives
from model_office.inputs.source import Source
from model_office.scenario.basis import Rule
from model_office.scenario.plans import Plan
from model_office.scenario.scenario import Scenario


class Book:
    """The rate book. `rules` are laid over the scenario's own."""

    def __init__(self, scenario: Scenario, rules: Sequence[Rule] = ()) -> None:
        self.scenario = scenario
        self.settings = scenario.settings
        self.plans = list(scenario.settings.plans.values())
        self.bases = Bases(self.settings, (*self.settings.valuation.rules, *rules))
        self._sources = {source: place for place, source in enumerate(scenario.library.mortality)}
        self._tables = list(scenario.library.mortality.values())
        self._columns: dict[tuple[str, str], NDArray[Any]] = {}
        self._notices: dict[str, None] = {}
        self.note(*scenario.library.notices)
        self.note(*(notice for table in self._tables for notice in table.notices))
        self.note(*(n for table in scenario.library.withdrawal.values() for n in table.notices))

    def note(self, *notices: str) -> None:
        self._notices |= dict.fromkeys(notices)

    @property
    def notices(self) -> tuple[str, ...]:
        """What the user should know about the figures worked out so far, each said once."""
        return tuple(self._notices)

    def plan_key(self, key: str, blank: float | str = 0) -> NDArray[Any]:
        """One key of every plan, with `blank` where it is not given."""
        if ("plan", key) not in self._columns:
            given = (getattr(plan, key) for plan in self.plans)
            self._columns["plan", key] = np.array([blank if v is None else v for v in given])
        return self._columns["plan", key]

    def basis_key(self, key: str) -> NDArray[Any]:
        if ("basis", key) not in self._columns:
            self._columns["basis", key] = np.array([getattr(basis, key) for basis in self.bases])
        return self._columns["basis", key]

    def gives(self, key: str) -> Flags:
        """By plan: whether it has this key."""
        if ("given", key) not in self._columns:
            self._columns["given", key] = np.array(
                [getattr(p, key) is not None for p in self.plans]
            )
        return self._columns["given", key]

    def plans_with(self, key: str, cells: Cells) -> list[tuple[Plan, Flags]]:
        """The plans among these cells that have a key, each with its cells."""
        places = np.unique(cells.plan[self.gives(key)[cells.plan]])
        return [(self.plans[place], cells.plan == place) for place in places]

    def cells(
        self,
        plan: Integers,
        issue_age: Integers,
        issue_year: Integers | int,
        female: Flags | None = None,
        *,
        size: Floats | None = None,
        second_age: Integers | None = None,
    ) -> Cells:
        """A cell for each row. `size` is dollars a policy, or NaN for the plan's average."""
        plan, issue_age = np.asarray(plan, np.int64), np.asarray(issue_age, np.int64)
        female = np.zeros(len(plan), bool) if female is None else female
        basis = self.bases.of(plan, issue_year, female)
        second_age, second_basis = self._second_life(
            plan, issue_age, issue_year, female, second_age
        )
        band, extra = self._priced(plan, size)
        return Cells(plan, issue_age, female, basis, second_age, second_basis, band, extra)

    def _second_life(
        self,
        plan: Integers,
        age: Integers,
        year: Integers | int,
        female: Flags,
        own: Integers | None,
    ) -> tuple[Integers, Integers]:
        if (self.plan_key("lives") == 1).all():
            return np.full(len(plan), NO_AGE), np.zeros(len(plan), np.int64)
        fixed = self.plan_key("second_age", NO_AGE)[plan]
        ages = np.where(fixed == NO_AGE, age + self.plan_key("second_age_difference")[plan], fixed)
        if own is not None:
            ages = np.where(own == NO_AGE, ages, own)
        basis = self.bases.of(plan, year, self.second_is_female(plan, female))
        has_two = self.plan_key("lives")[plan] == 2
        return np.where(has_two, ages, NO_AGE), basis * has_two

    def second_is_female(self, plan: Integers, female: Flags) -> Flags:
        is_female = self.plan_key("second_sex", "")[plan] == "female"
        return np.where(self.gives("second_sex")[plan], is_female, female)

    @property
    def depends_on_sex(self) -> bool:
        experience = self.settings.experience
        by_rule = any(rule.sex for rule in self.settings.valuation.rules)
        return by_rule or bool(experience.female_mortality or experience.female_setback)

    @property
    def has_gross_premiums(self) -> Flags:
        return self.gives("gross_premiums")

    def _priced(self, plan: Integers, size: Floats | None) -> tuple[Integers, Floats]:
        """Each row's band, and its policy fee per unit."""
        band = np.zeros(len(plan), np.int64)
        extra = np.where(self.has_gross_premiums, 0.0, np.nan)[plan]
        for place in np.flatnonzero(self.has_gross_premiums):
            terms, rows = self.plans[place], plan == place
            dollars = np.full(rows.sum(), terms.average_size or np.nan)
            if size is not None:
                dollars = np.where(size[rows] > 0, size[rows], dollars)
            band[rows] = np.searchsorted([b.from_amount for b in terms.bands], dollars, "right")
            extra[rows] = _fee(terms, dollars) * (1 + terms.fractional_loading)
        return band, extra

    def lives(self, sources: Sequence[Source], choice: Integers, age: Integers) -> Lives:
        places = np.array([self._sources[source] for source in sources])
        return Lives(self._tables, places[choice], age)

    @cached_property
    def _table_of_basis(self) -> Integers:
        return np.array([self._sources[basis.mortality] for basis in self.bases])

    def first_lives(self, cells: Cells, table: Source | None = None) -> Lives:
        """On the valuation table, or on another with the same setback."""
        age = cells.issue_age - self.basis_key("setback")[cells.basis]
        if table is not None:
            return self.lives([table], np.zeros_like(age), age)
        return Lives(self._tables, self._table_of_basis[cells.basis], age)

    def second_lives(self, cells: Cells, table: Source | None = None) -> Lives:
        age = cells.second_age - self.basis_key("setback")[cells.second_basis]
        sources = [table or basis.second_mortality or basis.mortality for basis in self.bases]
        return self.lives(sources, cells.second_basis, age)

    def life_years(self, cells: Cells, table: Source | None = None) -> Integers:
        years = self.first_lives(cells, table).years_left()
        has_two = self.has_two_lives(cells)
        if has_two.any():
            second = self.second_lives(cells, table).years_left()
            years = np.where(has_two, np.maximum(years, second), years)
        return years

    def has_two_lives(self, cells: Cells) -> Flags:
        has_two: Flags = self.plan_key("lives")[cells.plan] == 2
        return has_two

    def cover_years(self, cells: Cells, table: Source | None = None) -> Integers:
        return self._years("cover", cells, otherwise=self.life_years(cells, table))

    def premium_years(self, cells: Cells, cover_years: Integers) -> Integers:
        return self._years("premium", cells, otherwise=cover_years)

    def _years(self, of: str, cells: Cells, otherwise: Integers) -> Integers:
        years = self.plan_key(f"{of}_years")[cells.plan]
        to_age = self.plan_key(f"{of}_to_age", NO_AGE)[cells.plan]
        by_age = np.where(to_age == NO_AGE, otherwise, to_age - cells.issue_age)
        return np.where(years > 0, years, by_age)

    def basis_of(self, cells: Cells) -> Basis:
        """The first cell's basis, for keys that all these cells share."""
        return self.bases[int(cells.basis[0])]


def _fee(plan: Plan, size: Floats) -> Floats:
    """Per unit: so much a thousand, up to so much a policy (Bruce). NaN if the size is needed."""
    limits = []
    if plan.fee_per_thousand is not None:
        limits.append(np.full(len(size), plan.fee_per_thousand / 1000))
    if plan.policy_fee is not None and not plan.rider:
        limits.append(plan.policy_fee / size)
    fee = np.min(limits, axis=0) if limits else np.zeros(len(size))
    return np.where(np.isnan(size) & plan.depends_on_size, np.nan, fee)
