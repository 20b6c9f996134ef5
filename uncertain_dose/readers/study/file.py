"""A study file, read into a model and the settings of its run. Nothing in it is evaluated."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import Field

from uncertain_dose.engine.description import Criterion, Target
from uncertain_dose.engine.model import Model
from uncertain_dose.errors import Fault, Faults, InputError, closest, located
from uncertain_dose.messages import Message
from uncertain_dose.models import TEMPLATES, model_package
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.caution import sides_checked, stand_ins_named
from uncertain_dose.models.faulty import Faulty
from uncertain_dose.models.observed import Sampled, with_observations
from uncertain_dose.models.part_file import PartFile, check_joinable
from uncertain_dose.models.schema import Section, key_path, unknown_key, validate, validate_partly
from uncertain_dose.readers.files import read_text
from uncertain_dose.readers.study.from_file import expand
from uncertain_dose.readers.study.observations import Observed, Written, read_observations
from uncertain_dose.readers.study.own_model import load_function, own_model
from uncertain_dose.readers.study.questions import read_label, read_limit, with_our_units
from uncertain_dose.readers.study.reader import StudyReader
from uncertain_dose.readers.study.settings import Settings, Targeted
from uncertain_dose.readers.study.syntax import check_plain, parse_toml


class _OwnModelSections(Section):
    #: The unit of each output.
    units: dict[str, str] = Field(default_factory=dict)


@dataclass(frozen=True)
class StudyFile:
    #: The model as its own sections make it, before the settings fix, correlate or test anything.
    base: Model
    settings: Settings
    text: str = ""
    #: The SHA-256 of each file that the study names, but for those of its observations.
    own_files: Mapping[str, str] = field(default_factory=dict)
    #: The model of the study that this one is compared with.
    other: Model | None = None
    own_inputs: tuple[Path, ...] = ()
    observed: Observed = field(default_factory=Observed)

    @property
    def files(self) -> dict[str, str]:
        """A name given from Python may stand for another file than the study's of that name."""
        files = dict(self.own_files)
        for (name, digest), path in zip(
            self.observed.files.items(), self.observed.inputs, strict=True
        ):
            files[name if files.get(name, digest) == digest else str(path)] = digest
        return files

    @property
    def inputs(self) -> tuple[Path, ...]:
        """Where the study and the files that it names lie. No result may replace them."""
        return self.own_inputs + self.observed.inputs

    @property
    def sampled(self) -> tuple[Sampled, ...]:
        return self.observed.sampled

    @property
    def title(self) -> str:
        return self.settings.title or self.settings.model

    @cached_property
    def prior(self) -> Model:
        """The model without the observations."""
        return self.completed(Faults())

    @cached_property
    def model(self) -> Model:
        model = with_observations(self.prior, self.sampled)
        if not self.observed.warnings:
            return model  # without observations it is the prior itself, which workers get once
        warnings = self.observed.warnings + model.description.warnings
        return replace(model, description=replace(model.description, warnings=warnings))

    def completed(self, faults: Faults) -> Model:
        """The model with its settings, or else their faults after those already known."""
        return stand_ins_named(sides_checked(self.settled(faults)))

    def settled(self, faults: Faults) -> Model:
        """The model with the study's correlations, fixed parameters and criteria."""
        settings, model = self.settings, self.base
        with faults.part("correlations"):
            unread = {each.name for each in model.parameters if math.isnan(each.nominal)}
            pairs = [each for each in settings.correlations if unread.isdisjoint(each.between)]
            model = model.correlating([(*each.between, each.rank) for each in pairs])
        with faults.part("run.fix"):
            model = model.fixing(settings.run.fix)
        for key in ("sensitivity", "two_dimensions", "compare"):
            with faults.part(key):
                self.target(getattr(settings, key) or Targeted())
        criteria = self._criteria(faults)
        faults.raise_any()
        return replace(model, criteria=criteria, description=with_our_units(model.description))

    def target(self, section: Targeted) -> Target:
        description = self.base.description
        where = {dim: read_label(dim, label) for dim, label in section.where.items()}
        return description.target(section.output or description.main, where)

    def _criteria(self, faults: Faults) -> tuple[Criterion, ...]:
        """The model's own criteria, then the study's. One that repeats the model's replaces it."""
        stated = []
        for number, section in enumerate(self.settings.criteria):
            with faults.part(key_path("criteria", number)):
                if (section.at_most is None) == (section.at_least is None):
                    raise InputError(Message("give either at_most or at_least"))
                key = "at_least" if section.at_most is None else "at_most"
                target = replace(self.target(section), lowest=key == "at_least")
                with located(key):
                    raw = getattr(section, key)
                    unit = self.base.description.output(target.output).unit
                    limit = read_limit(raw, unit)
                    if unit == "Sv/a" and limit > 0.05 and not isinstance(raw, str):
                        raise InputError(
                            Message(
                                'a bare number is in Sv/a; write "{raw} µSv/a" or its own unit',
                                raw=raw,
                            )
                        )
                levels = section.probability, section.confidence
                is_quota = any(
                    own.is_quota and own.target == target and math.isclose(own.limit, limit)
                    for own in self.base.criteria
                )
                stated.append(Criterion(target, limit, *levels, section.title, is_quota=is_quota))
        implied = [
            own
            for own in self.base.criteria
            if own.advice
            or not any(c.target == own.target and math.isclose(c.limit, own.limit) for c in stated)
        ]
        return (*implied, *stated)

    def configured(self, tables: Mapping[str, Any], other: Model | None = None) -> "StudyFile":
        """A checked copy with `tables` merged into the settings."""
        if {"model", "parameters"} & tables.keys():
            raise InputError(
                Message("the model and its parameters cannot be configured; make another study")
            )
        raw = self.settings.model_dump(exclude_none=True)
        for key, table in tables.items():
            is_merged = isinstance(table, Mapping) and isinstance(raw.get(key, {}), Mapping)
            raw[key] = {**raw.get(key, {}), **table} if is_merged else table
        settings = validate(Settings, raw, StudyReader(Path()))
        check_plain(settings.title, "title")
        inputs = self.own_inputs
        if other is None and settings.compare and "study" in (tables.get("compare") or {}):
            second = read_study(Path(settings.compare.study), compared=True)
            other, inputs = second.model, inputs + second.inputs
        copy = replace(self, settings=settings, other=other or self.other, own_inputs=inputs)
        if "observations" in tables:
            faults = Faults()
            observed = read_observations(_written(settings), self.base, Path(), faults)
            faults.raise_any()
            copy = replace(copy, observed=observed)
        _ = copy.model  # raises what is wrong
        return copy


