"""`ensemble.h5`, written and read. docs/reference/hdf5-format.md describes the layout."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from uncertain_dose._version import __version__
from uncertain_dose.arrays import Array
from uncertain_dose.engine import chunking
from uncertain_dose.engine.description import Criterion, Description, Label, Target
from uncertain_dose.engine.hdf5 import writing
from uncertain_dose.engine.migration import from_format_1
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.rounding import Rounding
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import ENGLISH, Message, codec, current
from uncertain_dose.sampling.designs import Design

FORMAT = 3
INPUTS = "inputs"
#: Names that the file uses for itself, which no output or dimension may take.
RESERVED = (INPUTS, "realisation", "parameter", "nominal", "records", "two_dimensions")
_TOWARDS_ZERO = "towards zero"
_NO_FILE = Message("no such file; `uncertain-dose run` makes it")


def create(
    path: Path,
    model: Model,
    design: Design,
    nominal: Mapping[str, Array],
    provenance: Mapping[str, Any],
    looks: int,
    roundings: Mapping[str, Rounding],
) -> None:
    """Start a file with no realisations. `provenance` holds the title, study text and hashes.

    `looks` is how often a stopping rule may examine the ensemble as it grows. Outputs that have no
    entry in `roundings` are kept exact.
    """
    description = model.description
    height = chunking.height_for(design.samples, sum(each.size for each in nominal.values()))
    with writing(path, "w") as file:
        file.attrs.update(
            format=FORMAT,
            title=provenance["title"],
            seed=design.seed,
            sampler=design.sampler,
            replicate_size=design.replicate_size,
            looks=looks,
            fingerprint=provenance["fingerprint"],
        )
        chunking.create(file, "realisation", (), height, "<i8").make_scale("realisation")
        for name, dimension in description.dimensions.items():
            _create_scale(file, name, dimension.labels, dimension.unit)
        file.create_group("nominal", track_order=True)
        for name, output in description.outputs.items():
            single = file["nominal"].create_dataset(name, data=nominal[name])
            _attach_scales(file, single, output.dims)
            for dataset in (single, _create_rows(file, name, output.dims, height)):
                dataset.attrs.update(units=output.unit, long_name=ENGLISH.plain(output.title))
        for name, rounding in roundings.items():
            way = _TOWARDS_ZERO if rounding.towards_zero else "nearest"
            file[name].attrs.update(fraction_bits=rounding.bits, rounding=way)
        if model.varying:
            _create_scale(file, "parameter", tuple(model.varying), "")
            _create_rows(file, INPUTS, ("parameter",), height)
    libraries = {name: version(name) for name in ("numpy", "scipy", "h5py")}
    write_records(
        path,
        description=description.to_plain(),
        parameters=model.describe_parameters(),
        criteria=[asdict(criterion) for criterion in model.criteria],
        provenance={**provenance, "versions": {"uncertain-dose": __version__, **libraries}},
        analyses={},
    )


def _create_scale(file: h5py.File, name: str, labels: tuple[Label, ...], unit: str) -> None:
    dtype = h5py.string_dtype() if isinstance(labels[0], str) else None
    file.create_dataset(name, data=list(labels), dtype=dtype).make_scale(name)
    if unit:
        file[name].attrs["units"] = unit


def _create_rows(file: h5py.File, name: str, dims: tuple[str, ...], height: int) -> h5py.Dataset:
    dataset = chunking.create(file, name, tuple(len(file[dim]) for dim in dims), height)
    _attach_scales(file, dataset, ("realisation", *dims))
    return dataset


def _attach_scales(file: h5py.File, dataset: h5py.Dataset, dims: tuple[str, ...]) -> None:
    for axis, dim in enumerate(dims):
        dataset.dims[axis].attach_scale(file[dim])


def _rounding(dataset: h5py.Dataset) -> Rounding | None:
    if "fraction_bits" not in (attrs := dataset.attrs):
        return None
    return Rounding(int(attrs["fraction_bits"]), attrs["rounding"] == _TOWARDS_ZERO)


def append(path: Path, chunks: Iterable[Mapping[str, Array]]) -> None:
    """Add realisations to the end of a file that is not yet published.

    They are gathered until they fill the file's chunks, so that each is compressed once.
    """
    with h5py.File(path, "r") as file:
        held, height = len(file["realisation"]), file["realisation"].chunks[0]
        start = held - held % height
        names = [*file["nominal"], *[INPUTS] * (INPUTS in file)]
        gathered = {name: np.empty((height, *file[name].shape[1:])) for name in names}
        filled = held - start
        for name, rows in gathered.items():
            rows[:filled] = file[name][start:]
    for chunk in chunks:
        taken, size = 0, len(chunk[names[0]])
        while count := min(size - taken, height - filled):
            for name, rows in gathered.items():
                rows[filled : filled + count] = chunk[name][taken : taken + count]
            taken, filled = taken + count, filled + count
            if filled == height:
                _write_rows(path, start, filled, gathered)
                start, filled = start + height, 0
    if start + filled > max(start, held):
        _write_rows(path, start, filled, gathered)


def _write_rows(path: Path, start: int, count: int, gathered: Mapping[str, Array]) -> None:
    with writing(path) as file:
        chunking.write(file["realisation"], start, np.arange(start, start + count))
        for name, rows in gathered.items():
            dataset, values = file[name], rows[:count]
            if rounding := _rounding(dataset):
                rounding.apply(values, file["nominal"][name][()])
            chunking.write(dataset, start, values)


def write_records(path: Path, **records: Any) -> None:
    """Store plain data as JSON text under /records."""
    with writing(path) as file:
        if file.attrs["format"] == 1:  # its records become messages; its numbers stay as they are
            records = _records(file) | records
            file.attrs["format"] = 2
        group = file.require_group("records")
        for name, record in records.items():
            if name in group:
                del group[name]
            group[name] = codec.dumps(record)


def _records(file: h5py.File) -> dict[str, Any]:
    records = {name: codec.loads(text[()]) for name, text in file["records"].items()}
    return records | from_format_1(records) if file.attrs["format"] == 1 else records


def write_curves(path: Path, name: str, levels: Array, quantiles: Array) -> None:
    """Store a group with `quantiles`, shaped (curve, level)."""
    with writing(path) as file:
        group = file.create_group(name)
        group["curve"] = np.arange(len(quantiles))
        group["level"] = levels
        group["quantiles"] = quantiles
        for dim in ("curve", "level"):
            group[dim].make_scale(dim)
        _attach_scales(group, group["quantiles"], ("curve", "level"))


@contextmanager
def _reading(path: Path) -> Iterator[h5py.File]:
    try:
        with h5py.File(path, "r") as file:
            yield file
    except (OSError, KeyError, json.JSONDecodeError) as error:
        if any(words in str(error) for words in ("unable to lock", "already open")):
            cause = Message("it is open in another program; close it there, and try again")
        elif isinstance(error, PermissionError):
            cause = Message(
                "it is open in another program, or you may not read it; close it, or get access"
            )
        elif isinstance(error, FileNotFoundError):
            cause = _NO_FILE
        else:
            cause = Message("this is not an ensemble, or it is damaged; run the study again")
        raise InputError(cause, at=path) from None


class Store:
    """A stored ensemble. The file is open only while something is being read from it."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        if not self.path.is_file():
            raise InputError(_NO_FILE, at=self.path)
        with _reading(self.path) as file:
            self._read_header(file)

    def _read_header(self, file: h5py.File) -> None:
        attrs = file.attrs
        if attrs["format"] > FORMAT:
            raise InputError(
                Message(
                    "format {found} is newer than this version reads ({known}); "
                    "upgrade uncertain-dose",
                    found=attrs["format"],
                    known=FORMAT,
                ),
                at=self.path,
            )
        records = _records(file)
        self._fingerprint = attrs["fingerprint"]
        self._height: int = file["realisation"].chunks[0]
        self.looks = int(attrs["looks"])
        self.title = str(attrs["title"])
        self.design = Design(
            len(file["realisation"]),
            int(attrs["seed"]),
            str(attrs["sampler"]),
            int(attrs["replicate_size"]),
        )
        self.description = Description.from_plain(records["description"])
        #: Each parameter's record, with its texts as messages.
        self.described: dict[str, dict[str, Any]] = {
            p["name"]: p | {"group_title": self.description.groups.get(p["group"], p["group"])}
            for p in records["parameters"]
        }
        self._spoken: dict[str, dict[str, dict[str, Any]]] = {}
        self.criteria = [Criterion.from_plain(plain) for plain in records["criteria"]]
        self.provenance: dict[str, Any] = records["provenance"]
        self.analyses: dict[str, Any] = records["analyses"]
        self.varying: list[str] = list(file["parameter"].asstr()) if INPUTS in file else []
        self._nominal = {name: np.asarray(data[()]) for name, data in file["nominal"].items()}
        #: How outputs were rounded for storing. Those that are not named here are exact.
        self.roundings = {name: r for name in self._nominal if (r := _rounding(file[name]))}

    @property
    def parameters(self) -> dict[str, dict[str, Any]]:
        """Each parameter's record as plain data, in the language now spoken."""
        t = current()
        if t.code not in self._spoken:
            self._spoken[t.code] = {
                name: {
                    key: t.plain(value) if isinstance(value, Message) else value
                    for key, value in record.items()
                    if key not in ("distribution_text", "group_title")
                }
                for name, record in self.described.items()
            }
        return self._spoken[t.code]

    @property
    def samples(self) -> int:
        return self.design.samples

    @contextmanager
    def _opened(self) -> Iterator[h5py.File]:
        with _reading(self.path) as file:
            if file.attrs["fingerprint"] != self._fingerprint:
                raise InputError(
                    Message(
                        "{file} has been replaced by another run; open it again", file=self.path
                    )
                )
            yield file

    def _read(self, name: str, index: tuple[int | slice, ...]) -> Array:
        with self._opened() as file:
            return file[name][index]

    def values(self, output: str, where: Mapping[str, Label] | None = None) -> Array:
        """An output in every realisation. `where` selects by label: {"nuclide": "Cs-137"}."""
        return self._read(output, (slice(None), *self.description.index(output, where or {})))

    def nominal(self, output: str, where: Mapping[str, Label] | None = None) -> Array:
        """An output with every parameter at its nominal value."""
        index = self.description.index(output, where or {})
        return self._nominal[output][index]

    def input(self, name: str) -> Array:
        """The value of one parameter in every realisation."""
        if name not in self.described:
            raise InputError(
                Message(
                    "there is no parameter '{name}'; {fix}",
                    name=name,
                    fix=nearest(name, self.described),
                )
            )
        if name not in self.varying:
            return np.full(self.samples, self.described[name]["held"])
        return self._read(INPUTS, (slice(None), self.varying.index(name)))

    def rows(self, name: str, start: int, stop: int) -> Array:
        """Realisations `start` to `stop` of an output, or of the input matrix."""
        return self._read(name, (slice(start, stop),))

    def picked(self, names: Iterable[str], rows: Sequence[int]) -> dict[str, Array]:
        """Some realisations, in rising order, of some outputs or of the input matrix."""
        with self._opened() as file:
            return {name: file[name][list(rows)] for name in names}

    def storage_error(self, output: str) -> float:
        """By what share of it, at most, a stored value differs from the one that was computed."""
        return self.roundings[output].error if output in self.roundings else 0.0

    def can_begin(self, other: "Store") -> bool:
        """Whether these realisations have all the outputs and digits that `other` is to hold."""
        return list(self.description.outputs) == list(other.description.outputs) and (
            self.roundings.items() <= other.roundings.items()
        )

    @property
    def datasets(self) -> list[str]:
        """The names of all that is stored by realisation."""
        return [*self.description.outputs, *[INPUTS] * bool(self.varying)]

    def stored_chunks(self) -> Iterator[dict[str, Array]]:
        for start in range(0, self.samples, self._height):
            yield {name: self.rows(name, start, start + self._height) for name in self.datasets}

    def curves(self, name: str, count: int) -> Array:
        """The first of the curves that `write_curves` stored."""
        return self.rows(f"{name}/quantiles", 0, count)

    def series(self, target: Target) -> Array:
        """A target's number in every realisation."""
        index = self.description.index(target.output, target.where)
        step = 16 * self._height
        parts = [
            self.description.reduce(
                target, self._read(target.output, (slice(at, at + step), *index))
            )
            for at in range(0, self.samples, step)
        ]
        return np.concatenate([np.empty(0), *parts])

    def nominal_of(self, target: Target) -> float:
        return float(self.description.pick(target, self._nominal[target.output][None])[0])

    def cells(self, output: str) -> Iterator[tuple[tuple[int, ...], Array]]:
        """Each cell's index and realisations, with only a few cells in memory at once."""
        shape = self.description.shape(output)
        if not shape:
            yield (), self.values(output)
            return
        width = chunking.width_for(shape[-1])
        with self._opened() as file:
            dataset = file[output]
            for head, start in product(np.ndindex(shape[:-1]), range(0, shape[-1], width)):
                slab = dataset[:, *head, start : start + width]
                for offset in range(slab.shape[1]):
                    yield (*head, start + offset), slab[:, offset].copy()
                del slab  # before the next one is read
