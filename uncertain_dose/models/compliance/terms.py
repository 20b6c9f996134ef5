"""The terms that add up to a concentration or a level: calculated, measured or given."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from uncertain_dose.arrays import Array
from uncertain_dose.engine.observations import Release
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Text, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.compliance import ranges
from uncertain_dose.models.compliance.search import Search
from uncertain_dose.models.compliance.sections import Measured, Sections, Site, Stack
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import check_choice
from uncertain_dose.models.spreads import Spread, judgement
from uncertain_dose.physics import ond86
from uncertain_dose.physics.dispersion import SECTOR_COUNT
from uncertain_dose.sampling.families import LogNormal
from uncertain_dose.sampling.parameters import POSITIVE, Range

CONCENTRATION = Quantity(
    Message("Concentration"),
    "mg/m3",
    "concentrations",
    spread=judgement(1.3),
    plausible=ranges.CONCENTRATION,
)
_STACK = Quantity("", "m", "stacks", spread=judgement(1.02), range=POSITIVE)
_TEMPERATURE = _STACK.but(unit="K", spread=judgement(1.01), range=Range(200, 2000))
_GEOMETRY = {
    "height": _STACK.but(title=Message("Height of the release"), plausible=ranges.HEIGHT),
    "diameter": _STACK.but(title=Message("Diameter of the mouth"), plausible=ranges.DIAMETER),
    "exit_speed": _STACK.but(
        title=Message("Speed at the mouth"),
        unit="m/s",
        spread=judgement(1.1),
        plausible=ranges.EXIT_SPEED,
    ),
    "exit_temperature": _TEMPERATURE.but(
        title=Message("Temperature at the mouth"), plausible=ranges.EXIT_TEMPERATURE
    ),
}
_EMISSION = Quantity(
    term("rate", "Emission"), "g/s", "emissions", spread=judgement(1.2), plausible=ranges.EMISSION
)
_AIR = "site.air_temperature"
#: Results are named after a stack and a substance, which fill the braces.
_SEARCHED = {
    "highest": "Cm of {}: {}",
    "distance": "xm of {}",
    "wind": "um of {}",
    "height": "stacks.{}.height",
}
_OUTPUTS = (
    (
        "highest_concentration",
        Message("Highest concentration of one stack, Cm"),
        "mg/m3",
        "Cm of {}: {}",
    ),
    ("highest_distance", Message("Distance of the highest concentration, xm"), "m", "xm of {}: {}"),
    ("worst_wind", Message("Worst wind speed, um"), "m/s", "um of {}"),
)


@dataclass(frozen=True)
class Term:
    """One source's part of a sum, with its upper uncertainty at P = 0.95 as a share of it."""

    member: str
    value: str
    uncertainty: float


@dataclass(frozen=True)
class Plumes:
    """The terms that come from stacks, with the search that gives them and what it reads."""

    search: Search
    reads: dict[str, str]
    terms: list[Term]


def error_factor(book: Builder, name: str, uncertainty: float, *subjects: Text) -> str:
    """The stated uncertainty as a distribution: lognormal, with its P95 at 1 + uncertainty."""
    spread = None
    if uncertainty > 0:
        gsd = math.exp(math.log1p(uncertainty) / ndtri(0.95))
        spread = Spread(LogNormal(gm=1, gsd=gsd), "user", Message("the stated uncertainty"))
    return book.add(
        name,
        Quantity(term("of a value", "Error"), "", "stated_uncertainty", 1, spread).about(*subjects),
    )


def _stated_share(given: Measured, key: str) -> float:
    if (given.uncertainty is None) == (given.absolute_uncertainty is None):
        raise InputError(
            Message("give either uncertainty, a share of the value, or absolute_uncertainty"),
            at=key,
        )
    if given.uncertainty is not None:
        return given.uncertainty
    if given.value.nominal == 0:
        raise InputError(
            Message("0 has no meaning beside an uncertainty; give half the detection limit"),
            at=f"{key}.value",
        )
    return (given.absolute_uncertainty or 0.0) / given.value.nominal


def given_term(book: Builder, key: str, given: Measured, substance: str, source: Text) -> Term:
    value = book.add(f"{key}.value", CONCENTRATION.about(substance, source), given.value)
    share = _stated_share(given, key)
    if given.value.distribution is not None:
        book.note(
            Message(
                "The guideline tests the highest value, and here its test takes the nominal of a "
                "distribution, by default the median: {name}.",
                name=substance,
            ),
            "data",
        )
    error = error_factor(book, f"{key}.error", share, substance, source)
    return Term(substance, book.times(f"{key} with its error", value, error), share)


def _worst_case(
    height: Array,
    diameter: Array,
    exit_speed: Array,
    exit_temperature: Array,
    air_temperature: Array,
) -> ond86.WorstCase:
    return ond86.worst_case(height, diameter, exit_speed, exit_temperature - air_temperature)


