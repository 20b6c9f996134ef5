"""The chance of passing a limit, where too few realisations do for it to be counted."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import ndtri

from uncertain_dose.analysis.compliance import Compliance
from uncertain_dose.analysis.fields import Remarked, Remarks, StoredTarget
from uncertain_dose.analysis.percentiles import FEWEST_IN_TAIL, Estimate, clopper_pearson
from uncertain_dose.analysis.tail_sampling import ESTIMATING, UNDEFINED, UNFINISHED, Tail, Weighted
from uncertain_dose.analysis.tilting import Response
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Runner, one_thread
from uncertain_dose.engine.store import Store
from uncertain_dose.messages import Message
from uncertain_dose.sampling.correlation import normal_scores
from uncertain_dose.sampling.designs import check_count, stream

FEWEST_RUNS, MOST_RUNS = 10_000, 39_900
SMALL_CHANCES = Message("Small chances")
#: A run estimates the chances of at most this many criteria: those nearest to their limits.
MOST_CRITERIA = 6
#: Plain runs that come first, and the share of them beyond the limit from which counting is better.
_PILOT, _COMMON = 500, 0.1
#: The relative standard errors at which a question, and a run's own estimate, are answered.
_AIM, _AIM_OF_A_RUN = 0.03, 0.05
#: The rare discrete values that are tried, those in the middle first, and the runs at each.
_MOST_RARE, _AT_EACH = 30, 16
#: How seldom a right estimate may be thrown out for disagreeing with the ensemble's count.
_FALSE_ALARM = 1e-3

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


def _at_rare_values(model: Model, tail: Tail) -> tuple[Array, Array]:
    """Runs beyond the limit with an input at a rare value, and the chance that each stands for.

    Widened scores meet the ends of a discrete input, but not a rare value in its middle.
    """
    names = tail.response.names
    rare = model.rare_values([name for name in names if name not in model.copula.names], _COMMON)
    rare = sorted(rare, key=lambda each: abs(each[1] - 0.5))[:_MOST_RARE]
    scores = tail.normal(_AT_EACH * len(rare))
    for number, (name, level, _) in enumerate(rare):
        scores[names.index(name), number * _AT_EACH : (number + 1) * _AT_EACH] = ndtri(level)
    masses = np.repeat([chance / _AT_EACH for *_, chance in rare], _AT_EACH)
    beyond = tail.beyond(tail.response(scores)) if rare else np.zeros(0, bool)
    return scores[:, beyond], masses[beyond]


def chance_beyond(
    model: Model, target: Target, limit: float, seed: int, runner: Runner, runs: int = MOST_RUNS
) -> Chance:
    """P(target > limit), or P(target < limit) for a target that takes the lowest.

    Plain runs take what importance sampling leaves. They test its estimate, and are counted if
    there is none.
    """
    model.require_no_calibration(SMALL_CHANCES)
    check_count("runs", runs, FEWEST_RUNS, 10**7)
    tail, values = _tail(model, target, limit, seed, runner, runs, _AIM)
    response, found = tail.response, None
    with one_thread():
        seen, masses = _at_rare_values(model, tail)
        if response.names and tail.beyond(values).mean() < _COMMON:
            found = replace(tail, most_runs=runs - ESTIMATING).chance(values)
    hits = [seen[:, :0]]
    while tail.has_room(ESTIMATING) and tail.beyond(values).sum() * _AIM**2 < 1:
        more = response(scores := tail.normal(ESTIMATING))
        values = np.r_[values, more]
        hits.append(scores[:, tail.beyond(more)])
    size, count, unknown = len(values), int(tail.beyond(values).sum()), int(np.isnan(values).sum())
    if isinstance(found, Weighted):
        plain = np.hstack(hits)
        if not found.misses(np.c_[seen, plain], np.r_[masses, np.full(plain.shape[1], 1 / size)]):
            value, low, high = astuple(found.chance)
            return Chance(value, low, high, "importance sampling", response.runs)
        found = UNFINISHED
    low = clopper_pearson(count, size, 0.025)[0]
    high = clopper_pearson(count + unknown, size, 0.025)[1]
    why = (found, _COUNTED) if found else (UNDEFINED,) * bool(unknown)
    return Chance(count / size, low, high, "counting", response.runs, why)


def default_runs(samples: int) -> int:
    """Four times the ensemble, so that a short run of a slow model stays short; 0 if too few."""
    return min(4 * samples, MOST_RUNS) if 4 * samples >= FEWEST_RUNS else 0


def of_criteria(
    model: Model, ensemble: Store, verdicts: Sequence[Compliance], runner: Runner, runs: int
) -> tuple[SmallChance, ...]:
    """For the criteria whose limits too few of the realisations pass, which test the estimates."""
    design, samples, names = ensemble.design, ensemble.samples, list(model.varying)

    def estimated(verdict: Compliance) -> SmallChance:
        target, limit = verdict.criterion.target, verdict.limit
        tail, pilot = _tail(model, target, limit, design.seed, runner, runs, _AIM_OF_A_RUN)
        seen, masses = _at_rare_values(model, tail)
        for number in np.flatnonzero(tail.beyond(ensemble.series(target))).tolist():
            replicate, offset = divmod(number, design.replicate_size)
            cube = design.cube(names, replicate)[np.isin(names, tail.response.names), offset]
            seen, masses = np.c_[seen, normal_scores(cube)], np.r_[masses, 1 / samples]
        found = tail.chance(pilot)
        if isinstance(found, Weighted):
            low, high = clopper_pearson(_hits(verdict, samples), samples, _FALSE_ALARM)
            agrees = found.chance.high >= low and found.chance.low <= high
            if agrees and not found.misses(seen, masses):
                return SmallChance(target, limit, found.chance, tail.response.runs)
            found = UNFINISHED if agrees else _DISAGREES
        return SmallChance(target, limit, None, tail.response.runs, (found,))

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
