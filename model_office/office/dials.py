"""Turns the dials of a scenario: growth first, then the others in the order written."""

from dataclasses import dataclass, replace

import numpy as np

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.errors import InputError, suggestion
from model_office.model_points import CARRIED, ModelPoints
from model_office.notices import Notice, Place, assumed, fault
from model_office.rates import OLDEST_AGE
from model_office.scenario.dials import ByYear, Dial
from model_office.scenario.scenario import Scenario
from model_office.wording import listed

NOT_MOVED = -1


@dataclass(frozen=True, eq=False)
class Issues:
    mix: ModelPoints
    """The kinds of policy issued. Where a dial has added some, `moved_by` gives its place."""
    amounts: Floats
    """By year of issue, from year 1, and row of the mix."""
    notices: tuple[Notice, ...] = ()


def per_unit(mix: ModelPoints) -> ModelPoints:
    """With any premium of its own as a rate, which holds whatever is done to the amounts."""
    if "gross_premium" not in mix:
        return mix
    return mix.assign(gross_premium=None, premium_rate=ratio(mix.gross_premium, mix.amount, np.nan))


def dialed(scenario: Scenario, mix: ModelPoints) -> Issues:
    settings, mix = scenario.settings, per_unit(mix)
    turns = [_Turn(scenario, place, *named) for place, named in enumerate(settings.dials.items())]
    idle = []
    growth = np.full((settings.years, 1), settings.issues.growth)
    for turn in turns:
        if turn.dial.growth is not None:
            reach = turn.reach(mix)
            growth = growth + reach * (turn.latest(turn.dial.growth)[0][:, None] - growth)
            idle += [] if (reach * mix.amount)[1:].any() else [turn]
    growth[0] = 0
    amounts = mix.amount * np.cumprod(1 + growth, axis=0)
    issues = Issues(mix, amounts)
    for turn in turns:
        if turn.dial.growth is None:
            idle += [] if (turn.reach(issues.mix) * issues.amounts).any() else [turn]
            issues = turn.moved(issues) if turn.dial.moves else turn.resized(issues)
    notices = (
        assumed(
            "idle_dial",
            f"The dial {turn.name} changes nothing, since no business is issued in its plans, ages "
            f"and years. The projection runs from {turn.years[0]} to {turn.years[-1]}.",
            place=Place(key=f"dials.{turn.name}"),
        )
        for turn in idle
    )
    return replace(issues, notices=tuple(notices))


