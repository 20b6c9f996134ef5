"""This study beside another, on common random numbers."""

from __future__ import annotations

import numpy as np

from uncertain_dose.analysis.comparison import Comparison
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.messages import Language
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Cell, Picture, Table, as_shares, cell_text, scaled
from uncertain_dose.report.titles import target_title


def section(ensemble: Ensemble, found: Comparison, t: Language) -> list[Block]:
    target = found.target
    unit = ensemble.description.output(target.output).unit
    factor, title = t.scale(unit)[1], target_title(ensemble, target, t)
    levels, this, other, change = np.array(found.curves) * [[100], [factor], [factor], [factor]]

    def draw() -> style.Figure:
        figure, (left, right) = style.canvas(2.9, 2, sharey=True)
        left.plot(this, levels, color=style.BLUE, label=t.say("This study"))
        left.plot(other, levels, color=style.ORANGE, label=t.say("The other study"))
        left.set_xscale("log" if style.wants_log(np.r_[this, other]) else "linear")
        right.plot(change, levels, color=style.INK)
        right.locator_params(axis="x", nbins=5)
        right.axvline(0, color=style.GREY, linewidth=0.8)
        style.finish(left, t, t.scale(unit)[0], t.say("Share of lower values, %"))
        style.finish(right, t, t.heading(t.say("Paired difference"), unit), "")
        style.legend(figure)
        return figure

    rows: list[list[Cell]] = [
        [
            t.say("Mean") if key == "mean" else key.upper(),
            found.this[key] * factor,
            found.other[key] * factor,
            scaled(each, factor),
        ]
        for key, each in found.difference.items()
    ]
    more = found.chance_of_increase
    chance = {key: t.percent(value) for key, value in vars(more).items()}
    chance["value"] = cell_text(as_shares(more), t)[0]
    return [
        t.say(
            "The other study is {name}. On the same random numbers it gives more in {value} of the "
            "realisations ({low} to {high}).",
            name=found.study,
            **chance,
        ),
        Table(
            "comparison",
            t.heading(title, unit),
            [
                t.say("Statistic"),
                t.say("This study"),
                t.say("The other study"),
                t.say("Difference"),
            ],
            rows,
        ),
        Picture("comparison", t.say("The two distributions and their difference"), draw),
    ]
