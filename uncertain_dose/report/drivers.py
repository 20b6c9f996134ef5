"""What drives a result: the leading parts of its nominal, and the inputs behind its spread."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.noise import NOISE
from uncertain_dose.analysis.sobol import JOINED
from uncertain_dose.engine.description import Target
from uncertain_dose.messages import Language, Message, Text
from uncertain_dose.report.titles import follows_guideline

#: The dimensions whose cells are parts of one result, by the last word of their names.
_PARTS = {
    "part": Message("by part"),
    "nuclide": Message("by nuclide"),
    "substance": Message("by substance"),
    "pathway": Message("by pathway"),
    "route": Message("by route of intake"),
}
_SAME = 1e-6
#: An input with a smaller total Sobol index is not named, unless it is the first.
_NAMED_FROM = 0.05


@dataclass(frozen=True)
class _Leader:
    label: Text
    value: float


def _kind(dimension: str) -> str:
    return dimension.replace(".", "_").rpartition("_")[2]


def _leaders(ensemble: Ensemble, total: float, unit: str) -> dict[str, _Leader]:
    """The largest cell of each kind of part, from the outputs that add up to `total`.

    Along other dimensions, such as persons, the cell that gives the total is the critical one.
    """
    description, found = ensemble.description, dict[str, _Leader]()
    for name, output in description.outputs.items():
        axes = [i for i, dim in enumerate(output.dims) if _kind(dim) in _PARTS]
        if not axes or output.unit != unit or output.is_limit:
            continue
        cells = np.moveaxis(ensemble.nominal(name), axes, range(-len(axes), 0))
        cells = np.nan_to_num(cells, posinf=np.inf).reshape(-1, *cells.shape[-len(axes) :])
        whole = (c for c in cells if math.isclose(c.sum(), total, rel_tol=_SAME) and c.min() >= 0)
        if (parts := next(whole, None)) is None:
            continue
        for place, dim in enumerate(output.dims[axis] for axis in axes):
            dimension = description.dimensions[dim]
            sums = np.moveaxis(parts, place, 0).reshape(len(dimension.labels), -1).sum(axis=1)
            if len(sums) > 1:
                label = dimension.shown(dimension.labels[sums.argmax()])
                found.setdefault(_kind(dim), _Leader(label, float(sums.max())))
    return {kind: found[kind] for kind in _PARTS if kind in found}


def leading_parts(ensemble: Ensemble, target: Target, t: Language) -> Iterator[str]:
    """Sentences on the nominal's largest shares; none if no stored output breaks it down."""
    description = ensemble.description
    total, unit = ensemble.nominal_of(target), description.output(target.output).unit
    if not 0 < total < math.inf:
        return

    def listed(leaders: dict[str, _Leader], whole: float) -> list[str]:
        return [
            f"{t(_PARTS[kind])} — {t(each.label)} ({t.percent(each.value / whole, 1)})"
            for kind, each in leaders.items()
        ]

    leaders = _leaders(ensemble, total, unit)
    part = leaders.get("part")
    if leaders:
        shares = listed({"part": part} if part else leaders, total)
        if follows_guideline(ensemble):
            yield t.say("The largest share, by the guideline: {shares:clauses}.", shares=shares)
        else:
            yield t.say("The largest share of the nominal: {shares:clauses}.", shares=shares)
    if part:
        inner = {k: v for k, v in _leaders(ensemble, part.value, unit).items() if k != "part"}
        if inner:
            yield t.say("Within it: {shares:clauses}.", shares=listed(inner, part.value))
    for result in () if leaders else ensemble.required_verdicts:
        # The worst of several items, each of which has a criterion of its own.
        own = result.criterion
        if own.title and own.target.where and not target.where and result.nominal == total:
            yield t.say("The nominal is set by: {title}.", title=own.title)
            return


def leading_inputs(ensemble: Ensemble, target: Target) -> tuple[str, Sequence[str], bool]:
    """The method that ranks them, the first few, and whether their order may be noise.

    They are ranked by Sobol's total index, or else by the first other method for single inputs.
    """
    sobol = ensemble.results.sensitivity
    if sobol and sobol.output == str(target):
        first = sobol.ranking[:3]
        total = (sobol.parameters or sobol.groups)[sobol.ranked_by].total
        named = [name for name in first if name == first[0] or total[name].value >= _NAMED_FROM]
        return "sobol", named, any(remark in NOISE for remark in sobol.remarks)
    for found in ensemble.results.importance.values():
        if found.method != "second_order" and found.output == str(target):
            return (
                found.method,
                found.ranking()[:3],
                any(remark in NOISE for remark in found.remarks),
            )
    return "", (), False


def is_judgement(ensemble: Ensemble, factor: str) -> bool:
    """Whether every spread in an input, a group or a set of correlated inputs is a judgement.

    One that measurements have narrowed is more than that.
    """
    names = set(factor.split(JOINED))
    members = {k: each for k, each in ensemble.described.items() if {k, each["group"]} & names}
    if ensemble.calibration and any(each.name in members for each in ensemble.calibration.learnt):
        return False
    return {each["standing"] for each in members.values()} - {""} == {"judgement"}
