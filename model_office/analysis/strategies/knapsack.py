"""One basis for each plan, for the greatest value within a limit on every year's strain."""

from typing import NamedTuple

import numpy as np

from model_office.arrays import Floats, Integers

# Partial choices kept at each plan, times the number of plans. Eleven plans of two bases never
# reach it, and more seldom do, since most choices are ruled out early.
EFFORT = 24_000


class Packed(NamedTuple):
    choice: Integers | None
    """The basis of each plan, or None if nothing within the limit beats `to_beat`."""
    is_exact: bool


def pack(value: Floats, strain: Floats, room: Floats, to_beat: float = -np.inf) -> Packed:
    """Branch and bound. `value` is by basis and plan, `strain` also by year, `room` by year."""
    bases, plans = value.shape
    greedy = value.argmax(axis=0)
    if (strain[greedy, np.arange(plans)].sum(axis=0) <= room).all():
        return Packed(greedy if value.max(axis=0).sum() > to_beat else None, True)
    order = np.argsort(-np.ptp(value, axis=0), kind="stable")
    value, strain = value[:, order], strain[:, order]
    most_to_come, least_to_come = _after_each(value.max(axis=0)), _after_each(strain.min(axis=0))
    choices, worth, borne = np.zeros((1, 0), np.int64), np.zeros(1), np.zeros((1, len(room)))
    width, is_exact = max(EFFORT // plans, bases), True
    for plan in range(plans):
        options = _distinct(value[:, plan], strain[:, plan])
        so_far, basis = np.repeat(np.arange(len(worth)), len(options)), np.tile(options, len(worth))
        worth, borne = worth[so_far] + value[basis, plan], borne[so_far] + strain[basis, plan]
        fits = (borne + least_to_come[plan] <= room).all(axis=1)
        kept = np.flatnonzero(fits & (worth + most_to_come[plan] > to_beat))
        if len(kept) > width:
            # An even spread from the richest to the leanest leaves some with room to finish.
            spread = np.linspace(0, len(kept) - 1, width).astype(int)
            kept, is_exact = kept[np.argsort(-worth[kept])[spread]], False
        choices = np.column_stack([choices[so_far[kept]], basis[kept]])
        worth, borne = worth[kept], borne[kept]
    return Packed(choices[worth.argmax()][np.argsort(order)] if len(worth) else None, is_exact)


def _after_each(by_plan: Floats) -> Floats:
    return np.asarray(by_plan.sum(axis=0) - by_plan.cumsum(axis=0))


def _distinct(value: Floats, strain: Floats) -> Integers:
    """The bases that no other beats on value with no more strain in any year."""
    no_more_strain = (strain[:, None] <= strain).all(axis=-1)
    return np.flatnonzero(~((value[:, None] > value) & no_more_strain).any(axis=0))
