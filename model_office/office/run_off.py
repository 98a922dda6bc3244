"""Projects the business of each plan and issue year through the calendar years."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from model_office.arrays import Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.errors import InputError
from model_office.office.issues import issued_cells, issues_by_year
from model_office.office.opening import Opening, opening_business
from model_office.office.persistency import MOVEMENTS, RESERVES, follow
from model_office.scenario.basis import Rule
from model_office.scenario.scenario import Scenario

_COHORTS_AT_ONCE = 4096
_DEFAULT_PERMANENT_UNTIL = 1981


@dataclass(frozen=True, eq=False)
class Business:
    """All that an office issues or already holds."""

    book: Book
    cells: Cells | None
    amounts: Floats
    """New issues, by year from year 1 and by cell."""
    opening: Opening | None

    @staticmethod
    def of(scenario: Scenario, rules: Sequence[Rule] = ()) -> Business:
        book = Book(scenario, rules)
        issues, opening = issues_by_year(scenario), opening_business(book)
        cells, amounts = (None, np.zeros((0, 0))) if issues is None else issued_cells(book, issues)
        if not cells and opening is None:
            raise InputError(
                f"{scenario.where()}, issues.mix: there is no business to project. "
                "Give a mix that is issued in some year, or an [in_force] file."
            )
        _note_defaults(book, cells or None)
        return Business(book, cells or None, amounts, opening)

    @property
    def _all_cells(self) -> list[Cells]:
        return [c for c in (self.cells, self.opening and self.opening.cells) if c]

    @property
    def plans(self) -> Integers:
        """The places of the plans that have business."""
        return np.unique(np.concatenate([cells.plan for cells in self._all_cells]))

    @property
    def plan_names(self) -> list[str]:
        return [self.book.scenario.plan_names[plan] for plan in self.plans]

    @property
    def longest_cover(self) -> int:
        return max(int(self.book.cover_years(cells).max()) for cells in self._all_cells)

    @property
    def issue_years(self) -> Integers:
        settings = self.book.settings
        earliest = settings.first_year
        if self.opening is not None:
            earliest = min(earliest, int(self.opening.issue_year.min()))
        return np.arange(earliest, settings.first_year + settings.years)


def run_off(
    scenario: Scenario,
    *,
    horizon: int | None = None,
    rules: Sequence[Rule] = (),
    quantities: Sequence[str] = RESERVES,
    crvm_share: float | None = None,
) -> xr.Dataset:
    """Dollars by plan, issue year and year. Year 0 is the opening balance.

    Issues stop after the scenario's years. Without a horizon, all business is followed to its end.
    """
    business = Business.of(scenario, rules)
    if horizon is None:
        horizon = scenario.settings.years + business.longest_cover
    years = min(horizon, business.longest_cover + 1)
    issue_years = business.issue_years
    cube = np.zeros((len(quantities), len(business.plans), len(issue_years), horizon + 1))
    if business.cells is not None:
        per_unit = follow(business.book, business.cells, quantities, years, crvm_share=crvm_share)
        add_new_issues(cube, business, per_unit)
    add_opening_business(cube, business, quantities, crvm_share)
    dims = ("plan", "issue_year", "year")
    return xr.Dataset(
        {
            name: (dims, part, {"units": "dollars"})
            for name, part in zip(quantities, cube, strict=True)
        },
        {"plan": business.plan_names, "issue_year": issue_years, "year": np.arange(horizon + 1)},
        {"notices": business.book.notices},
    )


def add_new_issues(cube: Floats, business: Business, per_unit: dict[str, Floats]) -> None:
    """Add to a cube by quantity, plan, issue year (or one for all) and year from 0."""
    assert business.cells is not None
    horizon = cube.shape[-1] - 1
    first = cube.shape[2] - len(business.amounts) if cube.shape[2] > 1 else None
    plans, starts = np.unique(business.cells.plan, return_index=True)
    places = np.searchsorted(business.plans, plans)
    bounds = list(zip(starts, [*starts[1:], len(business.cells)], strict=True))
    stacked = np.stack(list(per_unit.values()))
    quantities, years, _ = stacked.shape
    flat = stacked.reshape(quantities * years, -1)
    amounts = business.amounts[:horizon]
    issued = np.stack([amounts[:, a:b] @ flat[:, a:b].T for a, b in bounds], axis=1)
    for year, by_plan in enumerate(issued):
        lived = min(years, horizon - year)
        figures = by_plan.reshape(len(plans), quantities, years)[:, :, :lived].swapaxes(0, 1)
        issue_year = 0 if first is None else first + year
        cube[:, :, issue_year, year + 1 : year + 1 + lived][:, places] += figures


def add_opening_business(
    cube: Floats, business: Business, quantities: Sequence[str], crvm_share: float | None = None
) -> None:
    """Add the policies of an in-force file to the same kind of cube."""
    opening = business.opening
    if opening is None:
        return
    first_year, horizon = business.book.settings.first_year, cube.shape[-1] - 1
    plan = np.searchsorted(business.plans, opening.cells.plan)
    issue_place = (opening.issue_year - business.issue_years[0]) * (cube.shape[2] > 1)
    for start in range(0, len(opening.cells), _COHORTS_AT_ONCE):
        some = slice(start, start + _COHORTS_AT_ONCE)
        cells = opening.cells[some]
        years = int(business.book.cover_years(cells).max()) + 1
        per_unit = follow(
            business.book,
            cells,
            quantities,
            years,
            known_in=opening.known_in[some],
            crvm_share=crvm_share,
        )
        year = np.arange(years)[:, None] + opening.issue_year[some] - first_year + 1
        shown = (year >= 0) & (year <= horizon)
        slot = ((plan[some] * cube.shape[2] + issue_place[some]) * (horizon + 1) + year)[shown]
        for name, figures in zip(quantities, cube, strict=True):
            dollars = (per_unit[name] * opening.amount[some])[shown]
            figures += np.bincount(slot, dollars, figures.size).reshape(figures.shape)
    for name, figures in zip(quantities, cube, strict=True):
        if name in MOVEMENTS:
            figures[..., 0] = 0  # what moved before the opening balance is not projected


def _note_defaults(book: Book, new_cells: Cells | None) -> None:
    settings = book.settings
    if settings.experience.mortality is None:
        book.note("experience.mortality is not given, so deaths follow the valuation table.")
    if settings.experience.withdrawal is None:
        book.note("experience.withdrawal is not given, so no policy is withdrawn.")
    last_year = settings.first_year + settings.years - 1
    if new_cells is None or last_year <= _DEFAULT_PERMANENT_UNTIL or settings.company.law != "818c":
        return
    latest = book.bases.of(new_cells.plan, last_year, new_cells.female)
    default = Rule.model_fields["permanent"].default
    if (book.basis_key("permanent")[latest] == default).any():
        book.note(
            f"The run passes {_DEFAULT_PERMANENT_UNTIL} and keeps R at {default}, as Rosser did. "
            "The law lowered it for issues after March 1982, and ended section 818(c) in 1983."
        )
