"""The first screen, and the names of inputs, on models whose answers are known."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import uncertain_dose as ud
from uncertain_dose.analysis.noise import NOISE
from uncertain_dose.cli.terminal import describe_result
from uncertain_dose.engine.description import Criterion, Dimension, Output, Target
from uncertain_dose.messages import ENGLISH, Message
from uncertain_dose.report.analyses import correlations, sobol
from uncertain_dose.report.answer import answer
from uncertain_dose.report.blocks import Picture, Table
from uncertain_dose.report.titles import input_title


def run(*criteria, nominal=2.0, samples=0):
    """The result is uniform from 0 to 10, so that P95 is 9.5."""
    inputs = {"a": ud.Uniform(low=0, high=10, nominal=nominal)}
    study = ud.Study(lambda a: {"y": a}, inputs).configure(criteria=list(criteria))
    return study.run(samples=samples) if samples else study.run(nominal=True)


def said(ensemble):
    found = answer(ensemble, ENGLISH)
    return " ".join([found.sentence, *found.remarks]).replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("criterion", "margin", "turn"),
    [
        ({"at_most": 50}, "25 times lower than the limit", "A result 25 times higher would"),
        ({"at_most": 0.5}, "4.0 times higher than the limit", "must be 4.0 times lower"),
        ({"at_least": 1}, "2.0 times higher than the limit", "A result 2.0 times lower would"),
        ({"at_most": 2.1}, "4.8 % lower than the limit", "A result 5 % higher would"),
    ],
)
def test_the_margin_and_what_would_turn_the_verdict(criterion, margin, turn):
    text = said(run(criterion))
    assert margin in text and turn in text


@pytest.mark.parametrize("limit", [0, -1, 2])
def test_no_ratio_is_given_where_there_is_none(limit):
    assert "times" not in said(run({"at_most": limit}))


def test_the_margin_is_given_for_the_percentile_and_the_nominal():
    text = said(run({"at_most": 38}, samples=1000))
    assert "At P = 0.95 the result is 4.0 times lower" in text and "2.00, 19 times lower" in text
    assert "guideline" not in text


def test_a_nominal_beyond_the_limit_is_the_verdict_though_the_ensemble_keeps_it():
    found = answer(run({"at_most": 9.9}, nominal=10, samples=1000), ENGLISH)
    assert "nominal value is 10.0, which does not comply" in found.sentence and found.tone == "bad"


def test_an_undecided_verdict_says_why():
    assert "inside the confidence interval" in said(run({"at_most": 9.5}, samples=400))


def test_untitled_criteria_on_one_output_are_told_apart():
    ensemble = run({"at_most": 5}, {"at_most": 1})
    assert "Criteria not met: “y (at most 1)”" in said(ensemble)
    assert describe_result(ensemble).splitlines()[-2:] == [
        "- y (at most 5): nominal: complies",
        "- y (at most 1): nominal: does not comply",
    ]


def test_shares_come_from_the_cells_that_add_up_to_the_result():
    ensemble = run()
    dims = {"person": ("child", "adult"), "nuclide": ("H-3", "C-14")}
    ensemble.description = replace(
        ensemble.description,
        outputs={**ensemble.description.outputs, "parts": Output("", dims=tuple(dims))},
        dimensions={name: Dimension(labels) for name, labels in dims.items()},
    )
    ensemble._nominal["parts"] = np.array([[1.7, 0.1], [0.5, 1.5]])
    assert "by nuclide — C-14 (75 %)" in said(ensemble)
    ensemble._nominal["parts"] *= 0.9
    assert "largest share" not in said(ensemble)


@pytest.mark.parametrize(
    ("nominal", "sampled", "advice"),
    [
        ("complies", None, "kept"),
        ("complies", "undecided", "not shown"),
        ("complies", "does not comply", "not shown"),
        ("does not comply", "complies", "not shown"),
        ("does not comply", "does not comply", "exceeded"),
        ("does not comply", None, "exceeded"),
    ],
)
def test_a_threshold_is_plainly_exceeded_only_if_both_verdicts_say_so(nominal, sampled, advice):
    criterion = Criterion(Target("y"), 1, advice=("kept", "not shown", "exceeded"))
    assert criterion.advice_on(nominal, sampled) == advice


def test_a_stored_quota_is_known_without_its_flag():
    plain = {"target": {"output": "dose"}, "limit": 1, "title": Message("Dose quota")}
    assert Criterion.from_plain(plain).is_quota
    assert not Criterion.from_plain(plain | {"title": "Dose quota"}).is_quota


def test_inputs_with_one_title_get_different_labels():
    ensemble = run()
    keys = ["diet.rural.milk", "diet.urban.milk"]
    ensemble.described = {key: {"title": "Milk"} for key in keys}
    assert [input_title(ensemble, key, ENGLISH) for key in keys] == ["Milk (rural)", "Milk (urban)"]


def test_figures_name_inputs_in_words_and_tables_add_the_key():
    study = ud.Study(
        lambda a, b, c: {"y": a * b * c}, dict.fromkeys("abc", ud.Uniform(low=1, high=2))
    )
    pair = {"between": ["a", "b"], "rank": 0.5}
    study = study.configure(correlations=[pair], sensitivity={"methods": ["sobol"], "samples": 32})
    ensemble = study.run(samples=100, analyses=True)
    for key, title in zip("abc", ("Wind", "Rain", "Milk"), strict=True):
        ensemble.described[key]["title"] = title
    blocks = sobol.section(ensemble, ensemble.results.sensitivity, ENGLISH)
    blocks += correlations.section(ensemble, ensemble.results.correlations, ENGLISH)
    axes = [block.draw().axes[0] for block in blocks if isinstance(block, Picture)]
    labels = {label.get_text() for each in axes for label in each.get_yticklabels()}
    assert labels == {"Wind + Rain", "Milk", "Wind ↔\nRain"}
    rows = {tuple(row[:2]) for block in blocks if isinstance(block, Table) for row in block.rows}
    assert rows == {("a + b", "Wind + Rain"), ("c", "Milk"), ("a; b", "Wind; Rain")}


def test_limits_that_fail_their_verification_are_part_of_the_verdict():
    ensemble = run({"at_most": 50})
    ensemble.results = replace(ensemble.results, verification=SimpleNamespace(verdict="refuted"))
    found = answer(ensemble, ENGLISH)
    assert "Do not submit them" in found.sentence and found.tone == "bad"


@pytest.mark.parametrize("is_noise", [False, True])
def test_the_leading_inputs_come_with_their_doubts(is_noise):
    ensemble = run(samples=100)
    found = ensemble.sensitivity("y", "correlation").of(Target("y"))
    found = replace(found, remarks=NOISE[:1] * is_noise)
    ensemble.results = replace(ensemble.results, importance={"correlation": found})
    assert ("may be sampling noise" in said(ensemble)) == is_noise
    assert "driven by: (1) a." in said(ensemble) and "judgement" not in said(ensemble)
    ensemble.described["a"]["standing"] = "judgement"
    assert "The spread of (1) is only a judgement" in said(ensemble)
