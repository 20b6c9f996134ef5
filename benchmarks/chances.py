"""Small chances against exact answers. Every model has 200 inputs, unless its name says not."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import integrate, stats

import uncertain_dose as ud
from benchmarks.timing import Row
from uncertain_dose.arrays import Array

INPUTS, TRIALS = 200, 50
NORMAL = ud.Normal(mean=0, sd=1)
beyond = stats.norm.sf


@dataclass(frozen=True)
class Case:
    #: Of the inputs, shaped (input, point).
    function: Callable[[Array], Array]
    #: `above` or `below`, as `Study.exceedance` takes it.
    limit: dict[str, float]
    exact: float
    #: The first inputs. The others are standard normal.
    first: tuple[Any, ...] = ()
    correlations: list[tuple[str, str, float]] = field(default_factory=list)
    inputs: int = INPUTS

    def study(self) -> ud.Study:
        spreads = [*self.first, *[NORMAL] * (self.inputs - len(self.first))]
        return ud.Study(
            lambda **x: {"y": self.function(np.array(list(x.values())))},
            {f"x{i}": spread for i, spread in enumerate(spreads)},
            correlations=self.correlations,
        )


def lognormal(z: Array, sigma: float = 1.2) -> Array:
    """A product of equal factors, with median 1."""
    return np.exp(sigma * z.sum(axis=0) / math.sqrt(len(z)))


def terms(z: Array, medians: Array, sigmas: Array) -> Array:
    parts = zip(np.array_split(z, len(medians)), medians, sigmas, strict=True)
    return np.array([median * lognormal(part, sigma) for part, median, sigma in parts])


def five(z: Array) -> Array:
    return terms(z, np.array([8, 4, 2, 0.8, 0.3]), np.linspace(0.6, 1.5, 5))


def twenty(z: Array) -> Array:
    return terms(z, np.exp(np.linspace(0.5, -1.5, 20)), np.linspace(0.8, 1.3, 20))


def past(limit: float, sigma: float = 1.2) -> float:
    return float(beyond(math.log(limit) / sigma))


#: The sums' chances are by numerical convolution.
POSITIVE = {
    "Product, 1e-3": Case(lognormal, {"above": 40.8}, past(40.8)),
    "Product, 1e-6": Case(lognormal, {"above": 300}, past(300)),
    "Sum of 5, 1e-3": Case(lambda z: five(z).sum(axis=0), {"above": 92.5}, 1.000e-3),
    "Sum of 5, 1e-6": Case(lambda z: five(z).sum(axis=0), {"above": 472}, 9.99e-7),
    "Largest of 5, 1e-3": Case(lambda z: five(z).max(axis=0), {"above": 72.2}, 1.003e-3),
    "Largest of 5, 1e-6": Case(lambda z: five(z).max(axis=0), {"above": 452}, 9.962e-7),
    "Sum of 20, 1e-3": Case(lambda z: twenty(z).sum(axis=0), {"above": 62.3}, 1.006e-3),
    "Sum of 20, 1e-6": Case(lambda z: twenty(z).sum(axis=0), {"above": 198}, 1.004e-6),
}
#: A hundred pairs, each with the Pearson correlation that a rank correlation of 0.6 gives.
_PAIRED = 1.2 * math.sqrt(1 + 2 * math.sin(math.pi * 0.6 / 6))
OTHERS = {
    "Correlated product": Case(
        lognormal,
        {"above": 700},
        past(700, _PAIRED),
        correlations=[(f"x{i}", f"x{i + 1}", 0.6) for i in range(0, INPUTS, 2)],
    ),
    "A discrete rare event, or a high product": Case(
        lambda x: x[0] * lognormal(x[1:]),
        {"above": 170},
        (1 - 1e-5) * past(170) + 1e-5 * past(170 / 1000),
        (ud.Discrete(values=[1, 1000], probabilities=[1 - 1e-5, 1e-5]),),
    ),
    "The same, as a step inside the function": Case(
        lambda z: np.where(z[0] > 4.3, 1000, 1) * lognormal(z[1:]),
        {"above": 170},
        beyond(-4.3) * past(170) + beyond(4.3) * past(170 / 1000),
    ),
    "Zero in 98 % of runs": Case(
        lambda x: x[0] * lognormal(x[1:]),
        {"above": 40},
        0.02 * past(40),
        (ud.Discrete(values=[0, 1], probabilities=[0.98, 0.02]),),
    ),
    "Either sign, below a negative limit": Case(
        lambda z: 1 + z[:100].sum(axis=0) / 10 - z[100:].sum(axis=0) / 20,
        {"below": -4},
        beyond(5 / math.sqrt(1.25)),
    ),
    "Both tails of a sum": Case(
        lambda z: abs(z.sum(axis=0)), {"above": 65}, 2 * beyond(65 / math.sqrt(INPUTS))
    ),
    "Three things at once": Case(
        lambda z: terms(z, np.ones(3), np.ones(3)).min(axis=0), {"above": 8}, past(8, 1) ** 3
    ),
    "Six uniforms near their ends": Case(
        lambda x: x[:6].sum(axis=0),
        {"above": 5.6},
        0.4**6 / math.factorial(6),
        (ud.Uniform(low=0, high=1),) * 6,
    ),
    "Two signed factors": Case(
        lambda z: z[0] * z[1],
        {"above": 10},
        2 * integrate.quad(lambda x: stats.norm.pdf(x) * beyond(10 / x), 0, 12)[0],
    ),
    "A sphere in 4 inputs": Case(
        lambda z: (z**2).sum(axis=0), {"above": 28}, stats.chi2.sf(28, 4), inputs=4
    ),
    "A sphere": Case(lambda z: (z**2).sum(axis=0), {"above": 290}, stats.chi2.sf(290, INPUTS)),
}


def trials(cases: dict[str, Case] = POSITIVE | OTHERS, count: int = TRIALS) -> Iterator[Row]:
    for name, case in cases.items():
        study = case.study()
        with warnings.catch_warnings(action="ignore"):
            found = [study.exceedance("y", seed=seed, **case.limit) for seed in range(count)]
        errors = np.array([each.value / case.exact - 1 for each in found])
        covered = sum(each.low <= case.exact <= each.high for each in found)
        counted = sum(each.method == "counting" for each in found)
        yield (
            f"{name}: {case.exact:.3g}",
            f"rms {np.sqrt((errors**2).mean()):.1%}, bias {errors.mean():+.1%}; "
            f"at most {max(each.runs for each in found):,} runs",
            f"of {count}: {(abs(errors) < 0.1).sum()} within 10 %, {covered} covered, "
            f"{counted} only counted",
            "10 % in 40,000 runs",
        )
