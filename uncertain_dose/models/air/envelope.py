"""The guideline's envelope of the dilution factor, beside the full value and a true bound."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, term
from uncertain_dose.models.air.handbook import WINDS, Handbook, Winds
from uncertain_dose.models.air.plume import Row
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.sources import Outlet
from uncertain_dose.models.air.weather import Air, Cells
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.climate import JointFrequency
from uncertain_dose.models.doubts import Doubt
from uncertain_dose.physics import dispersion
from uncertain_dose.physics.dispersion import SECTOR_COUNT
from uncertain_dose.physics.frequencies import GRADE_SPEEDS, opposite
from uncertain_dose.physics.handbook import END_SPEEDS

_CURVES = {
    "full calculation": term("curve", "full calculation"),
    "envelope": term("curve", "envelope"),
    "true bound": term("curve", "true bound"),
}


@dataclass(frozen=True, eq=False)
class _Envelope:
    frequency: JointFrequency
    cells: Cells
    distances: Array

    def __call__(
        self, plume: Array, scale: Array, height: Array, air: Air, weights: Array
    ) -> Array:
        """The three curves, each in its own worst sector, shaped (realisation, curve, distance)."""
        x, height = self.distances[:, None], height[:, None, None]
        counts = self.frequency.counts.sum(axis=(0, 2))[opposite(np.arange(SECTOR_COUNT))]
        moving, calms = counts.sum(axis=1), self.frequency.calms.sum()
        light = counts[:, np.flatnonzero(counts.any(axis=0))[0]]
        speed = np.divide(
            counts @ GRADE_SPEEDS, moving, out=np.ones(SECTOR_COUNT), where=moving > 0
        )
        rose, calm_share = moving / moving.sum(), calms / (calms + moving.sum())
        curves = (
            plume.reshape(len(plume), len(x), SECTOR_COUNT),
            dispersion.envelope(
                x, height, rose, air.wind_factor * speed, calm_share, light, light.sum()
            ),
            dispersion.dilution_bound(x, height, (1 / air.wind(self.cells, height)) @ weights),
        )
        worst = [(curve * scale[:, None]).max(axis=-1) for curve in curves]
        return _side_by_side(worst)


def _from_handbook(distances: Array, scale: Array, height: Array, air: Air, winds: Winds) -> Array:
    """The envelope and the bound, as `_Envelope` gives them. There is no full calculation."""
    x, height, light = distances[:, None], height[:, None, None], winds.light[:, None]
    slowest = air.profile(height).min(axis=-1, keepdims=True) * END_SPEEDS
    curves = (
        dispersion.envelope(
            x,
            height,
            winds.rose[:, None],
            air.wind_factor * winds.mean_speed[:, None],
            winds.calms[:, None],
            light,
            light.sum(axis=-1, keepdims=True),
        ),
        dispersion.dilution_bound(x, height, (1 / slowest) @ winds.weights),
    )
    return _side_by_side([(curve * scale[:, None]).max(axis=-1) for curve in curves])


def _compared(name: str, curves: Array) -> Doubt:
    printed, bound = curves[:, 0].tolist()
    text = Message(
        "At 1 km from {name} in the worst sector, the envelope of eq. A.2.4 gives a nominal "
        "dilution factor of {printed:.3g} s/m³. The bound that is used gives {bound:.3g} s/m³, or "
        "{ratio:.2f} times that. Both fall as 1/x.",
        name=name,
        printed=printed,
        bound=bound,
        ratio=bound / printed,
    )
    return Doubt(text, 1.0)


def _add_from_handbook(book: Builder, name: str, outlet: Outlet, distances: Array) -> str:
    book.stage(
        name,
        partial(_from_handbook, distances),
        scale="sector scale",
        height=outlet.inputs["height"],
        air="air",
        winds=WINDS,
    )
    return name


def _side_by_side(curves: Sequence[Array]) -> Array:
    return np.stack(np.broadcast_arrays(*curves), axis=1)


def _raised(book: Builder, outlets: Sequence[Outlet], *, handbook: bool) -> list[Outlet]:
    if handbook:
        return [outlet for outlet in outlets if outlet.is_stack(book)]
    return [o for o in outlets if "height" in o.inputs and book.span(o.inputs["height"])[0] != 0]


def check_envelope(book: Builder, study: Sections, outlets: Sequence[Outlet]) -> None:
    """Refuse an envelope that no source has. Beside a handbook's bound, note the printed figure."""
    handbook = study.weather.rose is not None
    raised = _raised(book, outlets, handbook=handbook)
    for outlet in raised if handbook and book.faults.is_whole else ():
        curves = _add_from_handbook(book, f"{outlet.name} at 1 km", outlet, np.array([1e3]))
        book.doubt(partial(_compared, outlet.name), curves=curves)
    if study.method.envelope and len(outlets) == len(study.sources) and not raised:
        raise InputError(
            Message("this needs a source above the ground; remove the key"), at="method.envelope"
        )


def add_envelope(
    book: Builder,
    frequency: JointFrequency | Handbook,
    cells: Cells,
    outlets: Sequence[Outlet],
    distances: Array,
) -> None:
    raised = _raised(book, outlets, handbook=cells.bounding)
    for outlet in raised:
        if isinstance(frequency, Handbook):
            _add_from_handbook(book, f"curves of {outlet.name}", outlet, distances)
            continue
        name = f"undepleted plume of {outlet.name}"
        book.stage(
            f"curves of {outlet.name}",
            _Envelope(frequency, cells, distances),
            plume=outlet.add_tracer(book, name, cells, distances, [Row(None)]),
            scale="sector scale",
            height=outlet.inputs["height"],
            air="air",
            weights="cell weights",
        )
    book.dimension("stack", [outlet.name for outlet in raised], title=term("dimension", "stack"))
    curves = list(_CURVES)[1:] if cells.bounding else _CURVES
    book.dimension("curve", curves, title=term("dimension", "curve"), names=_CURVES)
    output = book.output(
        "dilution", Message("Dilution factor"), "s/m3", "stack", "curve", "distance"
    )
    book.stage(output, _side_by_side, curves=[f"curves of {outlet.name}" for outlet in raised])
    book.view(
        "curves",
        Message("The dilution factor, its envelope and its bound"),
        output,
        caption=Message(
            "In the worst sector, by distance from each source, on flat ground and without "
            "depletion. The doses rest on the bound; the guideline's envelope is for comparison."
        )
        if cells.bounding
        else Message(
            "In the worst sector, by distance from each source, on flat ground and without "
            "depletion. The envelope can fall below the full calculation; the bound cannot."
        ),
        chapter="appendix",
    )
