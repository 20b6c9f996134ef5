"""Emissions whose internal dose has equations of its own: tritium, carbon-14 and radon."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message
from uncertain_dose.models import nuclides, spreads
from uncertain_dose.models.air.coefficients import (
    in_equilibrium,
    is_assimilated,
    pathways_of,
    printed,
)
from uncertain_dose.models.air.emissions import Emission, shown
from uncertain_dose.models.air.forms import CARBON, RADON, TRITIUM
from uncertain_dose.models.air.people import FOODS, has_local_shares
from uncertain_dose.models.air.radon import add_radon
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.physics import air_dose
from uncertain_dose.sampling.parameters import FRACTION

_ANIMAL_FOODS = [FOODS.index("milk"), FOODS.index("meat")]
_PLANTS = [index for index in range(len(FOODS)) if index not in _ANIMAL_FOODS]
#: For each food, the number of its factor in eq. A.1.9: plants, milk or meat.
_CARBON_FACTOR = [{"milk": 1, "meat": 2}.get(food, 0) for food in FOODS]


_HUMIDITY = printed(Message("Absolute humidity"), "kg/m3", 9e-3, 1.2, "A.1.8", "tritium")
_WATER_RATIO = printed(
    Message("Tritium in food water over air water"), "", 1, 1.2, "A.1.8", "tritium"
)
_FOOD_WATER = printed(Message("Water eaten with food"), "kg/a", 256, 1.3, "A.1.8", "intakes")
_CARBON = {
    "plants": printed(
        Message("Transfer of C-14 to plants"), "", air_dose.CARBON_IN_PLANTS, 1.3, "A.1.9", "carbon"
    ),
    "milk": printed(
        Message("Transfer of C-14 to milk"), "", air_dose.CARBON_IN_MILK, 1.3, "A.1.9", "carbon"
    ),
    "meat": printed(
        Message("Transfer of C-14 to meat"), "", air_dose.CARBON_IN_MEAT, 1.3, "A.1.9", "carbon"
    ),
}
_FODDER = printed(Message("Fodder of a cow"), "kg/d", 40, 1.2, "A.1.9", "carbon")
_DAIRY_FODDER = _FODDER.but(
    title=Message("Fodder of a dairy cow"),
    default=60,
    spread=spreads.published("cow_grass_intake", "dairy cow"),
)
_TRITIUM_RATE = printed(
    Message("Dose rate at equilibrium"),
    "Sv kg/(Bq s)",
    air_dose.TRITIUM_EQUILIBRIUM,
    1.8,
    "A.1.8a",
    "tritium",
)
_CARBON_RATE = printed(
    Message("Dose rate at equilibrium"),
    "Sv g/(Bq s)",
    air_dose.CARBON_EQUILIBRIUM,
    1.8,
    "A.1.9a",
    "carbon",
).but(status="inferred")
_CARBON_IN_AIR = printed(Message("Stable carbon in air"), "g/m3", 0.18, 1.1, "A.1.9a", "carbon")
_CONVERTED = Quantity(
    Message("Share that acts as tritiated water or carbon dioxide"),
    default=1,
    source=Message("a cautious judgement"),
    range=FRACTION,
)
#: Plants take these up only after microbes in the soil have oxidised them.
_INERT = ("HT", "methane")
_CONVERTED_INERT = _CONVERTED.but(default=0.1, spread=spreads.judgement(2))


@dataclass(frozen=True, eq=False)
class _Vapour:
    """The food dose of H-3 or C-14 per unit of dilution, by person."""

    emission: int
    ages: Array

    def tritium(self, ingested: Array, water: Array, ratio: Array, humidity: Array) -> Array:
        coefficient = ingested[:, self.emission]
        dose = air_dose.tritium_ingestion_dose(
            1.0, water[:, None], ratio[:, None], humidity[:, None], coefficient
        )
        return dose[:, self.ages]

    def tritium_inhaled(self, inhaled: Array, breathing: Array) -> Array:
        dose = air_dose.tritium_inhalation_dose(1.0, breathing, inhaled[:, self.emission])
        return dose[:, self.ages]

    def gas_inhaled(self, inhaled: Array, as_water: Array, share: Array, breathing: Array) -> Array:
        """Tritium in an inert gas, with the tritiated water that the soil gives back."""
        own = air_dose.inhalation_dose(1.0, breathing, inhaled[:, self.emission])
        water = air_dose.tritium_inhalation_dose(share[:, None], breathing, as_water)
        return (own + water)[:, self.ages]

    def carbon(self, ingested: Array, diet: Array, transfer: Array) -> Array:
        eaten = np.concatenate(
            [diet[..., _PLANTS].sum(-1, keepdims=True), diet[..., _ANIMAL_FOODS]], -1
        )
        coefficient = ingested[:, self.emission, self.ages]
        return air_dose.carbon_ingestion_dose(1.0, eaten, transfer[:, None], coefficient)


def _equilibrium(factor: Array, carrier: Array) -> Array:
    return air_dose.equilibrium_dose(1.0, factor, carrier)[:, None]


def _local_part(diet: Array, whole: Array) -> Array:
    """The local share of the mass of each person's food."""
    local, total = np.broadcast_arrays(diet.sum(axis=-1), whole.sum(axis=-1))
    return np.divide(local, total, np.ones(total.shape), where=total > 0)


