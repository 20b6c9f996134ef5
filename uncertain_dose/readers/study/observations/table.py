"""One table of `[[observations]]`, read by itself."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from statistics import median
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, Field

from uncertain_dose.engine.description import Label
from uncertain_dose.engine.model import Model
from uncertain_dose.errors import Fault, Faults, InputError, closest, located
from uncertain_dose.messages import Message
from uncertain_dose.models.faulty import Faulty, NoValueError
from uncertain_dose.models.schema import Exact, Section, key_path, unknown_key, validate_partly
from uncertain_dose.readers.margins import COVERAGE
from uncertain_dose.readers.study.observations.cells import Cells
from uncertain_dose.readers.study.observations.measured import Measured, check_unmixed, typed_values
from uncertain_dose.readers.study.observations.period import (
    as_stated,
    check_years_apply,
    read_releases,
)
from uncertain_dose.readers.study.observations.rows import chosen_labels, filed_values, one_label
from uncertain_dose.readers.study.reader import StudyReader
from uncertain_dose.readers.study.syntax import check_plain
from uncertain_dose.readers.tables.measurements import Column
from uncertain_dose.sampling.parameters import NON_NEGATIVE, Parameter, Range

#: A judgement of how well one post and its laboratory stand for what a built-in model computes.
SHARED_GSD = 1.5
#: With more, 90 % of the values would span over three powers of ten.
_WIDEST_GSD = 10

_Read = TypeVar("_Read")


def _scatter(gsd: float) -> float:
    if not 1 < gsd <= _WIDEST_GSD:
        raise InputError(
            Message(
                "this is a factor above 1 and at most {most}, not {gsd:g}; write 1.3 for values "
                "that scatter by about 30 %",
                most=_WIDEST_GSD,
                gsd=gsd,
            )
        )
    return gsd


def _shared(gsd: float) -> float:
    if not 1 <= gsd <= _WIDEST_GSD:
        raise InputError(
            Message(
                "this is a factor from 1 to {most}, not {gsd:g}; write 1.3 for an error of about "
                "30 %, or 1 for none",
                most=_WIDEST_GSD,
                gsd=gsd,
            )
        )
    return gsd


class Keys(Section):
    """With the keys of a monitoring file, all that a table may hold."""

    output: str
    where: dict[str, Any] = Field(default_factory=dict)
    values: Any = None
    unit: str = ""
    file: str | None = None
    column: Any = None
    by: dict[str, str] = Field(default_factory=dict)
    gsd: Annotated[float, Exact(), AfterValidator(_scatter)] | None = None
    shared_gsd: Annotated[float, Exact(), AfterValidator(_shared)] | None = None
    title: str = ""
    held_out: bool = False
    background: Any = None
    releases: dict[str, Any] = Field(default_factory=dict)
    years: Annotated[float, Exact("a", Range(0, 1000, low_excluded=True))] | None = None


_OF_A_FILE = Column.model_fields.keys() - Keys.model_fields.keys() - {"allow_negative"}


@dataclass(frozen=True)
class Written:
    """A table as it stands in the study, or in the `file` of a facility's `part`."""

    keys: Mapping[str, Any]
    number: int
    part: str = ""
    file: str = ""

    @property
    def place(self) -> str:
        return key_path(*(("parts", self.part) if self.part else ()), "observations", self.number)


@dataclass(frozen=True)
class Stated:
    """What one table says. Its parameters still lack their names."""

    written: Written
    keys: Keys
    cells: Cells
    measured: list[Measured]
    shared_gsd: float
    #: By the nuclide, or under None for all.
    backgrounds: Mapping[Label | None, Parameter]
    releases: Mapping[str, Parameter]


