"""Chances too small to count, against closed forms."""

import json
import math
import re

import numpy as np
import pytest
from scipy.stats import norm

import uncertain_dose as ud
from benchmarks.chances import OTHERS, POSITIVE
from tests.support import PRODUCT, close, product
from uncertain_dose.analysis import tail_sampling
from uncertain_dose.messages import Language
from uncertain_dose.report.blocks import Share, as_shares, cell_text

SIGMA = math.sqrt(sum(math.log(gsd) ** 2 for gsd in (3, 2, 1.5)))
CASES = POSITIVE | OTHERS
BEYOND_THE_METHOD = ["Three things at once", "A sphere"]


def beyond(limit):
    return norm.sf(math.log(limit) / SIGMA)


@pytest.mark.parametrize("name", [name for name in CASES if name not in BEYOND_THE_METHOD])
def test_a_chance_is_within_a_tenth_in_40_000_runs(name):
    case = CASES[name]
    found = case.study().exceedance("y", **case.limit)
    close(found.value, case.exact, 0.1)
    assert isinstance(found, ud.Estimate)
    assert found.runs < 40_000 and found.method == "importance sampling"


@pytest.mark.parametrize("name", BEYOND_THE_METHOD)
def test_a_model_that_defeats_the_method_is_counted_and_says_so(name):
    case = CASES[name]
    with pytest.warns(UserWarning, match="only counted"):
        found = case.study().exceedance("y", **case.limit)
    assert found.method == "counting" and found.low <= case.exact <= found.high


def test_runs_are_counted_as_the_function_sees_them():
    seen = []

    def counting(a, b, c):
        seen.append(len(a))
        return {"y": a * b * c}

    study = ud.Study(counting, PRODUCT)
    seen.clear()
    found = study.exceedance("y", above=500)
    assert sum(seen) == found.runs + 1  # the nominal


@pytest.mark.parametrize("limit", [0.05, 1, 5])
def test_a_large_chance_is_counted_without_a_warning(limit):
    found = ud.Study(product, PRODUCT).exceedance("y", above=limit)
    close(found.value, beyond(limit), 0.1)
    assert found.method == "counting" and not found.warnings


def test_the_lower_tail_and_a_limit_with_a_unit():
    study = ud.Study(product, PRODUCT, units={"y": "Sv/a"})
    close(study.exceedance("y", below="2 mSv/a").value, beyond(500), 0.1)


def test_an_unreachable_limit_gives_a_bound_and_not_zero():
    study = ud.Study(lambda x: x, {"x": ud.Uniform(low=0, high=1)})
    with pytest.warns(UserWarning, match="No way to pass"):
        found = study.exceedance("result", above=2)
    assert found.value == 0 and 0 < found.high < 2e-4
    assert str(found).startswith("below ")


def test_a_model_that_is_undefined_where_the_limit_is_passed_gives_no_estimate():
    study = ud.Study(lambda a, b, c: np.where(a > 60, np.nan, a * b * c), PRODUCT)
    with pytest.warns(UserWarning, match="only counted"):
        found = study.exceedance("result", above=500)
    assert found.high > norm.sf(math.log(60) / math.log(3)) / 2


def test_a_model_that_fails_only_far_beyond_is_estimated():
    def fragile(a, b, c):
        if (a > 3000).any():
            raise ValueError("out of range")
        return a * b * c

    close(ud.Study(fragile, PRODUCT).exceedance("fragile", above=100).value, beyond(100), 0.1)


def test_workers_change_nothing():
    study = ud.Study(product, PRODUCT)
    assert study.exceedance("y", above=300) == study.exceedance("y", above=300, jobs=2)


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({}, "give one limit"),
        ({"above": 1, "below": 2}, "give one limit"),
        ({"above": math.nan}, "must be a number"),
        ({"above": 300, "runs": 100}, "runs must be a whole number from 10000"),
    ],
)
def test_a_bad_question_is_refused(keywords, said):
    with pytest.raises(ud.InputError, match=said):
        ud.Study(product, PRODUCT).exceedance("y", **keywords)


def limited(*limits, **tables):
    criteria = [{"output": "y", "at_most": limit} for limit in limits]
    study = ud.Study(product, PRODUCT)
    return study.configure(criteria=criteria, sensitivity={"methods": []}, **tables)


