"""`from_file`: a table of the study, such as releases or a diet, filled from a spreadsheet."""

import itertools
import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from uncertain_dose.errors import Faults, InputError, located, nearest
from uncertain_dose.messages import Message
from uncertain_dose.models.faulty import Faulty
from uncertain_dose.models.schema import key_path, listed, validate
from uncertain_dose.readers.margins import split_result
from uncertain_dose.readers.study.reader import StudyReader
from uncertain_dose.readers.tables import periods, stated_units
from uncertain_dose.readers.tables.quantities import ColumnUnits, TableKeys
from uncertain_dose.readers.tables.selection import selected_rows
from uncertain_dose.readers.tables.stated_units import split_heading
from uncertain_dose.readers.tables.table import Row, Table, faults_of, read_table
from uncertain_dose.readers.units import NO_UNIT
from uncertain_dose.readers.values import split_censored
from uncertain_dose.sampling.families import PERCENTILE_KEY

KEY = "from_file"
_SPELLINGS = {
    "name": "name nuclide food parameter имя нуклид радионуклид продукт параметр",
    "value": "value release discharge intake значение выброс сброс потребление",
    "nominal": "nominal номинал",
    "unit": "unit units единица единицы размерность",
    "form": "form форма",
    "dist": "dist distribution распределение",
    "source": "source reference ссылка",
    "note": "note notes comment comments remark remarks примечание комментарий №",
}
_ROLES = {word: role for role, words in _SPELLINGS.items() for word in words.split()}
_ROLES |= dict.fromkeys(["ед. изм.", "ед.изм.", "единица измерения", "единицы измерения"], "unit")
_ROLES |= {"№ п/п": "note"}
_TEXTS = ("dist", "source", "kind", "group")
#: Arguments of distributions that carry the value's unit, and those that do not.
_WITH_UNIT = ("value", "nominal", "mean", "sd", "gm", "low", "mode", "high", "scale", "min", "max")
_UNITLESS = ("gsd", "alpha", "beta", "shape")
FOODS = {
    **{"хлеб": "bread", "картофель": "potato", "капуста": "cabbage", "томаты": "tomato"},
    **{"помидоры": "tomato", "огурцы": "cucumber", "листовые овощи": "leafy_vegetables"},
    **{"фрукты": "fruit", "молоко": "milk", "мясо": "meat", "рыба": "fish", "овощи": "vegetables"},
    **{"вода": "water", "leafy vegetables": "leafy_vegetables"},
}


class FromFile(TableKeys):
    #: The column of names, and the column of values or the columns of a release's years.
    names: str | None = None
    values: Annotated[list[str | int], BeforeValidator(listed)] = Field(default_factory=list)
    where: dict[str, str | int] = Field(default_factory=dict)
    #: What the years of a release stand for.
    use: Literal["maximum", "distribution"] = "maximum"


def expand(
    raw: Any,
    reader: StudyReader,
    faults: Faults,
    path: tuple[str, ...] = (),
    *,
    own_model: bool,
    warn: Callable[[Message], object] = lambda _: None,
) -> Any:
    """`raw` with the rows of each `from_file` in its place, as if they had been typed there.

    The parameters of a user's `own_model` have no units of their own, and take those of the rows.
    `warn` is told, once each, of what a table leaves in doubt.
    """
    if not isinstance(raw, Mapping):
        return raw
    table = {
        key: expand(item, reader, faults, (*path, key), own_model=own_model, warn=warn)
        for key, item in raw.items()
        if key != KEY
    }
    if KEY not in raw:
        return table
    try:
        spec = {"file": raw[KEY]} if isinstance(raw[KEY], str) else raw[KEY]
        found, doubts = _read(validate(FromFile, spec, reader), reader, path, table)
    except InputError as error:
        faults.add(*InputError(*error.faults, at=key_path(*path, KEY)).faults)
        return Faulty()
    for doubt in dict.fromkeys(doubts):
        warn(doubt)
    return table | {name: _with_unit(item) if own_model else item for name, item in found.items()}


