"""The kinds of array that the engine passes around, and a safe way to divide them."""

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
