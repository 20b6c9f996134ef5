"""The cheap stages: the critical group's dose, its map and what it is made of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import ChapterKey
from uncertain_dose.messages import Message, term
from uncertain_dose.models.air import search
from uncertain_dose.models.air.emissions import Emission
from uncertain_dose.models.air.field import Field, doses_at_places
from uncertain_dose.models.air.pathways import INGESTION, PATHWAYS, Channels
from uncertain_dose.models.air.people import People
from uncertain_dose.models.air.site import Points, Site
from uncertain_dose.models.air.terms import PATHWAY_NAMES
from uncertain_dose.models.air.transport import AT_PLACES, OWN_AT_PLACES, Transport
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.terms import SECTOR_NAMES
from uncertain_dose.physics.deposition import dry_deposition_factor
from uncertain_dose.physics.frequencies import SECTORS, sector_of

#: Each factor's title, the heading of its column, and its unit.
_FACTORS = {
    "dilution": (Message("Dilution factor"), "G", "s/m3"),
    "dry_deposition": (Message("Dry deposition factor"), "F", "1/m2"),
    "wet_deposition": (Message("Wet deposition factor"), "W", "1/m2"),
}
#: A longer table of factors at receptors is left to the result's files.
_MOST_ROWS = 600


@dataclass(frozen=True, eq=False)
class CriticalPoint:
    """The highest dose anywhere, with who and where. Each is shaped (realisation,)."""

    dose: Array
    person: Array
    distance: Array
    bearing: Array
    #: The number of the receptor that it is, or -1.
    receptor: Array


@dataclass(frozen=True, eq=False)
class Breakdown:
    """The dose at the critical point. The axes named are those after the realisation."""

    by_nuclide: Array  # (nuclide, pathway)
    by_source: Array  # (source, pathway)
    by_person: Array  # (person,)
    is_critical: Array  # (person,)


@dataclass(frozen=True, eq=False)
class AtReceptors:
    """The axes named are those after (realisation, receptor)."""

    dose: Array
    by_person: Array  # (person,)
    by_nuclide: Array  # (nuclide, pathway), of the receptor's critical group


@dataclass(frozen=True, eq=False)
class Factors:
    """G, F and W of each released nuclide itself. The last axis runs over the emissions."""

    dilution: Array
    dry_deposition: Array
    wet_deposition: Array

    @classmethod
    def of(cls, dilution: Array, wet: Array, speed: Array) -> "Factors":
        return cls(dilution, dry_deposition_factor(dilution, speed), wet)


@dataclass(frozen=True, eq=False)
class Whereabouts:
    """A 1 for the sector that holds the critical point, and for the receptor that it is, if any."""

    sector: Array
    receptor: Array


@dataclass(frozen=True, eq=False)
class Exposure:
    """The fixed layout that the dose stages share.

    Their `doses` are per unit of transport, and shaped (realisation, pathway, person, channel).
    """

    site: Site
    people: People
    emissions: Sequence[Emission]
    channels: Channels

    def grouping(self, attribute: str) -> tuple[list[str], Array]:
        """The values of an emission's attribute, and a (channel, value) matrix that sums by it."""
        of_emission = [getattr(emission, attribute) for emission in self.emissions]
        labels = list(dict.fromkeys(of_emission))
        return labels, np.equal.outer(of_emission, labels)[self.channels.emission].astype(float)

    def field(self, doses: Array, transport: Transport) -> Field:
        return Field.of(self.site, self.people, doses, transport)

    def weigh(self, unit_doses: Array, release: Array, shielding: Array) -> Array:
        shielded = unit_doses * shielding.transpose(0, 2, 1)[..., None]
        return shielded * release[:, None, None, self.channels.emission]

    def critical(self, doses: Array, transport: Transport) -> CriticalPoint:
        return _critical_in(self.field(doses, transport))

    def mapped(self, field: Field) -> Array:
        """Shaped (realisation, sector, distance), with gaps inside the site."""
        inside = self.site.map.radius > self.site.distances
        return np.where(inside, np.nan, field.mapped(self.site.map_probe))

    def unshielded(self, unit_doses: Array, release: Array, transport: Transport) -> Array:
        doses = unit_doses * release[:, None, None, self.channels.emission]
        return self.critical(doses, transport).dose

    def dose_at(self, point: CriticalPoint, doses: Array, transport: Transport) -> Array:
        """`doses` times the transport to the point, or to where its food grows."""
        rows = np.arange(len(point.dose))
        on_grid = transport.at(self.site, Points(point.distance, point.bearing))
        places = transport.at_places(self.site)
        # The point itself becomes the last place, which is the one that -1 picks.
        places = np.broadcast_to(places, (len(rows), *places.shape[1:])).transpose(0, 2, 1)
        places = np.concatenate([places, on_grid[:, None]], axis=1)
        farm = np.c_[self.people.farm_at_receptor, self.people.farm][:, point.receptor].T
        split = doses * places[rows, point.receptor][:, None, None]
        split[:, INGESTION] = doses[:, INGESTION] * places[rows[:, None], farm]
        return split

    def breakdown(self, point: CriticalPoint, doses: Array, transport: Transport) -> Breakdown:
        people, split = self.people, self.dose_at(point, doses, transport)
        present = np.c_[people.present, np.ones_like(people.farm)][:, point.receptor].T
        own = split[np.arange(len(point.person)), :, point.person]
        return Breakdown(
            by_nuclide=(own @ self.grouping("nuclide")[1]).transpose(0, 2, 1),
            by_source=(own @ self.grouping("source")[1]).transpose(0, 2, 1),
            by_person=split.sum(axis=(1, 3)) * present,
            is_critical=np.equal.outer(point.person, np.arange(len(people.labels))),
        )

    def at_receptors(self, doses: Array, places: Array) -> AtReceptors:
        people, count = self.people, self.people.present.shape[1]
        by_person = doses_at_places(people, doses, places)[1].transpose(0, 2, 1)
        person, rows = by_person.argmax(axis=-1), np.arange(len(by_person))[:, None]
        places = places.transpose(0, 2, 1)
        own = doses[rows % len(doses), :, person]
        split = own * places[:, :count, None]
        farm = people.farm_at_receptor[person, np.arange(count)]
        split[:, :, INGESTION] = own[:, :, INGESTION] * places[rows % len(places), farm]
        return AtReceptors(
            dose=by_person.max(axis=-1),
            by_person=np.where(people.present.T, by_person, np.nan),
            by_nuclide=(split @ self.grouping("nuclide")[1]).transpose(0, 1, 3, 2),
        )

    def whereabouts(self, point: CriticalPoint) -> Whereabouts:
        return Whereabouts(
            sector=np.equal.outer(sector_of(point.bearing), np.arange(len(SECTORS))),
            receptor=np.equal.outer(point.receptor, np.arange(self.people.present.shape[1])),
        )

    def factors_at(self, point: CriticalPoint, transport: Transport, speed: Array) -> Factors:
        channels = transport.at(self.site, Points(point.distance, point.bearing))
        if (named := np.flatnonzero(point.receptor >= 0)).size:
            places = transport.at_places(self.site)
            channels[named] = places[named % len(places), :, point.receptor[named]]
        return Factors.of(**self.channels.own_factors(channels[:, self.channels.own]), speed=speed)

    def factors_at_receptors(self, dilution: Array, wet: Array, speed: Array) -> Factors:
        count = self.people.present.shape[1]
        return Factors.of(dilution[:, :count], wet[:, :count], speed[:, None])


