"""The dollars on each policy at a date, whether it is modeled or held as reported."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, cast, get_args

import numpy as np
from numpy.typing import NDArray

from model_office.arrays import Flags, Floats, Integers
from model_office.contracts.rate_book import RateBook
from model_office.contracts.treaties import Cession
from model_office.grouping import repeated
from model_office.model_points import CELL, ModelPoints
from model_office.notices import Notice
from model_office.office.cell_factors import cell_factors
from model_office.office.holding import as_reported
from model_office.office.pricing import cells_but_for_premium, paid_up_additions
from model_office.scenario.plans import TaxClass
from model_office.valuation.quantities import Quantity
from model_office.valuation.valuation import Valuation

STATUSES = ("valued", "expired", "not yet issued")
VALUED, EXPIRED, NOT_YET_ISSUED = range(len(STATUSES))
_TO_VALUE = (
    *(*CELL, "kind", "issue_year", "policy_year"),
    *("amount", "annuity_amount", "policies", "paid_up_additions"),
)


def status(rate_book: RateBook, rows: ModelPoints) -> Integers:
    """Each rated row's place in `STATUSES`. A reported reserve is held whatever the dates."""
    found = np.zeros(len(rows), np.int64)
    if len(modeled := rows.only([*_TO_VALUE, "held"]).modeled):
        cells, cell = cells_but_for_premium(modeled)
        year, cover = modeled.policy_year, rate_book.cover_years(cells)[cell]
        found[~rows.is_reported] = (year > cover) * EXPIRED + (year < 1) * NOT_YET_ISSUED
    return found


class _NeedsItsCellError(Exception):
    """A formula has asked for something that only a valuation per unit has."""


class SeriatimValuation:
    """Stands in for a `Valuation`: its cells are rows, and its figures are their dollars.

    A formula that only combines other quantities is worked here, row by row, since a greater or
    a lesser is not linear. One that reaches for the contract is worked per unit, and scaled.
    Those that the quantities `wanted` rest on are all found in one pass over the cells.
    """

    def __init__(self, rate_book: RateBook, rows: ModelPoints, wanted: Sequence[Quantity]) -> None:
        self.rate_book, self.quantities = rate_book, dict[Quantity, Floats]()
        self.cells = rows if "status" in rows else rows.assign(status=status(rate_book, rows))
        self.notices: list[Notice] = []
        self._is_valued: Flags = self.cells.column("status") == VALUED
        self._all_valued = bool(self._is_valued.all())
        if wanted:
            self._from_cells(_Rehearsal(rate_book, self.cells[:1], ()).per_unit(wanted))

    def __getitem__(self, quantity: Quantity) -> Floats:
        return quantity(cast("Valuation", self))

    def __getattr__(self, name: str) -> Any:
        raise _NeedsItsCellError if hasattr(Valuation, name) else AttributeError(name)

    def evaluate(self, quantity: Quantity) -> Floats:
        try:
            figures = quantity.formula(cast("Valuation", self))
        except _NeedsItsCellError:
            self._from_cells([quantity])
            return self.quantities[quantity]
        return figures if self._all_valued else np.where(self._is_valued, figures, 0)

    def of_basis(self, key: str) -> NDArray[Any]:
        """A reported row has no basis, and takes 0 or false."""
        of_each = self.rate_book.basis_key(key)
        return np.insert(of_each, len(of_each), 0).take(self.cells.basis)

    @cached_property
    def cession(self) -> Cession:
        return self.rate_book.treaties.cession(self.cells)

    @cached_property
    def contracts(self) -> tuple[Integers, Integers] | None:
        """A policy and its riders are one, unless supplemental or of different tax classes."""
        if "contract" not in self.cells:
            return None
        rate_book, plan, key = self.rate_book, self.cells.plan, self.cells.contract
        classes = [get_args(TaxClass).index(each.tax_class) for each in rate_book.plans]
        joins = self._is_valued & (key != 0) & ~rate_book.plan_key_is("supplemental", True, plan)
        places = np.flatnonzero(joins)
        rows, contract = repeated((key + np.append(classes, 0).take(plan, mode="clip"))[places])
        return (places[rows], contract) if len(rows) else None

    def _from_cells(self, quantities: Sequence[Quantity]) -> None:
        rows, is_reported = self.cells, self.cells.is_reported
        if is_reported.all():
            self.quantities |= {one: as_reported(one, rows) for one in quantities}
            return
        modeled, is_modeled = rows.only(_TO_VALUE), self._is_valued & ~is_reported
        found = self._in_dollars(quantities, modeled, is_modeled)
        if (has_more := is_modeled & (rows.paid_up_additions > 0)).any():
            additions = paid_up_additions(self.rate_book, modeled[has_more])
            sums = [one for one in quantities if one.unit != "rate"]
            for one, added in self._in_dollars(sums, additions, has_more[has_more]).items():
                found[one][has_more] += added
        for one in quantities if is_reported.any() else ():
            np.copyto(found[one], as_reported(one, rows), where=is_reported)
        self.quantities |= found

    def _in_dollars(
        self, quantities: Sequence[Quantity], rows: ModelPoints, among: Flags
    ) -> dict[Quantity, Floats]:
        """Factors are laid end to end, with a 0 for the other rows, and put in order just once."""
        places, start = np.flatnonzero(among), 0
        laid = [np.zeros(len(places) + 1) for _ in quantities]
        order = np.full(len(rows), len(places))
        some = rows if len(places) == len(rows) else rows[places]
        for members, factors in cell_factors(self.rate_book, some) if len(some) else ():
            stop = start + len(members)
            order[places[members]] = np.arange(start, stop)
            for figures, one in zip(laid, quantities, strict=True):
                figures[start:stop] = factors.of(one)
            self.notices += factors.notices()
            start = stop
        found = {one: laid.pop(0).take(order) for one in quantities}  # which frees each in turn
        for one in (one for one in quantities if one.unit != "rate"):
            found[one] *= rows.policies if one.per_policy else rows.units
        return found


class _Rehearsal(SeriatimValuation):
    """Goes through the formulas on one row, to learn which of them need their cells."""

    def per_unit(self, wanted: Sequence[Quantity]) -> list[Quantity]:
        self._asked: list[Quantity] = []
        for quantity in wanted:
            self[quantity]
        return self._asked

    def _from_cells(self, quantities: Sequence[Quantity]) -> None:
        self._asked += quantities
        self.quantities |= dict.fromkeys(quantities, np.ones(len(self.cells)))
