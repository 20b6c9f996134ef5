"""Weather from a handbook's rose and mean speed, against closed forms and a full record."""

import math

import numpy as np
import pytest

from tests.support import MOUTH, SYKTYVKAR, air_study, close, load, receptors, stack
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.errors import InputError
from uncertain_dose.physics.frequencies import GRADE_SPEEDS, SECTORS
from uncertain_dose.physics.handbook import END_SPEEDS, cautious_weights
from uncertain_dose.readers.weather import read_weather

ROSE = "rose = [10, 5, 5, 10, 30, 20, 10, 10]"
USUAL = f"{ROSE}\ncalms = 10\nmean_speed = 4"
VENT = stack('"Cs-137" = 2e9', "height = 10")
NEAR = VENT + receptors(1000)


def study(folder, weather=USUAL, body=NEAR, **options):
    return load(folder, air_study(body, **options).replace(f'file = "{SYKTYVKAR}"', weather))


def test_the_bound_and_the_envelope_have_their_closed_forms(tmp_path):
    """At the vane's own height no profile enters. South keeps half of its 30 %."""
    loaded = study(tmp_path, body=VENT + receptors(1000) + "[method]\nenvelope = true")
    slowness = 0.15 * (0.9 * (1 + 12 - 4) / 12 + 0.1)
    shape = 32 / ((2 * math.pi) ** 1.5 * 1000 * math.sqrt(math.e) * 10)
    result, washout = loaded.nominal(), 1e-5 * (400 + 240 + 450) / 8760
    close(result["receptor_dilution"], shape * slowness)
    close(result["receptor_wet_deposition"], washout * 16 / (2 * math.pi * 1000) * slowness)
    printed = shape * 0.15 * (1 + 0.1 / 0.9) / 4
    described = loaded._model.description
    distances = np.array(described.dimensions["distance"].labels)
    close(result["dilution"][0], np.outer([printed, shape * slowness], 1000 / distances))
    assert any(f"{slowness * shape / printed:.2f} times" in str(note) for note in described.notes)


def test_no_winds_of_the_same_mean_are_slower():
    shares = np.random.default_rng(1).dirichlet(np.full(len(GRADE_SPEEDS), 0.3), 500)
    weights = cautious_weights(np.ones((1, 16)), (shares @ GRADE_SPEEDS)[:, None], 0).sum(axis=-1)
    close(weights @ END_SPEEDS, shares @ GRADE_SPEEDS, 1e-6)
    assert np.all(weights @ (1 / END_SPEEDS) >= shares @ (1 / GRADE_SPEEDS))


def reduced(points, *, by_direction):
    """The Syktyvkar record as a handbook would print it."""
    record = read_weather([SYKTYVKAR]).frequency
    counts, calms = record.counts.sum(axis=(0, 2)), record.calms.sum()
    if points == 8:
        counts = counts[::2] + (counts[1::2] + np.roll(counts[1::2], 1, axis=0)) / 2
    rose, run, hours = counts.sum(axis=1), counts @ GRADE_SPEEDS, counts.sum() + calms
    speed = (run / rose).tolist() if by_direction else run.sum() / hours
    return f"rose = {(rose / rose.sum()).tolist()}\ncalms = {calms / hours}\nmean_speed = {speed}"


@pytest.mark.parametrize(
    "shape",
    [
        "height = 0",
        "height = 10",
        "height = 30\nbuilding = { height = 25, width = 40 }",
        f"height = 100\n{MOUTH}",
        "side = 100",
    ],
)
def test_the_handbook_is_never_below_the_record_that_it_sums_up(tmp_path, shape):
    body = stack('"Cs-137" = 2e9\n"I-131 elemental" = 1e9\n"Kr-88" = 3e13', shape) + "".join(
        f'[receptors.{sector}{distance}]\nsector = "{sector}"\ndistance = {distance}\n'
        for sector in SECTORS
        for distance in (150, 500, 2000, 10000, 30000)
    )
    options = {"top": 'quota = "100 µSv/a"', "site": "boundary = 150"}
    full = load(tmp_path, air_study(body, **options)).nominal()
    for points, by_direction in ((16, True), (16, False), (8, True), (8, False)):
        bound = study(tmp_path, reduced(points, by_direction=by_direction), body, **options)
        result = bound.nominal()
        for name in ("dose", "receptor_dose", "receptor_dilution", "receptor_wet_deposition"):
            assert np.all(np.asarray(result[name]) >= np.asarray(full[name])), (name, points)


