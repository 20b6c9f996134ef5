"""Dose per unit activity of water [(Sv/a)/(Bq/m3)], and the transfer behind it. RB-126-21.

A pathway's maximum specific activity (МУА) is the quota over its dose. `decay` is in 1/s
throughout, and `time_share` is a share of the year.
"""

import numpy as np

from uncertain_dose.arrays import Array, Real
from uncertain_dose.physics.constants import DAYS_PER_YEAR, SECONDS_PER_DAY, SECONDS_PER_YEAR

_YEAR = DAYS_PER_YEAR * SECONDS_PER_DAY


def build_up(rate: Real, time: Real) -> Array:
    """(1 - exp(-rate time)) / rate, exact even where the product is tiny."""
    return -np.expm1(-rate * time) / rate


def immersion_dose(coefficient: Real, time_share: Real) -> Array:
    """Swimming or fishing. Eq. 1 and 2; `coefficient` is in Sv m3/(Bq s)."""
    return np.multiply(SECONDS_PER_YEAR * coefficient, time_share)


def surface_dose(
    coefficient: Real, transfer: Real, time_share: Real, geometry: Real = 1.0
) -> Array:
    """Over a beach, floodplain or irrigated land. Eq. 3, 5 and 6; Sv m2/(Bq s) and m."""
    return np.multiply(SECONDS_PER_YEAR * geometry * coefficient, transfer * time_share)


def shore_transfer(kd: Real, decay: Real, years: Real, layer: Real = 6.0) -> Array:
    """Activity of the shore's surface per unit in water [m]. Eq. 4; m3/kg and kg/m2."""
    return layer * kd * build_up(decay * _YEAR, years) / years


def settled_share(decay: Real, years: Real, elapsed: Real) -> Array:
    """How much a layer that settles in `years` has of its activity after `elapsed` years."""
    rate = decay * _YEAR
    return build_up(rate, np.minimum(years, elapsed)) / build_up(rate, years)


def irrigated_transfer(irrigation: Real, decay: Real, years: Real) -> Array:
    """Activity of irrigated land per unit in water [m]. Eq. 6; `irrigation` in m3/(m2 a)."""
    return irrigation * build_up(decay * _YEAR, years)


def ingestion_dose(coefficient: Real, transfer: Real, intake: Real) -> Array:
    """Any food or water. Eq. 7 to 12, 15 and 24; `transfer` times `intake` is in m3/a."""
    return np.multiply(coefficient, transfer * intake)


def specific_activity_transfer(in_food: Real, in_water: Real) -> Array:
    """Of C-14 to a food whose carbon is that of the water [m3/kg]; carbon in g/kg and g/m3."""
    return np.divide(in_food, in_water)


def plant_transfer(
    *,
    decay: Real,
    irrigation: Real,
    interception: Real,
    weathering: Real,
    exposure_days: Real,
    uptake: Real,
    season_days: Real,
    soil_loss: Real,
    soil_days: Real,
    soil_density: Real,
) -> Array:
    """Activity of a plant at harvest per unit in irrigation water [m3/kg]. Eq. 17.

    `irrigation` is in m3/(m2 d), `interception` in m2/kg, `soil_density` in kg/m2, and the two
    loss rates in 1/d.
    """
    daily = decay * SECONDS_PER_DAY
    leaves = interception * build_up(daily + weathering, exposure_days)
    soil = season_days / DAYS_PER_YEAR * build_up(daily + soil_loss, soil_days) / soil_density
    return irrigation * (leaves + uptake * soil)


def after_storage(transfer: Real, decay: Real, days: Real) -> Array:
    """What is left of a transfer factor when the food is eaten. Eq. 17 to 21."""
    return transfer * np.exp(-decay * SECONDS_PER_DAY * days)


def feed_transfer(fresh: Real, decay: Real, days: Real, pasture_share: Real) -> Array:
    """A year's mix of fresh and stored fodder [m3/kg]. Eq. 22."""
    return pasture_share * fresh + (1 - pasture_share) * after_storage(fresh, decay, days)


def animal_transfer(factor: Real, daily: Real, decay: Real, days: Real, feed: Real = 1.0) -> Array:
    """Meat or milk [m3/kg]. Eq. 18 to 21.

    `factor` is in d/kg. `daily` is water in m3/d, or fodder in kg/d with its transfer `feed`.
    """
    return after_storage(factor * daily * feed, decay, days)


def dust_emission(wind: Real, moisture: Real, factor: Real = 1.6e-6) -> Array:
    """Dust raised per unit of soil dug; `moisture` is in percent. Part of eq. 14.

    Our copy shows 0.74 with no further factor, which would lift kilograms a second. The form is
    that of US EPA AP-42, 13.2.4, as recalled, and `factor` and the exponent 1.3 come from there.
    """
    return np.multiply(0.74 * factor, (wind / 2.2) ** 1.3 / (moisture / 2) ** 1.4)


def dust_transfer(
    *,
    decay: Real,
    irrigation: Real,
    season_days: Real,
    soil_days: Real,
    soil_density: Real,
    emission: Real,
    digging_rate: Real,
    depth: Real,
    bulk_density: Real,
    dilution: Real,
) -> Array:
    """Activity of the air over a dug plot per unit in irrigation water. Eq. 14.

    `irrigation` is in m3/(m2 a), `digging_rate` in m2/s, `dilution` in s/m3 at 1 m from the plot.
    """
    surface = (
        season_days
        / DAYS_PER_YEAR
        * irrigated_transfer(irrigation, decay, soil_days / DAYS_PER_YEAR)
    )
    return surface / soil_density * emission * digging_rate * depth * bulk_density * dilution


def dust_dose(coefficient: Real, breathing_rate: Real, transfer: Real, time_share: Real) -> Array:
    """Breathing dust while digging. Eq. 13; `breathing_rate` is in m3/a."""
    return np.multiply(coefficient * breathing_rate, transfer * time_share)


def needs_limit(doses: Array, share: float = 0.99) -> Array:
    """Which nuclides, along the last axis, give the first 99 %. Eq. 27."""
    order = np.argsort(-doses, axis=-1, kind="stable")
    ranked = np.take_along_axis(doses, order, axis=-1)
    before = ranked.cumsum(axis=-1) - ranked
    chosen = np.empty(doses.shape, bool)
    np.put_along_axis(chosen, order, before < share * doses.sum(axis=-1, keepdims=True), axis=-1)
    return chosen
