"""Diets by age, and the local share of each food, as the air and water models take them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from uncertain_dose.errors import Faults, InputError
from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.nuclides import AGES, Pair
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given, Section, Uncertain, check_choice
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.terms import AGE_NAMES, FOOD_NAMES
from uncertain_dose.sampling.parameters import FRACTION

#: Energy use in kcal/d, by which diets scale (RB-126-21, eq. 23).
ENERGY_USE = dict(zip(AGES, (1400, 2000, 2600, 3100, 2900), strict=True))

ANY_FOOD = Plausible((0.1, 1500), (0, 10_000))
INTAKE = Quantity(
    Message("Yearly intake"),
    "kg/a",
    "intakes",
    spread=judgement(1.4),
    kind="variability",
    plausible=ANY_FOOD,
)
_ENERGY_RATIO = INTAKE.but(
    title=Message("Intake relative to an adult's"),
    unit="",
    spread=judgement(1.1),
    source=Message("RB-126-21, eq. 23"),
    plausible=Plausible((0.1, 3), (0, 20)),
)
_LOCAL_SHARE = Quantity(
    Message("Local share of a food"), "", "intakes", 1, range=FRACTION, kind="variability"
)

INFANT = "0-1"
_SURVEY = Message("EPA Exposure Factors Handbook 2011 as regrouped in PNNL-21950, ages 0 to 1.5")
#: In kg/a. The split of the survey's 21 kg of vegetables that are not leafy is ours.
_INFANT_FOOD = {
    **{"bread": 18, "potato": 13, "cabbage": 4, "tomato": 2, "cucumber": 2, "fruit": 29},
    **{"leafy_vegetables": 1.8, "vegetables": 22, "meat": 5, "fish": 5, "water": 170},
}
_INFANT_DIET = {
    **{
        food: INTAKE.but(default=kg, source=_SURVEY, spread=judgement(1.8))
        for food, kg in _INFANT_FOOD.items()
    },
    # A breast-fed infant's 0.78 kg a day, taken as cow's milk.
    "milk": INTAKE.but(
        default=285, source=Message("da Costa et al. 2010, J Nutr 140:2227"), spread=judgement(1.25)
    ),
}


#: A litre of milk or water counts as a kilogram.
Intake = Annotated[Given, Uncertain("kg/a", also="L/a")]


class Diet(Section):
    diet: dict[str, Intake] = Field(default_factory=dict)
    diet_by_age: dict[str, dict[str, Intake]] = Field(default_factory=dict)
    local_share: dict[str, Annotated[Given, Uncertain()]] = Field(default_factory=dict)

    def check(self, key: str, foods: Mapping[str, Any], ages: Sequence[str] = AGES) -> None:
        """`ages` are those of the study."""
        faults = Faults()
        choices = [(f"{key}diet", food, foods) for food in self.diet]
        choices += [(f"{key}local_share", food, foods) for food in self.local_share]
        for age, own in self.diet_by_age.items():
            choices += [(f"{key}diet_by_age", age, dict.fromkeys((INFANT, *AGES[:-1])))]
            choices += [(f"{key}diet_by_age.{age}", food, foods) for food in own]
        if INFANT in self.diet_by_age and INFANT not in ages:
            text = Message("infants are not assessed; add infants = true under [method]")
            faults.add(*InputError(text, at=f"{key}diet_by_age.{INFANT}").faults)
        for place, word, known in choices:
            with faults.part():
                check_choice(place, word, known)
        faults.raise_any()

    def local(self, book: Builder, food: str, *owner: str) -> str | None:
        """The parameter `local_share[.OWNER].FOOD`, which multiplies the intake at every age.

        None stands for 1. The share is no part of the diet: a person has one diet, but takes
        different shares of it from the land under a plume and from the land that a river waters.
        """
        name, given = ".".join(("local_share", *owner, food)), self.local_share.get(food)
        if given is None and not book.is_overridden(name):
            return None
        return book.add(name, _LOCAL_SHARE.about(FOOD_NAMES[food]), given)

    def intake(self, book: Builder, prefix: str, food: str, age: str, adult: Quantity) -> Pair:
        """One age's own intake of a food, or else the adult's with the factor of energy use.

        Infants have a diet of their own, less any food of which the adults eat none.
        """

        def of_child(quantity: Quantity, given: Given | None) -> Pair:
            # A child may have next to none of a food.
            plausible = adult.plausible or ANY_FOOD
            low, high = plausible.likely
            child = quantity.but(plausible=replace(plausible, likely=(low / 10, high)))
            child = child.about(FOOD_NAMES[food], AGE_NAMES[age])
            return book.add(f"{prefix}.{food}.{age}", child, given), None

        if own := self.diet_by_age.get(age, {}).get(food):
            return of_child(_INFANT_DIET[food] if age == INFANT else adult, own)
        cell = book.add(f"{prefix}.{food}", adult.about(FOOD_NAMES[food]), self.diet.get(food))
        if age == INFANT:
            book.note(
                Message(
                    "Infants have a diet of their own, which diet_by_age sets. Unless it does, "
                    "they eat what is local to the adults, and all their milk is cow's milk. "
                    "Breast milk is not modelled."
                ),
                "assumptions",
            )
            is_local = book.span(cell)[1] != 0
            return of_child(_INFANT_DIET[food] if is_local else INTAKE.but(default=0), None)
        if age == "adult":
            return cell, None
        if (food, age) == ("milk", AGES[0]):
            book.note(
                Message(
                    "Children's diets are the adult's, scaled by energy use. This understates the "
                    "milk of small children, and so their dose from iodine; the key diet_by_age "
                    "sets it."
                ),
                "assumptions",
            )
        ratio = _ENERGY_RATIO.but(default=ENERGY_USE[age] / ENERGY_USE["adult"]).about(
            AGE_NAMES[age]
        )
        return cell, book.add(f"energy_ratio.{age}", ratio)
