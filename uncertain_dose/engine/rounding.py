"""Which outputs are stored rounded, and how. docs/reference/hdf5-format.md gives the reasons."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.model import Model

_FRACTION = 52  # bits of a 64-bit float
_SMALLEST, _LARGEST = np.finfo(float).smallest_normal, 2.0**1023
_IN_CACHE = 2**14  # numbers
#: So few cells are not worth rounding: in an output, in a limit, and in all outputs that are left.
_SMALL, _SMALL_LIMIT, _SMALL_STUDY = 8, 100, 256
#: The kinds of view that set a result against what is allowed.
_DECIDING = ("limits", "verdicts", "zones")


@dataclass(frozen=True)
class Rounding:
    """Clears the last bits of a number, so that it compresses."""

    #: Those that are kept after the leading one.
    bits: int
    towards_zero: bool = False

    @property
    def error(self) -> float:
        """The largest, as a share of the value."""
        return 2.0 ** -(self.bits + (not self.towards_zero))

    def apply(self, values: Array, nominal: Array) -> None:
        """Round in place. No two values change their order, and none passes or meets `nominal`.

        Those that would round as the nominal does keep a byte more, or else all their bits. NaN,
        infinity and the ends of the range, where the error would be larger, stay as they are.
        """
        step = max(_IN_CACHE // nominal.size, 1)
        finer = Rounding(self.bits + 8, towards_zero=True)
        for start in range(0, len(values), step):
            part = values[start : start + step]
            size, rounded = np.abs(part), self._cleared(part)
            changes = (size >= _SMALLEST) & (size < _LARGEST) & (part != nominal)
            if (near := changes & (rounded == self._cleared(nominal))).any():
                rounded[near] = finer._cleared(part[near])
                changes &= ~near | (rounded != finer._cleared(nominal))
            np.copyto(part, rounded.view(float), where=changes)

    def _cleared(self, values: Array) -> Array:
        unit = 1 << (_FRACTION - self.bits)
        return (values.view(np.int64) + (0 if self.towards_zero else unit // 2)) & -unit


DETAIL = Rounding(12)
#: A limit is never made more lenient.
LIMIT = Rounding(20, towards_zero=True)


def roundings(model: Model, targets: Collection[str] = ()) -> dict[str, Rounding]:
    """By name, the outputs that need not be exact. `targets` are those that analyses read."""
    description = model.description
    exact = {description.main, *targets, *(each.target.output for each in model.criteria)}
    exact.update(name for v in description.views if v.kind in _DECIDING for name in v.outputs)
    cells = {name: math.prod(description.shape(name)) for name in description.outputs}
    for name, output in description.outputs.items():
        is_small = cells[name] <= (_SMALL_LIMIT if output.is_limit else _SMALL)
        # What has no unit is a flag, a count or a share of a limit.
        if is_small or output.is_exact or output.encloses or not output.unit:
            exact.update((name, output.encloses))
    rounded = {
        name: LIMIT if output.is_limit else DETAIL
        for name, output in description.outputs.items()
        if name not in exact
    }
    return rounded if sum(cells[name] for name in rounded) > _SMALL_STUDY else {}
