"""Numerical pieces that several equations share."""

from functools import cache

import numpy as np

from uncertain_dose.arrays import Array, Real


def floored_exp(exponent: Real) -> Array:
    """exp, kept where a product of a few such numbers is not subnormal, which is very slow.

    The floor is 2e-13 in single precision and 3e-103 in double. An array is overwritten.
    """
    exponent = np.asarray(exponent)
    exponent.clip(_floor(exponent.dtype), np.inf, out=exponent)  # far quicker than `maximum`
    return np.exp(exponent, out=exponent)[()]


@cache
def _floor(dtype: np.dtype[np.floating]) -> np.floating:
    return np.log(np.finfo(dtype).tiny) / 3
