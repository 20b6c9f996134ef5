"""Two studies on common random numbers."""

from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import stdtrit

from uncertain_dose.analysis.fields import StoredTarget
from uncertain_dose.analysis.importance import estimates
from uncertain_dose.analysis.percentiles import LEVELS, Estimate, Sample
from uncertain_dose.analysis.tabular import Tabular, estimates_frame, frame
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Result, Runner
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Unit
from uncertain_dose.sampling.designs import Design, check_count

if TYPE_CHECKING:
    from pandas import DataFrame

_STATISTICS = ("mean", *LEVELS)
_CURVE = np.linspace(0.005, 0.995, 199)
_JACKKNIFE_GROUPS = 20


@dataclass(frozen=True)
class Comparison(Tabular):
    """The other study less this one. Keys are mean, p5, p50, p90 and p95, with 95 % intervals."""

    this: dict[str, float]
    other: dict[str, float]
    difference: dict[str, Estimate]
    #: The probability that the other study gives more in the same realisation.
    chance_of_increase: Estimate
    #: Quantiles of this study, the other and their paired difference, after the levels.
    curves: list[list[float]] = field(repr=False)
    target: StoredTarget = field(repr=False)
    #: What the study file calls the other study.
    study: str = field(default="", repr=False)

    def to_pandas(self) -> "DataFrame":
        """A row for each statistic, with both studies, their difference and its interval."""
        change = estimates_frame({"difference": self.difference})["difference"]
        return frame({"this": self.this, "other": self.other}).join(
            change.rename(columns={"value": "difference"})
        )


def check_comparable(this: Model, other: Model, target: Target) -> None:
    for model in (this, other):
        model.require_no_calibration(Message("Comparison"))
    other.description.index(target.output, target.where)
    units = [model.description.output(target.output).unit for model in (this, other)]
    if units[0] != units[1]:
        raise InputError(
            Message(
                "'{output}' is in {unit} here and in {other} there; compare like with like",
                output=target.output,
                unit=Unit(units[0]),
                other=Unit(units[1]),
            )
        )


def _evaluate(
    models: tuple[Model, Model], target: Target, design: Design, replicate: int
) -> Result:
    """Streams are keyed by name, so a shared parameter takes the same percentile in both."""
    return {
        "pair": np.array(
            [
                Evaluator(model, [target.output]).series(
                    target, model.draw(design.cube(list(model.varying), replicate))
                )
                for model in models
            ]
        )
    }


def _statistics(pair: Array) -> Array:
    return np.vstack([pair.mean(axis=1), np.quantile(pair, [*LEVELS.values()], axis=1)])


def compare(
    this: Model, other: Model, target: Target, samples: int, seed: int, runner: Runner
) -> Comparison:
    check_comparable(this, other, target)
    check_count("samples", samples, 400)
    design = Design.plan(samples, seed)
    work = partial(_evaluate, (this, other), target, design)
    parts = runner.map(
        Message("Comparison"), work, [(replicate,) for replicate in range(design.replicates)]
    )
    pair = np.concatenate([part["pair"] for part in parts], axis=1)[:, :samples]
    # A jackknife over whole replicates keeps both the pairing and the stratification.
    count = min(samples // design.replicate_size, _JACKKNIFE_GROUPS)
    groups = np.arange(samples) // design.replicate_size % count
    left_out = np.array(
        [np.diff(_statistics(pair[:, groups != group]))[:, 0] for group in range(count)]
    )
    halves = stdtrit(count - 1, 0.975) * np.sqrt(count - 1) * left_out.std(axis=0)
    both, change = _statistics(pair), pair[1] - pair[0]
    own, others = (dict(zip(_STATISTICS, column.tolist(), strict=True)) for column in both.T)
    return Comparison(
        own,
        others,
        estimates(_STATISTICS, np.diff(both)[:, 0], halves),
        Sample(change, design.replicate_size).share(change > 0),
        [_CURVE.tolist(), *np.quantile([*pair, change], _CURVE, axis=1).T.tolist()],
        target,
    )
