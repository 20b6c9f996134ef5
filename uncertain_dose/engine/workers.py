"""The worker processes on this machine. They are started once, and serve every step of a run."""

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from importlib import import_module
from queue import Empty
from types import ModuleType
from typing import Any

#: A run is parallel over processes, so the threads of a numerical library only get in the way.
_ONE_THREAD = dict.fromkeys(
    (
        *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"),
        *("VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS", "NUMEXPR_NUM_THREADS"),
    ),
    "1",
)
_IDLE_SECONDS = 300
#: New objects between two collections of garbage. At Python's 700 these take a tenth of the time
#: of importing and of drawing.
GARBAGE_THRESHOLD = 50_000


class _Pools(threading.local):
    """Each thread has its own workers, so that an error in one cannot end the tasks of another."""

    executor: Any = None
    jobs = 0
    #: What this process had imported, and from where, when it last gave them work.
    specs: Mapping[str, object] = {}
    path: list[str] | None = None


_pool = _Pools()


def submit(jobs: int, /, *call: Any) -> Future[Any]:
    """Give a function and its arguments to the next free one of `jobs` workers."""
    from joblib.externals.loky import ProcessPoolExecutor

    if _pool.jobs == jobs:
        with suppress(BrokenExecutor):  # a worker was killed while it waited
            return _pool.executor.submit(*call)
    stop()
    _pool.executor = ProcessPoolExecutor(
        jobs, timeout=_IDLE_SECONDS, initializer=_settle, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    _pool.jobs = jobs
    return _pool.executor.submit(*call)


def drop_if_stale() -> None:
    """Workers keep the modules that they have imported, so a reload here must end them."""
    specs = {  # asked directly, a module that loads lazily would load
        name: object.__getattribute__(module, "__dict__").get("__spec__")
        for name, module in sys.modules.copy().items()
        if issubclass(type(module), ModuleType)
    }
    reloaded = any(specs.get(name, spec) is not spec for name, spec in _pool.specs.items())
    if reloaded or _pool.path not in (None, sys.path):
        stop()
    _pool.specs, _pool.path = specs, list(sys.path)


def preload(jobs: int, modules: Sequence[str]) -> None:
    """Let the workers start and import while this process is busy with something else."""
    for _ in range(jobs if jobs > 1 else 0):
        submit(jobs, _load, modules)


def stop(*, at_once: bool = False) -> None:
    """End the workers, after their tasks or `at_once`. The next task starts new ones."""
    executor, _pool.executor, _pool.jobs = _pool.executor, None, 0
    if executor:
        # Once it has killed its workers, loky trips over any task that it has not yet handed out.
        with suppress(AttributeError, Empty):
            while at_once:
                executor._work_ids.get_nowait()
        executor.shutdown(kill_workers=at_once)


def _load(modules: Sequence[str]) -> None:
    if missing := [module for module in modules if module not in sys.modules]:
        for module in missing:
            import_module(module)
        gc.freeze()  # modules are never garbage, so no collection need look at them


def _settle(parent: int) -> None:
    """Make this worker end when the run does, even if that is killed and cannot say so."""
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            run = psutil.Process(parent)
            while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run to act on
    gc.set_threshold(GARBAGE_THRESHOLD)
    threading.Thread(target=watch, daemon=True).start()
