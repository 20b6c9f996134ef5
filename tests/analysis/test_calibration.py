"""Calibrated ensembles against exact posteriors, and the guards against a lying one."""

import json
import math
import warnings

import numpy as np
import pytest
from scipy import stats

import uncertain_dose as ud
from benchmarks.calibration import CASES
from tests.support import STUDIES, close, near
from uncertain_dose.analysis.calibration import design_effect
from uncertain_dose.analysis.percentiles import Sample
from uncertain_dose.analysis.screening import screen
from uncertain_dose.engine.runner import Runner

NORMAL = ud.Normal(mean=0, sd=1)
#: P50 and P95 of c, the dose and x, by quadrature over ln(c e).
EXACT = {
    "A": (2.514, 3.220, 2.514, 5.121, 1.934, 5.154),
    "B": (0.2617, 0.3895, 0.2601, 0.5687, 0.3812, 1.045),
    "C": (2.341, 4.442, 2.341, 5.902, 1.837, 5.344),
    "D": (236.3, 302.7, 236.3, 481.4, 49.86, 132.9),
}
ASKED = [(output, percent) for output in ("c", "dose", "first") for percent in (50, 95)]


def lognormal(gsd):
    return ud.LogNormal(gm=1, gsd=gsd)


def observed(function, inputs, *tables, **options):
    tables = [{"output": "c", "gsd": 1.3} | table for table in tables]
    return ud.Study(function, inputs, **options).configure(observations=tables)


def quietly(study, **options):
    with warnings.catch_warnings(action="ignore"):
        return study.run(**options)


@pytest.mark.parametrize("name", CASES)
def test_the_check_cases(name):
    close([CASES[name].exact(*each) for each in ASKED], EXACT[name], 5e-4)
    ensemble = quietly(CASES[name].study(), samples=10_000)
    close([ensemble.percentile(*each).value for each in ASKED], EXACT[name], 0.05)
    assert ensemble.results.calibration.is_in_conflict == (name == "D")
    assert any("conflict" in each for each in ensemble.summary()["warnings"]) == (name == "D")


def test_the_nominal_stays_and_before_is_the_study_without_observations():
    study = CASES["A"].study()
    ensemble, plain = study.run(samples=1000), study.configure(observations=[]).run(samples=1000)
    assert ensemble.nominal("dose") == plain.nominal("dose") == 1
    (change,) = ensemble.results.calibration.changes
    assert change.before.p95 == plain.percentile("dose", 95).value
    assert change.after.p95 == ensemble.percentile("dose", 95).value
    assert ensemble.is_calibrated and not plain.is_calibrated


def test_what_was_learnt_is_what_the_data_reach():
    """Given c, ln x keeps the share var(ln y) / var(ln c) of its variance, and a little more."""
    learnt = CASES["A"].study().run(samples=10_000).results.calibration.learnt
    assert [each.name for each in learnt] == ["x", "y"]
    x, y, noise = math.log(3) ** 2, math.log(2) ** 2, math.log(1.3) ** 2 / 3
    close(learnt[0].width, math.sqrt(1 - x / (x + y + noise)), 0.03)
    close(learnt[0].shift, math.log(1.934) / math.log(3), 0.05)


def test_an_input_that_is_correlated_with_an_observed_one_follows_it():
    study = observed(
        lambda x, y: {"dose": y, "c": x},
        {"x": lognormal(3), "y": lognormal(2)},
        {"values": [9.0]},
        correlations=[("x", "y", 0.7)],
    )
    rho, s, wide = 2 * math.sin(math.pi * 0.7 / 6), math.log(1.3), math.log(3)
    score = (math.log(9) + s * s / 2) * wide / (wide**2 + s * s)
    close(study.run(samples=10_000).percentile("dose", 50).value, 2 ** (rho * score), 0.03)


def test_a_discrete_input_takes_the_odds_of_bayes():
    kinds, chances = np.array([0, 1, 8]), np.array([0.5, 0.4, 0.1])
    inputs = {"k": ud.Discrete(values=[*kinds], probabilities=[*chances]), "y": lognormal(2)}
    study = observed(lambda k, y: {"c": k * y}, inputs, {"values": [3.0]})
    s = math.log(1.3)
    fit = stats.norm.pdf(math.log(3) + s * s / 2, np.log(kinds[1:]), math.hypot(math.log(2), s))
    k = study.run(samples=10_000).input("k")
    assert not (k == 0).any()
    near((k == 8).mean(), chances[2] * fit[1] / (chances[1:] @ fit), 0.02)


def test_both_modes_of_a_posterior_keep_their_weights():
    """c = (x - 0.3)² = 4 puts x at -1.7 or at 2.3, in the ratio of the prior's densities."""
    study = observed(lambda x: {"c": (x - 0.3) ** 2}, {"x": NORMAL}, {"values": [4.0], "gsd": 1.03})
    high, low = stats.norm.pdf([2.3, -1.7])
    near((study.run(samples=10_000).input("x") > 0).mean(), high / (high + low), 0.03)


