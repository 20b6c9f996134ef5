"""What a laboratory measures at the named places: the activity of air, fallout, soil and food.

Each is a nuclide's own activity, summed over sources and forms. No stage here reads a diet or a
dose coefficient, so these outputs can be evaluated alone.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message, term
from uncertain_dose.models.air.coefficients import in_equilibrium, pathways_of
from uncertain_dose.models.air.emissions import Emission
from uncertain_dose.models.air.exposure import Exposure
from uncertain_dose.models.air.forms import CARBON, TRITIUM
from uncertain_dose.models.air.people import FOODS, foods_eaten
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.transport import OWN_AT_PLACES
from uncertain_dose.models.air.vapours import add_vapour_in_food
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.terms import FOOD_NAMES
from uncertain_dose.physics import air_dose
from uncertain_dose.physics.constants import SECONDS_PER_YEAR
from uncertain_dose.physics.deposition import dry_deposition_factor
from uncertain_dose.sampling.parameters import POSITIVE

#: The outputs at receptors. Those at farms have "farm_" before these names.
MEASURABLES = (
    *("air_activity", "deposition", "soil_activity", "soil_specific_activity", "food_activity"),
)
#: Places times nuclides. Each pair stores 13 numbers, so this is 100 kB a realisation.
MOST_PAIRS = 1000

_SAMPLE = Quantity("", group="soil", range=POSITIVE)
_YEARS = _SAMPLE.but(
    title=Message("Time of deposition before soil is sampled"),
    unit="a",
    plausible=Plausible((0.1, 100), (0, 1000)),
)
#: The root zone of pasture, which is 10 cm deep.
_MASS = _SAMPLE.but(
    title=Message("Dry mass of the sampled layer of soil"),
    unit="kg/m2",
    default=130,
    source=Message("IAEA SRS-19"),
    plausible=Plausible((5, 1000), (0, 10_000)),
)


@dataclass(frozen=True, eq=False)
class _Sampling:
    """The stages for some of the site's places. Their arrays begin (realisation, place)."""

    exposure: Exposure
    places: slice
    #: NaN where the model has no value, and else 0: by nuclide, and by nuclide and food.
    ground_gaps: Array
    food_gaps: Array

    @cached_property
    def _nuclide(self) -> Array:
        """The number of each emission's nuclide."""
        labels = self.exposure.grouping("nuclide")[0]
        return np.array([labels.index(e.nuclide) for e in self.exposure.emissions])

    @cached_property
    def _by_nuclide(self) -> Array:
        return np.eye(len(self.ground_gaps))[self._nuclide]

    @cached_property
    def _with_data(self) -> Array:
        """For each nuclide, an emission that has its data: one that deposits, if any does."""
        deposits = np.array([emission.deposits for emission in self.exposure.emissions])
        return (self._by_nuclide * (1 + deposits[:, None])).argmax(axis=0)

    def arriving(self, dilution: Array, wet: Array, release: Array) -> dict[str, Array]:
        """The release times G, by emission [Bq s/(m3 a)], and wet deposition by nuclide."""
        air, wet = (each[:, self.places] * release[:, None] for each in (dilution, wet))
        return {"air": air, "wet": wet @ self._by_nuclide}

    def air(self, air: Array) -> Array:
        return air @ self._by_nuclide / SECONDS_PER_YEAR

    def dry(self, air: Array, speed: Array) -> Array:
        return dry_deposition_factor(air, speed[:, None]) @ self._by_nuclide

    def deposition(self, dry: Array, wet: Array) -> Array:
        return dry + wet + self.ground_gaps

    def soil(self, deposition: Array, decay: Array, loss: Array, years: Array) -> Array:
        decay = decay[:, None, self._with_data]
        return air_dose.soil_activity(deposition, decay, loss[:, None, None], years[:, None, None])

    def food(
        self,
        *,
        air: Array,
        dry: Array,
        wet: Array,
        factors: Sequence[Array],
        retention: Array,
        vapours: Mapping[str, Array],
    ) -> Array:
        """`vapours` holds the transfer from air to food of H-3 and C-14, by emission."""
        foliar, root = (each[:, None, self._with_data] for each in factors)
        kept = retention[:, None, None, None]
        activity = air_dose.food_activity(dry[..., None], wet[..., None], foliar, root, kept)
        size = max(map(len, (activity, *vapours.values())))
        activity = activity + np.broadcast_to(self.food_gaps, (size, 1, *self.food_gaps.shape))
        for number, emission in enumerate(self.exposure.emissions):
            if (transfer := vapours.get(emission.label)) is not None:
                activity[:, :, self._nuclide[number]] += air[..., number, None] * transfer[:, None]
        return activity


def _is_vapour(emission: Emission) -> bool:
    return emission.nuclide in (TRITIUM, CARBON)


