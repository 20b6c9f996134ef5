"""How probable measured values are, given the arithmetic mean that a model predicts for them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc, log_ndtr, ndtr, softmax

from uncertain_dose.arrays import Array


@dataclass(frozen=True)
class Series:
    """Positive values that scatter lognormally about one arithmetic mean."""

    values: tuple[float, ...]
    #: For each value, whether it is only a detection limit.
    censored: tuple[bool, ...]
    gsd: float

    @property
    def sigma(self) -> float:
        return math.log(self.gsd)

    def logs(self, *, censored: bool) -> Array:
        """The ln of the mean at which each detected value, or each limit, would be the median."""
        chosen = np.array(self.values)[np.array(self.censored) == censored]
        return np.log(chosen) + self.sigma**2 / 2

    @cached_property
    def fit(self) -> tuple[float, float] | None:
        """The ln of the mean that the values suggest, and its error, if any was detected."""
        if all(self.censored):
            return None
        logs = np.log(self.values) + self.sigma**2 / 2
        grid = np.linspace(logs.min() - 8 * self.sigma, logs.max() + 8 * self.sigma, 4001)
        weights = softmax(Likelihood([self])(grid[None])[0])
        centre = float(weights @ grid)
        return centre, max(math.sqrt(weights @ (grid - centre) ** 2), 1e-9)

    def chance_of_scatter(self) -> float:
        """That of values as far apart as these, or of a limit as far below the detected ones."""
        found, limits = self.logs(censored=False), self.logs(censored=True)
        if not len(found):
            return 1.0
        chances = [chdtrc(len(found) - 1, len(found) * found.var() / self.sigma**2)] * (
            len(found) > 1
        )
        if len(limits):
            distance = (limits.min() - found.mean()) / (self.sigma * math.sqrt(1 + 1 / len(found)))
            chances.append(len(self.values) * ndtr(distance))
        return float(min([*chances, 1.0]))


class Likelihood:
    """Of several series, as a function of the ln of their means, shaped (series, point)."""

    def __init__(self, series: Sequence[Series]) -> None:
        detected = [each.logs(censored=False) for each in series]
        self._sigma = np.array([[each.sigma] for each in series])
        self._count = np.array([[len(logs)] for logs in detected])
        self._centre = np.array([[logs.mean() if len(logs) else 0.0] for logs in detected])
        self._limits = {
            row: np.unique(each.logs(censored=True), return_counts=True)
            for row, each in enumerate(series)
            if any(each.censored)
        }

    def __call__(self, means: Array) -> Array:
        """The ln of each series' likelihood, less a constant. A mean of 0 explains no detection."""
        with np.errstate(invalid="ignore"):
            misfit = self._count * ((means - self._centre) / self._sigma) ** 2
        found = np.where(self._count > 0, -misfit / 2, 0.0)
        for row, (limits, counts) in self._limits.items():
            found[row] += counts @ log_ndtr((limits[:, None] - means[row]) / self._sigma[row])
        return np.where(np.isnan(means), -np.inf, found)
