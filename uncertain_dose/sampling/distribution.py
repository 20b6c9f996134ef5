"""What every distribution can do: invert exactly, be truncated, be rescaled, describe itself."""

import math
from numbers import Real as Number
from typing import Any, ClassVar, Self

import numpy as np

from uncertain_dose.arrays import Array, Real
from uncertain_dose.errors import InputError
from uncertain_dose.messages import ENGLISH, Message, term
from uncertain_dose.sampling.laws import Atoms, Foreign, Law
from uncertain_dose.sampling.notation import written

_EDGE = 2.0**-53  # keeps u = 0 and u = 1 off the infinite ends of a law
_FEW_VALUES = 20  # more are a sample of some continuous quantity


class Distribution:
    """A distribution of one input.

    Every family takes `min` and `max`, which truncate it, and `nominal`, the single value of the
    regulatory calculation. The nominal is the median unless given.
    """

    family: ClassVar[str] = "distribution"
    #: Arguments that do not carry the input's unit.
    unitless: ClassVar[tuple[str, ...]] = ()
    discrete: ClassVar[bool] = False

    def __init__(
        self,
        law: Law,
        arguments: dict[str, Any],
        *,
        min: float | None = None,
        max: float | None = None,
        nominal: float | None = None,
    ) -> None:
        cuts = given(min=min, max=max)
        given(nominal=nominal)
        self.arguments: dict[str, Any] = arguments | cuts
        self._law, self._nominal = law, nominal
        low, high = (float(end) for end in law.support())
        self.support = (
            min if min is not None and min > low else low,
            max if max is not None and max < high else high,
        )
        self._cut = self.support != (low, high)
        self._from_top, self._start, self._mass = False, 0.0, 1.0
        if self._cut:
            self._truncate()
        with np.errstate(over="ignore"):
            ends = self.ppf(np.array([0.0, 1.0]))
        if not np.isfinite(ends).all():
            raise InputError(
                Message(
                    "{distribution} has values that are not finite; check its arguments",
                    distribution=self.message,
                )
            )

    def _truncate(self) -> None:
        low, high = self.support
        # Far in the upper tail the CDF rounds to 1, while the survival function keeps its digits.
        self._from_top = bool(self._law.cdf(low) > 0.5)
        tail = self._law.sf if self._from_top else self._law.cdf
        self._start = float(tail(low))
        self._mass = abs(float(tail(high)) - self._start)
        if not (low < high and self._mass > 0):
            raise InputError(
                Message(
                    "{distribution} has no probability between its min and max; widen them",
                    distribution=self.message,
                )
            )

    def ppf(self, u: Real) -> Array:
        """The inverse CDF, finite and inside the support for every `u` in [0, 1]."""
        u = np.asarray(u).clip(_EDGE, 1 - _EDGE)
        if not self._cut:
            return self._law.ppf(u)
        inverse, sign = (self._law.isf, -1) if self._from_top else (self._law.ppf, 1)
        level = np.clip(self._start + sign * u * self._mass, np.finfo(float).tiny, 1 - _EDGE)
        return np.clip(inverse(level), *self.support)  # the clip only removes rounding

    def cdf(self, x: Real) -> Array:
        """The probability of `x` or less."""
        if not self._cut:
            return self._law.cdf(x)
        tail = self._law.sf if self._from_top else self._law.cdf
        return np.abs(tail(np.clip(x, *self.support)) - self._start) / self._mass

    def pdf(self, x: Real) -> Array:
        """The density at `x`."""
        inside = np.greater_equal(x, self.support[0]) & np.less_equal(x, self.support[1])
        return np.where(inside, self._law.pdf(x) / self._mass, 0.0)

    def rare_values(self, chance: float) -> list[tuple[float, float]]:
        """The level and the chance of each of its few values that is rarer than `chance`."""
        if not isinstance(self._law, Atoms) or len(self._law.values) > _FEW_VALUES:
            return []
        ends = np.r_[0.0, self.cdf(self._law.values)]
        steps = zip((ends[1:] + ends[:-1]) / 2, np.diff(ends), strict=True)
        return [(float(level), float(own)) for level, own in steps if 0 < own < chance]

    @property
    def median(self) -> float:
        return float(self.ppf(np.array([0.5]))[0])

    @property
    def nominal(self) -> float:
        return self.median if self._nominal is None else float(self._nominal)

    def scaled(self, factor: float) -> Self:
        """The distribution of `factor` times this input, for a positive factor."""
        return self._with(
            {
                name: np.multiply(value, factor).tolist()
                for name, value in self.arguments.items()
                if name not in self.unitless
            }
        )

    def _with(self, changes: dict[str, Any]) -> Self:
        family: Any = type(self)  # each family has keywords of its own
        return family(**self.arguments | changes)

    def within(self, low: float, high: float) -> Self:
        """This distribution, truncated where it reaches beyond `low` or `high`."""
        cuts: dict[str, Any] = {"min": low} if low > self.support[0] else {}
        cuts |= {"max": high} if high < self.support[1] else {}
        return self._with(cuts) if cuts else self

    @property
    def message(self) -> Message:
        """Its family and arguments, to be shown in any language."""
        return written(self.family, self.arguments)

    def __repr__(self) -> str:
        return ENGLISH.plain(self.message)


class Adopted(Distribution):
    """A scipy or chaospy distribution, used as it is."""

    def __init__(self, foreign: Any) -> None:
        inner: Any = getattr(foreign, "dist", None)
        self._name = (
            f"scipy.stats.{inner.name}({', '.join(_call_arguments(foreign))})"
            if hasattr(inner, "name")
            else str(foreign)
        )
        try:
            super().__init__(Foreign(foreign), {})
        except (TypeError, AttributeError, AssertionError) as error:
            raise InputError(
                Message(
                    "cannot sample {kind} ({cause}); give a number, one of our "
                    "distributions, or a frozen one-dimensional scipy or chaospy distribution",
                    kind=type(foreign).__name__,
                    cause=str(error),
                )
            ) from None

    @property
    def message(self) -> Message:
        return term("layout", "{name}", name=self._name)


def _call_arguments(frozen: Any) -> list[str]:
    return [*map(str, frozen.args), *(f"{name}={value}" for name, value in frozen.kwds.items())]


def require(condition: bool, message: Message) -> None:
    if not condition:
        raise InputError(message)


def given(**arguments: Any) -> dict[str, float]:
    """The arguments that are not None, each checked to be a finite number."""
    present = {name: value for name, value in arguments.items() if value is not None}
    for name, value in present.items():
        if not isinstance(value, Number) or isinstance(value, bool) or not math.isfinite(value):
            raise InputError(
                Message("{name} must be a finite number, not {value}", name=name, value=repr(value))
            )
    return {name: float(value) for name, value in present.items()}
