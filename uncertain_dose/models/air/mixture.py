"""The mixture that limits scale, and the searches for its doses (order 639)."""

from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.models.air import search
from uncertain_dose.models.air.exposure import CriticalPoint, Exposure
from uncertain_dose.models.air.transport import Transport
from uncertain_dose.models.builder import Builder
from uncertain_dose.physics.limits import scaled_release

POINT = "critical point of the mixture"


@dataclass(frozen=True, eq=False)
class _Actual:
    release: Array  # (realisation, source, nuclide)
    share_of_limit: Array  # (realisation,)


@dataclass(frozen=True, eq=False)
class Mixture:
    """The nominal releases, whose composition every limit keeps."""

    exposure: Exposure
    release: Array
    #: Shape (emission, source, nuclide): 1 where an emission belongs.
    cells: Array

    @classmethod
    def of(cls, book: Builder, exposure: Exposure) -> "Mixture":
        release = np.array([book.parameters[e.release].nominal for e in exposure.emissions])
        sources, nuclides = (exposure.grouping(key)[0] for key in ("source", "nuclide"))
        cells = np.zeros((len(release), len(sources), len(nuclides)))
        for number, emission in enumerate(exposure.emissions):
            cells[number, sources.index(emission.source), nuclides.index(emission.nuclide)] = 1
        return cls(exposure, release, cells)

    def by_cell(self, values: Array) -> Array:
        """Sum over iodine's forms into (source, nuclide), with a gap where nothing is released."""
        sums = np.einsum("ne,esr->nsr", values, self.cells)
        return np.where(self.cells.any(axis=0), sums, np.nan)

    def weigh(self, unit_doses: Array) -> Array:
        return unit_doses * self.release[self.exposure.channels.emission]

    def critical(self, unit_doses: Array, transport: Transport) -> CriticalPoint:
        """The mixture's highest dose, as formulas (6) and (8) need it."""
        return self.exposure.critical(self.weigh(unit_doses), transport)

    def sum_of_highest(self, unit_doses: Array, highest: Array, transport: Transport) -> Array:
        """Each nuclide's dose at its own maximum, summed for the worst age, as (7) needs it."""
        doses, masks = self.weigh(unit_doses), self.exposure.grouping("nuclide")[1].T
        size, pathways, persons, channels = doses.shape
        layers = (doses[:, :, None] * masks[:, None]).reshape(size, pathways, -1, channels)
        field = self.exposure.field(layers, transport)
        person = field.highest().reshape(-1, len(masks), persons).sum(axis=1).argmax(axis=1)
        own = field.only(person[:, None] + persons * np.arange(len(masks)))
        total = search.peaks(own).dose.sum(axis=1)
        # A sum of maxima cannot be below the maximum of the sum, but two searches can differ.
        return np.maximum(total, highest)

    def psi(self, point: CriticalPoint, unit_doses: Array, transport: Transport) -> Array:
        """Formula (5) at the critical point; iodine's forms are weighted by their releases."""
        exposure = self.exposure
        split = exposure.dose_at(point, unit_doses, transport)
        split = split[np.arange(len(point.person)), :, point.person]
        weights = np.maximum(self.release, 1e-100)[None]
        per_emission = split.sum(axis=1) @ exposure.grouping("label")[1]
        return self.by_cell(per_emission * weights) / self.by_cell(weights)

    def scaled(self, factor: Array) -> Array:
        """Shaped (realisation, source, nuclide)."""
        return scaled_release(self.by_cell(self.release[None]), factor[:, None, None])

    def actual(self, release: Array, factor: Array) -> _Actual:
        limited = self.release > 0
        share = (release[:, limited] / self.release[limited]).max(axis=1) / factor
        return _Actual(release=self.by_cell(release), share_of_limit=share)


def _dose_at(point: CriticalPoint) -> Array:
    return point.dose


def add_maxima(book: Builder, mixture: Mixture, prefix: str = "") -> tuple[str, str]:
    """The mixture's dose by formulas (6) and (7), from the "unit doses" with this prefix."""
    doses, highest, summed = (prefix + end for end in ("unit doses", "highest", "sum of highest"))
    book.stage(prefix + POINT, mixture.critical, unit_doses=doses, transport="transport")
    book.stage(highest, _dose_at, point=prefix + POINT)
    book.stage(
        summed, mixture.sum_of_highest, unit_doses=doses, highest=highest, transport="transport"
    )
    return highest, summed
