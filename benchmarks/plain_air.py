"""`npp_stack` as a competent user would script it: one realisation and one nuclide at a time.

It calls the same equations. It is vectorised over weather cells, distances and ages, and finds the
plume's geometry once for each realisation, outside the loop over nuclides.
"""

from collections.abc import Mapping

import numpy as np

from benchmarks.timing import STUDIES
from uncertain_dose.arrays import Array
from uncertain_dose.data import library
from uncertain_dose.models.air.grid import LogGrid
from uncertain_dose.models.air.people import FOODS
from uncertain_dose.models.air.weather import Cells
from uncertain_dose.models.nuclides import AGES
from uncertain_dose.physics import air_dose, deposition, dispersion
from uncertain_dose.physics.frequencies import SECTORS
from uncertain_dose.physics.plume_rise import buoyancy_flux, plume_rise
from uncertain_dose.readers.weather import read_weather

Values = Mapping[str, float]
CELLS = Cells.of(read_weather([STUDIES / "syktyvkar_frequencies.csv"]).frequency)
X = LogGrid([500, 1500, 1e5], 20).nodes[:, None]
PATH = LogGrid([10, 1500, 1e5], 16)
INTEGRATOR = PATH.integrator(X[:, 0])
ALL_X = np.r_[PATH.nodes[:, None], X]
REGIMES = [CELLS.stability < 3, CELLS.stability == 3, CELLS.stability > 3]
_PAIRS = {"Kr-88": "Rb-88", "Xe-135m": "Xe-135", "Xe-138": "Cs-138", "Sr-90": "Y-90"}
#: The daughters that matter in flight, each with its decay constant and its share of decays.
DAUGHTERS = {
    parent: (daughter, library.decay(daughter).value or 0.0, library.daughters(parent)[daughter])
    for parent, daughter in _PAIRS.items()
}


def geometry(p: Values) -> tuple[Array, Array, Array, Array]:
    stability = CELLS.stability
    z0 = p["weather.roughness"]
    height = p["sources.stack.height"]
    wind = p["weather.wind_speed"] * dispersion.wind_at_height(
        CELLS.vane_speed, height, z0, stability
    )
    mouth = p["sources.stack.diameter"], p["sources.stack.exit_speed"]
    air = np.array([p["weather.january_temperature"], p["weather.july_temperature"]])[CELLS.season]
    buoyancy = buoyancy_flux(*mouth, p["sources.stack.exit_temperature"], air)
    rise = np.hstack(
        [plume_rise(ALL_X, wind[of], *mouth, buoyancy[of], stability[of]) for of in REGIMES]
    )
    sigma_z = (
        p["weather.sigma_z"] * dispersion.vertical_spread(ALL_X, z0, np.arange(7))[:, stability]
    )
    contact = dispersion.ground_contact(height + p["weather.plume_rise"] * rise, sigma_z)
    sigma_y = p["weather.sigma_y"] * dispersion.lateral_spread(X, z0, np.arange(7))
    share = dispersion.sector_share(X, sigma_y)[:, stability]
    return (
        share * dispersion.dilution_factor(X, wind, contact[-len(X) :]),
        share * dispersion.column_factor(X, wind),
        X / wind,
        deposition.dry_exposure(INTEGRATOR @ contact[: -len(X)], wind),
    )


