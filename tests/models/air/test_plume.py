"""The plume as a study computes it, against quadrature and conservation."""

import numpy as np
import pytest
from scipy.integrate import quad, simpson

from tests.support import air_study, close, load, one_cell, receptors, stack
from uncertain_dose.physics import dispersion
from uncertain_dose.physics.plume_rise import buoyancy_flux, plume_rise

WASHOUT = 1e-5 * (400 + 240 + 450) / 8760
WIDE_MOUTH = "height = 100\ndiameter = 4\nexit_speed = 10\nexit_temperature = 303"


def cell_run(folder, body, stability="D", speed=3, **options):
    weather = one_cell(folder, stability, speed)
    text = air_study(body, weather=weather, roughness=0.1, july=283, **options)
    result = load(folder, text).nominal()
    return result["receptor_dilution"][:, 0], result["receptor_wet_deposition"][:, 0]


def test_terrain_divides_the_plume_in_its_own_sector(tmp_path):
    profile = "{ distance = [0, 500, 1000, 2000], height = [100, 200, 150, 150] }"
    flat, hilly, elsewhere = (
        np.array(cell_run(tmp_path, stack(shape=f"height = 30\n{terrain}") + receptors(625, 1500)))
        for terrain in ("", f"terrain.N = {profile}", f"terrain.S = {profile}")
    )
    close(flat / hilly, [[1.205, 0.9]] * 2)
    close(elsewhere, flat, 0)


@pytest.mark.parametrize("stability", "ADF")
@pytest.mark.parametrize("height", [0, 10, 100])
@pytest.mark.parametrize("rises", [False, True])
def test_depletion_agrees_with_adaptive_quadrature(tmp_path, stability, height, rises):
    """Elemental iodine in the lightest wind, where depletion is strongest."""
    index, distances = "ABCDEFG".index(stability), (120, 1400, 9000)
    shape = WIDE_MOUTH.replace("100", str(height)) if rises else f"height = {height}"
    body = stack('"I-131 elemental" = 1', shape) + receptors(*distances)
    wet = cell_run(tmp_path, body + "[method]\nsector_share = false", stability, 1)[1]
    wind = dispersion.wind_at_height(1, height, 0.1, index)

    def contact(x):
        rise = plume_rise(x, wind, 4, 10, buoyancy_flux(4, 10, 303, 283), index) if rises else 0
        spread = dispersion.vertical_spread(x, 0.1, index)
        return np.exp(-((height + rise) ** 2) / (2 * spread**2)) / spread

    for x, found in zip(distances, wet, strict=True):
        integral = quad(contact, 0, x, points=[1, 10, 100, min(x, 1500)], limit=200)[0]
        left = np.exp(-((1e-6 + 4 * WASHOUT) * x + (2 / np.pi) ** 0.5 * 0.02 * integral) / wind)
        close(found, 4 * WASHOUT * 16 / (2 * np.pi * x * wind) * left)


def test_one_cell_conserves_activity(tmp_path):
    x, decay = np.geomspace(20, 20_000, 301).round(), 2e-5
    x = np.unique(x).astype(int)
    body = stack(shape="height = 30") + receptors(*x) + "[method]\nsector_share = false\n"
    dilution, wet = cell_run(tmp_path, body + f'[parameters]\n"decay.Cs-137" = {decay}')
    wind, arc = dispersion.wind_at_height(3, 30, 0.1, 3), 2 * np.pi * x / 16
    airborne = wet / WASHOUT * arc * wind
    lost = simpson((8e-3 * dilution + wet + decay * wet / WASHOUT) * arc, x=x)
    assert airborne[-1] < 0.8  # enough is lost for the balance to mean something
    close(lost + airborne[-1], airborne[0])


@pytest.mark.parametrize("mouth", [(100, 3, 10, 298), (2, 0.3, 2, 600), (30, 8, 1, 500)])
def test_single_precision_costs_no_accuracy_that_matters(tmp_path, monkeypatch, mouth):
    shape = "height = {}\ndiameter = {}\nexit_speed = {}\nexit_temperature = {}".format(*mouth)
    text = air_study(stack(shape=shape), site="boundary = 100")
    single = load(tmp_path, text).run(samples=20).values("dose")
    for module in ("cell_axis", "plume", "sector_sums"):
        monkeypatch.setattr(f"uncertain_dose.models.air.{module}.single", lambda array: array)
    close(single, load(tmp_path, text).run(samples=20).values("dose"), 1e-5)
