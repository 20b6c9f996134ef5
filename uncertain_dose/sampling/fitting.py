"""Distributions from measurements, some of which may be known only to lie below a limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import scipy
from scipy import special

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.sampling.distribution import Distribution
from uncertain_dose.sampling.families import Gamma, LogNormal, Normal, Weibull

FEWEST_DETECTED = 3
#: The 5 % point of Stephens' modified Kolmogorov statistic when both parameters are estimated.
#: It is exact for the normal and lognormal, close for the others, and lenient under censoring.
_CRITICAL_DISTANCE = 0.895
#: The chance that a sample from the fit reaches as high, below which a value is an outlier.
_OUTLIER_CHANCE = 0.02


@dataclass(frozen=True, eq=False)
class Measurements:
    """`values` holds the detection limit where `censored` is true."""

    values: Array
    censored: Array

    @property
    def detected(self) -> Array:
        return self.values[~self.censored]

    def halved(self) -> "Measurements":
        """The guideline's rule: half the limit stands for each value below it."""
        return Measurements(
            np.where(self.censored, self.values / 2, self.values), np.zeros_like(self.censored)
        )

    def filled(self, fitted: Distribution) -> Array:
        """All values, with those below each limit spread as the fitted distribution has them."""
        values = self.values.copy()
        for limit in np.unique(self.values[self.censored]):
            below = self.censored & (self.values == limit)
            levels = (np.arange(below.sum()) + 0.5) / below.sum()
            values[below] = fitted.ppf(levels * fitted.cdf(limit))
        return values

    def empirical_cdf(self) -> tuple[Array, Array, Array]:
        """Detected values, and the Kaplan-Meier CDF just below and at each."""
        mirrored = scipy.stats.CensoredData(-self.detected, right=-self.values[self.censored])
        survival, points = scipy.stats.ecdf(mirrored).sf, np.unique(self.detected)
        return points, survival.evaluate(-points), survival.evaluate(np.nextafter(-points, -np.inf))

    def check(self, family: str) -> None:
        if len(np.unique(self.detected)) < FEWEST_DETECTED:
            raise InputError(
                Message(
                    "a fit needs at least {fewest} different values above the detection "
                    'limit; use "maximum" or "empirical" with censored = "half_limit"',
                    fewest=FEWEST_DETECTED,
                )
            )
        if family != "normal" and self.values.min() <= 0:
            raise InputError(
                Message(
                    "a {family} cannot hold the value {value:g}; write a result below "
                    'the detection limit as "<limit", or choose family = "normal"',
                    family=family,
                    value=self.values.min(),
                )
            )


def fit(data: Measurements, family: str) -> Distribution:
    """The maximum-likelihood distribution. A censored value enters by the CDF at its limit."""
    data.check(family)
    if family in ("lognormal", "normal"):
        mean, sd = _normal_fit(data, family == "lognormal")
        return (
            Normal(mean=mean, sd=sd)
            if family == "normal"
            else LogNormal(gm=math.exp(mean), gsd=math.exp(sd))
        )
    size = float(np.median(data.detected))  # the optimiser's tolerances are absolute
    sample = scipy.stats.CensoredData.left_censored(data.values / size, data.censored)
    law, ours = (
        (scipy.stats.gamma, Gamma) if family == "gamma" else (scipy.stats.weibull_min, Weibull)
    )
    shape, _, scale = law.fit(sample, 1.5, floc=0, scale=1.0, optimizer=_minimise)
    return ours(shape=float(shape), scale=float(scale * size))


def _minimise(cost: Callable[..., float], start: Array, args: Any = (), disp: int = 0) -> Array:
    """scipy's own first simplex scales with the start, so from near 0 it never moves."""
    simplex = np.asarray(start) + 0.5 * np.eye(len(start) + 1, len(start), k=-1)
    options = {"initial_simplex": simplex, "xatol": 1e-7, "maxfev": 4000, "maxiter": 4000}
    found = scipy.optimize.minimize(cost, start, args, "Nelder-Mead", options=options)
    if not found.success:
        raise InputError(Message("the fit does not converge; choose another family"))
    return found.x


@lru_cache(maxsize=4)  # a figure, a test of the fit and the limits of the mean each need it
def _normal_fit(data: Measurements, log: bool) -> tuple[float, float]:
    values = np.log(data.values) if log else data.values
    centre, size = values.mean(), values.std()
    if not data.censored.any():
        return float(centre), float(size)
    sample = scipy.stats.CensoredData.left_censored((values - centre) / size, data.censored)
    mean, sd = scipy.stats.norm.fit(sample, optimizer=_minimise)
    return float(centre + size * mean), float(size * sd)


def fits_poorly(data: Measurements, fitted: Distribution) -> bool:
    """Whether the Kolmogorov distance between the data and the fit is significant at 5 %.

    Rounding makes steps that no smooth CDF can follow. Tied values therefore get a second test,
    in which each stands for the interval that rounds to it.
    """
    points, below, at = data.empirical_cdf()
    root = math.sqrt(len(data.values))

    def is_far(law: Distribution, low: Array, high: Array) -> bool:
        distance = max((at - law.cdf(high)).max(), (law.cdf(low) - below).max())
        return bool(distance * (root - 0.01 + 0.85 / root) > _CRITICAL_DISTANCE)

    if not is_far(fitted, points, points):
        return False
    if len(points) == len(data.detected):
        return True
    low, high = _rounding_intervals(points)
    if not is_far(fitted, low, high):
        return False
    # If values were rounded first, "<0.01" means below all that rounds to 0.01.
    lowered = data.values.copy()
    for point, edge in zip(points, low, strict=True):
        lowered[data.censored & (data.values == point)] = edge
    readings = [data, Measurements(lowered, data.censored)][: 1 + (lowered != data.values).any()]
    return all(is_far(_refit_unrounded(d, fitted, low, high), low, high) for d in readings)


