"""The report of an ensemble that is already stored."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from uncertain_dose.analysis.ensemble import Ensemble, open_ensemble
from uncertain_dose.engine import store
from uncertain_dose.engine.folder import claim
from uncertain_dose.engine.ownership import ENSEMBLE, WORD
from uncertain_dose.engine.runner import Runner
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Language, Message
from uncertain_dose.report.files.figures import MODULES

#: The formats of the figures that each choice keeps.
_FIGURES = {"all": ("svg", "png", "pdf"), "svg": ("svg",)}


@dataclass(frozen=True)
class Report:
    """How a report is to be written. A slip in this is found now, and not after the run."""

    lang: str
    figures: str = "all"
    docx: bool = False

    def __post_init__(self) -> None:
        if self.figures not in tuple(_FIGURES):
            raise InputError(
                Message(
                    "'{name}' is no choice of figures; choose {choices:or}",
                    name=str(self.figures),
                    choices=list(_FIGURES),
                )
            )

    def write(self, ensemble: Ensemble, folder: Path, runner: Runner) -> None:
        from uncertain_dose.report.files.writer import write_report

        # A cluster may have another matplotlib, or threads, which matplotlib cannot bear.
        local, formats = Runner(runner.jobs), _FIGURES[self.figures]
        local.preload(*MODULES, *(["matplotlib.backends.backend_pdf"] if "pdf" in formats else []))
        write_report(ensemble, folder, local, Language(self.lang), formats, self.docx)


def rebuild(
    folder: Path,
    report: Report,
    methods: Sequence[str] = (),
    output: str | None = None,
    *,
    jobs: int = 1,
) -> Path:
    """Write a stored ensemble's report again, after adding `methods` that need no new runs."""
    runner, path = Runner(jobs), open_ensemble(folder).path
    if methods and path.name != ENSEMBLE:
        raise InputError(
            Message("only a file called {name} can be added to; rename it", name=ENSEMBLE), at=path
        )
    beside = path.with_name(ENSEMBLE)
    if beside.exists() and not beside.samefile(path):
        raise InputError(
            Message(
                "the report in this folder belongs to {other}; move {name} to a folder of its own",
                other=beside,
                name=path.name,
            ),
            at=path,
        )
    with claim(path.parent) as claimed:
        claimed.require_free([WORD] if report.docx else [])
        ensemble = Ensemble(path)
        if methods:
            target = ensemble.description.target(output or ensemble.description.main)
            importance = dict(ensemble.results.importance)
            for method in methods:
                found = ensemble.importance(method, target).of(target)
                is_free = importance.get(method, found).output == found.output
                importance[method if is_free else f"{method}: {target}"] = found
            copy = Path(shutil.copyfile(path, claimed.draft / ENSEMBLE))
            results = replace(ensemble.results, importance=importance)
            store.write_records(copy, analyses=results.to_plain())
            ensemble = Ensemble(copy)
        report.write(ensemble, claimed.draft, runner)
        claimed.publish()
    return path.parent / "report.html"
