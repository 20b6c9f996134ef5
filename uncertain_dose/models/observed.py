"""A model with its observations: the stages that predict each, for the period that was measured."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Description, Dimension, Output, Target
from uncertain_dose.engine.model import Model, Read, Stage
from uncertain_dose.engine.observations import OBSERVATION, PREDICTED, Observation
from uncertain_dose.errors import InputError
from uncertain_dose.messages import ENGLISH, Message, term
from uncertain_dose.models.wiring import repeated
from uncertain_dose.sampling.parameters import Parameter

#: That of every parameter that observations add.
GROUP = "observations"


@dataclass(frozen=True)
class Period:
    """The time that was measured, where it differs from the study's."""

    #: Parameters that stand in for the model's own, by the names of those.
    releases: Mapping[str, Parameter] = field(default_factory=dict)
    years: float | None = None

    @property
    def key(self) -> tuple[object, ...]:
        return self.years, *sorted((name, each.name) for name, each in self.releases.items())


@dataclass(frozen=True)
class Sampled:
    """An observation, and what its prediction takes. Parameters of one name are drawn once."""

    observation: Observation
    #: The key of its table in the study file.
    place: str
    shared_error: Parameter | None = None
    background: Parameter | None = None
    period: Period = Period()

    @property
    def parameters(self) -> list[Parameter]:
        return [*filter(None, (self.shared_error, self.background)), *self.period.releases.values()]


def with_observations(model: Model, sampled: Sequence[Sampled]) -> Model:
    """The model with the output `PREDICTED`: (the cell + the background) × the shared error."""
    if not sampled:
        return model
    stages, outputs = in_their_periods(model, sampled)
    reads: dict[str, Read] = {
        "cells": outputs,
        "backgrounds": _by_number(each.background for each in sampled),
        "errors": _by_number(each.shared_error for each in sampled),
    }
    observations = tuple(each.observation for each in sampled)
    predict = partial(_predicted, model.description, [each.target for each in observations])
    added = {each.name: each for one in sampled for each in one.parameters}
    return replace(
        model,
        parameters=(*model.parameters, *(replace(each, group=GROUP) for each in added.values())),
        stages=(*stages, Stage(predict, reads, PREDICTED)),
        description=_described(model, observations),
        observations=observations,
    )


def in_their_periods(model: Model, sampled: Sequence[Sampled]) -> tuple[list[Stage], list[str]]:
    """The model's stages and more, with the name of each observed output in its own period."""
    stages, operation = list(model.stages), model.operation
    more, lighter = repeated(stages, "at the posts: ", operation.lighter if operation else {})
    stages += more
    names_in = {}
    for number, period in enumerate({each.period.key: each.period for each in sampled}.values()):
        prefix = f"period {number}: "
        others = {name: each.name for name, each in period.releases.items()}
        if period.years is not None and operation:
            stages.append(Stage(partial(np.array, [period.years], float), {}, prefix + "years"))
            others |= dict.fromkeys(operation.years, prefix + "years")
        wanted = {lighter(each.observation.target.output) for each in sampled}
        more, names_in[period.key] = repeated(
            replace(model, stages=tuple(stages)).leading_to(wanted), prefix, others
        )
        stages += more
    return stages, [
        names_in[each.period.key](lighter(each.observation.target.output)) for each in sampled
    ]


def _by_number(parameters: Iterable[Parameter | None]) -> dict[str, str]:
    return {str(number): each.name for number, each in enumerate(parameters) if each}


def _predicted(
    description: Description,
    targets: Sequence[Target],
    *,
    cells: Sequence[Array],
    backgrounds: Mapping[str, Array],
    errors: Mapping[str, Array],
) -> Array:
    means = [
        (description.pick(target, values) + backgrounds.get(str(n), 0)) * errors.get(str(n), 1)
        for n, (target, values) in enumerate(zip(targets, cells, strict=True))
    ]
    return np.stack(np.broadcast_arrays(*means), axis=1)


def _described(model: Model, observations: Sequence[Observation]) -> Description:
    said = model.description
    known = {*said.outputs, *said.dimensions, *(each.name for each in model.parameters)}
    for taken in {PREDICTED, OBSERVATION} & known:
        raise InputError(
            Message("they need the name '{name}', which the model has; rename that", name=taken),
            at="observations",
        )
    titles = tuple(each.title for each in observations)
    digits = int(math.log10(len(titles))) + 1
    labels = tuple(f"{n:0{digits}}. {ENGLISH.plain(title)}" for n, title in enumerate(titles, 1))
    title = Message("Predicted mean of each observation, in the unit of its output")
    return replace(
        said,
        outputs={**said.outputs, PREDICTED: Output(title, "", (OBSERVATION,))},
        dimensions={
            **said.dimensions,
            OBSERVATION: Dimension(labels, "", term("dimension", "observation"), titles),
        },
        groups={**said.groups, GROUP: term("group", "observations")},
    )
