"""Air breathed: by the hour, the day, the shift or the micro-environment (4.1)."""

from functools import partial
from typing import NamedTuple

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError, closest
from uncertain_dose.messages import Message, about
from uncertain_dose.models.chemical.contact import Contact
from uncertain_dose.models.chemical.factors import BREATHING, DAY, PERSONAL, Factor, Factors
from uncertain_dose.models.chemical.people import people_at
from uncertain_dose.models.chemical.sections import AGES, Person
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import check_choice
from uncertain_dose.models.spreads import judgement

_HOURS = Quantity(
    Message("Hours indoors"), "h", "time", spread=judgement(1.1), range=DAY, kind="variability"
)


def _rest_of_day(hours: Array) -> Array:
    return 24 - hours


def _daily_mean(outside: Array, inside: Array, outdoors: Array, indoors: Array) -> Array:
    """Over the whole day, of which the hours spent elsewhere add nothing."""
    return (outside * outdoors + inside * indoors) / 24


class _Breathed(NamedTuple):
    """In mg a day, and as the day's mean concentration if a reference concentration needs it."""

    amount: str
    mean: str = ""


def _table(person: str) -> str:
    return "child" if person in AGES else person


def _settings(contact: Contact, person: str) -> Person:
    return getattr(contact.study, _table(person))


def _mode(settings: Person, person: str) -> str:
    usual = {"adult": "hourly", "farmer": "hourly", "worker": "worker"}.get(person, "daily")
    return settings.breathing or ("environments" if settings.environments else usual)


def air(contact: Contact) -> str:
    breathed, people = {}, people_at(contact.study, contact.point)
    for person in people:
        with contact.book.part():
            breathed[person] = _breathed(contact, person)
    indoors = {who: _shift(contact, who, "indoor_air") for who in people if _is_open(contact, who)}

    def amounts(what: str, found: dict[str, _Breathed], means: dict[str, str]) -> str:
        by_person, name = contact.factors.by_person, contact.label(what)
        if contact.substance.has_reference_concentration:
            means["air"] = by_person(f"mean {name}", {who: x.mean for who, x in found.items()})
        return by_person(name, {who: x.amount for who, x in found.items()})

    if indoors:
        other = amounts("breathed indoors", breathed | indoors, contact.in_air_otherwise)
        contact.taken_otherwise(other)
    return contact.taken(amounts("breathed", breathed, contact.in_air))


def shift_share(factors: Factors, person: str) -> str:
    hours = factors.own(person, "shift_hours")
    return factors.book.times(f"{person} share of the day at work", hours, 1 / 24)


def _shift(contact: Contact, person: str, medium: str) -> _Breathed:
    book, name = contact.book, contact.label(f"{medium} breathed in the {person}'s shift")
    there = contact.concentration(medium)
    amount = book.times(name, there, contact.factors.own(person, "breathing.shift"))
    if not contact.substance.has_reference_concentration:
        return _Breathed(amount)
    return _Breathed(
        amount, book.times(f"{name}, mean", there, shift_share(contact.factors, person))
    )


def _is_open(contact: Contact, person: str) -> bool:
    """Whether this is a worker who may be indoors, though the study does not say."""
    settings = _settings(contact, person)
    is_worker = _mode(settings, person) == "worker"
    return is_worker and not settings.works and bool(contact.media.indoor_air)


def _breathed(contact: Contact, person: str) -> _Breathed:
    book, own = contact.book, partial(contact.factors.own, person)
    settings, table = _settings(contact, person), _table(person)
    name, mode = contact.label(f"breathed by the {person}"), _mode(settings, person)
    if (mode == "environments") != bool(settings.environments):
        raise InputError(
            Message('breathing = "environments" and the table environments go together'), at=table
        )
    if mode != "worker" and settings.works:
        book.refuse(Message('only a worker has this; add breathing = "worker"'), f"{table}.works")
    if mode == "environments":
        return _by_environment(contact, person, name)
    if mode == "worker":
        is_indoors = settings.works == "indoors" and contact.media.indoor_air
        return _shift(contact, person, "indoor_air" if is_indoors else "air")
    outside = contact.concentration("air")
    inside = outside if contact.media.indoor_air is None else contact.concentration("indoor_air")
    has_hours = any(book.is_overridden(f"{person}.hours_{x}doors") for x in ("in", "out"))
    if mode == "daily" and inside == outside and not has_hours:
        return _Breathed(book.times(name, outside, own("breathing.daily")), outside)
    outdoors = own("hours_outdoors")
    if book.is_overridden(f"{person}.hours_indoors"):
        indoors = own("hours_indoors", Factor(_HOURS, _HOURS))
        contact.factors.check_hours("parameters", [outdoors, indoors])
    else:
        indoors = book.formula(f"{person} hours indoors", _rest_of_day, hours=outdoors)
    mean = ""
    if mode == "daily" or contact.substance.has_reference_concentration:
        mean = book.formula(
            f"{name}, mean",
            _daily_mean,
            outside=outside,
            inside=inside,
            outdoors=outdoors,
            indoors=indoors,
        )
    if mode == "daily":
        return _Breathed(book.times(name, mean, own("breathing.daily")), mean)
    out = book.times(f"{name} outdoors", outside, outdoors, own("breathing.outdoors"))
    within = book.times(f"{name} indoors", inside, indoors, own("breathing.indoors"))
    return _Breathed(book.total(name, [out, within]), mean)


def _by_environment(contact: Contact, person: str, name: str) -> _Breathed:
    parts, means, hours = [], [], []
    lived_in = {
        place for who in contact.factors.people for place in _settings(contact, who).environments
    }
    table, given = f"{contact.key}.environments", contact.media.environments
    for place in given:
        with contact.book.part():
            check_choice(table, place, sorted(lived_in))
    for place, environment in _settings(contact, person).environments.items():
        time = _HOURS.but(title=about(Message("Hours"), place))
        rate = PERSONAL["breathing.outdoors"].adult.but(
            title=about(Message("Breathing rate"), place)
        )
        key = f"environments.{place}"
        hours.append(
            contact.factors.own(person, f"{key}.hours", Factor(time, time), environment.hours)
        )
        breathing = contact.factors.own(
            person,
            f"{key}.breathing_rate",
            Factor(rate, rate, BREATHING),
            environment.breathing_rate,
        )
        if place in given:
            concentration = contact.concentration("environments", place)
            parts.append(
                contact.book.times(f"{name} in {place}", concentration, hours[-1], breathing)
            )
            means.append(contact.book.times(f"{parts[-1]}, mean", concentration, hours[-1], 1 / 24))
        elif not closest(place, given.keys() - lived_in):
            contact.book.refuse(Message("add the concentration in {place}", place=place), table)
    contact.factors.check_hours(f"{_table(person)}.environments", hours)
    return _Breathed(contact.book.total(name, parts), contact.book.total(f"{name}, mean", means))
