"""Points in the unit cube: Latin hypercube, scrambled Sobol or plain, in independent replicates."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message, Text
from uncertain_dose.sampling.sobol_sequence import scrambled

SAMPLERS = ("lhs", "sobol", "random")
LARGEST_REPLICATE = 2048
LARGEST_SEED = 2**63 - 1
#: The direction numbers that scipy holds for the Sobol sequence.
_SOBOL_DIMENSIONS = 21201


def check_count(name: Text, value: int, least: int = 1, most: int = 10**10) -> None:
    """Refuse anything but a whole number from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= value <= most:
        raise InputError(
            Message(
                "{name} must be a whole number from {least} to {most}, not {value}",
                name=name,
                least=least,
                most=most,
                value=repr(value),
            )
        )


def _digest(*key: object) -> tuple[int, int]:
    digest = hashlib.sha256("\0".join(map(str, key)).encode()).digest()
    return int.from_bytes(digest[:16]), int.from_bytes(digest[16:])


def stream(seed: int, *key: object) -> np.random.Generator:
    """A generator that depends on the seed and the key alone."""
    check_count("seed", seed, 0, LARGEST_SEED)
    return np.random.Generator(np.random.PCG64(_digest(seed, *key)))


def _switch(rng: np.random.Generator, *key: object) -> None:
    """Put a generator on the stream of `key`, which is ten times quicker than making one."""
    state, increment = _digest(*key)
    position = {"state": state, "inc": increment | 1}
    rng.bit_generator.state = {
        "bit_generator": "PCG64",
        "state": position,
        "has_uint32": 0,
        "uinteger": 0,
    }


def check_sobol_dimensions(dimensions: int) -> None:
    if dimensions > _SOBOL_DIMENSIONS:
        raise InputError(
            Message(
                "too many parameters are uncertain: this needs Sobol points in {dimensions:,} "
                "dimensions, and they have at most {most:,}; fix some, or do without it",
                dimensions=dimensions,
                most=_SOBOL_DIMENSIONS,
            )
        )


def golden_points(size: int, shift: float) -> Array:
    """Steps of the golden ratio round the unit interval. Any stretch of them covers it evenly."""
    return (shift + np.arange(size) * (math.sqrt(5) - 1) / 2) % 1


def sobol_points(dimensions: int, start: int, stop: int, rng: np.random.Generator) -> Array:
    """Points `start` to `stop` of one scrambled Sobol sequence, shaped (dimension, point)."""
    if dimensions == 0:
        return np.empty((0, stop - start))
    check_sobol_dimensions(dimensions)
    return scrambled(dimensions, start, stop, rng) + 2.0**-31  # the middle of each cell


def unit_cube(sampler: str, names: Sequence[str], size: int, seed: int, *key: object) -> Array:
    """`size` points for the inputs `names`, shaped (input, point).

    Each input has a stream of its own, so adding one leaves the others' draws alone. Sobol points
    are the exception: their dimensions are made together.
    """
    if sampler == "sobol":
        return sobol_points(len(names), 0, size, stream(seed, *key))
    cube, rng = np.empty((len(names), size)), stream(seed)
    for row, name in zip(cube, names, strict=True):
        _switch(rng, seed, *key, name)
        rng.random(out=row)
    if sampler == "lhs":
        for start in range(0, len(names), 16):  # a few rows at a time fit the cache
            _stratify(cube[start : start + 16])
    return cube


def _stratify(rows: Array) -> None:
    """Turn independent uniforms into a Latin hypercube, in place.

    The first 21 bits of each number order the strata, and the other 32 place a point inside its
    stratum. Sorting those keys with the stratum in their last bits is thrice as quick as a shuffle.
    """
    size = rows.shape[1]
    assert size <= LARGEST_REPLICATE
    rows *= 2**32 // LARGEST_REPLICATE
    keys = rows.astype(np.int32)
    rows -= keys
    strata: Array = keys.view(np.uint32) * np.uint32(LARGEST_REPLICATE)
    strata += np.arange(size, dtype=np.uint32)
    strata.sort()
    rows += strata & np.uint32(LARGEST_REPLICATE - 1)
    rows /= size


@dataclass(frozen=True)
class Design:
    """How an ensemble is drawn. The last replicate may be cut short; a longer run completes it."""

    samples: int
    seed: int
    sampler: str
    replicate_size: int

    @classmethod
    def plan(cls, samples: int, seed: int, sampler: str = "lhs") -> "Design":
        """About 8 to 16 replicates, and more once they reach `LARGEST_REPLICATE`."""
        check_count("samples", samples, 0)
        check_count("seed", seed, 0, LARGEST_SEED)
        if sampler not in SAMPLERS:
            raise InputError(
                Message(
                    "unknown sampler '{name}'; {fix}",
                    name=str(sampler),
                    fix=nearest(str(sampler), SAMPLERS),
                )
            )
        samples = int(samples)
        size = 2 ** max((samples // 8).bit_length() - 1, 0) if sampler == "sobol" else samples // 10
        return cls(samples, int(seed), sampler, min(max(size, 1), LARGEST_REPLICATE))

    @property
    def replicates(self) -> int:
        return -(-self.samples // self.replicate_size)

    def cube(self, names: Sequence[str], replicate: int) -> Array:
        """The points of one whole replicate, shaped (input, point)."""
        return unit_cube(self.sampler, names, self.replicate_size, self.seed, replicate)
