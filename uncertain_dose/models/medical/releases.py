"""The yearly releases: stated, or from the activity measured in the stack (paras 21 and 24)."""

import re

from uncertain_dose.engine.observations import Release
from uncertain_dose.messages import Message, about
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.medical.sections import Air
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import nuclear_medicine
from uncertain_dose.physics.constants import HOURS_PER_YEAR
from uncertain_dose.sampling.parameters import POSITIVE, Range

_RELEASE = Quantity(
    Message("Yearly release"),
    "Bq/a",
    "releases",
    spread=judgement(1.5),
    plausible=Plausible((100, 1e15), (0, 1e20)),
)
_CONCENTRATION = Quantity(
    Message("Activity of the stack air"),
    "Bq/m3",
    "releases",
    spread=judgement(1.5),
    plausible=Plausible((1e-6, 1e8), (0, 1e13)),
)
_FLOW = Quantity(
    Message("Flow of the stack while it works"),
    "m3/a",
    "releases",
    spread=judgement(1.1),
    range=POSITIVE,
    plausible=Plausible((1e5, 1e10), (0, 1e12)),
)
_HOURS = Quantity(
    Message("Hours that the stack works in a year"),
    "h",
    "releases",
    spread=judgement(1.1),
    range=Range(0, HOURS_PER_YEAR * (1 + 1e-12), low_excluded=True),
    plausible=Plausible((50, 2 * HOURS_PER_YEAR)),
)
_ALL_YEAR = _HOURS.but(default=HOURS_PER_YEAR, spread=None, source=Message("cautious bound"))
_PER_YEAR = re.compile(r"\b(a|y|yr|year|год)$")


def add_releases(book: Builder, air: Air) -> dict[str, str]:
    """The name of each nuclide's yearly release."""
    releases = {}
    with book.part():
        for nuclide, given in air.releases.items():
            releases[nuclide] = book.add(f"release.{nuclide}", _RELEASE.about(nuclide), given)
            book.releases[releases[nuclide]] = Release(nuclide, "air")
    with book.part():
        if air.concentrations:
            releases |= _from_concentrations(book, air, releases)
        else:
            _check_stack(book, air)
            if not air.releases:
                book.refuse(Message("give releases, or the concentrations in the stack"), "air")
    return releases


def _check_stack(book: Builder, air: Air) -> None:
    """With no concentrations the flow and the hours are no parameters: only para 14 reads them."""
    for key, quantity in (("stack_flow", _FLOW), ("hours", _HOURS)):
        with book.part(f"air.{key}"):
            if (given := getattr(air, key)) is not None:
                assert quantity.plausible is not None
                quantity.range.check(given.nominal, quantity.unit)
                book.check_plausible(f"air.{key}", given.nominal, quantity.unit, quantity.plausible)


def _from_concentrations(book: Builder, air: Air, stated: dict[str, str]) -> dict[str, str]:
    if air.stack_flow is None and not book.is_overridden("air.stack_flow"):
        book.refuse(
            Message('concentrations need the flow of the stack; add stack_flow = "... m3/h"'), "air"
        )
        flow = book.add("air.stack_flow", _FLOW.but(default=1))  # the rest can still be checked
    else:
        flow = book.add("air.stack_flow", _FLOW, air.stack_flow)
    hours = book.add("air.hours", _ALL_YEAR if air.hours is None else _HOURS, air.hours)
    with book.part():
        if air.hours and air.stack_flow and _PER_YEAR.search(air.stack_flow.written_unit):
            book.refuse(
                Message(
                    "a year's volume of air already counts the hours of work; remove hours, or "
                    "give the flow of the working fan in m3/h"
                ),
                "air.stack_flow",
            )
    book.note(
        Message(
            "A release is the mean activity of the stack air times the stack's flow and its hours "
            "of work. Paras 21 and 24 print no formula, so this one is the program's own."
        )
    )
    if air.hours is None and not book.is_overridden(hours):
        book.note(
            Message("The study gives no air.hours, so the stack works all year."), "assumptions"
        )
    releases = {}
    for nuclide, given in air.concentrations.items():
        if nuclide in stated:
            book.refuse(
                Message(
                    "{nuclide} would count twice; give its release or its concentration",
                    nuclide=nuclide,
                ),
                "air",
            )
        measured = book.add(f"air.concentrations.{nuclide}", _CONCENTRATION.about(nuclide), given)
        book.releases[measured] = Release(nuclide, "air")
        releases[nuclide] = book.formula(
            f"measured release of {nuclide}",
            nuclear_medicine.stack_release,
            concentration=measured,
            flow=flow,
            hours=hours,
        )
        book.intermediate(releases[nuclide], about(_RELEASE.title, nuclide), "Bq/a")
    return releases


def stack_activity(book: Builder, air: Air) -> float | None:
    """The nominal activity of the stack air [Bq/m3], if the study tells it."""

    def nominal(name: str) -> float:
        return book.parameters[name].nominal

    if air.concentrations:
        flow, hours = nominal("air.stack_flow"), nominal("air.hours")
    elif air.stack_flow is None:
        return None
    else:
        flow, hours = air.stack_flow.nominal, air.hours.nominal if air.hours else HOURS_PER_YEAR
    volume = float(nuclear_medicine.stack_release(1.0, flow, hours))
    released = sum(given.nominal for given in air.releases.values())
    measured = sum(nominal(f"air.concentrations.{nuclide}") for nuclide in air.concentrations)
    return measured + (released / volume if volume > 0 else 0)  # no volume is a fault of its own
