"""What a ward's patients excrete into the sewer in a day."""

from dataclasses import dataclass

import numpy as np

from uncertain_dose import data
from uncertain_dose.arrays import Array
from uncertain_dose.engine.observations import Release
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, about, term
from uncertain_dose.models import nuclides
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.medical.sections import Patients, Sludge
from uncertain_dose.models.medical.tank import after_tank
from uncertain_dose.models.nuclides import INSTRUCTION
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import nuclear_medicine
from uncertain_dose.sampling.parameters import FRACTION, POSITIVE

_PATIENTS = {
    "per_week": Quantity(
        Message("Procedures in a week"),
        "",
        "patients",
        spread=judgement(1.2),
        plausible=Plausible((0.01, 1000), (0, 1e5)),
    ),
    "activity": Quantity(
        Message("Activity given"),
        "Bq",
        "patients",
        spread=judgement(1.1),
        plausible=Plausible((1e5, 5e10), (0, 1e12)),
    ),
    "stay": Quantity(
        Message("Length of the stay"),
        "d",
        "patients",
        spread=judgement(1.2),
        plausible=Plausible((0.01, 30), (0, 365)),
    ),
}
_EXCRETED = Quantity(
    Message("Share excreted"),
    "",
    "excretion",
    source=INSTRUCTION,
    range=FRACTION,
    plausible=Plausible((1e-3, 1)),
)
_ALL_EXCRETED = _EXCRETED.but(
    default=1, spread=judgement(2), source=Message("cautious bound"), status="bound"
)
_THERAPIES = {"hyperthyroidism": 0.54, "thyroid_cancer": 0.88}
_RATE = Quantity(
    Message("Rate of excretion"),
    "1/d",
    "excretion",
    spread=judgement(1.4),
    plausible=Plausible((1e-4, 100)),
)
_SPLIT = Quantity(
    Message("Factor on the odds of fast excretion"),
    "",
    "excretion",
    1,
    judgement(1.4),
    range=POSITIVE,
    plausible=Plausible((0.05, 20)),
)
_THERAPY_NAMES = {
    "hyperthyroidism": term("therapy", "hyperthyroidism"),
    "thyroid_cancer": term("therapy", "thyroid cancer"),
}
_PHASE_NAMES = {
    "fast": term("phase of excretion", "fast"),
    "slow": term("phase of excretion", "slow"),
}


@dataclass(frozen=True)
class Group:
    """Patients who are treated alike. All but `nuclide` are names of values."""

    nuclide: str
    per_week: str
    #: The daily discharge to the sewer for one procedure a week, and for all of them.
    each: str
    discharge: str


def _resplit(shares: Array, odds: Array) -> Array:
    """The two phases' shares with their ratio changed by `odds`, and their sum kept."""
    weighted = shares * np.concatenate(np.broadcast_arrays(odds, 1.0), axis=1)
    total = np.maximum(weighted.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    return weighted / total * shares.sum(axis=1, keepdims=True)


def _excretion(book: Builder, nuclide: str) -> tuple[str, str]:
    """The shares and rates of a nuclide's two phases."""
    key = f"excretion.{nuclide}"
    table = {k[1]: cell for k, cell in data.table("excretion").items() if k[0] == nuclide}
    if table and "a2" not in table:  # the instruction gives one phase only
        table |= dict.fromkeys(
            ["a2", "lambda_bio2"], data.Cell(0.0, "Belarus instruction", "negligible")
        )
    shares, rates = (
        [
            book.add(
                f"{key}.{phase}_{name}",
                quantity.of(table.get(f"{column}{n}", data.Cell())).about(
                    nuclide, _PHASE_NAMES[phase]
                ),
            )
            for n, phase in enumerate(_PHASE_NAMES, 1)
        ]
        for name, column, quantity in (("share", "a", _EXCRETED), ("rate", "lambda_bio", _RATE))
    )
    if all(map(book.has_value, shares)) and sum(book.span(share)[1] for share in shares) > 1 + 1e-9:
        book.refuse(
            Message("the two shares of {key} can add up to more than 1; lower them", key=key),
            "parameters",
        )
    phases = book.stack(f"{key} shares", shares)
    if book.span(shares[1])[1] > 0 and not any(map(book.is_overridden, shares)):
        odds = book.add(f"{key}.split", _SPLIT.about(nuclide))
        phases = book.formula(f"{key} split", _resplit, shares=phases, odds=odds)
    return phases, book.stack(f"{key} rates", rates)


def _has_phases(book: Builder, nuclide: str) -> bool:
    """Whether the instruction or the study says how the nuclide is excreted."""
    keys = (f"{phase}_{name}" for phase in _PHASE_NAMES for name in ("share", "rate"))
    return (nuclide, "a1") in data.table("excretion") or any(
        book.is_overridden(f"excretion.{nuclide}.{key}") for key in keys
    )


def _add(book: Builder, name: str, patients: Patients, field: str) -> str:
    quantity = _PATIENTS[field].about(name)
    return book.add(f"sludge.patients.{name}.{field}", quantity, getattr(patients, field))


def _share_excreted(book: Builder, name: str, patients: Patients, decay_to: str) -> str:
    key = f"sludge.patients.{name}"
    if patients.therapy is None and not _has_phases(book, nuclide := patients.nuclide):
        if patients.stay is not None:
            _add(book, name, patients, "stay")
        return book.add(f"excretion.{nuclide}.share", _ALL_EXCRETED.about(nuclide))
    if (patients.stay is None) == (patients.therapy is None):
        raise InputError(
            Message("give either stay (the excretion model) or therapy (the simplified one)"),
            at=key,
        )
    if patients.therapy is not None:
        if patients.nuclide != "I-131":
            raise InputError(
                Message("the simplified method is for I-131 only; give stay instead"), at=key
            )
        quantity = _EXCRETED.but(default=_THERAPIES[patients.therapy], spread=judgement(1.15))
        quantity = quantity.about(_THERAPY_NAMES[patients.therapy])
        return book.add(f"excretion.{patients.therapy}", quantity)
    shares, rates = _excretion(book, patients.nuclide)
    decay, days = nuclides.decay(book, patients.nuclide), _add(book, name, patients, "stay")
    excreted = (
        nuclear_medicine.excreted_by_end_of_stay
        if decay_to == "end_of_stay"
        else nuclear_medicine.excreted_on_entry
    )
    share = book.formula(
        f"excreted by {name}", excreted, shares=shares, rates=rates, decay=decay, days=days
    )
    book.intermediate(share, about(_EXCRETED.title, name))
    return share


def add_group(book: Builder, name: str, patients: Patients, sludge: Sludge) -> Group:
    share = f"excreted by {name}"
    with book.part():
        share = _share_excreted(book, name, patients, sludge.decay_to)
    per_week = _add(book, name, patients, "per_week")
    book.releases[per_week] = Release(patients.nuclide, name)
    each = book.formula(
        f"discharge per weekly patient of {name}",
        nuclear_medicine.daily_discharge
        if patients.therapy is None
        else nuclear_medicine.simplified_daily_discharge,
        procedures=1.0,
        activity=_add(book, name, patients, "activity"),
        share=share,
    )
    with book.part():
        each = after_tank(book, sludge.tank if patients.tank else None, patients.nuclide, each)
    discharge = book.times(f"discharge of {name}", each, per_week)
    return Group(patients.nuclide, per_week, each, discharge)
