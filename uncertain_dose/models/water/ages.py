"""The critical age for each nuclide, as paras 19 and 20 of the guide choose it."""

from collections.abc import Sequence

import numpy as np

from uncertain_dose.arrays import Array


def choose_age(
    eligible: Array, coefficients: Array, intakes: Array, fallbacks: Sequence[Array] = ()
) -> Array:
    """Shape (realisation, nuclide, age): a 1 where intake times coefficient is largest.

    Only the `eligible` ages count. If none has any of `intakes`, the next of `fallbacks` decides.
    """
    intakes = intakes * eligible
    for fallback in fallbacks:
        intakes = np.where(intakes.any(axis=-1, keepdims=True), intakes, fallback * eligible)
    doses = coefficients * (intakes if intakes.ndim == 3 else intakes[:, None])
    chosen = doses.argmax(axis=-1)[..., None] == np.arange(doses.shape[-1])
    return chosen & doses.any(axis=-1, keepdims=True)


def by_person(chosen: Array, values: Array) -> Array:
    """For each nuclide, the value at its chosen age, and then those of all ages."""
    values = values if values.ndim == 3 else values[:, None]
    critical = np.einsum("nra,nra->nr", chosen, values)[..., None]
    ages = np.broadcast_to(values, critical.shape[:2] + values.shape[2:])
    return np.concatenate([critical, ages], axis=-1)
