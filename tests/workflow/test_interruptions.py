"""Real processes, killed and starved. A gate in the model makes each fault land where it should."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import psutil
import pytest

import uncertain_dose as ud
from tests.support import PRODUCT, STUDIES, cli, product

posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
MODEL = """
import os, pathlib, time

def model(a, b):
    if len(a) > 2 and "GATE" in os.environ:
        gate = pathlib.Path(os.environ["GATE"])
        with (gate / "calls").open("a") as calls:
            calls.write(".")
        if (gate / "calls").stat().st_size > int(os.environ["PASS"]):
            (gate / f"waiting-{os.getpid()}").touch()
            for _ in range(1200):
                if (gate / "open").exists():
                    break
                time.sleep(0.05)
    return {"y": a * b}
"""
STUDY = """
model = "model.py:model"
run.samples = 2000
[parameters]
a = { dist = "lognormal", gm = 1, gsd = 3 }
b = { dist = "lognormal", gm = 1, gsd = 2 }
"""
#: Calls of the model: 10 chunks of the ensemble, then 8 tasks of 4 calls for the Sobol indices.
CALLS = 10 + 8 * 4
#: Seconds, beyond which a process is taken to hang.
PATIENCE = 120


def heed_ctrl_c():
    """A shell starts a background job with SIGINT ignored, and its children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Site:
    def __init__(self, folder):
        self.folder, self.out, self.started = folder, folder / "out", []
        (folder / "model.py").write_text(MODEL)
        (folder / "study.toml").write_text(STUDY)
        self.arguments = ["run", str(folder / "study.toml"), "--allow-code", "--out", str(self.out)]

    def environment(self, passes):
        (self.folder / "calls").write_text("")
        return os.environ | {"GATE": str(self.folder), "PASS": str(passes)}

    def start(self, *extra, passes=10**6, **options):
        command = [sys.executable, "-m", "uncertain_dose", *self.arguments, *map(str, extra)]
        self.started.append(
            subprocess.Popen(
                command,
                env=self.environment(passes),
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                start_new_session=True,
                **options,
            )
        )
        return self.started[-1]

    def wait_for(self, pattern, count=1):
        for _ in range(1800):
            if len(found := list(self.folder.glob(pattern))) >= count:
                return found
            time.sleep(0.05)
        pytest.fail(f"{pattern} never appeared")

    def waiting(self):
        return int(self.wait_for("waiting-*")[0].name.split("-")[1])

    def resume(self, jobs=1):
        """Finish the run, and give the number of calls of the model that it took."""
        assert not (self.out / "ensemble.h5").exists() and not (self.out / "summary.json").exists()
        run = self.start("--resume", "--jobs", jobs)
        assert run.communicate(timeout=PATIENCE)[1] == "" and run.returncode == 0
        assert not (self.out / ".unfinished").exists()
        return (self.folder / "calls").stat().st_size

    def numbers(self):
        return json.loads((self.out / "summary.json").read_text("utf-8")), ud.open_ensemble(
            self.out
        ).values("y").tolist()


@pytest.fixture
def site(tmp_path):
    made = Site(tmp_path)
    yield made
    (tmp_path / "open").touch()
    for process in made.started:
        with suppress(ProcessLookupError, PermissionError):  # it has ended, with its workers
            os.killpg(process.pid, signal.SIGKILL) if os.name == "posix" else process.kill()
        process.communicate(timeout=PATIENCE)


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("whole"))
    assert cli(*site.arguments, "--jobs", 1).exit_code == 0
    return site.numbers()


@posix
@pytest.mark.parametrize("passes", [4, 10 + 3 * 4], ids=["ensemble", "sobol"])
def test_sigkill_then_resume_gives_exactly_the_same_numbers(site, uninterrupted, passes):
    run = site.start("--jobs", 1, passes=passes)
    site.waiting()
    assert "another run is writing here" in cli(*site.arguments, "--force").stderr
    run.kill()
    run.wait(PATIENCE)
    assert "--resume" in cli(*site.arguments).stderr
    for change in (["--seed", 2], ["--samples", 3000]):
        assert "have changed" in cli(*site.arguments, "--resume", *change).stderr
    (site.folder / "model.py").write_text(MODEL + "# edited")
    assert "have changed" in cli(*site.arguments, "--resume").stderr
    (site.folder / "model.py").write_text(MODEL)
    assert site.resume(jobs=2) == CALLS - passes
    assert site.numbers() == uninterrupted
    assert cli(*site.arguments, "--resume").exit_code == 0  # nothing is left to do