def _gaps(exposure: Exposure, is_unknown: Callable[[Emission], bool]) -> Array:
    """A nuclide has no total if any of its emissions has no value."""
    unknown = {emission.nuclide for emission in exposure.emissions if is_unknown(emission)}
    return np.where([name in unknown for name in exposure.grouping("nuclide")[0]], np.nan, 0.0)


def _has_food_model(emission: Emission, study: Sections) -> bool:
    return "ingestion" in pathways_of(emission, study) and not in_equilibrium(emission, study)


def _food_gaps(book: Builder, study: Sections, exposure: Exposure) -> Array:
    """A deposit has no factors for a food that nobody eats. Other gases do not enter food."""
    eaten = foods_eaten(book, study)

    def of(food: str) -> Array:
        def is_unknown(emission: Emission) -> bool:
            if emission.deposits:
                return not (_has_food_model(emission, study) and food in eaten)
            return _is_vapour(emission) and not _has_food_model(emission, study)

        return _gaps(exposure, is_unknown)

    return np.stack([of(food) for food in FOODS], axis=-1)


def add_measurables(book: Builder, study: Sections, exposure: Exposure) -> None:
    """Declare the outputs at receptors, and the same at farms, whose names begin with "farm_"."""
    count, nuclides = len(study.receptors), len(exposure.grouping("nuclide")[0])
    for dim, names, places in (
        ("receptor", study.receptors, slice(count)),
        ("farm", study.farms, slice(count, None)),
    ):
        if len(names) * nuclides > MOST_PAIRS:
            book.note(
                Message(
                    "The activity of air, soil and food is not given for [{table}], since places "
                    "times nuclides exceed {most}. Name the few places that are sampled under "
                    "[{other}], or in a study of their own.",
                    table=f"{dim}s",
                    most=MOST_PAIRS,
                    other="farms" if dim == "receptor" else "receptors",
                )
            )
        elif names:
            if dim == "farm":
                book.dimension(dim, names, title=term("dimension", "farm"))
            gaps = _gaps(exposure, _is_vapour), _food_gaps(book, study, exposure)
            _add_outputs(book, study, _Sampling(exposure, places, *gaps), dim)


def _add_outputs(book: Builder, study: Sections, sampling: _Sampling, dim: str) -> None:
    def output(name: str, title: Message, unit: str, *dims: str, has_gaps: bool = True) -> str:
        if dim == "farm":
            name, title = f"farm_{name}", Message("{title}, at farms", title=title)
        if study.weather.rose is not None:
            title = Message("{title}, upper estimate", title=title)
        book.view("matrix", title, name, chapter="appendix", folded=True)
        return book.output(name, title, unit, dim, "nuclide", *dims, has_gaps=has_gaps)

    air, dry, wet = (f"{what} at {dim}s" for what in ("air", "dry deposit", "wet deposit"))
    book.stage({"air": air, "wet": wet}, sampling.arriving, **OWN_AT_PLACES, release="release")
    book.stage(dry, sampling.dry, air=air, speed="deposition speed")
    in_air = output("air_activity", Message("Yearly mean activity in air"), "Bq/m3", has_gaps=False)
    book.stage(in_air, sampling.air, air=air)
    fallen = output("deposition", Message("Dry and wet deposition"), "Bq/(m2 a)")
    book.stage(fallen, sampling.deposition, dry=dry, wet=wet)

    title, years = Message("Activity on the soil at equilibrium"), book.years_of_operation()
    if book.is_overridden("soil_sample.years"):
        title = Message("Activity on the soil when it is sampled")
        years = book.add("soil_sample.years", _YEARS)
        book.years += [years] * (years not in book.years)
    on_soil = output("soil_activity", title, "Bq/m2")
    book.stage(
        on_soil, sampling.soil, deposition=fallen, decay="decay", loss="soil.loss_rate", years=years
    )
    in_soil = output(
        "soil_specific_activity", Message("Activity of the sampled layer of dry soil"), "Bq/kg"
    )
    book.formula(in_soil, _per_mass, activity=on_soil, mass=book.add("soil_sample.mass", _MASS))

    emissions = sampling.exposure.emissions
    vapours = [e for e in emissions if _is_vapour(e) and _has_food_model(e, study)]
    title = Message("Activity of food grown at the place")
    if any(emission.nuclide == TRITIUM for emission in vapours):
        title = Message("Activity of food grown at the place (for H-3, of the water in it)")
    book.dimension("food", FOODS, title=term("dimension", "food"), names=FOOD_NAMES)
    book.stage(
        output("food_activity", title, "Bq/kg", "food"),
        sampling.food,
        air=air,
        dry=dry,
        wet=wet,
        factors=["foliar", "root"],
        retention="wet_retention",
        vapours={emission.label: add_vapour_in_food(book, emission) for emission in vapours},
    )


def _per_mass(activity: Array, mass: Array) -> Array:
    return activity / mass
