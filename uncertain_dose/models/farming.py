"""The constants of crops and cattle on which the air and the water guidelines agree."""

from uncertain_dose.messages import Message, Text
from uncertain_dose.models import spreads
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.physics.constants import DAYS_PER_YEAR
from uncertain_dose.sampling.parameters import FRACTION, NON_NEGATIVE, POSITIVE, Range


def constant(
    title: Message,
    value: float,
    unit: str,
    gsd: float,
    limits: Range = POSITIVE,
    *,
    source: Text = "",
) -> Quantity:
    """A hundredfold band catches a wrong prefix, and days taken for years."""
    spread = spreads.judgement(gsd) if gsd > 1 else None
    plausible = Plausible((0 if limits is NON_NEGATIVE else value / 100, value * 100))
    return Quantity(title, unit, "farming", value, spread, source, limits, plausible=plausible)


#: The loss from leaves [1/d].
WEATHERING = 0.05
_SHARED = {
    "plants.weathering": constant(Message("Loss from leaves"), WEATHERING, "1/d", 1).but(
        spread=spreads.published("weathering_rate", "vegetation", scale=1 / DAYS_PER_YEAR)
    ),
    "soil.build_up": constant(Message("Time of build-up in the soil"), 1.1e4, "d", 1.3),
    "vegetables.interception": constant(Message("Interception by vegetables"), 0.3, "m2/kg", 1.6),
    "vegetables.soil": constant(Message("Mass of the root zone of vegetables"), 260, "kg/m2", 1.2),
    "fodder.interception": constant(Message("Interception by fodder"), 3, "m2/kg", 1.6),
    "fodder.soil": constant(Message("Mass of the root zone of fodder"), 130, "kg/m2", 1.2),
    "fodder.storage": constant(Message("Storage of fodder"), 90, "d", 1.3, NON_NEGATIVE),
    "fodder.pasture_share": constant(Message("Share of fresh fodder"), 0.7, "", 1.2, FRACTION),
    "meat.fodder": constant(Message("Dry fodder of beef cattle"), 12, "kg/d", 1.2),
    "milk.fodder": constant(Message("Dry fodder of dairy cattle"), 16, "kg/d", 1.2),
    "meat.storage": constant(Message("Storage of meat"), 20, "d", 1.5, NON_NEGATIVE),
    "milk.storage": constant(Message("Storage of milk"), 1, "d", 1.5, NON_NEGATIVE),
}


def shared(source: Text) -> dict[str, Quantity]:
    """By parameter name, credited to the document that the model follows."""
    return {name: quantity.but(source=source) for name, quantity in _SHARED.items()}
