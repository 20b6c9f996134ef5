"""From a steady deposit to plants [(Bq/kg)/(Bq/(m2 a))], by the generic model of IAEA SRS-19.

`decay` is in 1/s, other rates in 1/d and times in days. The way on from a plant, through storage
and cattle, is the same as after irrigation, and is in `water_dose`.
"""

import numpy as np

from uncertain_dose.arrays import Array, Real
from uncertain_dose.physics.constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from uncertain_dose.physics.water_dose import build_up

#: The loss from the root zone [1/d] behind Table A.5.2 of MU 2.6.5.010-2016, which states neither
#: a loss nor a time. Ours: the table has ten times more Cs-137 than Cs-134 in milk and meat, as an
#: equilibrium with 1 % a year gives. A faster loss, or a finite time, would be reached sooner.
TABULATED_LOSS = 0.01 / DAYS_PER_YEAR


def foliar_transfer(decay: Real, interception: Real, weathering: Real, days: Real) -> Array:
    """What a plant catches in `days` of growth. `interception` is in m2/kg."""
    return interception * build_up(decay * SECONDS_PER_DAY + weathering, days) / DAYS_PER_YEAR


def root_transfer(decay: Real, uptake: Real, loss: Real, days: Real, soil: Real) -> Array:
    """What a plant draws from a root zone of `soil` kg/m2, after `days` of deposition."""
    return uptake * build_up(decay * SECONDS_PER_DAY + loss, days) / (DAYS_PER_YEAR * soil)


def root_share(decay: Real, loss: Real, days: Real, years: Real) -> Array:
    """How much of a root factor that stands for `days` of deposition is reached after `years`."""
    rate = decay * SECONDS_PER_DAY + loss
    return build_up(rate, np.minimum(days, years * DAYS_PER_YEAR)) / build_up(rate, days)
