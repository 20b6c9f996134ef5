"""The releases and the years of operation of the period that was measured."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from statistics import fmean
from typing import Any

from uncertain_dose.engine.model import Model
from uncertain_dose.engine.observations import Release
from uncertain_dose.errors import Faults, InputError, nearest
from uncertain_dose.messages import Message
from uncertain_dose.models.history import RELEASE_GSD, History, Yearly
from uncertain_dose.models.lists import check_units
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.schema import Given, key_path, validate
from uncertain_dose.readers.study.from_file import expand
from uncertain_dose.readers.study.reader import StudyReader
from uncertain_dose.sampling.families import LogNormal
from uncertain_dose.sampling.parameters import Parameter


def read_behind(model: Model, output: str) -> set[str]:
    """The parameters and results from which an output is computed."""
    return {name for stage in model.leading_to([output]) for name in stage.reads}


def check_years_apply(model: Model, output: str) -> None:
    if model.operation is None:
        raise InputError(
            Message(
                "your own model has no years of operation; remove this, and give the parameter "
                "that holds them under `releases`"
            )
        )
    if read_behind(model, output).isdisjoint(model.operation.years):
        raise InputError(
            Message("'{name}' does not depend on the years of operation; remove this", name=output)
        )


def read_releases(
    raw: Any, model: Model, output: str, reader: StudyReader, place: str
) -> dict[str, Parameter]:
    """The parameters as they were in that period, under the model's own names."""
    faults, behind = Faults(), read_behind(model, output)
    raw = expand(raw, reader, faults, ("releases",), own_model=False, warn=reader.warnings.append)
    faults.raise_any()
    parameters = {each.name: each for each in model.parameters if each.name in behind}
    known = model.operation.releases if model.operation else {}
    releases = {name: each for name, each in known.items() if name in behind}
    found: dict[str, Parameter] = {}
    for path, item in _entries(raw):
        key = key_path("releases", *path)
        with faults.part(key):
            if known:
                name = _release(path, releases, reader, output)
                given = _of_the_period(item, parameters[name].unit, reader)
            else:
                name = _parameter(path, parameters, output)
                given = reader.value(item, parameters[name].unit)
            if name in found:
                raise InputError(Message("this is given twice; keep one"))
            own = parameters[name]
            found[name] = as_stated(own, given, reader, default_gsd=RELEASE_GSD if known else None)
            plausible = Plausible.near(own.nominal if known else None)
            if doubt := plausible.doubt(f"{place}.{key}", given.nominal, own.unit):
                reader.warnings.append(doubt)
    faults.raise_any()
    return found


def as_stated(
    like: Parameter, given: Given, reader: StudyReader, default_gsd: float | None = None
) -> Parameter:
    """A parameter of the kind of `like`, with the value that was written."""
    if given.caution and given.caution.use in ("maximum", "ucl"):
        raise InputError(
            Message(
                "a value that is too high here makes the measurements look low, which is not "
                'cautious; choose use = "mean"'
            )
        )
    like.range.check(given.nominal, like.unit)
    spread, fields = given.distribution, dict[str, Any](standing="user", spread_source=given.source)
    if given.keeps_spread:
        if default_gsd is None:
            raise InputError(Message("this has no default spread; give value or dist"))
        spread = LogNormal(gm=given.nominal, gsd=default_gsd) if given.nominal else None
        fields = {"standing": "judgement", "spread_source": ""}
    elif spread and given.margin:
        spread = spread.within(like.range.low, like.range.high)
    reader.warnings += [text for text in given.warnings if isinstance(text, Message)]
    fields |= {"source": given.source or Message("study file"), "status": "", "caution": None}
    return replace(like, nominal=given.nominal, distribution=spread, kind="uncertainty", **fields)


def _entries(table: Mapping[str, Any], *path: str) -> Iterator[tuple[tuple[str, ...], Any]]:
    for key, item in table.items():
        if isinstance(item, Mapping) and item and item.keys().isdisjoint(_VALUE_KEYS):
            yield from _entries(item, *path, str(key))
        else:
            yield (*path, str(key)), item


_VALUE_KEYS = StudyReader.VALUE_KEYS | {"years", "gm", "gsd", "mean"}


def _parameter(path: tuple[str, ...], parameters: Mapping[str, Parameter], output: str) -> str:
    if (name := ".".join(path)) not in parameters:
        raise InputError(
            Message(
                "no parameter of this name acts on '{name}'; {fix}",
                name=output,
                fix=nearest(name, parameters)
                if parameters
                else Message("it depends on no release, so remove `releases`"),
            )
        )
    return name


def _release(
    path: tuple[str, ...], releases: Mapping[str, Release], reader: StudyReader, output: str
) -> str:
    """The one release that a nuclide, after any part and source, stands for."""
    for owner in path[:-1]:
        owners = [name for each in releases.values() for name in (each.source, each.part) if name]
        if owner not in owners:
            raise InputError(
                Message(
                    "no source called '{source}' acts on '{name}'; {fix}",
                    source=owner,
                    name=output,
                    fix=nearest(owner, owners),
                )
            )
        releases = {n: each for n, each in releases.items() if owner in (each.source, each.part)}
    species = path[-1]
    if not any(each.species == species for each in releases.values()):
        with suppress(InputError):  # a substance is no nuclide
            species = reader.nuclide(species)
    forms = {n: r for n, r in releases.items() if species in (r.species, r.species.split()[0])}
    exact = [name for name, each in forms.items() if each.species == species]
    has_one_source = len({(each.part, each.source) for each in forms.values()}) == 1
    if len(names := exact if exact and has_one_source else list(forms)) == 1:
        return names[0]
    if not names:
        raise InputError(
            Message(
                "the study has no release of {nuclide} that acts on '{name}'; {fix}",
                nuclide=path[-1],
                name=output,
                fix=nearest(species, [each.species for each in releases.values()])
                if releases
                else Message("it depends on no release, so remove `releases`"),
            )
        )
    keys = [
        ".".join(f'"{key}"' for key in (each.part, each.source, each.species) if key)
        for each in forms.values()
    ]
    raise InputError(
        Message(
            "the study has several releases of {nuclide}; give each by itself, as {keys}",
            nuclide=species,
            keys=keys,
        )
    )


def _of_the_period(raw: Any, unit: str, reader: StudyReader) -> Given:
    """Several years stand for their mean. Their largest would be learnt as good dispersion."""
    release = Yearly(unit)
    if isinstance(raw, Mapping) and "years" in raw:
        history = validate(History, raw, reader)
        raw = [release.in_unit(year, history.unit, reader) for year in history.years]
    if not isinstance(raw, list) or len(raw) < 2:
        return release.read(raw, reader)
    mean = fmean(release.read([year], reader).nominal for year in raw)
    check_units(raw, unit, reader, clearly=1e4)
    return Given(mean, source=Message("mean of the years: {count}", count=len(raw)))
