"""Read a user's table, from delimited text or a spreadsheet, as cells of text."""

import re
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from uncertain_dose.errors import Fault, InputError, located, nearest
from uncertain_dose.messages import Message, Text, first_few, plural
from uncertain_dose.readers.files import File, is_workbook, line_of, read_bytes
from uncertain_dose.readers.numbers import decimal_mark_of, parse_number
from uncertain_dose.readers.tables import delimited
from uncertain_dose.readers.tables.delimited import COMMENT, FIRST_ROWS
from uncertain_dose.readers.tables.delimited import lines_of as lines_of
from uncertain_dose.readers.tables.stated_units import is_unit, split_heading
from uncertain_dose.readers.tables.workbooks import UNCALCULATED, read_sheets

#: Fifty years of hourly observations are 438 000 rows.
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
#: As many rows of the 71 columns of TMY3 are 31 million cells.
MAX_CELLS = 40_000_000
#: A column is read no further after this many different faults, or this many faulty rows.
_MOST_FAULTS, _MOST_FAULTY_ROWS = 20, 1000
DASHES = ("-", "–", "—")
NUMERIC = re.compile(r"[-+]?[\d.,]+")
#: Headings of columns that hold words, where digits alone are likely the rest of a number.
WORDS = re.compile(
    r"$|(?:notes?|comments?|remarks?|description|info)\b"
    r"|прим|коммент|замеч|замет|поясн|описан|заўваг",
    re.IGNORECASE,
)

_Value = TypeVar("_Value")
_NameTest = Callable[[str], bool]


class Row(NamedTuple):
    """Trimmed cells and the line of the file, or the row of the sheet, where they start."""

    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """Named columns of text. Names match in any letter case; errors name file, line and column."""

    path: Path
    header: tuple[str, ...]
    #: Each as wide as the header; empty rows are left out.
    rows: tuple[Row, ...]
    #: The ``#`` lines without their mark, and any titles above the header.
    comments: tuple[str, ...]
    #: Empty for a spreadsheet.
    delimiter: str
    #: The cells of the last title, which may be an upper tier of the header.
    above: tuple[str, ...] = ()

    def has(self, column: str) -> bool:
        """Whether there is a column of this name."""
        return _key(column) in map(_key, self.header)

    def index(self, column: str) -> int:
        """The position of the one column of this name."""
        found = [at for at, name in enumerate(self.header) if _key(name) == _key(column)]
        if not found:
            hint = nearest(column, filter(None, self.header))
            raise InputError(
                Message("there is no column '{column}'; {fix}", column=column, fix=hint),
                at=self.path,
            )
        if len(found) > 1:
            raise InputError(
                plural(
                    "{count} column is named '{column}'; keep one",
                    "{count} columns are named '{column}'; keep one",
                    count=len(found),
                    column=column,
                ),
                at=self.path,
            )
        return found[0]

    def texts(self, column: str) -> list[str]:
        """The cells of a column."""
        position = self.index(column)
        self.refuse_uncalculated(self.rows, [position])
        return [row.cells[position] for row in self.rows]

    def parse(self, column: str, convert: Callable[[str], _Value]) -> list[_Value]:
        """A column passed through `convert`, which is called once for each distinct cell."""
        texts, at, read = self.texts(column), self.index(column), cache(convert)
        self.refuse_split_numbers(at)
        try:
            return list(map(read, texts))
        except InputError:
            self.refuse(faults_of(self.rows, lambda row: read(row.cells[at])), column)
            raise

    def number(self, text: str) -> float:
        """The number in a cell, read by this table's convention."""
        if not text:
            raise InputError(Message("the cell is empty; give a number"))
        return parse_number(text, decimal_mark=self.decimal_mark)

    def numbers(self, column: str) -> list[float]:
        """A column of numbers with no empty cells."""
        return self.parse(column, self.number)

    def place(self, row: Row, column: str | None = None) -> Message:
        """The file and line of a row, or of its cell in `column`."""
        where = {"path": self.path, "line": row.line}
        if column is None:
            return Message("{path}, line {line}", **where)
        return Message("{path}, line {line}, column '{column}'", column=column, **where)

    def refuse(self, faults: Iterable[tuple[Row, Text]], column: str | None = None) -> None:
        """Raise any faults of rows all at once. Rows with the same fault share an entry."""
        rows: dict[Text, list[Row]] = {}
        for count, (row, text) in enumerate(faults, 1):
            rows.setdefault(text, []).append(row)
            if is_cut := len(rows) == _MOST_FAULTS or count == _MOST_FAULTY_ROWS:
                break
        found: list[Fault] = []
        for text, (first, *others) in sorted(rows.items(), key=lambda entry: entry[1][0].line):
            if others:
                lines = first_few([other.line for other in others], 5)
                text = Message(
                    "{fault} (other lines with this fault: {lines})", fault=text, lines=lines
                )
            if is_cut and len(found) == len(rows) - 1:
                text = Message(
                    "{fault}. The check stopped at line {line}", fault=text, line=row.line
                )
            found.append(Fault(text, (self.place(first, column),)))
        if found:
            raise InputError(*found) from None

    def refuse_uncalculated(self, rows: Collection[Row], columns: Iterable[int | None]) -> None:
        """A formula with no result is neither 0 nor empty. It does no harm where it is not read."""
        fault = Message(
            "the formula was never calculated; open the file in Excel, recalculate it and save it"
        )
        for at in () if self.delimiter else (at for at in columns if at is not None):
            self.refuse(((r, fault) for r in rows if r.cells[at] == UNCALCULATED), self.header[at])

    def refuse_split_numbers(self, at: int, *, next_is_unread: bool = False) -> list[Row]:
        """Between commas, ``0,9`` is two cells. Gives the rows where that may not be meant."""
        if self.delimiter != "," or at + 1 == len(self.header):
            return []
        heading = self.header[at + 1]
        is_wordy = WORDS.match(heading) or is_unit(heading)
        split = [
            row
            for row in (self.rows if is_wordy or next_is_unread else ())
            if delimited.WHOLE.fullmatch(row.cells[at])
            and delimited.FRACTION.fullmatch(row.cells[at + 1])
        ]
        if not split or any(decimal_mark_of(row.cells[at]) for row in self.rows):
            return []
        zeros = sum(row.cells[at] == "0" and row.cells[at + 1] != "0" for row in split)
        if is_wordy or zeros > len(self.rows) / 2:
            whole, rest = split[0].cells[at : at + 2]
            raise InputError(
                Message(
                    "'{whole},{rest}' may be one number with a decimal comma, or '{column}' and "
                    "'{heading}'; part the cells with semicolons, or write {whole}.{rest} for one "
                    "number and {whole}.0,{rest} for two cells",
                    whole=whole,
                    rest=rest,
                    column=self.header[at],
                    heading=heading,
                ),
                at=self.place(split[0]),
            )
        return split

    @cached_property
    def decimal_mark(self) -> str | None:
        """The mark that the table's numbers agree on, where that settles what ``1,000`` is."""
        cells = set(chain.from_iterable(row.cells for row in self.rows))
        marks = set(map(decimal_mark_of, cells)) - {None}
        # In a workbook only text has commas, and any number is given a point.
        if marks == {","} or ("," in marks and not self.delimiter):
            return ","
        # Outside comma-separated text, a comma among points may well be a decimal comma.
        return "." if marks == {"."} and self.delimiter == "," else None


