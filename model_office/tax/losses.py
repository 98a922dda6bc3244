"""Losses from operations, carried back and forward: section 812."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from model_office.arrays import Floats
from model_office.tax.phases import Act


@dataclass(frozen=True, eq=False)
class Carried:
    used: Floats
    """The losses of other years that each year absorbs."""
    refund: Floats
    """Earlier years' tax that comes back, in the year of the loss."""
    refunded: Floats
    """The same refunds, in the years whose tax they were."""
    unused: Floats
    """Losses still alive after the last year. It has no year axis."""


def carry_losses(
    act: Act, loss: Floats, room: Floats, tax: Callable[[Floats], Floats], authorised_in: int | None
) -> Carried:
    """Take each loss in turn to the earliest year that has room for it.

    `tax` gives each year's tax from the losses that it absorbs.
    """
    used, refund, refunded = np.zeros((3, *loss.shape))
    unused = np.zeros(loss.shape[:-1])
    count = len(act.years)
    back, forward = act["loss_back_years"], _years_forward(act, authorised_in)
    for year in np.flatnonzero(loss.reshape(-1, count).any(axis=0)).tolist():
        left, tax_before = loss[..., year], tax(used)
        last = year + int(forward[year])
        for other in range(max(year - int(back[year]), 0), min(last + 1, count)):
            taken = np.minimum(left, room[..., other] - used[..., other])
            used[..., other] += taken
            left = left - taken
        repaid = (tax_before - tax(used))[..., :year]
        refund[..., year] = repaid.sum(axis=-1)
        refunded[..., :year] += repaid
        if last >= count:
            unused += left
    return Carried(used, refund, refunded, unused)


def _years_forward(act: Act, authorised_in: int | None) -> Floats:
    if authorised_in is None:
        return act["loss_forward_years"]
    is_new = act.years - authorised_in <= act["new_company_years"]
    return np.where(is_new, act["new_company_forward_years"], act["loss_forward_years"])
