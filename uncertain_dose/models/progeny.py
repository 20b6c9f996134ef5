"""Daughters that grow in where a nuclide lies: on the ground, on a shore, in water."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from uncertain_dose.arrays import Array, Real
from uncertain_dose.data import citation, library
from uncertain_dose.data.library import Organ
from uncertain_dose.messages import Message
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.quantity import Quantity
from uncertain_dose.models.spreads import judgement
from uncertain_dose.physics.air_dose import SOIL_LOSS_RATE
from uncertain_dose.physics.chains import Branches, at_equilibrium, steady_supply
from uncertain_dose.physics.constants import SECONDS_PER_YEAR

#: Daughters that add less than this share of the parent's dose get no parameter.
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True, eq=False)
class Chain:
    """A nuclide and all its descendants."""

    parent: str
    branches: Branches
    #: The decay constant of each descendant [1/s].
    decay: Mapping[str, float]

    @classmethod
    def of(cls, nuclide: str) -> "Chain":
        members = library.descendants(nuclide)
        branches: dict[str, dict[str, float]] = {member: {} for member in members}
        for parent in (nuclide, *members):
            for daughter, share in library.daughters(parent).items():
                branches[daughter][parent] = share
        return cls(nuclide, branches, {each: library.decay(each).value or 0 for each in members})

    def coefficients(self, geometry: str, organ: Organ = "effective") -> dict[str, float]:
        """Of each descendant alone, less those that the parent's coefficient holds.

        One that FGR-12 lacks is a fleeting member of a side branch, and is left out.
        """
        held = library.held(self.parent, geometry)
        cells = {m: library.external_alone(m, geometry, organ) for m in self.decay if m not in held}
        return {member: cell.value for member, cell in cells.items() if cell.value}

    def dose_rate(self, coefficients: Mapping[str, float], loss: Real) -> Real:
        """Of the descendants that go with a unit of the parent, when all are lost at `loss`."""
        activity = at_equilibrium(self.parent, self.branches, self.decay, loss)
        return sum(activity[member] * value for member, value in coefficients.items())


@dataclass(frozen=True, eq=False)
class _AtLoss:
    chain: Chain
    coefficients: Mapping[str, float]
    #: The daughters' dose rate at the loss for which their parameter is stated.
    stated: float

    def __call__(self, own: Array, daughters: Array, loss: Array) -> Array:
        return own + daughters * self.chain.dose_rate(self.coefficients, loss) / self.stated


@dataclass(frozen=True, eq=False)
class _GrownIn:
    """The daughters' dose rate for a unit of the parent after some years, from its equilibrium."""

    chain: Chain
    coefficients: Mapping[str, float]
    _by_years: dict[float, tuple[Array, Array, Array]] = field(default_factory=dict)

    def __call__(self, daughters: Array, years: Array, loss: Real) -> Array:
        if np.isinf(time := years.item()):
            return daughters
        if time not in self._by_years:
            self._by_years[time] = self._by_age(time)
        ages, parent, dose_rate = self._by_years[time]
        kept = np.exp(-np.outer(loss, ages))
        reached = (kept @ dose_rate) / (kept @ parent)
        return daughters * reached / self.chain.dose_rate(self.coefficients, loss)

    def _by_age(self, years: float) -> tuple[Array, Array, Array]:
        chain = self.chain
        decay = {chain.parent: library.decay(chain.parent).value or 0, **chain.decay}
        ages, left = steady_supply(chain.parent, chain.branches, decay, years * SECONDS_PER_YEAR)
        rates = [left[member] * value for member, value in self.coefficients.items()]
        return ages, left[chain.parent], np.sum(rates, axis=0)


def with_daughters(
    book: Builder,
    coefficient: str,
    nuclide: str,
    geometry: str = "ground",
    organ: Organ = "effective",
    loss: str | float = SOIL_LOSS_RATE,
    years: str | None = None,
) -> str:
    """The name of the parameter `coefficient` plus what the nuclide's daughters add to it.

    A coefficient that the user gave stands as given. `loss` [1/s] is a number, or a parameter.
    `years` names the time for which the nuclide has been arriving, if that is not for ever.
    """
    own, chain = book.parameters[coefficient], Chain.of(nuclide)
    rates = chain.coefficients(geometry, organ)
    added = float(chain.dose_rate(rates, SOIL_LOSS_RATE if isinstance(loss, str) else loss))
    if not own.status or added <= _NEGLIGIBLE * own.nominal:
        return coefficient
    title = Message("{title}, from the daughters", title=own.title)
    quantity = Quantity(
        title, own.unit, own.group, added, judgement(1.2), citation("FGR-12"), status="derived"
    )
    daughters, name = book.add(f"progeny.{coefficient}", quantity), f"{coefficient} with daughters"
    if years:
        reads = {"daughters": daughters, "years": years, "loss": loss}
        daughters = book.formula(f"{daughters} so far", _GrownIn(chain, rates), **reads)
    if not isinstance(loss, str):
        return book.total(name, [coefficient, daughters])
    book.stage(name, _AtLoss(chain, rates, added), own=coefficient, daughters=daughters, loss=loss)
    return name
