"""The nuclide data of the four pathways, as arrays with one row for each emission."""

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.models import nuclides
from uncertain_dose.models.air.deposition import add_deposition_speed
from uncertain_dose.models.air.emissions import Emission
from uncertain_dose.models.air.forms import CARBON, RADON, TRITIUM
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.missing import Hint
from uncertain_dose.models.nuclides import ABSENT, Pair
from uncertain_dose.models.progeny import with_daughters
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import air_dose
from uncertain_dose.sampling.parameters import POSITIVE


def printed(
    title: Message, unit: str, value: float, gsd: float, equation: str, group: str
) -> Quantity:
    source = Message("MU 2.6.5.010-2016, eq. {number}", number=equation)
    return Quantity(title, unit, group, value, judgement(gsd), source, POSITIVE)


SOIL_LOSS = printed(
    Message("Loss from the soil"), "1/s", air_dose.SOIL_LOSS_RATE, 1.8, "A.1.4", "soil"
)

Row = TypeVar("Row")


def pathways_of(emission: Emission, study: Sections) -> set[str]:
    """The pathways that apply to an emission, less those that the study excludes."""
    if emission.form == "noble gas":
        applicable = {"cloud", "inhalation"} if emission.nuclide == RADON else {"cloud"}
    elif emission.form == "gas":
        applicable = {"cloud", "inhalation"}
    else:
        applicable = {"cloud", "inhalation", "ingestion"} | (
            {"ground"} if emission.deposits else set()
        )
    excluded = [*study.exclude.get(emission.nuclide, ()), *study.exclude.get(emission.species, ())]
    return applicable - {*excluded, *emission.ruled_out}


def is_assimilated(emission: Emission) -> bool:
    """Whether H-3 or C-14 is in the form that plants take up, as the guideline's equations need."""
    return emission.stated in ("", "HTO", "CO2")


def in_equilibrium(emission: Emission, study: Sections) -> bool:
    forms = {TRITIUM: study.method.tritium, CARBON: study.method.carbon}
    return forms.get(emission.nuclide) == "equilibrium" and is_assimilated(emission)


def rows_of(
    book: Builder,
    study: Sections,
    emissions: Sequence[Emission],
    pathway: str,
    row: Callable[[Emission, Hint], Row],
    absent: Row,
) -> list[Row]:
    """A `row` of data for each emission that needs it for `pathway`."""
    found = [absent] * len(emissions)
    for number, emission in enumerate(emissions):
        with book.part():
            if pathway in pathways_of(emission, study) and (
                pathway == "cloud" or not in_equilibrium(emission, study)
            ):
                found[number] = row(emission, nuclides.exclusion_hint(emission.nuclide, pathway))
    return found


def add_coefficients(
    book: Builder, study: Sections, emissions: Sequence[Emission], foods: Collection[str]
) -> None:
    """Declare an array for each pathway, and "decay" and "deposition speed".

    `foods` are those that anybody eats.
    """

    ages = study.method.ages

    def cloud(emission: Emission, hint: Hint) -> str | None:
        name = nuclides.external(book, "cloud", emission.nuclide, hint)
        own = book.parameters.get(name)
        if own and own.status and own.nominal == 0 and pathways_of(emission, study) == {"cloud"}:
            book.warn(
                Message(
                    "{nuclide} acts only from the cloud, and its tabulated coefficient is 0, so it "
                    'gives no dose of its own. To count it, give "{name}" under [parameters].',
                    nuclide=emission.nuclide,
                    name=name,
                )
            )
        return name

    def ground(emission: Emission, hint: Hint) -> str | None:
        own = nuclides.external(book, "ground", emission.nuclide, hint)
        if not study.method.progeny:
            return own
        loss = book.add("soil.loss_rate", SOIL_LOSS)
        total = with_daughters(
            book, own, emission.nuclide, loss=loss, years=book.years_of_operation()
        )
        if total != own:
            book.note(
                Message(
                    "The ground dose includes the daughters that grow in the soil, which the "
                    "guideline mostly leaves out. method.progeny = false gives its numbers."
                )
            )
        return total

    def inhalation(emission: Emission, hint: Hint) -> list[Pair]:
        if emission.nuclide == RADON:  # its progeny have an equation of their own
            return [ABSENT] * len(ages)
        name = emission.species.replace(" ", ".") if emission.row else emission.nuclide
        return nuclides.internal(book, "inhalation", name, ages, emission.row, hint)

    def ingestion(emission: Emission, hint: Hint) -> list[Pair]:
        if not foods and emission.nuclide != TRITIUM:
            return [ABSENT] * len(ages)
        if emission.row == "OBT":
            return nuclides.internal(book, "ingestion", f"{TRITIUM}.organic", ages, "OBT", hint)
        return nuclides.internal(book, "ingestion", emission.nuclide, ages, hint=hint)

    if not emissions:  # every one of them is at fault
        return
    for emission in emissions:
        with book.part():
            _check_equilibrium(study, emission)
    book.stack("decay", [nuclides.decay(book, emission.nuclide) for emission in emissions])
    add_deposition_speed(book, "deposition speed", [emission.form for emission in emissions])
    book.stack("cloud", rows_of(book, study, emissions, "cloud", cloud, None))
    book.stack("ground", rows_of(book, study, emissions, "ground", ground, None))
    book.product(
        "inhalation",
        rows_of(book, study, emissions, "inhalation", inhalation, [ABSENT] * len(ages)),
    )
    book.product(
        "ingestion", rows_of(book, study, emissions, "ingestion", ingestion, [ABSENT] * len(ages))
    )


def _check_equilibrium(study: Sections, emission: Emission) -> None:
    """The equilibrium forms hold breathing and food in one number, which cannot be parted."""
    if not in_equilibrium(emission, study):
        return
    imports = any(group.food_from for group in study.groups.values())
    imports |= any(receptor.food_from for receptor in study.receptors.values())
    if imports or not {"inhalation", "ingestion"} <= pathways_of(emission, study):
        raise InputError(
            Message(
                "the equilibrium form of {nuclide} cannot part breathing from "
                'food, as food_from or an exclusion needs; use "detailed"',
                nuclide=emission.nuclide,
            ),
            at="method",
        )
