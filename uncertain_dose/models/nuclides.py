"""Nuclide data and people, as every radiological model takes them."""

from collections.abc import Mapping, Sequence

from uncertain_dose import data
from uncertain_dose.data import library
from uncertain_dose.data.library import element_of
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Text, term
from uncertain_dose.models import spreads
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.missing import Exclusion, Hint
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import check_choice
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.terms import AGE_NAMES
from uncertain_dose.sampling.parameters import POSITIVE

MU = Message("MU 2.6.5.010-2016")
INSTRUCTION = Message("Belarus instruction")
#: The ages from one year up, among which the critical group is sought.
AGES = ("1-2", "2-7", "7-12", "12-17", "adult")
#: In m3/a. Table 7 of RB-126-21 gives each child the rate of the next younger group.
YEARLY_BREATHING = dict(zip(("0-1", *AGES), (1000, 1900, 3200, 5200, 7300, 8100), strict=True))

Pair = tuple[str | None, str | None]
#: In `Builder.product`, a pathway that does not apply or that the user excluded.
ABSENT: Pair = (None, None)

#: A half-life [s].
_BRIEF = 600
_DECAY = Quantity(Message("Decay constant"), "1/s", "constants", range=POSITIVE)
EXTERNAL = {
    "cloud": Quantity(Message("Cloud dose coefficient"), "Sv m3/(Bq s)"),
    "ground": Quantity(Message("Ground dose coefficient"), "Sv m2/(Bq s)"),
    "water": Quantity(Message("Immersion dose coefficient"), "Sv m3/(Bq s)"),
    "point": Quantity(Message("Dose rate constant"), "uSv m2/(GBq h)"),
}
INTERNAL = {
    "inhalation": Quantity(Message("Inhalation dose coefficient"), "Sv/Bq", "dose_coefficients"),
    "ingestion": Quantity(Message("Ingestion dose coefficient"), "Sv/Bq", "dose_coefficients"),
}
_BREATHING_FACTOR = Quantity(
    Message("Factor on the breathing rate, all ages"),
    group="intakes",
    default=1,
    spread=spreads.published("breathing_rate", "adult"),
    kind="variability",
)


def ages_of(infants: bool) -> tuple[str, ...]:
    return library.AGES if infants else AGES


def check_known(book: Builder, place: str, nuclide: str, *, radon: bool = False) -> None:
    """A nuclide outside the library is accepted only with its decay constant, to catch slips.

    `radon` says that the model gives the dose of radon's progeny.
    """
    if " " in nuclide:
        raise InputError(
            Message('this model takes no form; write "{value}"', value=nuclide.split()[0]), at=place
        )
    if element_of(nuclide) == "Rn" and not (radon and nuclide == "Rn-222"):
        raise InputError(
            Message(
                "nearly all the dose of {nuclide} comes from breathing its progeny, which is not "
                "modelled; remove it, and assess it by other means",
                nuclide=nuclide,
            ),
            at=place,
        )
    if not (library.is_real(nuclide) or book.is_overridden(f"decay.{nuclide}")):
        raise InputError(
            Message(
                "unknown nuclide '{nuclide}'; check its symbol and mass number. To add a nuclide, "
                'start with "decay.{nuclide}" [1/s] under [parameters]',
                nuclide=nuclide,
            ),
            at=place,
        )


def is_too_brief(book: Builder, route: str, nuclide: str) -> bool:
    """Whether decay rules out an intake by `route`, so that no coefficient is needed for it.

    ICRP 72 has none for a half-life under ten minutes. One that the study supplies is used.
    """
    half_life = library.half_life(nuclide)
    is_known = library.forms(route, nuclide) or book.is_overridden(f"{route}.{nuclide}.adult")
    return half_life is not None and half_life < _BRIEF and not is_known


def decay(book: Builder, nuclide: str) -> str:
    return book.add(f"decay.{nuclide}", _DECAY.of(library.decay(nuclide)))


def external(book: Builder, geometry: str, nuclide: str, hint: Hint = "") -> str:
    quantity = EXTERNAL[geometry].but(group="dose_coefficients", spread=judgement(1.2))
    cell = library.external(nuclide, geometry)
    return book.add(f"{geometry}.{nuclide}", quantity.of(cell).about(nuclide), hint=hint)


def internal(
    book: Builder,
    route: str,
    species: str,
    ages: Sequence[str] = AGES,
    form: str | None = None,
    hint: Hint = "",
) -> list[Pair]:
    """The dose coefficients of `route` by age, each with the factor that they share.

    `species` is a nuclide, or "nuclide.form". `form` names the table's row; without it, the usual
    one is taken.
    """
    nuclide = species.partition(".")[0]
    form = library.usual_form(route, nuclide) if form is None else form
    factor = INTERNAL[route].factor(spreads.dose_coefficient(route, nuclide)).about(nuclide)
    pairs: list[Pair] = []
    for age in ages:
        quantity = INTERNAL[route].of(library.internal(route, nuclide, form, age))
        if form and quantity.source:
            quantity = quantity.but(
                source=term("layout", "{source} ({form})", source=quantity.source, form=form)
            )
        cell = book.add(
            f"{route}.{species}.{age}", quantity.about(nuclide, AGE_NAMES[age]), hint=hint
        )
        pairs.append(book.factored(cell, f"{route}_factor.{nuclide}", factor))
    return pairs


def breathing(book: Builder, rates: Mapping[str, float], unit: str, source: Text) -> str:
    """Breathing rates by age, with one factor for all, as the array "breathing"."""
    rate = Quantity(Message("Breathing rate"), unit, "intakes", source=source, kind="variability")
    cells = [book.add(f"breathing.{age}", rate.but(default=value)) for age, value in rates.items()]
    pairs = [book.factored(cell, "breathing_factor", _BREATHING_FACTOR) for cell in cells]
    return book.product("breathing", pairs)


def medical_inhalation(book: Builder, species: str, ages: Sequence[str]) -> list[Pair]:
    """Inhalation coefficients as the Belarus instruction lists them: type F, where there is one."""
    is_listed = (species.partition(".")[0], "F", "adult") in data.table("inhalation")
    return internal(book, "inhalation", species, ages, "F" if is_listed else None)


def check_exclusions(
    book: Builder,
    excluded: Mapping[str, Sequence[str]],
    nuclides: Sequence[str],
    names: Mapping[str, Text],
) -> None:
    """Check the study's `[exclude]` table, and have the report say what is missing or doubled."""
    for parent in nuclides:
        for daughter in (each for each in library.held(parent, "ground") if each in nuclides):
            book.warn(
                Message(
                    "The ground dose of {parent} already includes {daughter}, which so counts "
                    "twice.",
                    parent=parent,
                    daughter=daughter,
                )
            )
    for nuclide, pathways in excluded.items():
        with book.faults.part(needed=False):
            check_choice("exclude", nuclide, nuclides)
        if pathways:
            listed = [names[pathway] for pathway in pathways]
            book.warn(
                Message(
                    "Excluded by the study, so missing from the dose of {nuclide}: {listed}.",
                    nuclide=nuclide,
                    listed=listed,
                )
            )


def exclusion_hint(nuclide: str, *pathways: str) -> Exclusion:
    return Exclusion(nuclide, pathways)
