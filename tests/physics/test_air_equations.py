"""Check values worked out from the equations of MU 2.6.5.010-2016, to 0.1 %."""

import numpy as np
import pytest

from tests.support import close
from uncertain_dose.errors import InputError
from uncertain_dose.physics import air_dose, dispersion, obstacles
from uncertain_dose.physics.plume_rise import buoyancy_flux, plume_rise

A, B, C, D, E, F, G = range(7)


def test_wind_profile():
    close(dispersion.wind_at_height(3, 100, 0.1, D), 4.355)
    assert dispersion.wind_at_height(3, 0, 0.1, D) == dispersion.wind_at_height(3, 2, 0.1, D)


def test_vertical_spread_is_capped_and_its_roughness_clamped():
    close(dispersion.vertical_spread(1e7, 0.1, np.array([A, B, C, D])), [1600, 1200, 800, 400])
    assert dispersion.vertical_spread(900, 1e-3, D) == dispersion.vertical_spread(900, 0.01, D)


@pytest.mark.parametrize(
    ("stability", "rises"), [(B, (39.81, 100.6)), (D, (37.01, 97.07)), (F, (33.63, 34.04))]
)
def test_plume_rise(stability, rises):
    buoyancy = buoyancy_flux(4, 10, 303, 283)
    close(plume_rise(np.array([200, 3000]), 5, 4, 10, buoyancy, stability), rises)
    assert plume_rise(200, 5, 4, 0, 0, stability) == 0


@pytest.mark.parametrize(("stability", "beta"), [(B, 0.35), (D, 0.45), (F, 0.25)])
@pytest.mark.parametrize("buoyancy", [0, 1e6])
def test_early_rise_follows_briggs(stability, beta, buoyancy):
    time, start = 0.01, 4 / beta
    bracket = 400 * time + buoyancy * time**2 / 2
    expected = np.cbrt(3 * bracket / (beta**2 * 5) + start**3) - start
    close(plume_rise(5 * time, 5, 4, 10, buoyancy, stability), expected)


def test_shielding():
    close(air_dose.shielding_factor(np.array([0.4, 0.2]), np.array([0.5, 0.25])), 0.5)


def test_terrain():
    nodes = obstacles.terrain_nodes(np.array([0, 500, 1000, 2000]), np.array([100, 200, 150, 150]))
    close(obstacles.terrain_factor(np.array([500, 625, 1500, 9000]), *nodes), [1.28, 1.205, 0.9, 1])


def test_terrain_merges_like_steps_and_ignores_low_relief():
    x = np.array([0, 500, 1000])
    nodes, factors = obstacles.terrain_nodes(x, np.array([0, 50, 200]))
    assert nodes.tolist() == [0, 1000]
    close(factors, [1, 1.28])
    close(obstacles.terrain_nodes(x, np.array([0, 50, 0]))[1], 1)
    with pytest.raises(InputError, match=r"slope from 0 to 1000 m is 0\.50"):
        obstacles.terrain_nodes(x, np.array([0, 250, 500]))


def test_wake():
    assert obstacles.wake_share(np.array([10, 30, 45]), 20, 40).tolist() == [1, 0.5, 0]
    assert obstacles.wake_share(50, 45, 100) == 0

    def product(x):
        return dispersion.lateral_spread(x, 0.1, D) * dispersion.vertical_spread(x, 0.1, D)

    close(obstacles.virtual_distance(product, 20 * 40), 476.0)


@pytest.mark.parametrize("power", [0.3, 1.0, 1.7, 4.0])
def test_the_virtual_distance_of_a_capped_power_law(power):
    def product(x):
        return np.minimum(x, 300.0) ** power * x**0.5

    distances = np.array([0.1, 1.5, 40, 299, 301, 9e4, 1e7])
    found = obstacles.virtual_distance(product, product(distances))
    close(found, distances.clip(1, 1e5), 2e-5)
