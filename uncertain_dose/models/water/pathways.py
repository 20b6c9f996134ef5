"""Each pathway's dose per unit activity of water. Data is asked for only where it is used."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.messages import Message, about
from uncertain_dose.models import nuclides
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.missing import Hint
from uncertain_dose.models.nuclides import ABSENT
from uncertain_dose.models.progeny import with_daughters
from uncertain_dose.models.spreads import judgement
from uncertain_dose.models.water import defaults
from uncertain_dose.models.water.ages import by_person, choose_age
from uncertain_dose.models.water.carbon import CARBON, fish_by_specific_activity
from uncertain_dose.models.water.digging import add_digging
from uncertain_dose.models.water.sections import Sections
from uncertain_dose.models.water.species import TRITIATED_WATER, form_of, key_of, nuclide_of
from uncertain_dose.models.water.terms import PATHWAY_NAMES
from uncertain_dose.models.water.transfer import element_quantity
from uncertain_dose.physics import water_dose
from uncertain_dose.physics.constants import DAYS_PER_YEAR

#: What is eaten by each pathway that is a food.
FOODS = {
    "fish": "fish",
    "vegetables": "vegetables",
    **{f"{food}_{way}": food for food in ("meat", "milk") for way in ("watering", "grazing")},
}
INGESTED = (*FOODS, "swallowing", "drinking")
SHORE = ("beach", "floodplain")
#: The pathways that take only the dissolved activity.
DISSOLVED = ("fish", "drinking", *SHORE)
_GRAZING = ("meat_grazing", "milk_grazing")
_LITRE = 1e-3  # m3


def _shorter(time: Array, years: Array, per_year: float) -> Array:
    return np.minimum(time, years * per_year)


def _if_exposed(intake: Array, exposed: Array) -> Array:
    return intake[:, None] * exposed[:, None]


class Pathways:
    """Declares stages on demand. Its methods return the names of arrays by nuclide."""

    def __init__(self, book: Builder, study: Sections, group: str = "") -> None:
        """With no `group`, the person has the study's diet and uses all sites."""
        self.book, self.study, self.group = book, study, group
        #: The study with only the sites that the group uses.
        self.used = study
        if group:
            sites = {k: v for k, v in study.sites.items() if k in study.users[group].sites}
            self.used = study.model_copy(update={"sites": sites})
        self.decay = book.stack(
            "decay", [nuclides.decay(book, nuclide_of(r)) for r in study.discharge]
        )

    @property
    def _choose_age(self) -> Callable[..., Array]:
        """Paras 19 and 20 know no infants."""
        return partial(choose_age, np.isin(self.study.ages, nuclides.AGES))

    def _own(self, name: str) -> str:
        """The name of a result that differs between groups."""
        return f"{name} of groups.{self.group}" if self.group else name

    def constant(self, name: str) -> str:
        if name in defaults.BY_SOIL:
            quantity, for_peat = defaults.BY_SOIL[name]
            return self.book.add(
                name, quantity.but(default=for_peat) if self.study.soil == "peat" else quantity
            )
        return self.book.add(name, defaults.CONSTANTS[name])

    def _so_far(self, name: str, per_year: float = 1) -> str:
        """The guide's time of build-up, or the time of operation if that is shorter."""
        times = {"time": self.constant(name), "years": self.book.years_of_operation()}
        return self.book.formula(f"{name} so far", _shorter, **times, per_year=per_year)

    def settled(self) -> str:
        """The share of its activity that the top layer of sediment has reached."""
        name = "shore.build_up"
        return self.book.formula(
            "sediment so far",
            water_dose.settled_share,
            decay=self.decay,
            years=name if name in self.book.parameters else defaults.CONSTANTS[name].default,
            elapsed=self.book.years_of_operation(),
        )

    def _each(
        self, users: tuple[str, ...], row: Callable[[str, Hint], Any], absent: Any = None
    ) -> list[Any]:
        """`row(nuclide, hint)` for each nuclide that the pathways `users` expose."""
        rows = []
        for nuclide in self.study.discharge:
            needing = [pathway for pathway in users if self.study.exposes(nuclide, pathway)]
            rows.append(
                row(nuclide, nuclides.exclusion_hint(nuclide, *needing)) if needing else absent
            )
        return rows

    def element(self, name: str, nuclide: str, hint: Hint = "") -> str:
        element = nuclides.element_of(nuclide)
        quantity = element_quantity(name, element, self.study.water)
        return self.book.add(f"{name}.{element}", quantity, hint=hint)

    def _by_element(self, name: str, *users: str) -> str:
        return self.book.stack(f"{name} by nuclide", self._each(users, partial(self.element, name)))

    def _external(self, geometry: str, *users: str) -> str:
        def row(species: str, hint: Hint) -> str:
            nuclide = nuclide_of(species)
            own = nuclides.external(self.book, geometry, nuclide, hint)
            if not self.study.method.progeny:
                return own
            years = self.book.years_of_operation() if geometry == "ground" else None
            return with_daughters(self.book, own, nuclide, geometry, years=years)

        return self.book.stack(geometry, self._each(users, row))

    def fish(self, species: str, hint: Hint) -> str:
        if nuclide_of(species) == CARBON and self.study.method.carbon == "specific_activity":
            return fish_by_specific_activity(self.book, self.study)
        return self.element("fish", species, hint)

    def _internal(self, route: str, *users: str) -> str:
        def row(species: str, hint: Hint) -> Any:
            form = form_of(species, route)
            key = key_of(species) if form else nuclide_of(species)
            return nuclides.internal(self.book, route, key, self.study.ages, form, hint)

        return self.book.product(route, self._each(users, row, [ABSENT] * len(self.study.ages)))

    def _irrigation(self, name: str) -> str:
        pair = self.book.factored(
            self.constant(name), "irrigation.factor", defaults.IRRIGATION_FACTOR
        )
        return self.book.product(f"{name} applied", pair)

    def _intake(self, food: str) -> str:
        """By age, and only what is local. A group has the study's values where it states none."""
        if food == "swallowed":
            return self._swallowed()
        book, group, pairs = self.book, self.study.groups.get(self.group), []
        for age in self.study.ages:
            with book.part():
                if group and (food in group.diet or food in group.diet_by_age.get(age, {})):
                    prefix, adult = f"groups.{self.group}.diet", defaults.DIET[food]
                    pairs.append(group.intake(book, prefix, food, age, adult.about(self.group)))
                else:
                    pairs.append(self.study.intake(book, "diet", food, age, defaults.DIET[food]))
        intake = book.product(self._own(f"intake of {food}"), pairs or [ABSENT])
        share = None
        with book.part():
            share = (group and group.local(book, food, self.group)) or self.study.local(book, food)
        if share and any(nuclide in TRITIATED_WATER for nuclide in self.study.discharge):
            book.note(
                Message(
                    "Local shares do not lower the dose from tritium, which eq. 16 gives whole."
                ),
                "assumptions",
            )
        return book.times(f"local {intake}", intake, share) if share else intake

    def _swallowed(self) -> str:
        book = self.book
        cells = [
            book.add(f"swallowed.{who}", defaults.SWALLOWED.but(default=volume))
            for who, volume in (
                ("adult", 0.184) if age == "adult" else ("child", 0.429) for age in self.study.ages
            )
        ]
        factor = defaults.SWALLOWED.factor(judgement(2))
        return book.product(
            "swallowed", [book.factored(c, "swallowed.factor", factor) for c in cells]
        )

    def _carrying(self, food: str, *pathways: str) -> str:
        """The intake by nuclide and age, and 0 for a nuclide that none of `pathways` brings."""
        exposed = np.array([self.used.exposes(r, *pathways) for r in self.study.discharge])
        name = self._own(f"{food} that carries each nuclide")
        return self.book.formula(name, _if_exposed, intake=self._intake(food), exposed=exposed)

    def food_group(self) -> str:
        """The critical age for all that is ingested (para 19): by food, or else by water."""
        used = [p for p in INGESTED if any(self.used.exposes(r, p) for r in self.study.discharge)]
        foods = dict.fromkeys(FOODS[pathway] for pathway in used if pathway in FOODS)
        waters = [
            self._carrying(w, p)
            for p, w in (("drinking", "water"), ("swallowing", "swallowed"))
            if p in used
        ]
        parts = [self._carrying(food, *(p for p in FOODS if FOODS[p] == food)) for food in foods]
        eaten = [self.book.total(self._own("all food"), parts)] if foods else []
        coefficients = self._internal("ingestion", *INGESTED)
        first, *others = *eaten, *waters
        self.book.stage(
            self._own("critical_group_food"),
            self._choose_age,
            coefficients=coefficients,
            intakes=first,
            fallbacks=others,
        )
        return self._own("critical_group_food")

    def _persons(self, group: str, values: str) -> str:
        name = self._own(f"{values} by person")
        self.book.stage(name, by_person, chosen=group, values=values)
        return name

    def _ingested(self, name: str, food: str, transfer: str | float) -> str:
        group = self.food_group()
        coefficient, intake = (self._persons(group, v) for v in ("ingestion", self._intake(food)))
        return self.book.formula(
            name,
            water_dose.ingestion_dose,
            coefficient=coefficient,
            transfer=transfer,
            intake=intake,
        )

    def _plant(self, plant: str, uptake: str) -> str:
        lost = [
            self.constant("soil.loss_rate")
            if nuclides.element_of(nuclide) in ("Cs", "Sr")
            else None
            for nuclide in self.study.discharge
        ]
        return self.book.formula(
            f"{plant} at harvest",
            water_dose.plant_transfer,
            decay=self.decay,
            irrigation=self._irrigation("irrigation.daily"),
            interception=self.constant(f"{plant}.interception"),
            weathering=self.constant("plants.weathering"),
            exposure_days=self.constant("plants.exposure"),
            uptake=uptake,
            season_days=self.constant("irrigation.season"),
            soil_loss=self.book.stack("soil loss", lost),
            soil_days=self._so_far("soil.build_up", DAYS_PER_YEAR),
            soil_density=self.constant(f"{plant}.soil"),
        )

    def _food_transfer(self, pathway: str) -> str:
        formula, food = partial(self.book.formula, decay=self.decay), FOODS[pathway]
        if pathway == "fish":
            return self.book.stack("fish by nuclide", self._each(("fish",), self.fish))
        name, days = f"transfer by {pathway}", self.constant(f"{food}.storage")
        title = about(Message("Transfer from water to food"), PATHWAY_NAMES[pathway])
        self.book.intermediate(name, title, "m3/kg")
        if pathway == "vegetables":
            fresh = self._plant("vegetables", self._by_element("vegetable_uptake", "vegetables"))
            return formula(name, water_dose.after_storage, transfer=fresh, days=days)
        factor = self._by_element(f"{food}_transfer", f"{food}_watering", f"{food}_grazing")
        animal = partial(formula, name, water_dose.animal_transfer, factor=factor, days=days)
        if pathway not in _GRAZING:
            return animal(daily=self.constant(f"{food}.water"))
        feed = formula(
            "fodder",
            water_dose.feed_transfer,
            fresh=self._plant("fodder", self._by_element("fodder_uptake", *_GRAZING)),
            days=self.constant("fodder.storage"),
            pasture_share=self.constant("fodder.pasture_share"),
        )
        return animal(daily=self.constant(f"{food}.fodder"), feed=feed)

    def _surface(self, name: str, pathway: str) -> str:
        formula, constant = partial(self.book.formula, decay=self.decay), self.constant
        if pathway in SHORE:
            kd = self._by_element("kd", *SHORE)
            whole = formula(
                "shore in the long run",
                water_dose.shore_transfer,
                kd=kd,
                years=constant("shore.build_up"),
                layer=constant("shore.layer"),
            )
            transfer = self.book.times("shore", whole, self.settled())
            title = Message("Transfer from water to the shore")
        else:
            irrigation = self._irrigation("irrigation.yearly")
            transfer = formula(
                "irrigated land",
                water_dose.irrigated_transfer,
                irrigation=irrigation,
                years=self._so_far("irrigation.years"),
            )
            title = Message("Transfer from water to irrigated land")
        self.book.intermediate(transfer, title, "m")
        return self.book.formula(
            name,
            water_dose.surface_dose,
            coefficient=self._external("ground", *SHORE, "irrigated_land"),
            transfer=transfer,
            time_share=constant(f"time.{pathway}"),
            geometry=constant("shore.geometry") if pathway == "beach" else 1.0,
        )

    def _dust_in_air(self, name: str) -> None:
        book, constant = self.book, self.constant
        wind, moisture, dilution = add_digging(book, self.study)
        book.formula(
            name,
            water_dose.dust_transfer,
            decay=self.decay,
            irrigation=self._irrigation("irrigation.yearly"),
            season_days=constant("irrigation.season"),
            soil_days=self._so_far("soil.build_up", DAYS_PER_YEAR),
            soil_density=constant("vegetables.soil"),
            emission=book.formula(
                "dust raised",
                water_dose.dust_emission,
                wind=wind,
                moisture=moisture,
                factor=constant("digging.emission_factor"),
            ),
            digging_rate=constant("digging.rate"),
            depth=constant("digging.depth"),
            bulk_density=constant("digging.soil"),
            dilution=dilution,
        )

    def _dust(self, name: str) -> str:
        book, transfer = self.book, "dust in air"
        with book.part():
            self._dust_in_air(transfer)
        rates = {age: nuclides.YEARLY_BREATHING[age] for age in self.study.ages}
        breathing = nuclides.breathing(
            book, rates, "m3/a", Message("MU 2.6.5.010-2016, Table A.3.4")
        )
        inhaled, group = self._internal("inhalation", "dust"), "critical_group_dust"
        book.stage(group, self._choose_age, coefficients=inhaled, intakes=breathing)  # para 20
        return book.formula(
            name,
            water_dose.dust_dose,
            coefficient=self._persons(group, inhaled),
            breathing_rate=self._persons(group, breathing),
            transfer=transfer,
            time_share=self.constant("time.digging"),
        )

    def dose(self, pathway: str) -> str:
        """By nuclide and, where age matters, by person: the guide's, and then each age."""
        name = self._own(f"unit dose by {pathway}")
        if pathway in ("swimming", "fishing"):
            coefficient = self._external("water", "swimming", "fishing")
            time = self.constant(f"time.{pathway}")
            return self.book.formula(
                name, water_dose.immersion_dose, coefficient=coefficient, time_share=time
            )
        if pathway in (*SHORE, "irrigated_land"):
            return self._surface(name, pathway)
        if pathway in FOODS:
            return self._ingested(name, FOODS[pathway], self._food_transfer(pathway))
        if pathway == "swallowing":
            return self._ingested(name, "swallowed", self.constant("time.swimming"))
        if pathway == "drinking":
            return self._ingested(name, "water", _LITRE)
        if pathway == "tritium":
            factors = self.book.stack(
                "tritium", [self.constant("tritium.dose")] * len(self.study.discharge)
            )
            return self.book.times(name, factors, _LITRE)  # eq. 16
        return self._dust(name)
