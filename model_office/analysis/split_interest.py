"""Connolly's plan: one valuation rate for n years, and another after. Solves for n."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from model_office.analysis.arguments import checked
from model_office.arrays import Floats, Integers
from model_office.contracts.checks import check_cells
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError, refuse
from model_office.inputs.source import Section
from model_office.methods.premiums import NEGLIGIBLE
from model_office.model_points import ALWAYS_SHOWN, ModelPoints
from model_office.notices import Notice, changes_the_answer
from model_office.scenario.basis import InterestPeriod, Rule, Schedule
from model_office.scenario.fields import Age, InterestRate, Number, Years
from model_office.scenario.references import PlanName
from model_office.scenario.scenario import Scenario, ScenarioOrName, as_scenario
from model_office.valuation.cautions import cautions
from model_office.valuation.reserve import reserve_by
from model_office.valuation.valuation import Valuation, valuations


class SplitInterestQuestion(Section):
    first: InterestRate
    later: InterestRate
    match: Literal["premium", "reserve", "reserve_with_deficiency"]
    like: InterestRate | None
    target: Number | None
    year: Years
    plan: tuple[PlanName, ...]
    age: tuple[Age, ...]
    once: bool

    def schedule(self, years: int) -> Schedule:
        return InterestPeriod(rate=self.first, years=years), InterestPeriod(rate=self.later)


@dataclass(frozen=True, eq=False, repr=False)
class SplitInterest:
    scenario: Scenario
    question: SplitInterestQuestion
    rows: pd.DataFrame
    """By plan and issue age: `years` at the first rate, `target` and `achieved` per 1,000, and
    `crossover_year`, from which the reserve exceeds that at the lower rate."""
    notices: tuple[Notice, ...]

    def to_frame(self) -> pd.DataFrame:
        return self.rows.copy()


def solve_split_interest(
    scenario: ScenarioOrName,
    first: float | str,
    later: float | str,
    *,
    match: str = "premium",
    like: float | str | None = None,
    target: float | None = None,
    year: int = 1,
    plans: Sequence[str] = (),
    ages: Sequence[int] = (),
    once: bool = False,
) -> SplitInterest:
    """The whole years at `first` that bring a figure closest to `target`, or to that at `like`.

    With `once`, one number of years serves all, and brings the mix's total closest (Hoskins).
    """
    scenario = as_scenario(scenario)
    question = checked(
        SplitInterestQuestion, scenario, first=first, later=later, match=match, like=like,
        target=target, year=year, plan=plans, age=ages, once=once,
    )  # fmt: skip
    mix = _chosen_cells(scenario, question)
    refuse(
        f"plan: {name} is an annuity, and split-interest is for life insurance. "
        "Choose other plans with --plan."
        for name in (scenario.plan_names[plan] for plan in np.unique(mix.plan))
        if scenario.settings.plans[name].is_annuity
    )
    cover_years = _cover_years(scenario, mix, question)
    choices = np.arange(1, cover_years.max() + 1)
    figures = np.array(
        [_figure(scenario, mix, question, question.schedule(int(n))) for n in choices]
    )
    if question.like is None:
        aim = np.full(len(mix.plan), question.target)
    else:
        aim = _figure(scenario, mix, question, (InterestPeriod(rate=question.like),))

    miss = figures - aim
    if question.once:
        miss = np.broadcast_to((miss @ mix.amount)[:, None], miss.shape)
    best = np.abs(miss).round(12).argmin(axis=0)
    crossover, notices = _consequences(scenario, mix, question, choices[best])
    if ((miss > NEGLIGIBLE).all(axis=0) | (miss < -NEGLIGIBLE).all(axis=0)).any():
        fact = "For some cells no year of change reaches the target; the closest is shown."
        notices.append(changes_the_answer("target_missed", fact))
    rows = {
        "plan": np.array(scenario.plan_names)[mix.plan],
        "issue_age": mix.issue_age,
        **mix.lives(ALWAYS_SHOWN),
        "years": choices[best],
        "target": aim,
        "achieved": figures[best, np.arange(len(best))],
        "crossover_year": pd.Series(crossover).astype("Int64"),
    }
    return SplitInterest(scenario, question, pd.DataFrame(rows), tuple(dict.fromkeys(notices)))


def crossover_year(valuation: Valuation) -> Floats:
    """By cell: the first year whose terminal reserve exceeds that at the schedule's lowest rate."""
    lowest, contract = min(period.rate for period in valuation.basis.interest), valuation.contract
    level = replace(contract, interest=np.broadcast_to(lowest, contract.interest.shape))
    excess = (
        valuation.reserve.terminal
        - reserve_by(valuation.basis.traits, level, valuation.basis).terminal
    )
    exceeds = excess > NEGLIGIBLE
    return np.where(exceeds.any(axis=0), exceeds.argmax(axis=0) + 1, np.nan)


