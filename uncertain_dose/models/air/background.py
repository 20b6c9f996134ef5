"""Background (order 639, 11.5) and past contamination (MU 2.6.5.010-2016, 4.5).

Neither counts against the quota, so neither moves a limit or a zone.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.data.library import element_of
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.models import nuclides
from uncertain_dose.models.air import food_chain
from uncertain_dose.models.air.coefficients import SOIL_LOSS
from uncertain_dose.models.air.pathways import GROUND
from uncertain_dose.models.air.people import FOODS
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.sections.limits import Existing
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.doubts import MATTERS, Doubt
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.progeny import with_daughters
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given, key_path
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics.constants import SECONDS_PER_YEAR
from uncertain_dose.physics.food_chain import root_transfer
from uncertain_dose.physics.limits import PUBLIC_LIMIT

_PAST = "past_contamination"
_TITLES = {
    _PAST: Message("Dose from past contamination"),
    "background": Message("Dose from the background"),
}
#: A bare number above the possible was meant in mSv or µSv.
_DOSE = Quantity(
    "", "Sv/a", "levels", spread=judgement(1.5), plausible=Plausible((1e-7, 0.02), (0, 0.05))
)
#: A bare number below the likely was meant in Ci/km² or kBq/m².
_DEPOSIT = Quantity(
    Message("Deposit on the ground"),
    "Bq/m2",
    "soil",
    spread=judgement(1.5),
    plausible=Plausible((20, 4e7), (0, 1e11)),
)
#: From this share of the public's limit, the upper tail of a deposit's dose can decide the verdict.
_DECISIVE = 0.1
#: These do not stay on the ground, or reach food by other ways than the roots.
_NO_DEPOSIT = ("H", "C", "He", "Ne", "Ar", "Kr", "Xe", "Rn")


@dataclass(frozen=True, eq=False)
class _DepositDose:
    """Gives the dose of the worst person, from arrays shaped (realisation, nuclide, ...)."""

    #: The number of each person's age.
    ages: Array

    def __call__(
        self,
        deposit: Array,
        ground: Array,
        in_food: Array,
        ingestion: Array,
        diet: Array,
        shielding: Array,
    ) -> Array:
        outdoors = SECONDS_PER_YEAR * (deposit * ground).sum(axis=1, keepdims=True)
        intake = deposit[..., None] * (in_food @ diet.swapaxes(1, 2))
        eaten = (intake * ingestion[..., self.ages]).sum(axis=1)
        return (outdoors * shielding[..., GROUND] + eaten).max(axis=1)


def _per_deposit(transfer: Array, decay: Array, loss: Array, days: Array) -> Array:
    """From a root factor for a yearly deposition to one for the activity that lies in the soil."""
    return transfer / root_transfer(decay=decay, uptake=1.0, loss=loss, days=days, soil=1.0)


def _add_in_food(book: Builder, nuclide: str, food: str) -> str:
    product = food if food in ("milk", "meat") else "crops"
    return book.formula(
        f"{nuclide} in {product} for a unit deposit",
        _per_deposit,
        transfer=food_chain.add_transfer(book, "root", nuclide, product, ""),
        decay=nuclides.decay(book, nuclide),
        loss=food_chain.loss_of(nuclide),
        days="soil.build_up",
    )


def _add_ground(book: Builder, study: Sections, nuclide: str) -> str:
    own = nuclides.external(book, "ground", nuclide)
    if not study.method.progeny:
        return own
    return with_daughters(book, own, nuclide, loss=book.add("soil.loss_rate", SOIL_LOSS))


def _check_deposit(book: Builder, place: str, nuclide: str) -> None:
    if element_of(nuclide) in _NO_DEPOSIT:
        text = Message(
            "a deposit of {nuclide} has no model here; state the dose in place of the deposits",
            nuclide=nuclide,
        )
        raise InputError(text, at=place)
    nuclides.check_known(book, place, nuclide)


def _add_deposit_dose(
    book: Builder, study: Sections, key: str, deposits: Mapping[str, Given], output: str
) -> None:
    names, ages = {}, study.method.ages
    for nuclide, given in deposits.items():
        with book.part():
            _check_deposit(book, key_path(key, "deposit", nuclide), nuclide)
            names[nuclide] = book.add(f"{key}.deposit.{nuclide}", _DEPOSIT.about(nuclide), given)
    if not names:  # every one of them is at fault
        return
    in_food = [
        book.join(f"{n} in food for a unit deposit", [_add_in_food(book, n, f) for f in FOODS])
        for n in names
    ]
    book.formula(
        f"{key} in food", np.swapaxes, a=book.join(f"{key} by food", in_food), axis1=1, axis2=2
    )
    book.stage(
        output,
        _DepositDose(np.tile(np.arange(len(ages)), len(study.groups))),
        deposit=book.stack(f"{key} deposits", list(names.values())),
        ground=book.stack(f"{key} ground", [_add_ground(book, study, n) for n in names]),
        in_food=f"{key} in food",
        ingestion=book.product(
            f"{key} ingestion", [nuclides.internal(book, "ingestion", n, ages) for n in names]
        ),
        diet="diet",
        shielding="shielding",
    )
    book.note(
        Message(
            "The guidelines print no equation for the dose from an existing deposit, and this one "
            "is ours: the ground dose with the study's shielding, plus uptake by roots into all "
            "local food by IAEA SRS-19, for the worst age. The deposit is taken as fresh and "
            "even, which is cautious for an old one. Raised dust is left out."
        ),
        "assumptions",
    )


def _add_dose(book: Builder, study: Sections, key: str, stated: Existing) -> str:
    if (stated.dose is None) == (not stated.deposit):
        raise InputError(
            Message(
                'give either dose = "... mSv/a" or deposit = {example}, and not both',
                example='{ "Cs-137" = "... kBq/m2" }',
            ),
            at=key,
        )
    output = book.output(f"{key}_dose", _TITLES[key], "Sv/a")
    if stated.dose is None:
        _add_deposit_dose(book, study, key, stated.deposit, output)
    else:
        book.total(output, [book.add(f"{key}.dose", _DOSE.but(title=_TITLES[key]), stated.dose)])
    return output


def _doubt_fresh(dose: float) -> Doubt | None:
    if dose < _DECISIVE * PUBLIC_LIMIT:
        return None
    text = Message(
        "The past contamination alone gives a nominal {share:.0f} % of the public's dose limit, "
        "and can decide that criterion. Its deposit is taken as fresh and as lasting all year, "
        "which overstates the dose of one that has sunk into the soil or soon decays. If the dose "
        "has been measured, give it as past_contamination.dose in place of the deposit.",
        share=100 * float(dose) / PUBLIC_LIMIT,
    )
    return Doubt(text, MATTERS)


def _count_past(book: Builder, past: str) -> str:
    title = Message("Dose of the critical group with past contamination")
    total = book.total(book.output("dose_with_past_contamination", title, "Sv/a"), ["dose", past])
    book.require(Message("Public dose limit, with past contamination"), total, PUBLIC_LIMIT)
    book.note(
        Message(
            "MU 2.6.5.010-2016, 4.5, asks that past contamination be taken into account, and "
            "prints no equation. In our reading it is added to the highest dose from the "
            "releases, and the sum is held to the public's limit of 1 mSv/a (4.4). The criteria "
            "for contaminated land in Appendix 5 of NRB-99/2009 are not checked."
        ),
        "assumptions",
    )
    return total


def add_background(book: Builder, study: Sections) -> None:
    """Declare them, and the limit that past contamination counts against."""
    shown = []
    for key in _TITLES:
        with book.part():
            if (stated := getattr(study, key)) is not None:
                shown.append(_add_dose(book, study, key, stated))
                if key == _PAST:
                    if stated.deposit:
                        book.doubt(_doubt_fresh, dose=shown[-1])
                    shown.append(_count_past(book, shown[-1]))
    if shown:
        book.view(
            "table",
            Message("Beside the dose from the releases"),
            "dose",
            *shown,
            caption=Message(
                "Only the dose from the releases counts against the quota, and sets limits and "
                "zones. The background counts against no limit."
            ),
        )
