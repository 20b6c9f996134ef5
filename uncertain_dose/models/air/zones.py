"""The protection zone (СЗЗ) and the observation zone (ЗН), found inside each realisation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, about
from uncertain_dose.models.air.candidates import EDGES, sector_at
from uncertain_dose.models.air.emissions import Emission, are_all
from uncertain_dose.models.air.exposure import Exposure
from uncertain_dose.models.air.field import Field
from uncertain_dose.models.air.grid import LogGrid, between, cubic_weights
from uncertain_dose.models.air.plume import Row
from uncertain_dose.models.air.probe import Probe
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.site import AXES, Emitter, picked
from uncertain_dose.models.air.sources import Outlet
from uncertain_dose.models.air.transport import Transport
from uncertain_dose.models.air.weather import Cells
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.doubts import Doubt
from uncertain_dose.models.schema import check_choice
from uncertain_dose.models.terms import SECTOR_NAMES
from uncertain_dose.physics import zones
from uncertain_dose.physics.dispersion import SECTOR_COUNT
from uncertain_dose.physics.frequencies import SECTOR_WIDTH, SECTORS, sector_of

_OBSERVATION_RADIUS = Message("Radius of the observation zone")
_INTERVAL = {
    "inner_root": ("observation_interval_min", Message("Observation zone's interval, R_min")),
    "plume_maximum": ("observation_peak", Message("Maximum of the dilution factor, R")),
    "outer_root": ("observation_interval_max", Message("Observation zone's interval, R_max")),
}
_NEAREST = 10.0  # m
_RAYS = (0, -0.49, -0.25, 0.25, 0.49)  # in sector widths from the axis
_STEPS = (0.12, 0.06, 0.03, 0.015, 0.007, 0.003)  # in distances to the nearest source


@dataclass(frozen=True, eq=False)
class _Protection:
    radii: Array  # (realisation, sector), on the sectors' axes
    reach: Array  # (realisation, sector), anywhere in a sector
    largest: Array  # (realisation,)


@dataclass(frozen=True, eq=False)
class _Observation:
    """Distances from one source, each shaped (realisation,)."""

    radius: Array
    plume_maximum: Array
    #: R_min and R_max of 7.5.5.
    inner_root: Array
    outer_root: Array


class _ProtectionZone:
    """The guideline's radii lie on the sectors' axes. With sources off the centre the dose also
    varies across a sector, so more rays, and the points of the search for the maximum, find how
    far the quota is exceeded anywhere in it."""

    def __init__(self, exposure: Exposure, quota: float) -> None:
        self.exposure, self.quota, site = exposure, quota, exposure.site
        bearings = SECTOR_WIDTH * np.array([0] if site.centred else _RAYS)[:, None] + AXES
        self.rays = site.outside(site.distances, bearings.reshape(-1, 1) % 360)
        self.directions = np.exp(1j * np.radians(bearings.ravel()))
        self.probe = Probe(site.columns, self.rays.position.T)
        sectors, order = sector_of(site.candidates.bearing), np.argsort(-site.candidates.radius)
        #: The candidates of each sector, the farthest first.
        self.inward = [order[sectors[order] == sector] for sector in range(SECTOR_COUNT)]

    def __call__(self, doses: Array, transport: Transport) -> _Protection:
        site, field = self.exposure.site, self.exposure.field(doses, transport)
        found = self._along_rays(field)
        radii = found[:, :SECTOR_COUNT]
        reach = found.reshape(len(found), -1, SECTOR_COUNT).max(axis=1)
        if not site.centred:
            reach = np.maximum(reach, self._between_rays(field))
        if self.exposure.people.present.size:  # food from elsewhere can take one above the quota
            exceeds = field.at_receptors.max(axis=1) > self.quota
            distances = exceeds * site.places.radius[: exceeds.shape[1]]
            np.maximum.at(reach.T, sector_of(site.places.bearing[: exceeds.shape[1]]), distances.T)
        if (open_ended := np.isinf(reach).any(axis=0)).any():
            raise InputError(
                Message(
                    "the dose can still be above the quota at the edge of the grid, "
                    "{edge:g} km to the {sector}, so the protection zone has no radius; check the "
                    "releases and any food grown elsewhere, or raise site.farthest",
                    edge=site.farthest / 1000,
                    sector=SECTOR_NAMES[SECTORS[open_ended.argmax()]],
                ),
                at="zones",
            )
        return _Protection(radii=radii, reach=reach, largest=radii.max(axis=1))

    def _along_rays(self, field: Field) -> Array:
        """Shaped (realisation, ray). Only a ray on which the quota is exceeded is searched."""
        doses = field.mapped(self.probe)
        rows, rays = np.nonzero((doses > self.quota).any(axis=-1))

        def dose(radius: Array) -> Array:
            position = radius[:, 0] * self.directions[rays]
            return field.of_everybody(rows, position).max(axis=0)[:, None]

        found = np.tile(self.rays.radius[:, 0], (len(doses), 1))
        found[rows, rays] = zones.outermost_crossing(
            dose, self.rays.radius[rays], doses[rows, rays], self.quota
        )
        return found

    def _between_rays(self, field: Field) -> Array:
        """A plume can be narrower than the rays are apart. Follow it from its farthest point."""
        site = field.site
        above = field.probed(site.candidate_probe, highest_of=1) > self.quota
        starts = np.stack([own[above[:, own].argmax(axis=1)] for own in self.inward], axis=1)
        rows, sectors = np.nonzero(np.take_along_axis(above, starts, axis=1))
        position = site.candidates.position[starts[rows, sectors]]
        person = field.of_everybody(rows, position).argmax(axis=0)
        outward = EDGES[(sectors[:, None] + np.arange(-3, 3)) % SECTOR_COUNT]
        for step in _STEPS:
            trial = site.around(position, outward, step)
            kept = field.at(rows[:, None], person[:, None], trial) > self.quota
            kept &= sector_at(trial) == sectors[:, None]
            position = picked(trial, (abs(trial) * kept).argmax(axis=-1))
        reach = np.zeros(starts.shape)
        reach[rows, sectors] = abs(position)
        return reach

    def excess(self, radii: Array, doses: Array, transport: Transport) -> Array:
        """The highest dose outside the guideline's radii, over the quota."""
        site, field = self.exposure.site, self.exposure.field(doses, transport)
        found = [(site.candidates, field.probed(site.candidate_probe, highest_of=1))]
        if self.exposure.people.present.size:
            found.append((site.places, field.at_receptors.max(axis=1)))
        highest = np.zeros(len(radii))
        for points, values in found:
            beyond = (points.radius >= radii[:, sector_of(points.bearing)])[:, : values.shape[-1]]
            highest = np.maximum(highest, (values * beyond).max(axis=-1))
        return highest / self.quota


