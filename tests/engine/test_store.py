import hashlib

import h5py
import pytest
import xarray

import uncertain_dose as ud
from tests.support import PRODUCT, STUDIES, close, product


def test_xarray_opens_it_and_it_stands_alone():
    ensemble = ud.load_study(STUDIES / "npp_stack.toml").run(samples=30, seed=4)
    with xarray.open_dataset(ensemble.path, engine="h5netcdf") as data:
        assert data["dose_map"].dims == ("realisation", "sector", "distance")
        assert (data["dose"].attrs["units"], data["distance"].attrs["units"]) == ("Sv/a", "m")
        assert (data.attrs["format"], data.attrs["seed"]) == (3, 4)
        close(data["dose_by_nuclide"].sum(["nuclide", "pathway"]), data["dose"], 2**-13)
        close(data["inputs"].sel(parameter="weather.rain"), ensemble.input("weather.rain"), 0)
    table = "syktyvkar_frequencies.csv"
    digest = hashlib.sha256((STUDIES / table).read_bytes()).hexdigest()
    assert ensemble.provenance["files"] == {table: digest}
    assert ensemble.provenance["study"] == (STUDIES / "npp_stack.toml").read_text("utf-8")


def test_files_that_cannot_be_read_are_explained(tmp_path):
    with pytest.raises(ud.InputError, match="no such file"):
        ud.open_ensemble(tmp_path)
    (tmp_path / "ensemble.h5").write_text("text")
    with pytest.raises(ud.InputError, match="not an ensemble"):
        ud.open_ensemble(tmp_path)
    ensemble = ud.Study(product, PRODUCT).run(samples=10)
    with h5py.File(ensemble.path, "r+") as file:
        file.attrs["format"] = 99
    with pytest.raises(ud.InputError, match="upgrade"):
        ud.open_ensemble(ensemble.path)


def test_a_temporary_ensemble_is_removed_with_its_object():
    path = ud.Study(product, PRODUCT).run(samples=10).path
    assert not path.exists()