def faults_of(rows: Iterable[Row], read: Callable[[Row], object]) -> Iterator[tuple[Row, Text]]:
    """Call `read` on each row, and give what is wrong with those on which it fails."""
    for row in rows:
        try:
            read(row)
        except InputError as error:
            yield row, error.message


def read_table(
    path: str | Path,
    *,
    columns: Collection[str] = (),
    sheet: str | int | None = None,
    is_akin: _NameTest = lambda _: False,
) -> Table:
    """Read comma-, semicolon- or tab-separated text, or a spreadsheet.

    The header is the first row that holds the most of `columns`, the names that the caller
    expects. If none is found, it is the first row that fills over half of the table's width.
    Headings that pass `is_akin` also show that a sheet may hold the table.
    """
    file = File(Path(path), read_bytes(path))
    if sheet is not None and not is_workbook(file.content):
        raise InputError(Message("this is text, which has no sheets; remove `sheet`"), at=path)
    return parse_table(file, one_of(columns), sheet=sheet, is_akin=is_akin)


def parse_table(
    file: File,
    is_expected: _NameTest,
    *,
    sheet: str | int | None = None,
    is_akin: _NameTest = lambda _: False,
) -> Table:
    """As `read_table`, for a file that is open and a test of whether a cell names a column."""

    def is_named(cell: str) -> bool:
        return is_expected(cell) or is_expected(split_heading(cell)[0])

    text = None if is_workbook(file.content) else file.text
    with located(file.path):
        if text is None:
            delimiter = ""
            rows = _sheet_rows(file.content, lambda cell: is_named(cell) or is_akin(cell), sheet)
        else:
            check_size(text.count("\n"))
            delimiter = delimited.delimiter_of(text)
            check_size(cells=text.count(delimiter))
            rows = _rows(delimited.read_lines(text, delimiter))

        header = _header(rows, is_expected, is_named)
        check_size(len(rows) - 1, len(header.cells), len(rows) * len(header.cells))
        comments, body = [], []
        for row in rows:
            if row.line < header.line or (_is_comment(row) and row is not header):
                comments.append(", ".join(filter(None, row.cells)).removeprefix("#").strip())
            elif row.cells != header.cells:  # files joined end to end repeat the header
                body.append(_padded(row, len(header.cells)))
    above = next((row.cells for row in reversed(rows) if row.line < header.line), ())
    titles = tuple(filter(None, comments))
    return Table(file.path, header.cells, tuple(body), titles, delimiter, above)


