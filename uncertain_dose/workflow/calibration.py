"""A calibrated ensemble beside the one that the study gives without its observations."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from uncertain_dose.analysis import calibration
from uncertain_dose.analysis.calibration import Calibration, Change, Fitted, Learnt, Retried
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.percentiles import FEWEST_REPLICATES
from uncertain_dose.analysis.screening import Band, Prediction, refutation, screen
from uncertain_dose.engine import store
from uncertain_dose.engine.description import Description, Target
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.observations import PREDICTED
from uncertain_dose.engine.realisations import chunks
from uncertain_dose.engine.runner import Runner
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Text
from uncertain_dose.readers.study.file import StudyFile
from uncertain_dose.sampling.designs import Design

_FEWEST_IN_REPLICATE = 10
#: Realisations from which the inputs are described, and the cells of the largest output compared.
_MOST_ROWS, _MOST_CELLS = 50_000, 400
#: A difference between people that narrows to this share was mistaken for one unknown value.
_NARROWED = 0.8
#: The factor on a limit from which its rise is warned of.
_RAISED = 1.1
#: A post is warned of if even the P5 of its error is above this.
_HIGH_POST = 1.25


def check_size(file: StudyFile, design: Design) -> None:
    size = design.replicate_size
    if file.model.is_calibrated and (
        size < _FEWEST_IN_REPLICATE or design.samples < FEWEST_REPLICATES * size
    ):
        raise InputError(
            Message(
                "to show that it has converged, a calibration needs {replicates} replicates of "
                "{size} realisations or more; raise run.samples, to 128 at least",
                replicates=FEWEST_REPLICATES,
                size=_FEWEST_IN_REPLICATE,
            )
        )


def assess(file: StudyFile, after: Ensemble, runner: Runner) -> Calibration:
    """Refuses an ensemble that has not converged."""
    model = file.model
    names = model.reaching([PREDICTED]) if model.is_calibrated else []
    columns = np.empty((0, after.samples))
    if names:
        columns = after.rows(store.INPUTS, 0, _MOST_ROWS).T[np.isin(after.varying, names)]
    predicted = after.rows(PREDICTED, 0, _MOST_ROWS).T
    size = after.design.replicate_size
    effect = calibration.design_effect(np.r_[columns, predicted], size) if names else 1.0
    if model.is_calibrated:
        after.dependence = calibration.dependence_of(effect)  # as it will be read from the file
    screening = screen(model, after.design.seed, runner)
    fitted = tuple(
        Fitted(**vars(each), posterior=Prediction.of(means, observation.series))
        for each, means, observation in zip(
            screening.observations, predicted, model.observations, strict=True
        )
    )
    priors = {name: spread for name in names if (spread := model.varying[name].distribution)}
    learnt = calibration.learnt(priors, columns)
    with _without_observations(file.prior, after, runner) as before:
        changes, criteria = tuple(_changes(before, after)), tuple(_retried(before, after))
    refuted = refutation(model.observations, predicted)
    return Calibration(
        fitted,
        screening.p_value,
        screening.is_in_conflict,
        changes,
        criteria,
        learnt,
        np.unique(columns, axis=1).shape[1] / columns.shape[1] if names else 1.0,
        effect,
        bool(refuted),
        (
            *screening.remarks,
            *refuted,
            *_cautions(model, after, criteria, learnt),
            *_high_posts(file, learnt),
            *_raised_limits(after.description, changes),
        ),
    )


def _high_posts(file: StudyFile, learnt: Sequence[Learnt]) -> tuple[Message, ...]:
    """A post's error is in no dose, though what the post reads may be true of that place."""
    errors = {each.shared_error.name for each in file.sampled if each.shared_error}
    high = [each for each in learnt if each.name in errors and each.after.p5 > _HIGH_POST]
    if not high:
        return ()
    worst = max(high, key=lambda each: each.after.p50)
    return (
        Message(
            "A post reads about {factor:.2g} times the calibrated model. That is put down to its "
            "error, and is in no dose; if it is true of the place, the dose there is too low. "
            "{title}.",
            factor=worst.after.p50,
            title=file.model.varying[worst.name].title,
        ),
    )


