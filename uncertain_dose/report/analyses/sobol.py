"""Bars and tables of Sobol indices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.idle import IDLE
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.analysis.sensitivity import BY_GROUP, BY_PARAMETER, ROUGH, Scale, Sensitivity
from uncertain_dose.analysis.sobol import SobolResult
from uncertain_dose.messages import Language, Message
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Cell, Picture, Table
from uncertain_dose.report.titles import factor_label, input_title, with_meanings
from uncertain_dose.report.views.breakdowns import MOST_ROWS

Estimates = Mapping[str, Estimate]
_SCALES: dict[Scale, Message] = {
    "log": Message("Logarithmic scale"),
    "plain": Message("Plain scale"),
}


def bars(
    axes: style.Axes, labels: Sequence[str], names: Sequence[str], series: Mapping[str, Estimates]
) -> None:
    """Horizontal bars with their intervals, one colour for each series."""
    rows, height = style.categories(axes, labels), 0.76 / len(series)
    for number, (title, estimates) in enumerate(series.items()):
        value, low, high = np.array([astuple(estimates[name]) for name in names], float).T
        offset = (number + 0.5) * height - 0.38
        colour = (style.BLUE, style.PALE, style.ORANGE)[number]
        axes.barh(rows + offset, value, height, color=colour, label=title)
        axes.hlines(rows + offset, low, high, color=style.INK, linewidth=0.8)
    axes.axvline(0, color=style.GREY, linewidth=0.8)


def section(ensemble: Ensemble, found: Sensitivity, t: Language) -> list[Block]:
    blocks: list[Block] = [t(remark) for remark in found.remarks]
    if not found.groups[found.ranked_by].total:
        return blocks
    blocks.append(
        t.say(
            "{output}: Sobol indices from {count} base samples. The first-order index is the "
            "share of the variance that an input causes alone; the total index adds its "
            "interactions. Lines are 95 % intervals, and * marks one too wide to rank.",
            output=_subject(ensemble, found.output, t),
            count=t.count(found.samples),
        )
    )
    if found.ranked_by == "log":
        blocks.append(
            t.say("Inputs are ranked on the logarithmic scale, which converges much faster.")
        )
    plain = (found.parameters or found.groups).get("plain", SobolResult())
    blocks += [t(remark) for remark in plain.remarks if remark not in found.remarks]
    if plain.tilted:
        blocks.append(t.say("For the plain scale, the tail was sampled more often and reweighted."))
    if found.groups != found.parameters:
        blocks += _level(ensemble, found.groups, found.ranked_by, "sobol_groups", t(BY_GROUP), t)
    if found.parameters:
        blocks += _level(
            ensemble, found.parameters, found.ranked_by, "sobol_parameters", t(BY_PARAMETER), t
        )
    return blocks


def _subject(ensemble: Ensemble, target: str, t: Language) -> str:
    """The title of a target such as "mua[Cs-137, fish]"."""
    name, _, where = target.removesuffix("]").partition("[")
    output = ensemble.description.output(name)
    dimensions = [ensemble.description.dimensions[dim] for dim in output.dims]
    shown = {str(label): t(each.shown(label)) for each in dimensions for label in each.labels}
    labels = shown.get(where) or ", ".join(shown.get(label, label) for label in where.split(", "))
    return f"{t(output.title)} [{labels}]" if labels else t(output.title)


def _cells(result: SobolResult, factor: str) -> list[Cell]:
    return [result.total[factor], None if factor in result.stopped else result.first[factor]]


def _level(
    ensemble: Ensemble,
    scales: Mapping[Scale, SobolResult],
    ranked_by: Scale,
    name: str,
    title: str,
    t: Language,
) -> list[Block]:
    names = scales[ranked_by].ranking()
    filed = {
        t(text): scales[scale]
        for scale, text in _SCALES.items()
        if scale in scales and scales[scale].total
    }
    results = {scale: each for scale, each in filed.items() if ROUGH not in each.remarks}
    orders = [t.say("total order"), t.say("first order")]
    idle = set(names).intersection(*(each.stopped for each in results.values()))
    names.sort(key=idle.__contains__)
    shown = names[: min(MOST_ROWS, len(names) - len(idle)) or 1]
    words = [input_title(ensemble, factor, t) for factor in names]

    def draw() -> style.Figure:
        figure, panels = style.canvas(
            style.rows_height(len(shown)) * 1.15 + 0.1, len(results), sharey=True
        )
        for axes, (scale, result) in zip(panels, results.items(), strict=True):
            first = result.first | dict.fromkeys(result.stopped, Estimate(0, 0, 0))
            series = dict(zip(orders, (result.total, first), strict=True))
            bars(axes, words[: len(shown)], shown, series)
            for row, factor in enumerate(shown):
                if factor in result.imprecise:
                    axes.text(
                        1.0,
                        row,
                        "*",
                        transform=axes.get_yaxis_transform(),
                        va="center",
                        color=style.RED,
                        size=12,
                    )
            axes.set_title(scale)
            style.finish(axes, t, t.say("Share of the variance"), None)
        style.legend(figure)
        return figure

    def tabulated(columns: Mapping[str, SobolResult]) -> Table:
        rows: list[list[Cell]] = [
            [
                factor_label(ensemble, factor, t),
                *(cell for each in columns.values() for cell in _cells(each, factor)),
                ", ".join(scale for scale, each in columns.items() if factor in each.imprecise),
            ]
            for factor in names
        ]
        header = [t.say("Input"), *(f"{a}, {b}" for a in columns for b in orders)]
        header.append(t.say("Too wide to rank on"))
        table = Table(name, title, header, rows, " ".join(notes), folded=True, shown=count)
        return with_meanings(table, words, t)

    largest = {name: max(each.total[name].value for each in results.values()) for name in names}
    notable = [
        row for row, name in enumerate(names, 1) if name not in idle and largest[name] >= 0.001
    ]
    count = max([*notable, len(shown)])
    notes = [t.say("Inputs with a total index below 0.001 are in tables.xlsx.")] * (
        count < len(names) - len(idle)
    )
    if idle:
        notes.append(
            t.say(
                "Stopped early, with a total index below {threshold:g} and no first-order one: "
                "{count} of {whole}. They are in tables.xlsx.",
                threshold=IDLE,
                count=len(idle),
                whole=len(names),
            )
        )
    return [Picture(name, title, draw), replace(tabulated(results), filed=tabulated(filed))]
