"""Finds figures that are not plausible: a slipped decimal point, or shares in place of dollars."""

import numpy as np

from model_office.arrays import Flags, Floats, Integers

SLIP, SLIP_AT_AN_END = 6, 50


def out_of_line(figures: Floats) -> Flags:
    """Those far above, or far below, both their neighbors down the first axis.

    >>> out_of_line(np.array([1, 1.1, 120, 1.3, 1.4])).tolist()
    [False, False, True, False, False]
    """
    padding = [(2, 2), *[(0, 0)] * (figures.ndim - 1)]
    logs = np.pad(np.log(np.where(figures > 0, figures, np.nan)), padding, constant_values=np.nan)
    steps = np.diff(logs, axis=0)
    up, down = steps[1:-2], -steps[2:-1]
    is_between = (np.minimum(abs(up), abs(down)) > np.log(SLIP)) & (up * down > 0)
    # At an end, the one neighbor must itself be in line.
    is_first = np.isnan(up) & (abs(down) > np.log(SLIP_AT_AN_END)) & (abs(steps[3:]) < 1)
    is_last = np.isnan(down) & (abs(up) > np.log(SLIP_AT_AN_END)) & (abs(steps[:-3]) < 1)
    return np.asarray(is_between | is_first | is_last)


def after_a_leap(figures: Floats) -> Flags:
    """Where a run of slipped figures starts or stops, down the first axis.

    >>> after_a_leap(np.array([1, 1.1, 120, 130, 140])).tolist()
    [False, False, True, False, False]
    """
    logs, is_lone = np.log(np.where(figures > 0, figures, np.nan)), out_of_line(figures)
    logs[is_lone] = np.nan
    return np.asarray(abs(np.diff(logs, axis=0, prepend=np.nan)) > np.log(SLIP_AT_AN_END))


def are_shares(figures: Floats | Integers, wholes: Floats | Integers, most: float = 100) -> bool:
    """Whether all the figures could be shares, and are each too small a part of their whole.

    >>> are_shares(np.array([60, 0]), np.array([8e4, 5e4])), are_shares(np.ones(1), np.ones(1))
    (True, False)
    """
    if np.fmax.reduce(figures[:1000]) > most:  # as is usual, and soon seen
        return False
    given = (figures > 0) & np.isfinite(figures) & (wholes > 0)
    return bool(given.any() and (figures <= np.minimum(most, wholes / 100))[given].all())
