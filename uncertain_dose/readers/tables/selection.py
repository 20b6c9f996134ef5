"""Which rows of a user's table count: those that `where` picks, and no totals or limits."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import SequenceMatcher

from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message
from uncertain_dose.readers.look_alikes import in_latin
from uncertain_dose.readers.tables.stated_units import is_unit
from uncertain_dose.readers.tables.table import Row, Table

Where = Mapping[str, str | int | Sequence[str | int]]

_SUMMARY = re.compile(
    r"""[^\w<≤]*(?:(?:grand|annual|yearly|monthly|overall|arithmetic|geometric)\ )?
    (?: (?:sub)?totals? | sum | means? | geomean | averages? | avg | median | m(?:ax|in)(?:imum)?
      | sd | std | st\.?\ ?dev | standard | variance | count | percentile | ucl | limits? | mac
      | mcl | mpc | guideline | threshold | lo[dq] | mdl | detection\ limit
      | итог\w* | всего | сумма\w* | средн(?:ее|яя|ие|е[гмс]\w+)? | сред | ср | медиана
      | макс(?:им\w+)? | мин(?:им\w+)? | наибольш\w+ | наименьш\w+ | ско | стандартн\w+
      | количество | кол-во | число | \w*процентиль | пд[ку]\w* | обув | од[ку] | норматив\w*
      | норма | предел\w* | нпко | гдк | нарматыў | [уў]сяго | [ву]сього | раз[ао]м | сума\b | вынік
      | падсумак | підсумок | сярэдн(?:яе|яя|[іi]я|[ея][гмс]\w+)? | середн[єя] | медыяна | медіана
      | макс[іi]м\w+ | м[іi]н[іi]м\w+ | най(?:б[оі]льш|менш)\w+ | колькасць | кількість
    )(?![^\W\d_])""",
    re.IGNORECASE | re.VERBOSE,
)
_DATE = re.compile(r"\d{4}[-./]\d\d?|\d\d?[-./]\d\d?[-./]\d\d|(?:19|20)\d\d$")


def plain(cell: object) -> str:
    """A cell as it is compared: in any letter case or width, with any spaces between words."""
    return " ".join(unicodedata.normalize("NFKC", str(cell).replace("№", "#")).casefold().split())


def spellings(wanted: str | int | Sequence[str | int]) -> list[str]:
    return [str(wanted)] if isinstance(wanted, str | int) else list(map(str, wanted))


def selected_rows(table: Table, where: Where, fix: Message | None = None) -> list[Row]:
    """The rows whose cells are those of `where`. A row that all but matches is refused."""
    rows = list(table.rows)
    for column, wanted in where.items():
        position = table.index(column)
        table.refuse_uncalculated(rows, [position])
        present = {row.cells[position] for row in rows}
        for word in spellings(wanted):
            if plain(word) not in map(plain, present):
                hint = nearest(word, sorted(present))
                raise InputError(
                    Message(
                        "no row has {column} = '{word}'; {fix}", column=column, word=word, fix=hint
                    ),
                    at=table.path,
                )
        skeletons = set(map(_skeleton, spellings(wanted)))
        near = {cell for cell in present if _skeleton(cell) in skeletons}
        rows = [row for row in rows if row.cells[position] in near]
    for column, wanted in where.items():
        position, words = table.index(column), spellings(wanted)
        exact = set(map(plain, words))
        for row in rows:
            if plain(cell := row.cells[position]) not in exact:
                advice = fix or Message("correct the cell")
                raise InputError(
                    Message(
                        "{column} is '{cell}', which differs from '{words}' in `where` only by "
                        "punctuation, spaces, zeros or letters that look alike; {fix}",
                        column=column,
                        cell=cell,
                        words=words,
                        fix=advice,
                    ),
                    at=table.place(row),
                )
    return rows


def _skeleton(cell: str) -> str:
    """What is left of a name without the differences that a typist does not mean."""
    text = in_latin(plain(cell).upper().replace("Ё", "Е")).lower()
    text = re.sub(r"(?<=\d)[.,]0+$", "", text)
    text = re.sub(r"(?<=\d)\W+(?=\d)|[\W_]+()", lambda gap: "." * (gap[1] is None), text)
    return re.sub(r"(?<!\d)0+(?=\d)", "", text) or cell


def doubtful_rows(table: Table, where: Where, position: int) -> Counter[str]:
    """Rows with a value that `where` leaves out for one cell, empty or perhaps mistyped."""
    wanted = {table.index(c): set(map(plain, spellings(words))) for c, words in where.items()}
    missed: Counter[tuple[int, str]] = Counter()
    for row in table.rows:
        unlike = [at for at, words in wanted.items() if plain(row.cells[at]) not in words]
        has_value = row.cells[position] and not is_unit(row.cells[position])
        if len(unlike) == 1 and has_value and not _SUMMARY.match(row.cells[0]):
            missed[unlike[0], row.cells[unlike[0]]] += 1
    return Counter(
        {
            f"{table.header[at]} = '{cell}'": count
            for (at, cell), count in missed.items()
            if not cell or any(_resembles(plain(cell), word) for word in wanted[at])
        }
    )


def _resembles(cell: str, word: str) -> bool:
    shorter, longer = sorted([cell, word], key=len)
    if len(shorter) > 2 and re.search(rf"(?<!\d){re.escape(shorter)}(?![.-]?\d)", longer):
        return True
    has_same_numbers = re.findall(r"\d+", cell) == re.findall(r"\d+", word)
    return has_same_numbers and SequenceMatcher(None, cell, word).ratio() >= 0.75


def holds(row: Row, words: Collection[str]) -> bool:
    """Whether any cell of the row is one of the `plain` words."""
    return bool(words) and any(plain(cell) in words for cell in row.cells)


def refuse_summaries(
    table: Table, rows: Sequence[Row], position: int, labels: Sequence[int], kept: Collection[str]
) -> None:
    """A total, a mean or a limit under the values in column `position` is no measurement."""
    rows = [row for row in rows if row.cells[position]]
    odd: dict[Row, str] = {}
    for row, label in _odd_rows(rows, labels):
        odd.setdefault(row, label)
    table.refuse(
        (row, _summary(label, row.cells[position]))
        for row, label in odd.items()
        if not holds(row, kept)
    )


def _summary(label: str, cell: str) -> Message:
    if label:
        return Message(
            "the row of '{label}' looks like a total, a statistic or a limit; write skip_rows = "
            '["{label}"], or write keep_rows = ["{label}"] if it is a measurement',
            label=label,
        )
    return Message(
        "the row with no label looks like a total, a statistic or a limit; delete the row, or "
        'write keep_rows = ["{cell}"] if it is a measurement',
        cell=cell,
    )


def _odd_rows(rows: Sequence[Row], columns: Sequence[int]) -> Iterable[tuple[Row, str]]:
    for at in columns:
        cells = [row.cells[at] for row in rows]
        if len(distinct := set(cells)) < 2:  # "mean" in every row says what was measured
            continue
        odd = set(filter(_SUMMARY.match, distinct))
        dated = sum(bool(_DATE.match(cell)) for cell in cells) > len(cells) / 2
        numbered = cells[:3] == ["1", "2", "3"] and at == 0
        if dated or numbered:
            odd |= {cell for cell in distinct if cell[:1].isalpha()}
        yield from ((row, cell) for row, cell in zip(rows, cells, strict=True) if cell in odd)
        # Empty labels higher up are merged cells; at the foot alone they are a formula's result.
        first = cells.index("") if "" in distinct else 0
        if (dated or at == 0) and first > 1 and not any(cells[first:]):
            yield from ((row, "") for row in rows[first:])
