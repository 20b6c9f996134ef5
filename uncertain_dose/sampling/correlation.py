"""Rank correlations by a Gaussian copula, which leaves every marginal distribution as it is."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from uncertain_dose.arrays import Array
from uncertain_dose.errors import Faults, InputError, nearest
from uncertain_dose.messages import Message

#: Two parameters and their rank correlation.
Correlation = tuple[str, str, float]
_ROUNDING = 1e-10


def normal_scores(u: Array) -> Array:
    return ndtri(np.clip(u, 2.0**-53, 1 - 2.0**-53))


@dataclass(frozen=True, eq=False)
class Copula:
    """Pairs that are not listed have a rank correlation of zero."""

    pairs: tuple[Correlation, ...] = ()

    @classmethod
    def checked(cls, pairs: Iterable[Sequence[Any]], varying: Collection[str]) -> "Copula":
        seen: dict[frozenset[str], Correlation] = {}
        faults = Faults()
        for first, second, rank in pairs:
            for name in (first, second):
                with faults.part():
                    if name not in varying:
                        raise InputError(
                            Message(
                                "'{name}' is not an uncertain parameter; {fix}",
                                name=name,
                                fix=nearest(name, varying),
                            )
                        )
            with faults.part():
                if first == second or frozenset((first, second)) in seen:
                    raise InputError(
                        Message(
                            "{first} and {second}: name two different parameters, "
                            "and each pair once",
                            first=first,
                            second=second,
                        )
                    )
                seen[frozenset((first, second))] = (first, second, float(rank))
        faults.raise_any()
        copula = cls(tuple(seen.values()))
        if copula.names and np.linalg.eigvalsh(copula.ranks).min() < -_ROUNDING:
            raise InputError(
                Message(
                    "no sample can have these correlations between {names} at once. "
                    "Pairs that are not listed count as 0, so list those too, or weaken the others",
                    names=copula.names,
                )
            )
        return copula

    def among(self, names: Collection[str]) -> "Copula":
        return Copula(tuple(pair for pair in self.pairs if pair[0] in names and pair[1] in names))

    @cached_property
    def names(self) -> list[str]:
        return sorted({name for *both, rank in self.pairs if rank for name in map(str, both)})

    @cached_property
    def ranks(self) -> Array:
        matrix = np.eye(len(self.names))
        for first, second, rank in self.pairs:
            if rank:
                i, j = self.names.index(first), self.names.index(second)
                matrix[i, j] = matrix[j, i] = rank
        return matrix

    @cached_property
    def _wanted(self) -> Array:
        return 2 * np.sin(np.pi * self.ranks / 6)

    @cached_property
    def blocks(self) -> list[list[str]]:
        """The sets of parameters that are correlated, directly or through others."""
        if not self.names:
            return []
        from scipy.sparse.csgraph import connected_components  # slow to import

        count, labels = connected_components(self.ranks != 0)
        return [
            [n for n, label in zip(self.names, labels, strict=True) if label == k]
            for k in range(count)
        ]

    def _by_block(self, matrix: Array, function: Callable[[Array], Array]) -> Array:
        result = np.zeros_like(matrix)
        for block in self.blocks:
            rows = [self.names.index(name) for name in block]
            result[np.ix_(rows, rows)] = function(matrix[np.ix_(rows, rows)])
        return result

    @cached_property
    def matrix(self) -> Array:
        """The correlation of the normal scores: the valid matrix nearest to the one asked for."""
        return self._by_block(self._wanted, _nearest_correlation)

    @cached_property
    def _root(self) -> Array:
        return self._by_block(self.matrix, lambda block: _positive_part(block, 0.5))

    def warnings(self) -> tuple[Message, ...]:
        change = np.abs(6 / np.pi * np.arcsin(self.matrix / 2) - self.ranks).max(initial=0)
        if change < 1e-6:
            return ()
        return (
            Message(
                "The rank correlations are not valid after the normal transform. The nearest valid "
                "matrix is used, which moves them by up to {change:.2g}.",
                change=change,
            ),
        )

    def scores(self, cube: Array) -> Array:
        """Correlated normal scores from independent uniform rows, one for each of `names`."""
        return np.einsum("ij,jn->in", self._root, normal_scores(cube))

    def apply(self, cube: Array, names: Sequence[str]) -> Array:
        """`cube`, whose rows belong to `names`, with the correlations imposed."""
        if not self.names:
            return cube
        rows, cube = [names.index(name) for name in self.names], cube.copy()
        cube[rows] = ndtr(self.scores(cube[rows]))
        return cube

    def conditioned(self, fresh: Array, known: Array, is_known: Array) -> Array:
        """Scores that equal `known` in the rows `is_known`, and are otherwise drawn given those.

        `fresh` is an independent draw, which is shifted by its regression on the known rows.
        """
        inverse = np.linalg.pinv(self.matrix[np.ix_(is_known, is_known)], 1e-9, hermitian=True)
        scores = fresh + self.matrix[:, is_known] @ inverse @ (known - fresh)[is_known]
        scores[is_known] = known[is_known]
        return scores


def _positive_part(matrix: Array, power: float = 1.0) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.where(values > 1e-14, values, 0) ** power) @ vectors.T


def _nearest_correlation(matrix: Array) -> Array:
    """Higham's alternating projections onto semidefinite matrices and onto a unit diagonal."""
    if np.linalg.eigvalsh(matrix).min() > -_ROUNDING:
        return matrix
    correction, current = np.zeros_like(matrix), matrix
    for _ in range(500):
        projected = _positive_part(current - correction)
        correction, current = projected - (current - correction), projected.copy()
        np.fill_diagonal(current, 1.0)
    scale = np.sqrt(np.diag(projected))
    return projected / np.outer(scale, scale)
