"""The plans and ages to be tested, and the share of the mix at each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError

from model_office.arrays import Flags, Floats, Integers, ratio
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.checks import check_cells, flaws
from model_office.errors import Faults, InputError
from model_office.office.issues import issues_by_year
from model_office.policies import Mix
from model_office.rates import OLDEST_AGE
from model_office.scenario.fields import Age, Sex, Year

ROSSERS_AGES = (10, 20, 30, 40, 50, 60)
MOST_CELLS = 20_000
MOST_AGES_LISTED = 8


@dataclass(frozen=True, eq=False)
class Grid:
    """Plans by ages. `cells` are those that can be issued, each at its `row` and `column`."""

    plans: Integers
    plan_names: list[str]
    ages: Integers
    sex: str
    issue_year: int
    cells: Cells
    row: Integers
    column: Integers
    shares: Floats
    """Of that year's issues, by plan and age. NaN where nothing at all is issued."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.plans), len(self.ages)


def grid_of(
    book: Book,
    plan_names: Sequence[str] | None,
    issue_ages: Iterable[int] | None,
    sex: str | None,
    issue_year: int | None,
) -> Grid:
    faults = Faults()
    with faults.gathering("plan"):
        plans = _plans(book, plan_names)
    issue_ages, sex, issue_year = _checked(faults, issue_ages, sex, issue_year)
    faults.raise_any()
    year = issue_year or book.settings.first_year
    mix = _issued_in(book, year)
    sex = sex or ("female" if len(mix.female) and mix.female.all() else "male")
    ages = np.unique(issue_ages or mix.issue_age.tolist() or ROSSERS_AGES)
    if len(plans) * len(ages) > MOST_CELLS:
        raise InputError(
            f"{len(plans):,} plans at {len(ages)} ages make {len(plans) * len(ages):,} cells, and "
            f"the limit is {MOST_CELLS:,}. Choose fewer with --plan or --ages."
        )

    row, column = np.indices((len(plans), len(ages))).reshape(2, -1)
    female = np.full(len(row), sex == "female")
    shares, sizes = _business(book, mix, plans, ages, sex, year)
    cells = book.cells(plans[row], ages[column], year, female, size=sizes.ravel())
    sound = _can_be_issued(book, cells, has_business=shares.ravel() > 0)
    names = [book.scenario.plan_names[plan] for plan in plans]
    return Grid(plans, names, ages, sex, year, cells[sound], row[sound], column[sound], shares)


def _plans(book: Book, names: Sequence[str] | None) -> Integers:
    if not names:
        return np.arange(len(book.plans))
    chosen = [names] if isinstance(names, str) else names
    return np.unique([book.scenario.library.position_of(name) for name in chosen])


def _checked(
    faults: Faults, ages: Iterable[int] | None, sex: str | None, issue_year: int | None
) -> tuple[list[int] | None, str | None, int | None]:
    cures = (
        f"ages: give one or more whole ages from 0 to {OLDEST_AGE}.",
        f'sex: "{sex}" is neither male nor female. Give one of those.',
        f"issue year: {issue_year} is not a calendar year. Give one like 1962.",
    )
    wanted = tuple[Annotated[list[Age], Field(min_length=1)] | None, Sex | None, Year | None]
    try:
        return TypeAdapter(wanted).validate_python((ages, sex, issue_year))
    except ValidationError as error:
        for fault in error.errors():
            faults.add(cures[int(fault["loc"][0])])
    return None, None, None


def _issued_in(book: Book, year: int) -> Mix:
    """The rows with business in that year, or in the nearest year of the projection."""
    issues = issues_by_year(book.scenario)
    if issues is None:
        none = np.zeros(0, np.int64)
        return Mix(none, none, np.zeros(0, bool), np.zeros(0), np.zeros(0))
    amounts = issues.amounts[np.clip(year - book.settings.first_year, 0, len(issues.amounts) - 1)]
    mix, sold = issues.mix, amounts > 0
    return Mix(
        mix.plan[sold], mix.issue_age[sold], mix.female[sold], amounts[sold], mix.average_size[sold]
    )


def _business(
    book: Book, mix: Mix, plans: Integers, ages: Integers, sex: str, year: int
) -> tuple[Floats, Floats]:
    """Each cell's share of the mix, and its average policy where the mix gives one."""
    shape = len(plans), len(ages)
    if not len(mix.amount):
        return np.full(shape, np.nan), np.full(shape, np.nan)
    # The other sex counts too, wherever no rule puts it on another basis.
    as_tested = book.bases.of(mix.plan, year, np.full(len(mix.plan), sex == "female"))
    same_basis = book.bases.of(mix.plan, year, mix.female) == as_tested
    if not same_basis.all():
        other = "male" if sex == "female" else "female"
        book.note(f"The mix's {other} lives are on another basis. For those, add --sex {other}.")
    tested = same_basis & np.isin(mix.plan, plans) & np.isin(mix.issue_age, ages)
    slot = np.searchsorted(plans, mix.plan) * len(ages) + np.searchsorted(ages, mix.issue_age)

    def total(figures: Floats, rows: Flags) -> Floats:
        sums = np.bincount(slot[rows], figures[rows], len(plans) * len(ages))
        return sums.astype(np.float64).reshape(shape)

    sized = tested & (mix.average_size > 0)
    dollars, policies = total(mix.amount, sized), total(mix.amount / mix.average_size, sized)
    sizes = ratio(dollars, policies, otherwise=np.nan)
    return total(mix.amount, tested) / mix.amount.sum(), sizes


def _can_be_issued(book: Book, cells: Cells, has_business: Flags) -> Flags:
    """A cell that cannot be issued is left out with a notice, unless the mix issues it."""
    sound = np.ones(len(cells), bool)
    for flaw in flaws(book, cells, with_experience=False):
        sound &= ~flaw.cells
        for plan in np.unique(cells.plan[flaw.cells]):
            ages = _spoken(cells.issue_age[flaw.cells & (cells.plan == plan)])
            why = flaw.reason if flaw.is_the_plans else flaw.reason.split(". ")[0] + "."
            book.note(f"{book.scenario.plan_names[plan]} is left out at {ages}: {why}")
    at_fault = ~sound & has_business if sound.any() else ~sound
    check_cells(book, cells[at_fault], with_experience=False)
    return sound


def _spoken(ages: Integers) -> str:
    if len(ages) > MOST_AGES_LISTED:
        return f"{len(ages)} ages from {ages[0]} to {ages[-1]}"
    return f"age{'s' * (len(ages) > 1)} {', '.join(map(str, ages))}"
