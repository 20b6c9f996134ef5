"""C-14 in fish: the guide's concentration factor, or the balance of specific activity."""

from collections.abc import Callable

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.doubts import Doubt
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.water.sections import Sections
from uncertain_dose.models.water.species import nuclide_of
from uncertain_dose.physics.water_dose import specific_activity_transfer
from uncertain_dose.sampling.parameters import POSITIVE, Range

CARBON = "C-14"
#: In g/kg.
_CARBON_IN_FISH = 120
#: For each water, in g/m3, and the GSD: rivers differ widely, and the sea does not.
_DISSOLVED_CARBON = {"fresh": (20, 2), "sea": (25, 1.15)}
_IN_FISH = Quantity(
    Message("Stable carbon in fish"),
    "g/kg",
    "carbon",
    _CARBON_IN_FISH,
    judgement(1.2),
    Message("IAEA TRS-472, recalled"),
    Range(0, 1000),
    status="recalled",
    plausible=Plausible((50, 300)),
)
_DISSOLVED = Quantity(
    Message("Dissolved inorganic carbon"),
    "g/m3",
    "carbon",
    source=Message("assumed"),
    range=POSITIVE,
    plausible=Plausible((0.5, 200)),
)
#: A smaller difference would not show in three digits.
_VISIBLE = 1.01


def fish_by_specific_activity(book: Builder, study: Sections) -> str:
    """The name of the concentration factor [m3/kg]."""
    usual, gsd = _DISSOLVED_CARBON[study.water]
    dissolved = _DISSOLVED.but(default=usual, spread=judgement(gsd))
    name = book.formula(
        "C-14 in fish",
        specific_activity_transfer,
        in_food=book.add("carbon.in_fish", _IN_FISH),
        in_water=book.add("carbon.dissolved", dissolved),
    )
    book.intermediate(name, Message("Concentration factor of C-14 in fish"), "m3/kg")
    book.note(
        Message(
            "C-14 in fish has the specific activity of the dissolved inorganic carbon, in place of "
            "the guide's concentration factor. This does not hold for C-14 in organic compounds."
        ),
        "assumptions",
    )
    return name


def doubt_carbon_in_fish(book: Builder, study: Sections, dose: Callable[..., Array]) -> None:
    """Size what the tabulated factor adds. `dose` takes discharges, unit doses and dilutions."""
    is_eaten = [nuclide_of(r) == CARBON and study.exposes(r, "fish") for r in study.discharge]
    if study.method.carbon != "guideline" or not any(is_eaten) or book.is_overridden("fish.C"):
        return
    balance = specific_activity_transfer(_CARBON_IN_FISH, _DISSOLVED_CARBON[study.water][0])
    cells = np.outer(is_eaten, np.equal(study.counted_pathways, "fish"))[:, None]

    def assess(factor: float, discharge: Array, unit: Array, dilution: Array) -> Doubt | None:
        units = np.stack([unit, np.where(cells, unit * balance / factor, unit)])
        stated, other = dose(discharge[None], units, dilution[None])
        if stated <= other * _VISIBLE:
            return None
        return Doubt(
            Message(
                "The guide's factor for C-14 in fish, {factor:.3g} m³/kg, is far above the "
                "{balance:.2g} m³/kg of a balance of specific activity. With that, the dose would "
                "be {other:.3g} µSv/a, not {stated:.3g}. To use it, set carbon = "
                '"specific_activity" under [method].',
                factor=factor,
                balance=float(balance),
                other=other * 1e6,
                stated=stated * 1e6,
            ),
            stated / other,
        )

    book.doubt(
        assess, factor="fish.C", discharge="discharge", unit="unit doses taken", dilution="dilution"
    )
