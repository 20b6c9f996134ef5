"""What the years of operation change in a prediction, against closed forms."""

import numpy as np
import pytest

import uncertain_dose as ud
from tests.models.periods import predicted, values
from tests.support import STUDIES, air_study, close, load, receptors, stack
from uncertain_dose import data
from uncertain_dose.data import library
from uncertain_dose.models.air.people import FOODS
from uncertain_dose.physics import chains, food_chain

YEAR = 3.15e7
#: The guideline's loss from the soil [1/a].
LOSS = 1.27e-9 * YEAR
MILK = list(FOODS).index("milk")


def decay(nuclide, year=YEAR):
    return library.decay(nuclide).value * year


def reached(rate, years):
    return 1 - np.exp(-rate * years)


def air(folder, nuclide="Cs-137", rest=""):
    return load(folder, air_study(stack(f'"{nuclide}" = 2e9') + receptors(2000) + rest))._model


def share(model, output, years):
    with np.errstate(invalid="ignore"):
        return predicted(model, [output], years=years)[0] / values(model, [output])[0]


def test_soil_and_the_ground_dose_reach_about_half_in_ten_years(tmp_path):
    model, half = air(tmp_path), reached(decay("Cs-137") + LOSS, 10)
    close(half, 0.47, 0.01)
    for output in ("soil_activity", "soil_specific_activity"):
        close(share(model, output, 10), half, 1e-5)
    cloud, ground, inhalation, _ = share(model, "receptor_dose_by_nuclide", 10)[0, 0]
    close([cloud, ground, inhalation], [1, half, 1], 1e-5)
    for output in ("air_activity", "deposition"):
        close(share(model, output, 10), 1, 1e-5)


def test_the_years_of_an_observation_replace_those_of_the_soil_sample(tmp_path):
    model = air(tmp_path, rest='[parameters]\n"soil_sample.years" = 3')
    rate = decay("Cs-137") + LOSS
    close(share(model, "soil_activity", 10), reached(rate, 10) / reached(rate, 3), 1e-5)
    close(share(model, "soil_activity", None), 1, 1e-5)


@pytest.mark.parametrize("years", [2, 10, 45])
@pytest.mark.parametrize("method", ["guideline", "srs19"])
def test_only_the_root_part_of_food_builds_up(tmp_path, method, years):
    def milk(given, years):
        model = air(tmp_path, rest=f'[method]\nfood = "{method}"\n[parameters]\n{given}')
        return predicted(model, ["food_activity"], years=years)[0][0, 0, MILK]

    own = decay("Cs-137", 365 * 86400)
    expected = reached(own + 0.01, years)
    if method == "srs19":
        rate, most = own + 1.4e-4 * 365, 11000 / 365
        expected = reached(rate, min(years, most)) / reached(rate, most)
    root = milk('"foliar.Cs-137.milk" = 0', None)
    close(milk("", years), milk("", None) - (1 - expected) * root, 1e-6)
    close(milk('"foliar.Cs-137.milk" = 0', years), expected * root, 1e-6)


@pytest.mark.parametrize("food", ["milk", "meat"])
def test_the_loss_behind_the_table_gives_its_ratio_of_the_caesiums(food):
    table, loss = data.table("food_transfer"), food_chain.TABULATED_LOSS * 365
    ratio = table["root", "Cs-137", food].value / table["root", "Cs-134", food].value
    close((decay("Cs-134") + loss) / (decay("Cs-137") + loss), ratio, 0.06)


def daughter_reached(parent, daughter, years):
    """Of its equilibrium, where the two are removed at these rates."""
    both = reached(parent, years) / parent - reached(daughter, years) / daughter
    return both / (1 / parent - 1 / daughter)


@pytest.mark.parametrize(("parent", "daughter"), [(1e-18, 4e-9), (1e-9, 5e-3), (1e-5, 1e-11)])
def test_a_steady_supply_gives_the_closed_form_of_two_members(parent, daughter):
    time, loss = 3e8, 1e-9
    ages, left = chains.steady_supply("a", {"b": {"a": 1}}, {"a": parent, "b": daughter}, time)
    first, second, kept = parent + loss, daughter + loss, np.exp(-loss * ages)
    close(kept @ left["a"], reached(first, time) / first, 1e-6)
    whole = daughter / (first * second)
    close(kept @ left["b"], whole * daughter_reached(first, second, time), 1e-6)


