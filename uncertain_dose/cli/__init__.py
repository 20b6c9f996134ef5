"""The command line. Heavy modules are imported inside the commands, to keep `--help` quick.

| Module | Job |
|---|---|
| `program`, `usage` | The choice of language; help and usage errors |
| `commands`, `nuclide`, `weather` | The commands |
| `checked`, `nuclide_sheet`, `terminal`, `progress` | What they print |
| `failures` | A message and an exit code for every failure |
| `console` | Text that stays legible in any code page |
"""

import gc
import os
import signal
import sys
import warnings

from uncertain_dose.cli import commands, nuclide, weather
from uncertain_dose.cli.failures import Terminated
from uncertain_dose.cli.program import app
from uncertain_dose.engine import workers

__all__ = ["app", "commands", "main", "nuclide", "weather"]


def _terminate(*_: object) -> None:
    raise Terminated


def main() -> None:
    # A run is parallel over processes, so BLAS threads would only get in the way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, _terminate)
    gc.set_threshold(workers.GARBAGE_THRESHOLD)
    # A worker that has grown much since its first task is replaced, and no task is lost by that.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs")
    try:
        app(prog_name="uncertain-dose")
    except SystemExit as end:
        workers.stop(at_once=bool(end.code))  # after an error they may still be importing
        # Taking the modules apart is a quarter of a short command. A user's code may rely on it,
        # to close a file.
        if "--allow-code" not in sys.argv:
            gc.freeze()
        raise
