"""Months and quarters (para 37).

The instruction sets no limit for them. It asks that the year's dose be assessed again, against the
constraint, when one of them exceeds the limits. Taking an even share of the year is our own rule.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.medical.sections import Air, Sludge
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics.constants import DAYS_PER_YEAR

_IN_A_YEAR = {"month": 12, "quarter": 4}
_NAMES = {"month": term("period", "month"), "quarter": term("period", "quarter")}
_AMOUNT = Quantity(
    "", "Bq", "releases", spread=judgement(1.5), plausible=Plausible((10, 1e15), (0, 1e20))
)


@dataclass(frozen=True)
class Outlet:
    """The stack or the sewer: its keys, its outputs and what a reader is told of them."""

    section: str
    #: As in the outputs `permissible_release` and `release_excess`.
    word: str
    cells: str
    #: How many of its limit's units of time make a year.
    per_year: float
    amount: Message
    limit: Message
    excess: Message
    dose: str
    dose_title: Message
    #: What follows if every period keeps its share of the limit, if that is open, and if not.
    advice: tuple[Message, Message, Message]


STACK = Outlet(
    "air",
    "release",
    "released_nuclide",
    1,
    Message("Release in a month or a quarter"),
    Message("Permissible release in a month and a quarter"),
    Message("Release of each period over its limit"),
    "reassessed_air_dose",
    Message("Dose from the air with the stated periods"),
    (
        Message("No stated month or quarter exceeds its share of the permissible release."),
        Message(
            "A month or a quarter is not shown to keep its share of the permissible release. "
            "By para 37, the year's dose with the stated periods decides."
        ),
        Message(
            "A month or a quarter exceeds its share of the permissible release. "
            "By para 37, the year's dose with the stated periods decides."
        ),
    ),
)
SEWER = Outlet(
    "sludge",
    "discharge",
    "discharged_nuclide",
    DAYS_PER_YEAR,
    Message("Discharge in a month or a quarter"),
    Message("Permissible discharge in a month and a quarter"),
    Message("Discharge of each period over its limit"),
    "reassessed_worker_dose",
    Message("Dose of the sludge worker with the stated periods"),
    (
        Message("No stated month or quarter exceeds its share of the permissible discharge."),
        Message(
            "A month or a quarter is not shown to keep its share of the permissible discharge. "
            "By para 37, the year's dose with the stated periods decides."
        ),
        Message(
            "A month or a quarter exceeds its share of the permissible discharge. "
            "By para 37, the year's dose with the stated periods decides."
        ),
    ),
)


def add_period_limits(book: Builder, outlet: Outlet, limit: str) -> None:
    """The even shares of the year's `limit`."""
    book.dimension("period", _IN_A_YEAR, title=term("dimension", "period"), names=_NAMES)
    name = book.output(
        f"{limit}_by_period",
        outlet.limit,
        "Bq",
        outlet.cells,
        "period",
        is_limit=True,
        has_gaps=True,
    )
    shares = outlet.per_year / np.array(list(_IN_A_YEAR.values()))
    book.stage(name, partial(_shared_out, shares=shares), limit=limit)


def show_period_limits(book: Builder, outlet: Outlet, limit: str) -> None:
    caption = Message(
        "A twelfth and a quarter of the year's limit, by the program's own rule. Above them, "
        "para 37 asks that the year's dose be assessed again."
    )
    book.view("table", outlet.limit, f"{limit}_by_period", caption=caption, chapter="limits")


def _shared_out(limit: Array, shares: Array) -> Array:
    return limit[..., None] * shares


@dataclass(frozen=True, eq=False)
class _Year:
    dose: Array
    #: Shape (realisation, period): the dose of a year that goes as the period, over the constraint.
    excess: Array


@dataclass(frozen=True, eq=False)
class _Reassess:
    constraint: float
    #: Turns the total of a period into a rate in the limit's unit.
    to_rate: float
    #: Shape (nuclide, period), over the whole year.
    is_stated: Array

    def __call__(self, stated: Array, usual: Array, unit_doses: Array, others: Array) -> _Year:
        """`unit_doses` is shaped (realisation, nuclide, person); `others` are doses that stay."""
        rates = np.where(self.is_stated, stated * self.to_rate, usual[..., None])
        doses = rates.swapaxes(1, 2) @ unit_doses + others.sum(axis=1)[:, None, None]
        excess = doses[:, self.is_stated.any(axis=0)].max(axis=2) / self.constraint
        return _Year(doses.mean(axis=1).max(axis=1), excess)


