"""The dilution factor from each outfall to each site of use."""

from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, about
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Section
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.water.layout import (
    body_at,
    check_outfall,
    check_site,
    is_modelled,
    reaches,
)
from uncertain_dose.models.water.outfalls import Entry, Mixture, entry_of
from uncertain_dose.models.water.sections import River, Sections, Site
from uncertain_dose.models.water.species import TRITIATED_WATER
from uncertain_dose.physics import water_dilution
from uncertain_dose.physics.constants import SECONDS_PER_YEAR
from uncertain_dose.sampling.parameters import NON_NEGATIVE, POSITIVE


def _hydrology(title: Message, unit: str, gsd: float, plausible: Plausible) -> Quantity:
    spread = judgement(gsd)
    return Quantity(title, unit, "dilution", spread=spread, range=POSITIVE, plausible=plausible)


_SPEED = Plausible((0.005, 4), (0, 15))
_DEPTH = Plausible((0.05, 300), (0, 11_000))
_QUANTITIES = {
    # The river's size bounds its flow more closely: see `_river_speed`.
    "flow": _hydrology(Message("Flow of the river"), "m3/a", 1.3, Plausible(possible=(0, 2e13))),
    "width": _hydrology(
        Message("Width of the river"), "m", 1.15, Plausible((0.5, 2e4), (0.01, 2e5))
    ),
    "speed": _hydrology(Message("Speed of the river"), "m/s", 1.3, _SPEED),
    "depth": _hydrology(Message("Depth of the water"), "m", 1.2, _DEPTH),
    "dispersion": _hydrology(
        Message("Dispersion across the stream"), "m2/s", 2, Plausible((1e-4, 20), (0, 1e4))
    ),
    "volume": _hydrology(
        Message("Volume of the lake"), "m3", 1.15, Plausible((1e3, 3e13), (0, 1e15))
    ),
    "outflow": _hydrology(
        Message("Outflow of the lake"), "m3/a", 1.3, Plausible((1e3, 5e11), (0, 2e13))
    ).but(range=NON_NEGATIVE),
    "evaporation": _hydrology(
        Message("Evaporation from the lake"), "m3/a", 1.2, Plausible((100, 5e11), (0, 2e13))
    ).but(range=NON_NEGATIVE),
    "current": _hydrology(
        Message("Speed of the current"), "m/s", 1.5, Plausible((0.005, 2), (0, 15))
    ),
    "distance": _hydrology(
        Message("Distance from the outfall"), "m", 1.1, Plausible((10, 1e6), (0, 1e7))
    ),
    "dilution": _hydrology(
        Message("Dilution factor"), "a/m3", 1.5, Plausible((1e-14, 1e-3), (0, 1))
    ),
}
_MODEL_ERROR = _hydrology(
    Message("Error of the dilution model"), "", 1.3, Plausible((0.1, 10))
).but(default=1, group="model_error")
#: What a river's flow may imply for the one of its speed and depth that is not stated.
_IMPLIED_SPEED = Plausible(_SPEED.likely, (1e-3, 100))
_IMPLIED_DEPTH = Plausible((0.05, 100), (1e-3, 11_000))
_OFFSHORE = Plausible((0, 1e4), (0, 3e5))
_DISPERSION_FACTOR = _hydrology(
    Message("Dispersion over depth times speed"), "", 2.5, Plausible((0.003, 3))
).but(
    default=0.06, source=Message("Fischer et al. 1979 and IAEA SRS-19, recalled"), status="recalled"
)


def _speed(flow: Array, width: Array, depth: Array) -> Array:
    return flow / (SECONDS_PER_YEAR * width * depth)


def activity(discharge: Array, dilution: Array) -> Array:
    """By nuclide and site, from all outfalls, which are the last axis of both arguments."""
    return np.einsum("nro,nrso->nrs", discharge, dilution)


