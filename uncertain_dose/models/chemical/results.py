"""From the routes' intakes to the routes-by-media table, hazard quotients and cancer risk."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.evaluator import nominal_state
from uncertain_dose.engine.model import Model
from uncertain_dose.messages import Message, term
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.chemical import ranges
from uncertain_dose.models.chemical.sections import AGES, CELLS, ENTRIES, MEDIA, Sections
from uncertain_dose.models.chemical.terms import ENTRY_NAMES, MEDIUM_NAMES
from uncertain_dose.models.chemical.toxicity import target_organs, toxicity
from uncertain_dose.physics.chemical_intake import LIFETIME, cancer_risk

UNIT = "mg/(kg d)"
#: Above this a slope factor, which is fitted for low doses, no longer holds.
_LINEAR_RISK = 0.01
_TITLES = {
    "yearly": {
        "total": term("chemical", "Intake"),
        "by_route": Message("Intake by route"),
        "by_cell": Message("Intake by entry and medium"),
    },
    "lifetime": {
        "total": Message("Lifetime intake"),
        "by_route": Message("Lifetime intake by route"),
        "by_cell": Message("Lifetime intake by entry and medium"),
    },
}
_AXES = ("point", "substance", "person")


@dataclass(frozen=True, eq=False)
class Intakes:
    """Averaged over the exposure itself, and over a lifetime."""

    yearly: Array
    lifetime: Array


@dataclass(frozen=True, eq=False)
class Tables:
    """After the axes (realisation, point, substance, person): none, route, and (entry, medium)."""

    total: Array
    by_route: Array
    by_cell: Array


@dataclass(frozen=True, eq=False)
class Effect:
    """After the realisation: no axis, (point, person), and (point, substance, person)."""

    highest: Array
    by_person: Array
    by_substance: Array


@dataclass(frozen=True, eq=False)
class Risk(Effect):
    """With the risk, by point, of a child who lives through all the ages assessed."""

    over_ages: Array


@dataclass(frozen=True, eq=False)
class Organs:
    """After the realisation: no axis, and (point, person, organ)."""

    highest: Array
    each: Array


@dataclass(frozen=True, eq=False)
class Averages:
    """Arrays here have the axes (realisation, point, substance, person, route)."""

    routes: tuple[str, ...]
    people: tuple[str, ...]
    #: Shape (point, substance, person, route): what is assessed.
    applies: Array
    #: The adult's years of swallowing soil over all years of exposure.
    soil_share: float

    def __call__(self, yearly: Array, years: Array, soil_years: Array) -> Intakes:
        """`yearly` comes with the axes (realisation, person, route, substance, point)."""
        yearly = yearly.transpose(0, 4, 3, 1, 2)
        # The infant, if there is one, takes only breast milk, and nobody else does.
        yearly = yearly[:, :, :, np.minimum(np.arange(len(self.people)), yearly.shape[3] - 1)]
        soil = np.array(self.routes) == "soil_swallowing"
        adults_soil = np.outer(np.array(self.people) == "adult", soil)
        duration = np.where(adults_soil, soil_years[:, None, None], years[:, :, None])
        lifetime = yearly * duration[:, None, None] / LIFETIME
        if adults_soil.any():
            adult, child = map(self.people.index, ("adult", "child"))
            lifetime[:, :, :, adult, soil] += lifetime[:, :, :, child, soil]
            yearly[:, :, :, adult, soil] *= self.soil_share
        return Intakes(yearly=yearly * self.applies, lifetime=lifetime * self.applies)

    def _matrix(self, position: int, labels: tuple[str, ...]) -> Array:
        return np.equal.outer([CELLS[route][position] for route in self.routes], labels).astype(
            float
        )

    def tables(self, intakes: Array) -> Tables:
        """The total, the split by route, and Table 3 with its totals."""
        entries, media = (
            np.c_[self._matrix(*axis), np.ones(len(self.routes))]
            for axis in enumerate((ENTRIES, MEDIA))
        )
        cells = (entries[:, :, None] * media[:, None]).reshape(len(self.routes), -1)
        shape = (entries.shape[1], media.shape[1])
        table = (intakes @ cells).reshape(*intakes.shape[:-1], *shape)
        assessed = (self.applies @ cells).reshape(*self.applies.shape[:-1], *shape) > 0
        total = np.where(self.applies.any(axis=-1), intakes.sum(axis=-1), np.nan)
        return Tables(
            total=total,
            by_route=np.where(self.applies, intakes, np.nan),
            by_cell=np.where(assessed, table, np.nan),
        )

    def highest(self, intakes: Array) -> Array:
        return intakes.sum(axis=-1).max(axis=(1, 2, 3))

    def effect(self, intakes: Array, potency: Array) -> Effect:
        """Intake times `potency` (substance, entry), summed over the entries."""
        parts = ((intakes @ self._matrix(0, ENTRIES)) * potency[:, None, :, None]).sum(axis=-1)
        sums, present = parts.sum(axis=2), self.applies.max(axis=-1)
        rated = present & (potency.max(axis=(0, 2)) > 0)[:, None]
        return Effect(
            highest=sums.max(axis=(1, 2)),
            by_person=np.where(present.any(axis=1), sums, np.nan),
            by_substance=np.where(rated, parts, np.nan),
        )

    def by_organ(self, acts: Array, intakes: Array, potency: Array) -> Organs:
        """As `effect`, over the (substance, entry) that `acts` on each organ."""
        parts = (intakes @ self._matrix(0, ENTRIES)) * potency[:, None, :, None]
        sums = np.einsum("npswe,seo->npwo", parts, acts)
        present = self.applies.max(axis=(1, 3))[..., None]
        return Organs(highest=sums.max(axis=(1, 2, 3)), each=np.where(present, sums, np.nan))

    def risk(self, intakes: Array, slopes: Array) -> Risk:
        """As `effect`. Substances, and a child's ages, add before the sum becomes a probability."""
        linear = self.effect(intakes, slopes)
        ages = linear.by_person[:, :, np.isin(self.people, AGES)]
        childhood = np.nansum(ages, axis=2)
        return Risk(
            highest=cancer_risk(np.maximum(linear.highest, childhood.max(axis=1))),
            by_person=cancer_risk(linear.by_person),
            by_substance=cancer_risk(linear.by_substance),
            over_ages=np.where(np.isnan(ages).all(axis=2), np.nan, cancer_risk(childhood)),
        )