def test_a_run_estimates_what_it_cannot_count_and_keeps_its_own_verdict(tmp_path):
    ensemble = limited(500, 12, 1e9).run(samples=2500, out=tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text("utf-8"))
    near, far = summary["small_chances"]
    close(near["chance"]["value"], beyond(500), 0.1)
    assert far["chance"] is None and "No way" in far["warnings"][0]
    without = limited(500, 12, 1e9, small_chances={"runs": 0}).run(samples=2500, analyses=True)
    assert ensemble.verdicts == without.verdicts and not without.results.small_chances
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "The chance of passing the limit is about 2." in page
    assert not re.search(r"(?<![\d.])0\s%", page)


def test_a_short_run_makes_no_further_runs_unless_asked():
    assert not limited(500).run(samples=200, analyses=True).results.small_chances
    asked = limited(500, small_chances={"runs": 10_000}).run(samples=200, analyses=True)
    assert asked.results.small_chances[0].runs <= 10_000


def test_an_estimate_that_contradicts_the_count_is_dropped(monkeypatch):
    wrong = tail_sampling.Weighted(ud.Estimate(0.1, 0.09, 0.11), None)
    monkeypatch.setattr(tail_sampling.Tail, "chance", lambda *_: wrong)
    (found,) = limited(500).run(samples=2500, analyses=True).results.small_chances
    assert found.chance is None and "disagreed" in found.warnings[0]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (as_shares(ud.Estimate(0, 0, 3e-4)), "< 0.03 %"),
        (as_shares(ud.Estimate(1, 0.9997, 1)), "> 99.97 %"),
        (Share.counted(0, 1000), "< 0.1 %"),
        (Share.counted(0.25, 1000), "25 %"),
        (Share.counted(1, 100_000), "> 99.999 %"),
        (Share(0), "0 %"),
    ],
)
def test_what_is_only_unseen_is_shown_as_a_bound(cell, text):
    assert cell_text(cell, Language("en")) == (text.replace(" ", "\u00a0"), "")


def test_too_few_runs_are_refused_in_the_study_s_own_words():
    with pytest.raises(ud.InputError, match=r"^small_chances\.runs: this must be at least 10000"):
        limited(500, small_chances={"runs": 5})


NORMAL = ud.Normal(mean=0, sd=1)


@pytest.mark.parametrize("chance", [1e-4, 1e-6])
def test_a_rare_value_in_the_middle_of_a_discrete_input_is_not_passed_over(chance):
    kind = ud.Discrete(values=[0, 1, 2], probabilities=[0.7, chance, 0.3 - chance])
    study = ud.Study(lambda a, e: np.exp(a) + 1e3 * (e == 1), {"a": NORMAL, "e": kind})
    with pytest.warns(UserWarning, match="Not every way"):
        found = study.exceedance("result", above=100)
    assert found.low <= chance + norm.sf(math.log(100)) <= found.high


def window(a, b):
    return {"y": np.exp(a) + 1e3 * (abs(b - 1.1) < 5e-4)}


def test_a_plain_run_on_no_known_way_overrules_the_estimate():
    study, exact = ud.Study(window, {"a": NORMAL, "b": NORMAL}), 1e-3 * norm.pdf(1.1)
    with pytest.warns(UserWarning, match="only counted"):
        found = study.exceedance("y", above=100)
    assert found.low <= exact <= found.high


def test_one_realisation_on_no_known_way_overrules_a_run_s_estimate():
    study = ud.Study(window, {"a": NORMAL, "b": NORMAL}).configure(
        criteria=[{"output": "y", "at_most": 50}], sensitivity={"methods": []}
    )
    runs = (study.run(samples=4000, seed=seed, analyses=True) for seed in range(20))
    once = next(each for each in runs if (each.values("y") > 1e3).sum() == 1)
    (found,) = once.results.small_chances
    assert found.chance is None and found.warnings


def test_more_ways_than_the_runs_can_find_are_only_counted():
    event = ud.Discrete(values=[0, 1], probabilities=[1 - 1e-6, 1e-6])
    study = ud.Study(lambda **e: sum(e.values()), {f"e{i}": event for i in range(100)})
    for seed in range(3):
        with pytest.warns(UserWarning, match="only counted"):
            assert study.exceedance("result", above=0.5, seed=seed).method == "counting"
