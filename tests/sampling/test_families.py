"""Expected values are closed forms, written out here."""

import math

import numpy as np
import pytest
from scipy import stats

import uncertain_dose as ud
from tests.support import close, near
from uncertain_dose.sampling.laws import Named

Z95 = 1.6448536269514722
GRID = (np.arange(200_000) + 0.5) / 200_000
CONTINUOUS = [
    (ud.Normal(mean=3, sd=2), 0.95, 3 + 2 * Z95),
    (ud.LogNormal(gm=2, gsd=3), 0.95, 2 * 3**Z95),
    (ud.LogNormal(mean=2, sd=2), 0.5, 2 / math.sqrt(2)),
    (ud.LogNormal(p5=1, p95=100), 0.5, 10),
    (ud.LogNormal(p50=1, p97_5=7), 0.025, 1 / 7),
    (ud.Uniform(low=1, high=5), 0.25, 2),
    (ud.LogUniform(low=1, high=1e4), 0.75, 1e3),
    (ud.Triangular(low=0, mode=1, high=4), 1 / 16, 0.5),
    (ud.LogTriangular(low=1, mode=10, high=1e4), 1 / 16, 10**0.5),
    (ud.Beta(alpha=2, beta=1, low=1, high=3), 0.25, 2),
    (ud.PERT(low=0, mode=1, high=1), 0.5**5, 0.5),
    (ud.Gamma(shape=1, scale=3), 1 - math.exp(-2), 6),
    (ud.Weibull(shape=2, scale=3), 1 - math.exp(-4), 6),
]


@pytest.mark.parametrize(("distribution", "level", "quantile"), CONTINUOUS, ids=str)
def test_quantiles_scaling_and_truncation(distribution, level, quantile):
    close(distribution.ppf(level), quantile, 1e-12)
    close(distribution.scaled(7).ppf(level), 7 * quantile, 1e-12)
    assert np.isfinite(distribution.ppf(np.array([0.0, 1.0]))).all()
    for start, stop in ((0.2, 0.6), (0.7, 0.9)):
        cut = distribution.within(*distribution.ppf(np.array([start, stop])))
        u = np.array([0, 0.001, 0.5, 0.999, 1])  # an exact inverse leaves no pile-up at a bound
        close(cut.ppf(u), distribution.ppf(start + (stop - start) * u), 1e-9)
        near(cut.cdf(cut.ppf(u)), u, 1e-9)


def test_pert_mean():
    close(ud.PERT(low=1, mode=2, high=9).ppf(GRID).mean(), 3, 1e-5)


def test_normal_cut_far_in_its_tail():
    cut = ud.Normal(mean=0, sd=1, min=10, max=39)
    values = cut.ppf(np.r_[0, GRID, 1])
    assert np.isfinite(values).all() and values.min() >= 10 and values.max() <= 39
    close(cut.pdf(10.1), 3.69635, 1e-5)
    close(values[1:-1:1000], stats.truncnorm(10, 39).ppf(GRID[::1000]), 1e-10)


def test_discrete_and_empirical_keep_their_probabilities_when_cut():
    discrete = ud.Discrete(values=[5, 1, 3], probabilities=[0.5, 0.2, 0.3], min=2)
    values, counts = np.unique(discrete.ppf(GRID), return_counts=True)
    assert values.tolist() == [3, 5]
    close(counts / len(GRID), [0.375, 0.625], 1e-9)
    close(ud.Empirical(values=[1, 1, 4, 50], max=10).ppf(GRID).mean(), 2, 1e-4)


def test_nominal_is_the_median_unless_given():
    assert ud.LogNormal(gm=2, gsd=3).nominal == 2
    assert ud.LogNormal(gm=2, gsd=3, nominal=9).nominal == 9


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ud.LogNormal(mu=500, sigma=1), "gm or mean is probably meant"),
        (lambda: ud.LogNormal(gm=1, sd=2), "give gm and gsd"),
        (lambda: ud.LogNormal(gm=1, gsd=0.5), "must be above 1"),
        (lambda: ud.LogNormal(gm=1, gsd=1e99), "not finite"),
        (lambda: ud.LogNormal(p5=3, p95=2), "larger value"),
        (lambda: ud.LogUniform(low=0, high=1), "low must be above 0"),
        (lambda: ud.LogUniform(low=10, high=1), "must be below high"),
        (lambda: ud.Triangular(low=0, mode=5, high=1), "mode must lie between"),
        (lambda: ud.Normal(mean=math.nan, sd=1), "finite number"),
        (lambda: ud.Uniform(low=0, high=1, min=2), "no probability"),
        (lambda: ud.Normal(mean=0, sd=1, min=2, max=1), "no probability"),
        (lambda: ud.Discrete(values=[1, 2], probabilities=[0.5, 0.6]), "sum to 1"),
        (lambda: ud.Empirical(values=[]), "list of numbers"),
    ],
)
def test_impossible_distributions_are_refused(make, message):
    with pytest.raises(ud.InputError, match=message):
        make()


def test_lognormal_takes_no_bare_numbers():
    with pytest.raises(TypeError):
        ud.LogNormal(1, 2)


@pytest.mark.parametrize("foreign", [stats.norm(3, 2), stats.Normal(mu=3, sigma=2)])
def test_scipy_distributions_are_accepted(foreign):
    ensemble = ud.Study(lambda x: {"y": x}, {"x": foreign}).run(samples=4000)
    close(ensemble.percentile("y", 95).value, 3 + 2 * Z95, 2e-3)


@pytest.mark.parametrize(
    ("family", "shapes"), [("uniform", ()), ("triang", (0,)), ("triang", (0.3,)), ("triang", (1,))]
)
def test_quantiles_in_closed_form_are_scipys_to_the_bit(family, shapes):
    ours = Named(family, *shapes, loc=0.7, scale=2.9)
    theirs = getattr(stats, family)(*shapes, loc=0.7, scale=2.9)
    levels = np.r_[-0.1, 0, 0.3, 1, 1.1, np.nan, GRID]
    np.testing.assert_array_equal(ours.ppf(levels), theirs.ppf(levels))
    assert ours.support() == theirs.support() and isinstance(ours.ppf(0.5), float)
