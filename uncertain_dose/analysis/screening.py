"""The measurements against the prior: what it predicts for each, and whether they conflict."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr

from uncertain_dose.analysis.fields import Remarked, Remarks, StoredTarget
from uncertain_dose.analysis.tabular import Tabular, frame
from uncertain_dose.arrays import Array
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.observations import PREDICTED, Observation
from uncertain_dose.engine.runner import Result, Runner
from uncertain_dose.messages import Message, Text, first_few
from uncertain_dose.sampling.correlation import normal_scores
from uncertain_dose.sampling.designs import Design, golden_points, stream
from uncertain_dose.sampling.likelihood import Likelihood, Series

if TYPE_CHECKING:
    from pandas import DataFrame

#: Data that are less probable than this under the prior, all together, conflict with it.
CONFLICT = 0.01
_SAMPLES, _REPLICATE = 4000, 1000
#: A share of the prior's spread by which its draws are smoothed, to reach beyond the last of them.
_SMOOTHING = 0.25
#: A prediction of 0 would outweigh all others on a scale of logarithms, and is taken this far down.
_DEEPEST = 20
_MOST_NAMED = 3
_STEP = Message("Measurements against the prior")


@dataclass(frozen=True)
class Band:
    p5: float
    p50: float
    p95: float

    @classmethod
    def of(cls, values: Array) -> "Band":
        return cls(*np.quantile(values, [0.05, 0.5, 0.95]).tolist())

    def columns(self, prefix: str) -> dict[str, float]:
        return {f"{prefix}_{level}": value for level, value in asdict(self).items()}


@dataclass(frozen=True)
class Prediction:
    """With the background and the shared error: of the arithmetic mean, and of one value."""

    mean: Band
    value: Band

    @classmethod
    def of(cls, means: Array, series: Series) -> "Prediction":
        levels = golden_points(len(means), 0.5)
        scatter = np.exp(series.sigma * normal_scores(levels) - series.sigma**2 / 2)
        return cls(Band.of(means), Band.of(np.sort(means) * scatter))


@dataclass(frozen=True)
class Screened:
    """One observation, in its output's `unit`."""

    title: Text
    target: StoredTarget
    unit: str
    values: tuple[float, ...]
    #: For each value, whether it is only a detection limit.
    censored: tuple[bool, ...]
    gsd: float
    is_held_out: bool
    #: The mean that the values alone suggest; None if none of them was detected.
    measured: float | None
    nominal: float
    prior: Prediction
    #: The chance, under the prior, of values at least as far from its prediction.
    p_value: float

    @property
    def is_improbable(self) -> bool:
        return self.p_value < CONFLICT

    def row(self) -> dict[str, object]:
        return {
            "observation": str(self.title),
            "unit": self.unit,
            "held_out": self.is_held_out,
            "count": len(self.values),
            "below_limit": sum(self.censored),
            "measured": math.nan if self.measured is None else self.measured,
            "nominal": self.nominal,
            **self.prior.mean.columns("prior"),
            "p_value": self.p_value,
        }

    def inside(self, band: Band) -> int:
        """How many values lie in a band. One below a limit does unless the band is all above."""
        pairs = zip(self.values, self.censored, strict=True)
        return sum(band.p5 <= value and (below or value <= band.p95) for value, below in pairs)


@dataclass(frozen=True)
class Screening(Remarked, Tabular):
    """A study's measurements beside what it predicts for them before any calibration."""

    observations: tuple[Screened, ...]
    #: For all together, but for those held out.
    p_value: float
    remarks: Remarks = ()

    @property
    def is_in_conflict(self) -> bool:
        """Whether the prior gives such data less than once in 100."""
        return self.p_value < CONFLICT

    def to_pandas(self) -> "DataFrame":
        """A row for each observation: its measured mean, and the percentiles predicted for that."""
        return frame([each.row() for each in self.observations]).set_index("observation")


def _means(model: Model, design: Design, replicate: int) -> Result:
    names = model.reaching([PREDICTED])
    inputs = model.draw(design.cube(names, replicate), names)
    return Evaluator(model, [PREDICTED], names=names)(inputs)


def screen(model: Model, seed: int, runner: Runner) -> Screening:
    design = Design(_SAMPLES, seed, "lhs", _REPLICATE)
    tasks = [(replicate,) for replicate in range(design.replicates)]
    parts = runner.map(_STEP, partial(_means, model, design), tasks)
    means = np.concatenate([part[PREDICTED] for part in parts]).T
    nominal = Evaluator(model, [PREDICTED], nominal=True)(np.empty((0, 1)))[PREDICTED][0]
    logs = _logs_of(means)
    found = tuple(
        Screened(
            each.title,
            each.target,
            model.description.output(each.target.output).unit,
            each.series.values,
            each.series.censored,
            each.series.gsd,
            each.is_held_out,
            math.exp(each.series.fit[0]) if each.series.fit else None,
            float(nominal[row]),
            Prediction.of(means[row], each.series),
            _chance_alone(each.series, logs[row]),
        )
        for row, each in enumerate(model.observations)
    )
    used = [row for row, each in enumerate(found) if not each.is_held_out]
    chances = [len(used) * min((found[row].p_value for row in used), default=1.0)] * bool(used)
    series = [model.observations[row].series for row in used]
    chances += _together(series, logs[used], stream(seed, "conflict"))
    p_value = min(len(chances) * min(chances), 1.0) if chances else 1.0
    remarks = _conflict([found[row] for row in used], p_value) + _scatter(model.observations)
    return Screening(found, p_value, remarks)


