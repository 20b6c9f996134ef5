"""Reading the sources' tables at any point of the site.

Each source's plume is tabulated by its own distance and sector, in columns numbered
`16 * distance index + sector`. The value at a point is a weighted sum of four columns of each
source. Positions are complex: north + i east, from the site's centre.
"""

from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from uncertain_dose.arrays import Array
from uncertain_dose.models.air.candidates import sector_at
from uncertain_dose.models.air.grid import STENCIL, cubic_weights
from uncertain_dose.physics.dispersion import SECTOR_COUNT

if TYPE_CHECKING:
    from uncertain_dose.models.air.site import Emitter

#: More than the logarithms of any two distances differ by.
_APART = 64.0


class Columns:
    """The tables of all sources side by side, so that one pass interpolates in all of them."""

    def __init__(self, emitters: Sequence["Emitter"]) -> None:
        self._emitters = emitters
        self._origins = np.array([[complex(each.north, each.east)] for each in emitters])
        ends = np.cumsum([0, *(len(each.distances) for each in emitters)])
        self.width = SECTOR_COUNT * int(ends[-1])
        self.spans = list(map(slice, SECTOR_COUNT * ends[:-1], SECTOR_COUNT * ends[1:]))
        # The grids lie end to end on one axis of ln x, each shifted clear of the one before.
        self._shifts = _APART * np.arange(len(emitters))[:, None]
        self._first = np.zeros(ends[-1], int)
        logs, numbers = [], []
        for each, start, shift in zip(emitters, ends[:-1], self._shifts, strict=True):
            nodes = each.grid.nodes
            own = start + np.arange(len(nodes))
            self._first[own] = start + each.grid.locate(nodes * (1 + 1e-9))[0]
            logs += [shift - _APART / 3, shift + np.log(nodes), shift + _APART / 2]
            numbers += [own[:1], own, own[-1:]]
        self._logs, self._numbers = np.concatenate(logs), np.concatenate(numbers, dtype=float)

    def stencil(self, position: Array, dtype: type = float) -> tuple[Array, Array]:
        """The columns and weights that give each value, shaped (4, source, *position.shape)."""
        seen = position.ravel() - self._origins
        distance, sector = abs(seen), sector_at(seen)
        node = np.interp(np.log(distance) + self._shifts, self._logs, self._numbers)
        first = self._first.take(node.astype(int))
        weights = np.array(cubic_weights((node - first).astype(dtype, copy=False)))
        for number, emitter in enumerate(self._emitters):
            if emitter.terrain:
                weights[:, number] /= emitter.relief(distance[number], sector[number])
        columns = SECTOR_COUNT * first + sector + SECTOR_COUNT * STENCIL[:, None, None]
        shape = (*columns.shape[:2], *position.shape)
        return columns.reshape(shape), weights.reshape(shape)


class Probe:
    """Reads tables, in single precision, at points that are the same in every realisation."""

    def __init__(self, tables: Columns, position: Array) -> None:
        columns, weights = tables.stencil(position.ravel())
        points, kept = np.broadcast_to(np.arange(position.size), columns.shape), abs(weights) > 1e-9
        matrix = sparse.csr_array(
            (weights[kept].astype(np.float32), (points[kept], columns[kept])),
            shape=(position.size, tables.width),
        )
        self.size = position.size
        self._spans, self._blocks = tables.spans, [matrix[:, span] for span in tables.spans]
        #: Whether the points are a lone source's own columns, in order, and need no interpolation.
        self.is_table = np.array_equal(matrix.indices, np.arange(self.size)) and bool(
            (matrix.data == 1).all()
        )

    def summed(self, tables: Array) -> Array:
        """From (realisation, layer, column of any source) to (realisation, layer, point)."""
        if self.is_table:
            return tables[..., : self.size]
        pairs = zip(self._blocks, self._spans, strict=True)
        return reduce(np.add, (_product(block, tables[..., span]) for block, span in pairs))

    def by_channel(self, plumes: Sequence[Array], scale: Array) -> Array:
        """The sources' channels one above the other, shaped (realisation, channel, point)."""
        size, channels = max(map(len, (scale, *plumes))), [plume.shape[1] for plume in plumes]
        values = np.empty((size, sum(channels), self.size), np.float32)
        parts = np.split(values, np.cumsum(channels)[:-1], axis=1)
        for block, plume, part in zip(self._blocks, plumes, parts, strict=True):
            scaled = np.multiply(plume, by_column(scale, plume.shape[-1]), dtype=np.float32)
            step = max(48 // max(plume.shape[1], 1), 1)  # so that transposing stays in the cache
            scaled = np.broadcast_to(scaled, (size, *scaled.shape[1:]))
            for start in range(0, size, step):
                part[start : start + step] = _product(block, scaled[start : start + step])
        return values


def by_column(scale: Array, width: int) -> Array:
    """A factor for each sector, repeated to multiply tables: (realisation, 1, column)."""
    return np.tile(scale.astype(np.float32), width // SECTOR_COUNT)[:, None]


def _product(matrix: sparse.csr_array, tables: Array) -> Array:
    rows = tables.reshape(-1, tables.shape[-1])
    return (matrix @ rows.T).T.reshape(*tables.shape[:-1], matrix.shape[0])
