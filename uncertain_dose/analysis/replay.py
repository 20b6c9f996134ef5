"""One stored realisation, computed again with everything on the way."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, is_dataclass
from typing import TYPE_CHECKING

import numpy as np
from pydantic import JsonValue

from uncertain_dose.analysis.percentiles import NO_REALISATIONS
from uncertain_dose.analysis.tabular import Tabular, frame
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Description, Target
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.repeats import repeats
from uncertain_dose.engine.store import INPUTS, Store
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Text
from uncertain_dose.sampling.designs import check_count

if TYPE_CHECKING:
    from pandas import DataFrame

_LARGEST_SHOWN = 200


@dataclass(frozen=True, eq=False)
class Replay(Tabular):
    """One realisation: its inputs, the values on the way, and its outputs."""

    number: int
    inputs: dict[str, float]
    #: Where each input lies in its own distribution, from 0 to 1.
    places: dict[str, float]
    #: The result of every stage, by the model's own names for them.
    intermediates: dict[str, Array]
    outputs: dict[str, Array]
    #: The units of the intermediate values that the model holds worth showing.
    units: dict[str, str]
    #: What a reader is shown for each of those.
    titles: dict[str, Text]

    def to_pandas(self) -> "DataFrame":
        """A row for each input, with its value and its place in its own distribution."""
        return frame({"value": self.inputs, "place": self.places})


@dataclass(frozen=True)
class Intermediate:
    unit: str
    #: A number, or nested lists of them.
    values: JsonValue
    title: Text = ""


@dataclass(frozen=True)
class Realisation:
    """What a result keeps of a `Replay`: the target's `value`, and what is small enough to show."""

    number: int
    value: float
    inputs: dict[str, float]
    places: dict[str, float]
    intermediates: dict[str, Intermediate]


def realisation(model: Model, store: Store, number: int, target: Target) -> Realisation:
    return realisation_of(replay(model, store, number), model.description, target)


def realisation_of(found: Replay, description: Description, target: Target) -> Realisation:
    value = float(description.pick(target, found.outputs[target.output][None])[0])
    shown = {
        name: Intermediate(unit, found.intermediates[name].tolist(), found.titles[name])
        for name, unit in found.units.items()
        if found.intermediates[name].size <= _LARGEST_SHOWN
    }
    return Realisation(found.number, value, found.inputs, found.places, shown)


def _arrays(name: str, result: object) -> Iterator[tuple[str, Array]]:
    """The first realisation of a stage's result, or of each array in a bundle, as "name.part"."""
    if isinstance(result, np.ndarray):
        yield name, result[0] if result.ndim else result
    elif isinstance(result, Mapping) or is_dataclass(result):
        for part, value in (result if isinstance(result, Mapping) else vars(result)).items():
            yield from _arrays(f"{name}.{part}", value)


def replay(model: Model, store: Store, number: int) -> Replay:
    """Realisations are numbered from 0. The outputs must come out as they were stored."""
    if not store.samples:
        raise InputError(NO_REALISATIONS)
    check_count(Message("the realisation's number"), number, 0, store.samples - 1)
    changed = InputError(
        Message(
            "{path} does not come from this study as it now stands; run it again", path=store.path
        )
    )
    if (
        list(model.varying) != store.varying
        or store.description.outputs.keys() - model.description.outputs.keys()
    ):
        raise changed
    drawn = store.rows(INPUTS, number, number + 1).T if model.varying else np.empty((0, 1))
    state = Evaluator(model, [*model.description.outputs, *model.intermediates]).state(drawn)
    outputs = {name: np.asarray(state[name][0], float) for name in model.description.outputs}
    again = {name: values[None] for name, values in outputs.items()}
    if not repeats(store, [number], again, model.description):
        raise changed
    given = [name for stage in model.stages for name in stage.gives]
    intermediates = dict(
        each
        for name in given
        if name in state and name not in outputs
        for each in _arrays(name, state[name])
    )
    shown = {name: each for name, each in model.intermediates.items() if name in intermediates}
    return Replay(
        number,
        dict(zip(model.varying, drawn[:, 0].tolist(), strict=True)),
        {
            n: float(p.distribution.cdf(x)[0])
            for (n, p), x in zip(model.varying.items(), drawn, strict=True)
            if p.distribution
        },
        intermediates,
        outputs,
        {name: each.unit for name, each in shown.items()},
        {name: each.title for name, each in shown.items()},
    )
