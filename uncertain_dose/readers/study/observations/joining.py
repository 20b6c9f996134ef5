"""All tables together: what they draw once, what each observation is called, and no repeats."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from uncertain_dose.engine.description import Label, Target
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.observations import Observation
from uncertain_dose.errors import Faults, InputError
from uncertain_dose.messages import Message, Text, about, joined, term
from uncertain_dose.models.observed import GROUP, Period, Sampled
from uncertain_dose.readers.study.observations.cells import Cells
from uncertain_dose.readers.study.observations.measured import Measured
from uncertain_dose.readers.study.observations.table import Stated
from uncertain_dose.sampling.families import LogNormal
from uncertain_dose.sampling.likelihood import Series
from uncertain_dose.sampling.parameters import POSITIVE, Parameter

_LEVELS = np.linspace(0.001, 0.999, 21)
#: The outputs' own titles are long, and some speak of an equilibrium that a period has not reached.
_SAMPLES = {
    "air_activity": term("sample", "Air"),
    "deposition": term("sample", "Deposition"),
    "soil_activity": term("sample", "Soil, by area"),
    "soil_specific_activity": term("sample", "Soil, by mass"),
    "food_activity": term("sample", "Food"),
    "water_activity": term("sample", "Water"),
    "sediment_activity": term("sample", "Sediment"),
    "fish_activity": term("sample", "Fish"),
    "sludge_activity": term("sample", "Sludge"),
}


def join(tables: Sequence[Stated], model: Model, faults: Faults) -> tuple[Sampled, ...]:
    joiner, sampled = _Joiner(model), []
    for number, table in enumerate(tables, 1):
        period = joiner.period(table)
        for cell in table.measured:
            with faults.part(table.written.place):
                sampled.append(joiner.sampled(table, number, cell, period))
    return joiner.told_apart(sampled)


def _value_of(parameter: Parameter) -> Hashable:
    """The same for one value, in whatever unit it was written."""
    spread = parameter.distribution.ppf(_LEVELS) if parameter.distribution else ()
    return tuple(f"{each:.9e}" for each in (parameter.nominal, *spread))


def _where(cell: Measured, dim: str | None) -> dict[str, Label]:
    return {dim: cell.where[dim]} if dim else {}


class _Joiner:
    def __init__(self, model: Model) -> None:
        self._is_built_in = model.operation is not None
        self._names = {each.name for each in model.parameters}
        self._parameters: dict[Hashable, Parameter] = {}
        self._periods: dict[Hashable, int] = {}
        #: The first table of each post, and of each measurement.
        self._posts: dict[Hashable, Stated] = {}
        self._counted: dict[Hashable, Stated] = {}

    def _output(self, cells: Cells) -> Text:
        part, _, name = cells.name.rpartition(".")
        if self._is_built_in and (sample := _SAMPLES.get(name.removeprefix("farm_"))):
            sample = Message("{title}, at farms", title=sample) if "farm_" in name else sample
            return about(part, sample) if part else sample
        return cells.output.title or cells.name

    def _once(self, key: Hashable, parameter: Parameter, *name: Label) -> Parameter:
        """The parameter that `key` has. A second one of the same `name` takes a number."""
        if key not in self._parameters:
            first = free = ".".join(map(str, (GROUP, *name)))
            count = 1
            while free in self._names:
                free = f"{first} ({(count := count + 1)})"
            title = joined(parameter.title, str(count)) if count > 1 else parameter.title
            self._names.add(free)
            self._parameters[key] = replace(parameter, name=free, title=title)
        return self._parameters[key]

    def period(self, table: Stated) -> Period:
        """A release that two tables state alike is drawn once."""
        keys = {name: (name, _value_of(each)) for name, each in table.releases.items()}
        number = len(self._periods) + 1
        releases = {}
        for name, each in table.releases.items():
            named = replace(each, title=_in_period(each.title or name, number))
            releases[name] = self._once(keys[name], named, f"period{number}", name)
        period = Period(releases, table.keys.years)
        self._periods.setdefault(period.key, number)
        return period

    def sampled(self, table: Stated, number: int, cell: Measured, period: Period) -> Sampled:
        keys, cells = table.keys, table.cells
        self._count_once(table, cell, period)
        shown = cells.shown(cell.where)
        title: Text = keys.title or self._output(cells)
        if shown and not (keys.title and len(table.measured) == 1):
            title = about(title, *shown)
        values, censored = zip(*cell.values, strict=True)
        assert keys.gsd is not None
        series = Series(values, censored, keys.gsd)
        observation = Observation(title, Target(cells.name, cell.where), series, keys.held_out)
        error, background = self._error(table, number, cell), self._background(table, cell)
        return Sampled(observation, table.written.place, error, background, period)

    def _count_once(self, table: Stated, cell: Measured, period: Period) -> None:
        """Another period may well repeat one value or its limits, but hardly several values."""
        is_telling = len({value for value, is_limit in cell.values if not is_limit}) > 2
        values = tuple(sorted((f"{value:.9e}", is_limit) for value, is_limit in cell.values))
        occasion = None if is_telling else (period.key, frozenset(cell.origins))
        for mark in ((table.cells.name, *cell.where.values(), values, occasion), *cell.origins):
            if (first := self._counted.setdefault(mark, table)) is not table:
                raise InputError(
                    Message(
                        "these measurements are also in {other}, and would count twice; give them "
                        "once, or select other rows with `where`",
                        other=first.written.place,
                    )
                )

    def _error(self, table: Stated, number: int, cell: Measured) -> Parameter | None:
        cells, gsd = table.cells, table.shared_gsd
        post = _where(cell, cells.place)
        # Of a user's function we cannot know that two tables are of one place.
        key = "error", cells.name, *(post.values() if self._is_built_in else [f"table{number}"])
        if (first := self._posts.setdefault(key, table)).shared_gsd != gsd:
            raise InputError(
                Message(
                    "this is {gsd:g}, but {other} has {first:g} for the same output and post, "
                    "whose error is drawn once; give both the same",
                    gsd=gsd,
                    other=first.written.place,
                    first=first.shared_gsd,
                ),
                at="shared_gsd",
            )
        if gsd == 1:
            return None
        subjects = (
            cells.shown(post) if self._is_built_in else [table.keys.title or table.written.place]
        )
        error = Parameter(
            "",
            1.0,
            LogNormal(gm=1, gsd=gsd),
            range=POSITIVE,
            title=about(
                Message("Error shared by the measurements"), self._output(cells), *subjects
            ),
            standing="judgement" if table.keys.shared_gsd is None else "user",
        )
        return self._once(key, error, *key)

    def _background(self, table: Stated, cell: Measured) -> Parameter | None:
        cells = table.cells
        nuclide = _where(cell, cells.substance)
        stated = table.backgrounds.get(next(iter(nuclide.values()), None))
        if (stated := stated or table.backgrounds.get(None)) is None:
            return None
        name = "background", cells.name, *nuclide.values()
        title = about(Message("Background level"), self._output(cells), *cells.shown(nuclide))
        return self._once((*name, _value_of(stated)), replace(stated, title=title), *name)

    def told_apart(self, sampled: Sequence[Sampled]) -> tuple[Sampled, ...]:
        """Observations of one title take their period or, if that is the same too, their table."""
        titles = Counter(each.observation.title for each in sampled)
        periods = Counter((each.observation.title, each.period.key) for each in sampled)

        def titled(each: Sampled) -> Sampled:
            title = each.observation.title
            if periods[title, each.period.key] > 1:
                title = joined(title, each.place)
            elif titles[title] > 1:
                title = _in_period(title, self._periods[each.period.key])
            return replace(each, observation=replace(each.observation, title=title))

        return tuple(map(titled, sampled))


def _in_period(title: Text, number: int) -> Message:
    return Message("{title}, period {number}", title=title, number=number)
