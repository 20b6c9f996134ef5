"""Activity of the water per unit of yearly discharge, Phi [a/m3].

RB-126-21 leaves these to Rostekhnadzor order 551, whose text we could not obtain. The forms are
the usual ones, from general knowledge. `decay` is in 1/s and lengths are in m.
"""

import numpy as np

from uncertain_dose.arrays import Array, Real
from uncertain_dose.physics.constants import SECONDS_PER_YEAR


def river_mixing(
    distance: Real, width: Real, speed: Real, dispersion: Real, outfall: Real, user: Real
) -> Array:
    """Activity over its fully mixed value. `outfall` and `user` are shares of the width.

    The cosine series converges fast far downstream, and the sum of image sources near the
    outfall. Each is exact to rounding where it is used.
    """
    time = np.asarray(dispersion * distance / (speed * width**2))
    series = 1 + 2 * sum(
        np.exp(-((n * np.pi) ** 2) * time) * np.cos(n * np.pi * outfall) * np.cos(n * np.pi * user)
        for n in range(1, 14)
    )
    images = sum(
        np.exp(-((user + side * outfall - 2 * n) ** 2) / (4 * time))
        for n in range(-2, 3)
        for side in (-1, 1)
    )
    return np.where(time > 0.05, series, images / np.sqrt(4 * np.pi * time))


def river(mixing: Real, flow: Real, distance: Real, speed: Real, decay: Real) -> Array:
    """Downstream of an outfall; `flow` is in m3/a, `speed` in m/s."""
    return np.exp(-decay * distance / speed) * mixing / flow


def river_dispersion(flow: Real, width: Real, factor: Real = 0.06) -> Array:
    """Across the stream [m2/s]: `factor` times depth times speed, which is the flow over the width.

    It is 0.6 depth u*, with a shear velocity u* of a tenth of the speed, as recalled from Fischer
    et al. 1979 and IAEA SRS-19.
    """
    return np.divide(factor * flow, SECONDS_PER_YEAR * width)


def below_lake(lake: Real, outflow: Real, river: Real) -> Array:
    """In the river that a lake drains to. `river` is the dilution of what the outflow carries.

    The outflow is no point source close to its mouth: the river is never more active than the lake.
    """
    return lake * np.minimum(outflow * river, 1.0)


def lake(
    outflow: Real, volume: Real, decay: Real, evaporation: Real = 0.0, years: Real = np.inf
) -> Array:
    """A well-mixed lake or pond after `years` of discharge; flows are in m3/a.

    Evaporation removes only tritium.
    """
    cleared = outflow + evaporation + decay * SECONDS_PER_YEAR * volume
    return np.divide(-np.expm1(-cleared / volume * years), cleared)


def coast(distance: Real, depth: Real, current: Real, decay: Real, offshore: Real = 0.0) -> Array:
    """Along a coast or a large lake, as recalled from IAEA SRS-19, eq. 20 and 21.

    It is on the plume's axis or, with the outfall's distance `offshore`, at the shore.
    """
    axis = 962 * current**0.17 * np.exp(-decay * distance / current) / (depth * distance**1.17)
    return axis * np.exp(-7.28e5 * (current / distance) ** 2.34 * offshore**2) / SECONDS_PER_YEAR


def dissolved_share(sediment: Real, kd: Real) -> Array:
    """The share not bound to suspended `sediment` [kg/m3]; `kd` is in m3/kg."""
    return np.divide(1.0, 1 + sediment * kd)