def _with_unit(item: Any) -> Any:
    value = item if isinstance(item, dict) else {"value": item}
    quantities = [text for key, text in value.items() if key not in (*_TEXTS, *_UNITLESS)]
    unit = re.sub(r"^(\(.*?\)|\S*) ?", "", str(quantities[0])) if quantities else NO_UNIT
    return value if unit in (NO_UNIT, "%") else value | {"unit": unit}


def _read(
    spec: FromFile, reader: StudyReader, path: tuple[str, ...], typed: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Message]]:
    def is_akin(cell: str) -> bool:
        """Without `values`, any heading with a unit or a year may stand over another sheet's."""
        return not spec.values and bool(re.search(r"[^\W\d]/\w|^(19|20)\d\d\b|Бк|Bq", cell))

    is_diet = any(part.startswith("diet") for part in path)
    is_release = path[-1:] in (("releases",), ("discharge",))
    wanted = [*_ROLES, *filter(None, [spec.names]), *map(str, spec.values), *spec.where]
    table = read_table(reader.path(spec.file), columns=wanted, sheet=spec.sheet, is_akin=is_akin)
    if not table.rows:
        raise InputError(Message("there are no rows below the header; add some"), at=table.path)
    columns = _columns(table, spec)
    _refuse_merged_cells(table, spec, columns)
    if "unit" in columns and spec.unit_column is None:
        spec = spec.model_copy(update={"unit_column": table.header[columns["unit"][0]]})
    labels = [at for role in ("name", "form", *_TEXTS) for at in columns.get(role, ())]
    numbers = [at for role in columns if role != "unit" for at in columns[role] if at not in labels]
    stated = ColumnUnits(table, selected_rows(table, spec.where), numbers, spec, None, labels)
    chosen = [
        f"{at} {cell}" for at, cell in spec.where.items() if not periods.TOTAL.match(str(cell))
    ]

    def unit_of(row: Row, position: int, own: str) -> str:
        written = stated.of(row, position, own)
        if is_release:
            periods.check_rate(written)
        if is_release and spec.table_units:
            said = [
                *stated.titles(position),
                *chosen,
                *filter(periods.NOTE.match, stated.notes(row)),
            ]
            stated.warnings += periods.check_period(
                written, table.header[position], said, spec.file
            )
        has_column = stated.position is not None and spec.table_units
        return written or NO_UNIT * (has_column or "unit" in spec.model_fields_set)

    if spec.use == "distribution" and not (is_release and len(spec.values) > 1):
        raise InputError(
            Message("this needs releases or discharges, with their years' columns as `values`"),
            at="use",
        )
    with located(table.path):
        if is_release and len(spec.values) > 1 and spec.table_units:
            years = [table.header[at] for at in columns["value"]]
            stated.warnings += periods.check_years(years, spec.file)
        if is_release:
            periods.check_rate(spec.unit)
    values: dict[str, Any] = {}

    def read_row(row: Row) -> None:
        name = " ".join(
            filter(None, (row.cells[columns[r][0]] for r in ("name", "form") if r in columns))
        )
        name = FOODS.get(name.casefold(), name.casefold()) if is_diet else name
        if not name or name in values:
            raise InputError(
                Message(
                    "the name '{name}' is empty or repeated; give each once, or select rows "
                    "with `where`",
                    name=name,
                )
            )
        if name in typed:
            raise InputError(
                Message(
                    "'{name}' is both in {file} and in the study; keep one",
                    name=name,
                    file=spec.file,
                )
            )
        value = _value(table, row, columns, unit_of)
        values[name] = {"years": value} if spec.use == "distribution" else value

    table.refuse(faults_of(stated.rows, read_row))
    return values, stated.warnings


def _refuse_merged_cells(table: Table, spec: FromFile, columns: Mapping[str, list[int]]) -> None:
    """A merged cell is empty below its first row."""
    for row, column in itertools.product(table.rows, spec.where):
        if not row.cells[table.index(column)] and row.cells[columns["name"][0]]:
            raise InputError(
                Message(
                    "{column} is empty, so `where` would drop this row; fill it in, and unmerge "
                    "any merged cells",
                    column=column,
                ),
                at=table.place(row),
            )
    for position in columns.get("unit", ()):
        for above, row in itertools.pairwise(table.rows):
            if above.cells[position] == "%" and not row.cells[position]:
                raise InputError(
                    Message("the unit is empty below a %; write % or -"), at=table.place(row)
                )


