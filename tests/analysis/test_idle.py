"""Idle factors stop early, and no factor that matters stays stopped."""

import numpy as np
import pytest

import uncertain_dose as ud
from benchmarks import sobol_cases as cases
from tests.support import near
from uncertain_dose.analysis import idle
from uncertain_dose.analysis.sensitivity import by_group_and_parameter
from uncertain_dose.engine.description import Description, Output, Target
from uncertain_dose.engine.model import Model, Stage
from uncertain_dose.engine.runner import Runner
from uncertain_dose.messages import ENGLISH
from uncertain_dose.report.analyses import sobol as section
from uncertain_dose.report.blocks import Table

SIGMAS = 0.7 ** np.arange(40)
SHARES = dict(zip((f"x{n}" for n in range(40)), SIGMAS**2 / (SIGMAS**2).sum(), strict=True))


def falling(runs, **more):
    def function(**x):
        runs.append(np.size(x["x0"]))
        return {"y": np.prod(np.broadcast_arrays(*x.values()), axis=0)}

    laws = (ud.LogNormal(gm=1, gsd=np.exp(sigma)) for sigma in SIGMAS)
    return ud.Study(function, dict(zip(SHARES, laws, strict=True)), **more)


def test_stopping_saves_runs_and_leaves_the_other_indices_alone(monkeypatch):
    runs = []
    found = falling(runs).sobol("y", log=True)
    assert sum(runs) < 1024 * 42 / 3
    assert len(found.stopped) >= 32 and max(SHARES[name] for name in found.stopped) < 0.01
    for name in found.stopped:
        assert (found.first[name].low, found.first[name].high) == (0, 0.01)
    assert found.to_pandas().notna().all(axis=None)
    monkeypatch.setattr(idle, "FEW", 40)
    whole = falling([]).sobol("y", log=True)
    for name in SHARES.keys() - found.stopped:
        near(found.total[name].value, whole.total[name].value, 1e-12)


@pytest.mark.parametrize("chance", [0.005, 0.03])
def test_an_input_that_acts_seldom_is_not_left_stopped(chance):
    """It holds 5 % of the variance, and the first rows often see nothing of it."""
    height = (0.05 / 0.95 * (SIGMAS[:20] ** 2).sum() / chance / (1 - chance)) ** 0.5
    study = cases.Case(
        lambda x: np.exp(SIGMAS[:20] @ x[:20] + height * (x[20] < chance)),
        [cases.NORMAL] * 20 + [cases.UNIT],
        None,
    ).study()
    for seed in range(12):
        found = study.sobol("y", seed=seed, log=True)
        assert found.stopped and "x20" not in found.stopped


def test_many_inputs_that_each_act_seldom():
    case = cases.threshold(np.ones(100), 0.5)
    found = case.study().sobol("y", seed=1)
    assert case.total("x0") > 0.05 and not found.stopped


def test_equal_small_inputs_can_still_be_ranked():
    case = cases.Case(lambda x: x.sum(axis=0), [cases.NORMAL] * 150, None)
    assert len(case.study().sobol("y", samples=512).stopped) < 5


def test_an_input_that_cannot_reach_the_output_is_exactly_idle():
    stage = Stage(lambda a, b: a * b, {"a": "x0", "b": "x1"}, "y")
    model = Model(falling([])._model.parameters, (stage,), Description("", {"y": Output("y")}))
    found = by_group_and_parameter(model, Target("y"), 256, 1, "all", Runner())
    assert found.ranking == ("x0", "x1")
    assert found.parameters["log"].total["x2"] == ud.Estimate(0, 0, 0)


def test_a_run_opens_every_parameter_and_claims_nothing_of_the_plain_tail():
    study = falling([], groups={f"g{n}": list(SHARES)[n::10] for n in range(10)})
    ensemble = study.run(samples=100, analyses=True)
    found = ensemble.results.sensitivity
    log, plain = found.parameters["log"], found.parameters["plain"]
    near([log.total[name].value - share for name, share in SHARES.items()], 0, 0.02)
    assert log.stopped and {plain.total[name].high for name in log.stopped} == {1}
    blocks = section.section(ensemble, found, ENGLISH)
    table = [block for block in blocks if isinstance(block, Table)][-1]
    assert table.shown == 40 - len(log.stopped) and len(table.rows) == 40
    assert f"{len(log.stopped)} of 40" in table.caption
    assert not any("Plain" in title for title in table.header)
    assert "Plain scale, total order" in table.filed.header
    assert any("tail = true" in block for block in blocks if isinstance(block, str))
    leading = study.configure(sensitivity={"parameters": "leading"}).run(samples=100, analyses=True)
    assert len(leading.results.sensitivity.parameters["log"].total) == 4 * 4
