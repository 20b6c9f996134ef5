"""The dose at any point of the site.

Maps and searches read it in single precision, in a unit of each realisation's own, so that no size
of a release overflows or vanishes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.models.air.pathways import INGESTION
from uncertain_dose.models.air.people import People
from uncertain_dose.models.air.probe import Probe, by_column
from uncertain_dose.models.air.site import Points, Site
from uncertain_dose.models.air.transport import Transport

#: The largest dose per unit of transport becomes about 2 to this power. Transport is far below 1.
_HEADROOM = 50
#: Values that fit the processor's cache, and the most that a realisation's channels may take.
_CACHED, _MOST_VALUES = 250_000, 2_000_000


def _split(people: People, doses: Array) -> tuple[Array, Array, Array]:
    """The doses from where one lives and from where the food grows, and each layer's person."""
    person = np.arange(doses.shape[2]) % len(people.labels)
    return doses[:, :INGESTION].sum(axis=1), doses[:, INGESTION], person


def doses_at_places(people: People, doses: Array, places: Array) -> tuple[Array, Array]:
    """A field's `imported` and `at_receptors`, from the transport to the named places."""
    direct, food, person = _split(people, doses)
    farm, farms, each = people.farm[person], people.farm_at_receptor[person], np.arange(len(person))
    grown = food @ places
    at_receptors = (direct @ places)[..., : farms.shape[1]] + grown[:, each[:, None], farms]
    return grown[:, each, farm] * (farm >= 0), at_receptors * people.present[person]


@dataclass(frozen=True, eq=False)
class Field:
    """The dose of each layer over the site.

    A layer is a person, or one of several copies of all the persons, such as one for each nuclide.
    """

    site: Site
    transport: Transport
    #: Shape (realisation, layer, channel): the dose per unit of transport to the point itself.
    local: Array
    #: Shape (realisation, layer): the dose from food grown elsewhere, the same at every point.
    imported: Array
    #: Shape (realisation, layer, receptor); zero where a group does not live.
    at_receptors: Array

    @classmethod
    def of(cls, site: Site, people: People, doses: Array, transport: Transport) -> "Field":
        """`doses` is shaped (realisation, pathway, layer, channel)."""
        size, layers = max(map(len, (doses, transport.scale, *transport.plumes))), doses.shape[2]
        direct, food, person = _split(people, doses)
        farm = people.farm[person]
        imported, at_receptors = np.zeros((size, layers)), np.zeros((size, layers, 0))
        if site.place_keys:
            eaten, at_receptors = doses_at_places(people, doses, transport.at_places(site))
            imported += eaten
        local = np.broadcast_to(direct + food * (farm < 0)[:, None], (size, *food.shape[1:]))
        return cls(site, transport, local, imported, at_receptors)

    def only(self, layers: Array) -> "Field":
        """The chosen layers of each realisation, which are shaped (realisation, choice)."""
        at = np.arange(len(layers))[:, None], layers
        return Field(
            self.site, self.transport, self.local[at], self.imported[at], self.at_receptors[at]
        )

    @cached_property
    def _unit(self) -> Array:
        """Shaped (realisation, 1). A power of two, so that it rounds nothing."""
        largest = np.maximum(abs(self.local).max(axis=2), abs(self.imported)).max(axis=1)
        return np.ldexp(1.0, np.frexp(largest.clip(1e-280))[1] - _HEADROOM)[:, None]

    @cached_property
    def _single(self) -> Array:
        return (self.local / self._unit[..., None]).astype(np.float32)

    @cached_property
    def _tables(self) -> Array:
        """Shaped (realisation, layer, column of any source), without imported food."""
        columns, start = self.site.columns, 0
        tables = np.empty((*self.imported.shape, columns.width), np.float32)
        for plume, span in zip(self.transport.plumes, columns.spans, strict=True):
            own = self._single[..., start : start + plume.shape[1]]
            np.matmul(own, plume.astype(np.float32, copy=False), out=tables[..., span])
            start += plume.shape[1]
        tables *= by_column(self.transport.scale, columns.width)
        return tables

    def probed(self, probe: Probe, highest_of: int | tuple[()] = ()) -> Array:
        """Shaped (realisation, layer, point), or the highest along one of these axes."""
        found = self.surveyed(probe, highest_of)
        return found * self._unit.reshape(-1, *[1] * (found.ndim - 1))

    def surveyed(self, probe: Probe, highest_of: int | tuple[()] = ()) -> Array:
        """The same in the realisation's own unit, which is enough to compare points."""
        size, layers, channels = self.local.shape
        imported = (self.imported / self._unit).astype(np.float32)[..., None]
        imports = imported.any()

        def finished(doses: Array, rows: slice) -> Array:
            if highest_of == 2:
                return doses.max(axis=2) + imported[rows, :, 0]
            return (doses + imported[rows] if imports else doses).max(axis=highest_of)

        # Interpolation is linear. It is cheaper to do it to the channels, and once for all the
        # fields of these realisations, unless there are many more channels than layers.
        most = min(2 * layers * len(self.transport.plumes), _MOST_VALUES // probe.size)
        if probe.is_table or channels > most:
            return finished(probe.summed(self._tables), slice(None))
        read = np.broadcast_to(self.transport.probed(probe), (size, channels, probe.size))
        step = max(_CACHED // (layers * probe.size), 1)
        parts = (slice(start, start + step) for start in range(0, size, step))
        return np.concatenate([finished(self._single[rows] @ read[rows], rows) for rows in parts])

    def highest(self) -> Array:
        """Of each layer, at the receptors and the fixed points from which a search starts."""
        highest = self.at_receptors.max(axis=-1, initial=-np.inf)
        if self.site.everywhere:
            return np.maximum(highest, self.probed(self.site.candidate_probe, highest_of=2))
        return highest

    def mapped(self, probe: Probe) -> Array:
        """The highest layer, as (realisation, ray, distance), from a probe of (distance, ray)."""
        highest = self.probed(probe, highest_of=1).clip(0, np.inf)
        return highest.reshape(len(highest), len(self.site.distances), -1).transpose(0, 2, 1)

    def at(self, rows: Array, layers: Array, position: Array) -> Array:
        """The dose in these realisations and layers at these positions. The three broadcast."""
        columns, weights = self.site.columns.stencil(position, np.float32)
        _, count, width = self._tables.shape
        terms = self._tables.take((rows * count + layers) * width + columns)
        terms *= weights
        return terms.sum(axis=(0, 1)) * self._unit[rows, 0] + self.imported[rows, layers]

    def of_everybody(self, rows: Array, position: Array) -> Array:
        """Every layer's dose at one position in each of `rows`, along a new first axis."""
        layers = np.arange(self.imported.shape[1]).reshape(-1, *[1] * position.ndim)
        return self.at(rows, layers, position[None])

    def exactly(self, points: Points) -> Array:
        """Each layer in double precision, at points shaped (realisation, layer or 1)."""
        return (self.local * self.transport.at(self.site, points)).sum(axis=-1) + self.imported
