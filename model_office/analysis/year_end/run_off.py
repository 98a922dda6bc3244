"""How soon the deferred tax on the closing reserves reverses, with no new issues."""

import numpy as np
import xarray as xr

from model_office.arrays import Floats, ratio
from model_office.contracts.rate_book import RateBook
from model_office.errors import InputError
from model_office.model_points import ModelPoints
from model_office.notices import Cure, Notice, Place, changes_the_answer, fault
from model_office.office.at_date import VALUED, SeriatimValuation
from model_office.office.business import notices_on_experience
from model_office.office.cohorts import as_issued, cohorts_of, on_average_premium, unvaluable
from model_office.office.roll_up import IssueSchedule, roll_up
from model_office.tax.net import deferred_tax_asset_net
from model_office.tax.year_end.schedule_g import COMING
from model_office.wording import dollars

_GIVE = Cure("Give the share that reverses each year", "year_end.reversal", "[0.12, 0.10, 0.09]")


class RunOff:
    """It gathers the modeled policies while the closing extract is valued."""

    def __init__(self, rate_book: RateBook, file: str) -> None:
        self._rate_book, self._file, self._cohorts = rate_book, file, list[ModelPoints]()
        self._modeled, self._reported = np.zeros(len(rate_book.plans)), 0.0
        self.notices: list[Notice] = []

    def add(self, valuation: SeriatimValuation) -> None:
        rows, asset = valuation.cells, valuation[deferred_tax_asset_net]
        self._reported += asset[rows.is_reported].sum()
        is_modeled = (rows.column("status") == VALUED) & ~rows.is_reported
        if not len(rows := rows[is_modeled]):
            return
        self._modeled += np.bincount(rows.plan, asset[is_modeled], len(self._modeled))
        for flags, _, reason in unvaluable(self._rate_book, rows, with_experience=True):
            place = Place(self._file, tuple(rows.row[flags][:3].tolist()))
            fact = "The admitted asset needs a projection, which some policies do not allow."
            detail = f"The first {reason}"
            raise InputError(fault("no_run_off", fact, detail=detail, place=place, cure=_GIVE))
        self._cohorts.append(cohorts_of(self._rate_book, [rows], with_experience=True)[0])

    def by_plan(self, year: int) -> dict[str, Floats]:
        """The dollars in each coming year. An asset that is still growing reverses nothing."""
        if abs(self._reported) >= 0.5:
            fact = (
                f"Business held as reported cannot be projected, so its {dollars(self._reported)} "
                "of deferred tax counts as not reversing. The admitted asset may be too low."
            )
            parts = {"cure": _GIVE, "dollars": self._reported}
            self.notices.append(changes_the_answer("not_reversing", fact, **parts))
        if not self._modeled.any():
            return {}
        asset = self._projected(year)
        gone = np.clip(ratio(asset[:, :1] - asset, asset[:, :1]), 0, 1)
        reversing = self._modeled[:, None] * np.diff(gone)
        names = self._rate_book.scenario.plan_names
        return {names[plan]: reversing[plan] for plan in np.flatnonzero(self._modeled)}

    def _projected(self, year: int) -> Floats:
        """By plan, at the end of this year and of each coming one."""
        rate_book = self._rate_book
        rows = as_issued(on_average_premium(ModelPoints.joined(self._cohorts)))
        years = year - rate_book.settings.first_year + 1 + np.arange(len(COMING) + 1)
        axes = xr.Coordinates({"view": [0], "plan": range(len(self._modeled)), "year": years})
        schedule = IssueSchedule(rows, rows.amount[None, None], rows.plan)
        cube = roll_up(rate_book, [schedule], [deferred_tax_asset_net], axes)
        on_experience = notices_on_experience(rate_book, [(rows, rows.amount[None])])
        self.notices += (notice.of("In projecting what reverses") for notice in on_experience)
        return cube[deferred_tax_asset_net.name].values[0]  # type: ignore[no-any-return]
