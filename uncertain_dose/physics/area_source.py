"""A square source on the ground, MU 2.6.5.010-2016, eq. A.2.10 to A.2.13.

These equations are badly damaged in our copy; docs/methods/air.md gives the readings taken.
"""

from collections.abc import Callable
from functools import reduce

import numpy as np

from uncertain_dose.arrays import Array, Real
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.physics.dispersion import SECTOR_COUNT
from uncertain_dose.physics.numerics import floored_exp

RECEPTOR_HEIGHT, MIXING_HEIGHT = 1.0, 100.0
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def reflections(sigma_z: Array) -> Array:
    """The plume and its images in the ground and the mixing lid. Eq. A.2.11."""
    offsets = 2 * MIXING_HEIGHT * np.arange(-2, 3) + RECEPTOR_HEIGHT
    scale = -0.5 / sigma_z**2
    return 2 * reduce(np.add, (floored_exp(scale * z**2) for z in offsets.tolist()))


def area_dilution(distance: Real, half_side: float, sigma_z: Callable[[Array], Array]) -> Array:
    """Air activity per unit release rate in a wind of 1 m/s [s/m3]. Eq. A.2.10.

    `distance` runs from the square's centre, and `sigma_z` gives the spread at any distance.
    """
    if np.min(distance) <= half_side:
        raise InputError(
            Message("the point lies inside the area source, where the method does not apply")
        )
    # Gauss-Legendre in ln r. Within 1 m the plume is still far below the receptor.
    near = np.log(np.maximum(distance - half_side, 1.0))
    far = np.log(distance + half_side)
    half = np.maximum(far - near, 0.0) / 2
    integral = np.zeros(())
    for point, weight in zip(_POINTS, _WEIGHTS, strict=True):
        r = np.exp(near + half * (1 + point))
        spread = sigma_z(r)
        integral = integral + weight * half * r * (reflections(spread) / spread)
    coverage = np.minimum(1, SECTOR_COUNT * half_side / (np.pi * distance))
    return coverage * integral / (np.sqrt(2 * np.pi) * 4 * half_side**2)


def area_column(distance: Real, sigma_y: Real) -> Array:
    """The height integral of the plume in a wind of 1 m/s [s/m2]. Eq. A.2.12."""
    return 1 / np.maximum(2 * distance * np.tan(np.pi / SECTOR_COUNT), sigma_y)
