"""Yearly dose per unit of yearly release to air [Sv/Bq], MU 2.6.5.010-2016, A.1.

`dilution` is in s/m3, and deposition factors are in 1/m2. A release in Bq/a times any of these
is already a dose in Sv/a: none takes a factor of seconds per year.
"""

import numpy as np

from uncertain_dose.arrays import Array, Real
from uncertain_dose.physics.constants import DAYS_PER_YEAR, SECONDS_PER_YEAR

#: Loss of dose rate from the soil other than by decay [1/s].
SOIL_LOSS_RATE = 1.27e-9
#: The share of wet deposition that stays on leaves.
WET_RETENTION = 0.2
#: Eq. A.1.9 and A.1.9a. Their exponents are damaged in our copy and rest on a carbon balance.
CARBON_IN_PLANTS, CARBON_IN_MILK, CARBON_IN_MEAT = 7.1e-3, 3.9e-5, 4.0e-4
CARBON_EQUILIBRIUM = 1.78e-12  # Sv g/(Bq s)
TRITIUM_EQUILIBRIUM = 8.25e-16  # Sv kg/(Bq s)


def shielding_factor(protection: Array, time_share: Array) -> Array:
    """Dose relative to a year outdoors. Eq. A.1.3 and A.1.5; buildings run along the last axis."""
    return 1 + ((protection - 1) * time_share).sum(axis=-1)


def cloud_dose(dilution: Real, coefficient: Real) -> Array:
    """From the passing cloud, outdoors. Eq. A.1.2; `coefficient` is in Sv m3/(Bq s)."""
    return np.multiply(coefficient, dilution)


def ground_dose(
    deposition: Real,
    coefficient: Real,
    decay: Real,
    soil_loss: Real = SOIL_LOSS_RATE,
    years: Real = np.inf,
) -> Array:
    """From a bare plane after `years` of deposition; Sv m2/(Bq s) and 1/s.

    Without an end it is the equilibrium of eq. A.1.4.
    """
    rate = np.add(decay, soil_loss)
    return np.multiply(deposition, coefficient) / rate * -np.expm1(-rate * SECONDS_PER_YEAR * years)


def soil_activity(deposition: Real, decay: Real, soil_loss: Real, years: Real = np.inf) -> Array:
    """What lies on the ground [Bq/m2] after `years` of `deposition` [Bq/(m2 a)]; rates in 1/s.

    Without an end it is the equilibrium that eq. A.1.4 takes.
    """
    rate = np.add(decay, soil_loss) * SECONDS_PER_YEAR
    return -np.expm1(-rate * years) / rate * deposition


def inhalation_dose(dilution: Real, breathing_rate: Real, coefficient: Real) -> Array:
    """From breathing. Eq. A.1.6; `breathing_rate` is in m3/s, `coefficient` in Sv/Bq."""
    return np.multiply(breathing_rate * coefficient, dilution)


def ingestion_dose(
    dry: Real,
    wet: Real,
    foliar: Real,
    root: Real,
    coefficient: Real,
    wet_retention: Real = WET_RETENTION,
) -> Array:
    """From local food. Eq. A.1.7; `foliar` and `root` are K1 and K2 summed over the diet [m2]."""
    return np.multiply(coefficient, food_activity(dry, wet, foliar, root, wet_retention))


def food_activity(dry: Real, wet: Real, foliar: Real, root: Real, wet_retention: Real) -> Array:
    """The bracket of eq. A.1.7: Bq/kg, from deposition in Bq/(m2 a) and one food's K1 and K2."""
    return np.add(foliar * (dry + wet_retention * wet), root * (dry + wet))


def tritium_inhalation_dose(dilution: Real, breathing_rate: Real, coefficient: Real) -> Array:
    """From breathing tritiated water, and as much again through the skin. Eq. A.1.8."""
    return 2 * inhalation_dose(dilution, breathing_rate, coefficient)


def tritium_ingestion_dose(
    dilution: Real, food_water: Real, water_ratio: Real, humidity: Real, coefficient: Real
) -> Array:
    """From tritiated water in food. Eq. A.1.8; `food_water` in kg/a, `humidity` in kg/m3."""
    return tritium_in_food_water(dilution, water_ratio, humidity) * food_water * coefficient


def tritium_in_food_water(dilution: Real, water_ratio: Real, humidity: Real) -> Array:
    """Bq in a kilogram of a food's water, for each Bq/a released. Eq. A.1.8."""
    return np.divide(dilution, SECONDS_PER_YEAR * humidity) * water_ratio


def carbon_in_food(dilution: Real, transfer: Real) -> Array:
    """Bq of C-14 in a kilogram of food, for each Bq/a released. Eq. A.1.9."""
    return np.divide(transfer, DAYS_PER_YEAR) * dilution


def carbon_ingestion_dose(dilution: Real, diet: Array, transfer: Array, coefficient: Real) -> Array:
    """From C-14 in food. Eq. A.1.9.

    Plants, milk and meat run along the last axis of `diet` [kg/a] and of `transfer`, which for
    milk and meat includes the animal's daily fodder.
    """
    return carbon_in_food(1.0, (diet * transfer).sum(axis=-1)) * coefficient * dilution


def radon_dose(dilution: Real, equilibrium_factor: Real, coefficient: Real) -> Array:
    """From breathing the progeny of Rn-222 all year; `coefficient` is in Sv m3/(Bq h).

    The guideline has no such equation.
    """
    concentration = np.divide(dilution, SECONDS_PER_YEAR)
    return concentration * equilibrium_factor * (SECONDS_PER_YEAR / 3600) * coefficient


def equilibrium_dose(dilution: Real, factor: Real, carrier: Real) -> Array:
    """All internal routes of H-3 or C-14 at once. Eq. A.1.8a and A.1.9a.

    `carrier` is the air's water in kg/m3 for H-3, and its stable carbon in g/m3 for C-14.
    """
    return np.multiply(factor, dilution) / carrier
