"""Releases and discharges of one facility under one quota: MU 2.6.5.010-2016, 4.3."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import cast

from uncertain_dose.engine.model import Model
from uncertain_dose.errors import Faults, InputError
from uncertain_dose.messages import Amount, Message, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.doubts import Doubt
from uncertain_dose.models.facility.air import AirPart
from uncertain_dose.models.facility.doses import add_doses, count_past_contamination
from uncertain_dose.models.facility.formulas import state_formulas
from uncertain_dose.models.facility.joining import include_results, inherit_repeats, join
from uncertain_dose.models.facility.limits import add_limits
from uncertain_dose.models.facility.organs import set_organs
from uncertain_dose.models.facility.part import Part, nominal
from uncertain_dose.models.facility.sections import Home, Sections
from uncertain_dose.models.facility.sharing import Sharing
from uncertain_dose.models.facility.verification import verify_parts
from uncertain_dose.models.facility.water import WaterPart
from uncertain_dose.models.part_file import PartReader
from uncertain_dose.models.schema import check_choice, key_path

__all__ = ["Sections", "build"]

_KINDS = {"air": AirPart, "water": WaterPart}


def build(study: Sections, book: Builder) -> Model:
    parts = _read_parts(study, book)
    for step in (_check_shares, _set_quotas, _set_ages, set_organs, _set_groups):
        with book.part():
            step(book, study, parts)
    for part in parts:
        with book.part():
            part.build()
    book.faults.raise_any()
    as_written = {part.name: part.base for part in parts}
    sharing = Sharing(book, study, parts)
    for part in parts:
        part.add_doses()
    copula = join(book, parts, sharing)
    add_doses(book, parts)
    _explain(book, study)
    state_formulas(book, study)
    _show_parts(book, study, parts)
    if sharing.disagreements:
        before = {name: float(nominal(model, "dose")) for name, model in as_written.items()}
        reads = {f"part{number}": part.named("dose") for number, part in enumerate(parts)}
        book.doubt(partial(_disagreement, sharing.disagreements, before), **reads)
    if study.quota is None:
        book.note(Message("The study has no quota, so no limits were computed."), "data")
    else:
        book.require(Message("Dose quota"), "dose", float(study.quota), is_quota=True)
        add_limits(book, study.quota, study.shares, parts)
        verify_parts(book, study.quota, study.shares, parts)
    count_past_contamination(book, parts)
    inherit_repeats(book, parts)
    include_results(book, parts)
    block = min(part.base.block for part in parts)
    return replace(book.build("facility", block=block), copula=copula)


def _read_parts(study: Sections, book: Builder) -> list[Part]:
    parts: list[Part] = []
    for name, file_name in study.parts.items():
        with book.part(key_path("parts", name)):
            if not re.fullmatch(r"[\w -]+", name):
                raise InputError(Message("name a part with letters, digits, spaces, _ and - only"))
            file = cast(PartReader, book.reader).part(file_name, _KINDS)
            book.faults.add(
                *(f.inside(file.path).inside(key_path("parts", name)) for f in file.faults)
            )
            for twin in (p for p in parts if p.file.path.resolve() == file.path.resolve()):
                book.warn(
                    Message(
                        "The parts {first} and {second} are one file, which so counts twice.",
                        first=twin.name,
                        second=name,
                    )
                )
            parts.append(_KINDS[file.model](name, file))
    return parts


def _check_shares(book: Builder, study: Sections, _: Sequence[Part]) -> None:
    if not study.shares:
        return
    if study.quota is None:
        book.refuse(Message('shares need it; add quota = "..." at the top'), "quota")
    for name in study.shares:
        check_choice("shares", name, study.parts)
    if lacking := [name for name in study.parts if name not in study.shares]:
        book.refuse(Message("give a share to {parts:and} too", parts=lacking), "shares")
    if (total := sum(study.shares.values())) > 1 + 1e-9:
        text = Message("these add up to {total:.3g}; lower them to 1 or less", total=total)
        book.refuse(text, "shares")


def _set_quotas(book: Builder, study: Sections, parts: Sequence[Part]) -> None:
    """A part's quota sets those of its organs, so it must be what the facility leaves to it."""
    if study.quota is None:
        return
    replaced = []
    for part in parts:
        quota = study.quota * study.shares.get(part.name, 1.0)
        if part.study.quota not in (None, quota):
            own = Amount(part.study.quota, "Sv/a")
            replaced.append(Message("{part} has {value}", part=part.name, value=own))
        part.change(quota=quota)
    if replaced:
        book.note(
            Message(
                "The facility's quota replaces those that the parts have when run alone: "
                "{quotas:clauses}.",
                quotas=replaced,
            ),
            "assumptions",
        )


