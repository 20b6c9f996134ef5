"""The chapter on the calibration: before and after, the measurements, and what was learnt."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import groupby

import numpy as np

from uncertain_dose.analysis.calibration import Calibration, Change, Learnt, allowed_effect
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.analysis.screening import CONFLICT
from uncertain_dose.messages import Language, Message, term
from uncertain_dose.models.observed import GROUP
from uncertain_dose.report import calibrated, style
from uncertain_dose.report.analyses import measurements
from uncertain_dose.report.blocks import (
    Block,
    Cell,
    Exact,
    Formula,
    Heading,
    Picture,
    Table,
    scaled,
)
from uncertain_dose.report.titles import (
    criterion_title,
    factor_label,
    follows_guideline,
    input_title,
    target_title,
    verdict_name,
    with_meanings,
)
from uncertain_dose.report.views.breakdowns import MOST_ROWS, dimension_headings

_LIKELIHOOD = (
    r"L = \prod_{i} \exp\left(-\frac{(\ln v_i - \mu_i)^2}{2 s_i^2}\right) "
    r"\prod_{j} \Phi\left(\frac{\ln d_j - \mu_j}{s_j}\right), \quad "
    r"\mu = \ln\left((m + b) e\right) - \frac{s^2}{2}"
)
_SYMBOLS = {
    "v_i": Message("a detected value"),
    "d_j": Message("the detection limit of a value below it"),
    "m": Message("the model's result for the place and the period measured"),
    "b": Message("the background"),
    "e": Message("the error shared by the values of one post, lognormal with median 1"),
    "s": Message("the logarithm of the geometric standard deviation of one value"),
    r"\Phi": Message("the standard normal distribution function"),
}


def title(ensemble: Ensemble) -> Message:
    if ensemble.is_calibrated:
        return term("chapter", "Calibration")
    return term("chapter", "Comparison with measurements")


def section(ensemble: Ensemble, found: Calibration, t: Language) -> list[Block]:
    if not ensemble.is_calibrated:
        return _measurements(found, t, is_calibrated=False)
    return [
        Heading(t.say("Before and after")),
        t.say(
            "“Before” is the same study without its observations. The rest of this report is "
            "after the calibration, unless it says otherwise. The nominal does not change."
        ),
        *_criteria(ensemble, t),
        *_changes(ensemble, found, t),
        Heading(t.say("The measurements")),
        *_measurements(found, t, is_calibrated=True),
        Heading(t.say("What was learnt")),
        *_learnt(ensemble, found, t),
        Heading(t.say("Method and convergence")),
        *_method(ensemble, found, t),
    ]


def _criteria(ensemble: Ensemble, t: Language) -> list[Block]:
    rows: list[list[Cell]] = []
    for result, each in calibrated.retried(ensemble):
        criterion, unit = result.criterion, ensemble.description.output(each.target.output).unit
        factor, after = t.scale(unit)[1], [t(verdict_name(criterion, each.verdict_after))]
        after += [t.say("by the calibration alone")] * each.rests_on_calibration
        rows.append(
            [
                t.heading(criterion_title(ensemble, criterion, t), unit),
                Exact(each.limit * factor),
                scaled(each.before, factor),
                scaled(each.after, factor),
                t(verdict_name(criterion, each.verdict_before)),
                "; ".join(after),
            ]
        )
    header = [t.say("Criterion"), t.say("Limit"), t.say("Percentile before")]
    header += [t.say("Percentile after"), t.say("Verdict before"), t.say("Verdict after")]
    caption = t.say(
        "The percentiles have one-sided bounds, as in the table of criteria. The verdicts are "
        "those of the realisations; the nominal must keep the limit as well."
    )
    title = t.say("Criteria before and after the calibration")
    return [Table("calibration_criteria", title, header, rows, caption)] if rows else []


def _changes(ensemble: Ensemble, found: Calibration, t: Language) -> list[Block]:
    """A table of single results, one of single limits, and one for each array."""
    description, blocks = ensemble.description, list[Block]()

    def kind(change: Change) -> tuple[bool, str]:
        return change.target.lowest, change.target.output if change.target.where else ""

    def labels(change: Change) -> list[str]:
        target = change.target
        if not target.where:
            unit = description.output(target.output).unit
            return [t.heading(target_title(ensemble, target, t), unit)]
        return [t(description.dimensions[dim].shown(at)) for dim, at in target.where.items()]

    ordered = sorted(found.changes, key=lambda each: (each.target.lowest, bool(each.target.where)))
    for (is_limit, name), group in groupby(ordered, kind):
        changes = list(group)
        approves = all(calibrated.is_for_approval(ensemble, e.target.output) for e in changes)
        stricter = t.say("To approve") if approves else t.say("Stricter")
        rows: list[list[Cell]] = []
        for each in changes:
            factor = t.scale(description.output(each.target.output).unit)[1]
            before, after = each.before, each.after
            figures = (before.p50, after.p50, before.p95, after.p95)
            if is_limit:
                figures = (before.p5, after.p5, *each.to_approve)
            rows.append([*labels(each), *(x * factor for x in (each.nominal, *figures))])
        if name:
            output, header = description.output(name), dimension_headings(ensemble, name, t)
            title = t.heading(output.title, output.unit)
        else:
            title = t.say("Factors of the limits") if approves else t.say("Results")
            header = [t.say("Result")]
        own = term("own model", "Nominal")
        header.append(t.say("Nominal") if follows_guideline(ensemble) else t(own))
        for heading in [t.say("At P = 0.95"), stricter] if is_limit else ["P50", "P95"]:
            header.append(t.say("{heading}, before", heading=heading))
            header.append(t.say("{heading}, after", heading=heading))
        caption = t.say("The stricter of the nominal and the value at P = 0.95 is to be approved.")
        blocks.append(
            Table(
                f"calibration_{name or ('limits' if is_limit else 'results')}",
                t.say("{title}: before and after the calibration", title=title),
                header,
                rows,
                caption * approves,
                folded=len(rows) > 12,
            )
        )
    return blocks


def _measurements(found: Calibration, t: Language, *, is_calibrated: bool) -> list[Block]:
    blocks: list[Block] = []
    if is_calibrated:
        chance = t.say(
            "Without the calibration, the chance of data as far from the prediction as these, all "
            "together, is {chance}.",
            chance=measurements.Chance(found.p_value).shown(t),
        )
        if found.is_in_conflict:
            meaning = Message(
                "Below {least} they conflict with the model: check the units, the backgrounds and "
                "the releases before you trust the calibrated result.",
                least=t.percent(CONFLICT),
            )
        else:
            meaning = Message("A conflict begins below {least}.", least=t.percent(CONFLICT))
        fitted = t.say(
            "The result was fitted to the measurements that it is calibrated on, so their "
            "agreement with it is no validation."
        )
        blocks += [f"{chance} {t(meaning)}", " ".join([fitted, *_tested(found, t)])]
    else:
        blocks.append(" ".join(_tested(found, t)))
    return [
        *blocks,
        measurements.picture(found.observations, t, is_calibrated=is_calibrated),
        measurements.table(found.observations, t, is_calibrated=is_calibrated),
    ]


def _tested(found: Calibration, t: Language) -> list[str]:
    """How the held-out observations fared."""
    held = [each for each in found.observations if each.is_held_out]
    if not held:
        return [t.say("None was held out to test it; held_out = true does that.")]
    said = calibrated.held_out(found, t)
    if len(held) < len(found.observations):
        count = sum(each.inside(each.prior.value) for each in held)
        said.append(t.say("Inside the band before the calibration: {count}.", count=count))
    expected = t.say(
        "A right model puts about nine in ten there, but values that share an error miss together."
    )
    return [*said, expected]


def _learnt(ensemble: Ensemble, found: Calibration, t: Language) -> list[Block]:
    added = [each for each in found.learnt if ensemble.described[each.name]["group"] == GROUP]
    own = [each for each in found.learnt if each not in added]
    blocks: list[Block] = [t.say("No input of the model moved or narrowed noticeably.")]
    if own:
        title, shown = t.say("Inputs of the model that changed most"), own[:MOST_ROWS]
        labels = [input_title(ensemble, each.name, t) for each in shown]
        caption = t.say(
            "The mean and one standard deviation to each side, on the scale on which the input "
            "was standard normal before the calibration. The measurements often fix only a "
            "product of inputs, so the result can narrow more than any one of them."
        )
        blocks = [
            Picture("calibration_inputs", title, partial(_moves, labels, shown, t), caption),
            _inputs(ensemble, "calibration_inputs", title, own, t),
        ]
    if added:
        title = t.say("Errors, backgrounds and releases of the observations that changed most")
        blocks += [
            t.say(
                "The following belong to the observations, not to the model. The part of a "
                "disagreement that they explain does not change the result."
            ),
            _inputs(ensemble, "calibration_errors", title, added, t),
        ]
    return blocks


def _inputs(
    ensemble: Ensemble, name: str, title: str, learnt: Sequence[Learnt], t: Language
) -> Table:
    rows: list[list[Cell]] = [
        [
            factor_label(ensemble, each.name, t),
            t.unit(ensemble.described[each.name]["unit"]),
            *(Estimate(band.p50, band.p5, band.p95) for band in (each.before, each.after)),
            each.shift,
            each.width,
        ]
        for each in learnt
    ]
    header = [t.say("Input"), t.say("Unit"), t.say("Before"), t.say("After")]
    header += [t.say("Shift"), t.say("Spread left")]
    caption = t.say(
        "P50, with P5 … P95 below it. The shift and the spread are in standard deviations of the "
        "input before the calibration, on its normal scale."
    )
    table = Table(name, title, header, rows, caption, folded=len(rows) > MOST_ROWS)
    return with_meanings(table, [input_title(ensemble, each.name, t) for each in learnt], t)


def _moves(labels: Sequence[str], learnt: Sequence[Learnt], t: Language) -> style.Figure:
    figure, (axes,) = style.canvas(style.rows_height(len(labels)) + 0.15)
    rows = style.categories(axes, labels)
    shift, width = np.array([(each.shift, each.width) for each in learnt]).T
    before, after = t.say("before the calibration"), t.say("after the calibration")
    axes.hlines(rows, -1, 1, color=measurements.PRIOR, linewidth=11, label=before)
    axes.hlines(rows, shift - width, shift + width, color=measurements.POSTERIOR, lw=6, label=after)
    axes.plot(shift, rows, "|", color=style.BLUE, markersize=6)
    style.finish(axes, t, t.say("Standard deviations from the mean before the calibration"), None)
    style.legend(figure)
    return figure


def _method(ensemble: Ensemble, found: Calibration, t: Language) -> list[Block]:
    return [
        t.say(
            "The guidelines do not describe a calibration. Here Bayes' rule weights the stated "
            "distributions of the inputs by the likelihood below. Measured values are taken as "
            "lognormal, with the prediction as their arithmetic mean. Inputs that reach no "
            "observation, and are not correlated with one that does, keep their distributions."
        ),
        Formula(
            t.say("Likelihood of the measurements"),
            _LIKELIHOOD,
            t.say("the program's own"),
            [(symbol, t(meaning)) for symbol, meaning in _SYMBOLS.items()],
        ),
        t.say(
            "Each replicate is a separate run of tempered sequential Monte Carlo, which raises "
            "the power of the likelihood from 0 to 1, and resamples and moves its points at each "
            "step. Points of one replicate are not independent, so the intervals come from the "
            "scatter between replicates. Where a bound must be counted, {count} points count as "
            "one.",
            count=ensemble.dependence,
        ),
        t.say(
            "The run has passed the test of convergence. Replicates: {replicates}. Distinct "
            "realisations: {distinct}. The variance between replicates is at most {effect} times "
            "that of independent points; a run is refused if this exceeds {most} by more than "
            "chance allows.",
            replicates=ensemble.design.replicates,
            distinct=t.percent(found.distinct),
            effect=t.number(found.design_effect, 2),
            most=t.number(allowed_effect(ensemble.design.replicate_size), 2, trim=True),
        ),
    ]
