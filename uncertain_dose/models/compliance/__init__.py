"""Chemical and physical compliance at P = 0.95: MU 2.6.5.010-2016, section 6."""

from uncertain_dose.arrays import Array
from uncertain_dose.engine.model import Model
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.compliance.formulas import state_formulas
from uncertain_dose.models.compliance.items import ADDS_MARGIN, Item, Substances
from uncertain_dose.models.compliance.physical import physical_item
from uncertain_dose.models.compliance.ranges import check_exact_keys, check_stacks
from uncertain_dose.models.compliance.sections import Sections
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.physics.hygiene import SIGNIFICANT_SHARE

__all__ = ["Sections", "build"]


_NO_ITEMS = Message("give [substances] or [physical] tables, with a different name for each")
#: By the field of an item's `Outcome`: the output that gathers it, and its title.
_BY_ITEM = {
    "share": ("share_of_limit", Message("Share of the limit")),
    "value": ("value", Message("Value, in the unit of its limit")),
    "uncertainty": (
        "uncertainty",
        Message("Root-sum-square uncertainty, in the unit of the limit"),
    ),
    "own_share": ("own_share", Message("Share of the limit without the background")),
    "tested": ("is_tested", Message("Tested")),
}


def _worst(shares: Array) -> Array:
    return shares.max(axis=1)


def _is_source(own_shares: Array) -> Array:
    return own_shares > SIGNIFICANT_SHARE


def _items(book: Builder, study: Sections) -> list[Item]:
    substances, items = Substances(book, study), []
    for name in substances.limits:
        with book.part():
            items += substances.single(name)
    with book.part():
        for name, group in study.groups.items():
            with book.part():
                items += substances.group(name, group)
    for name, factor in study.physical.items():
        with book.part():
            if name in [item.label for item in items]:
                raise InputError(_NO_ITEMS, at=f"physical.{name}")
            items.append(physical_item(book, name, factor))
    if not items and not book.faults.found:
        raise InputError(_NO_ITEMS)
    return items


def build(study: Sections, book: Builder) -> Model:
    book.note(
        Message(
            "The nominal result is the test of MU 2.6.5.010-2016, section 6: the value plus the "
            "root sum of squares of the stated uncertainties. The ensemble draws those "
            "uncertainties instead, one error for each source, together "
            "with any distributions that the study gives."
        )
    )
    worst = book.output("worst_share", Message("Highest share of a limit"))
    with book.part(f"parameters.{ADDS_MARGIN}"):
        if book.is_overridden(ADDS_MARGIN):
            raise InputError(Message("the guideline's test always adds it; remove this"))
        title = Message("Adds the guideline's uncertainty to the value")
        book.nominal_only(ADDS_MARGIN, Quantity(title, "", "limits", 1))
    with book.faults.part(needed=False):
        check_stacks(book, study.stacks)
    check_exact_keys(book, study)
    items = _items(book, study)
    titles = {item.label: item.title for item in items}
    book.dimension("item", titles, title=term("dimension", "item"), names=titles)
    for field, (output, title) in _BY_ITEM.items():
        book.stack(book.output(output, title, "", "item"), [item.result(field) for item in items])
    is_source = book.output("is_source", Message("The site is a source"), "", "item")
    book.stage(worst, _worst, shares="share_of_limit")
    book.stage(is_source, _is_source, own_shares="own_share")
    book.require(Message("All limits at once"), worst, 1.0, nominal_has_margin=True)
    for item in items:  # the view of verdicts finds each of these by the item's label
        book.require(
            item.title, "share_of_limit", 1.0, {"item": item.label}, nominal_has_margin=True
        )
    book.view(
        "verdicts",
        Message("The guideline's verdict beside the Monte Carlo one"),
        "share_of_limit",
        "value",
        "uncertainty",
        "is_tested",
        caption=Message(
            "A group in which NO2 or H2S dominates is not summed. For decibels, a share of the "
            "limit is a ratio of energies."
        ),
        items=[
            {"label": item.label, "limit": item.limit, "unit": item.unit, "basis": item.basis}
            for item in items
        ],
    )
    book.view(
        "intervals",
        Message("Share of the limit"),
        "share_of_limit",
        limit=1.0,
        caption=Message("The nominal includes the guideline's uncertainty."),
    )
    book.view(
        "table",
        Message("Is the site a source?"),
        "own_share",
        caption=Message(
            "The site counts as a source above a tenth of the limit (4.11). A measurement "
            "includes the background."
        ),
        frequency=is_source,
    )
    for output in (
        ("highest_concentration", "highest_distance", "worst_wind") if study.stacks else ()
    ):
        book.view("table", "", output, folded=True, chapter="appendix")
    with book.part():
        state_formulas(book, study)
    return book.build("compliance", block=64)
