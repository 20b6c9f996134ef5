"""The content of `summary.json`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from uncertain_dose.analysis.assessment import Assessment
from uncertain_dose.analysis.calibration import Calibration
from uncertain_dose.analysis.compliance import Compliance
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Label
from uncertain_dose.messages import ENGLISH, Message

FORMAT = 1
#: Larger outputs are only named here; their statistics go to the tables.
LARGEST_NESTED = 500


def summarise(ensemble: Assessment) -> dict[str, Any]:
    description, design = ensemble.description, ensemble.design
    summary = {
        "format": FORMAT,
        "title": ensemble.title,
        "model": description.model,
        "samples": design.samples,
        "seed": design.seed,
        "sampler": design.sampler,
        "replicates": design.replicates,
        "criteria": [_criterion(ensemble, each) for each in ensemble.required_verdicts],
        "thresholds": [
            _criterion(ensemble, each) for each in ensemble.verdicts if each.criterion.advice
        ],
        "outputs": {name: _output(ensemble, name) for name in description.outputs},
        "sensitivity": None,
        **ensemble.results.to_plain(for_summary=True),
        "warnings": description.warnings,
        "notes": description.notes,
    }
    if ensemble.results.calibration:
        _complete(summary["calibration"], ensemble.results.calibration, ensemble)
    return as_json(summary)


def _complete(plain: Any, found: Calibration, ensemble: Assessment) -> None:
    """Add what the report says of a calibration, and the store need not keep."""
    plain["is_calibrated"] = ensemble.is_calibrated
    for entry in (*plain["changes"], *plain["criteria"]):
        entry["unit"] = ensemble.description.output(entry["target"]["output"]).unit
    for entry, change in zip(plain["changes"], found.changes, strict=True):
        if change.target.lowest:
            entry["before"]["stricter"], entry["after"]["stricter"] = change.to_approve
    for entry, retried in zip(plain["criteria"], found.criteria, strict=True):
        entry["rests_on_calibration"] = retried.rests_on_calibration
    for entry, each in zip(plain["observations"], found.observations, strict=True):
        entry["prior"]["inside"] = each.inside(each.prior.value)
        entry["posterior"]["inside"] = each.inside(each.posterior.value)


def _criterion(ensemble: Assessment, result: Compliance) -> dict[str, Any]:
    criterion, verdicts = result.criterion, (result.nominal_verdict, result.verdict)
    return (
        {key: value for key, value in asdict(result).items() if key != "criterion"}
        | {
            "title": criterion.title,
            "unit": ensemble.description.output(criterion.target.output).unit,
            "sense": "at_least" if criterion.target.lowest else "at_most",
            "confidence": criterion.confidence,
            "holds": result.holds,
        }
        | ({"advice": criterion.advice_on(*verdicts)} if criterion.advice else {})
    )


def _output(ensemble: Assessment, name: str) -> dict[str, Any]:
    description = ensemble.description
    output = description.output(name)
    head: dict[str, Any] = {"title": output.title, "unit": output.unit, "dims": output.dims}
    if output.encloses and ensemble.samples:
        head["all_within_p95"] = asdict(ensemble.all_within_p95(name))
    if math.prod(description.shape(name)) > LARGEST_NESTED:
        return head
    axes = [description.dimensions[dim].labels for dim in output.dims]
    return head | {key: _nest(values, axes) for key, values in ensemble.statistics(name).items()}


def _nest(values: Array, axes: Sequence[Sequence[Label]]) -> Any:
    if not axes:
        return float(values)
    return {str(label): _nest(part, axes[1:]) for label, part in zip(axes[0], values, strict=True)}


def as_json(value: Any) -> Any:
    """Plain JSON data, with null for what is infinite or was not computed."""
    if isinstance(value, Message):
        return ENGLISH.plain(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
