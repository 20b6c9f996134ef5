"""Each analysis that a study can ask for: its settings, its check before sampling, and its run."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from uncertain_dose.analysis import given_data, small_chances, sobol, verification, wilks
from uncertain_dose.analysis.chaos import CHAOS, chaos, import_chaospy
from uncertain_dose.analysis.comparison import check_comparable, compare
from uncertain_dose.analysis.correlations import achieved_correlations
from uncertain_dose.analysis.doubtful import doubtful_values
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.importance import Importance
from uncertain_dose.analysis.measure_next import LEADING, measure_next
from uncertain_dose.analysis.morris import MORRIS, morris
from uncertain_dose.analysis.replay import realisation
from uncertain_dose.analysis.results import Results
from uncertain_dose.analysis.sensitivity import by_group_and_parameter
from uncertain_dose.analysis.shapley import shapley
from uncertain_dose.analysis.two_dimensional import fan_of, split_inputs, two_dimensional
from uncertain_dose.engine import store
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Runner
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.readers.study.file import StudyFile
from uncertain_dose.readers.study.settings import Sensitivity, Settings
from uncertain_dose.sampling.designs import Design, check_sobol_dimensions

#: Above this many inputs, Shapley effects and pairs are found for groups and leading inputs.
_FEW = 12


@dataclass(frozen=True)
class Work:
    """What an analysis has to work with."""

    file: StudyFile
    ensemble: Ensemble
    runner: Runner
    #: What the analyses before it found.
    found: Results

    @property
    def model(self) -> Model:
        """Without the observations: a design of its own can draw the inputs only as stated."""
        return self.file.prior

    @property
    def seed(self) -> int:
        return self.ensemble.design.seed

    @property
    def sensitivity(self) -> Sensitivity:
        return self.file.settings.sensitivity

    @property
    def target(self) -> Target:
        """That of the sensitivity methods."""
        return self.file.target(self.sensitivity)

    @property
    def leading(self) -> list[str]:
        """The inputs by their Sobol indices, if there are any."""
        ranking = self.found.sensitivity.ranking if self.found.sensitivity else ()
        names = (name for factor in ranking for name in factor.split(sobol.JOINED))
        return [name for name in names if name in self.model.varying]


Check = Callable[[StudyFile, Design], None]


@dataclass(frozen=True)
class Analysis:
    #: The study's key that asks for it, at which its faults are reported.
    key: str
    #: Its settings, which are false if it is not asked for.
    settings: Callable[[Settings], object]
    #: Gives `Work.found` with its own result added.
    run: Callable[[Work], Results]
    #: Independent checks, which refuse before the sampling what would fail after it.
    checks: tuple[Check, ...] = ()
    #: The realisations without which it is left out.
    fewest_samples: int = 1
    #: It describes the sampling itself, and so is made even in a run without analyses.
    is_always_made: bool = False


def make(work: Work, *, with_analyses: bool) -> Results:
    for analysis in asked(work.file.settings, work.ensemble.samples):
        if with_analyses or analysis.is_always_made:
            work = replace(work, found=analysis.run(work))
    return work.found


def asked(settings: Settings, samples: int) -> list[Analysis]:
    """In the order of their runs. Sobol's is the first method, since others use its ranking."""
    chosen = sorted(dict.fromkeys(settings.sensitivity.methods), key=lambda name: name != "sobol")
    return [
        each
        for each in (*(METHODS[name] for name in chosen), *ANALYSES)
        if each.settings(settings) and samples >= each.fewest_samples
    ]


def _method(name: str, run: Callable[[Work], Results], *checks: Check) -> dict[str, Analysis]:
    """A sensitivity method. If it refuses, the ensemble stands, and the report says why."""

    def attempt(work: Work) -> Results:
        try:
            found = run(work) if work.model.varying else work.found
        except InputError as error:
            return replace(work.found, refused=work.found.refused | {name: error.message})
        is_of_prior = work.ensemble.is_calibrated and name not in given_data.METHODS
        return replace(found, of_prior=found.of_prior + (name,) * is_of_prior)

    return {name: Analysis("sensitivity.methods", lambda s: s.sensitivity, attempt, checks)}


