"""The food chain of IAEA SRS-19, with its rates and factors as parameters.

A parameter has the water model's name where it is the same thing with the same value.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from uncertain_dose.arrays import Array
from uncertain_dose.data import library
from uncertain_dose.messages import Message
from uncertain_dose.models import farming, nuclides
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.elements import of_element
from uncertain_dose.models.missing import Hint
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.physics import food_chain, water_dose
from uncertain_dose.physics.constants import SECONDS_PER_DAY
from uncertain_dose.sampling.parameters import FRACTION, NON_NEGATIVE

_SOURCE = Message("IAEA SRS-19")
_farm = partial(farming.constant, source=_SOURCE)
_FARM = {
    **farming.shared(_SOURCE),
    "vegetables.exposure": _farm(Message("Time for which crops catch the deposit"), 60, "d", 1.3),
    "fodder.exposure": _farm(Message("Time for which fodder catches the deposit"), 30, "d", 1.3),
    "crops.storage": _farm(Message("Storage of crops"), 1, "d", 1.5, NON_NEGATIVE).but(
        source=Message("assumed"), plausible=Plausible((0, 730))
    ),
}
_ROOT_ZONE_LOSS = _farm(Message("Loss from the root zone"), 1.4e-4, "1/d", 2, NON_NEGATIVE)
#: In 1/d. Other elements stay.
_LOSS_RATES = {"Cs": 1.4e-4, "Sr": 1.4e-4, "I": 1.4e-3, "Tc": 1.4e-3}
_BY_ELEMENT = {
    "vegetables": ("vegetable_uptake", "Fv", Quantity(Message("Uptake from soil by vegetables"))),
    "fodder": ("fodder_uptake", "Fv1", Quantity(Message("Uptake from soil by fodder"))),
    "meat": ("meat_transfer", "F_meat", Quantity(Message("Transfer to meat"), "d/kg")),
    "milk": (
        "milk_transfer",
        "F_milk",
        Quantity(Message("Transfer to milk"), "d/L", range=FRACTION),
    ),
}
#: A food is ruled out if less than this share of a nuclide outlasts its storage.
_NOTHING_LEFT = 1e-12


@dataclass(frozen=True)
class _Chain:
    """The chain, written once for stages and for plain numbers."""

    value: Callable[[str, Quantity], Any]
    formula: Callable[..., Any]
    nuclide: str
    decay: str | float

    def transfer(self, route: str, product: str) -> Any:
        name = f"{route} transfer of {self.nuclide} to {product}"
        stored = {"decay": self.decay, "days": self._farm(f"{product}.storage")}
        if product == "crops":
            crop = self._plant(route, "vegetables")
            return self.formula(name, water_dose.after_storage, transfer=crop, **stored)
        feed = self.formula(
            f"{route} transfer of {self.nuclide} to feed",
            water_dose.feed_transfer,
            fresh=self._plant(route, "fodder"),
            decay=self.decay,
            days=self._farm("fodder.storage"),
            pasture_share=self._farm("fodder.pasture_share"),
        )
        cattle = {"factor": self._by_element(product), "daily": self._farm(f"{product}.fodder")}
        return self.formula(name, water_dose.animal_transfer, feed=feed, **cattle, **stored)

    def _plant(self, route: str, plant: str) -> Any:
        name = f"{route} transfer of {self.nuclide} to {plant}"
        if route == "foliar":
            return self.formula(
                name,
                food_chain.foliar_transfer,
                decay=self.decay,
                interception=self._farm(f"{plant}.interception"),
                weathering=self._farm("plants.weathering"),
                days=self._farm(f"{plant}.exposure"),
            )
        element = library.element_of(self.nuclide)
        loss = _ROOT_ZONE_LOSS.but(default=_LOSS_RATES.get(element, 0)).about(element)
        return self.formula(
            name,
            food_chain.root_transfer,
            decay=self.decay,
            uptake=self._by_element(plant),
            loss=self.value(loss_of(self.nuclide), loss),
            days=self._farm("soil.build_up"),
            soil=self._farm(f"{plant}.soil"),
        )

    def _farm(self, name: str) -> Any:
        return self.value(name, _FARM[name])

    def _by_element(self, receiver: str) -> Any:
        """Where RB-126-21 gives the water model a factor of its own, the name ends in ".srs19"."""
        name, key, quantity = _BY_ELEMENT[receiver]
        element = library.element_of(self.nuclide)
        is_shared = library.transfer(key, element) == library.transfer(key, element, printed=False)
        quantity = of_element(quantity.but(group="farm_transfer"), key, element, printed=False)
        return self.value(f"{name}.{element}" + ("" if is_shared else ".srs19"), quantity)


def loss_of(nuclide: str) -> str:
    """The name of the chain's loss from the root zone."""
    return f"root_zone_loss.{library.element_of(nuclide)}"


def add_transfer(book: Builder, route: str, nuclide: str, product: str, hint: Hint) -> str:
    """The result that holds the "foliar" or "root" factor of "crops", "milk" or "meat" [m2/kg]."""

    def parameter(name: str, quantity: Quantity) -> str:
        return book.add(name, quantity, hint=hint)

    chain = _Chain(parameter, book.formula, nuclide, nuclides.decay(book, nuclide))
    return str(chain.transfer(route, product))


def default_transfer(route: str, nuclide: str, product: str, decay: float) -> float:
    """The same factor as a number, with every parameter at its default."""

    def evaluate(_: str, function: Callable[..., Array], **arguments: float) -> Array:
        return function(**arguments)

    chain = _Chain(lambda _, quantity: quantity.default, evaluate, nuclide, decay)
    return float(chain.transfer(route, product))


def decays_in_storage(book: Builder, nuclide: str, product: str) -> bool:
    """Whether nothing of a nuclide is left when a product is eaten."""
    name = f"{product}.storage"
    days = _FARM[name].default or 0
    if book.is_overridden(name):
        days = book.span(book.add(name, _FARM[name]))[0]
    decay = book.span(nuclides.decay(book, nuclide))[0]
    return decay * days * SECONDS_PER_DAY > -math.log(_NOTHING_LEFT)
