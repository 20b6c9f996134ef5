"""What the weather does with a unit release: the value that every dose stage takes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.models.air.probe import Probe
from uncertain_dose.models.air.site import Points, Site
from uncertain_dose.physics.dispersion import SECTOR_COUNT

#: The result that has `Transport.at_places`.
AT_PLACES = "transport to the places"
#: Those that have G and W of each released nuclide itself, shaped (realisation, place, emission).
OWN_AT_PLACES = {"dilution": "dilution at the places", "wet": "wet deposition at the places"}


@dataclass(frozen=True, eq=False)
class Transport:
    """The scale stands apart so that a change to the rose alone reruns no plume."""

    #: Shape (realisation, sector): the factor on everything in a sector.
    scale: Array
    #: For each source, shaped (realisation, channel, column): see `sector_sums.SectorSums`.
    plumes: Sequence[Array]
    _probed: dict[Probe, Array] = field(default_factory=dict, init=False, repr=False)

    def probed(self, probe: Probe) -> Array:
        """Every channel at a probe's points. It is kept, for all the searches to share."""
        if probe not in self._probed:
            self._probed[probe] = probe.by_channel(self.plumes, self.scale)
        return self._probed[probe]

    def at_places(self, site: Site) -> Array:
        """Every channel at the named places, shaped (realisation, channel, place)."""
        return self.at_columns(site, [emitter.place_columns for emitter in site.emitters])

    def at_columns(self, site: Site, columns: Sequence[Array]) -> Array:
        """The same, from tables that have the named places in these columns, source by source."""
        parts = []
        for emitter, plume, own in zip(site.emitters, self.plumes, columns, strict=True):
            weights = emitter.place_weights * self.scale[:, emitter.place_columns % SECTOR_COUNT]
            parts.append(plume[..., own] * weights[:, None])
        size = max(map(len, parts))
        return np.concatenate([np.broadcast_to(each, (size, *each.shape[1:])) for each in parts], 1)

    def at(self, site: Site, points: Points) -> Array:
        """Every channel at points shaped (realisation, ...), along a new last axis."""
        columns, weights = site.columns.stencil(points.position)
        rows = np.arange(columns.shape[2]).reshape(-1, *[1] * (columns.ndim - 3))
        weights *= self.scale[rows % len(self.scale), columns[0] % SECTOR_COUNT]
        parts = []
        for source, (plume, span) in enumerate(zip(self.plumes, site.columns.spans, strict=True)):
            values = plume[rows % len(plume), :, columns[:, source] - span.start]
            parts.append((values * weights[:, source, ..., None]).sum(axis=0))
        return np.concatenate(parts, axis=-1)
