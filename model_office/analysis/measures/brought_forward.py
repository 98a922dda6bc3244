"""The tax that falls due early because part of the reserves held cannot be deducted."""

import numpy as np
import xarray as xr

from model_office.analysis.measures.calculator import MeasureCalculator, RollUpRequest
from model_office.arrays import Floats
from model_office.office.business import Business
from model_office.tax import regime_of
from model_office.tax.net import net_of
from model_office.tax.tax_reserve import cap, tax_rate, tax_reserve


def tax_brought_forward(business: Business) -> MeasureCalculator:
    scenario = business.rate_book.scenario
    regime = regime_of(scenario)

    def to_date(cube: xr.Dataset) -> Floats:
        tax = tax_rate(scenario) * np.diff(cube["cap"].values - cube["tax_reserve"].values)
        years_on = np.arange(1.0, tax.shape[-1] + 1) + regime.first_year - regime.decision_year
        return np.cumsum(tax * (years_on > 0) * (1 + regime.discount_rate) ** -years_on, axis=-1)

    # One year more than the longest run, so that the last reserve is seen to be released.
    years = range(regime.horizon + business.longest_cover + 2)
    return MeasureCalculator([RollUpRequest((net_of(cap), net_of(tax_reserve)))], to_date, years)
