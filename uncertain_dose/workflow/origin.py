"""Where an ensemble comes from: its record, and whether a study would make it again."""

import hashlib
import json
from dataclasses import asdict
from typing import Any

import numpy as np

from uncertain_dose._version import __version__
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.data import DEFAULTS_VERSION
from uncertain_dose.engine import store
from uncertain_dose.engine.evaluator import Evaluator, State
from uncertain_dose.engine.model import Model
from uncertain_dose.engine.realisations import realise
from uncertain_dose.engine.repeats import repeats
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, plural
from uncertain_dose.readers.study.file import StudyFile
from uncertain_dose.sampling.designs import Design

_PROBES = 32


def provenance(file: StudyFile) -> dict[str, Any]:
    return {
        "title": file.title,
        "study": file.text,
        "files": file.files,
        "fixed": file.settings.run.fix,
        "correlations": file.model.copula.pairs,
        "defaults_version": DEFAULTS_VERSION,
    } | (_observed(file) if file.sampled else {})


def _observed(file: StudyFile) -> dict[str, Any]:
    """With the digest of what the calibration takes, beside the parameters and the model."""
    taken = [
        (asdict(each.observation.series), each.observation.is_held_out) for each in file.sampled
    ]
    digest = hashlib.sha256(json.dumps([taken, file.model.copula.pairs]).encode())
    return {"is_calibrated": file.model.is_calibrated, "observations": digest.hexdigest()}


def fingerprint(file: StudyFile, design: Design, nominal: State, earlier: Ensemble | None) -> str:
    """Changes with anything that could change a number, and not with the language."""
    parts = [
        provenance(file),
        file.settings.model_dump(),
        file.model.describe_parameters(),
        asdict(design),
        earlier and earlier.samples,
        [__version__, np.__version__],
    ]
    digest = hashlib.sha256(json.dumps(parts, default=repr).encode())
    outputs, model = list(nominal.values()), file.model
    if not file.text:  # a function given in Python is known only by what it returns
        probes = model.draw(Design(_PROBES, 0, "lhs", _PROBES).cube(list(model.varying), 0))
        state = Evaluator(model).state(probes)
        outputs += [state[name] for name in model.description.outputs]
    for values in outputs:
        digest.update(values.tobytes())
    return digest.hexdigest()


def check_extension(file: StudyFile, earlier: Ensemble, design: Design) -> None:
    """Only the study that made an ensemble may add to it: it must give its last rows again."""
    if not earlier.samples or design.samples <= earlier.samples:
        raise InputError(
            plural(
                "{path} holds {count} realisation; it needs some, and --samples must be more",
                "{path} holds {count} realisations; it needs some, and --samples must be more",
                count=earlier.samples,
                path=earlier.path,
            )
        )
    if file.settings.run.wilks:
        raise InputError(
            Message("the bound needs a size fixed in advance; remove it, or use --force"),
            at="run.wilks",
        )
    check_origin(file, earlier, design)


def check_origin(file: StudyFile, earlier: Ensemble, design: Design) -> None:
    """Refuse an ensemble whose realisations the study, as it stands, would not make."""
    if _is_the_same_study(file, earlier) and _gives_the_rows_again(file.model, earlier, design):
        return
    if earlier.provenance["defaults_version"] != DEFAULTS_VERSION:
        raise InputError(
            Message(
                "{path} was made with the tables and defaults of an earlier release, which this "
                "study does not repeat; run it again with --force",
                path=earlier.path,
            )
        )
    raise InputError(
        Message(
            "{path} does not come from this study, its files, seed and sampler as they "
            "now stand; restore them, or run it again with --force",
            path=earlier.path,
        )
    )


def _is_the_same_study(file: StudyFile, earlier: Ensemble) -> bool:
    model, hashes = file.model, earlier.provenance["files"]
    spreads = {name: str(each.distribution) for name, each in model.varying.items()}
    return (
        list(model.varying) == earlier.varying
        and provenance(file).get("observations") == earlier.provenance.get("observations")
        and model.description.outputs.keys() >= earlier.description.outputs.keys()
        and spreads == {name: earlier.described[name]["distribution"] for name in earlier.varying}
        and all(file.files.get(name, was) == was for name, was in hashes.items())
    )


def _gives_the_rows_again(model: Model, earlier: Ensemble, design: Design) -> bool:
    """The last rows, drawn anew, and those where the first inputs are at their ends.

    A change to a function may show only in a tail. A calibration takes another path after the
    least change in rounding, so its inputs are taken as they were stored.
    """
    stop, description = earlier.samples, model.description
    start = max(stop - 16, (stop - 1) // design.replicate_size * design.replicate_size)
    last = range(start, stop)
    if model.is_calibrated and model.varying:
        rows = set(last)
        is_same = (design.seed, design.sampler) == (earlier.design.seed, earlier.design.sampler)
    else:
        rows = set()
        is_same = repeats(earlier, last, realise(model, design, start, stop), description)
    if not is_same:
        return False
    columns = (earlier.input(name) for name in earlier.varying[:8])
    ends = sorted(rows | {int(end(values)) for values in columns for end in (np.argmin, np.argmax)})
    if not ends:
        return True
    inputs = earlier.picked([store.INPUTS], ends)[store.INPUTS]
    return repeats(earlier, ends, Evaluator(model)(inputs.T), description)
