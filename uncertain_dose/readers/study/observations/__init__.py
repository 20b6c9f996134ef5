"""`[[observations]]`: see docs/reference/observations.md."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from uncertain_dose.engine.model import Model
from uncertain_dose.errors import Faults
from uncertain_dose.messages import Text
from uncertain_dose.models.observed import Sampled
from uncertain_dose.models.observed_checks import doubts_of, unpredictable
from uncertain_dose.readers.study.observations.joining import join
from uncertain_dose.readers.study.observations.table import Written, read_written
from uncertain_dose.readers.study.reader import StudyReader

__all__ = ["Observed", "Written", "read_observations"]


@dataclass(frozen=True)
class Observed:
    """A study's observations, what a reader must be told of them, and the files behind them."""

    sampled: tuple[Sampled, ...] = ()
    warnings: tuple[Text, ...] = ()
    #: The SHA-256 of each file, by the name that the study gives it, and where they lie.
    files: Mapping[str, str] = field(default_factory=dict)
    inputs: tuple[Path, ...] = ()


def read_observations(
    written: Iterable[Written], model: Model, folder: Path, faults: Faults
) -> Observed:
    """Their faults go to `faults`. A model that has some there already is not evaluated."""
    is_sound, reader, tables = not faults.found, StudyReader(folder), []
    for each in written:
        with faults.part(each.place):
            tables.append(read_written(each, model, reader))
    sampled = join(tables, model, faults)
    if sampled and is_sound:
        with faults.part():
            faults.add(*unpredictable(model, sampled))
    if faults.found or not sampled:
        return Observed()
    warnings = dict.fromkeys([*doubts_of(model, sampled), *reader.warnings])
    files = reader.hashes()
    inputs = tuple(reader.path(name).resolve() for name in files)
    return Observed(sampled, tuple(warnings), files, inputs)
