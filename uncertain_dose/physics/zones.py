"""Radii of the protection and observation zones, MU 2.6.5.010-2016, sections 5 and 7.

A curve is a function of distance for many sectors or realisations at once. It takes and returns
arrays whose last axis runs over distances. `values` is the curve at `distances`, already known.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from uncertain_dose.arrays import Array, Real

Curve = Callable[[Array], Array]
#: U_x, the relative uncertainty of a measurement far from the maximum.
FAR_UNCERTAINTY = 0.6
#: The observation zone reaches this far beyond the outer root (eq. 7.7).
OBSERVATION_MARGIN = 1.1
#: How often a root's bracket is halved: for a dose, which can jump, and for a smooth curve.
_HALVINGS, _SMOOTH_HALVINGS = 10, 5
#: The parts into which the stretch about a peak is cut.
_ZOOM = 12


def _at(array: Array, index: Array) -> Array:
    array = np.broadcast_to(array, (*index.shape, array.shape[-1]))
    return np.take_along_axis(array, np.clip(index, 0, array.shape[-1] - 1)[..., None], -1)


def outermost_crossing(curve: Curve, distances: Array, values: Array, level: Real) -> Array:
    """The distance beyond which the curve stays at or below `level`. Eq. 5.1 to 5.3.

    It is the first of `distances` if the curve is never above the level, and infinite if the
    curve is still above it at the last.
    """
    return _crossing(curve, distances, values, level, _HALVINGS)


def _crossing(curve: Curve, distances: Array, values: Array, level: Real, halvings: int) -> Array:
    """The last bracket is interpolated, so that the root follows the curve without steps."""
    level = np.asarray(level)[..., None]
    above = values > level
    last = above.shape[-1] - 1 - above[..., ::-1].argmax(axis=-1)
    near, far = _at(distances, last), _at(distances, last + 1)
    high, low = _at(values, last), _at(values, last + 1)
    for _ in range(halvings):
        middle = np.sqrt(near * far)
        value = curve(middle)
        short = value > level
        near, high = np.where(short, middle, near), np.where(short, value, high)
        far, low = np.where(short, far, middle), np.where(short, low, value)
    root = (near + (far - near) * _ratio(high - level, high - low).clip(0, 1))[..., 0]
    return np.select([above[..., -1], above.any(axis=-1)], [np.inf, root], distances[..., 0])


def _ratio(top: Array, bottom: Array) -> Array:
    return top / np.where(bottom > 0, bottom, np.inf)


def peak_distance(curve: Curve, distances: Array, values: Array) -> Array:
    """Where the curve is highest. Eq. 7.1."""
    for _ in range(2):
        best = values.argmax(axis=-1)
        near, far = _at(distances, best - 1), _at(distances, best + 1)
        distances = near * (far / near) ** np.linspace(0, 1, _ZOOM + 1)
        values = curve(distances)
    # The top of a parabola through the best three points follows the curve without steps.
    best = values.argmax(axis=-1)
    before, top, after = (_at(values, best + step) for step in (-1, 0, 1))
    shift = _ratio((after - before) / 2, 2 * top - before - after) * (best[..., None] % _ZOOM > 0)
    return (_at(distances, best) * (far / near) ** (shift / _ZOOM))[..., 0]


def distinguishable_ratio(near_uncertainty: Real, far_uncertainty: Real = FAR_UNCERTAINTY) -> Array:
    """The ratio kappa below which two readings differ at P = 0.95. Eq. 7.4 and 7.5.

    Those equations are lost in our copy. This reading adds the two uncertainties in quadrature.
    """
    near, far = near_uncertainty**2, far_uncertainty**2
    return (1 - np.sqrt(near + far - near * far)) / (1 - far)


class ObservationZone(NamedTuple):
    #: The innermost and outermost distances at which the curve has fallen by the ratio.
    inner_root: Array
    outer_root: Array
    radius: Array


def observation_zone(
    curve: Curve, distances: Array, values: Array, peak: Array, protection_radius: Real, ratio: Real
) -> ObservationZone:
    """The zone of one source, from its dilution curve. Eq. 7.3 to 7.9.

    The curve is compared with its value at `peak`, or at the protection zone's edge if that is
    farther out. The radius is infinite if the curve has not fallen enough by the last distance.
    """
    level = ratio * curve(np.maximum(peak, protection_radius)[..., None])[..., 0]
    outer = _crossing(curve, distances, values, level, _SMOOTH_HALVINGS)
    # Seen in 1/x, the innermost root is an outermost one. It is 0 if the curve starts high.
    inverse = _crossing(
        lambda y: curve(1 / y), 1 / distances[..., ::-1], values[..., ::-1], level, _SMOOTH_HALVINGS
    )
    return ObservationZone(1 / inverse, outer, OBSERVATION_MARGIN * outer)
