"""The `[digging]` table, which the dust pathway needs."""

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.water.sections import Sections
from uncertain_dose.sampling.parameters import POSITIVE, Range

_DIGGING = {
    "wind_speed": Quantity(
        Message("Wind speed while digging"),
        "m/s",
        "farming",
        spread=judgement(1.3),
        plausible=Plausible((0.3, 15), (0, 60)),
    ),
    "moisture": Quantity(
        Message("Soil moisture"),
        "%",
        "farming",
        spread=judgement(1.4),
        range=Range(0, 100, True),
        plausible=Plausible((0.5, 90)),
    ),
    "dilution": Quantity(
        Message("Dilution 1 m from the plot"),
        "s/m3",
        "farming",
        spread=judgement(2),
        range=POSITIVE,
        plausible=Plausible((1e-4, 100)),
    ),
}


def add_digging(book: Builder, study: Sections) -> list[str]:
    """The names of the wind speed, the soil's moisture and the dilution."""
    if study.digging is None:
        raise InputError(
            Message("the dust pathway needs this table; add {keys}", keys=list(_DIGGING)),
            at="digging",
        )
    return [
        book.add(f"digging.{key}", quantity, getattr(study.digging, key))
        for key, quantity in _DIGGING.items()
    ]
