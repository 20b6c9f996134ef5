"""Decay tanks between the ward and the sewer. The instruction has none."""

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, about
from uncertain_dose.models import nuclides
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.medical.sections import Sludge, Tank
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics import nuclear_medicine

_HOLDING = Quantity(
    Message("Holding time of the decay tank"),
    "d",
    "sludge",
    spread=judgement(1.1),
    plausible=Plausible((0.04, 365), (0, 3650)),
)
_FILLING = _HOLDING.but(title=Message("Filling time of the decay tank"))


def check_tank(book: Builder, sludge: Sludge) -> None:
    if (tank := sludge.tank) is None:
        return
    if not (sludge.discharge or any(each.tank for each in sludge.patients.values())):
        raise InputError(
            Message("no discharge and no patients pass through this tank; remove it"),
            at="sludge.tank",
        )
    if tank.kind == "batch":
        book.note(
            Message(
                "The decay tanks work in batches: each is closed for the whole holding time. One "
                'that sewage flows through holds back far less, and is kind = "flow_through".'
            ),
            "assumptions",
        )
    elif tank.filling is None:
        book.note(
            Message("Sewage flows through the decay tank, which is taken as well mixed."),
            "assumptions",
        )
    else:
        raise InputError(
            Message("only a batch tank has a filling time; remove it"), at="sludge.tank.filling"
        )


def after_tank(book: Builder, tank: Tank | None, nuclide: str, inflow: str) -> str:
    """The name of what is left of `inflow` when it reaches the sewer."""
    if tank is None:
        return inflow
    times = {"holding": book.add("sludge.tank.holding", _HOLDING, tank.holding)}
    if tank.kind == "batch" and tank.filling is not None:
        times["filling"] = book.add("sludge.tank.filling", _FILLING, tank.filling)
    left = book.formula(
        f"{nuclide} left by the tank",
        nuclear_medicine.left_after_batch
        if tank.kind == "batch"
        else nuclear_medicine.left_after_flow_through,
        decay=nuclides.decay(book, nuclide),
        **times,
    )
    book.intermediate(left, about(Message("Share that leaves the decay tank"), nuclide))
    return book.times(f"{inflow} after the tank", inflow, left)
