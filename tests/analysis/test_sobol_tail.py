"""Indices on the plain scale from a tilted design, against closed forms."""

import numpy as np
import pytest

import uncertain_dose as ud
from benchmarks import sobol_cases as cases
from tests.support import PRODUCT, near, product
from uncertain_dose.analysis import sobol
from uncertain_dose.analysis.sensitivity import ROUGH, by_group_and_parameter
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.runner import Runner


def errors(case, found):
    return [
        estimate.value - exact(name)
        for exact, order in (
            (case.first, found.first),
            (case.total, found.total),
            (case.second, found.second),
        )
        for name, estimate in order.items()
    ]


def test_the_closed_form_gives_the_check_values():
    case = cases.SKEWED["Hidden"]
    near(list(map(case.first, case.names)), [0.3518, 0.2986, 0.1508, 0.0075], 5e-5)
    near(list(map(case.total, case.names)), [0.4501, 0.3519, 0.2873, 0.1185], 5e-5)


@pytest.mark.filterwarnings("ignore:Sobol indices need independent")
@pytest.mark.parametrize("name", cases.SKEWED)
def test_every_index_of_a_skewed_output_is_within_a_hundredth(name):
    case = cases.SKEWED[name]
    found = case.study().sobol("y", samples=2**14, seed=1)
    assert found.tilted and not found.imprecise
    near(errors(case, found), 0, 0.01)


def test_pairs():
    case = cases.SKEWED["Three"]
    found = case.study().sobol("y", samples=2**15, seed=1, second_order=True)
    assert found.tilted and len(found.second) == 3
    near(errors(case, found), 0, 0.01)


def test_intervals_cover_with_few_samples_that_fill_the_scrambles_unevenly():
    case = cases.SKEWED["Three"]
    study = case.study()
    totals = [study.sobol("y", samples=600, seed=seed).total for seed in range(30)]
    hits = [e.low <= case.total(name) <= e.high for each in totals for name, e in each.items()]
    assert np.mean(hits) >= 0.88


def test_an_output_that_the_first_pilot_never_sees():
    case = cases.product(cases.lognormal(2, above=3.7), cases.lognormal(2))
    found = case.study().sobol("y", samples=2**14, seed=1)
    assert found.tilted
    near(errors(case, found), 0, 0.03)


@pytest.mark.parametrize("name", ["Ishigami", "g-function", "Linear", "Largest of four"])
def test_an_unskewed_output_is_not_tilted(name):
    case = cases.UNSKEWED[name]
    found = case.study().sobol("y", samples=2**13, seed=1)
    assert not found.tilted and not found.remarks
    near(errors(case, found), 0, 0.01)


def _refusing(a, b, c):
    if np.max(a) > 200:
        raise RuntimeError("beyond the table")
    return product(a, b, c)


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b, c: {"y": a * b * c + 0 * np.sqrt(200 - a)},
        lambda a, b, c: {"y": np.where(a > 200, np.inf, a * b * c)},
        # So far out that only the design itself gets there.
        lambda a, b, c: {"y": np.where(a > 3**5.7, np.nan, a * b * c)},
        _refusing,
    ],
)
def test_a_model_undefined_in_the_tail_gets_the_untilted_design(function):
    found = ud.Study(function, PRODUCT).sobol("y", samples=2**14, seed=1)
    assert not found.tilted and sobol.UNDEFINED in found.remarks
    assert found.ranking() == ["a", "b", "c"]


def test_too_few_samples_to_tilt():
    found = ud.Study(product, PRODUCT).sobol("y", samples=256)
    assert not found.tilted and sobol.TOO_FEW in found.remarks


def test_workers_and_checkpoints_change_nothing(tmp_path):
    model = cases.polynomial([3] + [1.03] * 9, {tuple(range(10)): 1}).study()._model

    def analysis(runner):
        return by_group_and_parameter(model, Target("y"), 512, 1, "all", runner, tail=True)

    alone = analysis(Runner())
    assert alone.parameters["plain"].tilted and alone.parameters["plain"].stopped
    assert analysis(Runner(2, checkpoints=tmp_path)) == alone
    assert analysis(Runner(checkpoints=tmp_path)) == alone


def test_a_run_withholds_rough_indices_and_sharpens_them_on_request(tmp_path):
    study = ud.Study(product, PRODUCT)
    rough = study.run(samples=100, analyses=True).results.sensitivity.parameters
    assert ROUGH in rough["plain"].remarks and set(rough["plain"].imprecise) == set(PRODUCT)
    asked = study.configure(sensitivity={"tail": True}).run(samples=100, analyses=True)
    sharp = asked.results.sensitivity.parameters
    assert sharp["log"] == rough["log"]
    near(errors(cases.SKEWED["Three"], _renamed(sharp["plain"])), 0, 0.03)


def _renamed(found):
    first, total = (
        {f"x{n}": e for n, e in enumerate(o.values())} for o in (found.first, found.total)
    )
    return sobol.SobolResult(first, total)


def test_a_run_tilts_by_itself_where_there_is_no_logarithm():
    case = cases.SKEWED["Zeros"]
    found = case.study().run(samples=100, analyses=True).results.sensitivity
    assert found.ranked_by == "plain" and found.parameters["plain"].tilted
    near(errors(case, found.parameters["plain"]), 0, 0.05)
