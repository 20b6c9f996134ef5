"""Whether a verdict on an output that was stored rounded could depend on the missing digits."""

import math

import numpy as np
from scipy import special

from uncertain_dose.analysis.compliance import Compliance
from uncertain_dose.arrays import Array

#: More of the realisations than this share at one value are equal in fact, and not by rounding.
_MOST_TIED = 0.002


def is_too_close(
    found: Compliance, ordered: Array, error: float, replicates: int, looks: int
) -> bool:
    """Whether the limit lies where a bound of the exact realisations could.

    `ordered` are the stored ones, each within the relative `error`, or exact if it is 0 or the
    nominal. Those that are that close to the percentile may have changed sides of it, and each
    that has moves the bounds' ranks by less than twice Student's t.
    """
    assert found.percentile is not None

    def slack(value: float) -> float:
        return 0.0 if value == found.nominal or math.isinf(value) else error * abs(value)

    value, ranks = found.percentile.value, 0
    tied = np.ptp(ordered.searchsorted([value - 2 * slack(value), value + 2 * slack(value)]))
    if tied > 1 and replicates > 1:
        t = special.stdtrit(replicates - 1, 1 - (1 - found.criterion.confidence) / looks)
        ranks = math.ceil(2 * t * min(tied, max(_MOST_TIED * len(ordered), 2)))
    for end in filter(math.isfinite, (found.percentile.low, found.percentile.high)):
        low = high = end
        if ranks:
            low = ordered[max(int(ordered.searchsorted(end, "right")) - 1 - ranks, 0)]
            high = ordered[min(int(ordered.searchsorted(end)) + ranks, len(ordered) - 1)]
        if min(low, end) - slack(low) < found.limit < max(high, end) + slack(high):
            return True
    return False
