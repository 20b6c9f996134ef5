"""Tasks on workers: their order, their window, and what a failure leaves."""

import time

import numpy as np
import pytest

from uncertain_dose.engine.runner import Runner


class Square:
    """Counts how often it is pickled."""

    pickled = 0

    def __getstate__(self):
        Square.pickled += 1
        return {}

    def __call__(self, number):
        if number < 0:
            raise ValueError("negative")
        time.sleep(0.05 * (number % 9 == 0))
        return {"y": np.array(number**2)}


def test_results_come_in_order_beyond_a_window_and_the_function_is_pickled_once():
    Square.pickled, tasks = 0, [(n,) for n in range(50)]
    found = [int(each["y"]) for each in Runner(2).map("step", Square(), tasks)]
    assert found == [n**2 for n in range(50)] and Square.pickled == 1


def test_no_more_than_a_window_is_computed_ahead_of_the_reader(tmp_path):
    results = Runner(2, checkpoints=tmp_path).map("step", Square(), [(n,) for n in range(60)])
    next(results)
    assert 1 <= len(list(tmp_path.glob("*.npz"))) <= 16
    assert len(list(results)) == 59


def test_workers_serve_again_after_a_failure():
    with pytest.raises(ValueError, match="negative"):
        list(Runner(2).map("step", Square(), [(-1,), *[(9,)] * 30]))
    assert [int(each["y"]) for each in Runner(2).map("step", Square(), [(2,), (3,)])] == [4, 9]
