"""The speed at a stack's mouth, from the flow of gas through it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given, Reader, Uncertain, key_path
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics.dispersion import mouth_speed

_FLOW = Quantity(
    Message("Flow of gas"), "m3/s", "sources", spread=judgement(1.1), plausible=Plausible()
)
#: The speeds that real mouths have [m/s].
SPEEDS = Plausible((0.05, 60), (0, 340))
#: A flow that gives less than this is in a wrong unit [m/s].
_SLOWEST = 1e-4
#: How far a stated speed may lie from that of the flow. Both are usually rounded.
_AGREEMENT = 0.05
#: The mark of a normal cubic metre, which would otherwise be read as a cubic nanometre.
_NORMAL = re.compile(r"(?<![^\W\d])(?:норм|[нНnN])\.? ?(?=[мm](?:\^|\*\*)?[3³])")
_NO_QUANTITIES = ("source", "group", "file", "column", "sheet")


class NormalFlow(Given):
    """A flow in cubic metres at 0 °C."""


@dataclass(frozen=True)
class Flow(Uncertain):
    """Marks a field that takes a flow in actual or in normal cubic metres."""

    def read(self, raw: Any, reader: Reader) -> Given:
        plain = _unmarked(raw)
        given = super().read(plain, reader)
        return given if plain == raw else NormalFlow(**vars(given))


def _unmarked(raw: Any) -> Any:
    if isinstance(raw, Mapping):
        return {k: item if k in _NO_QUANTITIES else _unmarked(item) for k, item in raw.items()}
    if isinstance(raw, list):
        return [_unmarked(item) for item in raw]
    return _NORMAL.sub("", raw) if isinstance(raw, str) else raw


def _is_uncertain(given: Given) -> bool:
    return given.keeps_spread or given.distribution is not None


def governs(flow: Given | None, speed: Given | None) -> bool:
    """Whether the speed follows from the flow. Beside a speed, only an uncertain flow is used."""
    if flow is None or speed is None:
        return flow is not None
    return _is_uncertain(flow) and not _is_uncertain(speed)


def _sizes(flow: Given, mouth: Mapping[str, str]) -> dict[str, str]:
    """The parameters that turn `flow` into a speed."""
    heat = {"temperature": mouth["exit_temperature"]} if isinstance(flow, NormalFlow) else {}
    return {"diameter": mouth["diameter"], **heat}


def add_speed(book: Builder, name: str, flow: Given, mouth: Mapping[str, str]) -> str:
    """The speed in each realisation, under the name that a stated speed would have."""
    normal = _FLOW.but(title=Message("Flow of gas at normal conditions"))
    volume = book.add(
        f"sources.{name}.flow", normal if isinstance(flow, NormalFlow) else _FLOW, flow
    )
    speed = book.formula(
        f"sources.{name}.exit_speed", mouth_speed, flow=volume, **_sizes(flow, mouth)
    )
    book.intermediate(speed, Message("Speed at the mouth of {name}", name=name), "m/s")
    return speed


def nominal_speed(book: Builder, name: str, flow: Given) -> float:
    """The speed that the nominal flow gives at the mouth of the source `name`."""
    mouth = {key: f"sources.{name}.{key}" for key in ("diameter", "exit_temperature")}
    sizes = {key: book.parameters[each].nominal for key, each in _sizes(flow, mouth).items()}
    return float(mouth_speed(flow.nominal, **sizes))


def check_flow(book: Builder, name: str, flow: Given, stated: Given | None) -> None:
    """Judge the speed that the nominal flow implies, and tell it."""
    speed, place = nominal_speed(book, name, flow), key_path("sources", name, "flow")
    if speed > SPEEDS.possible[1] or 0 < speed < _SLOWEST:
        raise InputError(
            Message(
                "this flow would leave the mouth at {speed:.3g} m/s, which is not possible; check "
                'it and the diameter, and write the unit, as in "250000 m3/h"',
                speed=speed,
            ),
            at=place,
        )
    if stated is not None and abs(speed - stated.nominal) > _AGREEMENT * stated.nominal:
        raise InputError(
            Message(
                "this flow and the diameter give {speed:.3g} m/s, but exit_speed is "
                "{stated:.3g} m/s; correct one of them, or give only one",
                speed=speed,
                stated=stated.nominal,
            ),
            at=place,
        )
    if not governs(flow, stated):
        book.note(
            Message("The flow of {name} agrees with its exit speed, which is used.", name=name),
            "data",
        )
        return
    facts = {"name": name, "speed": speed}
    if speed > SPEEDS.likely[1] or 0 < speed < SPEEDS.likely[0]:
        book.warn(
            Message(
                "The flow of {name} gives an unlikely speed of {speed:.3g} m/s at the mouth; check "
                "it, its unit and the diameter.",
                **facts,
            )
        )
    book.note(
        Message(
            "The flow of {name} is in normal cubic metres (0 °C, 101.3 kPa). Expanded to the exit "
            "temperature at that pressure, it gives {speed:.3g} m/s at the mouth.",
            **facts,
        )
        if isinstance(flow, NormalFlow)
        else Message(
            "The flow of {name} is taken as the volume at the exit temperature, and gives "
            "{speed:.3g} m/s at the mouth. For normal cubic metres write the unit Nm3/h.",
            **facts,
        ),
        "data",
    )
