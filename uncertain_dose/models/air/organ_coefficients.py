"""Dose coefficients of the skin, the lens, and hands and feet: the study's, or the library's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from uncertain_dose.data import library
from uncertain_dose.messages import Message
from uncertain_dose.models.air.coefficients import pathways_of
from uncertain_dose.models.air.emissions import Emission, check_released
from uncertain_dose.models.air.pathways import PATHWAYS, add_unit_doses
from uncertain_dose.models.air.sections import Sections
from uncertain_dose.models.air.sections.limits import Organ
from uncertain_dose.models.air.terms import ORGAN_NAMES, PATHWAY_NAMES
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.progeny import with_daughters
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.schema import Given, check_choice
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics.limits import ORGAN_LIMITS

SKIN, LENS, HANDS = "skin", "lens", "hands_and_feet"
EXTERNAL, INTERNAL = ("cloud", "ground"), ("inhalation", "ingestion")
BOUND = "bound"

_ORGAN = Quantity(Message("Organ dose coefficient"), "", "dose_coefficients", spread=judgement(1.3))
_UNITS = dict(zip(PATHWAYS, ("Sv m3/(Bq s)", "Sv m2/(Bq s)", "Sv/Bq", "Sv/Bq"), strict=True))
_PLAUSIBLE = {
    "cloud": Plausible((1e-22, 1e-10), (0, 1e-8)),
    "ground": Plausible((1e-24, 1e-12), (0, 1e-10)),
    "inhalation": Plausible((1e-15, 1e-3), (0, 0.1)),
    "ingestion": Plausible((1e-15, 1e-4), (0, 0.1)),
}
_UNASSESSED = Message("remove the organ from limits.organs, and it is not assessed")

#: Electrons and photons of one decay [MeV], summed from ICRP 107, where FGR-12 has no skin value.
_EMITTED = {"N-16": 7.258, "Kr-89": 3.302, "Xe-137": 1.886}
#: At the face of a half-space of air (1.2 kg/m3) the dose rate is half of what a kilogram emits,
#: and tissue takes 1.1 times as much as air. In Sv m3/(Bq s) per MeV.
_HALF_SPACE = 0.5 * 1.602e-13 / 1.2 * 1.1


def declare_organs(book: Builder, study: Sections, emissions: Sequence[Emission]) -> None:
    """Declare the unit doses of each organ that the study names."""
    assert study.limits is not None
    for name, organ in study.limits.organs.items():
        with book.part():
            check_choice("limits.organs", name, ORGAN_LIMITS)
            for pathway in PATHWAYS:
                for nuclide in getattr(organ, pathway):
                    with book.part():
                        check_released(f"limits.organs.{name}.{pathway}", nuclide, study, emissions)
                if pathway in INTERNAL and not getattr(organ, pathway):
                    what = (ORGAN_NAMES[name], PATHWAY_NAMES[pathway])
                    book.note(
                        Message("Not assessed, for lack of coefficients: {what}.", what=what),
                        "data",
                    )
            OrganData(book, study, emissions).declare(name)


@dataclass(frozen=True, eq=False)
class OrganData:
    """Finds each coefficient of an organ, and declares it."""

    book: Builder
    study: Sections
    emissions: Sequence[Emission]

    def prefix(self, organ: str) -> str:
        """What the names of the organ's arrays begin with.

        Hands and feet that do not differ from the skin use its arrays, and so its searches.
        """
        differs = any(self._given(name, way) for name in (SKIN, HANDS) for way in INTERNAL) or any(
            self._is_given(HANDS, way, each.nuclide) for way in EXTERNAL for each in self.emissions
        )
        return f"{SKIN if organ == HANDS and not differs else organ} "

    def declare(self, organ: str) -> None:
        """Declare the "unit doses" that begin with the organ's `prefix`."""
        prefix, ages = self.prefix(organ), len(self.study.method.ages)
        organ = prefix.strip()
        for pathway in PATHWAYS:
            # An internal pathway counts once any nuclide has a value, which serves all ages.
            assessed = pathway in EXTERNAL or self._given(organ, pathway)
            names = [
                self._coefficient(organ, pathway, emission.nuclide)
                if assessed and pathway in pathways_of(emission, self.study)
                else None
                for emission in self.emissions
            ]
            by_age = [[name] * ages for name in names]
            self.book.stack(prefix + pathway, names if pathway in EXTERNAL else by_age)
        add_unit_doses(self.book, self.study, self.emissions, prefix)

    def bounded(self, organ: str) -> list[str]:
        """The nuclides for which a cautious bound stands in for a coefficient of the organ."""
        nuclides = dict.fromkeys(emission.nuclide for emission in self.emissions)
        bounds = {name for name, each in self.book.parameters.items() if each.status == BOUND}
        return [
            nuclide
            for nuclide in nuclides
            if any(f"{self._owner(organ, w, nuclide)}.{w}.{nuclide}" in bounds for w in EXTERNAL)
        ]

    def _given(self, organ: str, pathway: str) -> dict[str, Given]:
        assert self.study.limits is not None
        return dict(getattr(self.study.limits.organs.get(organ, Organ()), pathway))

    def _is_given(self, organ: str, pathway: str, nuclide: str) -> bool:
        name = f"{organ}.{pathway}.{nuclide}"
        return nuclide in self._given(organ, pathway) or self.book.is_overridden(name)

    def _owner(self, organ: str, pathway: str, nuclide: str) -> str:
        """The organ whose parameter serves: hands and feet share the skin's, and its draws."""
        shares = organ == HANDS and pathway in EXTERNAL
        return SKIN if shares and not self._is_given(organ, pathway, nuclide) else organ

    def _coefficient(self, organ: str, pathway: str, nuclide: str) -> str:
        book, organ = self.book, self._owner(organ, pathway, nuclide)
        quantity = _ORGAN.but(unit=_UNITS[pathway], plausible=_PLAUSIBLE[pathway])
        grows = pathway == "ground" and self.study.method.progeny
        if pathway in EXTERNAL:
            quantity = _of_skin(quantity, pathway, nuclide)
        if pathway in EXTERNAL and organ == LENS:
            if self._is_given(SKIN, pathway, nuclide):  # which stands as given, with no daughters
                skin = book.parameters[self._coefficient(SKIN, pathway, nuclide)].nominal
                # NaN marks a value that is already refused, and needs no second fault.
                quantity, grows = quantity.but(default=0.0 if math.isnan(skin) else skin), False
            quantity = quantity.but(source=Message("the skin's value"), status=BOUND)
        name = book.add(
            f"{organ}.{pathway}.{nuclide}",
            quantity.about(ORGAN_NAMES[organ], PATHWAY_NAMES[pathway], nuclide),
            self._given(organ, pathway).get(nuclide),
            _UNASSESSED,
        )
        if grows:
            years = book.years_of_operation()
            return with_daughters(book, name, nuclide, pathway, "skin", "soil.loss_rate", years)
        return name


def _of_skin(quantity: Quantity, geometry: str, nuclide: str) -> Quantity:
    cell = library.external(nuclide, geometry, "skin")
    if cell.value is None and geometry == "cloud" and nuclide in _EMITTED:
        source = Message("energy of the decay (ICRP 107), with no attenuation in the body")
        return quantity.but(default=_HALF_SPACE * _EMITTED[nuclide], source=source, status=BOUND)
    return quantity.of(cell)
