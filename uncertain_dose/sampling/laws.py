"""Untruncated probability laws: the numerical cores that the distributions are built from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy import special

from uncertain_dose.arrays import Array, Real


class Law(Protocol):
    """The part of a frozen `scipy.stats` distribution that sampling needs."""

    def cdf(self, x: Real) -> Array: ...
    def sf(self, x: Real) -> Array: ...
    def ppf(self, q: Real) -> Array: ...
    def isf(self, q: Real) -> Array: ...
    def pdf(self, x: Real) -> Array: ...
    def support(self) -> tuple[float, float]: ...


@dataclass(frozen=True)
class Gaussian:
    """The normal law. Most inputs use it, so it skips the argument checks of `scipy.stats`."""

    mean: float
    sd: float

    def cdf(self, x: Real) -> Array:
        return special.ndtr((x - self.mean) / self.sd)

    def sf(self, x: Real) -> Array:
        return special.ndtr((self.mean - x) / self.sd)

    def ppf(self, q: Real) -> Array:
        return self.mean + self.sd * special.ndtri(q)

    def isf(self, q: Real) -> Array:
        return self.mean - self.sd * special.ndtri(q)

    def pdf(self, x: Real) -> Array:
        return np.exp(-0.5 * ((x - self.mean) / self.sd) ** 2) / (self.sd * np.sqrt(2 * np.pi))

    def support(self) -> tuple[float, float]:
        return -np.inf, np.inf


def _triangle_quantile(q: Array, peak: float) -> Array:
    return np.where(q < peak, np.sqrt(peak * q), 1 - np.sqrt((1 - peak) * (1 - q)))


#: The quantiles of the commonest families on 0 to 1. With these most studies are read and drawn
#: without `scipy.stats`, which takes half a second to import.
_UNIT_QUANTILES: dict[str, Callable[..., Array]] = {
    "uniform": lambda q: q,
    "triang": _triangle_quantile,
}


class Named:
    """A `scipy.stats` family by name, which pickles to a few bytes where a frozen one does not."""

    def __init__(self, family: str, *shapes: float, loc: float = 0.0, scale: float = 1.0) -> None:
        self.family, self.arguments = family, (*shapes, loc, scale)

    def _call(self, method: str, *at: Real) -> Any:
        from scipy import stats  # slow to import, and many workers never need it

        return getattr(getattr(stats, self.family), method)(*at, *self.arguments)

    def cdf(self, x: Real) -> Array:
        return self._call("cdf", x)

    def sf(self, x: Real) -> Array:
        return self._call("sf", x)

    def ppf(self, q: Real) -> Array:
        if self.family not in _UNIT_QUANTILES:
            return self._call("ppf", q)
        *shapes, loc, scale = self.arguments
        levels = np.asarray(q, float)
        levels = np.where((levels >= 0) & (levels <= 1), levels, np.nan)
        return _UNIT_QUANTILES[self.family](levels, *shapes) * scale + loc

    def isf(self, q: Real) -> Array:
        return self._call("isf", q)

    def pdf(self, x: Real) -> Array:
        return self._call("pdf", x)

    def support(self) -> tuple[float, float]:
        if self.family not in _UNIT_QUANTILES:
            return self._call("support")
        *_, loc, scale = self.arguments
        return loc, loc + scale


@dataclass(frozen=True)
class Exponentiated:
    """The law of exp(X)."""

    inner: Law

    def cdf(self, x: Real) -> Array:
        return self.inner.cdf(_log(x))

    def sf(self, x: Real) -> Array:
        return self.inner.sf(_log(x))

    def ppf(self, q: Real) -> Array:
        return np.exp(self.inner.ppf(q))

    def isf(self, q: Real) -> Array:
        return np.exp(self.inner.isf(q))

    def pdf(self, x: Real) -> Array:
        return self.inner.pdf(_log(x)) / np.where(np.greater(x, 0), x, 1.0)

    def support(self) -> tuple[float, float]:
        low, high = np.exp(self.inner.support())
        return low, high


def _log(x: Real) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(x, 0.0))


@dataclass(frozen=True, eq=False)
class Atoms:
    """Separate values, in ascending order, with probabilities that sum to 1."""

    values: Array
    probabilities: Array

    def cdf(self, x: Real) -> Array:
        return np.r_[0.0, np.cumsum(self.probabilities)][np.searchsorted(self.values, x, "right")]

    def sf(self, x: Real) -> Array:
        return 1 - self.cdf(x)

    def ppf(self, q: Real) -> Array:
        return self.values[np.searchsorted(np.cumsum(self.probabilities)[:-1], q)]

    def isf(self, q: Real) -> Array:
        return self.ppf(1 - q)

    def pdf(self, x: Real) -> Array:
        """The probability of exactly `x`."""
        return np.equal.outer(x, self.values) @ self.probabilities

    def support(self) -> tuple[float, float]:
        return self.values[0], self.values[-1]


@dataclass(frozen=True)
class Foreign:
    """A distribution of scipy, old or new style, or of chaospy."""

    inner: Any

    def cdf(self, x: Real) -> Array:
        return np.asarray(self.inner.cdf(x))

    def sf(self, x: Real) -> Array:
        return 1 - self.cdf(x)

    def ppf(self, q: Real) -> Array:
        inverse = self.inner.ppf if hasattr(self.inner, "ppf") else self.inner.icdf
        return np.asarray(inverse(q), dtype=float)

    def isf(self, q: Real) -> Array:
        return self.ppf(1 - q)

    def pdf(self, x: Real) -> Array:
        return np.asarray(self.inner.pdf(x))

    def support(self) -> tuple[float, float]:
        if hasattr(self.inner, "support"):
            return self.inner.support()
        return self.inner.lower.item(), self.inner.upper.item()
