import numpy as np
import pytest
from scipy import stats

from uncertain_dose.errors import InputError
from uncertain_dose.sampling import sobol_sequence
from uncertain_dose.sampling.designs import LARGEST_REPLICATE, SAMPLERS, Design, stream


@pytest.mark.parametrize("sampler", ["lhs", "sobol"])
def test_each_replicate_fills_every_stratum_once(sampler):
    design = Design.plan(2560, 0, sampler)
    for row in design.cube(["a", "b"], 3):
        strata = np.sort(np.floor(row * design.replicate_size))
        assert strata.tolist() == list(range(design.replicate_size))


def test_strata_are_paired_at_random_and_filled_evenly():
    design = Design.plan(10 * LARGEST_REPLICATE, 0)
    cube = design.cube([f"x{i}" for i in range(200)], 0)
    inside = cube * LARGEST_REPLICATE % 1
    between = np.corrcoef([*cube, np.arange(LARGEST_REPLICATE)])[np.triu_indices(201, 1)]
    assert stats.kstest(between * LARGEST_REPLICATE**0.5, "norm").pvalue > 0.01
    assert stats.kstest(inside.ravel(), "uniform").pvalue > 0.01


@pytest.mark.parametrize("sampler", ["lhs", "random"])
def test_adding_a_parameter_leaves_the_other_draws_alone(sampler):
    design = Design.plan(100, 5, sampler)
    assert np.array_equal(design.cube(["a", "b"], 2), design.cube(["a", "new", "b"], 2)[::2])


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_replicates_differ_and_are_capped(sampler):
    design = Design.plan(10_000, 1, sampler)
    assert 8 <= design.replicates <= 16
    assert not np.isin(design.cube(["a"], 0), design.cube(["a"], 1)).any()
    assert Design.plan(10**6, 1, sampler).replicate_size == LARGEST_REPLICATE


@pytest.mark.parametrize("arguments", [(10, -1), (2.5, 1), (10, 1, "latin")])
def test_bad_plans_are_refused(arguments):
    with pytest.raises(InputError):
        Design.plan(*arguments)


def test_too_many_dimensions_for_sobol_points():
    with pytest.raises(InputError, match="22,000 dimensions"):
        Design.plan(16, 1, "sobol").cube(["x"] * 22_000, 0)


@pytest.mark.parametrize(
    ("dimensions", "start", "stop"),
    [(1, 0, 1), (2, 0, 2), (3, 0, 1000), (700, 37, 300), (5, 2**20 - 9, 2**20 + 9), (21_201, 5, 9)],
)
def test_sobol_points_are_scipys(dimensions, start, stop):
    ours = sobol_sequence.scrambled(dimensions, start, stop, stream(1))
    assert np.array_equal(ours, sobol_sequence.by_scipy(dimensions, start, stop, stream(1)))
