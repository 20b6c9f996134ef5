"""The rows of a monitoring file, sorted into the cells of an output."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from uncertain_dose.data.library import is_real
from uncertain_dose.engine.description import Label
from uncertain_dose.errors import Faults, InputError, located
from uncertain_dose.messages import Message, first_few
from uncertain_dose.models.schema import listed, validate
from uncertain_dose.readers.nuclides import parse_nuclide
from uncertain_dose.readers.study.observations.cells import Cells, bare
from uncertain_dose.readers.study.observations.measured import Measured, check_positive
from uncertain_dose.readers.study.reader import StudyReader
from uncertain_dose.readers.tables.measurements import Column, ColumnReader, column_of
from uncertain_dose.readers.tables.selection import plain
from uncertain_dose.readers.tables.stated_units import split_heading
from uncertain_dose.readers.tables.table import Row, Table, faults_of, read_table

_PLACE = re.compile(
    r"(?:№ ?|номер |название |наименование |код |контрольн\w+ |населённый |населенный |sampling "
    r"|monitoring )?(?:пост|пункт|точк|станци|створ|мест|ферм|хозяйств)[аоыиея]?\b(?! росы)"
    r"|(?:sampling |monitoring )?(?:post|station|site|receptor|point|location|place|farm)s?"
    r"(?![^\W_])",
    re.IGNORECASE,
)
_FOOD = re.compile(r"(?:вид )?продук|food", re.IGNORECASE)
_DAY = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d\d")
_MOST_SHOWN = 4


def filed_values(
    keys: Mapping[str, Any], by: Mapping[str, str], cells: Cells, reader: StudyReader
) -> list[Measured]:
    """`keys` are those of a monitoring file, whose `where` may also hold the output's labels."""
    selected = {key: item for key, item in keys["where"].items() if not cells.find(key)}
    with located("by"):
        by = {cells.dimension(key): column for key, column in by.items()}
    labels = chosen_labels(keys["where"], cells)
    with located("column"):
        columns = _columns(keys["column"], cells, by, labels)
    own = {"column": next(iter(columns)), "where": selected, "allow_negative": True}
    spec = validate(Column, {**keys, **own}, reader)
    if len(columns) > 1 and (spec.flag_column or spec.limit_column):
        raise InputError(
            Message(
                "flag_column and limit_column speak of one column of values; write a table for "
                "each column"
            )
        )
    wanted = [*spec.headings(), *columns, *by.values()]
    table = read_table(reader.path(spec.file), columns=wanted, sheet=spec.sheet)
    origin = table.path.resolve(), hash(table.rows)  # of this sheet
    table = spec.without_skipped(table)
    headed = {dim for each in columns.values() for dim in each}
    for dim in cells.dimensions:
        if dim not in headed and table.has(bare(dim)):
            by.setdefault(dim, bare(dim))
    cells.require_one([*by, *labels, *headed], has_file=True)
    where = dict(spec.where)
    for dim, chosen in labels.items():
        if dim in by:
            where[by[dim]] = _spellings(table, by[dim], cells, dim, chosen, where.get(by[dim]))
        elif dim not in headed:
            one_label(dim, chosen)
    found: dict[tuple[Label, ...], Measured] = {}
    faults = Faults()
    for column, heading in columns.items():
        with faults.part():
            one = spec.model_copy(update={"column": column, "where": where})
            values = column_of(one, table, cells.unit)
            values.read()
            fixed = {dim: chosen[0] for dim, chosen in labels.items() if dim not in by} | heading
            _refuse_pooling(values, cells, cells.whole(fixed), by)
            _sort(values, cells, fixed, by, origin, found)
            reader.warnings += values.warnings + _repeated_rows(values)
    faults.raise_any()
    return list(found.values())


def chosen_labels(where: Mapping[str, Any], cells: Cells) -> dict[str, list[Label]]:
    """The labels that `where` gives for dimensions of the output."""
    labels, faults = {}, Faults()
    for key, written in where.items():
        with faults.part("where"):
            if (dim := cells.find(key)) in labels:
                raise InputError(Message("this is given twice; keep one"), at=key)
            if dim:
                labels[dim] = [cells.label(dim, each) for each in listed(written) or [written]]
    faults.raise_any()
    return labels


