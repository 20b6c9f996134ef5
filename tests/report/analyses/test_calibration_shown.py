"""What a reader is told of a calibration, on the check cases, whose posteriors are exact."""

import json
import re
import shutil
import warnings

import numpy as np
import pytest

import uncertain_dose as ud
from tests.support import cli, close, shipped
from uncertain_dose.messages import ENGLISH
from uncertain_dose.report.answer import answer
from uncertain_dose.report.blocks import Formula, Picture, Table
from uncertain_dose.report.document import document
from uncertain_dose.report.files.word_math import equation

INPUTS = {k: ud.LogNormal(gm=1, gsd=gsd) for k, gsd in {"x": 3, "y": 2, "z": 1.5}.items()}
#: With these the dose has P95 5.121, and without them 9.378.
AGREEING = {"output": "c", "values": [2.0, 3.1, 2.4], "gsd": 1.3}
CONFLICTING = AGREEING | {"values": [200, 310, 240]}
HELD_OUT = {"output": "dose", "values": [2.5, 90, "<9", "<0.1"], "gsd": 1.3, "held_out": True}
FISH = """
[sensitivity]
methods = []
[[observations]]
output = "fish_activity"
where = { site = "beach", nuclide = "Cs-137" }
values = ["%s Bq/kg", "%s Bq/kg"]
gsd = 1.5
"""


def chain(x, y, z):
    return {"dose": x * y * z, "c": x * y}


def study(*observations, limit=None, **tables):
    criteria = [{"output": "dose", "at_most": limit}] if limit else []
    return ud.Study(chain, INPUTS).configure(
        observations=list(observations), criteria=criteria, **tables
    )


def run(of, **options):
    with warnings.catch_warnings(action="ignore"):
        return of.run(**{"samples": 2000} | options)


def figures(text):
    return [float(each) for each in re.findall(r"\d+\.\d+", text)]


def named(ensemble, kind):
    return {b.name: b for b in document(ensemble, ENGLISH).blocks if isinstance(b, kind)}


def river(folder, *values):
    path = shipped("river_discharge", folder)
    path.write_text(path.read_text("utf-8") + FISH % values, "utf-8")
    return path


@pytest.fixture(scope="module")
def resting():
    """The limit lies between the two percentiles."""
    analyses = {"sensitivity": {"methods": ["sobol", "morris", "pawn"], "samples": 64}}
    whole = study(AGREEING, HELD_OUT, limit=7, run={"replay": [0]}, **analyses)
    return run(whole, samples=20_000, analyses=True)


def test_the_answer_gives_before_beside_after(resting):
    said = answer(resting, ENGLISH).remarks[0]
    assert said.startswith("The result is calibrated on 3 measurements. P95 was")
    close(figures(said), [9.378, 5.121], 0.08)
    assert "(does not comply) before" in said and "(complies) after" in said
    assert said.endswith("band: 2 of 4.")


def test_a_verdict_that_rests_on_the_calibration_is_not_good(resting):
    found = answer(resting, ENGLISH)
    assert found.sentence.endswith("limit of 7. Compliance rests on the calibration alone.")
    assert found.tone == "open"
    safe = answer(run(study(AGREEING, limit=100)), ENGLISH)
    assert safe.tone == "good" and "calibration" not in safe.sentence


@pytest.mark.parametrize(("limit", "tone"), [(1e4, "open"), (None, "open"), (100, "bad")])
def test_a_conflict_stands_beside_the_verdict(limit, tone):
    found = answer(run(study(CONFLICTING, limit=limit), samples=500), ENGLISH)
    assert "conflict with the model" in found.sentence and found.tone == tone
    assert "before the calibration" in found.remarks[0]


def test_the_answer_about_a_whole_array_has_its_before():
    def cells(x, y, z):
        return {"dose": np.stack([x * y * z, x * y * z / 2], axis=-1), "c": x * y}

    found = run(ud.Study(cells, INPUTS).configure(observations=[AGREEING]), samples=20_000)
    close(figures(answer(found, ENGLISH).remarks[0]), [9.378, 5.121], 0.08)
    assert len(named(found, Table)["calibration_dose"].rows) == 2


def test_each_analysis_says_which_state_it_describes(resting):
    assert any(
        r.startswith("Before the calibration, the") for r in answer(resting, ENGLISH).remarks
    )
    pictures, tables = named(resting, Picture), named(resting, Table)
    before = {name for name, each in pictures.items() if "before the calibration" in each.title}
    assert before == {"sobol_parameters", "morris"}
    texts = [b for b in document(resting, ENGLISH).blocks if isinstance(b, str)]
    assert sum("describes the inputs before the calibration" in each for each in texts) == 2
    assert sum("describes the calibrated ensemble" in each for each in texts) == 1
    for name in ("parameter_distributions", "realisation_0"):
        assert "before the calibration" in tables[name].caption
    assert "sequential Monte Carlo" in dict(tables["run"].rows)["Design"]


def test_a_ranking_from_the_realisations_is_of_the_calibrated_state():
    found = run(study(AGREEING, sensitivity={"methods": ["pawn"]}), analyses=True)
    assert any(
        each.startswith("The uncertainty is driven by: (1) z")
        for each in answer(found, ENGLISH).remarks
    )


def test_the_chapter_follows_the_results_and_holds_the_exact_figures(resting):
    chapters = document(resting, ENGLISH).chapters
    titles = [each.title for each in chapters]
    assert titles[titles.index("Results") + 1] == "Calibration"
    tables = named(resting, Table)
    close(tables["calibration_results"].rows[0][1:], [1, 1, 2.514, 9.378, 5.121], 0.08)
    used, held = tables["measurements"].rows
    close([used[4].value, used[5].value, used[5].high], [1, 2.514, 3.220], 0.05)
    assert (used[1:3], used[6], held[1:3], held[6]) == ([3, 0], 3, [4, 2], 2)
    x = tables["calibration_inputs"].rows[0]
    close([x[3].value, x[3].high], [1.934, 5.154], 0.08)
    (formula,) = (b for c in chapters for b in c.blocks if isinstance(b, Formula))
    assert equation(formula.latex, ENGLISH).count("<m:nary>") == 2


