"""`[[observations]]`: the keys, and what several tables draw once."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import uncertain_dose as ud
from tests.support import STUDIES, SYKTYVKAR, air_study, close, load, one_cell, receptors, stack

RELEASES = (
    '"Cs-137" = 2e9\n"Co-60" = 1e9\n"Kr-85" = 1e12\n"I-131 elemental" = 1e9\n"I-131 organic" = 1e9'
)
AIR = {
    "output": "air_activity",
    "where": {"receptor": "at1000", "nuclide": "Co-60"},
    "values": ["12 µBq/m3", "<5 µBq/m3"],
    "gsd": 1.5,
}
STATED = AIR | {"releases": {"Co-60": "0.25 GBq/a"}}
OWN = {"output": "c", "values": [2.0, 3.1], "gsd": 1.3}
LAKE = """
model = "water"
[discharge]
"Cs-137" = "2 GBq/a"
[sites.shore]
pathways = ["beach", "fish"]
dilution = "1e-9 a/m3"
"""


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    return load(folder, air_study(stack(RELEASES) + receptors(1000, 3000)))


@pytest.fixture(scope="module")
def own():
    inputs = {"x": ud.LogNormal(gm=1, gsd=3), "q": "2 GBq/a"}
    return ud.Study(lambda x, q: {"c": x * q, "none": 0 * x}, inputs, units={"c": "Bq/m3"})


def at(nuclide, receptor="at1000", **keys):
    return AIR | {"where": {"receptor": receptor, "nuclide": nuclide}} | keys


def sampled(study, *tables):
    return study.configure(observations=tables)._file.sampled


def predicted(study, *tables):
    return study.configure(observations=tables).nominal()["predicted_measurement"]


def added(study, *tables):
    parameters = study.configure(observations=tables).parameters
    return {name: row for name, row in parameters.items() if name not in study.parameters}


def warned(study, *tables):
    return [w for w in study.configure(observations=tables).warnings if w not in study.warnings]


def refusal(study, *tables):
    with pytest.raises(ud.InputError) as error:
        study.configure(observations=tables)
    return error.value


def test_values_in_any_spelling(plant):
    values = ["12 мкБк/м3", "менее 0,005 мБк/м3", "8 ± 2 µBq/m3"]
    (found,) = sampled(plant, at("⁶⁰Со", "AT1000", values=values))
    close(found.observation.series.values, [12e-6, 5e-6, 8e-6], 1e-12)
    assert found.observation.series.censored == (False, True, False)
    assert str(found.observation.title) == "Air: at1000, Co-60"


def test_russian_foods_and_sectors(plant):
    milk = at("Cs-137", output="food_activity", values=[0.1])
    milk["where"]["food"] = "Молоко"
    on_map = {"output": "dose_map", "where": {"sector": "ССВ", "distance": "0.5 km"}}
    first, second = sampled(plant, milk, AIR | on_map | {"values": "1 мкЗв/год"})
    assert first.observation.target.where["food"] == "milk"
    assert second.observation.target.where == {"sector": "NNE", "distance": 500}


def test_milk_may_be_given_by_the_litre(plant):
    milk = at("Cs-137", output="food_activity", values=["40 мБк/л"], background="0.01 Bq/kg")
    milk["where"]["food"] = "milk"
    (found,) = sampled(plant, milk)
    close([*found.observation.series.values, found.background.nominal], [0.04, 0.01], 1e-12)
    assert "a bare number" in str(refusal(plant, milk | {"background": 10}))
    milk["where"]["food"] = "meat"
    assert "wrong kind of unit" in str(refusal(plant, milk))


def test_a_substance_is_released_under_its_own_name():
    study = ud.load_study(STUDIES / "boundary_compliance.toml")
    table = OWN | {"output": "highest_concentration", "where": {"emission": "boiler: SO2"}}
    one, two = (predicted(study, table | {"releases": {"SO2": f"{x} g/s"}}) for x in (1, 2))
    close(two, 2 * one, 1e-9)


def test_pathways_are_added_up(plant):
    table = at("Co-60", output="receptor_dose_by_nuclide", values=["1 µSv/a"])
    (found,) = sampled(plant, table)
    nuclide = plant._model.description.dimensions["nuclide"].labels.index("Co-60")
    assert "pathway" not in found.observation.target.where
    close(predicted(plant, table), plant.nominal()["receptor_dose_by_nuclide"][0, nuclide].sum())


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"gsd": None}, "gsd: this key is required"),
        ({"gsd": 1}, "gsd: this is a factor above 1"),
        ({"gsd": 30}, "gsd: this is a factor above 1"),
        ({"shared_gsd": 0.3}, "shared_gsd: this is a factor from 1"),
        ({"values": []}, "values: give at least 1"),
        ({"values": None}, "either values, or a file"),
        ({"values": [0]}, "values[1]: a measured value must be above 0; if nothing was detected"),
        ({"values": [1e-5, "-2 Bq/m3"]}, "values[2]: a measured value must be above 0"),
        ({"values": ["<0"]}, "a detection limit must be above 0"),
        ({"values": ["ND"]}, "'ND' has no detection limit"),
        ({"values": [1e-5, math.nan]}, "values[2]: this value is missing"),
        ({"values": ["12 µBq/m3", 15]}, "values: a bare number would be in Bq/m3"),
        ({"values": ["12 Bq/kg"]}, "wrong kind of unit"),
        ({"background": 3}, "background: a bare number would be in Bq/m3"),
        ({"background": "-1 µBq/m3"}, "background: -1"),
        ({"background": {"nominal": "1 µBq/m3"}}, "no default spread"),
        ({"background": {"Sr-90": 0}}, "there is no nuclide 'Sr-90'"),
        ({"backgrond": 0}, "did you mean 'background'"),
        ({"sheet": "2023"}, "only a file takes sheet"),
        ({"where": {"nuclide": "Co-60"}}, "where: 'air_activity' has a value for each receptor"),
        ({"where": {"post": "a", "nuclide": "Co-60"}}, "has no dimension 'post'"),
        ({"where": {"receptor": ["at1000", "at3000"], "nuclide": "Co-60"}}, "one receptor"),
        ({"output": "air_activty"}, "did you mean 'air_activity'"),
        ({"output": "dose", "where": {}, "values": [3]}, "a bare number is in Sv/a"),
        ({"years": 12}, "years: 'air_activity' does not depend on the years"),
        ({"years": 2015}, "years: a bare 2015 is in a"),
        ({"releases": {"I-131": "1 GBq/a"}}, '"stack"."I-131 elemental"'),
        ({"releases": {"Sr-90": "1 GBq/a"}}, "no release of Sr-90"),
        ({"releases": {"vent": {"Co-60": 1e9}}}, "no source called 'vent'"),
        ({"releases": {"Co-60": 1e9, "60Co": 1e9}}, "given twice"),
        ({"releases": {"Co-60": "-1 GBq/a"}}, "is impossible"),
        ({"releases": {"Co-60": 0}}, "the model gives 0 for air_activity[at1000, Co-60]"),
    ],
)
def test_one_fault_names_its_place_and_fix(plant, keys, text):
    error = refusal(plant, AIR | keys)
    assert len(error.faults) == 1 and str(error).startswith("observations[1]: ")
    assert text in str(error)


def test_independent_faults_come_at_once(tmp_path):
    tables = """
