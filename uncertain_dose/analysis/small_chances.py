"""The chance of passing a limit, where too few realisations do for it to be counted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from uncertain_dose.analysis.compliance import Compliance
from uncertain_dose.analysis.fields import Remarked, Remarks, StoredTarget
from uncertain_dose.analysis.percentiles import FEWEST_IN_TAIL, Estimate, clopper_pearson
from uncertain_dose.analysis.tail_sampling import ESTIMATING, UNDEFINED, Tail
from uncertain_dose.analysis.tilting import Response
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Runner, one_thread
from uncertain_dose.messages import Message
from uncertain_dose.sampling.designs import check_count, stream

FEWEST_RUNS, MOST_RUNS = 10_000, 39_000
SMALL_CHANCES = Message("Small chances")
#: A run estimates the chances of at most this many criteria: those nearest to their limits.
MOST_CRITERIA = 6
#: Plain runs that come first, and the share of them beyond the limit from which counting is better.
_PILOT, _COMMON = 500, 0.1
#: The relative standard errors at which a question, and a run's own estimate, are answered.
_AIM, _AIM_OF_A_RUN = 0.03, 0.05
#: How seldom a right estimate may be thrown out for disagreeing with the ensemble's count.
_FALSE_ALARM = 1e-4

_COUNTED = Message("The chance is therefore only counted, in plain random runs.")
_DISAGREES = Message("Importance sampling disagreed with the count of the realisations.")


@dataclass(frozen=True)
class Chance(Remarked, Estimate):
    """A probability with its 95 % interval. A `value` of 0 means unseen, and below `high`."""

    method: Literal["importance sampling", "counting"]
    #: The evaluations of the model that it took.
    runs: int
    #: Why importance sampling gave no estimate, if it was tried and did not.
    remarks: Remarks = ()

    def __str__(self) -> str:
        return super().__str__() if self.value else str(Message("below {high:.2g}", high=self.high))


@dataclass(frozen=True)
class SmallChance(Remarked):
    """What importance sampling found for one criterion: a `chance`, or why there is none."""

    target: StoredTarget
    limit: float
    chance: Estimate | None
    runs: int
    remarks: Remarks = ()


def _tail(
    model: Model, target: Target, limit: float, seed: int, runner: Runner, runs: int, aim: float
) -> tuple[Tail, Array]:
    """The tail to be sampled, and its pilot."""
    response = Response(model, target, runner, SMALL_CHANCES, model.reaching([target.output]))
    rng = stream(seed, "small chance")
    tail = Tail(response, -1 if target.lowest else 1, limit, rng, runs, aim)
    return tail, response(tail.normal(_PILOT))


def chance_beyond(
    model: Model, target: Target, limit: float, seed: int, runner: Runner, runs: int = MOST_RUNS
) -> Chance:
    """P(target > limit), or P(target < limit) for a target that takes the lowest.

    If the chance is large, or importance sampling fails, the runs that are left are counted.
    """
    model.require_no_calibration(SMALL_CHANCES)
    check_count("runs", runs, FEWEST_RUNS, 10**7)
    tail, values = _tail(model, target, limit, seed, runner, runs, _AIM)
    response, why = tail.response, tuple[Message, ...]()
    if response.names and tail.beyond(values).mean() < _COMMON:
        with one_thread():
            found = tail.chance(values)
        if isinstance(found, Estimate):
            return Chance(found.value, found.low, found.high, "importance sampling", response.runs)
        why = (found, _COUNTED)
    while tail.has_room(ESTIMATING) and tail.beyond(values).sum() * _AIM**2 < 1:
        values = np.r_[values, response(tail.normal(ESTIMATING))]
    size, hits, unknown = len(values), int(tail.beyond(values).sum()), int(np.isnan(values).sum())
    low = clopper_pearson(hits, size, 0.025)[0]
    high = clopper_pearson(hits + unknown, size, 0.025)[1]
    why = why or (UNDEFINED,) * bool(unknown)
    return Chance(hits / size, low, high, "counting", response.runs, why)


def default_runs(samples: int) -> int:
    """Four times the ensemble, so that a short run of a slow model stays short; 0 if too few."""
    return min(4 * samples, MOST_RUNS) if 4 * samples >= FEWEST_RUNS else 0


def of_criteria(
    model: Model, verdicts: Sequence[Compliance], samples: int, seed: int, runner: Runner, runs: int
) -> tuple[SmallChance, ...]:
    """For the criteria whose limits too few of the `samples` realisations pass."""

    def estimated(verdict: Compliance) -> SmallChance:
        target, limit = verdict.criterion.target, verdict.limit
        tail, pilot = _tail(model, target, limit, seed, runner, runs, _AIM_OF_A_RUN)
        found = tail.chance(pilot)
        low, high = clopper_pearson(_hits(verdict, samples), samples, _FALSE_ALARM)
        if isinstance(found, Estimate) and found.high >= low and found.low <= high:
            return SmallChance(target, limit, found, tail.response.runs)
        why = _DISAGREES if isinstance(found, Estimate) else found
        return SmallChance(target, limit, None, tail.response.runs, (why,))

    rare = [
        each
        for each in verdicts
        if _hits(each, samples) < FEWEST_IN_TAIL and model.reaching([each.criterion.target.output])
    ]
    chosen, found = sorted(rare, key=_distance)[:MOST_CRITERIA], []
    for number, verdict in enumerate(chosen):
        runner.report(SMALL_CHANCES, number, len(chosen))
        found.append(estimated(verdict))
    runner.report(SMALL_CHANCES, len(chosen), len(chosen))
    return tuple(found)


def _hits(verdict: Compliance, samples: int) -> int:
    return round(verdict.exceedance.value * samples) if verdict.exceedance else 0


def _distance(verdict: Compliance) -> float:
    """From the tested percentile to the limit, as a share of the larger."""
    value = verdict.percentile.value if verdict.percentile else verdict.nominal
    larger = max(abs(value), abs(verdict.limit))
    return abs(value - verdict.limit) / larger if 0 < larger < np.inf else 1.0
