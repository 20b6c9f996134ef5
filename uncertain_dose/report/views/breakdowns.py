"""Views of array outputs: tables of percentiles and bars of shares."""

from __future__ import annotations

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import View
from uncertain_dose.messages import Language
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Cell, Exact, Picture, Share, Table

#: Rows of a figure; the tables hold the rest.
MOST_ROWS = 12


def shown_labels(ensemble: Ensemble, dim: str, t: Language) -> list[str]:
    dimension = ensemble.description.dimensions[dim]
    return [
        t(dimension.shown(label)) if dimension.names or isinstance(label, str) else t.exact(label)
        for label in dimension.labels
    ]


def labelled_cells(
    ensemble: Ensemble, name: str, t: Language
) -> list[tuple[tuple[int, ...], list[str]]]:
    """The index and the labels of each cell of an output."""
    description = ensemble.description
    axes = [shown_labels(ensemble, d, t) for d in description.output(name).dims]
    return [
        (cell, [labels[i] for labels, i in zip(axes, cell, strict=True)])
        for cell in np.ndindex(description.shape(name))
    ]


def dimension_headings(ensemble: Ensemble, name: str, t: Language) -> list[str]:
    headings = []
    for dim in ensemble.description.output(name).dims:
        dimension = ensemble.description.dimensions[dim]
        title = t(dimension.title)
        headings.append(t.heading(title[:1].upper() + title[1:] or dim, dimension.unit))
    return headings


def estimate_at(
    statistics: dict[str, Array], key: str, cell: tuple[int, ...], factor: float
) -> Estimate:
    return Estimate(*(float(statistics[key + end][cell]) * factor for end in ("", "_low", "_high")))


def percentile_header(ensemble: Ensemble, is_limit: bool, t: Language) -> list[str]:
    if not ensemble.samples:
        return [t.say("Nominal")]
    if is_limit:
        return [
            t.say("Nominal"),
            "P50",
            t.say("At P = 0.95"),
            t.say("Its lower bound"),
            t.say("Stricter"),
        ]
    return [t.say("Nominal"), t.say("Mean"), "P50", "P90", "P95"]


def percentile_cells(
    ensemble: Ensemble, name: str, cell: tuple[int, ...], t: Language
) -> list[Cell]:
    output, statistics = ensemble.description.output(name), ensemble.statistics(name)
    factor = t.scale(output.unit)[1]
    keys = (
        ["p50", "p5", "p5_bound", "stricter"] if output.is_limit else ["mean", "p50", "p90", "p95"]
    )
    return [
        estimate_at(statistics, key, cell, factor)
        if key in ("p50", "p90", "p95") and not output.is_limit
        else float(statistics[key][cell]) * factor
        for key in ["nominal", *(keys if ensemble.samples else [])]
    ]