def _columns(table: Table, spec: FromFile) -> dict[str, list[int]]:
    """The positions of the columns by their role."""
    named = {table.index(column): "note" for column in spec.where}
    named |= {table.index(str(column)): "value" for column in spec.values}
    named |= {table.index(spec.unit_column): "unit"} if spec.unit_column else {}
    named |= {table.index(spec.names): "name"} if spec.names else {}
    columns: dict[str, list[int]] = {}
    for position, heading in enumerate(table.header):
        word = split_heading(heading)[0].casefold()
        role = _ROLES.get(word, word)
        known = role in (*_SPELLINGS, *_TEXTS, *_WITH_UNIT, *_UNITLESS) or PERCENTILE_KEY.fullmatch(
            role
        )
        if position in named:
            role = named[position]
        elif role == "dist" and spec.values and any(row.cells[position] for row in table.rows):
            raise InputError(
                Message(
                    "`values` gives fixed numbers, so the column '{heading}' would be ignored; "
                    "remove one of the two",
                    heading=heading,
                ),
                at=table.path,
            )
        elif (
            role in named.values()
            or not any(row.cells[position] for row in table.rows)
            or (spec.values and role not in ("name", "form", "unit"))
        ):
            role = "note"
        elif not known:
            with located(table.path):
                stated_units.refuse_multiplier(heading, split_heading(heading)[1:])
            raise InputError(
                Message(
                    "the column '{heading}' is not understood; {fix} Or name the columns to read "
                    "with `names` and `values`",
                    heading=heading,
                    fix=nearest(word, [*_ROLES, *_WITH_UNIT, *_UNITLESS]),
                ),
                at=table.path,
            )
        if role in columns and position not in named and role != "note":
            raise InputError(
                Message("two columns give '{role}'; name one with `names` or `values`", role=role),
                at=table.path,
            )
        columns.setdefault(role, []).append(position)
    columns.pop("note", None)
    if "name" not in columns:
        raise InputError(
            Message("no column holds the names; head it 'name', or give `names`"), at=table.path
        )
    return columns


def _value(
    table: Table,
    row: Row,
    columns: Mapping[str, list[int]],
    unit_of: Callable[[Row, int, str], str],
) -> Any:
    def quantity(position: int, has_unit: bool = True) -> str:
        text, censored = split_censored(row.cells[position])
        if not text:
            raise InputError(
                Message(
                    "'{value}' is empty, and missing data is never zero; fill it in",
                    value=table.header[position],
                )
            )
        number, own, margin = split_result(text, decimal_mark=table.decimal_mark)
        figures = repr(number) if margin is None else f"({number!r} ± {margin!r})"
        if not has_unit:
            return f"{figures} {own}"
        if not (written := unit_of(row, position, own)):
            raise InputError(
                Message(
                    "'{text}' needs exactly one unit: in the cell, in a column 'unit', in the "
                    "heading or as the key `unit`",
                    text=text,
                )
            )
        if margin is not None and written in ("%", NO_UNIT):  # refuses "30 ± 5 %"
            split_result(text, decimal_mark=table.decimal_mark, like="")
        if written == "%" and not own and not table.delimiter and 0 < abs(number) <= 1:
            raise InputError(
                Message(
                    "{text} may be {number:g} %, or a cell that Excel shows as {number2:g} %; "
                    "write a plain share, with - as its unit",
                    text=text,
                    number=number,
                    number2=100 * number,
                )
            )
        return f"{'<' * censored}{figures} {written}"

    if len(columns.get("value", ())) > 1:
        return [quantity(position) for position in columns["value"]]
    value = {
        role: row.cells[position] if role in _TEXTS else quantity(position, role not in _UNITLESS)
        for role, (position,) in columns.items()
        if role not in ("name", "form", "unit") and row.cells[position]
    }
    if not value.keys() - set(_TEXTS):
        raise InputError(
            Message("the row has no value, and missing data is never zero; fill it in or remove it")
        )
    return (
        value["value"]
        if value.keys() == {"value"} or value.get("value", "").startswith("<")
        else value
    )
