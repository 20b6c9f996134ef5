"""Wind profile, plume spread and dilution of MU 2.6.5.010-2016 (A.2, A.7, A.8).

`stability` is the index of a class, from 0 for A to 6 for G. Lengths are in m, speeds in m/s.
"""

import numpy as np
from scipy.special import erf

from uncertain_dose.arrays import Array, Real
from uncertain_dose.physics.numerics import floored_exp

SECTOR_COUNT = 16
#: 2N / (2 pi)^1.5, the constant of the sector-averaged Gaussian plume.
SECTOR_AVERAGE = 2 * SECTOR_COUNT / (2 * np.pi) ** 1.5
#: That of a normal cubic metre [K].
NORMAL_TEMPERATURE = 273.15

# Table A.7.1: e1, e2, e3 by class.
_PROFILE = np.array([
    [0.037, 0.050, 0.037, 0.093, 0.185, 0.311, 0.518],
    [0.133, 0.125, 0.170, 0.177, 0.125, 0.093, 0.070],
    [0.50, 0.52, 0.43, 0.41, 0.55, 0.52, 0.76],
])  # fmt: skip
# Tables A.8.1 and A.8.3: a1, a2, b1, b2 and the largest sigma_z, by class.
_VERTICAL = np.array([
    [0.112, 0.130, 0.112, 0.098, 0.080, 0.0609, 0.0638],
    [5.38e-4, 6.52e-4, 9.05e-4, 1.35e-3, 1.58e-3, 1.96e-3, 1.36e-3],
    [1.06, 0.950, 0.920, 0.889, 0.892, 0.895, 0.783],
    [0.815, 0.750, 0.718, 0.688, 0.686, 0.684, 0.672],
    [1600, 1200, 800, 400, 250, 200, 160],
])  # fmt: skip
# Table A.8.2: c1, d1, c2, d2 by roughness length.
_ROUGHNESS = {
    0.01: (1.56, 0.0480, 6.25e-4, 0.45),
    0.04: (2.02, 0.0269, 7.76e-4, 0.37),
    0.1: (2.72, 0.0, 0.0, 0.0),
    0.4: (5.16, -0.098, 18.6, -0.225),
    1.0: (7.37, -0.0957, 4.29e3, -0.60),
    4.0: (11.7, -0.128, 4.59e4, -0.78),
}


def mouth_speed(flow: Real, diameter: Real, temperature: Real = NORMAL_TEMPERATURE) -> Array:
    """The speed of a flow [m3/s] through a round mouth [m/s].

    For a flow in normal cubic metres, give the `temperature` [K] to which the gas expands.
    """
    return np.divide(4 * flow * (temperature / NORMAL_TEMPERATURE), np.pi * diameter**2)


def wind_at_height(vane_speed: Real, height: Real, roughness: Real, stability: Real) -> Array:
    """Wind speed at the release height, taken as at least 2 m [m/s]. Eq. A.7.1 and A.7.2."""
    e1, e2, e3 = _PROFILE[:, np.asarray(stability)]
    return vane_speed * (np.maximum(height, 2.0) / 10) ** (e1 + e2 * roughness**e3)


def lateral_spread(distance: Real, roughness: Real, stability: Real) -> Array:
    """The crosswind spread sigma_y [m]. Eq. A.8.4."""
    x, smith, lg_z0 = np.maximum(distance, 1.0), stability + 0.5, np.log10(roughness)
    c3 = 10 ** (0.007536 * smith**2 - 0.1757 * smith - 0.7 + 0.038 * (lg_z0 + 2.816) ** 2)
    c4 = (10 * roughness) ** (0.21 + 0.13 * (lg_z0 + 1))
    return c3 * x / np.sqrt(1 + c4 * 1e-4 * x)


def roughness_correction(distance: Real, roughness: Real) -> Array:
    """Hosker's factor on sigma_z, linear in ln(roughness) between the table's rows. Eq. A.8.3."""
    x, rows = np.maximum(distance, 1.0), np.log(list(_ROUGHNESS))
    position = np.interp(np.log(roughness), rows, np.arange(len(rows)))
    factor = np.zeros(np.broadcast_shapes(np.shape(x), np.shape(position)))
    for row, (length, (c1, d1, c2, d2)) in enumerate(_ROUGHNESS.items()):
        weight = np.maximum(1 - np.abs(position - row), 0.0)
        if weight.any():
            bend = 1 / (1 + c2 * x**d2) if length <= 0.1 else 1 + 1 / (c2 * x**d2)
            factor += weight * np.log(c1 * x**d1 * bend)
    return factor


def vertical_spread(distance: Real, roughness: Real, stability: Real) -> Array:
    """The vertical spread sigma_z, up to its class's cap [m]. Eq. A.8.1."""
    a1, a2, b1, b2, largest = _VERTICAL[:, np.asarray(stability)]
    x = np.maximum(distance, 1.0)
    return np.minimum(roughness_correction(x, roughness) * (a1 * x**b1 / (1 + a2 * x**b2)), largest)


def sector_share(distance: Real, sigma_y: Real) -> Array:
    """The share of the plume that stays inside its sector, Phi of eq. A.2.2."""
    return erf(np.pi * distance / (np.sqrt(2) * SECTOR_COUNT * sigma_y))


def ground_contact(height: Real, sigma_z: Real) -> Array:
    """exp(-H^2 / 2 sigma_z^2) / sigma_z, how much of the plume touches the ground [1/m]."""
    exponent = np.divide(height, sigma_z)
    exponent *= exponent
    exponent *= -0.5
    contact = floored_exp(exponent)
    contact /= sigma_z
    return contact


def dilution_factor(distance: Real, wind: Real, contact: Real) -> Array:
    """Air activity at the ground per unit release rate, in one weather cell [s/m3].

    Eq. A.2.1, before the cell's frequency, the sector share and depletion.
    """
    return np.multiply(SECTOR_AVERAGE / distance, contact) / wind


def column_factor(distance: Real, wind: Real) -> Array:
    """The height integral of `dilution_factor`, which rain washes out [s/m2]. Eq. A.2.9."""
    return np.divide(SECTOR_COUNT / (2 * np.pi) / distance, wind)


def envelope(
    distance: Real,
    height: Real,
    frequency: Real,
    mean_speed: Real,
    calms: Real,
    light_in_sector: Real,
    light: Real,
) -> Array:
    """The guideline's envelope of the dilution factor [s/m3]. Eq. A.2.4 and A.2.5.

    An estimate, not a bound. `frequency` is the sector's share of the rose without calms and
    `mean_speed` its mean vane speed. `calms`, `light_in_sector` and `light` are frequencies.
    """
    with_calms = frequency + calms * light_in_sector / ((1 - calms) * light)
    return dilution_bound(distance, height, with_calms / mean_speed)


def dilution_bound(distance: Real, height: Real, slowness: Real) -> Array:
    """The most that the dilution factor can be, whatever sigma_z is [s/m3].

    `slowness` is the sum of W/U over the sector's weather cells [s/m].
    """
    return SECTOR_AVERAGE * slowness / (distance * np.sqrt(np.e) * height)
