"""A dask.distributed cluster that supplies a run's workers. They need the package, and no files."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

import numpy as np

from uncertain_dose._version import __version__
from uncertain_dose.errors import InputError, RunError
from uncertain_dose.messages import Message

_CONNECT_SECONDS, _WORKER_SECONDS = 10, 120


def _versions() -> str:
    return f"uncertain-dose {__version__}, numpy {np.__version__}"


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`, once it has a worker that matches this program."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            Message(
                'a cluster needs dask.distributed; run pip install ".[cluster]" in the checkout'
            )
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            Message(
                "no scheduler answers at {address} ({cause}); give the address that "
                "`dask scheduler` prints",
                address=address,
                cause=error,
            )
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise RunError(
                Message(
                    "no worker joined {address} in {seconds} s",
                    address=address,
                    seconds=_WORKER_SECONDS,
                )
            ) from None
        for worker, found in client.run(_versions, on_error="return").items():
            if found != _versions():
                raise InputError(
                    Message(
                        "the worker {worker} has {found}; install {wanted} there",
                        worker=worker,
                        found=found,
                        wanted=_versions(),
                    )
                )
        try:
            yield client
        except (KilledWorker, CancelledError) as error:
            raise RunError(
                Message("the cluster lost a task for good ({cause})", cause=error)
            ) from error
