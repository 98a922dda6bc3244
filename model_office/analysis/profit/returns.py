"""The rate of return and the payback of a run of yearly profits."""

import numpy as np

from model_office.arrays import Flags, Floats

HALF_A_CENT = 0.005
_GAINING = np.append(0, np.geomspace(1e-3, 100, 500))
_LOSING = np.linspace(-0.9, 0, 181)


def rate_of_return(profits: Floats) -> float:
    """The one rate at which they are worth nothing, or NaN if there is no single one.

    A rate below 0 is sought only where there is none above, since it magnifies the last few cents.
    """
    if not np.isfinite(profits).all():
        return np.nan
    profits = np.trim_zeros(np.where(np.abs(profits) < 1e-12 * np.abs(profits).max(), 0, profits))

    def is_gain(rates: Floats) -> Flags:
        return np.asarray((1 + rates[:, None]) ** -np.arange(len(profits)) @ profits > 0)

    for rates in (_GAINING, _LOSING):
        if len(crossings := np.flatnonzero(np.diff(is_gain(rates)))):
            break
    if len(crossings) != 1 or not is_gain(rates)[0]:
        return np.nan
    for _ in range(9):
        rates = np.linspace(rates[crossings[0]], rates[crossings[0] + 1], 33)
        crossings = np.flatnonzero(np.diff(is_gain(rates)))
    return float(rates[crossings[0]])


def payback(discounted: Floats) -> float:
    """The place from which their sum to date stays at 0 or more, or NaN if it ends below."""
    is_behind = ~(np.cumsum(discounted) > -HALF_A_CENT)
    return np.nan if is_behind[-1] else float(np.flatnonzero(is_behind).max(initial=-1) + 1)
