"""An air study as a part of a facility."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Output, View
from uncertain_dose.engine.evaluator import nominal_state
from uncertain_dose.errors import Faults, InputError
from uncertain_dose.messages import Message
from uncertain_dose.models.air.derived_limits import TO_APPROVE
from uncertain_dose.models.air.formulas import limits as formulas
from uncertain_dose.models.air.measurables import MEASURABLES
from uncertain_dose.models.air.part import BY_PLACE, BY_PLACE_FOR_LIMITS, RELEASES, search_once
from uncertain_dose.models.facility.part import (
    DOSES,
    DOSES_FOR_LIMITS,
    Emitted,
    Part,
    with_intake,
    worst_of,
)
from uncertain_dose.models.facility.sections import Home
from uncertain_dose.models.schema import Given, check_choice, key_path


def _at_homes(ages: int, chosen: Sequence[Sequence[int]], by_place: Array) -> Array:
    """`chosen` counts groups, and within each its places. No age gets less than the mixed one."""
    by_member = by_place.reshape(len(by_place), -1, ages, by_place.shape[-1]).swapaxes(2, 3)
    doses = worst_of(by_member.reshape(len(by_place), -1, ages), chosen)
    return np.concatenate([doses, doses.min(axis=-1, keepdims=True)], axis=-1)


def _as_order_639(quota: float, by_place: Array, allowed: Array) -> Array:
    """The doses raised as the part's own limit raises the highest: by ε, and by formula (7)."""
    highest = by_place.max(axis=(1, 2))
    ratio = quota / allowed[:, 0] / np.where(highest > 0, highest, 1.0)
    return by_place * ratio[:, None, None]


class AirPart(Part):
    KIND = Message("releases to the air")
    TO_APPROVE = TO_APPROVE
    UNUSED = tuple(each.title for each in (formulas.PROTECTION_ZONE, *formulas.OBSERVATION_ZONE))
    KEPT = (
        *("dose", "dose_by_nuclide", "dose_by_source", "receptor_dose", "organ_dose"),
        *("receptor_dose_by_person", "receptor_dose_by_nuclide"),
        *(place + name for place in ("", "farm_") for name in MEASURABLES),
        *("receptor_dilution", "receptor_dry_deposition", "receptor_wet_deposition"),
        *("critical_dilution", "critical_dry_deposition", "critical_wet_deposition"),
        *("critical_distance", "critical_bearing"),
        *("background_dose", "past_contamination_dose", "dose_with_past_contamination"),
    )

    @property
    def ages(self) -> tuple[str, ...]:
        return self.study.method.ages

    @property
    def groups(self) -> list[str]:
        return list(self.study.groups) if "groups" in self.study.model_fields_set else []

    def house(self, homes: Mapping[str, Home], faults: Faults) -> None:
        self._places: dict[str, int] = {}
        for group, home in homes.items():
            with faults.part(key_path("groups", group, self.name)):
                self.members[group], self._places[group] = self._find(group, home)

    def _find(self, group: str, home: Home) -> tuple[list[str], int]:
        groups, receptors = list(self.study.groups), self.study.receptors
        if home.sites is not None:
            raise InputError(Message("an air part has no sites; name a receptor or a group"))
        if home.group is not None:
            check_choice("group", home.group, groups)
        named = home.group or group
        members = [named] if named in groups else groups
        if home.receptor is None:
            return members, 0
        check_choice("receptor", home.receptor, receptors)
        resident = receptors[home.receptor].group
        if resident not in (None, *members):
            raise InputError(
                Message(
                    "only the group {resident} lives at {receptor}; name that group, or another "
                    "receptor",
                    resident=resident,
                    receptor=home.receptor,
                )
            )
        return [resident] if resident else members, 1 + list(receptors).index(home.receptor)

    def intake(self, member: str, food: str) -> str:
        return f"diet.{member}.{food}"

    def feed(self, member: str, food: str, age: str, given: Given) -> None:
        groups = self.study.groups
        self.change(groups=groups | {member: with_intake(groups[member], food, age, given)})

    def add_doses(self) -> None:
        groups, places = list(self.study.groups), 1 + len(self.study.receptors)
        chosen = [
            [groups.index(member) * places + self._places[group] for member in members]
            for group, members in self.members.items()
        ]
        at_homes, for_limits = partial(_at_homes, len(self.ages), chosen), BY_PLACE_FOR_LIMITS
        search_once(self.book)
        self.book.stage(DOSES, at_homes, by_place=BY_PLACE)
        if self.study.limits:
            for_limits = "dose by place, by order 639"
            self.book.stage(
                for_limits,
                partial(_as_order_639, self.study.quota),
                by_place=BY_PLACE_FOR_LIMITS,
                allowed="limit_factor_by_constraint",
            )
        self.book.stage(DOSES_FOR_LIMITS, at_homes, by_place=for_limits)

    def views(self) -> list[View]:
        """The part's own critical point, to which its breakdowns and G, F and W belong."""
        names = ["dose", "critical_distance", "critical_bearing", "critical_group"]
        state = nominal_state(self.base, names)
        dose, distance, bearing, is_critical = (state[name][0] for name in names)
        if not dose > 0:
            return super().views()
        people = self.base.description.dimensions["person"]
        person = people.shown(people.labels[int(is_critical.argmax())])
        data = {
            "name": "critical_point",
            "header": [
                Message("Distance from the centre of the site, m"),
                Message("Bearing, degrees clockwise from north"),
                Message("Critical group"),
            ],
            "rows": [[round(distance), round(bearing) % 360, person]],
        }
        title = Message("The critical point and group in the nominal calculation")
        return [View("facts", title, (), "", data, "results"), *super().views()]

    def emitted(self) -> list[Emitted]:
        actual = Output(Message("Actual release"), "Bq/a", ("source", "nuclide"), has_gaps=True)
        title = Message("Permissible release")
        found = [Emitted(RELEASES, "actual_release", "permissible_release", actual, title)]
        if len(self.study.sources) > 1:
            total = Output(actual.title, actual.unit, ("nuclide",))
            title = Message("Permissible releases of all sources together")
            names = RELEASES, "actual_release_total", "permissible_release_total"
            found.append(Emitted(*names, total, title, is_total=True))
        return found
