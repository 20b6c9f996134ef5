"""The pieces from which a model declares its sections of the study file."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Annotated, Any, Protocol, Self, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)
from pydantic_core import CoreSchema, ErrorDetails, core_schema

from uncertain_dose.engine.description import View
from uncertain_dose.errors import Fault, Faults, InputError, closest, nearest
from uncertain_dose.messages import Message, Text, Unit, plural
from uncertain_dose.models.climate import JointFrequency
from uncertain_dose.models.faulty import Faulty, FaultyName, NoValueError
from uncertain_dose.physics.frequencies import SECTORS
from uncertain_dose.sampling.distribution import Distribution
from uncertain_dose.sampling.parameters import ANY, Caution, Kind, Range

#: What pydantic calls each choice of a union, in the path to a fault.
_BRANCH = re.compile(r"constrained-(int|float|str)$|literal\[")
PLUS_MINUS = re.compile(r"±|\+ ?/? ?[-−–]")


@dataclass
class Given:
    """A value that the user wrote, in the unit of its parameter."""

    nominal: float
    distribution: Distribution | None = None
    #: Written as `{ nominal = ... }`: the default spread moves to the new nominal.
    keeps_spread: bool = False
    source: Text = ""
    kind: Kind | None = None
    group: str | None = None
    #: What the report must show about how the value was derived.
    views: tuple[View, ...] = ()
    warnings: tuple[Text, ...] = ()
    #: Its key in the study file, for messages.
    place: str = ""
    #: The unit as the user wrote it, if any.
    written_unit: str = ""
    caution: Caution | None = None
    #: Written as "4.6 ± 1.4": the half-width of its 95 % interval.
    margin: float | None = None


class Reader(Protocol):
    """Turns what the user wrote into plain data. Models neither parse units nor open files."""

    def value(self, raw: Any, unit: str) -> Given: ...
    def number(self, raw: Any, unit: str) -> float: ...
    def measurement(self, raw: Any, unit: str) -> tuple[float, bool]: ...
    def nuclide(self, text: str) -> str: ...
    def weather(self, files: Sequence[str], **station: Any) -> JointFrequency: ...


@dataclass(frozen=True)
class Uncertain:
    """Marks a field that takes a number, a quantity or a distribution, and holds a `Given`."""

    unit: str = ""
    _: KW_ONLY
    #: A unit of another kind in which the number would be the same.
    also: str = ""

    def __get_pydantic_core_schema__(self, *_: Any) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda raw, info: self.read(raw, info.context)
        )

    def read(self, raw: Any, reader: Reader) -> Any:
        try:
            return reader.value(raw, self.unit)
        except InputError:
            if self.also:
                with suppress(InputError):
                    return reader.value(raw, self.also)
            raise


@dataclass(frozen=True)
class Exact(Uncertain):
    """Marks a field that takes a number or a quantity, and holds a float."""

    range: Range = ANY

    def read(self, raw: Any, reader: Reader) -> float:
        number = reader.number(raw, self.unit)
        if self.unit and number > self.range.high and not isinstance(raw, str):
            raise InputError(
                Message(
                    "a bare {number!s} is in {unit}, and must be at most {high}; write it with its "
                    "unit",
                    number=raw,
                    unit=Unit(self.unit),
                    high=self.range.high,
                )
            )
        self.range.check(number, self.unit)
        return number


def listed(raw: Any) -> Any:
    """Takes one value for a list of one."""
    return raw if isinstance(raw, list) else [raw]


def _plain_name(name: str) -> str:
    if not name.strip() or name != name.strip():
        refused = FaultyName(name)
        refused.fault = Fault(Message("a name must not be empty, or start or end with a space"))
        return refused
    return name


def _clashes(names: Collection[str]) -> Iterator[tuple[str, Message]]:
    """With "1" and "1.1" in one table, "release.1" would stand for the parameters of both."""
    for name in names:
        for start in (name[:at] for at, sign in enumerate(name) if sign == "."):
            if start in names:
                clash = Message(
                    "'{name}' begins with the name '{start}' and a dot, so their parameters could "
                    "not be told apart; rename one of them",
                    name=name,
                    start=start,
                )
                yield name, clash


def _is_by_name(annotation: Any) -> bool:
    arguments = get_args(annotation)
    return arguments[:1] == (Name,) or any(map(_is_by_name, arguments))


def _nuclide(text: str, info: ValidationInfo) -> str:
    assert info.context is not None
    return info.context.nuclide(text)


#: The user's name for a source, a place or a group. It enters parameter names as written.
Name = Annotated[str, AfterValidator(_plain_name)]
#: Any usual spelling of a nuclide, held as "Cs-137" or "I-131 elemental".
Nuclide = Annotated[str, AfterValidator(_nuclide)]


def _no_repeats(raw: Any, info: ValidationInfo) -> Any:
    seen: dict[str, str] = {}
    for key in raw if isinstance(raw, Mapping) else ():
        first = key
        with suppress(InputError):  # a key that is no nuclide has a fault of its own
            first = seen.setdefault(_nuclide(key, info), key)
        if first != key:
            raise InputError(
                Message(
                    "'{first}' and '{second}' are the same nuclide; give it once",
                    first=first,
                    second=key,
                )
            )
    return raw


Item = TypeVar("Item")
ByNuclide = Annotated[dict[Nuclide, Item], BeforeValidator(_no_repeats)]


#: The public's limit is 1 mSv/a, or 5 in a single year. More is a number that lacks its unit.
Quota = Annotated[float, Exact("Sv/a", Range(0, 5e-3, low_excluded=True))]


class Section(BaseModel):
    """A table of the study file. What cannot be read in it becomes a `Faulty`."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)
    _unknown: tuple[Fault, ...] = PrivateAttr(())

    @model_validator(mode="wrap")
    @classmethod
    def _known_keys(cls, raw: Any, read: ValidatorFunctionWrapHandler) -> Self:
        if not isinstance(raw, Mapping):
            return read(raw)
        fields = cls.model_fields
        known = {key: item for key, item in raw.items() if key in fields}
        unknown = [key for key in raw if key not in fields]
        for key in unknown:  # a misspelt key is not missing as well
            if meant := closest(key, fields):
                known.setdefault(meant, Faulty())
        for key, field in fields.items():
            if field.is_required() and key not in known:
                known[key] = Faulty(Fault(_required(key, field.metadata)))
        section = read(known)
        section._unknown = tuple(Fault(unknown_key(key, fields)) for key in unknown)
        return section

    @field_validator("*", mode="wrap")
    @classmethod
    def _or_faulty(cls, raw: Any, read: ValidatorFunctionWrapHandler) -> Any:
        whole = _attempt(read, raw)
        if not (isinstance(whole, Faulty) and isinstance(raw, Mapping) and whole.path):
            return whole
        entries = {}  # one entry of a table spoils no other
        for key, item in raw.items():
            entry = _attempt(read, {key: item})
            if isinstance(entry, Faulty) and entry.path[:1] == (key,):
                entries[key] = Faulty(*entry.faults, path=entry.path[1:])
            elif isinstance(entry, dict):
                entries |= entry
            else:
                return whole
        return entries


