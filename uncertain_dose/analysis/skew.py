"""Where to draw the inputs so that the rare large values, which hold the variance, are common.

With h the output's distance from its median, the mean comes from where h times the inputs' density
is largest, and the variance from where h² times it is. For a product of lognormals those places
are the gradient of ln h in the normal scores, and twice that. Other outputs have several, so the
gradient is taken at many points.
"""

from collections.abc import Callable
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
_HIDDEN_TAIL = 13
#: The share that starts untilted, and the part of every share that the refit leaves alone. No
#: weight can exceed the inverse of their product.
_UNTILTED, _KEPT = 0.25, 0.4
#: For each kind of centre: how many, the power of h that they follow, and their share.
_COUNTS, _POWERS, _SHARES = (16, 16, 8), (1, 2, 2), (0.25, 0.35, 0.15)
#: A centre lies no further out than this, and a slope below `_STEEP` is not looked at twice.
_LONGEST, _STEEP = 8.0, 0.5
#: The scores that are held at once.
_AT_ONCE = 2**22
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
    tilt = _mixture(_centres(lambda z: height(response(z)), scores[:, _starts(heights, rng)]))
    trial = tilt.shifted(rng.standard_normal((len(names), _PILOT)), rng.random(_PILOT))
    values = response(trial)
    if not np.isfinite(values).all():
        return Tail(is_skewed, is_undefined=True)
    if _gain((values - median) / unit, tilt.weights(trial)) < _LEAST_GAIN:
        return Tail(is_skewed)
    every = np.zeros((len(model.varying), len(tilt.shares)))
    every[np.isin(list(model.varying), names)] = tilt.centres
    return Tail(True, Mixture(every, _refitted(tilt, trial, height(values))))


def _starts(heights: Array, rng: np.random.Generator) -> Array:
    """Points of the first pilot in proportion to h and to h², and the highest of the second."""
    chosen = []
    for count, power in zip(_COUNTS[:2], _POWERS[:2], strict=True):
        weights = heights[:_PILOT] ** power
        weights = np.minimum(weights, weights.sum() / count)
        chosen.append(rng.choice(_PILOT, count, replace=False, p=weights / weights.sum()))
    highest = np.argsort(-heights[_PILOT:], kind="stable")[: _COUNTS[2]]
    return np.concatenate([*chosen, _PILOT + highest])


def _centres(height: Callable[[Array], Array], starts: Array) -> Array:
    """For each start and input, the score at which the power of h times the density peaks.

    ln h is taken to be straight on either side of the start. A long step feels the jumps of
    discrete inputs and thresholds, as a short one cannot. Where h levels off outwards, as with
    those and with bounded inputs, the peak is at the start itself.
    """
    powers, here = np.repeat(_POWERS, _COUNTS), height(starts)
    outwards = np.where(starts > 0, 1.0, -1.0)

    def slopes(steps: Array, rows: Array, columns: Array) -> Array:
        own, found = steps[rows, columns], []
        for part in np.array_split(np.arange(len(rows)), 1 + len(rows) * len(starts) // _AT_ONCE):
            moved = starts[:, columns[part]]
            moved[rows[part], np.arange(len(part))] += own[part]
            found.append(height(moved))
        return powers[columns] * np.nan_to_num(np.log(np.concatenate(found) / here[columns])) / own

    centres = slopes(-outwards, *np.indices(starts.shape).reshape(2, -1)).reshape(starts.shape)
    if (steep := np.abs(centres) > _STEEP).any():
        beyond = slopes(outwards, *np.nonzero(steep))
        centres[steep] = np.median([centres[steep], beyond, starts[steep]], axis=0)
    return centres * _LONGEST / np.maximum(np.linalg.norm(centres, axis=0), _LONGEST)


def _mixture(centres: Array) -> Mixture:
    """Its components are in order along their mean, so that near Sobol points choose alike."""
    centres = np.hstack([np.zeros((len(centres), 1)), centres])
    shares = np.array([_UNTILTED, *np.repeat(np.divide(_SHARES, _COUNTS), _COUNTS)])
    order = np.argsort((centres @ shares) @ centres, kind="stable")
    return Mixture(centres[:, order], shares[order])


def _refitted(tilt: Mixture, trial: Array, heights: Array) -> Array:
    """Shares that fit the inputs' density times 1, h and h², by expectation and maximisation."""
    ratios, shares = np.exp(tilt.log_ratios(trial)), tilt.shares
    masses = tilt.weights(trial) * heights ** np.arange(3)[:, None]
    wanted = np.array([0.25, 0.25, 0.5]) @ (masses / masses.sum(axis=1, keepdims=True))
    for _ in range(20):
        shares = shares * (ratios @ (wanted / (shares @ ratios)))
    return _KEPT * tilt.shares + (1 - _KEPT) * shares


def _gain(values: Array, weights: Array) -> float:
    """How many untilted runs one tilted run is worth, in an estimate of the variance."""
    if not variance.has_variance(values):
        return 0.0
    squares = (values - np.average(values, weights=weights)) ** 2
    terms = weights * squares
    return float(((terms * squares).mean() - terms.mean() ** 2) / max(terms.var(), 1e-300))
