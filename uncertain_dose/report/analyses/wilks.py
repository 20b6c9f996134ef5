"""Wilks' bound among the most extreme realisations."""

from __future__ import annotations

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.wilks import Wilks
from uncertain_dose.messages import Language
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Picture


def section(ensemble: Ensemble, found: Wilks, t: Language) -> list[Block]:
    target = ensemble.lead()[0]
    unit = ensemble.description.output(target.output).unit
    ordered = ensemble.sample(target).sorted
    order, factor = found.order, t.scale(unit)[1]
    extremes = (ordered if target.lowest else ordered[::-1])[: max(2 * order, 10)] * factor

    def draw() -> style.Figure:
        figure, (axes,) = style.canvas(2.4)
        axes.plot(
            np.arange(1, len(extremes) + 1),
            extremes,
            ".",
            color=style.BLUE,
            label=t.say("Realisations"),
        )
        axes.plot(order, extremes[order - 1], "o", color=style.ORANGE, label=t.say("Wilks' bound"))
        style.finish(axes, t, t.say("Order, from the most extreme"), t.scale(unit)[0])
        style.legend(figure)
        return figure

    caption = t.say(
        "Wilks' bound for a probability of {probability} is {value}: the realisation of order "
        "{order}, with a confidence of {confidence}.",
        probability=t.exact(found.probability),
        value=t.amount(found.value, unit),
        order=found.order,
        confidence=t.percent(found.confidence),
    )
    return [Picture("wilks", t.say("Wilks' bound"), draw, caption)]
