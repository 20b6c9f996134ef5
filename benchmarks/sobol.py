"""Sobol indices: their cost beside SALib's, and their accuracy against closed forms."""

import warnings
from collections.abc import Iterator
from dataclasses import astuple
from unittest import mock

import numpy as np

import uncertain_dose as ud
from benchmarks.sobol_cases import SKEWED, UNSKEWED, Case
from benchmarks.timing import STUDIES, Row, timed
from uncertain_dose.analysis import skew
from uncertain_dose.analysis.idle import IDLE
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.realisations import evaluate_at
from uncertain_dose.engine.runner import Runner
from uncertain_dose.sampling.designs import sobol_points, stream

DOSE = Target("dose")


def by_parameter() -> Iterator[Row]:
    """Every factor gets the same first rows in both, so stopping saves more at the default size."""
    for samples in (512, 1024):
        yield from _beside_salib(samples)


def _beside_salib(samples: int) -> Iterator[Row]:
    from SALib.analyze import sobol as analysis

    study = ud.load_study(STUDIES / "npp_stack.toml")
    model, names = study._model, list(study._model.varying)
    problem = {"num_vars": len(names), "names": names, "bounds": [[0, 1]] * len(names)}

    def black_box() -> dict[str, Array]:
        """Our own points in SALib's order, so that the indices can be compared exactly."""
        points = sobol_points(2 * len(names), 0, samples, stream(1, "sobol indices")).T[:, None]
        from_b = np.eye(len(names) + 2, len(names), -1, bool)
        from_b[-1] = True
        cube = np.where(from_b, points[..., 1::2], points[..., 0::2]).reshape(-1, len(names))
        doses = evaluate_at(model, DOSE, model.draw(cube.T), Runner(), "")
        return analysis.analyze(problem, np.log(doses), calc_second_order=False, seed=1)

    theirs, expected = timed(black_box, 1)
    ours, found = timed(lambda: study.sobol("dose", samples=samples, log=True))
    stopped = np.isin(names, found.stopped)
    totals = np.array([found.total[name].value for name in names])
    np.testing.assert_allclose(totals[~stopped], expected["ST"][~stopped], rtol=0, atol=1e-6)
    np.testing.assert_array_less(expected["ST"][stopped], IDLE)
    work = f"Sobol indices of all {len(names)} parameters of `npp_stack`, {samples:,} base samples"
    measured = f"{ours:.1f} s, with {stopped.sum()} stopped; SALib {theirs:.1f} s"
    yield work, measured, f"{theirs / ours:.1f}x", "15x; aim for 30x"


def _trials(case: Case, samples: int, trials: int) -> tuple[float, int, float, int]:
    """The worst RMS error, the trials with every index within 0.01, coverage, and those tilted."""
    study = case.study()
    with warnings.catch_warnings(action="ignore"):
        found = [study.sobol("y", samples=samples, seed=seed) for seed in range(trials)]
    names = list(found[0].total)
    exact = np.array([*map(case.first, names), *map(case.total, names)])
    value, low, high = np.moveaxis(
        [[astuple(o[name]) for o in (each.first, each.total) for name in names] for each in found],
        -1,
        0,
    )
    errors = np.abs(value - exact)
    return (
        float(np.sqrt((errors**2).mean(axis=0)).max()),
        int((errors.max(axis=1) < 0.01).sum()),
        float(((low - 1e-12 <= exact) & (exact <= high + 1e-12)).mean()),
        sum(each.tilted for each in found),
    )


def accuracy(samples: int = 2**14, trials: int = 100) -> Iterator[Row]:
    """On the plain scale, beside the same seeds with no tilt and no stopping."""
    for name, case in (SKEWED | UNSKEWED).items():
        error, within, coverage, tilted = _trials(case, samples, trials)
        with mock.patch.object(skew, "FEWEST_SAMPLES", samples + 1):
            untilted = _trials(case, samples, trials) if tilted else (error, within)
        yield (
            f"Plain-scale indices of {name}, {samples:,} base samples, {trials} trials",
            f"{tilted} tilted; worst RMS error {error:.4f}, untilted {untilted[0]:.4f}",
            f"{within} within 0.01, untilted {untilted[1]}; coverage {100 * coverage:.0f} %",
            "95; 92 %" if name in SKEWED else "no worse than untilted",
        )
