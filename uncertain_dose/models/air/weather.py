"""The weather of the air model: its occupied cells and its uncertain factors."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import View
from uncertain_dose.errors import InputError, located
from uncertain_dose.messages import Message, plural
from uncertain_dose.models.air.handbook import HANDBOOK_KEYS, ByPoint, Handbook, read_handbook
from uncertain_dose.models.air.surfaces import Roughness, Surface, add_roughness
from uncertain_dose.models.air.terms import PRECIPITATION_NAMES
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.climate import JointFrequency
from uncertain_dose.models.doubts import Doubt
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Exact, Given, Section, Uncertain, listed
from uncertain_dose.models.spreads import Spread, judgement
from uncertain_dose.models.terms import SECTOR_NAMES
from uncertain_dose.physics import dispersion, frequencies
from uncertain_dose.physics.frequencies import SECTORS
from uncertain_dose.physics.handbook import END_SPEEDS
from uncertain_dose.physics.plume_rise import buoyancy_flux
from uncertain_dose.physics.stability import CLASSES
from uncertain_dose.sampling.families import LogNormal
from uncertain_dose.sampling.parameters import POSITIVE, Range

if TYPE_CHECKING:
    from uncertain_dose.models.air.sections import Sections

#: The parameter that is the further error far from a source, and the array of factors by class.
DISTANCE_ERROR, CLASS_FACTORS = "weather.distance_error", "factors on the classes"

_FACTOR = Quantity("", "", "dispersion", 1.0, range=POSITIVE, plausible=Plausible((0.1, 10)))
_PLUME_FACTORS = {
    "wind_speed": _FACTOR.but(title=Message("Factor on the wind speed"), spread=judgement(1.1)),
    "sigma_y": _FACTOR.but(title=Message("Factor on the crosswind spread"), spread=judgement(1.25)),
    "sigma_z": _FACTOR.but(title=Message("Factor on the vertical spread"), spread=judgement(1.2)),
    "plume_rise": _FACTOR.but(title=Message("Factor on the plume rise"), spread=judgement(1.2)),
}
_ROSE = _FACTOR.but(title=Message("Factor on the frequency of the wind"), group="wind_rose")
_ROSE_GSD = 1.15
_MODEL_ERROR = _FACTOR.but(title=Message("Remaining error of the plume model"), group="model_error")
# A yearly mean on flat ground is said to be good to a factor of 2, which as a 90 % interval is a
# GSD of 1.52. This is what remains after the other factors, which do more to a rising plume.
_REMAINING_GSD = {"rising": 1.35, "level": 1.45}
# From 30 to 150 km yearly means of Kr-85 were missed by a root mean square factor of 2 (Draxler
# 1980). With the other factors, this gives about that in the middle of the range.
_DISTANCE_ERROR = _MODEL_ERROR.but(
    title=Message("Further error of the plume model far from the source"),
    spread=Spread(LogNormal(gm=1, gsd=2, min=1 / 8, max=8)),
)
_CLASS_SHARE = _FACTOR.but(
    title=Message("Factor on the share of a stability class"), spread=judgement(1.3)
)
# A buoyancy flux in July above this is a furnace's: about 11 MW of heat [m4/s3]. Ventilation air
# stays below it even at 1e6 m3/h and 25 K above the air outside.
_STRONG_BUOYANCY = 100
# Mean measured over mean nominal at 3 km from Kincaid's stack (docs/validation.md).
_KINCAID_MISS = 7
_AIR = Quantity(
    Message("Mean air temperature"),
    "K",
    "dispersion",
    spread=judgement(1.01),
    range=Range(200, 330),
    plausible=Plausible((220, 313)),
)
_PRECIPITATION = Quantity(
    Message("Precipitation in a year"),
    "mm",
    "deposition",
    spread=judgement(1.2),
    plausible=Plausible((0, 4000), (0, 27_000)),
)
# A year's sum below this is one in metres, or a day's [mm].
_DRIEST_YEAR = 20
_MOUTH_KEYS = ("diameter", "exit_speed", "exit_temperature")
_CLASSES = np.arange(len(CLASSES))

Temperature = Annotated[Given, Uncertain("K")]
Precipitation = Annotated[Given, Uncertain("mm", also="mm/a")]


class Weather(Section):
    file: Annotated[list[str], BeforeValidator(listed), Field(min_length=1)] | None = None
    #: A handbook's figures, in place of `file`.
    rose: Annotated[dict[str, Given], ByPoint()] | None = None
    calms: Annotated[Given, Uncertain()] | None = None
    mean_speed: Annotated[Given | dict[str, Given], ByPoint("m/s", or_one=True)] | None = None
    latitude: Annotated[float, Exact("deg")] | None = None
    longitude: Annotated[float, Exact("deg")] | None = None
    utc_offset: Annotated[float, Exact("h")] | None = None
    snow_cover: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    #: Whose letters the file's stability classes are: "guideline" or "pasquill".
    classes: str | None = None
    sheet: str | int | None = None
    roughness: Annotated[Given | Surface, Roughness("m")]
    rain: Precipitation
    mixed: Precipitation
    snow: Precipitation
    january_temperature: Temperature | None = None
    july_temperature: Temperature | None = None


@dataclass(frozen=True, eq=False)
class Cells:
    """The combinations of class, speed grade and season that occur, in order of class."""

    stability: Array
    vane_speed: Array
    season: Array
    #: Shape (cell, sector): the share of all time, by the sector that the wind blows towards.
    weights: Array
    #: Whether only speeds are known. The plume is then bounded, and class and season are not read.
    bounding: bool = False

    @classmethod
    def of(cls, frequency: JointFrequency | Handbook) -> "Cells":
        if isinstance(frequency, Handbook):
            unknown = np.zeros(len(END_SPEEDS), int)
            return cls(unknown, END_SPEEDS, unknown, frequency.nominal.weights[0], bounding=True)
        weights = frequencies.cell_weights(frequency.counts, frequency.calms)
        towards = weights[:, frequencies.opposite(np.arange(len(SECTORS)))].transpose(2, 3, 0, 1)
        stability, grade, season = occupied = np.nonzero(towards.any(axis=-1))
        return cls(stability, frequencies.GRADE_SPEEDS[grade], season, towards[occupied])


def per_realisation(values: Array) -> Array:
    """Shaped to broadcast against the realisation and two more axes."""
    return values[:, None, None]


@dataclass(frozen=True, eq=False)
class Air:
    """The weather of a block of realisations."""

    wind_factor: Array
    lateral_factor: Array
    vertical_factor: Array
    rise_factor: Array
    roughness: Array
    #: Shape (realisation, season).
    temperature: Array

    @classmethod
    def of(
        cls,
        *,
        wind_speed: Array,
        sigma_y: Array,
        sigma_z: Array,
        plume_rise: Array,
        roughness: Array,
        temperature: Array,
    ) -> "Air":
        return cls(
            wind_factor=per_realisation(wind_speed),
            lateral_factor=per_realisation(sigma_y),
            vertical_factor=per_realisation(sigma_z),
            rise_factor=per_realisation(plume_rise),
            roughness=per_realisation(roughness),
            temperature=temperature,
        )

    def sigma_y(self, x: Array) -> Array:
        """Shaped (realisation, class, distance), as `sigma_z` is."""
        spread = dispersion.lateral_spread(x, self.roughness, _CLASSES[:, None])
        return self.lateral_factor * spread

    def sigma_z(self, x: Array) -> Array:
        spread = dispersion.vertical_spread(x, self.roughness, _CLASSES[:, None])
        return self.vertical_factor * spread

    def wind(self, cells: Cells, height: Array | float) -> Array:
        return self.wind_factor * dispersion.wind_at_height(
            cells.vane_speed, height, self.roughness, cells.stability
        )

    def profile(self, height: Array | float) -> Array:
        """The wind at `height` for 1 m/s at the vane, in each class."""
        return self.wind_factor * dispersion.wind_at_height(1.0, height, self.roughness, _CLASSES)


def _sector_scale(rose: Array, factors: Array, model_error: Array) -> Array:
    """The factor on everything in a sector. The perturbed rose still sums to 1."""
    return factors * (model_error / (factors * rose).sum(axis=1))[:, None]


def _read_frequency(book: Builder, study: "Sections") -> JointFrequency:
    weather = study.weather
    with located("weather.file"):
        if weather.file is None:
            raise InputError(
                Message(
                    "this key is required; add it, or give a handbook's rose, calms and mean_speed"
                )
            )
        frequency = book.reader.weather(
            weather.file,
            latitude=study.site.latitude if weather.latitude is None else weather.latitude,
            longitude=study.site.longitude if weather.longitude is None else weather.longitude,
            utc_offset=weather.utc_offset,
            snow_cover=weather.snow_cover and tuple(weather.snow_cover),
            classes=weather.classes,
            sheet=weather.sheet,
        )
    for warning in frequency.warnings:
        book.warn(Message("Weather: {text}", text=warning))
    for note in frequency.notes:
        book.note(Message("Weather: {text}", text=note), "data")
    return frequency


def add_weather(
    book: Builder, study: "Sections", active: Collection[str]
) -> JointFrequency | Handbook:
    """Read the weather, and declare its parameters with "air" and "sector scale".

    `active` names the sources that release anything. The model's error depends on their kind.
    """
    bounding = not study.weather.model_fields_set.isdisjoint(HANDBOOK_KEYS)
    factors = {name: book.add(f"weather.{name}", each) for name, each in _PLUME_FACTORS.items()}
    roughness = add_roughness(book, study.weather.roughness)
    with book.part():
        _add_precipitation(book, study)
    with book.part():
        temperature = _add_air_temperature(book, study, needed=not bounding)
        book.stage("air", Air.of, **factors, roughness=roughness, temperature=temperature)
    frequency = (read_handbook if bounding else _read_frequency)(book, study)
    cells = Cells.of(frequency)
    winds = [
        book.add(f"weather.rose.{sector}", _ROSE.but(spread=spread).about(SECTOR_NAMES[sector]))
        for sector, spread in zip(SECTORS, _rose_spreads(frequency), strict=True)
    ]
    towards = [winds[frequencies.opposite(sector)] for sector in range(len(SECTORS))]
    rising = all(study.sources[name].diameter is not None for name in active)
    error = _MODEL_ERROR.but(spread=judgement(_REMAINING_GSD["rising" if rising else "level"]))
    if bounding:
        book.stage("shares of the sectors", lambda cells: cells.sum(axis=1), cells="cell weights")
    else:
        book.stage("shares of the sectors", lambda: cells.weights.sum(axis=0)[None])
    book.stage(
        "sector scale",
        _sector_scale,
        rose="shares of the sectors",
        factors=book.stack("rose", towards),
        model_error=book.add("weather.model_error", error),
    )
    book.intermediate("sector scale", Message("Factor on each sector"))
    book.add(DISTANCE_ERROR, _DISTANCE_ERROR)
    if bounding:
        return frequency
    _add_class_factors(book, cells)
    for name in active:
        if study.sources[name].diameter is not None:
            mouth = {key: f"sources.{name}.{key}" for key in _MOUTH_KEYS}
            book.doubt(partial(_doubt_buoyancy, name), **mouth, air="weather.july_temperature")
    return frequency


def _add_class_factors(book: Builder, cells: Cells) -> None:
    """A class has a factor if it shares a sector with another, with which it can trade time."""
    occurs = np.array([cells.weights[cells.stability == each].any(axis=0) for each in _CLASSES])
    trades = (occurs & (occurs.sum(axis=0) > 1)).any(axis=1)
    names = [
        book.add(f"weather.class_share.{letter}", _CLASS_SHARE.about(letter)) if can else None
        for letter, can in zip(CLASSES, trades, strict=True)
    ]
    book.stack(CLASS_FACTORS, names, fill=1.0)


def _doubt_buoyancy(
    name: str, diameter: Array, exit_speed: Array, exit_temperature: Array, air: Array
) -> Doubt | None:
    flux = float(buoyancy_flux(diameter, exit_speed, exit_temperature, air))
    if flux <= _STRONG_BUOYANCY:
        return None
    return Doubt(
        Message(
            "The plume of {name} is strongly buoyant ({flux:.0f} m⁴/s³ in July), and the dose "
            "within 10 km may be too low. By day at the hot stack of the Kincaid power plant, the "
            "measured means were 14 times this model's at 2 km and 7 times at 3 km, above its "
            "band. The highest value had about the right size, but lay three times nearer. Check "
            "with a model of convective mixing.",
            name=name,
            flux=flux,
        ),
        _KINCAID_MISS,
    )


def _rose_spreads(frequency: JointFrequency | Handbook) -> list[Spread]:
    """The record's own spread for each sector where it shows one, and else the judgement."""
    if isinstance(frequency, Handbook):
        return [judgement(_ROSE_GSD)] * len(SECTORS)
    gsds = frequency.rose_gsd()
    source = plural(
        "year-to-year spread of the record, {count} year",
        "year-to-year spread of the record, {count} years",
        count=len(frequency.yearly_roses),
    )
    return [
        Spread(LogNormal(gm=1, gsd=float(gsd)), "user", source) if gsd > 1 else judgement(_ROSE_GSD)
        for gsd in (np.ones(len(SECTORS)) if gsds is None else gsds)
    ]


