"""The estimators of Sobol indices, with their intervals as one matrix product."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from uncertain_dose.arrays import Array

#: An output whose spread is below this share of its size holds only rounding noise.
NOISE = 1e-13
#: Above this kurtosis, that of a lognormal with a GSD of 1.6, few runs hold much of the variance.
SKEWED = 8.0


def has_variance(values: Array) -> bool:
    return bool(np.ptp(values) > NOISE * np.abs(values).max())


def is_rare(values: Array) -> bool:
    """Whether the output leaves one value so seldom that indices cannot be trusted."""
    return bool((values != np.median(values)).mean() < 0.01)


def is_skewed(values: Array) -> bool:
    return has_variance(values) and bool((standardised(values) ** 4).mean() > SKEWED)


def standardised(values: Array) -> Array:
    """Zero mean and unit variance, whatever the magnitude of the values."""
    centred = values - values.mean()
    centred /= np.abs(centred).max()
    return centred / centred.std()


def _about_the_mean(evaluations: Array, tilt: Array) -> Array:
    """As `standardised`, by the rows f(A) and f(B) with their weights."""
    centred = evaluations - np.average(evaluations[:2], weights=tilt[:2])
    centred /= np.abs(centred[:2]).max()
    return centred / (tilt[:2] * centred[:2] ** 2).mean() ** 0.5


def total_terms(evaluations: Array, tilt: Array) -> Array:
    """For each swap and base sample, the term whose mean is the total index.

    They are all 1 while the output has shown no variance, since nothing is known to be idle.
    """
    if not has_variance(evaluations[:2]):
        return np.ones_like(evaluations[2:])
    scaled = _about_the_mean(evaluations, tilt)
    return tilt[2:] * (scaled[2:] - scaled[0]) ** 2 / 2


@dataclass(frozen=True)
class Indices:
    """First-order and total indices, each with the half-width of its 95 % interval."""

    first: Array
    first_error: Array
    total: Array
    total_error: Array


def resampling_weights(size: int, resamples: int, rng: np.random.Generator) -> Array:
    """Each row weights the samples of one bootstrap resample; row 0 is the sample itself."""
    weights = np.ones((resamples + 1, size))
    for row in weights[1:]:
        row[:] = np.bincount(rng.integers(size, size=size), minlength=size)
    return weights / size


def jackknife_weights(scrambles: Array) -> Array:
    """The same for samples that lie in independent `scrambles`: each row leaves one out."""
    weights = scrambles != np.arange(-1, scrambles.max() + 1)[:, None]
    return weights / weights.sum(axis=1, keepdims=True)


def _ratios(terms: Array, pair: Array, tilt: Array | float, weights: Array) -> Array:
    """The mean of `terms` over the variance of the two rows of `pair`, in each resample."""
    weighted = pair * tilt
    mean, square = (each.sum(axis=0) @ weights.T / 2 for each in (weighted, weighted * pair))
    variance = square - mean**2
    # A resample of a rarely non-zero output can be constant; it has no indices to give.
    return terms @ weights.T / np.where(variance > 1e-10 * variance[0], variance, np.nan)


def _with_error(ratios: Array, *, is_jackknife: bool) -> tuple[Array, Array]:
    """The estimates in the first column, with the 95 % half-widths that the others give."""
    count = ratios.shape[1] - 1
    reach = stdtrit(count - 1, 0.975) * (count - 1) / count**0.5 if is_jackknife else ndtri(0.975)
    return ratios[:, 0], reach * np.nanstd(ratios[:, 1:], axis=1, ddof=1)


def sobol_indices(evaluations: Array, weights: Array, count: int) -> Indices:
    """Indices from the rows f(A), f(B) and, for `count` inputs, f(A with that input from B).

    The estimators are those of SALib: Saltelli's for the first order and Jansen's for the total.
    Nothing is clipped, so a small index can come out negative.
    """
    scaled = standardised(evaluations)
    change = scaled[2 : 2 + count] - scaled[0]
    terms = np.concatenate([scaled[1] * change, change**2 / 2])
    value, error = _with_error(_ratios(terms, scaled[:2], 1.0, weights), is_jackknife=False)
    return Indices(value[:count], error[:count], value[count:], error[count:])


def tilted_indices(evaluations: Array, tilt: Array, weights: Array, count: int) -> Indices:
    """The same for a tilted design, whose runs weigh `tilt`, with the jackknife's `weights`.

    Each mean squared change is set against the variance of its own two runs, since their errors
    largely cancel. The change from B gives a second estimate of the first order, which is the
    better one for a large index, and the two are mixed so that their terms vary least.
    """
    from_a, from_b = tilt
    scaled = _about_the_mean(evaluations, from_a)
    a, b = scaled[:2]
    squares = (from_a[:2] * scaled[:2] ** 2).mean(axis=0)
    first, total = np.empty((2, count, len(weights)))
    for number in range(count):
        row = number + 2
        own = scaled[row]
        moved, kept = from_a[row] * (own - a) ** 2 / 2, from_b[row] * (own - b) ** 2 / 2
        shared = from_a[0] * from_a[1] * b * (own - a)
        total[number] = _ratios(moved, scaled[[0, row]], from_a[row], weights)
        direct = _ratios(shared, scaled[:2], from_a[:2], weights)
        rest = _ratios(kept, scaled[[1, row]], from_b[row], weights)
        noise = shared - direct[0] * squares
        gap = noise + kept - rest[0] * from_b[row] * (own**2 + b**2) / 2
        mix = np.clip(noise @ gap / max(gap @ gap, 1e-300), 0, 1)
        first[number] = direct + mix * (1 - rest - direct)
    return Indices(*_with_error(first, is_jackknife=True), *_with_error(total, is_jackknife=True))


def second_order(
    evaluations: Array, weights: Array, tilt: Array | None = None
) -> tuple[Array, Array]:
    """Saltelli's index of each pair, when the rows go on with f(B with that input from A)."""
    base = np.ones((2, 1)) if tilt is None else tilt[0, :2]
    scaled = standardised(evaluations) if tilt is None else _about_the_mean(evaluations, base)
    (a, b), (from_b, from_a) = scaled[:2], np.split(scaled[2:], 2)
    first, ratios = b * (from_b - a), []
    for j in range(len(first) - 1):
        terms = from_a[j] * from_b[j + 1 :] - a * b - first[j] - first[j + 1 :]
        ratios.append(_ratios(base[0] * base[1] * terms, scaled[:2], base, weights))
    return _with_error(np.concatenate(ratios), is_jackknife=tilt is not None)
