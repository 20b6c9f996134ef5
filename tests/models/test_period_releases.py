"""What is predicted for a period's releases is what a study with those releases gives."""

import numpy as np
import pytest

import uncertain_dose as ud
from tests.models.periods import predicted, values
from tests.support import STUDIES, air_study, close, load, receptors, stack
from uncertain_dose.engine.drawing import drawn
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.observations import Release
from uncertain_dose.models.air.measurables import MEASURABLES
from uncertain_dose.sampling.designs import Design

AS_STUDIED = ["0", '{ dist = "uniform", low = 0, high = 5e9, nominal = 0 }', "[1e9, 8e9, 2e9]"]


def air(folder, amount, vent="0"):
    releases = "\n".join(f'"{name}" = {amount}' for name in ("Cs-137", "Kr-88", "I-131 organic"))
    body = stack(releases + '\n"Co-60" = 1e9') + receptors(900, 4000)
    body += stack(f'"Cs-137" = {vent}', "height = 20\neast = 150", "vent")
    body += '[farms.dairy]\nsector = "E"\ndistance = 2000\n'
    site = "boundary = 500\ncentre = { east = 0, north = 0 }"
    return load(folder, air_study(body, site=site))._model


@pytest.mark.parametrize("studied", AS_STUDIED)
def test_air_follows_the_period_with_daughters_and_a_source_that_is_idle_in_the_study(
    tmp_path, studied
):
    model = air(tmp_path, studied)
    releases = model.operation.releases
    assert releases["release.stack.I-131.organic"] == Release("I-131 organic", "stack")
    then = {name: 3e9 for name, each in releases.items() if each.species != "Co-60"}
    outputs = [*MEASURABLES, "farm_food_activity", "receptor_dose", "receptor_dose_by_nuclide"]
    expected = values(air(tmp_path, 3e9, 3e9), outputs)
    for found, wanted in zip(predicted(model, outputs, then), expected, strict=True):
        close(found, wanted, 2e-5)


def water(folder, first, second):
    text = f"""
model = "water"
[river]
flow = "30 m3/s"
width = 60
depth = 2
[outfalls.upper]
discharge = {{ "Cs-137" = {first} }}
[outfalls.lower]
distance = 2000
discharge = {{ "Cs-137" = {second}, "Co-60" = 1e9 }}
[sites.village]
distance = 5000
pathways = ["fish", "beach"]
"""
    return load(folder, text)._model


@pytest.mark.parametrize("studied", AS_STUDIED)
def test_water_follows_the_period_of_each_outfall(tmp_path, studied):
    model = water(tmp_path, studied, 1e9)
    assert model.operation.releases["discharge.lower.Co-60"] == Release("Co-60", "lower")
    then = {"discharge.upper.Cs-137": 7e9, "discharge.lower.Cs-137": 2e8}
    outputs = ["water_activity", "sediment_activity", "fish_activity", "site_dose", "dose"]
    expected = values(water(tmp_path, 7e9, 2e8), outputs)
    for found, wanted in zip(predicted(model, outputs, then), expected, strict=True):
        close(found, wanted, 1e-12)


@pytest.mark.parametrize(
    ("name", "outputs"),
    [
        ("facility", ["air.air_activity", "air.soil_specific_activity", "river.fish_activity"]),
        ("pet_centre", ["receptor_dose"]),
        ("hospital_iodine", ["air_dose"]),
        ("boundary_compliance", ["highest_concentration"]),
    ],
)
def test_a_third_of_every_release_gives_a_third_of_what_is_measured(name, outputs):
    model = ud.load_study(STUDIES / f"{name}.toml")._model
    nominal = {each.name: each.nominal for each in model.parameters}
    then = {key: nominal[key] / 3 for key in model.operation.releases}
    for found, whole in zip(predicted(model, outputs, then), values(model, outputs), strict=True):
        assert np.nansum(whole) > 0
        close(found, whole / 3, 2e-5)
    if name == "facility":
        assert {each.part for each in model.operation.releases.values()} == {"air", "river"}


def test_the_sludge_follows_the_discharge_and_the_patients_of_the_period(tmp_path):
    text = """
model = "medical"
[sludge]
daily_mass = "700 t"
distance = 2
hours = 2000
discharge = { "Tc-99m" = 1e9 }
patients.ward = { nuclide = "I-131", per_week = 6, activity = 4e9, therapy = "thyroid_cancer" }
"""
    model = load(tmp_path, text)._model
    names = {each: name for name, each in model.operation.releases.items()}
    then = {names[Release("Tc-99m", "sludge")]: 1e8, names[Release("I-131", "ward")]: 3}
    (found,), (whole,) = (predicted(model, ["sludge_activity"], each) for each in (then, None))
    close(found / whole, [0.1, 0.5], 1e-12)


@pytest.mark.parametrize(
    ("name", "output", "where"),
    [
        ("benzene_multimedia", "highest_intake", {}),
        ("hospital_iodine", "sludge_activity", {"nuclide": "I-131"}),
        ("boundary_compliance", "highest_concentration", {"emission": "boiler: SO2"}),
    ],
)
def test_a_model_with_no_ground_can_be_calibrated(name, output, where):
    study = ud.load_study(STUDIES / f"{name}.toml")
    target = study._model.description.target(output, where)
    nominal = study._model.description.pick(target, values(study._model, [output])[0][None])[0]
    table = {"output": output, "where": where, "values": [0.8 * nominal] * 3, "gsd": 1.1}
    model = study.configure(observations=[table | {"shared_gsd": 1}])._model
    inputs = drawn(model, Design(400, 1, "lhs", 400), 0)
    close(np.median(Evaluator(model, [output]).series(target, inputs)), 0.8 * nominal, 0.05)
