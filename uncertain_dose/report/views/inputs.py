"""What the result rests on: every parameter, and the record of the run."""

from collections.abc import Mapping
from typing import Any

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.messages import Language, Text, term
from uncertain_dose.report.blocks import Cell, Exact, Table
from uncertain_dose.report.calibrated import applied, as_stated
from uncertain_dose.sampling.parameters import KIND_NAMES, STANDING_NAMES, STATUS_NAMES

_MODELS = {
    "air": term("name of a model", "air"),
    "water": term("name of a model", "water"),
    "medical": term("name of a model", "medical"),
    "chemical": term("name of a model", "chemical"),
    "compliance": term("name of a model", "compliance"),
    "facility": term("name of a model", "facility"),
}


def _named(names: Mapping[str, Text], key: str, t: Language) -> str:
    return t(names.get(key, key))


def spread_source(parameter: Mapping[str, Any], t: Language) -> str:
    standing = _named(STANDING_NAMES, parameter["standing"], t)
    source = ": ".join(filter(None, [standing, t(parameter["spread_source"])]))
    is_variability = parameter["kind"] == "variability"
    return f"{source} ({t(KIND_NAMES['variability'])})" if is_variability else source


def parameter_tables(ensemble: Ensemble, t: Language) -> list[Table]:
    """A row for each parameter. These go to the files, not to the page."""
    uncertain: list[list[Cell]] = []
    fixed: list[list[Cell]] = []
    for parameter in ensemble.described.values():
        row: list[Cell] = [parameter["name"], t(parameter["title"])]
        row += [Exact(parameter["nominal"]), t.unit(parameter["unit"])]
        source = t(parameter["source"])
        if not parameter["distribution"]:
            status = _named(STATUS_NAMES, parameter["status"], t)
            if parameter["held"] != parameter["nominal"]:
                status = t.say("{value} in the ensemble", value=t.exact(parameter["held"]))
            fixed.append([*row, source, status])
            continue
        spread = spread_source(parameter, t)
        distribution = t(parameter["distribution_text"])
        uncertain.append([*row, distribution, t(parameter["group_title"]), source, spread])
    header = [t.say("Parameter"), t.say("Meaning"), t.say("Nominal"), t.say("Unit")]
    caption = t.say(
        "A published spread was read in the source named, a recalled one is quoted from memory and "
        "must be verified before it is cited, and a judgement has no source."
    )
    tables = [
        Table(
            "uncertain_parameters",
            t.say("Uncertain parameters"),
            [
                *header,
                t.say("Distribution"),
                t.say("Group"),
                t.say("Source of the nominal"),
                t.say("Source of the spread"),
            ],
            uncertain,
            caption,
        ),
        Table(
            "fixed_parameters",
            t.say("Fixed parameters"),
            [*header, t.say("Source"), t.say("Status")],
            fixed,
        ),
    ]
    tables[:1] = as_stated(ensemble, tables[:1], t)
    return [table for table in tables if table.rows]


def run_record(ensemble: Ensemble, t: Language) -> Table:
    design, provenance = ensemble.design, ensemble.provenance
    samplers = {
        "lhs": t.say("Latin hypercube"),
        "sobol": t.say("scrambled Sobol points"),
        "random": t.say("plain sampling"),
    }
    sampler = samplers[design.sampler]
    if applied(ensemble):
        sampler = t.say(
            "tempered sequential Monte Carlo; for inputs outside the calibration, {sampler}",
            sampler=sampler,
        )
    rows = [
        [
            t.say("Model"),
            _named(_MODELS if provenance["study"] else {}, ensemble.description.model, t),
        ]
    ]
    if design.samples:
        rows += [
            [t.say("Realisations"), t.count(design.samples)],
            [t.say("Design"), sampler],
            [t.say("Replicates"), f"{design.replicates} × {design.replicate_size}"],
            [t.say("Seed"), str(design.seed)],
        ]
    if provenance["fixed"]:
        rows.append([t.say("Held at nominal"), ", ".join(provenance["fixed"])])
    rows += [[t.say("Version of the defaults"), str(provenance["defaults_version"])]]
    rows += [[t.say("Software"), ", ".join(f"{k} {v}" for k, v in provenance["versions"].items())]]
    rows += [[name, f"SHA-256 {digest}"] for name, digest in provenance["files"].items()]
    return Table("run", t.say("Record of the run"), [t.say("Item"), t.say("Value")], rows)
