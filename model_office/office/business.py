"""All that an office issues or already holds, checked and ready to project."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model_office.arrays import Floats, Integers
from model_office.contracts.book import Book
from model_office.contracts.cells import Cells
from model_office.errors import InputError
from model_office.office.issues import issued_cells, issues_by_year
from model_office.office.opening import Opening, opening_business
from model_office.scenario.basis import Rule
from model_office.scenario.scenario import Scenario

_DEFAULT_PERMANENT_UNTIL = 1981


@dataclass(frozen=True, eq=False)
class Business:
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

    @cached_property
    def plans(self) -> Integers:
        """The places of the plans that have business."""
        return np.flatnonzero(
            np.bincount(np.concatenate([cells.plan for cells in self._all_cells]))
        )

    @cached_property
    def plan_names(self) -> list[str]:
        return [self.book.scenario.plan_names[plan] for plan in self.plans.tolist()]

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


def _note_defaults(book: Book, new_cells: Cells | None) -> None:
    settings = book.settings
    if settings.experience.mortality is None:
        table = book.scenario.mortality(settings.valuation.mortality).name
        book.note(
            f"experience.mortality is not given, so deaths follow {table}, whatever the rules."
        )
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
