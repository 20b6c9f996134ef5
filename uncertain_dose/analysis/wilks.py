"""Wilks' bound: an order statistic that lies beyond a percentile with a stated confidence."""

from dataclasses import dataclass
from itertools import count

import numpy as np
import scipy

from uncertain_dose.analysis.plottable import Plottable
from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.sampling.designs import Design, check_count

NEEDS_INDEPENDENCE = Message(
    "Wilks' bound needs independent realisations, and calibrated ones are not; use the interval "
    "of the percentile"
)


@dataclass(frozen=True)
class Wilks(Plottable):
    """A one-sided bound on the percentile at `probability`, from an order statistic."""

    value: float
    #: 1 is the most extreme realisation.
    order: int
    #: The confidence that this order gives, which is at least the one asked for.
    confidence: float
    probability: float


def _confidence(samples: int, order: int | Array, probability: float) -> Array:
    return scipy.stats.binom.sf(order - 1, samples, 1 - probability)


def samples_needed(order: int = 1, probability: float = 0.95, confidence: float = 0.95) -> int:
    return next(n for n in count(order) if _confidence(n, order, probability) >= confidence)


def check_design(
    design: Design, order: int = 1, probability: float = 0.95, confidence: float = 0.95
) -> None:
    if not (0 < probability < 0.9999 and 0 < confidence < 0.9999):
        raise InputError(
            Message("the probability and the confidence must lie between 0 and 0.9999")
        )
    check_count("order", order)
    if design.sampler != "random":
        raise InputError(
            Message(
                "Wilks' bound needs independent samples, which the sampler {sampler} does not "
                'give; use sampler = "random", or the confidence interval of the percentile',
                sampler=design.sampler,
            )
        )
    if _confidence(design.samples, order, probability) < confidence:
        needed = samples_needed(order, probability, confidence)
        raise InputError(
            Message(
                "Wilks' bound of order {order} needs {needed} samples, not {samples}; run more",
                order=order,
                needed=needed,
                samples=design.samples,
            )
        )


def wilks(
    values: Array,
    design: Design,
    lowest: bool,
    order: int | None,
    probability: float,
    confidence: float,
) -> Wilks:
    """Without `order`, the highest that the sample allows, which gives the tightest bound."""
    check_design(design, 1 if order is None else order, probability, confidence)
    size = len(values)
    order = order or int(
        (_confidence(size, np.arange(1, size + 1), probability) >= confidence).sum()
    )
    value = np.sort(values)[order - 1 if lowest else -order]
    return Wilks(float(value), order, float(_confidence(size, order, probability)), probability)
