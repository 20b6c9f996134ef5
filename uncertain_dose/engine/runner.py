"""Run independent tasks on workers, keeping each result as soon as it is finished."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar
from zipfile import BadZipFile

import joblib
import numpy as np
from threadpoolctl import ThreadpoolController

from uncertain_dose.arrays import Array
from uncertain_dose.engine import workers
from uncertain_dose.engine.parcels import Packer, Parcel
from uncertain_dose.errors import RunError
from uncertain_dose.messages import ENGLISH, Message, Text
from uncertain_dose.sampling.designs import check_count

Result = dict[str, Array]
#: Called with the name of a step, the tasks done and the tasks in all.
Progress = Callable[[str, int, int], None]
Value = TypeVar("Value")


@dataclass(frozen=True)
class Runner:
    """Where tasks run. None of this can change a result."""

    jobs: int = 1
    #: A client of a dask.distributed scheduler, which then supplies the workers.
    client: Any = None
    #: A folder of finished tasks. Those found there are not run again.
    checkpoints: Path | None = None
    progress: Progress | None = None
    packer: Packer = field(default_factory=Packer, compare=False, repr=False)

    def __post_init__(self) -> None:
        check_count("jobs", self.jobs, 1, 4096)

    def map(
        self, step: Text, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """`function(*task)` for each task, in order. A step and a task must identify a result."""
        # Only a window of tasks is under way at once, so results cannot pile up in memory.
        window = max(16, 4 * (sum(self.client.nthreads().values()) if self.client else self.jobs))
        files = [self._file(step, task) for task in tasks]
        missing = {number for number, file in enumerate(files) if not _is_saved(file)}
        early: dict[int, Result] = {}
        self.report(step, 0, len(tasks))
        with self.batch(function) as batch:
            for number in range(len(tasks)):
                for ahead in range(number + window - 1 if number else 0, number + window):
                    if ahead in missing:
                        batch.submit(ahead, tasks[ahead])
                while number in missing and number not in early:
                    finished, result = batch.take()
                    _save(files[finished], result)
                    early[finished] = result
                self.report(step, number + 1, len(tasks))
                yield early.pop(number) if number in missing else _load(files[number])

    @contextmanager
    def batch(self, function: Callable[..., Value]) -> Iterator["Batch[Value]"]:
        """Calls of `function` that go on beside this process, and are not kept in checkpoints."""
        batch = Batch(function, self.jobs if self._has_workers else 1, self.client, self.packer)
        try:
            yield batch
        finally:
            batch.abandon()

    def preload(self, *modules: str) -> None:
        """Let idle workers import what their next tasks will need."""
        if self._has_workers and not self.client:
            workers.preload(self.jobs, modules)

    @cached_property
    def _has_workers(self) -> bool:
        if self.jobs > 1:
            workers.drop_if_stale()
        # A daemon, such as a worker of somebody else's pool, can have none; joblib warns of that.
        with joblib.parallel_config(backend="loky"):
            return joblib.effective_n_jobs(self.jobs) > 1

    def _file(self, step: Text, task: tuple[Any, ...]) -> Path | None:
        # A run may be resumed in another language.
        name = joblib.hash((ENGLISH.plain(step), repr(task)))
        return self.checkpoints and self.checkpoints / f"{name}.npz"

    def report(self, step: Text, done: int, total: int) -> None:
        if self.progress and total:
            self.progress(str(step), done, total)


class Batch(Generic[Value]):
    """Tasks under way. With one job, each is run only when a result is asked for."""

    def __init__(
        self, function: Callable[..., Value], jobs: int, client: Any, packer: Packer
    ) -> None:
        self._function, self._jobs, self._packer = function, jobs, packer
        self._cluster = client.get_executor(pure=False) if client else None
        self._waiting: list[tuple[int, tuple[Any, ...]]] = []
        self._running: dict[Future[Value], int] = {}

    def submit(self, number: int, task: tuple[Any, ...]) -> None:
        if self._jobs == 1 and not self._cluster:
            self._waiting.append((number, task))
            return
        call = _receive, self._packer.pack(self._function, task)
        future = self._cluster.submit(*call) if self._cluster else workers.submit(self._jobs, *call)
        self._running[future] = number

    def take(self) -> tuple[int, Value]:
        """The number and the result of the next task to finish."""
        if not self._running:
            number, task = self._waiting.pop(0)
            return number, _perform(self._function, task)
        # On Windows a wait without an end is deaf to Ctrl-C.
        while not (done := wait(self._running, 0.5, FIRST_COMPLETED).done):
            pass
        # What has succeeded is kept before a failure ends the run.
        first = min(done, key=lambda each: (bool(each.exception()), self._running[each]))
        try:
            return self._running.pop(first), first.result()
        except BrokenExecutor as error:
            raise RunError(Message("a worker died, perhaps for lack of memory")) from error

    def abandon(self) -> None:
        """Stop the tasks that an error has left unused."""
        if all(each.done() for each in self._running):
            return
        if self._cluster:
            self._cluster.shutdown(wait=False)
        else:
            workers.stop(at_once=True)


def _receive(parcel: Parcel) -> Any:
    return _perform(*parcel.opened())


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def one_thread() -> AbstractContextManager[object]:
    """For BLAS: its threads do not take the cores from the workers, and sums keep one order."""
    return _thread_pools().limit(limits=1)


def _perform(function: Callable[..., Value], task: tuple[Any, ...]) -> Value:
    # Freeing one large array makes glibc keep freed memory, instead of handing it back to the
    # system and faulting it in again for every block.
    np.empty(30 * 2**20, np.uint8)
    with one_thread():
        return function(*task)


def _save(file: Path | None, result: Result) -> None:
    if file is None:
        return
    draft = file.with_suffix(".draft")
    with draft.open("wb") as handle:
        np.savez(handle, *result.values(), names=np.array(list(result)))
        handle.flush()
        os.fsync(handle.fileno())
    draft.replace(file)


def _is_saved(file: Path | None) -> bool:
    return file is not None and file.exists()


def _load(file: Path | None) -> Result:
    assert file is not None
    try:
        # Given a name, numpy leaves a damaged file open, and Windows then cannot remove it.
        with file.open("rb") as handle, np.load(handle) as saved:
            return {str(name): saved[f"arr_{i}"] for i, name in enumerate(saved["names"])}
    except (BadZipFile, ValueError, EOFError, KeyError) as error:
        file.unlink()
        raise RunError(
            Message("the saved chunk {file} was damaged and has been removed", file=file)
        ) from error
