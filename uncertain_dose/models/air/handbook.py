"""Weather from a climate handbook: a wind rose, calms and a mean speed (MU A.2.3)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import View
from uncertain_dose.errors import Fault, Faults, InputError
from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given, Reader, Uncertain, sector_key
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.terms import SECTOR_NAMES
from uncertain_dose.physics.frequencies import SECTORS, opposite
from uncertain_dose.physics.handbook import cautious_weights, light_share, to_sectors
from uncertain_dose.sampling.parameters import FRACTION

if TYPE_CHECKING:
    from uncertain_dose.models.air.sections import Sections

HANDBOOK_KEYS = ("rose", "calms", "mean_speed")
_RECORD_KEYS = ("file", "utc_offset", "snow_cover", "classes", "sheet")
#: The stage that gives `Winds`.
WINDS = "winds of the handbook"
#: For each sector, the one that its wind comes from.
_UPWIND = opposite(np.arange(len(SECTORS)))
#: Sixteen whole percentages seldom miss their sum by more.
_ROUNDING = 0.03

_SHARE = Quantity(
    Message("Frequency of the wind"), "", "wind_rose", spread=judgement(1.1), range=FRACTION
)
_CALMS = _SHARE.but(
    title=Message("Frequency of calms"),
    spread=judgement(1.3),
    plausible=Plausible((0.002, 0.7), (0, 0.95)),
)
_SPEED = Quantity(
    Message("Mean wind speed"),
    "m/s",
    "dispersion",
    spread=judgement(1.1),
    plausible=Plausible((0.5, 9), (0.05, 25)),
)


@dataclass(frozen=True)
class ByPoint(Uncertain):
    """Marks a field that takes 8 or 16 values, as a list from north or a table by points."""

    #: Whether one value may stand for all directions.
    or_one: bool = False

    def read(self, raw: Any, reader: Reader) -> Given | dict[str, Given]:
        is_table = isinstance(raw, Mapping) and not raw.keys() & {
            "dist",
            "nominal",
            "value",
            "file",
        }
        if is_table:
            entries = _by_point(raw)
        elif isinstance(raw, list) and len(raw) in (8, 16):
            entries = dict(zip(SECTORS[:: 16 // len(raw)], raw, strict=True))
        elif self.or_one and not isinstance(raw, list):
            return super().read(raw, reader)
        else:
            raise InputError(
                Message(
                    "give 8 or 16 values, as a list clockwise from north or as a table by points"
                )
            )
        faults, values = Faults(), {}
        for point, entry in entries.items():
            with faults.part(point):
                values[point] = super().read(entry, reader)
        faults.raise_any()
        return values


def _by_point(raw: Mapping[str, Any]) -> dict[str, Any]:
    written = sector_keys(raw)
    points = SECTORS[::2] if written.keys() <= set(SECTORS[::2]) else SECTORS
    if missing := [SECTOR_NAMES[point] for point in points if point not in written]:
        raise InputError(Message("the table lacks {points:and}; give every point", points=missing))
    return {point: written[point] for point in points}


def sector_keys(raw: Any) -> Any:
    """A table by points of the compass in any spelling, under our keys."""
    if not isinstance(raw, Mapping):
        return raw
    spelt: dict[str, str] = {}
    for text in raw:
        if (first := spelt.setdefault(sector_key(text), text)) != text:
            raise InputError(
                Message(
                    "'{first}' and '{second}' are the same direction; give it once",
                    first=first,
                    second=text,
                )
            )
    return {key: raw[text] for key, text in spelt.items()}


@dataclass(frozen=True, eq=False)
class Winds:
    """A block of realisations, by the sector that the wind blows towards, on the last axis."""

    #: Shape (realisation, cell, sector): the shares of time that `cautious_weights` gives.
    weights: Array
    #: What eq. A.2.4 and A.2.5 read.
    rose: Array
    mean_speed: Array
    calms: Array
    light: Array

    @classmethod
    def of(cls, rose: Array, speed: Array, calms: Array) -> "Winds":
        def towards(by_point: Array) -> Array:
            return to_sectors(by_point)[:, _UPWIND]

        rose, calms = rose / rose.sum(axis=1, keepdims=True), calms[:, None]
        shares, run = np.broadcast_arrays(towards(rose), towards(rose * speed))
        return cls(
            weights=cautious_weights(rose, speed, calms)[..., _UPWIND],
            rose=shares,
            mean_speed=np.divide(run, shares, out=np.ones(run.shape), where=run > 0),
            calms=calms,
            light=towards(rose * light_share(speed)),
        )


@dataclass(frozen=True, eq=False)
class Handbook:
    """The weather of a study that has no record."""

    nominal: Winds

    def rose_view(self) -> View:
        return View(
            "rose",
            Message("Wind rose"),
            caption=Message(
                "Where the wind blows from, calms aside. Calms are {calm:.1f} % of the time.",
                calm=100 * self.nominal.calms.item(),
            ),
            data={
                "sectors": SECTORS,
                "percent": (100 * self.nominal.rose[0, _UPWIND, None]).tolist(),
                "classes": [""],
                "credit": "",
            },
        )


def _from_percent(given: Given) -> Given:
    """A bare number as a percentage. One with a unit has been converted already."""
    if given.written_unit:
        return given
    spread = given.distribution and given.distribution.scaled(0.01)
    return replace(given, nominal=given.nominal / 100, distribution=spread)


def _as_shares(rose: Mapping[str, Given], calms: Given) -> tuple[Mapping[str, Given], Given]:
    """The rose's sum tells percent from shares. It may or may not leave room for the calms."""
    stated = sum(each.nominal for each in rose.values())
    in_percent = stated > 2 or any(each.written_unit for each in rose.values())
    if in_percent:
        rose = {point: _from_percent(each) for point, each in rose.items()}
    if calms.nominal > 1:
        calms = _from_percent(calms)
    elif in_percent and calms.nominal > 0 and not calms.written_unit:
        raise InputError(
            Message(
                "beside a rose in percent, a bare {number:g} may be a share or a percentage; "
                "write it with %",
                number=calms.nominal,
            ),
            at=calms.place,
        )
    total = sum(each.nominal for each in rose.values())
    if total <= 0 or min(abs(total - 1), abs(total + calms.nominal - 1)) > _ROUNDING + 1e-9:
        raise InputError(
            Message(
                "the rose adds up to {total:g}; it must make 100 percent or 1, either alone or "
                "with the calms",
                total=stated,
            ),
            at="weather.rose",
        )
    return rose, calms


