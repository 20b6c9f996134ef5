"""What is stored rounded stays within its stated error, and decides nothing."""

from dataclasses import replace

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import uncertain_dose as ud
from tests.support import PRODUCT, STUDIES, close, load
from uncertain_dose.analysis.compliance import judge
from uncertain_dose.analysis.percentiles import Sample
from uncertain_dose.analysis.rounded import is_too_close
from uncertain_dose.engine import chunking, resources
from uncertain_dose.engine.description import Criterion, Target
from uncertain_dose.engine.evaluator import Evaluator
from uncertain_dose.engine.rounding import DETAIL, LIMIT, roundings

RIVER = (STUDIES / "river_discharge.toml").read_text("utf-8")
FISH = {"nuclide": "Cs-137", "pathway": "fish"}


@pytest.fixture(scope="module")
def river():
    study = ud.load_study(STUDIES / "river_discharge.toml")
    return study, study.run(samples=400)


def computed(study, ensemble):
    return Evaluator(study._model)(ensemble.rows("inputs", 0, ensemble.samples).T)


def rounded(rounding, values, nominal):
    values = np.array(values, float)[:, None]
    rounding.apply(values, np.array([nominal], float))
    return values[:, 0]


@pytest.mark.parametrize(("rounding", "error"), [(DETAIL, 2**-13), (LIMIT, 2**-20)])
@given(st.floats(), st.lists(st.floats(allow_nan=False)), st.floats(-16, -2))
def test_rounding_keeps_its_error_the_order_and_the_side_of_the_nominal(
    rounding, error, nominal, others, power
):
    with np.errstate(all="ignore"):
        beside = nominal * (1 + 10**power * np.linspace(-1, 1, 41))
        values = np.sort(np.r_[beside, others, 0, np.inf, np.nan])
        stored = rounded(rounding, values, nominal)
        close(stored, values, error)
    assert rounding.error == error
    assert not (stored[1:] < stored[:-1]).any()
    assert np.array_equal(stored < nominal, values < nominal)
    assert np.array_equal(stored == nominal, values == nominal)
    assert np.array_equal(rounded(rounding, stored, nominal), stored, equal_nan=True)
    assert rounding is DETAIL or not (abs(stored) > abs(values)).any()


@pytest.mark.parametrize("shape", [(), (3,), (2, 5), (17, 19), (1, 257)])
@pytest.mark.parametrize(("height", "rows"), [(64, 1), (64, 150), (2048, 2048)])
def test_hdf5_unpacks_every_bit_that_was_packed(tmp_path, shape, height, rows):
    random = np.random.default_rng(1)
    noise = random.lognormal(0, 30, (rows, *shape))
    kinds = {
        "noise": noise,
        "constant": np.full(noise.shape, -0.1),
        "flags": 1.0 * (noise > 1),
        "mixed": np.choose(random.integers(0, 5, noise.shape), [noise, -noise, 0, np.nan, np.inf]),
    }
    with h5py.File(tmp_path / "file.h5", "w") as file:
        for name, values in kinds.items():
            dataset = chunking.create(file, name, shape, height)
            for start in range(0, rows, height):
                chunking.write(dataset, start, values[start : start + height])
    with h5py.File(tmp_path / "file.h5") as file:
        for name, values in kinds.items():
            assert file[name][()].tobytes() == values.tobytes()


def test_only_detail_is_rounded_and_no_limit_is_more_lenient(river):
    study, ensemble = river
    exact = computed(study, ensemble)
    for name, values in exact.items():
        assert ensemble.values(name).dtype == np.float64
        close(ensemble.values(name), values, ensemble.storage_error(name))
    for name in ("dose", "permissible_discharge", "actual_discharge", "critical_group_food"):
        assert ensemble.storage_error(name) == 0
    assert ensemble.storage_error("dose_by_nuclide") == 2**-13
    assert ensemble.storage_error("mua") == 2**-20
    assert not (ensemble.values("mua") > exact["mua"]).any()
    rank = (exact["dose_by_nuclide"] <= ensemble.nominal("dose_by_nuclide")).mean(axis=0)
    close(ensemble.statistics("dose_by_nuclide")["nominal_rank"], rank, 0)


def test_zones_permissible_releases_and_what_criteria_test_are_exact():
    model = ud.load_study(STUDIES / "site_limits.toml")._model
    outputs, rounded = model.description.outputs, roundings(model)
    assert {"dose_map", "dose_by_nuclide"} <= rounded.keys()
    assert not rounded.keys() & {"protection_radius", "quota_reach", "actual_release"}
    assert not any(outputs[name].is_limit for name in rounded)
    assert "dose_map" not in roundings(model, ["dose_map"])


