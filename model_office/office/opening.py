"""The business that an in-force file brings to the start of a projection."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from model_office.arrays import Flags
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError, suggestion
from model_office.model_points import ModelPoints
from model_office.names import plain
from model_office.notices import Cure, Notice, Weight, assumed
from model_office.office.at_date import EXPIRED, SeriatimValuation, status
from model_office.office.cohorts import as_issued, cohorts_of, on_average_premium
from model_office.office.forecast import Forecast, outlooks
from model_office.office.holding import with_bases
from model_office.office.omissions import Omissions, Stake, is_what_if_on_basis, stake_in, weighed
from model_office.office.row_checks import row_faults
from model_office.progress import OnProgress
from model_office.scenario.expenses import Costs
from model_office.scenario.opening_file import OpeningFile
from model_office.valuation.quantities import statement
from model_office.valuation.reinsurance import coinsured
from model_office.wording import label, listed

if TYPE_CHECKING:
    from model_office.inputs.in_force.codes import PlanCodes

_TO_WEIGH = ("reported_reserve", "ceded_reserve", "valuation_interest", "valuation_table")
_LEVELS = (
    *(f"experience.{key}" for key in ("mortality_multiple", "withdrawal", "withdrawal_multiple")),
    *(f"expenses.{key}" for key in Costs.model_fields),
)
_AS_LIFE = (
    "Codes with {} are not mapped, so any DAC (section 848) is at the rate for life insurance."
)
_MOST_MULTIPLE = 2
"""Much higher, and every life may be sure to die, whatever its class."""


class Opening(NamedTuple):
    cohorts: ModelPoints | None = None
    forecast: Forecast | None = None
    plan_names: list[str] | None = None
    """The scenario's, and then any codes that stand as plans."""
    notices: tuple[Notice, ...] = ()


def opened(rate_book: RateBook) -> OpeningFile:
    file = rate_book.settings.in_force.file
    assert file is not None
    return rate_book.scenario.open_in_force(file, _checked_date(rate_book))


def inputs_of_opening(rate_book: RateBook) -> Hashable:
    """All that decides how the file's rows are held, and what each is worth at its date."""
    scenario, settings = rate_book.scenario, rate_book.settings
    experience = (settings.experience, *settings.experience.rules)
    # Their levels can only decide whether an unknown code matters, or which life is left of two.
    levels_matter = (
        any(rule.life for rule in (*settings.experience.rules, *settings.expenses.rules))
        or not all(0 < keys.mortality_multiple <= _MOST_MULTIPLE for keys in experience)
        or (rate_book.plan_key("lives") == 2).any()
    )
    inputs = scenario.inputs_but("company", *(() if levels_matter else _LEVELS))
    return rate_book.shared, opened(rate_book), inputs, is_what_if_on_basis(scenario)


def opening_business(rate_book: RateBook, progress: OnProgress) -> Opening:
    """A row is projected as it is valued: by the model, or else by the forecast."""
    settings, kept = rate_book.settings, rate_book.scenario.kept
    if settings.in_force.file is None:
        return Opening()
    read = kept.get("opening", inputs_of_opening(rate_book), partial(_read, rate_book, progress))
    codes, forecast, notices = opened(rate_book).file.plan_codes, None, read.notices
    _check_forecast(rate_book, codes)
    if (held := read.held) is not None:
        of_code = outlooks(settings.forecast, codes)
        is_forecast = np.array([each.growth is not None for each in of_code])[held.code]
        forecast = Forecast(rate_book, held[is_forecast], of_code) if is_forecast.any() else None
        if read.whole and not is_forecast.all():
            notices = (_on_left_out(held, ~is_forecast, read.whole, codes.plan_names), *notices)
        if read.whole and forecast:
            notices = (*_on_forecast(forecast, read.whole), *notices)
    return Opening(read.cohorts, forecast, codes.plan_names, notices)


class _Read(NamedTuple):
    cohorts: ModelPoints | None
    held: ModelPoints | None
    """The rows that are held as reported."""
    whole: Stake | None
    notices: tuple[Notice, ...]


def _read(rate_book: RateBook, progress: OnProgress) -> _Read:
    file, reported = opened(rate_book), list[ModelPoints]()

    def modeled() -> Iterator[ModelPoints]:
        for rows in file.batches(partial(row_faults, rate_book, with_experience=True), progress):
            if "held" in rows:
                reported.append(rows.assign(contract=None)[rows.is_reported])
            yield with_shares_of_credits(rate_book, rows.modeled)

    cohorts, on_columns = cohorts_of(rate_book, modeled(), with_experience=True)
    cohorts = on_average_premium(cohorts) if len(cohorts) else cohorts
    held = with_bases(rate_book, ModelPoints.joined(reported)) if reported else None
    omissions = _omissions(rate_book, file, cohorts, held)
    notices = (
        *(omissions.notices() if omissions else ()),
        *_on_dates(rate_book, cohorts),
        *on_columns,
        *(file.notices if len(cohorts) else file.file.notices),
    )
    whole = omissions.whole if omissions else None
    return _Read(_to_project(rate_book, cohorts), held, whole, notices)


