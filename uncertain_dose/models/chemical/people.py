"""Who is at each point, by which routes, and how their factors differ from the printed ones (2.6).

The document names the scenarios, but prints factors only for an adult and a child, and a shift's
hours and air. The rest is ours.
"""

import math
from collections.abc import Sequence

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.models import spreads
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.chemical.sections import AGES, CELLS, EVERYONE, ROUTES, Media, Sections
from uncertain_dose.models.chemical.terms import COMMON_PRACTICE, PERSON_NAMES, ROUTE_NAMES
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.sampling.families import LogNormal, Uniform

_AT_WORK = ("air", "tap_drinking", "tap_skin", "soil_swallowing", "soil_inhalation", "soil_skin")
_PRESETS = {
    "residential": ROUTES,
    "agricultural": ROUTES,
    "industrial": _AT_WORK,
    "recreational": [r for r in ROUTES if r.startswith(("swim", "soil")) or r == "fish"],
}
#: The concentrations that open a route, where it is not simply its medium.
_OPENED_BY = {
    "air": {"air", "indoor_air", "environments"},
    "swim_inhalation": {"open_water", "air_over_water"},
    "fish": {"open_water"},
    "breast_milk": {"whole_breast_milk", "breast_milk_fat"},
}
#: By age: its years, and its rows of the published body weights and water intakes.
_AGES = {
    "0-1": (1, "0 y", "<1 y"),
    "1-2": (1, "1 y", "1-11 y"),
    "2-7": (5, "5 y", "1-11 y"),
    "7-12": (5, "10 y", "1-11 y"),
    "12-17": (5, "15 y", "11-20 y"),
}
_GROWING = ("breathing.daily", "water_drunk", "skin_area", "soil.skin_area")
_WORK = {
    "worker": {
        "years": 25,
        "water_drunk": 1,
        "soil.hours": 8,
        "soil.skin_area": 3300,
        "soil.adherence": 0.2,
    },
    "farmer": {"years": 40, "hours_outdoors": 12, "soil.hours": 8, "soil.adherence": 0.2},
}


def opens(media: Media, route: str) -> bool:
    return bool(media.model_fields_set & _OPENED_BY.get(route, {CELLS[route][1]}))


def reaches(route: str, person: str) -> bool:
    if route == "breast_milk" or person == "infant":
        return (route, person) == ("breast_milk", "infant")
    return person != "worker" or route in _AT_WORK


def people_at(study: Sections, name: str) -> list[str]:
    point = study.points[name]
    people: Sequence[str] = study.people
    if point.people:
        people = point.people
    elif point.preset == "industrial":
        people = ["worker"]
    elif point.preset == "agricultural":
        people = ["farmer", *(who for who in people if who in ("child", *AGES))]
    return [who for who in EVERYONE if who in people]


def routes_at(study: Sections, name: str) -> list[str]:
    """Those that the study lists, or else all of the preset's for which a medium is given."""
    point, people = study.points[name], [*people_at(study, name), "infant"]
    possible = [route for route in ROUTES if any(reaches(route, who) for who in people)]
    if point.routes:
        if idle := [route for route in point.routes if route not in possible]:
            raise InputError(
                Message("a worker has no {routes:or}; add other people to this point", routes=idle),
                at=f"points.{name}.routes",
            )
        return [route for route in possible if route in point.routes]
    readable = [media for media in point.concentrations.values() if isinstance(media, Media)]
    routes = [
        route
        for route in possible
        if route in _PRESETS[point.preset] and any(opens(media, route) for media in readable)
    ]
    if not routes and len(readable) == len(point.concentrations):
        raise InputError(
            Message("no route of its preset has a concentration; add one"), at=f"points.{name}"
        )
    return routes


def describe(book: Builder, study: Sections, people: Sequence[str], routes: Sequence[str]) -> None:
    """Say what is ours in the scenarios, and refuse the table of a person who is nowhere."""
    tables = {"child" if who in AGES else who for who in people}
    for who in sorted(study.model_fields_set & set(EVERYONE) - tables):
        book.refuse(Message("this person is at no point; list them under people"), who)
    if ours := [PERSON_NAMES[who] for who in people if who in (*AGES, *_WORK)]:
        book.note(
            Message(
                "The document names these people's scenarios (2.6) but prints few factors for "
                "them, so the rest are ours, as the list of parameters marks: {people}.",
                people=ours,
            ),
            "data",
        )
    if "worker" in people:
        book.note(
            Message(
                "A worker is exposed at work alone, and only by these routes: {routes}.",
                routes=[ROUTE_NAMES[route] for route in _AT_WORK],
            ),
            "assumptions",
        )
    if "farmer" in people and "food" not in routes:
        book.warn(Message("The farmer's own produce is not assessed; give its concentrations."))


def factor_of(person: str, key: str, adult: Quantity, child: Quantity) -> Quantity:
    """A person's factor, from the two that the document prints."""
    if person in _WORK and key in _WORK[person]:
        # A published spread of the whole day's value would not suit these.
        spread = adult.spread if adult.spread and adult.spread.relative else spreads.judgement(1.6)
        if key == "soil.hours":
            spread = spreads.Spread(Uniform(low=0.5, high=1.5))
        return adult.but(default=_WORK[person][key], spread=spread, source=COMMON_PRACTICE)
    if person not in AGES:
        return child if person == "child" else adult
    years, weights, water = _AGES[person]
    row = spreads.published_rows("body_weight", weights, "female")[0]
    weight = float(row["gm"])
    if key == "body_weight":
        width = spreads.cited(row, LogNormal(gm=1, gsd=float(row["gsd"]), min=0.5, max=2))
        return child.but(default=weight, spread=width, source=width.source)
    ours = child.but(source=Message("ours, from the printed factors by age and weight"))
    if key == "years":
        return ours.but(default=years, spread=None)
    if key == "water_drunk":
        ours = ours.but(spread=spreads.published("water_intake", water))
    if key in _GROWING:
        assert adult.default and child.default
        position = math.log(weight / 15) / math.log(70 / 15)
        return ours.but(default=child.default * (adult.default / child.default) ** position)
    if key.startswith("food.") or key == "fish.eaten":
        assert adult.default
        return ours.but(default=adult.default * (weight / 70) ** 0.75)
    return child if person in AGES[:3] else adult