def _ranking(name: str, find: Callable[[Work], Importance], *checks: Check) -> dict[str, Analysis]:
    """A sensitivity method whose result is an `Importance`."""

    def run(work: Work) -> Results:
        found = {name: find(work).of(work.target)}
        return replace(work.found, importance=work.found.importance | found)

    return _method(name, run, *checks)


def _sobol_points(per_input: int) -> Check:
    return lambda file, _: check_sobol_dimensions(per_input * len(file.model.varying))


def _independence(title: Message) -> Check:
    return lambda file, _: file.model.require_independence(title)


def _check_chaospy(_: StudyFile, __: Design) -> None:
    import_chaospy()


def _sobol(work: Work) -> Results:
    section = work.sensitivity
    found = by_group_and_parameter(
        work.model,
        work.target,
        section.samples,
        work.seed,
        section.parameters or "all",
        work.runner,
        tail=section.tail,
    )
    return replace(work.found, sensitivity=found)


def _has_many_inputs(work: Work) -> bool:
    return len(work.model.varying) > _FEW and work.sensitivity.parameters != "all"


def _second_order(work: Work) -> Importance:
    model, many, leading = work.model, _has_many_inputs(work), set(work.leading[:6])
    singly = {name: [name] for name in model.varying}
    factors = sobol.independent(model, model.groups() if many and not leading else singly)
    if many and leading:
        factors = {name: members for name, members in factors.items() if leading & set(members)}
    return sobol.pairs(
        model, work.target, factors, work.sensitivity.samples, work.seed, work.runner
    )


def _shapley(work: Work) -> Importance:
    model, samples = work.model, work.sensitivity.samples
    factors = model.groups(apart=model.copula.names if _has_many_inputs(work) else model.varying)
    return shapley(model, work.target, factors, samples, work.seed, None, work.runner)


def _morris(work: Work) -> Importance:
    trajectories = work.sensitivity.trajectories
    return morris(work.model, work.target, trajectories, work.seed, None, work.runner)


def _chaos(work: Work) -> Importance:
    samples = min(work.sensitivity.samples, 2**14)
    return chaos(work.model, work.target, samples, work.seed, None, work.runner)


def _from_realisations(method: str, work: Work) -> Importance:
    return work.ensemble.importance(method, work.target)


def _measure_next(work: Work) -> Results:
    criterion = work.ensemble.criterion_on(work.target)
    found = measure_next(
        work.model,
        target=criterion.target if criterion else work.target,
        leading=work.leading[:LEADING] or None,
        limit=criterion.limit if criterion else None,
        probability=criterion.probability if criterion else 0.95,
        samples=4 * work.sensitivity.samples,
        seed=work.seed,
        runner=work.runner,
    )
    return replace(work.found, measure_next=found)


def _doubtful_values(work: Work) -> Results:
    return replace(work.found, doubtful_values=doubtful_values(work.model, work.ensemble.lead()[0]))


def _wilks_levels(model: Model) -> tuple[float, float]:
    """The probability and the confidence of the leading criterion."""
    criterion = model.description.lead(model.criteria)
    return (criterion.probability, criterion.confidence) if criterion else (0.95, 0.95)


def _check_wilks(file: StudyFile, design: Design) -> None:
    if file.model.is_calibrated:
        raise InputError(wilks.NEEDS_INDEPENDENCE)
    wilks.check_design(design, 1, *_wilks_levels(file.model))


def _check_fixed_size(file: StudyFile, _: Design) -> None:
    if file.settings.run.precision or file.settings.run.until_decided:
        raise InputError(
            Message("Wilks' bound needs a size fixed in advance; remove one of the keys")
        )


def _wilks(work: Work) -> Results:
    ensemble, target = work.ensemble, work.ensemble.lead()[0]
    bound = wilks.wilks(
        ensemble.series(target), ensemble.design, target.lowest, None, *_wilks_levels(work.model)
    )
    return replace(work.found, wilks=bound)


def _check_replays(file: StudyFile, design: Design) -> None:
    numbers = dict.fromkeys(each for each in file.settings.run.replay if isinstance(each, int))
    if beyond := [number for number in numbers if number >= design.samples]:
        raise InputError(
            Message(
                "realisations run from 0 to {last}, so there is no {numbers:or}",
                last=design.samples - 1,
                numbers=beyond,
            )
        )


