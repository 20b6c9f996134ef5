"""Dose per unit released and per unit of transport, for each pathway and person, outdoors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message
from uncertain_dose.models import nuclides
from uncertain_dose.models.air.coefficients import SOIL_LOSS, pathways_of, printed
from uncertain_dose.models.air.emissions import Emission, by_form
from uncertain_dose.models.air.flight import Flight, Term, explain_flights, is_organ_given
from uncertain_dose.models.air.overhead import add_photons, photon_share
from uncertain_dose.models.air.plume import Row
from uncertain_dose.models.air.sections import Pathway, Sections
from uncertain_dose.models.air.vapours import add_own_doses
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.physics import air_dose
from uncertain_dose.physics.deposition import dry_deposition_factor
from uncertain_dose.sampling.parameters import FRACTION

PATHWAYS: tuple[str, ...] = get_args(Pathway)
CLOUD, GROUND, INHALATION, INGESTION = range(4)


_RETENTION = printed(
    Message("Wet deposition kept on leaves"),
    "",
    air_dose.WET_RETENTION,
    1.5,
    "A.1.7",
    "food_transfer",
).but(range=FRACTION)


@dataclass(frozen=True, eq=False)
class Channels:
    """The rows of all transport tables in turn. Each array is shaped (channel,)."""

    rows: Sequence[Row]
    #: The daughters of each emission.
    flights: Sequence[Flight]
    #: The number of the emission under which a row's dose is booked.
    emission: Array
    wet: Array
    #: Whether a row is the released nuclide's own dilution or wet deposition factor.
    own: Array

    @classmethod
    def of(cls, book: Builder, study: Sections, emissions: Sequence[Emission]) -> "Channels":
        """The channels that a study needs, once its coefficients are declared."""
        flights = {emission: Flight.of(book, study, emission) for emission in emissions}
        rows: list[Row] = []
        for source in dict.fromkeys(emission.source for emission in emissions):
            for alike in by_form(e for e in emissions if e.source == source).values():
                rows += [Row(emission) for emission in alike]
                rows += [Row(emission, "wet") for emission in alike if emission.deposits]
                rows += [row for e in alike for row in _further_rows(study, flights[e])]
        return cls(
            rows,
            list(flights.values()),
            emission=np.array([emissions.index(row.emission) for row in rows], int),
            wet=np.array([row.kind == "wet" for row in rows], bool),
            own=np.array([row.kind in ("air", "wet") and not row.daughter for row in rows], bool),
        )

    def own_factors(self, values: Array) -> dict[str, Array]:
        """G and W of each released nuclide itself, from the values of the `own` channels.

        The last axis runs over those channels, and then over the emissions.
        """
        wet = self.wet[self.own, None]
        by_emission = np.eye(len(self.flights))[self.emission[self.own]]
        return {"dilution": values @ (by_emission * ~wet), "wet": values @ (by_emission * wet)}


def _further_rows(study: Sections, flight: Flight) -> list[Row]:
    """An emission's rows for its daughters, and for the plume overhead."""
    emission = flight.emission
    rows = [Row(emission, "air", daughter) for daughter in flight.daughters]
    is_raised = not study.sources[emission.source].side
    if study.method.cloud == "finite" and is_raised and "cloud" in pathways_of(emission, study):
        parent = Term(emission.nuclide, None)
        rows += [_overhead(emission, term, "") for term in (parent, *flight.cloud)]
        if study.limits:
            rows += [_overhead(emission, term, "skin ") for term in (parent, *flight.skin)]
    return [row for row in rows if not row.shining or photon_share(row.shining)]


def _overhead(emission: Emission, term: Term, organ: str) -> Row:
    return Row(emission, "excess" if organ else "overhead", term.carrier, term.nuclide)


def _cloud_shares(
    book: Builder, rows: Sequence[Row], emission: Emission, term: Term, organ: str
) -> Array:
    """How much of a term's cloud coefficient counts on each channel.

    In the effective dose the photons move to the plume overhead. An organ keeps its whole dose at
    the ground's concentration, and gains the photons only where the plume overhead gives more.
    """
    shares, photons = np.zeros(len(rows)), 0.0
    if (overhead := _overhead(emission, term, organ)) in rows:
        # A coefficient of the lens itself holds few electrons, as an effective one does.
        is_deep = not organ or (organ == "lens " and is_organ_given(book, emission, organ))
        photons = photon_share(term.nuclide, "effective" if is_deep else "skin")
        shares[rows.index(overhead)] = photons
    shares[rows.index(Row(emission, "air", term.carrier))] = 1 if organ else 1 - photons
    return term.share * shares


