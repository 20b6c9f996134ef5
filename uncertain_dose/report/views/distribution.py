"""How the main result is distributed, and how well the sample has settled."""

from __future__ import annotations

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.variance import has_variance
from uncertain_dose.messages import Language, Message, term
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Picture
from uncertain_dose.report.titles import (
    follows_guideline,
    limit_name,
    percentile_name,
    target_title,
)


def distribution_blocks(ensemble: Ensemble, t: Language) -> list[Block]:
    (target, level), criterion = ensemble.lead(), ensemble.lead_criterion()
    sample = ensemble.sample(target)
    unit = ensemble.description.output(target.output).unit
    factor = t.scale(unit)[1]
    values = sample.sorted[np.isfinite(sample.sorted)] * factor
    if not len(values) or not has_variance(values):
        return [t.say("The result is the same in every realisation.")]
    nominal = Message("nominal") if follows_guideline(ensemble) else term("own model", "nominal")
    limit = limit_name(criterion, t)
    marks = [
        (t(nominal), ensemble.nominal_of(target), style.INK, ":"),
        ("P50", sample.quantile(0.5), style.GREY, "-"),
        (percentile_name(level, t), sample.quantile(level), style.ORANGE, "-"),
        *([(limit, criterion.limit, style.RED, "--")] if criterion else []),
    ]
    marks = [mark for mark in marks if np.isfinite(mark[1])]
    size, lowest = sample.size, target.lowest
    log = style.wants_log(np.r_[values[[0, -1]], [mark[1] * factor for mark in marks]])

    def draw() -> style.Figure:
        figure, (left, right) = style.canvas(3.1, 2, sharex=True)
        edges = (np.geomspace if log else np.linspace)(values[0], values[-1], 45)
        left.stairs(np.histogram(values, edges)[0] / size * 100, edges, fill=True, color=style.PALE)
        # The tail that matters, thinned evenly on the logarithmic axis.
        ranks = np.unique(np.geomspace(1, len(values), 400).round().astype(int))
        beyond = values[ranks - 1] if lowest else values[-ranks]
        right.plot(beyond, ranks / size, color=style.BLUE)
        right.axhline(min(level, 1 - level), color=style.ORANGE, linewidth=0.6)
        right.set_yscale("log")
        chance = t.say("Chance of a lower value") if lowest else t.say("Chance of a higher value")
        for axes, label in ((left, t.say("Share of realisations, %")), (right, chance)):
            axes.set_xscale("log" if log else "linear")
            for name, value, colour, dashes in marks:
                text = f"{name} {t.number(value * factor, trim=name == limit)}"
                axes.axvline(
                    value * factor, color=colour, linestyle=dashes, linewidth=1.2, label=text
                )
            style.finish(axes, t, t.scale(unit)[0], label)
        style.legend(figure)
        return figure

    return [Picture("distribution", target_title(ensemble, target, t), draw)]


def convergence_blocks(ensemble: Ensemble, t: Language) -> list[Block]:
    target, level = ensemble.lead()
    unit = ensemble.description.output(target.output).unit
    steps = ensemble.convergence(target, level)
    counts = [count for count, _ in steps]
    table = np.array([(e.value, e.low, e.high) for _, e in steps]) * t.scale(unit)[1]
    if len(steps) < 2 or not np.isfinite(table[:, 0]).all() or not has_variance(table[:, 0]):
        return []
    name = percentile_name(level, t)
    value, low, high = np.where(np.isfinite(table), table, np.nan).T

    def draw() -> style.Figure:
        figure, (axes,) = style.canvas(2.4)
        axes.fill_between(
            counts, low, high, color=style.PALE, label=t.say("95 % confidence interval")
        )
        axes.plot(counts, value, "o-", color=style.BLUE, markersize=3, label=name)
        style.finish(axes, t, t.say("Realisations"), t.heading(name, unit))
        style.legend(figure)
        return figure

    caption = t.say(
        "The interval shows sampling error only. It says nothing of errors in the model or in the "
        "distributions chosen for its inputs."
    )
    return [Picture("convergence", t.say("The percentile as replicates are added"), draw, caption)]
