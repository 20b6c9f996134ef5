"""Limits beside the actual values, and the spread of any array output."""

from __future__ import annotations

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import View
from uncertain_dose.messages import Language, Message
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Picture, Share, Table
from uncertain_dose.report.views.breakdowns import (
    dimension_headings,
    labelled_cells,
    percentile_cells,
    percentile_header,
)

_MOST_ROWS = 30


def limits(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """A table and a figure of a limit and of the actual value, which has the same dimensions.

    `factor` names the scalar limit that all of them follow, if there is one. `approved` heads the
    last column, which holds the value to use.
    """
    name, actual = view.outputs
    unit, nominal = ensemble.description.output(name).unit, ensemble.nominal(actual)
    rows = [
        [
            *labels,
            float(nominal[cell]) * t.scale(unit)[1],
            *percentile_cells(ensemble, name, cell, t),
        ]
        for cell, labels in labelled_cells(ensemble, name, t)
        if not np.isnan(nominal[cell])
    ]
    header = [
        *dimension_headings(ensemble, name, t),
        t.say("Actual"),
        *percentile_header(ensemble, True, t),
    ]
    approved = t(view.data.get("approved") or Message("Limit to be approved"))
    caption = [t(view.caption)]
    if ensemble.samples:
        caption.append(
            t.say(
                "The lower bound is one-sided, at 95 % confidence. The stricter of the nominal "
                "limit and the one at P = 0.95 is the one to use."
            )
        )
    if ensemble.samples and "factor" in view.data:
        kept = 1 - float(ensemble.statistics(view.data["factor"])["nominal_rank"])
        caption.append(
            t.say(
                "The nominal limits suffice in {share} of the realisations.",
                share=Share.counted(kept, ensemble.samples).shown(t),
            )
        )
    title, said = t.heading(t(view.title), unit), " ".join(caption)
    # Programs read that column by the heading that it has in every other table of limits.
    filed = Table(name, title, [*header, approved], [[*row, row[-1]] for row in rows], said)
    table = Table(name, title, [*header[:-1], approved], rows, said, filed=filed)
    return [table, *intervals(ensemble, View("intervals", view.title, view.outputs), t)]


def _dose_by_cell(ensemble: Ensemble, name: str) -> Array | None:
    """For each cell of a limit, the nominal dose of its nuclide, if the result holds that."""
    description = ensemble.description
    dims = description.output(name).dims
    for key, output in description.outputs.items():
        if key.endswith("dose_by_nuclide") and output.dims[0] in dims:
            dose = np.nansum(ensemble.nominal(key), axis=tuple(range(1, len(output.dims))))
            along = [-1 if dim == output.dims[0] else 1 for dim in dims]
            return np.broadcast_to(dose.reshape(along), description.shape(name))
    return None


def intervals(ensemble: Ensemble, view: View, t: Language) -> list[Block]:
    """P5 to P95 of each cell on a logarithmic axis. A second output marks actual values."""
    name, *actual = view.outputs
    output = ensemble.description.output(name)
    factor, statistics = t.scale(output.unit)[1], ensemble.statistics(name)
    cells = [
        item
        for item in labelled_cells(ensemble, name, t)
        if 0 < statistics["nominal"][item[0]] < np.inf
    ]
    if not cells:
        return []
    caption = t(view.caption)
    dose = _dose_by_cell(ensemble, name) if output.is_limit else None
    if dose is not None or len(cells) > _MOST_ROWS:
        cells.sort(key=lambda item: -statistics["nominal"][item[0]])
    if dose is not None:
        cells.sort(key=lambda item: -dose[item[0]])
        caption += " " + t.say("The nuclides that give the most dose come first.")
    if len(cells) > _MOST_ROWS:
        counts = {"count": _MOST_ROWS, "total": len(cells)}
        caption += " " + t.say("The first {count} of {total} are drawn.", **counts)
        cells = cells[:_MOST_ROWS]
    index = tuple(np.transpose([cell for cell, _ in cells]))
    line = {key: values[index] * factor for key, values in statistics.items()}
    actuals = [ensemble.nominal(other)[index] * factor for other in actual]
    is_sampled, is_limit, unit = bool(ensemble.samples), output.is_limit, output.unit
    limit = view.data.get("limit")

    def draw() -> style.Figure:
        figure, (axes,) = style.canvas(style.rows_height(len(cells)) + 0.1)
        rows = style.categories(axes, [", ".join(labels) for _, labels in cells])
        axes.set_xscale("log")
        if is_sampled:
            axes.hlines(
                rows, line["p5"], line["p95"], color=style.PALE, linewidth=7, label="P5–P95"
            )
            axes.plot(line["p50"], rows, "|", color=style.BLUE, markersize=9, label="P50")
            key, label = ("p5", t.say("at P = 0.95")) if is_limit else ("p95", "P95")
            axes.plot(
                line[key],
                rows,
                "|",
                color=style.ORANGE,
                markersize=10,
                markeredgewidth=2.5,
                label=label,
            )
        axes.plot(line["nominal"], rows, "D", color=style.INK, markersize=4, label=t.say("nominal"))
        for values in actuals:
            axes.plot(
                np.where(values > 0, values, np.nan),
                rows,
                "x",
                color=style.RED,
                label=t.say("actual"),
            )
        if limit:
            axes.axvline(limit * factor, color=style.RED, linestyle="--", label=t.say("limit"))
        style.finish(axes, t, t.scale(unit)[0], None)
        style.legend(figure, 5)
        return figure

    return [Picture(name, t(view.title), draw, caption.strip())]