def with_shares_of_credits(rate_book: RateBook, rows: ModelPoints) -> ModelPoints:
    """Under coinsurance a row's own credit sets its share, for all the years to come."""
    if "ceded_reserve" not in rows or not rate_book.treaties or not len(rows):
        return rows
    valuation = SeriatimValuation(rate_book, with_bases(rate_book, rows), [coinsured])
    is_set = valuation.cession.is_coinsurance & ~np.isnan(rows.ceded_reserve)
    return rows.assign(ceded_share=np.where(is_set, valuation[coinsured], rows.ceded_share))


def _to_project(rate_book: RateBook, cohorts: ModelPoints) -> ModelPoints | None:
    if not len(cohorts):
        return None
    is_over = cohorts.policy_year > rate_book.cover_years(cohorts)
    cohorts = as_issued(cohorts[~_is_late(rate_book, cohorts) & ~is_over])
    return cohorts.assign(reported_reserve=None) or None


def _is_late(rate_book: RateBook, cohorts: ModelPoints) -> Flags:
    return cohorts.issue_year >= rate_book.settings.first_year + rate_book.settings.years


def _omissions(
    rate_book: RateBook, file: OpeningFile, cohorts: ModelPoints, held: ModelPoints | None
) -> Omissions | None:
    omissions, totals = Omissions(rate_book, file.file), file.file.totals
    is_whole = not (totals.rows_rejected or any(name in file.file.table for name in _TO_WEIGH))
    if is_whole and len(cohorts) and not rate_book.treaties:
        has_expired = status(rate_book, cohorts) == EXPIRED
        if not (has_expired.any() or cohorts.column("ceded_outside").any()):
            return None  # with nothing to weigh, the opening reserve need not be valued
    for rows in filter(None, (cohorts, held)):
        omissions.add(SeriatimValuation(rate_book, rows, [statement]))
    return omissions


def _on_left_out(held: ModelPoints, is_left_out: Flags, whole: Stake, names: list[str]) -> Notice:
    by_plan = np.bincount(held.plan[is_left_out], np.abs(held.reported_reserve[is_left_out]) + 1)
    largest = np.argsort(-by_plan, kind="stable")[: np.count_nonzero(by_plan)]
    plans = listed((label(names[plan]) for plan in largest), most=3)
    what = f"The projection leaves out {{}}, on business that is not modeled: {plans}."
    stake = stake_in(held, held.reported_reserve, is_left_out)
    cure = Cure("Give that business a forecast", "forecast.growth", "-0.05")
    return weighed("left_out", what, stake, whole, cure=cure)


def _on_forecast(forecast: Forecast, whole: Stake) -> Iterator[Notice]:
    rows = forecast.rows
    has_no_margin = np.array(["margin" not in one.model_fields_set for one in forecast.outlooks])
    margin = Cure("Give its gain as a share of its reserves", "forecast.margin", "0.01")
    has_premiums = np.array([one.premiums > 0 for one in forecast.outlooks])[rows.code]
    is_code = rows.plan >= len(forecast.rate_book.plans)
    category = Cure(
        "For annuities, map the codes to a plan", "plans.NAME.dac_category", '"annuity"'
    )
    for kind, what, chosen, cure in (
        ("forecast", "The forecast, and not the model, projects {}.", rows.code >= 0, None),
        ("no_margin", "The forecast counts no gain on {}.", has_no_margin[rows.code], margin),
        ("dac_of_codes", _AS_LIFE, has_premiums & is_code, category),
    ):
        if chosen.any():
            stake = stake_in(rows, rows.reported_reserve, chosen)
            yield weighed(kind, what, stake, whole, cure=cure).but(weight=Weight.ASSUMED)


def _on_dates(rate_book: RateBook, cohorts: ModelPoints) -> Iterator[Notice]:
    as_of, first_year = _checked_date(rate_book), rate_book.settings.first_year
    if as_of.year < first_year - 1:
        fact = f"The file of {as_of} is run off on the expected experience until {first_year}."
        yield assumed("file_run_off", fact)
    if len(cohorts) and (late := cohorts.amount[_is_late(rate_book, cohorts)].sum()):
        fact = f"${late:,.0f} in the file is issued after the last year projected."
        yield assumed("issued_too_late", fact, dollars=late)


def _check_forecast(rate_book: RateBook, codes: PlanCodes) -> None:
    known = {*map(plain, codes.codes), *map(plain, codes.plan_names)}
    for place, rule in enumerate(rate_book.settings.forecast.rules):
        for name in (name for name in rule.plans if plain(name) not in known):
            where = rate_book.scenario.where("forecast", "rules", place, "plans")
            unknown = suggestion(name, [*codes.plan_names, *codes.codes])
            raise InputError(
                f'{where}: "{name}" is neither a plan nor a code of the file. {unknown}'
            )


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
