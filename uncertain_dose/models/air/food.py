"""From a deposit to food: the guideline's tables, and the chain of SRS-19 where they end."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from uncertain_dose import data
from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message, Text, term
from uncertain_dose.models import nuclides
from uncertain_dose.models.air import food_chain
from uncertain_dose.models.air.coefficients import rows_of
from uncertain_dose.models.air.emissions import Emission
from uncertain_dose.models.air.exposure import Exposure
from uncertain_dose.models.air.pathways import INGESTION
from uncertain_dose.models.air.people import FOODS
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.transport import Transport
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.doubts import Doubt
from uncertain_dose.models.missing import Hint
from uncertain_dose.models.nuclides import ABSENT, Pair
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import Spread, judgement
from uncertain_dose.models.terms import FOOD_NAMES
from uncertain_dose.physics.air_dose import ingestion_dose
from uncertain_dose.physics.food_chain import TABULATED_LOSS, root_share
from uncertain_dose.sampling.families import LogNormal

_TRANSFER = {
    "foliar": Quantity(Message("Transfer from leaves to food"), "m2/kg", "food_transfer"),
    "root": Quantity(Message("Transfer from soil to food"), "m2/kg", "food_transfer"),
}
_TRANSFER_GSD = {"foliar": {"crops": 2, "animals": 2.5}, "root": {"crops": 3, "animals": 3.5}}
#: The tabulated foliar milk factors of I-131 and Sr-90 may be ten times too low.
_MAY_BE_TENFOLD = Spread(LogNormal(p5=0.6, p95=10))
#: A doubt that would raise the dose by less is not worth a line.
_NOTICEABLE = 1.01
_IN_THE_END = "root in the long run"

_Origin = Literal["study", "table", "chain", "decayed"]


class _Cell(NamedTuple):
    """One factor from a deposit to a food."""

    route: str
    nuclide: str
    food: str

    @property
    def name(self) -> str:
        return ".".join(self)

    @property
    def product(self) -> str:
        return self.food if self.food in ("milk", "meat") else "crops"

    @property
    def tabulated(self) -> data.Cell:
        table = data.table("food_transfer")  # the rows of U, Pu, Am and Cm serve every isotope
        of_element = (self.route, nuclides.element_of(self.nuclide), self.food)
        return table.get(self) or table.get(of_element, data.Cell())


def add_food_transfer(
    book: Builder, study: Sections, emissions: Sequence[Emission], foods: Collection[str]
) -> None:
    """Declare "foliar" and "root", shaped (realisation, emission, food), and say their origin."""
    origins: dict[_Cell, _Origin] = {}

    def factor(cell: _Cell, hint: Hint) -> Pair:
        origin = origins[cell] = _origin(book, study, cell)
        if origin == "chain":
            return food_chain.add_transfer(book, cell.route, cell.nuclide, cell.product, hint), None
        return ABSENT if origin == "decayed" else _parameter(book, cell)

    def factors(route: str, emission: Emission, hint: Hint) -> list[Pair]:
        return [
            factor(_Cell(route, emission.nuclide, food), hint)
            if emission.deposits and food in foods
            else ABSENT
            for food in FOODS
        ]

    for route in _TRANSFER if emissions else ():
        row, name = partial(factors, route), _IN_THE_END if route == "root" else route
        book.product(name, rows_of(book, study, emissions, "ingestion", row, [ABSENT] * len(FOODS)))
    if emissions:
        _add_root_so_far(book, emissions, origins)
    if origins:
        _note_model(book, study, origins)
        _note_decayed(book, origins)


def _add_root_so_far(
    book: Builder, emissions: Sequence[Emission], origins: Mapping[_Cell, _Origin]
) -> None:
    """The chain has a loss and a time of its own. Any other factor is read as the table's."""

    def of_chain(name: str, parameter: Callable[[str], str], fill: float) -> str:
        names = [
            [
                parameter(e.nuclide)
                if origins.get(_Cell("root", e.nuclide, f)) == "chain"
                else None
                for f in FOODS
            ]
            for e in emissions
        ]
        return book.stack(name, names, fill)

    book.formula(
        "root",
        _root_so_far,
        factors=_IN_THE_END,
        decay="decay",
        loss=of_chain("loss from the root zone", food_chain.loss_of, TABULATED_LOSS),
        days=of_chain("days of build-up in the root zone", lambda _: "soil.build_up", np.inf),
        years=book.years_of_operation(),
    )


def _root_so_far(factors: Array, decay: Array, loss: Array, days: Array, years: Array) -> Array:
    return factors if np.isinf(years).all() else factors * root_share(decay, loss, days, years)


def _origin(book: Builder, study: Sections, cell: _Cell) -> _Origin:
    if book.is_overridden(cell.name):
        return "study"
    if study.method.food == "guideline" and cell.tabulated.value is not None:
        return "table"
    return "decayed" if food_chain.decays_in_storage(book, cell.nuclide, cell.product) else "chain"


