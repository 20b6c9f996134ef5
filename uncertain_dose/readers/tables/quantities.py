"""The unit of each number in a table, from all that the table and the study say of it."""

import math
import re
from collections.abc import Collection, Sequence
from functools import cache
from itertools import pairwise

from uncertain_dose.errors import InputError, located
from uncertain_dose.messages import Message, Unit
from uncertain_dose.models.schema import Section
from uncertain_dose.readers import units
from uncertain_dose.readers.tables import periods, stated_units
from uncertain_dose.readers.tables.stated_units import OVERRULE, checked, is_unit, respelled
from uncertain_dose.readers.tables.table import DASHES, NUMERIC, WORDS, Row, Table

_UNIT_HEADING = re.compile(
    r"(?<![^\W_])(?:units?|uom|ед\.? ?изм\w*|единиц\w+|размерность)(?![^\W_])|^ед\.?$",
    re.IGNORECASE,
)
_MULTIPLIER = re.compile(r"множитель|множнік|multiplier|scale factor", re.IGNORECASE)
_EXPONENT = re.compile(r"порядок|степень|exponent", re.IGNORECASE)
#: This may be a multiplier, but "Коэффициент очистки" is another quantity.
_FACTOR = re.compile(
    r"(?:поправочный |масштабный )?(?:к[оа]эф\w*\.?|к-т)(?: пересч[её]та)?|масштаб"
    r"|(?:conversion |correction |scaling )?(?:factor|coef\w*\.?)|scale",
    re.IGNORECASE,
)
_TIMES = re.compile(r"[×*·xх] ?(?=10)")
_COUNTER = re.compile(r"[\W\d]*(?:п/п|no?|id|год|г|year|month|day|count)?[\W\d]*", re.IGNORECASE)
_NOTICE = re.compile(r"\(|[×x*] ?10|(?:в|in|ед\w*\.?|units?)\W|\w+/", re.IGNORECASE)
_FOOTNOTE = re.compile(r"\*|прим|заўваг|notes?\b|все |all ", re.IGNORECASE)


def _numbering(table: Table) -> Row | None:
    """The row 1, 2, 3 that numbers the columns of a form, unless it could be the first of data."""
    numbers = tuple(str(at) for at in range(1, len(table.header) + 1))
    for row, below in pairwise(table.rows[:3]):
        is_label = re.search(r"[^\W\d]|\d[./-]\d+[./-]\d", below.cells[0])
        if row.cells == numbers and (len(numbers) > 4 or (len(numbers) > 1 and is_label)):
            return row
    return None


class TableKeys(Section):
    """The keys of any table that a study names."""

    file: str
    sheet: str | int | None = None
    unit: str = ""
    unit_column: str | None = None
    table_units: bool = True


