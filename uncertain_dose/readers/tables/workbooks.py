"""The cells of a spreadsheet, as text."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.readers.files import unpacking
from uncertain_dose.readers.numbers import ONE_MARK_EITHER_WAY

#: From A1 to the last filled row and column, over all sheets. Fifty hourly rp5 years are 13e6.
MAX_CELLS = 15_000_000
MAX_SHEETS = 200
#: Stands for a formula whose result is not in the file.
UNCALCULATED = "#UNCALCULATED!"

#: The library would read #REF! and the like as empty cells.
_ERROR_TYPE, _TEXT_TYPE = b' t="e"', b' t="str"'
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,7})(\d{1,10})"[^<>]*(?<!/)>(?!\s*</)')
_FORMULA = re.compile(
    rb"<(?P<space>(?:\w+:)?)c(?P<attributes>(?: [^<>]*)?)>\s*<(?P=space)f\b[^<>]*>"
    rb"(?:[^<]*</(?P=space)f>)?\s*(?:<(?P=space)v\b[^<>]*>(?P<result>[^<]*)(?:</(?P=space)v>)?)?"
    rb"\s*</(?P=space)c>"
)
#: An .xls FORMULA record whose result is empty text and whose flags are blank, as xlwt writes it.
_BLANK_FORMULA = re.compile(
    rb"(\x06\x00.{8})\x03\x00{5}\xff\xff(?=\x00{6}(.)\x00(.{0,255}))", re.DOTALL
)
#: The token "" of a sound such formula, and a number to mark the others: too large for a date.
_EMPTY_TEXT, _NO_RESULT = re.compile(rb"^\x01|\x17\x00[\x00\x01]"), 1234567890.0987654


def read_sheets(content: bytes) -> tuple[dict[str, Iterator[Iterator[str]]], set[str]]:
    """The rows of each sheet, from row 1 and column A, and the names of the hidden sheets."""
    content = _ready_to_load(content)
    sheets, cells = {}, 0
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if len(workbook.sheet_names) > MAX_SHEETS:
            raise InputError(
                Message(
                    "the workbook is over the limit of {limit} sheets; keep one", limit=MAX_SHEETS
                )
            )
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            _check_range(last_row + 1, last_column + 1, cells)
            cells += (last_row + 1) * (last_column + 1)
            sheets[name] = sheet.to_python(skip_empty_area=False)
    except BaseException as error:
        # A damaged file can make the Rust library panic, and that class cannot be imported.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            Message("the spreadsheet cannot be read ({reason}); save it as CSV", reason=str(error))
        ) from None
    hidden = {s.name for s in workbook.sheets_metadata if s.visible != SheetVisibleEnum.Visible}
    return {name: (map(_text, row) for row in rows) for name, rows in sheets.items()}, hidden


def _ready_to_load(content: bytes) -> bytes:
    """A workbook with its uncalculated formulas marked. An .xlsx also shows its errors as text."""
    if not content.startswith(b"PK"):
        mark = struct.pack("<d", _NO_RESULT)
        return _BLANK_FORMULA.sub(
            lambda f: f[0] if _EMPTY_TEXT.search(f[3][: ord(f[2])]) else f[1] + mark, content
        )
    with unpacking(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        book = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        is_pending = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', book))
        mended = {}
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                sheet = archive.read(name)
                _check_filled_cells(sheet)
                marked = sheet.replace(_ERROR_TYPE, _TEXT_TYPE)
                if re.search(rb"[<:]f[ >/]", sheet):
                    marked = _FORMULA.sub(lambda cell: _marked(cell, is_pending), marked)
                if marked != sheet:
                    mended[name] = marked
        if not mended:
            return content
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                copy.writestr(name, mended.get(name) or archive.read(name))
    return buffer.getvalue()


def _marked(cell: re.Match[bytes], is_pending: bool) -> bytes:
    """Programs that cannot calculate store no result, or store 0 and ask Excel to calculate."""
    result = (cell["result"] or b"").strip()
    is_empty_text = _TEXT_TYPE in cell["attributes"] and not is_pending
    if (result or is_empty_text) and not (is_pending and result in (b"0", b"0.0")):
        return cell[0]
    space, attributes = cell["space"], re.sub(rb' t="\w+"', b"", cell["attributes"]) + _TEXT_TYPE
    value = b"<%bv>%b</%bv>" % (space, UNCALCULATED.encode(), space)
    return b"<%bc%b>%b</%bc>" % (space, attributes, value, space)


def _check_filled_cells(sheet: bytes) -> None:
    """A sheet loads as a full rectangle, so one stray cell can exhaust the memory."""
    rows, columns = {b"0"}, {b""}
    for cell in _FILLED_CELL.finditer(sheet):
        columns.add(cell[1])
        rows.add(cell[2])
    _check_range(max(map(int, rows)), max(map(_column_number, columns)))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _check_range(rows: int, columns: int, earlier_cells: int = 0) -> None:
    if earlier_cells + rows * columns > MAX_CELLS:
        raise InputError(
            Message(
                "a sheet reaches row {rows} and column {columns}, which takes the workbook over "
                "the limit of {limit} cells; delete stray cells and other sheets, or save it as "
                "CSV",
                rows=rows,
                columns=columns,
                limit=MAX_CELLS,
            )
        )


def _text(value: object) -> str:
    """A number such as 1.234 gets another 0, so that only text can be taken for thousands."""
    if not isinstance(value, float):
        return str(value)
    if value == _NO_RESULT:
        return UNCALCULATED
    text = str(value).removesuffix(".0")
    return text + "0" if ONE_MARK_EITHER_WAY.fullmatch(text.lstrip("-")) else text
