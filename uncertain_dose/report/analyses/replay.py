"""Single realisations: where their inputs lie, and the values on the way."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.replay import Realisation
from uncertain_dose.messages import Language
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Block, Cell, Picture, Share, Table
from uncertain_dose.report.titles import factor_label, input_title, with_meanings
from uncertain_dose.report.views.breakdowns import MOST_ROWS


def section(ensemble: Ensemble, replays: Sequence[Realisation], t: Language) -> list[Block]:
    target, blocks = ensemble.lead()[0], list[Block]()
    unit = ensemble.description.output(target.output).unit
    before = t.say("The places are in the distributions before the calibration.")
    before *= ensemble.is_calibrated
    for found in replays:
        name, places = f"realisation_{found.number}", found.places
        title = t.say(
            "Realisation {number}: {value}", number=found.number, value=t.amount(found.value, unit)
        )
        shown = sorted(places, key=lambda key: -abs(places[key] - 0.5))[:MOST_ROWS]
        if shown:
            labels = [input_title(ensemble, key, t) for key in shown]
            draw = partial(_bars, labels, [places[key] for key in shown], t)
            caption = t.say("The inputs that lie farthest from their medians.")
            caption = f"{caption} {before}".strip()
            blocks.append(Picture(name, title, draw, caption))
        rows: list[list[Cell]] = [
            [
                factor_label(ensemble, key, t),
                value,
                t.unit(ensemble.described[key]["unit"]),
                Share(places[key]),
            ]
            for key, value in found.inputs.items()
        ]
        rows += [
            [
                t(each.title or key) + (f" {list(index)}" if index else ""),
                float(value),
                t.unit(each.unit),
                None,
            ]
            for key, each in found.intermediates.items()
            for index, value in np.ndenumerate(np.array(each.values, float))
        ]
        header = [
            t.say("Input or intermediate value"),
            t.say("Value"),
            t.say("Unit"),
            t.say("Place in its own distribution"),
        ]
        words = [input_title(ensemble, key, t) for key in found.inputs]
        words += [""] * (len(rows) - len(words))
        table = Table(name, title, header, rows, before, folded=True)
        blocks.append(with_meanings(table, words, t))
    return blocks


def _bars(labels: Sequence[str], places: Sequence[float], t: Language) -> style.Figure:
    figure, (axes,) = style.canvas(style.rows_height(len(labels)) - 0.3)
    lengths = [100 * place - 50 for place in places]
    axes.barh(style.categories(axes, labels), lengths, 0.6, 50, color=style.BLUE)
    axes.set_xlim(0, 100)
    style.finish(axes, t, t.say("Place in its own distribution, %"), None)
    return figure
