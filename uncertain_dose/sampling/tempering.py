"""Tempered sequential Monte Carlo: from independent normal scores to their posterior.

Scores are shaped (input, point). The likelihood's power rises from 0 to 1, and after each rise the
points are resampled, and then moved until they have forgotten where they were.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.sampling.likelihood import Likelihood

#: Fewer points than this, or than so many for each input, would bias the result.
_FEWEST_POINTS, _POINTS_PER_INPUT = 500, 4
_MOST_RISES = 200
#: Moves end when the inputs' correlations with their start are below this on average, and none is
#: much above it, or else after so many: on the way, and at the end.
_ON_THE_WAY, _AT_THE_END, _MUCH = (0.4, 30), (0.07, 80), 0.25
#: The share of the moves that is to be accepted, and the share that leaps, to reach other modes.
_ACCEPTANCE, _LEAPS = 0.3, 0.2
#: The data inform a direction if they add this share to its precision.
_INFORMED = 0.02
#: A guide that is narrower than the posterior would leave points stuck in the tails.
_WIDER = 1.1


@dataclass(frozen=True, eq=False)
class _Guide:
    """A normal law near the posterior: the prior, but for its `widths` along a few `axes`."""

    centre: Array
    axes: Array
    widths: Array

    def scores(self, white: Array) -> Array:
        return self.centre + self._stretched(white, self.widths)

    def white(self, scores: Array) -> Array:
        return self._stretched(scores - self.centre, 1 / self.widths)

    def _stretched(self, points: Array, factors: Array) -> Array:
        return points + self.axes @ ((factors - 1)[:, None] * (self.axes.T @ points))


@dataclass(frozen=True, eq=False)
class Tempering:
    #: The ln of each series' mean at some scores, shaped (series, point); NaN where there is none.
    predict: Callable[[Array], Array]
    likelihood: Likelihood
    rng: np.random.Generator

    def sample(self, inputs: int, size: int) -> Array:
        """`size` unweighted points of the posterior, in random order."""
        count = max(size, _FEWEST_POINTS, _POINTS_PER_INPUT * inputs)
        scores = self.rng.standard_normal((inputs, count))
        means, power, step = self.predict(scores), 0.0, 1.0
        for _ in range(_MOST_RISES):
            fit = self.likelihood(means).sum(axis=0)
            if np.isfinite(fit).sum() < _FEWEST_POINTS // 50:
                raise not_converged(Message("hardly any realisation gives what was measured"))
            rise = _rise(fit, 1 - power)
            power, weights = 1.0 if rise == 1 - power else power + rise, softmax(rise * fit)
            guide = self._guide(scores, means, weights, power)
            places = (np.arange(count) + self.rng.random()) / count
            kept = np.searchsorted(np.cumsum(weights) / weights.sum(), places).clip(max=count - 1)
            scores, means, step = self._moved(scores[:, kept], means[:, kept], guide, power, step)
            if power == 1:
                break
        else:
            raise not_converged(Message("the measurements were not reached in many steps"))
        if len(np.unique(scores[0])) < count / 2:
            raise not_converged(Message("few distinct points survive"))
        return scores[:, self.rng.permutation(count)[:size]]

    def _guide(self, scores: Array, means: Array, weights: Array, power: float) -> _Guide:
        """The axes are those along which the means change. The points give the widths."""
        usable = np.isfinite(means).all(axis=0)
        if usable.sum() < 2 * len(scores):
            return _Guide(np.zeros((len(scores), 1)), scores[:, :0], np.ones(0))
        x, y = (each[:, usable] for each in (scores, means))
        middle, spread = y.mean(axis=1, keepdims=True), y.std(axis=1, keepdims=True) + 1e-9
        bend = self.likelihood(middle + spread * np.array([-1, 0, 1])) @ np.array([-1, 2, -1])
        x = x - x.mean(axis=1, keepdims=True)
        slopes = np.linalg.lstsq(x @ x.T, x @ ((y - middle) / spread).T)[0]
        axes, strengths, _ = np.linalg.svd(slopes * np.sqrt(power * bend.clip(0)), False)
        axes = axes[:, strengths**2 > _INFORMED]
        along = axes.T @ scores
        centre = along @ weights[:, None]
        variances, turn = np.linalg.eigh((along - centre) * weights @ (along - centre).T)
        return _Guide(axes @ centre, axes @ turn, _WIDER * np.sqrt(variances.clip(1e-18)))

    def _moved(
        self, scores: Array, means: Array, guide: _Guide, power: float, step: float
    ) -> tuple[Array, Array, float]:
        """Crank-Nicolson moves, which keep the guide and so do not slow with the number of inputs.

        The ratio of the posterior to the guide accepts each, so a poor guide costs only time.
        """

        def excess(white: Array, scores: Array, means: Array) -> Array:
            return power * self.likelihood(means).sum(axis=0) + (white**2 - scores**2).sum(0) / 2

        start = white = guide.white(scores)
        level, count = excess(white, scores, means), scores.shape[1]
        forgotten, most = _AT_THE_END if power == 1 else _ON_THE_WAY
        for _ in range(most):
            steps = np.minimum(step * self.rng.uniform(0.4, 1.6, count), 1)
            leaps = self.rng.random(count) < _LEAPS
            steps[leaps] = 1
            trial = np.sqrt(1 - steps**2) * white + steps * self.rng.standard_normal(white.shape)
            there = guide.scores(trial)
            new = trial, there, self.predict(there)
            new_level = excess(*new)
            taken = np.log1p(-self.rng.random(count)) < new_level - level
            white, scores, means, level = (
                np.where(taken, *pair)
                for pair in zip((*new, new_level), (white, scores, means, level), strict=True)
            )
            step = min(step * math.exp(taken[~leaps].mean() - _ACCEPTANCE), 1.5)
            left = _correlations(start, white)
            if left.mean() < forgotten and left.max() < forgotten + _MUCH:
                break
        return scores, means, step


def _rise(fit: Array, most: float) -> float:
    """The rise of the power that leaves half of the possible points as the effective size."""
    fit = fit[np.isfinite(fit)]

    def is_small(rise: float) -> bool:
        return bool((softmax(rise * fit) ** 2).sum() <= 2 / len(fit))

    if is_small(most):
        return most
    low, high = most * 1e-30, most
    for _ in range(30):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if is_small(middle) else (low, middle)
    return low


def _correlations(first: Array, second: Array) -> Array:
    a, b = (each - each.mean(axis=1, keepdims=True) for each in (first, second))
    sizes = np.sqrt((a**2).sum(axis=1) * (b**2).sum(axis=1))
    return np.divide((a * b).sum(axis=1), sizes, np.ones(len(a)), where=sizes > 0)


class NotConverged(InputError):
    """The same run would be refused again."""


def not_converged(cause: Message) -> InputError:
    return NotConverged(
        Message(
            "the calibration has not converged: {cause}. See the measurements against the prior "
            "with `check`, and correct any unit, background or release that is wrong. If they "
            "agree, see whether gsd and shared_gsd are too small, and raise run.replicate_size",
            cause=cause,
        ),
        at="observations",
    )
