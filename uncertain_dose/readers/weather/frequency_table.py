"""The joint-frequency table: a commented CSV file with one row for each occupied cell."""

import math
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import Faults, InputError, located, nearest
from uncertain_dose.messages import ENGLISH, Message, Text
from uncertain_dose.models.climate import JointFrequency
from uncertain_dose.physics.frequencies import (
    GRADE_SPEEDS,
    SEASONS,
    SECTOR_WIDTH,
    SECTORS,
    SHAPE,
    cell_weights,
    sector_shares,
)
from uncertain_dose.physics.stability import CLASSES
from uncertain_dose.readers.tables.table import Table
from uncertain_dose.readers.weather import coarse, letters, quality, remarks, titles
from uncertain_dose.readers.weather.columns import amount
from uncertain_dose.readers.weather.compass import degrees_of, not_degrees
from uncertain_dose.readers.weather.outputs import drafted

COLUMNS = ("season", "wind_from", "stability", "speed_m_s", "count")

_CALM = "calm"
# Tables from before the "# note:" line keep these among their warnings.
_ROUTINE = re.compile(r"\d+ rows? (was|were) dropped because ")
# A source that gives the sun's place and clock is that of classes which were derived here.
_DERIVED = re.compile(r"; latitude \S+, longitude \S+, UTC")
#: The first line of a table that was written here.
MARK = "# Joint frequency of season, wind direction, stability class and wind speed at 10 m"
_LEGEND = (
    MARK,
    "# (MU 2.6.5.010-2016, A.6 and A.10). The cold season is November to March.",
    "# Each speed stands for its grade. Cells that are not listed are zero.",
)


def write_frequency_table(frequency: JointFrequency, path: str | Path) -> None:
    """Write a table that `read_weather` reads back exactly, with all that is known of it.

    Its remarks are in English, from which `read` finds their messages again.
    """
    lines = [
        *_LEGEND,
        *(f"# source: {line}" for line in ENGLISH.plain(frequency.source).splitlines()),
        *([f"# classes: {letters.GUIDELINE}"] if frequency.classes_known else []),
        *(f"# warning: {_line(warning)}" for warning in frequency.warnings),
        *(f"# note: {_line(note)}" for note in frequency.notes),
        *(
            f"# rose: {year} {' '.join(map(_exact, rose))}"
            for year, rose in frequency.yearly_roses.items()
        ),
        f"# total: {_exact(frequency.counts.sum() + frequency.calms.sum())}",
        ",".join(COLUMNS),
    ]
    for season, counts, calms in zip(SEASONS, frequency.counts, frequency.calms, strict=True):
        lines.append(f"{season},{_CALM},,0,{_exact(calms)}")
        lines.extend(
            f"{season},{SECTORS[sector]},{CLASSES[stability]},{GRADE_SPEEDS[grade]:g},"
            + _exact(counts[sector, stability, grade])
            for sector, stability, grade in np.argwhere(counts)
        )
    with drafted(Path(path)) as draft:
        draft.write_bytes("\n".join([*lines, ""]).encode(errors="replace"))


def recognises(table: Table) -> bool:
    """Whether the table has most of the columns of a joint-frequency table."""
    return sum(map(table.has, COLUMNS)) >= 3


def read(table: Table, classes: str | None = None) -> JointFrequency:
    """The joint frequency in a table that was written here or typed in the same form.

    `classes` names the scheme of its letters, if the user has done so.
    """
    height_doubts = titles.check_height(table)
    source = _labelled(table, "source")
    cells, calms = _cells(table)
    season, bearing, position, grade, count = cells.T
    with located(table.path):
        derived = letters.GUIDELINE if any(map(_DERIVED.search, source)) else None
        scheme = letters.settle(letters.stated(table.comments) or derived, classes)
        # Seasons may come from different handbooks, but four winds in one of them are just a few.
        seasons = [season == index for index in range(len(SEASONS))]
        parts = (rows for rows in seasons if np.unique(bearing[rows]).size > 6)
        directions = coarse.as_arcs(bearing, parts, count)
        rows, sectors, shares = sector_shares(*directions)
        counts = np.zeros(SHAPE)
        for half in letters.in_guideline(position, scheme == letters.PASQUILL):
            cell = season[rows].astype(int), sectors, half[rows], grade[rows].astype(int)
            np.add.at(counts, cell, count[rows] * shares / 2)
        cell_weights(counts, calms)  # refuses an empty table and a season of calms only
        _check_total(table, count.sum() + calms.sum())
        roses = _yearly_roses(table)
    if directions.width.all():
        roses = {year: _shared(rose, directions.width[0]) for year, rose in roses.items()}

    stated = _labelled(table, "warning")
    settled = [letters.UNSTATED] * bool(scheme) + [coarse.EIGHT_ONLY] * bool(directions.notes())
    kept = (remarks.read_remark(line) for line in stated if not _ROUTINE.match(line))
    warnings = [
        *(warning for warning in kept if warning not in settled),
        *quality.season_doubts(np.flatnonzero(counts.sum(axis=(1, 2, 3)))),
        *height_doubts,
        *([] if scheme else letters.doubts(position)),
        *coarse.doubts(counts.sum(axis=(0, 2, 3)), few=4),
    ]
    notes = (
        *map(remarks.read_remark, (*filter(_ROUTINE.match, stated), *_labelled(table, "note"))),
        *directions.notes(),
        *letters.notes([scheme]),
    )
    distinct = tuple({_line(warning): warning for warning in warnings}.values())
    return JointFrequency(
        counts, calms, remarks.read_credit(source), distinct, notes, roses, scheme is not None
    )


