"""Daughters that grow in while the plume travels, and add to the cloud and to inhalation.

A daughter stays with its parent: it leaves the plume as fast as the parent's form does, and what
it would add on the ground or in food by settling on its own is not counted.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.data import library
from uncertain_dose.messages import Message
from uncertain_dose.models import nuclides
from uncertain_dose.models.air.coefficients import pathways_of
from uncertain_dose.models.air.emissions import Emission
from uncertain_dose.models.air.forms import NOBLE_GASES, RADON
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.progeny import Chain
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import air_dose
from uncertain_dose.physics.chains import bateman
from uncertain_dose.physics.constants import SECONDS_PER_YEAR

#: A daughter that never gives this share of its parent's dose is left out.
_NEGLIGIBLE = 1e-3
#: The wind [m/s] that sets the travel times over which that is judged.
_LIGHT_WIND = 1.0
#: The share of the parent's ground dose that is counted there, to allow for shielding.
_SHIELDED = 0.1
#: A daughter with a shorter half-life [s] is at equilibrium within tens of metres, if what it comes
#: from lives this many times longer.
_FLEETING, _OUTLIVES = 5.0, 1000
#: Activities are tabulated from 2**-8 s to a year. Interpolation costs 2e-5 (λt)² of accuracy.
_FIRST, _OCTAVES, _PER_OCTAVE = -8, 33, 64
_TIMES = 2 ** (_FIRST + np.arange(_OCTAVES * _PER_OCTAVE) / _PER_OCTAVE)
#: Smaller activities would make products that are subnormal in single precision, which is slow.
_FLOOR = 2e-13

_SKIN = Quantity(
    Message("Skin dose coefficient of a daughter in the cloud"),
    "Sv m3/(Bq s)",
    "dose_coefficients",
    spread=judgement(1.3),
)


@lru_cache(maxsize=256)
def _activities(nuclide: str, rate: float) -> dict[str, Array]:
    """Of a nuclide with this decay constant and of its descendants, at `_TIMES`."""
    chain = Chain.of(nuclide)
    decay = {nuclide: rate, **chain.decay}
    return bateman(nuclide, chain.branches, decay, _TIMES[:_PER_OCTAVE], _OCTAVES)


@dataclass(frozen=True)
class Daughter:
    """A descendant that has a transport channel of its own."""

    name: str
    parent: str


@dataclass(frozen=True, eq=False)
class Clock:
    """Reads daughters' activities at travel times shaped (realisation, wind, distance)."""

    times: Array

    @cached_property
    def _places(self) -> tuple[Array, Array]:
        place = ((np.log2(self.times) - _FIRST) * _PER_OCTAVE).clip(0, len(_TIMES) - 2)
        below = np.floor(place)
        return below.astype(np.intp), place - below

    def activity(self, daughter: Daughter, rate: Array) -> Array:
        """Per becquerel released of a parent whose decay constant is `rate`, by realisation."""
        index, beyond = self._places
        if len(rate) > 1:
            index = index + len(_TIMES) * np.arange(len(rate))[:, None, None]
        tables = [_table(daughter, each) for each in rate.tolist()]
        values, slopes = np.hstack(tables) if len(rate) > 1 else tables[0]
        activity = slopes.take(index, mode="wrap")  # the mode that checks least
        activity *= beyond
        activity += values.take(index, mode="wrap")
        return activity


@lru_cache(maxsize=256)
def _table(daughter: Daughter, rate: float) -> Array:
    """A daughter's activity at `_TIMES`, and below that its step to the next of them."""
    activity = _activities(daughter.parent, rate)[daughter.name].clip(_FLOOR, np.inf)
    return np.array([activity, np.diff(activity, append=0)], np.float32)


@dataclass(frozen=True)
class Term:
    """A nuclide in the cloud, whose activity is `share` of its carrier's. None is the parent."""

    nuclide: str
    carrier: Daughter | None
    share: float = 1.0


@dataclass(frozen=True, eq=False)
class Flight:
    """The daughters of one emission that matter within the site's travel times."""

    emission: Emission
    #: Those in the cloud's effective dose, and in its dose to the skin.
    cloud: Sequence[Term] = ()
    skin: Sequence[Term] = ()
    inhaled: Sequence[Daughter] = ()

    @classmethod
    def of(cls, book: Builder, study: Sections, emission: Emission) -> "Flight":
        parent = emission.nuclide
        rate = book.nominal_if_any(f"decay.{parent}") or 0.0
        if not (study.method.progeny and library.daughters(parent) and rate > 0):
            return cls(emission)
        activity = _activities(parent, rate)
        reached = study.site.farthest / _LIGHT_WIND >= _TIMES
        at_fence = np.interp(min(study.site.boundary) / _LIGHT_WIND, _TIMES, activity[parent])
        # Beyond the fence the parent is compared as it was there, or any trace would outweigh it.
        beside = np.maximum(activity[parent], max(at_fence, _FLOOR))
        most = {m: (each / beside)[reached].max(initial=0) for m, each in activity.items()}
        terms = _terms(parent, rate)
        held = {m for each in activity for m in library.held(each, "cloud")}
        excluded = {*study.exclude.get(parent, ()), *study.exclude.get(emission.species, ())}

        def in_cloud(organ: library.Organ) -> list[Term]:
            matter = {
                member
                for member in set(activity) - held
                if most[member] * _external(member, "cloud", organ) > least[organ]
            }
            return [] if "cloud" in excluded else [t for t in terms if t.nuclide in matter]

        least = {organ: _NEGLIGIBLE * x for organ, x in _dose_rates(book, study, emission).items()}
        # Radon's progeny are inhaled by its equilibrium factor.
        is_breathed = "inhalation" not in excluded and parent != RADON
        return cls(
            emission,
            cloud=() if _is_given(book, f"cloud.{parent}") else in_cloud("effective"),
            skin=in_cloud("skin") if study.limits else (),
            inhaled=[
                Daughter(member, parent)
                for member in library.descendants(parent)
                if is_breathed
                and most[member] * _inhaled(member) > least["effective"]
                and not all(
                    _is_given(book, _inhalation_key(emission, age)) for age in study.method.ages
                )
            ],
        )

    @property
    def daughters(self) -> list[Daughter]:
        carriers = [term.carrier for term in (*self.cloud, *self.skin) if term.carrier]
        return list(dict.fromkeys([*carriers, *self.inhaled]))

    def add_cloud(self, book: Builder, organ: str) -> dict[Term, str]:
        """The parameter that holds each term's coefficient. `organ` is as in `add_unit_doses`."""
        if not organ:
            return {term: nuclides.external(book, "cloud", term.nuclide) for term in self.cloud}
        # The other organs fall back on what the study gives for the skin.
        if any(is_organ_given(book, self.emission, each) for each in (organ, "skin ")):
            return {}
        return {
            term: book.add(
                f"progeny.skin.cloud.{term.nuclide}",
                _SKIN.of(library.external(term.nuclide, "cloud", "skin")).about(term.nuclide),
            )
            for term in self.skin
        }

    def add_inhalation(
        self, book: Builder, daughter: Daughter, ages: Sequence[str]
    ) -> list[nuclides.Pair]:
        pairs = nuclides.internal(book, "inhalation", daughter.name, ages)
        return [
            nuclides.ABSENT if _is_given(book, _inhalation_key(self.emission, age)) else pair
            for age, pair in zip(ages, pairs, strict=True)
        ]


