"""A study's sensitivity analysis: Sobol indices by group and by parameter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import WrapSerializer

from uncertain_dose.analysis import idle, sobol, variance
from uncertain_dose.analysis.fields import Remarked, Remarks
from uncertain_dose.analysis.idle import Screened
from uncertain_dose.analysis.noise import overlap
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.analysis.pick_freeze import PickFreeze
from uncertain_dose.analysis.sobol import Factors, SobolResult
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Target
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.runner import Runner
from uncertain_dose.messages import Message

Detail = Literal["leading", "all", "none"]
Scale = Literal["plain", "log"]
BY_GROUP = Message("Sobol indices by group")
BY_PARAMETER = Message("Sobol indices by parameter")
#: With "leading", the first groups are opened, and any other whose total index reaches this share.
#: A parameter's total index cannot exceed its group's, so nothing larger is left closed.
ALWAYS_OPENED, LEADING_SHARE = 3, 0.05
ROUGH = Message(
    "A few very large values hold most of the variance on the plain scale, so its indices are "
    "unreliable here. For sharp ones, set tail = true under [sensitivity]."
)


def _lean(result: SobolResult, write: Callable[[SobolResult], dict[str, Any]]) -> dict[str, Any]:
    plain = write(result)
    return {key: plain[key] for key in plain if plain[key] or key not in ("stopped", "tilted")}


#: It has the keys `stopped` and `tilted` only where they say something.
_Stored = Annotated[SobolResult, WrapSerializer(_lean)]


@dataclass(frozen=True)
class Sensitivity(Remarked):
    """Sobol indices of the target called `output`, on each scale that it has."""

    output: str
    samples: int
    ranked_by: Scale
    #: The finest factors that were analysed, by falling total index.
    ranking: tuple[str, ...]
    groups: dict[Scale, _Stored]
    #: Inside the groups that were opened; empty if none was.
    parameters: dict[Scale, _Stored]
    remarks: Remarks = ()


def by_group_and_parameter(
    model: Model,
    target: Target,
    samples: int,
    seed: int,
    detail: Detail,
    runner: Runner,
    *,
    tail: bool = False,
) -> Sensitivity:
    """Indices on the plain scale and, if the target is positive, on the logarithmic one.

    A skewed target's plain scale gets a design of its own with `tail`, or if it is the only one.
    """

    def analysed(step: Message, *levels: Factors) -> list[dict[Scale, SobolResult]]:
        return _on_both_scales(PickFreeze(model, target, samples, seed, step), levels, runner, tail)

    def singly(opened: Sequence[str]) -> Factors:
        return sobol.independent(model, {name: [name] for key in opened for name in groups[key]})

    groups = sobol.independent(model, model.groups())
    by_parameter: dict[Scale, SobolResult] = {}
    if detail == "all":
        by_group, by_parameter = analysed(sobol.SOBOL, groups, singly(list(groups)))
    else:
        (by_group,) = analysed(BY_GROUP, groups)
    scale: Scale = "log" if "log" in by_group else "plain"
    if not by_group[scale].total:
        by_parameter = {}
    elif detail == "leading":
        factors = singly(_leading(by_group[scale]))
        by_parameter = by_group if factors == groups else analysed(BY_PARAMETER, factors)[0]
    finest = by_parameter or by_group
    scale = scale if scale in finest else "plain"
    ranking = [name for name in finest[scale].ranking() if finest[scale].total[name].value > 0]
    remarks = by_group[scale].remarks + overlap(finest[scale].total.values())
    return Sensitivity(str(target), samples, scale, tuple(ranking), by_group, by_parameter, remarks)


def _on_both_scales(
    design: PickFreeze, levels: Sequence[Factors], runner: Runner, tail: bool
) -> list[dict[Scale, SobolResult]]:
    """A result for each set of factors. They share f(A), f(B) and their common factors."""
    own = [sobol.swaps_for(design.model, factors) for factors in levels]
    swaps = list(dict.fromkeys(swap for each in own for swap in each))
    place = {swap: number for number, swap in enumerate(swaps)}
    sobol.require_room(len(swaps), design.samples)

    def scales(values: Array) -> list[Array]:
        scaled, figures = sobol.logarithm(values, design.target, None)
        return (
            [scaled, values] if figures["log"] and not variance.is_skewed(values[:2]) else [scaled]
        )

    def results(source: PickFreeze, runs: Screened) -> list[SobolResult]:
        return [
            sobol.analyse(source, runs.only([place[swap] for swap in each]), list(factors))
            for factors, each in zip(levels, own, strict=True)
        ]

    runs = idle.screened(design, swaps, scales, runner)
    log, figures = sobol.logarithm(runs.values, design.target, None)
    is_skewed = variance.is_skewed(runs.values[:2])
    if tail or (is_skewed and not figures["log"]):
        source, sharper, remarks = sobol.plain_runs(design, swaps, runner)
        plain = [replace(each, remarks=each.remarks + remarks) for each in results(source, sharper)]
    else:
        plain = [_rough(each) if is_skewed else each for each in results(design, runs)]
    if not figures["log"]:
        return [{"plain": each} for each in plain]
    logarithmic = results(design, replace(runs, values=log))
    return [{"plain": a, "log": b} for a, b in zip(plain, logarithmic, strict=True)]


def _rough(result: SobolResult) -> SobolResult:
    """Untilted indices of a skewed output. A factor idle on the other scale may matter here."""
    unknown = {name: Estimate(min(result.total[name].value, 1), 0, 1) for name in result.stopped}
    return replace(
        result,
        first=result.first | unknown,
        total=result.total | unknown,
        imprecise=tuple(result.total),
        remarks=(*result.remarks, ROUGH),
    )


def _leading(result: SobolResult) -> list[str]:
    return [
        name
        for rank, name in enumerate(result.ranking())
        if rank < ALWAYS_OPENED or result.total[name].value >= LEADING_SHARE
    ]
