"""The geometry of a site: where each source lies, and where the public can be.

Bearings are in degrees from north. Radii and bearings are measured from the site's centre.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError, located
from uncertain_dose.messages import Message
from uncertain_dose.models.air.candidates import bearing_of, candidates, cells_of, sector_at
from uncertain_dose.models.air.grid import LogGrid, between
from uncertain_dose.models.air.probe import Columns, Probe
from uncertain_dose.models.air.ranges import is_refused
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.sections import Site as SiteSection
from uncertain_dose.models.air.sections.people import Place
from uncertain_dose.models.air.sections.sources import Source
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.schema import key_path, sector_key
from uncertain_dose.physics.dispersion import SECTOR_COUNT
from uncertain_dose.physics.frequencies import SECTOR_WIDTH, SECTORS, sector_of
from uncertain_dose.physics.obstacles import terrain_factor, terrain_nodes
from uncertain_dose.physics.plume_rise import FINAL_DISTANCE

AXES = SECTOR_WIDTH * np.arange(SECTOR_COUNT)
_MESH = (np.arange(720) + 0.5) / 2  # bearings that avoid the sectors' edges


def picked(values: Array, index: Array) -> Array:
    return np.take_along_axis(values, index[..., None], axis=-1)[..., 0]


@dataclass(frozen=True, eq=False)
class Points:
    radius: Array
    bearing: Array

    @classmethod
    def at(cls, position: Array) -> "Points":
        return cls(abs(position), bearing_of(position))

    @cached_property
    def position(self) -> Array:
        """As north + i east."""
        return self.radius * np.exp(1j * np.radians(self.bearing))

    def seen_from(self, east: float, north: float) -> tuple[Array, Array]:
        """Distance and sector of each point from a source."""
        radius, bearing = np.broadcast_arrays(self.radius, self.bearing)
        if east == north == 0:
            return radius, sector_of(bearing)
        angle = np.radians(bearing)
        dx, dy = radius * np.sin(angle) - east, radius * np.cos(angle) - north
        return np.hypot(dx, dy), sector_of(np.degrees(np.arctan2(dx, dy)))


class Emitter:
    """One source's table: its grid of distances, then one exact distance for each named place."""

    def __init__(self, book: Builder, name: str, source: Source, site: "Site") -> None:
        self.name, self.terrain = name, _terrain(book, name, source)
        self.position = (source.east - site.centre[0], source.north - site.centre[1])
        # An idle source adds nothing to the field, so it may not shape the grids or the search.
        self.east: float = self.position[0] if name in site.active else 0.0
        self.north: float = self.position[1] if name in site.active else 0.0
        self.half_side = (source.side or 0.0) / 2
        #: Where the plume stops rising, or an area source stops filling its sector.
        self.kink = SECTOR_COUNT * self.half_side / math.pi if self.half_side else FINAL_DISTANCE
        distances, sectors = site.places.seen_from(*self.position)
        least = max(self.half_side, 1.0)
        with located(key_path("sources", name)):
            self.grid = self._make_grid(site)
        for key, distance in zip(site.place_keys, distances, strict=True):
            if distance <= least or self._covers(site.position(key), *self.position):
                book.refuse(
                    Message(
                        "this point lies inside the source '{name}', where the method does not "
                        "apply; move it outside, and over {least:g} m from the centre",
                        name=name,
                        least=least,
                    ),
                    key,
                )
        self.distances = np.r_[self.grid.nodes, distances]
        self.place_columns = SECTOR_COUNT * np.arange(len(self.grid.nodes), len(self.distances))
        self.place_columns += sectors
        self.place_weights = 1 / self.relief(distances, sectors)

    def _covers(self, position: tuple[Array, Array], east: float, north: float) -> bool:
        reach = np.maximum(abs(position[0] - east), abs(position[1] - north))
        return bool((reach <= self.half_side).any())

    def _make_grid(self, site: "Site") -> LogGrid:
        offset = math.hypot(self.east, self.north)
        near, far = site.boundary.min(), site.farthest
        edge = site.outside(np.linspace(near, site.boundary.max(), 50)[:, None], _MESH)
        own_boundary = site.boundary[sector_of(math.degrees(math.atan2(self.east, self.north)))]
        gap = edge.seen_from(self.east, self.north)[0].min()
        if (
            offset >= own_boundary
            or gap <= 1
            or self._covers(_cartesian(edge), self.east, self.north)
        ):
            raise InputError(
                Message(
                    "this source reaches the site boundary, which is measured from site.centre or "
                    "else from the centre of the sources; move the source or widen site.boundary"
                )
            )
        if offset:
            near, far = max(0.9 * gap, self.half_side * (1 + 1e-9)), far + offset
        return LogGrid(between(near, far, self.kink), site.per_decade)

    def relief(self, distance: Array, sector: Array) -> Array:
        """The terrain factor that divides the plume."""
        factor = np.ones(distance.shape)
        for number, nodes in self.terrain.items():
            if (there := sector == number).any():
                factor[there] = terrain_factor(distance[there], *nodes)
        return factor


