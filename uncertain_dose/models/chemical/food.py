"""Local food, fish and breast milk (4.5)."""

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.chemical.contact import Contact
from uncertain_dose.models.chemical.factors import FOODS, PERSONAL, Factor
from uncertain_dose.models.chemical.sections import Point, Sections
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import check_choice
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import chemical_intake as physics

_PER_KG = Quantity(
    Message("Eaten per kg of body weight"),
    "kg/(kg d)",
    "intakes",
    spread=judgement(1.4),
    kind="variability",
)


def food(contact: Contact) -> str:
    if not contact.media.food:
        raise InputError(
            Message("the route food needs this; add a table by food"), at=f"{contact.key}.food"
        )
    book, parts = contact.book, []
    for food in contact.media.food:
        with book.part():
            check_choice(f"{contact.key}.food", food, FOODS)
            eaten = contact.factors.by_person(
                f"{food} eaten",
                {who: _eaten(contact, who, food) for who in contact.factors.reached},
            )
            concentration = contact.concentration("food", food)
            local = contact.factors.by_person(
                f"local {food} at {contact.point}",
                {who: _local_share(contact, who, food) for who in contact.factors.reached},
            )
            parts.append(book.times(contact.label(food), concentration, eaten, local))
    if "child" in contact.factors.reached:
        book.note(
            Message(
                "The document gives one diet for all, so by default a child eats as much as an "
                "adult."
            ),
            "assumptions",
        )
    return contact.taken(book.total(contact.label("all food"), parts))


def _local_share(contact: Contact, person: str, food: str) -> str:
    """The person's own if it is stated, or else the point's or the study's, one draw for all."""
    key, study = f"local_share.{food}", contact.study
    if not contact.book.is_overridden(f"{person}.{key}"):
        quantity, at_point = PERSONAL[key].adult, study.points[contact.point].local_share
        if food in at_point:
            name = f"local_share.{contact.point}.{food}"
            return contact.factors.add(name, quantity.about(contact.point), at_point[food])
        if food in study.local_share:
            return contact.factors.add(key, quantity, study.local_share[food])
    return contact.factors.own(person, key)


def check_local_shares(book: Builder, study: Sections) -> None:
    """Once all routes are declared: the shares that none has read."""
    tables: list[tuple[str, str, Sections | Point]] = [("local_share", "local_share", study)]
    tables += [(f"points.{k}.local_share", f"local_share.{k}", v) for k, v in study.points.items()]
    for place, prefix, section in tables:
        with book.part():
            for food in section.local_share:
                check_choice(place, food, FOODS)
                if f"{prefix}.{food}" not in book.parameters:
                    book.warn(
                        Message(
                            "Given, but read by no route that is assessed: {names}.",
                            names=[f"{place}.{food}"],
                        )
                    )


def _eaten(contact: Contact, person: str, food: str) -> str:
    if not contact.book.is_overridden(f"{person}.food_per_kg.{food}"):
        return contact.factors.own(person, f"food.{food}")
    per_kg = contact.factors.own(person, f"food_per_kg.{food}", Factor(_PER_KG, _PER_KG))
    return contact.book.times(
        f"{food} eaten by the {person}", per_kg, contact.factors.own(person, "body_weight")
    )


def fish(contact: Contact) -> str:
    if "food" in contact.read and "fish" in contact.media.food:
        contact.book.warn(
            Message(
                "Fish counts twice, as a food and from the water: {names}.",
                names=[contact.name, contact.point],
            )
        )
    in_fish = contact.book.times(
        contact.label("in fish"), contact.concentration("open_water"), contact.trait("bcf")
    )
    return contact.taken(
        in_fish, contact.factors.each("fish.eaten"), contact.factors.each("fish.share")
    )


def breast_milk(contact: Contact) -> str:
    """The infant's intake, in every person's place alike."""
    shared, in_fat = contact.factors.shared, contact.media.breast_milk_fat is not None
    if in_fat and contact.media.whole_breast_milk is not None:
        contact.book.refuse(
            Message("give either whole_breast_milk or breast_milk_fat"), contact.key
        )
    daily = contact.book.formula(
        contact.label("breast milk"),
        physics.intake,
        concentration=contact.concentration("breast_milk_fat" if in_fat else "whole_breast_milk"),
        rate=shared("infant.milk"),
        body_weight=shared("infant.body_weight"),
        share=shared("infant.fat_share") if in_fat else 1.0,
    )
    return contact.book.stack(
        contact.label("breast milk by person"), [daily] * len(contact.factors.people)
    )
