"""What the instruction's air formula leaves out: the cloud, and the deposit on the ground."""

from collections.abc import Sequence
from functools import partial

from uncertain_dose.arrays import Array
from uncertain_dose.data import library
from uncertain_dose.messages import Message, term
from uncertain_dose.models import nuclides
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.doubts import Doubt
from uncertain_dose.models.medical.sections import Method
from uncertain_dose.models.progeny import with_daughters
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import nuclear_medicine
from uncertain_dose.physics.air_dose import SOIL_LOSS_RATE
from uncertain_dose.physics.constants import SECONDS_PER_DAY
from uncertain_dose.physics.limits import NEGLIGIBLE_DOSE

_NOBLE_GASES = ("He", "Ne", "Ar", "Kr", "Xe")
#: A hospital releases these elements as gases, which leave no deposit.
_GASES = (*_NOBLE_GASES, "H", "C", "N", "O")
#: Daughters grow in the cloud as if for ten minutes of flight [1/s].
_FLIGHT = 1 / 600
#: An air dose this far below 10 µSv/a can change no verdict [Sv/a].
_TRIVIAL = NEGLIGIBLE_DOSE / 100
_VELOCITY = Quantity(
    Message("Velocity of deposition"), "m/s", "deposition", spread=judgement(2), source=nuclides.MU
)
_VELOCITIES = {
    "aerosol": _VELOCITY.but(default=8e-3).about(term("deposited form", "aerosol")),
    "iodine": _VELOCITY.but(default=2e-2).about(term("deposited form", "elemental iodine")),
}


def inhalation(book: Builder, species: str, ages: Sequence[str]) -> list[nuclides.Pair]:
    """Coefficients by age. A noble gas or a brief nuclide needs none."""
    if is_breathed(book, species):
        return nuclides.medical_inhalation(book, species, ages)
    return [nuclides.ABSENT] * len(ages)


def is_breathed(book: Builder, species: str) -> bool:
    nuclide = species.partition(".")[0]
    return book.is_overridden(f"inhalation.{species}.adult") or not (
        library.element_of(nuclide) in _NOBLE_GASES
        or nuclides.is_too_brief(book, "inhalation", nuclide)
    )


def reaches_food(nuclide: str) -> bool:
    half_life = library.half_life(nuclide)
    is_lasting = half_life is None or half_life > SECONDS_PER_DAY
    return is_lasting and library.element_of(nuclide) not in _NOBLE_GASES


def is_counted(book: Builder, nuclide: str, method: Method) -> bool:
    """Whether the dose has this nuclide's cloud and deposit. The limits always have them."""
    return method.external or not is_breathed(book, nuclide)


def add_external(book: Builder, nuclide: str, method: Method) -> str | None:
    """The dose rate from the cloud and the deposit under unit activity of the air."""

    def coefficient(geometry: str, loss: float = SOIL_LOSS_RATE) -> str:
        own = nuclides.external(book, geometry, nuclide)
        if not method.progeny:
            return own
        return with_daughters(book, own, nuclide, geometry, "effective", loss)

    is_known = library.external(nuclide, "cloud").value is not None
    if not (
        is_known or book.is_overridden(f"cloud.{nuclide}") or is_counted(book, nuclide, method)
    ):
        book.warn(
            Message(
                "The cloud and the deposit of {nuclide} are missing from the dose and the limits. "
                "Set method.external = true, and give their coefficients.",
                nuclide=nuclide,
            )
        )
        return None
    cloud, element = coefficient("cloud", loss=_FLIGHT), library.element_of(nuclide)
    if element in _GASES:
        return cloud
    form = "iodine" if element == "I" else "aerosol"
    deposit = book.formula(
        f"deposit of {nuclide}",
        nuclear_medicine.deposit_dose_rate,
        coefficient=coefficient("ground"),
        velocity=book.add(f"air.deposition.{form}", _VELOCITIES[form]),
        decay=nuclides.decay(book, nuclide),
    )
    return book.total(f"cloud and deposit of {nuclide}", [cloud, deposit])


def explain(book: Builder, released: Sequence[str], method: Method, dose: str, whole: str) -> None:
    """Say what `dose` counts, and how far it falls short of the `whole`."""
    counted = [nuclide for nuclide in released if is_counted(book, nuclide, method)]
    if counted:
        book.note(
            Message(
                "Beyond the instruction, the air dose of {nuclides} includes the cloud and any "
                "deposit, with no shielding and no decay in flight.",
                nuclides=counted,
            )
        )
    if left_out := [nuclide for nuclide in released if nuclide not in counted]:
        book.doubt(partial(_doubt, left_out), dose=dose, whole=whole)


def _doubt(left_out: list[str], dose: Array, whole: Array) -> Doubt | None:
    if not whole > 1.01 * dose:
        return None
    factor = float(whole / dose) if dose else float("inf")
    text = Message(
        "The instruction counts only the inhalation of {nuclides}. With the cloud and the deposit "
        "the air dose is {factor:.3g} times higher, {dose:.3g} µSv/a; method.external = true "
        "counts them.",
        nuclides=left_out,
        factor=factor,
        dose=1e6 * float(whole),
    )
    return Doubt(text, factor if whole > _TRIVIAL else 1.0)
