"""The plans and ages to be tested, and the share of the mix at each."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.contracts.checks import check_cells, flaws
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.model_points import ATTRIBUTES, Life, ModelPoints
from model_office.notices import Cure, Notice, assumed
from model_office.office.issues import issues_by_year
from model_office.scenario.fields import Age, Year
from model_office.scenario.lives import LifeKeys
from model_office.scenario.references import PlanName, as_list
from model_office.wording import listed

ROSSERS_AGES = (10, 20, 30, 40, 50, 60)
MOST_CELLS = 20_000
MOST_AGES_LISTED = 8


@dataclass(frozen=True, eq=False)
class PlansByAges:
    """Plans by ages. `cells` are those that can be issued, each at its `row` and `column`."""

    plans: Integers
    plan_names: list[str]
    ages: Integers
    life: Life
    issue_year: int
    cells: ModelPoints
    row: Integers
    column: Integers
    shares: Floats
    """Of that year's issues, by plan and age. NaN where nothing at all is issued."""
    notices: list[Notice]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.plans), len(self.ages)


class Tested(LifeKeys):
    plan: Annotated[tuple[PlanName, ...], BeforeValidator(as_list)]
    ages: Annotated[list[Age], Field(min_length=1)] | None
    issue_year: Year | None


def grid_of(rate_book: RateBook, asked: Tested) -> PlansByAges:
    scenario = rate_book.scenario
    plans = np.unique(list(map(scenario.library.position_of, asked.plan or scenario.plan_names)))
    is_annuity, on_annuities = rate_book.plan_key("is_annuity"), []
    if annuities := [scenario.plan_names[plan] for plan in plans[is_annuity[plans]]]:
        fact = f"There are no criteria for {listed(annuities)}: section 818(c) revalues no annuity."
        if asked.plan or is_annuity.all():
            raise InputError(f"{fact} Choose plans of life insurance.")
        plans, on_annuities = plans[~is_annuity[plans]], [assumed("annuities_left_out", fact)]
    year = asked.issue_year or scenario.settings.first_year
    mix = _issued_in(rate_book, year)
    mix = mix[~is_annuity[mix.plan]]
    # By default, the first of each attribute's values that the mix has.
    life = {
        name: attribute.values[min(mix.column(name).tolist(), default=0)]
        for name, attribute in ATTRIBUTES.items()
    } | asked.life
    ages = np.unique(asked.ages or mix.issue_age.tolist() or ROSSERS_AGES)
    if len(plans) * len(ages) > MOST_CELLS:
        raise InputError(
            f"{len(plans):,} plans at {len(ages)} ages make {len(plans) * len(ages):,} cells, and "
            f"the limit is {MOST_CELLS:,}. Choose fewer with --plan or --ages."
        )

    row, column = np.indices((len(plans), len(ages))).reshape(2, -1)
    # Other lives count too, wherever no rule puts them on another basis.
    same_basis = rate_book.bases.of(mix) == rate_book.bases.of(mix.living(life))
    shares, sizes = _business(mix, same_basis, plans, ages)
    cells = ModelPoints(plan=plans[row], issue_age=ages[column], average_size=sizes.ravel())
    cells = rate_book.rated(cells.living(life).assign(issue_year=year))
    sound, left_out = _can_be_issued(rate_book, cells, has_business=shares.ravel() > 0)
    names = [rate_book.scenario.plan_names[plan] for plan in plans]
    notices = [*_other_lives(mix[~same_basis], life), *left_out, *on_annuities]
    return PlansByAges(
        plans, names, ages, life, year, cells[sound], row[sound], column[sound], shares, notices
    )


def _other_lives(mix: ModelPoints, tested: Life) -> Iterator[Notice]:
    for name, words in mix.lives(also=ATTRIBUTES).items():
        for other in sorted(set(words) - {tested[name]}):
            option = f"--{name.replace('_', '-')} {other}"
            fact = f"The mix's {other} lives are on another basis."
            yield assumed("other_lives", fact, cure=Cure("Test those too", flag=option))


def _issued_in(rate_book: RateBook, year: int) -> ModelPoints:
    """The rows with business in that year, or in the nearest year of the projection."""
    issues = issues_by_year(rate_book.scenario)
    if issues is None:
        none = np.zeros(0, np.int64)
        return ModelPoints(plan=none, issue_age=none, issue_year=none, amount=np.zeros(0))
    since = np.clip(year - rate_book.settings.first_year, 0, len(issues.amounts) - 1)
    mix = issues.mix.assign(amount=issues.amounts[since], issue_year=year)
    return mix[mix.amount > 0]


def _business(
    mix: ModelPoints, same_basis: Flags, plans: Integers, ages: Integers
) -> tuple[Floats, Floats]:
    """Each cell's share of the mix, and its average policy where the mix gives one."""
    shape = len(plans), len(ages)
    if not len(mix):
        return np.full(shape, np.nan), np.full(shape, np.nan)
    tested = same_basis & np.isin(mix.plan, plans) & np.isin(mix.issue_age, ages)
    slot = np.searchsorted(plans, mix.plan) * len(ages) + np.searchsorted(ages, mix.issue_age)

    def total(figures: Floats, rows: Flags) -> Floats:
        sums = np.bincount(slot[rows], figures[rows], len(plans) * len(ages))
        return sums.astype(np.float64).reshape(shape)

    sized = tested & (mix.average_size > 0)
    dollars, policies = total(mix.amount, sized), total(mix.amount / mix.average_size, sized)
    sizes = ratio(dollars, policies, otherwise=np.nan)
    return total(mix.amount, tested) / mix.amount.sum(), sizes


def _can_be_issued(
    rate_book: RateBook, cells: ModelPoints, has_business: Flags
) -> tuple[Flags, list[Notice]]:
    """A cell that cannot be issued is left out with a notice, unless the mix issues it."""
    sound, notices = np.ones(len(cells), bool), []
    for flaw in flaws(rate_book, cells, with_experience=False):
        sound &= ~flaw.cells
        for plan in np.unique(cells.plan[flaw.cells]):
            ages = _spoken(cells.issue_age[flaw.cells & (cells.plan == plan)])
            why = flaw.reason if flaw.is_the_plans else flaw.reason.split(". ")[0] + "."
            fact = f"{rate_book.scenario.plan_names[plan]} is left out at {ages}: {why}"
            notices.append(assumed("cell_left_out", fact))
    at_fault = ~sound & has_business if sound.any() else ~sound
    check_cells(rate_book, cells[at_fault], with_experience=False)
    return sound, notices


def _spoken(ages: Integers) -> str:
    if len(ages) > MOST_AGES_LISTED:
        return f"{len(ages)} ages from {ages[0]} to {ages[-1]}"
    return f"age{'s' if len(ages) > 1 else ''} {', '.join(map(str, ages))}"
