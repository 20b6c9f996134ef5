"""The weather axis of a plume's arrays, which are shaped (realisation, cell, distance)."""

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.models.air.weather import Air, Cells


def single(array: Array) -> Array:
    """Single precision, which is several times as fast. It costs about 1e-6 of accuracy."""
    return array.astype(np.float32, copy=False)


def scalar(values: Array) -> Array:
    """One number for each realisation, to go with a plume's arrays."""
    return single(values).reshape(-1, 1, 1)


class CellAxis:
    """The cells of the weather that one source tells apart, in order of class.

    The season changes nothing but a plume's rise, so a source whose plume does not rise has one
    cell for each wind: a class with a grade of speed. Travel times depend on the wind alone.
    """

    def __init__(self, cells: Cells, *, rises: bool) -> None:
        keys = np.c_[cells.stability, cells.vane_speed, cells.season * rises]
        _, first, merged = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.stability, self.season = cells.stability[first], cells.season[first]
        self.vane_speed = cells.vane_speed[first, None]
        self._merging = None if rises else single(np.eye(len(first))[:, merged.ravel()])
        _, self._first_of_wind, self._wind = np.unique(
            keys[first, :2], axis=0, return_index=True, return_inverse=True
        )

    def from_classes(self, by_class: Array) -> Array:
        return single(by_class).take(self.stability, axis=1)

    def from_winds(self, by_wind: Array) -> Array:
        return by_wind.take(self._wind.ravel(), axis=1)

    def to_winds(self, by_cell: Array) -> Array:
        return by_cell.take(self._first_of_wind, axis=1)

    def speed(self, air: Air, height: Array | float) -> Array:
        """The wind at this height."""
        return single(air.profile(height).mT.take(self.stability, axis=1) * self.vane_speed)

    def shares(self, weights: Array) -> Array:
        """Each cell's share of all time, from that of `Cells`: (realisation, cell, sector)."""
        return weights if self._merging is None else self._merging @ weights
