"""The very points of `scipy.stats.qmc.Sobol`, made from scipy's table of direction numbers.

Importing `scipy.stats` would cost every worker half a second, for nothing else in most studies.
"""

import warnings
from functools import lru_cache
from importlib.resources import files

import numpy as np

from uncertain_dose.arrays import Array

_BITS = 30
_TABLE = files("scipy") / "stats" / "_sobol_direction_numbers.npz"


def scrambled(dimensions: int, start: int, stop: int, rng: np.random.Generator) -> Array:
    """Points `start` to `stop`, shaped (dimension, point), on a grid of 2^-30 that includes 0."""
    if not _TABLE.is_file():  # scipy does not promise to keep it there
        return by_scipy(dimensions, start, stop, rng)
    own, powers = rng.spawn(1)[0], 2 ** np.arange(_BITS, dtype=np.uint32)
    shift = own.integers(2, size=(dimensions, _BITS), dtype=np.uint32) @ powers
    mixing = np.tril(own.integers(2, size=(dimensions, _BITS, _BITS), dtype=np.uint32), -1)
    used = (stop - 1).bit_length()
    digits = _digits(dimensions)[..., :used]
    digits = (digits + mixing.astype(np.float32) @ digits).astype(np.uint32) & 1
    directions = powers[::-1] @ digits
    # A point is the sum, without carries, of the directions that its Gray code marks.
    numbers = np.arange(start, stop)
    codes, points = numbers ^ numbers >> 1, shift[:, None]
    for lowest in range(0, used, 8):
        sums = np.zeros((dimensions, 1), np.uint32)
        for direction in directions.T[lowest : lowest + 8]:
            sums = np.hstack([sums, sums ^ direction[:, None]])
        points = points ^ sums.take(codes >> lowest & 255, axis=1)
    return np.broadcast_to(points, (dimensions, stop - start)) * 2.0**-_BITS


def by_scipy(dimensions: int, start: int, stop: int, rng: np.random.Generator) -> Array:
    from scipy.stats import qmc

    sequence = qmc.Sobol(dimensions, rng=rng)
    if start:
        sequence.fast_forward(start)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # a part of a balanced whole
        return np.ascontiguousarray(sequence.random(stop - start).T)


@lru_cache(maxsize=4)
def _digits(dimensions: int) -> Array:
    """The direction numbers in binary, shaped (dimension, digit from the highest, direction)."""
    with _TABLE.open("rb") as handle, np.load(handle) as table:
        polynomials, initial = (table[key][:dimensions].astype(int) for key in ("poly", "vinit"))
    degrees, rows = np.frexp(polynomials)[1] - 1, np.arange(dimensions)
    numbers = np.zeros((dimensions, _BITS), int)
    numbers[:, : initial.shape[1]] = initial
    for j in range(1, _BITS):
        new = numbers[rows, j - degrees]
        for k in range(1, min(j, degrees.max()) + 1):
            has_term = (k <= degrees) & polynomials >> np.maximum(degrees - k, 0)
            new ^= has_term * numbers[:, j - k] << k
        numbers[:, j] = np.where(j < degrees, numbers[:, j], new)
    numbers[0] = 1
    places = np.arange(_BITS)[::-1]
    return ((numbers << places)[:, None] >> places[:, None] & 1).astype(np.float32)
