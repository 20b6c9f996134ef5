"""Two-dimensional Monte Carlo: uncertainty outside, variability between people inside."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from uncertain_dose.analysis.fields import StoredTarget
from uncertain_dose.analysis.percentiles import Estimate, Sample
from uncertain_dose.analysis.tabular import Tabular, frame
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Result, Runner
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.sampling.designs import Design, check_count, sobol_points, stream, unit_cube

if TYPE_CHECKING:
    from pandas import DataFrame

#: The percentiles of people that are kept for each outer realisation.
LEVELS = np.unique([*range(1, 100), 0.5, 2.5, 97.5, 99.5]).astype(float)
FAN_CONFIDENCES = {"p5": 5.0, "p25": 25.0, "p50": 50.0, "p75": 75.0, "p95": 95.0}


@dataclass(frozen=True, eq=False)
class TwoDimensional(Tabular):
    """One distribution over people for each draw of what is uncertain."""

    #: Shape (outer realisation, level): the value at each of `levels`, the percentiles of people.
    quantiles: Array
    #: Shape (half, outer realisation, level): the same from each half of the crowd.
    halves: Array = field(repr=False)
    replicate_size: int
    #: Whether the output is a limit, for which low values are the ones to guard against.
    lowest: bool = False
    levels: Array = field(default_factory=LEVELS.copy)

    def percentile(self, *, person: float = 95, confidence: float = 95) -> Estimate:
        """The value that the `person`-th percentile keeps with `confidence` percent.

        For a limit both count from the top, so the value still protects `person` percent. The
        interval holds the outer loop's 95 % sampling error, and the bias of a finite crowd.
        """
        if not (1 <= person <= self.levels[-1] and 1 < confidence < 100):
            raise InputError(
                Message(
                    "person and confidence are in percent, such as 95: give a person from 1 to "
                    "{highest!s}, and a confidence between 1 and 100",
                    highest=self.levels[-1],
                )
            )
        if self.lowest:
            person, confidence = 100 - person, 100 - confidence

        def answer(curves: Array) -> Estimate:
            values = np.array([np.interp(person, self.levels, curve) for curve in curves])
            return Sample(values, self.replicate_size).percentile(confidence / 100)

        # A crowd's noise passes for uncertainty. Halving the crowd raises that bias by a factor
        # of at least sqrt(2), which bounds it.
        found = answer(self.quantiles)
        if not math.isfinite(found.value):
            return found
        halved = sum(answer(half).value for half in self.halves) / 2
        bias = (halved - found.value) / (math.sqrt(2) - 1)
        return Estimate(found.value, found.low - max(bias, 0), found.high - min(bias, 0))

    def to_pandas(self) -> "DataFrame":
        """The value at some percentiles of people, in rows, and confidences, in columns."""
        table = frame(self.fan([5, 50, 95]).T, self.levels, [5, 50, 95]).loc[
            [5, 25, 50, 75, 90, 95, 99]
        ]
        return table.rename_axis(index="person", columns="confidence")

    def fan(self, confidences: list[float]) -> Array:
        """The curve over people at each confidence, in percent."""
        return np.percentile(self.quantiles, confidences, axis=0)


@dataclass(frozen=True)
class Fan:
    """What a result keeps of a `TwoDimensional`, besides the curves themselves."""

    samples: int
    people: int
    #: The question, in percent, as `TwoDimensional.percentile` takes it.
    person: float
    confidence: float
    target: StoredTarget
    answer: Estimate
    levels: tuple[float, ...]
    #: The curve over people at each of `FAN_CONFIDENCES`, by its key.
    fan: dict[str, list[float]]


def fan_of(
    found: TwoDimensional, target: Target, people: int, person: float, confidence: float
) -> Fan:
    curves = found.fan([*FAN_CONFIDENCES.values()]).tolist()
    return Fan(
        samples=len(found.quantiles),
        people=people,
        person=person,
        confidence=confidence,
        target=target,
        answer=found.percentile(person=person, confidence=confidence),
        levels=tuple(found.levels.tolist()),
        fan=dict(zip(FAN_CONFIDENCES, curves, strict=True)),
    )


def split_inputs(model: Model) -> tuple[list[str], list[str]]:
    """The uncertain and the variable parameters."""
    model.require_no_calibration(Message("Two dimensions"))
    outer, inner = (
        [n for n, p in model.varying.items() if p.kind == kind]
        for kind in ("uncertainty", "variability")
    )
    if not outer or not inner:
        raise InputError(
            Message(
                'two dimensions need parameters of both kinds, "uncertainty" and "variability"; '
                "mark some, or use the ordinary run"
            )
        )
    for block in model.copula.blocks:
        if set(block) & set(outer) and set(block) & set(inner):
            raise InputError(
                Message(
                    "{names} are correlated but of different kinds; give them one kind", names=block
                )
            )
    return outer, inner


def _evaluate(
    model: Model, target: Target, design: Design, people: int, start: int, stop: int
) -> Result:
    outer, inner = split_inputs(model)
    replicate, offset = divmod(start, design.replicate_size)
    cube = unit_cube("lhs", outer, design.replicate_size, design.seed, "outer", replicate)
    drawn, quantiles = model.draw(cube, outer)[:, offset : offset + stop - start], []
    for row, held in enumerate(drawn.T, start):
        # Stages that only uncertainty reaches, such as the plume, run once for all the people.
        evaluator = Evaluator(
            model, [target.output], names=inner, held=dict(zip(outer, held, strict=True))
        )
        crowd = sobol_points(len(inner), 0, people, stream(design.seed, "people", row))
        values = evaluator.series(target, model.draw(crowd, inner))
        # Hazen's positions are the middles of the strata, so a stratified sample has no bias.
        parts = (values, *np.array_split(values, 2))
        quantiles.append([np.percentile(part, LEVELS, method="hazen") for part in parts])
    return {"quantiles": np.array(quantiles)}


def two_dimensional(
    model: Model, target: Target, samples: int, people: int, seed: int, runner: Runner
) -> TwoDimensional:
    """Only the percentiles of each crowd are kept, so memory does not grow with their product."""
    split_inputs(model)
    check_count("samples", samples, 10, 10**5)
    check_count("people", people, 100, 10**6)
    design = Design.plan(samples, seed)
    size = design.replicate_size
    tasks = [(start, min(start + size, samples)) for start in range(0, samples, size)]
    parts = runner.map(
        Message("Two dimensions"), partial(_evaluate, model, target, design, people), tasks
    )
    curves = np.concatenate([part["quantiles"] for part in parts]).swapaxes(0, 1)
    return TwoDimensional(curves[0], curves[1:], size, target.lowest)
