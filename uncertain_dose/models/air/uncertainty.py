"""Errors of the plume model that differ between weather cells, or with distance."""

from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.models.air.weather import CLASS_FACTORS, DISTANCE_ERROR, Cells
from uncertain_dose.models.builder import Builder

#: The distance at which the logarithm of the distance error has reached half its size [m].
_HALF_WAY = 30e3


@dataclass(frozen=True, eq=False)
class _CellWeights:
    cells: Cells

    def __call__(self, factors: Array) -> Array:
        """Time moves between the classes of a sector, so the wind rose stays as it is."""
        weights = self.cells.weights
        by_cell = factors[:, self.cells.stability]
        rose, moved = weights.sum(axis=0), by_cell @ weights
        back = np.divide(rose, moved, out=np.zeros_like(moved), where=moved > 0)
        # `by_cell` has its cells outermost in memory, which would slow every sum into sectors.
        shares = np.multiply(by_cell[:, :, None], weights, dtype=np.float32, order="C")
        shares *= back.astype(np.float32)[:, None]
        return shares


@dataclass(frozen=True, eq=False)
class _DistanceError:
    exponents: Array

    def __call__(self, far: Array) -> Array:
        return far[:, None, None] ** self.exponents


def add_cell_weights(book: Builder, cells: Cells) -> str:
    """Each cell's share of all time, shaped (realisation, cell, sector)."""
    if not cells.bounding:  # a handbook declares its own
        book.stage("cell weights", _CellWeights(cells), factors=CLASS_FACTORS)
    return "cell weights"


def add_distance_error(book: Builder, name: str, distances: Array, *, unbent: bool) -> str:
    """The factor on everything at each distance, shaped (realisation, 1, distance).

    It is 1 near the source and tends to the parameter far away. It is smooth, so that the tables
    can be interpolated, and it levels off, so that it drives no maximum to the edge of the grid.
    The observation zone and the envelope are defined on the shape of the guideline's own curve, so
    their plumes are `unbent`, and take no such error.
    """
    if unbent:
        book.stage(name, lambda: np.ones((1, 1, len(distances))))
    else:
        exponents = distances**2 / (distances**2 + _HALF_WAY**2)
        book.stage(name, _DistanceError(exponents), far=DISTANCE_ERROR)
    return name