def test_a_slow_daughter_lags_behind_its_parent_on_the_ground(tmp_path):
    """Nearly all the ground dose of Pu-241 is from Am-241 and U-237, which follows it at once."""
    model = air(tmp_path, "Pu-241")
    parent, americium = decay("Pu-241") + LOSS, decay("Am-241") + LOSS
    slow = library.external_alone("Am-241", "ground", "effective").value
    slow *= decay("Am-241") / americium
    whole = values(model, ["ground"])[0][0]
    lagging = slow * daughter_reached(parent, americium, 5) + (whole - slow) * reached(parent, 5)
    assert lagging / whole < 0.3 * reached(parent, 5)
    close(share(model, "receptor_dose_by_nuclide", 5)[0, 0, 1], lagging / whole, 5e-3)


def water(folder, body, site=""):
    text = f"""
model = "water"
discharge = {{ "Cs-137" = 1e9 }}
{body}
[diet]
fish = 20
vegetables = 100
[sites.shore]
pathways = ["fish", "beach", "irrigated_land", "vegetables"]
{site}
"""
    return load(folder, text)._model


def test_a_lake_fills_and_its_fish_and_sediment_follow(tmp_path):
    model = water(tmp_path, '[lake]\nvolume = "1e8 m3"\noutflow = "5e6 m3/a"')
    for output in ("water_activity", "fish_activity", "sediment_activity"):
        close(share(model, output, 8), reached(0.05 + decay("Cs-137"), 8), 1e-9)


@pytest.mark.parametrize("years", [0.25, 10, 80])
def test_sediment_and_irrigated_land_build_up_to_the_times_of_the_guide(tmp_path, years):
    model = water(tmp_path, "", "dilution = 1e-8")
    own = decay("Cs-137", 365 * 86400)

    def up_to(most, rate=own):
        return reached(rate, min(years, most)) / reached(rate, most)

    close(share(model, "sediment_activity", years), up_to(1), 1e-9)
    pathways = model.description.dimensions["pathway"].labels
    found = dict(zip(pathways, share(model, "dose_by_nuclide", years)[0], strict=True))
    close([found[p] for p in ("fish", "beach", "irrigated_land")], [1, up_to(1), up_to(50)], 1e-4)
    # Eq. 17, with its defaults.
    rate, (uptake,) = own + 1.4e-4 * 365, values(model, ["vegetable_uptake.Cs"])
    leaves = 0.3 * reached(own / 365 + 0.05, 30) / (own / 365 + 0.05)
    roots = uptake * 120 * reached(rate, 11000 / 365) / rate / 260
    expected = (leaves + roots * up_to(11000 / 365, rate)) / (leaves + roots)
    close(found["vegetables"], expected, 1e-6)


def test_each_part_of_a_facility_takes_the_years():
    model = ud.load_study(STUDIES / "facility.toml")._model
    caesium = model.description.dimensions["air.nuclide"].labels.index("Cs-137")
    found = share(model, "air.soil_activity", 0.5)[0, caesium]
    close(found, reached(decay("Cs-137") + LOSS, 0.5), 1e-5)
    caesium = model.description.dimensions["river.nuclide"].labels.index("Cs-137")
    found = share(model, "river.sediment_activity", 0.5)[caesium]
    close(found, reached(decay("Cs-137"), 0.5) / reached(decay("Cs-137"), 1), 1e-4)


@pytest.mark.parametrize("nuclide", ["U-238", "Th-232", "Ra-226", "Ce-144"])
def test_long_chains_reach_the_equilibrium_of_the_study(tmp_path, nuclide):
    model, outputs = air(tmp_path, nuclide), ["receptor_dose_by_nuclide"]
    close(predicted(model, outputs, years=1e4, count=8)[0], values(model, outputs, 8)[0], 2e-5)