[[observations]]
output = "water_activity"
values = [0, "3 kg"]
gsd = 0.2
colour = "red"
releases = { "Co-60" = 1e9 }
[[observations]]
output = "nothing"
values = [1]
"""
    with pytest.raises(ud.InputError) as error:
        load(tmp_path, LAKE + tables + "[run]\nsamples = -1\n")
    places = [fault.places[1] for fault in error.value.faults]
    assert places == ["run.samples", *["observations[1]"] * 5, *["observations[2]"] * 2]


def test_a_limit_cannot_be_observed(tmp_path):
    study = load(tmp_path, 'quota = "50 µSv/a"' + LAKE)
    outputs = study._model.description.outputs
    limit = next(name for name, output in outputs.items() if output.is_limit)
    assert "is a limit" in str(refusal(study, OWN | {"output": limit}))


def test_a_gap_is_refused(tmp_path):
    body = stack('"H-3" = 1e12') + receptors(1000)
    study = load(tmp_path, air_study(body, weather=one_cell(tmp_path)))
    assert "has no value for" in str(refusal(study, OWN | {"output": "deposition"}))


def test_a_cell_that_is_always_zero_needs_a_background_or_no_detection(own):
    table = OWN | {"output": "none"}
    assert "the model gives 0" in str(refusal(own, table))
    assert "the model gives 0" in str(refusal(own, table | {"background": 0}))
    assert predicted(own, table | {"background": 2}) == 2
    assert predicted(own, table | {"values": ["<1"]}) == 0
    step = ud.Study(lambda x: {"c": np.maximum(x - 2, 0)}, {"x": ud.LogNormal(gm=1, gsd=2)})
    assert predicted(step, OWN) == 0


def test_a_post_has_one_error_for_all_nuclides_and_periods(plant):
    tables = [AIR, at("Cs-137"), STATED | {"values": [1e-5]}, at("Co-60", "at3000")]
    errors = {name: row for name, row in added(plant, *tables).items() if ".error." in name}
    assert list(errors) == [f"observations.error.air_activity.at{x}" for x in (1000, 3000)]
    for row in errors.values():
        close(row["p5_p95"][1], 1.5**1.644854)
        assert row["standing"] == "judgement" and row["nominal"] == 1
    titles = [str(each.observation.title) for each in sampled(plant, *tables)]
    assert titles[::2] == ["Air: at1000, Co-60, period 1", "Air: at1000, Co-60, period 2"]
    error = refusal(plant, AIR, at("Cs-137", shared_gsd=1))
    assert "observations[2]: shared_gsd: this is 1, but observations[1] has 1.5" in str(error)


def test_a_built_in_output_without_a_place_has_one_error_for_all_tables():
    hospital = ud.load_study(STUDIES / "hospital_iodine.toml")
    years = [{"output": "sludge_activity", "values": [value], "gsd": 1.5} for value in (40, 60)]
    assert list(added(hospital, *years)) == ["observations.error.sludge_activity"]


def test_each_table_of_a_function_has_its_own_error(own):
    assert not added(own, OWN)
    found = added(own, OWN | {"shared_gsd": 1.2}, OWN | {"shared_gsd": 2, "values": [1]})
    assert list(found) == ["observations.error.c.table1", "observations.error.c.table2"]
    assert {row["standing"] for row in found.values()} == {"user"}


def test_a_background_that_is_stated_alike_is_drawn_once(plant):
    first, same, other = (
        {"dist": "lognormal", "gm": gm, "gsd": 2} for gm in ("1 µBq/m3", "0.001 mBq/m3", "2 µBq/m3")
    )
    found = sampled(
        plant,
        at("Cs-137", background=first),
        at("Cs-137", "at3000", background={"137Cs": same}),
        at("Cs-137", background=other, values=[1e-5]),
        at("Co-60", background=first),
    )
    names = [each.background.name.split(".")[-1] for each in found]
    assert names == ["Cs-137", "Cs-137", "Cs-137 (2)", "Co-60"]


def test_the_prediction_takes_the_period_and_the_background(plant):
    (cell,) = predicted(plant, AIR)
    close(predicted(plant, STATED | {"background": "3 µBq/m3"}), cell / 4 + 3e-6, 1e-6)


@pytest.mark.parametrize(
    "releases",
    [
        {"stack": {"60Co": "250 МБк/год"}},
        {"Co-60": ["0.1 GBq/a", "0.4 GBq/a"]},
        {"Co-60": {"years": [0.1, 0.4], "unit": "GBq/a"}},
        {"Co-60": {"nominal": 2.5e8}},
        {"Co-60": "0.25 ± 0.05 GBq/a"},
        {"Co-60": ud.LogNormal(gm="0.25 GBq/a", gsd=1.2)},
        {"stack": pd.Series({"Co-60": 2.5e8})},
    ],
)
def test_ways_to_write_a_release(plant, releases):
    (found,) = sampled(plant, AIR | {"releases": releases})
    close(found.period.releases["release.stack.Co-60"].nominal, 2.5e8, 1e-9)


def test_releases_from_a_file(plant, tmp_path):
    (tmp_path / "q.csv").write_text("Нуклид;Выброс, ГБк/год\nCo-60;0,25\n", "utf-8")
    (found,) = sampled(plant, AIR | {"releases": {"from_file": tmp_path / "q.csv"}})
    close(found.period.releases["release.stack.Co-60"].nominal, 2.5e8, 1e-9)


def test_a_release_that_lacks_its_unit_is_doubted(plant):
    (text,) = warned(plant, AIR | {"releases": {"Co-60": 0.25}})
    assert "observations[1].releases.Co-60" in text and "unlikely" in text


def test_several_sources_must_be_named(tmp_path):
    body = stack() + stack(name="vent") + receptors(1000)
    study = load(tmp_path, air_study(body, weather=one_cell(tmp_path)))
    table = at("Cs-137", background=0)
    assert '"vent"."Cs-137"' in str(refusal(study, table | {"releases": {"Cs-137": 1e9}}))
    one = table | {"releases": {"vent": {"Cs-137": 0}}}
    close(predicted(study, one), predicted(study, table) / 2, 1e-6)
    assert "releases of the period" in warned(study, one)[0]


def test_the_period_of_a_function_is_its_parameters(own):
    close(predicted(own, OWN | {"releases": {"q": "500 MBq/a"}}), 0.5)
    assert "did you mean 'q'" in str(refusal(own, OWN | {"releases": {"qq": 1}}))
    assert "no years of operation" in str(refusal(own, OWN | {"years": 3}))


def test_the_same_values_do_not_count_twice(plant):
    again = AIR | {"values": ["<0.005 mBq/m3", "12 µBq/m3"], "held_out": True}
    assert "also in observations[1]" in str(refusal(plant, AIR, again))
    assert len(sampled(plant, AIR, STATED)) == 2
    three = {"values": [1e-5, 2e-5, 3e-5]}
    assert "count twice" in str(refusal(plant, AIR | three, STATED | three))


@pytest.mark.parametrize(
    "values",
    [(2, 3), np.array([2, 3], np.float32), pd.Series([2.0, 3.0], ["a", "b"]), [np.int64(2), 3]],
)
def test_values_from_python(own, values):
    (found,) = sampled(own, OWN | {"values": values, "unit": "Bq/L", "gsd": np.float64(1.3)})
    close(found.observation.series.values, [2000, 3000], 1e-12)


@pytest.mark.parametrize(
    "background",
    [
        ud.LogNormal(gm="2 mBq/L", gsd=2),
        ud.LogNormal(gm=2, gsd=2),
        stats.lognorm(math.log(2), 0, 2),
    ],
)
def test_distributions_from_python(own, background):
    (row,) = added(own, OWN | {"background": background}).values()
    close([row["nominal"], row["p5_p95"][1]], [2, 2 * 2**1.644854])


def test_configuring_keeps_replaces_and_removes(own):
    study = own.configure(observations=[OWN])
    assert study.configure(run={"seed": 2}).fix("q")._model.observations
    assert not study.configure(observations=[])._model.observations
    with pytest.raises(ud.InputError, match="must be a list"):
        own.configure(observations=OWN)


def test_one_warning_for_each_kind_and_none_in_the_prior(plant):
    tables = [at("Cs-137"), at("Cs-137", "at3000"), AIR]
    background, releases = warned(plant, *tables)
    assert "No background" in background and "at3000" in background and "Co-60" not in background
    assert "Give `releases` for Cs-137, Co-60" in releases
    study = plant.configure(observations=tables)
    assert tuple(map(str, study._file.prior.description.warnings)) == plant.warnings
    assert not warned(plant, STATED, at("Cs-137", held_out=True))
    assert not warned(plant, at("Cs-137", background=0, releases={"Cs-137": 1e9}))


def test_only_releases_that_matter_are_asked_for(plant):
    dose = {"output": "receptor_dose", "where": {"receptor": "at1000"}, "values": ["1 µSv/a"]}
    background, releases, *_ = warned(plant, AIR | dose)
    shares = np.nansum(plant.nominal()["receptor_dose_by_nuclide"][0], axis=1)
    labels = plant._model.description.dimensions["nuclide"].labels
    assert shares[labels.index("Kr-85")] < 0.01 * shares.sum() < shares[labels.index("Co-60")]
    assert "No background" in background and "Co-60" in releases and "Kr-85" not in releases


def test_years_are_asked_for_where_activity_builds_up(plant):
    soil = STATED | {"output": "soil_activity", "values": [1.0]}
    (text,) = warned(plant, soil)
    assert "Give `years`" in text
    assert not warned(plant, soil | {"years": 12})
    close(predicted(plant, soil | {"years": "730 d"}), predicted(plant, soil | {"years": 2}), 1e-9)
    iodine = {"I-131 elemental": 1e9, "I-131 organic": 1e9}
    assert not warned(plant, at("I-131", output="soil_activity", values=[1.0], releases=iodine))


def test_a_margin_beyond_both_gsds_is_warned_of(own):
    assert not warned(own, OWN | {"values": ["2 ± 1"]})
    assert "states ±50 %" in warned(own, OWN | {"values": ["2 ± 1"], "gsd": 1.1})[0]


def test_a_facility_takes_its_parts_observations(tmp_path):
    (tmp_path / "lake").mkdir()
    (tmp_path / "lake/c.csv").write_text("c, mBq/L;\n1,2;\n0,8;\n", "utf-8")
    own = 'output = "water_activity"\nfile = "c.csv"\ncolumn = "c, mBq/L"\ngsd = 1.5\n'
    own += 'releases = { "Cs-137" = "1 GBq/a" }'
    (tmp_path / "lake/study.toml").write_text(f"{LAKE}[[observations]]\n{own}", "utf-8")
    air = air_study(stack() + receptors(1000, 3000), weather=SYKTYVKAR)
    (tmp_path / "air.toml").write_text(air, "utf-8")
    text = 'model = "facility"\nparts = { air = "air.toml", lake = "lake/study.toml" }\n'
    for where in ('receptor = "at1000"', '"air.receptor" = "at3000"'):
        text += '[[observations]]\noutput = "air.air_activity"\nvalues = [1e-5]\ngsd = 1.5\n'
        text += f'where = {{ {where} }}\nreleases = {{ "Cs-137" = "1 GBq/a" }}\n'
    study = load(tmp_path, text)
    nominal = study.nominal()
    halves = [*nominal["air.air_activity"][:, 0] / 2, nominal["lake.water_activity"][0, 0] / 2]
    close(nominal["predicted_measurement"], halves, 1e-6)
    assert "lake/c.csv" in study._file.files
    assert "observations.error.lake.water_activity.shore" in study.parameters
    (tmp_path / "lake/c.csv").write_text("c, mBq/L;\n1,2;\n0;\n", "utf-8")
    with pytest.raises(ud.InputError, match=r"parts.lake.observations\[1\]: .*c.csv, line 3"):
        load(tmp_path, text)
