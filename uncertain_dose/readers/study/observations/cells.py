"""The cells of an observed output, by labels as a study or a laboratory's table writes them."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from uncertain_dose.engine.description import Description, Label
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message, Text
from uncertain_dose.readers.study.from_file import FOODS
from uncertain_dose.readers.study.questions import read_label
from uncertain_dose.readers.tables.selection import plain
from uncertain_dose.readers.values import read_number

#: Dimensions that are posts, and those that are what is measured there.
PLACES, SUBSTANCES = ("receptor", "farm", "site", "point"), ("nuclide", "substance")


def bare(dim: str) -> str:
    """A dimension's name without that of its part."""
    return dim.rpartition(".")[2]


class Cells:
    def __init__(self, description: Description, name: str) -> None:
        self.name, self.output = name, description.output(name)
        if self.output.is_limit:
            raise InputError(
                Message(
                    "'{name}' is a limit, which cannot be measured; name the output that was "
                    "sampled",
                    name=name,
                )
            )
        #: That in which the measurements are read.
        self.unit = self.output.unit
        self.dimensions = {dim: description.dimensions[dim] for dim in self.output.dims}
        self.place = next((d for d in self.dimensions if bare(d) in PLACES), None)
        self.substance = next((d for d in self.dimensions if d.endswith(SUBSTANCES)), None)

    def is_milk(self, where: Mapping[str, Any]) -> bool:
        foods = [self.label_if_any(d, x) for k, x in where.items() if (d := self.find(k))]
        return (
            self.unit == "Bq/kg" and bare(self.name).endswith("food_activity") and "milk" in foods
        )

    def find(self, key: str) -> str | None:
        return next((dim for dim in self.dimensions if key in (dim, bare(dim))), None)

    def dimension(self, key: str) -> str:
        if dim := self.find(key):
            return dim
        raise InputError(
            Message(
                "'{name}' has no dimension '{dimension}'; {fix}",
                name=self.name,
                dimension=key,
                fix=nearest(key, map(bare, self.dimensions)),
            )
        )

    def label(self, dim: str, written: Any) -> Label:
        """The model's own label, however it is spelt."""
        if isinstance(written, bool) or not isinstance(written, str | int | float):
            raise InputError(Message("give one label, not {given}", given=repr(written)))
        known = self.dimensions[dim]
        with suppress(InputError):
            return known.labels[known.position(dim, written)]
        alike = [each for each in known.labels if plain(each) == plain(written)]
        if len(alike) == 1:
            return alike[0]
        if isinstance(written, str) and not isinstance(known.labels[0], str):
            written = read_number(written, known.unit)
        elif bare(dim) == "food":
            written = FOODS.get(plain(written), written)
        return known.labels[known.position(bare(dim), read_label(dim, written))]

    def label_if_any(self, dim: str, written: Any) -> Label | None:
        with suppress(InputError):
            return self.label(dim, written)
        return None

    def left_open(self, named: Collection[str]) -> list[str]:
        """The dimensions that must still be named for one cell to remain."""
        return [
            dim
            for dim, known in self.dimensions.items()
            if dim not in (*named, *self.output.adds_along) and len(known.labels) > 1
        ]

    def require_one(self, named: Collection[str], *, has_file: bool) -> None:
        if not (dims := self.left_open(named)):
            return
        first = dims[0]
        fields: dict[str, Any] = {
            "name": self.name,
            "dimensions": [bare(dim) for dim in dims],
            "key": bare(first),
            "label": str(self.dimensions[first].labels[0]),
        }
        raise InputError(
            Message(
                "'{name}' has a value for each {dimensions:and}; name the one measured in `where`, "
                'as {key} = "{label}", or the column that names it in `by`',
                **fields,
            )
            if has_file
            else Message(
                "'{name}' has a value for each {dimensions:and}; name the one measured in `where`, "
                'as {key} = "{label}"',
                **fields,
            )
        )

    def whole(self, where: Mapping[str, Label]) -> dict[str, Label]:
        """`where` in the output's order, with each label that is the only one."""
        return {
            dim: where.get(dim, known.labels[0])
            for dim, known in self.dimensions.items()
            if dim in where or dim not in self.output.adds_along
        }

    def shown(self, where: Mapping[str, Label]) -> list[Text]:
        return [self.dimensions[dim].shown(label) for dim, label in where.items()]