@pytest.mark.parametrize(
    "weather",
    [
        "rose = [0.1, 0.05, 0.05, 0.1, 0.3, 0.2, 0.1, 0.1]\ncalms = 0.1\nmean_speed = 4",
        'rose = [9, 4.5, 4.5, 9, "27 %", 18, 9, 9]\ncalms = "10 %"\nmean_speed = "14,4 км/ч"',
        'rose = { "Ю" = 30, "ЮЗ" = 20, "С" = 10, "СВ" = 5, "В" = 5, "ЮВ" = 10, "З" = 10, '
        '"СЗ" = 10 }\ncalms = 10\nmean_speed = [4, 4, 4, 4, 4, 4, 4, 4]',
        "rose = [5, 3.75, 2.5, 2.5, 2.5, 3.75, 5, 10, 15, 12.5, 10, 7.5, 5, 5, 5, 5]\n"
        "calms = 10\nmean_speed = { nominal = 4 }",
    ],
)
def test_every_way_to_write_a_rose_gives_one_dose(tmp_path, weather):
    body = VENT + receptors(1000) + receptors(2000, sector="NNE")
    found, usual = (study(tmp_path, each, body).nominal() for each in (weather, USUAL))
    close(found["receptor_dose"], usual["receptor_dose"], 1e-6)


def test_uncertain_figures_act_inside_each_realisation(tmp_path):
    weather = (
        ROSE.replace("30", '{ dist = "uniform", low = 20, high = 40 }')
        + '\ncalms = { dist = "uniform", low = 5, high = 15 }'
        + '\nmean_speed = { dist = "uniform", low = 3, high = 5 }'
    )
    model = study(tmp_path, weather)._model
    cube = np.full((len(model.varying), 2), 0.5)
    for name in ("wind_from.S", "calms", "mean_speed"):
        cube[list(model.varying).index(f"weather.{name}"), 1] = 0.75
    middle, moved = Evaluator(model, ["receptor_dilution"])(model.draw(cube))["receptor_dilution"]
    close(moved / middle, 35 / 105 * (0.875 * 8.5 / 12 + 0.125) / (0.3 * (0.9 * 9 / 12 + 0.1)))


def test_the_limit_brings_the_bound_to_the_quota(tmp_path):
    def run(release):
        body = stack(f'"Cs-137" = {release}', "height = 40") + "[limits]\nmargin = 0"
        return study(tmp_path, body=body, top='quota = "100 µSv/a"').nominal()

    first = run(2e9)
    factor = float(first["limit_factor"])
    close(run(2e9 * factor)["limit_factor"], 1)
    assert 0.3e-4 < factor * first["dose"] <= 1e-4  # order 639 takes no credit for snow or relief


@pytest.mark.parametrize(
    ("weather", "fault"),
    [
        ("", "weather.file: this key is required"),
        (ROSE, r"weather.calms.*needs rose, calms and mean_speed"),
        (f'{USUAL}\nfile = "a.csv"', "weather.file: a handbook's rose takes the place"),
        (USUAL.replace("30", "3"), "adds up to 73"),
        (USUAL.replace("30, ", ""), "give 8 or 16 values"),
        (USUAL.replace("[10, 5,", "[20, -5,"), "weather.rose.NE"),
        (USUAL.replace("30", '"many"'), "weather.rose: S: .many. is not"),
        (USUAL.replace("calms = 10", "calms = 0.5"), "a share or a percentage"),
        (USUAL.replace("calms = 10", "calms = 100"), "weather.calms"),
        (USUAL.replace("speed = 4", "speed = 0"), "mean speed above 0"),
        (USUAL.replace("speed = 4", "speed = 40"), "not possible"),
        (USUAL.replace("speed = 4", f"speed = {[4] * 16}"), "one for each of the rose's points"),
        (USUAL.replace(ROSE, "rose = { N = 50, S = 50 }"), "lacks NE, E, SE, SW, W and NW"),
        (USUAL.replace(ROSE, 'rose = { N = 50, "С" = 50 }'), "the same direction"),
    ],
)
def test_a_faulty_handbook_is_refused(tmp_path, weather, fault):
    with pytest.raises(InputError, match=fault):
        study(tmp_path, weather)


def test_the_finite_cloud_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"method\.cloud: the finite cloud needs"):
        study(tmp_path, body=VENT + '[method]\ncloud = "finite"')


def test_the_protection_zone_ends_where_the_bound_meets_the_quota(tmp_path):
    def run(more):
        body = stack('"Cs-137" = 2e9', "height = 10") + more
        return study(tmp_path, body=body, top="quota = 1e-4").nominal()

    zoned = run("[zones]\nmonitoring_uncertainty = 0.3")
    assert "observation_radius" not in zoned
    radius = round(float(zoned["largest_protection_radius"]))
    close(np.max(run(receptors(radius))["receptor_dose"]), 1e-4, 2e-3)


def test_a_bound_is_not_calibrated_to_measurements(tmp_path):
    loaded, seen = study(tmp_path), {"output": "air_activity", "values": [1e-4], "gsd": 1.5}
    with pytest.raises(InputError, match=r"observations\[1\]: .* only an upper estimate"):
        loaded.configure(observations=[seen])
    assert (
        "predicted_measurement"
        in loaded.configure(observations=[seen | {"held_out": True}]).outputs
    )
