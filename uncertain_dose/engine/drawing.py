"""The inputs of one replicate: as the study states them, or calibrated to its observations."""

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.observations import PREDICTED
from uncertain_dose.sampling.designs import Design, stream
from uncertain_dose.sampling.likelihood import Likelihood
from uncertain_dose.sampling.tempering import Tempering


def drawn(model: Model, design: Design, replicate: int) -> Array:
    """Shaped (input, realisation). Inputs that reach no observation keep their prior draws."""
    inputs = model.draw(design.cube(list(model.varying), replicate))
    if not (model.is_calibrated and (names := model.reaching([PREDICTED]))):
        return inputs
    used = [row for row, each in enumerate(model.observations) if not each.is_held_out]
    evaluator = Evaluator(model, [PREDICTED], names=names)

    def predict(scores: Array) -> Array:
        """The ln of each observation's mean, shaped (observation, point). Below 0 counts as 0."""
        means = evaluator.outputs(model.at_scores(scores, names))[PREDICTED]
        with np.errstate(divide="ignore"):
            return np.log(means.T.clip(0))[used]

    likelihood = Likelihood([model.observations[row].series for row in used])
    tempering = Tempering(predict, likelihood, stream(design.seed, "calibration", replicate))
    scores = tempering.sample(len(names), design.replicate_size)
    inputs[np.isin(list(model.varying), names)] = model.at_scores(scores, names)
    return inputs
