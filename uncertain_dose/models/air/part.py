"""What a facility takes from an air study. No output of the study itself reads these stages."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.models.air import search
from uncertain_dose.models.air.exposure import CriticalPoint, Exposure
from uncertain_dose.models.air.mixture import Mixture
from uncertain_dose.models.air.transport import Transport
from uncertain_dose.models.builder import Builder

#: Each is shaped (realisation, person, place). The places are the worst one for that person, and
#: then the receptors. Limits scale the nominal releases, and take no shielding.
BY_PLACE, BY_PLACE_FOR_LIMITS = "dose by place", "dose by place for limits"
#: Shape (realisation, source, nuclide).
RELEASES = "release by source"


@dataclass(frozen=True, eq=False)
class _Peaks:
    by_place: Array
    critical: CriticalPoint


def _peaks(exposure: Exposure, doses: Array, transport: Transport) -> _Peaks:
    field = exposure.field(doses, transport)
    peak = search.peaks(field)
    worst = np.arange(len(peak.dose)), peak.dose.argmax(axis=1)
    return _Peaks(
        by_place=np.concatenate([peak.dose[..., None], field.at_receptors], axis=-1),
        critical=CriticalPoint(
            dose=peak.dose[worst],
            person=worst[1],
            distance=peak.points.radius[worst],
            bearing=peak.points.bearing[worst],
            receptor=peak.receptor[worst],
        ),
    )


def add_doses_by_place(book: Builder, exposure: Exposure) -> None:
    mixture, peaks = Mixture.of(book, exposure), partial(_peaks, exposure)
    book.stage({"by_place": BY_PLACE}, peaks, doses="doses", transport="transport")
    doses = "doses for limits"
    book.stage(doses, mixture.weigh, unit_doses="unit doses")
    book.stage({"by_place": BY_PLACE_FOR_LIMITS}, peaks, doses=doses, transport="transport")
    book.stage(RELEASES, mixture.by_cell, values="release")


def search_once(book: Builder) -> None:
    """Take the critical point from the search for every person's worst place, which holds it."""
    results = {"by_place": BY_PLACE, "critical": "critical point"}
    both = replace(book.stages.pop((BY_PLACE,)), results=results)
    stages = (both if key == ("critical point",) else each for key, each in book.stages.items())
    book.stages = {stage.gives: stage for stage in stages}
