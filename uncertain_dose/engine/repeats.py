"""Whether a model gives stored realisations again, as nearly as arithmetic allows."""

from collections.abc import Mapping, Sequence

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Description
from uncertain_dose.engine.evaluator import REPRODUCIBLE
from uncertain_dose.engine.store import Store


def repeats(
    store: Store, rows: Sequence[int], again: Mapping[str, Array], description: Description
) -> bool:
    """Whether `again` has those of the stored outputs and inputs that it names, in these rows.

    `description` is that of the model which gave `again`: it knows how well its outputs repeat,
    and an older file does not.
    """
    names = [name for name in store.datasets if name in again]
    for name, stored in store.picked(names, rows).items():
        output = description.outputs.get(name)
        share, margin = (output.repeats_to, output.repeats_within) if output else (0.0, 0.0)
        share = max(share, REPRODUCIBLE) + store.storage_error(name)
        if stored.shape != again[name].shape or not np.allclose(
            stored, again[name], share, margin, equal_nan=True
        ):
            return False
    return True
