"""What the analyses of a run found, and the one codec that stores and loads it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from pydantic import ConfigDict, TypeAdapter, with_config

from uncertain_dose.analysis.calibration import Calibration
from uncertain_dose.analysis.comparison import Comparison
from uncertain_dose.analysis.correlations import AchievedCorrelation
from uncertain_dose.analysis.doubtful import DoubtfulValue
from uncertain_dose.analysis.importance import TargetImportance
from uncertain_dose.analysis.measure_next import MeasureNext
from uncertain_dose.analysis.replay import Realisation
from uncertain_dose.analysis.sensitivity import Sensitivity
from uncertain_dose.analysis.small_chances import SmallChance
from uncertain_dose.analysis.stopping import Stopping
from uncertain_dose.analysis.two_dimensional import Fan
from uncertain_dose.analysis.verification import Verification
from uncertain_dose.analysis.wilks import Wilks
from uncertain_dose.messages import Text

#: What only the report needs, and `summary.json` leaves out.
_REPORT_ONLY = {"replays": {"__all__": {"intermediates": {"__all__": {"title"}}}}}


@with_config(ConfigDict(arbitrary_types_allowed=True, extra="forbid"))
@dataclass(frozen=True)
class Results:
    """A field for each analysis, named by its key in the store and in `summary.json`.

    An analysis that was not made keeps its default, and has no key.
    """

    calibration: Calibration | None = None
    doubtful_values: tuple[DoubtfulValue, ...] | None = None
    sensitivity: Sensitivity | None = None
    #: By method, or by "method: target" where a method was used on a second target.
    importance: dict[str, TargetImportance] = field(default_factory=dict)
    measure_next: MeasureNext | None = None
    #: Why a sensitivity method could not be used, by method.
    refused: dict[str, Text] = field(default_factory=dict)
    #: The sensitivity methods that describe a calibrated study as it was before the calibration.
    of_prior: tuple[str, ...] = ()
    verification: Verification | None = None
    small_chances: tuple[SmallChance, ...] = ()
    wilks: Wilks | None = None
    replays: tuple[Realisation, ...] = ()
    two_dimensions: Fan | None = None
    comparison: Comparison | None = None
    stopping: Stopping | None = None
    correlations: tuple[AchievedCorrelation, ...] = ()

    def to_plain(self, *, for_summary: bool = False) -> dict[str, object]:
        """Data for JSON, in which messages are still values."""
        left_out = _REPORT_ONLY if for_summary else None
        plain = _codec().dump_python(self, by_alias=True, exclude=left_out)
        unmade = vars(Results())
        return {name: plain[name] for name, found in vars(self).items() if found != unmade[name]}

    @staticmethod
    def from_plain(plain: Mapping[str, object]) -> "Results":
        return _codec().validate_python(plain)


@cache
def _codec() -> TypeAdapter[Results]:
    return TypeAdapter(Results)