def test_many_inputs_and_many_observations_give_the_exact_normal_posterior():
    rng, s = np.random.default_rng(3), math.log(1.2)
    slopes = rng.standard_normal((12, 60)) / 6
    logs = slopes @ rng.standard_normal(60)

    def model(**x):
        z = np.array(list(x.values())).T
        return {"dose": np.exp(z @ slopes[:4].sum(axis=0) + z[:, 0]), "c": np.exp(z @ slopes.T)}

    tables = [
        {"where": {"c_axis1": i}, "values": [math.exp(log - s * s / 2)], "gsd": 1.2}
        for i, log in enumerate(logs)
    ]
    ensemble = observed(model, {f"x{i}": NORMAL for i in range(60)}, *tables).run(samples=5000)
    covariance = np.linalg.inv(np.eye(60) + slopes.T @ slopes / s**2)
    along, found = slopes[:4].sum(axis=0) + np.eye(60)[0], np.log(ensemble.values("dose"))
    near(found.mean(), along @ covariance @ slopes.T @ logs / s**2, 0.05)
    close(found.std(), math.sqrt(along @ covariance @ along), 0.04)


def test_held_out_values_change_nothing_and_are_predicted():
    inputs, model = {"x": lognormal(3), "y": lognormal(2)}, lambda x, y: {"c": x, "d": x * y}
    used, held = {"values": [2.0]}, {"output": "d", "values": [900.0], "held_out": True}
    ensemble = quietly(observed(model, inputs, used, held), samples=1000)
    assert (
        ensemble.values("d") == observed(model, inputs, used).run(samples=1000).values("d")
    ).all()
    found = ensemble.results.calibration
    assert not found.is_in_conflict
    assert [each.inside(each.posterior.value) for each in found.observations] == [1, 0]


def test_workers_chunks_and_extension_change_no_number(tmp_path):
    study = CASES["C"].study().configure(run={"replicate_size": 100})
    whole = study.run(samples=800)
    assert whole.summary() == study.run(samples=800, jobs=2, chunk_size=7).summary()
    short = study.run(samples=450)
    assert (study.run(samples=800, extend=short).values("dose") == whole.values("dose")).all()
    assert study.replay(whole, 123).outputs["dose"] == whole.values("dose")[123]
    assert (study.run(samples=800, seed=2).values("dose") != whole.values("dose")).all()


@pytest.mark.parametrize(
    "other",
    [
        [{"output": "c", "values": [2.0, 3.1, 2.5], "gsd": 1.3}],
        [{"output": "c", "values": [2.0, 3.1, 2.4], "gsd": 1.4}],
        [{"output": "first", "values": [2.0, 3.1, 2.4], "gsd": 1.3}],
        [],
    ],
)
def test_other_observations_neither_extend_nor_replay_an_ensemble(other):
    study = CASES["A"].study()
    ensemble, changed = study.run(samples=200), study.configure(observations=other)
    with pytest.raises(ud.InputError, match="does not come from this study"):
        changed.run(samples=400, extend=ensemble)
    with pytest.raises(ud.InputError, match="does not come from this study"):
        changed.replay(ensemble, 3)


def test_another_seed_does_not_extend_it():
    study = CASES["A"].study()
    with pytest.raises(ud.InputError, match="does not come from this study"):
        study.run(samples=400, seed=5, extend=study.run(samples=200))


@pytest.mark.parametrize(
    "stop_at", ["Calibrated realisations", "Realisations before the calibration"]
)
def test_an_interrupted_calibration_resumes_to_the_same_numbers(tmp_path, stop_at):
    study = CASES["A"].study().configure(sensitivity={"methods": []})

    def interrupt(step, done, _):
        if step == stop_at and done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study.run(samples=400, out=tmp_path, progress=interrupt)
    assert len(list(tmp_path.glob(".unfinished/*.npz"))) >= 4
    resumed = study.run(samples=400, out=tmp_path, resume=True)
    assert resumed.summary() == study.run(samples=400, analyses=True).summary()
    assert not list(tmp_path.rglob("prior.h5"))


def test_a_verdict_that_rests_on_the_calibration_is_warned_of(tmp_path):
    def run(limit, **options):
        criteria = [{"output": "dose", "at_most": limit}]
        return CASES["A"].study().configure(criteria=criteria).run(samples=2000, **options)

    with pytest.warns(UserWarning, match="rests on the calibration alone"):
        run(7)
    assert not run(20).summary()["warnings"] and not run(3).summary()["warnings"]
    run(7, out=tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text("utf-8"))
    (criterion,) = summary["calibration"]["criteria"]
    assert (criterion["verdict_before"], criterion["verdict_after"]) == (
        "does not comply",
        "complies",
    )
    assert "rests on the calibration" in summary["warnings"][0]
    assert summary["of_prior"] == ["sobol"] and "small_chances" not in summary


