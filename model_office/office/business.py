"""All that an office issues or already holds, checked and ready to project."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.model_points import ModelPoints
from model_office.notices import MATERIAL, Cure, Notice, Weight, assumed, of_weight
from model_office.office.dials import Issues
from model_office.office.forecast import RUN_OFF_YEARS, Forecast
from model_office.office.gain import notices_on_flows
from model_office.office.issues import issues_by_year, rated_issues
from model_office.office.omissions import (
    Stake,
    before_reinsurance,
    on_treaties,
    stake_in_mix,
    sums_in,
    weighed,
)
from model_office.office.opening import opening_business
from model_office.office.roll_up import IssueSchedule, roll_up
from model_office.progress import OnProgress, unwatched
from model_office.scenario.basis import Rule
from model_office.scenario.fields import MOST_YEARS
from model_office.scenario.scenario import Scenario
from model_office.valuation.cash_flows import missing_premiums, missing_terms
from model_office.valuation.quantities import Quantity

Holdings = Sequence[tuple[ModelPoints, Floats]]
View = Callable[[Integers, bool], Flags | bool]
"""Which business to count, given its years of issue and whether it comes from the mix."""
_BEAR_ON_PROFIT = ("valuation_deaths", "no_lapses", "no_margin")


@dataclass(frozen=True, eq=False)
class Business:
    rate_book: RateBook
    new: Issues | None
    """Its mix is rated, and each row has the first year as its `issue_year`."""
    opening: ModelPoints | None
    notices: tuple[Notice, ...]
    forecast: Forecast | None = None
    names: Sequence[str] = ()
    """Of the scenario's plans, and then of any codes that stand as plans."""

    @staticmethod
    def of(
        scenario: Scenario, rules: Sequence[Rule] = (), progress: OnProgress = unwatched
    ) -> Business:
        rate_book, issues = RateBook.sharing(scenario, rules), issues_by_year(scenario)
        opening, forecast, names, on_opening = opening_business(rate_book, progress)
        new = rated_issues(rate_book, issues) if issues and issues.amounts.any() else None
        if new is None and opening is None and forecast is None:
            raise InputError(
                *of_weight(Weight.CHANGES, on_opening),
                scenario.fault(
                    "issues.mix",
                    "there is no business to project.",
                    Cure("Give a year's sales, or else start from an extract", "in_force.file"),
                ),
            )
        business = Business(rate_book, new, opening, (), forecast, names or scenario.plan_names)
        notices = (
            *scenario.notices,
            *on_opening,
            *(issues.notices if issues else ()),
            *(_on_issues_ceded(rate_book, new) if new else ()),
            *notices_on_experience(rate_book, business.held),
        )
        return replace(business, notices=notices)

    def new_issues_on(self, rules: Sequence[Rule]) -> Business:
        """Without the modeled business in force, and with these rules laid over the scenario's."""
        rate_book = RateBook(self.rate_book.scenario, rules)
        issues = issues_by_year(rate_book.scenario)
        assert issues is not None
        new = rated_issues(rate_book, issues)
        return replace(self, rate_book=rate_book, new=new, opening=None, notices=())

    @cached_property
    def held(self) -> list[tuple[ModelPoints, Floats]]:
        """The new and the opening business, with amounts by year from `issue_year` and by row."""
        new = [(self.new.mix, self.new.amounts)] if self.new else []
        return new + ([(self.opening, self.opening.amount[None])] if self.opening else [])

    @cached_property
    def plans(self) -> Integers:
        """The places of the plans that have business."""
        forecast = [self.forecast.plans] if self.forecast else []
        return np.unique(np.concatenate([*(rows.plan for rows, _ in self.held), *forecast]))

    @cached_property
    def plan_names(self) -> list[str]:
        return [self.names[plan] for plan in self.plans.tolist()]

    @property
    def longest_cover(self) -> int:
        covers = [int(self.rate_book.cover_years(rows).max()) for rows, _ in self.held]
        return max([*covers, RUN_OFF_YEARS if self.forecast else 0])

    @property
    def has_premiums(self) -> bool:
        return not any(any(missing_premiums(self.rate_book, rows)) for rows, _ in self.held)

    def terms_lacking(self) -> Iterator[str]:
        """All that the cash flows need and the plans do not give."""
        for rows, _ in self.held:
            yield from missing_terms(self.rate_book, rows)

    def notices_on_flows(self) -> list[Notice]:
        """A forecast's margin is after expenses, so they matter to modeled business alone."""
        return [*notices_on_flows(self.rate_book)] if self.held else []

    def by_plan(
        self, quantities: Sequence[Quantity], years: range, views: Mapping[str, View]
    ) -> xr.Dataset:
        """Over `view`, `plan` and `year`, with all the notices."""
        axes = xr.Coordinates(
            {"view": list(views), "plan": self.plan_names, "year": np.array(years)}
        )
        cube = roll_up(self.rate_book, self.schedules(views), quantities, axes)
        self.add_forecast(
            [cube.variables[one.name].values for one in quantities], quantities, years, views
        )
        cube.attrs["notices"] = tuple(dict.fromkeys([*self.notices, *cube.attrs["notices"]]))
        return cube

    def add_forecast(
        self,
        cubes: Iterable[Floats],
        quantities: Sequence[Quantity],
        years: range,
        views: Mapping[str, View],
    ) -> None:
        """To each quantity's figures by view, plan and year. It counts as old business."""
        if self.forecast:
            before = np.array([self.rate_book.settings.first_year - 1])
            shown = np.flatnonzero([np.all(view(before, False)) for view in views.values()])
            lines = np.searchsorted(self.plans, self.forecast.plans)
            for cube, figures in zip(cubes, self.forecast.figures(quantities, years), strict=True):
                np.add.at(cube, (shown[:, None], lines), figures)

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


