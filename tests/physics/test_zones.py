"""Check values on the curve G(x) = (1000/x)^2 exp(-(1000/x)^2)."""

import numpy as np

from tests.support import close
from uncertain_dose.physics import zones

X = np.geomspace(10, 1e5, 81)


def curve(x):
    return (1000 / x) ** 2 * np.exp(-((1000 / x) ** 2))


def test_protection_radius():
    x = np.geomspace(300, 1e5, 51)
    dose = lambda at: 1e-3 * curve(at)  # noqa: E731
    quotas = np.array([2e-4, 1.0, 1e-9])
    radii = zones.outermost_crossing(dose, x, np.tile(dose(x), (3, 1)), quotas)
    close(radii, [1964, 300, np.inf])


def test_the_outermost_of_several_crossings_counts():
    def humps(x):
        return curve(x) + curve(x / 30)

    assert zones.outermost_crossing(humps, X, humps(X), 0.3) > 30_000


def test_roots_and_peaks_follow_the_curve_without_steps():
    stretch = 1 + 1e-6 * np.arange(1, 6)[:, None]

    def stretched(x):
        return curve(x / stretch)

    peaks = zones.peak_distance(stretched, X, stretched(X))
    close(peaks, 1000 * stretch[:, 0], 1e-5)
    roots = zones.outermost_crossing(stretched, X, stretched(X), curve(2500.0))
    close(roots, 2500 * stretch[:, 0], 1e-7)
