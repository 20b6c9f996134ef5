"""Sampling where it matters: the inputs' normal scores, drawn about other centres and reweighted.

Scores are shaped (input, point), as inputs are.
"""

import hashlib
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import logsumexp

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Result, Runner
from uncertain_dose.messages import Text

#: From each of these sizes on, a batch of points is cut into twice as many tasks.
_HALVED_FROM = (100, 2000, 8000)


@dataclass(frozen=True, eq=False)
class Mixture:
    """Unit normals about `centres`, shaped (input, component), in the given `shares`."""

    centres: Array
    shares: Array

    def log_ratios(self, scores: Array, rows: Sequence[int] | slice = slice(None)) -> Array:
        """ln of each component's density over the prior's, shaped (component, point).

        With `rows`, it is the marginal density of those inputs alone.
        """
        centres = self.centres[rows]
        return centres.T @ scores[rows] - (centres**2).sum(axis=0)[:, None] / 2

    def weights(self, scores: Array) -> Array:
        """The prior's density over the mixture's."""
        return np.exp(-logsumexp(self.log_ratios(scores), axis=0, b=self.shares[:, None]))

    def shifted(self, scores: Array, choices: Array) -> Array:
        """Standard normal `scores`, each moved to the component that a uniform number chooses."""
        return scores + self.centres[:, np.searchsorted(np.cumsum(self.shares)[:-1], choices)]


@dataclass(frozen=True)
class _Batch:
    """Points that are known by their digest, so that a checkpoint is found for these alone."""

    scores: Array

    def __repr__(self) -> str:
        return hashlib.sha256(self.scores.tobytes()).hexdigest()


class Response:
    """A target as a function of the scores of the inputs `names`, which counts its `runs`.

    It is NaN where the model is not defined. Tilted points lie further out than any realisation
    does, and a model that fails only there is not at fault.
    """

    def __init__(
        self, model: Model, target: Target, runner: Runner, step: Text, names: Sequence[str]
    ) -> None:
        self.names, self.runs = list(names), 0
        self._work = partial(_evaluate, model, self.names)
        self._target, self._step = target, step
        self._runner = replace(runner, progress=None)

    def __call__(self, scores: Array) -> Array:
        size = scores.shape[1]
        self.runs += size
        parts = np.array_split(scores, 2 ** bisect(_HALVED_FROM, size), axis=1)
        tasks = [(self._target, _Batch(part)) for part in parts]
        found = self._runner.map(self._step, self._work, tasks)
        return np.concatenate([each["values"] for each in found])

    def one_at_a_time(self, points: Array, moved: Array) -> tuple[Array, Array]:
        """The values at `points`, and with each input in turn at its score in `moved`.

        The second is shaped (input, point).
        """
        count, size = points.shape
        scores = np.repeat(points[:, None], count + 1, axis=1)
        scores[np.arange(count), np.arange(1, count + 1)] = moved
        values = self(scores.reshape(count, -1)).reshape(count + 1, size)
        return values[0], values[1:]


def _evaluate(model: Model, names: list[str], target: Target, batch: _Batch) -> Result:
    evaluator = Evaluator(model, [target.output], names=names)

    def values(inputs: Array) -> Array:
        size = inputs.shape[1]
        try:
            with np.errstate(all="ignore"):
                state = evaluator.state(inputs)
        except MemoryError:
            raise
        except Exception:  # halve the block, to lose only the points at fault
            if size == 1:
                return np.array([np.nan])
            return np.concatenate([values(half) for half in np.array_split(inputs, 2, axis=1)])
        return evaluator.unchecked(target, state, size)

    inputs = model.at_scores(batch.scores, names)
    blocks = evaluator.blocks(inputs.shape[1])
    return {"values": np.concatenate([values(inputs[:, block]) for block in blocks])}
