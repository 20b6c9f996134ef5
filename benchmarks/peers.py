"""Side by side with what a user would otherwise run. Each first checks that the answers agree."""

import shutil
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import special, stats

import uncertain_dose as ud
from benchmarks import plain_air
from benchmarks.timing import STUDIES, Row, timed
from uncertain_dose.analysis import variance
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.realisations import evaluate_at
from uncertain_dose.engine.runner import Runner
from uncertain_dose.sampling.designs import Design, stream

DOSE = Target("dose")


def air() -> Iterator[Row]:
    """Both sides find `dose` alone, from the same nuclides and daughters on the same grid."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(STUDIES / "syktyvkar_frequencies.csv", folder)
        path, text = Path(folder, "study.toml"), (STUDIES / "npp_stack.toml").read_text("utf-8")
        for progeny, work in ((True, "`npp_stack`, one core"), (False, "The same, no daughters")):
            path.write_text(f"{text}\n[method]\nprogeny = {str(progeny).lower()}\n", "utf-8")
            yield _air(ud.load_study(path), work, progeny=progeny)


def _air(study: ud.Study, work: str, *, progeny: bool) -> Row:
    model = study._model
    nominal = {name: row["nominal"] for name, row in study.parameters.items()}
    species = [
        name.removeprefix("release.stack.") for name in nominal if name.startswith("release.")
    ]
    inputs = model.draw(Design.plan(10_000, 1).cube(list(model.varying), 0))
    rows = [nominal | dict(zip(model.varying, column, strict=True)) for column in inputs.T.tolist()]
    theirs, expected = timed(lambda: [plain_air.dose(p, species, progeny=progeny) for p in rows])
    ours, found = timed(lambda: evaluate_at(model, DOSE, inputs, Runner(), ""))
    # The script stops at the grid, where we go on to the maximum between its points.
    np.testing.assert_allclose(found, expected, rtol=5e-3, atol=0)
    each = 1000 / len(rows)
    measured = f"{ours * each:.2f} ms a realisation; plain NumPy {theirs * each:.2f} ms"
    return work, measured, f"{theirs / ours:.1f}x", "10x; aim for 20x"


def sobol_analysis(inputs: int = 30, outputs: int = 16, size: int = 4096) -> Iterator[Row]:
    import openturns as ot
    from SALib.analyze import sobol as salib

    rng = np.random.default_rng(1)
    a, b = rng.random((2, size, inputs))
    x = np.array([a, b, *(np.where(np.arange(inputs) == i, b, a) for i in range(inputs))])
    y = np.moveaxis(
        (x - 0.5) @ rng.normal(size=(inputs, outputs)) + (x[..., :1] * x[..., 1:2]), -1, 0
    ).copy()

    def ours() -> Array:
        weights = variance.resampling_weights(size, 100, stream(1))
        return np.array([variance.sobol_indices(rows, weights, inputs).total for rows in y])

    def with_salib() -> Array:
        problem = {"num_vars": inputs, "names": list(map(str, range(inputs)))}
        ordered = y[:, [0, *range(2, inputs + 2), 1]]
        return np.array(
            [
                salib.analyze(problem, rows.T.ravel(), calc_second_order=False)["ST"]
                for rows in ordered
            ]
        )

    def with_scipy() -> Array:
        """Its own `bootstrap` adds a jackknife of every row, so we resample plainly."""

        def indices(rows: Array) -> Array:
            runs = {
                "f_A": y[:, 0, rows],
                "f_B": y[:, 1, rows],
                "f_AB": np.moveaxis(y[:, 2:, rows], 1, 0),
            }
            return stats.sobol_indices(func=runs, n=size).total_order

        np.std([indices(rng.integers(size, size=size)) for _ in range(100)], axis=0)
        return indices(np.arange(size))

    design = ot.Sample(x.reshape(-1, inputs))
    samples = [ot.Sample(rows.reshape(-1, 1)) for rows in y]

    def with_openturns() -> Array:
        totals = []
        for sample in samples:
            algorithm = ot.JansenSensitivityAlgorithm(design, sample, size)
            algorithm.setBootstrapSize(100)
            algorithm.getTotalOrderIndicesInterval()
            totals.append(algorithm.getTotalOrderIndices())
        return np.array(totals)

    own, found = timed(ours, 5)
    times = {}
    for name, peer in {
        "SALib": with_salib,
        "scipy": with_scipy,
        "OpenTURNS": with_openturns,
    }.items():
        times[name], expected = timed(peer, 1)
        np.testing.assert_allclose(
            found, expected, rtol=0.05 if name == "OpenTURNS" else 1e-9, atol=0
        )
    yield _against(
        "Sobol analysis: 30 inputs, 16 outputs, 4,096 base samples, 100 resamples",
        own,
        times,
        "50x",
    )


def latin_hypercube(count: int = 100, size: int = 100_000) -> Iterator[Row]:
    import chaospy
    import openturns as ot

    sigmas = np.log(np.linspace(1.2, 3, count))
    model = ud.Study(
        lambda **x: {"y": x["x0"]},
        {f"x{i}": ud.LogNormal(gm=1, gsd=np.exp(s)) for i, s in enumerate(sigmas)},
    )._model

    def ours() -> Array:
        design = Design.plan(size, 1)
        return np.hstack(
            [model.draw(design.cube(list(model.varying), r)) for r in range(design.replicates)]
        )[:, :size]

    joint = chaospy.J(*(chaospy.LogNormal(0, s) for s in sigmas))
    law = ot.JointDistribution([ot.LogNormal(0, s) for s in sigmas])
    cube = stats.qmc.LatinHypercube(count, rng=1)
    peers = {
        "scipy.stats": lambda: stats.lognorm(sigmas).ppf(cube.random(size)).T,
        "scipy with ndtri by hand": lambda: np.exp(sigmas * special.ndtri(cube.random(size))).T,
        "chaospy": lambda: joint.sample(size, rule="latin_hypercube"),
        "OpenTURNS": lambda: np.asarray(ot.LHSExperiment(law, size).generate()).T,
    }
    times = {}
    for name, sampler in {"ours": ours, **peers}.items():
        with warnings.catch_warnings(action="ignore"):
            times[name], values = timed(sampler)
        np.testing.assert_allclose(
            np.percentile(values, 95, axis=1),
            np.exp(sigmas * special.ndtri(0.95)),
            rtol=5e-3,
            atol=0,
        )
    yield _against(
        "Latin hypercube: 100 lognormals, 100,000 samples", times.pop("ours"), times, "1.3x"
    )


def _against(work: str, own: float, times: dict[str, float], target: str) -> Row:
    listed = ", ".join(f"{name} {seconds:.2f} s" for name, seconds in times.items())
    return work, f"{own:.3f} s; {listed}", f"{min(times.values()) / own:.1f}x", target
