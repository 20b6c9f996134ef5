"""Each observation against what is predicted for it, before a calibration and after."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple
from functools import partial

import numpy as np

from uncertain_dose.analysis.calibration import Fitted
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.analysis.screening import Band, Screened
from uncertain_dose.arrays import Array
from uncertain_dose.messages import Language
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Cell, Picture, Share, Table, scaled

#: More observations than this are drawn side by side, under their numbers.
_MOST_NAMED = 24
#: The marks of one observation's values, in a row and in a column.
_MOST_IN_ROW, _MOST_IN_COLUMN = 40, 7
#: Observations of one unit share an axis in it, unless they differ by more than this.
_WIDEST = 1e3
#: How far beyond the values and the medians a band may stretch the axis.
_REACH = 300
PRIOR, POSTERIOR = "#d3d8dc", "#7db4de"


class Chance(Share):
    """One that was estimated from a few thousand draws. A large one is only a bound."""

    def shown(self, t: Language) -> str:
        if self > 0.5:
            return f">\u00a0{t.percent(0.5)}"
        return f"<\u00a0{t.percent(0.001)}" if self < 0.001 else t.percent(self)


def picture(observations: Sequence[Screened], t: Language, *, is_calibrated: bool) -> Picture:
    caption = [
        t.say(
            "A band holds 90 % of the single values that are predicted, with the background, the "
            "shared error and the scatter. Its mark is the median."
        )
    ]
    is_named = len(observations) <= _MOST_NAMED
    if not is_named:
        caption.append(t.say("The numbers are those of the table."))
    most = _MOST_IN_ROW if is_named else _MOST_IN_COLUMN
    if any(len(each.values) > most for each in observations):
        caption.append(t.say("Of a long series, evenly spaced ranks are drawn, with both ends."))
    draw = partial(_figure, tuple(observations), is_calibrated, t)
    return Picture("measurements", t.say("Measured and predicted"), draw, " ".join(caption))


def _figure(observations: Sequence[Screened], is_calibrated: bool, t: Language) -> style.Figure:
    count, is_named = len(observations), len(observations) <= _MOST_NAMED
    figure, (axes,) = style.canvas(style.rows_height(count) * 1.1 + 0.3 if is_named else 4.8)
    scales, heading = _scales(observations, t)
    places = np.arange(1, count + 1)
    if is_named:
        labels = [f"{n}. {t(each.title)}" for n, each in enumerate(observations, 1)]
        places = style.categories(axes, labels)
    lines, turn = (axes.hlines, 1) if is_named else (axes.vlines, -1)
    width = min(11, 380 / count)

    def mark(values: Array, at: Array, shape: str, **look: object) -> None:
        axes.plot(*(values, at)[::turn], shape, **look)

    before = t.say("before the calibration") if is_calibrated else t.say("predicted")
    bands = [(before, PRIOR, style.GREY, 1.0, [each.prior.value for each in observations])]
    if is_calibrated:
        after = [each.posterior.value for each in observations if isinstance(each, Fitted)]
        bands.append((t.say("after the calibration"), POSTERIOR, style.BLUE, 0.55, after))
    ends = [np.array([*map(astuple, band[-1])]).T / scales for band in bands]
    values, rows, below, held = _points(observations, scales, is_named)
    low, high = _range(values, np.hstack(ends))
    for (label, colour, ink, share, _), found in zip(bands, ends, strict=True):
        p5, p50, p95 = found.clip(low / 2)
        lines(places, p5, p95, color=colour, linewidth=width * share, label=label)
        mark(p50, places, "|" if is_named else "_", color=ink, markersize=width * share)
    size, limit = min(4.5, max(2.2, width * 0.6)), "<" if is_named else "v"
    kinds = (
        (~below & ~held, "o", style.INK, t.say("measured")),
        (below & ~held, limit, style.INK, t.say("below this detection limit")),
        (~below & held, "s", style.ORANGE, t.say("held out")),
        (below & held, limit, style.ORANGE, t.say("held out, below this limit")),
    )
    for chosen, shape, colour, label in kinds:
        if chosen.any():
            look = (
                {"ms": size * 1.4, "mfc": "white", "mew": 0.8} if shape == limit else {"ms": size}
            )
            mark(values[chosen], places[rows[chosen]], shape, color=colour, label=label, **look)
    if is_named:
        axes.set(xscale="log", xlim=(low, high))
        style.finish(axes, t, heading, None)
    else:
        axes.set(yscale="log", ylim=(low, high), xlim=(0, count + 1))
        axes.locator_params(axis="x", integer=True)
        style.finish(axes, t, t.say("Observation"), heading)
    style.legend(figure, 3)
    for handle in figure.legends[0].legend_handles[: len(bands)]:
        handle.set(linewidth=7)  # type: ignore[union-attr]
    return figure


def _scales(observations: Sequence[Screened], t: Language) -> tuple[Array, str]:
    """What each observation is divided by, and the heading of the axis."""
    medians = np.array([each.prior.value.p50 for each in observations])
    (unit, *others) = {each.unit for each in observations}
    if not others and medians.max() <= _WIDEST * medians.min():
        return np.full(len(medians), 1 / t.scale(unit)[1]), t.heading(t.say("Value"), unit)
    scales = np.where(medians > 0, medians, [max(each.values) for each in observations])
    return scales, t.say("Ratio to the median predicted without the measurements")


def _points(observations: Sequence[Screened], scales: Array, is_named: bool) -> list[Array]:
    """Of each mark: its value, its observation, whether it is a limit, and whether held out."""
    most, points = _MOST_IN_ROW if is_named else _MOST_IN_COLUMN, []
    for row, each in enumerate(observations):
        pairs = sorted(zip(each.values, each.censored, strict=True))
        for rank in np.unique(np.linspace(0, len(pairs) - 1, most).round().astype(int)):
            value, is_limit = pairs[rank]
            points.append((value / scales[row], row, is_limit, each.is_held_out))
    return [np.array(column) for column in zip(*points, strict=True)]


def _range(values: Array, bands: Array) -> tuple[float, float]:
    """Every value is in it. A band that starts at 0 runs off its edge."""
    core = np.r_[values, bands[1][bands[1] > 0]]
    low = max(bands[bands > 0].min(initial=core.min()), core.min() / _REACH)
    high = min(bands.max(initial=core.max()), core.max() * _REACH)
    margin = max((high / low) ** 0.04, 1.05)
    return low / margin, high * margin


def remarks(each: Screened, t: Language) -> str:
    said = [t.say("held out")] * each.is_held_out + [t.say("improbable")] * each.is_improbable
    return ", ".join(said)


def table(observations: Sequence[Fitted], t: Language, *, is_calibrated: bool) -> Table:
    def predicted(band: Band, factor: float) -> Estimate:
        return scaled(Estimate(band.p50, band.p5, band.p95), factor)

    rows: list[list[Cell]] = []
    for number, each in enumerate(observations, 1):
        factor = t.scale(each.unit)[1]
        rows.append(
            [
                f"{number}. {t.heading(each.title, each.unit)}"
                + (f" ({said})" if (said := remarks(each, t)) else ""),
                len(each.values),
                sum(each.censored),
                None if each.measured is None else each.measured * factor,
                predicted(each.prior.mean, factor),
                *[predicted(each.posterior.mean, factor)] * is_calibrated,
                each.inside(each.posterior.value),
                Chance(each.p_value),
            ]
        )
    header = [t.say("Observation"), t.say("Values"), t.say("Below the detection limit")]
    header.append(t.say("Measured mean"))
    if is_calibrated:
        header += [t.say("Predicted before"), t.say("Predicted after")]
    else:
        header.append(t.say("Predicted"))
    header += [t.say("Values in the band"), t.say("Chance")]
    caption = t.say(
        "The measured mean allows for the detection limits. A prediction is P50 of that mean, with "
        "P5 … P95 below it. Values are counted in the figure's band, the calibrated one if there "
        "are two. One that was not detected counts unless all of the band lies above its limit. "
        "The chance is that of values so far from what is predicted without the measurements; "
        "below 1 % they are marked improbable."
    )
    title = t.say("The observations and their predictions")
    return Table("measurements", title, header, rows, caption, folded=len(rows) > 25)
