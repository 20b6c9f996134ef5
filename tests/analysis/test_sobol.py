import warnings

import numpy as np
import pytest
from SALib.analyze import sobol as salib

import uncertain_dose as ud
from tests.support import ISHIGAMI, PRODUCT, close, ishigami, near, product
from uncertain_dose.analysis import sobol
from uncertain_dose.analysis.pick_freeze import PickFreeze
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.runner import Runner


def values(estimates):
    return np.array([estimate.value for estimate in estimates.values()])


def test_ishigami():
    result = ud.Study(ishigami, ISHIGAMI).sobol("y", samples=2**14, second_order=True)
    near(values(result.second), [0, 0.243684, 0], 0.005)
    near(values(result.first), [0.313905, 0.442411, 0], 0.005)
    near(values(result.total), [0.557589, 0.442411, 0.243684], 0.005)
    assert result.ranking() == ["x1", "x2", "x3"] and not result.imprecise


def test_product_of_lognormals_on_both_scales():
    study = ud.Study(product, PRODUCT)
    log = study.sobol("y", samples=2**14, log=True)
    near([values(log.first), values(log.total)], [[0.651769, 0.259451, 0.088779]] * 2, 0.002)
    plain = study.sobol("y", samples=2**14)
    near(values(plain.first), [0.436257, 0.114834, 0.033267], 0.01)
    near(values(plain.total), [0.831380, 0.452522, 0.179823], 0.01)
    assert study.sobol("y", samples=256).imprecise


def test_groups():
    study = ud.Study(product, PRODUCT, groups={"pair": ["b", "c"]})
    result = study.sobol("y", samples=2**13, log=True, by_group=True)
    near(result.total["pair"].value, 0.259451 + 0.088779, 0.002)


def test_intervals_cover_the_exact_indices():
    study = ud.Study(ishigami, ISHIGAMI)
    totals = [study.sobol("y", samples=256, seed=seed).total["x1"] for seed in range(100)]
    assert np.mean([e.low <= 0.557589 <= e.high for e in totals]) >= 0.9


def test_equal_to_salib_on_the_same_evaluations():
    model, names = ud.Study(ishigami, ISHIGAMI)._model, list(ISHIGAMI)
    swaps = sobol.swaps_for(model, {name: [name] for name in names}, second_order=True)
    rows = PickFreeze(model, Target("y"), 1024, 0, sobol.SOBOL).evaluate(swaps, Runner()).values
    ours = ud.Study(ishigami, ISHIGAMI).sobol("y", seed=0, second_order=True)
    theirs = salib.analyze(
        {"num_vars": 3, "names": names},
        rows[[0, *range(2, 8), 1]].T.ravel(),
        num_resamples=500,
        seed=1,
    )
    near([values(ours.first), values(ours.total)], [theirs["S1"], theirs["ST"]], 1e-12)
    near(values(ours.second), theirs["S2"][np.triu_indices(3, 1)], 1e-12)
    close([e.high - e.value for e in ours.total.values()], theirs["ST_conf"], 0.25)


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("constant", [192.53, 1.0])
def test_a_constant_with_rounding_noise_has_no_variance(constant, log):
    study = ud.Study(lambda a, b, c: {"y": constant * a * b / b / a}, PRODUCT)
    result = study.sobol("y", samples=256, log=log)
    assert result.total == {} and "no variance" in result.warnings[0]


def test_zero_has_no_variance_and_no_logarithm():
    study = ud.Study(lambda a, b, c: {"y": 0 * a}, PRODUCT)
    assert "no variance" in study.sobol("y", samples=64).warnings[0]
    with pytest.raises(ud.InputError, match="no logarithm"):
        study.sobol("y", samples=64, log=True)


@pytest.mark.parametrize(("scale", "shift"), [(1e-20, 0), (1e-200, 0), (1, 1e6)])
def test_scale_and_shift_change_nothing(scale, shift):
    moved = ud.Study(lambda **x: {"y": scale * ishigami(**x)["y"] + shift}, ISHIGAMI).sobol("y")
    plain = ud.Study(ishigami, ISHIGAMI).sobol("y")
    near(values(moved.first), values(plain.first), 1e-8)
    near(values(moved.total), values(plain.total), 1e-8)


def test_a_rarely_non_zero_output_is_flagged():
    study = ud.Study(lambda a, b, c: {"y": b * (a > 25)}, PRODUCT)
    result = study.sobol("y", samples=500)
    assert np.isfinite([(e.low, e.high) for e in result.total.values()]).all()
    assert "under 1 %" in result.warnings[0] and set(result.imprecise) == set(PRODUCT)


def test_a_stored_ensemble_refuses_sobol_indices():
    with pytest.raises(ud.InputError, match=r"own design.*correlation, delta, pawn, exceedance"):
        ud.Study(product, PRODUCT).run(samples=100).sobol("y")


@pytest.mark.parametrize("log", [False, True])
def test_an_event_too_rare_for_the_design_is_not_called_idle(log):
    """On the plain scale its index is 1e-4 × 25² / (1e-4 × 25² + 12 / 12) = 0.059."""
    inputs = {f"x{i}": ud.Uniform(low=1, high=2) for i in range(12)}
    inputs["e"] = ud.Discrete(values=[0, 25], probabilities=[1 - 1e-4, 1e-4])
    study = ud.Study(lambda **x: sum(x.values()), inputs)
    for seed in range(4):
        with warnings.catch_warnings(action="ignore"):
            found = study.sobol("result", log=log, seed=seed)
        assert "e" not in found.stopped
        if found.tilted:
            near(found.total["e"].value, 0.059, 0.02)
        else:
            assert found.total["e"].high == 1 and any("too rare" in w for w in found.warnings)
