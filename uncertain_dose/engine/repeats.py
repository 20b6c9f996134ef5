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
    for name in (name for name in store.datasets if name in again):
        stored = np.concatenate([store.rows(name, row, row + 1) for row in rows])
        output = description.outputs.get(name)
        share, margin = (output.repeats_to, output.repeats_within) if output else (0.0, 0.0)
        if stored.shape != again[name].shape or not np.allclose(
            stored, again[name], max(share, REPRODUCIBLE), margin, equal_nan=True
        ):
            return False
    return True
