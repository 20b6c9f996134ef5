"""What to measure next."""

from __future__ import annotations

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.measure_next import MEASURE_NEXT, MeasureNext
from uncertain_dose.messages import Language
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Cell, Picture, Share, Table
from uncertain_dose.report.titles import factor_label, input_title, percentile_name, with_meanings
from uncertain_dose.sampling.parameters import KIND_NAMES, STANDING_NAMES


def section(ensemble: Ensemble, found: MeasureNext, t: Language) -> list[Block]:
    unit = ensemble.description.output(found.target.output).unit
    factor = t.scale(unit)[1]
    name = percentile_name(found.level, t)
    known = found.inputs
    title = t(MEASURE_NEXT)
    outcomes = [t.say("found low"), t.say("found in the middle"), t.say("found high")]
    values = np.array([each.percentile for each in known.values()]) * factor
    words = {key: input_title(ensemble, key, t) for key in known}
    labels = [words[key] + "\u00a0†" * known[key].is_judgement for key in known]
    present = found.percentile * factor

    def draw() -> style.Figure:
        figure, (axes,) = style.canvas(style.rows_height(len(labels)) + 0.5)
        rows = style.categories(axes, labels)
        axes.hlines(rows, values.min(axis=1), values.max(axis=1), color=style.PALE, linewidth=7)
        for column, label, marker, colour in zip(
            values.T, outcomes, "vo^", (style.BLUE, style.INK, style.ORANGE), strict=True
        ):
            axes.plot(column, rows, marker, color=colour, label=label)
        axes.axvline(present, color=style.GREY, label=t.say("as it stands"))
        style.finish(axes, t, t.heading(name, unit), None)
        style.legend(figure)
        return figure

    caption = t.say(
        "The percentile if one input were measured exactly, and found at its own P5, P50 or P95. "
        "† marks a spread that is only a judgement: it should be replaced by data first."
    )
    body: list[list[Cell]] = [
        [
            factor_label(ensemble, key, t),
            *row.tolist(),
            *(Share.counted(chance, found.samples) for chance in each.exceedance),
            ", ".join(
                [t(STANDING_NAMES["judgement"])] * each.is_judgement
                + [t(KIND_NAMES["variability"])] * each.is_variability
            ),
        ]
        for (key, each), row in zip(known.items(), values, strict=True)
    ]
    measures = [t.heading(name, unit), *[t.say("Chance of exceeding")] * (found.limit is not None)]
    now = [t.number(present), Share.counted(found.exceedance or 0, found.samples).shown(t)]
    stands = "; ".join(f"{measure}: {value}" for measure, value in zip(measures, now, strict=False))
    header = [
        t.say("Input"),
        *(f"{measure}: {outcome}" for measure in measures for outcome in outcomes),
        t.say("Its spread"),
    ]
    note = t.say("As it stands, on the same sample. {figures}.", figures=stands)
    table = Table("measure_next", t.say("If one input were known"), header, body, note)
    return [
        Picture("measure_next", title, draw, caption),
        with_meanings(table, [*words.values()], t),
    ]