def _parameter(book: Builder, cell: _Cell) -> Pair:
    route, product, element = cell.route, cell.product, nuclides.element_of(cell.nuclide)
    quantity = _TRANSFER[route].of(cell.tabulated).about(cell.nuclide, FOOD_NAMES[cell.food])
    name = book.add(cell.name, quantity)
    spread = judgement(_TRANSFER_GSD[route]["crops" if product == "crops" else "animals"])
    if (route, product) == ("foliar", "milk") and element in ("I", "Sr"):
        spread = _MAY_BE_TENFOLD
    factor = f"{route}_factor.{element}.{product}"
    return book.factored(
        name, factor, _TRANSFER[route].factor(spread).about(element, _shown(product))
    )


def _note_model(book: Builder, study: Sections, origins: Mapping[_Cell, _Origin]) -> None:
    if study.method.food == "srs19":
        book.note(
            Message(
                "Transfer to food follows the chain of IAEA SRS-19, in place of the guideline's "
                "tables. The share of wet deposition that stays on leaves is still that of "
                "eq. A.1.7."
            )
        )
        return
    if "table" in origins.values():
        book.note(Message("Transfer to food follows the guideline's tables."))
    in_part = {cell.nuclide for cell, origin in origins.items() if origin in ("table", "study")}
    filled = [
        cell.name if cell.nuclide in in_part else cell.nuclide
        for cell, origin in origins.items()
        if origin == "chain"
    ]
    if filled:
        book.note(
            Message(
                "The guideline has no legible food factors for these, so the chain of IAEA SRS-19 "
                "gives them: {filled}.",
                filled=list(dict.fromkeys(filled)),
            ),
            "data",
        )


def _note_decayed(book: Builder, origins: Mapping[_Cell, _Origin]) -> None:
    decayed = [cell for cell, origin in origins.items() if origin == "decayed"]
    lost = {
        product: list(dict.fromkeys(cell.nuclide for cell in decayed if cell.product == product))
        for product in dict.fromkeys(cell.product for cell in decayed)
    }
    for names in dict.fromkeys(map(tuple, lost.values())):
        book.note(
            Message(
                "In these foods nothing is left of {nuclides} after storage: {foods}.",
                nuclides=list(names),
                foods=[_shown(product) for product, own in lost.items() if tuple(own) == names],
            ),
            "assumptions",
        )


def _shown(product: str) -> Text:
    return FOOD_NAMES.get(product, term("food", "crops"))


def explain_food(book: Builder, exposure: Exposure) -> None:
    """Size the doubt about the guideline's factors for iodine, once the doses are declared."""

    def by_srs19(cell: _Cell) -> float:
        is_printed = cell.name in book.parameters and not book.is_overridden(cell.name)
        if not is_printed or nuclides.element_of(cell.nuclide) != "I":
            return np.nan
        decay = book.parameters[nuclides.decay(book, cell.nuclide)].nominal
        return food_chain.default_transfer(cell.route, cell.nuclide, cell.product, decay)

    others = np.array(
        [
            [
                [by_srs19(_Cell(route, e.nuclide, food)) for food in FOODS]
                for e in exposure.emissions
            ]
            for route in _TRANSFER
        ]
    )
    if np.isnan(others).all():
        return
    book.stage(
        "dose with the iodine of SRS-19",
        _OtherFactors(exposure, others),
        doses="doses",
        transport="transport",
        diet="diet",
        factors=list(_TRANSFER),
        retention="wet_retention",
    )
    book.doubt(_doubt_iodine, dose="dose", other="dose with the iodine of SRS-19")


@dataclass(frozen=True, eq=False)
class _OtherFactors:
    """Gives the dose of the critical group, sought anew, with some food factors replaced."""

    exposure: Exposure
    #: Shaped (route, emission, food). NaN keeps a factor.
    others: Array

    def __call__(
        self,
        doses: Array,
        transport: Transport,
        diet: Array,
        factors: Sequence[Array],
        retention: Array,
    ) -> Array:
        channels = self.exposure.channels

        def eaten(arrays: Iterable[Array]) -> Array:
            foliar, root = (diet @ each[:, channels.emission].swapaxes(1, 2) for each in arrays)
            wet = channels.wet.astype(float)
            return ingestion_dose(1 - wet, wet, foliar, root, 1.0, retention[:, None, None])

        before = eaten(factors)
        after = eaten(
            np.where(np.isnan(other), own, other)
            for own, other in zip(factors, self.others, strict=True)
        )
        changed = doses.copy()
        changed[:, INGESTION] *= np.divide(after, before, np.ones_like(after), where=before > 0)
        return self.exposure.critical(changed, transport).dose


def _doubt_iodine(dose: float, other: float) -> Doubt | None:
    if not other > _NOTICEABLE * dose:
        return None
    factor = float(other / dose)
    text = Message(
        "The guideline's food factors for iodine lie far below those of IAEA SRS-19, with which "
        'the dose would be {factor:.3g} times higher. method.food = "srs19" takes that model '
        "for all nuclides.",
        factor=factor,
    )
    return Doubt(text, factor)
