"""Each model's limits, tried on new realisations: right ones pass, and wrong ones are caught."""

import json

import pytest

from tests.models.facility.test_model import BOTH, write_air, write_river
from tests.support import air_study, close, load, one_cell, stack
from uncertain_dose.analysis.verification import verify
from uncertain_dose.engine.runner import Runner
from uncertain_dose.report.analyses.verification import VERDICTS

QUIET = "\n[sensitivity]\nmethods = []\n"
WATER = """model = "water"
quota = "50 µSv/a"
[outfalls.upper]
discharge = { "Cs-137" = { nominal = 2e9 } }
[outfalls.lower]
distance = 500
discharge = { "Cs-137" = 1e9, "Sr-90" = 1e9 }
[river]
flow = { nominal = "60 m3/s" }
width = 60
depth = 2
dispersion = 0.05
[sites.bay]
distance = 1500
pathways = ["fish"]
[sites.town]
distance = 12000
pathways = ["drinking"]
[groups.anglers]
sites = ["bay"]
diet = { fish = { nominal = 40 } }
[groups.townsfolk]
sites = ["town"]
[diet]
fish = { nominal = 20 }
"""
SEWER = """model = "medical"
[sludge]
daily_mass = { nominal = "700 t" }
distance = { nominal = "2 m" }
hours = { nominal = "2000 h" }
discharge = { "I-131" = { nominal = "1e8 Bq/d" } }
"""
HOSPITAL_AIR = """[air]
releases = { "I-131" = { nominal = "2000 Bq/a" } }
height = "10 m"
distance = "500 m"
wind_speed = { nominal = "2.3 m/s" }
frequency = { nominal = 0.29 }
"""


def air(folder, limits="margin = 0"):
    body = stack('"Cs-137" = { nominal = 2e9 }') + f"[limits]\n{limits}"
    return air_study(body, top='quota = "100 µSv/a"', weather=one_cell(folder))


def facility(folder, shares=""):
    write_air(folder, "[limits]\nmargin = 0\n[limits.organs.skin]"), write_river(folder)
    return BOTH + shares


STUDY = {
    "air": air,
    "water": lambda _: WATER,
    "water, by a cap": lambda _: WATER + '[caps]\nsediment = { "Cs-137" = "10 Bq/kg" }',
    "medical": lambda _: SEWER + HOSPITAL_AIR,
    "facility": facility,
    "facility, by shares": lambda folder: facility(folder, "shares = { air = 0.3, river = 0.6 }"),
}


def run(folder, text, samples=1000):
    study = load(folder, text + QUIET)
    return study, study.run(samples=samples, analyses=True)


@pytest.mark.parametrize("name", STUDY)
def test_right_limits_pass_and_those_too_high_are_caught(tmp_path, name):
    study, ensemble = run(tmp_path, STUDY[name](tmp_path))
    found = ensemble.results.verification
    assert found.verdict in ("consistent", "confirmed") and found.samples == 250
    high = {limit: 5 * factor for limit, factor in found.factors.items()}
    apart = len(found.promises) > 1  # else one factor sets all the limits
    for raised in [{limit: high[limit]} for limit in high] if apart else [high]:
        wrong = verify(study._model, found.factors | raised, ensemble.design, 250, Runner())
        assert wrong.verdict == "refuted"


@pytest.mark.parametrize("name", STUDY)
def test_with_nothing_uncertain_the_binding_constraint_is_just_reached(tmp_path, name):
    _, ensemble = run(tmp_path, STUDY[name](tmp_path) + '\n[run]\nfix = ["all"]', 20)
    found = ensemble.results.verification
    close(max(each.p95.value / each.at_most for each in found.constraints), 1, 2e-3)
    assert all(each.kept.value == 1 for each in found.promises)


def test_a_stricter_nominal_limit_is_the_one_tried_and_its_margin_is_not_in_the_dose(tmp_path):
    _, ensemble = run(tmp_path, air(tmp_path, "margin = 0.5") + '\n[run]\nfix = ["all"]', 20)
    found = ensemble.results.verification
    close(found.factors["permissible_release"], ensemble.nominal("limit_factor"), 1e-12)
    close(found.constraints[0].p95.value, 1e-4 / 1.5, 1e-5)


def test_the_dose_is_that_of_a_study_with_its_discharges_typed_at_the_limits(tmp_path):
    _, ensemble = run(tmp_path, WATER + "[verification]\nsamples = 20000")
    upper, lower = ensemble.statistics("outfall_permissible_discharge")["stricter"]
    typed = WATER.replace("{ nominal = 2e9 }", str(upper[0])).replace(
        '1e9, "Sr-90" = 1e9', f'{lower[0]}, "Sr-90" = {lower[1]}'
    )
    direct = load(tmp_path, typed).run(samples=20_000).percentile("dose", 95)
    found = ensemble.results.verification.constraints[0].p95
    assert found.low < direct.high and direct.low < found.high < 1.1 * found.low


@pytest.mark.parametrize(
    "text", [WATER + "[verification]\nsamples = 0", WATER.replace('quota = "50 µSv/a"', "")]
)
def test_there_is_none_if_it_is_turned_off_or_there_are_no_limits(tmp_path, text):
    assert "verification" not in run(tmp_path, text, 20)[1].summary()


def test_the_summary_and_the_report_give_the_verdict(tmp_path):
    load(tmp_path, SEWER + QUIET).run(samples=1000, out=tmp_path / "out")
    found = json.loads((tmp_path / "out" / "summary.json").read_text("utf-8"))["verification"]
    assert found["constraints"][0]["at_most"] == 3e-4
    assert str(VERDICTS[found["verdict"]]) in (tmp_path / "out" / "report.html").read_text("utf-8")


class Interrupted(Exception):
    pass


def test_a_facility_resumes_inside_the_verification_with_the_same_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr("uncertain_dose.workflow.reporting.Report.write", lambda *_: None)
    text = facility(tmp_path, "shares = { air = 0.5, river = 0.5 }")
    study, whole = run(tmp_path, text, 100)

    def stop(step, done, _):
        if step == "Verification of the limits" and done == 4:
            raise Interrupted

    with pytest.raises(Interrupted):
        study.run(samples=100, out=tmp_path / "out", progress=stop)
    assert len(list((tmp_path / "out" / ".unfinished").glob("*.npz"))) == 10 + 4
    resumed = load(tmp_path, text + QUIET).run(samples=100, out=tmp_path / "out", resume=True)
    assert resumed.results.verification == whole.results.verification
    assert resumed.values("dose").tolist() == whole.values("dose").tolist()
