"""Decay in flight is exp(-λt), whichever way the sums take, and whatever the other realisations."""

from unittest import mock

import numpy as np
import pytest

from tests.support import air_study, close, load, one_cell, receptors, stack
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.models.air import sector_sums
from uncertain_dose.physics import dispersion

AEROSOLS = ("Cs-137", "Cs-134", "Co-60", "Mn-54", "Cr-51", "Co-58")
RELEASES = "\n".join(f'"{name}" = 1e9' for name in AEROSOLS)
NAMES = [f"decay.{name}" for name in AEROSOLS]
DISTANCES = np.array([600, 10_000, 99_000])


def rates(count):
    """From no decay at all to λt = 3 at the edge of the grid, with most near the series' reach."""
    values = 10 ** np.random.default_rng(1).uniform(-6.5, -5.5, (len(NAMES), count))
    values[0], values[1, ::3], values[2, ::5] = 1e-30, 1e-4, 1e-17
    return values


def evaluator(folder, wanted, body, **options):
    return Evaluator(load(folder, air_study(body, **options))._model, wanted, names=NAMES)


@pytest.mark.parametrize("output", ["receptor_dilution", "receptor_wet_deposition"])
def test_nuclides_of_one_form_differ_by_their_decay_alone(tmp_path, output):
    body = stack(RELEASES, "height = 30") + receptors(*DISTANCES)
    factors = evaluator(tmp_path, [output], body, weather=one_cell(tmp_path), roughness=0.1)
    decay = rates(300)
    found = factors(decay)[output]
    time = DISTANCES / dispersion.wind_at_height(3, 30, 0.1, 3)
    close(found / found[..., :1], np.exp(-decay.T[:, None] * time[:, None]), 1.5e-6)


def test_a_realisation_is_the_same_beside_any_others(tmp_path):
    plume = evaluator(tmp_path, ["plume of stack"], stack(RELEASES))
    decay = rates(70) / 3
    together = plume.state(decay)["plume of stack"]
    for row in (0, 1, 7, 33, 69):
        assert np.array_equal(plume.state(decay[:, [row]])["plume of stack"][0], together[row])


@pytest.mark.parametrize(
    ("swap", "forms"),
    [
        (["weather.deposition_speed.elemental"], {"elemental"}),
        (["weather.washout.aerosol"], {"aerosol"}),
        (
            ["weather.washout.elemental", "weather.deposition_speed.aerosol"],
            {"elemental", "aerosol"},
        ),
        (["weather.washout.aerosol", "weather.sigma_z"], {"gas", "elemental", "aerosol"}),
    ],
)
@pytest.mark.parametrize("cloud", ["uniform", "finite"])
def test_a_swap_redoes_only_the_forms_that_it_changes(tmp_path, swap, forms, cloud):
    releases = f'{RELEASES}\n"Kr-88" = 1e12\n"I-131 elemental" = 1e9'
    body = stack(releases, "height = 30\nbuilding = { height = 25, width = 40 }")
    model = load(tmp_path, air_study(f'{body}\n[method]\ncloud = "{cloud}"\n'))._model
    plume = Evaluator(model, ["plume of stack"])
    a, b = map(model.draw, np.random.default_rng(1).random((2, len(model.varying), 5)))
    base, donor = plume.state(a), plume.state(b)
    batch = sector_sums._Batch
    with mock.patch.object(batch, "fill", autospec=True, side_effect=batch.fill) as fill:
        found = plume.swapped(base, donor, swap)["plume of stack"]
    assert {call.args[2] for call in fill.call_args_list} == forms
    mixed = np.where(np.isin(plume.names, swap)[:, None], b, a)
    assert np.array_equal(found, plume.state(mixed)["plume of stack"])
    assert np.array_equal(base["plume of stack"], plume.state(a)["plume of stack"])
