"""One run of a study: from an empty or earlier ensemble to a published result folder."""

import shutil
import tempfile
import weakref
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path

from uncertain_dose.analysis import sobol
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.results import Results
from uncertain_dose.analysis.stopping import Look, Reason, Rule, Stopping
from uncertain_dose.engine import store
from uncertain_dose.engine.evaluator import State
from uncertain_dose.engine.folder import claim
from uncertain_dose.engine.ownership import ENSEMBLE, WORD
from uncertain_dose.engine.realisations import chunks
from uncertain_dose.engine.resources import require_room
from uncertain_dose.engine.rounding import Rounding, roundings
from uncertain_dose.engine.runner import Runner
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.readers.study.file import StudyFile
from uncertain_dose.sampling.designs import Design
from uncertain_dose.sampling.tempering import NotConverged
from uncertain_dose.workflow import analyses
from uncertain_dose.workflow.calibration import assess
from uncertain_dose.workflow.origin import fingerprint, provenance
from uncertain_dose.workflow.reporting import Report


@dataclass(frozen=True)
class Run:
    file: StudyFile
    design: Design
    nominal: State
    runner: Runner
    chunk_size: int | None
    with_analyses: bool
    #: An ensemble whose realisations are kept, and added to.
    earlier: Ensemble | None = None

    def temporary(self) -> Ensemble:
        """Run into a file that lasts as long as the result does."""
        self._require_room(Path(tempfile.gettempdir()), copies=1)
        folder = tempfile.mkdtemp(prefix="uncertain-dose-")
        try:
            ensemble = self._compute(Path(folder) / ENSEMBLE, self.runner)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        weakref.finalize(ensemble, shutil.rmtree, folder, ignore_errors=True)
        return ensemble

    def into(
        self,
        out: Path,
        report: Report,
        computed: Callable[[Ensemble], None],
        *,
        force: bool,
        resume: bool,
    ) -> Ensemble:
        """`computed` is given the numbers while the report is still to be written."""
        final = out / ENSEMBLE
        replaces = self.earlier is not None and self.earlier.path.resolve() == final.resolve()
        self._require_room(out, copies=2)
        with claim(out, self.file.inputs) as folder:
            folder.require_free([WORD] if report.docx else [])
            if resume and not folder.checkpoints.exists() and self._made(final):
                finished = Ensemble(final)
                computed(finished)
                # The report may be missing, or in another language.
                report.write(finished, folder.draft, self.runner)
                folder.publish()
                return finished
            if self.earlier and Ensemble(self.earlier.path).provenance != self.earlier.provenance:
                raise InputError(
                    Message(
                        "{path} has just been replaced by another run; start again",
                        path=self.earlier.path,
                    )
                )
            folder.begin_run(self._fingerprint, force=force, resume=resume, extends=replaces)
            runner = replace(self.runner, checkpoints=folder.checkpoints)
            try:
                ensemble = self._compute(folder.draft / ENSEMBLE, runner)
            except NotConverged:
                folder.end_run()  # or the corrected study would be told to resume this one
                raise
            computed(ensemble)
            report.write(ensemble, folder.draft, self.runner)
            folder.publish()
            folder.end_run()
        ensemble.path = final
        return ensemble

    def _made(self, path: Path) -> bool:
        return path.is_file() and Ensemble(path).provenance["fingerprint"] == self._fingerprint

    @cached_property
    def _rule(self) -> Rule:
        settings = self.file.settings.run
        return Rule(settings.precision, settings.until_decided, settings.max_samples)

    @property
    def _sizes(self) -> list[int]:
        return self._rule.sizes(self.design.samples) if self.design.samples else []

    @cached_property
    def _rounded(self) -> dict[str, Rounding]:
        """An extension takes no digit from the realisations that it keeps."""
        read = self.file.target(self.file.settings.sensitivity).output
        rounded = roundings(self.file.model, [read])
        if self.earlier is None:
            return rounded
        return {name: how for name, how in rounded.items() if name in self.earlier.roundings}

    def _require_room(self, folder: Path, copies: int) -> None:
        model, section = self.file.model, self.file.settings.sensitivity
        require_room(model, max(self._sizes, default=0), folder, self._rounded, copies=copies)
        if (
            self.with_analyses
            and self._sizes
            and {"sobol", "second_order", "shapley"} & set(section.methods)
        ):
            sobol.require_room(len(model.varying), section.samples)

    def _compute(self, path: Path, runner: Runner) -> Ensemble:
        looks = max(len(self._sizes), 1) + (self.earlier.looks if self.earlier else 0)
        record = provenance(self.file) | {"fingerprint": self._fingerprint}
        store.create(path, self.file.model, self.design, self.nominal, record, looks, self._rounded)
        stopping = self._sample(path, runner, looks)
        ensemble, found = Ensemble(path), Results(stopping=stopping)
        if self.file.model.observations and ensemble.samples:
            calibration = assess(self.file, ensemble, runner)
            found = replace(found, calibration=calibration)
            warned = self.file.model.warning_of(*calibration.remarks)
            store.write_records(path, description=warned.description.to_plain())
        work = analyses.Work(self.file, ensemble, runner, found)
        results = analyses.make(work, with_analyses=self.with_analyses)
        store.write_records(path, analyses=results.to_plain())
        return Ensemble(path)

    def _sample(self, path: Path, runner: Runner, looks: int) -> Stopping | None:
        """Store the realisations, up to where the stopping rule is met if there is one."""
        rule, done = self._rule, 0
        history: list[Look] = []
        reason: Reason | None = None
        # An ensemble that lacks an output, or digits that a criterion needs, is made again.
        if self.earlier and self.earlier.can_begin(Ensemble(path)):
            store.append(path, self.earlier.stored_chunks())
            done = self.earlier.samples
        for size in self._sizes:
            design = replace(self.design, samples=size)
            store.append(path, chunks(self.file.model, design, runner, done, self.chunk_size))
            done = size
            if rule.precision or rule.until_decided:
                ensemble = Ensemble(path)
                target, level = ensemble.lead()
                look = Look(**asdict(ensemble.sample(target).percentile(level)), samples=size)
                history.append(look)
                if reason := rule.reason(
                    look, [each.verdict for each in ensemble.required_verdicts]
                ):
                    break
        if not history:
            return None
        return Stopping(**asdict(rule), reason=reason or "cap", looks=looks, history=tuple(history))

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self.file, self.design, self.nominal, self.earlier)
