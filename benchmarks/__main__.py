"""`make bench`, or `make bench ONLY="air sobol"`. Prints one Markdown row for each measurement."""

import os
import platform
import sys

# One core unless a benchmark starts workers itself. This must be set before numpy is imported.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENTURNS_NUM_THREADS="1")

from benchmarks import (
    calibration,
    chances,
    facility,
    library,
    peers,
    ranks,
    scale,
    sobol,
    storage,
    whole_runs,
)

BENCHMARKS = {
    "runs": whole_runs.beside_the_first_release,
    "air": peers.air,
    "sobol": sobol.by_parameter,
    "sobol-accuracy": sobol.accuracy,
    "chances": chances.trials,
    "calibration": calibration.check_cases,
    "ranks": ranks.simulated_sites,
    "calibrated-run": whole_runs.beside_the_prior,
    "analysis": peers.sobol_analysis,
    "lhs": peers.latin_hypercube,
    "workers": scale.workers,
    "growth": scale.growth,
    "memory": scale.memory,
    "stages": scale.stages,
    "storage": storage.size,
    "library": library.loading,
    "facility": facility.cost,
}

if __name__ == "__main__":
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Result | Target |\n|---|---|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        for row in BENCHMARKS[name]():
            print("| " + " | ".join(row) + " |", flush=True)
