"""Yearly releases as the distribution of a year to come."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from tests.support import close
from uncertain_dose.errors import Faults, InputError
from uncertain_dose.models.history import Yearly
from uncertain_dose.readers.study.from_file import expand
from uncertain_dose.readers.study.reader import StudyReader


def read(raw):
    return Yearly("Bq/a").read(raw, StudyReader(Path()))


def test_a_plain_list_is_its_maximum_and_years_add_the_prediction():
    years = [1e9, 2e9, 4e9, 8e9, 16e9]
    assert read(years).distribution is None
    assert read({"years": years, "use": "maximum"}).distribution is None
    given = read({"years": [1, 2, "4", "8 GBq/a", 16], "unit": "ГБк/год"})
    close(given.nominal, 16e9, 1e-6)
    width = 2.132 * np.log(2) * np.sqrt(2.5 * 1.2)  # Student's t at 0.95 for 4 degrees of freedom
    expected = 4e9 * np.exp([-width, 0, width])
    close(given.distribution.ppf(np.array([0.05, 0.5, 0.95])), expected, 0.01)


@pytest.mark.parametrize("count", [3, 5])
def test_the_next_year_exceeds_the_95th_percentile_one_time_in_twenty(count):
    series = np.exp(20 + np.random.default_rng(1).normal(size=(300, count)))
    tops = [read({"years": years.tolist()}).distribution.ppf(0.95) for years in series]
    assert stats.norm.sf(np.log(tops) - 20).mean() == pytest.approx(0.05, abs=0.015)


def test_years_that_agree_keep_the_default_spread():
    given = read({"years": ["<2 GBq/a"] * 4})
    close(given.nominal, 1e9, 1e-6)
    close(given.distribution.ppf(0.95), 1e9 * 1.3 ** (1.645 * 1.25**0.5), 0.01)


def test_the_largest_year_keeps_its_margin():
    given = read(["2 ± 1 GBq/a", "5 GBq/a ± 20 %", "<8 GBq/a"])
    assert given.distribution.ppf(0.975) == pytest.approx(6e9)
    with pytest.raises(InputError, match="has no unit"):
        read([24, "(32 ± 3) GBq/a"])


@pytest.mark.parametrize("years", [[1e9, 2e9], [0, 1e9, 2e9]])
def test_too_little_for_a_distribution_is_refused(years):
    with pytest.raises(InputError, match="3 to 5 years, each above zero"):
        read({"years": years})


def test_year_columns_of_a_file_give_the_same(tmp_path):
    text = "Нуклид;2022;2023;2024\nCs-137;1,5 ± 0,3;<2;4\n"
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    spec = {"file": "a.csv", "values": [2022, 2023, 2024], "unit": "ГБк/год", "use": "distribution"}
    raw = expand(
        {"releases": {"from_file": spec}}, StudyReader(tmp_path), Faults(), own_model=False
    )
    given, typed = read(raw["releases"]["Cs-137"]), read({"years": [1.5e9, 1e9, 4e9]})
    assert given.nominal == pytest.approx(4e9)
    assert given.distribution.ppf(0.9) == pytest.approx(typed.distribution.ppf(0.9))
