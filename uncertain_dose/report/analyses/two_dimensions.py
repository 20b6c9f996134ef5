"""Uncertainty and variability, kept apart."""

from __future__ import annotations

import numpy as np

from uncertain_dose.analysis.compliance import Verdict
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.two_dimensional import Fan
from uncertain_dose.messages import Language, Message
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Picture
from uncertain_dose.report.titles import interval_fields, limit_name, target_title

_CAUTIONS: dict[Verdict | None, Message] = {
    "does not comply": Message("This is beyond the limit."),
    "undecided": Message("The limit lies inside this interval."),
}


def sentence(ensemble: Ensemble, found: Fan, t: Language) -> str:
    unit = ensemble.description.output(found.target.output).unit
    fields = interval_fields(found.answer, unit, t) | {
        "title": target_title(ensemble, found.target, t),
        "person": t.exact(found.person),
        "confidence": t.exact(found.confidence),
    }
    if found.target.lowest:
        said = t.say(
            "{title} that protects {person} % of people is at least {value} with {confidence} % "
            "confidence (sampling interval {low} to {high}).",
            **fields,
        )
    else:
        said = t.say(
            "{title} of the person at percentile {person} is at most {value} with {confidence} % "
            "confidence (sampling interval {low} to {high}).",
            **fields,
        )
    caution = _CAUTIONS.get(ensemble.two_dimensional_verdict)
    return f"{said} {t(caution)}" if caution else said


def section(ensemble: Ensemble, found: Fan, t: Language) -> list[Block]:
    target = found.target
    unit = ensemble.description.output(target.output).unit
    factor, levels = t.scale(unit)[1], found.levels
    fan = {key: np.array(curve) * factor for key, curve in found.fan.items()}
    curves, criterion = (
        ensemble.curves("two_dimensions", 30) * factor,
        ensemble.criterion_on(target),
    )
    answer = found.answer.value * factor, 100 - found.person if target.lowest else found.person
    limits = {limit_name(criterion, t): criterion.limit * factor} if criterion else {}

    def draw() -> style.Figure:
        figure, (axes,) = style.canvas(3.3)
        axes.fill_betweenx(
            levels,
            fan["p5"],
            fan["p95"],
            color=style.PALE,
            alpha=0.6,
            label=t.say("90 % of the curves"),
        )
        axes.fill_betweenx(
            levels, fan["p25"], fan["p75"], color=style.PALE, label=t.say("50 % of the curves")
        )
        for curve in curves:
            axes.plot(curve, levels, color=style.GREY, linewidth=0.35)
        axes.plot(fan["p50"], levels, color=style.BLUE, label=t.say("median curve"))
        axes.plot(*answer, "o", color=style.ORANGE, label=t.say("the answer"))
        for name, limit in limits.items():
            axes.axvline(limit, color=style.RED, linestyle="--", label=name)
        axes.set_xscale(
            "log"
            if axes.dataLim.x0 > 0 and style.wants_log(np.r_[fan["p5"], fan["p95"]])
            else "linear"
        )
        style.finish(axes, t, t.scale(unit)[0], t.say("Share of people below, %"))
        style.legend(figure, 5)
        return figure

    caption = t.say(
        "Each curve is the spread between {people} people for one draw of what is uncertain. There "
        "are {count} curves.",
        people=t.count(found.people),
        count=t.count(found.samples),
    )
    return [
        sentence(ensemble, found, t),
        Picture("two_dimensions", target_title(ensemble, target, t), draw, caption),
    ]
