"""Refuse at once a run that memory or the disk cannot hold."""

import math
import shutil
from collections.abc import Mapping
from pathlib import Path

import psutil

from uncertain_dose.engine.model import Model
from uncertain_dose.engine.rounding import Rounding
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Text, plural

#: The statistics hold 16 columns of an output, and a few sorted copies of one.
_NUMBERS_IN_MEMORY = 24
_BYTES = 8
#: What the sign and exponent of a number take once they are compressed.
_EXPONENT_BITS = 5


def require_memory(what: Text, numbers: float) -> None:
    needed, free = _BYTES * numbers, psutil.virtual_memory().available
    if needed > free:
        raise InputError(
            Message(
                "{what} would need about {needed:,.1f} GB of memory, and {free:,.1f} GB are free; "
                "ask for fewer samples, or make room",
                what=what,
                needed=needed / 1e9,
                free=free / 1e9,
            )
        )


def stored_bytes(model: Model, roundings: Mapping[str, Rounding]) -> float:
    """What a realisation takes in the file if all its cells vary; constant ones take nothing."""
    description = model.description
    return _BYTES * len(model.varying) + sum(
        math.prod(description.shape(name))
        * ((roundings[name].bits + _EXPONENT_BITS) / 8 if name in roundings else _BYTES)
        for name in description.outputs
    )


def require_room(
    model: Model, samples: int, folder: Path, roundings: Mapping[str, Rounding], *, copies: int
) -> None:
    """`copies` counts the ensemble itself and the chunks that are kept until it is complete."""
    what = plural("{count:,} realisation", "{count:,} realisations", count=samples)
    row = stored_bytes(model, roundings) + (copies - 1) * stored_bytes(model, {})
    existing = next(path for path in (folder.resolve(), *folder.resolve().parents) if path.exists())
    saved = sum(file.stat().st_size for file in folder.glob(".unfinished/*.npz"))
    needed, free = samples * row - saved, shutil.disk_usage(existing).free
    if needed > free:
        raise InputError(
            Message(
                "{what} would need about {needed:,.1f} GB on the disk of {folder}, and "
                "{free:,.1f} GB are free; ask for fewer samples, or make room",
                what=what,
                needed=needed / 1e9,
                folder=folder,
                free=free / 1e9,
            )
        )
    require_memory(what, samples * _NUMBERS_IN_MEMORY)
