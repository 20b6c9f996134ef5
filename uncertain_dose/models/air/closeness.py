"""Whether sources are close or distant (order 639, clauses 15 and 17), against what a study says.

The order asks whether the sources' maxima coincide, and gives no tolerance. Ours is that their own
highest doses add up to less than `MATTERS` times the highest dose of all together.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message
from uncertain_dose.models.air.mixture import Mixture
from uncertain_dose.models.air.transport import Transport
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.doubts import MATTERS, Doubt


@dataclass(frozen=True, eq=False)
class _Maxima:
    """Each is shaped (realisation,) unless it says otherwise."""

    #: The sum of the sources' own highest doses over the highest dose of all together.
    apart: Array
    #: The greatest distance between two sources' critical points [m].
    gap: Array
    #: The highest dose if a source released the site's total of each of its nuclides.
    gathered: Array  # (realisation, source)


@dataclass(frozen=True, eq=False)
class _Comparison:
    """The search's fixed points are fine enough for a tolerance of a tenth."""

    mixture: Mixture
    is_close: bool

    def __call__(self, unit_doses: Array, transport: Transport) -> _Maxima:
        mixture, exposure = self.mixture, self.mixture.exposure
        highest = partial(self._highest, unit_doses, transport)
        sources = np.array([e.source for e in exposure.emissions])
        own = [mixture.release * (sources == name) for name in _active(mixture)]
        doses, places = (np.stack(x, axis=1) for x in zip(*map(highest, own), strict=True))
        together = highest(mixture.release)[0]
        # A source that gives no dose has no critical point.
        places = np.where(
            doses > 0, places, np.take_along_axis(places, doses.argmax(1)[:, None], 1)
        )
        gathered = [highest(self._gather(x))[0] for x in own] if self.is_close else [together]
        return _Maxima(
            apart=np.divide(doses.sum(axis=1), together, np.ones(len(doses)), where=together > 0),
            gap=abs(places[:, None] - places[..., None]).max(axis=(1, 2)),
            gathered=np.stack(gathered, axis=1),
        )

    def _gather(self, own: Array) -> Array:
        """The releases once every other source has handed its share of `own`'s nuclides over."""
        release, of_nuclide = self.mixture.release, self.mixture.cells.sum(axis=1)
        held, total = (of_nuclide @ (x @ of_nuclide) for x in (own, release))
        return np.divide(own * total, held, release.astype(float), where=held > 0)

    def _highest(
        self, unit_doses: Array, transport: Transport, release: Array
    ) -> tuple[Array, Array]:
        """The highest dose under these releases, and its place as north + i east."""
        exposure, site = self.mixture.exposure, self.mixture.exposure.site
        field = exposure.field(unit_doses * release[exposure.channels.emission], transport)
        doses = field.at_receptors.max(axis=1)
        places = site.places.position[: doses.shape[-1]]
        if site.everywhere:
            doses = np.hstack([doses, field.probed(site.candidate_probe, highest_of=1)])
            places = np.concatenate([places, site.candidates.position])
        return doses.max(axis=1), places[doses.argmax(axis=1)]


def _active(mixture: Mixture) -> list[str]:
    pairs = zip(mixture.exposure.emissions, mixture.release, strict=True)
    return list(dict.fromkeys(emission.source for emission, release in pairs if release > 0))


def doubt_closeness(book: Builder, mixture: Mixture, is_close: bool, quota: float) -> None:
    """No output reads the comparison, so it runs for the nominal alone."""
    if len(sources := _active(mixture)) < 2:
        return
    found = {"apart": "maxima apart", "gap": "gap between maxima"}
    book.stage(
        {**found, "gathered": "dose through one source"},
        _Comparison(mixture, is_close),
        unit_doses="unit doses",
        transport="transport",
    )
    if is_close:
        book.doubt(
            partial(_doubt_close, sources, quota),
            gathered="dose through one source",
            final="limit_factor",
            margin="limits.margin",
            **found,
        )
    else:
        book.doubt(_doubt_distant, final="limit_factor", by_7="factor 7", **found)


def _measured(apart: float, gap: float) -> Message:
    return Message(
        "The sources' own highest doses lie up to {gap:.0f} m apart, and add up to {apart:.2f} "
        "times their highest dose together; below {most:g} we take them to act as one.",
        gap=gap,
        apart=apart,
        most=MATTERS,
    )


def _doubt_close(
    sources: list[str],
    quota: float,
    *,
    apart: float,
    gap: float,
    gathered: Array,
    final: float,
    margin: float,
) -> Doubt:
    """Close sources may share one limit, so it has to hold whichever of them uses it."""
    times = float((1 + margin) * final * gathered.max() / quota) if gathered.any() else 0.0
    size, source = max(float(apart), times), sources[gathered.argmax()]
    if size < MATTERS:
        text = Message(
            "The sources pass the test for close ones (order 639, clause 17). {measured} If "
            "{source} alone released the organisation's limit of each of its nuclides, the dose "
            "with ε would be {times:.2f} times the quota.",
            measured=_measured(apart, gap),
            source=source,
            times=times,
        )
    else:
        text = Message(
            "The study calls the sources close, but they fail the test of order 639, clause 17. "
            "{measured} If {source} alone released the organisation's limit of each of its "
            "nuclides, the dose with ε would be {times:.2f} times the quota. The limits by source "
            'hold, but may not be pooled; set limits.sources = "distant".',
            measured=_measured(apart, gap),
            source=source,
            times=times,
        )
    return Doubt(text, size)


def _doubt_distant(apart: float, gap: float, final: float, by_7: float) -> Doubt:
    ratio = float(final / by_7) if final > by_7 else 1.0
    if apart >= MATTERS:
        text = Message(
            "The sources are distant by the test of order 639, clauses 15 and 17. {measured} "
            "Formula (7), for close ones, would make the limits {ratio:.2f} times lower.",
            measured=_measured(apart, gap),
            ratio=ratio,
        )
        return Doubt(text, 1.0)
    text = Message(
        "The limits treat the sources as distant, by formula (6), but their maxima coincide or one "
        "source dominates (order 639, clause 17). {measured} Formula (7), for one source or close "
        "ones, gives limits {ratio:.2f} times lower: a factor of {by_7:.3g} in place of "
        '{final:.3g}. To take it, set limits.sources = "close".',
        measured=_measured(apart, gap),
        ratio=ratio,
        by_7=min(by_7, final),
        final=final,
    )
    return Doubt(text, ratio)
