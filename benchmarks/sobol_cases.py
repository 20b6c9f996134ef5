"""Models whose Sobol indices on the plain scale are known exactly."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

import uncertain_dose as ud
from uncertain_dose.arrays import Array

#: The variance of the output's mean given the inputs that a mask marks.
Closed = Callable[[Array], float]


@dataclass(frozen=True)
class Case:
    function: Callable[[Array], Array]
    laws: Sequence[Any]
    closed: Closed
    correlations: Sequence[tuple[str, str, float]] = ()

    @property
    def names(self) -> list[str]:
        return [f"x{number}" for number in range(len(self.laws))]

    def study(self) -> ud.Study:
        function, names = self.function, self.names
        return ud.Study(
            lambda **x: {"y": function(np.array(np.broadcast_arrays(*map(x.get, names))))},
            dict(zip(names, self.laws, strict=True)),
            correlations=self.correlations,
        )

    def _share(self, factors: Sequence[str], *, others: bool = False) -> float:
        mask = np.isin(self.names, " + ".join(factors).split(" + "))
        return self.closed(mask ^ others) / self.closed(mask | True)

    def first(self, factor: str) -> float:
        return self._share([factor])

    def total(self, factor: str) -> float:
        return 1 - self._share([factor], others=True)

    def second(self, pair: tuple[str, str]) -> float:
        return self._share(pair) - sum(map(self.first, pair))


def polynomial(
    gsds: Sequence[float], terms: Mapping[tuple[int, ...], float], pearson: float = 0
) -> Case:
    """A sum of products of lognormals. `pearson` correlates the logarithms of the first two."""
    sigmas, factors = np.log(gsds), np.array(list(terms.values()))
    slopes = np.array([np.isin(range(len(gsds)), term) for term in terms]) * sigmas
    matrix = np.eye(len(gsds))
    matrix[0, 1] = matrix[1, 0] = pearson
    means = factors * np.exp((slopes @ matrix * slopes).sum(axis=1) / 2)
    return Case(
        lambda x: sum(factor * x[list(term)].prod(axis=0) for term, factor in terms.items()),
        [ud.LogNormal(gm=1, gsd=gsd) for gsd in gsds],
        lambda mask: means @ np.expm1((slopes * mask) @ matrix @ (slopes * mask).T) @ means,
        [("x0", "x1", 6 / np.pi * np.arcsin(pearson / 2))] if pearson else (),
    )


#: An input's law, a function of it, and that function's mean and mean square.
Factor = tuple[Any, Callable[[Array], Array], float, float]


def product(*factors: Factor) -> Case:
    laws, functions, *moments = zip(*factors, strict=True)
    means, squares = np.array(moments, float)
    return Case(
        lambda x: np.prod([each(row) for each, row in zip(functions, x, strict=True)], axis=0),
        laws,
        lambda mask: np.where(mask, squares, means**2).prod() - means.prod() ** 2,
    )


def lognormal(gsd: float, above: float = -np.inf) -> Factor:
    """It counts only where its normal score is `above` a threshold, and is otherwise zero."""
    s = np.log(gsd)
    mean, square = (np.exp((k * s) ** 2 / 2) * ndtr(k * s - above) for k in (1, 2))
    return ud.LogNormal(gm=1, gsd=gsd), lambda x: x * (x > gsd**above), mean, square


def jump(chance: float, height: float) -> Factor:
    mean, square = (1 + chance * (height**k - 1) for k in (1, 2))
    return UNIT, lambda x: np.where(x < chance, height, 1), mean, square


def _g(a: float) -> Factor:
    return UNIT, lambda x: (np.abs(4 * x - 2) + a) / (1 + a), 1, 1 + 1 / (3 * (1 + a) ** 2)


def _ishigami(mask: Array) -> float:
    first, second, both = (1 + np.pi**4 / 50) ** 2 / 2, 49 / 8, 0.08 * np.pi**8 / 225
    return float(mask[0] * (first + mask[2] * both) + mask[1] * second)


def _largest(mask: Array) -> float:
    """Given the largest m of some uniforms, that of n more has the mean (n + m^(n + 1))/(n + 1)."""
    known, power = mask.sum(), (~mask).sum() + 1
    return float(known / (known + 2 * power) - (known / (known + power)) ** 2) / power**2


def threshold(slopes: Sequence[float], level: float) -> Case:
    """1 where a sum of normals passes `level` of its standard deviations, and otherwise 0."""
    unit = np.array(slopes) / np.linalg.norm(slopes)

    def closed(mask: Array) -> float:
        nodes, weights = np.polynomial.legendre.leggauss(40)
        end = np.arcsin(min((unit[mask] ** 2).sum(), 1))
        return (
            end / (4 * np.pi) * weights @ np.exp(-(level**2) / (1 + np.sin((nodes + 1) * end / 2)))
        )

    return Case(lambda x: 1.0 * (unit @ x > level), [NORMAL] * len(unit), closed)


UNIT, NORMAL = ud.Uniform(low=0, high=1), ud.Normal(mean=0, sd=1)
_LOGUNIFORM: Factor = (
    ud.LogUniform(low=1, high=1000),
    np.asarray,
    999 / np.log(1e3),
    999_999 / np.log(1e6),
)
SKEWED = {
    "Three": polynomial([3, 2, 1.5], {(0, 1, 2): 1}),
    "Six": polynomial([4, 3, 2.5, 2, 1.5, 1.2], {(0, 1, 2, 3, 4, 5): 1}),
    "Sum": polynomial([1.5, 3, 2, 3.5, 2, 2], {(0, 1, 2): 1, (0, 3, 4): 0.5, (0, 5): 2}),
    "Hidden": polynomial([1.5, 1.5, 5, 2], {(0, 1): 1, (0, 2, 3): 0.02}),
    "Correlated": polynomial([2, 2, 3, 2], {(0, 1, 3): 1, (2, 3): 1}, 0.6),
    "Difference": polynomial([3, 2, 3.5, 1.5], {(0, 1): 1, (2, 3): -1, (): -100}),
    "Signs": product((ud.Normal(mean=1, sd=1), np.asarray, 1, 2), lognormal(3), lognormal(2)),
    "Zeros": product(lognormal(2, above=1), lognormal(3), lognormal(1.5)),
    "Jump": product(jump(0.02, 20), lognormal(2.5), lognormal(1.5)),
    "Bounded": product(_LOGUNIFORM, _LOGUNIFORM, (UNIT, np.asarray, 1 / 2, 1 / 3)),
    "Forty": polynomial(
        [1.5, *np.geomspace(3, 1.5, 39)], {(0, n, n + 1, n + 2): 0.8**n for n in range(1, 40, 3)}
    ),
}
UNSKEWED = {
    "Ishigami": Case(
        lambda x: np.sin(x[0]) * (1 + 0.1 * x[2] ** 4) + 7 * np.sin(x[1]) ** 2,
        [ud.Uniform(low=-np.pi, high=np.pi)] * 3,
        _ishigami,
    ),
    "g-function": product(*map(_g, (0, 1, 4.5, 9, 99, 99, 99, 99))),
    "g-function, all equal": product(*map(_g, [0] * 6)),
    "Linear": Case(
        lambda x: 0.7 ** np.arange(20) @ x, [NORMAL] * 20, lambda mask: 0.49 ** np.arange(20) @ mask
    ),
    "Largest of four": Case(lambda x: x.max(axis=0), [UNIT] * 4, _largest),
    "Threshold at P80": threshold(0.7 ** np.arange(12), 0.8416),
    "Threshold at P98": threshold([3, 2, 1, 0.5], 2.054),
    "Mild product": polynomial([1.5, 1.3, 1.2], {(0, 1, 2): 1}),
}
