"""A source's parameters, and the plume stage that reads them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from uncertain_dose.arrays import Array
from uncertain_dose.engine.model import Read
from uncertain_dose.errors import Fault, InputError
from uncertain_dose.messages import Message
from uncertain_dose.models import nuclides
from uncertain_dose.models.air import gas_flow
from uncertain_dose.models.air.bound import LOWEST_STACK, BoundedSource
from uncertain_dose.models.air.cell_axis import CellAxis
from uncertain_dose.models.air.deposition import DEPOSITION, add_deposition_speed, add_washout_rate
from uncertain_dose.models.air.emissions import Emission, by_form
from uncertain_dose.models.air.overhead import Neighbours, add_photons
from uncertain_dose.models.air.plume import (
    AreaSource,
    Building,
    Mouth,
    PointSource,
    Row,
    seen_from_below,
)
from uncertain_dose.models.air.sections import Method
from uncertain_dose.models.air.sections.sources import Source
from uncertain_dose.models.air.sector_sums import SectorSums
from uncertain_dose.models.air.uncertainty import add_cell_weights, add_distance_error
from uncertain_dose.models.air.weather import Cells
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import key_path
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.terms import SECTOR_NAMES
from uncertain_dose.physics.obstacles import LEAST_RELIEF
from uncertain_dose.sampling.parameters import POSITIVE, Range

Plume = PointSource | AreaSource | BoundedSource

_SIZE = Quantity("", "m", "sources", spread=judgement(1.02), range=POSITIVE)
_HEIGHT = _SIZE.but(
    title=Message("Height of the release"), range=Range(0, 1000), plausible=Plausible((0, 420))
)
_MOUTH = {
    "diameter": _SIZE.but(
        title=Message("Diameter of the mouth"), plausible=Plausible((0.05, 20), (0.001, 150))
    ),
    "exit_speed": Quantity(
        Message("Speed at the mouth"),
        "m/s",
        "sources",
        spread=judgement(1.1),
        plausible=gas_flow.SPEEDS,
    ),
    "exit_temperature": Quantity(
        Message("Temperature at the mouth"),
        "K",
        "sources",
        spread=judgement(1.01),
        range=Range(200, 2000),
        plausible=Plausible((240, 900)),
    ),
}
_BUILDING = {
    "height": _SIZE.but(
        title=Message("Height of the building"), plausible=Plausible((2, 200), (0, 1000))
    ),
    "width": _SIZE.but(
        title=Message("Crosswind width of the building"),
        spread=judgement(1.3),
        plausible=Plausible((2, 1500), (0, 1e4)),
    ),
}


@dataclass(frozen=True, eq=False)
class Outlet:
    """A source whose parameters are declared, so that its plume can be found at any distances."""

    name: str
    settings: Source
    method: Method
    #: What its plume stage reads besides the air: "height", "mouth" and "building", if it has them.
    inputs: Mapping[str, str]

    @classmethod
    def declare(cls, book: Builder, name: str, settings: Source, method: Method) -> "Outlet":
        key = f"sources.{name}"

        def add(prefix: str, owner: object, quantities: Mapping[str, Quantity]) -> dict[str, str]:
            return {
                field: book.add(f"{prefix}.{field}", quantity, given)
                for field, quantity in quantities.items()
                if (given := getattr(owner, field)) is not None
            }

        inputs = add(key, settings, {"height": _HEIGHT})
        by_flow = gas_flow.governs(settings.flow, settings.exit_speed)
        stated = {k: each for k, each in _MOUTH.items() if not (by_flow and k == "exit_speed")}
        mouth = add(key, settings, stated)
        building = add(f"{key}.building", settings.building, _BUILDING) if settings.building else {}
        _check_keys(key_path("sources", name), settings)
        if settings.flow is not None:
            if by_flow:
                mouth["exit_speed"] = gas_flow.add_speed(book, name, settings.flow, mouth)
            gas_flow.check_flow(book, name, settings.flow, settings.exit_speed)
        for role, bundle, fields in (("mouth", Mouth, mouth), ("building", Building, building)):
            if fields:
                inputs[role] = f"{role} of {name}"
                book.stage(inputs[role], bundle, **fields)
        height = book.parameters[inputs["height"]].nominal if "height" in inputs else 0.0
        for sector, profile in settings.terrain.items():
            where = {"sector": SECTOR_NAMES[sector], "name": name}
            if max(profile.height) - min(profile.height) <= LEAST_RELIEF:
                book.note(
                    Message(
                        "The ground {sector} of {name} spans under 50 m and counts as flat.",
                        **where,
                    ),
                    "assumptions",
                )
            if max(profile.height) - profile.height[0] > height:
                book.warn(
                    Message(
                        "The ground {sector} of {name} rises above the release. The guideline does "
                        "not model a plume that meets a hill, so the dose there may be too low.",
                        **where,
                    )
                )
        return cls(name, settings, method, inputs)

    def is_stack(self, book: Builder) -> bool:
        """Whether it stands high enough for a handbook's bound."""
        height = self.inputs.get("height")
        return height is not None and book.parameters[height].nominal >= LOWEST_STACK

    def plume(self, book: Builder, cells: Cells, distances: Array) -> Plume:
        rises = self.settings.diameter is not None
        axis = CellAxis(cells, rises=rises)
        if cells.bounding:
            half_side = (self.settings.side or 0.0) / 2
            return BoundedSource(axis, distances, self.is_stack(book), half_side)
        if self.settings.side:
            return AreaSource(axis, distances, self.settings.side / 2)
        lowest = book.span(self.inputs["height"])[0]
        return PointSource(
            axis,
            distances,
            lowest=min(lowest, 10) if self.settings.building else lowest,
            rises=rises,
            sector_share=self.method.sector_share,
        )

    def add_tracer(
        self, book: Builder, name: str, cells: Cells, distances: Array, rows: Sequence[Row]
    ) -> str:
        """A table that has the shape of the guideline's own curve, in every sector."""
        plume, weights = self.plume(book, cells, distances), add_cell_weights(book, cells)
        return self.add_table(book, name, plume, weights, rows, unbent=True)

    def add_table(
        self,
        book: Builder,
        name: str,
        plume: Plume,
        weights: str,
        rows: Sequence[Row],
        *,
        unbent: bool = False,
    ) -> str:
        """Add the stage that gives the transport table `name`, for the sectors of `weights`."""
        inputs, parts, reads = self.inputs, f"{name}: parts", {"weights": weights}
        if isinstance(plume, BoundedSource):
            inputs = {role: each for role, each in inputs.items() if role == "height"}
        error = add_distance_error(book, f"{name}: error", plume.distances, unbent=unbent)
        book.stage(parts, plume, air="air", error=error, **inputs)
        neighbours = None
        if any(row.shining for row in rows):
            neighbours = Neighbours(plume.distances, book.parameters[self.inputs["height"]].nominal)
            reads["seen"] = f"{name}: seen from below"
            book.stage(reads["seen"], seen_from_below, photons=add_photons(book), parts=parts)
        sums = SectorSums(plume.axis, rows, neighbours)
        book.stage(name, sums, parts=parts, **reads, **_losses(book, sums.emissions))
        return name


