from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import uncertain_dose as ud
from tests.support import PRODUCT, STUDIES, close, product
from uncertain_dose.analysis.pick_freeze import PickFreeze
from uncertain_dose.engine.description import Description, Output, Target
from uncertain_dose.engine.model import Model, Stage
from uncertain_dose.engine.runner import Runner
from uncertain_dose.sampling.parameters import Parameter


@pytest.mark.parametrize("sampler", ["lhs", "sobol", "random"])
def test_workers_and_chunks_change_no_number(sampler):
    study = ud.load_study(STUDIES / "npp_stack.toml")
    study = ud.Study._of(replace(study._file, base=replace(study._model, block=4)))
    first = study.run(samples=105, seed=0, sampler=sampler)
    for options in ({"jobs": 2}, {"chunk_size": 3}):
        other = study.run(samples=105, seed=0, sampler=sampler, **options)
        for name in study.outputs:
            assert np.array_equal(first.values(name), other.values(name), equal_nan=True)
    assert not np.isin(
        first.values("dose"), study.run(samples=105, sampler=sampler).values("dose")
    ).any()


def test_workers_change_no_sobol_index():
    study = ud.Study(lambda a, b, c: {"y": a * b * c}, PRODUCT)
    assert study.sobol("y", seed=0, jobs=2) == study.sobol("y", seed=0)


def test_stored_inputs_are_those_evaluated():
    def model(count, size):
        count *= 2  # a function may write to its arguments
        return {"y": count * size}

    inputs = {"count": ud.Discrete(values=[1, 2, 7]), "size": ud.Uniform(low=1, high=2)}
    ensemble = ud.Study(model, inputs).run(samples=333)
    assert set(ensemble.input("count")) == {1, 2, 7} and ensemble.samples == 333
    assert np.array_equal(
        ensemble.values("y"), 2 * ensemble.input("count") * ensemble.input("size")
    )


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_nan_or_infinity_names_output_count_and_inputs(bad):
    study = ud.Study(lambda x: {"y": np.where(x > 0.9, bad, x)}, {"x": ud.Uniform(low=0, high=1)})
    with pytest.raises(ud.InputError, match=r"'y' is NaN or infinite in 10 of .* 100 .* x = 0\.9"):
        study.run(samples=1000)
    with pytest.raises(ud.InputError, match=r"'y' is NaN or infinite .* x = 0\.9"):
        study.sobol("y")


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda a, b, c: (a, b), "named arrays"),
        (lambda a, b, c: {"y": a.sum()}, "first axis"),
        (lambda a, b: {"y": a}, "do not fit the function"),
        (lambda a, b, c: {"inputs": a}, "cannot be called"),
        (lambda a, b, c: {"y": a * 1j}, "real numbers"),
    ],
)
def test_a_function_that_cannot_serve_is_explained(function, message):
    with pytest.raises(ud.InputError, match=message):
        ud.Study(function, PRODUCT)


def staged(calls):
    def costly(a):
        calls["costly"] += len(a)
        return (a**2,)

    return Model(
        tuple(Parameter(name, 1.0, distribution) for name, distribution in PRODUCT.items()),
        (
            Stage(lambda a: costly(a)[0], {"a": "a"}, "square"),
            Stage(lambda square, b, c: square * b + c, {k: k for k in ("square", "b", "c")}, "y"),
        ),
        Description("staged", {"y": Output("y")}),
    )


def evaluate_design(model, swaps, samples):
    design = PickFreeze(model, Target("y"), samples, 1, "design")
    return design.evaluate(list(map(frozenset, swaps)), Runner()).values


def test_a_sobol_design_reuses_stages_and_gives_the_same_rows():
    calls, design = Counter(), ("abc", 256)
    rows = evaluate_design(staged(calls), *design)
    assert calls["costly"] == 2 * 256  # A and B only
    whole = ud.Study(lambda a, b, c: {"y": a**2 * b + c}, PRODUCT)._model
    assert np.array_equal(rows, evaluate_design(whole, *design))


def test_a_stage_with_fixed_inputs_runs_once_a_task():
    calls = Counter()
    evaluate_design(staged(calls).fixing(["a"]), "bc", 128)
    assert calls["costly"] == 1


def test_fixing_holds_the_nominal():
    ensemble = ud.Study(product, PRODUCT).fix("a", "b").run(samples=50)
    close(ensemble.values("y"), ensemble.input("c"), 1e-15)
    with pytest.raises(ud.InputError, match="no group or parameter"):
        ud.Study(product, PRODUCT).fix("nothing")
