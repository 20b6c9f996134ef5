"""The analyses that Python asks of a study one at a time, each with runs of its own."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from uncertain_dose.analysis import (
    chaos,
    comparison,
    measure_next,
    morris,
    replay,
    screening,
    shapley,
    small_chances,
    sobol,
    two_dimensional,
)
from uncertain_dose.analysis.calibration import OF_THE_PRIOR
from uncertain_dose.analysis.ensemble import Ensemble as Stored
from uncertain_dose.analysis.ensemble import Where
from uncertain_dose.analysis.fields import Remarked
from uncertain_dose.analysis.importance import Importance
from uncertain_dose.analysis.noise import warned
from uncertain_dose.analysis.plottable import Outline, Plottable
from uncertain_dose.engine.description import Target, check_applies, checked_limit
from uncertain_dose.engine.evaluator import nominal_outputs
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Runner
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.readers.study.file import StudyFile
from uncertain_dose.readers.study.questions import read_limit, read_where
from uncertain_dose.workflow.origin import check_origin

Found = TypeVar("Found", bound=Plottable)


class Questions:
    """The methods of `Study` that make new runs and store nothing."""

    _file: StudyFile

    @property
    def _model(self) -> Model:
        return self._file.model

    @property
    def _prior(self) -> Model:
        return self._file.prior

    def _seed(self, seed: int | None) -> int:
        return self._file.settings.run.seed if seed is None else seed

    def _target(self, output: str, where: Where) -> Target:
        description = self._model.description
        return description.target(output, read_where(where, description))

    def _limit(self, given: object, output: str) -> float:
        """A quantity, or a number in the output's own unit."""
        if isinstance(given, str):
            given = read_limit(given, self._model.description.output(output).unit)
        return checked_limit(given)

    def _found(self, result: Found, target: Target, log: bool = False) -> Found:
        return result._about(Outline.of(self._model), target, log)

    def _ranked(self, result: Found, target: Target, log: bool = False) -> Found:
        """A sensitivity analysis. That of a calibrated study says what it describes."""
        if self._model.is_calibrated:
            warnings.warn(str(OF_THE_PRIOR), stacklevel=3)
            if isinstance(result, Remarked):
                object.__setattr__(result, "remarks", (*result.remarks, OF_THE_PRIOR))
        return self._found(result, target, log)

    def _factors(self, by_group: bool) -> dict[str, list[str]]:
        return self._prior.groups() if by_group else {name: [name] for name in self._prior.varying}

    def screen_observations(self, *, seed: int | None = None, jobs: int = 1) -> screening.Screening:
        """The measurements beside what the study predicts for them before it is calibrated.

        It takes a few thousand evaluations of the observed outputs, and warns of a conflict.
        """
        if not self._model.observations:
            raise InputError(Message("the study has no observations; add some with `configure`"))
        found = screening.screen(self._model, self._seed(seed), Runner(jobs))
        for warning in found.warnings:
            warnings.warn(warning, stacklevel=2)
        return found

    def sobol(
        self,
        output: str,
        *,
        samples: int = 1024,
        seed: int | None = None,
        log: bool = False,
        where: Where = None,
        by_group: bool = False,
        second_order: bool = False,
        jobs: int = 1,
    ) -> sobol.SobolResult:
        """First-order and total Sobol indices, and on request those of pairs.

        This takes up to `samples` times (factors + 2) evaluations; a power of 2 converges best.
        Idle factors are stopped early. On the plain scale a few thousand more runs look for a
        long tail, which is then sampled more often and reweighted. Sobol indices need independent
        inputs, so correlated ones form one factor, named "a + b".
        """
        model, seed = self._prior, self._seed(seed)
        target = self._target(output, where)
        factors = sobol.independent(model, self._factors(by_group))
        if model.copula.names:
            warnings.warn(str(sobol.CORRELATED), stacklevel=2)
        found = sobol.indices(
            model, target, factors, samples, seed, Runner(jobs), log=log, second_order=second_order
        )
        return self._ranked(warned(found), target, log)

    def shapley(
        self,
        output: str,
        *,
        samples: int = 1024,
        seed: int | None = None,
        log: bool = False,
        where: Where = None,
        by_group: bool = False,
        jobs: int = 1,
    ) -> Importance:
        """Shapley effects: shares of the variance that sum to 1, valid for correlated inputs."""
        target = self._target(output, where)
        found = shapley.shapley(
            self._prior,
            target,
            self._factors(by_group),
            samples,
            self._seed(seed),
            log,
            Runner(jobs),
        )
        return self._ranked(warned(found), target)

    def morris(
        self,
        output: str,
        *,
        trajectories: int = 20,
        seed: int | None = None,
        log: bool = False,
        where: Where = None,
        jobs: int = 1,
    ) -> Importance:
        """Morris screening, in `trajectories` times (inputs + 1) evaluations."""
        target = self._target(output, where)
        found = morris.morris(
            self._prior, target, trajectories, self._seed(seed), log, Runner(jobs)
        )
        return self._ranked(warned(found), target)

    def chaos(
        self,
        output: str,
        *,
        samples: int = 512,
        seed: int | None = None,
        log: bool = False,
        where: Where = None,
        jobs: int = 1,
    ) -> Importance:
        """Indices from polynomial chaos, with percentiles and the fit's errors in `.figures`."""
        target = self._target(output, where)
        found = chaos.chaos(self._prior, target, samples, self._seed(seed), log, Runner(jobs))
        return self._ranked(found, target)

    def exceedance(
        self,
        output: str,
        *,
        above: float | str | None = None,
        below: float | str | None = None,
        runs: int = small_chances.MOST_RUNS,
        seed: int | None = None,
        where: Where = None,
        jobs: int = 1,
    ) -> small_chances.Chance:
        """The chance that the output lies `above` a limit, or `below` one, even if it is tiny.

        The limit is a quantity such as "100 µSv/a", or a number in the output's own unit. Of cells
        that `where` leaves open and that do not add up, any one may pass it. The estimate stops
        at a standard error of 3 %, and plain runs then test it, up to `runs` evaluations in all.
        """
        if (above is None) == (below is None):
            raise InputError(Message("give one limit, either `above` or `below`"))
        target = replace(self._target(output, where), lowest=above is None)
        limit = self._limit(below if above is None else above, output)
        nominal = nominal_outputs(self._model)[output]
        check_applies(target, self._model.description.pick(target, nominal[None])[0])
        found = small_chances.chance_beyond(
            self._model, target, limit, self._seed(seed), Runner(jobs), runs
        )
        if found.remarks:
            warnings.warn(" ".join(found.warnings), stacklevel=2)
        return found

    def two_dimensional(
        self,
        output: str,
        *,
        samples: int = 1000,
        people: int = 1000,
        seed: int | None = None,
        where: Where = None,
        jobs: int = 1,
    ) -> two_dimensional.TwoDimensional:
        """A crowd of `people` for each of `samples` draws of what is uncertain."""
        target = self._target(output, where)
        found = two_dimensional.two_dimensional(
            self._model, target, samples, people, self._seed(seed), Runner(jobs)
        )
        return self._found(found, target)

    def measure_next(
        self,
        output: str,
        *,
        inputs: Sequence[str] | None = None,
        limit: float | str | None = None,
        samples: int = 4096,
        seed: int | None = None,
        where: Where = None,
        jobs: int = 1,
    ) -> measure_next.MeasureNext:
        """P95, and the chance of exceeding `limit`, if each of the leading inputs were known.

        The limit is a quantity such as "100 µSv/a", or a number in the output's own unit.
        """
        target = self._target(output, where)
        limit = None if limit is None else self._limit(limit, output)
        found = measure_next.measure_next(
            self._prior, target, inputs, limit, 0.95, samples, self._seed(seed), Runner(jobs)
        )
        return self._ranked(found, target)

    def compare(
        self,
        other: "Questions",
        output: str,
        *,
        samples: int = 10_000,
        seed: int | None = None,
        where: Where = None,
        jobs: int = 1,
    ) -> comparison.Comparison:
        """`other` less this study, on common random numbers."""
        target = self._target(output, where)
        found = comparison.compare(
            self._model, other._model, target, samples, self._seed(seed), Runner(jobs)
        )
        return self._found(found, target)

    def replay(self, ensemble: Stored, number: int) -> replay.Replay:
        """One realisation of an ensemble of this study, with its inputs and intermediate values."""
        if ensemble.samples:
            check_origin(self._file, ensemble, ensemble.design)
        return self._found(replay.replay(self._model, ensemble, number), ensemble.lead()[0])
