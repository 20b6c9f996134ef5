"""The rank correlations that were asked for, and those of the realisations."""

from __future__ import annotations

from collections.abc import Sequence

from uncertain_dose.analysis.correlations import AchievedCorrelation
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.messages import Language
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Cell, Picture, Table
from uncertain_dose.report.titles import factor_label, input_title, with_meanings
from uncertain_dose.report.views.breakdowns import MOST_ROWS


def section(ensemble: Ensemble, pairs: Sequence[AchievedCorrelation], t: Language) -> list[Block]:
    shown = pairs[:MOST_ROWS]
    requested, achieved = [each.requested for each in shown], [each.achieved for each in shown]
    words = [[input_title(ensemble, key, t) for key in each.between] for each in pairs]

    def draw() -> style.Figure:
        figure, (axes,) = style.canvas(0.9 + 0.42 * len(requested))
        rows = style.categories(axes, [" ↔\n".join(pair) for pair in words[:MOST_ROWS]])
        for values, label, marker, colour in (
            (requested, t.say("Requested"), "o", style.PALE),
            (achieved, t.say("Achieved"), "|", style.INK),
        ):
            axes.plot(values, rows, marker, color=colour, markersize=10, label=label)
        axes.set_xlim(-1.05, 1.05)
        style.finish(axes, t, t.say("Rank correlation"), None)
        style.legend(figure)
        return figure

    body: list[list[Cell]] = [
        [
            "; ".join(factor_label(ensemble, key, t) for key in each.between),
            each.requested,
            each.achieved,
        ]
        for each in pairs
    ]
    title = t.say("Correlations between inputs")
    header = [t.say("Parameters"), t.say("Requested"), t.say("Achieved")]
    table = with_meanings(Table("correlations", title, header, body), [*map("; ".join, words)], t)
    return [Picture("correlations", title, draw), table]
