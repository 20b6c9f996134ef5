"""Calibration against exact posteriors, which are found by quadrature."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

import uncertain_dose as ud
from benchmarks.timing import Row

SEEDS, SAMPLES = 20, 10_000
GSDS = {"x": 3.0, "y": 2.0, "z": 1.5}


@dataclass(frozen=True)
class Case:
    """Values of c = x y, where the dose is x y z. Text is a detection limit."""

    values: tuple[float | str, ...]
    gsd: float
    shared_gsd: float = 1

    def study(self) -> ud.Study:
        table = {"output": "c", "values": [*self.values], "gsd": self.gsd}
        return ud.Study(
            lambda x, y, z: {"dose": x * y * z, "c": x * y, "first": x},
            {name: ud.LogNormal(gm=1, gsd=gsd) for name, gsd in GSDS.items()},
        ).configure(observations=[table | {"shared_gsd": self.shared_gsd}])

    def exact(self, output: str, percent: float) -> float:
        """Given u = ln(c e), the ln of each output is normal."""
        x, y, z = (math.log(gsd) ** 2 for gsd in GSDS.values())
        whole, s = x + y + math.log(self.shared_gsd) ** 2, math.log(self.gsd)
        own, shared = {"dose": (x + y + z, x + y), "c": (x + y, x + y), "first": (x, x)}[output]
        u = np.linspace(-8, 8, 32_001)
        density = stats.norm.logpdf(u, 0, math.sqrt(whole))
        for value in self.values:
            law = stats.norm.logcdf if isinstance(value, str) else stats.norm.logpdf
            density += law(math.log(float(str(value).lstrip("<"))), u - s * s / 2, s)
        weights = np.exp(density - density.max())
        rest = max(math.sqrt(max(own - shared**2 / whole, 0)), 1e-3)

        def below(log: float) -> float:
            return weights @ stats.norm.cdf(log, u * shared / whole, rest) / weights.sum()

        return math.exp(optimize.brentq(lambda log: below(log) - percent / 100, -12, 12))


CASES = {
    "A": Case((2.0, 3.1, 2.4), 1.3),
    "B": Case((0.4, "<0.3", "<0.3", "<0.3"), 1.5),
    "C": Case((2.0, 3.1, 2.4) * 10, 1.3, 1.5),
    "D": Case((200, 310, 240), 1.3),
}


def check_cases(seeds: int = SEEDS) -> Iterator[Row]:
    asked = [(output, percent) for output in ("c", "dose", "first") for percent in (50, 95)]
    for name, case in CASES.items():
        study, exact = case.study(), np.array([case.exact(*each) for each in asked])
        with warnings.catch_warnings(action="ignore"):
            runs = [study.run(samples=SAMPLES, seed=seed) for seed in range(seeds)]
        found = [[run.percentile(*each) for each in asked] for run in runs]
        value, low, high = (
            np.array([[getattr(each, key) for each in run] for run in found])
            for key in ("value", "low", "high")
        )
        errors, held = value / exact - 1, (low <= exact) & (exact <= high)
        yield (
            f"Calibration, case {name}: P50 and P95 of three outputs, {seeds} seeds",
            f"the worst rms error {np.sqrt((errors**2).mean(axis=0)).max():.1%}, "
            f"and bias {abs(errors.mean(axis=0)).max():.1%}",
            f"{held.sum()} of {held.size} intervals hold ({held.mean():.1%})",
            "3 %; 92 %",
        )
