"""`[[observations]]`: see docs/reference/observations.md."""

from collections.abc import Mapping, Sequence
from typing import Any

from uncertain_dose.engine.model import Model
from uncertain_dose.engine.observations import Observation
from uncertain_dose.errors import Faults
from uncertain_dose.models.observed import Sampled
from uncertain_dose.models.schema import key_path
from uncertain_dose.readers.study.reader import StudyReader
from uncertain_dose.sampling.families import LogNormal
from uncertain_dose.sampling.likelihood import Series
from uncertain_dose.sampling.parameters import Parameter


def read_observations(
    tables: Sequence[Mapping[str, Any]], model: Model, reader: StudyReader, faults: Faults
) -> tuple[Sampled, ...]:
    found = []
    for number, table in enumerate(tables):
        place = key_path("observations", number)
        with faults.part(place):
            target = model.description.target(table["output"], table.get("where"))
            unit = model.description.output(target.output).unit
            values, censored = zip(
                *(reader.measurement(each, unit) for each in table["values"]), strict=True
            )
            series = Series(values, censored, table["gsd"])
            gsd = table.get("shared_gsd", 1.5 if model.operation else 1)
            name = f"observations.error.{number}"
            error = Parameter(name, 1.0, LogNormal(gm=1, gsd=gsd)) if gsd > 1 else None
            observation = Observation(str(target), target, series, table.get("held_out", False))
            found.append(Sampled(observation, place, error))
    return tuple(found)