@dataclass(frozen=True, eq=False)
class _Turn:
    """One dial, within the years of its scenario."""

    scenario: Scenario
    place: int
    name: str
    dial: Dial

    @property
    def years(self) -> Integers:
        return self.scenario.settings.first_year + np.arange(self.scenario.settings.years)

    @property
    def start(self) -> int:
        return self.dial.start(self.scenario.settings.first_year)

    def chosen(self, mix: ModelPoints) -> Flags:
        dial, names = self.dial, self.scenario.plan_names
        oldest = OLDEST_AGE if dial.to_age is None else dial.to_age
        of_plan = np.isin(names, dial.plans or names)[mix.plan]
        return of_plan & (mix.issue_age >= (dial.from_age or 0)) & (mix.issue_age <= oldest)

    def reach(self, mix: ModelPoints) -> Floats:
        """How far the dial is turned, from 0 to 1, by year and row."""
        graded = np.clip((self.years - self.start + 1) / self.dial.grade_years, 0, 1)
        return np.outer(graded * (self.years <= (self.dial.to_year or np.inf)), self.chosen(mix))

    def latest(self, given: ByYear) -> tuple[Floats, Integers]:
        """Each year's latest figure, and the place of the year that it was given for."""
        if not isinstance(given, dict):
            given = dict(enumerate(given if isinstance(given, tuple) else [given], self.start))
        years, figures = map(np.array, zip(*sorted(given.items()), strict=True))
        latest = np.maximum(np.searchsorted(years, self.years, side="right") - 1, 0)
        return figures[latest], np.clip(years[latest] - self.years[0], 0, len(self.years) - 1)

    def resized(self, issues: Issues) -> Issues:
        dial, reach = self.dial, self.reach(issues.mix)
        times: Floats | float = float(not dial.stop) if dial.scale is None else dial.scale
        if dial.volume is not None:
            times = self._to_volume(issues, dial.volume)[:, None]
        return replace(issues, amounts=issues.amounts * (1 - reach + reach * times))

    def _to_volume(self, issues: Issues, given: ByYear) -> Floats:
        sold = issues.mix.plan[self.chosen(issues.mix) & issues.amounts.any(axis=0)]
        if len(unlike := np.unique(self.scenario.amounts_are[sold])) > 1:
            raise self._fault(
                f"one volume cannot cover {listed(unlike)}. Name plans of one sort in `plans`."
            )
        volume, given_in = self.latest(given)
        total = (issues.amounts @ self.chosen(issues.mix))[given_in]
        is_due = (self.years >= self.start) & (self.years <= (self.dial.to_year or np.inf))
        if (lacking := is_due & (total == 0) & (volume > 0)).any():
            raise self._fault(
                f"its plans and ages have no business in {self.years[given_in][lacking][0]}, so "
                "there is no mix to spread the volume over. Move some business to them first."
            )
        return ratio(volume, total)

    def moved(self, issues: Issues) -> Issues:
        dial, mix = self.dial, issues.mix
        leaving = issues.amounts * (self.reach(mix) * dial.share)
        rows = np.flatnonzero(leaving.any(axis=0))
        plan, age = mix.plan[rows], mix.issue_age[rows] + (dial.age_shift or 0)
        if (outside := rows[(age < 0) | (age > OLDEST_AGE)]).size:
            name, old_age = (
                self.scenario.plan_names[mix.plan[outside[0]]],
                mix.issue_age[outside[0]],
            )
            raise self._fault(
                f"it moves {name} from age {old_age} to age {old_age + dial.age_shift}, at which "
                "no plan can be issued. Narrow the dial by from_age or to_age, or shift by less."
            )
        if dial.move_to is not None:
            plan = np.full(len(rows), self.scenario.plan_names.index(dial.move_to))
        old, new = self.scenario.amounts_are[mix.plan[rows]], self.scenario.amounts_are[plan]
        if (old != new).any():
            raise self._fault(
                f"it would turn {old[old != new][0]} into {new[0]}, which is another sort of "
                "amount. Name plans of one sort in `plans`. To sell less of one sort and more of "
                "another, put both in the mix, and give each a dial with scale or volume."
            )
        arrivals = mix[rows].assign(plan=plan, issue_age=age, amount=0.0, moved_by=self.place)
        if dial.move_to is not None or dial.age_shift:  # a premium is for one plan and age
            arrivals = arrivals.assign(premium_rate=None)
        if dial.treaty is not None:
            treaties = list(self.scenario.settings.treaties)
            if dial.treaty not in treaties:
                unknown = suggestion(dial.treaty, treaties)
                raise self._fault(f'no treaty is called "{dial.treaty}". {unknown}')
            arrivals = arrivals.assign(treaty=treaties.index(dial.treaty))
        if "moved_by" not in mix:
            mix = mix.assign(moved_by=NOT_MOVED)
        amounts = np.hstack([issues.amounts - leaving, leaving[:, rows]])
        return _merged(ModelPoints.joined([mix, arrivals]), amounts)

    def _fault(self, words: str) -> InputError:
        return InputError(fault("bad_dial", words, place=self.scenario.place("dials", self.name)))


def _merged(mix: ModelPoints, by_year: Floats) -> Issues:
    """With like rows as one, so that many dials do not multiply the rows."""
    kinds, row = mix.cells(*CARRIED, "premium_rate")
    amounts = np.zeros((len(kinds), len(by_year)))
    np.add.at(amounts, row, by_year.T)
    moved_by = np.full(len(kinds), NOT_MOVED)
    np.maximum.at(moved_by, row, mix.column("moved_by"))
    moved_by[row[mix.amount > 0]] = NOT_MOVED
    return Issues(kinds.assign(amount=np.bincount(row, mix.amount), moved_by=moved_by), amounts.T)
