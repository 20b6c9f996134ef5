"""Results as plain text for the terminal, in the language now spoken."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from uncertain_dose.cli.console import as_printed
from uncertain_dose.messages import Message, Text, Unit, about, current, term
from uncertain_dose.models.terms import SECTOR_NAMES

if TYPE_CHECKING:
    from uncertain_dose.analysis.comparison import Comparison
    from uncertain_dose.analysis.ensemble import Ensemble
    from uncertain_dose.analysis.percentiles import Estimate
    from uncertain_dose.analysis.replay import Replay


def aligned(rows: Sequence[Sequence[Text]]) -> list[str]:
    cells = [[as_printed(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def wrapped(text: Text, first: str = "") -> str:
    """A paragraph. The lines after the `first` characters are indented as far."""
    lines = textwrap.fill(
        current()(text),
        100,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return lines.replace("\u00a0", " ")


def warned(warning: Text) -> Message:
    return Message("Warning: {text}", text=warning)


def quantity(value: float, unit: str) -> Message:
    return term("layout", "{value:.6g} {unit}", value=value, unit=Unit(unit))


def describe_result(ensemble: Ensemble) -> str:
    from uncertain_dose.report.answer import answer
    from uncertain_dose.report.titles import criterion_title, follows_guideline, verdict_name

    t = current()
    found = answer(ensemble, t)
    warnings = map(warned, ensemble.description.warnings)
    paragraphs: list[Text] = [found.sentence, *found.remarks, *warnings]
    lines = [ensemble.title, *map(wrapped, paragraphs)]
    below = [wrapped(finding, "- ") for finding in found.findings]
    required = ensemble.required_verdicts
    for result in required if len(required) > 1 else ():
        criterion = result.criterion
        verdict = verdict_name(criterion, result.nominal_verdict)
        if follows_guideline(ensemble):
            verdicts = Message("nominal: {verdict}", verdict=verdict)
        else:
            verdicts = term("own model", "nominal: {verdict}", verdict=verdict)
        if result.verdict:
            sampled = verdict_name(criterion, result.verdict)
            verdicts = term("layout", "{a}; {b}", a=sampled, b=verdicts)
        below.append(wrapped(about(criterion_title(ensemble, criterion, t), verdicts), "- "))
    return "\n".join([*lines, "", *below] if below else lines)


def describe_replay(found: Replay, ensemble: Ensemble) -> str:
    t = current()

    def figure(value: Any) -> str:
        return t.decimals(f"{value:.6g}")

    inputs: list[list[Text]] = [
        [
            name,
            quantity(value, ensemble.parameters[name]["unit"]),
            t.decimals(f"P{100 * found.places[name]:.3g}"),
        ]
        for name, value in found.inputs.items()
    ]
    arrays = [(name, unit, found.intermediates[name]) for name, unit in found.units.items()]
    arrays += [
        (name, output.unit, found.outputs[name])
        for name, output in ensemble.description.outputs.items()
    ]
    shown = [
        f"{name} [{term('layout', '{unit}', unit=Unit(unit or '1'))}]: "
        + np.array2string(values, threshold=120, formatter={"float_kind": figure}, prefix="  ")
        for name, unit, values in arrays
    ]
    heading = t.say("Realisation {number}", number=found.number)
    before = [t.say("The places are in the distributions before the calibration.")]
    return "\n".join([heading, *before * ensemble.is_calibrated, *aligned(inputs), "", *shown])


def describe_comparison(found: Comparison, unit: str) -> str:
    def figure(value: float) -> Message:
        return term("layout", "{value:.4g}", value=value)

    def interval(estimate: Estimate) -> Message:
        value, low, high = map(figure, (estimate.value, estimate.low, estimate.high))
        return Message("{value} ({low} to {high})", value=value, low=low, high=high)

    rows: list[list[Text]] = [
        [
            term("layout", "{unit}", unit=Unit(unit)),
            term("which study", "first"),
            term("which study", "second"),
            Message("second less first (95 % interval)"),
        ]
    ]
    for key, change in found.difference.items():
        name = term("statistic", "mean") if key == "mean" else key
        rows.append([name, figure(found.this[key]), figure(found.other[key]), interval(change)])
    chance = interval(found.chance_of_increase)
    closing = Message("Chance that the second gives more: {chance}", chance=chance)
    return "\n".join([*aligned(rows), str(closing)])


def describe_weather(statistics: Mapping[str, Any]) -> str:
    t = current()

    def shares(heading: Message, percent: Mapping[Any, float]) -> str:
        figures = [t.decimals(f"{x:.1f}") for x in percent.values()]
        return "\n".join(aligned([[heading, *percent], ["%", *figures]]))

    opening = t.say(
        "{used:.9g} of {rows:.9g} observations used. "
        "Calms {calms:.2f} %, mean speed {speed:.2f} m/s.",
        used=statistics["used"],
        rows=statistics["rows"],
        calms=statistics["calm_percent"],
        speed=statistics["mean_speed"],
    )
    if abs(statistics["model_calm_percent"] - statistics["calm_percent"]) >= 0.005:
        opening += "\n" + t.say(
            "The model counts every wind below 0.5 m/s as a calm: {calms:.2f} % of the rows used.",
            calms=statistics["model_calm_percent"],
        )
    rose = dict(zip(SECTOR_NAMES.values(), statistics["rose_percent"], strict=True))
    parts = [opening, shares(Message("Wind from"), rose)]
    if statistics["class_percent"]:
        parts.append(shares(term("stability", "Class"), statistics["class_percent"]))
    return "\n\n".join([*parts, wrapped(statistics["basis"])]).replace("\u00a0", " ")