def read_study(path: Path, *, allow_code: bool = False, compared: bool = False) -> StudyFile:
    """A study that is only `compared` with another does not load a third."""
    text = read_text(path)
    with located(path):
        reader, faults = _Reader(path.parent), Faults()
        settings, raw = _read_settings(text, reader, faults)
        code: dict[str, str] = {}
        base, other, files, inputs = None, None, {}, [path]
        with faults.part():
            base, code = _build(settings, raw, reader, allow_code, faults)
        with faults.part("compare.study"):
            if settings.compare and not compared:
                second = read_study(
                    reader.path(settings.compare.study), allow_code=allow_code, compared=True
                )
                other, files = second.model, dict(second.files)
                inputs += second.inputs
        observed = Observed()
        with faults.part():
            if base is not None:
                written = _written(settings) + reader.observations_of(raw.get("parts", {}))
                observed = read_observations(written, base, path.parent, faults)
        if base is not None and faults.found:
            StudyFile(base, settings).completed(faults)
        faults.raise_any()
        assert base is not None
        base = base.warning_of(*dict.fromkeys(reader.warnings))
        hashes = reader.hashes() | code
        found = tuple(file.resolve() for file in (*inputs, *map(reader.path, hashes)))
        return StudyFile(base, settings, text, files | hashes, other, found, observed).configured(
            {}
        )


def _written(settings: Settings, part: str = "", file: str = "") -> list[Written]:
    return [Written(keys, number, part, file) for number, keys in enumerate(settings.observations)]