def refutation(observations: Sequence[Observation], predicted: Array) -> tuple[Message, ...]:
    """Values that are held out still count against a result that cannot give them."""
    chances = [
        (each.title, _chance_alone(each.series, _logs_of(means)))
        for each, means in zip(observations, predicted, strict=True)
        if each.is_held_out
    ]
    titles = [title for title, chance in chances if chance * len(chances) < CONFLICT]
    said = Message(
        "The result gives the held-out measurements less than once in 100. Do not trust it before "
        "you know why: {titles:clauses}.",
        titles=first_few(titles, _MOST_NAMED, "…"),
    )
    return (said,) * bool(titles)


def _logs_of(means: Array) -> Array:
    return np.log(means.clip(np.finfo(float).tiny))


def _chance_alone(series: Series, logs: Array) -> float:
    """That of values as far from the predicted `logs`. If none was detected: of values as low."""
    low, high = np.quantile(logs[logs > logs.min()] if np.ptp(logs) else logs, [0.16, 0.84])
    smoothing = _SMOOTHING * (high - low) / 2
    if (fit := series.fit) is None:
        nodes, weights = np.polynomial.hermite_e.hermegauss(15)
        shifted = (logs + smoothing * nodes[:, None]).reshape(1, -1)
        chances = np.exp(Likelihood([series])(shifted)).reshape(len(nodes), -1)
        return float(weights @ chances.mean(axis=1) / weights.sum())
    distances = (fit[0] - logs) / math.hypot(fit[1], smoothing)
    return min(2 * float(min(ndtr(distances).mean(), ndtr(-distances).mean())), 1.0)


def _together(series: Sequence[Series], logs: Array, rng: np.random.Generator) -> list[float]:
    """The chances of observations that are each possible, but perhaps not at the same site.

    One is the share of simulated campaigns that lie as far from the prior's centre as the real
    one. The other is that of the series with nothing detected, given the others.
    """
    is_fitted = np.array([each.fit is not None for each in series])
    if len(series) < 2 or not is_fitted.any():
        return []
    centres, errors = np.array([each.fit for each in series if each.fit]).T[:, :, None]
    logs = np.maximum(logs, np.quantile(logs, 0.9, axis=1, keepdims=True) - _DEEPEST)
    simulated = logs[is_fitted] + errors * rng.standard_normal((len(errors), logs.shape[1]))
    campaigns, chances = np.c_[centres, simulated], []
    campaigns -= campaigns.mean(axis=1, keepdims=True)
    weighed = np.linalg.lstsq(campaigns @ campaigns.T, campaigns)[0]
    if len(centres) > 1:
        distances = (campaigns * weighed).sum(axis=0)
        chances.append(float((distances >= distances[0]).mean()))
    if unseen := [each for each in series if not each.fit]:
        own = logs[~is_fitted]
        slopes = (own - own.mean(axis=1, keepdims=True)) @ weighed[:, 1:].T
        given = own + slopes @ (centres - simulated)
        chances.append(len(unseen) * min(map(_chance_alone, unseen, given)))
    return chances


def _conflict(used: Sequence[Screened], p_value: float) -> tuple[Message, ...]:
    if p_value >= CONFLICT:
        return ()
    worst = sorted(used, key=lambda each: each.p_value)[:_MOST_NAMED]
    return (
        Message(
            "The measurements conflict with the model: it gives such data less than once in 100. "
            "Do not trust the calibrated result before you have checked the units, the backgrounds "
            "and the releases. Furthest from the prediction: {titles:clauses}.",
            titles=[worst[0].title, *(each.title for each in worst[1:] if each.p_value < 0.05)],
        ),
    )


def _scatter(observations: Sequence[Observation]) -> tuple[Message, ...]:
    """A stated scatter that is too small makes the calibration too sure."""
    wide = [
        each.title
        for each in observations
        if not each.is_held_out and each.series.chance_of_scatter() < CONFLICT / len(observations)
    ]
    said = Message(
        "The values scatter more than their gsd says, which makes the calibration too sure. Look "
        "for a slip in one value, or raise gsd: {titles:clauses}.",
        titles=first_few(wide, _MOST_NAMED, "…"),
    )
    return (said,) * bool(wide)