def _replays(work: Work) -> Results:
    target, level = work.ensemble.lead()
    levels = {"percentile": level, "worst": float(not target.lowest)}

    def number(choice: int | str) -> int:
        if isinstance(choice, int):
            return choice
        order = np.argsort(work.ensemble.series(target), kind="stable")
        return int(order[math.floor(levels[choice] * (len(order) - 1) + 0.5)])

    numbers = map(number, work.file.settings.run.replay)
    found = tuple(realisation(work.file.model, work.ensemble, each, target) for each in numbers)
    return replace(work.found, replays=found)


def _check_two_dimensions(file: StudyFile, _: Design) -> None:
    check_sobol_dimensions(len(split_inputs(file.model)[1]))


def _two_dimensions(work: Work) -> Results:
    section = work.file.settings.two_dimensions
    assert section is not None
    target = work.file.target(section)
    found = two_dimensional(
        work.model, target, section.samples, section.people, work.seed, work.runner
    )
    store.write_curves(work.ensemble.path, "two_dimensions", found.levels, found.quantiles)
    fan = fan_of(found, target, section.people, section.person, section.confidence)
    return replace(work.found, two_dimensions=fan)


def _check_comparison(file: StudyFile, _: Design) -> None:
    if file.settings.compare and file.other:
        check_comparable(file.model, file.other, file.target(file.settings.compare))


def _comparison(work: Work) -> Results:
    section, other = work.file.settings.compare, work.file.other
    if not (section and other):
        return work.found
    samples = max(work.ensemble.samples, 400)
    found = compare(work.model, other, work.file.target(section), samples, work.seed, work.runner)
    return replace(work.found, comparison=replace(found, study=section.study))


def _verification(work: Work) -> Results:
    trial, ensemble = verification.trial_of(work.model), work.ensemble
    if not (factors := trial and verification.headline_factors(trial, ensemble.statistics)):
        return work.found
    stated = work.file.settings.verification.samples
    samples = stated or verification.default_samples(ensemble.samples)
    design = replace(ensemble.design, samples=ensemble.samples)
    found = verification.verify(
        work.file.model, factors, design, samples, work.runner, ensemble.dependence
    )
    return replace(work.found, verification=found)


def _small_chances(work: Work) -> Results:
    runs = work.file.settings.small_chances.runs or small_chances.default_runs(
        work.ensemble.samples
    )
    verdicts = work.ensemble.required_verdicts if runs and not work.ensemble.is_calibrated else []
    found = small_chances.of_criteria(work.model, work.ensemble, verdicts, work.runner, runs)
    return replace(work.found, small_chances=found)


def _correlations(work: Work) -> Results:
    if work.ensemble.is_calibrated:  # the measurements change them, and that is no fault
        return work.found
    return replace(work.found, correlations=achieved_correlations(work.model, work.ensemble))


#: What `sensitivity.methods` can name.
METHODS: dict[str, Analysis] = {
    **_method("sobol", _sobol, _sobol_points(2)),
    **_ranking("second_order", _second_order, _sobol_points(2)),
    **_ranking("shapley", _shapley, _sobol_points(2)),
    **_ranking("morris", _morris, _independence(MORRIS)),
    **_ranking("chaos", _chaos, _sobol_points(1), _independence(CHAOS), _check_chaospy),
    **_method("measure_next", _measure_next, _sobol_points(1)),
}
for _name in given_data.METHODS:
    METHODS |= _ranking(_name, partial(_from_realisations, _name))

ANALYSES = (
    Analysis("", lambda _: True, _doubtful_values, fewest_samples=0),
    Analysis("verification", lambda s: s.verification.samples != 0, _verification),
    Analysis("small_chances", lambda s: s.small_chances.runs != 0, _small_chances),
    Analysis("run.wilks", lambda s: s.run.wilks, _wilks, (_check_wilks, _check_fixed_size)),
    Analysis("run.replay", lambda s: s.run.replay, _replays, (_check_replays,)),
    Analysis(
        "two_dimensions", lambda s: s.two_dimensions, _two_dimensions, (_check_two_dimensions,)
    ),
    Analysis("compare", lambda s: s.compare, _comparison, (_check_comparison,)),
    Analysis("correlations", lambda _: True, _correlations, fewest_samples=2, is_always_made=True),
)
