"""Finds the rows of an extract that cannot be valued, however they are held."""

from collections.abc import Iterator

import numpy as np

from model_office.arrays import Flags
from model_office.contracts.rate_book import RateBook
from model_office.inputs.in_force.holding import PAST_COVER
from model_office.model_points import NO_TREATY, ModelPoints
from model_office.office.at_date import EXPIRED, SeriatimValuation, status
from model_office.office.cohorts import unvaluable
from model_office.office.holding import with_bases
from model_office.office.pricing import priced
from model_office.valuation.quantities import statement

RowFault = tuple[Flags, str, str]
"""Some rows, our name for the column at fault, and a reason that follows the cell's value."""


def row_faults(rate_book: RateBook, rows: ModelPoints, *, with_experience: bool) -> list[RowFault]:
    found, is_modeled = [], ~rows.is_reported
    for flags, column, reason in _of_modeled(rate_book, rows, with_experience):
        found.append((among_all := np.zeros(len(rows), bool), column, reason))
        among_all[is_modeled] = flags
    is_sound = ~np.logical_or.reduce([np.zeros(len(rows), bool), *(f for f, _, _ in found)])
    found += _of_cessions(rate_book, rows, is_sound)
    return [(flags, column, reason) for flags, column, reason in found if flags.any()]


def _of_modeled(rate_book: RateBook, rows: ModelPoints, with_experience: bool) -> list[RowFault]:
    if rows.is_reported.all():
        return []
    found = unvaluable(rate_book, modeled := rows.modeled, with_experience=with_experience)
    if rate_book.settings.in_force.reserves == "either":
        has_outlasted = status(rate_book, priced(rate_book, modeled)) == EXPIRED
        found.append((has_outlasted & ~np.isnan(modeled.reported_reserve), PAST_COVER, ""))
    return found


def _of_cessions(rate_book: RateBook, rows: ModelPoints, is_sound: Flags) -> Iterator[RowFault]:
    if not (treaties := rate_book.treaties):
        return
    yield from treaties.doubts(rows)
    cession, credit = treaties.cession(rows), rows.ceded_reserve
    yield (
        rows.is_reported & cession.is_yrt & (cession.share > 0) & np.isnan(credit),
        "ceded_reserve",
        "is held as reported and ceded by yearly renewable term, so it needs a ceded_reserve.",
    )
    if (has_credit := is_sound & (credit > 0) & (cession.treaty != NO_TREATY)).any():
        credited = with_bases(rate_book, rows[has_credit])
        valuation = SeriatimValuation(rate_book, credited, [statement])
        is_over = credit[has_credit] > valuation[statement] + 0.005
        has_credit[has_credit] = is_over & (valuation.cells.column("status") != EXPIRED)
        yield has_credit, "ceded_reserve", "is more than the row's reserve. Correct one."