def test_a_small_study_and_a_function_of_the_user_are_exact():
    assert not roundings(ud.load_study(STUDIES / "benzene_multimedia.toml")._model)
    steps = np.linspace(1, 2, 300)

    def profile(a, b, c):
        return {"y": a * b * c, "profile": a[:, None] * steps}

    ensemble = ud.Study(profile, PRODUCT, units={"profile": "Sv"}).run(samples=70)
    close(ensemble.values("profile"), ensemble.input("a")[:, None] * steps, 0)


@pytest.mark.parametrize("sense", ["at_most", "at_least"])
def test_a_verdict_asked_of_a_rounded_cell_is_the_exact_one_or_undecided(river, sense, monkeypatch):
    study, ensemble = river
    name = "dose_by_nuclide"
    found = ensemble.compliance(name, where=FISH, **{sense: 1})
    limits = np.outer(
        [found.percentile.low, found.percentile.high],
        1 + np.r_[np.linspace(-2e-4, 2e-4, 21), -0.5, 1],
    ).ravel()
    verdicts = [ensemble.compliance(name, where=FISH, **{sense: x}).verdict for x in limits]
    target = found.criterion.target
    exact = ensemble.description.pick(target, computed(study, ensemble)[name])
    monkeypatch.setattr(ensemble, "series", lambda _: exact)
    for limit, verdict in zip(limits, verdicts, strict=True):
        assert verdict in ("undecided", ensemble.judge(Criterion(target, limit)).verdict)
    assert set(verdicts) == {"complies", "undecided", "does not comply"}


@pytest.mark.parametrize("gsd", [1.02, 1.2, 3])
def test_ties_that_rounding_makes_decide_no_verdict(gsd):
    criterion, moved = Criterion(Target("y"), 1.0), 0
    for seed in range(100):
        exact = np.random.default_rng(seed).lognormal(0, np.log(gsd), 10_000)
        samples = Sample(exact, 1000), Sample(rounded(DETAIL, exact, 1), 1000)
        was, now = (judge(criterion, 1, each, 0.05).percentile for each in samples)
        moved += abs(now.high / was.high - 1) > DETAIL.error
        # Any limit between an exact bound and the stored one gets two different verdicts.
        for ends in ((was.low, now.low), (was.high, now.high)):
            for limit in np.linspace(*ends, 50)[[1, -2]]:
                found = judge(replace(criterion, limit=limit), 1, samples[1], 0.05)
                assert is_too_close(found, samples[1].sorted, DETAIL.error, 10, 1)
    assert moved


@pytest.mark.parametrize(("usual", "limit"), [(0, 0), (0.1, 0.1), (0.3, 0.31)])
def test_values_that_are_equal_in_fact_leave_no_doubt(usual, limit):
    values = np.where(np.arange(10_000) % 100, usual, 7.0)
    sample = Sample(rounded(DETAIL, values, 0.1), 1000)
    found = judge(Criterion(Target("y"), limit), 0.1, sample, 0.05)
    assert found.verdict == "complies"
    assert not is_too_close(found, sample.sorted, DETAIL.error, 10, 1)


def test_the_stored_numbers_do_not_depend_on_chunks_or_extension(river):
    study, ensemble = river
    longer = study.run(extend=ensemble, samples=2100)
    stepwise = study.run(extend=study.run(extend=ensemble, samples=530), samples=2100, chunk_size=1)
    for name in ensemble.datasets:
        close(longer.rows(name, 0, 400), ensemble.rows(name, 0, 400), 0)
        close(stepwise.rows(name, 0, 2100), longer.rows(name, 0, 2100), 0)


def test_a_criterion_that_is_added_gets_the_earlier_digits_back(river, tmp_path):
    study, ensemble = river
    stricter = load(tmp_path, RIVER + '[[criteria]]\noutput = "dose_by_site"\nat_most = "1 mSv/a"')
    longer = stricter.run(extend=ensemble, samples=440)
    close(longer.values("dose_by_site")[:400], computed(study, ensemble)["dose_by_site"], 1e-12)


def test_the_room_that_is_asked_for_follows_the_size(river):
    study, _ = river
    ensemble = study.run(samples=4000)
    asked = 4000 * resources.stored_bytes(study._model, ensemble.roundings)
    assert 1 < asked / ensemble.path.stat().st_size < 2
