"""The photon dose of a plume that has not come down: `method.cloud = "finite"`."""

from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.data.library import Organ
from uncertain_dose.data.library.photons import IN_AIR, spectrum
from uncertain_dose.messages import Message
from uncertain_dose.models.air.cell_axis import scalar
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics.dispersion import SECTOR_COUNT
from uncertain_dose.physics.finite_cloud import AIR_DENSITY, Slab, build_up_slope, sector_weights
from uncertain_dose.sampling.parameters import POSITIVE

#: The air's density moves with season and altitude, and a class stands for a band of energies.
_ATTENUATION = Quantity(
    Message("Attenuation of photons in air (factor)"),
    "",
    "dispersion",
    1.0,
    judgement(1.1),
    Message("NIST coefficients of dry air at 20 °C"),
    POSITIVE,
    plausible=Plausible((0.5, 1.5), (0.1, 5)),
)
#: A linear build-up is rough at low energies, and knows nothing of the ground.
_BUILD_UP = Quantity(
    Message("Build-up of scattered photons (factor)"),
    "",
    "dispersion",
    1.0,
    judgement(1.4),
    Message("Linear build-up that conserves energy"),
    plausible=Plausible((0, 5), (0, 100)),
)
#: The class for a nuclide whose photons are not known. They are taken to give all its dose.
_UNKNOWN = "1.25"
#: A release at the ground is seen from about this height, once it has spread [m].
_LOWEST = 10.0
_MASS_ATTENUATION, _MASS_ABSORPTION = np.array(list(IN_AIR.values())).T
_MU: list[float] = (AIR_DENSITY * _MASS_ATTENUATION).tolist()
_SLOPE: list[float] = build_up_slope(_MASS_ATTENUATION, _MASS_ABSORPTION).tolist()


@dataclass(frozen=True, eq=False)
class Aloft:
    """Where a plume is. Each broadcasts to (realisation, cell, distance)."""

    height: Array
    sigma_z: Array
    #: The height integral of the dilution factor [s/m2].
    column: Array


@cache
def _slab() -> Slab:
    return Slab(_MU, _SLOPE)


@dataclass(frozen=True, eq=False)
class Photons:
    """How photons cross the air: factors on every class's mu and k, shaped (realisation,)."""

    attenuation: Array = field(default_factory=lambda: np.ones(1))
    build_up: Array = field(default_factory=lambda: np.ones(1))

    def dilution(self, aloft: Aloft) -> Array:
        """The dilution factor of the uniform cloud that gives the same photon dose [s/m3].

        The classes of energy make a new last axis.
        """
        factors = scalar(self.attenuation), scalar(self.build_up)
        return aloft.column[..., None] * _slab()(aloft.height, aloft.sigma_z, *factors)


class Neighbours:
    """Lets each sector see the plumes of the others, as from the nominal height of the release."""

    def __init__(self, distances: Array, height: float) -> None:
        self._distances, self._height = distances, max(height, _LOWEST)

    @cached_property
    def _weights(self) -> Array:
        """Shaped (distance, sector counted from the point's own, energy class)."""
        classes = zip(_MU, _SLOPE, strict=True)
        return np.stack([sector_weights(self._distances, self._height, *c) for c in classes], -1)

    def __call__(self, table: Array, nuclide: str) -> Array:
        """`table` holds the slabs' dilution factors, shaped (realisation, distance, sector)."""
        arriving = mix(nuclide) * _slab()(self._height, _LOWEST)
        weights = (self._weights @ (arriving / arriving.sum())).astype(table.dtype)
        sectors = np.arange(SECTOR_COUNT)
        return np.einsum("rds,dst->rdt", table, weights[:, sectors[:, None] - sectors])


def add_photons(book: Builder) -> str:
    """Declare the finite cloud's parameters, and name the stage that gives `Photons`."""
    book.note(
        Message(
            'The cloud dose includes the photons of the plume overhead (method.cloud = "finite"), '
            "by a point-kernel integral in place of eq. A.1.2. Area sources keep that equation."
        )
    )
    book.stage(
        "photons",
        Photons,
        attenuation=book.add("cloud.attenuation", _ATTENUATION),
        build_up=book.add("cloud.build_up", _BUILD_UP),
    )
    return "photons"


def mix(nuclide: str) -> Array:
    """The share of each energy class in a nuclide's photon dose."""
    known = spectrum(nuclide)
    shares = known.mix if known and known.share else [energy == _UNKNOWN for energy in IN_AIR]
    return np.array(shares, np.float32)


def photon_share(nuclide: str, organ: Organ = "effective") -> float:
    """The share of a cloud coefficient that can come from overhead. Electrons do not reach."""
    known = spectrum(nuclide, organ)
    return known.share if known else 1.0