def table(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """Percentiles of one array output, or of several scalar ones.

    `frequency` names an output of zeros and ones, whose mean becomes a column. `folded` starts
    the table folded. `quotas` has one for each cell. With `columns`, the headings of several
    array outputs, these stand side by side in the table `name`.
    """
    if "columns" in view.data:
        return [_side_by_side(ensemble, view, t)]
    name = view.outputs[0]
    output = ensemble.description.output(name)
    title = t(view.title or output.title)
    if output.dims:
        nominal = ensemble.nominal(name)
        headings = dimension_headings(ensemble, name, t)
        title = t.heading(title, output.unit)
        cells = [
            (name, *item)
            for item in labelled_cells(ensemble, name, t)
            if not np.isnan(nominal[item[0]])
        ]
    else:
        described = map(ensemble.description.output, view.outputs)
        headings = [t.say("Result")]
        cells = [
            (key, (), [t.heading(o.title, o.unit)])
            for key, o in zip(view.outputs, described, strict=True)
        ]
    header = [*headings, *percentile_header(ensemble, output.is_limit, t)]
    rows = [[*labels, *percentile_cells(ensemble, key, cell, t)] for key, cell, labels in cells]
    if "quotas" in view.data:
        header.append(t.say("Quota"))
        for row, (_, cell, _) in zip(rows, cells, strict=True):
            row.append(Exact(round(view.data["quotas"][cell[0]] * t.scale(output.unit)[1], 9)))
    if "frequency" in view.data:
        flags = ensemble.statistics(view.data["frequency"])
        meaning = ensemble.description.output(view.data["frequency"]).title
        header += [
            t.say("{title} (nominal)", title=meaning),
            *[t.say("Share of realisations")] * bool(ensemble.samples),
        ]
        for row, (_, cell, _) in zip(rows, cells, strict=True):
            row.append(t.say("yes") if flags["nominal"][cell] else t.say("no"))
            row += (
                [Share.counted(flags["mean"][cell], ensemble.samples)] if ensemble.samples else []
            )
    folded = view.data.get("folded", len(rows) > 40)
    caption = t(view.caption)
    if output.is_limit and np.isinf(ensemble.nominal(name)).any():
        caption = " ".join([caption, t.say("∞ means that nothing limits the value.")]).strip()
    return [Table(name, title, header, rows, caption, folded)]


def _side_by_side(ensemble: Ensemble, view: View, t: Language) -> Table:
    first = view.outputs[0]
    header = dimension_headings(ensemble, first, t)
    columns = []
    for name, title in zip(view.outputs, view.data["columns"], strict=True):
        unit, statistics = ensemble.description.output(name).unit, ensemble.statistics(name)
        header += [t.heading(title, unit), *[f"{t(title)}, P95"] * bool(ensemble.samples)]
        keys = ["nominal", "p95"] if ensemble.samples else ["nominal"]
        columns += [statistics[key] * t.scale(unit)[1] for key in keys]
    rows: list[list[Cell]] = [
        [*labels, *(float(column[cell]) for column in columns)]
        for cell, labels in labelled_cells(ensemble, first, t)
    ]
    caption = t(view.caption)
    if ensemble.samples:
        caption += " " + t.say("Each nominal value is followed by its P95.")
    return Table(view.data["name"], t(view.title), header, rows, caption.strip(), len(rows) > 80)


def _totals(ensemble: Ensemble, name: str, t: Language) -> Table:
    """The nominal of a two-dimensional output, the largest rows first, summed both ways."""
    output, shares = ensemble.description.output(name), ensemble.shares(name)
    labels, columns = (shown_labels(ensemble, dim, t) for dim in output.dims)
    values = ensemble.nominal(name) * t.scale(output.unit)[1]
    titles = {"nominal": t.say("Share of the total"), "mean": t.say("Share of the mean")}

    def line(label: str, rows: list[int]) -> list[Cell]:
        parts = values[rows].sum(axis=0)
        of_whole = [Share(share[rows].sum()) for share in shares.values()]
        return [label, *(x or None for x in [*parts.tolist(), float(parts.sum())]), *of_whole]

    order = np.argsort(-values.sum(axis=1), kind="stable").tolist()
    return Table(
        f"{name}_totals",
        t.heading(output.title, output.unit),
        [dimension_headings(ensemble, name, t)[0], *columns, t.say("Total")]
        + [titles[key] for key in shares],
        [*(line(labels[i], [i]) for i in order), line(t.say("Total"), order)],
        t.say(
            "Doses are nominal. A dash marks a pathway that does not apply, is excluded or brings "
            "nothing to this point."
        ),
    )


def shares(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """Stacked bars of a two-dimensional output's shares of its sum. `totals` adds its table."""
    (name,) = view.outputs
    description = ensemble.description
    rows, columns = (shown_labels(ensemble, dim, t) for dim in description.output(name).dims)
    panels = ensemble.shares(name)
    if not panels:
        return []
    titles = {"nominal": t.say("Of the nominal"), "mean": t.say("Of the mean")}
    order = np.argsort(-sum(share.sum(axis=1) for share in panels.values()), kind="stable")
    shown, rest = order[:MOST_ROWS], order[MOST_ROWS:]
    labels = [rows[i] for i in shown] + [t.say("all others")] * bool(len(rest))
    height = style.rows_height(len(labels)) + 0.2 * (1 + len(columns) // 4)

    def draw() -> style.Figure:
        figure, axes_row = style.canvas(height, len(panels), sharex=True, sharey=True)
        for axes, (key, share) in zip(axes_row, panels.items(), strict=True):
            bars = 100 * np.vstack([share[shown], share[rest].sum(axis=0)])[: len(labels)]
            positions, starts = style.categories(axes, labels), bars.cumsum(axis=1) - bars
            for i, column in enumerate(columns):
                if any(panel[:, i].any() for panel in panels.values()):
                    colour = style.CATEGORIES[i % len(style.CATEGORIES)]
                    axes.barh(positions, bars[:, i], 0.72, starts[:, i], color=colour, label=column)
            for position, total in zip(positions, bars.sum(axis=1), strict=True):
                text = (
                    t.number(total, 2) if total >= 0.01 else "< " + t.exact(0.01) if total else "0"
                )
                axes.annotate(
                    text, (total, position), (3, 0), textcoords="offset points", va="center", size=8
                )
            axes.set_title(titles[key])
        axes_row[0].set_xlim(0, 113 * max(share.sum(axis=1).max() for share in panels.values()))
        for axes in axes_row:
            style.finish(axes, t, "%", None)
        style.legend(figure, 4 if max(map(len, columns)) < 22 else 3)
        return figure

    picture = Picture(name, t(view.title), draw, t(view.caption))
    return [_totals(ensemble, name, t), picture] if view.data.get("totals") else [picture]


def frequencies(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """How often each cell of a two-dimensional output of zeros and ones is a one."""
    (name,) = view.outputs
    rows, columns = (shown_labels(ensemble, d, t) for d in ensemble.description.output(name).dims)
    nominal, mean = (ensemble.statistics(name)[key] for key in ("nominal", "mean"))
    size = ensemble.samples
    body: list[list[Cell]] = [
        [
            label,
            columns[nominal[i].argmax()],
            *(Share.counted(share, size) for share in mean[i] if size),
        ]
        for i, label in enumerate(rows)
        if nominal[i].any()
    ]
    header = [dimension_headings(ensemble, name, t)[0], t.say("Nominal")]
    header += columns if ensemble.samples else []
    return [Table(name, t(view.title), header, body, t(view.caption) if ensemble.samples else "")]
