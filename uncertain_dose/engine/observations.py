"""Measurements of a model's outputs, and what a model must say for them to be predicted."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from uncertain_dose.engine.description import Target
from uncertain_dose.messages import Text
from uncertain_dose.sampling.likelihood import Series

#: The output that has the predicted mean of each observation, and its dimension.
PREDICTED, OBSERVATION = "predicted_measurement", "observation"
#: Points of a calibrated replicate have common ancestors. Where a bound must be had by counting,
#: this many count as one, or more if the replicates show them to be worth less.
DEPENDENCE = 4


@dataclass(frozen=True)
class Observation:
    """The values measured for one cell of an output, in that output's unit."""

    title: Text
    target: Target
    series: Series
    #: It is compared with the result, and takes no part in the calibration.
    is_held_out: bool = False


@dataclass(frozen=True)
class Release:
    """What a parameter is the release or the discharge of, as a study writes it."""

    #: A nuclide, with its form if it has one: "I-131 organic".
    species: str
    #: The stack or the outfall, where a model has such names.
    source: str = ""
    #: The part of a facility.
    part: str = ""


@dataclass(frozen=True)
class Operation:
    """What, in a built-in model, may differ between the study and the period that was measured."""

    #: By the parameter's name.
    releases: Mapping[str, Release] = field(default_factory=dict)
    #: The results and parameters that hold the years of operation [a]. Infinity is for ever.
    years: tuple[str, ...] = ()
    #: For a result, another that has the same values at less cost when nothing else is wanted.
    lighter: Mapping[str, str] = field(default_factory=dict)
