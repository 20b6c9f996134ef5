"""Tap water and swimming: swallowed, inhaled and through the skin (4.2 and 4.3)."""

from collections.abc import Callable
from functools import partial

from uncertain_dose.messages import Message
from uncertain_dose.models.chemical.contact import Contact
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import chemical_intake as physics

_PERMEABILITY_ERROR = Quantity(
    Message("Error of the estimated permeability"), "", "substances", 1, judgement(2.5)
)
#: In cm/h. The document has none for an inorganic substance; this is water's own, as is usual.
_INORGANIC_PERMEABILITY = 1e-3
#: In place of a breathing rate, it turns an intake into the day's mean concentration.
_HOUR = 1 / 24


def tap_drinking(contact: Contact) -> str:
    return contact.taken(contact.concentration("tap_water"), contact.factors.each("water_drunk"))


def tap_inhalation(contact: Contact) -> str:
    if not contact.substance.organic:
        return _nothing(contact, "tap_water")
    book, each, shared = contact.book, contact.factors.each, contact.factors.shared
    for person in contact.factors.reached:
        at_home = book.span(contact.factors.own(person, "hours_at_home"))[0]
        contact.factors.check_hours(
            "parameters", [contact.factors.own(person, "hours_resting")], at_home
        )

    def indoors(what: str, active: str | float, resting: Callable[[], str | float]) -> str:
        bathroom = book.formula(
            f"bathroom {what}",
            physics.bathroom_exposure,
            breathing=active,
            minutes=each("bathroom_minutes"),
            water_flow=shared("bathroom.water_flow"),
            ventilation=shared("bathroom.ventilation"),
        )
        house = book.formula(
            f"house {what}",
            physics.house_exposure,
            active=active,
            resting=resting(),
            hours=each("hours_at_home"),
            rest_hours=each("hours_resting"),
            water_flow=shared("house.water_flow"),
            ventilation=shared("house.ventilation"),
        )
        return book.total(f"indoor {what}", [bathroom, house])

    exposure = indoors("exposure", each("breathing.active"), partial(each, "breathing.resting"))
    theta = book.formula(
        f"theta of {contact.name}",
        physics.evaporation_factor,
        molar_mass=contact.trait("molar_mass"),
        henry=contact.trait("henry"),
    )
    book.intermediate(theta, Message("theta of {name}", name=contact.name))
    water = contact.concentration("tap_water")
    if contact.substance.has_reference_concentration:
        contact.in_air["tap_inhalation"] = book.times(
            contact.label("mean tap vapour"), indoors("air", _HOUR, lambda: _HOUR), water, theta
        )
    return book.times(contact.label("tap vapour"), exposure, water, theta)


def tap_skin(contact: Contact) -> str:
    return _skin(contact, "tap_water", "washing.hours", "washing.events")


def swim_swallowing(contact: Contact) -> str:
    each = contact.factors.each
    return contact.taken(
        contact.concentration("open_water"), each("swimming.swallowed"), each("swimming.hours")
    )


def swim_inhalation(contact: Contact) -> str:
    if contact.media.air_over_water is not None or contact.media.open_water is None:
        air = contact.concentration("air_over_water")
    elif not contact.substance.organic:
        return _nothing(contact, "open_water")
    else:
        air = contact.book.formula(
            contact.label("air over water"),
            physics.air_over_water,
            concentration=contact.concentration("open_water"),
            vapour_pressure=contact.trait("vapour_pressure"),
            molar_mass=contact.trait("molar_mass"),
        )
        contact.book.warn(
            Message(
                "The document's estimate of the air over water is not dimensionally sound, so "
                "prefer a measured air_over_water: {name}.",
                name=contact.name,
            )
        )
    each = contact.factors.each
    if contact.substance.has_reference_concentration:
        contact.in_air["swim_inhalation"] = contact.book.times(
            contact.label("mean swim vapour"), air, each("swimming.hours"), _HOUR
        )
    return contact.book.times(
        contact.label("swim vapour"), air, each("breathing.active"), each("swimming.hours")
    )


def swim_skin(contact: Contact) -> str:
    return _skin(contact, "open_water", "swimming.skin_hours", "swimming.events")


def _nothing(contact: Contact, medium: str) -> str:
    contact.concentration(medium)
    contact.carrying.discard(contact.factors.route)
    contact.book.note(
        Message("Taken not to evaporate, being inorganic: {name}.", name=contact.name),
        "assumptions",
    )
    return contact.factors.nothing()


def _permeability(contact: Contact) -> str:
    book, substance = contact.book, contact.substance
    if not substance.organic:
        return contact.trait("permeability", _INORGANIC_PERMEABILITY)
    if contact.has("permeability"):
        return contact.trait("permeability")
    if contact.has("solubility") and not contact.has("log_kow"):
        nominal = float(physics.log_kow_from_solubility(contact.nominal("solubility")))
        log_kow = book.formula(
            f"lg Kow of {contact.name}",
            physics.log_kow_from_solubility,
            solubility=contact.trait("solubility"),
        )
        book.warn(
            Message(
                "The document gives no unit for solubility, so prefer log_kow: {name}.",
                name=contact.name,
            )
        )
    else:
        log_kow, nominal = contact.trait("log_kow"), contact.nominal("log_kow")
    if not physics.permeability_is_in_range(nominal, contact.nominal("molar_mass")):
        book.warn(
            Message(
                "The skin's permeability is estimated outside the range of its formula and may be "
                "far off, so prefer a measured permeability: {name}.",
                name=contact.name,
            )
        )
    estimate = book.formula(
        f"estimated Kp of {contact.name}",
        physics.skin_permeability,
        log_kow=log_kow,
        molar_mass=contact.trait("molar_mass"),
    )
    error = book.add(
        f"substances.{contact.name}.permeability_factor", _PERMEABILITY_ERROR.about(contact.name)
    )
    return book.times(f"Kp of {contact.name}", estimate, error)


def _skin(contact: Contact, medium: str, hours: str, events: str) -> str:
    formula = partial(
        contact.book.formula,
        contact.label(f"absorbed from {medium}"),
        concentration=contact.concentration(medium),
        permeability=_permeability(contact),
        hours=contact.factors.each(hours),
    )
    if contact.substance.organic:
        uptake = formula(
            physics.organic_skin_uptake,
            molar_mass=contact.trait("molar_mass"),
            lag_factor=contact.factors.shared("skin.lag_factor"),
        )
    else:
        uptake = formula(physics.inorganic_skin_uptake)
    return contact.taken(uptake, contact.factors.each("skin_area"), contact.factors.each(events))
