"""What `check` prints of a valid study: a summary, every parameter, and the measurements."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from uncertain_dose.analysis.screening import Screened, Screening, screen
from uncertain_dose.cli.progress import progress_bars
from uncertain_dose.cli.terminal import aligned, quantity, warned, wrapped
from uncertain_dose.engine.description import Criterion, Description
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Runner
from uncertain_dose.messages import Message, Text, Unit, about, current, plural, term
from uncertain_dose.readers.study.file import StudyFile
from uncertain_dose.report.analyses.measurements import Chance, remarks
from uncertain_dose.sampling.parameters import STANDING_NAMES, STATUS_NAMES


def screened(file: StudyFile) -> Screening | None:
    if not file.model.observations:
        return None
    with progress_bars() as progress:
        return screen(file.model, file.settings.run.seed, Runner(progress=progress))


def describe_study(file: StudyFile, path: Path, screening: Screening | None) -> str:
    model = file.model
    valid = Message("{path} is valid.", path=path)
    parts: list[Sequence[Text]] = [
        [file.title, valid, *_summary(file)],
        [wrapped(warned(warning)) for warning in model.description.warnings],
        _parameters(model),
        [wrapped(_outputs(file.prior.description))],
    ]
    if count := len(model.description.warnings):  # the list has pushed them off the screen
        reminder = plural(
            "The study is valid, with {count} warning above the list.",
            "The study is valid, with {count} warnings above the list.",
            count=count,
        )
        parts.append([reminder])
    if screening:  # last, so that it stays on the screen
        parts += [_measurements(screening), [wrapped(warned(each)) for each in screening.remarks]]
    return "\n\n".join("\n".join(map(str, lines)) for lines in parts if lines)


def _summary(file: StudyFile) -> Iterator[Text]:
    model = file.model
    yield Message("Model: {model}.", model=file.settings.model)
    yield plural(
        "{count} parameter, {uncertain} of them uncertain.",
        "{count} parameters, {uncertain} of them uncertain.",
        count=len(model.parameters),
        uncertain=len(model.varying),
    )
    if required := [criterion for criterion in model.criteria if not criterion.advice]:
        yield plural("{count} criterion:", "{count} criteria:", count=len(required))
        yield from (wrapped(_criterion(each, model.description), "- ") for each in required)
    else:
        yield Message("There is no criterion, so there will be no verdict.")
    yield from map(wrapped, _plan(file))


def _criterion(criterion: Criterion, description: Description) -> Message:
    target = criterion.target
    output = description.output(target.output)
    fields = {
        "limit": current().amount(criterion.limit, output.unit, exact=True),
        "probability": criterion.probability,
    }
    test = (
        Message("at least {limit} with probability {probability}", **fields)
        if target.lowest
        else Message("at most {limit} with probability {probability}", **fields)
    )
    labels = [str(label) for label in target.where.values()]
    title = criterion.title or (about(output.title, *labels) if labels else output.title)
    return about(title, test)


def _plan(file: StudyFile) -> Iterator[Message]:
    """What `run` will do."""
    settings, run = file.settings, file.settings.run
    yield plural(
        "A run takes {count} realisation (sampler {sampler}, seed {seed}).",
        "A run takes {count} realisations (sampler {sampler}, seed {seed}).",
        count=run.samples,
        sampler=run.sampler,
        seed=run.seed,
    )
    if file.model.is_calibrated:
        yield plural(
            "They are calibrated on {count} measurement.",
            "They are calibrated on {count} measurements.",
            count=sum(len(e.series.values) for e in file.model.observations if not e.is_held_out),
        )
    if run.precision or run.until_decided:
        yield Message("Its stopping rule may take that up to {most}.", most=run.max_samples)
    if settings.sensitivity.methods and file.model.varying:
        yield Message("Sensitivity methods: {methods}.", methods=settings.sensitivity.methods)
    if nested := settings.two_dimensions:
        yield Message(
            "Two-dimensional Monte Carlo: {samples} draws of {people} people each.",
            samples=nested.samples,
            people=nested.people,
        )
    if settings.compare:
        yield Message("It is compared with {study}.", study=settings.compare.study)


def _measurements(screening: Screening) -> list[Text]:
    t = current()
    header = [Message("Values"), Message("Measured mean"), Message("Nominal")]
    header += [Message("Predicted, P5 … P95"), Message("Chance")]
    first, *rows = aligned([[*header, ""], *map(_figures, screening.observations)])
    lines: list[Text] = [Message("The measurements against the prior"), f"    {first}"]
    for number, (each, row) in enumerate(zip(screening.observations, rows, strict=True), 1):
        lines += [wrapped(t.heading(each.title, each.unit), f"{number}. "), f"    {row}"]
    closing = [
        t.say(
            "The prediction is of the mean, with the background and the shared error. The chance "
            "is that of values so far from it."
        )
    ]
    if not all(each.is_held_out for each in screening.observations):
        closing.append(
            t.say(
                "For all that are calibrated on, taken together, it is {chance}.",
                chance=Chance(screening.p_value).shown(t),
            )
        )
    return [*(str(line).replace("\u00a0", " ") for line in lines), "", wrapped(" ".join(closing))]


def _figures(each: Screened) -> list[Text]:
    t, band = current(), each.prior.mean
    factor, count, below = t.scale(each.unit)[1], len(each.values), sum(each.censored)
    values: Text = str(count)
    if below:
        values = Message("{count}, {below} not detected", count=count, below=below)
    limit = f"< {t.number(min(each.values) * factor)}"
    return [
        values,
        limit if each.measured is None else t.number(each.measured * factor),
        t.number(each.nominal * factor),
        f"{t.number(band.p5 * factor)} … {t.number(band.p95 * factor)}",
        Chance(each.p_value).shown(t),
        "<-- " * each.is_improbable + remarks(each, t),
    ]


def _parameters(model: Model) -> list[str]:
    """A line for each parameter, under its group, which is what `run.fix` takes."""
    groups: dict[str, list[list[Text]]] = {}
    for row in sorted(model.describe_parameters(), key=lambda row: bool(row["distribution"])):
        groups.setdefault(row["group"] if row["group"] != row["name"] else "", []).append(_row(row))
    lines = [str(Message("Parameters, with their nominal, distribution, meaning and sources"))]
    for group, rows in groups.items():
        heading = Message("Group {name}", name=group) if group else Message("In no group")
        title = model.description.groups.get(group, group)
        is_telling = str(title) != group.replace("_", " ") and title != group
        lines += ["", str(about(heading, title) if is_telling else heading)]
        lines += [f"  {line}" for line in aligned(rows)]
    return lines


def _row(parameter: Mapping[str, Any]) -> list[Text]:
    said = [parameter["title"], parameter["source"], STATUS_NAMES.get(parameter["status"])]
    if standing := STANDING_NAMES.get(parameter["standing"]):
        source = parameter["spread_source"]
        said.append(
            Message("spread: {standing} {source}", standing=standing, source=source)
            if source
            else Message("spread: {standing}", standing=standing)
        )
    return [
        parameter["name"],
        quantity(parameter["nominal"], parameter["unit"]),
        parameter["distribution_text"] or term("parameter", "fixed"),
        "; ".join(str(remark) for remark in said if remark),
    ]


def _outputs(description: Description) -> Message:
    outputs = [
        term("layout", "{name}\u00a0[{unit}]", name=name, unit=Unit(output.unit))
        if output.unit
        else name
        for name, output in description.outputs.items()
    ]
    return Message("Outputs: {outputs}.", outputs=outputs)