def _on_issues_ceded(rate_book: RateBook, new: Issues) -> Iterator[Notice]:
    mix = new.mix.assign(amount=new.amounts.sum(axis=0))
    if (outside := rate_book.treaties.share_outside(mix)).any():
        ceded, whole = (stake_in_mix(rate_book, mix, mix.amount * part) for part in (outside, 1))
        notice = before_reinsurance(ceded, whole)
        yield notice.of("On new issues").but(number=None)
    if rate_book.treaties:
        yield from on_treaties(rate_book, mix)


def notices_on_experience(rate_book: RateBook, held: Holdings) -> Iterator[Notice]:
    """They are only assumed here. See `on_tax_or_profit`."""
    expected = rate_book.settings.experience
    if expected.mortality is not None and expected.withdrawal is not None:
        return
    whole = _stake(rate_book, held)
    if any(whole) and expected.mortality is None:
        yield _valuation_deaths(rate_book, whole)
    if expected.withdrawal is None:
        if any(rule.withdrawal for rule in expected.rules):
            rates = rate_book.expected.withdrawal
            held = [(rows, each * ~rates(rows, MOST_YEARS).any(axis=0)) for rows, each in held]
        staying = _stake(rate_book, held)._replace(income=0)  # an income cannot be surrendered
        if max(staying) >= 0.5:
            what = "There are no lapses or surrenders on {}."
            cure = Cure("Give the lapse rates", "experience.withdrawal", "0.05")
            notice = weighed("no_lapses", what, staying, whole, cure=cure)
            yield notice.but(weight=Weight.ASSUMED, number=None)


def on_tax_or_profit(notices: Iterable[Notice], business: Business) -> list[Notice]:
    """A reserve can do without lapses or true deaths. A profit or a strategy cannot."""
    settings, whole = business.rate_book.settings, _stake(business.rate_book, business.held)
    expected = settings.experience
    if (
        any(whole)
        and expected.mortality == settings.valuation.mortality
        and expected.mortality_multiple == 1
    ):
        notices = [*notices, _valuation_deaths(business.rate_book, whole)]
    return [
        notice.but(weight=Weight.CHANGES)
        if notice.kind in _BEAR_ON_PROFIT and (notice.share or 0) >= MATERIAL
        else notice
        for notice in notices
    ]


def _stake(rate_book: RateBook, held: Holdings) -> Stake:
    return Stake().plus(*(stake_in_mix(rate_book, rows, each.sum(axis=0)) for rows, each in held))


def _valuation_deaths(rate_book: RateBook, whole: Stake) -> Notice:
    settings = rate_book.settings
    table = rate_book.scenario.table_name(settings.valuation.mortality)
    by_rule = any(rule.mortality for rule in settings.experience.rules)
    errs = ["overstates deaths"] if whole.face else []
    errs += ["understates the deaths of annuitants"] if whole.income or whole.premium else []
    fact = (
        f"Expected deaths follow {table}, as the valuation does, on {sums_in(whole)}"
        f"{', but where a rule gives others' if by_rule else ''}. "
        f"Such a table {' and '.join(errs)}."
    )
    family = "2015-vbt" if whole.face else "2012-iar"
    cure = Cure("Give the deaths expected", "experience.mortality", f'{{ family = "{family}" }}')
    return assumed("valuation_deaths", fact, cure=cure, dollars=whole.face or None, share=1.0)
