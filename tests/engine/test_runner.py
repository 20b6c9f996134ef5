"""Tasks on workers: their order, their window, and what a failure leaves."""

import time

import numpy as np
import pytest

import uncertain_dose as ud
from uncertain_dose.engine.runner import Runner


def square(number):
    if number < 0:
        raise ValueError("negative")
    time.sleep(0.05 * (number % 9 == 0))
    return {"y": np.array(number**2)}


class Scaled:
    """A user's function, which counts how often it is pickled."""

    factor, pickled = 1.0, 0

    def __getstate__(self):
        self.pickled += 1
        return {"factor": self.factor}

    def __call__(self, a):
        return {"y": self.factor * a}


def test_results_come_in_order_beyond_a_window():
    found = Runner(2).map("step", square, [(n,) for n in range(50)])
    assert [int(each["y"]) for each in found] == [n**2 for n in range(50)]


def test_a_model_is_pickled_once_for_all_steps_of_a_run_and_anew_for_the_next():
    function = Scaled()
    study = ud.Study(function, {"a": ud.Uniform(low=1, high=2)})
    study = study.configure(sensitivity={"samples": 64})
    first = study.run(samples=400, jobs=2, analyses=True)
    assert first.results.sensitivity and function.pickled == 1
    function.factor = 2.0
    assert np.array_equal(study.run(samples=400, jobs=2).values("y"), 2 * first.values("y"))


def test_no_more_than_a_window_is_computed_ahead_of_the_reader(tmp_path):
    results = Runner(2, checkpoints=tmp_path).map("step", square, [(n,) for n in range(60)])
    next(results)
    assert 1 <= len(list(tmp_path.glob("*.npz"))) <= 16
    assert len(list(results)) == 59


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_workers_serve_again_after_a_failure():
    with pytest.raises(ValueError, match="negative"):
        list(Runner(2).map("step", square, [(-1,), *[(9,)] * 30]))
    assert [int(each["y"]) for each in Runner(2).map("step", square, [(2,), (3,)])] == [4, 9]
