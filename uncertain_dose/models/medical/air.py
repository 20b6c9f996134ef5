"""The dose from a department's ventilation."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message, term
from uncertain_dose.models import nuclides
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.medical import external
from uncertain_dose.models.medical.limits import add_release_limit
from uncertain_dose.models.medical.releases import add_releases, stack_activity
from uncertain_dose.models.medical.sections import Air, Method, Sections
from uncertain_dose.models.nuclides import INSTRUCTION, YEARLY_BREATHING
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.terms import AGE_NAMES
from uncertain_dose.physics import nuclear_medicine
from uncertain_dose.physics.limits import strictest
from uncertain_dose.sampling.parameters import FRACTION, POSITIVE, Range

#: Up to this activity of the stack air, inhalation alone is enough [Bq/m3] (para 14). The
#: exponent is hard to read in our copy.
INHALATION_ONLY_UP_TO = 1e-2

_SITE = Quantity("", "", "dispersion", source=INSTRUCTION, range=POSITIVE)
_SHARE = _SITE.but(range=FRACTION)
_QUANTITIES = {
    "height": _SITE.but(
        title=Message("Height of the release"),
        unit="m",
        spread=judgement(1.05),
        plausible=Plausible((1, 150), (0, 500)),
    ),
    "distance": _SITE.but(
        title=Message("Distance to the public"),
        unit="m",
        spread=judgement(1.1),
        plausible=Plausible((3, 2e4), (0, 1e6)),
    ),
    "wind_speed": _SITE.but(
        title=Message("Mean wind speed"),
        unit="m/s",
        default=2.3,
        spread=judgement(1.2),
        plausible=Plausible((0.3, 10), (0, 30)),
    ),
    "frequency": _SITE.but(
        title=Message("Frequency factor ε"),
        spread=judgement(1.3),
        range=Range(0, 16),
        plausible=Plausible((0.05, 16)),
    ),
    "direction_share": _SHARE.but(
        title=Message("Frequency of the wind direction"),
        default=0.13,
        spread=judgement(1.25),
        plausible=Plausible((0.01, 1)),
    ),
    "class_share": _SHARE.but(
        title=Message("Sum of the frequencies of the classes"),
        default=1,
        plausible=Plausible((0.05, 1)),
    ),
    "speed_share": _SHARE.but(
        title=Message("Frequency of the speed bands"),
        default=0.9,
        spread=judgement(1.05),
        plausible=Plausible((0.05, 1)),
    ),
}
_SHARES = ("direction_share", "class_share", "speed_share")
_MODEL_ERROR = Quantity(
    Message("Remaining error of the plume model"),
    "",
    "model_error",
    1,
    judgement(1.35),
    plausible=Plausible((0.1, 10)),
)


@dataclass(frozen=True, eq=False)
class _Representative:
    """The age with the highest dose."""

    dose: Array
    #: Shape (realisation, age), both.
    by_age: Array
    chosen: Array
    #: Shape (realisation, nuclide), at the chosen age.
    by_nuclide: Array


def _representative(doses: Array) -> _Representative:
    """`doses` is shaped (realisation, nuclide, age)."""
    by_age = doses.sum(axis=1)
    _, chosen = strictest(-by_age)
    by_nuclide = (doses * chosen[:, None]).sum(axis=-1)
    return _Representative(by_age.max(axis=1), by_age=by_age, chosen=chosen, by_nuclide=by_nuclide)


def _by_age(rates: Array) -> Array:
    return rates[:, np.newaxis]


def _add_dilution(book: Builder, air: Air) -> str:
    def add(key: str) -> str:
        return book.add(f"air.{key}", _QUANTITIES[key], getattr(air, key))

    if air.frequency is None:
        shares = {key: add(key) for key in _SHARES}
        frequency = book.formula("frequency", nuclear_medicine.wind_frequency, **shares)
    else:
        frequency = add("frequency")
        if stated := [key for key in _SHARES if getattr(air, key) is not None]:
            book.refuse(Message("give either frequency or the three shares that make it up"), "air")
            for key in stated:
                add(key)
    envelope = book.formula(
        "envelope",
        nuclear_medicine.dilution_factor,
        frequency=frequency,
        height=add("height"),
        wind=add("wind_speed"),
        distance=add("distance"),
    )
    dilution = book.output("dilution", Message("Dilution factor"), "s/m3")
    return book.times(dilution, envelope, book.add("air.model_error", _MODEL_ERROR))


def _plus(inhaled: Array, outside: Array, counted: Array | float) -> Array:
    return inhaled + outside * counted


def _highest(doses: Array) -> Array:
    return doses.sum(axis=1).max(axis=1)


def add_air(book: Builder, air: Air, study: Sections) -> str:
    dilution = _add_dilution(book, air)
    releases = add_releases(book, air)
    coefficients, rates = [], []
    for nuclide in releases:
        with book.part():
            key = "releases" if releases[nuclide] in book.parameters else "concentrations"
            nuclides.check_known(book, f"air.{key}.{nuclide}", nuclide)
            coefficients.append(external.inhalation(book, nuclide, list(YEARLY_BREATHING)))
            rates.append(external.add_external(book, nuclide, study.method))
    with book.part():
        _check_stack_air(book, air, list(releases), study.method)
    breathing = nuclides.breathing(book, YEARLY_BREATHING, "m3/a", INSTRUCTION)
    inhaled = book.formula(
        "inhaled per release",
        nuclear_medicine.airborne_dose,
        release=1.0,
        dilution=dilution,
        coefficient=book.product("inhalation", coefficients),
        breathing_rate=book.formula("breathing by age", _by_age, rates=breathing),
    )
    outside = book.times("external per release", book.stack("external rates", rates), dilution)
    add = partial(book.formula, inhaled=inhaled, outside=outside)
    counted = np.array([[external.is_counted(book, r, study.method)] for r in releases])
    release = book.stack("release", list(releases.values()))
    doses = book.times("air doses", add("counted per release", _plus, counted=counted), release)
    whole = add("whole per release", _plus, counted=1.0)
    book.stage("whole air dose", _highest, doses=book.times("whole air doses", whole, release))
    book.dimension("age", YEARLY_BREATHING, title=term("dimension", "age"), names=AGE_NAMES)
    book.dimension("released_nuclide", releases, title=term("dimension", "released nuclide"))
    dose = book.output("air_dose", Message("Dose from the air"), "Sv/a")
    by_age = book.output("air_dose_by_age", Message("Dose from the air by age"), "Sv/a", "age")
    chosen = book.output("representative_age", Message("Representative"), "", "age")
    by_nuclide = book.output(
        "air_dose_by_nuclide", Message("Dose from the air by nuclide"), "Sv/a", "released_nuclide"
    )
    book.stage(
        {"dose": dose, "by_age": by_age, "chosen": chosen, "by_nuclide": by_nuclide},
        _representative,
        doses=doses,
    )
    book.view("table", Message("Dose from the air by age"), by_age, frequency=chosen)
    if len(releases) > 1:
        book.view("table", Message("Dose from the air by nuclide"), by_nuclide)
    external.explain(book, list(releases), study.method, dose, "whole air dose")
    add_release_limit(book, air, study.constraint, list(releases), release, whole)
    return dose


def _check_stack_air(book: Builder, air: Air, released: list[str], method: Method) -> None:
    if all(external.is_counted(book, nuclide, method) for nuclide in released):
        if lasting := [r for r in released if external.reaches_food(r)]:
            book.warn(
                Message(
                    "The air dose has no food, which {nuclides} can reach. If food is grown near "
                    "the stack, use the air model.",
                    nuclides=lasting,
                )
            )
    elif (activity := stack_activity(book, air)) is None:
        book.warn(
            Message(
                "Inhalation alone is enough only up to about 0.01 Bq/m3 in the stack air. Give "
                "air.stack_flow to have this checked."
            )
        )
    elif activity > INHALATION_ONLY_UP_TO:
        book.warn(
            Message(
                "The stack air holds {activity:.2g} Bq/m3. Above about 0.01 Bq/m3 inhalation alone "
                "understates the dose: use the air model.",
                activity=activity,
            )
        )