def read_handbook(book: Builder, study: "Sections") -> Handbook:
    """Declare the study's handbook, and refuse what cannot be found from one."""
    weather, stated = study.weather, study.weather.model_fields_set
    extra = Message("a handbook's rose takes the place of a record; remove this, or the rose")
    lacking = Message("weather from a handbook needs rose, calms and mean_speed; add this")
    faults = [Fault(extra, (f"weather.{key}",)) for key in _RECORD_KEYS if key in stated]
    faults += [Fault(lacking, (f"weather.{key}",)) for key in HANDBOOK_KEYS if key not in stated]
    if faults:
        raise InputError(*faults)
    if study.method.cloud == "finite":
        book.refuse(
            Message(
                "the finite cloud needs the plume's shape, which a handbook's rose does not give; "
                "remove this, or give weather.file"
            ),
            "method.cloud",
        )
    assert weather.rose and weather.calms and weather.mean_speed
    return _declare(book, weather.rose, weather.calms, weather.mean_speed)


def _declare(
    book: Builder, rose: Mapping[str, Given], calms: Given, speed: Given | Mapping[str, Given]
) -> Handbook:
    """Declare the handbook's figures, and the stages `WINDS` and "cell weights"."""

    def by_point(key: str, quantity: Quantity, values: Mapping[str, Given]) -> list[str]:
        return [
            book.add(f"weather.{key}.{point}", quantity.about(SECTOR_NAMES[point]), given)
            for point, given in values.items()
        ]

    if isinstance(speed, Given):
        speeds = [book.add("weather.mean_speed", _SPEED, speed)] * len(rose)
    elif len(speed) == len(rose):
        speeds = by_point("mean_speed", _SPEED, speed)
    else:
        raise InputError(
            Message("give one speed, or one for each of the rose's points"), at="weather.mean_speed"
        )
    for name, share in zip(speeds, rose.values(), strict=True):
        if book.parameters[name].nominal == 0 < share.nominal:
            raise InputError(Message("a wind that blows has a mean speed above 0"), at=name)
    rose, calms = _as_shares(rose, calms)
    shares, still = by_point("wind_from", _SHARE, rose), book.add("weather.calms", _CALMS, calms)
    book.stage(
        WINDS,
        Winds.of,
        rose=book.stack("rose of the handbook", shares),
        speed=book.stack("speeds of the handbook", speeds),
        calms=still,
    )
    book.stage("cell weights", lambda winds: winds.weights.astype(np.float32), winds=WINDS)
    _explain(book, len(rose), one_speed=isinstance(speed, Given))
    nominal = [np.array([[book.parameters[n].nominal for n in each]]) for each in (shares, speeds)]
    return Handbook(Winds.of(nominal[0], nominal[1], np.array([calms.nominal])))


def _explain(book: Builder, points: int, *, one_speed: bool) -> None:
    book.warn(
        Message(
            "The weather is a handbook's rose and mean speed, so doses and their percentiles are "
            "upper estimates, often many times too high, and limits are low by as much. A quota "
            "that fails here may hold with a station's record."
        )
    )
    book.note(
        Message(
            "The envelope of eq. A.2.4 can be exceeded, so our own bound takes its place. It has "
            "the worst vertical spread at every distance, and the most light wind that the mean "
            "speed allows, with calms at 1 m/s. It takes no credit for plume rise, a building's "
            "wake, the sector share or dry depletion, and decay is that in the fastest wind. An "
            "area source, or a release below 2 m, takes the worst stability class."
        )
    )
    if points < len(SECTORS):
        book.note(
            Message(
                "Wind directions are given in {points:g} points, so they are shared among the 16 "
                "sectors by the overlap of each point's {width:g}°.",
                points=points,
                width=360 / points,
            ),
            "data",
        )
    if one_speed:
        book.note(
            Message(
                "One mean speed stands for all directions. Where calms and light winds favour one "
                "direction, give a speed for each."
            ),
            "assumptions",
        )
