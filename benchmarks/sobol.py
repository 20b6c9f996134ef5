"""Sobol indices: their cost beside SALib's."""

from collections.abc import Iterator

import numpy as np

import uncertain_dose as ud
from benchmarks.timing import STUDIES, Row, timed
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.realisations import evaluate_at
from uncertain_dose.engine.runner import Runner
from uncertain_dose.sampling.designs import sobol_points, stream

DOSE = Target("dose")


def by_parameter(samples: int = 512) -> Iterator[Row]:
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
    ours, found = timed(lambda: study.sobol("dose", samples=samples, log=True), 1)
    np.testing.assert_allclose(
        [e.value for e in found.total.values()], expected["ST"], rtol=0, atol=1e-12
    )
    work = f"Sobol indices of all {len(names)} parameters of `npp_stack`, {samples} base samples"
    yield work, f"{ours:.1f} s; SALib {theirs:.1f} s", f"{theirs / ours:.1f}x", "10x"