def _chosen_cells(scenario: Scenario, question: SplitInterestQuestion) -> ModelPoints:
    mix = scenario.mix
    plans = [scenario.library.position_of(name) for name in question.plan]
    if question.age and (plans or mix is not None):
        plans = plans or ([] if mix is None else np.unique(mix.plan[mix.amount > 0]).tolist())
        plan, age = (grid.ravel() for grid in np.meshgrid(plans, question.age, indexing="ij"))
        return ModelPoints(plan=plan, issue_age=age, amount=np.ones(len(age)))
    if mix is not None:
        rows = (mix.amount > 0) & (np.isin(mix.plan, plans) if plans else True)
        if rows.any() and np.isin(plans, mix.plan[rows]).all():
            cells, cell = mix[rows].cells("average_size")
            return cells.assign(amount=np.bincount(cell, mix.amount[rows]))
    raise InputError("age: the mix has no business on such a plan. Give --plan and --age.")


def _valued(
    scenario: Scenario, mix: ModelPoints, schedule: Schedule
) -> list[tuple[Integers, Valuation]]:
    rate_book = RateBook(scenario, [Rule(interest=schedule)])
    cells = rate_book.rated(mix.assign(issue_year=scenario.settings.first_year))
    check_cells(rate_book, cells, with_experience=False)
    return list(valuations(rate_book, cells))


def _cover_years(scenario: Scenario, mix: ModelPoints, question: SplitInterestQuestion) -> Integers:
    """Each cell's cover, once the question is found to make sense for it."""
    if (question.like is None) == (question.target is None):
        raise InputError(
            "target: give either --like, a level rate to match, or --target, a figure."
        )
    if question.first == question.later:
        raise InputError(
            "later: the two rates are the same, so no year changes anything. Part them."
        )
    cover_years = np.zeros(len(mix.plan), np.int64)
    for places, valuation in _valued(scenario, mix, question.schedule(1)):
        cover_years[places] = valuation.contract.cover_years
        unpriced = valuation.cells.plan[np.isnan(valuation.cells.premium_extra)]
        if question.match == "reserve_with_deficiency" and len(unpriced):
            name = scenario.plan_names[unpriced[0]]
            raise InputError(
                f"{scenario.where()}, plans.{name}.gross_premiums: a deficiency reserve needs "
                "gross premiums. Give them, or match the reserve alone."
            )
    if question.match != "premium" and question.year > cover_years.min():
        raise InputError(
            f"year: some of these plans end after {cover_years.min()} years. Take an earlier one."
        )
    return cover_years


def _figure(
    scenario: Scenario, mix: ModelPoints, question: SplitInterestQuestion, schedule: Schedule
) -> Floats:
    figure = np.zeros(len(mix.plan))
    for places, valuation in _valued(scenario, mix, schedule):
        reserve = valuation.reserve
        if question.match == "premium":
            # The renewal premium, where there is one: a modified first year says little.
            year = np.minimum(valuation.contract.premium_years, 2)
            figure[places] = reserve.net_premium[year - 1, np.arange(len(places))]
        else:
            figure[places] = reserve.terminal[question.year - 1]
        if question.match == "reserve_with_deficiency":
            figure[places] += reserve.terminal_deficiency[question.year - 1]
    return 1000 * figure


def _consequences(
    scenario: Scenario, mix: ModelPoints, question: SplitInterestQuestion, years: Integers
) -> tuple[Floats, list[Notice]]:
    crossover, notices = np.full(len(years), np.nan), []
    for chosen in np.unique(years):
        rows = np.flatnonzero(years == chosen)
        for places, valuation in _valued(scenario, mix[rows], question.schedule(int(chosen))):
            crossover[rows[places]] = crossover_year(valuation)
            notices += [*scenario.notices, *cautions(valuation)]
    return crossover, notices
