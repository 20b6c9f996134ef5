"""Building wakes (A.8.5 to A.8.7) and terrain (A.13) of MU 2.6.5.010-2016. Lengths are in m."""

from collections.abc import Callable

import numpy as np

from uncertain_dose.arrays import Array, Real
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message

#: The numerator of eq. A.8.7 is lost in our copy; this factor gives the usual limiting heights.
WAKE_TOP_FACTOR = 1.5
# Table A.8.4: the wake share against the relative height of the release above the roof.
_RELATIVE_HEIGHT = (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1)
_WAKE_SHARE = (1, 0.984, 0.960, 0.906, 0.808, 0.662, 0.5, 0.338, 0.192, 0.094, 0.040, 0.014, 0)

FLAT_SLOPE, STEEPEST_SLOPE, LONGEST_STEP, LEAST_RELIEF = 0.05, 0.45, 1000.0, 50.0


def wake_share(height: Real, building_height: Real, building_width: Real) -> Array:
    """The share Kb of a release that is caught in a building's wake. Eq. A.8.7, Table A.8.4."""
    depth = WAKE_TOP_FACTOR * building_height * building_width / (building_height + building_width)
    share = np.interp((height - building_height) / depth, _RELATIVE_HEIGHT, _WAKE_SHARE)
    return np.where(np.greater_equal(height, np.maximum(50, building_height)), 0.0, share)


def virtual_distance(spread_product: Callable[[Array], Array], building_area: Real) -> Array:
    """The distance xb at which sigma_y sigma_z equals the building's cross-section. Eq. A.8.6."""
    # Secants on logarithmic scales, where the product is nearly straight, within 1 m to 100 km.
    near, far, at = np.zeros(()), np.log(1e5), np.log(100.0)
    excess, slope = np.log(spread_product(np.exp(at)) / building_area), 1.7
    settled = np.zeros(excess.shape, bool)
    for _ in range(60):
        near, far = np.where(excess < 0, at, near), np.where(excess < 0, far, at)
        guess = at - excess / slope
        guess = np.where((near <= guess) & (guess <= far), guess, (near + far) / 2)
        step = np.where(settled, 0.0, guess - at)
        at, settled = at + step, abs(step) < 1e-5
        if settled.all():
            break
        before, excess = excess, np.log(spread_product(np.exp(at)) / building_area)
        slope = np.maximum((excess - before) / np.where(settled, 1.0, step), 1e-9)
    return np.exp(at)


def slope_factor(slope: Real) -> Array:
    """The terrain factor R at the end of a stretch with this slope. Eq. A.13.5."""
    v = np.asarray(slope)
    falling, rising = 1 + 2.15 * v + 1.5 * v**2, 1 + 0.6 * v + 4 * v**2
    return np.select([_trend(v) < 0, _trend(v) > 0], [falling, rising], 1.0)


def _trend(slope: Array) -> Array:
    return np.sign(slope) * (np.abs(slope).round(12) >= FLAT_SLOPE)


def terrain_nodes(distances: Array, heights: Array) -> tuple[Array, Array]:
    """The distances and factors R at which a ground profile changes its trend. A.13.

    A profile that spans no more than 50 m in height needs no correction.
    """
    steps = np.diff(distances)
    if len(distances) != len(heights) or len(steps) == 0:
        raise InputError(Message("give as many heights as distances, and at least two of each"))
    if distances[0] != 0 or (steps <= 0).any() or (steps > LONGEST_STEP).any():
        raise InputError(
            Message("distances must start at 0, the source, and rise by at most 1000 m a step")
        )
    if np.ptp(heights) <= LEAST_RELIEF:
        return distances[[0, -1]], np.ones(2)
    trends = _trend(np.diff(heights) / steps)
    ends = np.r_[0, np.flatnonzero(np.diff(trends)) + 1, len(steps)]
    slopes = np.diff(heights[ends]) / np.diff(distances[ends])
    for start, stop, slope in zip(distances[ends], distances[ends[1:]], slopes, strict=False):
        if round(abs(slope), 12) > STEEPEST_SLOPE:
            raise InputError(
                Message(
                    "the slope from {start:g} to {stop:g} m is {slope:.2f}, and the method covers "
                    "only ±{steepest_slope}; check the heights, or use a model for mountain "
                    "terrain",
                    start=start,
                    stop=stop,
                    slope=slope,
                    steepest_slope=STEEPEST_SLOPE,
                )
            )
    return distances[ends], np.r_[1.0, slope_factor(slopes)]


def terrain_factor(distance: Real, nodes: Array, factors: Array) -> Array:
    """R(x), by which dilution and deposition are divided. Eq. A.13.2 to A.13.4."""
    position = np.interp(distance, nodes, np.arange(len(nodes)))
    left = np.minimum(np.floor(position).astype(int), len(nodes) - 2)
    t = position - left
    return factors[left] + (factors[left + 1] - factors[left]) * t**2 * (3 - 2 * t)
