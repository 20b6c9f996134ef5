import itertools

import numpy as np
import pytest
from scipy import stats

import uncertain_dose as ud
from tests.support import PRODUCT, PRODUCT_P95, close, near, product
from uncertain_dose.analysis.percentiles import Sample, _order_statistics
from uncertain_dose.sampling.designs import Design


def product_sample(samples, seed, sampler):
    design = Design.plan(samples, seed, sampler)
    cube = np.hstack([design.cube(list(PRODUCT), r) for r in range(design.replicates)])
    values = np.prod([d.ppf(u) for d, u in zip(PRODUCT.values(), cube, strict=True)], axis=0)
    return Sample(values[:samples], design.replicate_size)


@pytest.mark.parametrize(("sampler", "trials"), [("lhs", 1600), ("random", 1600), ("sobol", 400)])
def test_interval_coverage_over_many_seeds(sampler, trials):
    """0.95 less or more three binomial standard errors."""
    samples = [product_sample(4000, seed, sampler) for seed in range(trials)]
    intervals = [sample.percentile(0.95) for sample in samples]
    error = 3 * (0.95 * 0.05 / trials) ** 0.5
    near(np.mean([e.low <= PRODUCT_P95 <= e.high for e in intervals]), 0.95, error)
    shares = [sample.share(sample.values > PRODUCT_P95) for sample in samples]
    near(np.mean([e.low <= 0.05 <= e.high for e in shares]), 0.95, error)


@pytest.mark.parametrize("samples", [30, 100, 450])
def test_small_samples_keep_their_coverage(samples):
    intervals = [product_sample(samples, seed, "random").percentile(0.95) for seed in range(400)]
    assert np.mean([e.low <= PRODUCT_P95 <= e.high for e in intervals]) >= 0.917


def test_one_stratified_input_does_not_collapse_the_interval():
    for seed in range(100):
        design = Design.plan(1000, seed)
        values = np.concatenate([design.cube(["u"], r)[0] for r in range(10)])
        estimate = Sample(values, 100).percentile(0.95)
        assert estimate.low < estimate.value < estimate.high
        assert estimate.low - 1e-3 < 0.95 < estimate.high + 1e-3


def test_product_of_lognormals():
    ensemble = ud.Study(product, PRODUCT).run(samples=2**17, seed=1, sampler="sobol")
    close(ensemble.percentile("y", 95).value, PRODUCT_P95, 0.01)
    close(ensemble.values("y").mean(), 2.524144, 0.01)
    assert ensemble.percentile("y", 95).value == pytest.approx(
        np.percentile(ensemble.values("y"), 95), rel=1e-14, abs=0
    )


def test_sum_of_four_uniforms():
    """JCGM 101, 9.2.3."""
    inputs = dict.fromkeys("abcd", ud.Uniform(low=-(3**0.5), high=3**0.5))
    study = ud.Study(lambda a, b, c, d: {"y": a + b + c + d}, inputs)
    ensemble = study.run(samples=2**17, seed=1, sampler="sobol")
    close([ensemble.percentile("y", p).value for p in (2.5, 97.5)], [-3.879407, 3.879407], 5e-3)


def test_infinite_values_give_no_nan():
    sample = Sample(np.r_[np.ones(10), np.full(90, np.inf)], 10)
    assert (sample.quantile(0.05), sample.quantile(0.5)) == (1, np.inf)


@pytest.mark.parametrize("size", [1, 2, 19, 59, 64, 300, 1000, 10**6])
def test_the_ranks_that_bound_a_quantile_are_the_binomial_ones(size):
    for level, tail in itertools.product((0.001, 0.05, 0.5, 0.9, 0.95), (0.05, 0.025, 0.025 / 7)):
        low, high = stats.binom.ppf([tail, 1 - tail], size, level)
        assert _order_statistics(size, level, tail) == (low, high + 1)
