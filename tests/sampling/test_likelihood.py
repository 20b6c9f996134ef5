import math

import numpy as np
import pytest
from scipy import stats

from tests.support import close
from uncertain_dose.sampling.likelihood import Likelihood, Series

S = math.log(1.5)


def by_the_book(series, mean):
    """Lognormal values whose arithmetic mean is `mean`."""
    law = stats.lognorm(S, scale=mean * math.exp(-S * S / 2))
    close(law.mean(), mean, 1e-12)
    pairs = zip(series.values, series.censored, strict=True)
    return sum(law.logcdf(value) if below else law.logpdf(value) for value, below in pairs)


def test_it_is_the_lognormal_density_and_the_chance_below_each_limit():
    series = [
        Series((2.0, 3.1, 2.4), (False,) * 3, 1.5),
        Series((0.4, 0.3, 0.3, 0.1), (False, True, True, True), 1.5),
        Series((0.3,), (True,), 1.5),
    ]
    means = np.array([0.2, 0.5, 3.0])
    found = Likelihood(series)(np.log(np.tile(means, (3, 1))))
    exact = [[by_the_book(each, mean) for mean in means] for each in series]
    close(np.diff(found), np.diff(exact), 1e-10)


def test_a_mean_of_zero_explains_only_what_was_not_detected():
    series = [Series((1.0,), (False,), 1.5), Series((1.0,), (True,), 1.5)]
    found = Likelihood(series)(np.array([[-np.inf, np.nan]] * 2))
    assert found.tolist() == [[-np.inf, -np.inf], [0, -np.inf]]


@pytest.mark.parametrize("limit", [0, 1])
def test_values_of_the_stated_scatter_seldom_seem_too_scattered(limit):
    values = np.exp(S * np.random.default_rng(1).standard_normal((1000, 12)))
    chances = [
        Series(tuple(row.clip(limit)), tuple(row < limit), 1.5).chance_of_scatter()
        for row in values
    ]
    assert np.mean(np.array(chances) < 0.01) < 0.025
