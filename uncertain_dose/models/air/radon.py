"""Rn-222, whose dose comes from breathing its short-lived progeny."""

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics.air_dose import radon_dose
from uncertain_dose.sampling.parameters import FRACTION, POSITIVE

_RECALLED = Quantity("", source=Message("UNSCEAR 2000, Annex B"), status="recalled")
_FACTOR = _RECALLED.but(group="intakes", spread=judgement(1.3), range=FRACTION)
_INDOORS = _FACTOR.but(title=Message("Equilibrium factor of radon indoors"), default=0.4)
_OUTDOORS = _FACTOR.but(title=Message("Equilibrium factor of radon outdoors"), default=0.6)
#: The spread holds the 12 nSv that IAEA GSR Part 3 implies.
_COEFFICIENT = _RECALLED.but(
    title=Message("Dose coefficient of radon's progeny"),
    unit="Sv m3/(Bq h)",
    group="dose_coefficients",
    default=9e-9,
    spread=judgement(1.5),
    range=POSITIVE,
    plausible=Plausible((3e-9, 4e-8), (0, 1e-6)),
)


def _progeny(time: Array, indoors: Array, outdoors: Array, coefficient: Array) -> Array:
    """The dose per unit of release and of dilution. `time` is (realisation, person, building)."""
    inside = time.sum(axis=-1)
    factor = inside * indoors[:, None] + (1 - inside) * outdoors[:, None]
    return radon_dose(1.0, factor, coefficient[:, None])


def add_radon(book: Builder) -> str:
    name = "radon progeny inhaled"
    book.stage(
        name,
        _progeny,
        time="time indoors",
        indoors=book.add("radon.equilibrium_indoors", _INDOORS),
        outdoors=book.add("radon.equilibrium_outdoors", _OUTDOORS),
        coefficient=book.add("radon.coefficient", _COEFFICIENT),
    )
    book.note(
        Message(
            "The inhalation dose of Rn-222 is that of its progeny, by equilibrium factors, which "
            "the guideline does not give. Indoor air holds as much of the released radon as "
            "outdoor air. Near the source the progeny have not yet grown, so the outdoor factor is "
            "cautious there. Natural radon is not counted."
        ),
        "assumptions",
    )
    return name