def _critical_in(field: Field) -> CriticalPoint:
    peak = search.peak(field)
    return CriticalPoint(
        dose=peak.dose[:, 0],
        person=peak.layer[:, 0],
        distance=peak.points.radius[:, 0],
        bearing=peak.points.bearing[:, 0],
        receptor=peak.receptor[:, 0],
    )


def _fields_of(point: CriticalPoint) -> CriticalPoint:
    """Lets a point that is kept whole give outputs too."""
    return point


def _add_dimensions(book: Builder, exposure: Exposure) -> None:
    emissions = {emission.label: emission.title for emission in exposure.emissions}
    people = exposure.people.labels
    book.dimension("sector", SECTORS, title=term("dimension", "sector"), names=SECTOR_NAMES)
    book.dimension(
        "distance", exposure.site.distances.tolist(), "m", title=term("dimension", "distance")
    )
    book.dimension("nuclide", exposure.grouping("nuclide")[0], title=term("dimension", "nuclide"))
    book.dimension("source", exposure.grouping("source")[0], title=term("dimension", "source"))
    book.dimension("emission", emissions, title=term("dimension", "emission"), names=emissions)
    book.dimension("pathway", PATHWAYS, title=term("dimension", "pathway"), names=PATHWAY_NAMES)
    book.dimension("person", people, title=term("dimension", "person"), names=people)


