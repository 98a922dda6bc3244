"""Which row of a later extract is which of an earlier one."""

from typing import NamedTuple

import numpy as np

from model_office.arrays import Integers

NOT_FOUND = -1


class Keys(NamedTuple):
    contract: Integers
    """A hash of the id and the coverage."""
    plan: Integers


def partners(own: Keys, others: Keys) -> Integers:
    """For each row, its place among the others: by contract, and by plan where that is a tie."""
    tied = np.union1d(_repeated(own.contract), _repeated(others.contract))

    def told_apart(keys: Keys) -> Integers:
        return keys.contract + keys.plan * np.isin(keys.contract, tied)

    return places_in(told_apart(own), told_apart(others))


def places_in(keys: Integers, others: Integers) -> Integers:
    places = np.full(len(keys), NOT_FOUND)
    if len(others):
        # Both in order, since a search that jumps about waits on memory.
        own, order = np.argsort(keys), np.argsort(others)
        found = order[np.searchsorted(others[order], keys[own]).clip(max=len(others) - 1)]
        places[own] = np.where(others[found] == keys[own], found, NOT_FOUND)
    return places


def _repeated(keys: Integers) -> Integers:
    keys = np.sort(keys)
    repeated: Integers = keys[1:][keys[1:] == keys[:-1]]
    return repeated
