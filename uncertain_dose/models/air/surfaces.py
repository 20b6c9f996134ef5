"""The roughness length, as a number or by the type of surface (MU 2.6.5.010-2016, A.11)."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given, Reader, Uncertain
from uncertain_dose.models.spreads import judgement
from uncertain_dose.sampling.parameters import Range

_GSD = 1.5
_ROUGHNESS = Quantity(
    Message("Roughness length"),
    "m",
    "dispersion",
    spread=judgement(_GSD),
    range=Range(1e-5, 10),
    plausible=Plausible((1e-5, 4)),
)
#: The width of a normal's 90 % interval, in standard deviations.
_NINETY = 3.29


@dataclass(frozen=True)
class Surface:
    """A row of Table A.11.1, with its lowest and highest roughness length [m]."""

    title: Message
    low: float
    high: float
    #: What a study may call it. The first is in English, and the second in Russian.
    names: tuple[str, ...]


_SURFACES = (
    Surface(
        term("surface", "snow or lawn"), 0.001, 0.001,
        ("snow", "снег", "lawn", "газон", "снег, газон", "снег, газон высотой 1 см"),
    ),
    Surface(
        term("surface", "grass up to 15 cm"), 0.006, 0.02,
        ("short grass", "низкая трава", "скошенная трава", "скошенная и низкая трава",
         "скошенная и низкая трава до 15 см"),
    ),
    Surface(
        term("surface", "grass up to 60 cm"), 0.04, 0.09,
        ("tall grass", "высокая трава", "высокая трава до 60 см"),
    ),
    Surface(term("surface", "water"), 0.01, 0.01, ("water", "вода", "водная поверхность")),
    Surface(
        term("surface", "meadow and fields"), 0.1, 0.1,
        ("meadow", "луг", "field", "fields", "farmland", "поле", "пашня", "пахотные угодья",
         "луг, скошенные и пахотные угодья"),
    ),
    Surface(
        term("surface", "patches of grass and shrubs"), 0.1, 0.3,
        ("shrubs", "кустарник", "неоднородная поверхность"),
    ),
    Surface(
        term("surface", "village"), 0.2, 0.4,
        ("village", "сельская застройка", "rural", "село", "деревня"),
    ),
    Surface(
        term("surface", "park or forest up to 10 m high"), 0.2, 1.0,
        ("forest", "лес", "park", "парк", "парк, лес", "парк, лес высотой до 10 м"),
    ),
    Surface(
        term("surface", "town"), 3.0, 3.0,
        ("town", "город", "city", "urban", "городские постройки", "городская застройка"),
    ),
)  # fmt: skip


def _words(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", name.casefold()))


_BY_NAME = {_words(name): surface for surface in _SURFACES for name in surface.names}


@dataclass(frozen=True)
class Roughness(Uncertain):
    """Marks a field that takes a length, or the name of a surface."""

    def read(self, raw: Any, reader: Reader) -> Given | Surface:
        name = raw["nominal"] if isinstance(raw, Mapping) and set(raw) == {"nominal"} else raw
        if not (isinstance(name, str) and name.strip()[:1].isalpha()):
            return super().read(raw, reader)
        if surface := _BY_NAME.get(_words(name)):
            return surface
        raise InputError(
            Message(
                "there is no surface '{name}'; give a length such as \"0.1 m\", or {names:or}",
                name=name,
                names=[surface.names[0 if name.isascii() else 1] for surface in _SURFACES],
            )
        )


def add_roughness(book: Builder, stated: Given | Surface) -> str:
    """A surface's range is taken as a 90 % interval, but never narrows the default spread."""
    name = "weather.roughness"
    if not isinstance(stated, Surface):
        return book.add(name, _ROUGHNESS, stated)
    if book.is_overridden(name):
        book.refuse(Message("this is also set in [parameters]; give it once"), name)
    tabulated = _ROUGHNESS.but(
        default=math.sqrt(stated.low * stated.high),
        spread=judgement(max(_GSD, (stated.high / stated.low) ** (1 / _NINETY))),
        source=Message("MU 2.6.5.010-2016, Table A.11.1: {surface}", surface=stated.title),
    )
    if stated.low < stated.high:
        book.note(
            Message(
                "Table A.11.1 gives a roughness length of {low:g} to {high:g} m ({surface}). The "
                "nominal is the geometric mean of these ends, which is our choice.",
                low=stated.low,
                high=stated.high,
                surface=stated.title,
            ),
            "data",
        )
    return book.add(name, tabulated)
