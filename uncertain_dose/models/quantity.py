"""What a model knows of a parameter, and the parameter that a study makes of that."""

from dataclasses import dataclass, replace
from typing import Any

from uncertain_dose.data import Cell
from uncertain_dose.messages import Message, Text, about
from uncertain_dose.models.plausible import Plausible
from uncertain_dose.models.schema import Given
from uncertain_dose.models.spreads import Spread
from uncertain_dose.sampling.distribution import Distribution
from uncertain_dose.sampling.parameters import NON_NEGATIVE, Kind, Parameter, Range


@dataclass(frozen=True)
class Quantity:
    """What a model knows of a parameter before the study says anything about it."""

    title: Text
    unit: str = ""
    group: str = ""
    default: float | None = None
    spread: Spread | None = None
    source: Text = ""
    range: Range = NON_NEGATIVE
    kind: Kind = "uncertainty"
    status: str = ""
    #: What real sites have. Unstated, it is a wide band around the default.
    plausible: Plausible | None = None

    def of(self, cell: Cell) -> "Quantity":
        """This quantity with its nominal from a table."""
        return replace(self, default=cell.value, source=cell.citation, status=cell.status)

    def but(self, **changes: Any) -> "Quantity":
        return replace(self, **changes)

    def about(self, *subjects: Text) -> "Quantity":
        """This quantity for one nuclide, food or place, which its title then names."""
        return replace(self, title=about(self.title, *subjects))

    def factor(self, spread: Spread) -> "Quantity":
        """An uncertain factor that several table values of this quantity share."""
        title = Message("{title} (factor)", title=self.title)
        return Quantity(title, "", self.group, 1.0, spread, kind=self.kind)

    def default_distribution(self, nominal: float) -> Distribution | None:
        """The default spread, moved with the nominal and kept inside the physical range."""
        if self.spread is None:
            return None
        distribution = self.spread.distribution
        centre = 1.0 if self.spread.relative else self.default or distribution.median
        if nominal == 0:
            return None
        return distribution.scaled(nominal / centre).within(self.range.low, self.range.high)


def parameter_of(name: str, quantity: Quantity, given: Given | None) -> Parameter:
    """The quantity with what the study has `given` for it, if anything."""
    nominal = quantity.default if given is None else given.nominal
    assert nominal is not None
    fields: dict[str, Any] = {
        key: getattr(quantity, key)
        for key in ("title", "unit", "range", "group", "kind", "source", "status")
    }
    if given is not None:
        fields |= {
            "source": given.source or Message("study file"),
            "status": "",
            "caution": given.caution,
        }
        fields |= {"kind": given.kind or quantity.kind, "group": given.group or quantity.group}
        if not given.keeps_spread:
            distribution = given.distribution
            if distribution and given.margin:  # a ± has no min and max of its own
                quantity.range.check(nominal, quantity.unit)
                distribution = distribution.within(quantity.range.low, quantity.range.high)
            return Parameter(name, nominal, distribution, spread_source=given.source, **fields)
    quantity.range.check(nominal, quantity.unit)
    if quantity.spread is not None:
        fields |= {"standing": quantity.spread.standing, "spread_source": quantity.spread.source}
    return Parameter(name, nominal, quantity.default_distribution(nominal), **fields)
