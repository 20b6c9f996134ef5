"""A user's function, and its results on disk, when either changes or misbehaves."""

import importlib
import json
import sys
from pathlib import Path

import numpy as np
import pytest

import uncertain_dose as ud
from tests.support import PRODUCT, cli, close, load, product

A = {"a": PRODUCT["a"]}
OWN = 'model = "m.py:f"\nparameters.a = { dist = "lognormal", gm = 1, gsd = 3 }\n'


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda a: {"y": a * np.sum(a)}, "changes with the others"),
        (lambda a: {"y": a / a.mean()}, "changes with the others"),
        (lambda a: {"y": a + np.random.default_rng().random(len(a)) * 1e9}, "from call to call"),
        (lambda a: {"y": np.ma.log(a - 0.5)}, "NaN or infinite"),
        (lambda a: {"y": np.empty((len(a), 0))}, "empty shape"),
        (lambda a: {"y": np.c_[a, a], "y_axis1": a}, "an axis of 'y'"),
    ],
)
def test_outputs_that_would_mislead_are_refused(function, message):
    with pytest.raises(ud.InputError, match=message):
        ud.Study(function, A).run(samples=100)


def test_an_exception_in_a_model_file_names_its_line(tmp_path):
    (tmp_path / "m.py").write_text("def f(a):\n    return {'y': a if a > 1 else float('one')}")
    with pytest.raises(ud.InputError, match=r"m\.py, line 2,? failed with ValueError: .*one"):
        load(tmp_path, OWN, allow_code=True)


def test_a_function_changed_in_its_tail_cannot_extend(tmp_path):
    first = ud.Study(lambda a: {"y": a}, A).run(samples=2000)
    with pytest.raises(ud.InputError, match="does not come from this study"):
        ud.Study(lambda a: {"y": np.where(a > 30, 10 * a, a)}, A).run(samples=2200, extend=first)
    (tmp_path / "m.py").write_text("def f(a):\n    return {'y': a}")
    first = load(tmp_path, OWN, allow_code=True).run(samples=100)
    (tmp_path / "m.py").write_text("def f(a):\n    return {'y': a * (1 + (a > 1e6))}")
    with pytest.raises(ud.InputError, match="its files"):
        load(tmp_path, OWN, allow_code=True).run(samples=200, extend=first)


def test_one_result_is_never_taken_for_another(tmp_path):
    first = ud.Study(lambda a: {"y": a}, A).run(samples=100, out=tmp_path)
    squared = ud.Study(lambda a: {"y": a**2}, A)
    with pytest.raises(ud.InputError, match="already holds a finished result"):
        squared.run(samples=100, out=tmp_path, resume=True)
    second = squared.run(samples=100, out=tmp_path, force=True)
    close(second.values("y"), second.input("a") ** 2, 1e-12)
    with pytest.raises(ud.InputError, match="replaced by another run"):
        first.values("y")
    squared.run(samples=100, out=tmp_path, resume=True, lang="ru")
    assert 'lang="ru"' in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("locked", ["tables.xlsx", "ensemble.h5"])
def test_a_file_open_in_another_program_leaves_the_result_whole(tmp_path, monkeypatch, locked):
    def contents():
        files = (file for file in tmp_path.rglob("*") if ".unfinished" not in file.parts)
        return {file: file.read_bytes() for file in files if file.is_file()}

    def replace(source, destination, move=Path.replace):
        if tmp_path / locked in (source, destination):
            raise PermissionError
        return move(source, destination)

    study = ud.Study(product, PRODUCT)
    study.run(nominal=True, out=tmp_path)
    before = contents()
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(ud.RunError, match=f"{locked} cannot be replaced; close it"):
        study.run(nominal=True, seed=2, out=tmp_path, force=True)
    assert contents() == before


def test_analyses_of_two_outputs_are_both_kept(tmp_path):
    ud.Study(lambda a, b, c: {"y": a * b, "z": c}, PRODUCT).run(samples=100, out=tmp_path)
    for output in "yz":
        assert cli("analyse", tmp_path, "correlation", "--output", output).exit_code == 0
    records = json.loads((tmp_path / "summary.json").read_text("utf-8"))["importance"]
    assert [record["output"] for record in records.values()] == ["y", "z"]


@pytest.mark.parametrize("path", [r"C:\Users\m.csv", r"data\releases.csv"])
def test_a_windows_path_gets_the_right_advice(tmp_path, path):
    with pytest.raises(ud.InputError, match="with / in place of"):
        load(tmp_path, f'model = "water"\ndischarge.from_file = "{path}"')


def test_workers_follow_a_module_that_is_reloaded(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    for factor in (1, 100):
        (tmp_path / "edited.py").write_text(f"def dose(a): return {factor} * a\n")
        module = importlib.reload(importlib.import_module("edited"))
        study = ud.Study(module.dose, {"a": ud.Uniform(low=1, high=2)})
        close(study.run(samples=1000, jobs=2).values("dose").mean(), 1.5 * factor)
    del sys.modules["edited"]
