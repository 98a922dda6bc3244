"""The business that an in-force file brings to the start of a projection."""

from datetime import date
from functools import partial

from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.model_points import ModelPoints
from model_office.office.cohorts import cohorts_of, on_average_premium, unvaluable
from model_office.progress import OnProgress


def opening_business(
    rate_book: RateBook, progress: OnProgress
) -> tuple[ModelPoints | None, list[str]]:
    """Its cohorts, and notices."""
    settings, file_name = rate_book.settings, rate_book.settings.in_force.file
    if file_name is None:
        return None, []
    as_of, notices = _checked_date(rate_book), []
    if as_of.year < settings.first_year - 1:
        notices.append(
            f"The file of {as_of} is run off on the expected experience "
            f"until {settings.first_year}."
        )
    file = rate_book.scenario.open_in_force(file_name, as_of)
    batches = file.batches(partial(unvaluable, rate_book, with_experience=True), progress)
    cohorts, on_columns = cohorts_of(rate_book, batches, with_experience=True)
    notices += [*on_columns, *file.notices]
    if (is_reported := rate_book.is_reported(cohorts)).any():
        left_out, cohorts = cohorts[is_reported], cohorts[~is_reported]
        notices.append(
            f"Reported plans cannot be projected. That leaves out {left_out.policies.sum():,.0f} "
            f"policies for ${left_out.amount.sum():,.0f}, with reserves of "
            f"${left_out.reported_reserve.sum():,.0f}."
        )
    is_late = cohorts.issue_year >= settings.first_year + settings.years
    if late := cohorts.amount[is_late].sum():
        notices.append(f"${late:,.0f} in the file is issued after the last year projected.")
    kept = (cohorts.amount > 0) & ~is_late & (cohorts.policy_year <= rate_book.cover_years(cohorts))
    cohorts = on_average_premium(cohorts[kept]).assign(reported_reserve=None)
    return cohorts.assign(average_size=cohorts.amount / cohorts.policies) or None, notices


def _checked_date(rate_book: RateBook) -> date:
    as_of, first_year = rate_book.settings.in_force.as_of, rate_book.settings.first_year
    where = rate_book.scenario.where("in_force", "as_of")
    if as_of is None:
        raise InputError(
            f"{where}: give the date of the file, like as_of = {first_year - 1}-12-31."
        )
    if as_of.year > first_year:
        raise InputError(
            f"{where}: the file is dated {as_of}, after year 1 ({first_year}). "
            f"To open the office with it, set first_year = {as_of.year + 1}."
        )
    return as_of
