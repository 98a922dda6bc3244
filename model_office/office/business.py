"""All that an office issues or already holds, checked and ready to project."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.model_points import ModelPoints
from model_office.office.dials import Issues
from model_office.office.issues import issues_by_year, rated_issues
from model_office.office.opening import opening_business
from model_office.office.roll_up import IssueSchedule, roll_up
from model_office.progress import OnProgress, unwatched
from model_office.scenario.basis import Rule
from model_office.scenario.scenario import Scenario
from model_office.valuation.quantities import Quantity

View = Callable[[Integers, bool], Flags | bool]
"""Which business to count, given its years of issue and whether it comes from the mix."""


@dataclass(frozen=True, eq=False)
class Business:
    rate_book: RateBook
    new: Issues | None
    """Its mix is rated, and each row has the first year as its `issue_year`."""
    opening: ModelPoints | None
    notices: tuple[str, ...]

    @staticmethod
    def of(
        scenario: Scenario, rules: Sequence[Rule] = (), progress: OnProgress = unwatched
    ) -> Business:
        rate_book, issues = RateBook(scenario, rules), issues_by_year(scenario)
        opening, notices = opening_business(rate_book, progress)
        new = rated_issues(rate_book, issues) if issues and issues.amounts.any() else None
        if new is None and opening is None:
            raise InputError(
                f"{scenario.where()}, issues.mix: there is no business to project. "
                "Give a mix that is issued in some year, or an [in_force] file."
            )
        notices += [*(issues.notices if issues else ()), *notices_on_experience(rate_book)]
        return Business(rate_book, new, opening, (*scenario.notices, *notices))

    def new_issues_on(self, rules: Sequence[Rule]) -> Business:
        """The mix alone, with these rules laid over the scenario's. No file is read again."""
        rate_book = RateBook(self.rate_book.scenario, rules)
        issues = issues_by_year(rate_book.scenario)
        assert issues is not None
        return Business(rate_book, rated_issues(rate_book, issues), None, ())

    @cached_property
    def held(self) -> list[tuple[ModelPoints, Floats]]:
        """The new and the opening business, with amounts by year from `issue_year` and by row."""
        new = [(self.new.mix, self.new.amounts)] if self.new else []
        return new + ([(self.opening, self.opening.amount[None])] if self.opening else [])

    @cached_property
    def plans(self) -> Integers:
        """The places of the plans that have business."""
        return np.flatnonzero(np.bincount(np.concatenate([rows.plan for rows, _ in self.held])))

    @cached_property
    def plan_names(self) -> list[str]:
        return [self.rate_book.scenario.plan_names[plan] for plan in self.plans.tolist()]

    @property
    def longest_cover(self) -> int:
        return max(int(self.rate_book.cover_years(rows).max()) for rows, _ in self.held)

    def by_plan(
        self, quantities: Sequence[Quantity], years: range, views: Mapping[str, View]
    ) -> xr.Dataset:
        """Over `view`, `plan` and `year`, with all the notices."""
        axes = xr.Coordinates(
            {"view": list(views), "plan": self.plan_names, "year": np.array(years)}
        )
        cube = roll_up(self.rate_book, self.schedules(views), quantities, axes)
        cube.attrs["notices"] = tuple(dict.fromkeys([*self.notices, *cube.attrs["notices"]]))
        return cube

    def schedules(self, views: Mapping[str, View]) -> list[IssueSchedule]:
        """Each is grouped by the places of its plans among `plans`."""
        schedules = []
        for rows, amounts in self.held:
            is_new = rows is not self.opening
            issue_year = np.arange(len(amounts))[:, None] + rows.issue_year[: 1 if is_new else None]
            shown = [view(issue_year, is_new) for view in views.values()]
            in_view = (
                np.stack([np.broadcast_to(each, issue_year.shape) for each in shown]) * amounts
            )
            schedules.append(IssueSchedule(rows, in_view, np.searchsorted(self.plans, rows.plan)))
        return schedules


def notices_on_experience(rate_book: RateBook) -> Iterator[str]:
    settings = rate_book.settings
    expected = settings.experience
    if expected.mortality is None:
        table = rate_book.scenario.table_name(settings.valuation.mortality)
        yield f"experience.mortality is not given, so deaths follow {table}, whatever the rules."
    if expected.withdrawal is None:
        but = " but by a rule" if any(rule.withdrawal for rule in expected.rules) else ""
        yield f"experience.withdrawal is not given, so no policy is withdrawn{but}."
