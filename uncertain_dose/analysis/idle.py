"""Stop the factors of a Sobol design that do next to nothing, and check that none was wronged.

A factor's total index is the mean over the base samples of a term that cannot be negative, so a
few samples can show that it is small. They can also miss an input that acts seldom. The stopped
factors are therefore swapped all together in the remaining samples, which is called the watch.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_dose.analysis import variance
from uncertain_dose.analysis.pick_freeze import PickFreeze, Runs, Swap
from uncertain_dose.arrays import Array
from uncertain_dose.engine.runner import Runner

#: A factor stops when its total index is below this.
IDLE = 0.01
#: And below this share of the largest, so that many small inputs can still be ranked.
_OF_THE_LEADER = 0.2
#: With no more factors than this, there is little to save, and all run to the end.
FEW = 8
#: Every factor gets at least this many base samples, and at least one in this many.
_FIRST_ROWS = 32
#: From the values of a design, the same on each scale on which a stopped factor must be idle. The
#: first decides when to stop.
Scales = Callable[[Array], Sequence[Array]]


@dataclass(frozen=True)
class Screened(Runs):
    """Runs in which a swap has only its first `counts` base samples, and then repeats f(A)."""

    counts: Array

    def only(self, swaps: Sequence[int]) -> "Screened":
        rows = [0, 1, *(number + 2 for number in swaps)]
        return Screened(self.values[rows], self.weights[:, rows], self.counts[list(swaps)])


def in_full(design: PickFreeze, swaps: Sequence[Swap], runner: Runner) -> Screened:
    runs = design.evaluate(swaps, runner)
    return Screened(runs.values, runs.weights, np.full(len(swaps), design.samples))


def screened(design: PickFreeze, swaps: Sequence[Swap], scales: Scales, runner: Runner) -> Screened:
    """The runs of a design, less those that idle factors can do without."""
    first = max(_FIRST_ROWS, design.samples // _FIRST_ROWS) * (2 if design.tilt else 1)
    if len(swaps) <= FEW or design.samples < 4 * first:
        return in_full(design, swaps, runner)
    table = _Table(design, swaps, runner)
    reaching = set(design.model.reaching([design.target.output]))
    live, stopped = np.arange(len(swaps)), np.arange(0)
    can_act = np.array([bool(swap & reaching) for swap in swaps])
    is_finest, done, goal = _are_finest(swaps), 0, first
    while True:
        table.extend(live, range(done, goal), stopped)
        done, goal = goal, min(2 * goal, design.samples)
        if done == design.samples:
            break
        terms = table.terms(scales(table.values[:, :done])[0])[live]
        means = terms.mean(axis=1)
        # The spread of few skewed terms is itself too low as a rule, hence the last margin.
        bound = means * (1 + _FIRST_ROWS / done) + 3 * _error(terms)
        leader = means[is_finest[live]].max(initial=0)
        is_idle = (bound < min(IDLE, _OF_THE_LEADER * leader)) & can_act[live]
        live, stopped = live[~is_idle], np.union1d(stopped, live[is_idle])
    if len(stopped):
        watched = table.counts.copy()
        table.complete(_suspects(table, stopped, scales, first // 4))
        if any(_is_unexplained(table, each, watched) for each in scales(table.values)):
            table.complete(stopped)
    return Screened(table.values[:-1], table.weights[:, :-1], table.counts)


class _Table:
    """The runs made so far. The last row is the watch."""

    def __init__(self, design: PickFreeze, swaps: Sequence[Swap], runner: Runner) -> None:
        self.design, self.swaps, self.runner = design, swaps, runner
        self.values = np.ones((len(swaps) + 3, design.samples))
        shape = 2, *self.values.shape
        self.weights = np.ones(shape) if design.tilt else np.broadcast_to(1.0, shape)
        self.counts = np.zeros(len(swaps), int)

    def joined(self, numbers: Array) -> Swap:
        return Swap().union(*(self.swaps[number] for number in numbers))

    def run(self, numbers: Array, rows: range, *more: Swap) -> Runs:
        return self.design.evaluate([*(self.swaps[n] for n in numbers), *more], self.runner, rows)

    def extend(self, live: Array, rows: range, stopped: Array) -> None:
        runs = self.run(live, rows, self.joined(stopped))
        self.values[:, rows.start : rows.stop] = runs.values[0]
        self._keep([0, 1, *(live + 2), -1], rows, runs)
        self.counts[live] = rows.stop

    def complete(self, numbers: Array) -> None:
        if len(numbers := numbers[self.counts[numbers] < self.design.samples]):
            rows = range(self.counts[numbers].min(), self.design.samples)
            self._keep([0, 1, *(numbers + 2)], rows, self.run(numbers, rows))
            self.counts[numbers] = rows.stop

    def _keep(self, places: list[int], rows: range, runs: Runs) -> None:
        self.values[places, rows.start : rows.stop] = runs.values
        if self.design.tilt:
            self.weights[:, places, rows.start : rows.stop] = runs.weights

    def terms(self, scaled: Array) -> Array:
        return variance.total_terms(scaled, self.weights[0, :, : scaled.shape[1]])


def _are_finest(swaps: Sequence[Swap]) -> Array:
    """False for a group that is there beside its members."""
    return np.array([len(own) == 1 or not any(each < own for each in swaps) for own in swaps])


def _error(terms: Array) -> Array:
    return terms.std(axis=-1, ddof=1) / terms.shape[-1] ** 0.5


def _suspects(table: _Table, stopped: Array, scales: Scales, count: int) -> Array:
    """Stopped factors that the final variance, or the watch's `count` largest terms, accuse."""
    samples, counts = table.design.samples, table.counts[stopped]
    terms = np.array([table.terms(each) for each in scales(table.values)])
    own = [terms[:, number, :rows] for number, rows in zip(stopped, counts, strict=True)]
    means = np.array([each.mean(axis=1).max() for each in own])
    errors = np.array([_error(each).max() for each in own])
    worst = np.sort(np.argsort(-terms[:, -1].max(axis=0), kind="stable")[:count])

    def hidden(sets: Sequence[Array]) -> Array:
        """What those rows add to each set's index, doubled since it may act in others too."""
        if not sets:
            return np.empty(0)
        runs = table.design.evaluate(
            [table.joined(each) for each in sets], table.runner, worst.tolist()
        )
        values = np.repeat(table.values[:1], len(sets) + 2, axis=0)
        weights = np.ones_like(values)
        values[:2], weights[:2] = table.values[:2], table.weights[0, :2]
        values[:, worst], weights[:, worst] = runs.values, runs.weights[0]
        sums = [variance.total_terms(each, weights).sum(axis=1) for each in scales(values)]
        return 2 * np.max(sums, axis=0) / samples

    # Sets of neighbours are tried first, and only those that act are taken apart.
    sets = np.array_split(np.arange(len(stopped)), round(len(stopped) ** 0.5))
    added = hidden([stopped[each] for each in sets])
    opened = [
        place
        for each, most in zip(sets, added, strict=True)
        for place in each
        if means[place] + 2 * most >= IDLE
    ]
    margins = 3 * errors
    margins[opened] = np.maximum(margins[opened], hidden([stopped[[place]] for place in opened]))
    return stopped[means + margins >= IDLE]


def _is_unexplained(table: _Table, scaled: Array, watched: Array) -> bool:
    """Whether the watch moves the output more than its members can: a set's total index is at
    most the sum of theirs. A swap was in the watch from its base sample `watched` on."""
    samples, terms = table.design.samples, table.terms(scaled)
    members = np.flatnonzero(watched < samples)
    finest = members[_are_finest([table.swaps[number] for number in members.tolist()])]
    explained, errors = 0.0, [float(_error(terms[-1]))]
    for count in np.unique(table.counts[finest]):
        alike = [n for n in finest if table.counts[n] == count]
        together = (1 - watched[alike] / samples) @ terms[alike, :count]
        explained += together.mean()
        errors.append(float(_error(together)))
    return bool(terms[-1].mean() - explained > IDLE / 2 + 3 * np.linalg.norm(errors))
