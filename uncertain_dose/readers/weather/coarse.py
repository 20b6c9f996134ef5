"""Directions given to fewer points than the 16 sectors, which would leave sectors with no dose."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from uncertain_dose.arrays import Array, Real
from uncertain_dose.messages import Message
from uncertain_dose.physics.frequencies import SECTOR_WIDTH, SECTORS, sector_shares

#: The points of each coarse compass, and how many of them may happen to have no wind.
_COMPASSES = {4: 0, 6: 0, 8: 2, 12: 1, 5: 0, 7: 0, 9: 1, 10: 1, 11: 0, 13: 0, 14: 0, 15: 0}
# A point of 30° that is written as its nearest sector is this far off [degrees].
_ROUNDING = 7.5
# Up to this share of the winds may lie off a coarse compass, or the second if in a few directions.
_STRAYS, _FEW_STRAYS = 0.02, 0.1
#: So many winds that half the sectors cannot be empty by chance.
TELLING_COUNT = 100
EIGHT_ONLY = Message(
    "The record gives the wind in 8 directions only, so 8 of the 16 sectors get no wind and the "
    "others too much."
)
_SAW_TOOTH = Message(
    "Every second sector has under half the wind of its neighbours. If most directions were given "
    "in 8 points, doses in those sectors are too low."
)
_GAPS = Message(
    "Several sectors have no wind, though both their neighbours do. If directions were given in "
    "fewer than 16 points, give these in degrees, or the doses in those sectors are too low."
)


class Directions(NamedTuple):
    """Where each wind blows from: the middle and the width of its arc, in degrees."""

    middle: Array
    #: 0 for a direction that is taken as stated.
    width: Array

    def of(self, rows: Array) -> "Directions":
        return Directions(self.middle[rows], self.width[rows])

    def notes(self) -> list[Message]:
        return [
            Message(
                "Wind directions are given in {points:g} points, so they are shared among the 16 "
                "sectors by the overlap of each point's {width:g}°.",
                points=360 / width,
                width=width,
            )
            for width in np.unique(self.width[self.width > 0])
        ]


def as_arcs(bearings: Array, parts: Iterable[Array] = (), counts: Real = 1) -> Directions:
    """Widen the bearings of a coarse compass to its points' arcs. NaN is no direction.

    If the whole is not coarse, any of its `parts`, which are masks, may still be.
    """
    found = Directions(bearings.copy(), np.zeros(bearings.shape))
    known = ~np.isnan(bearings)

    def widen(rows: Array) -> bool:
        points, which = np.unique(bearings[rows] % 360, return_inverse=True)
        winds = np.bincount(which, np.broadcast_to(counts, rows.shape)[rows])
        for usual in _usual(points, winds):
            if compass := _compass(usual):
                (step, first), rows = compass, rows & np.isin(bearings % 360, usual)
                steps = np.round((bearings[rows] - first) / step)
                found.middle[rows], found.width[rows] = (first + step * steps) % 360, step
                return True
        return False

    if not widen(known):
        for part in parts:
            widen(known & part)
    return found


def _usual(points: Array, winds: Array) -> Iterator[Array]:
    """The bearings, then the same less ever more strays, such as slips of the pen."""
    yield points
    order = np.argsort(-winds, kind="stable")
    for kept in range(min(points.size - 1, max(_COMPASSES)), min(_COMPASSES) - 1, -1):
        usual, strays = np.split(winds[order], [kept])
        allowed = _FEW_STRAYS if kept >= max(6, 2 * strays.size) else _STRAYS
        if strays.sum() <= allowed * winds.sum() and np.median(usual) > 4 * strays.max():
            yield points[order[:kept]]


def _compass(bearings: Array) -> tuple[float, float] | None:
    """The step and first point of the coarse compass that distinct bearings go right round."""
    for points, may_lack in _COMPASSES.items():
        if not points - may_lack <= bearings.size <= points:
            continue
        step = 360 / points
        if step % 15 and not np.any(bearings % SECTOR_WIDTH):  # sectors, some of them without wind
            continue
        firsts = np.append(np.arange(0, step, _ROUNDING), step / 2)
        steps = (bearings - firsts[:, None]) / step
        errors = step * np.abs(steps - np.round(steps))
        best = np.argmin(np.square(errors).sum(axis=1))
        empty = ~np.isin(np.arange(points), np.round(steps[best]) % points)
        if (
            errors[best].max() <= _ROUNDING + 1e-9
            and points - empty.sum() == bearings.size
            and not np.any(empty & np.roll(empty, 1))
        ):
            return step, firsts[best]
    return None


def rose(directions: Directions) -> Array:
    """The count of winds in each sector."""
    _, sectors, shares = sector_shares(*directions)
    return np.bincount(sectors, shares, minlength=len(SECTORS))


def doubts(rose: Array, *, few: int) -> list[Message]:
    """Warn of a rose that looks coarse and was taken as stated, unless it has a `few` sectors."""
    if not rose[1::2].any():
        return [EIGHT_ONLY] if np.count_nonzero(rose) > few else []
    neighbours = np.minimum(rose[::2], np.roll(rose[::2], -1))
    if np.all(rose[1::2] < neighbours / 2):
        return [_SAW_TOOTH]
    gaps = (rose == 0) & (np.roll(rose, 1) > 0) & (np.roll(rose, -1) > 0)
    return [_GAPS] if gaps.sum() > 3 and np.count_nonzero(rose) > 8 else []
