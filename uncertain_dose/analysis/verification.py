"""Put the limits to be approved into the model, and try them on realisations of their own."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from scipy.special import betaln

from uncertain_dose.analysis.percentiles import Estimate, Sample
from uncertain_dose.arrays import Array
from uncertain_dose.engine.drawing import drawn
from uncertain_dose.engine.evaluator import REPRODUCIBLE, Evaluator, nominal_state, refuse_bad_rows
from uncertain_dose.engine.model import Model, Stage
from uncertain_dose.engine.runner import Result, Runner
from uncertain_dose.messages import Message, Text
from uncertain_dose.sampling.designs import LARGEST_SEED, Design, stream

#: The result of the stage whose function is a `Trial`. No output reads it.
TRIAL = "verification"
#: What a limit promises.
PROBABILITY = 0.95
#: The chance that right limits are called wrong.
FALSE_ALARM = 0.001
#: A test that would pass a lower share than this confirms nothing.
_WEAKEST = 0.85

#: From the worst to the best.
Outcome = Literal["refuted", "inconclusive", "consistent", "confirmed"]
_OUTCOMES: tuple[Outcome, ...] = ("refuted", "inconclusive", "consistent", "confirmed")
#: An output's statistics, cell by cell, by the output's name.
Statistics = Callable[[str], Mapping[str, Array]]


@dataclass(frozen=True)
class Limited:
    """Parameters or results that are raised together, from their nominal values to a limit."""

    values: tuple[str, ...]
    #: The outputs, of one shape, that show the limit and the actual amounts.
    limit: str
    actual: str


@dataclass(frozen=True)
class Constraint:
    """A result, with one number for each realisation, that the limits must keep."""

    title: Text
    result: str
    at_most: float
    unit: str = ""
    #: Constraints with the same promise must hold together with `PROBABILITY`.
    promise: Text = ""


@dataclass(frozen=True)
class Trial:
    """What a model asks to have verified. As a stage, it lays the constraints side by side."""

    limited: tuple[Limited, ...]
    constraints: tuple[Constraint, ...]
    #: Sentences that say which dose this is.
    remarks: tuple[Text, ...]

    def __call__(self, values: Sequence[Array]) -> Array:
        return np.column_stack(np.broadcast_arrays(*values))


@dataclass(frozen=True)
class TriedConstraint:
    title: Text
    unit: str
    at_most: float
    promise: Text
    p95: Estimate
    #: The share of the new realisations that keep it.
    kept: Estimate


@dataclass(frozen=True)
class TriedPromise:
    title: Text
    #: The share of the new realisations that keep all its constraints at once.
    kept: Estimate
    verdict: Outcome


@dataclass(frozen=True)
class Verification:
    """Intervals are two-sided, at 95 %, and are those of the new realisations alone."""

    verdict: Outcome
    samples: int
    #: By the limit's output: the multiple of the nominal amounts that was tried.
    factors: dict[str, float]
    #: The first is the dose.
    constraints: tuple[TriedConstraint, ...]
    promises: tuple[TriedPromise, ...]
    #: The lowest share that the sampling errors of both runs can explain.
    least_share: float
    remarks: tuple[Text, ...]


def trial_of(model: Model) -> Trial | None:
    found = (stage.function for stage in model.stages if stage.gives == (TRIAL,))
    return next((each for each in found if isinstance(each, Trial)), None)


def default_samples(ensemble: int) -> int:
    return min(max(ensemble // 4, min(ensemble, 200)), 100_000)


def headline_factors(trial: Trial, statistics: Statistics) -> dict[str, float]:
    """The limits to be approved over the nominal amounts. An infinite limit is left out.

    All cells of a limit have one factor. Were one too high, the highest would show it.
    """
    factors = {}
    for each in trial.limited:
        limit, actual = statistics(each.limit)["stricter"], statistics(each.actual)["nominal"]
        with np.errstate(over="ignore"):
            ratios = limit[actual > 0] / actual[actual > 0]
        if ratios.size and math.isfinite(factor := float(ratios.max())):
            factors[each.limit] = factor
    return factors


def least_share(ensemble: int, samples: int, false_alarm: float) -> float:
    """The share of `samples` new realisations below which a limit is called wrong.

    A limit at P = 0.95 is at most the k-th lowest of the ensemble's, so the chance of breaking it
    is beta distributed, and the number of new realisations that do is beta-binomial. That is exact
    for independent draws, and cautious for stratified ones.
    """
    rank = math.ceil((1 - PROBABILITY) * (ensemble - 1)) + 1
    broken, kept = np.arange(samples + 1), np.arange(samples, -1, -1)
    ways = -np.log(samples + 1) - betaln(broken + 1, kept + 1)
    others = ensemble + 1 - rank
    chances = np.exp(ways + betaln(broken + rank, kept + others) - betaln(rank, others))
    most_broken = min(int(np.searchsorted(chances.cumsum(), 1 - false_alarm)), samples)
    return (samples - most_broken) / samples


def outcome(kept: Estimate, least: float) -> Outcome:
    if kept.value < least:
        return "refuted"
    if kept.low >= PROBABILITY:
        return "confirmed"
    return "consistent" if least >= _WEAKEST else "inconclusive"


def _at_limits(model: Model, trial: Trial, factors: Mapping[str, float]) -> Model:
    """The model with constants in place of the limited parameters and stages."""
    scale = {name: factors.get(each.limit, 1.0) for each in trial.limited for name in each.values}
    nominal = nominal_state(model, scale)
    held = [Stage(partial(np.multiply, nominal[n], k), {}, n) for n, k in scale.items()]
    stages = [stage for stage in model.stages if scale.keys().isdisjoint(stage.gives)]
    parameters = tuple(each for each in model.parameters if each.name not in scale)
    return replace(model, parameters=parameters, stages=(*held, *stages))


def _realise(model: Model, whole: Model, design: Design, replicate: int) -> Result:
    """`whole` has all the inputs and their correlations; `model` lacks the limited ones."""
    inputs = drawn(whole, design, replicate)
    evaluator = Evaluator(model, [TRIAL])
    free = inputs[[name in model.varying for name in whole.varying]]
    found = []
    for block in evaluator.blocks(design.replicate_size):
        values = evaluator.state(free[:, block])[TRIAL]
        found.append(np.broadcast_to(values, (block.stop - block.start, values.shape[1])))
    values = np.concatenate(found)
    bad = np.asarray(~np.isfinite(values).all(axis=1))
    refuse_bad_rows(TRIAL, bad, dict(zip(model.varying, free, strict=True)), None)
    return {"values": values}


def verify(
    model: Model,
    factors: Mapping[str, float],
    ensemble: Design,
    samples: int,
    runner: Runner,
    dependence: int = 1,
) -> Verification:
    """Try the limits that `factors` give, which were found from an `ensemble` of this design."""
    trial = trial_of(model)
    assert trial is not None
    design = Design.plan(samples, int(stream(ensemble.seed, TRIAL).integers(LARGEST_SEED)))
    work = partial(_realise, _at_limits(model, trial, factors), model, design)
    tasks = [(replicate,) for replicate in range(design.replicates)]
    parts = runner.map(Message("Verification of the limits"), work, tasks)
    columns = np.concatenate([part["values"] for part in parts])[:samples].T

    constraints = []
    together: dict[Text, Array] = {}
    for each, values in zip(trial.constraints, columns, strict=True):
        sample = Sample(values, design.replicate_size, dependence=dependence)
        # With nothing uncertain the dose is the quota itself, but for rounding.
        keeps = values <= each.at_most * (1 + REPRODUCIBLE)
        together[each.promise] = together.get(each.promise, True) & keeps
        found = sample.percentile(PROBABILITY), sample.share(keeps)
        constraints.append(
            TriedConstraint(each.title, each.unit, each.at_most, each.promise, *found)
        )
    first, second = (-(-size // dependence) for size in (ensemble.samples, samples))
    least = least_share(first, second, FALSE_ALARM / len(together))
    shares = {title: sample.share(keeps) for title, keeps in together.items()}
    promises = tuple(
        TriedPromise(name, kept, outcome(kept, least)) for name, kept in shares.items()
    )
    verdict = min((each.verdict for each in promises), key=_OUTCOMES.index)
    return Verification(
        verdict, samples, dict(factors), tuple(constraints), promises, least, trial.remarks
    )