def dose(p: Values, species: list[str], *, progeny: bool = True) -> float:
    """The highest dose of any age at any point of the grid."""
    dilution, column, time, exposure = geometry(p)
    rose = np.array([p[f"weather.rose.{SECTORS[(i + 8) % 16]}"] for i in range(16)])
    shares = np.array([p[f"weather.class_share.{name}"] for name in "ABCDEFG"])
    weights = CELLS.weights * shares[CELLS.stability, None]
    weights *= CELLS.weights.sum(axis=0) / weights.sum(axis=0)
    weights *= rose * p["weather.model_error"] / (CELLS.weights * rose).sum()
    error = p["weather.distance_error"] ** (X**2 / (X**2 + 30e3**2))
    dilution, column = dilution * error, column * error
    indoors = np.array([p["time_indoors.rural.wooden_house"]])
    cloud_shield, ground_shield = (
        air_dose.shielding_factor(np.array([p[f"shielding.{way}.wooden_house"]]), indoors)
        for way in ("cloud", "ground")
    )
    ground_shield = ground_shield * p["shielding.relief"] * p["shielding.snow"]
    breathing = p["breathing_factor"] * np.array([p[f"breathing.{age}"] for age in AGES])
    diet = np.outer(
        [p.get(f"energy_ratio.{age}", 1) for age in AGES],
        [p[f"diet.rural.{food}"] for food in FOODS],
    )
    total = np.zeros((len(AGES), len(X) * 16))
    for name in species:
        nuclide, _, form = name.partition(".")
        element = nuclide.split("-")[0]
        release = p[f"release.stack.{name}"]
        decay = p[f"decay.{nuclide}"]
        per_air = np.full(len(AGES), cloud_shield * p[f"cloud.{nuclide}"])
        if element not in ("Ar", "Kr", "Xe"):
            inhaled = p[f"inhalation_factor.{nuclide}"] * np.array(
                [p[f"inhalation.{name}.{age}"] for age in AGES]
            )
            eaten = p[f"ingestion_factor.{nuclide}"] * np.array(
                [p[f"ingestion.{nuclide}.{age}"] for age in AGES]
            )
            per_air += air_dose.inhalation_dose(1 + (element == "H"), breathing, inhaled)
        if element == "H":
            water = (p[f"tritium.{key}"] for key in ("food_water", "water_ratio", "humidity"))
            per_air += air_dose.tritium_ingestion_dose(1, *water, eaten)
        elif element == "C":
            animals = [
                p["carbon.milk"] * p["carbon.dairy_fodder"],
                p["carbon.meat"] * p["carbon.beef_fodder"],
            ]
            per_air += air_dose.carbon_ingestion_dose(
                1, diet, np.array([p["carbon.plants"]] * 7 + animals), eaten
            )
        washout, dry = 0.0, ()
        if deposits := element not in ("Ar", "Kr", "Xe", "H", "C"):
            speed, capacity = (
                p[f"weather.{key}.{form or 'aerosol'}"] for key in ("deposition_speed", "washout")
            )
            washout = deposition.washout_rate(
                capacity, p["weather.rain"], p["weather.mixed"], p["weather.snow"]
            )
            dry = speed, exposure
        left = deposition.depletion(decay + washout, time, *dry)
        if progeny and nuclide in DAUGHTERS:
            daughter, rate, branch = DAUGHTERS[nuclide]
            grown = left - deposition.depletion(rate + washout, time, *dry)
            grown *= branch * rate / (rate - decay)
            inhaled = p.get(f"inhalation_factor.{daughter}", 0) * np.array(
                [p.get(f"inhalation.{daughter}.{age}", 0) for age in AGES]
            )
            per_daughter = cloud_shield * p.get(f"cloud.{daughter}", 0) + breathing * inhaled
            total += np.outer(release * per_daughter, (grown * dilution) @ weights)
        if not deposits:
            total += np.outer(release * per_air, (left * dilution) @ weights)
            continue
        foliar, root = (
            diet
            @ [
                p[f"{way}.{nuclide}.{f}"]
                * p[f"{way}_factor.{element}.{f if f in ('milk', 'meat') else 'crops'}"]
                for f in FOODS
            ]
            for way in ("foliar", "root")
        )
        ground = ground_shield * air_dose.ground_dose(
            1, p[f"ground.{nuclide}"], decay, p["soil.loss_rate"]
        )
        per_dry, per_wet = (
            ground + air_dose.ingestion_dose(*unit, foliar, root, eaten, p["wet_retention"])
            for unit in ((1, 0), (0, 1))
        )
        total += np.outer(release * (per_air + speed * per_dry), (left * dilution) @ weights)
        total += np.outer(release * washout * per_wet, (left * column) @ weights)
    return float(total.max())
