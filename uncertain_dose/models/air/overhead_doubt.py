"""What eq. A.1.2 misses of a plume overhead, sized at the nominal when a study is loaded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message
from uncertain_dose.models.air.cell_axis import CellAxis
from uncertain_dose.models.air.exposure import Exposure
from uncertain_dose.models.air.overhead import Neighbours, Photons, mix, photon_share
from uncertain_dose.models.air.pathways import CLOUD
from uncertain_dose.models.air.plume import Part
from uncertain_dose.models.air.probe import Probe
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.site import AXES, Points
from uncertain_dose.models.air.transport import Transport
from uncertain_dose.models.air.uncertainty import add_cell_weights
from uncertain_dose.models.air.weather import Cells
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.doubts import MATTERS, Doubt
from uncertain_dose.physics.numerics import floored_exp

#: A cloud dose that rises less than this, or stays below this share of the dose, is not mentioned.
_NOTICED, _VISIBLE = 1.1, 1e-3


@dataclass(frozen=True)
class _Rise:
    """The factors on the cloud dose and on the whole dose at one place, or in a limit."""

    cloud: float
    whole: float
    #: "critical", "boundary", "receptor" or "limit".
    where: str
    receptor: str = ""


@dataclass(frozen=True, eq=False)
class _Review:
    """Adds to each source a channel per emission: its photons from overhead, less eq. A.1.2's.

    Those channels decay in flight, but neither deposit nor grow daughters.
    """

    exposure: Exposure
    receptors: Sequence[str]
    axes: Sequence[CellAxis]
    neighbours: Sequence[Neighbours]
    #: The formula of order 639 that sets the limits, or 0 if there are none.
    formula: int

    def __call__(
        self,
        *,
        doses: Array,
        unit_doses: Array,
        release: Array,
        decay: Array,
        transport: Transport,
        parts: Sequence[Sequence[Part]],
        weights: Array,
    ) -> list[dict[str, Doubt]]:
        """For the one realisation, its doubts about the "doses" and about the "limits"."""
        exposure = self.exposure
        emission_of = exposure.channels.emission
        plumes, picks, shares, start = [], [], [], 0
        sources = zip(transport.plumes, parts, self.axes, self.neighbours, strict=True)
        for plume, own, axis, neighbours in sources:
            channels = start + np.arange(plume.shape[1])
            # An emission's first channel is its own dilution factor.
            numbers, first = np.unique(emission_of[channels], return_index=True)
            nuclides = [exposure.emissions[number].nuclide for number in numbers]
            missed = _missed(own, nuclides, decay[0, numbers], axis.shares(weights), neighbours)
            plumes.append(np.hstack([plume, missed.reshape(1, len(numbers), -1)]))
            picks += [*channels, *channels[first]]
            shares += [np.nan] * len(channels) + [photon_share(each) for each in nuclides]
            start += len(channels)
        transport, added = Transport(transport.scale, plumes), ~np.isnan(shares)

        def variants(of: Array) -> Array:
            """The cloud dose and the whole dose, each without and with the added channels."""
            whole = of[0][..., picks] * ~added
            cloud, missed = np.zeros((2, *whole.shape))
            cloud[CLOUD] = whole[CLOUD]
            missed[CLOUD] = of[0, CLOUD][..., picks] * np.nan_to_num(shares)
            return np.stack([cloud, cloud + missed, whole, whole + missed])

        figures = self._at_places(variants(doses), transport)
        if self.formula:
            unshielded = variants(unit_doses * release[0, emission_of])
            groups = exposure.grouping("nuclide")[1][picks].T if self.formula == 7 else [1.0]
            fields = (exposure.field(unshielded * group, transport) for group in groups)
            highest = [field.highest() for field in fields]
            figures["limit", ""] = np.sum(highest, axis=0).max(axis=1)
        rises = [
            _Rise(seen / max(cloud, 1e-300), raised / whole, *where)
            for where, (cloud, seen, whole, raised) in figures.items()
            if whole > 0 and seen > max(_NOTICED * cloud, _VISIBLE * whole)
        ]
        *_, whole, raised = figures["critical", ""]
        worst: dict[str, _Rise] = {}
        for rise in sorted(rises, key=lambda rise: -round(rise.whole, 2)):
            worst.setdefault("limits" if rise.where == "limit" else "doses", rise)
        doubts = {kind: Doubt(_worded(r, raised / whole), r.whole) for kind, r in worst.items()}
        return [_merged(doubts)]

    def _at_places(self, variants: Array, transport: Transport) -> dict[tuple[str, str], Array]:
        """The highest of each variant, which takes the place of a realisation."""
        site, field = self.exposure.site, self.exposure.field(variants, transport)
        figures = {("critical", ""): field.highest().max(axis=1)}
        if site.everywhere:
            fence = Probe(site.columns, Points(site.boundary, AXES).position)
            figures["boundary", ""] = field.probed(fence).max(axis=(1, 2))
        for name, dose in zip(self.receptors, field.at_receptors.max(axis=1).T, strict=True):
            figures["receptor", name] = dose
        return figures


def _missed(
    parts: Sequence[Part],
    nuclides: Sequence[str],
    decay: Array,
    weights: Array,
    neighbours: Neighbours,
) -> Array:
    """What the dilution factor lacks for each nuclide's photons: (nuclide, distance, sector)."""
    missed = np.zeros((len(nuclides), parts[0].dilution.shape[-1], weights.shape[-1]))
    for part in parts:
        if not part.aloft:
            continue
        by_class = Photons().dilution(part.aloft)
        for row, nuclide, rate in zip(missed, nuclides, decay, strict=True):
            left = floored_exp(-rate * part.travel_time)
            seen = neighbours((left * (by_class @ mix(nuclide))).mT @ weights, nuclide)
            row += (seen - (left * part.dilution).mT @ weights)[0]
    return missed


