"""One part of a facility, whatever its model."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Output, View
from uncertain_dose.engine.evaluator import nominal_state
from uncertain_dose.engine.model import Model
from uncertain_dose.errors import Faults, InputError
from uncertain_dose.messages import Message, Text, about
from uncertain_dose.models import model_package
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.facility.sections import Home
from uncertain_dose.models.part_file import PartFile
from uncertain_dose.models.schema import Given, key_path

#: The results that every part declares, shaped (realisation, group, person): the dose, and the one
#: that limits scale. The persons are the ages, and last the water guide's person of mixed ages.
DOSES, DOSES_FOR_LIMITS = "dose of each person", "dose of each person for limits"


@dataclass(frozen=True)
class Emitted:
    """An array of releases or discharges, and the outputs that show it and its limit."""

    result: str
    actual: str
    permissible: str
    output: Output
    limit_title: Message
    #: Whether the array is summed over its first axis, the sources.
    is_total: bool = False


class Part(ABC):
    #: The part's outputs that the facility keeps.
    KEPT: ClassVar[tuple[str, ...]]
    KIND: ClassVar[Message]
    #: Heads the column of the limits to use.
    TO_APPROVE: ClassVar[Message]
    #: The titles of the part's formulas whose results the facility does not give.
    UNUSED: ClassVar[tuple[Text, ...]] = ()
    book: Builder
    #: As built, and then with the file's correlations, fixed parameters and criteria.
    base: Model
    model: Model

    def __init__(self, name: str, file: PartFile) -> None:
        self.name, self.file = name, file
        #: The file's sections, as the facility needs them.
        self.study: Any = file.sections
        #: For each group of the facility, the part's groups that it may be.
        self.members: dict[str, list[str]] = {}

    def named(self, name: str) -> str:
        return f"{self.name}.{name}"

    def titled(self, title: Text) -> Text:
        return about(self.name, title)

    def build(self, imposed: Mapping[str, Given] | None = None) -> None:
        """Faults are placed in the part's file, except those of a value that is `imposed`."""
        faults, file = Faults(), self.file
        faults.add(*file.faults)
        self.book = Builder(file.reader, file.overrides, faults, imposed)
        with faults.part():
            self.base = model_package(file.model).build(self.study, self.book)
        faults.add(*self.book.missing())
        if self.book.outline:
            with faults.part():
                self.model = file.settle(self.book.outline if faults.found else self.base, faults)
        outside = {(given.place,) for given in (imposed or {}).values()}
        if faults.found:
            raise InputError(
                *(
                    fault
                    if fault.places[:1] in outside
                    else fault.inside(file.path).inside(key_path("parts", self.name))
                    for fault in faults.found
                )
            )

    def change(self, **changes: Any) -> None:
        self.study = self.study.model_copy(update=changes)

    def take_ages(self, infants: bool) -> None:
        """Assess every age."""
        self.change(method=self.study.method.model_copy(update={"infants": infants}))

    def views(self) -> list[View]:
        """Those that the facility's report may take."""
        return list(self.base.description.views)

    @property
    @abstractmethod
    def ages(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def groups(self) -> list[str]:
        """The groups that the file names."""

    @abstractmethod
    def house(self, homes: Mapping[str, Home], faults: Faults) -> None:
        """Find `members`, and their places, from each group's home in this part."""

    @abstractmethod
    def intake(self, member: str, food: str) -> str:
        """The name of a group's intake of `food`, which may end in an age."""

    @abstractmethod
    def feed(self, member: str, food: str, age: str, given: Given) -> None:
        """Give a group's children an intake of their own."""

    @abstractmethod
    def add_doses(self) -> None:
        """Declare `DOSES` and `DOSES_FOR_LIMITS` in the part's book."""

    @abstractmethod
    def emitted(self) -> list[Emitted]: ...


def with_intake(diet: Any, food: str, age: str, given: Given) -> Any:
    """A section that has a diet, with one more intake of a child."""
    by_age = diet.diet_by_age | {age: diet.diet_by_age.get(age, {}) | {food: given}}
    return diet.model_copy(update={"diet_by_age": by_age})


def worst_of(by_member: Array, chosen: Sequence[Sequence[int]]) -> Array:
    """From (realisation, member, person) to (realisation, group, person)."""
    return np.stack([by_member[:, members].max(axis=1) for members in chosen], axis=1)


def nominal(model: Model, name: str) -> Array:
    return nominal_state(model, [name])[name][0]
