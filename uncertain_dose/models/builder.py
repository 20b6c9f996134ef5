"""Assemble a model: parameters with their defaults and overrides, stages, outputs and views."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from itertools import zip_longest
from typing import Any, cast

import numpy as np

from uncertain_dose.engine.description import (
    ChapterKey,
    Criterion,
    Description,
    Dimension,
    Equation,
    Label,
    Output,
    Target,
    Topic,
    View,
)
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.observations import Operation, Release
from uncertain_dose.errors import Fault, Faults, InputError, located, nearest
from uncertain_dose.messages import Message, Text
from uncertain_dose.models.doubts import Doubt, Review, reviewed
from uncertain_dose.models.missing import Hint, missing_values
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity, parameter_of
from uncertain_dose.models.schema import Given, Reader, key_path
from uncertain_dose.models.terms import GROUP_NAMES
from uncertain_dose.models.wiring import Wiring
from uncertain_dose.sampling.families import Discrete
from uncertain_dose.sampling.parameters import Parameter

#: The dimensions whose cells are parts of one dose.
_ADDED = ("pathway", "route", "part")


class Builder(Wiring):
    """Collects a model. `overrides` is the study's `[parameters]` table, as written.

    `imposed` has the values that a facility puts in place of whatever the study says.
    """

    def __init__(
        self,
        reader: Reader,
        overrides: Mapping[str, Any],
        faults: Faults | None = None,
        imposed: Mapping[str, Given] | None = None,
    ) -> None:
        super().__init__()
        self.faults = faults or Faults()
        self.reader = reader
        #: The model as far as it is known, though its values may be at fault.
        self.outline: Model | None = None
        self.parameters: dict[str, Parameter] = {}
        self.intermediates: dict[str, Output] = {}
        #: What the model knows of each parameter, and the values that the user gave.
        self.quantities: dict[str, Quantity] = {}
        self.given: dict[str, Given] = {}
        #: The fields of the model's `Operation`.
        self.releases: dict[str, Release] = {}
        self.years: list[str] = []
        self.lighter: dict[str, str] = {}
        self.overrides = overrides
        self._imposed = imposed or {}
        self._set_by_user: set[str] = set()
        self._missing: dict[str, Hint] = {}
        self._dimensions: dict[str, Dimension] = {}
        self.outputs: dict[str, Output] = {}
        self._criteria: list[Criterion] = []
        self._views: list[View] = []
        self._evidence: list[View] = []
        self._notes: dict[Text, Topic] = {}
        self._equations: list[Equation] = []
        self._documents: list[Text] = []
        self._warnings: list[Text] = []
        self._reviews: list[Review] = []

    def part(self, at: str = "") -> AbstractContextManager[None]:
        """A piece of the model. If it cannot be built, the other pieces are still checked."""
        return self.faults.part(at)

    def refuse(self, text: Message, at: str = "") -> None:
        """Record a fault that need not stop the building."""
        self.faults.add(*InputError(text, at=at).faults)

    def is_overridden(self, name: str) -> bool:
        return name in self.overrides

    def is_set_by_user(self, name: str) -> bool:
        """Whether the user wrote a number or a distribution, which no default may then widen."""
        return name in self._set_by_user

    def nominal_if_any(self, name: str) -> float | None:
        """The nominal of a parameter, or None if the model has no such parameter."""
        return float(self.parameters[name].nominal) if name in self.parameters else None

    def nominal_only(self, name: str, quantity: Quantity) -> str:
        """A margin of the single-value calculation. It is 0 in the ensemble, which has its own."""
        self.add(name, quantity)
        if self.parameters[name].varies:
            self.refuse(
                Message("only the nominal has this; give a number"), key_path("parameters", name)
            )
        self.parameters[name] = replace(self.parameters[name], distribution=Discrete(values=[0]))
        return name

    def years_of_operation(self) -> str:
        """The name of how long the releases have gone on [a]. In the study it is for ever."""
        name = "years of operation"
        if name not in self.years:
            self.years.append(self.constant(name, math.inf))
        return name

    def has_value(self, name: str) -> bool:
        return name not in self._missing

    def add(
        self, name: str, quantity: Quantity, given: Given | None = None, hint: Hint = ""
    ) -> str:
        """Declare a parameter, once however often it is asked for, and return its name.

        `given` is its value from the model's own sections. If nothing gives it a value, `build`
        says so, adding `hint` on how else to do without it.
        """
        if name in self.parameters:
            return name
        self.quantities[name], given = quantity, self._imposed.get(name, given)
        # A stand-in, with which the rest of the study can be checked if this value is at fault.
        self.parameters[name] = Parameter(name, 1.0, unit=quantity.unit, title=quantity.title)
        if given is None and quantity.default is None and name not in self.overrides:
            self._missing[name] = hint
            return name
        with self.faults.part(needed=False):
            self._read(name, quantity, given)
            return name
        object.__setattr__(self.parameters[name], "nominal", math.nan)  # it fails no comparison
        return name

    def _read(self, name: str, quantity: Quantity, given: Given | None) -> None:
        if name in self.overrides and name not in self._imposed:
            place = key_path("parameters", name)
            with located(place):
                if given is not None:
                    raise InputError(
                        Message("this is also set as {key}; give it once", key=given.place)
                    )
                given = replace(self.reader.value(self.overrides[name], quantity.unit), place=place)
        with located(given.place or name if given else name):
            parameter = parameter_of(name, quantity, given)
            if given is not None:
                self._weigh(parameter, quantity, given)
        self.parameters[name] = parameter

    def _weigh(self, parameter: Parameter, quantity: Quantity, given: Given) -> None:
        """Take note of a value that the user gave, and of what there is to say about it."""
        name, spread = parameter.name, parameter.distribution
        plausible = quantity.plausible or Plausible.near(quantity.default)
        self.given[name] = given
        if doubt := plausible.doubt(given.place or name, given.nominal, quantity.unit):
            self.warn(doubt)
        if given.distribution:
            plausible.doubt(name, given.distribution.median, quantity.unit)
        if not given.keeps_spread:
            self._set_by_user.add(name)
        self._evidence += [view for view in given.views if view not in self._evidence]
        self._warnings += given.warnings
        moved = given.keeps_spread and given.nominal != quantity.default
        if moved and spread and spread.median < 0.75 * given.nominal:
            self.warn(
                Message(
                    "The default spread of {name} lies below its nominal, and moved with it. "
                    "If your value is a best estimate, give it a distribution of its own.",
                    name=name,
                )
            )

    def check_plausible(self, place: str, value: float, unit: str, plausible: Plausible) -> None:
        """Refuse a stated value that is impossible, and warn of one that is unlikely."""
        if any(fault.places[:1] == (place,) for fault in self.faults.found):
            return
        with self.faults.part(place, needed=False):
            if doubt := plausible.doubt(place, value, unit):
                self.warn(doubt)

    def span(self, name: str) -> tuple[float, float]:
        """The lowest and highest value that a parameter can take, its nominal included."""
        parameter = self.parameters[name]
        reach = parameter.distribution.ppf(np.array([0.0, 1.0])) if parameter.distribution else ()
        return min([parameter.nominal, *reach]), max([parameter.nominal, *reach])

    def varies_from_zero(self, name: str) -> bool:
        """Whether a parameter's nominal is 0 though it can be more."""
        return self.parameters[name].nominal == 0 < self.span(name)[1]

    def factored(self, cell: str, factor: str, quantity: Quantity) -> tuple[str, str | None]:
        """A table cell with the uncertain factor that it shares with other cells.

        A cell that the user fixed, or gave a distribution of its own, takes no factor.
        """
        return cell, None if cell in self._set_by_user else self.add(factor, quantity)

    def dimension(
        self,
        name: str,
        labels: Iterable[Label],
        unit: str = "",
        *,
        title: Text = "",
        names: Mapping[Any, Text] | None = None,
    ) -> None:
        """An axis of outputs. `names` has what a reader is shown for labels that are our keys."""
        labels = tuple(labels)
        shown = tuple(names.get(label, str(label)) for label in labels) if names else ()
        self._dimensions[name] = Dimension(labels, unit, title, shown)

    def output(self, name: str, title: Message, unit: str = "", *dims: str, **flags: Any) -> str:
        if not flags.get("is_limit"):
            flags["adds_along"] = tuple(dim for dim in dims if dim in _ADDED)
        self.outputs[name] = Output(title, unit, dims, **flags)
        return name

    def require(
        self,
        title: Text,
        output: str,
        at_most: float,
        where: Mapping[str, Label] | None = None,
        **options: Any,
    ) -> None:
        """A criterion that the model's own sections imply, such as the dose quota."""
        self._criteria.append(
            Criterion(Target(output, where or {}), float(at_most), title=title, **options)
        )

    def advise(
        self,
        title: Message,
        output: str,
        at_most: float,
        if_so: Message,
        if_not: Message,
        if_exceeded: Message | None = None,
    ) -> None:
        """A threshold that decides what to do next. Exceeding it is no failure.

        `if_exceeded` takes the place of `if_not` where the nominal and the ensemble both exceed it.
        """
        advice = (if_so, if_not, if_exceeded) if if_exceeded else (if_so, if_not)
        self.require(title, output, at_most, advice=advice)

    def view(
        self,
        kind: str,
        title: Text,
        *outputs: str,
        caption: Text = "",
        chapter: ChapterKey = "results",
        **data: Any,
    ) -> None:
        self._views.append(View(kind, title, outputs, caption, data, chapter))

    def include(self, said: Description, criteria: Iterable[Criterion]) -> None:
        """Take in what another model says of its results, whose stages this one has."""
        self.outputs |= said.outputs
        self._dimensions |= said.dimensions
        self._criteria += criteria
        self._views += said.views
        for note, topic in zip_longest(said.notes, said.topics, fillvalue="method"):
            self._notes.setdefault(note, cast(Topic, topic))
        self.equation(*said.equations)
        self.cite(*said.documents)
        self._warnings += said.warnings

    def intermediate(self, name: str, title: Message, unit: str = "") -> None:
        """A stage's result that is worth showing when one realisation is examined."""
        self.intermediates[name] = Output(title, unit)

    def note(self, text: Message, topic: Topic = "method") -> None:
        self._notes.setdefault(text, topic)

    def equation(self, *used: Equation) -> None:
        """Formulas for the report to print, each once."""
        for each in used:
            self._equations += [each] * (each not in self._equations)

    def cite(self, *documents: Text) -> None:
        self._documents = list(dict.fromkeys([*self._documents, *documents]))

    def warn(self, text: Message) -> None:
        self._warnings.append(text)

    def doubt(self, assess: Callable[..., Doubt | None], **reads: str) -> None:
        """Have `assess` size a doubt from the nominal values of the results that `reads` names."""
        self._reviews.append(Review(assess, reads))

    def build(self, model: str, block: int) -> Model:
        """The model, or else all the faults that were found on the way to it."""
        for name in [
            n for n in self.overrides if n not in self.parameters and self.faults.is_whole
        ]:
            fix = nearest(name, self.parameters)
            text = Message(
                "this study has no such parameter; {fix} (`uncertain-dose check` lists them)",
                fix=fix,
            )
            self.refuse(text, key_path("parameters", name))
        groups = {parameter.group for parameter in self.parameters.values()}
        description = Description(
            model,
            self.outputs,
            self._dimensions,
            (*self._views, *self._evidence),
            tuple(self._notes),
            tuple(dict.fromkeys(self._warnings)),
            {group: title for group, title in GROUP_NAMES.items() if group in groups},
            tuple(self._notes.values()),
            tuple(self._equations),
            tuple(self._documents),
        )
        parts = (tuple(self.parameters.values()), tuple(self.stages.values()), description)
        operation = Operation(self.releases, tuple(self.years), self.lighter)
        built = Model(*parts, tuple(self._criteria), block, self.intermediates, operation=operation)
        self.outline = built if self.faults.is_whole else None
        self.faults.add(*self.missing())
        self.faults.raise_any()
        return reviewed(built, self._reviews)

    def missing(self) -> list[Fault]:
        wanted = [self.parameters[name] for name in self._missing]
        return [missing_values(wanted, self._missing.values())] if wanted else []
