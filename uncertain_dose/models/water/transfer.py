"""Kd and the transfer factors of fish and farms, by element."""

from dataclasses import replace

from uncertain_dose import data
from uncertain_dose.data import library
from uncertain_dose.messages import Message
from uncertain_dose.models import spreads
from uncertain_dose.models.elements import of_element
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import Spread, judgement
from uncertain_dose.sampling.families import LogNormal
from uncertain_dose.sampling.parameters import FRACTION

_KD = Quantity(Message("Distribution coefficient Kd"), "m3/kg", "kd")
_FISH = Quantity(Message("Concentration factor of fish"), "m3/kg", "fish_transfer")
_FARM = {
    "vegetable_uptake": ("Fv", Quantity(Message("Uptake from soil by vegetables")), None),
    "fodder_uptake": ("Fv1", Quantity(Message("Uptake from soil by fodder")), ("fv", "pasture")),
    "meat_transfer": ("F_meat", Quantity(Message("Transfer to meat"), "d/kg"), ("f_meat", "beef")),
    "milk_transfer": (
        "F_milk",
        Quantity(Message("Transfer to milk"), "d/L", range=FRACTION),
        ("f_milk", "cow"),
    ),
}
#: For an element that the guide lacks. One that it has is judged by its own value.
_ANY_ELEMENT = {
    "kd": Plausible((1e-4, 1e4)),
    "fish": Plausible((1e-4, 500)),
    "vegetable_uptake": Plausible((1e-6, 100)),
    "fodder_uptake": Plausible((1e-5, 500)),
    "meat_transfer": Plausible((1e-7, 1)),
    "milk_transfer": Plausible((1e-8, 0.3)),
}
#: Carbon in milk and meat [kg/kg], over that in a day's dry fodder: 40 % of 16 and of 12 kg.
_CARBON_BALANCE = {"F_milk": 0.065 / (0.4 * 16), "F_meat": 0.2 / (0.4 * 12)}
#: In m3/kg, for the ocean's margin.
_CARBON_KD_AT_SEA = 1.0
#: Where the library has no Kd. Nitrogen is a nutrient, and oxygen moves with the water.
_KD_ANALOGUES = {"N": "P", "O": "Cl"}


def element_quantity(name: str, element: str, water: str) -> Quantity:
    """`kd`, `fish` or a farm transfer factor of one element, which all its isotopes share."""
    spread: Spread | None
    if name == "kd":
        key, quantity, spread = f"kd_{water}", _KD, _kd_spread(element, water)
    elif name == "fish":
        key, quantity = f"fish_{water}", _FISH
        spread = spreads.published(f"cr_fish_{water}", element, scale=1e-3)
    else:
        key, quantity, row = _FARM[name]
        quantity = quantity.but(group="farm_transfer")
        spread = spreads.published(row[0], element, row[1]) if row else None
    table, column = library.ELEMENT_QUANTITIES[key]
    if data.cell(table, element, column).value is not None:
        return of_element(quantity, key, element, spread)
    quantity = quantity.but(plausible=_ANY_ELEMENT[name])
    return _with_gap_filled(of_element(quantity, key, element, _centred(spread)), key, element)


def _centred(spread: Spread | None) -> Spread | None:
    """The same width, with the nominal as its median."""
    if spread is None or spread.relative:
        return spread
    factor = spread.distribution.scaled(1 / spread.distribution.median)
    return replace(spread, distribution=factor, relative=True)


def _with_gap_filled(quantity: Quantity, key: str, element: str) -> Quantity:
    """`quantity`, with a value for the few gaps of the library that a discharge can meet."""
    if quantity.default is not None:
        return quantity
    if element == "C" and key in _CARBON_BALANCE:
        source = Message("specific activity: carbon in the food over that in a day's fodder")
        return quantity.but(default=_CARBON_BALANCE[key], source=source, status="derived")
    if (element, key) == ("C", "kd_sea"):
        source = Message("IAEA TRS-422, recalled")
        return quantity.but(default=_CARBON_KD_AT_SEA, source=source, status="recalled")
    if key.startswith("kd") and element in _KD_ANALOGUES:
        cell = library.transfer(key, like := _KD_ANALOGUES[element])
        source = Message("as for {element}: {source}", element=like, source=cell.citation)
        return quantity.of(cell).but(source=source, status="analogue", spread=judgement(5))
    return quantity


def _kd_spread(element: str, water: str) -> Spread | None:
    if water == "fresh":
        found = (
            spreads.published("kd_fresh", element, kind, 1e-3)
            for kind in ("field", "mixed", "adsorption")
        )
        return next(filter(None, found), None)
    row = spreads.published_rows("kd_sea", "all")[0]  # an order of magnitude each way
    return spreads.cited(row, LogNormal(p2_5=float(row["min"]), p97_5=float(row["max"])))
