"""A source's plume when the stability classes are not known: the most that any could give."""

from dataclasses import dataclass, replace

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.models.air.cell_axis import CellAxis, scalar, single
from uncertain_dose.models.air.plume import Part
from uncertain_dose.models.air.weather import Air, per_realisation
from uncertain_dose.physics import area_source, dispersion

#: Below this height the bound, which goes as 1/h, is of no use [m].
LOWEST_STACK = 2.0


@dataclass(frozen=True, eq=False)
class BoundedSource:
    """A stack, a vent on the ground or a square. Rise and a wake can only lower what it gives."""

    axis: CellAxis
    distances: Array
    is_raised: bool = False
    half_side: float = 0.0

    def only(self, chosen: Array) -> "BoundedSource":
        return replace(self, distances=self.distances[chosen])

    def __call__(self, air: Air, error: Array, height: Array | None = None) -> list[Part]:
        x, speeds = self.distances, self.axis.vane_speed
        level = 0.0 if height is None else per_realisation(height)
        profile = air.profile(level).mT
        column = dispersion.column_factor(x, profile)
        time = x / (profile.max(axis=1, keepdims=True) * speeds.max())
        if self.half_side:
            dilution = area_source.area_dilution(x, self.half_side, air.sigma_z) / profile
            column = area_source.area_column(x, air.sigma_y(x)) / profile
            time = np.zeros((1, 1, 1))  # the method has no depletion
        elif self.is_raised:
            dilution = dispersion.dilution_bound(x, level, 1 / profile)
        else:
            contact = dispersion.ground_contact(level, np.maximum(air.sigma_z(x), level))
            dilution = dispersion.dilution_factor(x, profile, contact)

        def worst(by_class: Array) -> Array:
            return single(by_class.max(axis=1, keepdims=True) / speeds)

        return [
            Part(
                dilution=worst(error * dilution),
                column=worst(error * column),
                travel_time=single(time),
                growth_time=worst(x / profile),
                dry_exposure=scalar(np.zeros(1)),
            )
        ]
