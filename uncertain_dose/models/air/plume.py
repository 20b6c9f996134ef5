"""One source's plume in every weather cell, in arrays shaped (realisation, cell, distance).

Every source takes `error`, the factor of `uncertainty.add_distance_error`.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.models.air.cell_axis import CellAxis, scalar, single
from uncertain_dose.models.air.emissions import Emission
from uncertain_dose.models.air.flight import Daughter
from uncertain_dose.models.air.grid import LogGrid, between
from uncertain_dose.models.air.overhead import Aloft, Photons
from uncertain_dose.models.air.weather import Air, per_realisation
from uncertain_dose.physics import area_source, deposition, dispersion, obstacles
from uncertain_dose.physics.plume_rise import FINAL_DISTANCE, REGIMES, buoyancy_flux, plume_rise
from uncertain_dose.physics.stability import CLASSES

#: Points a decade in the depletion integral; enough for 0.1 %.
_INTEGRATION_POINTS = 16
#: The dilution factor is this times the column and the contact with the ground.
_PER_COLUMN = float(dispersion.dilution_factor(1, 1, 1) / dispersion.column_factor(1, 1))


@dataclass(frozen=True, eq=False)
class Mouth:
    """What makes a plume rise. Each is shaped (realisation,)."""

    diameter: Array
    exit_speed: Array
    exit_temperature: Array


@dataclass(frozen=True, eq=False)
class Building:
    """What catches a plume in its wake. Each is shaped (realisation,)."""

    height: Array
    width: Array


@dataclass(frozen=True, eq=False)
class Part:
    """A share of the release that travels together, before any of it decays or deposits."""

    dilution: Array
    column: Array
    #: The time for which the release is depleted, and that for which its daughters grow.
    travel_time: Array
    growth_time: Array
    dry_exposure: Array
    #: None for a source on the ground, where a uniform cloud is the cautious side.
    aloft: Aloft | None = None


class PointSource:
    """A stack or vent."""

    def __init__(
        self, axis: CellAxis, distances: Array, *, lowest: float, rises: bool, sector_share: bool
    ) -> None:
        self.axis, self.sector_share = axis, sector_share
        # A plume cannot reach the ground within a tenth of its height. The spreads are constant
        # within 1 m, so there the integrand varies only if the plume rises from the ground itself.
        start = 1e-3 if rises and lowest < 2 else min(max(lowest / 10, 1.0), distances.min() / 2)
        path = LogGrid(between(start, distances.max(), 1.0, FINAL_DISTANCE), _INTEGRATION_POINTS)
        self._lay_out(path.nodes, distances, path.integrator(distances).T)
        regimes = [REGIMES[stability] for stability in axis.stability]
        self._regimes = [
            slice(regimes.index(regime), regimes.index(regime) + regimes.count(regime))
            for regime in dict.fromkeys(regimes)
        ]

    def _lay_out(self, path: Array, distances: Array, integrator: Array) -> None:
        self.distances, self._integrator = distances, single(integrator.copy())
        #: The nodes of the path, then the distances.
        self._x, self._path = np.r_[path, distances], len(path)
        rising, self._rise_index = np.unique(
            np.minimum(self._x, FINAL_DISTANCE), return_inverse=True
        )
        self._rising = single(rising)

    def only(self, chosen: Array) -> "PointSource":
        """The same plume at some of its distances, with as much of its path as those need."""
        integrator, fewer = self._integrator[:, chosen], copy(self)
        needed = np.flatnonzero(integrator.any(axis=1))
        fewer._lay_out(self._x[needed], self.distances[chosen], integrator[needed])
        return fewer

    def __call__(
        self,
        air: Air,
        error: Array,
        height: Array,
        mouth: Mouth | None = None,
        building: Building | None = None,
    ) -> list[Part]:
        """The free plume, and beside a building its wake too."""
        x, by_cell = single(self.distances), self.axis.from_classes
        wind, level = self.axis.speed(air, per_realisation(height)), scalar(height)
        on_path = risen = level
        if mouth:
            heights = self._rise(air, wind, mouth) * scalar(air.rise_factor) + level
            on_path, risen = (heights.take(at, axis=-1) for at in self._split(self._rise_index))
        along, sigma_z = map(by_cell, self._split(air.sigma_z(self._x)))
        exposure = self._exposure(on_path, along, wind)
        # The column is found by class for a wind of 1 m/s, and the dilution factor from that.
        counted = self._in_sector(air) * error
        column = by_cell(counted * dispersion.column_factor(self.distances, 1.0)) / wind
        dilution = dispersion.ground_contact(risen, sigma_z) * column
        dilution *= _PER_COLUMN
        time, aloft = x / wind, Aloft(risen, sigma_z, column)
        free = Part(
            dilution=dilution,
            column=column,
            travel_time=time,
            growth_time=time,
            dry_exposure=exposure,
            aloft=aloft,
        )
        if not building:
            return [free]
        caught = scalar(obstacles.wake_share(height, building.height, building.width))
        shift = obstacles.virtual_distance(
            lambda at: air.sigma_y(at) * air.sigma_z(at),
            per_realisation(building.height * building.width),
        )
        # The wake's share is released at the mouth's height, with no rise and no sector share.
        along, sigma_z = map(by_cell, self._split(air.sigma_z(self._x + shift)))
        shifted, bent = x + by_cell(shift), caught * single(error)
        wake = dispersion.dilution_factor(shifted, wind, dispersion.ground_contact(level, sigma_z))
        return [
            replace(
                free,
                dilution=(1 - caught) * dilution,
                column=(1 - caught) * column,
                aloft=replace(aloft, column=(1 - caught) * column),
            ),
            replace(
                free,
                dilution=bent * wake,
                column=caught * column,
                dry_exposure=self._exposure(level, along, wind),
                aloft=Aloft(level, sigma_z, bent * dispersion.column_factor(shifted, wind)),
            ),
        ]

    def _split(self, values: Array) -> tuple[Array, Array]:
        """Those along the path, and those at the distances."""
        return values[..., : self._path], values[..., self._path :]

    def _in_sector(self, air: Air) -> Array:
        if not self.sector_share:
            return np.ones((1, len(CLASSES), 1))
        return dispersion.sector_share(self.distances, air.sigma_y(self.distances))

    def _exposure(self, height: Array, sigma_z: Array, wind: Array) -> Array:
        """From the plume's height and spread along the path."""
        integral = dispersion.ground_contact(height, sigma_z) @ self._integrator
        return deposition.dry_exposure(integral.clip(0, np.inf, out=integral), wind)

    def _rise(self, air: Air, wind: Array, mouth: Mouth) -> Array:
        diameter, speed = per_realisation(mouth.diameter), per_realisation(mouth.exit_speed)
        heat, outside = (
            per_realisation(mouth.exit_temperature),
            air.temperature[:, self.axis.season, None],
        )
        buoyancy = buoyancy_flux(diameter, speed, heat, outside)
        diameter, speed, buoyancy = map(single, (diameter, speed, buoyancy))
        stability = self.axis.stability[:, None]
        rises = [
            plume_rise(self._rising, wind[:, of], diameter, speed, buoyancy[:, of], stability[of])
            for of in self._regimes
        ]
        return np.concatenate(rises, axis=1)


