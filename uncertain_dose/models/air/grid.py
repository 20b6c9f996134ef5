"""Logarithmic grids of distance, with cubic interpolation and integration on them."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from uncertain_dose.arrays import Array

STENCIL = np.arange(4)


class LogGrid:
    """Distances through `breaks`, evenly spaced in the logarithm between each two.

    Interpolation never reaches across a break, so a function may have a kink there.
    """

    def __init__(self, breaks: Iterable[float], per_decade: float) -> None:
        ends = sorted(set(breaks))
        nodes, first = ends[:1], []
        for near, far in pairwise(ends):
            count = max(math.ceil(per_decade * math.log10(far / near)), 3)
            first += (len(nodes) - 1 + np.clip(np.arange(count) - 1, 0, count - 3)).tolist()
            nodes += np.geomspace(near, far, count + 1)[1:].tolist()
        self.nodes = np.array(nodes)
        self._logs = np.log(self.nodes)
        self._steps = np.diff(self._logs)
        self._first = np.array(first)

    def locate(self, distance: Array) -> tuple[Array, Array]:
        """The first of the four nodes around each distance, and the steps from it."""
        log = np.log(distance)
        interval = np.searchsorted(self._logs[1:-1], log)
        first = self._first[interval]
        return first, (log - self._logs[first]) / self._steps[interval]

    def stencil(self, distance: Array) -> tuple[Array, Array]:
        """The four nodes around each distance and their weights, along a new last axis."""
        first, steps = self.locate(distance)
        return first[..., None] + STENCIL, np.stack(cubic_weights(steps), axis=-1)

    def integrator(self, distances: Array) -> Array:
        """The matrix that turns a function's values at the nodes into its integrals from 0.

        The function is taken as constant below the first node.
        """
        points, weights = np.polynomial.legendre.leggauss(2)  # exact for a cubic
        matrix = np.zeros((len(distances), len(self.nodes)))
        for row, distance in zip(matrix, distances, strict=True):
            edges = np.minimum(self._logs, math.log(distance))
            half = np.diff(edges)[:, None] / 2
            nodes, shares = self.stencil(np.exp(edges[:-1, None] + half * (1 + points)))
            np.add.at(row, nodes, shares * (half * weights)[..., None])
            row *= self.nodes  # dx = x d(ln x)
            row[0] += min(distance, self.nodes[0])
        return matrix


def cubic_weights(t: Array) -> list[Array]:
    """The weights of four evenly spaced nodes, at `t` steps from the first."""
    outer, inner = t * (t - 3), (t - 1) * (t - 2)
    return [inner * (3 - t) / 6, outer * (t - 2) / 2, outer * (1 - t) / 2, inner * t / 6]


def between(near: float, far: float, *kinks: float) -> list[float]:
    """The breaks of a grid from `near` to `far`."""
    return [near, far, *(kink for kink in kinks if near * 1.001 < kink < far / 1.001)]
