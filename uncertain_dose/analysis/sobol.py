"""Sobol indices of a model: the choice of a design, and the result."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from uncertain_dose.analysis import idle, skew, variance
from uncertain_dose.analysis.fields import Remarked, Remarks
from uncertain_dose.analysis.idle import IDLE, Screened
from uncertain_dose.analysis.importance import NO_VARIANCE, Importance, estimates
from uncertain_dose.analysis.noise import overlap
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.analysis.pick_freeze import PickFreeze, Swap, UndefinedError
from uncertain_dose.analysis.tabular import Tabular, estimates_frame
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.resources import require_memory
from uncertain_dose.engine.runner import Runner
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.sampling.designs import check_count, stream

if TYPE_CHECKING:
    from pandas import DataFrame

RESAMPLES = 100
#: A total index whose interval is wider than this on each side cannot be ranked.
WIDEST_ERROR = 0.1
#: A discrete value is judged only if the base samples can be expected to hold it so often.
_FEWEST_DRAWS = 3
JOINED = " + "
SOBOL = Message("Sobol indices")
CORRELATED = Message(
    "Sobol indices need independent inputs, so each correlated set is one factor here. "
    "Shapley effects can part them."
)
RARE = Message(
    "The output departs from one value in under 1 % of the runs, so the indices are unreliable."
)

TILTED = Message("Sobol indices on the plain scale")
UNDEFINED = Message(
    "The output is skewed, but its tail could not be sampled more often, because the model has no "
    "value far out in it. The intervals may be too narrow."
)
TOO_FEW = Message(
    "The output is skewed, and the intervals may be too narrow. From {count} base samples on, its "
    "tail is sampled more often.",
    count=skew.FEWEST_SAMPLES,
)
NO_TILT = Message(
    "The output is skewed, and no way was found to sample its tail more often. The intervals may "
    "be too narrow."
)

#: Factors by name, each a set of inputs that are resampled together.
Factors = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class SobolResult(Remarked, Tabular):
    """Indices by factor, with 95 % intervals. They are empty if the output has no variance."""

    first: dict[str, Estimate] = field(default_factory=dict)
    total: dict[str, Estimate] = field(default_factory=dict)
    #: By pair, in the order of the factors, if they were asked for.
    second: dict[tuple[str, str], Estimate] = field(default_factory=dict)
    #: Factors whose intervals are too wide to rank them.
    imprecise: tuple[str, ...] = ()
    remarks: Remarks = ()
    #: Factors that were stopped early, as idle. The total index of each is a rough one, in an
    #: interval from 0. Its first-order index was not estimated, and repeats the total as a bound.
    stopped: tuple[str, ...] = ()
    #: Whether the tail was sampled more often, and reweighted.
    tilted: bool = False

    def to_pandas(self) -> "DataFrame":
        """A row for each factor and pair, with its indices and their intervals."""
        pairs = {" × ".join(pair): estimate for pair, estimate in self.second.items()}
        table = estimates_frame({"total": self.total, "first": self.first, "second": pairs})
        return table.loc[[*self.ranking(), *pairs]]

    def ranking(self) -> list[str]:
        """The factors, by falling total index."""
        return sorted(self.total, key=lambda name: -self.total[name].value)


def require_room(swaps: int, samples: int) -> None:
    """The analysis holds a few copies of the evaluations, and the bootstrap's weights."""
    require_memory(
        Message("sensitivity indices from {samples:,} base samples", samples=samples),
        (8 * swaps + 2 * RESAMPLES) * samples,
    )


def logarithm(
    evaluations: Array, target: Target, log: bool | None
) -> tuple[Array, dict[str, float]]:
    """The evaluations on the scale asked for, and which that is. None takes it where it exists."""
    positive = bool((evaluations > 0).all())
    if log and not positive:
        raise InputError(
            Message(
                "'{target}' is not always positive and has no logarithm; use log=False",
                target=target,
            )
        )
    if log is False or not positive:
        return evaluations, {"log": False}
    # A constant with rounding noise must stay a constant, even where its logarithm is near 0.
    varies = variance.has_variance(evaluations)
    return np.log(evaluations) if varies else np.ones_like(evaluations), {"log": True}


def independent(model: Model, factors: Factors) -> dict[str, list[str]]:
    """The factors, with those that hold correlated inputs joined into one."""
    joined = {name: list(members) for name, members in factors.items()}
    for block in model.copula.blocks:
        linked = [name for name, members in joined.items() if set(members) & set(block)]
        members = [member for name in linked for member in joined.pop(name)]
        joined |= {JOINED.join(linked): members} if linked else {}
    return joined


def swaps_for(model: Model, factors: Factors, second_order: bool = False) -> list[Swap]:
    """Each factor and then, for the second order, everything but each factor."""
    own = [Swap(members) for members in factors.values()]
    return own + [Swap(model.varying) - members for members in own if second_order]