def unknown_key(key: str, known: Iterable[str]) -> Message:
    return Message("unknown key '{key}'; {fix}", key=key, fix=nearest(key, known))


def _required(key: str, marks: Iterable[Any]) -> Message:
    for mark in marks:
        if isinstance(mark, Uncertain) and mark.unit:
            return Message(
                'this key is required; add {key} = "... {unit}"', key=key, unit=Unit(mark.unit)
            )
    return Message("this key is required; add it")


def _attempt(read: Callable[[Any], Any], raw: Any) -> Any:
    if isinstance(raw, Faulty):
        return raw
    try:
        return read(raw)
    except ValidationError as error:
        return _explain(error.errors()[0])
    except NoValueError:  # a check of the whole met a part that is already faulty
        found = Faults()
        _collect(raw, (), found)
        return Faulty(*found.found)


Schema = TypeVar("Schema", bound=Section)


def validate_partly(
    schema: type[Schema], raw: Mapping[str, Any], reader: Reader, faults: Faults
) -> Schema:
    """`raw` as far as it can be read. Every fault is added to `faults`, with its key."""
    section = _attempt(partial(schema.model_validate, context=reader), raw)
    _collect(section, (), faults)
    if isinstance(section, Faulty):
        faults.raise_any()
    return section


def validate(schema: type[Schema], raw: Mapping[str, Any], reader: Reader) -> Schema:
    """Check `raw` against a schema, and raise all its faults as one error."""
    faults = Faults()
    section = validate_partly(schema, raw, reader, faults)
    faults.raise_any()
    return section


def key_path(*parts: str | int) -> str:
    """A key as TOML spells it, with entries of a list counted from 1."""
    shown = (
        f"[{part + 1}]" if isinstance(part, int) else f'."{part}"' if "." in part else f".{part}"
        for part in parts
        if part != "[key]"
    )
    return "".join(shown).removeprefix(".")