@dataclass(frozen=True, eq=False)
class AreaSource:
    """A square on the ground. It has no inputs of its own."""

    axis: CellAxis
    distances: Array
    half_side: float

    def only(self, chosen: Array) -> "AreaSource":
        return replace(self, distances=self.distances[chosen])

    def __call__(self, air: Air, error: Array) -> list[Part]:
        x, by_cell, wind = self.distances, self.axis.from_classes, self.axis.speed(air, 0.0)
        nothing = scalar(np.zeros(1))  # the method has no depletion
        dilution = area_source.area_dilution(x, self.half_side, lambda r: single(air.sigma_z(r)))
        return [
            Part(
                dilution=by_cell(error * dilution) / wind,
                column=by_cell(error * area_source.area_column(x, air.sigma_y(x))) / wind,
                travel_time=nothing,
                growth_time=single(x) / wind,
                dry_exposure=nothing,
            )
        ]


@dataclass(frozen=True)
class Row:
    """One channel of a transport table, per unit of an emission. None is an undepleted tracer."""

    emission: Emission | None
    #: "air" is the dilution factor G, and "wet" the wet deposition factor. "overhead" is the G of
    #: a uniform cloud that gives the plume's photon dose, and "excess" what it has above "air".
    kind: Literal["air", "wet", "overhead", "excess"] = "air"
    #: Whose activity it follows, if not the released nuclide's.
    daughter: Daughter | None = None
    #: The nuclide whose photons the last two kinds are for.
    shining: str = ""


def seen_from_below(photons: Photons, parts: Sequence[Part]) -> list[Array]:
    """For each part of a stack's plume, the "overhead" G of each class of photon energy."""
    return [photons.dilution(part.aloft) for part in parts if part.aloft]
