"""Table 2 of the instruction, which serves to pick the group most exposed to sludge."""

from uncertain_dose import data
from uncertain_dose.messages import Message, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement

_GROUP_NAMES = {
    "resident_on_amended_farmland": term("exposed person", "resident on amended farmland"),
    "park_visitor": term("exposed person", "park visitor"),
    "resident_of_nearby_town": term("exposed person", "resident of nearby town"),
    "sludge_spreading_worker": term("exposed person", "sludge spreading worker"),
    "treatment_plant_worker": term("exposed person", "treatment plant worker"),
    "landfill_neighbour": term("exposed person", "landfill neighbour"),
}
_GROUP = Quantity(
    Message("Dose per unit activity of sludge"),
    "Sv kg/(Bq a)",
    "sludge",
    spread=judgement(2),
    plausible=Plausible((1e-15, 1e-4)),
)


def add_groups(book: Builder, activity: str) -> None:
    """`activity` is that of I-131, the one nuclide of the table."""
    known, left_out = {}, []
    for (_, group), cell in data.table("sludge_dose").items():
        name = f"sludge_dose.{group}"
        if cell.value is None and not book.is_overridden(name):
            left_out.append(group)
        else:
            known[group] = book.add(name, _GROUP.of(cell).about(_GROUP_NAMES[group]))
    for group in left_out:
        book.note(
            Message(
                "Unreadable in our copy of Table 2, and left out unless supplied: {key}.",
                key=f"sludge_dose.{group}",
            ),
            "data",
        )
    worker = book.parameters[known["treatment_plant_worker"]].nominal
    if any(book.parameters[name].nominal > worker for name in known.values()):
        book.warn(
            Message(
                "By Table 2 the plant's worker is not the most exposed, yet the dose is the "
                "worker's."
            )
        )
    book.dimension(
        "exposed_group", known, title=term("dimension", "exposed group"), names=_GROUP_NAMES
    )
    title = Message("Dose from I-131 in sludge by Table 2")
    output = book.output("sludge_group_dose", title, "Sv/a", "exposed_group")
    book.times(output, book.stack("dose per sludge activity", list(known.values())), activity)
    book.view(
        "table",
        title,
        output,
        caption=Message(
            "This table only picks the most exposed group. The dose above does not use it."
        ),
    )