def _explain(error: ErrorDetails) -> Faulty:
    cause = error.get("ctx", {}).get("error")
    path = tuple(part for part in error["loc"] if not _BRANCH.match(str(part)))
    if isinstance(error["input"], Faulty):
        return Faulty(*error["input"].faults, path=path)
    faults = cause.faults if isinstance(cause, InputError) else [Fault(_expected(error))]
    return Faulty(*faults, path=path)


def _expected(error: ErrorDetails) -> Message:
    """What pydantic found wrong, in our words."""
    bounds, given = error.get("ctx", {}), repr(error["input"])
    match error["type"]:
        case "too_long":
            return plural(
                "give at most {count} entry",
                "give at most {count} entries",
                count=bounds["max_length"],
            )
        case "too_short" | "string_too_short":
            return Message("give at least {count} here", count=bounds["min_length"])
        case "literal_error":
            choices = re.split(", | or ", bounds["expected"])
            return Message("this must be {choices:or}, not {given}", choices=choices, given=given)
        case "model_type" | "dict_type":
            return Message("this must be a table of keys, not {given}", given=given)
        case "list_type" | "tuple_type":
            return Message("this must be a list in square brackets, not {given}", given=given)
        case "string_type":
            return Message("this must be text in quotes, not {given}", given=given)
        case "bool_type":
            return Message("this must be true or false, not {given}", given=given)
        case "int_type":
            return Message("this must be a whole number, not {given}", given=given)
        case "float_type" | "finite_number":
            return Message("this must be a finite number, not {given}", given=given)
        case "greater_than":
            return Message("this must be greater than {gt}, not {given}", given=given, **bounds)
        case "greater_than_equal":
            return Message("this must be at least {ge}, not {given}", given=given, **bounds)
        case "less_than":
            return Message("this must be less than {lt}, not {given}", given=given, **bounds)
        case "less_than_equal":
            return Message("this must be at most {le}, not {given}", given=given, **bounds)
    return Message("{given} cannot stand here; correct it", given=given)


def _collect(item: Any, path: tuple[str | int, ...], faults: Faults) -> None:
    """Gather the faults below `item`, and tell each value its key."""
    if isinstance(item, Given):
        item.place = key_path(*path)
    elif isinstance(item, Faulty):
        faults.add(*InputError(*item.faults, at=key_path(*path, *item.path)).faults)
    elif isinstance(item, Section | dict | list):
        if isinstance(item, Section):
            faults.add(*InputError(*item._unknown, at=key_path(*path)).faults)
            for field, table in item:
                if isinstance(table, dict) and _is_by_name(
                    type(item).model_fields[field].annotation
                ):
                    for name, clash in _clashes(table):
                        faults.add(Fault(clash).inside(key_path(*path, field, name)))
        for key, child in enumerate(item) if isinstance(item, list) else dict(item).items():
            if isinstance(key, FaultyName):
                faults.add(key.fault.inside(key_path(*path, key)))
            _collect(child, (*path, key), faults)
    elif isinstance(item, FaultyName):
        faults.add(item.fault.inside(key_path(*path)))


def check_choice(place: str, word: str, choices: Sequence[str] | Mapping[str, Any]) -> None:
    if word not in choices:
        fix = nearest(word, choices)
        raise InputError(Message("there is no '{word}'; {fix}", word=word, fix=fix), at=place)


_POINTS = (
    {"N": "north|n", "E": "east|e", "S": "south|s", "W": "west|w"},
    {
        "N": "север(?:ный|о)?|с",
        "E": "восточный|востоко?|в",
        "S": "южный|юго?|ю",
        "W": "запад(?:ный|о)?|з",
    },
)


def sector_key(text: str) -> str:
    """Our key for a point of the compass: NNE for "nne", "ССВ" or "северо-северо-восток".

    A point is in one alphabet throughout, so a look-alike letter is refused and never guessed.
    """
    joined = re.sub(r"[-–—\s]", "", text.casefold())
    for spellings in _POINTS:
        parts = "|".join(f"(?P<{letter}>{words})" for letter, words in spellings.items())
        if (key := re.sub(parts, lambda part: part.lastgroup or "", joined)) in SECTORS:
            return key
    if re.search("[a-z]", joined) and re.fullmatch("[cbсвюз3]+|.*[а-я].*", joined):
        raise InputError(
            Message(
                "'{word}' holds Latin letters that look like Russian ones, or both alphabets; type "
                "it again in one: north is the Russian С or the Latin N",
                word=text,
            )
        )
    is_russian = re.search("[а-я]", joined)
    choices = [key.translate(str.maketrans("NESW", "СВЮЗ")) for key in SECTORS]
    fix = nearest(text, choices if is_russian else SECTORS)
    raise InputError(Message("there is no '{word}'; {fix}", word=text, fix=fix))
