"""Tables as files for other programs. Numbers keep all their digits, and text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.engine.observations import PREDICTED
from uncertain_dose.messages import Language
from uncertain_dose.report.blocks import Cell, Table
from uncertain_dose.report.calibrated import has_observations
from uncertain_dose.report.views.breakdowns import dimension_headings, estimate_at, labelled_cells

Plain = str | float | int | None
#: What Excel holds on a sheet and in a cell. XlsxWriter drops the rest without a word.
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_LENGTH = 1_048_576, 16_384, 32_767
_HEADER_ROW = 2


def output_tables(ensemble: Ensemble, t: Language) -> Iterator[Table]:
    """The statistics of every output, cell by cell, in the unit that it is stored in."""
    for name, output in ensemble.description.outputs.items():
        if name == PREDICTED and has_observations(ensemble.description):
            continue  # its cells differ in unit, and the table of the observations has them
        statistics = ensemble.statistics(name)
        levels = ["p5", "p50", "p90", "p95"] if ensemble.samples else []
        plain = {"nominal": t.say("Nominal")} | (
            {"mean": t.say("Mean")} if ensemble.samples else {}
        )
        rows: list[list[Cell]] = [
            [
                *labels,
                t.unit(output.unit),
                *(float(statistics[key][cell]) for key in plain),
                *(estimate_at(statistics, key, cell, 1.0) for key in levels),
            ]
            for cell, labels in labelled_cells(ensemble, name, t)
        ]
        header = [*dimension_headings(ensemble, name, t), t.say("Unit"), *plain.values()]
        yield Table(f"output_{name}", t(output.title), [*header, *map(str.upper, levels)], rows)


def flattened(table: Table, t: Language) -> list[list[Plain]]:
    """The header and rows, with the ends of each interval in columns of their own."""
    wide = [
        any(isinstance(row[i], Estimate) for row in table.rows) for i in range(len(table.header))
    ]
    header: list[Plain] = []
    for heading, is_wide in zip(table.header, wide, strict=True):
        header += [
            heading,
            *(
                [t.say("{heading}, from", heading=heading), t.say("{heading}, to", heading=heading)]
                if is_wide
                else []
            ),
        ]
    # A program finds a column by its heading, typed with plain spaces.
    header = [str(heading).replace("\u00a0", " ") for heading in header]
    return [header, *(_flatten_row(row, wide) for row in table.rows)]


def _flatten_row(row: Sequence[Cell], wide: Sequence[bool]) -> list[Plain]:
    cells: list[Plain] = []
    for cell, is_wide in zip(row, wide, strict=True):
        if isinstance(cell, Estimate):
            cells += [cell.value, cell.low, cell.high]
        else:
            cells += [cell, None, None] if is_wide else [cell]
    return [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells]


def write_csv(table: Table, path: Path, t: Language) -> None:
    # The byte-order mark makes Excel read the file as UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as handle:
        writer = csv.writer(handle, delimiter="," if t.decimals(".") == "." else ";")
        writer.writerows([_csv_text(cell, t) for cell in row] for row in flattened(table, t))


def _csv_text(cell: Plain, t: Language) -> str:
    if isinstance(cell, str):  # an apostrophe keeps a spreadsheet from running it as a formula
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    return "" if cell is None else t.decimals(f"{cell:.15g}")


def _cut(text: str, length: int) -> str:
    """Excel counts the characters of UTF-16."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


def _sheet_name(number: str, name: str) -> str:
    """Excel allows 31 characters, and few signs."""
    words = re.sub(r"[^\w,()-]+", " ", name)
    return _cut(f"{number} {words}", 31).strip()


def _cell_text(text: str, t: Language) -> str:
    if len(text) <= _CELL_LENGTH // 2 or _cut(text, _CELL_LENGTH) == text:
        return text
    notice = t.say("The text is too long for a cell; the CSV file or the report has all of it.")
    return f"{_cut(text, _CELL_LENGTH - len(notice) - 2)}… {notice}"


def _parts(table: Table, t: Language) -> list[list[list[Plain]]]:
    """The table in pieces that fit a sheet. Each repeats the header and the first column."""
    header, *rows = flattened(table, t)
    height, width = _SHEET_ROWS - _HEADER_ROW - 1, _SHEET_COLUMNS - 1
    return [
        [row[:1] + row[left : left + width] for row in (header, *rows[top : top + height])]
        for top, left in product(
            range(0, max(len(rows), 1), height), range(1, max(len(header), 2), width)
        )
    ]


def write_workbook(tables: Mapping[str, Table], path: Path, title: str, t: Language) -> None:
    """All tables in one workbook, after a sheet that lists them."""
    # A string is never taken for a formula, a number or a link.
    options = {"strings_to_formulas": False, "strings_to_urls": False}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options | {"in_memory": True, "use_zip64": True}) as book:
        bold = book.add_format({"bold": True})
        wrapped = book.add_format({"bold": True, "text_wrap": True, "bottom": 1})
        index = book.add_worksheet(t.say("Contents"))
        index.write_string(0, 0, _cell_text(title, t), bold)
        index.set_column(0, 1, 45)
        for number, (name, table) in enumerate(tables.items(), 1):
            parts = _parts(table, t)
            for part, rows in enumerate(parts, 1):
                label, heading = str(number), table.title
                if len(parts) > 1:
                    label = f"{number}.{part}"
                    heading = t.say(
                        "{title} (sheet {part} of {parts})",
                        title=heading,
                        part=part,
                        parts=len(parts),
                    )
                sheet = book.add_worksheet(
                    _sheet_name(label, name if t.code == "en" else table.title)
                )
                entry = len(book.worksheets())
                index.write_url(entry, 0, f"internal:'{sheet.name}'!A1", string=sheet.name)
                index.write_string(entry, 1, _cell_text(heading, t))
                sheet.write_string(0, 0, _cell_text(heading, t), bold)
                sheet.write_string(1, 0, _cell_text(table.caption, t))
                _write_rows(sheet, rows, wrapped, t)
    path.write_bytes(content.getvalue())


def _write_rows(sheet: Worksheet, rows: list[list[Plain]], header: Format, t: Language) -> None:
    for line, row in enumerate(rows, _HEADER_ROW):
        for column, cell in enumerate(row):
            if isinstance(cell, str) or (cell is not None and math.isinf(cell)):
                text = _cell_text(cell, t) if isinstance(cell, str) else t.number(cell)
                sheet.write_string(line, column, text, header if line == _HEADER_ROW else None)
            elif cell is not None:
                sheet.write_number(line, column, cell)
    for column, cells in enumerate(zip(*rows[1:], strict=True)):
        longest = max(len(cell) if isinstance(cell, str) else 0 for cell in cells)
        sheet.set_column(column, column, min(max(longest + 2, 14), 60))
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
