"""The commands that write, check and run a study, and work on its result."""

import os
import shutil
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from uncertain_dose.cli.failures import NOT_SHOWN, reported
from uncertain_dose.cli.program import Force, command
from uncertain_dose.errors import InputError, located
from uncertain_dose.messages import Message, about, current
from uncertain_dose.messages.studies import SHIPPED, translated

StudyPath = Annotated[Path, Argument(metavar="STUDY"), Message("A study file (TOML).")]
ResultFolder = Annotated[Path, Argument(metavar="DIR"), Message("A result folder.")]
AllowCode = Annotated[bool, Option("--allow-code"), Message("Let the study run its Python file.")]
Out = Annotated[
    Path | None, Option(metavar="DIR"), Message("Result folder. Default: results/NAME.")
]
Output = Annotated[
    str | None, Option(metavar="NAME"), Message("The output. Default: the model's main one.")
]
Docx = Annotated[bool, Option("--docx"), Message("Also write report.docx, to edit in Word.")]
Figures = Annotated[
    str, Option(metavar="WHICH"), Message("svg writes no PNG and PDF of the figures. Default: all.")
]
Jobs = Annotated[int | None, Option(metavar="N"), Message("Workers. Default: one for each core.")]

#: A report has too few figures to keep more workers busy.
_MOST_TO_DRAW = 8
_FOR_MODELS = ("uncertain_dose.engine.realisations", "scipy.stats")
_FOR_FIGURES = ("matplotlib.figure",)


def _default_folder(study: Path) -> Path:
    # `init` calls every study study.toml, so there the folder is what tells them apart.
    return Path("results") / (study.resolve().parent.name if study.stem == "study" else study.stem)


def _announce(report: Path, docx: bool) -> None:
    word = report.with_suffix(".docx")
    for path in (report, word) if docx else (report,):
        typer.echo(str(Message("Report: {path}", path=path)))
    if not docx and word.exists():
        kept = Message("{path} is kept as you left it, and may describe another result.", path=word)
        typer.echo(str(kept))


def _workers(jobs: int | None, *, only_draw: bool = False) -> int:
    """Their number. They start now, and import while this process does the same and reads."""
    import joblib

    from uncertain_dose.engine.workers import preload

    cores = joblib.cpu_count()
    if jobs is None:
        jobs = min(cores, _MOST_TO_DRAW) if only_draw else cores
    if jobs <= cores:  # any other number has yet to be checked
        preload(jobs, _FOR_FIGURES if only_draw else _FOR_MODELS)
    return jobs


@command(Message("Write a commented study that runs as it is."))
def init(
    ctx: typer.Context,
    model: Annotated[
        str,
        Argument(metavar="MODEL"),
        Message("air, water, facility, medical, chemical or compliance."),
    ],
    folder: Annotated[Path, Argument(metavar="DIR"), Message("Where to put study.toml.")],
) -> None:
    from uncertain_dose.models import TEMPLATES
    from uncertain_dose.readers.study.file import read_study

    if model not in TEMPLATES:
        raise InputError(
            Message(
                "there is no model '{name}'; choose {models:or}", name=model, models=list(TEMPLATES)
            )
        )
    template, study = SHIPPED / TEMPLATES[model], folder / "study.toml"
    tables = read_study(template).files
    for taken in (folder, study, *(folder / name for name in tables)):
        if os.path.lexists(taken) and not (taken == folder and taken.is_dir()):
            raise InputError(Message("{path} exists already; choose another folder", path=taken))
    folder.mkdir(parents=True, exist_ok=True)
    for source, copy in {template: study, **{SHIPPED / n: folder / n for n in tables}}.items():
        if source.suffix == ".toml":
            copy.write_text(translated(source.read_text("utf-8"), current().code), "utf-8")
        else:
            shutil.copyfile(source, copy)
    next_step = f'uncertain-dose run "{study}"'
    if ctx.meta["lang"]:
        next_step += f" --lang {current().code}"
    typer.echo(str(Message("Wrote {path}. Next: {command}", path=study, command=next_step)))


@command(Message("Validate a study, and list every parameter with its distribution and source."))
def check(study: StudyPath, allow_code: AllowCode = False) -> None:
    from uncertain_dose.cli.checked import describe_study, screened
    from uncertain_dose.study import load_study

    loaded = load_study(study, allow_code=allow_code)
    with located(study):
        loaded.check()
        screening = screened(loaded._file)
    typer.echo(describe_study(loaded._file, study, screening))