def one_label(dim: str, labels: Sequence[Label]) -> Label:
    if len(set(labels)) > 1:
        raise InputError(
            Message(
                "values belong to one {dimension}; write a table for each, or name the column of a "
                "file that tells them apart in `by`",
                dimension=bare(dim),
            ),
            at="where",
        )
    return labels[0]


def _columns(
    raw: Any, cells: Cells, by: Mapping[str, str], labels: Mapping[str, Sequence[Label]]
) -> dict[str, dict[str, Label]]:
    """Each column of values, with the label that it stands for in a wide table."""
    headings = list(raw.values()) if isinstance(raw, Mapping) else listed(raw)
    if not headings or not all(isinstance(each, str) for each in headings):
        raise InputError(Message("name the column of values, or give a list of columns, in quotes"))
    names = list(raw) if isinstance(raw, Mapping) else [_name_in(each) for each in headings]
    free = [dim for dim in cells.dimensions if dim not in by]
    dim = next(
        (d for d in free if any(cells.label_if_any(d, name) is not None for name in names)),
        cells.substance if cells.substance in free and all(map(_nuclide, names)) else None,
    )
    if dim is None and isinstance(raw, Mapping):
        dim = next(iter(cells.left_open([*by, *labels]) or free), None)
    if len(set(map(plain, headings))) < len(headings):
        raise InputError(Message("a column is named twice, and would count twice; keep one"))
    if dim is None:
        if len(headings) > 1 and (
            len(set(map(_nuclide, names))) > 1 or cells.left_open([*by, *labels])
        ):
            raise InputError(
                Message(
                    "the headings name no labels of '{name}'; give the column of each label, as "
                    '{{ "Cs-137" = "{heading}" }}',
                    name=cells.name,
                    heading=headings[0],
                )
            )
        return {heading: {} for heading in headings}
    columns = {h: {dim: cells.label(dim, name)} for h, name in zip(headings, names, strict=True)}
    for heading, label in columns.items():
        if label[dim] not in labels.get(dim, [label[dim]]):
            raise InputError(
                Message(
                    "the column '{column}' is for another {dimension} than `where` names; correct "
                    "one of them",
                    column=heading,
                    dimension=bare(dim),
                )
            )
    return columns


def _name_in(heading: str) -> str:
    """What a heading is about: "Cs-137" in "Активность Cs-137, Бк/л"."""
    name = split_heading(heading)[0]
    nuclides = [word for word in name.split() if _nuclide(word)]
    return nuclides[0] if len(nuclides) == 1 and not _nuclide(name) else name


def _nuclide(text: str) -> str | None:
    with suppress(InputError):
        if is_real((name := parse_nuclide(text)).split()[0]):
            return name
    return None


def _spellings(
    table: Table,
    column: str,
    cells: Cells,
    dim: str,
    labels: Sequence[Label],
    among: Sequence[str] | None,
) -> list[str]:
    """The cells of `column` that stand for `labels`."""
    read = {cell: cells.label_if_any(dim, cell) for cell in among or set(table.texts(column))}
    for label in labels:
        if label not in read.values():
            raise InputError(
                Message(
                    "no row has {column} = '{word}'; {fix}",
                    column=column,
                    word=str(label),
                    fix=Message("choose from {choices}", choices=sorted(filter(None, read))[:20]),
                ),
                at=table.path,
            )
    return sorted(cell for cell, label in read.items() if label in labels)


