"""The search for the highest dose in each realisation.

It surveys the site's fixed points, closes in from the best of a few patches, and computes the dose
at the point that it has found in double precision.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.models.air.candidates import EDGES
from uncertain_dose.models.air.field import Field
from uncertain_dose.models.air.site import Points, Site

#: The search closes in from the best point of this many patches.
_STARTS = 4
#: A patch whose best point is below this share of the highest cannot hold the maximum.
_CONTENDS = 0.95
#: Steps as shares of the distance to the nearest source: from every start, then from the best.
_FIRST_STEPS, _LAST_STEPS = (0.06, 0.03), (0.03, 0.015, 0.007, 0.003)
#: With every source at the centre only the distance matters. One scan, in nodes, finds it.
_SCAN = np.linspace(-1, 1, 9)


@dataclass(frozen=True, eq=False)
class Peak:
    """Where a dose is highest: a point of the site, or the receptor with this number if not -1."""

    dose: Array
    layer: Array
    points: Points
    receptor: Array


def peak(field: Field) -> Peak:
    """The maximum over all layers, shaped (realisation, 1)."""
    site = field.site
    named = field.at_receptors.max(axis=-1, initial=-np.inf).argmax(axis=1)[:, None]
    if not site.everywhere:
        return _with_receptors(field, named, None)
    rows, starts = _starts(site, field.surveyed(site.candidate_probe, highest_of=1))
    position = site.candidates.position[starts]
    layers = field.of_everybody(rows, position).argmax(axis=0)
    points = _closed_in(field, rows, rows, layers, position)
    doses = field.exactly(points)
    return _with_receptors(
        field,
        named,
        _inside(field, doses.max(axis=1)[:, None], doses.argmax(axis=1)[:, None], points),
    )


def peaks(field: Field) -> Peak:
    """The maximum of each layer, shaped (realisation, layer)."""
    site, count = field.site, field.imported.shape[1]
    named = np.broadcast_to(np.arange(count), field.imported.shape)
    if not site.everywhere:
        return _with_receptors(field, named, None)
    doses = field.surveyed(site.candidate_probe)
    searches, starts = _starts(site, doses.reshape(-1, doses.shape[-1]))
    rows, layers = divmod(searches, count)
    points = _closed_in(field, searches, rows, layers, site.candidates.position[starts])
    return _with_receptors(field, named, _inside(field, field.exactly(points), named, points))


def _starts(site: Site, doses: Array) -> tuple[Array, Array]:
    """Pairs of a row of `doses` and the best candidate of one of its best patches.

    `doses` is used up.
    """
    searches, best = np.arange(len(doses)), doses.argmax(axis=-1)
    contends, found = _CONTENDS * doses[searches, best], [(searches, best)]
    while len(found) < _STARTS and searches.size:
        doses[searches[:, None], site.in_patch[site.patches[best]]] = -np.inf
        best = doses.argmax(axis=-1)[searches]
        close = doses[searches, best] > contends[searches]
        searches, best = searches[close], best[close]
        found.append((searches, best))
    searches, best = np.concatenate(found, axis=1)
    return searches, best


def _closed_in(
    field: Field, searches: Array, rows: Array, layers: Array, position: Array
) -> Points:
    """The arrays run over the starts. `searches` numbers those that compete for one maximum."""
    site = field.site
    dose, position = _climb(field, rows, layers, position, _FIRST_STEPS)
    order = np.lexsort((-dose, searches))
    best = order[np.flatnonzero(np.diff(searches[order], prepend=-1))]
    position = position[best]
    if not site.centred:
        _, position = _climb(field, rows[best], layers[best], position, _LAST_STEPS)
    return site.tidied(position.reshape(len(field.imported), -1))


def _inside(field: Field, dose: Array, layers: Array, points: Points) -> Peak:
    """A peak on the site, which must not lie on the edge of the grid."""
    site = field.site
    at_edge = points.radius >= site.farthest * (1 - 1e-9)
    if at_edge.any() and (dose > np.take_along_axis(field.imported, layers, 1))[at_edge].any():
        raise InputError(
            Message(
                "a dose can still be rising at the edge of the grid, "
                "{edge:g} km, so its maximum is not known; raise this",
                edge=site.farthest / 1000,
            ),
            at="site.farthest",
        )
    return Peak(dose, layers, points, np.full(dose.shape, -1))


def _climb(
    field: Field, rows: Array, layers: Array, position: Array, steps: Sequence[float]
) -> tuple[Array, Array]:
    """Steps run along the sectors' edges, so that they can follow a side of a cell."""
    site, each = field.site, np.arange(len(position))
    for step in steps[:1] if site.centred else steps:
        if site.centred:
            trial = site.moved_outside(position[:, None] * 10 ** (_SCAN / site.per_decade))
        else:
            trial = site.around(position, EDGES, step)
        doses = field.at(rows[:, None], layers[:, None], trial)
        best = each, doses.argmax(axis=-1)
        position = trial[best]
    return doses[best], position


def _with_receptors(field: Field, layers: Array, found: Peak | None) -> Peak:
    """The higher of what was `found` on the site and the receptors' doses in these layers."""
    if found and not field.at_receptors.size:
        return found
    doses, places = field.at_receptors[np.arange(len(layers))[:, None], layers], field.site.places
    dose, receptor = doses.max(axis=-1), doses.argmax(axis=-1)
    radius, bearing = places.radius[receptor], places.bearing[receptor]
    if found:
        loses = ~(dose >= found.dose)
        dose, layers = np.maximum(dose, found.dose), np.where(loses, found.layer, layers)
        radius = np.where(loses, found.points.radius, radius)
        bearing = np.where(loses, found.points.bearing, bearing)
        receptor = np.where(loses, -1, receptor)
    return Peak(dose, layers, Points(radius, bearing), receptor)
