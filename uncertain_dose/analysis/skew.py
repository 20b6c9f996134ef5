"""Where to draw the inputs so that the rare large values, which hold the variance, are common.

With h the output's distance from its median, the mean comes from where h times the inputs' density
is largest, and the variance from where h² times it is. For a product of lognormals those places
are the gradient of ln h in the normal scores, and twice that. Other outputs have several, so the
gradient is taken at many points.
"""

from dataclasses import dataclass

import numpy as np

from uncertain_dose.analysis import variance
from uncertain_dose.analysis.tilting import Mixture, Response
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Runner
from uncertain_dose.messages import Message
from uncertain_dose.sampling.designs import stream

SEARCH = Message("Looking for the tail")
#: With fewer base samples, the search would cost more than the design.
FEWEST_SAMPLES = 512
_PILOT = 1024
#: The second pilot draws scores this many times wider, to meet tails that the first cannot.
_WIDER = 2.5
#: In that pilot a linear output stays within about 10 of its standard deviations.
_HIDDEN_TAIL = 30
#: The share that stays untilted, which keeps every weight below its inverse.
_UNTILTED = 0.25
#: For each kind of centre: how many, the power of h that they follow, and their share.
_COUNTS, _POWERS, _SHARES = (16, 16, 8), (1, 2, 2), (0.25, 0.35, 0.15)
_LONGEST = 8.0
#: Sobol points lose some evenness in a mixture, so a smaller gain in variance is none.
_LEAST_GAIN = 3.0


@dataclass(frozen=True)
class Tail:
    """What the search found: a tilt that helps, if there is one."""

    is_skewed: bool
    tilt: Mixture | None = None
    is_undefined: bool = False


def find_tail(model: Model, target: Target, seed: int, runner: Runner) -> Tail:
    names, rng = model.reaching([target.output]), stream(seed, "tail of the variance")
    if not names:
        return Tail(False)
    response = Response(model, target, runner, SEARCH, names)
    scores = rng.standard_normal((len(names), 3 * _PILOT))
    scores[:, _PILOT:] *= _WIDER
    found = response(scores)
    pilot, defined = found[:_PILOT], found[np.isfinite(found)]
    if not (np.isfinite(pilot).all() and variance.has_variance(defined)):
        return Tail(False)
    median, is_constant = np.median(pilot), not variance.has_variance(pilot)
    unit = np.abs(defined - median).mean() / 100 if is_constant else np.abs(pilot - median).mean()

    def height(values: Array) -> Array:
        """h, which a floor keeps smooth through the median; NaN where there is no value."""
        return np.where(np.isfinite(values), np.abs(values - median) / unit + 0.5, np.nan)

    heights, is_skewed = height(found), is_constant or variance.is_skewed(pilot)
    if not is_skewed and np.nanmax(heights) < _HIDDEN_TAIL * ((pilot - median) / unit).std():
        return Tail(False)
    starts = scores[:, _starts(heights, rng)]
    # A long step inwards feels the jumps of discrete inputs and thresholds, as a short one cannot.
    steps = np.where(starts > 0, -1.0, 1.0)
    here, moved = map(height, response.one_at_a_time(starts, starts + steps))
    powers = np.repeat(_POWERS, _COUNTS)
    centres = powers * np.nan_to_num(np.log(moved / here)) / steps
    centres *= _LONGEST / np.maximum(np.linalg.norm(centres, axis=0), _LONGEST)
    lengths = 0.85 ** np.arange(12)
    along = (centres[..., None] * lengths).reshape(len(names), -1)
    along_heights = height(response(along)).reshape(-1, len(lengths))
    centres *= lengths[_worth_reaching(along_heights, along, powers)]
    tilt = _mixture(centres)
    trial = tilt.shifted(rng.standard_normal((len(names), _PILOT)), rng.random(_PILOT))
    values = response(trial)
    if not np.isfinite(values).all():
        return Tail(is_skewed, is_undefined=True)
    if _gain((values - median) / unit, tilt.weights(trial)) < _LEAST_GAIN:
        return Tail(is_skewed)
    every = np.zeros((len(model.varying), len(tilt.shares)))
    every[np.isin(list(model.varying), names)] = tilt.centres
    return Tail(True, Mixture(every, tilt.shares))


def _starts(heights: Array, rng: np.random.Generator) -> Array:
    """Points of the first pilot in proportion to h and to h², and the highest of the second."""
    chosen = []
    for count, power in zip(_COUNTS[:2], _POWERS[:2], strict=True):
        weights = heights[:_PILOT] ** power
        weights = np.minimum(weights, weights.sum() / count)
        chosen.append(rng.choice(_PILOT, count, replace=False, p=weights / weights.sum()))
    highest = np.argsort(-heights[_PILOT:], kind="stable")[: _COUNTS[2]]
    return np.concatenate([*chosen, _PILOT + highest])


def _worth_reaching(heights: Array, points: Array, powers: Array) -> Array:
    """Where to end along each centre's ever shorter `points`, if h levels off before the centre.

    The power is raised by half, so that a centre stays wherever h rises about as its slope said.
    """
    falls = (points**2).sum(axis=0).reshape(heights.shape) / 2
    worth = 1.5 * powers[:, None] * np.log(heights) - falls
    is_better = worth[:, :-1] > worth[:, 1:]
    return np.where(is_better.any(axis=1), is_better.argmax(axis=1), heights.shape[1] - 1)


def _mixture(centres: Array) -> Mixture:
    """Its components are in order along their mean, so that near Sobol points choose alike."""
    centres = np.hstack([np.zeros((len(centres), 1)), centres])
    shares = np.array([_UNTILTED, *np.repeat(np.divide(_SHARES, _COUNTS), _COUNTS)])
    order = np.argsort((centres @ shares) @ centres, kind="stable")
    return Mixture(centres[:, order], shares[order])


def _gain(values: Array, weights: Array) -> float:
    """How many untilted runs one tilted run is worth, in an estimate of the variance."""
    if not variance.has_variance(values):
        return 0.0
    squares = (values - np.average(values, weights=weights)) ** 2
    terms = weights * squares
    return float(((terms * squares).mean() - terms.mean() ** 2) / max(terms.var(), 1e-300))