def _potency(reference_dose: Array) -> Array:
    return 1 / reference_dose


def add_effects(
    book: Builder, study: Sections, averages: Averages, carrying: Mapping[str, set[str]], rated: str
) -> bool:
    """Declare the hazard index and the cancer risk. Say whether there is a cancer risk.

    `carrying` holds each substance's routes that are not always zero. `rated` names what
    reference doses divide: intakes, or concentrations where the reference is one.
    """
    for key, plausible in ranges.ACCEPTABLE.items():
        with book.part():
            book.check_plausible(key, getattr(study, key) or 0, "", plausible)
    doses = toxicity(book, study, averages.routes, carrying, "reference_dose")
    slopes = toxicity(book, study, averages.routes, carrying, "slope_factor")
    if study.acceptable_risk is not None and not slopes:
        book.refuse(Message("no substance has a slope_factor; add one"), "acceptable_risk")
    organs, acts = target_organs(book, study, carrying)
    if doses:
        _add_hazard(book, study, averages, doses, rated)
        if organs:
            _add_organs(book, averages, organs, acts, rated)
    if slopes:
        _add_risk(book, study, averages, slopes)
    return bool(slopes)


def _add_hazard(book: Builder, study: Sections, averages: Averages, doses: str, rated: str) -> None:
    index, quotient = Message("Hazard index"), Message("Hazard quotient")
    outputs = {
        "highest": book.output("hazard_index", Message("Highest hazard index")),
        "by_person": book.output(
            "hazard_index_by_person", index, "", "point", "person", has_gaps=True
        ),
        "by_substance": book.output("hazard_quotient", quotient, "", *_AXES, has_gaps=True),
    }
    potency = book.formula("potency", _potency, reference_dose=doses)
    book.stage(outputs, averages.effect, intakes=rated, potency=potency)
    book.require(index, outputs["highest"], float(study.acceptable_hazard_index))
    book.view("table", index, outputs["by_person"])
    if len(study.substances) > 1:
        book.view("table", quotient, outputs["by_substance"])
        book.note(
            Message("The hazard index adds all substances, whichever organs they act on."),
            "assumptions",
        )


