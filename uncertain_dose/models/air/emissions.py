"""What the sources release: each nuclide in each physical form."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from uncertain_dose.engine.observations import Release
from uncertain_dose.errors import InputError, located
from uncertain_dose.messages import Message, Text, about, term
from uncertain_dose.models import nuclides
from uncertain_dose.models.air.deposition import DEPOSITION
from uncertain_dose.models.air.forms import TYPES, Form, forms_of
from uncertain_dose.models.air.people import FOODS
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.terms import FORM_NAMES, PATHWAY_NAMES
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.history import RELEASE_GSD, Bare
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given, check_choice, key_path
from uncertain_dose.models.spreads import judgement

_RELEASE = Quantity(
    Message("Yearly release"),
    "Bq/a",
    "releases",
    spread=judgement(RELEASE_GSD),
    plausible=Plausible((0, 1e18), (0, 1e21)),
)
#: A small bare number was most likely copied from a table in MBq or GBq.
_BARE = Plausible(likely=(1e4, math.inf))


@dataclass(frozen=True)
class Emission:
    source: str
    #: As the study writes it: "Cs-137", or "I-131 organic".
    species: str
    nuclide: str
    #: How it travels: see `Form.carried`.
    form: str
    #: The name of the parameter that holds its release.
    release: str
    #: The library's row of inhalation coefficients. None is the nuclide's usual one.
    row: str | None = None
    #: The intakes that decay rules out.
    ruled_out: tuple[str, ...] = ()

    @property
    def stated(self) -> str:
        """The form that the study writes after the nuclide, if any."""
        return self.species.partition(" ")[2]

    @property
    def deposits(self) -> bool:
        return self.form in DEPOSITION

    @property
    def label(self) -> str:
        return f"{self.source}: {self.species}"

    @property
    def title(self) -> Message:
        return about(self.source, shown(self.species))


def shown(species: str) -> Text:
    nuclide, _, form = species.partition(" ")
    if not form:
        return nuclide
    return term("species", "{nuclide} {form}", nuclide=nuclide, form=FORM_NAMES.get(form, form))


def add_emissions(book: Builder, study: Sections) -> list[Emission]:
    """Every release that is not at fault, source by source, with the array "release"."""
    emissions = []
    with book.part():
        for source, settings in study.sources.items():
            with book.part():
                for species, given in settings.releases.items():
                    with book.part():
                        emissions.append(_add_emission(book, source, species, given))
    book.stack("release", [emission.release for emission in emissions])
    with book.part():
        if are_all(emissions, study):
            released = [name for e in emissions for name in (e.nuclide, e.species)]
            nuclides.check_exclusions(book, study.exclude, released, PATHWAY_NAMES)
    return emissions


def _add_emission(book: Builder, source: str, species: str, given: Given) -> Emission:
    place = key_path("sources", source, "releases", species)
    with located(place):  # a key that could not be read has its fault already, and needs no second
        nuclide, _, stated = book.reader.nuclide(species).partition(" ")
    nuclides.check_known(book, place, nuclide, radon=True)
    form = _form(book, place, nuclide, stated, given)
    quantity = _RELEASE.about(source, shown(species))
    name = book.add(f"release.{source}.{species.replace(' ', '.')}", quantity, given)
    book.releases[name] = Release(species, source)
    if isinstance(given, Bare) and not math.isnan(book.parameters[name].nominal):
        book.check_plausible(place, given.nominal, "Bq/a", _BARE)
    routes = ("inhalation", "ingestion")
    ruled_out = tuple(route for route in routes if _is_too_brief(book, route, species))
    emission = Emission(source, species, nuclide, form.carried, name, form.row, ruled_out)
    _explain(book, emission)
    return emission


def _is_too_brief(book: Builder, route: str, species: str) -> bool:
    is_supplied = book.is_overridden(f"{route}.{species.replace(' ', '.')}.adult")
    return not is_supplied and nuclides.is_too_brief(book, route, species.partition(" ")[0])


def _explain(book: Builder, emission: Emission) -> None:
    if emission.stated in TYPES:
        book.note(
            Message(
                "The absorption types are F (fast), M (moderate) and S (slow). In the Cyrillic "
                "letters of NRB-99/2009 they are Б, П and М."
            ),
            "data",
        )
    if emission.form == "elemental" and emission.stated != "elemental":
        book.note(
            Message(
                "{species} is taken to deposit as elemental iodine does, the fastest of the "
                "guideline's forms.",
                species=shown(emission.species),
            ),
            "assumptions",
        )
    if emission.ruled_out and emission.form != "noble gas":
        book.note(
            Message(
                "{nuclide} has a half-life under ten minutes and no coefficient for an intake, so "
                "its own dose is external only.",
                nuclide=emission.nuclide,
            ),
            "data",
        )


def are_all(emissions: Sequence[Emission], study: Sections) -> bool:
    """Whether no release was left out for a fault. Only then can a nuclide be called unreleased."""
    return len(emissions) == sum(len(source.releases) for source in study.sources.values())


def check_released(
    place: str, nuclide: str, study: Sections, emissions: Sequence[Emission]
) -> None:
    if are_all(emissions, study):
        check_choice(place, nuclide, [emission.nuclide for emission in emissions])


def active_sources(book: Builder, emissions: Iterable[Emission]) -> list[str]:
    """The sources that can release anything, or all of them if none can."""
    sources = [(emission.source, book.span(emission.release)[1]) for emission in emissions]
    active = [name for name, most in sources if most != 0] or [name for name, _ in sources]
    return list(dict.fromkeys(active))


def _form(book: Builder, place: str, nuclide: str, stated: str, given: Given) -> Form:
    forms = forms_of(nuclide)
    if stated not in forms:
        raise InputError(
            _lacks(nuclide, stated, forms) if stated else _split(nuclide, given), at=place
        )
    of_deposit = [f"ground.{nuclide}", *(f"foliar.{nuclide}.{food}" for food in FOODS)]
    if not stated and forms[""].carried == "gas" and any(map(book.is_overridden, of_deposit)):
        book.note(
            Message(
                "{nuclide} is taken as an aerosol, since the study gives values for its deposit.",
                nuclide=nuclide,
            ),
            "assumptions",
        )
        return forms["aerosol"]
    return forms[stated]


def _lacks(nuclide: str, stated: str, forms: Iterable[str]) -> Message:
    return Message(
        "{nuclide} has no form '{form}'; write one of {choices}",
        nuclide=nuclide,
        form=stated,
        choices=[f'"{nuclide} {form}"' if form else f'"{nuclide}"' for form in forms],
    )


def _split(nuclide: str, given: Given) -> Message:
    amounts = {"elemental": given.nominal, "organic": 0, "aerosol": 0}
    return Message(
        "iodine deposits up to 200 times faster in one form than in another, so split the release "
        'by form. If the shares are unknown, write "{nuclide} elemental" for all of it, which as a '
        "rule gives the highest dose nearby. Paste these lines in its place, and move to the other "
        "forms what was measured in them:\n\n{lines:lines}\n",
        nuclide=nuclide,
        lines=[f'"{nuclide} {form}" = "{amount:.6g} Bq/a"' for form, amount in amounts.items()],
    )


Member = TypeVar("Member", bound=Emission | None)


def by_form(emissions: Iterable[Member]) -> dict[str, list[Member]]:
    """The emissions that deposit alike, in the order of a transport table. None is a gas."""
    forms: dict[str, list[Member]] = {}
    for emission in emissions:
        form = getattr(emission, "form", None)
        forms.setdefault(form if form in DEPOSITION else "gas", []).append(emission)
    return forms
