from dataclasses import replace

import pytest

import uncertain_dose as ud
from tests.support import PRODUCT, product
from uncertain_dose.engine.repeats import repeats


@pytest.mark.parametrize(
    ("stated", "factor", "shift", "expected"),
    [
        ({}, 1 + 5e-6, 0, True),
        ({}, 1 + 5e-5, 0, False),
        ({"repeats_to": 1e-2}, 1.005, 0, True),
        ({"repeats_to": 1e-2}, 1.02, 0, False),
        ({"repeats_within": 0.5}, 1, 0.4, True),
        ({"repeats_within": 0.5}, 1, 0.6, False),
    ],
)
def test_an_output_repeats_as_well_as_the_model_says(stated, factor, shift, expected):
    ensemble = ud.Study(product, PRODUCT).run(samples=10)
    description = ensemble.description
    said = replace(description, outputs={"y": replace(description.outputs["y"], **stated)})
    again = {"y": ensemble.values("y")[[2, 7]] * factor + shift}
    assert repeats(ensemble, [2, 7], again, said) is expected
