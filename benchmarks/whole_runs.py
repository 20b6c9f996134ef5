"""Whole runs of the command line, beside the first release from git's history, or uncalibrated."""

import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import STUDIES, Row, timed

FIRST_RELEASE = "da2a0bc"
_ROOT = STUDIES.parent
#: What the first release does not do, or does otherwise by default.
_SAME_WORK = {
    "method": "progeny = false",
    "verification": "samples = 0",
    "small_chances": "runs = 0",
    "sensitivity": 'parameters = "leading"',
}


def _seconds(package: Path, study: Path) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "uncertain_dose", "run", str(study), "--jobs=2", "--force"]
        environment = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
        environment |= {"PYTHONPATH": str(package), "PYTHONDONTWRITEBYTECODE": ""}

        def run() -> None:
            subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)

        return timed(run, repeats=2)[0]


def _for_the_same_work(study: Path) -> Path:
    text = re.sub(r"(?m)^parameters = .*\n", "", study.read_text("utf-8"))
    for table, line in _SAME_WORK.items():
        text, found = re.subn(rf"(?m)^\[{table}\].*", f"[{table}]\n{line}", text)
        text += "" if found else f"\n[{table}]\n{line}\n"
    copy = study.with_stem(f"{study.stem}_same")
    copy.write_text(text, "utf-8")
    return copy


def _row(work: str, first: float, now: float, target: str) -> Row:
    return work, f"{now:.1f} s; the first release {first:.1f} s", f"{first / now:.2f}x", target


def beside_the_first_release() -> Iterator[Row]:
    archive = subprocess.run(
        ["git", "archive", FIRST_RELEASE], cwd=_ROOT, capture_output=True, check=True
    )
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files,
    ):
        old = Path(folder)
        files.extractall(old, filter="data")
        plant = Path(shutil.copy(_ROOT / "benchmarks" / "plant30.toml", old / "benchmarks"))
        first = {}
        for name in ("npp_stack", "site_limits", "plant30", "river_discharge"):
            study = plant if name == "plant30" else old / "studies" / f"{name}.toml"
            today = _ROOT / study.relative_to(old)
            first[name] = _seconds(old, study)
            if name != "river_discharge":
                same = _seconds(_ROOT, _for_the_same_work(study))
                yield _row(f"`{name}`, the same work", first[name], same, "1.8x")
            yield _row(f"`{name}`, today's defaults", first[name], _seconds(_ROOT, today), "1.3x")
        parts = first["npp_stack"] + first["river_discharge"]
        facility = _seconds(_ROOT, STUDIES / "facility.toml")
        yield _row("`facility`, against its two parts run in turn", parts, facility, "")


def beside_the_prior() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        study = shutil.copytree(STUDIES, Path(folder, "studies")) / "npp_monitoring.toml"
        prior = study.with_stem("prior")
        tables = r"(?ms)^\[\[observations\]\].*?(?=^\[|\Z)"
        prior.write_text(re.sub(tables, "", study.read_text("utf-8")), "utf-8")
        without, calibrated = _seconds(_ROOT, prior), _seconds(_ROOT, study)
    yield (
        "`npp_monitoring`, with 20 observations",
        f"{calibrated:.1f} s; without them {without:.1f} s",
        f"{calibrated / without:.1f} times as long",
        "5 at most",
    )
