"""The shipped example of a calibration on real measurements, as docs/validation.md reports it."""

import re

import numpy as np
import pandas as pd
import pytest

import uncertain_dose as ud
from tests.support import STUDIES, near, shipped
from tests.validation.field import prairie_grass_sectors, score
from tests.validation.page import PAGE

NEAR, FAR = "[100, 200]", "[400, 800]"
#: How far each column of the table may move with the random numbers.
SAMPLING = np.array([0.02, 0.02, 0.15, 1, 1, 1])
MEANS = pd.read_csv(STUDIES / "prairie_grass_sectors.csv", comment="#")


def scored(ensemble, arcs):
    """The model's own band, with no error of a post: as in the page's first table."""
    tested = MEANS[MEANS.arc_m.isin(arcs)]
    cells = [ensemble.values("receptor_dilution", {"receptor": name}) for name in tested.receptor]
    low, middle, high = np.percentile(cells, [5, 50, 95], axis=1).reshape(3, -1)
    measured = tested.dilution.to_numpy()
    ratio = np.log(measured / middle)
    return (
        np.exp(ratio.mean()),
        np.exp(ratio.std()),
        np.exp(np.log(high / low).mean()),
        ((low <= measured) & (measured <= high)).sum(),
        (measured > high).sum(),
    )


def test_the_sector_means_before_calibration():
    assert score("Prairie Grass, sector means", prairie_grass_sectors()) in PAGE


@pytest.mark.filterwarnings("ignore:A post reads")
@pytest.mark.parametrize("held_out", [(400, 800), (100, 200)])
def test_the_arcs_that_were_held_out(held_out, tmp_path):
    swap = [(NEAR, "?!"), (FAR, NEAR), ("?!", FAR)] * (held_out == (100, 200))
    study = ud.load_study(shipped("prairie_grass", tmp_path, *swap))
    before, after = study.configure(observations=[]).run(), study.run()
    tested = [each for each in after.calibration.observations if each.is_held_out]
    assert len(tested) == 10 and not after.calibration.is_doubtful
    assert all(each.startswith("A post reads") for each in after.calibration.warnings)
    for stage, ensemble, bands in (
        ("before", before, [each.prior.value for each in tested]),
        ("after", after, [each.posterior.value for each in tested]),
    ):
        inside = sum(each.inside(band) for each, band in zip(tested, bands, strict=True))
        line = re.search(r"\| {} and {} \| {} \|(.*)\|".format(*held_out, stage), PAGE)[1]
        shown = np.array(line.split("|"), float)
        near((np.array([*scored(ensemble, held_out), inside]) - shown) / SAMPLING, 0, 1)
