"""Where a guideline's rule, or a part that a model lacks, errs on the unsafe side."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from uncertain_dose.engine.description import Topic
from uncertain_dose.engine.evaluator import nominal_state
from uncertain_dose.engine.model import Model
from uncertain_dose.messages import Message

#: A smaller error could hardly change a verdict or a limit, and is only noted.
MATTERS = 1.1


@dataclass(frozen=True)
class Doubt:
    """A whole sentence that states the doubt with its size."""

    text: Message
    #: How many times worse the answer could be: a dose higher, a limit lower, a zone wider.
    factor: float


@dataclass(frozen=True)
class Review:
    """`assess` takes, by keyword, the nominal values of the results that `reads` names."""

    assess: Callable[..., Doubt | None]
    reads: Mapping[str, str]


def reviewed(model: Model, reviews: Sequence[Review]) -> Model:
    """The model with its doubts: those that matter lead its warnings, and the rest are notes."""
    if not reviews:
        return model
    wanted = {name for each in reviews for name in each.reads.values()}
    nominal = nominal_state(model, wanted)
    found = (each.assess(**{k: nominal[n][0] for k, n in each.reads.items()}) for each in reviews)
    doubts = sorted(filter(None, found), key=lambda doubt: -doubt.factor)
    warnings = tuple(doubt.text for doubt in doubts if doubt.factor >= MATTERS)
    notes = tuple(doubt.text for doubt in doubts if doubt.factor < MATTERS)
    said = model.description
    topics: list[Topic] = [*said.topics]
    topics += ["method"] * (len(said.notes) - len(topics))
    topics += ["assumptions"] * len(notes)
    said = replace(
        said, warnings=warnings + said.warnings, notes=said.notes + notes, topics=tuple(topics)
    )
    return replace(model, description=said)
