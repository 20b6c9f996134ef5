"""What users stored with a released version must open whole in every later one."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import uncertain_dose as ud
from tests.support import ROOT, STUDIES, cli, close
from uncertain_dose.engine import store

FORMAT_1 = ROOT / "tests/fixtures/format1"
FORMAT_2 = ROOT / "tests/fixtures/format2"
FORMAT_3 = ROOT / "tests/fixtures/format3"


def test_a_format_1_ensemble_opens_whole():
    ensemble = ud.open_ensemble(FORMAT_1 / "ensemble.h5")
    activity = 1e-9 * ensemble.input("discharge.Cs-137")
    fish = activity * 1.3e-8 * ensemble.input("fish.Cs") * ensemble.input("diet.fish")
    close(ensemble.values("dose_by_nuclide", {"pathway": "fish"})[:, 0], fish, 1e-12)
    close(ensemble.nominal("mua", {"pathway": "fish"}), 5e-5 / (1.3e-8 * 2.5 * 20), 1e-12)
    close(ensemble.percentile("dose", 95).value, np.percentile(ensemble.values("dose"), 95), 1e-12)
    summary = ensemble.summary()
    assert (summary["samples"], len(summary["criteria"])) == (200, 2)
    assert all(
        summary[key]
        for key in ("sensitivity", "importance", "two_dimensions", "correlations", "replays")
    )
    assert ensemble.provenance["study"] == (FORMAT_1 / "study.toml").read_text("utf-8")


def test_its_report_is_rebuilt_and_its_study_still_runs(tmp_path):
    shutil.copy(FORMAT_1 / "ensemble.h5", tmp_path)
    assert cli("report", tmp_path).exit_code == 0
    assert {"two_dimensions", "sobol_groups", "mua"} <= {
        file.stem for file in tmp_path.glob("figures/*")
    }
    stored, again = ud.open_ensemble(tmp_path), ud.load_study(FORMAT_1 / "study.toml").run()
    close(again.nominal("dose"), stored.nominal("dose"), 1e-12)
    close(again.input("kd.Cs"), stored.input("kd.Cs"), 1e-12)


def test_it_is_replayed_and_extended_though_the_model_has_gained_outputs(tmp_path):
    stored, study = ud.open_ensemble(FORMAT_1), ud.load_study(FORMAT_1 / "study.toml")
    assert set(study.outputs) > set(stored.description.outputs)
    close(study.replay(stored, 7).outputs["dose"], stored.values("dose")[7], 1e-9)
    longer = study.run(extend=stored, samples=400)
    close(longer.values("dose")[:200], stored.values("dose"), 1e-9)
    assert longer.values("dose_by_age").shape[0] == 400


def test_a_format_2_ensemble_opens_whole_with_its_messages(tmp_path):
    ensemble = ud.open_ensemble(FORMAT_2 / "ensemble.h5")
    activity = 1e-9 * ensemble.input("discharge.Cs-137")
    fish = activity * 1.3e-8 * ensemble.input("fish.Cs") * ensemble.input("diet.fish")
    close(ensemble.values("dose_by_nuclide", {"pathway": "fish"})[:, 0], fish, 1e-12)
    summary = ensemble.summary()
    assert all(summary[key] for key in ("sensitivity", "two_dimensions", "verification", "notes"))
    assert ensemble.provenance["study"] == (FORMAT_2 / "study.toml").read_text("utf-8")
    shutil.copy(FORMAT_2 / "ensemble.h5", tmp_path)
    assert cli("report", tmp_path, "--lang", "ru").exit_code == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<math" in page and "РБ-126-21" in page


def test_a_format_3_ensemble_opens_whole_with_its_rounding():
    ensemble = ud.open_ensemble(FORMAT_3)
    where = {"nuclide": "Cs-137", "pathway": "fish"}
    by_activity = 1.3e-8 * ensemble.input("fish.Cs") * ensemble.input("diet.fish")
    fish = 1e-9 * ensemble.input("discharge.Cs-137") * by_activity
    close(ensemble.values("dose_by_nuclide", where), fish, 2**-13)
    close(ensemble.values("mua", where), 5e-5 / by_activity, 2**-20)
    errors = [ensemble.storage_error(name) for name in ("dose", "mua", "dose_by_nuclide")]
    assert errors == [0, 2**-20, 2**-13]
    summary = ensemble.summary()
    kept = ("sensitivity", "two_dimensions", "verification", "replays", "small_chances")
    assert all(summary[key] for key in kept)
    assert ensemble.provenance["study"] == (FORMAT_3 / "study.toml").read_text("utf-8")


@pytest.mark.parametrize(("folder", "number"), [(FORMAT_2, 2), (FORMAT_3, 3)])
def test_it_is_replayed_and_extended_and_added_analyses_keep_its_format(tmp_path, folder, number):
    stored, study = ud.open_ensemble(folder), ud.load_study(folder / "study.toml")
    close(study.replay(stored, 7).outputs["dose"], stored.values("dose")[7], 1e-9)
    longer = study.run(extend=stored, samples=stored.samples + 20)
    for name in stored.datasets:
        close(longer.rows(name, 0, stored.samples), stored.rows(name, 0, stored.samples), 1e-9)
    copy = Path(shutil.copy(stored.path, tmp_path))
    store.write_records(copy, analyses=stored.results.to_plain())
    with h5py.File(copy) as file:
        assert file.attrs["format"] == number


def test_an_extension_takes_no_digit_from_a_file_that_was_exact(monkeypatch):
    study = ud.load_study(STUDIES / "npp_stack.toml")
    with monkeypatch.context() as older:
        older.setattr("uncertain_dose.workflow.run.roundings", lambda *_: {})
        exact = study.run(samples=20)
    longer = study.run(extend=exact, samples=30)
    assert (longer.values("dose_map")[:20] == exact.values("dose_map")).all()
    assert study.run(samples=20).storage_error("dose_map") > 0