def _terms(parent: str, rate: float) -> list[Term]:
    """Every descendant, each as its own carrier or, if fleeting, as shares of those it follows."""
    chain = Chain.of(parent)
    decay = {parent: rate, **chain.decay}
    carried: dict[str, Mapping[Daughter | None, float]] = {parent: {None: 1.0}}
    for member, parents in chain.branches.items():
        shares: dict[Daughter | None, float] = {}
        for each, branch in parents.items():
            for carrier, share in carried[each].items():
                shares[carrier] = shares.get(carrier, 0) + branch * share
        fastest = max(decay[carrier.name if carrier else parent] for carrier in shares)
        is_fleeting = decay[member] > max(math.log(2) / _FLEETING, _OUTLIVES * fastest)
        carried[member] = shares if is_fleeting else {Daughter(member, parent): 1.0}
    return [Term(member, *each) for member in chain.branches for each in carried[member].items()]


def _external(nuclide: str, geometry: str, organ: library.Organ) -> float:
    return library.external(nuclide, geometry, organ).value or 0.0


def _inhaled(nuclide: str) -> float:
    """The dose rate from breathing a daughter, at the worst age [Sv m3/(Bq s)]."""
    if nuclides.element_of(nuclide) in NOBLE_GASES:
        return 0.0
    form = library.usual_form("inhalation", nuclide)
    return max(
        (library.internal("inhalation", nuclide, form, age).value or 0) * volume / SECONDS_PER_YEAR
        for age, volume in nuclides.YEARLY_BREATHING.items()
    )


def _inhalation_key(emission: Emission, age: str) -> str:
    name = emission.species.replace(" ", ".") if emission.row else emission.nuclide
    return f"inhalation.{name}.{age}"


def _is_given(book: Builder, name: str) -> bool:
    """Whether a parameter's value comes from the study, and so has no standing in a table."""
    return name in book.parameters and not book.parameters[name].status


def is_organ_given(book: Builder, emission: Emission, organ: str) -> bool:
    """Whether the study gives an organ's cloud coefficient of the released nuclide."""
    return _is_given(book, f"{organ.strip()}.cloud.{emission.nuclide}")


def _dose_rates(book: Builder, study: Sections, emission: Emission) -> dict[str, float]:
    """Low estimates, with no food, of the parent's dose rates per concentration [Sv m3/(Bq s)]."""
    nuclide, pathways = emission.nuclide, pathways_of(emission, study)
    settling = _SHIELDED * (book.nominal_if_any(f"weather.deposition_speed.{emission.form}") or 0)
    decay = book.nominal_if_any(f"decay.{nuclide}") or 0
    exposure = {"cloud": 1.0, "ground": float(air_dose.ground_dose(settling, 1.0, decay))}
    exposure = {way: each for way, each in exposure.items() if way in pathways}
    breathing = nuclides.YEARLY_BREATHING["adult"] / SECONDS_PER_YEAR * ("inhalation" in pathways)
    per_coefficient = {f"{way}.{nuclide}": each for way, each in exposure.items()}
    external = sum(each * (book.nominal_if_any(key) or 0) for key, each in per_coefficient.items())
    inhaled = breathing * (book.nominal_if_any(_inhalation_key(emission, "adult")) or 0)
    skin = sum(each * _external(nuclide, way, "skin") for way, each in exposure.items())
    return {"effective": external + inhaled, "skin": max(skin, external)}


def explain_flights(book: Builder, flights: Sequence[Flight]) -> None:
    grown = [
        name
        for flight in flights
        for name in (*(t.nuclide for t in flight.cloud), *(d.name for d in flight.inhaled))
    ]
    if grown:
        book.note(
            Message(
                "Daughters grow in as the plume travels: {daughters}. Their dose from the cloud "
                "and from breathing is booked under the released nuclide. What they would add by "
                "settling on their own is not counted.",
                daughters=list(dict.fromkeys(grown)),
            )
        )