@dataclass(frozen=True, eq=False)
class _UnitDoses:
    """Gives an array shaped (realisation, pathway, person, channel) [Sv/Bq per unit transport]."""

    channels: Channels
    ages: Array
    #: The emission and the pathway of each dose that has an equation of its own.
    own: Sequence[tuple[int, str]]
    #: What the released nuclide's cloud coefficient counts on each channel.
    in_cloud: Array
    #: The same for the daughters' coefficients, shaped (coefficient, channel).
    shares: Array

    def __call__(
        self,
        *,
        soil_loss: Array,
        years: Array,
        retention: Array,
        diet: Array,
        breathing: Array,
        by_emission: Mapping[str, Array],
        own_doses: Sequence[Array],
        of_daughters: Mapping[str, Array],
    ) -> Array:
        """`by_emission` holds the nuclide data, shaped (realisation, emission, ...).

        `of_daughters` holds their coefficients for the "cloud", shaped (realisation, coefficient),
        and for "inhalation", shaped (realisation, channel, age).
        """
        # Each of these is shaped (realisation, ..., channel).
        data = {
            name: np.moveaxis(array.take(self.channels.emission, axis=1), 1, -1)
            for name, array in by_emission.items()
        }
        inputs = (soil_loss, retention, diet, breathing, *data.values(), *own_doses)
        inputs += tuple(of_daughters.values())
        wet = self.channels.wet.astype(float)
        air = self.channels.own - wet
        dry = dry_deposition_factor(air, data["speed"])
        doses = np.empty((max(map(len, inputs)), len(PATHWAYS), len(self.ages), len(wet)))
        cloud = air_dose.cloud_dose(self.in_cloud, data["cloud"])
        doses[:, CLOUD] = (cloud + of_daughters["cloud"] @ self.shares)[:, None]
        ground = air_dose.ground_dose(
            dry + wet, data["ground"], data["decay"], soil_loss[:, None], years[:, None]
        )
        doses[:, GROUND] = ground[:, None]
        inhaled = air * data["inhalation"] + of_daughters["inhalation"].transpose(0, 2, 1)
        rate = breathing[:, self.ages, None]
        doses[:, INHALATION] = air_dose.inhalation_dose(1.0, rate, inhaled[:, self.ages])
        doses[:, INGESTION] = air_dose.ingestion_dose(
            dry[:, None],
            wet,
            diet @ data["foliar"],
            diet @ data["root"],
            data["ingestion"][:, self.ages],
            retention[:, None, None],
        )
        for (emission, pathway), dose in zip(self.own, own_doses, strict=True):
            rows = np.flatnonzero((self.channels.emission == emission) & self.channels.own)
            doses[:, PATHWAYS.index(pathway)][..., rows] = dose[..., None]
        return doses


def _add_daughters(
    book: Builder, study: Sections, flights: Sequence[Flight], rows: Sequence[Row], organ: str
) -> tuple[dict[str, str], Array]:
    """What `_UnitDoses` takes as `of_daughters`, and as `shares`."""
    names, shares, ages = [], [], study.method.ages
    inhaled = [[nuclides.ABSENT] * len(ages) for _ in rows]
    for flight in flights:
        for term, name in flight.add_cloud(book, organ).items():
            names.append(name)
            shares.append(_cloud_shares(book, rows, flight.emission, term, organ))
        for daughter in () if organ else flight.inhaled:
            row = rows.index(Row(flight.emission, "air", daughter))
            inhaled[row] = flight.add_inhalation(book, daughter, ages)
    coefficients = {
        "cloud": book.stack(f"{organ}cloud of daughters", names),
        "inhalation": book.product(f"{organ}inhalation of daughters", inhaled),
    }
    return coefficients, np.reshape(shares, (len(names), len(rows)))


def add_unit_doses(
    book: Builder, study: Sections, emissions: Sequence[Emission], organ: str = ""
) -> None:
    """Add the stage that gives "unit doses" from the arrays named after the four pathways.

    For an organ, all five names begin with `organ`.
    """
    ages = np.tile(np.arange(len(study.method.ages)), len(study.groups))
    if not emissions:  # every one of them is at fault
        return
    channels = Channels.of(book, study, emissions)
    flights = channels.flights
    of_daughters, shares = _add_daughters(book, study, flights, channels.rows, organ)
    in_cloud = np.sum(
        [_cloud_shares(book, channels.rows, e, Term(e.nuclide, None), organ) for e in emissions], 0
    )
    explain_flights(book, flights)
    if any(row.shining for row in channels.rows):
        add_photons(book)
    own = add_own_doses(book, study, emissions, ages, organ)
    deposits = any(emission.deposits for emission in emissions)

    def of_deposit(name: str, quantity: Quantity) -> str:
        return book.add(name, quantity if deposits else quantity.but(spread=None))

    book.stage(
        f"{organ}unit doses",
        _UnitDoses(channels, ages, list(own), in_cloud, shares),
        soil_loss=of_deposit("soil.loss_rate", SOIL_LOSS),
        years=book.years_of_operation(),
        retention=of_deposit("wet_retention", _RETENTION),
        diet="diet",
        breathing="breathing",
        by_emission={
            "speed": "deposition speed",
            "decay": "decay",
            "foliar": "foliar",
            "root": "root",
            **{pathway: organ + pathway for pathway in PATHWAYS},
        },
        own_doses=list(own.values()),
        of_daughters=of_daughters,
    )
