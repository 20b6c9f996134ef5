"""Routine releases to air: MU 2.6.5.010-2016 and Rostekhnadzor order 639 of 2012."""

import math
from collections.abc import Sequence
from dataclasses import replace

from uncertain_dose.engine.model import Model
from uncertain_dose.messages import Message
from uncertain_dose.models.air import weather
from uncertain_dose.models.air.background import add_background
from uncertain_dose.models.air.coefficients import add_coefficients
from uncertain_dose.models.air.emissions import active_sources, add_emissions
from uncertain_dose.models.air.envelope import add_envelope, check_envelope
from uncertain_dose.models.air.exposure import Exposure, add_exposure, show_exposure
from uncertain_dose.models.air.facts import show_facts
from uncertain_dose.models.air.food import add_food_transfer, explain_food
from uncertain_dose.models.air.formulas import state_formulas
from uncertain_dose.models.air.handbook import Handbook
from uncertain_dose.models.air.limits import add_limits, declare_limits
from uncertain_dose.models.air.measurables import add_measurables
from uncertain_dose.models.air.overhead_doubt import doubt_overhead
from uncertain_dose.models.air.part import add_doses_by_place
from uncertain_dose.models.air.pathways import Channels, add_unit_doses
from uncertain_dose.models.air.people import People, add_habits
from uncertain_dose.models.air.ranges import check_ranges
from uncertain_dose.models.air.repeats import state_repeats
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.site import Site
from uncertain_dose.models.air.sources import Outlet, add_losses
from uncertain_dose.models.air.tables import add_transport
from uncertain_dose.models.air.unfollowed import doubt_unfollowed
from uncertain_dose.models.air.zones import add_zones, check_zones
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.climate import JointFrequency
from uncertain_dose.physics.dispersion import SECTOR_COUNT
from uncertain_dose.physics.frequencies import sector_of

__all__ = ["Sections", "build"]

#: Values in one block's transport tables. More would cost memory and save no time.
_BLOCK_VALUES = 4_000_000
#: A shift of the centre by this share of the nearest boundary can change a dose by a few per cent.
_SHIFT = 0.02


def build(study: Sections, book: Builder) -> Model:
    """Each part needs as little of the others as it can, so that one fault hides no other."""
    if study.quota is None and (study.limits is not None or study.zones is not None):
        book.refuse(Message('limits and zones need it; add quota = "..." at the top'), "quota")
    check_ranges(book, study)
    emissions = add_emissions(book, study)
    active = active_sources(book, emissions)
    with book.part():
        site = Site(book, study, active)
        _explain(book, study, site)
        _explain_centre(book, study, site)
    with book.part():
        frequency = weather.add_weather(book, study, active)
    outlets = []
    with book.part():
        for name, source in study.sources.items():
            with book.part():
                outlets.append(Outlet.declare(book, name, source, study.method))
    add_losses(book, emissions)
    foods = add_habits(book, study)
    with book.part():
        people = People.of(book, study)
    add_coefficients(book, study, emissions, foods)
    add_food_transfer(book, study, emissions, foods)
    with book.part():
        add_unit_doses(book, study, emissions)
    with book.part():
        declare_limits(book, study, emissions)
    with book.part():
        check_zones(book, study, emissions)
    with book.part():
        check_envelope(book, study, outlets)
    block = 1
    if book.faults.is_whole:
        with book.part():
            exposure = Exposure(site, people, emissions, Channels.of(book, study, emissions))
            _add_results(book, study, frequency, outlets, exposure)
            block = _block_size(exposure)
    return book.build("air", block=block)


