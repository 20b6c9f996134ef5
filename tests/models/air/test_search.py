"""The highest dose is never over 0.5 % low, wherever it hides."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import uncertain_dose as ud
from tests.models.air.brute_force import found_over_brute_force
from tests.support import air_study, close, load, stack
from uncertain_dose.engine.evaluator import REPRODUCIBLE, Evaluator

SOURCES = ("stack", "vent", "pond")


@pytest.mark.parametrize(("seed", "count"), [(0, 1), (1, 2), (2, 3), (3, 6)])
def test_random_sites_against_brute_force(tmp_path, seed, count):
    close(found_over_brute_force(tmp_path, seed, 2, count), 1, 5e-3)


def test_the_best_peak_is_a_corner_far_from_the_second_best(tmp_path):
    sources = [
        (-1115, 916, 100, 1.92e14),
        (215, 13, 25, 1.1e13),
        (1130, -356, 150, 5.2e14),
        (466, -518, 100, 1.26e14),
        (50, 411, 150, 2.54e14),
        (-746, -465, 10, 7.06e11),
    ]
    body = "".join(
        stack(
            f'"Kr-88" = {release}', f"east = {east}\nnorth = {north}\nheight = {h}", f"s{h}{east}"
        )
        for east, north, h, release in sources
    )
    fence = [2985, 3894, 2855, 3076, 3538, 3242, 3137, 4446]
    fence += [2757, 3689, 2481, 2593, 2841, 4483, 3925, 4223]
    text = air_study(body, site=f"boundary = {fence}")
    found = load(tmp_path, text).nominal()
    assert found["dose"] > 8.11e-6  # a grid ten times denser has that at 3273 m and 7.3°
    angle, radius = np.radians(found["critical_bearing"]), found["critical_distance"]
    east, north = np.mean(sources, axis=0)[:2] + radius * np.array([np.sin(angle), np.cos(angle)])
    exact = load(tmp_path, f"{text}[receptors.there]\neast = {east}\nnorth = {north}").nominal()
    close(found["dose"], exact["receptor_dose"][0])


@pytest.fixture(scope="module")
def site_limits():
    model = ud.load_study(Path(__file__).parents[3] / "studies" / "site_limits.toml")._model
    return model, model.draw(np.random.default_rng(5).random((len(model.varying), 32)))


def searched(model, inputs):
    """The layout of the site, and the doses and transport of these realisations."""
    exposure = next(stage for stage in model.stages if "doses" in stage.gives).function.__self__
    state = Evaluator(model, ["dose"]).state(inputs)
    return exposure, state["doses"], state["transport"]


@pytest.mark.parametrize("factor", [1e-200, 1e-45, 1e45, 1e200])
def test_no_size_of_a_release_is_lost_in_single_precision(site_limits, factor):
    exposure, doses, transport = searched(*site_limits)
    usual, scaled = (exposure.critical(each, transport) for each in (doses, factor * doses))
    close(scaled.dose, factor * usual.dose, 1e-5)
    close(
        exposure.mapped(exposure.field(factor * doses, transport)),
        factor * exposure.mapped(exposure.field(doses, transport)),
        1e-5,
    )


@pytest.mark.parametrize("layers", [[3], list(range(10))], ids=["by layer", "by channel"])
def test_the_survey_reads_what_each_sources_own_grid_gives(site_limits, layers):
    exposure, doses, transport = searched(*site_limits)
    site, field = exposure.site, exposure.field(doses, transport).only(np.tile(layers, (32, 1)))
    channels = []
    for emitter, plume in zip(site.emitters, transport.plumes, strict=True):
        distance, sector = site.candidates.seen_from(emitter.east, emitter.north)
        nodes, weights = emitter.grid.stencil(distance)
        flat = (plume[0][:, 16 * nodes + sector[:, None]] * weights).sum(axis=-1)
        channels.append(flat * transport.scale[0, sector] / emitter.relief(distance, sector))
    expected = field.local[0] @ np.concatenate(channels) + field.imported[0, :, None]
    close(field.probed(site.candidate_probe)[0], expected, 1e-5)


def test_a_realisation_does_not_depend_on_its_block(site_limits):
    model, inputs = site_limits
    together, alone = (Evaluator(model)(each) for each in (inputs, inputs[:, 7:8]))
    for name, values in alone.items():
        close(values[0], together[name][7], 1e-6)


def test_outputs_repeat_as_they_say_when_the_plumes_round_otherwise(site_limits):
    model, inputs = site_limits
    rng = np.random.default_rng(0)

    def rounded(function, **given):
        table = function(**given)
        return table * rng.uniform(1 - 6e-7, 1 + 6e-7, table.shape).astype(table.dtype)

    tables = [(f"{kind} of {name}",) for kind in ("plume", "tracer") for name in SOURCES]
    stages = [
        replace(stage, function=partial(rounded, stage.function))
        if stage.gives in tables
        else stage
        for stage in model.stages
    ]
    first, again = (Evaluator(each)(inputs) for each in (model, replace(model, stages=stages)))
    assert not np.array_equal(first["dose"], again["dose"])
    for name, output in model.description.outputs.items():
        share = max(output.repeats_to, REPRODUCIBLE)
        margin = output.repeats_within  # 0 unless the output states one
        assert np.allclose(again[name], first[name], rtol=share, atol=margin, equal_nan=True), name
    for name in ("protection_radius", "observation_radius", "observation_peak"):
        close(again[name], first[name], 3e-5)  # only a tie needs what these state
    assert model.description.output("dose_map").repeats_to == 0