def read_written(written: Written, model: Model, reader: StudyReader) -> Stated:
    faults, raw = Faults(), written.keys
    check_plain(raw)
    reader = reader.inside(written.file) if written.file else reader
    known = [*Keys.model_fields, *_OF_A_FILE]
    of_file = {key: item for key, item in raw.items() if closest(key, known) in _OF_A_FILE}
    keys = validate_partly(Keys, {k: raw[k] for k in raw if k not in of_file}, reader, faults)
    with faults.part("gsd"):
        if keys.gsd is None:
            raise InputError(
                Message(
                    "this key is required; add the scatter of one value as a factor, such as "
                    "gsd = 1.5"
                )
            )
    with faults.part("output"):
        output = f"{written.part}." * bool(written.part) + keys.output
        if written.part and output not in model.description.outputs:
            raise InputError(
                Message(
                    "the facility has no output '{name}'; correct it, or remove the table",
                    name=output,
                )
            )
        cells = Cells(model.description, output)
    with faults.part():
        _check_file_keys(keys, raw)
    if keys.file is None:  # with a file, its own reader names the misspelt ones
        faults.add(*(Fault(unknown_key(key, known)) for key in of_file if key not in known))
    with faults.part():
        measured = _in_either_unit(partial(_measured, keys, of_file, cells, reader), keys, cells)
    with faults.part("background"):
        read = partial(_backgrounds, keys.background, cells, reader)
        backgrounds, units = _in_either_unit(read, keys, cells)
        if "" in units:
            used = {""}.union(*(each.units for each in measured))
            _in_either_unit(lambda: check_unmixed(used, cells.unit), keys, cells)
    with faults.part():
        releases = read_releases(keys.releases, model, cells.name, reader, written.place)
    with faults.part("years"):
        if isinstance(keys.years, float):
            check_years_apply(model, cells.name)
    faults.raise_any()
    shared = keys.shared_gsd or (SHARED_GSD if model.operation else 1.0)
    stated = Stated(written, keys, cells, measured, shared, backgrounds, releases)
    reader.warnings += _check_margins(stated)
    return stated


def _in_either_unit(read: Callable[[], _Read], keys: Keys, cells: Cells) -> _Read:
    """Laboratories give milk by the litre, which counts as a kilogram."""
    try:
        return read()
    except InputError as error:
        if not cells.is_milk(keys.where):
            raise
        cells.unit = "Bq/L"
        try:
            return read()
        except InputError as other:
            raise (other if "Bq/kg" in str(error) else error) from None
        finally:
            cells.unit = cells.output.unit


def _check_file_keys(keys: Keys, raw: Mapping[str, Any]) -> None:
    given = [key for key in raw if key in (*_OF_A_FILE, "column", "by")]
    if keys.file is None and keys.values is not None and given:
        raise InputError(
            Message("only a file takes {keys:and}; name the file, or remove that", keys=given)
        )


def _measured(
    keys: Keys, of_file: Mapping[str, Any], cells: Cells, reader: StudyReader
) -> list[Measured]:
    if isinstance(keys.values if keys.file is None else keys.column, Faulty):
        raise NoValueError
    if (keys.values is None) == (keys.file is None):
        raise InputError(Message("give either values, or a file with its column"))
    if keys.file is not None:
        own = {key: getattr(keys, key) for key in ("file", "column", "where", "unit")}
        return filed_values({**of_file, **own}, keys.by, cells, reader)
    faults, where = Faults(), {}
    for key in keys.where:
        with faults.part("where"):
            cells.dimension(key)
    with faults.part():
        chosen = chosen_labels(keys.where, cells)
        where = {dim: one_label(dim, labels) for dim, labels in chosen.items()}
        if not faults.found:
            with located("where"):
                cells.require_one(where, has_file=False)
    with faults.part():
        found = typed_values(keys.values, cells.whole(where), cells.unit, keys.unit)
    faults.raise_any()
    return [found]


def _backgrounds(
    raw: Any, cells: Cells, reader: StudyReader
) -> tuple[dict[Label | None, Parameter], set[str]]:
    """Also gives the units in which those above 0 are written."""
    if isinstance(raw, Faulty):
        raise NoValueError
    like = Parameter("", 0.0, unit=cells.output.unit, range=NON_NEGATIVE)
    is_table = isinstance(raw, Mapping) and raw.keys().isdisjoint({*reader.VALUE_KEYS, "gm"})
    dim = cells.substance if is_table else None
    found: dict[Label | None, Parameter] = {}
    faults, units = Faults(), set()
    for key, item in raw.items() if dim else [("", raw)] * (raw is not None):
        with faults.part(key):
            if (label := cells.label(dim, key) if dim else None) in found:
                raise InputError(Message("this is given twice; keep one"))
            given = reader.value(item, cells.unit)
            found[label] = as_stated(like, given, reader)
            units |= {given.written_unit} if given.nominal else set()
    faults.raise_any()
    return found, units


def _check_margins(stated: Stated) -> list[Message]:
    """A stated ± is not added to the scatter, so the two GSDs must have room for it."""
    margins = [margin for each in stated.measured for margin in each.margins]
    allowed = math.hypot(math.log(stated.keys.gsd or 1), math.log(stated.shared_gsd))
    if not margins or math.log1p(median(margins)) <= COVERAGE * allowed:
        return []
    return [
        Message(
            "The laboratory states ±{percent:.3g} %, which is more than gsd and shared_gsd allow "
            "for, so the result is too narrow; raise them: {place}.",
            percent=100 * median(margins),
            place=stated.written.place,
        )
    ]
