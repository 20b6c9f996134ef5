"""The first screen: the verdict, the margin, what drives it, and what could overturn it."""

from dataclasses import dataclass

from uncertain_dose.analysis.compliance import Compliance, Verdict
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.engine.description import Target
from uncertain_dose.messages import Language, Message, Text, plural, term
from uncertain_dose.report import calibrated
from uncertain_dose.report.analyses import small_chances, stopping, two_dimensions, verification
from uncertain_dose.report.blocks import Share
from uncertain_dose.report.drivers import is_judgement, leading_inputs, leading_parts
from uncertain_dose.report.margins import margin, nominal_is, turning
from uncertain_dose.report.titles import (
    criterion_title,
    follows_guideline,
    input_title,
    interval_fields,
    percentile_name,
    target_title,
)

_TONES = {"does not comply": "bad", "not shown": "open", "undecided": "open", "complies": "good"}
#: More criteria than this are counted, not named.
_MOST_NAMED = 3


@dataclass(frozen=True)
class Answer:
    #: The verdict.
    sentence: str
    #: Short paragraphs: the margin, what drives the result, and what could overturn the verdict.
    remarks: list[str]
    #: What goes below the answer: further results, and what the model's thresholds advise.
    findings: list[str]
    #: "good", "bad", "open" or "none": the worst of all the verdicts.
    tone: str


def answer(ensemble: Ensemble, t: Language) -> Answer:
    criterion, target = ensemble.lead_criterion(), ensemble.lead()[0]
    unit, results = ensemble.description.output(target.output).unit, ensemble.required_verdicts
    result = next((each for each in results if each.criterion is criterion), None)
    nominal = nominal_is(ensemble, t.amount(ensemble.nominal_of(target), unit))
    paragraphs = [
        calibrated.paragraph(ensemble, t),
        margin(ensemble, result, t) if result else [f"{t(nominal)}."] * bool(ensemble.samples),
        [*leading_parts(ensemble, target, t)],
        _inputs(ensemble, t),
        (turning(ensemble, result, t) if result else []) + _cautions(ensemble, t),
    ]
    verdicts = {v for each in results for v in (each.verdict, each.nominal_verdict)}
    doubts = calibrated.doubts(ensemble, t)
    opening = [_verdict(ensemble, result, t), *doubts, *_other_criteria(ensemble, result, t)]
    if doubts:
        verdicts.add("not shown")
    if (tried := ensemble.results.verification) and tried.verdict == "refuted":
        opening.append(t(verification.VERDICTS["refuted"]))
        verdicts.add("does not comply")
    return Answer(
        " ".join(opening),
        [" ".join(sentences) for sentences in paragraphs if sentences],
        _findings(ensemble, t) + _sampling(ensemble, result, t),
        next((tone for verdict, tone in _TONES.items() if verdict in verdicts), "none"),
    )


def _verdict(ensemble: Ensemble, result: Compliance | None, t: Language) -> str:
    """It rests on the percentile, unless the nominal's verdict is the worse."""
    target, level = ensemble.lead()
    unit, worst_first = ensemble.description.output(target.output).unit, list(_TONES)
    verdict = result and min(
        result.verdict or result.nominal_verdict, result.nominal_verdict, key=worst_first.index
    )
    if ensemble.samples and (result is None or verdict == result.verdict):
        value = t.amount(ensemble.sample(target).quantile(level), unit)
        found = Message(
            "{percentile} is {value}", percentile=percentile_name(level, t), value=value
        )
    elif follows_guideline(ensemble):
        value = t.amount(ensemble.nominal_of(target), unit)
        found = Message("by the guideline it is {value}", value=value)
    else:
        value = t.amount(ensemble.nominal_of(target), unit)
        found = Message("the nominal value is {value}", value=value)
    fields: dict[str, Text] = {"title": target_title(ensemble, target, t), "found": found}
    if not (result and verdict):
        return t(term("layout", "{title}: {found}.", **fields))
    fields["limit"] = t.amount(result.limit, unit, exact=True)
    return t((_against_quota if result.criterion.is_quota else _against_limit)(verdict, **fields))


def _against_quota(verdict: Verdict, **fields: Text) -> Message:
    if verdict == "complies":
        return Message("{title}: {found}, which complies with the quota of {limit}.", **fields)
    if verdict == "does not comply":
        return Message(
            "{title}: {found}, which does not comply with the quota of {limit}.", **fields
        )
    return Message(
        "{title}: {found}, which leaves compliance with the quota of {limit} undecided.", **fields
    )


def _against_limit(verdict: Verdict, **fields: Text) -> Message:
    if verdict == "complies":
        return Message("{title}: {found}, which complies with the limit of {limit}.", **fields)
    if verdict == "does not comply":
        return Message(
            "{title}: {found}, which does not comply with the limit of {limit}.", **fields
        )
    return Message(
        "{title}: {found}, which leaves compliance with the limit of {limit} undecided.", **fields
    )


