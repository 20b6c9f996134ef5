"""The Python front door: a study, and the runs that can be made of it."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from uncertain_dose.analysis import ensemble as analysis
from uncertain_dose.analysis.plottable import known_language
from uncertain_dose.analysis.tabular import as_html, frame
from uncertain_dose.arrays import Array
from uncertain_dose.distributions import as_in_a_file, parameter
from uncertain_dose.engine.cluster import connect
from uncertain_dose.engine.evaluator import nominal_outputs
from uncertain_dose.engine.function import function_model
from uncertain_dose.engine.runner import Progress, Runner, one_thread
from uncertain_dose.ensemble import Ensemble, open_ensemble
from uncertain_dose.errors import Faults, InputError, located, nearest
from uncertain_dose.messages import Message
from uncertain_dose.readers.study.file import StudyFile, read_study
from uncertain_dose.readers.study.settings import Settings
from uncertain_dose.sampling.designs import Design, check_count, check_sobol_dimensions
from uncertain_dose.sampling.matrix import pairs_of
from uncertain_dose.workflow.checks import check_design, check_targets
from uncertain_dose.workflow.origin import check_extension
from uncertain_dose.workflow.questions import Questions
from uncertain_dose.workflow.reporting import Report
from uncertain_dose.workflow.run import Run


class Study(Questions):
    """A model with a distribution, or a fixed number, for each of its inputs.

    Built-in models come from `load_study`.

    In the methods, `where` selects from an array output by label, `log` analyses the output's
    logarithm, `seed` is by default the study's, and the number of `jobs` changes no result.

    Args:
        function: Takes each of `parameters` by name, as arrays with a value for each realisation
            or, if it fails on arrays, as numbers. It returns its outputs in a dictionary, or one
            bare output, which takes the function's name ("result" for a lambda).
        parameters: A distribution, a number or a quantity such as "2 GBq/a" for each argument.
        correlations: Rank correlations: (name, name, rank) for each pair, a matrix in the order
            of the uncertain parameters, or a `DataFrame` labelled with their names.
        variability: The parameters that differ between people; the others are uncertainty.
        groups: Named sets of parameters.
        units: The unit in which the function returns an output, or receives a parameter. A
            parameter that is not named here arrives in the unit that it is written in.
        title: The report's title.
    """

    #: Until its user names sensitivity methods, a function has the one that suits its inputs.
    _picks_method = False

    def __init__(
        self,
        function: Callable[..., Any],
        parameters: Mapping[str, Any],
        *,
        correlations: Iterable[Any] = (),
        variability: Iterable[str] = (),
        groups: Mapping[str, Iterable[str]] | None = None,
        units: Mapping[str, str] | None = None,
        title: str = "",
    ) -> None:
        group_of = {name: group for group, names in (groups or {}).items() for name in names}
        variable, units = set(variability), dict(units or {})
        faults, declared = Faults(), []
        for name in sorted((group_of.keys() | variable) - parameters.keys()):
            with faults.part():
                fix = nearest(name, parameters)
                raise InputError(
                    Message("there is no parameter '{name}'; {fix}", name=name, fix=fix)
                )
        for name, value in parameters.items():
            kind = "variability" if name in variable else "uncertainty"
            with faults.part(name):
                labels = {"group": group_of.get(name, ""), "kind": kind}
                declared.append(parameter(name, value, units.pop(name, ""), **labels))
        faults.raise_any()
        model = function_model(function, declared, units)
        settings = Settings(title=title, model=model.description.model)
        with located("correlations"):
            triples = pairs_of(correlations, list(model.varying))
        pairs = [{"between": list(triple[:-1]), "rank": triple[-1]} for triple in triples]
        self._file = _with_method(StudyFile(model, settings).configured({"correlations": pairs}))
        self._picks_method = True
        for warning in self.warnings:
            warnings.warn(warning, stacklevel=2)

    @classmethod
    def _of(cls, file: StudyFile) -> "Study":
        study = cls.__new__(cls)
        study._file = file
        return study

    @property
    def title(self) -> str:
        """The title of its report."""
        return self._file.title

    @property
    def parameters(self) -> dict[str, dict[str, Any]]:
        """Each parameter's unit, nominal, distribution, group and sources."""
        return {
            row["name"]: {
                k: str(v) if isinstance(v, Message) else v
                for k, v in row.items()
                if k != "distribution_text"
            }
            for row in self._model.describe_parameters()
        }

    @property
    def outputs(self) -> dict[str, str]:
        """The unit of each output."""
        return {name: output.unit for name, output in self._model.description.outputs.items()}

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of this study's results must be told."""
        return tuple(map(str, self._model.description.warnings))

    def configure(self, **tables: Any) -> "Study":
        """A copy with other settings, written as in a study file.

        The keys are `title`, `run`, `criteria`, `correlations`, `observations`, `sensitivity`,
        `verification`, `small_chances`, `two_dimensions` and `compare`. A table is merged with the
        present one, and a list replaces it. The `study` of `compare` may be a `Study`.
        """
        other = (tables.get("compare") or {}).get("study")
        if isinstance(other, Study):
            tables["compare"] = tables["compare"] | {"study": other.title}
        if "observations" in tables:
            tables["observations"] = as_in_a_file(tables["observations"])
        file = self._file.configured(tables, other._model if isinstance(other, Study) else None)
        picks = self._picks_method and "methods" not in tables.get("sensitivity", {})
        study = self._of(_with_method(file) if picks else file)
        study._picks_method = picks
        return study

    def fix(self, *names: str) -> "Study":
        """A copy with these groups or parameters, or "all", held at their nominal values."""
        return self.configure(run={"fix": [*self._file.settings.run.fix, *names]})

    def nominal(self) -> dict[str, Array]:
        """Every output with every parameter at its nominal value: the regulatory calculation."""
        return nominal_outputs(self._model)

    def check(self) -> None:
        """Raise an `InputError` with all that would stop the nominal or an analysis."""
        faults = Faults()
        self._checked_nominal(faults)
        with faults.part():
            check_design(self._file, self._design(None, None, None), faults)
        faults.raise_any()

    def _checked_nominal(self, faults: Faults) -> dict[str, Array]:
        """Empty if it cannot be computed, and then `faults` says why."""
        nominal = {}
        with faults.part():
            nominal = self.nominal()
            check_targets(self._file, nominal, faults)
        return nominal

    def _design(self, samples: int | None, seed: int | None, sampler: str | None) -> Design:
        run = self._file.settings.run
        design = Design.plan(
            run.samples if samples is None else samples, self._seed(seed), sampler or run.sampler
        )
        return replace(design, replicate_size=run.replicate_size or design.replicate_size)

    def run(
        self,
        *,
        samples: int | None = None,
        seed: int | None = None,
        sampler: str | None = None,
        nominal: bool = False,
        analyses: bool | None = None,
        extend: Ensemble | str | Path | None = None,
        out: str | Path | None = None,
        lang: str | None = None,
        docx: bool = False,
        figures: str = "all",
        force: bool = False,
        resume: bool = False,
        jobs: int = 1,
        scheduler: str | None = None,
        chunk_size: int | None = None,
        progress: Progress | None = None,
        computed: Callable[[Ensemble], object] | None = None,
    ) -> Ensemble:
        """Draw and evaluate an ensemble. What is not given comes from the study's `[run]`.

        With `out`, that folder receives `ensemble.h5` and the report in the language `lang`, by
        default that of UNCERTAIN_DOSE_LANG. Without it, the ensemble lives in a temporary file for
        as long as the result does.
        `figures="svg"` leaves out the PNG and PDF of each figure.
        `computed` is called with the ensemble as soon as its numbers are known, before the report
        is written. Its file moves after that, so keep the ensemble that `run` returns.
        `analyses` adds those that the study asks for; by default they are made only with `out`.
        `extend` names an earlier ensemble of this study, to be kept and brought up to `samples`.
        The numbers depend on none of `jobs`, `scheduler`, `chunk_size` and `resume`.
        """
        report = Report(known_language(lang), figures, docx)
        if docx and out is None:
            raise InputError(Message("docx=True needs `out`, the folder for report.docx"))
        faults, earlier = Faults(), None
        single = self._checked_nominal(faults)
        with faults.part():
            if samples is not None:
                check_count("samples", samples)
            design = self._design(0 if nominal else samples, seed, sampler)
            earlier = open_ensemble(extend) if isinstance(extend, str | Path) else extend
            if earlier is not None:
                kept = earlier.design
                seed, sampler = kept.seed if seed is None else seed, sampler or kept.sampler
                design = self._design(design.samples, seed, sampler)
                design = replace(design, replicate_size=kept.replicate_size)
            check_design(self._file, design, faults)
            if earlier is not None and single:
                check_extension(self._file, earlier, design)
        faults.raise_any()
        with_analyses = out is not None if analyses is None else analyses

        def announce(made: analysis.Ensemble) -> None:
            if computed:
                computed(_handed_over(made))

        with one_thread(), connect(scheduler) if scheduler else nullcontext() as client:
            runner = Runner(jobs, client, progress=progress)
            run = Run(self._file, design, single, runner, chunk_size, with_analyses, earlier)
            if out is None:
                made = run.temporary()
                if made.calibration:  # no report will show its warnings
                    for remark in (*self._file.observed.warnings, *made.calibration.remarks):
                        warnings.warn(str(remark), stacklevel=2)
                announce(made)
            else:
                made = run.into(Path(out), report, announce, force=force, resume=resume)
        return _handed_over(made)

    def _repr_html_(self) -> str:
        table = frame(self.parameters.values()).set_index("name")
        return as_html(
            table[["nominal", "unit", "distribution", "group", "standing"]], self.warnings
        )

    def __repr__(self) -> str:
        return f"<Study '{self.title}': {len(self._model.varying)} uncertain parameters>"


def _handed_over(made: analysis.Ensemble) -> Ensemble:
    """The user's ensemble, with all that the run's own has already read and found."""
    ensemble = Ensemble.__new__(Ensemble)
    vars(ensemble).update(vars(made), _made=made)
    return ensemble


def _with_method(file: StudyFile) -> StudyFile:
    """Sobol indices cannot part correlated inputs, and Shapley effects can."""
    methods = ["shapley" if file.model.copula.names else "sobol"]
    try:
        check_sobol_dimensions(2 * len(file.model.varying))
    except InputError:  # a method that nobody asked for must not stop the run
        methods = []
    return file.configured({"sensitivity": {"methods": methods}})


def load_study(path: str | Path, *, allow_code: bool = False) -> Study:
    """Read and check a study file. One that names a Python file needs `allow_code`."""
    return Study._of(read_study(Path(path), allow_code=allow_code))
