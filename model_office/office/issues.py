"""New business: how much of each cell is issued in each year."""

import numpy as np

from model_office.contracts.checks import check_cells, flaws
from model_office.contracts.rate_book import RateBook
from model_office.errors import Faults, InputError
from model_office.model_points import CARRIED, ModelPoints
from model_office.notices import Cure, fault
from model_office.office.dials import NOT_MOVED, Issues, dialed
from model_office.office.pricing import rated_mix
from model_office.scenario.scenario import Scenario


def issues_by_year(scenario: Scenario) -> Issues | None:
    if scenario.mix is not None:
        return dialed(scenario, scenario.mix)
    if scenario.settings.dials:
        raise InputError(
            scenario.fault(
                "dials",
                "dials change new business, and there is none.",
                Cure("Remove the dials, or give a year's sales", "issues.mix"),
            )
        )
    return None


def rated_issues(rate_book: RateBook, issues: Issues) -> Issues:
    """One checked row for each cell that is issued, in order of plan, on each year's own basis."""
    first_year = rate_book.settings.first_year
    issue_years = first_year + np.arange(len(issues.amounts))
    first_of_era, era = rate_book.eras(issue_years)
    # One lane for each row of the mix in each era in which it is issued.
    lane_era, row = np.nonzero(
        [each.any(axis=0) for each in np.split(issues.amounts, first_of_era[1:] - first_year)]
    )
    lanes = rated_mix(rate_book, issues.mix[row].assign(issue_year=first_of_era[lane_era]))
    cells, cell = lanes.cells(*CARRIED)
    try:
        check_cells(rate_book, cells)
    except InputError:
        _blame_dials(rate_book, lanes)
        raise
    cells = cells.assign(issue_year=first_year)
    if len(first_of_era) == 1 and np.array_equal(cell, np.arange(len(issues.mix))):
        return Issues(cells, issues.amounts)  # the mix is already one row a cell
    amounts = np.empty((len(era), len(cells)))
    for year, in_year in enumerate(issues.amounts):
        own = slice(*np.searchsorted(lane_era, [era[year], era[year] + 1]))
        amounts[year] = np.bincount(cell[own], in_year[row[own]], len(cells))
    return Issues(cells, amounts)


def _blame_dials(rate_book: RateBook, cells: ModelPoints) -> None:
    """Refuse business that cannot be issued where a dial has put it, in that dial's name."""
    scenario, faults = rate_book.scenario, Faults()
    moved_by = cells.columns.get("moved_by", np.full(len(cells), NOT_MOVED))
    for flaw in flaws(rate_book, cells):
        at_fault = flaw.cells & (moved_by != NOT_MOVED)
        for dial, plan in np.unique([moved_by[at_fault], cells.plan[at_fault]], axis=1).T:
            ages = np.unique(cells.issue_age[at_fault & (moved_by == dial) & (cells.plan == plan)])
            words = (
                f"it moves business to {scenario.plan_names[plan]} "
                f"at age{'s' if len(ages) > 1 else ''} "
                f"{', '.join(map(str, ages))}, which cannot be issued: {flaw.reason} "
                "Or narrow the dial by plans, from_age or to_age."
            )
            place = scenario.place("dials", list(scenario.settings.dials)[dial])
            faults.add(fault("bad_dial", words, place=place))
    faults.raise_any()
