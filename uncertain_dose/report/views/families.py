"""The appendix of parameters, folded: those that differ only by nuclide, age or food go together.

The files hold one row for each parameter; `inputs.parameter_tables` makes them.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from uncertain_dose.messages import Language, Message, Text
from uncertain_dose.messages.message import about
from uncertain_dose.report.blocks import Block, Cell, Exact, Table
from uncertain_dose.report.views.inputs import spread_source
from uncertain_dose.report.views.tabulations import MOST_COLUMNS
from uncertain_dose.sampling.parameters import STATUS_NAMES

Record = Mapping[str, Any]
Label = tuple[str, ...]
#: A larger family gets a table of its own, if it is a grid that fits across a page.
_MOST_IN_A_CELL = 11


@dataclass(frozen=True)
class _Family:
    #: The members' key, with * where they differ.
    key: str
    #: Their title, with their unit.
    heading: str
    members: Mapping[Label, Record]


def value_tables(parameters: Iterable[Record], t: Language) -> list[Block]:
    """The nominal value of every parameter. `parameters` are those of `Ensemble.described`."""
    rows: list[list[Cell]] = []
    grids: list[Block] = []
    for family in _families(parameters, t):
        if grid := _grid(family, t):
            grids.append(grid)
        else:
            values = {label: _value(p, t) for label, p in family.members.items()}
            rows.append([family.key, family.heading, _listed(values), _sources(family, t)])
    header = [t.say("Parameter"), t.say("Meaning"), t.say("Value"), t.say("Source")]
    caption = t.say(
        "A star in a key stands for a nuclide, an age, a food or a place. The workbook tables.xlsx "
        "lists every parameter by its full key, with its own source and status."
    )
    title = t.say("Values of the parameters")
    table = Table("parameter_values", title, header, rows, caption, folded=len(rows) > 25)
    return [table, *grids] if rows else grids


def distribution_tables(parameters: Collection[Record], t: Language) -> list[Table]:
    """One row for the members of a family that have the same distribution."""
    alike = defaultdict(list)
    for p in parameters:
        if p["distribution"]:
            alike[t(p["distribution_text"]), spread_source(p, t)].append(p)
    order = {p["name"]: place for place, p in enumerate(parameters)}
    found = [(f, said) for said, group in alike.items() for f in _families(group, t)]
    found.sort(key=lambda each: min(order[p["name"]] for p in each[0].members.values()))
    rows: list[list[Cell]] = []
    for family, (distribution, source) in found:
        labels = "; ".join(", ".join(label) for label in family.members)
        title = f"{family.heading} ({labels})" if labels else family.heading
        groups = dict.fromkeys(t(p["group_title"]) for p in family.members.values())
        rows.append([family.key, title, distribution, ", ".join(groups), source])
    header = [t.say("Parameter"), t.say("Meaning"), t.say("Distribution")]
    header += [t.say("Group"), t.say("Source of the spread")]
    caption = t.say(
        "Parameters that share a row are separate inputs with the same distribution. A "
        "published spread was read in the source named, a recalled one is quoted from memory and "
        "must be verified before it is cited, and a judgement has no source."
    )
    title = t.say("Distributions of the uncertain parameters")
    table = Table("parameter_distributions", title, header, rows, caption, folded=len(rows) > 25)
    return [table] if rows else []


def _families(parameters: Iterable[Record], t: Language) -> list[_Family]:
    kin = defaultdict(list)
    for p in parameters:
        title = _parted(p["title"], t)[0]
        kin[p["name"].split(".")[0] if title else p["name"], title, p["unit"]].append(p)
    return [_family(title, members, t) for (_, title, _), members in kin.items()]


def _parted(title: Text, t: Language) -> tuple[str, Label]:
    """A title without its subjects, such as the nuclide and the age, and those subjects."""
    fields = dict(title.fields) if isinstance(title, Message) else {}
    if "title" not in fields:
        return t(title), ()
    if isinstance(fields["title"], str) and len(fields.get("subjects", ())) == 1:
        # A facility puts the name of a part before the part's own title.
        head, subjects = _parted(fields["subjects"][0], t)
        return t(about(fields["title"], head)), subjects
    head, subjects = _parted(fields["title"], t)
    if "subjects" in fields:
        return head, (*subjects, *map(t, fields["subjects"]))
    return t(title).replace(t(fields["title"]), head), subjects


def _family(title: str, members: Sequence[Record], t: Language) -> _Family:
    first = members[0]
    unit = f", {t.unit(first['unit'])}" if first["unit"] else ""
    if len(members) == 1:
        return _Family(first["name"], t(first["title"]) + unit, {(): first})
    start, keys, end = _differences([tuple(p["name"].split(".")) for p in members])
    shared, labels, shared_end = _differences([_parted(p["title"], t)[1] for p in members])
    if len(set(labels)) < len(labels) or min(map(len, labels)) < min(map(len, keys)):
        # The titles do not tell the members apart, so their keys must.
        labels = [
            (".".join(key[:-1]), label[-1]) if label and len(key) > 1 else (".".join(key),)
            for key, label in zip(keys, labels, strict=True)
        ]
        if any(re.fullmatch("[a-z]+", label[0]) for label in labels):  # a key, not a word
            labels = [(".".join([*start, label[0]]), *label[1:]) for label in labels]
        if len(set(labels)) < len(labels):
            labels = [(p["name"],) for p in members]
    title = ": ".join(filter(None, [title, ", ".join(shared + shared_end)]))
    key = ".".join([*start, "*", *end])
    return _Family(key, title + unit, dict(zip(labels, members, strict=True)))


def _differences(items: Sequence[Label]) -> tuple[Label, list[Label], Label]:
    """The start that all share, what is left of each, and the end that all share."""
    start = _shared_start(items)
    rests = [item[len(start) :] for item in items]
    end = _shared_start([rest[::-1] for rest in rests])[::-1]
    return start, [rest[: len(rest) - len(end)] for rest in rests], end


def _shared_start(items: Sequence[Label]) -> Label:
    alike = takewhile(lambda parts: len(set(parts)) == 1, zip(*items, strict=False))
    return tuple(parts[0] for parts in alike)


def _value(parameter: Record, t: Language) -> str:
    nominal, held = parameter["nominal"], parameter["held"]
    if parameter["distribution"] or held == nominal:
        return t.exact(nominal)
    return f"{t.exact(nominal)} ({t.say('{value} in the ensemble', value=t.exact(held))})"


def _listed(values: Mapping[Label, str]) -> str:
    if len(distinct := set(values.values())) == 1:
        return distinct.pop()
    return "; ".join(f"{', '.join(label)}:\u00a0{value}" for label, value in values.items())


def _sources(family: _Family, t: Language) -> str:
    """Each source once, without its note on one row, and how its values were got from it."""
    statuses: dict[str, dict[str, None]] = defaultdict(dict)
    for p in family.members.values():
        source, status = t(p["source"]), str(p["status"])
        if len(family.members) > 1 and status:
            source = re.sub(r" \([\w ,]+\)$", "", source)
        statuses[source][t(STATUS_NAMES.get(status, status))] = None
    said = ((source, ", ".join(filter(None, found))) for source, found in statuses.items())
    return "; ".join(filter(None, (" — ".join(filter(None, pair)) for pair in said)))


def _grid(family: _Family, t: Language) -> Table | None:
    members = family.members
    values = {_value(p, t) for p in members.values()}
    is_plain = all(p["distribution"] or p["held"] == p["nominal"] for p in members.values())
    if len(members) <= _MOST_IN_A_CELL or len(values) == 1 or not is_plain:
        return None
    cells = {(", ".join(k[:-1]), "".join(k[-1:])): Exact(p["nominal"]) for k, p in members.items()}
    down, across = (list(dict.fromkeys(axis)) for axis in zip(*cells, strict=True))
    if len(across) > MOST_COLUMNS:
        cells, down, across = {key[::-1]: x for key, x in cells.items()}, across, down
    if not 1 < len(across) <= MOST_COLUMNS or len(down) == 1 or len(cells) < len(members):
        return None
    rows: list[list[Cell]] = [[row, *(cells.get((row, c)) for c in across)] for row in down]
    sources = _sources(family, t)
    caption = t.say("Source: {sources}.", sources=sources) if sources else ""
    name = "parameter_values_" + family.key.replace(".*", "")
    return Table(name, family.heading, [family.key, *across], rows, caption, folded=True)
