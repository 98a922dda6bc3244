"""Losses carried to other years: section 812 of the 1959 Act, and section 172 today."""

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
    back, forward = act["loss_back_years"], _years_forward(act, authorised_in)
    count, room, unused = len(act.years), room.copy(), np.zeros(loss.shape[:-1])
    # What each year takes from earlier years, then from a loss 1, 2 and 3 years after it.
    taken = np.zeros((int(back.max()) + 1, *loss.shape))
    has_loss, has_room = (
        np.ravel(figure.reshape(-1, count).any(axis=0)) for figure in (loss, room)
    )
    # A loss under the Act never goes back to a year before it.
    start = int(np.searchsorted(act.years, act.law.figures["loss_back_years"].from_years[0]))
    for year in np.flatnonzero(has_loss).tolist():
        left = loss[..., year]
        first, last = max(year - int(back[year]), min(start, year)), year + int(forward[year])
        for other in (first + np.flatnonzero(has_room[first : last + 1])).tolist():
            part = np.minimum(left, room[..., other])
            taken[max(year - other, 0), ..., other] += part
            room[..., other] -= part
            left = left - part
        if last >= count:
            unused += left
    used = taken.cumsum(axis=0)
    refund, refunded = np.zeros((2, *loss.shape))
    if taken[1:].any():
        for lag, repaid in enumerate(-np.diff(tax(used), axis=0), 1):
            refund[..., lag:] += repaid[..., :-lag]
            refunded += repaid
    return Carried(used[-1], refund, refunded, unused)


def _years_forward(act: Act, authorised_in: int | None) -> Floats:
    is_new = authorised_in is not None and act.years - authorised_in <= act["new_company_years"]
    return act["loss_forward_years"] + is_new * act["new_company_extra_years"]


def losses_used(income: Floats, limit: Floats) -> Floats:
    """A loss goes forward without end, and offsets at most a share of each year's income."""
    used, unused = np.zeros_like(income), np.zeros(income.shape[:-1])
    for year in range(income.shape[-1]):
        used[..., year] = np.clip(limit[year] * income[..., year], 0, unused)
        unused += np.maximum(-income[..., year], 0) - used[..., year]
    return used
