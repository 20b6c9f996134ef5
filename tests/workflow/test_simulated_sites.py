"""Calibration of the built-in models where the truth is known. `make bench` tries more sites."""

import runpy

import numpy as np
import pytest

import uncertain_dose as ud
from benchmarks.ranks import TRIALS
from tests.support import STUDIES


@pytest.mark.parametrize(("model", "sites"), [("air", 24), ("water", 60)])
def test_the_true_dose_has_a_uniform_rank_in_a_narrower_posterior(model, sites):
    found = TRIALS[model].ranks(sites)
    assert found.p_value > 0.01
    assert np.median(found.widths) < 0.6 and found.censored > 0.05


def test_a_likelihood_without_the_shared_error_fails_that_test():
    assert TRIALS["water"].ranks(60, shared_gsd=1).p_value < 0.01


@pytest.mark.parametrize("model", TRIALS)
def test_a_slip_of_a_unit_is_a_conflict_and_true_measurements_are_none(model):
    assert TRIALS[model].conflicts(5) == 0
    assert TRIALS[model].conflicts(5, slip=1000) == 5


def test_the_shipped_plant_is_what_its_script_draws_and_finds_the_true_dose():
    script = runpy.run_path(str(STUDIES / "npp_monitoring.py"))
    assert [*script["rows"]()] == (STUDIES / "npp_monitoring.csv").read_text("utf-8").splitlines()
    study = ud.load_study(STUDIES / "npp_monitoring.toml")
    assert study.warnings == ud.load_study(STUDIES / "npp_stack.toml").warnings
    found = study.configure(run={"replicate_size": 100}).run(samples=400).calibration
    assert len(found.observations) == 20 and not found.remarks
    before, after = found.changes[0].before, found.changes[0].after
    true = script["true_site"]().nominal()["dose"]
    assert before.p5 < after.p5 < true < after.p95 < before.p95
