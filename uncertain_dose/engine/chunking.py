"""Datasets that grow by realisations, in compressed HDF5 chunks of a cell or a few.

Any HDF5 library reads them with its own shuffle and deflate filters. They are packed here, because
those filters spend most of their time searching for repeats in the random last bytes of numbers.
"""

import math
import struct
import zlib
from functools import lru_cache
from itertools import product

import h5py
import numpy as np

from uncertain_dose.arrays import Array

#: The most cells in a chunk, and so in a reader's memory.
_COLUMNS = 16
#: The most realisations in a chunk.
_ROWS = 2048
#: The numbers that a writer may hold.
_GATHERED = 2**23
#: A cell compresses best alone. In an output of more cells than this, that would be too slow.
_MOST_APART = 256
_ZLIB_HEADER, _LAST_BLOCK = b"\x78\x01", b"\x03\x00"
_ADLER_BASE = 65521
#: Bytes are taken for noise if, of so many, more than so many are distinct.
_PROBED, _NOISE = 64, 32


def height_for(samples: int, cells: int) -> int:
    """Realisations in a chunk, such that `samples` of them fill whole chunks, or nearly.

    `cells` counts the numbers of a realisation, since a writer holds them all for a chunk's rows.
    """
    most = max(min(_ROWS, _GATHERED // cells), 1)
    return max(math.ceil(samples / max(math.ceil(samples / most), 1)), _PROBED)


def create(
    file: h5py.File, name: str, shape: tuple[int, ...], height: int, dtype: str = "<f8"
) -> h5py.Dataset:
    """A dataset with no realisations, each of which will have this `shape`."""
    chunk = [height, *[1] * len(shape)]
    if math.prod(shape) > _MOST_APART:
        chunk[-1] = width_for(shape[-1])
    return file.create_dataset(
        name,
        (0, *shape),
        dtype,
        maxshape=(None, *shape),
        chunks=tuple(chunk),
        shuffle=True,
        compression="gzip",
        compression_opts=1,
    )


def width_for(length: int) -> int:
    """The most cells to read at once along a last axis of this `length`: whole chunks."""
    return math.ceil(length / math.ceil(length / _COLUMNS))


def write(dataset: h5py.Dataset, start: int, values: Array) -> None:
    """End the dataset with `values`, which begin at a chunk's first row and fit its height."""
    dataset.resize(start + len(values), axis=0)
    (height, *cell), shape = dataset.chunks, values.shape[1:]
    width, length = (cell[-1], shape[-1]) if shape else (1, 1)
    table = np.ascontiguousarray(values, dataset.dtype).reshape(len(values), -1, length)
    if len(values) < height or length % width:
        table = np.pad(table, ((0, height - len(values)), (0, 0), (0, -length % width)), "edge")
    # A bit varies in a chunk if some of its numbers have it, and not every one.
    numbers = table.view("<u8").reshape(height, -1, width)
    some, every = (each.reduce(each.reduce(numbers), 1) for each in (np.bitwise_or, np.bitwise_and))
    corners = product(*map(range, shape[:-1]), range(0, length, width))
    for at, (corner, varying) in enumerate(zip(corners, (some ^ every).tolist(), strict=True)):
        packed = _packed(np.ascontiguousarray(numbers[:, at]), varying)
        dataset.id.write_direct_chunk((start, *corner[: len(shape)]), packed)


def _packed(numbers: Array, varying: int) -> bytes:
    """A zlib stream of the lowest byte of all `numbers`, then the next, and so on.

    Each such plane is a deflate block of its own: made once if no bit of it is `varying`, stored
    as it is if it is noise, and otherwise coded by its runs and frequencies.
    """
    planes, size = numbers.reshape(-1, 1).view(np.uint8).T, numbers.size
    # The seventh byte ends the exponent. Coding it repays the time only in a cell that is alone.
    noisy = 6 if numbers.shape[1] == 1 else 7
    parts, checksum = [_ZLIB_HEADER], 1
    for place, first in enumerate(planes[:, 0].tolist()):
        if not varying >> 8 * place & 0xFF:
            parts.append(_constant(first, size))
            checksum = _adler_of_constant(first, size, checksum)
            continue
        plane = planes[place].tobytes()
        checksum = zlib.adler32(plane, checksum)
        if place < noisy and len(set(plane[:: size // _PROBED][:_PROBED])) > _NOISE:
            parts += [struct.pack("<BHH", 0, size, size ^ 0xFFFF), plane]
        else:
            parts.append(_deflated(plane))
    return b"".join([*parts, _LAST_BLOCK, checksum.to_bytes(4)])


def _deflated(plane: bytes) -> bytes:
    coder = zlib.compressobj(1, wbits=-9, memLevel=6, strategy=zlib.Z_RLE)
    return coder.compress(plane) + coder.flush(zlib.Z_SYNC_FLUSH)


@lru_cache(maxsize=1024)
def _constant(byte: int, size: int) -> bytes:
    return _deflated(bytes([byte]) * size)


def _adler_of_constant(byte: int, size: int, checksum: int) -> int:
    """`zlib.adler32` of a repeated byte, in closed form (RFC 1950)."""
    high, low = divmod(checksum, 1 << 16)
    high += size * low + byte * size * (size + 1) // 2
    return (high % _ADLER_BASE) << 16 | (low + size * byte) % _ADLER_BASE
