"""Refuse before the sampling what would otherwise fail after it. Every fault is gathered."""

from uncertain_dose.engine.description import Target, check_applies
from uncertain_dose.engine.evaluator import State
from uncertain_dose.errors import Faults, InputError
from uncertain_dose.messages import Message
from uncertain_dose.readers.study.file import StudyFile
from uncertain_dose.readers.study.settings import Targeted
from uncertain_dose.sampling.designs import Design, check_sobol_dimensions
from uncertain_dose.workflow.analyses import asked
from uncertain_dose.workflow.calibration import check_size


def check_targets(file: StudyFile, nominal: State, faults: Faults) -> None:
    """Each criterion and analysis must be about something that this study computes."""

    def check(target: Target) -> None:
        check_applies(target, file.model.description.pick(target, nominal[target.output][None])[0])

    for criterion in file.model.criteria:
        with faults.part("criteria"):
            check(criterion.target)
    for key, section in file.settings:
        if isinstance(section, Targeted):
            with faults.part(key):
                check(file.target(section))


def check_design(file: StudyFile, design: Design, faults: Faults) -> None:
    """The sampler, the stopping rule and the analyses must suit the design."""
    model, run = file.model, file.settings.run
    if not design.samples:
        return
    with faults.part("run.sampler"):
        if design.sampler == "sobol":
            check_sobol_dimensions(len(model.varying))
    with faults.part("run.samples"):
        check_size(file, design)
    with faults.part("run.until_decided"):
        if run.until_decided and not model.description.lead(model.criteria):
            raise InputError(Message("there is no criterion to decide; add one"))
    with faults.part("run.max_samples"):
        if (run.precision or run.until_decided) and run.max_samples < design.samples:
            raise InputError(
                Message(
                    "this is below the first {samples} realisations; raise it",
                    samples=design.samples,
                )
            )
    for analysis in asked(file.settings, design.samples):
        for check in analysis.checks:
            with faults.part(analysis.key):
                check(file, design)