def test_narrowing_the_differences_between_people_is_warned_of():
    study = observed(lambda x: {"c": x}, {"x": lognormal(3)}, {"values": [1.0]}, variability=["x"])
    with pytest.warns(UserWarning, match="differs between people"):
        study.run(samples=400)


def screened(*tables):
    def model(common, own):
        return {"c": common, "d": common * own}

    study = observed(model, {"common": lognormal(5), "own": lognormal(1.2)}, *tables)
    return screen(study._model, 1, Runner())


def test_observations_that_are_each_possible_can_conflict_together():
    found = screened({"values": [4.0]}, {"output": "d", "values": [0.25]})
    assert min(each.p_value for each in found.observations) > 0.3 and found.is_in_conflict
    assert not screened({"values": [4.0]}, {"output": "d", "values": [5.0]}).is_in_conflict


def test_the_chance_of_one_observation_is_that_of_the_normal_law():
    s, wide = math.log(1.3), math.log(5)
    (found,) = screened({"values": [20.0]}).observations
    close(found.p_value, 2 * stats.norm.sf(math.log(20) + s * s / 2, 0, math.hypot(wide, s)), 0.2)
    close(found.prior.value.p95, math.exp(1.645 * math.hypot(wide, s) - s * s / 2), 0.05)


def test_values_below_a_limit_conflict_only_with_a_prediction_far_above_it():
    assert screened({"values": ["<0.002"] * 3}).is_in_conflict
    assert not screened({"values": ["<1e6"] * 3}).is_in_conflict


@pytest.mark.parametrize("values", [[1.0, 1.2, 40.0], [4.0, 5.0, "<0.1"]])
def test_values_that_scatter_more_than_stated_are_warned_of(values):
    assert "scatter more" in screened({"values": values}).warnings[0]
    assert not screened({"values": values, "gsd": 6}).warnings


def test_data_that_the_model_cannot_give_are_refused():
    inputs = {"k": ud.Discrete(values=[0, 1], probabilities=[0.9999, 0.0001], nominal=1)}
    with pytest.raises(ud.InputError, match="not converged: hardly any realisation"):
        observed(lambda k: {"c": k}, inputs, {"values": [1.0]}).run(samples=400)


def test_a_posterior_that_only_some_replicates_find_is_refused(tmp_path):
    """Two narrow windows, one of them easy to miss, fit the data."""

    def model(x):
        return {"c": np.where(abs(x - 1) < 0.002, 50, np.where(x < -2, 30, 1.0))}

    study = observed(model, {"x": NORMAL}, {"values": [50.0], "gsd": 1.1})
    with pytest.raises(ud.InputError, match="not converged"):
        study.run(samples=4000, out=tmp_path)
    assert not (tmp_path / "ensemble.h5").exists()


def test_replicates_of_independent_points_agree_and_shifted_ones_do_not():
    columns = np.random.default_rng(1).standard_normal((50, 5000))
    assert 1 < design_effect(columns, 500) < 4
    columns[7, :500] += 1.5
    with pytest.raises(ud.InputError, match="replicates disagree"):
        design_effect(columns, 500)


def test_too_few_replicates_to_judge_are_refused_before_the_run():
    with pytest.raises(ud.InputError, match=r"run\.samples: .* needs 4 replicates"):
        CASES["A"].study().run(samples=50)
    assert CASES["A"].study().run(nominal=True).nominal("dose") == 1


def test_bounds_by_counting_do_not_take_the_points_for_independent():
    values = np.arange(200.0)
    plain, cautious = Sample(values, 20), Sample(values, 20, dependence=4)
    assert plain.percentile(0.95).high < math.inf == cautious.percentile(0.95).high
    close(cautious.share(values < 0).high, 1 - 0.025 ** (1 / 50), 1e-9)
    assert CASES["A"].study().run(samples=200).percentile("dose", 95).high == math.inf


def test_analyses_that_do_not_apply_are_refused():
    study = CASES["A"].study()
    plain = study.configure(observations=[])
    for ask in (
        lambda: study.exceedance("dose", above=100),
        lambda: study.two_dimensional("dose"),
        lambda: study.compare(plain, "dose"),
        lambda: plain.compare(study, "dose"),
        plain.configure(compare={"study": study}).check,
        study.configure(two_dimensions={}).check,
    ):
        with pytest.raises(ud.InputError, match="would pass over the calibration"):
            ask()
    for ask in (
        study.configure(run={"wilks": True, "sampler": "random"}).check,
        lambda: study.run(samples=200, sampler="random").wilks("dose"),
    ):
        with pytest.raises(ud.InputError, match="calibrated ones are not"):
            ask()


