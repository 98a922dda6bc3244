"""The deaths and withdrawals that a company expects, as against those it values on."""

from collections.abc import Callable, Iterator

import numpy as np

from model_office.arrays import Flags, Floats
from model_office.contracts.rules import Rules
from model_office.contracts.statute import EVERY_YEAR, OLDEST_JUVENILE, Issue, Statute
from model_office.grouping import distinct
from model_office.inputs.families import IMPROVING
from model_office.inputs.source import Source
from model_office.methods.lives import Lives
from model_office.model_points import ATTRIBUTES, ModelPoints
from model_office.scenario.experience import Expected
from model_office.scenario.fields import MOST_YEARS
from model_office.scenario.references import STATUTORY, Family
from model_office.scenario.scenario import Scenario

Rows = Flags | slice


class ExpectedRates:
    """Rates run by policy year and cell. A policy year counts in the calendar year it ends in."""

    def __init__(self, scenario: Scenario, statute: Statute) -> None:
        self._scenario, self._statute, settings = scenario, statute, scenario.settings
        self._given = given = settings.experience
        self._rules = Rules(given.rules, settings.plans)
        self._changes = {rule.from_year for rule in given.rules if rule.from_year}
        self._changes |= {rule.to_year + 1 for rule in given.rules if rule.to_year}
        self.turning_years = set(self._rules.turning_years)
        """The years of issue whose experience may differ from that of the year before."""
        if self._changes:
            self.turning_years |= {*range(min(self._changes) - MOST_YEARS, max(self._changes))}
        named = [value for keys in (given, *given.rules) for _, value in keys]
        named += [settings.valuation.mortality] if given.mortality is None else []
        families = {value.family for value in named if isinstance(value, Family)}
        self.turning_years |= statute.turning_years if STATUTORY in families else set()
        self.turning_years.update(EVERY_YEAR if IMPROVING in families else ())
        self._is_annuity = np.array([plan.is_annuity for plan in settings.plans.values()])

    def mortality(
        self, cells: ModelPoints, years: int, *, second: bool = False, dated: bool = True
    ) -> Floats:
        """Of one life. For the second, `cells` are `second_insured`."""

        def rates(keys: Expected, some: ModelPoints) -> Floats:
            table, times = self.lives(keys, some, second).mortality(years), keys.mortality_multiple
            return table if times == 1 else np.where(table == 1, 1, np.minimum(table * times, 1))

        return self._by_rule(cells, years, rates, dated)

    def withdrawal(self, cells: ModelPoints, years: int) -> Floats:
        def rates(keys: Expected, _: ModelPoints) -> Floats:
            if keys.withdrawal is None:
                return np.zeros((years, 1))
            table = self._scenario.withdrawal(keys.withdrawal).over(years)
            return np.minimum(table * keys.withdrawal_multiple, 1)[:, None]

        return self._by_rule(cells, years, rates, dated=True)

    def _by_rule(
        self,
        cells: ModelPoints,
        years: int,
        rates_of: Callable[[Expected, ModelPoints], Floats],
        dated: bool,
    ) -> Floats:
        if not self._given.rules:
            return rates_of(self._given, cells)
        ends_in = cells.experience_year + np.arange(1, years + 1)[:, None]
        rates = np.zeros(ends_in.shape)
        for rows, start, keys in self.periods(cells):
            if dated or not start:
                has_begun = ends_in[:, rows] >= start
                rates[:, rows] = np.where(has_begun, rates_of(keys, cells[rows]), rates[:, rows])
        return rates

    def periods(self, cells: ModelPoints) -> Iterator[tuple[Rows, int, Expected]]:
        """Some rows, a calendar year, and the keys that hold for them from then on. In order."""
        if not self._given.rules:
            yield slice(None), 0, self._given
            return
        kinds, kind = cells.only(["plan", "experience_year", *self._rules.attributes]).cells()
        by_kind = self._rules.applying(kinds.assign(issue_year=kinds.experience_year))
        for applying in dict.fromkeys(by_kind):
            rows, before = np.array([own == applying for own in by_kind])[kind], None
            for start in (0, *sorted(self._changes)):
                now = [place for place in applying if self._holds(place, start)]
                if now != before:
                    yield rows, start, self._given.model_copy(update=self._rules.changes(now))
                before = now

    def _holds(self, place: int, year: int) -> bool:
        rule = self._given.rules[place]
        return (rule.from_year or 0) <= year <= (rule.to_year or year)

    def lives(self, keys: Expected, cells: ModelPoints, second: bool = False) -> Lives:
        valuation, female = self._scenario.settings.valuation, cells.are(sex="female")
        age = cells.issue_age - female * keys.female_setback
        own = keys.second_mortality or (None if keys.mortality else valuation.second_mortality)
        men = (own if second else None) or keys.mortality or valuation.mortality
        women = (own if second else None) or keys.female_mortality or men
        rating = cells.columns.get("table_rating")
        if isinstance(men, Source) and isinstance(women, Source):
            tables = list(dict.fromkeys(map(self._scenario.mortality, (men, women))))
            return Lives(tables, female * (len(tables) - 1), age, rating)
        young = np.minimum(age, OLDEST_JUVENILE + 1)
        is_annuity = self._is_annuity[cells.plan]
        told_by = cells.only(["experience_year", *ATTRIBUTES]).columns.values()
        rows, kind = distinct([young, is_annuity.astype(np.int8), *told_by])
        by_kind = [
            self._statute.table(
                women if female[row] else men,
                Issue(
                    int(cells.experience_year[row]),
                    life,
                    int(young[row]),
                    is_annuity=is_annuity[row],
                ),
            )
            for row, life in zip(rows, cells[rows].each_life(), strict=True)
        ]
        tables = list(dict.fromkeys(by_kind))
        return Lives(tables, np.array(list(map(tables.index, by_kind)))[kind], age, rating)
