"""Figures are drawn by workers, after the answer is out, and in the formats that were asked for."""

import io
import zipfile

import cloudpickle
import matplotlib
import pytest
from fontTools import subset
from PIL import Image

import uncertain_dose as ud
from tests.support import PRODUCT, STUDIES, cli, product
from uncertain_dose.analysis.assessment import Assessment
from uncertain_dose.messages import ENGLISH
from uncertain_dose.report.blocks import Picture
from uncertain_dose.report.document import document
from uncertain_dose.report.files import writer

#: As they are before the tests put drafts in their place.
WHOLE = writer.FORMATS
STUDY = """
model = "water"
quota = 5e-5
run.samples = 200
sensitivity.methods = []
discharge."Cs-137" = 1e9
sites.bank = { pathways = ["fish"], dilution = 1e-9 }
"""


@pytest.fixture
def study():
    return ud.Study(product, PRODUCT).configure(sensitivity={"methods": []})


@pytest.fixture
def run(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    return lambda *extra: cli(
        "run", tmp_path / "study.toml", "--out", tmp_path / "out", "--jobs", 1, *extra
    )


def figures(folder):
    return {file.name: file.read_bytes() for file in (folder / "figures").iterdir()}


def suffixes(folder):
    return {file.suffix for file in (folder / "figures").iterdir()}


def test_figures_depend_on_neither_the_workers_nor_the_session(study, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "FORMATS", WHOLE)
    options = subset.Options
    with matplotlib.rc_context({"lines.linewidth": 9, "figure.autolayout": True}):
        study.run(samples=400, out=tmp_path / "one")
        assert matplotlib.rcParams["lines.linewidth"] == 9 and subset.Options is options
    study.run(samples=400, out=tmp_path / "two", jobs=2)
    study.run(samples=400, out=tmp_path / "svg", figures="svg")
    drawn = figures(tmp_path / "one")
    assert len(drawn) == 6 and drawn == figures(tmp_path / "two")
    assert figures(tmp_path / "svg") == {k: v for k, v in drawn.items() if k.endswith(".svg")}
    assert Image.open(io.BytesIO(drawn["distribution.png"])).width == 7.2 * 300
    assert b"/FontFile2" in drawn["distribution.pdf"]  # TrueType, as journals ask


@pytest.mark.parametrize("name", ["npp_stack", "river_discharge"])
def test_no_picture_takes_the_ensemble_with_it(name):
    class Watch(cloudpickle.Pickler):
        def reducer_override(self, thing):
            assert not isinstance(thing, Assessment)
            return super().reducer_override(thing)

    ensemble = ud.load_study(STUDIES / f"{name}.toml").run(samples=8)
    drawings = [b.draw for b in document(ensemble, ENGLISH).blocks if isinstance(b, Picture)]
    assert len(drawings) >= 3
    Watch(io.BytesIO()).dump(drawings)


def test_svg_alone_leaves_no_older_picture_and_word_still_gets_its_own(run, tmp_path):
    out = tmp_path / "out"
    assert run().exit_code == 0 and ".png" in suffixes(out)
    assert run("--force", "--seed", 2, "--figures", "svg", "--docx").exit_code == 0
    assert suffixes(out) == {".svg"}
    with zipfile.ZipFile(out / "report.docx") as word:
        assert sum(name.endswith(".png") for name in word.namelist()) == len(figures(out))
    assert cli("report", out, "--jobs", 1).exit_code == 0 and ".png" in suffixes(out)
    assert cli("analyse", out, "correlation", "--figures", "svg", "--jobs", 1).exit_code == 0
    assert suffixes(out) == {".svg"} and "correlation.svg" in figures(out)


def test_an_unknown_choice_of_figures_is_refused_before_the_run(run, tmp_path):
    refused = run("--figures", "png")
    assert refused.exit_code == 2 and "choose all or svg" in refused.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("fault", "code"), [(KeyboardInterrupt, 130), (MemoryError, 3)])
def test_a_fault_while_drawing_follows_the_answer_and_loses_nothing(
    run, tmp_path, monkeypatch, fault, code
):
    def fail(*_):
        raise fault

    with monkeypatch.context() as patch:
        patch.setattr(writer, "render", fail)
        stopped = run()
    assert stopped.exit_code == code and "P95" in stopped.stdout
    assert "Report:" not in stopped.stdout and "has not been written" in stopped.stderr
    assert not list((tmp_path / "out").glob("[!.]*"))
    monkeypatch.setattr("uncertain_dose.engine.realisations.realise", fail)
    resumed = run("--resume")
    assert resumed.stdout == f"{stopped.stdout}Report: {tmp_path / 'out' / 'report.html'}\n"


def test_python_is_given_the_numbers_before_the_report(study, tmp_path):
    seen = []

    def note(ensemble):
        seen.append((ensemble.percentile("y", 95), (tmp_path / "report.html").exists()))

    result = study.run(samples=100, out=tmp_path, figures="svg", computed=note)
    assert seen == [(result.percentile("y", 95), False)]
