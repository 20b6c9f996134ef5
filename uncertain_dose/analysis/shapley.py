"""Shapley effects, which share the variance out fairly even among correlated inputs.

The cost of a set of inputs is the variance left when all others are known. It is half the mean
squared change of the output when that set is drawn anew, given the others.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from uncertain_dose.analysis import variance
from uncertain_dose.analysis.importance import NO_VARIANCE, Importance, estimates
from uncertain_dose.analysis.noise import overlap
from uncertain_dose.analysis.pick_freeze import row_tasks
from uncertain_dose.analysis.sobol import RARE, WIDEST_ERROR, Factors, logarithm, require_room
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Result, Runner
from uncertain_dose.messages import Message
from uncertain_dose.sampling.designs import sobol_points, stream

SHAPLEY = Message("Shapley effects")
#: Up to this many factors every subset is evaluated; above it, one random order for each sample.
MOST_FOR_ALL_SUBSETS = 6
WIDE = Message(
    "Some intervals are too wide to rank the inputs. Use more samples, or the logarithm."
)


def _redrawing(model: Model, points: Array) -> Callable[[Array], Array]:
    """A function from a mask (input, sample) to the inputs with the masked ones drawn anew."""
    names, copula = list(model.varying), model.copula
    cubes = points[0::2], points[1::2]
    kept, fresh = (model.draw(cube) for cube in cubes)
    rows = [names.index(name) for name in copula.names]
    kept_scores, fresh_scores = (copula.scores(cube[rows]) for cube in cubes)

    def redraw(mask: Array) -> Array:
        inputs = np.where(mask, fresh, kept)
        if rows:
            scores = np.empty_like(kept_scores)
            patterns, which = np.unique(mask[rows], axis=1, return_inverse=True)
            for number, pattern in enumerate(patterns.T):
                at = which.ravel() == number
                scores[:, at] = copula.conditioned(
                    fresh_scores[:, at], kept_scores[:, at], ~pattern
                )
            inputs[rows] = model.quantiles(ndtr(scores), copula.names)
        return inputs

    return redraw


def _evaluate(
    model: Model, target: Target, owners: Array, seed: int, start: int, stop: int
) -> Result:
    """The output with each subset of factors drawn anew, or with ever more of a random order."""
    count, size = owners.max() + 1, stop - start
    redraw = _redrawing(model, sobol_points(2 * len(owners), start, stop, stream(seed, "shapley")))
    places = stream(seed, "orders", start).permuted(np.tile(np.arange(count), (size, 1)), axis=1).T
    if count <= MOST_FOR_ALL_SUBSETS:
        masks = (
            np.broadcast_to((subset >> owners & 1)[:, None] > 0, (len(owners), size))
            for subset in range(2**count)
        )
    else:
        masks = (places[owners] < step for step in range(count + 1))
    evaluator = Evaluator(model, [target.output])
    return {
        "rows": np.array([evaluator.series(target, redraw(mask)) for mask in masks]),
        "places": places,
    }


def _subset_weights(count: int) -> Array:
    """The matrix from the costs of all subsets to the Shapley values."""
    weights = np.zeros((count, 2**count))
    for factor, subset in np.ndindex(weights.shape):
        if not subset >> factor & 1:
            weight = 1 / (count * math.comb(count - 1, subset.bit_count()))
            weights[factor, [subset | 1 << factor, subset]] = weight, -weight
    return weights


def shapley(
    model: Model,
    target: Target,
    factors: Factors,
    samples: int,
    seed: int,
    log: bool | None,
    runner: Runner,
) -> Importance:
    names = list(factors)
    if not names:
        return Importance("shapley", remarks=(NO_VARIANCE,))
    owner = {
        member: number for number, members in enumerate(factors.values()) for member in members
    }
    work = partial(
        _evaluate, model, target, np.array([owner[name] for name in model.varying]), seed
    )
    tasks = row_tasks(model, samples)
    require_room(2 ** len(names) if len(names) <= MOST_FOR_ALL_SUBSETS else len(names), samples)
    parts = list(runner.map(SHAPLEY, work, tasks))
    rows, places = (
        np.concatenate([part[key] for part in parts], axis=1) for key in ("rows", "places")
    )
    rows, figures = logarithm(rows, target, log)
    if not variance.has_variance(rows[[0, -1]]):
        return Importance("shapley", remarks=(NO_VARIANCE,))
    could_take_log = not figures["log"] and bool((rows > 0).all())
    rows = variance.standardised(rows)
    costs = (rows - rows[0]) ** 2 / 2
    if len(names) <= MOST_FOR_ALL_SUBSETS:
        gains = _subset_weights(len(names)) @ costs
    else:
        gains = np.take_along_axis(np.diff(costs, axis=0), places, axis=0)
    whole = costs[-1]
    effects = gains.mean(axis=1) / whole.mean()
    errors = (gains - effects[:, None] * whole).std(axis=1, ddof=1) / (whole.mean() * samples**0.5)
    errors *= ndtri(0.975)
    rare, wide = variance.is_rare(rows[[0, -1]]), bool(errors.max() > WIDEST_ERROR)
    found = estimates(names, effects, errors)
    noise = overlap(found.values(), could_take_log=could_take_log) or (WIDE,) * wide
    return Importance("shapley", {"shapley": found}, figures, (RARE,) * rare + noise)