def _terrain(book: Builder, name: str, source: Source) -> dict[int, tuple[Array, Array]]:
    terrain, key = {}, key_path("sources", name, "terrain")
    with book.part():
        for sector, profile in source.terrain.items():
            with book.part():
                if not is_refused(book, f"{key}.{sector}.height"):
                    with located(f"{key}.{sector}"):
                        nodes = terrain_nodes(
                            np.array([*profile.distance]), np.array([*profile.height])
                        )
                    terrain[SECTORS.index(sector)] = nodes
    return terrain


def _members(labels: Array) -> Array:
    """A row for each label from 0 up, with the indices that have it. Short rows repeat the last."""
    counts = np.bincount(labels)[:, None]
    places = counts.cumsum(axis=0) - counts + np.minimum(np.arange(counts.max()), counts - 1)
    return np.argsort(labels, kind="stable").astype(np.int32)[places]


def _cartesian(points: Points) -> tuple[Array, Array]:
    angle = np.radians(points.bearing)
    return points.radius * np.sin(angle), points.radius * np.cos(angle)


class Site:
    """The boundary, the named places and the points at which the dose is mapped and searched."""

    def __init__(self, book: Builder, study: Sections, active: Collection[str]) -> None:
        """`active` names the sources that release anything."""
        self.active = active
        with book.part():
            self._set_ring(study.site)
        with book.part():
            self.everywhere = study.site.public == "everywhere"
            if not self.everywhere and not study.receptors:
                raise InputError(
                    Message('"receptors" needs at least one [receptors.NAME] table'),
                    at="site.public",
                )
        with book.part():
            self._set_centre(study)
        polar = {}
        for table in ("receptors", "farms"):
            with book.part():
                for name, place in getattr(study, table).items():
                    with book.part():
                        key = key_path(table, name)
                        polar[key] = self._locate(key, place)
        self.place_keys = list(polar)
        self.places = Points(*np.reshape(list(polar.values()), (-1, 2)).T)
        self.emitters: list[Emitter] = []
        for name, source in study.sources.items():
            with book.part():
                if not is_refused(book, key_path("sources", name, "side")):
                    self.emitters.append(Emitter(book, name, source, self))
        #: With every source at the centre, the dose is the same across a sector.
        self.centred = not any(emitter.east or emitter.north for emitter in self.emitters)
        breaks = between(self.boundary.min(), self.farthest, FINAL_DISTANCE)
        self.distances = LogGrid(breaks, self.per_decade).nodes
        #: The map, shaped (sector, distance). Its points inside the site move out to the boundary.
        self.map = self.outside(self.distances, AXES[:, None])
        self.origins = np.unique(
            [complex(e.north, e.east) for e in self.emitters if e.name in active]
        )
        self.candidates = self._candidates()
        cells = cells_of(self.candidates.position, self.origins.tolist())
        stretches = (6 * np.log10(self.candidates.radius)).astype(int)
        #: Candidates of one patch, a short stretch of one cell, lead to the same peak.
        self.patches = np.unique(cells + len(cells) * stretches, return_inverse=True)[1]
        self.in_patch = _members(self.patches)
        self.columns = Columns(self.emitters)
        self.map_probe = Probe(self.columns, self.map.position.T)
        self.candidate_probe = Probe(self.columns, self.candidates.position)

    def _set_ring(self, settings: SiteSection) -> None:
        """The land between the boundary and the edge of the grid."""
        if len(settings.boundary) not in (1, SECTOR_COUNT):
            raise InputError(
                Message("give one distance, or 16 from north, clockwise"), at="site.boundary"
            )
        if max(settings.boundary) * 1.1 > settings.farthest:
            raise InputError(
                Message("this must lie well beyond site.boundary; raise it"), at="site.farthest"
            )
        self.boundary: Array = np.resize(settings.boundary, SECTOR_COUNT)
        self.farthest: float = settings.farthest
        self.per_decade: int = settings.distances_per_decade

    def _set_centre(self, study: Sections) -> None:
        positions = [(study.sources[name].east, study.sources[name].north) for name in self.active]
        self.sources_centre: Array = np.stack(positions, dtype=float).mean(axis=0)
        #: The largest distance of a source from the centre of the sources.
        self.spread = float(np.hypot(*(positions - self.sources_centre).T).max())
        stated = study.site.centre
        self.centre: Array = (
            np.array([stated.east, stated.north], float) if stated else self.sources_centre
        )

    def _locate(self, key: str, place: Place) -> tuple[float, float]:
        """A named place's distance and bearing from the centre."""
        stated = {"east", "north", "sector", "distance"} & place.model_fields_set
        if place.east is not None and place.north is not None and len(stated) == 2:
            east, north = place.east - self.centre[0], place.north - self.centre[1]
            radius, bearing = math.hypot(east, north), math.degrees(math.atan2(east, north)) % 360
        elif place.sector is not None and place.distance is not None and len(stated) == 2:
            with located(f"{key}.sector"):
                radius, bearing = place.distance, AXES[SECTORS.index(sector_key(place.sector))]
        else:
            raise InputError(Message("give either east and north, or sector and distance"), at=key)
        if radius > self.farthest:
            raise InputError(
                Message("this lies beyond site.farthest; move it or raise that"), at=key
            )
        return radius, bearing

    def position(self, key: str) -> tuple[Array, Array]:
        """East and north of a named place, from the centre."""
        east, north = _cartesian(self.places)
        index = self.place_keys.index(key)
        return east[index], north[index]

    def outside(self, radius: Array, bearing: Array) -> Points:
        """These points, moved along their bearings into the ring from the boundary to the edge."""
        radius = np.clip(radius, self.boundary[sector_of(bearing)], self.farthest)
        return Points(radius, np.broadcast_to(bearing, radius.shape))

    def _candidates(self) -> Points:
        if self.centred:
            return Points(self.map.radius.T.ravel(), self.map.bearing.T.ravel())  # as a table
        own = {
            complex(emitter.north, emitter.east): emitter.grid.nodes
            for emitter in self.emitters
            if emitter.name in self.active
        }
        points = Points.at(candidates(own, self.boundary, self.distances))
        return self.outside(points.radius * (1 + 1e-12), points.bearing)

    def moved_outside(self, position: Array) -> Array:
        """As `outside`, for complex positions."""
        radius = abs(position)
        nearest = self.boundary.take(sector_at(position))
        return position * (np.minimum(np.maximum(radius, nearest), self.farthest) / radius)

    def tidied(self, position: Array) -> Points:
        """Complex positions as points, rid of the rounding that would leave a fence or an axis."""
        return self.outside(abs(position).round(9), bearing_of(position).round(11) % 360)

    def around(self, position: Array, directions: Array, step: float) -> Array:
        """Along a new last axis: each position, then its neighbours in these complex directions.

        `step` is a share of the distance to the nearest source, which is the field's own scale.
        """
        here = position[..., None]
        moves = step * abs(here - self.origins).min(axis=-1, keepdims=True) * directions
        return self.moved_outside(np.concatenate([here, here + moves], axis=-1))
