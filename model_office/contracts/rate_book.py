"""A scenario's plans and bases as arrays, from which any cell's terms can be looked up."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.bases import Bases, KnownBases
from model_office.contracts.basis import Basis
from model_office.contracts.expenses import ExpenseRates
from model_office.contracts.experience import ExpectedRates
from model_office.contracts.treaties import Treaties
from model_office.methods.lives import Lives
from model_office.model_points import NO_AGE, ModelPoints
from model_office.rates import MortalityTable
from model_office.scenario.basis import Rule
from model_office.scenario.kept import values_in
from model_office.scenario.plans import Plan
from model_office.scenario.scenario import Scenario


class RateBook:
    """The rate book. `rules` are laid over the scenario's own."""

    def __init__(
        self, scenario: Scenario, rules: Sequence[Rule] = (), shared: KnownBases | None = None
    ) -> None:
        self.scenario, self.shared = scenario, shared
        self.settings = scenario.settings
        self.plans = list(scenario.settings.plans.values())
        self.bases = Bases(scenario, rules, shared or KnownBases())
        self.expected = ExpectedRates(scenario, self.bases.statute)
        self.expenses = ExpenseRates(self.settings)
        self.treaties = Treaties(self.settings)
        self._experience_turns = self.expected.turning_years | self.expenses.turning_years
        self._experience_turns |= self.treaties.turning_years
        self._made: WeakKeyDictionary[ModelPoints, dict[object, ModelPoints]] = WeakKeyDictionary()
        self._tables: dict[MortalityTable, int] = {}
        self._columns: dict[tuple[str, str], NDArray[Any]] = {}

    @staticmethod
    def sharing(scenario: Scenario, rules: Sequence[Rule] = ()) -> "RateBook":
        """For business in force, which takes long enough for its figures to be worth keeping."""
        if scenario.settings.in_force.file is None:
            return RateBook(scenario, rules)
        key = (scenario.inputs_but("experience", "expenses", "company"), *values_in(rules))
        topic = "bases under rules" if rules else "bases"
        return RateBook(scenario, rules, scenario.kept.get(topic, key, KnownBases, most=8))

    def plan_key(self, key: str, blank: float | str = 0) -> NDArray[Any]:
        """One key of every plan, with `blank` where it is not given."""
        if ("plan", key) not in self._columns:
            given = (getattr(plan, key) for plan in self.plans)
            self._columns["plan", key] = np.array([blank if v is None else v for v in given])
        return self._columns["plan", key]

    def plan_key_is(self, key: str, value: object, plan: Integers) -> Flags:
        """By row. A code that is no plan has each key's default."""
        of_code = Plan.model_fields[key].default == value
        by_plan = np.append(self.plan_key(key) == value, of_code)
        return by_plan.take(plan, mode="clip") if by_plan.any() else np.zeros(len(plan), bool)

    def once(
        self, make: Callable[["RateBook", ModelPoints], ModelPoints], rows: ModelPoints
    ) -> ModelPoints:
        """A batch is checked and then valued, and both start from what this makes of it."""
        if make not in (made := self._made.setdefault(rows, {})):
            made[make] = make(self, rows)
        return made[make]

    def basis_key(self, key: str, read: Callable[[Basis], Any] | None = None) -> NDArray[Any]:
        """Of every basis: a key, such as `setback` or `traits.linear`, or what is `read`."""
        known = self._columns.get(("basis", key))
        if known is None or len(known) < len(self.bases):
            known = np.array(list(map(read or attrgetter(key), self.bases)))
        self._columns["basis", key] = known
        return known

    def gives(self, key: str) -> Flags:
        """By plan: whether it has this key."""
        if ("given", key) not in self._columns:
            self._columns["given", key] = np.array(
                [getattr(p, key) is not None for p in self.plans]
            )
        return self._columns["given", key]

    def plans_with(self, key: str, cells: ModelPoints) -> list[tuple[Plan, Flags]]:
        """The plans among these cells that have a key, each with its cells."""
        having = self.has(key, cells)
        places = np.unique(cells.plan[having])
        return [(self.plans[place], having & (cells.plan == place)) for place in places]

    def has(self, key: str, cells: ModelPoints) -> Flags:
        """A paid-up policy has left its scales behind, but for a reduced one's benefits."""
        ended_by = "extended_years" if key in ("death_benefits", "endowments") else "paid_up"
        having: Flags = self.gives(key)[cells.plan]
        return having & (cells.column(ended_by) == 0) if ended_by in cells else having

    def rated(self, points: ModelPoints) -> ModelPoints:
        """With each row's basis, second life, band and fee."""
        points = points.assign(
            plan=np.asarray(points.plan, np.int64), issue_age=np.asarray(points.issue_age, np.int64)
        )
        return self._priced(self.on_their_bases(self._with_second_ages(points)))

    def on_their_bases(self, points: ModelPoints) -> ModelPoints:
        has_two = self.has_two_lives(points)
        second = self.bases.of(self.second_insured(points)) * has_two if has_two.any() else None
        year = points.issue_year if self._experience_turns else None
        return points.assign(basis=self.bases.of(points), second_basis=second, experience_year=year)

    def _with_second_ages(self, points: ModelPoints) -> ModelPoints:
        if not (has_two := self.has_two_lives(points)).any():
            return points.assign(second_age=None)
        fixed = self.plan_key("second_age", NO_AGE)[points.plan]
        apart = points.issue_age + self.plan_key("second_age_difference")[points.plan]
        ages = np.where(
            points.second_age == NO_AGE, np.where(fixed == NO_AGE, apart, fixed), points.second_age
        )
        return points.assign(second_age=np.where(has_two, ages, NO_AGE))

    def second_insured(self, points: ModelPoints) -> ModelPoints:
        """The same policies, as if on the second life alone."""
        second = points.assign(issue_age=points.second_age)
        for place in np.unique(points.plan[self.has_two_lives(points)]):
            life = self.plans[place].second_life
            own = second.living(life).only(life).columns
            second = second.assign(
                **{n: np.where(points.plan == place, own[n], second.column(n)) for n in life}
            )
        return second

    def sizes(self, points: ModelPoints) -> Floats:
        """Dollars a policy: the row's own, or else its plan's. NaN where neither is given."""
        of_plan = self.plan_key("average_size", np.nan)[points.plan]
        return np.where(points.average_size > 0, points.average_size, of_plan)

    def _priced(self, points: ModelPoints) -> ModelPoints:
        """With each row's band, and its policy fee per unit."""
        priced = self.has("gross_premiums", points)
        if not priced.any():
            return points
        band, sizes = np.zeros(len(points), np.int64), self.sizes(points)
        for place in (place for place, plan in enumerate(self.plans) if plan.bands):
            rows, bands = priced & (points.plan == place), self.plans[place].bands
            band[rows] = np.searchsorted([one.from_amount for one in bands], sizes[rows], "right")
        loaded = (
            self._fees(points.plan, sizes) * (1 + self.plan_key("fractional_loading"))[points.plan]
        )
        return points.assign(band=band, premium_extra=np.where(priced, loaded, np.nan))

    def _fees(self, plan: Integers, size: Floats) -> Floats:
        """Per unit: so much a thousand, up to so much a policy (Bruce). NaN without a size."""
        a_policy = np.where(self.plan_key("rider"), np.nan, self.plan_key("policy_fee", np.nan))
        a_unit = self.plan_key("fee_per_thousand", np.nan) / 1000
        fee = np.nan_to_num(np.fmin(a_unit[plan], a_policy[plan] / size))
        return np.where(np.isnan(size) & self.plan_key("depends_on_size")[plan], np.nan, fee)

    def eras(self, issue_years: Integers) -> tuple[Integers, Integers]:
        """Years whose issues are alike: the first of each era, and each year's era."""
        turning = sorted(self.bases.turning_years | self._experience_turns)
        era = np.searchsorted(turning, issue_years, "right")
        _, first, era = np.unique(era, return_index=True, return_inverse=True)
        return issue_years[first], era

    def on(self, standard: str, cells: ModelPoints) -> ModelPoints:
        """On another basis that theirs names, such as `nonforfeiture` or `for_tax`."""
        varied = {
            name: self.bases.varied(cells.column(name), standard)
            for name in ("basis", "second_basis")
            if name in cells
        }
        return cells.assign(**varied)

    def taken_over(self, cells: ModelPoints, source: "RateBook") -> ModelPoints:
        """Cells that another book has rated, for the same plans. They keep their bases."""
        places = np.array([self.bases.place(basis) for basis in source.bases])
        named = filter(cells.__contains__, ("basis", "second_basis"))
        return cells.assign(**{name: places[cells.column(name)] for name in named})

    def for_cash_values(self, cells: ModelPoints) -> ModelPoints:
        """They take no rating. A plan that has none keeps its own table."""
        has_values, varied = (
            self.plan_key("has_cash_values")[cells.plan],
            self.on("nonforfeiture", cells),
        )
        bases = {
            name: np.where(has_values, varied.column(name), cells.column(name))
            for name in ("basis", "second_basis")
            if name in cells
        }
        return cells.assign(table_rating=None, **bases)

    def first_lives(self, cells: ModelPoints) -> Lives:
        tables = self.basis_key("table", lambda basis: self._place_of(basis.mortality))
        return self._lives(tables, cells.basis, cells.issue_age, cells)

    def second_lives(self, cells: ModelPoints) -> Lives:
        tables = self.basis_key(
            "second_table", lambda basis: self._place_of(basis.second_mortality or basis.mortality)
        )
        return self._lives(tables, cells.second_basis, cells.second_age, cells)

    def has_select_rates(self, cells: ModelPoints) -> bool:
        has_two = bool(self.has_two_lives(cells).any())
        lives = [self.first_lives(cells), *([self.second_lives(cells)] if has_two else [])]
        return any(life.are_select for life in lives)

    def _place_of(self, table: MortalityTable) -> int:
        return self._tables.setdefault(table, len(self._tables))

    def _lives(self, tables: Integers, basis: Integers, age: Integers, cells: ModelPoints) -> Lives:
        age = age - self.basis_key("setback")[basis]
        return Lives(list(self._tables), tables[basis], age, cells.columns.get("table_rating"))

    def life_years(self, cells: ModelPoints) -> Integers:
        years = self.first_lives(cells).years_left()
        has_two = self.has_two_lives(cells)
        if has_two.any():
            years = np.where(
                has_two, np.maximum(years, self.second_lives(cells).years_left()), years
            )
        return years

    def has_two_lives(self, cells: ModelPoints) -> Flags:
        has_two: Flags = (self.plan_key("lives") == 2)[cells.plan]
        return has_two

    def cover_years(self, cells: ModelPoints) -> Integers:
        years = self._years("cover", cells, otherwise=self.life_years(cells))
        if (renews := self.has("renews_to_age", cells)).any():
            to_expiry = self.plan_key("renews_to_age")[cells.plan] - cells.issue_age
            years = np.where(renews & (years > 0), np.maximum(years, to_expiry), years)
        return np.where(cells.extended_years > 0, cells.extended_years, years)

    def renews_after(self, cells: ModelPoints) -> Integers:
        """The level period of term that then renews yearly; 0 for all other cover."""
        years = np.zeros(len(cells), np.int64)
        if (renews := self.has("renews_to_age", cells)).any():
            years = self._years("cover", cells, otherwise=years) * renews
        if (implied := self.has("unpriced_level_years", cells)).any():
            implied = implied & self.basis_key("traits.needs_renewal_rates")[cells.basis]
            years = np.where(implied, self.plan_key("unpriced_level_years")[cells.plan], years)
        return years * (years < self.cover_years(cells)) if years.any() else years

    def premium_years(self, cells: ModelPoints, cover_years: Integers) -> Integers:
        """A paid-up policy is valued as one bought by a single premium."""
        return np.where(cells.paid_up, 1, self._years("premium", cells, otherwise=cover_years))

    def _years(self, of: str, cells: ModelPoints, otherwise: Integers) -> Integers:
        years = self.plan_key(f"{of}_years")[cells.plan]
        to_age = self.plan_key(f"{of}_to_age", NO_AGE)[cells.plan]
        by_age = np.where(to_age == NO_AGE, otherwise, to_age - cells.issue_age)
        return np.where(years > 0, years, by_age)

    def basis_of(self, cells: ModelPoints) -> Basis:
        """The first cell's basis, for keys that all these cells share."""
        return self.bases[int(cells.basis[0])]
