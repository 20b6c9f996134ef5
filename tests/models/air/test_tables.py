"""The plume at the named places alone gives what the whole table gives there."""

import pytest

import uncertain_dose as ud
from tests.models.periods import in_period, values
from tests.support import STUDIES, air_study, close, load, receptors, stack
from uncertain_dose.models.air.measurables import MEASURABLES

OUTPUTS = [
    *(place + name for place in ("", "farm_") for name in MEASURABLES),
    *(f"receptor_{name}" for name in ("dilution", "dry_deposition", "wet_deposition", "dose")),
    *("receptor_dose_by_person", "receptor_dose_by_nuclide"),
]
PLACES = f"""{receptors(700, 2500)}food_from = "dairy"
[receptors.east]
sector = "E"
distance = 2500
[farms.dairy]
sector = "SW"
distance = 6000
"""
STACK = stack(
    '"Cs-137" = 2e9\n"Kr-88" = 1e12\n"Xe-138" = 1e12\n"I-131 organic" = 1e9\n"H-3" = 1e12'
)
WAKE = "height = 25\neast = 120\nbuilding = { height = 20, width = 40 }"
OTHERS = stack('"Co-60" = 1e9', WAKE, "vent") + stack('"U-238" = 1e8', "side = 80", "heap")
HILL = "[sources.stack.terrain.N]\ndistance = [0, 800, 1600, 2400, 3200]\nheight = [0, 10, 40, 70, 80]\n"


def with_rose(text):
    rose = "rose = [10, 8, 12, 15, 20, 15, 10, 10]\ncalms = 10\nmean_speed = 3"
    return "\n".join(rose if line.startswith("file =") else line for line in text.splitlines())


def agrees(model, outputs):
    lighter, names = in_period(model, outputs)
    assert not any(g.endswith("transport") for s in lighter.leading_to(names) for g in s.gives)
    for found, whole in zip(values(lighter, names, 12), values(model, outputs, 12), strict=True):
        close(found, whole, 1e-5)
    ordinary = {name for s in model.leading_to(model.description.outputs) for name in s.gives}
    assert not any("places alone" in name for name in ordinary)


@pytest.mark.parametrize(
    "text",
    [
        air_study(STACK + PLACES),
        air_study(STACK + HILL + OTHERS + PLACES),
        air_study(STACK + OTHERS + PLACES + '[method]\ncloud = "finite"'),
        with_rose(air_study(STACK + OTHERS + PLACES)),
    ],
    ids=["daughters", "hill, wake and area", "overhead", "handbook"],
)
def test_the_places_alone(tmp_path, text):
    agrees(load(tmp_path, text)._model, OUTPUTS)


def test_the_places_alone_in_a_facility():
    model = ud.load_study(STUDIES / "facility.toml")._model
    agrees(model, [f"air.{name}" for name in OUTPUTS if "farm" not in name])
