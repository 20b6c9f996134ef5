"""The exposed groups: what they eat, where it grows and how much time they spend indoors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.data import library
from uncertain_dose.messages import Message, Text, joined
from uncertain_dose.models import nuclides, spreads
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.sections.people import Group, Receptor, TimeIndoors
from uncertain_dose.models.air.terms import BUILDING_NAMES
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.diet import INFANT, INTAKE
from uncertain_dose.models.nuclides import Pair
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import check_choice, key_path
from uncertain_dose.models.spreads import Spread, judgement
from uncertain_dose.models.terms import AGE_NAMES
from uncertain_dose.physics.air_dose import shielding_factor
from uncertain_dose.sampling.families import Uniform
from uncertain_dose.sampling.parameters import FRACTION

#: An adult's yearly intake, all of it local [kg/a]. The split of 79 kg of vegetables is ours.
DIET = {
    **{"bread": 118, "potato": 130, "cabbage": 40, "tomato": 16, "cucumber": 16},
    **{"leafy_vegetables": 7, "fruit": 31, "milk": 226, "meat": 46},
}
FOODS = tuple(DIET)
BREATHING = dict(
    zip(library.AGES, (3.2e-5, 6.03e-5, 1.02e-4, 1.65e-4, 2.32e-4, 2.57e-4), strict=True)
)
#: Dose relative to outdoors, from the cloud (Table A.4.1) and the ground (A.4.2). Where the
#: table gives a range, its upper end is taken.
BUILDINGS = {
    "wooden_house": (0.9, 0.4),
    "wooden_house_cellar": (0.6, 0.1),
    "brick_house": (0.6, 0.2),
    "brick_house_cellar": (0.4, 0.1),
    "low_block": (0.6, 0.08),
    "low_block_cellar": (0.4, 0.01),
    "tall_building": (0.2, 0.01),
    "tall_building_cellar": (0.2, 0.005),
}
SNOW = {"little": 0.9, "average": 0.85, "much": 0.8}

_SHIELD = Quantity(
    "", "", "shielding", source=Message("MU 2.6.5.010-2016, A.1 and A.4"), range=FRACTION
)
_TIME = _SHIELD.but(title=Message("Share of the year spent indoors"), kind="variability")
_CLOUD = _SHIELD.but(title=Message("Cloud dose indoors over outdoors"), spread=judgement(1.15))
_GROUND = _SHIELD.but(
    title=Message("Ground dose indoors over outdoors"),
    spread=spreads.published("shielding_ground", "any tabulated factor"),
)
_RELIEF = _SHIELD.but(
    title=Message("Shielding by uneven ground"), default=0.7, spread=judgement(1.15)
)
_SNOW = _SHIELD.but(title=Message("Shielding by snow"), spread=judgement(1.05))


@dataclass(frozen=True, eq=False)
class People:
    """Every group at every age. Places are numbered as in `Site`: receptors, then farms."""

    #: Each person's label, with what a reader is shown for it.
    labels: Mapping[str, Text]
    #: For each person, the place where their food grows, or -1 for where they are.
    farm: Array
    #: Shape (person, receptor): the place of their food, and whether they are there at all.
    farm_at_receptor: Array
    present: Array

    @classmethod
    def of(cls, book: Builder, study: Sections) -> "People":
        groups, places = study.groups, [*study.receptors, *study.farms]
        ages = study.method.ages
        for name in study.farms:
            if name in study.receptors:
                book.refuse(
                    Message("a receptor has this name too; rename one"), key_path("farms", name)
                )

        def place_of(key: str, eater: Group | Receptor) -> int:
            with book.part():
                if eater.food_from is not None:
                    check_choice(f"{key}.food_from", eater.food_from, places)
                    return places.index(eater.food_from)
            return -1

        farms = [place_of(key_path("groups", name), group) for name, group in groups.items()]
        sources, present = [], []
        for own, (name, receptor) in enumerate(study.receptors.items()):
            key = key_path("receptors", name)
            stated = place_of(key, receptor)
            # The receptor's own choice, then the group's, and else the receptor itself.
            sources.append([next(n for n in (stated, farm, own) if n >= 0) for farm in farms])
            with book.part():
                if receptor.group is not None:
                    check_choice(f"{key}.group", receptor.group, groups)
                present.append([receptor.group in (None, group) for group in groups])

        def by_person(by_receptor: list[list[int]] | list[list[bool]], dtype: type) -> Array:
            return np.array(by_receptor, dtype).reshape(-1, len(groups)).T.repeat(len(ages), axis=0)

        labels = {age: AGE_NAMES[age] for age in ages}
        if len(groups) > 1:
            labels = {f"{g}, {age}": joined(g, AGE_NAMES[age]) for g in groups for age in ages}
        return cls(
            labels=labels,
            farm=np.repeat(farms, len(ages)),
            farm_at_receptor=by_person(sources, int),
            present=by_person(present, bool),
        )


def add_habits(book: Builder, study: Sections) -> set[str]:
    """Declare "diet" (person, food), "breathing" (age) and "shielding" (person, pathway).

    "diet" is the local part of what is eaten. Returns the foods that anybody eats.
    """
    diet: list[list[Pair]] = []
    with book.part():
        for name, group in study.groups.items():
            with book.part():
                diet += _diet(book, name, group, study.method.ages)
        _add_local_diet(book, study, diet)
    rates = {age: BREATHING[age] for age in study.method.ages}
    nuclides.breathing(book, rates, "m3/s", Message("MU 2.6.5.010-2016, Table A.3.4"))
    with book.part():
        _add_shielding(book, study)
    book.intermediate("diet", Message("Yearly intake"), "kg/a")
    book.intermediate("shielding", Message("Shielding factors"))
    return _eaten(book, diet)


def foods_eaten(book: Builder, study: Sections) -> set[str]:
    """What `add_habits` returned, for a study without faults."""
    groups, ages = study.groups.items(), study.method.ages
    return _eaten(book, [row for name, group in groups for row in _diet(book, name, group, ages)])


def has_local_shares(book: Builder) -> bool:
    """Whether "diet" is only a part of "whole diet"."""
    return ("whole diet",) in book.stages


def _add_local_diet(book: Builder, study: Sections, diet: list[list[Pair]]) -> None:
    shares = [
        [group.local(book, food, name) for food in FOODS]
        for name, group in study.groups.items()
        for _ in study.method.ages
    ]
    if any(map(any, shares)):
        whole = book.product("whole diet", diet)
        book.times("diet", whole, book.stack("local share", shares, fill=1.0))
    else:
        book.product("diet", diet)


def _eaten(book: Builder, diet: list[list[Pair]]) -> set[str]:
    return {
        food
        for row in diet
        for food, (intake, _) in zip(FOODS, row, strict=True)
        if book.span(str(intake))[1] != 0
    }


def _diet(book: Builder, name: str, group: Group, ages: Sequence[str]) -> list[list[Pair]]:
    with book.part():
        group.check(f"{key_path('groups', name)}.", DIET, ages)
    adult = {
        food: INTAKE.but(
            default=kg,
            source=Message("Russian averages of 1997"),
            # A day's intake in place of a year's falls below this, and one in grams above.
            plausible=Plausible((kg / 100, max(5 * kg, 200)), (0, 5000)),
        )
        for food, kg in DIET.items()
    }
    return [
        [group.intake(book, f"diet.{name}", food, age, adult[food]) for food in FOODS]
        for age in ages
    ]


def _add_time_by_age(
    book: Builder, name: str, group: Group, ages: Sequence[str]
) -> list[dict[str, str]]:
    """For each age of a group, the parameter of each building."""
    key, own = key_path("groups", name, "time_indoors"), {}
    with book.part():
        usual = _add_time_indoors(book, key, name, group.time_indoors)
    for age, stated in group.time_indoors_by_age.items():
        with book.part():
            check_choice(f"{key}_by_age", age, library.AGES)
            place = f"{key}_by_age.{age}"
            if age == INFANT and age not in ages:
                text = Message("infants are not assessed; add infants = true under [method]")
                book.refuse(text, place)
            own[age] = _add_time_indoors(book, place, name, stated, age)
    return [own.get(age, usual) for age in ages]


def _add_time_indoors(
    book: Builder, key: str, group: str, stated: TimeIndoors, *age: str
) -> dict[str, str]:
    for building in stated:
        with book.part():
            check_choice(key, building, BUILDINGS)
    # The default spread is as wide as the time left outdoors allows, up to 15 %.
    total = sum(given.nominal for given in stated.values())
    width = min(0.15, 1 / total - 1) if total else 0.15
    time = _TIME.but(
        spread=Spread(Uniform(low=1 - width, high=1 + width)) if width > 1e-9 else None
    )
    names = {
        building: book.add(
            ".".join(("time_indoors", group, building, *age)),
            time.about(BUILDING_NAMES[building], *(AGE_NAMES[each] for each in age)),
            given,
        )
        for building, given in stated.items()
    }
    if (most := sum(book.span(share)[1] for share in names.values())) > 1 + 1e-9:
        book.refuse(
            Message(
                "these shares can add up to {most:.3g}, more than the whole year; "
                "lower them or narrow their distributions",
                most=most,
            ),
            key,
        )
    return names


def _add_shielding(book: Builder, study: Sections) -> None:
    shares = []
    for name, group in study.groups.items():
        with book.part():
            shares += _add_time_by_age(book, name, group, study.method.ages)
    used = [building for building in BUILDINGS if any(building in names for names in shares)]

    def protection(pathway: str, quantity: Quantity, column: int) -> str:
        names = [
            book.add(f"shielding.{pathway}.{b}", quantity.but(default=BUILDINGS[b][column]))
            for b in used
        ]
        return book.stack(f"protection from the {pathway}", names)

    book.stage(
        "shielding",
        _shielding,
        time=book.stack("time indoors", [[names.get(b) for b in used] for names in shares]),
        cloud=protection("cloud", _CLOUD, 0),
        ground=protection("ground", _GROUND, 1),
        relief=book.add("shielding.relief", _RELIEF),
        snow=book.add("shielding.snow", _SNOW.but(default=SNOW[study.site.snow])),
    )


def _shielding(time: Array, cloud: Array, ground: Array, relief: Array, snow: Array) -> Array:
    """Shaped (realisation, person, pathway), from factors shaped (realisation, building)."""
    cloud = shielding_factor(cloud[:, None], time)
    ground = shielding_factor(ground[:, None], time) * (relief * snow)[:, None]
    return np.stack(np.broadcast_arrays(cloud, ground, 1.0, 1.0), axis=-1)
