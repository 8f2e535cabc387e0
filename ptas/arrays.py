"""Array types, and the allowance that keeps lower bounds safe in floating point."""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

UNIT_ROUNDOFF = 2.0**-53
ERRORS_PER_TERM = 16
SPARE_TERMS = 256
"""Added to every count, for the few operations around a sum."""
ROUNDING_OF_COST = 1e-13
"""By what share a cost can change when it is summed in another order."""
ROUNDING_OF_TIME = 2.0**-50
"""By what share a time can be off after a few operations."""
A_HAIR = 1e-12
"""A share that is far above the rounding of a few operations, and far below any gap that we report."""


def power_of_two_above(values: Floats) -> float:
    """A unit in which the values are below 1, and dividing by which is exact. It is 1 if all are 0."""
    return math.ldexp(1.0, math.frexp(values.max())[1])


def roundoff(terms: int) -> float:
    """A generous bound on the error of a sum of `terms` computed values, relative to their magnitude."""
    return ERRORS_PER_TERM * UNIT_ROUNDOFF * (terms + SPARE_TERMS)