def _line(remark: Text) -> str:
    return " ".join(ENGLISH.plain(remark).splitlines())


def _cells(table: Table) -> tuple[Array, Array]:
    """A row of season, bearing, class, grade and count for each occupied cell, and the calms."""
    cells, calms = [], np.zeros(len(SEASONS))
    first_lines: dict[tuple[float, ...], int] = {}
    faults = Faults()
    for row, season, bearing, stability, speed, count in zip(
        table.rows,
        table.parse("season", partial(_position, SEASONS)),
        _bearings(table),
        table.texts("stability"),
        table.parse("speed_m_s", lambda text: table.number(text or "0")),
        table.numbers("count"),
        strict=True,
    ):
        with faults.part(table.place(row)):
            if count < 0:
                raise InputError(
                    Message("the count {value:g} is negative; give zero or more", value=count)
                )
            cell: tuple[float, ...]
            if bearing is not None:
                cell = (season, bearing, letters.position(stability), _grade(speed))
                cells += [(*cell, count)] if count else []
            elif stability or speed:
                raise InputError(
                    Message("give a season's calms in one row, with no class and speed 0")
                )
            else:
                cell, calms[season] = (season,), count
            if first_lines.setdefault(cell, row.line) != row.line:
                raise InputError(
                    Message(
                        "line {line} has the same cell; keep one of them", line=first_lines[cell]
                    )
                )
    faults.raise_any()
    return np.array(cells, dtype=float).reshape(-1, 5), calms


def _bearings(table: Table) -> list[float | None]:
    """Degrees, or None for a calm."""
    numbers = set()

    def bearing(text: str) -> float | None:
        if text.casefold() in (_CALM, "штиль"):
            return None
        if text[:1].isdigit():
            numbers.add(degrees := amount(table, text.removesuffix("°"), 360))
            return degrees % 360
        point = degrees_of(text)
        return SECTOR_WIDTH * _position((*SECTORS, _CALM), text) if point is None else point

    bearings = table.parse("wind_from", bearing)
    if 0 < max(numbers, default=0) <= 36:
        raise InputError(not_degrees("wind_from"), at=table.path)
    return bearings


def _shared(rose: Array, width: float) -> Array:
    """A year's rose, shared as the table's own is."""
    points, sectors, shares = sector_shares(SECTOR_WIDTH * np.arange(len(SECTORS)), width)
    return np.bincount(sectors, rose[points] * shares)


def _exact(count: float) -> str:
    return repr(float(count)).removesuffix(".0")


def _position(choices: Sequence[str], text: str) -> int:
    for position, choice in enumerate(choices):
        if text.casefold() == choice.casefold():
            return position
    raise InputError(
        Message("'{text}' is not known here; {fix}", text=text[:60], fix=nearest(text, choices))
    )


def _grade(speed: float) -> int:
    if speed not in GRADE_SPEEDS:
        raise InputError(
            Message(
                "{speed:g} m/s is not the speed of a grade; choose from {speeds:g}",
                speed=speed,
                speeds=GRADE_SPEEDS,
            )
        )
    return GRADE_SPEEDS.tolist().index(speed)


def _labelled(table: Table, label: str) -> list[str]:
    parts = (comment.partition(":") for comment in table.comments)
    return [text.strip() for name, _, text in parts if name.casefold() == label]


def _yearly_roses(table: Table) -> dict[int, Array]:
    roses: dict[int, Array] = {}
    for text in _labelled(table, "rose"):
        with located(Message("the line '# rose: {text}'", text=text[:20])):
            year, *winds = [table.number(word) for word in text.rstrip(",; ").split()] or [0.0]
            if len(winds) != len(SECTORS) or min(winds) < 0 or not any(winds) or year % 1:
                raise InputError(
                    Message("give a year and its 16 counts of wind from N, NNE ... NNW")
                )
            if int(year) in roses:
                raise InputError(Message("this year is given twice; keep one of the lines"))
        roses[int(year)] = np.array(winds)
    return roses


def _check_total(table: Table, total: float) -> None:
    """Lost rows would otherwise pass for empty cells."""
    for stated in _labelled(table, "total"):
        if not math.isclose(table.number(stated.rstrip(",; ")), total, rel_tol=1e-9):
            raise InputError(
                Message(
                    "the counts add up to {total:.10g}, but the '# total' line says {stated}; "
                    "restore the lost rows or, if you changed the table, delete that line",
                    total=total,
                    stated=stated,
                )
            )
