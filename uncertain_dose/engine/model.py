"""The model protocol: parameters, stages that say what they read, and described outputs."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import ndtr

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Criterion, Description, Output
from uncertain_dose.engine.observations import Observation, Operation
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message, Text
from uncertain_dose.sampling.correlation import Copula
from uncertain_dose.sampling.parameters import Parameter

#: What one argument of a stage receives: a value by its name, or a list or dictionary of them.
Read = str | Sequence[str] | Mapping[str, str]


@dataclass(frozen=True)
class Stage:
    """One step of a model.

    `function` takes, by keyword, the parameters and earlier results that `inputs` names. What it
    returns is kept under the name `results`; or `results` names each field of it that is kept. It
    sees nothing else, so its results can be reused whenever its inputs are unchanged, and it must
    not write to them. The first axis of every array counts realisations, and has length 1 where a
    value is the same in all of them.
    """

    function: Callable[..., Any]
    inputs: Mapping[str, Read]
    results: str | Mapping[str, str]

    @cached_property
    def reads(self) -> tuple[str, ...]:
        return tuple(name for read in self.inputs.values() for name in _names(read))

    @cached_property
    def gives(self) -> tuple[str, ...]:
        return tuple(_names(self.results))

    def renamed(self, name_of: Callable[[str], str]) -> "Stage":
        """The same step, reading and giving its values under other names."""

        def each(read: Any) -> Any:
            if isinstance(read, Mapping):
                return {key: name_of(name) for key, name in read.items()}
            return name_of(read) if isinstance(read, str) else list(map(name_of, read))

        inputs = {key: each(read) for key, read in self.inputs.items()}
        return Stage(self.function, inputs, each(self.results))

    def run(self, state: dict[str, Any]) -> None:
        result = self.function(**{key: _taken(read, state) for key, read in self.inputs.items()})
        if isinstance(self.results, str):
            state[self.results] = result
        else:
            field_of = result.__getitem__ if isinstance(result, dict) else partial(getattr, result)
            state.update({name: field_of(key) for key, name in self.results.items()})


def _names(read: Read) -> Iterable[str]:
    return [read] if isinstance(read, str) else read.values() if isinstance(read, Mapping) else read


def _taken(read: Read, state: Mapping[str, Any]) -> Any:
    if isinstance(read, str):
        return state[read]
    if isinstance(read, Mapping):
        return {key: state[name] for key, name in read.items()}
    return [state[name] for name in read]


@dataclass(frozen=True)
class Model:
    """Everything the engine needs to run a study."""

    parameters: tuple[Parameter, ...]
    stages: tuple[Stage, ...]
    description: Description
    criteria: tuple[Criterion, ...] = ()
    #: Realisations evaluated at once. It bounds memory, and should let the arrays fit the cache.
    block: int = 2048
    #: Stage results worth showing when one realisation is examined.
    intermediates: Mapping[str, Output] = field(default_factory=dict)
    copula: Copula = field(default_factory=Copula)
    #: None for a user's function.
    operation: Operation | None = None
    #: One for each cell of the output `observations.PREDICTED`.
    observations: tuple[Observation, ...] = ()

    @property
    def is_calibrated(self) -> bool:
        return any(not each.is_held_out for each in self.observations)

    @cached_property
    def varying(self) -> dict[str, Parameter]:
        """The parameters that are sampled, in the order of the input matrix's rows."""
        return {parameter.name: parameter for parameter in self.parameters if parameter.varies}

    def groups(self, apart: Collection[str] = ()) -> dict[str, list[str]]:
        """The varying parameters by group. Each of `apart` is a group of its own."""
        groups: dict[str, list[str]] = {}
        for name, parameter in self.varying.items():
            groups.setdefault(name if name in apart else parameter.group or name, []).append(name)
        return groups

    def quantiles(self, levels: Array, names: Sequence[str]) -> Array:
        """The inputs `names` at `levels` of their own distributions, a row for each."""
        values = np.empty(levels.shape)
        for row, name in enumerate(names):
            distribution = self.varying[name].distribution
            assert distribution is not None
            values[row] = distribution.ppf(levels[row])
        return values

    def draw(self, cube: Array, names: Sequence[str] | None = None) -> Array:
        """Correlated inputs, shaped (input, realisation), for independent points of a cube."""
        copula = self.copula if names is None else self.copula.among(names)
        names = list(self.varying) if names is None else names
        return self.quantiles(copula.apply(cube, names), names)

    def at_scores(self, scores: Array, names: Sequence[str] | None = None) -> Array:
        """The inputs at independent normal scores. Beyond ±8.2 a score moves nothing further."""
        return self.draw(ndtr(scores), names)

    def leading_to(self, results: Iterable[str]) -> list[Stage]:
        """The stages that `results` need, in order."""
        needed, stages = set(results), []
        for stage in reversed(self.stages):
            if not needed.isdisjoint(stage.gives):
                needed.update(stage.reads)
                stages.append(stage)
        return stages[::-1]

    def reaching(self, results: Iterable[str]) -> list[str]:
        """The varying inputs that can change `results`, and those correlated with them."""
        needed = set(results)
        needed.update(*[stage.reads for stage in self.leading_to(needed)])
        needed.update(*(block for block in self.copula.blocks if not needed.isdisjoint(block)))
        return [name for name in self.varying if name in needed]

    def rare_values(self, names: Iterable[str], chance: float) -> list[tuple[str, float, float]]:
        """The input, the level and the chance of each discrete value rarer than `chance`."""
        spreads = ((name, self.varying[name].distribution) for name in names)
        return [(name, *each) for name, s in spreads if s for each in s.rare_values(chance)]

    def correlating(self, pairs: Iterable[Sequence[Any]]) -> "Model":
        """This model with more correlations. One that it has already takes the new rank."""
        pairs = list(pairs)
        named = {frozenset(pair[:2]) for pair in pairs}
        kept = [pair for pair in self.copula.pairs if frozenset(pair[:2]) not in named]
        copula = Copula.checked([*kept, *pairs], self.varying)
        return replace(self.warning_of(*copula.warnings()), copula=copula)

    def warning_of(self, *warnings: Text) -> "Model":
        """This model with more that a reader must be told."""
        known = self.description.warnings
        return replace(self, description=replace(self.description, warnings=known + warnings))

    def require_independence(self, method: Text) -> None:
        if self.copula.names:
            raise InputError(
                Message(
                    "{method} needs independent inputs, and {names} are correlated; "
                    "use Shapley effects",
                    method=method,
                    names=self.copula.names,
                )
            )

    def require_no_calibration(self, method: Text) -> None:
        if self.is_calibrated:
            raise InputError(
                Message(
                    "{method}: this draws the inputs as they are stated, and would pass over the "
                    "calibration; ask it of the study without its observations",
                    method=method,
                )
            )

    def select(self, keys: Iterable[str]) -> set[str]:
        """The parameters that `keys` stand for: names, groups, dotted prefixes, or "all"."""
        known: dict[str, set[str]] = {"all": set()}
        for parameter in self.parameters:
            parts = parameter.name.split(".")
            prefixes = (".".join(parts[: end + 1]) for end in range(len(parts)))
            for key in ("all", parameter.group or parameter.name, *prefixes):
                known.setdefault(key, set()).add(parameter.name)
        chosen: set[str] = set()
        for key in keys:
            if key not in known:
                raise InputError(
                    Message(
                        "no group or parameter is called '{name}'; {fix}",
                        name=key,
                        fix=nearest(key, known),
                    )
                )
            chosen |= known[key]
        return chosen

    def fixing(self, keys: Iterable[str]) -> "Model":
        """This model with some groups or parameters held at their nominal values.

        A margin that only the nominal carries enters the ensemble if it is named, or with "all".
        """
        keys = set(keys)
        chosen = self.select(keys)
        if "all" not in keys:
            chosen &= keys | self.varying.keys()
        parameters = tuple(
            replace(parameter, distribution=None) if parameter.name in chosen else parameter
            for parameter in self.parameters
        )
        copula = self.copula.among(self.varying.keys() - chosen)
        return replace(self, parameters=parameters, copula=copula)

    def describe_parameters(self) -> list[dict[str, Any]]:
        return [parameter.describe() for parameter in self.parameters]