def _other_criteria(ensemble: Ensemble, lead: Compliance | None, t: Language) -> list[str]:
    """The verdict on the lead criterion must not hide a worse one."""
    others = [each for each in ensemble.required_verdicts if each is not lead and not each.holds]
    if len(others) > _MOST_NAMED:
        count = len(others)
        return [t.say("Other criteria not shown to hold: {count}. See the table.", count=count)]
    broken, unsure = list[str](), list[str]()
    for each in others:
        names = broken if "does not comply" in (each.verdict, each.nominal_verdict) else unsure
        names.append(t.say("“{title}”", title=criterion_title(ensemble, each.criterion, t)))
    return [t.say("Criteria not met: {names}.", names=broken)] * bool(broken) + [
        t.say("Criteria not shown to hold: {names}.", names=unsure)
    ] * bool(unsure)


def _inputs(ensemble: Ensemble, t: Language) -> list[str]:
    method, ranked, is_noise = leading_inputs(ensemble, ensemble.lead()[0])
    leading = dict(enumerate(ranked, 1))
    if not leading:
        return []
    names = [f"({number}) {input_title(ensemble, key, t)}" for number, key in leading.items()]
    said = [t.say("The uncertainty is driven by: {names:clauses}.", names=names)]
    if method in ensemble.results.of_prior:
        said[0] = t.say(
            "Before the calibration, the uncertainty was driven by: {names:clauses}.", names=names
        )
    if is_noise:
        said.append(t.say("This order may be sampling noise."))
    judged = [f"({number})" for number, key in leading.items() if is_judgement(ensemble, key)]
    if len(judged) == 1:
        said.append(t.say("The spread of {name} is only a judgement, not data.", name=judged[0]))
    elif judged:
        said.append(
            t.say("The spreads of {names:and} are only judgements, not data.", names=judged)
        )
    return said


def _cautions(ensemble: Ensemble, t: Language) -> list[str]:
    said = [] if ensemble.samples else [t.say("Uncertainty was not assessed.")]
    if not ensemble.samples and calibrated.has_observations(ensemble.description):
        said.append(t.say("The observations were not used: they never change the nominal."))
    if ensemble.two_dimensional_verdict not in (None, "complies"):
        said.append(t.say("With variability kept apart, the limit is not shown to be kept."))
    if count := len(ensemble.description.warnings):
        warned = plural(
            "See the {count} warning below: it could change these numbers.",
            "See the {count} warnings below: they could change these numbers.",
            count=count,
        )
        said.append(t(warned))
    return said


def _sampling(ensemble: Ensemble, result: Compliance | None, t: Language) -> list[str]:
    """How well the percentile is known, and where the nominal lies among the realisations."""
    if not ensemble.samples:
        return []
    target, level = ensemble.lead()
    unit = ensemble.description.output(target.output).unit
    said = [
        t.say(
            "{title}: {percentile} is {value} (95 % confidence interval {low} to {high}).",
            title=target_title(ensemble, target, t),
            percentile=percentile_name(level, t),
            **interval_fields(ensemble.sample(target).percentile(level), unit, t),
        )
    ]
    if result and (chance := ensemble.small_chance(result.criterion)):
        said.append(small_chances.sentence(chance, t))
    if result and result.nominal_rank is not None:
        share = Share.counted(result.nominal_rank, ensemble.samples).shown(t)
        said.append(t.say("The nominal is at or above {share} of the realisations.", share=share))
    if result and result.nominal_is_stricter:
        said.append(t.say("The nominal value is stricter than the percentile, and still binds."))
    return [" ".join(said)]


def _findings(ensemble: Ensemble, t: Language) -> list[str]:
    results, findings = ensemble.results, []
    if results.two_dimensions:
        findings.append(two_dimensions.sentence(ensemble, results.two_dimensions, t))
    views = [view for view in ensemble.description.views if view.kind == "headline"]
    findings += [_headline(ensemble, name, t) for view in views for name in view.outputs]
    if results.verification and results.verification.verdict != "refuted":
        findings.append(t(verification.VERDICTS[results.verification.verdict]))
    if results.stopping and results.stopping.reason == "cap":
        findings.append(t(stopping.REASONS["cap"]))
    if results.refused:
        findings.append(
            t.say(
                "Analyses that were refused, as the report explains: {names}.",
                names=[*results.refused],
            )
        )
    advising = (each for each in ensemble.verdicts if each.criterion.advice)
    return findings + [t(v.criterion.advice_on(v.nominal_verdict, v.verdict)) for v in advising]


def _headline(ensemble: Ensemble, name: str, t: Language) -> str:
    output = ensemble.description.output(name)
    found = {key: t.amount(float(x), output.unit) for key, x in ensemble.statistics(name).items()}
    found["title"] = t(output.title)
    if not ensemble.samples:
        return t(term("layout", "{title}: {nominal}.", **found))
    if output.is_limit:
        return t.say(
            "{title}: {stricter}, the stricter of {nominal} (nominal) and {p5} (at 95 %).", **found
        )
    said = t.say("{title}: P95 is {p95}, and the nominal is {nominal}.", **found)
    if change := calibrated.change_of(ensemble, Target(name)):
        before = t.amount(change.before.p95, output.unit)
        said += " " + t.say("Before the calibration P95 was {before}.", before=before)
    return said
