"""The water model's parameters: the values of RB-126-21, with default distributions."""

from dataclasses import replace
from functools import partial

from uncertain_dose.messages import Message
from uncertain_dose.models import farming, spreads
from uncertain_dose.models.diet import ANY_FOOD, INTAKE
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.water.terms import ACTIVITY_NAMES
from uncertain_dose.physics.constants import DAYS_PER_YEAR
from uncertain_dose.sampling.parameters import FRACTION, NON_NEGATIVE, POSITIVE, Range

GUIDE = Message("RB-126-21")
_EXAMPLE = Message("RB-126-21, Appendix 1")
_ASSUMED = Message("assumed")


_farm = partial(farming.constant, source=GUIDE)
_SHARED = farming.shared(GUIDE)


def _guide(
    title: Message, value: float, unit: str, gsd: float, group: str, limits: Range = POSITIVE
) -> Quantity:
    return _farm(title, value, unit, gsd, limits).but(group=group)


def _time(activity: str, share: float) -> Quantity:
    quantity = _guide(Message("Share of the year"), share, "", 1.6, "occupancy", FRACTION)
    return quantity.but(kind="variability").about(ACTIVITY_NAMES[activity])


_TIMES = {
    **{"swimming": 0.011, "fishing": 0.022, "beach": 0.022},
    **{"floodplain": 0.046, "irrigated_land": 0.046, "digging": 0.046},
}
CONSTANTS = {
    **_SHARED,
    **{f"time.{activity}": _time(activity, share) for activity, share in _TIMES.items()},
    "shore.geometry": _guide(
        Message("Geometry factor of a beach"), 0.2, "", 1.4, "shore", FRACTION
    ),
    "shore.layer": _guide(
        Message("Effective mass of the shore's top layer"), 6, "kg/m2", 1.5, "shore"
    ),
    "shore.build_up": _guide(Message("Time of build-up on the shore"), 1, "a", 1.5, "shore"),
    "irrigation.yearly": _farm(Message("Irrigation in a year"), 0.475, "m3/(m2 a)", 1),
    "irrigation.daily": _farm(Message("Irrigation in a day"), 1.3e-3, "m3/(m2 d)", 1),
    "irrigation.years": _farm(Message("Years of irrigation"), 50, "a", 1.3),
    "irrigation.season": _farm(
        Message("Days of irrigation in a year"), 120, "d", 1.2, Range(0, 365)
    ),
    "plants.exposure": _farm(Message("Time for which leaves are watered"), 30, "d", 1.3),
    "soil.loss_rate": _farm(
        Message("Loss of Cs and Sr from the root zone"), 1.4e-4, "1/d", 2, NON_NEGATIVE
    ),
    "vegetables.storage": _farm(Message("Storage of vegetables"), 90, "d", 1.5, NON_NEGATIVE),
    "meat.water": _farm(Message("Water drunk by beef cattle"), 0.04, "m3/d", 1.25),
    "milk.water": _farm(Message("Water drunk by dairy cattle"), 0.06, "m3/d", 1.25),
    "digging.emission_factor": _farm(Message("Dust raised by digging"), 1.6e-6, "", 3).but(
        status="erratum"
    ),
    "digging.rate": _farm(Message("Area dug in a second"), 0.0139, "m2/s", 1.4),
    "digging.depth": _farm(Message("Depth of digging"), 0.2, "m", 1.2),
    "tritium.dose": _guide(
        Message("Tritium dose, all routes"), 2.6e-8, "Sv L/(Bq a)", 1.8, "dose_coefficients"
    ),
}
#: Values for mineral soil and for peat.
BY_SOIL = {
    "vegetables.soil": (_SHARED["vegetables.soil"], 100),
    "fodder.soil": (_SHARED["fodder.soil"], 50),
    "digging.soil": (_farm(Message("Bulk density of the soil"), 1300, "kg/m3", 1.15), 500),
}
#: The yearly and the daily irrigation describe the same water, so they share this factor.
IRRIGATION_FACTOR = Quantity(Message("Factor on the irrigation"), "", "farming", 1, judgement(1.4))

#: The adult of the guide's example. 730 L of water is the usual figure; it is site data.
DIET = {
    food: INTAKE.but(default=amount, source=source, plausible=replace(ANY_FOOD, likely=likely))
    for food, amount, source, likely in (
        ("fish", 20, _EXAMPLE, (0.5, 300)),
        ("meat", 90, _EXAMPLE, (1, 400)),
        ("milk", 300, _EXAMPLE, (3, 1200)),
        ("vegetables", 140, _ASSUMED, (3, 1000)),
        ("water", 730, _ASSUMED, (20, 3000)),
    )
}
DIET["water"] = DIET["water"].but(
    spread=spreads.published("water_intake", "20-65 y", scale=DAYS_PER_YEAR)
)
SWALLOWED = Quantity(
    Message("Water swallowed in a year of swimming"),
    "m3/a",
    "intakes",
    source=GUIDE,
    kind="variability",
    plausible=Plausible((1e-3, 5), (0, 100)),
)