def add_losses(book: Builder, emissions: Sequence[Emission]) -> None:
    """Declare what depletes the plumes, source by source."""
    for source in dict.fromkeys(emission.source for emission in emissions):
        for own in by_form(e for e in emissions if e.source == source).values():
            _losses(book, own)


def _losses(book: Builder, emissions: Sequence[Emission | None]) -> dict[str, Read]:
    """The inputs of `SectorSums` that deplete these emissions."""
    decay = [nuclides.decay(book, e.nuclide) if e else None for e in emissions]
    forms = [form for form in by_form(emissions) if form in DEPOSITION]
    return {
        "decay": book.stack(f"rates of {', '.join(name or 'tracer' for name in decay)}", decay),
        "speed": {f: add_deposition_speed(book, f"deposition speed of {f}", [f]) for f in forms},
        "washout": {form: add_washout_rate(book, form) for form in forms},
    }


def _check_keys(key: str, settings: Source) -> None:
    stated = settings.model_fields_set
    if settings.side:
        if extra := [name for name in ("height", "building", "flow", *_MOUTH) if name in stated]:
            text = Message("an area source lies on the ground; remove this or side")
            raise InputError(*(Fault(text, (f"{key}.{name}",)) for name in extra))
        return
    faults = []
    if "flow" in stated:
        stated = stated | {"exit_speed"}
    if settings.height is None:
        faults.append(Message("give height for a stack or vent, or side for an area source"))
    if stated & _MOUTH.keys() and (missing := [name for name in _MOUTH if name not in stated]):
        faults.append(
            Message("plume rise also needs {keys:and}; add what is missing", keys=missing)
        )
    if faults:
        raise InputError(*faults, at=key)