@posix
@pytest.mark.parametrize("fault", ["ctrl-c", "dead worker"])
def test_an_interrupted_run_keeps_its_chunks(site, uninterrupted, fault):
    run = site.start("--jobs", 2, passes=5, preexec_fn=heed_ctrl_c)
    worker, saved = site.waiting(), len(site.wait_for("out/.unfinished/*.npz", 4))
    if fault == "ctrl-c":
        os.killpg(run.pid, signal.SIGINT)
    else:
        os.kill(worker, signal.SIGKILL)
    message = run.communicate(timeout=PATIENCE)[1]
    assert run.returncode == (130 if fault == "ctrl-c" else 3)
    assert "--resume" in message and "Traceback" not in message
    assert site.resume() <= CALLS - saved and site.numbers() == uninterrupted


@posix
@pytest.mark.parametrize(("name", "code"), [("SIGTERM", 143), ("SIGKILL", -9)])
def test_workers_end_with_the_run(site, name, code):
    run = site.start("--jobs", 2, passes=0)
    site.waiting()
    children = psutil.Process(run.pid).children(recursive=True)
    run.send_signal(getattr(signal, name))
    message = run.communicate(timeout=30)[1]  # the gate would hold a worker for a minute
    assert run.returncode == code and ("--resume" in message) == (name == "SIGTERM")
    for _ in range(200):
        if not any(map(is_alive, children)):
            break
        time.sleep(0.05)
    assert len(children) >= 2 and not any(map(is_alive, children))


@posix
@pytest.mark.parametrize("largest", [2000, 60_000, 110_000])
def test_a_failed_write_leaves_no_result_and_loses_no_chunk(site, uninterrupted, largest):
    import resource

    run = site.start(
        "--jobs",
        1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (largest, largest)),
    )
    message = run.communicate(timeout=PATIENCE)[1]
    assert run.returncode == 3 and "could not write" in message and "Traceback" not in message
    done = (site.folder / "calls").stat().st_size
    assert site.resume() == CALLS - done and site.numbers() == uninterrupted


def test_a_failed_forced_run_leaves_the_earlier_result(tmp_path):
    ud.Study(product, PRODUCT).run(samples=50, out=tmp_path)
    before = (tmp_path / "ensemble.h5").read_bytes(), (tmp_path / "report.html").read_bytes()
    with pytest.raises(ud.InputError, match="NaN"):
        ud.Study(lambda a, b, c: {"y": np.log(2 - a)}, PRODUCT).run(
            samples=50, out=tmp_path, force=True
        )
    assert before == (
        (tmp_path / "ensemble.h5").read_bytes(),
        (tmp_path / "report.html").read_bytes(),
    )


def test_a_run_too_large_is_refused_with_the_estimate(tmp_path, monkeypatch):
    refused = cli("run", STUDIES / "npp_stack.toml", "--samples", 10**10, "--out", tmp_path / "out")
    assert (
        refused.exit_code == 2
        and "GB on the disk" in refused.stderr
        and not (tmp_path / "out").exists()
    )
    scarce = psutil.virtual_memory()._replace(available=10**8)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: scarce)
    study = ud.Study(product, PRODUCT)
    with pytest.raises(ud.InputError, match=r"about 0\.2 GB of memory, and 0\.1 GB are free"):
        study.run(samples=10**6)
    with pytest.raises(ud.InputError, match="GB of memory"):
        study.sobol("y", samples=2**20)


def test_a_cluster_gives_the_same_numbers_and_survives_a_lost_worker(site, uninterrupted):
    from distributed import LocalCluster

    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    gate = {key: site.environment(4)[key] for key in ("GATE", "PASS")}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, env=gate, silence_logs=50, **options
    ) as cluster:
        run = site.start("--scheduler", cluster.scheduler_address, passes=4)
        worker = site.waiting()
        assert worker != run.pid
        psutil.Process(worker).kill()
        (site.folder / "open").touch()
        assert run.wait(PATIENCE) == 0, run.communicate(timeout=PATIENCE)[1]
        assert site.numbers() == uninterrupted
        plant = ud.load_study(STUDIES / "npp_stack.toml")
        there = plant.run(samples=100, scheduler=cluster.scheduler_address)
        here = plant.run(samples=100)
        assert np.array_equal(there.values("dose_map"), here.values("dose_map"))
        seen = {"output": "deposition", "values": [3, 4], "gsd": 1.5}
        seen["releases"] = {"Co-60": "7.4 GBq/a"}
        seen["where"] = {"receptor": "village", "nuclide": "Co-60"}
        plant = plant.configure(observations=[seen], run={"replicate_size": 25})
        there = plant.run(samples=100, scheduler=cluster.scheduler_address)
        assert np.array_equal(there.values("dose"), plant.run(samples=100).values("dose"))
