"""Evaluate a model's stages, running only those whose inputs have changed."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.model import Model, Stage
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message

#: Parameters and stage results by name.
State = dict[str, Array]
#: How well a result repeats on another processor, whose single-precision exp may round otherwise.
REPRODUCIBLE = 1e-5


class Revisable(ABC):
    """A stage's function whose dictionary inputs each act, key by key, on a part of its result."""

    @abstractmethod
    def revised(self, earlier: Array, keys: Collection[str], /, **inputs: Any) -> Array:
        """What a call would give, if only the entries `keys` have changed since `earlier`."""


class Evaluator:
    """The stages that lead to `wanted`, as a function of the inputs `names`.

    Stages that none of those inputs reach are run once, here. Other parameters take
    their value in `held`, or else their fixed or `nominal` one.
    """

    def __init__(
        self,
        model: Model,
        wanted: Iterable[str] | None = None,
        *,
        names: Sequence[str] | None = None,
        nominal: bool = False,
        held: Mapping[str, float] | None = None,
    ) -> None:
        self.model = model
        self.wanted = list(model.description.outputs if wanted is None else wanted)
        self.names = list((() if nominal else model.varying) if names is None else names)
        stages = model.leading_to(self.wanted)
        needed = set(self.wanted).union(*(stage.reads for stage in stages))
        free, held = set(self.names), held or {}
        self._constants: State = {
            name: np.array([held.get(name, parameter.nominal if nominal else parameter.held)])
            for parameter in model.parameters
            if (name := parameter.name) in needed and name not in free
        }
        reached_by = {name: frozenset([name]) for name in free}
        self._stages: list[tuple[Stage, frozenset[str]]] = []
        for stage in stages:
            inputs = frozenset().union(*(reached_by.get(name, ()) for name in stage.reads))
            reached_by.update(dict.fromkeys(stage.gives, inputs))
            if inputs:
                self._stages.append((stage, inputs))
            else:
                stage.run(self._constants)

    def state(self, inputs: Array) -> State:
        """Every result for one block of `inputs`, which is shaped (input, realisation)."""
        state = self._constants | dict(zip(self.names, inputs, strict=True))
        for stage, _ in self._stages:
            stage.run(state)
        return state

    def swapped(self, base: State, donor: State, names: Collection[str]) -> State:
        """The state of `base` with the inputs `names` taken from `donor`.

        A stage that reads none of them keeps its results, one that reads nothing else takes the
        donor's, and only the rest are run.
        """
        state = base | {name: donor[name] for name in names}
        for stage, inputs in self._stages:
            if inputs.isdisjoint(names):
                continue
            if inputs.issubset(names):
                state.update({name: donor[name] for name in stage.gives})
            else:
                _rerun(stage, state, base)
        return state

    def changed(self, base: State, inputs: State) -> State:
        """The state of `base` with other values for some inputs."""
        state = base | inputs
        for stage, reached_by in self._stages:
            if not reached_by.isdisjoint(inputs):
                _rerun(stage, state, base)
        return state

    def series(self, target: Target, inputs: Array) -> Array:
        """The target's number for any number of realisations."""
        return np.concatenate(
            [
                self.pick(target, self.state(inputs[:, b]), b.stop - b.start)
                for b in self.blocks(inputs.shape[1])
            ]
        )

    def blocks(self, size: int) -> Iterator[slice]:
        step = self.model.block
        return (slice(start, min(start + step, size)) for start in range(0, size, step))

    def outputs(self, inputs: Array) -> State:
        """The wanted outputs for any number of realisations, whatever their values."""
        size, description = inputs.shape[1], self.model.description
        outputs = {name: np.empty((size, *description.shape(name))) for name in self.wanted}
        for block in self.blocks(size):
            state = self.state(inputs[:, block])
            for name, values in outputs.items():
                values[block] = state[name]
        return outputs

    def __call__(self, inputs: Array, first: int = 0) -> State:
        """The same, checked. A fault names its realisation, counting from `first`."""
        outputs = self.outputs(inputs)
        for name, values in outputs.items():
            output = self.model.description.output(name)
            bad = ~np.isfinite(values)
            if output.is_limit:
                bad &= values != np.inf
            if output.has_gaps:
                bad &= ~np.isnan(values)
            rows = np.asarray(bad.any(axis=tuple(range(1, bad.ndim))))
            refuse_bad_rows(name, rows, dict(zip(self.names, inputs, strict=True)), first)
        return outputs

    def unchecked(self, target: Target, state: State, size: int) -> Array:
        """The target's `size` numbers from a state."""
        return np.broadcast_to(self.model.description.pick(target, state[target.output]), size)

    def pick(self, target: Target, state: State, size: int) -> Array:
        """The same; all must be finite."""
        values = self.unchecked(target, state, size)
        finite = np.isfinite(values)
        if not finite.all():
            inputs = {name: np.broadcast_to(state[name], size) for name in self.names}
            refuse_bad_rows(str(target), ~finite, inputs, None)
        return values


def _rerun(stage: Stage, state: State, base: State) -> None:
    """Run a stage, which may keep what still holds of its result in `base`."""
    if isinstance(stage.function, Revisable):
        moved = {name for name in stage.reads if state[name] is not base[name]}
        keyed = [read for read in stage.inputs.values() if isinstance(read, Mapping)]
        entries = [(key, name) for read in keyed for key, name in read.items() if name in moved]
        if len(entries) == sum(name in moved for name in stage.reads):
            earlier, keys = base[stage.gives[0]], {key for key, _ in entries}
            stage = replace(stage, function=partial(stage.function.revised, earlier, keys))
    stage.run(state)


def refuse_bad_rows(name: str, bad: Array, inputs: Mapping[str, Array], first: int | None) -> None:
    """Stop at NaN or infinity, which would otherwise pass into percentiles and indices."""
    if not bad.any():
        return
    row = int(bad.argmax())
    values = [f"{key} = {column[row]:.6g}" for key, column in inputs.items()]
    counts = {"name": name, "bad": bad.sum(), "size": len(bad), "values": values}
    if not inputs:
        found = Message(
            "output '{name}' is NaN or infinite with every input at its nominal value.", name=name
        )
    elif first is None:
        found = Message(
            "output '{name}' is NaN or infinite in {bad} of a batch of {size} realisations; "
            "the first has {values}.",
            **counts,
        )
    else:
        found = Message(
            "output '{name}' is NaN or infinite in {bad} of a batch of {size} realisations; "
            "the first, realisation {number}, has {values}.",
            number=first + row,
            **counts,
        )
    raise InputError(
        Message(
            "{found} Truncate the inputs to where the model is defined, or correct the model",
            found=found,
        )
    )


def nominal_state(model: Model, wanted: Iterable[str]) -> State:
    """The `wanted` results and all that leads to them, as one nominal realisation, unchecked."""
    return Evaluator(model, wanted, nominal=True).state(np.empty((0, 1)))


def nominal_outputs(model: Model) -> State:
    """The regulatory calculation: every output with every parameter at its nominal value."""
    outputs = Evaluator(model, nominal=True)(np.empty((0, 1)))
    return {name: values[0] for name, values in outputs.items()}