def _sort(
    values: ColumnReader,
    cells: Cells,
    fixed: Mapping[str, Label],
    by: Mapping[str, str],
    origin: Hashable,
    found: dict[tuple[Label, ...], Measured],
) -> None:
    """Add each value to its cell in `found`."""
    table, spec = values.table, values.spec
    positions = {dim: table.index(column) for dim, column in by.items()}
    table.refuse_uncalculated(values.found, positions.values())

    @cache
    def label(dim: str, cell: str) -> Label:
        if not cell:
            raise InputError(
                Message(
                    "{column} is empty; fill it in, and unmerge any merged cells", column=by[dim]
                )
            )
        try:
            return cells.label(dim, cell)
        except InputError as error:
            raise InputError(
                Message(
                    "{fault} (to leave such rows out, list the labels to keep as {dimension} = "
                    '[...] in `where`, or write skip_rows = ["{cell}"])',
                    fault=error.message,
                    dimension=bare(dim),
                    cell=cell,
                )
            ) from None

    def add(row: Row) -> None:
        where = cells.whole(
            {**fixed, **{d: label(d, row.cells[at]) for d, at in positions.items()}}
        )
        _, value, is_limit = values.found[row]
        check_positive(value, is_limit)
        new = Measured(where, units={values.written_unit}, margins=values.margins)
        cell = found.setdefault(tuple(where.values()), new)
        cell.values.append((value, is_limit))
        cell.origins.add((origin, row.line, values.position))

    table.refuse(faults_of(values.found, add), None if by else spec.column)


def _repeated_rows(values: ColumnReader) -> list[Message]:
    """Two samples may well agree, but hardly in their date and every other cell."""
    dated = [
        row.cells
        for row, (_, _, is_limit) in values.found.items()
        if not is_limit and any(_DAY.match(cell) for cell in row.cells)
    ]
    if not (count := len(dated) - len(set(dated))):
        return []
    return [
        Message(
            "Rows repeat others in their date and every cell, and so count twice, {count} in all. "
            "Remove them, unless they are other samples: {place}.",
            count=count,
            place=(values.spec.file, values.spec.column),
        )
    ]


def _refuse_pooling(
    values: ColumnReader, cells: Cells, where: Mapping[str, Label], by: Mapping[str, str]
) -> None:
    """Rows of several posts, nuclides or foods are not one cell's, unless `where` lists them."""
    table, spec = values.table, values.spec
    named = {table.index(column) for column in (*spec.headings(), *by.values())}
    for at, heading in enumerate(table.header):
        texts = sorted({row.cells[at] for row in values.found} - {""})
        if at in named or not texts:
            continue
        for dim in _told_by(heading, texts, cells):
            if dim in by:
                break
            read = [cells.label_if_any(dim, text) if dim else None for text in texts]
            kinds = {
                label or _nuclide(text) or plain(text)
                for label, text in zip(read, texts, strict=True)
            }
            is_other = read[0] is not None or (dim == cells.substance and _nuclide(texts[0]))
            if len(kinds) > 1 or (dim and is_other and read[0] != where[dim]):
                raise InputError(_pooled(heading, texts, dim), at=table.path)


def _told_by(heading: str, texts: Sequence[str], cells: Cells) -> Iterator[str | None]:
    """The dimensions that a column plainly tells apart; None for one that the output lacks."""
    sample = texts[:50]
    if 2 * sum(bool(_nuclide(text)) for text in sample) > len(sample):
        yield cells.substance
    elif _PLACE.match(heading):
        yield cells.place
    elif _FOOD.match(heading):
        yield cells.find("food")
    else:
        words = [text for text in sample if any(map(str.isalpha, text))]
        for dim in cells.dimensions:
            is_named = any(cells.label_if_any(dim, word) is not None for word in words)
            if is_named and dim not in cells.output.adds_along:
                yield dim


def _pooled(column: str, texts: Sequence[str], dim: str | None) -> Message:
    shown = first_few(texts, _MOST_SHOWN)
    if dim is None:
        return Message(
            "the column '{column}' holds {cells}, whose rows would all count for one cell; select "
            'rows in `where`, as "{column}" = ["{first}"]',
            column=column,
            cells=shown,
            first=texts[0],
        )
    return Message(
        "the column '{column}' holds {cells}, whose rows would all count for one {dimension}; "
        "write "
        'by = {{ {dimension} = "{column}" }}, or select rows in `where`, as "{column}" = '
        '["{first}"]',
        column=column,
        cells=shown,
        dimension=bare(dim),
        first=texts[0],
    )
