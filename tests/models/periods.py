"""A model's outputs as they are predicted for a period that was measured."""

from dataclasses import replace

import numpy as np

from uncertain_dose.engine.description import Target
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.observations import Observation
from uncertain_dose.models.observed import Period, Sampled, in_their_periods
from uncertain_dose.sampling.likelihood import Series
from uncertain_dose.sampling.parameters import Parameter


def values(model, outputs, count=0):
    """The nominal, or `count` realisations in which a parameter's level depends on its name."""
    if not count:
        state = Evaluator(model, outputs, nominal=True).state(np.empty((0, 1)))
        return [state[name][0] for name in outputs]
    cube = [np.random.default_rng(list(name.encode())).random(count) for name in model.varying]
    state = Evaluator(model, outputs).state(model.draw(np.array(cube)))
    return [state[name] for name in outputs]


def in_period(model, outputs, releases=None, years=None):
    """The model with the period's stages, and the names of `outputs` there."""
    others = {name: Parameter(f"then {name}", value) for name, value in (releases or {}).items()}
    series = Series([1.0], [False], 1.5)
    sampled = [
        Sampled(Observation(name, Target(name, {}), series), "", period=Period(others, years))
        for name in outputs
    ]
    stages, names = in_their_periods(model, sampled)
    parameters = (*model.parameters, *others.values())
    return replace(model, stages=tuple(stages), parameters=parameters), names


def predicted(model, outputs, releases=None, years=None, count=0):
    return values(*in_period(model, outputs, releases, years), count)
