"""Adaptive importance sampling of the runs that pass a limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtri, softmax

from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.analysis.tilting import Mixture, Response
from uncertain_dose.analysis.ways import Ways
from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message
from uncertain_dose.sampling.correlation import normal_scores
from uncertain_dose.sampling.designs import golden_points

#: The largest relative standard error with which an estimate is given.
_WORST = 0.15
#: Runs in the widened draw, in an adaptation and in each part of the estimate.
_WIDENED, _ADAPTING, ESTIMATING = 1200, 1200, 2400
#: The factors by which the widened draw multiplies the scores, and the fewest starts that it gives.
_WIDTHS, _STARTS = (1.5, 3.5), 150
#: A way that lies further from the origin has a chance of about 1e-12 or less, and is left out.
_FARTHEST = 7.0
#: The share of the sum above which one weight shows that the mixture does not fit.
_HEAVY = 0.02
#: A run whose weight is this many times the chance lies on no way of the mixture.
_FOREIGN = 2000
#: The shares of the mixture that stay with the prior, and that are spread evenly over the ways.
_PRIOR, _EVEN = 0.03, 0.3

NO_WAY = Message("No way to pass the limit was found, even far in the tails of the inputs.")
UNFINISHED = Message("Not every way to pass the limit could be found.")
UNSETTLED = Message("The weights of the importance sampling did not settle.")
UNDEFINED = Message("The model is not defined at some inputs that may pass the limit.")


def _height(pilot: Array, sign: int, limit: float) -> Callable[[Array], Array]:
    """A scale on which products are linear: the logarithm, or near 0 a straight line."""
    finite = pilot[np.isfinite(pilot)]
    sizes = np.abs(finite[finite != 0]) if finite.any() else np.array([abs(limit) or 1.0])
    is_one_signed = (finite * limit > 0).all()
    bend = 1e-9 * min(sizes.min(), abs(limit)) if is_one_signed else float(np.median(sizes))

    def height(values: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.clip(sign * (np.arcsinh(values / bend) - np.arcsinh(limit / bend)), -99, 99)

    return height


@dataclass(frozen=True)
class _Draw:
    """Points of a mixture that pass the limit, out of `size`, and their weights."""

    scores: Array
    weights: Array
    size: int
    #: The summed weight of points at which the model is not defined.
    unknown: float

    def joined(self, other: "_Draw") -> "_Draw":
        scores, weights = np.c_[self.scores, other.scores], np.r_[self.weights, other.weights]
        return _Draw(scores, weights, self.size + other.size, self.unknown + other.unknown)

    @property
    def error(self) -> float:
        """The relative standard error of the mean weight."""
        if not self.weights.any():
            return math.inf
        return math.sqrt(max(((self.weights / self.weights.sum()) ** 2).sum() - 1 / self.size, 0))

    @property
    def is_even(self) -> bool:
        return bool(self.weights.max(initial=0) < _HEAVY * self.weights.sum())


@dataclass(frozen=True)
class Weighted:
    """An estimate, with the mixture that it was drawn from."""

    chance: Estimate
    mixture: Mixture

    def misses(self, scores: Array, masses: Array) -> bool:
        """Whether other runs beyond the limit, which each stand for a chance, show a missed way."""
        is_foreign = self.mixture.weights(scores) > _FOREIGN * self.chance.value
        return bool(masses[is_foreign].sum() > _HEAVY * self.chance.value)


@dataclass(frozen=True)
class Tail:
    """The runs in which `sign` times the response exceeds `sign` times the limit."""

    response: Response
    sign: int
    limit: float
    rng: np.random.Generator
    most_runs: int
    #: The relative standard error at which the sampling stops.
    aim: float

    def normal(self, size: int) -> Array:
        return self.rng.standard_normal((len(self.response.names), size))

    def beyond(self, values: Array) -> Array:
        return self.sign * values > self.sign * self.limit

    def has_room(self, runs: int) -> bool:
        return self.response.runs + runs <= self.most_runs

    def chance(self, pilot: Array) -> Weighted | Message:
        """The estimate, or why there is none. `pilot` holds the values of some plain runs."""
        height = _height(pilot, self.sign, self.limit)
        ways = Ways(self.response, height)
        widened = self.normal(_WIDENED) * np.linspace(*_WIDTHS, _WIDENED)
        heights = np.nan_to_num(height(self.response(widened)), nan=-np.inf)
        highest = np.argsort(-heights, kind="stable")[: max(_STARTS, (heights > 0).sum())]
        kept = 2 * _ADAPTING + ESTIMATING + self.most_runs // 8
        centres = ways.find(widened[:, highest], heights[highest] > 0, self.most_runs - kept)
        if centres is None:
            return UNFINISHED
        distances = np.linalg.norm(centres, axis=0)
        if not (near := distances < _FARTHEST).any():
            return NO_WAY
        first = _mixture(centres[:, near], softmax(log_ndtr(-distances[near])))
        mixture, draw = self._settled(first, ways)
        total = float(draw.weights.sum())
        if draw.error > _WORST:
            return UNSETTLED
        if draw.unknown > _HEAVY * total:
            return UNDEFINED
        value, spread = total / draw.size, math.exp(ndtri(0.975) * draw.error)
        high = float(total + draw.unknown) / draw.size * spread
        return Weighted(Estimate(value, value / spread, min(high, 1.0)), mixture)

    def _settled(self, mixture: Mixture, ways: Ways) -> tuple[Mixture, _Draw]:
        """Draws that a mixture was fitted to would bias its estimate, and so are not used."""
        for _ in range(2):
            mixture = self._adapted(mixture, draw := self._draw(mixture, _ADAPTING), ways)
            if draw.is_even:
                break
        draw = self._draw(mixture, ESTIMATING)
        while self.has_room(ESTIMATING) and not (draw.is_even and draw.error < self.aim):
            if draw.is_even or draw.size == ESTIMATING or not self.has_room(5 * ESTIMATING):
                draw = draw.joined(self._draw(mixture, ESTIMATING))
            else:
                mixture = self._adapted(mixture, draw, ways)
                draw = self._draw(mixture, ESTIMATING)
        return mixture, draw

    def _draw(self, mixture: Mixture, size: int) -> _Draw:
        """The choice of a way, and the score along it, lie on a lattice that is shifted at random.

        The error is still judged as for independent points, which errs on the safe side.
        """
        shifts, noise = self.rng.random(2), self.normal(size)
        centres = mixture.shifted(np.zeros(1), (np.arange(size) + shifts[0]) / size)
        ways = centres / np.maximum(np.linalg.norm(centres, axis=0), np.finfo(float).tiny)
        along = normal_scores(golden_points(size, shifts[1]))
        scores = centres + noise + ways * (along - (ways * noise).sum(axis=0))
        values, weights = self.response(scores), mixture.weights(scores)
        beyond = self.beyond(values)
        return _Draw(scores[:, beyond], weights[beyond], size, weights[np.isnan(values)].sum())

    def _adapted(self, mixture: Mixture, draw: _Draw, ways: Ways) -> Mixture:
        """Add the ways of the heaviest points, move the centres to their points, and share anew."""
        if not draw.weights.any():
            return mixture
        centres = mixture.centres[:, 1:]
        if not draw.is_even and self.has_room(ways.cost + 3 * ESTIMATING):
            centres = ways.beside(centres, draw.scores[:, np.argsort(-draw.weights)])
        capped = np.minimum(draw.weights, 0.05 * draw.weights.sum())
        parts = softmax(replace(mixture, centres=centres).log_ratios(draw.scores), axis=0) * capped
        moved = [
            _moved(centre, draw.scores, part) for centre, part in zip(centres.T, parts, strict=True)
        ]
        return _mixture(np.array(moved).T, parts.sum(axis=1) / parts.sum())


def _mixture(centres: Array, shares: Array) -> Mixture:
    shares = (1 - _PRIOR) * (_EVEN / len(shares) + (1 - _EVEN) * shares)
    return Mixture(np.c_[np.zeros(len(centres)), centres], np.r_[_PRIOR, shares])


def _moved(centre: Array, scores: Array, weights: Array) -> Array:
    """The mean of the centre's points, in the inputs where it differs beyond its noise.

    Noise in each of hundreds of inputs would spoil the weights more than a rough centre does.
    """
    if not weights.any():
        return centre
    shares = weights / weights.sum()
    noise = math.sqrt((shares**2).sum())
    if noise > 1 / 3:
        return centre
    change = scores @ shares - centre
    return centre + change * (abs(change) > noise * math.sqrt(2 * math.log(2 * len(centre))))