def _times(factor: float) -> float:
    """To two figures, which is all that the estimate holds."""
    return float(f"{factor:.2g}") if factor >= 2 else round(factor, 2)


def _worded(rise: _Rise, critical: float) -> Message:
    sizes = {"cloud": _times(rise.cloud), "whole": _times(rise.whole)}
    if rise.where == "limit":
        return Message(
            "Eq. A.1.2 misses the photons of the plume overhead. They would multiply the cloud "
            "dose by about {cloud:g}, and divide the limits set by dose by {whole:g}. "
            'Set method.cloud = "finite" to count them.',
            **sizes,
        )
    if rise.where == "receptor":
        return Message(
            "Eq. A.1.2 misses the photons of the plume overhead. At the receptor {name} they would "
            "multiply the cloud dose by about {cloud:g}, and the whole dose by {whole:g}. "
            "The critical group's dose would be multiplied by {critical:g}. "
            'Set method.cloud = "finite" to count them.',
            critical=_times(critical),
            name=rise.receptor,
            **sizes,
        )
    if rise.where == "boundary":
        return Message(
            "Eq. A.1.2 misses the photons of the plume overhead. On the site boundary they would "
            "multiply the cloud dose by about {cloud:g}, and the whole dose by {whole:g}. "
            "The critical group's dose would be multiplied by {critical:g}. "
            'Set method.cloud = "finite" to count them.',
            critical=_times(critical),
            **sizes,
        )
    return Message(
        "Eq. A.1.2 misses the photons of the plume overhead. They would multiply the highest "
        "cloud dose by about {cloud:g}, and the critical group's dose by {whole:g}. "
        'Set method.cloud = "finite" to count them.',
        **sizes,
    )


def _merged(doubts: dict[str, Doubt]) -> dict[str, Doubt]:
    """One warning in place of two, where both the doses and the limits would change."""
    if len(doubts) < 2 or min(doubt.factor for doubt in doubts.values()) < MATTERS:
        return doubts
    doses, limits = doubts["doses"], doubts["limits"]
    text = Message(
        "{warning} That would also divide the limits set by dose by {whole:g}.",
        warning=doses.text,
        whole=_times(limits.factor),
    )
    return {"doses": Doubt(text, max(doses.factor, limits.factor))}


def _of_kind(kind: str, doubts: Mapping[str, Doubt]) -> Doubt | None:
    return doubts.get(kind)


def doubt_overhead(book: Builder, study: Sections, exposure: Exposure, cells: Cells) -> None:
    """No output reads the stage that this adds, so the ensemble never runs it."""
    from_stacks = (e for e in exposure.emissions if not study.sources[e.source].side)
    if study.method.cloud == "finite" or not any(photon_share(e.nuclide) for e in from_stacks):
        return
    formula = 0
    if study.limits:
        formula = 7 if len(exposure.site.active) == 1 or study.limits.sources == "close" else 6
    plumes = [f"plume of {emitter.name}" for emitter in exposure.site.emitters]
    axes, neighbours = [], []
    for emitter in exposure.site.emitters:
        height = book.parameters.get(f"sources.{emitter.name}.height")
        axes.append(CellAxis(cells, rises=study.sources[emitter.name].diameter is not None))
        neighbours.append(Neighbours(emitter.distances, height.nominal if height else 0.0))
    book.stage(
        "doubt of the plume overhead",
        _Review(exposure, list(study.receptors), axes, neighbours, formula),
        doses="doses",
        unit_doses="unit doses",
        release="release",
        decay="decay",
        transport="transport",
        parts=[f"{plume}: parts" for plume in plumes],
        weights=add_cell_weights(book, cells),
    )
    for kind in ("doses", "limits"):
        book.doubt(partial(_of_kind, kind), doubts="doubt of the plume overhead")
