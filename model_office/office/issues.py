"""New business: how much of each cell is issued in each year."""

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.contracts.checks import check_cells, flaws
from model_office.errors import Faults, InputError
from model_office.office.dials import NOT_MOVED, Issues, dialled
from model_office.policies import Mix
from model_office.scenario.scenario import Scenario


def issues_by_year(scenario: Scenario) -> Issues | None:
    if scenario.mix is not None:
        return dialled(scenario, scenario.mix)
    if scenario.settings.dials:
        raise InputError(
            f"{scenario.where('dials')}: dials change new business, and there is none. "
            "Give issues.mix, or remove the dials."
        )
    return None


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
    book.note(*issues.notices)
    issue_years = book.settings.first_year + np.arange(len(issues.amounts))
    first_of_era, era = book.bases.eras(issue_years)
    # One lane for each row of the mix in each era in which it is issued.
    lane_era, row = np.nonzero(
        [each.any(axis=0) for each in np.split(issues.amounts, first_of_era[1:])]
    )
    if not len(row):
        return mix_cells(book, issues.mix, 0, row), np.zeros((len(era), 0))
    cells, cell = mix_cells(book, issues.mix, issue_years[first_of_era][lane_era], row).distinct()
    try:
        check_cells(book, cells)
    except InputError:
        _blame_dials(book, cells[cell], issues.moved_by[row])
        raise
    if len(first_of_era) == 1 and np.array_equal(cell, np.arange(len(issues.mix.amount))):
        return cells, issues.amounts  # the mix is already one row a cell
    amounts = np.empty((len(era), len(cells)))
    for year, in_year in enumerate(issues.amounts):
        lanes = slice(*np.searchsorted(lane_era, [era[year], era[year] + 1]))
        amounts[year] = np.bincount(cell[lanes], in_year[row[lanes]], len(cells))
    return cells, amounts


def _blame_dials(book: Book, cells: Cells, moved_by: Integers) -> None:
    """Refuse business that cannot be issued where a dial has put it, in that dial's name."""
    scenario, faults = book.scenario, Faults()
    for flaw in flaws(book, cells):
        at_fault = flaw.cells & (moved_by != NOT_MOVED)
        for dial, plan in np.unique([moved_by[at_fault], cells.plan[at_fault]], axis=1).T:
            ages = np.unique(cells.issue_age[at_fault & (moved_by == dial) & (cells.plan == plan)])
            faults.add(
                f"{scenario.where('dials', list(scenario.settings.dials)[dial])}: it moves "
                f"business to {scenario.plan_names[plan]} at age{'s' * (len(ages) > 1)} "
                f"{', '.join(map(str, ages))}, which cannot be issued: {flaw.reason} "
                "Or narrow the dial by plans, from_age or to_age."
            )
    faults.raise_any()
