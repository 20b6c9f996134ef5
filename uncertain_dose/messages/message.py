"""A message, and the kinds of value that its fields hold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from numbers import Integral, Real
from typing import Any


@dataclass(frozen=True)
class Unit:
    """A unit in our spelling, such as "Bq/m3", to be shown in the reader's."""

    symbol: str


@dataclass(frozen=True)
class Amount:
    """A result with its unit, rounded and in the multiple that results are shown in."""

    value: float
    unit: str = ""


class Message:
    """A whole sentence or a title. Its `id` is the English text, with {fields}.

    | A field that holds | Is shown |
    |---|---|
    | text, or a path | as it is: it is the user's, or a key |
    | a number or a date | as the reader writes it; `{x!s}` is as typed in TOML |
    | a `Unit`, an `Amount`, a `Message` | in the reader's language |
    | several of these | with commas; or `{x:and}`, `{x:or}`, `{x:lines}`, `{x:clauses}` |
    """

    id: str
    fields: tuple[tuple[str, Any], ...]
    #: The English plural, which the field `count` chooses.
    plural_id: str
    #: What tells a term from another that English spells the same.
    context: str

    def __init__(self, id: str, /, **fields: Any) -> None:
        held = tuple((name, _held(value)) for name, value in fields.items())
        vars(self).update(id=id, fields=held, plural_id="", context="")

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a message cannot be changed")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.id, self.fields))

    def __repr__(self) -> str:
        return f"Message({', '.join([repr(self.id), *(f'{k}={v!r}' for k, v in self.fields)])})"

    def __str__(self) -> str:
        """In the language now spoken, as plain text."""
        from uncertain_dose.messages.language import current

        return current().plain(self)


#: What is shown to a reader: our message, or the user's own words, which are never translated.
Text = Message | str


def about(title: Text, *subjects: Text) -> Message:
    """A title for one nuclide, food or place, or for several such."""
    return term("layout", "{title}: {subjects}", title=title, subjects=subjects)


def joined(*items: Text) -> Message:
    """Several titles as one, such as a group and its age."""
    return term("layout", "{items}", items=items)


def first_few(items: Sequence[Any], most: int, rest: str = "...") -> list[Any]:
    """For a field that lists them: at `most` so many, and a mark if there are more."""
    return [*items[:most], rest] if len(items) > most else list(items)


def stated(value: float, unit: str) -> Message:
    """A number as somebody gave it, with its unit if it has one."""
    if not unit:
        return term("layout", "{value}", value=value)
    return term("layout", "{value} {unit}", value=value, unit=Unit(unit))


def plural(id: str, plural_id: str, /, *, count: int, **fields: Any) -> Message:
    """A message whose wording follows `count`."""
    message = Message(id, count=count, **fields)
    vars(message).update(plural_id=plural_id)
    return message


def term(context: str, id: str, /, **fields: Any) -> Message:
    """A message whose translation depends on its `context`: S is south, and also sulphur.

    The context "layout" marks fields that stand side by side with no words. It is not translated.
    """
    message = Message(id, **fields)
    vars(message).update(context=context)
    return message


_HELD_AS_THEY_ARE = Message | Unit | Amount | date | bool | None


def _held(value: Any) -> Any:
    """A field as something that can be compared, sent to a worker and stored."""
    if type(value) in (str, int, float) or isinstance(value, _HELD_AS_THEY_ARE):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | dict):
        return tuple(map(_held, value))
    return str(value)