def _add_results(
    book: Builder,
    study: Sections,
    frequency: JointFrequency | Handbook,
    outlets: Sequence[Outlet],
    exposure: Exposure,
) -> None:
    """The stages from the plumes onwards, for a study whose parameters are all declared."""
    cells, site = weather.Cells.of(frequency), exposure.site
    add_transport(book, site, outlets, cells, exposure.channels)
    add_exposure(book, exposure, list(study.receptors))
    show_exposure(book, exposure, study.quota)
    add_doses_by_place(book, exposure)
    explain_food(book, exposure)
    doubt_unfollowed(book, study, exposure)
    if study.quota is not None:
        book.require(Message("Dose quota"), "dose", float(study.quota), is_quota=True)
    add_background(book, study)
    if study.limits:
        add_limits(book, study, exposure)
    doubt_overhead(book, study, exposure, cells)
    if study.zones:
        add_zones(book, study, exposure, outlets, cells)
    add_measurables(book, study, exposure)
    if study.method.envelope:
        add_envelope(book, frequency, cells, outlets, site.distances)
    state_repeats(book, site)
    if isinstance(frequency, Handbook):
        book.outputs |= {
            n: replace(each, is_upper_estimate=True) for n, each in book.outputs.items()
        }
    show_facts(book, study, exposure, cells)
    weather.show_weather(book, frequency)
    state_formulas(book, study, exposure, outlets, cells)


def _block_size(exposure: Exposure) -> int:
    site = exposure.site
    columns = SECTOR_COUNT * max(len(emitter.distances) for emitter in site.emitters)
    values = len(exposure.channels.emission) * columns
    values += len(exposure.people.labels) * site.candidates.radius.size
    # A power of two, so that the tasks of a Sobol design leave no remainder.
    return min(max(2 ** round(math.log2(_BLOCK_VALUES / values)), 4), 128)


def _explain_centre(book: Builder, study: Sections, site: Site) -> None:
    east, north = (round(float(x)) for x in site.sources_centre)
    stated = study.site.centre
    shift = math.dist(site.sources_centre, site.centre if stated else (0, 0))
    if shift <= _SHIFT * site.boundary.min():
        return
    if stated:
        (book.warn if study.zones else book.note)(
            Message(
                "Distances and bearings run from site.centre, which lies {shift:.0f} m from the "
                "centre of the sources, about which the guideline draws its zones.",
                shift=shift,
            )
        )
    else:
        places = [*study.receptors.values(), *study.farms.values()]
        matters = site.everywhere or study.zones or any(place.sector for place in places)
        # A lone source in map coordinates can only have been measured from itself.
        in_doubt = site.spread > 1 or shift < site.boundary.max()
        (book.warn if matters and in_doubt else book.note)(
            Message(
                "The boundary and the places given by sector are measured from the centre of the "
                "sources, at east = {east} m, north = {north} m, which moves when a source is "
                "added. State the point that you measured from as site.centre.",
                east=east,
                north=north,
            )
        )


def _explain(book: Builder, study: Sections, site: Site) -> None:
    book.note(
        Message(
            "Doses follow MU 2.6.5.010-2016, Appendix A. The dose is the highest of any age, "
            "infants under one year included, found inside each realisation."
        )
        if study.method.infants
        else Message(
            "Doses follow MU 2.6.5.010-2016, Appendix A. The dose is the highest of any age from "
            "one year up, found inside each realisation."
        )
    )
    book.note(
        Message(
            "The highest dose is sought on and outside the site boundary, and at the named "
            "receptors."
        )
        if site.everywhere
        else Message("The highest dose is sought at the named receptors only."),
        "assumptions",
    )
    book.note(
        Message("The sector share Φ is applied as printed. It drops what leaves a sector.")
        if study.method.sector_share
        else Message("The sector share Φ is 1, which is more cautious than the guideline.")
    )
    book.note(
        Message(
            "The plume model's error is sized for flat ground, and grows beyond about 10 km. In "
            "complex terrain the true spread is wider."
        ),
        "assumptions",
    )
    inside = site.places.radius < site.boundary[sector_of(site.places.bearing)]
    for name, is_inside in zip(study.receptors, inside, strict=False):
        if is_inside:
            book.warn(
                Message(
                    "The receptor {name} lies inside the site boundary, and its dose counts.",
                    name=name,
                )
            )
