"""The activity of the sludge: measured, or from a discharge or the patients."""

from dataclasses import dataclass, field

from uncertain_dose.engine.observations import Release
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, about
from uncertain_dose.models import nuclides
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.medical.patients import Group, add_group
from uncertain_dose.models.medical.sections import Patients, Sludge
from uncertain_dose.models.medical.tank import after_tank, check_tank
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import check_choice
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import nuclear_medicine
from uncertain_dose.sampling.parameters import FRACTION

_ACTIVITY = Quantity(
    Message("Activity of the sludge"),
    "Bq/kg",
    "sludge",
    spread=judgement(1.5),
    plausible=Plausible((1e-3, 1e6), (0, 1e12)),
)
_DISCHARGE = Quantity(
    Message("Median daily discharge"),
    "Bq/d",
    "releases",
    spread=judgement(1.5),
    plausible=Plausible((1e3, 1e12), (0, 1e15)),
)
_SHARE = Quantity(
    Message("Share that goes to the sludge"),
    "",
    "sludge",
    spread=judgement(3),
    range=FRACTION,
    plausible=Plausible((1e-4, 1)),
)
_ALL_TO_SLUDGE = _SHARE.but(default=1, source=Message("cautious bound"), status="bound")


@dataclass
class Sewage:
    """Names of values, by nuclide. One that is measured in the sludge has only its activity."""

    activities: dict[str, str] = field(default_factory=dict)
    #: Into the sewer, after any tank.
    discharges: dict[str, str] = field(default_factory=dict)
    #: The activity of the sludge per unit of daily discharge.
    transfers: dict[str, str] = field(default_factory=dict)
    #: By the study's name for them.
    groups: dict[str, Group] = field(default_factory=dict)


def add_sewage(book: Builder, sludge: Sludge, mass: str) -> Sewage:
    """What reaches the sludge, of each nuclide that is not at fault."""
    with book.part():
        check_tank(book, sludge)
    with book.part():
        _check_sources(book, sludge)
    named: list[str] = []
    for table in (sludge.activity, sludge.discharge):
        with book.part():
            named += table
    wards: dict[str, dict[str, Patients]] = {}
    with book.part():
        for name, patients in sludge.patients.items():
            with book.part():
                wards.setdefault(patients.nuclide, {})[name] = patients
    sewage = Sewage()
    for nuclide in dict.fromkeys([*named, *wards]):
        with book.part():
            nuclides.check_known(book, "sludge", nuclide)
            sewage.activities[nuclide] = f"{nuclide} in sludge"  # its coefficients are needed
            sewage.activities[nuclide] = _activity(
                book, sludge, nuclide, wards.get(nuclide, {}), mass, sewage
            )
    if sewage.groups:
        sewage.groups = {n: sewage.groups[n] for n in sludge.patients if n in sewage.groups}
    return sewage


def _check_sources(book: Builder, sludge: Sludge) -> None:
    computed = list(
        dict.fromkeys([*sludge.discharge, *(p.nuclide for p in sludge.patients.values())])
    )
    if not computed and not sludge.activity:
        raise InputError(
            Message("give the sludge's activity, the discharge, or the patients"), at="sludge"
        )
    for nuclide in sludge.share:
        with book.part():
            check_choice("sludge.share", nuclide, computed)


def _activity(
    book: Builder,
    sludge: Sludge,
    nuclide: str,
    wards: dict[str, Patients],
    mass: str,
    sewage: Sewage,
) -> str:
    if (nuclide in sludge.activity) + (nuclide in sludge.discharge) + bool(wards) > 1:
        raise InputError(
            Message(
                "{nuclide} would count twice; give one of activity, discharge and patients",
                nuclide=nuclide,
            ),
            at="sludge",
        )
    if nuclide in sludge.activity:
        return book.add(
            f"sludge.activity.{nuclide}", _ACTIVITY.about(nuclide), sludge.activity[nuclide]
        )
    if wards:
        sewage.groups |= {name: add_group(book, name, each, sludge) for name, each in wards.items()}
        parts = [sewage.groups[name].discharge for name in wards]
        discharge = book.total(f"discharge of all {nuclide}", parts)
    else:
        inflow = book.add(
            f"sludge.discharge.{nuclide}", _DISCHARGE.about(nuclide), sludge.discharge[nuclide]
        )
        book.releases[inflow] = Release(nuclide, "sludge")
        discharge = after_tank(book, sludge.tank, nuclide, inflow)
    book.intermediate(discharge, about(Message("Daily discharge"), nuclide), "Bq/d")
    given = sludge.share.get(nuclide)
    quantity = _ALL_TO_SLUDGE if given is None else _SHARE
    sewage.discharges[nuclide] = discharge
    sewage.transfers[nuclide] = book.formula(
        f"{nuclide} in sludge per discharge",
        nuclear_medicine.sludge_activity,
        discharge=1.0,
        share=book.add(f"sludge.share.{nuclide}", quantity.about(nuclide), given),
        mass=mass,
    )
    return book.times(f"{nuclide} in sludge", sewage.transfers[nuclide], discharge)
