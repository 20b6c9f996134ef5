"""The runs behind Sobol indices: samples A and B, and A with some of its inputs taken from B."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np
from scipy.special import ndtri

from uncertain_dose.analysis.tilting import Mixture
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Result, Runner
from uncertain_dose.messages import Message
from uncertain_dose.sampling.designs import check_count, sobol_points, stream

#: Inputs that are resampled together.
Swap = frozenset[str]
#: A tilted design is this many independent scrambles of Sobol points, which give its intervals.
SCRAMBLES = 16
_MOST_ROWS = 8192
#: Rows too few to be cut into tasks are shared out by their swaps, this many to a task.
_SWAPS_A_TASK = 96
#: More swaps than this are halved all the same, though each half must repeat f(A) and f(B).
_WORTH_HALVING = 8


class UndefinedError(Exception):
    """The model has no value at a tilted point."""


def row_tasks(model: Model, samples: int) -> list[tuple[int, int]]:
    """The base samples of a design, cut into tasks in a way that no worker count changes."""
    check_count("samples", samples, 16, 2**24)
    size = max(min(-(-samples // 8), _MOST_ROWS), min(model.block, 128))
    return [(start, min(start + size, samples)) for start in range(0, samples, size)]


@dataclass(frozen=True)
class Runs:
    """Rows f(A), f(B) and one for each swap, with a column for each base sample.

    The weights undo a tilt, in two layers. A swap's are those of its run paired with f(A), and
    with f(B). In the first two rows, both layers hold those of A and of B.
    """

    values: Array
    weights: Array


@dataclass(frozen=True)
class PickFreeze:
    """A design of `samples` base samples, drawn from the inputs' own laws or from a `tilt`."""

    model: Model
    target: Target
    samples: int
    seed: int
    step: Message
    tilt: Mixture | None = None

    def evaluate(
        self, swaps: Sequence[Swap], runner: Runner, rows: Sequence[int] | None = None
    ) -> Runs:
        """The runs for all base samples, or for `rows`, which rise."""
        rows = range(self.samples) if rows is None else rows
        size = row_tasks(self.model, self.samples)[0][1]
        if len(swaps) <= _SWAPS_A_TASK:  # two workers share even a short stretch
            size = min(size, max(-(-len(rows) // 2), min(self.model.block, 128)))
        starts = range(0, len(rows), size)
        reaching = set(self.model.reaching([self.target.output]))
        active = [number for number, swap in enumerate(swaps) if swap & reaching]
        parts = max(-(-len(active) // _SWAPS_A_TASK), 1 + (len(active) > _WORTH_HALVING))
        parts = parts if len(starts) == 1 else 1
        shares = [active[part::parts] for part in range(parts)] or [[]]
        places = [(start, share) for start in starts for share in shares]
        tasks = [
            (rows[start : start + size], [sorted(swaps[number]) for number in share])
            for start, share in places
        ]
        shape = len(swaps) + 2, len(rows)
        values, weights = np.empty(shape), np.ones((2, *shape) if self.tilt else 1)
        found = runner.map(self.step, partial(_evaluate, self), tasks)
        for (start, share), part in zip(places, found, strict=True):
            at = [0, 1, *(number + 2 for number in share)], slice(start, start + size)
            values[at] = part["values"]
            if self.tilt:
                weights[:, *at] = part["weights"]
        values[[number + 2 for number, swap in enumerate(swaps) if not swap & reaching]] = values[0]
        if not np.isfinite(values).all():
            raise UndefinedError
        return Runs(values, np.broadcast_to(weights, (2, *shape)))

    @property
    def scrambles(self) -> Array:
        """The scramble of each base sample of a tilted design."""
        return np.arange(self.samples) * SCRAMBLES // self.samples

    def points(self, dimensions: int, rows: Iterable[int]) -> Array:
        """The Sobol points of `rows`, shaped (dimension, row)."""
        count = SCRAMBLES if self.tilt else 1

        def stretch(row: int) -> tuple[int, int]:
            return row * count // self.samples, row // _MOST_ROWS

        parts = []
        for (scramble, _), members in groupby(rows, stretch):
            places = np.fromiter(members, int) - -(-scramble * self.samples // count)
            rng = stream(self.seed, "sobol indices", *([scramble] if self.tilt else []))
            points = sobol_points(dimensions, int(places[0]), int(places[-1]) + 1, rng)
            parts.append(points[:, places - places[0]])
        return np.hstack(parts)


def _evaluate(design: PickFreeze, rows: Sequence[int], swaps: list[list[str]]) -> Result:
    model, target, tilt = design.model, design.target, design.tilt
    evaluator, sets = Evaluator(model, [target.output]), [frozenset(swap) for swap in swaps]
    pick = evaluator.unchecked if tilt else evaluator.pick

    def values(inputs: Array) -> Array:
        size = inputs.shape[-1]
        a, b = map(evaluator.state, inputs)
        swapped = (pick(target, evaluator.swapped(a, b, names), size) for names in sets)
        return np.array([pick(target, a, size), pick(target, b, size), *swapped])

    blocks = evaluator.blocks(len(rows))
    if tilt is None:
        points = design.points(2 * len(model.varying), rows)
        inputs = np.array([model.draw(points[0::2]), model.draw(points[1::2])])
        return {"values": np.hstack([values(inputs[..., block]) for block in blocks])}
    scores = _tilted_scores(tilt, design.points(2 * len(model.varying) + 2, rows))
    inputs = np.array([model.at_scores(each) for each in scores])
    try:
        with np.errstate(all="ignore"):
            found = np.hstack([values(inputs[..., block]) for block in blocks])
    except MemoryError:
        raise
    except Exception:  # a user's function may refuse far values in any way
        found = np.full((len(swaps) + 2, len(rows)), np.nan)
    place = {name: row for row, name in enumerate(model.varying)}
    members = [[place[name] for name in swap] for swap in swaps]
    return {"values": found, "weights": _weights(tilt, scores[0], scores[1], members)}


def _tilted_scores(tilt: Mixture, points: Array) -> list[Array]:
    """A and B. The first dimensions are the most even, so they go to what is tilted furthest."""
    places = np.argsort(np.argsort(-(tilt.centres**2 @ tilt.shares), kind="stable"))
    return [tilt.shifted(ndtri(points[2 + side :: 2][places]), points[side]) for side in (0, 1)]


def _weights(tilt: Mixture, a: Array, b: Array, swaps: Sequence[Sequence[int]]) -> Array:
    """Two runs that share some inputs arise in either order, so both densities weigh them."""

    def ratio(logs: Array) -> Array:
        return tilt.shares @ np.exp(logs)

    whole_a, whole_b = tilt.log_ratios(a), tilt.log_ratios(b)
    of_a, of_b = ratio(whole_a), ratio(whole_b)
    densities = [(of_a, of_a), (of_b, of_b)]
    for rows in swaps:
        own_a, own_b = tilt.log_ratios(a, rows), tilt.log_ratios(b, rows)
        rest_a, rest_b = whole_a - own_a, whole_b - own_b
        swapped = ratio(rest_a + own_b)
        with_a = of_a * ratio(own_b) + swapped * ratio(own_a)
        with_b = of_b * ratio(rest_a) + swapped * ratio(rest_b)
        densities.append((with_a / 2, with_b / 2))
    return 1 / np.swapaxes(densities, 0, 1)
