"""Stages from plain functions, and the small ones that lay values out as arrays."""

import inspect
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.model import Read, Stage


@dataclass(frozen=True, eq=False)
class _Gather:
    """Lays values out as an array. The position after the last value stands for `fill`."""

    positions: Array
    fill: float

    def __call__(self, columns: Sequence[Array]) -> Array:
        values = np.empty((max(map(len, columns), default=1), len(columns) + 1))
        for position, column in enumerate(columns):
            values[:, position] = column
        values[:, -1] = self.fill
        return values.take(self.positions, axis=1)


def _aligned(arrays: Sequence[Array]) -> list[Array]:
    """The arrays with axes added at the end, so that they broadcast from the realisation on."""
    axes = max(array.ndim for array in arrays)
    return [array.reshape(array.shape + (1,) * (axes - array.ndim)) for array in arrays]


@dataclass(frozen=True, eq=False)
class _Formula:
    function: Callable[..., Array]
    constants: dict[str, Any]

    def __call__(self, **arrays: Array) -> Array:
        aligned = dict(zip(arrays, _aligned(list(arrays.values())), strict=True))
        return self.function(**aligned, **self.constants)


@dataclass(frozen=True, eq=False)
class _Constant:
    value: Array

    def __call__(self) -> Array:
        return self.value[None]


def _times(**factors: Array) -> Array:
    return reduce(operator.mul, factors.values())


def _total(parts: Sequence[Array]) -> Array:
    return sum(parts[1:], parts[0])


def _join(parts: Sequence[Array]) -> Array:
    return np.stack(np.broadcast_arrays(*_aligned(parts)), axis=-1)


def repeated(
    stages: Iterable[Stage], prefix: str, others: Mapping[str, str]
) -> tuple[list[Stage], Callable[[str], str]]:
    """The stages that change when `others` are read in place of some names, under `prefix`.

    Also gives the name of any result in that second calculation.
    """
    names, again = dict(others), []

    def name_of(name: str) -> str:
        return names.get(name, name)

    for stage in stages:
        if not names.keys().isdisjoint(stage.reads) and others.keys().isdisjoint(stage.gives):
            names.update({name: prefix + name for name in stage.gives})
            again.append(stage.renamed(name_of))
    return again, name_of


class Wiring:
    """Collects stages in order. Each method names its result and returns that name.

    A result is declared once, however often it is asked for, so parts of a model can each ask for
    what they need.
    """

    def __init__(self) -> None:
        self.stages: dict[tuple[str, ...], Stage] = {}

    def stage(
        self, results: str | Mapping[str, str], function: Callable[..., Any], /, **inputs: Read
    ) -> None:
        """Keep what `function` returns under one name, or some of its fields under a name each."""
        inspect.signature(function).bind(**inputs)
        self._declare(Stage(function, inputs, results))

    def replace_result(self, name: str, function: Callable[..., Any], /, **inputs: Read) -> None:
        """Give `name` to a new result. The stages so far keep any earlier one, under another."""
        stages, self.stages = self.stages.values(), {}
        for stage in stages:
            self._declare(stage.renamed(lambda each: f"earlier {name}" if each == name else each))
        self.stage(name, function, **inputs)

    def _declare(self, stage: Stage) -> None:
        if self.stages.setdefault(stage.gives, stage).reads != stage.reads:
            raise ValueError(f"{stage.gives} is declared twice with different inputs")

    def formula(self, name: str, function: Callable[..., Array], /, **arguments: Any) -> str:
        """Apply an equation. Text names a parameter or a result; anything else is a constant."""
        named = {key: value for key, value in arguments.items() if isinstance(value, str)}
        constants = {key: value for key, value in arguments.items() if key not in named}
        self._declare(Stage(_Formula(function, constants), named, name))
        return name

    def constant(self, name: str, value: Array | float) -> str:
        self.stage(name, _Constant(np.asarray(value)))
        return name

    def repeat(self, prefix: str, held: Mapping[str, float]) -> Callable[[str], str]:
        """Declare again, under `prefix`, the stages that change if parameters are `held` at values.

        Returns what gives the name of any result in that second calculation.
        """
        stages = list(self.stages.values())
        others = {name: self.constant(prefix + name, value) for name, value in held.items()}
        again, name_of = repeated(stages, prefix, others)
        for stage in again:
            self._declare(stage)
        return name_of

    def times(self, name: str, *factors: str | Array | float) -> str:
        return self.formula(name, _times, **{f"factor{i}": x for i, x in enumerate(factors)})

    def total(self, name: str, parts: Iterable[str]) -> str:
        self.stage(name, _total, parts=list(parts))
        return name

    def join(self, name: str, parts: Iterable[str]) -> str:
        """Arrays side by side along a new last axis."""
        self.stage(name, _join, parts=list(parts))
        return name

    def stack(self, name: str, names: Any, fill: float = 0.0) -> str:
        """Lay nested lists of parameter names out as one array. None stands for `fill`."""
        nested = np.array(names, dtype=object)
        reads = [item for item in dict.fromkeys(nested.flat) if item is not None]
        position = {item: number for number, item in enumerate([*reads, None])}
        positions = np.array([position[item] for item in nested.flat], int).reshape(nested.shape)
        self.stage(name, _Gather(positions, fill), columns=reads)
        return name

    def product(self, name: str, pairs: Any) -> str:
        """Lay nested lists of (cell, factor) pairs out as one array; (None, None) is zero."""
        nested = np.array(pairs, dtype=object)
        cells = self.stack(f"{name} as tabulated", nested[..., 0])
        factors = self.stack(f"{name} factor", nested[..., 1], fill=1.0)
        return self.times(name, cells, factors)