def has_outlier(data: Measurements, fitted: Distribution) -> bool:
    """Whether the largest value is beyond the fit's reach, which Kolmogorov's test overlooks."""
    return bool(len(data.values) * (1 - fitted.cdf(data.detected.max())) < _OUTLIER_CHANCE)


def _rounding_intervals(points: Array) -> tuple[Array, Array]:
    """What rounds to each of the ascending `points`, by a fixed step or significant digits."""

    def are_whole(numbers: Array) -> bool:
        return bool((np.abs(numbers - numbers.round()) < 1e-6).all())

    gaps, step = np.diff(points), np.zeros(len(points))
    # The lowest value may be half a detection limit, and so off the grid.
    on_grid = points[1:] if len(points) > 4 else points
    step += max((gap for gap in np.unique(gaps)[:10] if are_whole(on_grid / gap)), default=0)
    if points[0] > 0:
        decade = 10 ** np.floor(np.log10(points) + 1e-9)
        last_digit = next((d for d in (decade, decade / 10) if are_whole(points / d)), 0)
        step = np.maximum(step, last_digit)
    room = np.r_[points[0] if points[0] > 0 else np.inf, gaps, np.inf]
    return points - np.minimum(step, room[:-1]) / 2, points + np.minimum(step, room[1:]) / 2


def _refit_unrounded(
    data: Measurements, fitted: Distribution, low: Array, high: Array
) -> Distribution:
    """Spread each tie over its interval as the fit has it, and fit again, a few times."""
    ordered, limits = np.sort(data.detected), data.values[data.censored]
    _, first, tie, count = np.unique(
        ordered, return_index=True, return_inverse=True, return_counts=True
    )
    share = (np.arange(len(ordered)) - first[tie] + 0.5) / count[tie]
    censored = np.arange(len(data.values)) >= len(ordered)
    for _ in range(3):
        start, end = fitted.cdf(low)[tie], fitted.cdf(high)[tie]
        spread = np.clip(fitted.ppf(start + share * (end - start)), low[tie], high[tie])
        fitted = fit(Measurements(np.r_[spread, limits], censored), fitted.family)
    return fitted


def mean_quantiles(data: Measurements, family: str, levels: Array) -> Array:
    """Confidence limits of the arithmetic mean of a lognormal or normal population.

    The likelihood, censored where need be, is integrated over the mean and the standard deviation
    with the weight 1/sd. Without censoring this is the generalised confidence limit for a
    lognormal mean, which is close to Land's exact one, and Student's limit for a normal mean.
    A limit too high for a float is infinite.
    """
    data.check(family)
    values = np.log(data.values) if family == "lognormal" else data.values
    detected = values[~data.censored]
    limits, counts = np.unique(values[data.censored], return_counts=True)
    size = len(detected)
    centre = detected.mean()
    squares = detected.var() * len(detected)
    # In standard errors of ln(sd), with room for the long upper tail of a small sample.
    reach = np.linspace(-7, 7 + 40 / math.sqrt(size), 601)[:, None] / math.sqrt(2 * (size - 1))
    sd = _normal_fit(data, family == "lognormal")[1] * np.exp(reach)
    # For each sd the likelihood is log-concave in the mean; Newton's method finds its peak.
    peak = np.full(sd.shape, centre)
    for _ in range(30 if len(limits) else 1):
        z = (limits - peak) / sd
        hazard = np.exp(scipy.stats.norm.logpdf(z) - special.log_ndtr(z))
        slope = size * (centre - peak) / sd - (counts * hazard).sum(axis=1, keepdims=True)
        curvature = size + (counts * np.clip(hazard * (z + hazard), 0, 1)).sum(
            axis=1, keepdims=True
        )
        peak += sd * slope / curvature
    width = sd / np.sqrt(curvature)
    mean = peak + width * np.linspace(-7, 7, 241)
    weight = -(squares + size * (centre - mean) ** 2) / (2 * sd**2) - size * np.log(sd)
    for limit, count in zip(limits, counts, strict=True):
        weight += count * special.log_ndtr((limit - mean) / sd)
    weight = np.exp(weight - weight.max()) * width
    target = mean + sd**2 / 2 if family == "lognormal" else mean
    quantiles = _mixture_quantiles(target, weight, levels)
    if family == "normal":
        return quantiles
    return np.exp(np.where(quantiles > 700, np.inf, quantiles))


def _mixture_quantiles(values: Array, weights: Array, levels: Array) -> Array:
    """Quantiles over rows of ascending `values`, each row's CDF being linear between them."""
    below = (weights.cumsum(axis=1) - weights / 2) / weights.sum()
    order = np.argsort(values, axis=None)
    knots = special.ndtr(np.linspace(-4, 4, 321))
    rough = np.interp(knots, weights.ravel()[order].cumsum() / weights.sum(), values.ravel()[order])
    points = np.unique(rough)
    cdf = sum(np.interp(points, row, share) for row, share in zip(values, below, strict=True))
    return np.interp(levels, cdf, points)