@command(Message("Run a study: ensemble.h5, summary.json, report.html, tables and figures."))
def run(
    study: StudyPath,
    out: Out = None,
    samples: Annotated[
        int | None, Option(metavar="N"), Message("Realisations. Default: the study's.")
    ] = None,
    seed: Annotated[
        int | None, Option(metavar="N"), Message("The random seed. Default: the study's.")
    ] = None,
    jobs: Jobs = None,
    nominal: Annotated[
        bool, Option("--nominal"), Message("Only the regulatory single values.")
    ] = False,
    strict: Annotated[
        bool, Option("--strict"), Message("Exit with 1 unless every criterion holds.")
    ] = False,
    resume: Annotated[bool, Option("--resume"), Message("Continue an unfinished run.")] = False,
    extend: Annotated[
        bool, Option("--extend"), Message("Add realisations to the stored result, up to --samples.")
    ] = False,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS"), Message("Run on this dask.distributed scheduler.")
    ] = None,
    docx: Docx = False,
    figures: Figures = "all",
    force: Force = False,
    allow_code: AllowCode = False,
) -> None:
    kept = Message("Finished chunks are kept: repeat the command with --resume.")
    with reported(kept), ExitStack() as writing, ExitStack() as computing:
        jobs = _workers(jobs, only_draw=nominal or bool(scheduler))

        from uncertain_dose.cli.progress import progress_bars
        from uncertain_dose.cli.terminal import describe_result
        from uncertain_dose.study import load_study

        def show_answer(ensemble: Any) -> None:
            computing.close()
            unsaved = Message(
                "The result above has not been saved, and its report has not been written. "
                "Repeat the command with --resume."
            )
            writing.enter_context(reported(closing=unsaved))
            answer = describe_result(ensemble)
            with suppress(OSError):  # a closed pipe must not cost the result
                typer.echo(answer)

        loaded = load_study(study, allow_code=allow_code)
        out = out or _default_folder(study)
        progress = computing.enter_context(progress_bars())
        with located(study):
            ensemble = loaded.run(
                samples=samples,
                seed=seed,
                nominal=nominal,
                jobs=jobs,
                scheduler=scheduler,
                extend=out if extend else None,
                lang=current().code,
                out=out,
                docx=docx,
                figures=figures,
                force=force,
                resume=resume,
                progress=progress,
                computed=show_answer,
            )
    _announce(out / "report.html", docx)
    holds = all(each.holds for each in ensemble.required_verdicts)
    is_doubtful = ensemble.calibration and ensemble.calibration.is_doubtful
    if strict and (is_doubtful or not holds):
        raise typer.Exit(NOT_SHOWN)


@command(Message("Rebuild the report, tables and figures from ensemble.h5 alone."))
def report(
    folder: ResultFolder, jobs: Jobs = None, docx: Docx = False, figures: Figures = "all"
) -> None:
    analyse(folder, [], None, jobs, docx, figures)


@command(
    Message("Add sensitivity analyses that need no new runs to a stored ensemble and its report.")
)
def analyse(
    folder: ResultFolder,
    methods: Annotated[
        list[str], Argument(metavar="METHOD..."), Message("correlation, delta, pawn or exceedance.")
    ],
    output: Output = None,
    jobs: Jobs = None,
    docx: Docx = False,
    figures: Figures = "all",
) -> None:
    jobs = _workers(jobs, only_draw=True)

    from uncertain_dose.workflow.reporting import Report, rebuild

    wanted = Report(current().code, figures, docx)
    _announce(rebuild(folder, wanted, methods, output, jobs=jobs), docx)


@command(Message("Compute one stored realisation again, with its inputs and intermediate values."))
def replay(
    study: StudyPath,
    number: Annotated[int, Argument(metavar="NUMBER"), Message("The realisation, counted from 0.")],
    out: Out = None,
    allow_code: AllowCode = False,
) -> None:
    from uncertain_dose.analysis.ensemble import open_ensemble
    from uncertain_dose.cli.terminal import describe_replay
    from uncertain_dose.study import load_study

    loaded = load_study(study, allow_code=allow_code)
    ensemble = open_ensemble(out or _default_folder(study))
    typer.echo(describe_replay(loaded.replay(ensemble, number), ensemble))


@command(Message("Compare two studies on common random numbers."))
def compare(
    first: Annotated[Path, Argument(metavar="FIRST"), Message("A study file (TOML).")],
    second: Annotated[Path, Argument(metavar="SECOND"), Message("The study to compare with it.")],
    output: Output = None,
    samples: Annotated[
        int, Option(metavar="N"), Message("Realisations of each. Default: 10000.")
    ] = 10_000,
    seed: Annotated[
        int | None,
        Option(metavar="N"),
        Message("The random seed of both. Default: the first study's."),
    ] = None,
    jobs: Jobs = None,
    allow_code: AllowCode = False,
) -> None:
    jobs = _workers(jobs)

    from uncertain_dose.cli.terminal import describe_comparison, warned
    from uncertain_dose.study import load_study

    this, other = (load_study(path, allow_code=allow_code) for path in (first, second))
    name = output or next(iter(this.outputs))
    found = this.compare(other, name, samples=samples, seed=seed, jobs=jobs)
    typer.echo(describe_comparison(found, this.outputs[name]))
    for path, compared in ((first, this), (second, other)):
        for warning in compared.warnings:
            typer.echo(str(warned(about(str(path), warning))))
