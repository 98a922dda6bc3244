"""Bruce's critical size: where a policy fee no longer makes up a short basic rate."""

import numpy as np

from model_office.methods.premiums import NEGLIGIBLE
from model_office.valuation.valuation import Valuation


def critical_size(valuation: Valuation, fee: float) -> float:
    """For one cell: the dollars above which a policy is first deficient; NaN if it never is."""
    rate_book, cells = valuation.rate_book, valuation.cells
    plan = rate_book.plans[cells.plan[0]]
    most_per_unit = np.inf if plan.fee_per_thousand is None else plan.fee_per_thousand / 1000
    limits = [0, *(band.from_amount for band in plan.bands), np.inf]
    for band in range(len(limits) - 1):
        basic = Valuation(rate_book, cells.assign(band=band, premium_extra=0.0))
        assert basic.contract.gross_premium is not None
        gap = (basic.reserve.net_premium - basic.contract.gross_premium).max()
        gap /= 1 + plan.fractional_loading
        if gap > NEGLIGIBLE:
            size = max(0 if gap > most_per_unit else fee / gap, limits[band])
            if size < limits[band + 1]:
                return float(size)
    return np.nan
