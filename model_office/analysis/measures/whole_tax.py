"""The office's whole tax, and its profit after that tax, where its premiums are known."""

import numpy as np
import xarray as xr

from model_office.analysis.measures.calculator import MeasureCalculator, RollUpRequest
from model_office.analysis.strategies.balances import (
    Balances,
    quantities_needed,
    rules_today,
    years_to_end,
)
from model_office.analysis.strategies.projections import Projector
from model_office.arrays import Floats
from model_office.errors import refuse
from model_office.office.business import Business
from model_office.scenario.company import Strategy
from model_office.tax import regime_of


def line_to_date(line: str, business: Business) -> MeasureCalculator:
    """The present value of one line of `profit`, under today's strategy."""
    regime = regime_of(business.rate_book.scenario)
    refuse(business.terms_lacking())

    def to_date(cube: xr.Dataset) -> Floats:
        office = cube.expand_dims("plan")
        projector = Projector(regime, Balances(office, office, 0 * office, {}, {}, []))
        figures = projector.profit(projector.projection(Strategy(), projector.balances.new))[line]
        return np.cumsum(figures * regime.discount(figures.shape[-1]), axis=-1)

    return MeasureCalculator(
        [RollUpRequest(quantities_needed(regime, with_flows=True), rules_today(regime))],
        to_date,
        years_to_end(regime, business.longest_cover + regime.years_of_amortization),
        notices=[*business.notices_on_flows(), *regime.profit_notices()],
    )