def _doubt_radii(radii: Array, reach: Array, excess: Array) -> Doubt | None:
    worst = int((reach / radii).argmax())
    ratio, times = float(reach[worst] / radii[worst]), max(float(excess), 1.0)
    if max(ratio, times) < 1.01:
        return None
    return Doubt(
        Message(
            "Outside the protection zone the nominal dose is up to {times:.2f} times the quota. In "
            "sector {sector} the quota is exceeded out to {reach:.0f} m, while the "
            "guideline's radius, which is found on the sector's axis, is {radius:.0f} m.",
            times=times,
            sector=SECTOR_NAMES[SECTORS[worst]],
            reach=reach[worst],
            radius=radii[worst],
        ),
        max(ratio, times),
    )


@dataclass(frozen=True, eq=False)
class _ObservationZone:
    emitter: Emitter
    grid: LogGrid
    windy: Array
    ratio: float

    def __call__(self, plume: Array, protection_radius: Array) -> _Observation:
        # A factor on a whole sector moves neither its maximum nor its roots, so none is applied.
        x, size = self.grid.nodes, max(len(plume), len(protection_radius))
        table = plume[:, 0].reshape(len(plume), len(x), SECTOR_COUNT).transpose(0, 2, 1)
        table = np.maximum(table[:, self.windy], 1e-45, dtype=float)
        shape = (size, *table.shape[1:])
        logs = np.ascontiguousarray(np.broadcast_to(np.log(table), shape))
        relief = self.emitter.relief(*np.broadcast_arrays(x, self.windy[:, None]))
        curve, values = self._curve(logs, self.windy), np.broadcast_to(table / relief, shape)
        peaks = zones.peak_distance(curve, x, values)
        # Of the sectors that peak equally far out, as all do for a release at the ground,
        # the one with the most activity at the edge is taken.
        farthest = peaks >= peaks.max(axis=1, keepdims=True)
        chosen = np.arange(size), np.where(farthest, values[..., -1], -1).argmax(axis=1)
        curve = self._curve(logs[chosen], self.windy[chosen[1]])
        zone = zones.observation_zone(
            curve, x, values[chosen], peaks[chosen], protection_radius, self.ratio
        )
        if np.isinf(zone.radius).any():
            raise InputError(
                Message(
                    "the observation zone of {name} can reach beyond the edge of "
                    "the grid at {edge:g} km; raise site.farthest",
                    name=self.emitter.name,
                    edge=x[-1] / 1000,
                ),
                at="zones",
            )
        return _Observation(zone.radius, peaks[chosen], zone.inner_root, zone.outer_root)

    def _curve(self, logs: Array, sectors: Array) -> zones.Curve:
        starts = np.arange(0, logs.size, logs.shape[-1]).reshape(*logs.shape[:-1], 1)

        def dilution(distance: Array) -> Array:
            first, steps = self.grid.locate(distance)
            first += starts
            weights = enumerate(cubic_weights(steps))
            flat = np.exp(sum(logs.take(first + node) * weight for node, weight in weights))
            if not self.emitter.terrain:
                return flat
            return flat / self.emitter.relief(*np.broadcast_arrays(distance, sectors[..., None]))

        return dilution


def _widest(**by_source: Array) -> _Observation:
    """The zone of the source that reaches farthest. Each array is shaped (realisation, source)."""
    source = by_source["radius"].argmax(axis=1)
    return _Observation(**{name: picked(array, source) for name, array in by_source.items()})