def _set_ages(book: Builder, _: Sections, parts: Sequence[Part]) -> None:
    if len({part.ages for part in parts}) < 2:
        return
    infants, before = any("0-1" in part.ages for part in parts), [part.ages for part in parts]
    for part in parts:
        part.take_ages(infants)
    book.note(
        Message(
            "Doses add for one age at a time, so {parts:and} must cover the same ages as the "
            "other parts, whatever critical_group or method.infants says there.",
            parts=[p.name for p, ages in zip(parts, before, strict=True) if p.ages != ages],
        ),
        "assumptions",
    )


def _set_groups(book: Builder, study: Sections, parts: Sequence[Part]) -> None:
    """Unless stated, they are those of the parts that tell groups apart."""
    divided = [name for part in parts if len(part.groups) > 1 for name in part.groups]
    groups: dict[str, dict[str, Home]] = study.groups or {
        name: {} for name in divided or ["public"]
    }
    faults = Faults()
    for group, homes in groups.items():
        for name in homes:
            with faults.part():
                check_choice(key_path("groups", group), name, study.parts)
    for part in parts:
        with book.part():
            part.house(
                {name: homes.get(part.name, Home()) for name, homes in groups.items()}, faults
            )
    faults.raise_any()


def _disagreement(
    disagreements: Sequence[Message], before: dict[str, float], **after: float
) -> Doubt:
    """Sized by the part whose dose the common values change most."""
    changes = {
        name: (was, now) for (name, was), now in zip(before.items(), after.values(), strict=True)
    }
    ratios = {name: max(pair) / max(min(pair), 1e-300) for name, pair in changes.items()}
    part = max(ratios, key=ratios.__getitem__)
    text = Message(
        "{disagreements:lines} The nominal dose of {part} is {now:.3g} µSv/a here, and {was:.3g} "
        "µSv/a alone. To settle a value, give it under the facility's [diet] or [parameters].",
        disagreements=disagreements,
        part=part,
        was=1e6 * changes[part][0],
        now=1e6 * changes[part][1],
    )
    return Doubt(text, ratios[part])


def _show_parts(book: Builder, study: Sections, parts: Sequence[Part]) -> None:
    header = [term("facility table", "Part"), term("facility table", "Kind")]
    book.view(
        "facts",
        Message("Parts of the facility"),
        name="parts",
        header=header + [Message("Share of the quota")] * bool(study.shares),
        rows=[
            [part.name, part.KIND, *([study.shares[part.name]] if study.shares else [])]
            for part in parts
        ],
        chapter="site",
    )


def _explain(book: Builder, study: Sections) -> None:
    book.note(
        Message(
            "The quota covers all parts together (MU 2.6.5.010-2016, 4.3). Their doses add inside "
            "each realisation for one group and age, even by the same pathway, and the highest sum "
            "is taken. Dose coefficients, breathing and a group's diet are drawn once."
        )
    )
    book.note(
        Message("Each group lives where the study says, and else at the worst place of a part.")
        if study.groups
        else Message(
            "A person gets the worst place of every part at once, which is cautious. [groups] can "
            "say who lives where."
        ),
        "assumptions",
    )
