"""The deaths and withdrawals that a company expects, as against those it values on."""

import numpy as np

from model_office.arrays import Floats
from model_office.contracts.rate_book import RateBook
from model_office.inputs.source import Source
from model_office.methods.lives import Lives, second_to_die
from model_office.model_points import ModelPoints


def first_lives(rate_book: RateBook, cells: ModelPoints, table: Source | None = None) -> Lives:
    experience, female = rate_book.settings.experience, cells.are(sex="female")
    men = experience.mortality or rate_book.settings.valuation.mortality
    tables = [table or men, table or experience.female_mortality or men]
    age = cells.issue_age - female * experience.female_setback
    return rate_book.lives(tables, female.astype(np.int64), age)


def second_lives(rate_book: RateBook, cells: ModelPoints) -> Lives:
    experience, valuation = rate_book.settings.experience, rate_book.settings.valuation
    table = experience.second_mortality
    if table is None and experience.mortality is None:
        table = valuation.second_mortality
    return first_lives(rate_book, rate_book.second_insured(cells), table)


def expected_mortality(rate_book: RateBook, lives: Lives, years: int) -> Floats:
    rates = lives.mortality(years)
    multiple = rate_book.settings.experience.mortality_multiple
    return rates if multiple == 1 else np.where(rates == 1, 1, np.minimum(rates * multiple, 1))


def death_rates(rate_book: RateBook, cells: ModelPoints, years: int) -> Floats:
    """The rate at which policies become claims, by policy year and cell."""
    rates = expected_mortality(rate_book, first_lives(rate_book, cells), years)
    has_two = rate_book.has_two_lives(cells)
    if has_two.any():
        second = expected_mortality(rate_book, second_lives(rate_book, cells[has_two]), years)
        rates[:, has_two] = second_to_die(rates[:, has_two], second)
    return rates


def withdrawal_rates(rate_book: RateBook, years: int) -> Floats:
    """By policy year, as a column."""
    experience = rate_book.settings.experience
    if experience.withdrawal is None:
        return np.zeros((years, 1))
    rates = rate_book.scenario.withdrawal(experience.withdrawal).over(years)
    return np.minimum(rates * experience.withdrawal_multiple, 1)[:, None]