@pytest.mark.parametrize("method", ["sobol", "shapley", "morris", "measure_next"])
def test_sensitivity_describes_the_prior_and_says_so(method):
    study, options = CASES["C"].study(), {} if method == "measure_next" else {"log": True}
    with pytest.warns(UserWarning, match="before the calibration"):
        found = getattr(study, method)("dose", **options)
    plain = getattr(study.configure(observations=[]), method)("dose", **options)
    assert found.to_pandas().equals(plain.to_pandas())


def test_a_stopping_rule_grows_a_calibrated_ensemble():
    study = CASES["A"].study().configure(run={"samples": 500, "precision": "5 %"})
    ensemble = study.run()
    assert ensemble.samples > 500 and ensemble.results.stopping.reason == "precise"
    close(ensemble.percentile("dose", 95).value, EXACT["A"][3], 0.07)


def test_limits_follow_the_calibration_and_are_verified_on_calibrated_realisations():
    """Fish that hold little make the limit rise, and the prior would then break the quota."""
    study = ud.load_study(STUDIES / "lake_cs137.toml").configure(sensitivity={"methods": []})
    low = study.run(samples=400).percentile("fish_activity", 5).value
    seen = {"output": "fish_activity", "values": [low] * 6, "gsd": 1.2, "shared_gsd": 1.1}
    ensemble = quietly(study.configure(observations=[seen]), samples=4000, analyses=True)
    changes = {each.target.output: each for each in ensemble.results.calibration.changes}
    limit = changes["permissible_discharge"]
    assert limit.after.p5 > 2 * limit.before.p5
    assert any("limits to be approved rest" in each for each in ensemble.calibration.warnings)
    assert ensemble.results.verification.verdict in ("consistent", "confirmed")


def test_values_below_a_limit_conflict_with_detected_ones_of_the_same_site():
    found = screened({"values": [4.0, 5.0]}, {"output": "d", "values": ["<0.5"] * 6})
    assert min(each.p_value for each in found.observations) > 0.1 and found.is_in_conflict
    assert not screened({"values": [4.0]}, {"output": "d", "values": ["<6"] * 6}).is_in_conflict


@pytest.mark.parametrize(("value", "is_refuted"), [(2.2, False), (40.0, True), ("<0.1", True)])
def test_held_out_values_that_contradict_the_result_are_warned_of(value, is_refuted):
    held = {"output": "d", "values": [value], "held_out": True}
    study = observed(lambda x: {"c": x, "d": x}, {"x": lognormal(5)}, {"values": [2.0]}, held)
    found = quietly(study, samples=1000).calibration
    assert found.is_refuted == found.is_doubtful == is_refuted and not found.is_in_conflict
    assert any("held-out" in each for each in found.warnings) == is_refuted


def test_a_mode_that_is_rare_in_the_prior_is_weighed_and_not_refused():
    inputs = {"k": ud.Discrete(values=[1, 10], probabilities=[0.98, 0.02]), "y": lognormal(3)}
    study, s = (
        observed(lambda k, y: {"c": k * y}, inputs, {"values": [8.0], "gsd": 1.1}),
        math.log(1.1),
    )
    odds = [0.98, 0.02] * stats.norm.pdf(
        math.log(8) + s * s / 2, np.log([1, 10]), math.hypot(math.log(3), s)
    )
    for seed in range(4):
        ensemble = study.run(samples=10_000, seed=seed)
        near((ensemble.input("k") == 10).mean(), odds[1] / odds.sum(), 0.03)
        assert ensemble.dependence == max(4, round(ensemble.calibration.design_effect))


def lake(**keys):
    seen = {"output": "water_activity", "values": [4, 5, 3], "gsd": 1.4} | keys
    return ud.load_study(STUDIES / "lake_cs137.toml").configure(observations=[seen])


def test_python_is_told_of_what_the_observations_leave_unstated():
    with pytest.warns(UserWarning) as raised:
        lake().run(samples=400)
    said = " ".join(str(each.message) for each in raised)
    assert "No background is given" in said and "releases of the period" in said


def test_a_background_above_all_that_was_measured_is_warned_of():
    assert any("background alone is more" in each for each in lake(background=10).warnings)
    assert not any("background" in each for each in lake(background=4).warnings)


@pytest.mark.parametrize(("last", "is_high"), [(1.1, False), (2.5, True), (0.4, False)])
def test_a_post_that_stays_above_the_calibrated_model_is_warned_of(last, is_high):
    posts = [{"values": [value] * 12, "shared_gsd": 1.5} for value in (1.0, 0.9, 1.05, last)]
    found = quietly(observed(lambda x: {"c": x}, {"x": lognormal(3)}, *posts), samples=1000)
    assert any("A post reads" in each for each in found.calibration.warnings) == is_high