def _raised_limits(description: Description, changes: Sequence[Change]) -> tuple[Message, ...]:
    """For an applicant, the limit is the verdict."""
    tables = {view.outputs[0] for view in description.views if view.kind == "limits"}
    pairs = (each.to_approve for each in changes if each.target.output in tables)
    rise = max((after / before for before, after in pairs if 0 < before < math.inf), default=1.0)
    said = Message(
        "The limits to be approved rest on the calibration: they are up to {factor:.3g} times "
        "those without the measurements, and no surer than their gsd, shared error, background "
        "and releases.",
        factor=rise,
    )
    return (said,) * (rise >= _RAISED)


def _compared(description: Description) -> list[str]:
    shown = (
        name
        for view in description.views
        for name in view.outputs
        if view.kind in ("headline", "zones")
        or (view.kind == "limits" and description.output(name).is_limit)
    )
    names = dict.fromkeys([description.main, *shown])
    return [name for name in names if math.prod(description.shape(name)) <= _MOST_CELLS]


@contextmanager
def _without_observations(prior: Model, after: Ensemble, runner: Runner) -> Iterator[Ensemble]:
    """The outputs that are compared, in a file that lasts as long as it is needed."""
    said, path = prior.description, after.path.with_name("prior.h5")
    wanted = {said.main, *_compared(said), *(each.target.output for each in prior.criteria)}
    outputs = {name: each for name, each in said.outputs.items() if name in wanted}
    model = replace(prior, description=replace(said, outputs=outputs, views=()))
    nominal = {name: np.asarray(after.nominal(name)) for name in outputs}
    record = {"title": after.title, "fingerprint": ""}
    try:
        store.create(path, model, after.design, nominal, record, after.looks, {})
        step = Message("Realisations before the calibration")
        store.append(path, chunks(model, after.design, runner, title=step))
        yield Ensemble(path)
    finally:
        path.unlink(missing_ok=True)


def _changes(before: Ensemble, after: Ensemble) -> Iterator[Change]:
    description = after.description
    if description.output(description.main).dims and not after.lead_criterion():
        target = after.lead()[0]  # the answer is about the whole array
        samples = before.sample(target), after.sample(target)
        whole = (Band(*map(each.quantile, (0.05, 0.5, 0.95))) for each in samples)
        yield Change(target, after.nominal_of(target), *whole)
    for name in _compared(description):
        output, tables = description.output(name), (before.statistics(name), after.statistics(name))
        for cell in np.ndindex(description.shape(name)):
            if not math.isnan(nominal := float(tables[0]["nominal"][cell])):
                places = zip(output.dims, cell, strict=True)
                where = {dim: description.dimensions[dim].labels[at] for dim, at in places}
                bands = (
                    Band(*(float(t[key][cell]) for key in ("p5", "p50", "p95"))) for t in tables
                )
                yield Change(Target(name, where, output.is_limit), nominal, *bands)


def _retried(before: Ensemble, after: Ensemble) -> Iterator[Retried]:
    for was, now in zip(before.required_verdicts, after.required_verdicts, strict=True):
        assert was.percentile and now.percentile and was.verdict and now.verdict
        target = now.criterion.target
        yield Retried(target, now.limit, was.percentile, now.percentile, was.verdict, now.verdict)


def _cautions(
    model: Model, after: Ensemble, criteria: Sequence[Retried], learnt: Sequence[Learnt]
) -> Iterator[Text]:
    resting = [
        stated.title or after.description.output(stated.target.output).title
        for each, stated in zip(criteria, after.requirements(), strict=True)
        if each.rests_on_calibration
    ]
    if resting:
        yield Message(
            "Compliance rests on the calibration alone: without the measurements it is not shown. "
            "It is no surer than their gsd, shared error, background and releases: "
            "{titles:clauses}.",
            titles=list(dict.fromkeys(resting)),
        )
    if people := [
        each.name
        for each in learnt
        if model.varying[each.name].kind == "variability"
        and (each.width < _NARROWED or abs(each.shift) > 2 * (1 - _NARROWED))
    ]:
        yield Message(
            "The calibration has changed what differs between people, as if those who were "
            "measured stood for all: {names}.",
            names=people,
        )
