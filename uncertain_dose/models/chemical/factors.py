"""Exposure factors, with the sizes and rates that follow one draw of body weight."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from uncertain_dose.messages import Message, about
from uncertain_dose.models import spreads
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.chemical import ranges
from uncertain_dose.models.chemical.people import factor_of
from uncertain_dose.models.chemical.terms import COMMON_PRACTICE, FOOD_NAMES, PERSON_NAMES
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given
from uncertain_dose.models.spreads import Spread, judgement
from uncertain_dose.physics.chemical_intake import LIFETIME, allometric_factor
from uncertain_dose.sampling.families import LogNormal, Uniform
from uncertain_dose.sampling.parameters import FRACTION, NON_NEGATIVE, POSITIVE, Range

DOCUMENT = Message("multimedia recommendations")
DAY, YEAR = Range(0, 24), Range(0, 365)


class Tie(NamedTuple):
    """A factor follows body weight to this power, times a residual that a person has once."""

    exponent: float
    residual: str


SKIN = Tie(2 / 3, "skin")
BREATHING = Tie(0.75, "breathing")
BREATHING_PER_KG = Tie(-0.25, "breathing")
_RESIDUALS = {
    "skin": Quantity(
        Message("Skin area for the body weight"), "", "body", 1, judgement(1.05), kind="variability"
    ),
    "breathing": Quantity(
        Message("Breathing for the body weight"), "", "body", 1, judgement(1.2), kind="variability"
    ),
}


class Factor(NamedTuple):
    """An exposure factor of the adult and the child."""

    adult: Quantity
    child: Quantity
    tie: Tie | None = None


def _personal(
    title: Message,
    unit: str,
    values: tuple[float, float],
    spread: float | Spread | Tie | None,
    group: str,
    limits: Range = NON_NEGATIVE,
) -> Factor:
    own = (
        judgement(spread)
        if isinstance(spread, float)
        else spread
        if isinstance(spread, Spread)
        else None
    )
    adult, child = (
        Quantity(title, unit, group, x, own, DOCUMENT, limits, "variability") for x in values
    )
    return Factor(adult, child, spread if isinstance(spread, Tie) else None)


def _body_weight(nominal: float, age: str) -> Quantity:
    """The published width about the nominal, cut where no such person would be."""
    row = spreads.published_rows("body_weight", age, "female")[0]
    width = LogNormal(gm=1, gsd=float(row["gsd"]), min=0.5, max=2)
    return Quantity(
        Message("Body weight"),
        "kg",
        "body",
        nominal,
        spreads.cited(row, width),
        DOCUMENT,
        POSITIVE,
        "variability",
    )


def _within(share: float) -> Spread:
    return Spread(Uniform(low=1 - share, high=1 + share))


#: Yearly averages of Russia in 1997 [kg/d]; 0.575 eggs are taken at 55 g each.
FOODS = {
    **{"bread": 0.323, "potatoes": 0.356, "vegetables": 0.216, "fruit": 0.0849, "sugar": 0.09},
    **{"meat": 0.126, "fish": 0.026, "milk": 0.619, "oil": 0.023, "eggs": 0.575 * 0.055},
}
_water = _personal(Message("Tap water drunk"), "L/d", (2, 1), None, "intakes")
_adherence = spreads.published("soil_skin_adherence", "all ages")
_work_days = Quantity(
    Message("Working days in a year"),
    "d",
    "time",
    250,
    _within(0.1),
    COMMON_PRACTICE,
    YEAR,
    "variability",
)
PERSONAL = {
    "days.work": Factor(_work_days, _work_days),
    "shift_hours": _personal(Message("Length of a shift"), "h", (8, 8), None, "time", DAY),
    "body_weight": Factor(_body_weight(70, "30 y"), _body_weight(15, "5 y")),
    "years": _personal(Message("Years of exposure"), "a", (30, 6), 1.3, "time", Range(0, LIFETIME)),
    "days.residential": _personal(
        Message("Days of exposure in a year"), "d", (350, 350), _within(0.04), "time", YEAR
    ),
    "days.recreational": _personal(
        Message("Days of recreation in a year"), "d", (75, 75), 1.5, "time", YEAR
    ),
    "days.recreational_other": _personal(
        Message("Days of other exposure at a place of recreation"),
        "d",
        (350, 350),
        _within(0.04),
        "time",
        YEAR,
    ),
    "days.daily": _personal(
        Message("Days of a daily habit in a year"), "d", (365, 365), None, "time", YEAR
    ),
    "days.swimming": _personal(
        Message("Days of swimming in a year"), "d", (45, 45), 1.6, "time", YEAR
    ),
    "hours_outdoors": _personal(Message("Hours outdoors"), "h", (8, 8), 1.4, "time", DAY),
    "breathing.outdoors": _personal(
        Message("Breathing rate outdoors"), "m3/h", (1.4, 1.4), BREATHING, "body"
    ),
    "breathing.indoors": _personal(
        Message("Breathing rate indoors"), "m3/h", (0.63, 0.63), BREATHING, "body"
    ),
    "breathing.daily": _personal(
        Message("Air breathed in a day"), "m3/d", (20, 10), BREATHING, "body"
    ),
    "breathing.shift": _personal(
        Message("Air breathed in a shift"), "m3/d", (10, 10), BREATHING, "body"
    ),
    "breathing.active": _personal(
        Message("Breathing rate when active"), "m3/(kg h)", (0.02, 0.02), BREATHING_PER_KG, "body"
    ),
    "breathing.resting": _personal(
        Message("Breathing rate at rest"), "m3/(kg h)", (0.007, 0.007), BREATHING_PER_KG, "body"
    ),
    "water_drunk": Factor(
        _water.adult.but(spread=spreads.published("water_intake", "20-65 y")),
        _water.child.but(spread=spreads.published("water_intake", "1-11 y")),
    ),
    "bathroom_minutes": _personal(
        Message("Time in the bathroom"), "min", (30, 30), 1.5, "time", Range(0, 1440)
    ),
    "hours_at_home": _personal(Message("Hours at home"), "h", (16, 16), _within(0.25), "time", DAY),
    "hours_resting": _personal(Message("Hours at rest"), "h", (8, 8), _within(0.15), "time", DAY),
    "skin_area": _personal(Message("Area of the skin"), "cm2", (18000, 6600), SKIN, "body"),
    "washing.events": _personal(Message("Washes in a day"), "1/d", (1, 1), 1.3, "time"),
    "washing.hours": _personal(Message("Length of a wash"), "h", (0.58, 1), 1.5, "time", DAY),
    "swimming.events": _personal(Message("Swims in a day"), "1/d", (1, 1), 1.3, "time"),
    "swimming.skin_hours": _personal(
        Message("Length of a swim, for the skin"), "h", (0.58, 1), 1.5, "time", DAY
    ),
    "swimming.hours": _personal(
        Message("Hours of swimming in a day"), "h", (1, 1), 1.5, "time", DAY
    ),
    "swimming.swallowed": _personal(
        Message("Water swallowed in an hour"), "L/h", (0.05, 0.05), 2.0, "intakes"
    ),
    "soil.swallowed": _personal(
        Message("Soil swallowed in a whole day"), "kg/d", (1e-4, 2e-4), 2.0, "intakes"
    ),
    "soil.hours": _personal(Message("Hours of contact with soil"), "h", (1, 1), 1.6, "time", DAY),
    "soil.share": _personal(
        Message("Contaminated share of the soil"), "", (1, 1), None, "intakes", FRACTION
    ),
    "soil.events": _personal(Message("Contacts with soil in a day"), "1/d", (1, 1), 1.3, "time"),
    "soil.skin_area": _personal(
        Message("Skin in contact with soil"), "cm2", (5700, 3300), SKIN, "body"
    ),
    "soil.adherence": _personal(
        Message("Soil on the skin"), "mg/cm2", (0.1, 0.2), _adherence, "intakes"
    ),
    "fish.eaten": _personal(
        Message("Fish eaten from the water"), "kg/d", (0.054, 0.054), 1.8, "intakes"
    ),
    "fish.share": _personal(
        Message("Contaminated share of the fish"), "", (1, 1), None, "intakes", FRACTION
    ),
}
for _food, _amount in FOODS.items():
    PERSONAL[f"food.{_food}"] = _personal(
        about(Message("Eaten"), FOOD_NAMES[_food]), "kg/d", (_amount, _amount), 1.4, "intakes"
    )
    PERSONAL[f"local_share.{_food}"] = _personal(
        about(Message("Local share"), FOOD_NAMES[_food]), "", (1, 1), None, "intakes", FRACTION
    )


def _shared(
    title: Message, unit: str, value: float, gsd: float | None, group: str, limits: Range = POSITIVE
) -> Quantity:
    return Quantity(title, unit, group, value, judgement(gsd) if gsd else None, DOCUMENT, limits)


SHARED = {
    "bathroom.water_flow": _shared(
        Message("Water flow in the bathroom"), "L/min", 8, 1.3, "house"
    ).but(kind="variability"),
    "bathroom.ventilation": _shared(
        Message("Ventilation of the bathroom"), "m3/min", 0.5, 1.6, "house"
    ).but(kind="variability"),
    "house.water_flow": _shared(Message("Water use in the house"), "L/h", 30, 1.4, "house").but(
        kind="variability"
    ),
    "house.ventilation": _shared(
        Message("Ventilation of the house"), "m3/h", 360, 1.6, "house"
    ).but(kind="variability"),
    "skin.lag_factor": _shared(
        Message("Factor in the skin's lag time"), "h", 0.16, 1.3, "substances"
    ),
    "soil.dust_dispersion": _shared(Message("Q/C for dust"), "", 90.8, 1.3, "soil"),
    "soil.vegetation": _shared(
        Message("Vegetated share of the ground"), "", 0.5, 1.25, "soil", Range(0, 0.999)
    ),
    "soil.mean_wind": _shared(Message("Mean wind speed"), "m/s", 4.69, 1.15, "soil"),
    "soil.threshold_wind": _shared(
        Message("Wind speed that lifts dust"), "m/s", 11.32, 1.15, "soil"
    ),
    "soil.wind_function": _shared(
        Message("Function of the two wind speeds"), "", 0.194, 1.5, "soil"
    ),
    "soil.vapour_dispersion": _shared(Message("Q/C for vapour"), "", 68.81, 1.3, "soil"),
    "soil.interval": _shared(
        Message("Time over which vapour is averaged"), "s", 9.5e8, None, "soil"
    ),
    "soil.density": _shared(Message("Bulk density of the soil"), "g/cm3", 1.5, 1.1, "soil"),
    "soil.air_porosity": _shared(
        Message("Air-filled porosity"), "", 0.28, 1.2, "soil", Range(0, 0.6, True)
    ),
    "soil.water_porosity": _shared(
        Message("Water-filled porosity"), "", 0.15, 1.25, "soil", Range(0, 0.4)
    ),
    "soil.organic_carbon": _shared(
        Message("Organic carbon in the soil"), "", 0.006, 1.8, "soil", FRACTION
    ),
    "infant.body_weight": _body_weight(10, "0 y"),
    "infant.years": _shared(
        Message("Years of breastfeeding"), "a", 1, 1.3, "time", Range(0, 5)
    ).but(kind="variability"),
    "infant.milk": _shared(Message("Breast milk drunk"), "kg/d", 0.8, 1.25, "intakes").but(
        kind="variability", source=Message("assumed")
    ),
    "infant.fat_share": _shared(Message("Fat in breast milk"), "", 0.04, 1.2, "intakes", FRACTION),
}


class Factors:
    """Declares factors on demand, and remembers which route used which, for the table."""

    def __init__(self, book: Builder, people: Sequence[str], reach: Mapping[str, set[str]]) -> None:
        self.book = book
        #: Those along the axis of persons. The infant has factors of another kind.
        self.people = people
        #: By route, those whom it reaches at some point.
        self.reach = reach
        self.route = ""
        self.used: dict[str, dict[str, None]] = {}

    def add(self, name: str, quantity: Quantity, given: Given | None = None) -> str:
        self.book.add(name, quantity.but(plausible=ranges.of_factor(name, quantity.unit)), given)
        self.used.setdefault(self.route, {})[name] = None
        return name

    def shared(self, key: str) -> str:
        return self.add(key, SHARED[key])

    def own(
        self, person: str, key: str, factor: Factor | None = None, given: Given | None = None
    ) -> str:
        """One person's factor. One that the user wrote as a number or distribution is not tied."""
        factor, book = factor or PERSONAL[key], self.book
        quantity = factor_of(person, key, factor.adult, factor.child)
        name = self.add(f"{person}.{key}", quantity.about(PERSON_NAMES[person]), given)
        if factor.tie is None or book.is_set_by_user(name):
            return name
        weight = self.own(person, "body_weight")
        scale = book.formula(
            f"{person} weight to the {factor.tie.exponent:.2f}",
            allometric_factor,
            body_weight=weight,
            reference=book.parameters[weight].nominal,
            exponent=factor.tie.exponent,
        )
        residual = book.add(
            f"{person}.{factor.tie.residual}_factor",
            _RESIDUALS[factor.tie.residual].about(PERSON_NAMES[person]),
        )
        book.intermediate(
            f"{name} for the weight", Message("{name} for the weight", name=name), quantity.unit
        )
        return book.times(f"{name} for the weight", name, scale, residual)

    @property
    def reached(self) -> list[str]:
        return [person for person in self.people if person in self.reach[self.route]]

    def by_person(self, what: str, values: Mapping[str, str]) -> str:
        """An array by person. Those without a value get 1, and `Averages` leaves them out."""
        whose = "by person" if len(values) == len(self.people) else f"of {', '.join(values)}"
        return self.book.stack(f"{what} {whose}", [*map(values.get, self.people)], fill=1.0)

    def each(self, key: str, at_work: str = "") -> str:
        """A factor as an array by person. The worker has `at_work` in its place."""
        keys = {who: at_work if at_work and who == "worker" else key for who in self.reached}
        what = " or ".join(dict.fromkeys([key, *keys.values()]))
        return self.by_person(what, {who: self.own(who, own) for who, own in keys.items()})

    def nothing(self) -> str:
        return self.book.stack("nothing by person", [None] * len(self.people))

    def check_hours(self, place: str, parts: list[str], whole: float = 24.0) -> None:
        if (most := sum(self.book.span(part)[1] for part in parts)) > whole * (1 + 1e-12):
            text = Message(
                "{names:and} can reach {most:.3g} h, more than the {whole:.3g} h available; "
                "lower them, or fix or narrow their distributions",
                names=parts,
                most=most,
                whole=whole,
            )
            self.book.refuse(text, place)
