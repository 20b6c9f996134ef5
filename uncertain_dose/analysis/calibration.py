"""What a calibration changed, and whether it can be trusted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import fdtri

from uncertain_dose.analysis.compliance import Verdict
from uncertain_dose.analysis.fields import Remarked, Remarks, StoredTarget
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.analysis.screening import Band, Prediction, Screened
from uncertain_dose.analysis.tabular import Tabular, as_html, frame
from uncertain_dose.arrays import Array
from uncertain_dose.engine.observations import DEPENDENCE
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message
from uncertain_dose.sampling.correlation import normal_scores
from uncertain_dose.sampling.distribution import Distribution
from uncertain_dose.sampling.tempering import not_converged

if TYPE_CHECKING:
    from pandas import DataFrame

#: The chance that a run whose replicates agree is refused.
_FALSE_ALARM = 1e-3
_LEAST_WORTH = 80
#: An input was learnt about if it moved, or narrowed, by this share of its spread.
_LEARNT = 0.1
OF_THE_PRIOR = Message(
    "This analysis describes the inputs before the calibration, since it needs to draw them freely."
)
_LEVELS = (np.arange(2000) + 0.5) / 2000


@dataclass(frozen=True)
class Fitted(Screened):
    """An observation with what the calibrated ensemble predicts for it."""

    posterior: Prediction

    def row(self) -> dict[str, object]:
        inside = {"inside": self.inside(self.posterior.value)}
        return {**super().row(), **self.posterior.mean.columns("posterior"), **inside}


@dataclass(frozen=True)
class Change:
    """One cell of an output. Of a limit, the stricter of the nominal and P5 is to be approved."""

    target: StoredTarget
    nominal: float
    before: Band
    after: Band

    @property
    def to_approve(self) -> tuple[float, float]:
        """Of a limit: before and after."""
        return min(self.nominal, self.before.p5), min(self.nominal, self.after.p5)

    def row(self) -> dict[str, object]:
        bands = self.before.columns("before") | self.after.columns("after")
        return {"target": str(self.target), "nominal": self.nominal, **bands}


@dataclass(frozen=True)
class Retried:
    """A required criterion: the percentile that it tests, and the ensemble's verdict."""

    target: StoredTarget
    limit: float
    before: Estimate
    after: Estimate
    verdict_before: Verdict
    verdict_after: Verdict

    @property
    def rests_on_calibration(self) -> bool:
        return self.verdict_after == "complies" != self.verdict_before

    def row(self) -> dict[str, object]:
        percentiles = {"before": self.before.value, "after": self.after.value}
        return {**vars(self), "target": str(self.target), **percentiles}


@dataclass(frozen=True)
class Learnt:
    """An input that moved or narrowed."""

    name: str
    before: Band
    after: Band
    #: In normal scores of its prior: how far its mean moved, and its spread over the prior's.
    shift: float
    width: float

    def row(self) -> dict[str, object]:
        bands = self.before.columns("before") | self.after.columns("after")
        return {"input": self.name, **bands, "shift": self.shift, "width": self.width}


@dataclass(frozen=True)
class Calibration(Remarked, Tabular):
    """What the measurements changed.

    "Before" is the same study without its observations, on as many realisations.
    """

    observations: tuple[Fitted, ...]
    #: The chance of such data under the prior, and whether it is below 1 %.
    p_value: float
    is_in_conflict: bool
    #: The main output first, then the other headline results, the limits and the zones.
    changes: tuple[Change, ...]
    #: In the order of the required criteria.
    criteria: tuple[Retried, ...]
    #: The most changed first.
    learnt: tuple[Learnt, ...]
    #: The share of the realisations that repeat no other.
    distinct: float
    #: The largest variance of an input's replicate means, over that for independent points.
    design_effect: float
    #: Whether the calibrated ensemble gives the held-out values a chance below 1 %.
    is_refuted: bool = False
    #: They are also among the ensemble's warnings.
    remarks: Remarks = ()

    @property
    def is_doubtful(self) -> bool:
        return self.is_in_conflict or self.is_refuted

    def to_pandas(self, part: str = "observations") -> "DataFrame":
        """A row for each of its "observations", "changes", "criteria" or "learnt" inputs."""
        parts = ("observations", "changes", "criteria", "learnt")
        if part not in parts:
            fix = nearest(part, parts)
            raise InputError(Message("there is no table '{name}'; {fix}", name=part, fix=fix))
        table = frame([each.row() for each in getattr(self, part)])
        return table.set_index(table.columns[0]) if len(table) else table

    def _repr_html_(self) -> str:
        return as_html(self.to_pandas("changes").head(1)) + super()._repr_html_()


def dependence_of(effect: float) -> int:
    """The realisations that count as one, given the design effect that the replicates show."""
    return max(DEPENDENCE, round(effect))


def allowed_effect(replicate_size: int) -> float:
    """A replicate must be worth some dozens of independent points, or pooling them is biased."""
    return max(DEPENDENCE, replicate_size / _LEAST_WORTH)


def design_effect(columns: Array, replicate_size: int) -> float:
    """Of `columns`, shaped (input, realisation). Refuses replicates that disagree beyond it."""
    count = columns.shape[1] // replicate_size
    ranks = np.array([np.searchsorted(np.sort(each), each) for each in columns], float)
    parts = ranks[:, : count * replicate_size].reshape(len(columns), count, replicate_size)
    within, between = parts.var(axis=2, ddof=1).mean(axis=1), parts.mean(axis=2).var(axis=1, ddof=1)
    effect = float((replicate_size * between / np.maximum(within, 1e-9)).max(initial=0))
    chance = 1 - _FALSE_ALARM / max(len(columns), 1)
    if effect > allowed_effect(replicate_size) * fdtri(
        count - 1, count * (replicate_size - 1), chance
    ):
        raise not_converged(Message("its replicates disagree beyond their sampling error"))
    return effect


def learnt(priors: dict[str, Distribution], columns: Array) -> tuple[Learnt, ...]:
    """The inputs whose change is not small, and is more than the sampling could make."""
    least = max(_LEARNT, 3 * math.sqrt(2 / columns.shape[1]))

    def each() -> Iterator[Learnt]:
        for (name, prior), values in zip(priors.items(), columns, strict=True):
            drawn = prior.ppf(_LEVELS)
            before, after = _scores(prior, drawn), _scores(prior, values)
            if (spread := float(before.std())) > 0:
                shift, width = float(after.mean() - before.mean()), float(after.std())
                if max(abs(shift), abs(width - spread)) > least * spread:
                    yield Learnt(
                        name, Band.of(drawn), Band.of(values), shift / spread, width / spread
                    )

    return tuple(sorted(each(), key=_information, reverse=True))


def _scores(prior: Distribution, values: Array) -> Array:
    """A discrete value stands in the middle of its own probability."""
    return normal_scores((prior.cdf(values) + prior.cdf(np.nextafter(values, -np.inf))) / 2)


def _information(each: Learnt) -> float:
    """Kullback and Leibler's, between normal laws."""
    return (each.shift**2 + each.width**2 - 1) / 2 - math.log(max(each.width, 1e-9))
