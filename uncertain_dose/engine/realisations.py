"""Draw an ensemble and evaluate it, chunk by chunk."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.drawing import drawn
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Result, Runner
from uncertain_dose.engine.store import INPUTS
from uncertain_dose.messages import Message, Text
from uncertain_dose.sampling.designs import Design, check_count

_BLOCKS_IN_CHUNK = 16


def realise(model: Model, design: Design, start: int, stop: int) -> Result:
    """Inputs and outputs of realisations `start` to `stop`, which lie in one replicate."""
    replicate, offset = divmod(start, design.replicate_size)
    inputs = drawn(model, design, replicate)
    # Evaluation begins at a whole block, so a realisation meets the same arithmetic in any chunk.
    lead = offset % model.block
    inputs = inputs[:, offset - lead : offset + stop - start]
    outputs = Evaluator(model)(inputs, start - lead)
    return {name: values[lead:] for name, values in ({INPUTS: inputs.T} | outputs).items()}


def chunks(
    model: Model,
    design: Design,
    runner: Runner,
    start: int = 0,
    chunk_size: int | None = None,
    title: Text = "",
) -> Iterator[Result]:
    """The realisations from `start` on, in order.

    A chunk is the unit of work and of saving: whole blocks of one replicate, or all of a replicate
    that has to be calibrated first.
    """
    step, size = _BLOCKS_IN_CHUNK * model.block, design.replicate_size
    if chunk_size is not None:
        check_count("chunk_size", chunk_size)
        step = -(-chunk_size // model.block) * model.block
    if model.is_calibrated:
        step, title = size, Message("Calibrated realisations")
    tasks = []
    while start < design.samples:
        replicate, offset = divmod(start, size)
        stop = min(replicate * size + min((offset // step + 1) * step, size), design.samples)
        tasks.append((start, stop))
        start = stop
    return runner.map(title or Message("Realisations"), partial(realise, model, design), tasks)


def _series(model: Model, target: Target, inputs: Array, start: int, stop: int) -> Result:
    return {"values": Evaluator(model, [target.output]).series(target, inputs[:, start:stop])}


def evaluate_at(model: Model, target: Target, inputs: Array, runner: Runner, step: Text) -> Array:
    """The target at given `inputs`, shaped (input, point), for designs of modest size."""
    size = inputs.shape[1]
    width = max(-(-size // 8), 256)
    tasks = [(start, min(start + width, size)) for start in range(0, size, width)]
    parts = runner.map(step, partial(_series, model, target, inputs), tasks)
    return np.concatenate([part["values"] for part in parts])
