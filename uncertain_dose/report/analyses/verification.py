"""The limits to be approved, tried on new realisations."""

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.verification import FALSE_ALARM, Outcome, Verification
from uncertain_dose.messages import Language, Message
from uncertain_dose.report.blocks import Block, Cell, Heading, Share, Table, as_shares, scaled

VERDICTS: dict[Outcome, Message] = {
    "confirmed": Message(
        "The limits are confirmed: on new realisations they hold with a probability above 0.95."
    ),
    "consistent": Message(
        "The limits pass the verification: on new realisations they hold with probability 0.95, "
        "to within the sampling error."
    ),
    "inconclusive": Message(
        "There are too few realisations to verify the limits; raise run.samples or "
        "verification.samples."
    ),
    "refuted": Message(
        "The limits fail the verification: on new realisations they hold with a probability below "
        "0.95, by more than the sampling error. Do not submit them for approval."
    ),
}


def section(ensemble: Ensemble, found: Verification, t: Language) -> list[Block]:
    dose = found.constraints[0]
    result = t.say(
        "{title} at the limits: P95 is {value} against a quota of {quota}, which is kept in "
        "{share} of the new realisations.",
        title=t(dose.title),
        value=t.amount(dose.p95.value, dose.unit),
        quota=t.amount(dose.at_most, dose.unit),
        share=Share.counted(dose.kept.value, found.samples).shown(t),
    )
    method = t.say(
        "The amounts are fixed at the limits to be approved, and all other inputs are drawn anew, "
        "independently of the ensemble that gave the limits (new realisations: {count}).",
        count=t.count(found.samples),
    )
    if ensemble.is_calibrated:
        method += " " + t.say(
            "They are calibrated on the same measurements, so this tests the sampling, and not "
            "whether the calibration is right."
        )
    test = t.say(
        "A limit set at P = 0.95 puts P95 at the quota, so chance alone can put it a little above. "
        "Allowing for the sampling errors of both runs, the limits fail if they hold in less than "
        "{least} of the new realisations; right limits do so with a probability of at most {risk}.",
        least=t.percent(found.least_share),
        risk=t.exact(FALSE_ALARM),
    )
    return [
        Heading(t.say("Verification of the limits")),
        f"{t(VERDICTS[found.verdict])} {result}",
        test,
        " ".join([method, *map(t, found.remarks)]),
        _table(found, t),
    ]


def _table(found: Verification, t: Language) -> Table:
    rows: list[list[Cell]] = []
    for promise in found.promises:
        members = [each for each in found.constraints if each.promise == promise.title]
        for each in members:
            factor = t.scale(each.unit)[1]
            title, p95 = t.heading(t(each.title), each.unit), scaled(each.p95, factor)
            rows.append([title, p95, each.at_most * factor, as_shares(each.kept)])
        if len(members) > 1:
            title = (
                t.say("All constraints of {part} at once", part=t(promise.title))
                if promise.title
                else t.say("All constraints at once")
            )
            rows.append([title, "", "", as_shares(promise.kept)])
    return Table(
        "verification",
        t.say("The limits to be approved, tried on new realisations"),
        [t.say("Constraint"), "P95", t.say("Allowed"), t.say("Realisations that keep it")],
        rows,
        t.say("The intervals are at 95 % confidence, for the new realisations alone."),
    )
