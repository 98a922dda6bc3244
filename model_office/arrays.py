"""The kinds of array that the engine passes around, and safe ways to divide and pad them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def ratio(numerator: Floats, denominator: Floats, otherwise: float = 0) -> Floats:
    """A quotient where there is something to divide by."""
    quotient = np.full(np.broadcast_shapes(numerator.shape, denominator.shape), float(otherwise))
    np.divide(numerator, denominator, out=quotient, where=denominator != 0)
    return quotient


def padded(by_year: NDArray[Any], years: int) -> NDArray[Any]:
    """Cut to so many rows, or filled out with zeros."""
    lacking = years - len(by_year)
    return by_year[:years] if lacking <= 0 else np.pad(by_year, ((0, lacking), (0, 0)))
