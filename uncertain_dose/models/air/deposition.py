"""How fast each physical form settles and is washed out of the plume."""

from uncertain_dose.messages import Message, about
from uncertain_dose.models.air.terms import FORM_NAMES, PRECIPITATION_NAMES
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics.deposition import washout_rate

#: Dry deposition speed [m/s] and washout capacity [h/(mm s)] by physical form (A.12).
DEPOSITION = {"aerosol": (8e-3, 1e-5), "elemental": (2e-2, 4e-5), "organic": (1e-4, 4e-7)}
_DEPOSITION = Quantity(
    "", "", "deposition", spread=judgement(2), source=Message("MU 2.6.5.010-2016, A.12")
)


def _by_form(
    key: str, quantity: Quantity, column: int, book: Builder, forms: list[str]
) -> list[str | None]:
    return [
        book.add(
            f"weather.{key}.{form}",
            quantity.but(default=DEPOSITION[form][column]).about(FORM_NAMES[form]),
        )
        if form in DEPOSITION
        else None
        for form in forms
    ]


def add_deposition_speed(book: Builder, name: str, forms: list[str]) -> str:
    """The array `name` of the dry deposition speed of each of `forms`; 0 for a gas."""
    speed = _DEPOSITION.but(
        title=Message("Dry deposition speed"), unit="m/s", plausible=Plausible((1e-6, 0.1), (0, 1))
    )
    return book.stack(name, _by_form("deposition_speed", speed, 0, book, forms))


def add_washout_rate(book: Builder, form: str) -> str:
    """The washout rate of one form, shaped (realisation, 1)."""
    name = f"washout rate of {form}"
    capacity = _DEPOSITION.but(title=Message("Washout capacity"), unit="h/(mm s)")
    capacities = book.stack(
        f"washout capacity of {form}", _by_form("washout", capacity, 1, book, [form])
    )
    precipitation = {kind: f"weather.{kind}" for kind in PRECIPITATION_NAMES}
    book.intermediate(name, about(Message("Washout rate"), FORM_NAMES[form]), "1/s")
    return book.formula(name, washout_rate, capacity=capacities, **precipitation)