def check_zones(book: Builder, study: Sections, emissions: Sequence[Emission]) -> None:
    if study.zones is None or not are_all(emissions, study):
        return
    if (species := study.zones.nuclide) is not None:
        check_choice("zones.nuclide", species, [emission.species for emission in emissions])
    if not any(book.span(e.release)[1] for e in emissions if species in (None, e.species)):
        raise InputError(
            Message("the releases are all zero, so there is no plume to observe; give one"),
            at="zones",
        )


def add_zones(
    book: Builder, study: Sections, exposure: Exposure, outlets: Sequence[Outlet], cells: Cells
) -> None:
    settings, site = study.zones, exposure.site
    assert settings is not None and study.quota is not None
    radii = book.output(
        "protection_radius",
        Message("Radius of the protection zone"),
        "m",
        "sector",
        encloses="quota_reach",
    )
    reach = book.output(
        "quota_reach", Message("Farthest exceedance of the quota in a sector"), "m", "sector"
    )
    largest = book.output(
        "largest_protection_radius", Message("Largest radius of the protection zone"), "m"
    )
    zone = _ProtectionZone(exposure, study.quota)
    book.stage(
        {"radii": radii, "reach": reach, "largest": largest},
        zone,
        doses="doses",
        transport="transport",
    )
    book.stage(
        "dose outside the zone", zone.excess, radii=radii, doses="doses", transport="transport"
    )
    book.doubt(_doubt_radii, radii=radii, reach=reach, excess="dose outside the zone")
    if cells.bounding:
        book.view("headline", "", largest)
        book.view("table", Message("Radius of the protection zone"), radii, reach, chapter="limits")
        book.warn(
            Message(
                "No observation zone is given: it lies about the plume's maximum, which a "
                "handbook's rose does not show. It needs a station's record."
            )
        )
        return

    ratio = float(zones.distinguishable_ratio(settings.monitoring_uncertainty))
    parts: list[dict[str, str]] = []
    for outlet, emitter in zip(outlets, site.emitters, strict=True):
        own = [e for e in exposure.emissions if e.source == outlet.name and book.span(e.release)[1]]
        tracer = [Row(None)] if own else []
        if settings.nuclide is not None:
            tracer = [Row(emission) for emission in own if emission.species == settings.nuclide]
        if tracer:
            near = max(min(_NEAREST, site.boundary.min()), 1.001 * emitter.half_side)
            grid = LogGrid(between(near, site.farthest, emitter.kink), site.per_decade)
            radius, peak = f"observation radius of {outlet.name}", f"plume maximum of {outlet.name}"
            roots = {key: f"{key} of {outlet.name}" for key in ("inner_root", "outer_root")}
            parts.append({"radius": radius, "plume_maximum": peak, **roots})
            book.stage(
                parts[-1],
                _ObservationZone(emitter, grid, np.flatnonzero(cells.weights.any(axis=0)), ratio),
                plume=outlet.add_tracer(
                    book, f"tracer of {outlet.name}", cells, grid.nodes, tracer
                ),
                protection_radius=largest,
            )
            book.intermediate(radius, about(_OBSERVATION_RADIUS, outlet.name), "m")
            book.intermediate(
                peak, about(Message("Distance of the plume's maximum"), outlet.name), "m"
            )
    observation = book.output("observation_radius", _OBSERVATION_RADIUS, "m")
    interval = {key: book.output(name, title, "m") for key, (name, title) in _INTERVAL.items()}
    book.stage(
        {"radius": observation, **interval},
        _widest,
        **{key: book.stack(f"{key} by source", [part[key] for part in parts]) for key in parts[0]},
    )

    book.view("headline", "", largest, observation)
    book.view(
        "zones",
        Message("Protection and observation zones"),
        radii,
        observation,
        caption=Message(
            "The guideline's radii lie on the sectors' axes, and never inside the site. "
            "Between the axes the quota can be exceeded farther out, as far as the reach."
        ),
        chapter="limits",
        interval=list(interval.values()),
        boundary=site.boundary.tolist(),
        centre=site.centre.tolist(),
        sources_centre=(site.sources_centre - site.centre).tolist(),
        sources={emitter.name: list(emitter.position) for emitter in site.emitters},
        latitude=study.site.latitude,
        longitude=study.site.longitude,
    )
    book.view(
        "table",
        Message("Largest radii"),
        largest,
        observation,
        *interval.values(),
        caption=Message(
            "From R_min to R_max, measurements cannot be told from the one at R, or at the edge of "
            "the protection zone if that is farther (MU 2.6.5.010-2016, 7.5.5 and 7.6). All three "
            "are distances from the source that sets the observation zone."
        ),
        chapter="limits",
    )
    book.note(
        Message(
            "The observation zone ends where the dilution factor has fallen to κ = {ratio:.4f} of "
            "its highest value outside the protection zone, plus 10 %. The equations for κ are "
            "lost in our copy of the guideline, and this is our reading.",
            ratio=ratio,
        ),
        "assumptions",
    )
