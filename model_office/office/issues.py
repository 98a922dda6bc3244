"""New business: how much of each cell is issued in each year."""

from dataclasses import dataclass

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.checks import check_cells
from model_office.policies import Mix
from model_office.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Issues:
    mix: Mix
    """The kinds of policy issued. Its own amounts are those before growth and dials."""
    amounts: Floats
    """By year of issue, from year 1, and row of the mix."""


def issues_by_year(scenario: Scenario) -> Issues | None:
    if scenario.mix is None:
        return None
    growth = (1 + scenario.settings.issues.growth) ** np.arange(scenario.settings.years)
    return Issues(scenario.mix, growth[:, None] * scenario.mix.amount)


def mix_cells(book: Book, mix: Mix, issue_year: Integers | int, rows: Integers) -> Cells:
    return book.cells(
        mix.plan[rows],
        mix.issue_age[rows],
        issue_year,
        mix.female[rows],
        size=mix.average_size[rows],
    )


def issued_cells(book: Book, issues: Issues) -> tuple[Cells, Floats]:
    """The checked cells that are issued, in order of plan, and their amounts by year of issue."""
    issue_years = book.settings.first_year + np.arange(len(issues.amounts))
    _, first_of_era, era = np.unique(
        book.bases.era(issue_years), return_index=True, return_inverse=True
    )
    # One lane for each row of the mix in each era in which it is issued.
    lane_era, row = np.nonzero(np.maximum.reduceat(issues.amounts, first_of_era) > 0)
    if not len(row):
        return mix_cells(book, issues.mix, 0, row), np.zeros((len(era), 0))
    cells, cell = mix_cells(book, issues.mix, issue_years[first_of_era][lane_era], row).distinct()
    check_cells(book, cells)
    amounts = np.empty((len(era), len(cells)))
    for year, in_year in enumerate(issues.amounts):
        lanes = slice(*np.searchsorted(lane_era, [era[year], era[year] + 1]))
        amounts[year] = np.bincount(cell[lanes], in_year[row[lanes]], len(cells))
    return cells, amounts
