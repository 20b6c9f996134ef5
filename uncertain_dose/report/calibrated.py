"""What the first screen, and the sections of other analyses, say of a calibration."""

from collections.abc import Sequence
from dataclasses import replace

from uncertain_dose.analysis.calibration import OF_THE_PRIOR, Calibration, Change, Retried
from uncertain_dose.analysis.compliance import Compliance
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.screening import Screened
from uncertain_dose.engine.description import Description, Target
from uncertain_dose.engine.observations import OBSERVATION, PREDICTED
from uncertain_dose.messages import Language, plural
from uncertain_dose.report.blocks import Block, Picture, Table
from uncertain_dose.report.titles import criterion_title, percentile_name, verdict_name

#: More criteria than this are counted, not named.
_MOST_NAMED = 3


def has_observations(description: Description) -> bool:
    return PREDICTED in description.outputs and description.output(PREDICTED).dims == (OBSERVATION,)


def applied(ensemble: Ensemble) -> Calibration | None:
    """None also where every observation was held out, for then nothing has changed."""
    return ensemble.calibration if ensemble.is_calibrated else None


def is_for_approval(ensemble: Ensemble, name: str) -> bool:
    """A limit or the factor of limits. A reserve is also the stricter the lower, but is neither."""
    views = (view for view in ensemble.description.views if view.kind == "limits")
    return any(name in (view.outputs[0], view.data.get("factor")) for view in views)


def value_count(observations: Sequence[Screened], *, held_out: bool) -> int:
    return sum(len(each.values) for each in observations if each.is_held_out == held_out)


def retried(ensemble: Ensemble) -> list[tuple[Compliance, Retried]]:
    found = applied(ensemble)
    return list(zip(ensemble.required_verdicts, found.criteria, strict=True)) if found else []


def change_of(ensemble: Ensemble, target: Target) -> Change | None:
    found = applied(ensemble)
    changes = found.changes if found else ()
    return next((each for each in changes if str(each.target) == str(target)), None)


def doubts(ensemble: Ensemble, t: Language) -> list[str]:
    """What must stand beside the verdict, which then does not count as good."""
    found, said = applied(ensemble), []
    if found and found.is_in_conflict:
        said.append(
            t.say("The measurements conflict with the model, so do not trust this result yet.")
        )
    if ensemble.calibration and ensemble.calibration.is_refuted:
        said.append(t.say("The held-out measurements contradict this result."))
    resting = [
        now.criterion for now, was in retried(ensemble) if was.rests_on_calibration and now.holds
    ]
    if resting == [ensemble.lead_criterion()] or len(resting) > _MOST_NAMED:
        said.append(t.say("Compliance rests on the calibration alone."))
    elif resting:
        names = [t.say("“{title}”", title=criterion_title(ensemble, c, t)) for c in resting]
        said.append(t.say("Compliance rests on the calibration alone for: {names}.", names=names))
    return said


def paragraph(ensemble: Ensemble, t: Language) -> list[str]:
    """What the measurements were used for, and the answer before them beside that after."""
    if not (found := ensemble.calibration):
        return []
    if not ensemble.is_calibrated:
        unchanged = t.say("The result is not calibrated: every observation is held out.")
        return [unchanged, *held_out(found, t)]
    opening = plural(
        "The result is calibrated on {count} measurement.",
        "The result is calibrated on {count} measurements.",
        count=value_count(found.observations, held_out=False),
    )
    return [t(opening), *_lead(ensemble, t), *_limits(ensemble, found, t), *held_out(found, t)]


def _lead(ensemble: Ensemble, t: Language) -> list[str]:
    target, level = ensemble.lead()
    unit, name = ensemble.description.output(target.output).unit, percentile_name(level, t)
    for result, each in retried(ensemble):
        if result.criterion is ensemble.lead_criterion():
            before, after = (
                f"{t.amount(percentile.value, unit)} ({t(verdict_name(result.criterion, verdict))})"
                for percentile, verdict in (
                    (each.before, each.verdict_before),
                    (each.after, each.verdict_after),
                )
            )
            break
    else:
        if not (change := change_of(ensemble, target)):
            return []
        bands = change.before, change.after
        before, after = (t.amount(b.p5 if target.lowest else b.p95, unit) for b in bands)
    return [
        t.say(
            "{percentile} was {before} before the calibration, and is {after} after it.",
            percentile=name,
            before=before,
            after=after,
        )
    ]


def _limits(ensemble: Ensemble, found: Calibration, t: Language) -> list[str]:
    """The single ones, such as the factor that all the limits follow."""
    said = []
    for change in found.changes:
        output = ensemble.description.output(change.target.output)
        if output.is_limit and not output.dims:
            before, after = (t.amount(value, output.unit) for value in change.to_approve)
            fields = {"title": output.title, "before": before, "after": after}
            said.append(
                t.say("{title}, to be approved: {before} before, {after} after.", **fields)
                if is_for_approval(ensemble, change.target.output)
                else t.say("{title}: {before} before, {after} after.", **fields)
            )
    return said


def held_out(found: Calibration, t: Language) -> list[str]:
    if not (count := value_count(found.observations, held_out=True)):
        return []
    inside = sum(e.inside(e.posterior.value) for e in found.observations if e.is_held_out)
    return [
        t.say(
            "Held-out measurements inside their predicted 90 % band: {inside} of {count}.",
            inside=inside,
            count=count,
        )
    ]


def titled_before(title: str, t: Language) -> str:
    return t.say("{title} (before the calibration)", title=title)


def of_prior(ensemble: Ensemble, method: str, blocks: list[Block], t: Language) -> list[Block]:
    """The section of a sensitivity method. Its titles say it too, since figures travel alone."""
    if not blocks or method not in ensemble.results.of_prior:
        return blocks

    def marked(block: Block) -> Block:
        if isinstance(block, Table) and block.filed:
            filed = replace(block.filed, title=titled_before(block.filed.title, t))
            block = replace(block, filed=filed)
        if isinstance(block, Table | Picture):
            return replace(block, title=titled_before(block.title, t))
        return block

    return [t(OF_THE_PRIOR), *map(marked, blocks)]


def as_stated(ensemble: Ensemble, tables: Sequence[Table], t: Language) -> list[Table]:
    """Tables of the inputs' distributions."""
    if not (ensemble.samples and ensemble.is_calibrated):
        return list(tables)
    note = t.say("The distributions are those before the calibration.")
    return [replace(table, caption=f"{note} {table.caption}".strip()) for table in tables]
