"""By how much approximate leads exact, which side of 0 an answer is on, and in which year."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from model_office.arrays import Integers
from model_office.errors import InputError
from model_office.notices import Cure, fault
from model_office.scenario.scenario import Scenario

HALF_A_CENT = 0.005


def lead_of(figures: xr.Dataset) -> xr.DataArray:
    """Approximate less exact, over all plans."""
    return (figures["approximate"] - figures["exact"]).sum("plan")


def side_of(lead: ArrayLike) -> Integers:
    """The sign, to the cent. Of a lead: 1 where approximate is ahead, and -1 where exact is."""
    return np.asarray(np.sign(lead) * (np.abs(lead) >= HALF_A_CENT), np.int64)


def year_asked(year: int | None, scenario: Scenario, years: int, option: str = "--year") -> int:
    """A year from 1, given as that or as a calendar year. By default, the last."""
    first = scenario.settings.first_year
    if year is None:
        return years
    from_one = year - first + 1 if year >= first else year
    if not 1 <= from_one <= years:
        cure = Cure(f"Give one from 1 to {years}, or from {first} to {first + years - 1}")
        found = fault("no_such_year", "the projection has no such year.", cure=cure)
        raise InputError(found.under(f"{option} {year}"))
    return from_one