def add_exposure(book: Builder, exposure: Exposure, receptors: Sequence[str]) -> None:
    def dose(name: str, title: Message, *dims: str, **flags: bool) -> str:
        return book.output(name, title, "Sv/a", *dims, **flags)

    _add_dimensions(book, exposure)
    book.stage(
        "doses", exposure.weigh, unit_doses="unit doses", release="release", shielding="shielding"
    )
    book.stage("dose field", exposure.field, doses="doses", transport="transport")
    book.stage("critical point", _critical_in, field="dose field")
    outputs = {
        "dose": dose("dose", Message("Dose of the critical group")),
        "distance": book.output(
            "critical_distance", Message("Distance of the critical point"), "m"
        ),
        "bearing": book.output("critical_bearing", Message("Bearing of the critical point"), "deg"),
    }
    book.stage(outputs, _fields_of, point="critical point")
    mapped = dose(
        "dose_map",
        Message("Dose of the critical group by place"),
        "sector",
        "distance",
        has_gaps=True,
    )
    book.stage(mapped, exposure.mapped, field="dose field")
    outputs = {
        "by_nuclide": dose(
            "dose_by_nuclide",
            Message("Dose at the critical point by nuclide"),
            "nuclide",
            "pathway",
        ),
        "by_source": dose(
            "dose_by_source", Message("Dose at the critical point by source"), "source", "pathway"
        ),
        "by_person": dose("dose_by_person", Message("Dose at the critical point by age"), "person"),
        "is_critical": book.output("critical_group", Message("Critical"), "", "person"),
    }
    book.stage(
        outputs, exposure.breakdown, point="critical point", doses="doses", transport="transport"
    )
    if receptors:
        book.dimension("receptor", receptors, title=term("dimension", "receptor"))
        outputs = {
            "dose": dose("receptor_dose", Message("Dose at named receptors"), "receptor"),
            "by_person": dose(
                "receptor_dose_by_person",
                Message("Dose at named receptors by age"),
                "receptor",
                "person",
                has_gaps=True,
            ),
            "by_nuclide": dose(
                "receptor_dose_by_nuclide",
                Message("Dose at named receptors by nuclide"),
                "receptor",
                "nuclide",
                "pathway",
            ),
        }
        book.stage(outputs, exposure.at_receptors, doses="doses", places=AT_PLACES)
    _add_factors(book, exposure, has_receptors=bool(receptors))


def _add_factors(book: Builder, exposure: Exposure, *, has_receptors: bool) -> None:
    """Where the critical point lies, and G, F and W there and at the receptors."""

    def factors(place: str, *dims: str) -> dict[str, str]:
        return {
            key: book.output(f"{place}_{key}", title, unit, *dims, "emission")
            for key, (title, _, unit) in _FACTORS.items()
        }

    speed = "deposition speed"
    holds = Message("Holds the critical point")
    where = {"sector": book.output("critical_sector", holds, "", "sector")}
    if has_receptors:
        where["receptor"] = book.output("critical_receptor", holds, "", "receptor")
        outputs = factors("receptor", "receptor")
        book.stage(outputs, exposure.factors_at_receptors, **OWN_AT_PLACES, speed=speed)
    book.stage(where, exposure.whereabouts, point="critical point")
    reads = {"point": "critical point", "transport": "transport", "speed": speed}
    book.stage(factors("critical"), exposure.factors_at, **reads)


def _show_factors(book: Builder, place: str, title: Message, chapter: ChapterKey) -> None:
    book.view(
        "table",
        title,
        *(f"{place}_{key}" for key in _FACTORS),
        caption=Message(
            "G is the dilution factor, and F and W are the factors of dry and wet deposition. All "
            "three allow for the depletion of the plume. Gases do not deposit."
        ),
        chapter=chapter,
        name=f"{place}_factors",
        columns=[symbol for _, symbol, _ in _FACTORS.values()],
    )


def show_exposure(book: Builder, exposure: Exposure, quota: float | None) -> None:
    receptors = exposure.people.present.shape[1]
    book.view(
        "map",
        Message("Dose around the site"),
        "dose_map",
        caption=Message("Distance is on a logarithmic scale, and the dot marks the highest value."),
        critical={
            "dose": "dose",
            "group": "critical_group",
            **{key: f"critical_{key}" for key in ("distance", "bearing", "sector")},
            **({"receptor": "critical_receptor"} if receptors else {}),
        },
    )
    book.view(
        "profile",
        Message("Dose against distance"),
        "dose_map",
        caption=Message("In the worst sector, from the site boundary outwards."),
        limit=quota,
    )
    book.view(
        "table",
        Message("The critical group"),
        "dose_by_person",
        caption=Message("The dose of each group and age at the critical point."),
        frequency="critical_group",
    )
    _show_factors(book, "critical", Message("Factors G, F and W at the critical point"), "results")
    caption = Message("Shares of the dose at the critical point.")
    title = Message("Nuclides and pathways")
    book.view("shares", title, "dose_by_nuclide", caption=caption, totals=True)
    if len(exposure.site.emitters) > 1:
        title = Message("Sources and pathways")
        book.view("shares", title, "dose_by_source", caption=caption, totals=True)
    if receptors:
        book.view("table", Message("Named receptors"), "receptor_dose")
    if 0 < receptors * len(exposure.emissions) <= _MOST_ROWS:
        _show_factors(
            book, "receptor", Message("Factors G, F and W at named receptors"), "appendix"
        )