class ColumnUnits:
    """The units of the numbers in `columns`, which must convert to `target` if that is known.

    `rows` are the given ones without a row of units. `labels` are columns of names.
    """

    def __init__(
        self,
        table: Table,
        rows: Sequence[Row],
        columns: Sequence[int],
        keys: TableKeys,
        target: str | None,
        labels: Collection[int] = (),
    ) -> None:
        self._table, self._keys, self._target = table, keys, target
        #: What may change the numbers, but cannot be told from a sound table.
        self.warnings: list[Message] = []
        numbering = _numbering(table)
        first = next((row for row in table.rows if row is not numbering and columns), None)
        below = first.cells[columns[0]].strip("()[]") if first else ""
        under = first if is_unit(below) or units.is_unit(below, "Bq") else None
        self._under = (
            [stated_units.as_rate(cell.strip("()[]"), keys.unit) for cell in under.cells]
            if under
            else [""] * len(table.header)
        )
        self.rows = [row for row in rows if row is not under and row is not numbering]
        others = [at for at in range(len(table.header)) if at not in (*columns, *labels)]
        self.position = table.index(keys.unit_column) if keys.unit_column else None
        if keys.table_units and keys.unit_column is None:
            self.position = self._find_column(others)
        table.refuse_uncalculated(self.rows, [*columns, *labels, self.position])
        filled = [at for at in others if any(row.cells[at] for row in self.rows)]
        rivals = [
            at for at in others if any(NUMERIC.fullmatch(r.cells[at]) for r in self.rows[:20])
        ]
        self._rivals = [table.header[at] for at in rivals]
        cited = [at for at in labels if re.match("(?i)source|reference|ссылк", table.header[at])]
        for at in columns:
            self._check_commas(at, at + 1 in others or at + 1 in cited)
        for at in filled if keys.table_units else ():
            self._check_factors(at)
        # A unit over the names, or over nothing, can only speak of the numbers beside it.
        empty = [at for at in others if at not in filled]
        spare = [*labels, *(at for at in empty if _NOTICE.match(table.header[at]))]
        self._titles = [*table.comments, *(table.header[at] for at in spare)]
        self._titles += [
            row.cells[0]
            for row in table.rows[-10:]
            if _FOOTNOTE.match(row.cells[0]) and not any(row.cells[1:])
        ]
        tier = {at: cell for at, cell in enumerate(table.above) if at in (*columns, *rivals)}
        is_tier = sum(is_unit(cell) or periods.is_period(cell) for cell in tier.values()) > 1
        self._tier = tier if is_tier else {}
        self._agreed = cache(self._agree)
        self._notes = [at for at in filled if at != self.position and keys.table_units]
        self._noted = cache(stated_units.unit_in_note)

    def of(self, row: Row, at: int, own: str) -> str:
        """The one unit that a cell, its row, its heading and the study agree on, or nothing."""
        has_cell = self.position is not None and self._keys.table_units
        cell = row.cells[self.position or 0] if has_cell else ""
        written = self._agreed(at, own, cell)
        for column in self._notes if written and not (own or cell) else ():
            if WORDS.match(self._table.header[column]) and (
                noted := self._noted(row.cells[column], stated_units.known(written))
            ):
                self._agreed(at, noted, "")
        return written

    def titles(self, at: int) -> list[str]:
        """The titles of a column. Of a row of units or periods over the header, it has one cell."""
        if not self._tier:
            return self._titles
        # A merged cell is empty after its first column.
        first = at if periods.TOTAL.match(self._table.header[at]) else 0
        own = [cell for column, cell in self._tier.items() if first <= column <= at and cell]
        shared = [cell for column, cell in enumerate(self._table.above) if column not in self._tier]
        shared = [cell for cell in shared if not periods.is_period(cell)]  # "Месяц" heads the row
        whole = ", ".join(filter(None, self._table.above))
        return [*own[-1:], *shared, *(title for title in self._titles if title != whole)]

    def notes(self, row: Row) -> list[str]:
        """The row's cells that are neither names, units nor the numbers read."""
        return [row.cells[at] for at in self._notes]

    def headed(self, at: int, like: str) -> list[str]:
        """The units in a column's heading and under it."""
        if not self._keys.table_units:
            return []
        heading, later = self._heading(at), self._table.header[at + 1 :]
        # An unquoted `c, ug/m3` falls into two headings, which leaves the last column empty.
        if later and is_unit(later[0]) and not any(row.cells[-1] for row in self._table.rows):
            heading = f"{heading}, {later[0]}"
        with located(Message("heading of column {number}", number=at + 1)):
            return [
                *filter(None, [stated_units.unit_in(heading, like), checked(self._under[at], like)])
            ]

    def _heading(self, at: int) -> str:
        """A column's heading, unless it is ignored or only spells out the study's unit."""
        heading, keys = self._table.header[at], self._keys
        return heading if keys.table_units and not stated_units.spells(heading, keys.unit) else ""

    def _check_commas(self, at: int, next_is_unread: bool) -> None:
        """A column of whole numbers beside ours may be its decimals, unless it shows otherwise."""
        split = self._table.refuse_split_numbers(at, next_is_unread=next_is_unread)
        heading = self._table.header[at + 1] if split else ""
        is_constant = len(split) > 2 and len({row.cells[at + 1] for row in split}) == 1
        if not (_COUNTER.fullmatch(heading) or is_constant or stated_units.any_unit(heading)):
            self.warnings.append(
                Message(
                    "'{whole},{rest}' is read as {whole}, with {rest} in the column '{heading}'. "
                    "If "
                    "it is one number, part the cells with semicolons: {file}, line {line}.",
                    whole=split[0].cells[at],
                    rest=split[0].cells[at + 1],
                    heading=heading,
                    file=self._keys.file,
                    line=split[0].line,
                )
            )

    def _check_factors(self, at: int) -> None:
        """A column of multipliers is never applied, for it may have been already."""
        heading, cells = self._table.header[at], [row.cells[at] for row in self.rows]
        has_sign = all(_TIMES.match(cell) for cell in cells if cell)
        is_sure = has_sign or _MULTIPLIER.match(heading) or _EXPONENT.fullmatch(heading)
        if not (is_sure or _FACTOR.fullmatch(heading)):
            return
        try:
            factors = {
                self._table.number(_TIMES.sub("", c, 1) if has_sign else c)
                for c in cells
                if c not in ("", *DASHES)
            }
        except InputError:
            factors = {math.nan}
        rows = range(1, len(self._table.rows) + 1)  # "Порядок" may be the order of the rows
        if factors <= {1} or (_EXPONENT.fullmatch(heading) and factors <= set(rows)):
            return
        if is_sure or all(factor > 0 and math.log10(factor) % 1 == 0 for factor in factors):
            raise InputError(
                Message(
                    "the column '{column}' holds a multiplier; write the values in full, or "
                    "{overrule}",
                    column=heading,
                    overrule=OVERRULE,
                ),
                at=self._table.path,
            )
        self.warnings.append(
            Message(
                "The column '{column}' of {file} is not applied to the values. If it is their "
                "multiplier, write them in full.",
                column=heading,
                file=self._keys.file,
            )
        )

    def _agree(self, at: int, own: str, cell: str) -> str:
        key, cell = (units.NO_UNIT if text in DASHES else text for text in (self._keys.unit, cell))
        heading = self._heading(at)
        local = [stated_units.as_rate(text, key) for text in (own, cell) if text]
        like, guess = self._target, []
        if like is None:
            tail = stated_units.as_rate(stated_units.split_heading(heading)[1], key)
            tail = units.NO_UNIT if tail in DASHES else tail
            said = [key, *local, self._under[at], stated_units.any_unit(heading), tail]
            like = next(filter(None, said), "")
            guess = [tail] if tail == like or units.is_unit(tail) else []
            like = "" if like == units.NO_UNIT else stated_units.known(like)
        headed = self.headed(at, like)
        stated = [checked(text, like) for text in (*local, *headed, *guess) if text]
        written, *others = [*stated, *filter(None, [key])] or [""]
        for other in others:
            if stated_units.same(written, other, like):
                continue
            if other == key:
                raise InputError(
                    Message(
                        'the table says {written}, but the study says unit = "{key}"; correct '
                        "that key, or remove it to take the table's units",
                        written=Unit(written),
                        key=key,
                    )
                )
            raise InputError(
                Message(
                    "the table says both {written} and {other}, but a number needs exactly one "
                    "unit; correct one of them",
                    written=Unit(written),
                    other=Unit(other),
                )
            )
        # A row's own unit overrides a title, and so does a heading among other columns.
        if self._keys.table_units and written and not (self._rivals and headed):
            for title in [*self.titles(at), heading]:
                stated_units.check_title(title, written, like, only_multiplier=bool(local))
            if not stated and (found := stated_units.concentration_in(self.titles(at), written)):
                self._check_concentration(*found, written)
        return written

    def _check_concentration(self, title: str, unit: str, written: str) -> None:
        """The unit that closes a title is that of the numbers, if the table has no others."""
        closes = re.search(r"/ ?(?:куб\. ?)?[\w^]+[).\] ]*(?:, [\d\W]*г?\.?)?$", title)
        if closes and all(map(_COUNTER.fullmatch, self._rivals)):
            raise stated_units.another_unit(title, unit, written)
        self.warnings.append(
            Message(
                "A title of {file} names {unit}, but the values are read as releases in {written}.",
                file=self._keys.file,
                unit=Unit(unit),
                written=Unit(written),
            )
        )

    def _find_column(self, others: Sequence[int]) -> int | None:
        """The position of the column that gives each row's unit, if there is one."""
        header, like, found = self._table.header, self._target or self._keys.unit, {}
        for at in others:
            cells = {row.cells[at] for row in self.rows} - {""}
            is_headed = _UNIT_HEADING.search(header[at])
            rates = {
                stated_units.as_rate(cell, self._keys.unit) for cell in cells if len(cells) < 20
            }
            if stated_units.LIMIT.search(header[at]):  # a bare amount here is that of the limit
                rates &= cells
            if cells and (is_headed or any(map(is_unit, rates))):
                fits = any(units.is_unit(respelled(cell), like) for cell in cells | rates)
                has_units = is_headed and not all(map(NUMERIC.fullmatch, cells))
                if fits or has_units or self._target is not None:
                    found[at] = fits
        choices = [at for at, fits in found.items() if fits] or list(found)
        if len(choices) > 1:
            raise InputError(
                Message(
                    "columns '{first}' and '{second}' may each hold the unit; name one as "
                    'unit_column, or write unit_column = ""',
                    first=header[choices[0]],
                    second=header[choices[1]],
                ),
                at=self._table.path,
            )
        return choices[0] if choices else None
