"""Finds the cells that cannot be valued, and says why."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from model_office.arrays import Flags, Integers
from model_office.contracts import experience
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.lives import Lives
from model_office.contracts.schedules import death_benefits, premium_scale
from model_office.errors import InputError
from model_office.inputs.source import Source
from model_office.scenario.basis import LEVEL_METHODS

_MOST_LISTED = 8


@dataclass(frozen=True, eq=False)
class Flaw:
    cells: Flags
    key: str
    """The plan's key that is at fault; empty where it is the age."""
    reason: str

    @property
    def is_the_plans(self) -> bool:
        """Whether it would be there at any age."""
        return self.key in ("gross_premiums", "average_size", "bands", "kind", "lives")


def check_cells(book: Book, cells: Cells, *, with_experience: bool = True) -> None:
    """Raise an error that names every plan and age that cannot be valued."""
    faults = []
    for flaw in flaws(book, cells, with_experience=with_experience):
        for plan in np.unique(cells.plan[flaw.cells]):
            ages = np.unique(cells.issue_age[flaw.cells & (cells.plan == plan)])
            listed = ", ".join(map(str, ages[:_MOST_LISTED])) + ", ..." * (len(ages) > _MOST_LISTED)
            name = book.scenario.plan_names[plan]
            at = f"issued at age{'s' * (len(ages) > 1)} {listed}"
            key = f"plans.{name}" + (f".{flaw.key}" if flaw.key else "")
            faults.append(f"{book.scenario.where()}, {key}: {at}, {flaw.reason}")
    if faults:
        raise InputError(*faults)


def flaws(book: Book, cells: Cells, *, with_experience: bool = True) -> Iterator[Flaw]:
    """Each cell's first flaw."""
    sound = np.arange(len(cells))
    tests = [_ages, _terms, _other_tables, _premiums, _benefits, _methods]
    if with_experience or (book.basis_key("second_to_die") == "I").any():
        tests.append(_experience_ages)
    for test in tests:
        if not len(sound):
            return
        failed = np.zeros(len(sound), bool)
        for is_wrong, key, reason in test(
            book, cells if len(sound) == len(cells) else cells[sound]
        ):
            if (is_wrong := is_wrong & ~failed).any():
                yield Flaw(np.isin(np.arange(len(cells)), sound[is_wrong]), key, reason)
                failed |= is_wrong
        sound = sound[~failed]


_Findings = Iterator[tuple[Flags, str, str]]


def _outside(lives: Lives, among: Flags | bool, key: str, whose: str, role: str) -> _Findings:
    """Ages at which a table has no rate, or has a gap later on."""
    lacking = among & ~lives.has_rates()
    for place in np.unique(lives.table[lacking]):
        table = lives.tables[place]
        ages = np.flatnonzero(table.issue_ages)
        is_range = len(ages) and ages[-1] - ages[0] + 1 == len(ages)
        listed = f"{ages[0]} to {ages[-1]}" if is_range else ", ".join(map(str, ages)) or "none"
        yield (
            lacking & (lives.table == place),
            key,
            f"{whose} age, after any setback, is outside the {role} table {table.name}, which "
            f"has rates for issue ages {listed}. Change the age or the table.",
        )


def _on_table(
    book: Book, cells: Cells, among: Flags | bool, table: Source | None, role: str
) -> _Findings:
    yield from _outside(book.first_lives(cells, table), among, "", "the", role)
    if (has_two := among & book.has_two_lives(cells)).any():
        second = book.second_lives(cells, table)
        yield from _outside(second, has_two, "second_age", "the second life's", role)
    yield (
        among & (book.cover_years(cells, table) > book.life_years(cells, table)),
        "",
        f"the cover runs past the last age of the {role} table. Shorten it, or change the age.",
    )


def _ages(book: Book, cells: Cells) -> _Findings:
    return _on_table(book, cells, True, None, "valuation")


def _other_tables(book: Book, cells: Cells) -> _Findings:
    if (table := book.settings.nonforfeiture.mortality) is not None:
        with_values = book.plan_key("has_cash_values")[cells.plan]
        yield from _on_table(book, cells, with_values, table, "nonforfeiture")
    for place, basis in enumerate(book.bases):
        if basis.minimum_standard and (table := basis.minimum_standard.mortality):
            yield from _on_table(book, cells, cells.basis == place, table, "minimum standard")


