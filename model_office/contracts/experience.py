"""The deaths and withdrawals that a company expects, as against those it values on."""

import numpy as np

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.lives import Lives, second_to_die
from model_office.inputs.source import Source


def first_lives(book: Book, cells: Cells) -> Lives:
    return _lives(book, cells.issue_age, cells.female)


def second_lives(book: Book, cells: Cells) -> Lives:
    experience, valuation = book.settings.experience, book.settings.valuation
    table = experience.second_mortality
    if table is None and experience.mortality is None:
        table = valuation.second_mortality
    return _lives(book, cells.second_age, book.second_is_female(cells.plan, cells.female), table)


def _lives(book: Book, age: Integers, female: Flags, table: Source | None = None) -> Lives:
    experience = book.settings.experience
    men = experience.mortality or book.settings.valuation.mortality
    tables = [table or men, table or experience.female_mortality or men]
    return book.lives(tables, female.astype(np.int64), age - female * experience.female_setback)


def expected_mortality(book: Book, lives: Lives, years: int) -> Floats:
    rates = lives.mortality(years)
    multiple = book.settings.experience.mortality_multiple
    return rates if multiple == 1 else np.where(rates == 1, 1, np.minimum(rates * multiple, 1))


def death_rates(book: Book, cells: Cells, years: int) -> Floats:
    """The rate at which policies become claims, by policy year and cell."""
    rates = expected_mortality(book, first_lives(book, cells), years)
    has_two = book.has_two_lives(cells)
    if has_two.any():
        second = expected_mortality(book, second_lives(book, cells[has_two]), years)
        rates[:, has_two] = second_to_die(rates[:, has_two], second)
    return rates


def withdrawal_rates(book: Book, years: int) -> Floats:
    """By policy year, as a column."""
    experience = book.settings.experience
    if experience.withdrawal is None:
        return np.zeros((years, 1))
    rates = book.scenario.withdrawal(experience.withdrawal).over(years)
    return np.minimum(rates * experience.withdrawal_multiple, 1)[:, None]
