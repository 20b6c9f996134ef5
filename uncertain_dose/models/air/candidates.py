"""The fixed points from which the search for the highest dose starts.

The edges of every source's sectors cut the land into cells. The dose is smooth inside a cell and
jumps between cells, so its maximum lies mostly in a corner or on a side of one, however thin the
cell is. The points therefore run along both sides of every edge, and stand in every corner.
Positions here are complex: north + i east, whose argument is the bearing.
"""

from collections.abc import Sequence

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.physics.dispersion import SECTOR_COUNT
from uncertain_dose.physics.frequencies import SECTOR_WIDTH

_AXES = np.exp(1j * np.radians(SECTOR_WIDTH * np.arange(SECTOR_COUNT)))
#: The directions of the sectors' edges, each clockwise of its sector. All sources share them.
EDGES = _AXES * np.exp(1j * np.radians(SECTOR_WIDTH / 2))
#: Lines 1 cm to either side of each edge: their directions, and their starts from the source.
_ALONG, _ASIDE = np.tile(EDGES, 2), 0.01j * np.r_[EDGES, -EDGES]
#: The most points. Only dozens of sources reach it, and the points are then thinned evenly.
MOST = 30_000


def bearing_of(points: Array) -> Array:
    return np.angle(points, deg=True) % 360


def sector_at(points: Array) -> Array:
    """`sector_of` their bearings, in fewer passes."""
    sectors = np.arctan2(points.imag, points.real) * (SECTOR_COUNT / (2 * np.pi))
    return (sectors + (SECTOR_COUNT + 0.5)).astype(int) & (SECTOR_COUNT - 1)


def cells_of(points: Array, origins: Sequence[complex]) -> Array:
    """A number that points share if they lie in the same sector of every origin."""
    cells = np.zeros(len(points), int)
    for origin in origins:
        split = SECTOR_COUNT * cells + sector_at(points - origin)
        cells = np.unique(split, return_inverse=True)[1]
    return cells


def candidates(own: dict[complex, Array], boundary: Array, circles: Array) -> Array:
    """The points on and outside the boundary, for sources with their own grids of distance."""

    def beyond(points: Array) -> Array:
        return abs(points) / boundary[sector_at(points)]

    def outside(points: Array) -> Array:
        return points[(beyond(points) > 1 - 1e-9) & (abs(points) < circles[-1] * (1 + 1e-9))]

    # A step in the boundary is an edge of the centre's sectors.
    origins = list(dict.fromkeys([*own, *[0j] * bool(np.ptp(boundary))]))
    fence = np.r_[np.exp(1j * np.radians(np.arange(360) + 0.1)), [at for at in own if at]]
    crossings = _on_circles(origins, np.unique(boundary))
    points = [fence / beyond(fence), crossings[abs(beyond(crossings) - 1) < 1e-9]]
    for number, origin in enumerate(origins):
        points.append(outside(_corners(origin, origins[:number])))
    for origin, nodes in own.items():  # near a source, the centre's circles are too far apart
        near = nodes[nodes < 3 * abs(origin), None]
        points.append(outside(origin + np.c_[_ASIDE + near * _ALONG, near * _AXES].ravel()))
    rings = outside(_on_circles(origins, circles))
    # Across a thin cell one point serves for both sides.
    _, first = np.unique(
        np.c_[cells_of(rings, origins), abs(rings).round(3), bearing_of(rings) // 2],
        axis=0,
        return_index=True,
    )
    return _thinned(np.concatenate([*points, rings[first]]))


def _on_circles(origins: Sequence[complex], radii: Array) -> Array:
    """Where the lines beside the edges cross circles about the centre."""
    start = (np.array(origins)[:, None, None] + _ASIDE) / _ALONG  # each line turned to the north
    square = radii[:, None] ** 2 - start.imag**2
    ahead = np.sqrt(np.maximum(square, 0)) * np.array([1, -1])[:, None, None, None]
    return ((ahead + 1j * start.imag) * _ALONG)[(square > 0) & (ahead > start.real)]


def _corners(origin: complex, others: Sequence[complex]) -> Array:
    """Where the lines beside one origin's edges cross those of the others."""
    start, along = (origin + _ASIDE)[:, None], _ALONG[:, None]
    gap = np.array(others, complex)[:, None, None] + _ASIDE - start
    sine = (_ALONG / along).imag
    sine[abs(sine) < 1e-9] = np.nan
    own, theirs = -(gap / _ALONG).imag / sine, -(gap / along).imag / sine
    return (start + own * along)[(own > 0) & (theirs > 0)]


def _thinned(points: Array) -> Array:
    width = 1e-3
    while len(points) > MOST:
        boxes = np.log(points) / width
        points = points[np.unique(boxes.round(), return_index=True)[1]]
        width *= 1.3
    return points
