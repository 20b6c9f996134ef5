"""What to measure next: where the result would lie if one input were known."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr, ndtri

from uncertain_dose.analysis.fields import StoredTarget
from uncertain_dose.analysis.given_data import binned_ranking
from uncertain_dose.analysis.pick_freeze import row_tasks
from uncertain_dose.analysis.tabular import Tabular, frame
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.realisations import evaluate_at
from uncertain_dose.engine.runner import Result, Runner
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message
from uncertain_dose.sampling.designs import sobol_points, stream

if TYPE_CHECKING:
    from pandas import DataFrame

MEASURE_NEXT = Message("What to measure next")
#: A measurement could come out low, in the middle or high: at these levels of the input.
OUTCOMES = (0.05, 0.5, 0.95)
LEADING = 5


@dataclass(frozen=True)
class IfKnown:
    """One input known. Each tuple has a value for its P5, P50 and P95."""

    values: tuple[float, ...]
    percentile: tuple[float, ...]
    #: The probability of being beyond the limit; empty without one.
    exceedance: tuple[float, ...]
    #: Its spread is only a judgement, so measuring it would also replace a guess.
    is_judgement: bool
    #: It differs between people, so measuring it narrows nothing unless the group is chosen anew.
    is_variability: bool


@dataclass(frozen=True)
class MeasureNext(Tabular):
    """Where the percentile would lie if each of the `inputs` in turn were known exactly."""

    #: The level of the percentile, and it and the exceedance as they stand, on the same sample.
    level: float
    percentile: float
    exceedance: float | None
    inputs: dict[str, IfKnown]
    target: StoredTarget
    limit: float | None
    #: The runs behind each figure. A file that does not say had at least these.
    samples: int = 128

    def to_pandas(self) -> "DataFrame":
        """A row for each input, with the result if it were found at its P5, P50 or P95."""
        rows = {
            name: {
                f"{measure} if at P{100 * level:g}": value
                for measure in ("percentile", "exceedance")
                for level, value in zip(OUTCOMES, getattr(known, measure), strict=False)
            }
            | {"is_judgement": known.is_judgement}
            for name, known in self.inputs.items()
        }
        return frame(list(rows.values()), list(rows))


def _evaluate(
    model: Model, target: Target, leading: Sequence[str], seed: int, start: int, stop: int
) -> Result:
    names, copula = list(model.varying), model.copula
    cube = sobol_points(len(names), start, stop, stream(seed, "measure next"))
    inputs = model.draw(cube)
    scores = copula.scores(cube[[names.index(n) for n in copula.names]])
    changes = []
    for name in leading:
        for level in OUTCOMES:
            moved, levels = [name], np.full((1, stop - start), level)
            if name in copula.names:  # knowing it also tells something of those correlated with it
                known = np.full(scores.shape, ndtri(level))
                moved = copula.names
                levels = ndtr(copula.conditioned(scores, known, np.equal(copula.names, name)))
            changes.append(dict(zip(moved, model.quantiles(levels, moved), strict=True)))
    evaluator = Evaluator(model, [target.output])
    rows = np.empty((len(changes) + 1, stop - start))
    for block in evaluator.blocks(stop - start):
        base, size = evaluator.state(inputs[:, block]), block.stop - block.start
        rows[0, block] = evaluator.pick(target, base, size)
        for row, change in enumerate(changes, 1):
            state = evaluator.changed(
                base, {name: values[block] for name, values in change.items()}
            )
            rows[row, block] = evaluator.pick(target, state, size)
    return {"rows": rows}


def measure_next(
    model: Model,
    target: Target,
    leading: Sequence[str] | None,
    limit: float | None,
    probability: float,
    samples: int,
    seed: int,
    runner: Runner,
) -> MeasureNext:
    """Hold each of the `leading` inputs at three values in turn, on common random numbers."""
    names, tasks = list(model.varying), row_tasks(model, samples)
    if leading is None:
        inputs = model.draw(sobol_points(len(names), 0, samples, stream(seed, "measure next")))
        leading = binned_ranking(
            names, inputs, evaluate_at(model, target, inputs, runner, Message("Leading inputs"))
        )[:LEADING]
    for name in leading:
        if name not in names:
            raise InputError(
                Message(
                    "'{name}' is not an uncertain parameter; {fix}",
                    name=name,
                    fix=nearest(name, names),
                )
            )
    parts = runner.map(MEASURE_NEXT, partial(_evaluate, model, target, leading, seed), tasks)
    rows = np.concatenate([part["rows"] for part in parts], axis=1)
    level = 1 - probability if target.lowest else probability
    percentiles = np.quantile(rows, level, axis=1).tolist()
    beyond = (
        []
        if limit is None
        else (rows < limit if target.lowest else rows > limit).mean(axis=1).tolist()
    )
    known = {}
    for number, name in enumerate(leading):
        parameter, own = model.varying[name], slice(1 + 3 * number, 4 + 3 * number)
        known[name] = IfKnown(
            tuple(model.quantiles(np.array([OUTCOMES]), [name])[0].tolist()),
            tuple(percentiles[own]),
            tuple(beyond[own]),
            parameter.standing == "judgement",
            parameter.kind == "variability",
        )
    return MeasureNext(
        level, percentiles[0], beyond[0] if beyond else None, known, target, limit, samples
    )
