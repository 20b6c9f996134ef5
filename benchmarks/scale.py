"""More workers, larger studies, peak memory and the profile by stage."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from unittest import mock

import numpy as np
import psutil

import uncertain_dose as ud
from benchmarks.timing import STUDIES, Row, timed
from uncertain_dose import data
from uncertain_dose.arrays import Array
from uncertain_dose.engine.evaluator import Evaluator, State
from uncertain_dose.engine.model import Stage
from uncertain_dose.physics.frequencies import SECTORS
from uncertain_dose.sampling.designs import stream

PLANT = STUDIES / "npp_stack.toml"
_ALL = ""


def workers(samples: int = 20_000) -> Iterator[Row]:
    study = ud.load_study(PLANT)
    study.run(samples=200, jobs=2)  # starts the workers
    (one, first), (two, second) = (
        timed(lambda j=j: study.run(samples=samples, jobs=j), 2) for j in (1, 2)
    )
    assert np.array_equal(first.values("dose"), second.values("dose"))
    yield (
        f"Two workers, {samples:,} of `npp_stack`",
        f"{two:.1f} s; one worker {one:.1f} s",
        f"{one / two:.2f}x",
        "1.7x",
    )


def _variant(folder: Path, nuclides: int, receptors: int) -> ud.Study:
    """`npp_stack` with other releases, all without food so that any nuclide will do."""
    text = (
        PLANT.read_text("utf-8").partition("[sources.stack.releases]")[0]
        + "[sources.stack.releases]\n"
    )
    inhaled = {key[0] for key in data.table("ingestion")}
    names = sorted(name for name in inhaled if not name.startswith(("I-", "H-", "C-")))[:nuclides]
    text += "".join(f'"{name}" = 1e9\n' for name in names)
    text += "[exclude]\n" + "".join(f'"{name}" = ["ingestion"]\n' for name in names)
    text += "".join(
        f'[receptors.r{i}]\nsector = "{SECTORS[i % 16]}"\ndistance = {600 + 70 * i}\n'
        for i in range(receptors)
    )
    shutil.copy(STUDIES / "syktyvkar_frequencies.csv", folder)
    (folder / "study.toml").write_text(text, "utf-8")
    return ud.load_study(folder / "study.toml")


def growth() -> Iterator[Row]:
    plant = ud.load_study(PLANT)
    with tempfile.TemporaryDirectory() as name:
        pairs = {
            "samples (4,000 to 40,000)": [(plant, 4000), (plant, 40_000)],
            "nuclides (7 to 70)": [(_variant(Path(name), count, 1), 4000) for count in (7, 70)],
            "receptors (10 to 100)": [
                (_variant(Path(name), 20, count), 4000) for count in (10, 100)
            ],
        }
    for what, cases in pairs.items():
        usual, large = (
            timed(lambda s=study, n=size: s.run(samples=n), 2)[0] for study, size in cases
        )
        yield (
            f"Ten times the {what}",
            f"{large:.1f} s against {usual:.1f} s",
            f"{large / usual:.1f}x",
            "at most 11x",
        )


def memory() -> Iterator[Row]:
    """The whole command, report included. Resident memory is polled every 20 ms."""
    for study, samples in (("river_discharge", 1_000_000), ("npp_stack", 100_000)):
        with tempfile.TemporaryDirectory() as out:
            command = [
                "run",
                str(STUDIES / f"{study}.toml"),
                "--samples",
                str(samples),
                "--out",
                out,
            ]
            start, peak = time.perf_counter(), 0
            run = psutil.Popen(
                [sys.executable, "-m", "uncertain_dose", *command], stdout=subprocess.DEVNULL
            )
            while run.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, *(p.memory_info().rss for p in (run, *run.children(True))))
                time.sleep(0.02)
            assert run.returncode == 0 and ud.open_ensemble(out).samples == samples
            size = (Path(out) / "ensemble.h5").stat().st_size
        measured = f"{time.perf_counter() - start:.0f} s; a file of {size / 1e9:.1f} GB"
        yield (
            f"{samples:,} of `{study}`, with the report",
            measured,
            f"{peak / 1e9:.2f} GB",
            "under 1 GB a process",
        )


def stages(samples: int = 1024) -> Iterator[Row]:
    """Each costly stage's time for `dose`, and its share of the Sobol design by parameter."""
    study = ud.load_study(PLANT)
    model = study._model
    dose = Evaluator(model, ["dose"])
    inputs = model.draw(stream(1).random((len(model.varying), 4 * samples)))
    plain = _by_stage(lambda: dose(inputs))
    design = _by_stage(lambda: study.sobol("dose", samples=samples, log=True))
    for name in sorted(plain, key=lambda name: -plain[name])[:7]:
        yield (
            "All the work" if name == _ALL else f"Stage `{name}`",
            f"{1e6 * plain[name] / inputs.shape[1]:.0f} µs a realisation",
            f"{100 * plain[name] / plain[_ALL]:.0f} % of `dose`; "
            f"{100 * design[name] / design[_ALL]:.0f} % of its Sobol indices",
            "",
        )
    yield _floor(dose.state(inputs[:, : model.block]))


def _by_stage(work: Callable[[], object]) -> dict[str, float]:
    """Seconds, by the first result of each stage."""
    spent, run = defaultdict[str, float](float), Stage.run

    def run_timed(stage: Stage, state: State) -> None:
        spent[stage.gives[0]] += timed(lambda: run(stage, state), 1)[0]

    with mock.patch.object(Stage, "run", run_timed):
        spent[_ALL], _ = timed(work, 1)
    return spent


def _floor(state: State, step: int = 32) -> Row:
    """For each channel one product and one sum into sectors, and then the doses from the table."""
    weights, table = state["cell weights"], np.empty_like(state["plume of stack"])
    size, channels, _ = table.shape
    sums = table.reshape(size, channels, -1, len(SECTORS))
    plume, left = np.ones((2, step, weights.shape[1], sums.shape[2]), np.float32)
    doses = np.ones((size, state["doses"].shape[2], channels), np.float32)

    def bare() -> Array:
        for start in range(0, size, step):
            for channel in range(channels):
                some = slice(start, start + step)
                np.multiply(plume, left, out=plume)
                np.matmul(plume.mT, weights[some], out=sums[some, channel])
        return doses @ table

    work = f"The bare products of {channels} channels, with no plume, depletion or search"
    return work, f"{1e6 * timed(bare, 20)[0] / size:.0f} µs a realisation", "", ""
