"""Numerical pieces that several equations share."""

import numpy as np

from uncertain_dose.arrays import Array, Real


def floored_exp(exponent: Real) -> Array:
    """exp, kept where a product of a few such numbers is not subnormal, which is very slow.

    The floor is 2e-13 in single precision and 3e-103 in double.
    """
    exponent = np.asarray(exponent)
    floor = np.log(np.finfo(exponent.dtype).tiny) / 3
    return np.exp(exponent.clip(floor, np.inf))  # five times as quick as `maximum` with a scalar
