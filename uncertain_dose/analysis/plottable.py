"""Results that can draw themselves, and what they must remember for it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from uncertain_dose.engine.description import Criterion, Description, Target
from uncertain_dose.engine.model import Model
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message, languages, speaking
from uncertain_dose.messages.language import wanted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Outline:
    """The titles, units and criteria of a model, under the names that an ensemble has for them."""

    description: Description
    described: dict[str, dict[str, Any]]
    criteria: tuple[Criterion, ...]
    is_calibrated: bool = False

    @classmethod
    def of(cls, model: Model) -> "Outline":
        groups = model.description.groups
        described = {
            row["name"]: row | {"group_title": groups.get(row["group"], row["group"])}
            for row in model.describe_parameters()
        }
        return cls(model.description, described, model.criteria, model.is_calibrated)


@dataclass(frozen=True)
class Subject:
    """What a result is about."""

    #: An `Outline`, or the ensemble that the result was found in.
    origin: object
    target: Target
    log: bool = False


class Plottable:
    """The subject is no field, so it is neither stored nor compared."""

    _subject: Subject | None = None

    def _about(self, origin: object, target: Target, log: bool = False) -> Self:
        object.__setattr__(self, "_subject", Subject(origin, target, log))
        return self

    def plot(self, *, lang: str | None = None) -> "Figure":
        """The report's figure of this result, which shows in Jupyter and has `savefig`.

        Args:
            lang: "en" or "ru"; by default that of UNCERTAIN_DOSE_LANG.
        """
        return draw(self, self._subject, lang)


def known_language(lang: str | None) -> str:
    with speaking(lang):
        code = wanted()
    if code not in languages():
        raise InputError(
            Message(
                "there is no language '{code}'; {fix}", code=code, fix=nearest(code, languages())
            )
        )
    return code


def draw(result: object, subject: Subject | None, lang: str | None) -> "Figure":
    # The one import that points up. It is made on request, and matplotlib is slow to load.
    from uncertain_dose.report.plotting import figure_of

    return figure_of(result, subject, known_language(lang))
