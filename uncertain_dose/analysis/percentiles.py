"""Percentiles and probabilities with confidence bounds, from a sample drawn in replicates."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message

#: The percentiles that results report.
LEVELS = {"p5": 0.05, "p50": 0.5, "p90": 0.9, "p95": 0.95}
#: With fewer replicates than this, or fewer realisations in the tail, the spread between
#: replicates is no guide, and the exact binomial bounds for independent samples are used.
FEWEST_REPLICATES = 4
FEWEST_IN_TAIL = 20
#: A stratified sample can put the same count below a value in every replicate. A share is
#: still known no better than to a few realisations.
_RESOLUTION = 3
NO_REALISATIONS = Message("there are no realisations; run the study without --nominal")


@dataclass(frozen=True)
class Estimate:
    """A value with the confidence interval that its sampling error leaves."""

    value: float
    low: float
    high: float

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        return str(
            Message(
                "{value:.4g} ({low:.4g} to {high:.4g})",
                value=self.value,
                low=self.low,
                high=self.high,
            )
        )


class Sample:
    """Realisations of one number, in the order drawn.

    `tail` is the chance of error on each side: 0.025 for a 95 % interval, 0.05 for one-sided
    95 % bounds. It is shared among the `looks` that a stopping rule may take. Where a bound
    comes from a count, `dependence` realisations count as one.
    """

    def __init__(
        self, values: Array, replicate_size: int, looks: int = 1, dependence: int = 1
    ) -> None:
        if len(values) == 0:
            raise InputError(NO_REALISATIONS)
        self.values, self.size = values, len(values)
        self._looks, self._dependence = looks, dependence
        self.sorted = np.sort(values)
        self._starts = np.arange(0, self.size, replicate_size)
        self._sizes = np.diff(self._starts, append=self.size)

    def quantile(self, level: float) -> float:
        """Linear between order statistics, as `numpy.quantile`, but safe with infinities."""
        position = level * (self.size - 1)
        below = self.sorted[math.floor(position)]
        above = self.sorted[math.ceil(position)]
        return float(below if below == above else below + (above - below) * (position % 1))

    def percentile(self, level: float, tail: float = 0.025) -> Estimate:
        """The quantile at `level`, from 0 to 1. A bound that the sample cannot give is infinite.

        The share of each replicate below the pooled quantile gets a t interval, which is mapped
        back through the pooled quantiles.
        """
        value, tail = self.quantile(level), tail / self._looks
        if not self._replicates_suffice(self.size * min(level, 1 - level)):
            worth = max(self.size // self._dependence, 1)
            low, high = _order_statistics(worth, level, tail)
            # Each rank stands for several, of which the outermost is taken.
            low, high = (low - 1) * self.size // worth + 1, -(-high * self.size // worth)
            return Estimate(value, min(self._ranked(low), value), max(self._ranked(high), value))
        half = self._half_width(self.values <= value, tail)
        # With ties at the quantile, either side of them may be the one that varies.
        if self.sorted.searchsorted(value) != self.sorted.searchsorted(value, "right"):
            half = max(half, self._half_width(self.values < value, tail))
        return Estimate(
            value,
            self.quantile(level - half) if level >= half else -math.inf,
            self.quantile(level + half) if level + half <= 1 else math.inf,
        )

    def share(self, hits: Array, tail: float = 0.025) -> Estimate:
        """The probability of an event, from whether each realisation is a hit."""
        count = int(hits.sum())
        value, tail = count / self.size, tail / self._looks
        if not self._replicates_suffice(min(count, self.size - count)):
            counts = count / self._dependence, self.size / self._dependence
            return Estimate(value, *clopper_pearson(*counts, tail))
        half = self._half_width(hits, tail)
        return Estimate(value, max(value - half, 0.0), min(value + half, 1.0))

    def _replicates_suffice(self, in_tail: float) -> bool:
        return len(self._sizes) >= FEWEST_REPLICATES and in_tail >= FEWEST_IN_TAIL

    def _half_width(self, hits: Array, tail: float) -> float:
        counts = np.add.reduceat(hits, self._starts, dtype=np.int64)
        residuals = counts - self._sizes * (counts.sum() / self.size)
        replicates = len(counts)
        error = math.sqrt(replicates / (replicates - 1) * (residuals**2).sum())
        return (
            max(float(special.stdtrit(replicates - 1, 1 - tail)) * error, _RESOLUTION) / self.size
        )

    def _ranked(self, rank: int) -> float:
        if 1 <= rank <= self.size:
            return float(self.sorted[rank - 1])
        return -math.inf if rank < 1 else math.inf


@lru_cache(maxsize=256)
def _order_statistics(size: int, level: float, tail: float) -> tuple[int, int]:
    """Ranks, from 1, of the order statistics that bound a quantile of independent samples."""

    def at_most(count: int) -> float:
        return float(special.betaincc(count + 1, size - count, level))

    low, high = (bisect_left(range(size), chance, key=at_most) for chance in (tail, 1 - tail))
    return low, high + 1


def clopper_pearson(count: float, size: float, tail: float) -> tuple[float, float]:
    """Exact bounds on a probability after `count` hits in `size` independent trials."""
    low = special.betaincinv(count, size - count + 1, tail) if count else 0.0
    high = special.betaincinv(count + 1, size - count, 1 - tail) if count < size else 1.0
    return float(low), float(high)
