"""What each outfall discharges, and where its activity enters the water."""

from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.observations import Release
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.water.sections import Outfall, Sections
from uncertain_dose.models.water.species import key_of
from uncertain_dose.sampling.parameters import POSITIVE

_DISCHARGE = Quantity(
    Message("Yearly discharge"),
    "Bq/a",
    "discharges",
    spread=judgement(1.3),
    plausible=Plausible((100, 1e17), (0, 1e20)),
)
_VOLUME = Quantity(
    Message("Volume of effluent"),
    "m3/a",
    "discharges",
    spread=judgement(1.2),
    range=POSITIVE,
    plausible=Plausible((10, 2e10), (0, 2e13)),
)


@dataclass(frozen=True, eq=False)
class Mixture:
    """The nominal discharges [Bq/a]. Arrays are shaped (nuclide, outfall)."""

    nominal: Array
    #: Whether the outfall lists the nuclide.
    listed: Array

    @property
    def total(self) -> Array:
        return self.nominal.sum(axis=-1)

    def unit_discharge(self) -> Array:
        """One realisation of 1 Bq/a of each nuclide, shared among the outfalls as the nominal is.

        Those that list a nuclide whose total is 0 share it equally.
        """
        weights = np.where(self.total[:, None] > 0, self.nominal, self.listed)
        return (weights / weights.sum(axis=-1, keepdims=True))[None]

    def by_outfall(self, values: Array) -> Array:
        """Values as outputs have them: the outfall first, and a gap for what it does not list."""
        return np.where(self.listed, values, np.nan).swapaxes(-1, -2)


def _summed(discharge: Array) -> Array:
    return discharge.sum(axis=-1)


def add_discharges(book: Builder, study: Sections) -> Mixture:
    """Declare "discharge by outfall", and "discharge", its total for each nuclide."""

    def add(name: str, outfall: Outfall, nuclide: str) -> str | None:
        if nuclide not in outfall.discharge:
            return None
        owner = [name] if name else []
        key = ".".join(["discharge", *owner, key_of(nuclide)])
        book.add(key, _DISCHARGE.about(*owner, nuclide), outfall.discharge[nuclide])
        book.releases[key] = Release(nuclide, name)
        if book.varies_from_zero(key) and "quota" in study.model_fields_set:
            book.warn(
                Message(
                    "The limits leave out a discharge that varies but whose nominal is 0: "
                    "{nuclide}.",
                    nuclide=": ".join([*owner, nuclide]),
                )
            )
        return key

    names = [[add(*each, r) for each in study.sources.items()] for r in study.discharge]
    book.stage("discharge", _summed, discharge=book.stack("discharge by outfall", names))
    if study.outfalls:
        book.dimension("outfall", study.outfalls, title=term("dimension", "outfall"))
    return Mixture(
        nominal=np.array([[book.parameters[n].nominal if n else 0.0 for n in r] for r in names]),
        listed=np.array([[n is not None for n in row] for row in names]),
    )


def add_volumes(book: Builder, study: Sections) -> str:
    """The name of the volumes of effluent, by outfall."""
    names = [
        book.add(f"outfalls.{name}.effluent_volume", _VOLUME.about(name), each.effluent_volume)
        if name
        else book.add("effluent_volume", _VOLUME, each.effluent_volume)
        for name, each in study.sources.items()
        if each.effluent_volume is not None
    ]
    return book.stack("effluent volumes", names)


def check_outfalls(book: Builder, study: Sections) -> None:
    if not study.outfalls:
        return
    for key in sorted({"discharge", "effluent_volume"} & study.model_fields_set):
        book.refuse(Message("with [outfalls], each outfall has its own; move this key there"), key)
    for name, outfall in study.outfalls.items():
        with book.part():
            if study.has_volumes and outfall.effluent_volume is None:
                book.refuse(
                    Message("another outfall has its volume, and all are screened; add this key"),
                    f"outfalls.{name}.effluent_volume",
                )


@dataclass(frozen=True)
class Entry:
    """Where an outfall's activity enters the river or the coastal current, in m."""

    distance: float
    #: From the bank, or from the shore.
    across: float
    #: The key that gives `across`.
    place: str
    through_lake: bool = False


def body_of(study: Sections, name: str) -> str:
    """The water body that receives an outfall. The only outfall of a study feeds its lake."""
    stated, place = study.sources[name].water_body, f"outfalls.{name}.water_body"
    if stated and stated not in study.bodies:
        raise InputError(Message("the study has no [{body}] table; add it", body=stated), at=place)
    if name and not stated and len(study.bodies) > 1:
        choices = [f'"{body}"' for body in study.bodies]
        raise InputError(
            Message("say which water receives this outfall: {choices:or}", choices=choices),
            at=place,
        )
    return stated or ("lake" if "lake" in study.bodies else study.bodies[0])


def entry_of(study: Sections, name: str) -> Entry:
    outfall, key = study.sources[name], f"outfalls.{name}"
    if study.river is None:
        assert study.coast is not None
        if outfall.offshore is not None:
            return Entry(outfall.distance, outfall.offshore, f"{key}.offshore")
        return Entry(outfall.distance, study.coast.outfall_offshore, "coast.outfall_offshore")
    usual = study.river.outfall_from_bank, "river.outfall_from_bank"
    if study.lake is not None and body_of(study, name) == "lake":
        return Entry(study.lake.outlet_distance, *usual, through_lake=True)
    if outfall.from_bank is not None:
        return Entry(outfall.distance, outfall.from_bank, f"{key}.from_bank")
    return Entry(outfall.distance, *usual)