def _stated(
    book: Builder,
    outlet: Outlet,
    key: str,
    period: str,
    table: Mapping[str, Sequence[Given]],
    nuclides: Sequence[str],
) -> list[list[str | None]]:
    """The parameter of each nuclide in each period of the year, where there is one."""
    count = _IN_A_YEAR[period]
    rows: dict[str, list[str | None]] = {nuclide: [None] * count for nuclide in nuclides}
    for nuclide, values in table.items():
        with book.part():
            if len(values := list(values)) > count:
                raise InputError(
                    Message(
                        "a year has {limit} of these periods, not {count}; give those of one year",
                        limit=count,
                        count=len(values),
                    ),
                    at=f"{key}.{nuclide}",
                )
            row = rows.get(nuclide, [None] * count)
            for number, given in enumerate(values, 1):
                quantity = _AMOUNT.but(title=outlet.amount).about(nuclide, str(number))
                row[number - 1] = book.add(f"{key}.{nuclide}.{number}", quantity, given)
    return list(rows.values())


def add_stated_periods(
    book: Builder,
    outlet: Outlet,
    section: Air | Sludge,
    constraint: float,
    nuclides: Sequence[str],
    **reads: str,
) -> None:
    """Judge the months or quarters that `section` states. `reads` are those of `_Reassess`."""
    keys = {period: f"{period}ly_{outlet.word}s" for period in _IN_A_YEAR}
    given = [period for period, key in keys.items() if getattr(section, key)]
    if not given:
        return
    if len(given) > 1:
        raise InputError(Message("give either the months or the quarters"), at=outlet.section)
    (period,) = given
    key, table = f"{outlet.section}.{keys[period]}", getattr(section, keys[period])
    is_sound = not book.faults.found  # or else a nuclide may be absent through a fault of its own
    names = _stated(book, outlet, key, period, table, nuclides)
    if is_sound and (absent := [nuclide for nuclide in table if nuclide not in nuclides]):
        raise InputError(
            Message(
                "the study has no usual release or discharge of {nuclides}; give that as well, "
                "or 0 if there is none in other periods",
                nuclides=absent,
            ),
            at=key,
        )
    if book.faults.found:
        return
    is_stated = np.array([[name is not None for name in row] for row in names])
    periods = f"{outlet.word}_period"
    numbers = range(1, is_stated.any(axis=0).sum() + 1)
    book.dimension(periods, map(str, numbers), title=_NAMES[period])
    dose = book.output(outlet.dose, outlet.dose_title, "Sv/a")
    excess = book.output(f"{outlet.word}_excess", outlet.excess, "", periods)
    book.stage(
        {"dose": dose, "excess": excess},
        _Reassess(constraint, _IN_A_YEAR[period] / outlet.per_year, is_stated),
        stated=book.stack(f"stated {outlet.word}s", names),
        **reads,
    )
    _judge(book, outlet, constraint, dose, excess)


def with_periods(book: Builder, outlet: Outlet, usual: str) -> str:
    """The dose that the verdict takes: the `usual` one, or that of the stated periods if higher."""
    if not any(outlet.dose in gives for gives in book.stages):
        return usual
    return book.formula(f"judged {usual}", _higher, usual=usual, reassessed=outlet.dose)


def _higher(usual: Array, reassessed: Array) -> Array:
    return np.maximum(usual, reassessed)


def _judge(book: Builder, outlet: Outlet, constraint: float, dose: str, excess: str) -> None:
    book.require(outlet.dose_title, dose, constraint)
    book.advise(outlet.excess, excess, 1, *outlet.advice)
    caption = Message(
        "The dose of a year that went as this period did, over the constraint. Above 1 the period "
        "exceeds its share of the limit."
    )
    book.view("table", outlet.excess, excess, caption=caption, chapter="limits")
    book.view("table", outlet.dose_title, dose, chapter="limits")
    book.note(
        Message(
            "Para 37 prints no formula, so the dose with the stated periods is the program's own. "
            "Periods and nuclides that are not stated keep the study's usual rate. It counts the "
            "same pathways as the limit, with the year's mean weather and hours of work, so it can "
            "understate a single short release. The verdict takes it where it is above the usual "
            "dose."
        )
    )