def _experience_ages(book: Book, cells: Cells) -> _Findings:
    yield from _outside(experience.first_lives(book, cells), True, "", "the", "experience")
    if (has_two := book.has_two_lives(cells)).any():
        second = experience.second_lives(book, cells)
        yield from _outside(second, has_two, "second_age", "the second life's", "experience")


def _terms(book: Book, cells: Cells) -> _Findings:
    cover = book.cover_years(cells)
    premiums = book.premium_years(cells, cover)
    cure = "Issue it at a younger age, or change the plan."
    yield cover < 1, "cover_to_age", f"the cover would already have ended. {cure}"
    yield premiums < 1, "premium_to_age", f"the plan would already be paid up. {cure}"
    by_age = book.plan_key("premium_years")[cells.plan] == 0
    for key, given in (("premium_years", ~by_age), ("premium_to_age", by_age)):
        yield given & (premiums > cover), key, f"premiums would run longer than the cover. {cure}"


def _premiums(book: Book, cells: Cells) -> _Findings:
    priced = book.has_gross_premiums[cells.plan]
    if not priced.any():
        return
    yield (
        priced & np.isnan(cells.premium_extra),
        "average_size",
        "a policy fee or a band needs the size of a policy. Give average_size, here or in the mix.",
    )
    premium_years = book.premium_years(cells, book.cover_years(cells))
    paying = _within(premium_years) & priced
    scale = premium_scale(book, cells, len(paying))
    yield (
        _ever(paying & np.isnan(scale)),
        "gross_premiums",
        "the scale is shorter than the premium years, or lacks this age. Give a premium for "
        "every paying year, or shorten premium_years.",
    )
    yield _ever(paying & (scale < 0)), "bands", "a premium is negative. Lower the discount."
    stopped = np.logical_or.accumulate(paying & (scale == 0), axis=0)
    yield (
        stopped[0] | _ever(stopped & paying & (scale > 0)),
        "gross_premiums",
        "a premium of 0 can only end the scale. Give a premium for each year up to the last.",
    )


def _benefits(book: Book, cells: Cells) -> _Findings:
    if book.plans_with("death_benefits", cells):
        yield (
            _ever(np.isnan(death_benefits(book, cells, book.cover_years(cells)))),
            "death_benefits",
            "the scale is shorter than the cover, or lacks this age. Give a benefit for each year.",
        )


def _methods(book: Book, cells: Cells) -> _Findings:
    def uses(key: str, *choices: object) -> Flags:
        by_basis: Flags = np.array([value in choices for value in book.basis_key(key).tolist()])
        return by_basis[cells.basis]

    unpriced = np.isnan(cells.premium_extra)
    cure = "Give the plan's gross_premiums, or choose another by a rule."
    for method in ("greatest_of", "half_gross_premium"):
        needs = f"the method {method} needs gross premiums. {cure}"
        yield unpriced & uses("method", method), "gross_premiums", needs
    offset = uses("floor", "additional") & uses("margin_offset", True)
    yield unpriced & offset, "gross_premiums", f"margin_offset needs gross premiums. {cure}"
    yield (
        uses("method", "half_gross_premium", "one_year_term")
        & (book.plan_key("kind") != "term")[cells.plan],
        "kind",
        "half_gross_premium and one_year_term value term plans only. Choose another by a rule.",
    )
    with_lapses = np.array([basis.withdrawal is not None for basis in book.bases])[cells.basis]
    yield (
        book.has_two_lives(cells)
        & uses("second_to_die", "I")
        & (~uses("method", *LEVEL_METHODS) | with_lapses),
        "lives",
        "Method I takes the methods for level premiums only, without lapses. "
        'Use second_to_die = "II".',
    )


def _within(years: Integers) -> Flags:
    return np.arange(1, years.max() + 1)[:, None] <= years


def _ever(by_year: Flags) -> Flags:
    return np.asarray(by_year.any(axis=0))
