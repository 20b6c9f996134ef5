"""A user's own function as a model of one stage."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Description, Dimension, Output
from uncertain_dose.engine.model import Model, Stage
from uncertain_dose.engine.store import RESERVED
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message
from uncertain_dose.sampling.parameters import Parameter

_RANDOM_NAMES = {"random", "default_rng", "RandomState", "rvs"}
#: What Python and NumPy say when code that was written for one number is given an array.
_WANTS_A_NUMBER = re.compile(r"truth value of an array|arrays can be converted|numpy\.ndarray")


@dataclass(frozen=True)
class _Call:
    function: Callable[..., Any]
    names: tuple[str, ...]
    #: The function takes numbers, and so is called once for each realisation.
    is_scalar: bool = False

    def results(self, *columns: Array) -> dict[str, Array]:
        size = max(map(len, columns))
        # Copies, so that a function that writes to its arguments cannot alter the stored inputs.
        arguments = [np.array(np.broadcast_to(column, size)) for column in columns]
        with np.errstate(all="ignore"):  # the engine reports NaN itself, with the inputs behind it
            returned = self._one_by_one(arguments) if self.is_scalar else self._named(arguments)
        return {name: _per_realisation(name, value, size) for name, value in returned.items()}

    def _named(self, arguments: Sequence[Any]) -> Mapping[str, Any]:
        returned = self.function(**dict(zip(self.names, arguments, strict=True)))
        if isinstance(returned, Mapping) and returned:
            return returned
        if returned is None or isinstance(returned, Mapping | tuple):
            raise InputError(
                Message(
                    "the model must return named arrays, such as {example}",
                    example='{"dose": a * b}',
                )
            )
        name = getattr(self.function, "__name__", "")
        is_free = name.isidentifier() and name not in (*RESERVED, *self.names)
        return {name if is_free else "result": returned}

    def _one_by_one(self, arguments: Sequence[Array]) -> dict[str, Any]:
        rows = []
        for numbers in np.array(arguments, float).T.tolist():
            try:
                # A copy, since the function may fill and return the same dictionary every time.
                rows.append({name: copy(value) for name, value in self._named(numbers).items()})
            except Exception as error:
                given = (f"{name}={x!r}" for name, x in zip(self.names, numbers, strict=True))
                error.add_note(str(Message("The arguments were {values}.", values=list(given))))
                raise
        if any(row.keys() != rows[0].keys() for row in rows):
            raise InputError(Message("the model must always return {names}", names=list(rows[0])))
        try:
            return {name: np.array([row[name] for row in rows]) for name in rows[0]}
        except ValueError:
            raise InputError(
                Message("an output changes its shape from call to call; give it one shape")
            ) from None


def _suited(call: _Call, columns: Sequence[Array]) -> tuple[_Call, dict[str, Array]]:
    """The call with arrays or, if the function fails on them, with numbers; and its results.

    If both fail, the fault is the function's own, and is raised as it met it.
    """
    try:
        return call, call.results(*columns)
    except Exception as error:
        if isinstance(error, InputError | MemoryError) and error.__cause__ is None:
            raise
        with_arrays = error
    scalar = replace(call, is_scalar=True)
    try:
        return scalar, scalar.results(*columns)
    except Exception:
        if _WANTS_A_NUMBER.search(str(with_arrays)):
            raise
    raise with_arrays


def _per_realisation(name: str, value: Any, size: int) -> Array:
    values = np.ma.asarray(value)
    if values.dtype.kind not in "biuf":
        raise InputError(
            Message(
                "output '{name}' holds {kind} values; return real numbers",
                name=name,
                kind=str(values.dtype),
            )
        )
    if values.ndim == 0 or len(values) != size:
        raise InputError(
            Message(
                "output '{name}' has shape {shape} for {size} realisations; its first axis must "
                "hold one value for each, so work on whole arrays and do not sum over that axis",
                name=name,
                shape=str(values.shape),
                size=size,
            )
        )
    if not values.size:
        raise InputError(
            Message(
                "output '{name}' has the empty shape {shape}; remove it",
                name=name,
                shape=str(values.shape),
            )
        )
    return np.ma.filled(values.astype(float), np.nan)


@dataclass(frozen=True)
class _Stage:
    call: _Call
    outputs: tuple[str, ...]

    def __call__(self, columns: Sequence[Array]) -> dict[str, Array]:
        results = self.call.results(*columns)
        if results.keys() != set(self.outputs):
            raise InputError(Message("the model must always return {names}", names=self.outputs))
        return results


def _may_draw(item: Any, seen: set[Any]) -> bool:
    """Whether a function, or one of its module that it calls, names a source of random numbers."""
    if not inspect.isfunction(item):
        return isinstance(item, np.random.Generator | np.random.RandomState)
    function = inspect.unwrap(item)
    if function in seen or not inspect.isfunction(function):
        return False
    seen.add(function)
    names, scope = function.__code__.co_names, function.__globals__
    used = [scope[name] for name in names if name in scope]
    used += inspect.getclosurevars(function).nonlocals.values()
    return not _RANDOM_NAMES.isdisjoint(names) or any(
        _may_draw(each, seen) for each in used if getattr(each, "__globals__", scope) is scope
    )


def _probe(call: _Call, parameters: Sequence[Parameter]) -> tuple[_Call, dict[str, Array]]:
    """The call that suits, and two realisations, which must not depend on the batch or order."""
    pairs = [
        np.array([p.nominal, float(p.distribution.ppf(0.8)) if p.distribution else p.nominal])
        for p in parameters
    ]
    call, together = _suited(call, pairs)
    # Noise that seldom acts shows only in a long batch, which other functions are spared.
    reordered = [1, 0] * (512 if _may_draw(call.function, set()) else 1)
    # A solver whose steps suit its whole batch may move the second realisation a little.
    for rows, tolerance in (([0], 1e-4), ([1], 1e-2), (reordered, 1e-4)):
        again = call.results(*(pair[rows] for pair in pairs))
        for name, values in together.items():
            noise = 1e-9 * np.abs(values[np.isfinite(values)]).max(initial=0)
            own, expected = again.get(name, np.empty(0)), values[rows]
            if own.shape != expected.shape or not np.allclose(
                own, expected, tolerance, noise, True
            ):
                raise InputError(
                    Message(
                        "output '{name}' of one realisation changes with the others, with its "
                        "place among them, or from call to call. Do not sum, sort or average over "
                        "the first axis, and make any random number a parameter, even if it is "
                        "seeded",
                        name=name,
                    )
                )
    return call, together


def function_model(
    function: Callable[..., Any],
    parameters: Sequence[Parameter],
    units: Mapping[str, str] | None = None,
) -> Model:
    """Wrap `function`, which is called at the nominal values to learn its outputs."""
    names, units = tuple(parameter.name for parameter in parameters), units or {}
    if not names:
        raise InputError(Message("the model has no parameters; give at least one"))
    try:
        inspect.signature(function).bind(**dict.fromkeys(names))
    except TypeError as error:
        raise InputError(
            Message(
                "the parameters do not fit the function ({cause}); name one for each argument",
                cause=error,
            )
        ) from None
    call, found = _probe(_Call(function, names), parameters)
    for name in units.keys() - found.keys():
        raise InputError(
            Message(
                "a unit is given for no output '{name}'; {fix}", name=name, fix=nearest(name, found)
            )
        )
    outputs: dict[str, Output] = {}
    dimensions: dict[str, Dimension] = {}
    for name, values in found.items():
        if not isinstance(name, str) or name in (*RESERVED, *names, "", ".") or "/" in name:
            raise InputError(
                Message(
                    "an output cannot be called {name}; choose a name without '/' that is not "
                    "a parameter's, nor one of {reserved}",
                    name=repr(name),
                    reserved=RESERVED,
                )
            )
        axes = {
            f"{name}_axis{axis}": Dimension(tuple(range(length)))
            for axis, length in enumerate(values.shape[1:], 1)
        }
        for taken in axes.keys() & found.keys():
            raise InputError(
                Message(
                    "an output cannot be called '{axis}', an axis of '{name}'; rename it",
                    axis=taken,
                    name=name,
                )
            )
        dimensions |= axes
        outputs[name] = Output(name, units.get(name, ""), tuple(axes), is_exact=True)
    stage = Stage(_Stage(call, tuple(found)), {"columns": names}, {name: name for name in found})
    description = Description(getattr(function, "__name__", "function"), outputs, dimensions)
    return Model(tuple(parameters), (stage,), description)