def _add_organs(
    book: Builder, averages: Averages, organs: list[str], acts: Array, rated: str
) -> None:
    book.dimension("organ", organs, title=term("dimension", "target organ"))
    title = Message("Hazard index by target organ")
    outputs = {
        "highest": book.output("organ_hazard_index", Message("Highest hazard index of one organ")),
        "each": book.output(
            "hazard_index_by_organ", title, "", "point", "person", "organ", has_gaps=True
        ),
    }
    book.stage(outputs, partial(averages.by_organ, acts), intakes=rated, potency="potency")
    book.view("headline", "", outputs["highest"])
    caption = Message(
        "Each index adds the quotients of the substances that the study says act on the organ. "
        "The document prints no formula for it; this is common practice."
    )
    book.view("table", title, outputs["each"], caption=caption)


def _add_risk(book: Builder, study: Sections, averages: Averages, slopes: str) -> None:
    risk, split = Message("Cancer risk"), Message("Cancer risk by substance")
    outputs = {
        "highest": book.output("cancer_risk", Message("Highest cancer risk")),
        "by_person": book.output(
            "cancer_risk_by_person", risk, "", "point", "person", has_gaps=True
        ),
        "by_substance": book.output("cancer_risk_by_substance", split, "", *_AXES, has_gaps=True),
    }
    over_ages = Message("Cancer risk over the children's ages together")
    if len(set(AGES) & set(averages.people)) > 1:
        outputs["over_ages"] = book.output(
            "cancer_risk_over_ages", over_ages, "", "point", has_gaps=True
        )
    book.stage(outputs, averages.risk, intakes="lifetime", slopes=slopes)
    book.view("headline", "", outputs["highest"])
    caption = Message(
        "Risk is 1 − exp(−intake × slope factor). Above about 0.01 it is only a rough guide."
    )
    book.view("table", risk, outputs["by_person"], caption=caption)
    if "over_ages" in outputs:
        book.view("table", over_ages, outputs["over_ages"])
    if len(study.substances) > 1:
        book.view("table", split, outputs["by_substance"])
    if study.acceptable_risk is not None:
        book.require(risk, outputs["highest"], float(study.acceptable_risk))


def risk_warning(model: Model) -> Message | None:
    if "cancer_risk" not in model.description.outputs:
        return None
    state = nominal_state(model, ["cancer_risk"])
    if state["cancer_risk"][0] <= _LINEAR_RISK:
        return None
    return Message(
        "The nominal cancer risk is above 0.01, where slope factors no longer hold. Check the "
        "units, and read it only as very high."
    )


def add_intakes(book: Builder, averages: Averages, *, show_lifetime: bool) -> None:
    book.dimension(
        "entry", [*ENTRIES, "total"], title=term("dimension", "entry"), names=ENTRY_NAMES
    )
    book.dimension(
        "medium", [*MEDIA, "total"], title=term("dimension", "medium"), names=MEDIUM_NAMES
    )
    highest = book.output("highest_intake", Message("Highest intake"), UNIT)
    book.stage(highest, averages.highest, intakes="yearly")
    for source, prefix in (("yearly", ""), ("lifetime", "lifetime_")):
        titles = _TITLES[source]
        outputs = {
            field: book.output(prefix + name, titles[field], UNIT, *_AXES, *axes, has_gaps=True)
            for field, name, axes in (
                ("total", "intake", ()),
                ("by_route", "intake_by_route", ("route",)),
                ("by_cell", "intake_table", ("entry", "medium")),
            )
        }
        book.stage(outputs, averages.tables, intakes=source)
        if show_lifetime or not prefix:
            book.view("table", titles["total"], outputs["total"])
            book.view("matrix", titles["by_cell"], outputs["by_cell"], folded=bool(prefix))
    book.view("intervals", _TITLES["yearly"]["by_route"], "intake_by_route")
    book.view(
        "table", _TITLES["yearly"]["by_route"], "intake_by_route", folded=True, chapter="appendix"
    )
