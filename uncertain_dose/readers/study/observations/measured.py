"""The values measured for one cell, and those that are typed into the study."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from uncertain_dose.engine.description import Label
from uncertain_dose.errors import Faults, InputError
from uncertain_dose.messages import Message, Unit
from uncertain_dose.models.schema import key_path, listed
from uncertain_dose.readers.margins import split_result
from uncertain_dose.readers.study.questions import ANNUAL_DOSE
from uncertain_dose.readers.tables import flags
from uncertain_dose.readers.values import read_number, split_censored


@dataclass
class Measured:
    where: Mapping[str, Label]
    #: In the output's unit, each with whether it is only a detection limit.
    values: list[tuple[float, bool]] = field(default_factory=list)
    #: The units in which they were written.
    units: set[str] = field(default_factory=set)
    #: The stated uncertainties, as shares of their values.
    margins: list[float] = field(default_factory=list)
    #: The cells of files that they come from.
    origins: set[Hashable] = field(default_factory=set)


def check_positive(value: float, is_limit: bool) -> None:
    if value > 0:
        return
    raise InputError(
        Message("a detection limit must be above 0; correct it")
        if is_limit
        else Message(
            "a measured value must be above 0; if nothing was detected, write the detection "
            'limit, as "<0.01"'
        )
    )


def typed_values(raw: Any, where: Mapping[str, Label], unit: str, written: str) -> Measured:
    """Bare numbers are in `written`, or else in the output's `unit`."""
    found, faults = Measured(where), Faults()
    if not (entries := listed(raw)):
        raise InputError(Message("give at least {count} here", count=1), at="values")
    for number, entry in enumerate(entries):
        with faults.part(key_path("values", number)):
            _add(found, entry, unit, written)
    with faults.part("values"):
        check_unmixed(found.units, unit)
    faults.raise_any()
    return found


def _add(found: Measured, entry: Any, unit: str, written: str) -> None:
    is_limit, margin = False, None
    if isinstance(entry, str):
        if flags.is_below(entry):
            raise InputError(
                Message("'{text}' has no detection limit; write it, as \"<0.01\"", text=entry)
            )
        text, is_limit = split_censored(entry)
        entry, own, margin = split_result(text, like=unit)
        written = own or written
    elif entry is None or (isinstance(entry, float) and math.isnan(entry)):
        raise InputError(Message("this value is missing; leave out what was not measured"))
    value = read_number(entry, unit, written)
    check_positive(value, is_limit)
    if unit == ANNUAL_DOSE and not written and value > 0.05:
        raise InputError(
            Message('a bare number is in Sv/a; write "{raw} µSv/a" or its own unit', raw=entry)
        )
    found.values.append((value, is_limit))
    found.units.add(written)
    if margin and not is_limit:
        found.margins.append(margin / entry)


def check_unmixed(written: set[str], unit: str) -> None:
    """Beside "12 µBq/m3", a bare 15 would silently be a million times more."""
    for other in sorted(written) if "" in written else ():
        if abs(read_number(1, unit, other) - 1) > 1e-9:
            raise InputError(
                Message(
                    "a bare number would be in {unit}, while the measurements are in {written}; "
                    "write the unit on each",
                    unit=Unit(unit or "1"),
                    written=other,
                )
            )