def analyse(design: PickFreeze, runs: Screened, names: Sequence[str]) -> SobolResult:
    """Indices of the factors `names`, from the runs of `swaps_for` on the scale that is wanted."""
    values, count = runs.values, len(names)
    if not variance.has_variance(values[:2]):
        return SobolResult(remarks=(NO_VARIANCE,))
    if design.tilt:
        tilt, weights = runs.weights, variance.jackknife_weights(design.scrambles)
        indices = variance.tilted_indices(values, runs.weights, weights, count)
    else:
        rng = stream(design.seed, "bootstrap")
        tilt, weights = None, variance.resampling_weights(design.samples, RESAMPLES, rng)
        indices = variance.sobol_indices(values, weights, count)
    second = {}
    if len(values) > count + 2 and count > 1:
        both = list(combinations(names, 2))
        found = estimates(
            [f"{i}" for i in range(len(both))], *variance.second_order(values, weights, tilt)
        )
        second = dict(zip(both, found.values(), strict=True))
    stopped = {name: Estimate(each, 0.0, max(IDLE, each)) for name, each in _rough(runs, names)}
    rare = not design.tilt and variance.is_rare(values[:2])
    wide = indices.total_error > WIDEST_ERROR
    first, total = (
        estimates(names, *pair) | stopped
        for pair in ((indices.first, indices.first_error), (indices.total, indices.total_error))
    )
    unseen, remarks = _seldom_drawn(design, names)
    for table in (first, total):
        table |= {name: Estimate(table[name].value, 0.0, 1.0) for name in unseen}
    return SobolResult(
        first,
        total,
        second,
        imprecise=tuple(
            n for n, flag in zip(names, wide, strict=True) if flag or rare or n in unseen
        ),
        remarks=(RARE,) * rare + remarks + (CORRELATED,) * bool(design.model.copula.names),
        stopped=tuple(name for name in stopped if name not in unseen),
        tilted=bool(design.tilt),
    )


def _seldom_drawn(design: PickFreeze, names: Sequence[str]) -> tuple[set[str], tuple[Message, ...]]:
    """The factors with a discrete value that an untilted design hardly meets, and the remark."""
    model, groups = design.model, design.model.groups()
    reaching = [] if design.tilt else model.reaching([design.target.output])
    inputs = [name for name, *_ in model.rare_values(reaching, _FEWEST_DRAWS / design.samples)]
    members = {n: [m for part in n.split(JOINED) for m in groups.get(part, [part])] for n in names}
    said = Message(
        "Some values of {names} are too rare for this many base samples. If they matter, all the "
        "indices are far off; use more samples.",
        names=list(dict.fromkeys(inputs)),
    )
    return {n for n, own in members.items() if set(own) & set(inputs)}, (said,) * bool(inputs)


def _rough(runs: Screened, names: Sequence[str]) -> Iterator[tuple[str, float]]:
    """The total index of each stopped factor, from the base samples that it got."""
    for number in np.flatnonzero(runs.counts < runs.values.shape[1]).tolist():
        own = runs.only([number])
        terms = variance.total_terms(own.values, own.weights[0])
        yield names[number], float(terms[0, : own.counts[0]].mean())


def plain_runs(
    design: PickFreeze, swaps: Sequence[Swap], runner: Runner, *, may_stop: bool = True
) -> tuple[PickFreeze, Screened, tuple[Message, ...]]:
    """The design that suits the plain scale, its runs, and why it is not tilted if it should be."""

    def run(chosen: PickFreeze, *, stopping: bool) -> Screened:
        if stopping and may_stop:
            return idle.screened(chosen, swaps, lambda values: [values], runner)
        return idle.in_full(chosen, swaps, runner)

    if design.samples < skew.FEWEST_SAMPLES:
        runs = run(design, stopping=False)
        return design, runs, (TOO_FEW,) * variance.is_skewed(runs.values[:2])
    tail = skew.find_tail(design.model, design.target, design.seed, runner)
    if tail.tilt:
        tilted = replace(design, tilt=tail.tilt, step=TILTED)
        try:
            return tilted, run(tilted, stopping=True), ()
        except UndefinedError:
            tail = skew.Tail(True, is_undefined=True)
    # A few untilted samples cannot show that a factor is idle in the tail too.
    runs = run(design, stopping=not tail.is_skewed)
    return design, runs, (UNDEFINED if tail.is_undefined else NO_TILT,) * tail.is_skewed


def indices(
    model: Model,
    target: Target,
    factors: Factors,
    samples: int,
    seed: int,
    runner: Runner,
    *,
    log: bool,
    second_order: bool = False,
) -> SobolResult:
    """Indices of independent factors, on one scale."""
    swaps = swaps_for(model, factors, second_order)
    check_count("samples", samples, 16, 2**24)
    require_room(len(swaps), samples)
    design, remarks = PickFreeze(model, target, samples, seed, SOBOL), tuple[Message, ...]()
    if not log:
        design, runs, remarks = plain_runs(design, swaps, runner, may_stop=not second_order)
    elif second_order:
        runs = idle.in_full(design, swaps, runner)
    else:
        runs = idle.screened(design, swaps, lambda y: [logarithm(y, target, True)[0]], runner)
    scaled = replace(runs, values=logarithm(runs.values, target, log)[0])
    found = analyse(design, scaled, list(factors))
    could_take_log = not log and bool((runs.values > 0).all())
    noise = overlap(found.total.values(), could_take_log=could_take_log)
    return replace(found, remarks=found.remarks + remarks + noise)


def pairs(
    model: Model, target: Target, factors: Factors, samples: int, seed: int, runner: Runner
) -> Importance:
    """Second-order indices, of the logarithm where there is one."""
    if len(factors) < 2:
        raise InputError(
            Message("second-order indices need two independent inputs; use Shapley effects")
        )
    swaps = swaps_for(model, factors, True)
    require_room(len(swaps), samples)
    design = PickFreeze(model, target, samples, seed, Message("Second order"))
    runs = idle.in_full(design, swaps, runner)
    values, figures = logarithm(runs.values, target, None)
    result = analyse(design, replace(runs, values=values), list(factors))
    measure = {" × ".join(pair): estimate for pair, estimate in result.second.items()}
    return Importance("second_order", {"second_order": measure}, figures, result.remarks)