def _tritium_in_food(ratio: Array, humidity: Array) -> Array:
    return air_dose.tritium_in_food_water(1.0, ratio, humidity)[:, None]


def _carbon_in_food(transfer: Array) -> Array:
    return air_dose.carbon_in_food(1.0, transfer[:, _CARBON_FACTOR])


def _add_water(book: Builder) -> dict[str, str]:
    return {
        "ratio": book.add("tritium.water_ratio", _WATER_RATIO),
        "humidity": book.add("tritium.humidity", _HUMIDITY),
    }


def _add_carbon_transfer(book: Builder) -> str:
    plants, milk, meat = (
        book.add(f"carbon.{food}", quantity.but(status="inferred"))
        for food, quantity in _CARBON.items()
    )
    dairy = book.add("carbon.dairy_fodder", _DAIRY_FODDER)
    beef = book.add("carbon.beef_fodder", _FODDER)
    return book.product("transfer of C-14", [(plants, None), (milk, dairy), (meat, beef)])


def _add_local_water(book: Builder, dose: str) -> str:
    """The part of tritium's food dose that local food brings."""
    book.stage("local part of food", _local_part, diet="diet", whole="whole diet")
    book.note(
        Message(
            "The guideline does not part the water in food by product. Its local share, for "
            "tritium, is taken as that of the whole diet by mass. This rule is ours."
        ),
        "assumptions",
    )
    return book.times(f"{dose}, local", dose, "local part of food")


def add_vapour_in_food(book: Builder, emission: Emission) -> str:
    """Bq/kg of H-3 or C-14 per unit of release and of dilution, shaped (realisation, food).

    Tritium's is per kilogram of the food's water, and its one column serves every food.
    """
    name = f"activity of {emission.species} in food"
    if emission.nuclide == TRITIUM:
        book.stage(name, _tritium_in_food, **_add_water(book))
    else:
        book.stage(name, _carbon_in_food, transfer=_add_carbon_transfer(book))
    return _as_assimilated(book, emission, name)