class Stacks:
    """Concentrations by ОНД-86."""

    def __init__(self, book: Builder, study: Sections) -> None:
        self.book, self.study = book, study
        #: The pairs of a stack and a substance that it emits.
        self.emissions: list[tuple[str, str]] = []
        with book.part():
            air = _TEMPERATURE.but(
                title=Message("Mean air temperature"), plausible=ranges.AIR_TEMPERATURE
            )
            book.add(_AIR, air, self.site.air_temperature)
            if len(self.site.boundary) not in (1, SECTOR_COUNT):
                book.refuse(
                    Message("give one distance, or 16 from north, clockwise"), "site.boundary"
                )
        for name, stack in study.stacks.items():
            with book.part():
                self._check_place(name, stack)
            with book.part():
                self._add_stack(name, stack)
        self._add_outputs()
        book.note(
            Message(
                "Concentrations are calculated by ОНД-86, written from general knowledge of it; "
                "order 273 of Minprirody (2017) has since replaced that method. The maximum is "
                "over wind direction, wind speed and every point on or outside the boundary."
            )
        )

    @property
    def site(self) -> Site:
        if self.study.site is None:
            raise InputError(
                Message("stacks need this table; add boundary, stratification and air_temperature"),
                at="site",
            )
        return self.study.site

    @cached_property
    def centre(self) -> Array:
        return np.mean([(stack.east, stack.north) for stack in self.study.stacks.values()], axis=0)

    def _check_place(self, name: str, stack: Stack) -> None:
        if math.dist((stack.east, stack.north), self.centre) >= min(self.site.boundary):
            raise InputError(
                Message(
                    "this lies outside site.boundary, which runs from the stacks' centre; "
                    "widen that"
                ),
                at=f"stacks.{name}",
            )

    def _add_stack(self, name: str, stack: Stack) -> None:
        book = self.book
        geometry = {
            key: book.add(f"stacks.{name}.{key}", quantity.about(name), getattr(stack, key))
            for key, quantity in _GEOMETRY.items()
        }
        results = {
            "concentration": f"c of {name}",
            "distance": f"xm of {name}",
            "wind": f"um of {name}",
        }
        book.stage(results, _worst_case, air_temperature=_AIR, **geometry)
        error = f"stacks.{name}.error"
        with book.part():
            error_factor(book, error, stack.uncertainty, name)
        for substance, given in stack.emissions.items():
            emission = book.add(
                f"emission.{name}.{substance}", _EMISSION.about(name, substance), given
            )
            book.releases[emission] = Release(substance, name)
            with book.part():
                check_choice(f"stacks.{name}.emissions", substance, self.study.substances)
                settling = self.study.substances[substance].settling
                label, constant = (
                    f"{name}: {substance}",
                    self.site.stratification * self.site.terrain * settling,
                )
                book.times(f"Cm of {label}", f"c of {name}", emission, error, constant)
                book.formula(
                    f"xm of {label}",
                    ond86.settled_distance,
                    distance=f"xm of {name}",
                    settling=settling,
                )
                self.emissions.append((name, substance))

    def _add_outputs(self) -> None:
        labels = [f"{stack}: {substance}" for stack, substance in self.emissions]
        self.book.dimension("emission", labels, title=term("dimension", "emission"))
        for output, title, unit, result in _OUTPUTS:
            names = [result.format(*pair) for pair in self.emissions]
            self.book.stack(self.book.output(output, title, unit, "emission"), names)

    def plumes(self, label: str, title: Text, substances: Iterable[str]) -> Plumes | None:
        """The stacks' emissions of `substances`, for the item with this `label` and `title`."""
        stacks = self.study.stacks
        pairs = [(n, s) for s in substances for n in stacks if s in stacks[n].emissions]
        if not pairs:
            return None
        east, north = np.transpose(
            [(stacks[n].east, stacks[n].north) for n, _ in pairs] - self.centre
        )
        settling = np.array([self.study.substances[substance].settling for _, substance in pairs])
        boundary = np.resize(self.site.boundary, SECTOR_COUNT)
        reads = {
            key: self.book.stack(f"{label} {key}", [result.format(*pair) for pair in pairs])
            for key, result in _SEARCHED.items()
        }
        terms = [
            Term(s, f"{s} from {n} at the worst place for {label}", stacks[n].uncertainty)
            for n, s in pairs
        ]
        for each, (stack, substance) in zip(terms, pairs, strict=True):
            shown = Message(
                "{substance} from {stack} at the worst place for {item}",
                substance=substance,
                stack=stack,
                item=title,
            )
            self.book.intermediate(each.value, shown, "mg/m3")
        kinds = [(n, self.study.substances[s].settling) for n, s in pairs]
        plume = np.array([list(dict.fromkeys(kinds)).index(kind) for kind in kinds])
        search = Search(east, north, settling, plume, boundary, self.site.highest_wind)
        return Plumes(search, reads, terms)
