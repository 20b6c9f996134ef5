"""Chances of exceeding that the ensemble is too small to count."""

from collections.abc import Sequence

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.analysis.small_chances import SmallChance
from uncertain_dose.messages import Language
from uncertain_dose.report.blocks import Block, Cell, Table, as_shares
from uncertain_dose.report.titles import criterion_title


def sentence(chance: Estimate, t: Language) -> str:
    return t.say(
        "The chance of passing the limit is about {value}, if the spreads hold that far out.",
        value=t.number(chance.value, 2),
    )


def section(ensemble: Ensemble, found: Sequence[SmallChance], t: Language) -> list[Block]:
    verdicts = {(str(v.criterion.target), v.limit): v for v in reversed(ensemble.required_verdicts)}
    rows: list[list[Cell]] = []
    remarks = []
    for each in found:
        verdict = verdicts[str(each.target), each.limit]
        title = criterion_title(ensemble, verdict.criterion, t)
        counted = verdict.exceedance and as_shares(verdict.exceedance)
        rows.append([title, counted, each.chance and as_shares(each.chance), each.runs])
        remarks += [f"{title}. {t(remark)}" for remark in each.remarks]
    header = [
        t.say("Criterion"),
        t.say("Counted in the ensemble"),
        t.say("By importance sampling"),
        t.say("Further runs"),
    ]
    method = t.say(
        "Too few realisations pass these limits to count the chance. So further runs are drawn "
        "where the limit is passed, and weighted back to the study's distributions. Such a chance "
        "rests on the far tails of those distributions, which no data confirm. It is too low if a "
        "way to pass the limit was missed, and so the verdict rests on the ensemble alone."
    )
    table = Table("small_chances", t.say("Chances of passing the limits"), header, rows)
    return [method, table, *remarks]
