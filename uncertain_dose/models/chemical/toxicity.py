"""The user's reference doses, slope factors and target organs, as arrays by substance and entry."""

from collections.abc import Mapping, Sequence

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import closest
from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.chemical import ranges
from uncertain_dose.models.chemical.sections import CELLS, ENTRIES, InAirGiven, Sections, Substance
from uncertain_dose.models.chemical.terms import COMMON_PRACTICE, ENTRY_NAMES
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import check_choice
from uncertain_dose.models.spreads import judgement
from uncertain_dose.sampling.parameters import POSITIVE, Range

_VALUE = Quantity("", "", "toxicity", spread=judgement(2))
_TOXICITY = {
    "reference_dose": _VALUE.but(
        title=Message("Reference dose"),
        unit="mg/(kg d)",
        range=POSITIVE,
        plausible=ranges.REFERENCE_DOSE,
    ),
    "slope_factor": _VALUE.but(
        title=Message("Slope factor"), unit="kg d/mg", plausible=ranges.SLOPE_FACTOR
    ),
}
_CONCENTRATION = _TOXICITY["reference_dose"].but(
    title=Message("Reference concentration"), unit="mg/m3", plausible=ranges.REFERENCE_CONCENTRATION
)
_GUT = Quantity(
    Message("Share absorbed in the gut"),
    "",
    "toxicity",
    1,
    None,
    COMMON_PRACTICE,
    Range(0, 1, True),
)


def _per_absorbed(oral: Array, absorbed: Array) -> Array:
    return oral / absorbed


def _value(book: Builder, name: str, substance: Substance, key: str, entry: str) -> str:
    given, quantity = getattr(substance, key)[entry], _TOXICITY[key]
    if isinstance(given, InAirGiven):
        quantity = _CONCENTRATION
        book.note(
            Message(
                "A reference concentration divides the concentration breathed, averaged over all "
                "hours of the year, whatever the weight and breathing. The document has no such "
                "rule; this is common practice: {name}.",
                name=name,
            )
        )
    return book.add(f"{key}.{name}.{entry}", quantity.about(name, ENTRY_NAMES[entry]), given)


def _from_oral(book: Builder, name: str, substance: Substance, key: str) -> str:
    """The skin's intake is an absorbed dose, while an oral value is for a swallowed one."""
    oral = _value(book, name, substance, key, "oral")
    gut = book.add(f"substances.{name}.gut_absorption", _GUT.about(name), substance.gut_absorption)
    book.note(
        Message(
            "Toxicity through the skin is taken from the oral value and the share absorbed in the "
            "gut, by common practice: {name}.",
            name=name,
        ),
        "assumptions",
    )
    if key == "reference_dose":
        return book.times(skin_from_oral(key, name), oral, gut)
    return book.formula(skin_from_oral(key, name), _per_absorbed, oral=oral, absorbed=gut)


def skin_from_oral(key: str, name: str) -> str:
    return f"skin {key} of {name}"


def _rating(
    book: Builder, key: str, name: str, substance: Substance, assessed: set[str], needed: set[str]
) -> list[str | None]:
    """One substance's reference doses or slope factors, by entry."""
    place, given = f"substances.{name}.{key}", getattr(substance, key)
    for entry in given:
        with book.part():
            check_choice(place, entry, ENTRIES)
        if entry in ("oral", "skin") and isinstance(given[entry], InAirGiven):
            text = Message("only inhaled takes a concentration in air; give this in mg/(kg d)")
            book.refuse(text, f"{place}.{entry}")
    meant = {closest(entry, ENTRIES) for entry in given}  # a misspelt entry is not missing as well
    if "oral" in meant:
        meant.add("skin")
    if given and (missing := [entry for entry in ENTRIES if entry in needed - meant]):
        book.refuse(Message("add {entries:and}, which the routes need", entries=missing), place)
    values = {e: _value(book, name, substance, key, e) for e in ENTRIES if e in assessed & {*given}}
    if "skin" in needed and "skin" not in given and "oral" in given:
        values["skin"] = _from_oral(book, name, substance, key)
    return [values.get(entry) for entry in ENTRIES]


def toxicity(
    book: Builder,
    study: Sections,
    routes: Sequence[str],
    carrying: Mapping[str, set[str]],
    key: str,
) -> str | None:
    """The array (substance, entry) of reference doses or slope factors, if any is given."""
    assessed = {CELLS[route][0] for route in routes}
    names, unrated = [], []
    for name, substance in study.substances.items():
        with book.part():
            needed = {CELLS[route][0] for route in carrying[name]}
            names.append(_rating(book, key, name, substance, assessed, needed))
            unrated += [name] * (not getattr(substance, key))
    if len(unrated) == len(study.substances):
        return None
    if unrated and key == "reference_dose":
        book.warn(
            Message(
                "Missing from the hazard index, for lack of a reference dose: {names}.",
                names=unrated,
            )
        )
    elif unrated:
        book.note(
            Message("Not counted as carcinogens, having no slope factor: {names}.", names=unrated),
            "data",
        )
    return book.stack(key, names, fill=np.inf if key == "reference_dose" else 0.0)


def _folded(organ: str) -> str:
    return " ".join(organ.casefold().replace("ё", "е").split())


def target_organs(
    book: Builder, study: Sections, carrying: Mapping[str, set[str]]
) -> tuple[list[str], Array]:
    """The organs, and whether each (substance, entry) acts on each. Unstated, it acts on all."""
    organs: dict[str, str] = {}
    for name, substance in study.substances.items():
        with book.part(f"substances.{name}.target_organs"):
            for entry, own in substance.target_organs.items():
                check_choice("", entry, ENTRIES)
                for organ in own:
                    organs.setdefault(_folded(organ), organ)
            if substance.target_organs and not substance.reference_dose:
                text = Message("an organ's index needs a reference_dose; add one")
                book.refuse(text, f"substances.{name}.target_organs")
    acts = np.ones((len(study.substances), len(ENTRIES), len(organs)))
    if not organs:
        return [], acts
    for position, organ in enumerate(organs):
        if like := closest(organ, list(organs)[:position]):
            book.warn(
                Message(
                    "These count as two organs; if they are one, spell them alike: {names}.",
                    names=[organs[like], organs[organ]],
                )
            )
    for row, (name, substance) in zip(acts, study.substances.items(), strict=True):
        stated = {"skin": substance.target_organs.get("oral")} | substance.target_organs
        needed, unstated = {CELLS[route][0] for route in carrying[name]}, []
        for cell, entry in zip(row, ENTRIES, strict=True):
            if listed := stated.get(entry):
                cell[:] = [organ in map(_folded, listed) for organ in organs]
            elif entry in needed and substance.reference_dose:
                unstated.append(ENTRY_NAMES[entry])
        if unstated:
            book.warn(
                Message(
                    "No target_organs are stated for {name} ({entries}), so it is counted in the "
                    "index of every organ.",
                    name=name,
                    entries=unstated,
                )
            )
    return list(organs.values()), acts