def add_dilution(book: Builder, study: Sections, mixture: Mixture) -> None:
    """Declare "dilution by outfall", and "dilution" for outfalls that discharge as nominal."""
    for name, site in study.sites.items():
        with book.part():
            check_site(book, study, name)
        with book.part():
            if any(is_modelled(study, outfall, name) for outfall in study.sources):
                _distance(book, name, site)
    for name in study.outfalls:
        with book.part():
            check_outfall(book, study, name)
    outfalls = []
    for outfall in study.sources:
        sites = [f"dilution from {outfall} at sites.{name}" for name in study.sites]
        for name, result in zip(study.sites, sites, strict=True):
            with book.part():
                _add_route(book, study, result, outfall, name)
        outfalls.append(book.join(f"dilution from outfalls.{outfall}", sites))
    by_outfall = book.join("dilution by outfall", outfalls)
    book.stage("dilution", partial(activity, mixture.unit_discharge()), dilution=by_outfall)


def _add_route(book: Builder, study: Sections, result: str, outfall: str, name: str) -> None:
    site, stated, count = study.sites[name], study.sources[outfall].dilution, len(study.discharge)
    if name in stated:
        quantity = _QUANTITIES["dilution"].but(range=NON_NEGATIVE).about(outfall, name)
        given = book.add(f"outfalls.{outfall}.dilution.{name}", quantity, stated[name])
        book.stack(result, [given] * count)
    elif not is_modelled(study, outfall, name):
        book.stack(result, [_add(book, f"sites.{name}", site, "dilution")] * count)
    elif not reaches(book, study, outfall, name):
        book.stack(result, [None] * count)
        book.note(
            Message(
                "The site {site} lies upstream of {outfall}, and gets nothing from it.",
                site=name,
                outfall=outfall or "[discharge]",
            ),
            "assumptions",
        )
    else:
        body = body_at(study, site)
        plume = _river if body == "river" else _coast
        modelled = _lake(book, study) if body == "lake" else plume(book, study, outfall, name)
        book.times(result, modelled, book.add("dilution.model_error", _MODEL_ERROR))
        book.note(
            Message(
                "The guide leaves dilution to Rostekhnadzor order 551, whose text we could not "
                "obtain. The usual forms are used instead, from general knowledge."
            )
        )


def _add(book: Builder, key: str, section: Section, field: str) -> str:
    return book.add(f"{key}.{field}", _QUANTITIES[field], getattr(section, field))


def _distance(book: Builder, name: str, site: Site) -> str:
    """That a site lacks it is for `check_site` to say."""
    if site.distance is None:
        return f"sites.{name}.distance"
    return _add(book, f"sites.{name}", site, "distance")


def _river_speed(book: Builder, river: River, flow: str, width: str) -> str:
    """The flow must suit the river's size, which catches m3/s written as a bare number."""
    if (river.speed is None) == (river.depth is None):
        raise InputError(Message("give either speed or depth"), at="river")
    if river.speed is not None:
        known, implied = _add(book, "river", river, "speed"), _IMPLIED_DEPTH
        speed = known
    else:
        known, implied = _add(book, "river", river, "depth"), _IMPLIED_SPEED
        speed = book.formula("river speed", _speed, flow=flow, width=width, depth=known)
    scale = SECONDS_PER_YEAR * book.parameters[width].nominal * book.parameters[known].nominal
    likely, possible = ((a * scale, b * scale) for a, b in (implied.likely, implied.possible))
    book.check_plausible(flow, book.parameters[flow].nominal, "m3/a", Plausible(likely, possible))
    return speed


def _route(outfall: str, name: str) -> str:
    return f"sites.{name} from outfalls.{outfall}" if outfall else f"sites.{name}"


def _beyond(distance: Array, start: float, *, both_ways: bool) -> Array:
    """A river's site that is drawn upstream keeps a stand-in, which `_downstream` cancels."""
    return (
        np.abs(distance - start) if both_ways else np.where(distance > start, distance - start, 1)
    )


def _downstream(dilution: Array, distance: Array, start: float) -> Array:
    return dilution * (distance > start)


def _travelled(book: Builder, study: Sections, outfall: str, name: str, entry: Entry) -> str:
    """From the outfall to the site. The current along a coast may run either way."""
    distance, is_coast = _distance(book, name, study.sites[name]), study.river is None
    if not entry.distance:
        return distance
    low, high = book.span(distance)
    if is_coast and low <= entry.distance <= high:
        raise InputError(
            Message(
                "this can be the very place of {outfall}, where the formula of a coast fails; "
                "give a value or a range to one side of it",
                outfall=outfall,
            ),
            at=distance,
        )
    result = f"distance to {_route(outfall, name)}"
    return book.formula(
        result, _beyond, distance=distance, start=entry.distance, both_ways=is_coast
    )


