"""One substance at one point."""

import math
from dataclasses import dataclass, replace

from uncertain_dose.messages import Message, Text
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.chemical import ranges
from uncertain_dose.models.chemical.factors import DOCUMENT, Factors
from uncertain_dose.models.chemical.sections import CELLS, Media, Sections, Substance
from uncertain_dose.models.chemical.terms import COMMON_PRACTICE, FOOD_NAMES, MEDIUM_NAMES
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import chemical_intake as physics
from uncertain_dose.sampling.families import Normal
from uncertain_dose.sampling.parameters import ANY, FRACTION, POSITIVE

_PROPERTY = Quantity("", "", "substances", range=POSITIVE)
_PROPERTIES = {
    "molar_mass": _PROPERTY.but(title=Message("Molar mass"), unit="g/mol"),
    "henry": _PROPERTY.but(
        title=Message("Henry's constant"), unit="Pa m3/mol", spread=judgement(1.5)
    ),
    "log_kow": _PROPERTY.but(title=Message("lg Kow"), range=ANY),
    "solubility": _PROPERTY.but(title=Message("Solubility"), spread=judgement(1.5)),
    "koc": _PROPERTY.but(title=Message("Koc"), unit="L/kg", spread=judgement(2)),
    "bcf": _PROPERTY.but(
        title=Message("Concentration factor of fish"), unit="L/kg", spread=judgement(2.5)
    ),
    "vapour_pressure": _PROPERTY.but(
        title=Message("Vapour pressure"), unit="mmHg", spread=judgement(1.3)
    ),
    "permeability": _PROPERTY.but(
        title=Message("Permeability of the skin"), unit="cm/h", spread=judgement(2.5)
    ),
    "soil_absorption": _PROPERTY.but(
        title=Message("Share absorbed from soil on the skin"), spread=judgement(2), range=FRACTION
    ),
}
_CONCENTRATION = Quantity(Message("Concentration"), "", "concentrations", spread=judgement(1.5))
_UNITS = {
    "air": "mg/m3",
    "indoor_air": "mg/m3",
    "air_over_water": "mg/m3",
    "environments": "mg/m3",
    "tap_water": "mg/L",
    "open_water": "mg/L",
}


def _shown(medium: str, part: str) -> Text:
    """The part of a medium is one of our foods, or an environment that the user named."""
    return FOOD_NAMES[part] if medium == "food" else part or MEDIUM_NAMES[medium]


class NothingThereError(Exception):
    """A route lacks a property, but its medium holds none of the substance."""


@dataclass
class Contact:
    """Declares the concentrations and properties that the routes ask for."""

    book: Builder
    factors: Factors
    study: Sections
    point: str
    name: str

    def __post_init__(self) -> None:
        self.media: Media = self.study.points[self.point].concentrations[self.name]
        self.substance: Substance = self.study.substances[self.name]
        self.key = f"points.{self.point}.concentrations.{self.name}"
        #: The media that some route has read.
        self.read: set[str] = set()
        #: The media that are not given, each with the first route that needs it.
        self.lacking: dict[str, str] = {}
        #: The routes that have read a concentration not known to be a fixed 0.
        self.carrying: set[str] = set()
        #: By route, the intake over a year.
        self.yearly: dict[str, str] = {}
        #: By route, the intake without the document's doubtful rule: a day's, and then a year's.
        self.otherwise: dict[str, str] = {}
        #: As those two, with the concentration breathed in place of the intake by inhalation.
        #: Only a substance with a reference concentration has them.
        self.in_air: dict[str, str] = {}
        self.in_air_otherwise: dict[str, str] = {}

    def label(self, what: str) -> str:
        return f"{what}: {self.name} at {self.point}"

    def concentration(self, medium: str, part: str = "") -> str:
        given: Given | None = (
            getattr(self.media, medium)[part] if part else getattr(self.media, medium)
        )
        name = ".".join(filter(None, ["concentration", self.point, self.name, medium, part]))
        if given is None:
            self.lacking.setdefault(medium, self.factors.route)
            return name
        self.read.add(medium)
        unit = _UNITS.get(medium, "mg/kg")
        quantity = _CONCENTRATION.but(unit=unit, plausible=ranges.CONCENTRATIONS[unit])
        self.book.add(name, quantity.about(self.name, self.point, _shown(medium, part)), given)
        if self.book.span(name)[1] != 0:
            self.carrying.add(self.factors.route)
        return name

    def check_media(self) -> None:
        """Once all routes are declared: the media that they lack, and those that none has read."""
        for medium, route in self.lacking.items():
            text = Message(
                "the route {route} needs this; add it (0 if none is there), or list the routes to "
                "assess as points.{point}.routes",
                route=route,
                point=self.point,
            )
            self.book.refuse(text, f"{self.key}.{medium}")
        for medium in sorted(self.media.model_fields_set - self.read):
            self.book.warn(
                Message(
                    "Given, but read by no route that is assessed: {names}.",
                    names=[self.name, self.point, medium],
                )
            )

    def has(self, key: str) -> bool:
        """Whether the study gives this property, with the substance or under [parameters]."""
        overridden = self.book.is_overridden(f"substances.{self.name}.{key}")
        return overridden or getattr(self.substance, key) is not None

    def trait(self, key: str, default: float | None = None) -> str:
        route = self.factors.route
        medium = "open_water" if route == "fish" else CELLS[route][1]
        if default is None and not self.has(key) and getattr(self.media, medium) is not None:
            self.concentration(medium)
            if route not in self.carrying:
                raise NothingThereError
        quantity = (
            _PROPERTIES[key]
            .about(self.name)
            .but(
                default=default,
                source=DOCUMENT if key == "soil_absorption" else COMMON_PRACTICE,
                plausible=ranges.PROPERTIES[key],
            )
        )
        hint = Message(
            "list the routes to assess as points.{point}.routes, leaving out {route}",
            point=self.point,
            route=self.factors.route,
        )
        name = self.book.add(
            f"substances.{self.name}.{key}", quantity, getattr(self.substance, key), hint
        )
        own = self.book.parameters[name]
        if key == "log_kow" and math.isfinite(own.nominal) and not self.book.is_set_by_user(name):
            # A logarithm's error adds, while a default spread multiplies and vanishes at 0.
            spread = Normal(mean=own.nominal, sd=max(0.15, 0.07 * abs(own.nominal)))
            self.book.parameters[name] = replace(own, distribution=spread, standing="judgement")
        return name

    def nominal(self, key: str) -> float:
        return self.book.parameters[self.trait(key)].nominal

    def taken(self, concentration: str, rate: str | float = 1.0, share: str | float = 1.0) -> str:
        return self._intake("daily", concentration, rate, share)

    def taken_otherwise(
        self, concentration: str, rate: str | float = 1.0, share: str | float = 1.0
    ) -> None:
        """What `taken` would be without a rule that may be on the unsafe side."""
        self.otherwise[self.factors.route] = self._intake("other daily", concentration, rate, share)

    def _intake(self, what: str, concentration: str, rate: str | float, share: str | float) -> str:
        name = self.label(f"{what} {self.factors.route}")
        weight = self.factors.each("body_weight")
        return self.book.formula(
            name,
            physics.intake,
            concentration=concentration,
            rate=rate,
            body_weight=weight,
            share=share,
        )
