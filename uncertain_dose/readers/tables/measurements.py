"""A column of measurements as numbers in one unit, with those below a limit marked."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from uncertain_dose.errors import InputError, located
from uncertain_dose.messages import Message
from uncertain_dose.models.schema import listed
from uncertain_dose.readers.margins import Result, split_result
from uncertain_dose.readers.numbers import split_quantity
from uncertain_dose.readers.tables import flags, selection, stated_units
from uncertain_dose.readers.tables.flags import Meaning
from uncertain_dose.readers.tables.quantities import ColumnUnits, TableKeys
from uncertain_dose.readers.tables.selection import plain
from uncertain_dose.readers.tables.table import Row, Table, faults_of, read_table
from uncertain_dose.readers.values import read_number, split_censored
from uncertain_dose.sampling.fitting import Measurements

_CODE = re.compile(r"-?(9{3,}(\.9+)?|99\.9+|8{4,}|7{4,}|3276[78]|65535)|-(99|888|777|9\.99+)")


def _texts(raw: Any) -> Any:
    return [str(x) if type(x) in (int, float) else x for x in listed(raw)]


Cells = Annotated[list[str], BeforeValidator(_texts)]


class Column(TableKeys):
    """The keys that say how to read the table."""

    column: str
    #: Only the rows with these cells count.
    where: dict[str, Annotated[Cells, Field(min_length=1)]] = Field(default_factory=dict)
    #: Rows that hold such a cell are left out, or are measurements whatever they look like.
    skip_rows: Cells = Field(default_factory=list)
    keep_rows: Cells = Field(default_factory=list)
    missing: Cells = Field(default_factory=list)
    allow_negative: bool = False
    #: Columns that hold "<", and the detection limit of each row.
    flag_column: str | None = None
    flags: dict[str, Meaning] = Field(default_factory=dict)
    limit_column: str | None = None
    detection_limit: Any = None
    skip_without_limit: bool = False

    def headings(self) -> list[str]:
        named = [self.flag_column, self.limit_column, self.unit_column, *self.where]
        return [self.column, *filter(None, named)]

    def without_skipped(self, table: Table) -> Table:
        words = set(map(plain, self.skip_rows))
        return replace(table, rows=tuple(r for r in table.rows if not selection.holds(r, words)))


class ColumnReader:
    """Reads the selected `rows` into `unit`."""

    def __init__(self, table: Table, rows: Sequence[Row], spec: Column, unit: str) -> None:
        if spec.flags and not spec.flag_column:
            raise InputError(
                Message("flags explains the marks in a column; name it as flag_column")
            )
        self.table, self.spec, self.unit = table, spec, unit
        self.position = table.index(spec.column)
        self._flag_at, self._limit_at = (
            table.index(name) if name else None for name in (spec.flag_column, spec.limit_column)
        )
        columns = [at for at in (self.position, self._limit_at) if at is not None]
        labels = [at for at in (self._flag_at, *map(table.index, spec.where)) if at is not None]
        self._units = ColumnUnits(table, rows, columns, spec, unit, labels)
        self.rows, self.warnings = self._units.rows, self._units.warnings
        self._meanings = {plain(mark): meaning for mark, meaning in spec.flags.items()}
        self._missing = set(map(self._comparable, spec.missing))
        self._kept = set(map(plain, spec.keep_rows))
        self._units_read: set[str] = set()
        #: Each measurement's number as written, its value, and whether it is only a limit.
        self.found: dict[Row, tuple[float, float, bool]] = {}
        self._without_limit = 0
        #: The stated uncertainty of each detected value that has one, as a share of the value.
        self.margins: list[float] = []

    def read(self) -> Measurements:
        table, spec = self.table, self.spec
        if spec.flag_column is None:
            named = [at for at in (self._limit_at, self._units.position) if at is not None]
            flags.refuse_unnamed_flags(table, self.rows, self.position, named)
        labels = [at for at in range(len(table.header)) if at not in (self.position, self._flag_at)]
        selection.refuse_summaries(table, self.rows, self.position, labels, self._kept)
        table.refuse(chain(faults_of(self.rows, self._read_row), self._codes()), spec.column)
        if not self.found:
            raise InputError(
                Message("column '{column}' has no values; choose another", column=spec.column),
                at=table.path,
            )
        _, values, censored = map(np.array, zip(*self.found.values(), strict=True))
        place, warn = (spec.file, spec.column), self.warnings.append
        if count := self._without_limit:
            warn(
                Message(
                    "Rows below an unknown detection limit were left out, which raises the mean, "
                    "{count} in all: {place}.",
                    count=count,
                    place=place,
                )
            )
        if count := len(self.rows) - len(values) - self._without_limit:
            warn(
                Message(
                    "Empty cells were left out as not measured, {count} in all: {place}.",
                    count=count,
                    place=place,
                )
            )
        for cell, count in selection.doubtful_rows(table, spec.where, self.position).items():
            warn(
                Message(
                    "Rows that may belong to the selection were left out, {count} in all: {place}.",
                    count=count,
                    place=(*place, cell),
                )
            )
        if len(values) > 3 and values[-1] and math.isclose(values[-1], sum(values[:-1])):
            warn(
                Message(
                    "The last value is the sum of the others; remove it if it is a total: {place}.",
                    place=place,
                )
            )
        return Measurements(values, censored)

    @property
    def written_unit(self) -> str:
        """The unit of the cells that were read."""
        return self.spec.unit or min(self._units_read, default="")

    def setting(self, key: str, raw: Any, written: str = "") -> float:
        """A key such as `max`. A bare number is in the unit of the cells."""
        written = self.spec.unit or written or self.written_unit
        with located(key):
            is_bare = not (isinstance(raw, str) and split_quantity(raw)[1])
            if is_bare and not all(
                stated_units.same(written, other, self.unit) for other in self._units_read
            ):
                raise InputError(
                    Message(
                        'the rows differ in unit, so write one here, such as "{given} {written}"',
                        given=str(raw),
                        written=written,
                    )
                )
            return read_number(raw, self.unit, written)

    def _unit_of(self, row: Row, own: str) -> str:
        written = self._units.of(row, self.position, own)
        if self.unit and not written:
            raise InputError(
                Message('say which unit the column is in, such as unit = "{unit}"', unit=self.unit)
            )
        return written

    def _comparable(self, text: str) -> str | float:
        try:
            return self.table.number(text)
        except InputError:
            return plain(text)

    def _is_missing(self, text: str) -> bool:
        listed_here = bool(self._missing) and self._comparable(text) in self._missing
        return listed_here or flags.is_not_measured(text)

    def _read_row(self, row: Row) -> None:
        text = row.cells[self.position]
        flag = "" if self._flag_at is None else row.cells[self._flag_at]
        meaning = flags.meaning_of(flag, self._meanings)
        is_missing = self._is_missing(text)
        if meaning == "missing" or (is_missing and meaning != "below"):
            return
        if is_missing or flags.is_below(text):
            if (limit := self._limit(row, text or flag)) is None:
                self._without_limit += 1
                return
            number, value, censored = math.nan, limit, True
        else:
            digits, censored = split_censored(text)
            number, own, margin = self._quantity(digits)
            self._units_read.add(written := self._unit_of(row, own))
            value = read_number(number, self.unit, written)
            censored = censored or meaning == "below"
            if margin and value and not censored:
                self.margins.append(
                    read_number(margin, self.unit, written, width=True) / abs(value)
                )
        if censored and value <= 0:
            raise InputError(
                Message(
                    "a detection limit must be above 0, not {value:g}; correct the cell",
                    value=value,
                )
            )
        self.found[row] = number, value, censored

    def _quantity(self, text: str) -> Result:
        if text.startswith((">", "≥")):
            raise InputError(
                Message(
                    "'{text}' is above the method's range, and would be read too low; give an "
                    "estimate of the value",
                    text=text,
                )
            )
        if not any(map(str.isdigit, text)):
            raise InputError(
                Message(
                    "'{text}' is not a number; write ND if nothing was detected, or missing = "
                    '["{text}"] if nothing was measured',
                    text=text[:60],
                )
            )
        result = split_result(text, decimal_mark=self.table.decimal_mark, like=self.unit)
        own = result.unit
        # "0.5 J" and "5 m" are not read as quantities; a unit in a cell must be unmistakable.
        if own and not (stated_units.is_unit(own) or own in (self.spec.unit, self.unit)):
            raise InputError(
                Message(
                    "'{text}' is not a number; move '{own}' to its own column",
                    text=text[:60],
                    own=own[:60],
                )
            )
        return result

    def _limit(self, row: Row, mark: str) -> float | None:
        at = self._limit_at
        if at is not None and not self._is_missing(row.cells[at]):
            number, own, _ = self._quantity(split_censored(row.cells[at])[0])
            stated = own or next(iter(self._units.headed(at, self.unit)), "")
            written = stated_units.checked(stated, self.unit) or self._unit_of(row, "")
            return read_number(number, self.unit, written)
        if (limit := self.spec.detection_limit) is None:
            if self.spec.skip_without_limit:
                return None
            raise InputError(
                Message(
                    "'{mark}' has no detection limit; write it as <0.01, give detection_limit or "
                    "limit_column, or leave such rows out with skip_without_limit = true",
                    mark=mark,
                )
            )
        if isinstance(limit, str) and split_quantity(limit)[1]:
            return self.setting("detection_limit", limit)
        self._units_read.add(written := self._unit_of(row, ""))
        return self.setting("detection_limit", limit, written)

    def _codes(self) -> Iterator[tuple[Row, Message]]:
        """Loggers write -999, 9999 or -1 where they have no value."""
        numbers = np.array([number for number, _, _ in self.found.values()])
        coded = np.array([bool(_CODE.fullmatch(f"{number:.10g}")) for number in numbers], bool)
        coded &= np.abs(numbers) > 2 * np.nanmax(np.abs(numbers[~coded]), initial=0)
        for (row, (_, value, _)), is_code in zip(self.found.items(), coded, strict=True):
            is_negative = value < 0 and not self.spec.allow_negative
            if (is_code or is_negative) and not selection.holds(row, self._kept):
                text = row.cells[self.position]
                key = f'keep_rows = ["{text}"]' if is_code else "allow_negative = true"
                fault = Message(
                    "'{text}' looks like a code for a missing value; write missing = [\"{text}\"], "
                    "or {key} if it was measured",
                    text=text,
                    key=key,
                )
                yield row, fault


def open_column(spec: Column, path: Path, unit: str) -> ColumnReader:
    """The reader of the rows that `spec` selects from the table in `path`."""
    table = read_table(path, columns=spec.headings(), sheet=spec.sheet)
    return column_of(spec, spec.without_skipped(table), unit)


def column_of(spec: Column, table: Table, unit: str) -> ColumnReader:
    """The same for a table that is open."""
    fix = Message(
        "correct the cell, list both spellings in `where`, or leave the row out with skip_rows"
    )
    return ColumnReader(table, selection.selected_rows(table, spec.where, fix), spec, unit)