class _Reader(StudyReader):
    """Also implements `models.part_file.PartReader`."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self._parts: dict[str, Settings] = {}

    def observations_of(self, parts: Mapping[str, str]) -> list[Written]:
        """Those in the files of a facility's parts."""
        files = parts.items() if self._parts else ()
        return [each for part, file in files for each in _written(self._parts[file], part, file)]

    def part(self, name: str, models: Collection[str]) -> PartFile:
        path = self.path(name)
        text, reader, faults = read_text(path), self.inside(name), Faults()
        with located(path):
            settings, raw = _read_settings(text, reader, faults)
            if isinstance(settings.model, Faulty):
                faults.raise_any()
            check_joinable(settings.model, models)
            schema = model_package(settings.model).Sections
            sections, overrides = _read_sections(schema, settings, raw, reader, faults)

        def settle(model: Model, faults: Faults) -> Model:
            return StudyFile(model, settings).settled(faults)

        found, self._parts[name] = tuple(faults.found), settings
        return PartFile(path, settings.model, sections, overrides, reader, found, settle)


def _read_settings(
    text: str, reader: StudyReader, faults: Faults
) -> tuple[Settings, dict[str, Any]]:
    """The keys that every study has, and the rest as written."""
    raw = parse_toml(text)
    is_own = ".py:" in str(raw.get("model"))
    raw = expand(raw, reader, faults, own_model=is_own, warn=reader.warnings.append)
    if isinstance(raw, Faulty):
        faults.raise_any()
    shared = {key: raw.pop(key) for key in Settings.model_fields if key in raw}
    if "model" not in shared:
        raise InputError(
            Message(
                'model: this key is required; add model = "..."; {value}', value=_model_choices()
            )
        )
    return validate_partly(Settings, shared, reader, faults), raw


def _model_choices() -> Message:
    return Message(
        "choose from {models}, or name your own as 'file.py:function'", models=list(TEMPLATES)
    )


def _build(
    settings: Settings, raw: dict[str, Any], reader: StudyReader, allow_code: bool, faults: Faults
) -> tuple[Model | None, dict[str, str]]:
    """The model, and the SHA-256 of the code that it runs, if that is the user's."""
    package = model_package(settings.model) if settings.model in TEMPLATES else None
    if package is None and ".py:" not in settings.model:
        raise InputError(
            Message(
                "model: there is no model '{model}'; {value}",
                model=settings.model,
                value=_model_choices(),
            )
        )
    schema = package.Sections if package else _OwnModelSections
    sections, overrides = _read_sections(schema, settings, raw, reader, faults)
    if package:
        book = Builder(reader, overrides, faults)
        with faults.part():
            return package.build(sections, book), {}
        faults.add(*book.missing())
        return book.outline, {}
    with located("model"):
        function, code = load_function(settings.model, reader, allow_code)
    return own_model(function, overrides, sections.units, reader, faults), code


def _read_sections(
    schema: type[Section],
    settings: Settings,
    raw: dict[str, Any],
    reader: StudyReader,
    faults: Faults,
) -> tuple[Any, dict[str, Any]]:
    """The model's own sections, and the study's `[parameters]`."""
    known = [*Settings.model_fields, *schema.model_fields]
    faults.add(*(Fault(unknown_key(key, known)) for key in raw if key not in known))
    own = {key: item for key, item in raw.items() if key in known}
    overrides = _flatten(settings.parameters)
    for key in raw.keys() - own.keys():  # what a misspelt key holds is not missing as well
        if (meant := closest(key, known) or "") in schema.model_fields:
            own.setdefault(meant, Faulty())
        elif meant == "parameters" and isinstance(raw[key], Mapping):
            overrides |= _flatten(raw[key])
    return validate_partly(schema, own, reader, faults), overrides


def _flatten(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Take `kd.Cs = 29`, which TOML reads as nested tables, for `"kd.Cs" = 29`."""
    flat: dict[str, Any] = {}
    for key, item in table.items():
        is_value = not isinstance(item, Mapping) or not item or item.keys() & StudyReader.VALUE_KEYS
        found = {prefix + key: item} if is_value else _flatten(item, f"{prefix}{key}.")
        for name in found.keys() & flat.keys():
            raise InputError(
                Message("this is given twice; keep one"), at=key_path("parameters", name)
            )
        flat |= found
    return flat