def _add_precipitation(book: Builder, study: "Sections") -> None:
    given = {kind: getattr(study.weather, kind) for kind in PRECIPITATION_NAMES}
    for kind, amount in given.items():
        book.add(f"weather.{kind}", _PRECIPITATION.about(PRECIPITATION_NAMES[kind]), amount)
    total = sum(amount.nominal for amount in given.values())
    if 0 < total < _DRIEST_YEAR:
        book.warn(
            Message(
                "Rain, mixed precipitation and snow add up to only {total:g} mm. They are sums "
                "over a year; check them and their unit.",
                total=total,
            )
        )


def _add_air_temperature(book: Builder, study: "Sections", *, needed: bool) -> str:
    """An array shaped (realisation, season). Even an idle stack's plume rise needs it."""
    names = []
    months = {"january_temperature": Message("January"), "july_temperature": Message("July")}
    for key, month in months.items():
        given, quantity = getattr(study.weather, key), _AIR.about(month)
        names.append(None if given is None else book.add(f"weather.{key}", quantity, given))
        if (
            given is None
            and needed
            and any(s.exit_temperature is not None for s in study.sources.values())
        ):
            book.refuse(
                Message('plume rise needs this; add it, such as "-15 °C"'), f"weather.{key}"
            )
    return book.stack("air temperature", names, fill=np.nan)


def rose_view(frequency: JointFrequency) -> View:
    """The wind rose, with each sector divided by stability class."""
    moving = frequency.counts.sum()
    calm = 100 * frequency.calms.sum() / (moving + frequency.calms.sum())
    return View(
        "rose",
        Message("Wind rose"),
        caption=Message(
            "Where the wind blows from, calms aside. Calms are {calm:.1f} % of the time.", calm=calm
        ),
        data={
            "sectors": SECTORS,
            "percent": (100 * frequency.counts.sum(axis=(0, 3)) / moving).tolist(),
            "classes": CLASSES,
            "credit": frequency.source,
        },
    )


def show_weather(book: Builder, frequency: JointFrequency | Handbook) -> None:
    rose = frequency.rose_view() if isinstance(frequency, Handbook) else rose_view(frequency)
    book.view(rose.kind, rose.title, caption=rose.caption, chapter="site", **rose.data)
