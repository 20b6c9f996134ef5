"""The ways in which a target can pass its limit, each as a centre in the inputs' normal scores.

A dose is a sum, and every term is a way of its own. A way that is missed makes the chance too
low, so the search always goes on from the point that the known ways explain least.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from uncertain_dose.analysis.tilting import Response
from uncertain_dose.arrays import Array

#: Distances from the origin at which a direction is tried.
_STEPS = np.r_[np.arange(0.5, 7, 0.5), 8, 11, 15]
#: A point that has gone this far along a known way shows no new one.
_KNOWN = 0.9
#: Starts tried at once, and how many in a row must find nothing new.
_AT_ONCE, _IN_VAIN = 3, 6
#: The step of a gradient.
_NEAR = 0.05
#: A start needs the inputs that raise it by this share of the most that one does.
_NEEDED = 0.2


@dataclass(frozen=True)
class Ways:
    """`height` turns the target into a number that passes 0 at the limit, nearly linearly."""

    response: Response
    height: Callable[[Array], Array]

    @property
    def cost(self) -> int:
        """The most runs that one round of starts takes."""
        return _AT_ONCE * (2 * (len(self.response.names) + 1) + 4 * len(_STEPS))

    def find(self, starts: Array, is_beyond: Array, most_runs: int) -> Array | None:
        """The centres that `starts` lead to. None if some are seen to be missing."""
        known, left, in_vain, new = starts[:, :0], list(range(starts.shape[1])), 0, 0
        while left and in_vain < _IN_VAIN:
            explained = _explained(starts, known)
            if self.response.runs + self.cost > most_runs:
                is_open = new == _AT_ONCE or (is_beyond & (explained < _KNOWN))[left].any()
                return None if is_open else known
            left.sort(key=explained.__getitem__)
            chosen, left = left[:_AT_ONCE], left[_AT_ONCE:]
            rough = self._rough(starts[:, chosen])
            if (is_beyond[chosen] & np.isnan(rough[0])).any():
                return None
            count, known = known.shape[1], self._added(rough, known)
            new = known.shape[1] - count
            in_vain = 0 if new else in_vain + len(chosen)
        return known

    def beside(self, known: Array, starts: Array) -> Array:
        """`known`, and the new centres that the first few `starts` lead to."""
        return self._added(self._rough(starts[:, :_AT_ONCE]), known)

    def _rough(self, starts: Array) -> Array:
        """Slopes towards the origin see steps and saturation, which a gradient cannot.

        Where several things must happen at once, a start's own scores may show a shorter way.
        """
        slopes = self._slopes(starts, starts - np.copysign(np.maximum(abs(starts), 1), starts))
        gains = slopes * starts
        needed = starts * (gains > _NEEDED * gains.max(axis=0))
        return _nearest(*self._along(slopes, needed, starts))

    def _added(self, rough: Array, known: Array) -> Array:
        """A gradient corrects each new centre, unless it is blind to a step and leads elsewhere."""
        rough = rough[:, _explained(rough, known) < _KNOWN]
        if not rough.size:
            return known
        (fine,) = self._along(self._slopes(rough, rough + _NEAR))
        fine[:, ~((fine * rough).sum(axis=0) > (fine**2).sum(axis=0) / 2)] = np.nan
        for centre in _nearest(rough, fine).T[:, :, None]:
            known = np.c_[known, centre] if _explained(centre, known) < _KNOWN else known
        return known

    def _slopes(self, points: Array, moved: Array) -> Array:
        here, there = map(self.height, self.response.one_at_a_time(points, moved))
        return np.nan_to_num((there - here) / (moved - points))

    def _along(self, *directions: Array) -> list[Array]:
        """Where each direction from the origin first passes the limit; NaN if it does not."""
        units = np.hstack(directions)
        units = units / np.maximum(np.linalg.norm(units, axis=0), np.finfo(float).tiny)
        points = (units[:, :, None] * _STEPS).reshape(len(units), -1)
        heights = self.height(self.response(points)).reshape(-1, len(_STEPS))
        lengths = np.full(len(heights), np.nan)
        for ray, along in enumerate(heights):
            if (beyond := np.flatnonzero(along > 0)).size and units[:, ray].any():
                ends = slice(max(beyond[0] - 1, 0), beyond[0] + 1)
                lengths[ray] = np.interp(0, np.nan_to_num(along[ends]), _STEPS[ends])
        return np.hsplit(units * lengths, len(directions))


def _nearest(*choices: Array) -> Array:
    """For each column, the choice that is nearest to the origin."""
    lengths = np.nan_to_num(np.linalg.norm(choices, axis=1), nan=np.inf)
    return np.take_along_axis(np.array(choices), lengths.argmin(axis=0)[None, None], axis=0)[0]


def _explained(points: Array, centres: Array) -> Array:
    """How far each point has gone along the way that it follows best: 1 at that way's centre."""
    gone = centres.T @ points / (centres**2).sum(axis=0)[:, None]
    return np.where(np.isnan(points[0]), np.inf, gone.max(axis=0, initial=-np.inf))
