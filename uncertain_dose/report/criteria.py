"""The table of criteria and their verdicts."""

from uncertain_dose.analysis.compliance import Compliance
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.messages import Language, term
from uncertain_dose.report.blocks import Block, Cell, Exact, Table, as_shares, scaled
from uncertain_dose.report.titles import (
    criterion_terms,
    follows_guideline,
    target_title,
    verdict_name,
)


def criteria_blocks(ensemble: Ensemble, t: Language) -> list[Block]:
    header = [t.say("Criterion"), t.say("Limit")]
    if follows_guideline(ensemble):
        header += [t.say("Nominal"), t.say("Nominal verdict")]
    else:
        header += [t(term("own model", "Nominal")), t(term("own model", "Nominal verdict"))]
    if ensemble.samples:
        header += [
            t.say("Percentile"),
            t.say("Margin"),
            "Δ",
            t.say("Chance of exceeding"),
            t.say("Verdict"),
        ]
    rows = [_criterion_row(ensemble, result, t) for result in ensemble.verdicts]
    caption = t.say(
        "The percentile is the one that the criterion's probability asks for, with its one-sided "
        "confidence bounds below it. A criterion complies if the worse bound keeps the limit, does "
        "not comply if the better bound breaks it, and is otherwise undecided. The margin is the "
        "room left to the limit, and Δ is the percentile less the nominal."
    )
    if any(map(ensemble.small_chance, ensemble.criteria)):
        caption += " " + t.say(
            "A chance too small to be counted is estimated from further runs, and has a 95 % "
            "interval. No verdict rests on it."
        )
    table = Table("criteria", t.say("Criteria"), header, rows, caption if ensemble.samples else "")
    return [table] if rows else []


def _criterion_row(ensemble: Ensemble, result: Compliance, t: Language) -> list[Cell]:
    criterion = result.criterion
    unit = ensemble.description.output(criterion.target.output).unit
    factor = t.scale(unit)[1]
    title = t.heading(t(criterion.title) or target_title(ensemble, criterion.target, t), unit)
    terms = criterion_terms(ensemble, criterion, t)
    row: list[Cell] = [f"{title} ({'; '.join(terms)})", Exact(result.limit * factor)]
    row += [result.nominal * factor, t(verdict_name(criterion, result.nominal_verdict))]
    if result.percentile and result.exceedance and result.verdict:
        assert result.margin is not None and result.delta is not None
        verdict = [t(verdict_name(criterion, result.verdict))]
        if result.samples_needed:
            verdict.append(t.say("run about {count}", count=t.count(result.samples_needed)))
        if result.nominal_is_stricter:
            verdict.append(t.say("the nominal is stricter"))
        row += [scaled(result.percentile, factor), result.margin * factor, result.delta * factor]
        chance = ensemble.small_chance(criterion) or result.exceedance
        row += [as_shares(chance), "; ".join(verdict)]
    return row