def _dispersion(book: Builder, river: River, flow: str, width: str) -> str:
    if river.dispersion is not None or book.is_overridden("river.dispersion"):
        return book.times("dispersion", _add(book, "river", river, "dispersion"))
    book.note(
        Message(
            "The study gives no dispersion for the river. It is taken as 0.06 times depth times "
            "speed, with a wide spread: our choice of a usual formula, not the guide's."
        ),
        "data",
    )
    book.intermediate("dispersion", Message("Dispersion across the stream"), "m2/s")
    factor = book.add("river.dispersion_factor", _DISPERSION_FACTOR)
    return book.formula(
        "dispersion", water_dilution.river_dispersion, flow=flow, width=width, factor=factor
    )


def _river(book: Builder, study: Sections, outfall: str, name: str) -> str:
    river, site, key = study.river, study.sites[name], _route(outfall, name)
    assert river is not None
    flow, width = (_add(book, "river", river, f) for f in ("flow", "width"))
    dispersion = _dispersion(book, river, flow, width)
    speed = "river speed"
    with book.part():
        speed = _river_speed(book, river, flow, width)
    across, too_far = (
        book.parameters[width].nominal,
        Message("this is more than the river's width; lower it"),
    )
    with book.part():
        if site.from_bank > across:
            book.refuse(too_far, f"sites.{name}.from_bank")
    entry = entry_of(study, outfall)
    lake = _lake(book, study) if entry.through_lake else None
    if entry.across > across:
        book.refuse(too_far, entry.place)
    along = {"distance": _travelled(book, study, outfall, name, entry), "speed": speed}
    mixing = book.formula(
        f"mixing at {key}",
        water_dilution.river_mixing,
        width=width,
        dispersion=dispersion,
        # Places keep their share of the width as it varies, and so stay in the river.
        outfall=entry.across / across,
        user=site.from_bank / across,
        **along,
    )
    subjects = filter(None, (outfall, name))
    book.intermediate(mixing, about(Message("Activity over that after full mixing"), *subjects))
    book.intermediate(speed, Message("Speed of the river"), "m/s")
    result = book.formula(
        f"river at {key}", water_dilution.river, mixing=mixing, flow=flow, decay="decay", **along
    )
    if entry.distance:
        result = book.formula(
            f"{result}, if downstream",
            _downstream,
            dilution=result,
            distance=f"sites.{name}.distance",
            start=entry.distance,
        )
    if lake is None:
        return result
    book.note(
        Message(
            "The lake drains to the river, which gets what the outflow carries after decay and the "
            "evaporation of tritium. A site with no distance is at the lake. This balance is ours, "
            "and leaves out settling."
        ),
        "assumptions",
    )
    return book.formula(
        f"below the lake at {key}",
        water_dilution.below_lake,
        lake=lake,
        outflow="lake.outflow",
        river=result,
    )


def _lake(book: Builder, study: Sections) -> str:
    lake = study.lake
    assert lake is not None
    evaporates = [
        _add(book, "lake", lake, "evaporation")
        if nuclide in TRITIATED_WATER and lake.evaporation is not None
        else None
        for nuclide in study.discharge
    ]
    return book.formula(
        "lake",
        water_dilution.lake,
        outflow=_add(book, "lake", lake, "outflow"),
        volume=_add(book, "lake", lake, "volume"),
        decay="decay",
        evaporation=book.stack("evaporation", evaporates),
        years=book.years_of_operation(),
    )


def _coast(book: Builder, study: Sections, outfall: str, name: str) -> str:
    coast, entry = study.coast, entry_of(study, outfall)
    assert coast is not None
    book.check_plausible(entry.place, entry.across, "m", _OFFSHORE)
    return book.formula(
        f"coast at {_route(outfall, name)}",
        water_dilution.coast,
        depth=_add(book, "coast", coast, "depth"),
        current=_add(book, "coast", coast, "current"),
        distance=_travelled(book, study, outfall, name, entry),
        decay="decay",
        offshore=entry.across if study.sites[name].at_shore else 0.0,
    )
