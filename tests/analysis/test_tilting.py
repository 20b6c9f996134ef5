import numpy as np
from scipy.stats import norm

from tests.support import close
from uncertain_dose import LogNormal, Study
from uncertain_dose.analysis.tilting import Mixture, Response
from uncertain_dose.engine.runner import Runner


def response(function, **spreads):
    model = Study(function, spreads)._model
    target = model.description.target(model.description.main)
    return Response(model, target, Runner(), "test", list(spreads))


def test_a_weight_is_the_ratio_of_the_densities():
    mixture = Mixture(np.array([[0.0, 2.0], [0.0, -1.0]]), np.array([0.25, 0.75]))
    z = np.array([[0.3, 4.0], [-1.0, 0.5]])
    prior = norm.pdf(z).prod(axis=0)
    tilted = 0.25 * prior + 0.75 * norm.pdf(z[0], 2) * norm.pdf(z[1], -1)
    close(mixture.weights(z), prior / tilted, 1e-12)
    marginal = 0.25 * norm.pdf(z[1]) + 0.75 * norm.pdf(z[1], -1)
    close(mixture.shares @ np.exp(mixture.log_ratios(z, [1])), marginal / norm.pdf(z[1]), 1e-12)


def test_each_input_is_moved_alone():
    spread = LogNormal(gm=1, gsd=np.e)
    product = response(lambda x, y: x * y**2, x=spread, y=spread)
    points = np.array([[1.0, 6.0], [0.5, -2.0]])
    here, moved = product.one_at_a_time(points, np.zeros((2, 2)))
    close(here, np.exp([2, 2]), 1e-6)
    close(moved, np.exp([[1, -4], [1, 6]]), 1e-6)
    assert product.runs == 6


def test_only_the_points_where_a_model_fails_are_lost():
    def fragile(x):
        if (x > 100).any():
            raise ValueError("out of range")
        return x

    values = response(fragile, x=LogNormal(gm=1, gsd=np.e))(np.array([[0.0, 5.0, 1.0, 2.0, 7.0]]))
    assert np.isnan(values).tolist() == [False, True, False, False, True]