def _add_vapour(
    book: Builder, study: Sections, emission: Emission, vapour: _Vapour, organ: str
) -> str:
    name, ingestion = f"{organ}{emission.label} in food", f"{organ}ingestion"
    if in_equilibrium(emission, study) and not organ:
        if emission.nuclide == TRITIUM:
            factor = book.add("tritium.equilibrium", _TRITIUM_RATE)
            carrier = book.add("tritium.humidity", _HUMIDITY)
        else:
            factor = book.add("carbon.equilibrium", _CARBON_RATE)
            carrier = book.add("carbon.in_air", _CARBON_IN_AIR)
        book.stage(name, _equilibrium, factor=factor, carrier=carrier)
        book.note(
            Message(
                "{nuclide} is in equilibrium; all its internal dose is under ingestion.",
                nuclide=shown(emission.species),
            )
        )
        if has_local_shares(book):
            book.note(
                Message(
                    "The equilibrium form of {nuclide} takes all food as local, whatever "
                    'local_share says. The form "detailed" follows it.',
                    nuclide=emission.nuclide,
                ),
                "assumptions",
            )
    elif emission.nuclide == TRITIUM:
        book.stage(
            name,
            vapour.tritium,
            ingested=ingestion,
            water=book.add("tritium.food_water", _FOOD_WATER.but(kind="variability")),
            **_add_water(book),
        )
        if has_local_shares(book):
            name = _add_local_water(book, name)
    else:
        transfer = _add_carbon_transfer(book)
        book.stage(name, vapour.carbon, ingested=ingestion, diet="diet", transfer=transfer)
        if not emission.stated:
            book.note(
                Message(
                    "By default C-14 is inhaled with the guideline's coefficient for particles, "
                    "over 300 times that of carbon dioxide."
                ),
                "assumptions",
            )
    return _as_assimilated(book, emission, name)


def _as_assimilated(book: Builder, emission: Emission, name: str) -> str:
    """The result `name`, for the share of an emission that plants can take up."""
    if is_assimilated(emission):
        return name
    return book.times(f"{name}, converted", name, _add_converted(book, emission))


def _add_converted(book: Builder, emission: Emission) -> str:
    """The share of another form that acts as the guideline's HTO or CO2."""
    group = "tritium" if emission.nuclide == TRITIUM else "carbon"
    quantity = (_CONVERTED_INERT if emission.stated in _INERT else _CONVERTED).but(group=group)
    species = shown(emission.species)
    name = book.add(f"{group}.converted.{emission.stated}", quantity.about(species))
    book.note(
        Message(
            "The guideline has no food model for {species}. A share of {share:.2g} of it is taken "
            "to act as tritiated water or carbon dioxide ({name}).",
            species=species,
            share=book.parameters[name].nominal,
            name=name,
        ),
        "assumptions",
    )
    return name


def _add_inhaled(
    book: Builder, study: Sections, emission: Emission, vapour: _Vapour, organ: str
) -> str | None:
    """Tritium that is breathed as water. An organ's coefficient is always that of water."""
    name = f"{organ}{emission.label} inhaled"
    inputs = {"inhaled": f"{organ}inhalation", "breathing": "breathing"}
    if organ or is_assimilated(emission):
        book.stage(name, vapour.tritium_inhaled, **inputs)
    elif emission.stated in _INERT and "inhalation" in pathways_of(emission, study):
        water = nuclides.internal(book, "inhalation", TRITIUM, study.method.ages)
        inputs["as_water"] = book.product("inhalation of tritiated water", water)
        book.stage(name, vapour.gas_inhaled, share=_add_converted(book, emission), **inputs)
    else:
        return None
    return name


def add_own_doses(
    book: Builder, study: Sections, emissions: Sequence[Emission], ages: Array, organ: str
) -> dict[tuple[int, str], str]:
    """By an emission's number and a pathway, the result that replaces the usual equation.

    Each is the dose per unit of release and of dilution, shaped (realisation, person).
    """
    own = {}
    for number, emission in enumerate(emissions):
        vapour = _Vapour(number, ages)
        if emission.nuclide in (TRITIUM, CARBON) and "ingestion" in pathways_of(emission, study):
            own[number, "ingestion"] = _add_vapour(book, study, emission, vapour, organ)
        if emission.nuclide == TRITIUM and (
            inhaled := _add_inhaled(book, study, emission, vapour, organ)
        ):
            own[number, "inhalation"] = inhaled
        if emission.nuclide == RADON and not organ and "inhalation" in pathways_of(emission, study):
            own[number, "inhalation"] = add_radon(book)
    return own