def one_of(columns: Collection[str]) -> _NameTest:
    """A test for these names of columns, in any letter case."""
    keys = set(map(_key, columns))
    return lambda name: _key(name) in keys


def check_size(rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a table that is larger than any real one."""
    if rows > MAX_ROWS:
        raise InputError(
            Message("the table is over the limit of {limit} rows; make it smaller", limit=MAX_ROWS)
        )
    if columns > MAX_COLUMNS:
        raise InputError(
            Message(
                "the table is over the limit of {limit} columns; make it smaller", limit=MAX_COLUMNS
            )
        )
    if cells > MAX_CELLS:
        raise InputError(
            Message(
                "the table is over the limit of {limit} cells; make it smaller", limit=MAX_CELLS
            )
        )


def _key(name: str) -> str:
    return " ".join(name.casefold().replace("_", " ").split())


def _is_comment(row: Row) -> bool:
    return COMMENT.match(row.cells[0]) is not None and not re.fullmatch("#{3,}", row.cells[0])


def _row(line: int, cells: Iterable[str]) -> Row:
    # Long records repeat a few phrases, so interning keeps them small.
    trimmed = [sys.intern(cell.strip()) for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return Row(line, tuple(trimmed))


def _padded(row: Row, width: int) -> Row:
    if len(row.cells) > width:
        raise InputError(
            Message(
                "'{cell}' is in cell {number}, but the header names {width}; name that column, "
                "or, if the comma is a decimal comma, part the cells with semicolons (for a "
                "single column, add the first line sep=;)",
                cell=row.cells[-1][:60],
                number=len(row.cells),
                width=width,
            ),
            at=line_of(row.line),
        )
    return Row(row.line, row.cells + ("",) * (width - len(row.cells)))


def _matches(row: Row, is_expected: _NameTest) -> int:
    return len({_key(cell) for cell in row.cells[:MAX_COLUMNS] if is_expected(cell)})


def _header(rows: list[Row], is_expected: _NameTest, is_named: _NameTest) -> Row:
    first = list(islice((row for row in rows if not _is_comment(row)), FIRST_ROWS))
    if not first:
        raise InputError(Message("there is no table in the file; it needs a header and rows"))
    best = max(first, key=lambda row: (_matches(row, is_expected), _matches(row, is_named)))
    if _matches(best, is_expected):
        return best
    filled = [sum(map(bool, row.cells)) for row in first]
    header = next(row for row, count in zip(first, filled, strict=True) if count > max(filled) / 2)
    if all(NUMERIC.fullmatch(cell) for cell in header.cells if cell):
        raise InputError(
            Message("numbers come before any header; name the columns"), at=line_of(header.line)
        )
    return header


def _rows(numbered: Iterable[tuple[int, Iterable[str]]]) -> list[Row]:
    return [row for line, cells in numbered if (row := _row(line, cells)).cells]


def _sheet_rows(content: bytes, is_akin: _NameTest, wanted: str | int | None) -> list[Row]:
    """The rows of the `wanted` sheet, or of the one sheet that may hold the table."""
    cells, hidden = read_sheets(content)
    if wanted is not None:
        for name in sorted(cells, key=lambda name: name != str(wanted)):
            if _key(name) == _key(str(wanted)):
                return _rows(enumerate(cells[name], start=1))
        raise InputError(
            Message(
                "there is no sheet '{sheet}'; {fix}", sheet=wanted, fix=nearest(str(wanted), cells)
            )
        )
    sheets = {name: rows for name in cells if (rows := _rows(enumerate(cells[name], start=1)))}
    scores = {
        name: max(_matches(row, is_akin) for row in rows[:FIRST_ROWS])
        for name, rows in sheets.items()
    }
    # Two expected columns make a table, even if another sheet has more of them.
    best = [name for name, score in scores.items() if score >= min(max(scores.values()), 2)]
    unseen = sorted(hidden.intersection(best))
    if len(best) > 1 and unseen:
        raise InputError(
            Message(
                "sheets {sheets} may each hold the table, counting the hidden {hidden}; name one "
                "as `sheet`",
                sheets=best,
                hidden=unseen,
            )
        )
    if len(best) > 1:
        raise InputError(
            Message("sheets {sheets} may each hold the table; name one as `sheet`", sheets=best)
        )
    if unseen and len(sheets) > 1:
        raise InputError(
            Message(
                "only the hidden sheet '{sheet}' has the expected headings; name the sheet to "
                "read as `sheet`",
                sheet=best[0],
            )
        )
    return sheets[best[0]] if best else []
