"""Sensitivity from realisations that already exist. `inputs` is shaped (input, realisation)."""

from collections.abc import Sequence

import numpy as np
import scipy
from scipy.special import ndtri

from uncertain_dose.analysis.importance import Importance, estimates
from uncertain_dose.analysis.noise import below, overlap
from uncertain_dose.analysis.percentiles import FEWEST_IN_TAIL, Estimate
from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.sampling.designs import stream

#: More realisations than this add cost and memory, and little else.
MOST_ROWS = 20_000
_Z = ndtri(0.975)
_DUMMIES = 10


def _standard_ranks(values: Array) -> Array:
    ranks = scipy.stats.rankdata(values, axis=-1)
    ranks -= ranks.mean(axis=-1, keepdims=True)
    return ranks / np.maximum(ranks.std(axis=-1, keepdims=True), 1e-300)


def rank_correlations(inputs: Array) -> Array:
    ranks = _standard_ranks(inputs)
    return ranks @ ranks.T / ranks.shape[1]


def _fisher(names: Sequence[str], values: Array, error: float) -> dict[str, Estimate]:
    z = np.arctanh(np.clip(values, -1 + 1e-15, 1 - 1e-15))
    ends = np.tanh([z, z - _Z * error, z + _Z * error]).T
    return {name: Estimate(*row) for name, row in zip(names, ends.tolist(), strict=True)}


def correlation(names: Sequence[str], inputs: Array, output: Array) -> Importance:
    """Rank and partial rank correlations, and standardised rank regression coefficients."""
    free = len(output) - len(names) - 3
    if free < 10:
        raise InputError(
            Message(
                "a regression on {inputs} inputs needs more than {samples} realisations; run more",
                inputs=len(names),
                samples=len(output),
            )
        )
    matrix = rank_correlations(np.vstack([inputs, output]))
    between, simple = matrix[:-1, :-1], matrix[-1, :-1]
    if np.linalg.eigvalsh(between).min() < 1e-8:
        raise InputError(
            Message(
                "some inputs are constant or move in step, so a regression cannot part them; "
                "use pawn"
            )
        )
    inverse = np.linalg.inv(between)
    coefficients = inverse @ simple
    unexplained = max(float(1 - simple @ coefficients), 1e-14)
    residual = unexplained * np.diag(inverse)
    measures = {
        "rank_regression": estimates(names, coefficients, _Z * np.sqrt(residual / (free + 2))),
        "partial_rank": _fisher(
            names, coefficients / np.sqrt(coefficients**2 + residual), (1.06 / (free + 1)) ** 0.5
        ),
        "rank": _fisher(names, simple, (1.06 / (len(output) - 3)) ** 0.5),
    }
    poor = Message(
        "Ranks explain under 70 % of the variance, so the output is not monotonic in its "
        "inputs; use delta or pawn."
    )
    return Importance(
        "correlation",
        measures,
        {"r_squared": float(1 - unexplained)},
        (poor,) * bool(unexplained > 0.3) + overlap(measures["rank_regression"].values()),
    )


def _with_dummies(inputs: Array) -> Array:
    """Ranks with ties broken at random, then inputs that do nothing, which show the noise."""
    rng, size = stream(0, "dummies"), inputs.shape[1]
    order = rng.permutation(size)
    ranks = np.empty(inputs.shape)
    ranks[:, order] = scipy.stats.rankdata(inputs[:, order], "ordinal", axis=1)
    return np.vstack([ranks, [rng.permutation(size) + 1.0 for _ in range(_DUMMIES)]])


def _above_noise(method: str, names: Sequence[str], values: Array) -> Importance:
    measure = estimates(names, values[: len(names)])
    noise = float(values[len(names) :].max())
    return Importance(method, {method: measure}, {"noise": noise}, below(measure.values(), noise))


def _need_rows(method: str, output: Array) -> None:
    if len(output) < 200:
        raise InputError(
            Message(
                "{method} needs at least 200 realisations, not {samples}; run more",
                method=method,
                samples=len(output),
            )
        )


def delta(names: Sequence[str], inputs: Array, output: Array) -> Importance:
    """Borgonovo's delta, by SALib's estimator.

    Delta does not change under a monotonic transform, so the output is replaced by its normal
    scores, which a kernel density fits far better than a long tail.
    """
    # `analyze` would also reset the global random state and the warning filters.
    from SALib.analyze.delta import calc_delta

    _need_rows("delta", output)
    if np.unique(output, return_counts=True)[1].max() > 0.01 * len(output):
        raise InputError(
            Message("delta needs a density, and this output repeats one value often; use pawn")
        )
    size = len(output)
    scores = ndtri((scipy.stats.rankdata(output) - 0.5) / size)
    grid = np.linspace(scores.min(), scores.max(), 100)
    edges = np.linspace(0, size, min(int(np.ceil(size ** (1 / 3))), 48) + 1)
    return _above_noise(
        "delta",
        names,
        np.array([calc_delta(scores, grid, row, edges) for row in _with_dummies(inputs)]),
    )


def pawn(names: Sequence[str], inputs: Array, output: Array) -> Importance:
    """The median over ten slices of an input of the Kolmogorov distance, by SALib."""
    from SALib.analyze import pawn as salib

    _need_rows("pawn", output)
    ranks = _with_dummies(inputs)
    problem = {"num_vars": len(ranks), "names": [f"x{i}" for i in range(len(ranks))]}
    return _above_noise("pawn", names, salib.analyze(problem, ranks.T, output)["median"])


def exceedance(names: Sequence[str], inputs: Array, beyond: Array) -> Importance:
    """How each input differs between the realisations beyond a limit and the rest."""
    count, size = int(beyond.sum()), len(beyond)
    if min(count, size - count) < FEWEST_IN_TAIL:
        raise InputError(
            Message(
                "{count} of {size} realisations are beyond the limit, and each side needs "
                "{fewest}; run more, or take P95 as the limit",
                count=count,
                size=size,
                fewest=FEWEST_IN_TAIL,
            )
        )
    distances = [
        scipy.stats.ks_2samp(row[beyond], row[~beyond], method="asymp").statistic for row in inputs
    ]
    places = (scipy.stats.rankdata(inputs, axis=1)[:, beyond] - 0.5) / size
    measures = {
        "separation": estimates(names, np.array(distances)),
        "mean_place": estimates(names, places.mean(axis=1), _Z * scipy.stats.sem(places, axis=1)),
    }
    noise = scipy.stats.kstwobign.isf(0.05 / len(names)) * np.sqrt(size / (count * (size - count)))
    remarks = below(measures["separation"].values(), noise)
    return Importance("exceedance", measures, {"noise": float(noise), "beyond": count}, remarks)


#: The methods that need nothing but the realisations. "exceedance" also needs a limit.
WITHOUT_LIMIT = {"correlation": correlation, "delta": delta, "pawn": pawn}
METHODS = (*WITHOUT_LIMIT, "exceedance")


def binned_ranking(names: Sequence[str], inputs: Array, output: Array) -> list[str]:
    """Inputs by how much the output's mean rank differs between their tenths."""
    ranks = _standard_ranks(output)
    spread = [
        np.var([part.mean() for part in np.array_split(ranks[np.argsort(row, kind="stable")], 10)])
        for row in inputs
    ]
    return [names[i] for i in np.argsort(spread, kind="stable")[::-1]]
