"""How far, and until when, a gross premium falls short of the net: Karup's two constants."""

import numpy as np

from model_office.arrays import Floats
from model_office.methods.premiums import NEGLIGIBLE
from model_office.valuation.quantities import policies, quantity
from model_office.valuation.valuation import Valuation


def _shortfalls(valuation: Valuation) -> Floats:
    gross = valuation.contract.gross_premium
    if gross is None or not valuation.basis.traits.by_attained_age:
        return np.zeros_like(policies(valuation))
    short = valuation.reserve.net_premium - gross
    return np.where(short > NEGLIGIBLE, short, 0)


@quantity("Last year of shortfall", unit="rate")
def last_short_year(valuation: Valuation) -> Floats:
    is_short = _shortfalls(valuation) > 0
    last = (np.arange(1.0, len(is_short) + 1)[:, None] * is_short).max(axis=0)
    return np.broadcast_to(last, is_short.shape)


@quantity("Level shortfall")
def level_shortfall(valuation: Valuation) -> Floats:
    """s, from next year on; 0 where that is not level."""
    short = _shortfalls(valuation)
    last = last_short_year(valuation)[0].astype(np.int64)
    level, year = short[last - 1, np.arange(len(last))], np.arange(1, len(short) + 1)[:, None]
    last_uneven = (year * (year <= last) * (np.abs(short - level) > NEGLIGIBLE)).max(axis=0)
    return np.where((year >= last_uneven) & (year < last), level, 0)
