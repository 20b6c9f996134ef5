"""Views that reproduce the guidelines' own tables, and the plot of a fit."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby, product

import numpy as np
from scipy.special import ndtri

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.engine.description import Target, View
from uncertain_dose.messages import Language, Text
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Cell, Exact, Picture, Table, as_shares
from uncertain_dose.report.calibrated import as_stated
from uncertain_dose.report.titles import VERDICT_NAMES
from uncertain_dose.report.views.breakdowns import (
    dimension_headings,
    estimate_at,
    labelled_cells,
    shown_labels,
)

#: Columns of numbers that fit across a printed page.
MOST_COLUMNS = 9


def facts(_: Ensemble, view: View, t: Language) -> list[Block]:
    """A plain table that the model has filled in: `header`, and `rows` of texts and numbers."""

    def cell(given: Text | float | None) -> Cell:
        if isinstance(given, float):  # a typed number keeps its digits; a computed one is rounded
            return Exact(given) if float(f"{given:.6g}") == float(f"{given:.12g}") else given
        return given if given is None or isinstance(given, int) else t(given)

    header = [t(heading) for heading in view.data["header"]]
    rows = [[cell(given) for given in row] for row in view.data["rows"]]
    return [Table(view.data["name"], t(view.title), header, rows, t(view.caption))] if rows else []


def matrix(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """An output's last dimension across the page, with a row for the nominal and one for P95."""
    (name,) = view.outputs
    output, statistics = ensemble.description.output(name), ensemble.statistics(name)
    columns = shown_labels(ensemble, output.dims[-1], t)
    levels = {"nominal": t.say("nominal")} | ({"p95": "P95"} if ensemble.samples else {})
    lines = [
        (cell[:-1], labels[:-1])
        for cell, labels in labelled_cells(ensemble, name, t)[:: len(columns)]
    ]
    lines = [line for line in lines if not np.isnan(statistics["nominal"][line[0]]).all()]
    rows: list[list[Cell]] = []
    for _, section in groupby(lines, lambda line: line[0][:-1]):
        for (key, level), (index, labels) in product(levels.items(), section):
            rows.append(
                [*labels, level, *(statistics[key][index] * t.scale(output.unit)[1]).tolist()]
            )
    header = [*dimension_headings(ensemble, name, t)[:-1], t.say("Value"), *columns]
    remark = (
        t.say("A dash is not assessed. Nominal values add up; percentiles do not.")
        if ensemble.samples
        else t.say("A dash is not assessed.")
    )
    caption = f"{t(view.caption)} {remark}".strip()
    folded = view.data.get("folded") or len(rows) > 40
    whole = Table(name, t.heading(t(view.title), output.unit), header, rows, caption, folded)
    level_at = len(output.dims) - 1
    shown = whole
    if level_at and not ensemble.samples:  # every row is the nominal
        shown = replace(
            whole,
            header=[*header[:level_at], *columns],
            rows=[[*row[:level_at], *row[level_at + 1 :]] for row in rows],
            filed=whole,
        )
    if len(columns) <= MOST_COLUMNS:
        return [shown]
    heading = dimension_headings(ensemble, name, t)[-1]
    return [replace(part, filed=whole) for part in _turned(shown, heading, len(columns))]


def _turned(table: Table, heading: str, count: int) -> list[Table]:
    """The last `count` columns as rows under `heading`, in tables that fit a page's width."""
    parts = []
    for start in range(0, len(table.rows), MOST_COLUMNS - 1):
        lines = table.rows[start : start + MOST_COLUMNS - 1]
        header = [heading, *(", ".join(map(str, line[:-count])) for line in lines)]
        rows = [[table.header[i], *(line[i] for line in lines)] for i in range(-count, 0)]
        parts.append(replace(table, header=header, rows=rows, folded=table.folded or count > 25))
    return parts or [table]


def parameters(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """The parameters named in `rows`, each list under its entry of `names`."""
    rows: list[list[Cell]] = [
        [
            t(view.data["names"][label]),
            t(p["title"]),
            Exact(p["nominal"]),
            t.unit(p["unit"]),
            *((p["p5_p95"] or [None] * 2) if ensemble.samples else ()),
        ]
        for label, names in view.data["rows"].items()
        for p in map(ensemble.described.__getitem__, names)
    ]
    header = [
        t(view.data["heading"]),
        t.say("Meaning"),
        t.say("Nominal"),
        t.say("Unit"),
        *(("P5", "P95") if ensemble.samples else ()),
    ]
    table = Table("factors_used", t(view.title), header, rows, t(view.caption), len(rows) > 25)
    return [*as_stated(ensemble, [table], t)]


def verdicts(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """Outputs by item: the share that the criteria test, value, uncertainty, and whether tested."""
    share, value, uncertainty, tested = view.outputs
    header = [
        t.say("Item"),
        t.say("Kind of limit"),
        t.say("Limit"),
        t.say("Value"),
        "Δ",
        t.say("By the guideline"),
    ]
    header += [
        t.say("P95 of the value"),
        t.say("Chance of exceeding"),
        t.say("By Monte Carlo"),
    ] * bool(ensemble.samples)
    rows = []
    items = ensemble.description.dimensions["item"]
    for i, (label, item) in enumerate(zip(items.labels, view.data["items"], strict=True)):
        result = next(
            each
            for each in ensemble.verdicts
            if each.criterion.target == Target(share, {"item": label})
            and each.criterion.nominal_has_margin
            and each.limit == 1
        )
        row: list[Cell] = [
            t.heading(items.shown(label), item["unit"]),
            t(item["basis"]),
            Exact(item["limit"]),
        ]
        row += [float(ensemble.nominal(name)[i]) for name in (value, uncertainty)]
        row.append(
            t(VERDICT_NAMES[result.nominal_verdict])
            if ensemble.nominal(tested)[i]
            else t.say("not summed")
        )
        if result.verdict and result.exceedance:
            row += [
                estimate_at(ensemble.statistics(value), "p95", (i,), 1.0),
                as_shares(result.exceedance),
                t(VERDICT_NAMES[result.verdict]),
            ]
        rows.append(row)
    return [Table("verdicts", t(view.title), header, rows, t(view.caption))]


def fit(_: Ensemble, view: View, t: Language) -> list[Block]:
    """Measurements and their fitted distribution on probability paper."""
    (x, levels), (curve, curve_levels) = view.data["measured"], view.data["fitted"]
    name, limits, unit = (view.data[key] for key in ("distribution", "limits", "unit"))

    def draw() -> style.Figure:
        figure, (axes,) = style.canvas(2.9)
        axes.plot(curve, ndtri(curve_levels), color=style.BLUE, label=t(name))
        axes.plot(x, ndtri(levels), "o", color=style.INK, markersize=3, label=t.say("measured"))
        for limit in limits:
            axes.axvline(limit, color=style.GREY, linestyle=":", label=t.say("detection limit"))
        axes.set_xscale("log" if min(*x, *curve) > 0 else "linear")
        style.finish(axes, t, t.unit(unit), t.say("Share of lower values, %"))
        ticks = np.array([1, 5, 20, 50, 80, 95, 99])
        axes.set_yticks(ndtri(ticks / 100), [str(tick) for tick in ticks])
        style.legend(figure)
        return figure

    return [Picture("fit", t(view.title), draw)]
