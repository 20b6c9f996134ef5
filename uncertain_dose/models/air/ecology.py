"""Ecological indicators, which limit releases beside the doses (order 639, formula (9))."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message
from uncertain_dose.models.air.emissions import Emission, check_released
from uncertain_dose.models.air.exposure import Exposure
from uncertain_dose.models.air.pathways import CLOUD, PATHWAYS
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.sections.limits import Indicator, Limits
from uncertain_dose.models.air.transport import Transport
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import key_path
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics.constants import SECONDS_PER_YEAR
from uncertain_dose.physics.deposition import dry_deposition_factor
from uncertain_dose.physics.limits import ORGAN_LIMITS

_INDICATOR = Quantity(Message("Ecological transfer factor"), "", "ecology", spread=judgement(2))


@dataclass(frozen=True, eq=False)
class _IndicatorLevel:
    """An indicator's highest level under the nominal releases: formula (9) of order 639."""

    exposure: Exposure
    per: str
    #: The nominal release of each emission of the indicator's nuclide, and 0 for the others.
    release: Array

    def __call__(self, factor: Array, speed: Array, transport: Transport) -> Array:
        if self.per == "release":
            return factor * self.release.sum()
        channels = self.exposure.channels
        if self.per == "deposition":
            weights = (
                dry_deposition_factor(~channels.wet, speed[:, channels.emission]) + channels.wet
            )
        else:
            weights = ~channels.wet[None] / SECONDS_PER_YEAR
        # It is searched for as a dose would be that is the same for everybody.
        levels = np.zeros(
            (len(weights), len(PATHWAYS), len(self.exposure.people.labels), len(channels.wet))
        )
        levels[:, CLOUD] = (weights * channels.own * self.release[channels.emission])[:, None]
        return factor * self.exposure.critical(levels, transport).dose


def declare_indicator(
    book: Builder, study: Sections, emissions: Sequence[Emission], name: str, indicator: Indicator
) -> None:
    key = key_path("limits", "ecology", name)
    if name in ("effective dose", *ORGAN_LIMITS):
        book.refuse(Message("a dose constraint has this name; choose another"), key)
    book.add(f"ecology.{name}", _INDICATOR.about(name), indicator.factor)
    check_released(f"{key}.nuclide", indicator.nuclide, study, emissions)
    own = [emission for emission in emissions if emission.nuclide == indicator.nuclide]
    if indicator.per == "deposition" and own and not any(emission.deposits for emission in own):
        text = Message("{nuclide} does not deposit; choose another", nuclide=indicator.nuclide)
        book.refuse(text, f"{key}.per")


def add_levels(book: Builder, settings: Limits, exposure: Exposure, release: Array) -> str:
    """The highest level of each ecological indicator, shaped (realisation, indicator)."""
    site = copy.copy(exposure.site)
    site.everywhere = True  # the environment counts whether or not anybody lives there
    exposure = replace(exposure, site=site)
    for name, indicator in settings.ecology.items():
        own = release * [emission.nuclide == indicator.nuclide for emission in exposure.emissions]
        book.stage(
            f"level of {name}",
            _IndicatorLevel(exposure, indicator.per, own),
            factor=f"ecology.{name}",
            speed="deposition speed",
            transport="transport",
        )
    return book.stack("indicators", [f"level of {name}" for name in settings.ecology])