def test_shared_errors_stand_apart_from_the_inputs_of_the_model():
    tables = named(run(study(AGREEING | {"values": [20.0], "shared_gsd": 2})), Table)
    assert {row[0] for row in tables["calibration_inputs"].rows} == {"x", "y"}
    assert len(tables["calibration_errors"].rows) == 1


def test_a_result_that_is_not_calibrated_does_not_say_that_it_is():
    assert "were not used" in answer(run(study(AGREEING), nominal=True), ENGLISH).remarks[-1]
    compared = document(run(study(HELD_OUT), samples=500), ENGLISH)
    assert compared.answer.remarks[0].startswith("The result is not calibrated")
    titles = [each.title for each in compared.chapters]
    assert "Comparison with measurements" in titles and "Calibration" not in titles
    assert not any("calibration" in b.title for b in compared.blocks if isinstance(b, Table))


def test_python_gets_tables_and_figures(resting):
    screening = study(AGREEING, HELD_OUT).screen_observations()
    close(screening.to_pandas()["prior_p95"].iloc[1], 9.378, 0.14)  # 3 standard errors
    close(resting.calibration.to_pandas("changes").loc["dose", "after_p95"], 5.121, 0.08)
    assert list(resting.calibration.to_pandas("learnt").index) == ["x", "y"]
    for found, bands in ((screening, 1), (resting.calibration, 2)):
        assert "<table" in found._repr_html_()
        (axes,) = found.plot().axes
        marks = {line.get_label(): list(line.get_xdata()) for line in axes.lines}
        assert marks["measured"] == [2.0, 2.4, 3.1] and marks["held out"] == [2.5, 90]
        assert marks["held out, below this limit"] == [0.1, 9]
        assert len(axes.collections) == bands
    with pytest.warns(UserWarning, match="conflict"):
        assert study(CONFLICTING).screen_observations().is_in_conflict
    with pytest.raises(ud.InputError, match="no observations"):
        study().screen_observations()
    with pytest.raises(ud.InputError, match="learnt"):
        resting.calibration.to_pandas("learned")


def test_many_observations_keep_the_figure_on_a_page():
    many = [AGREEING | {"values": [2 + number / 200]} for number in range(200)]
    with warnings.catch_warnings(action="ignore"):
        figure = study(*many).screen_observations().plot(lang="ru")
    assert 2.54 * figure.get_figheight() < 17  # cm, the most that a printed page gives it
    assert len(figure.axes[0].collections[0].get_segments()) == 200


def test_check_ends_with_the_measurements_and_their_conflict(tmp_path):
    agreeing = cli("check", river(tmp_path, 5, 6)).output
    assert "calibrated on 2 measurements" in agreeing and "improbable" not in agreeing
    assert "predicted_measurement" not in agreeing
    result = cli("check", river(tmp_path, 5000, 6000))
    last = result.output.partition("The measurements against the prior")[2]
    assert result.exit_code == 0 and "<-- improbable" in last and "conflict with the" in last


@pytest.mark.parametrize(("values", "code"), [((5, 6), 0), ((1e-4, 1e-4), 1)])
def test_strict_fails_a_verdict_whose_measurements_conflict(tmp_path, values, code):
    options = ("--samples", 400, "--jobs", 1, "--figures", "svg", "--out", tmp_path / "out")
    result = cli("run", river(tmp_path, *values), "--strict", *options)
    assert all(each.holds for each in ud.open_ensemble(tmp_path / "out").required_verdicts)
    assert result.exit_code == code


def test_the_limits_the_summary_and_a_report_from_the_file_alone(tmp_path):
    out, alone, options = tmp_path / "out", tmp_path / "alone", ("--jobs", 1, "--figures", "svg")
    path = river(tmp_path, 0.5, 0.6)
    printed = cli("run", path, "--samples", 200, "--out", out, *options).output
    found = json.loads((out / "summary.json").read_text("utf-8"))["calibration"]
    (factor,) = (c for c in found["changes"] if c["target"]["output"] == "limit_factor")
    plain = ud.load_study(path).configure(observations=[]).run(samples=200)
    before, after = (
        float(each.statistics("limit_factor")["stricter"])
        for each in (plain, ud.open_ensemble(out))
    )
    close([factor["before"]["stricter"], factor["after"]["stricter"]], [before, after], 1e-9)
    shown = f"to be approved: {ENGLISH.number(before)} before, {ENGLISH.number(after)} after"
    assert shown in " ".join(printed.split())
    assert not list(out.glob("tables/*predicted*"))
    alone.mkdir()
    shutil.copy(out / "ensemble.h5", alone)
    cli("report", alone, *options)
    for name in ("report.html", "summary.json"):
        assert (alone / name).read_bytes() == (out / name).read_bytes()


def test_a_refused_run_leaves_nothing_to_resume(tmp_path, monkeypatch):
    """The test of agreement comes after every chunk has been saved."""
    with monkeypatch.context() as patch:
        patch.setattr("uncertain_dose.analysis.calibration.allowed_effect", lambda _: 0)
        result = cli(
            "run", river(tmp_path, 5, 6), "--samples", 200, "--out", tmp_path / "out", "--jobs", 1
        )
    assert result.exit_code == 2 and "not converged" in result.output
    assert "--resume" not in result.output and not list(tmp_path.glob("out/**/*.npz"))
