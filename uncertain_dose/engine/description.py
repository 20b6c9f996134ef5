"""What a model says about its results. It is stored with the ensemble and drives the report."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from numbers import Real
from typing import Any, Literal

import numpy as np

from uncertain_dose.arrays import Array
from uncertain_dose.errors import InputError, nearest
from uncertain_dose.messages import Message, Text, stated

Label = str | float
#: Where in the report a view stands: with what is given, what is found, or what may be released.
ChapterKey = Literal["site", "results", "limits", "appendix"]
Topic = Literal["method", "assumptions", "data"]


@dataclass(frozen=True)
class Dimension:
    """An axis of array outputs."""

    labels: tuple[Label, ...]
    unit: str = ""
    #: What a reader is shown for the axis, and for each label. Without them, the keys are shown.
    title: Text = ""
    names: tuple[Text, ...] = ()

    def __post_init__(self) -> None:
        for label in self.labels:
            if isinstance(label, str) and "\0" in label:
                raise InputError(
                    Message("the name {name!r} holds a null character; remove it", name=label)
                )

    def shown(self, label: Label) -> Text:
        """What a reader sees for a label: its name, or else the label as it is written."""
        if self.names and (name := self.names[self.labels.index(label)]):
            return name
        return label if isinstance(label, str) else stated(float(f"{label:.5g}"), "")

    def position(self, name: str, label: Label) -> int:
        """The exact label, or else the only one that differs by letter case or by rounding."""

        def is_like(known: Label) -> bool:
            if isinstance(known, str) or isinstance(label, str):
                return str(known).casefold() == str(label).casefold()
            return math.isclose(known, label, rel_tol=1e-5)

        if label in self.labels:
            return self.labels.index(label)
        alike = [known for known in self.labels if is_like(known)]
        if len(set(alike)) > 1:
            raise InputError(
                Message(
                    "the {dimension} '{label!s}' could be any of {choices}; write it exactly",
                    dimension=name,
                    label=label,
                    choices=[f"'{known}'" for known in alike],
                )
            )
        if alike:
            return self.labels.index(alike[0])
        choices = [known if isinstance(known, str) else f"{known:g}" for known in self.labels]
        raise InputError(
            Message(
                "there is no {dimension} '{label!s}'; {fix}",
                dimension=name,
                label=label,
                fix=nearest(str(label), choices),
            )
        )


@dataclass(frozen=True)
class Output:
    """One result of every realisation."""

    title: Text
    unit: str = ""
    dims: tuple[str, ...] = ()
    #: A limit is the stricter the lower it is, and infinite where nothing constrains it.
    is_limit: bool = False
    #: Whether NaN marks cells that do not apply, such as map points inside the site.
    has_gaps: bool = False
    #: If its P95 is drawn as an outline: the output, of the same shape, that should stay inside.
    encloses: str = ""
    #: Dimensions whose cells are parts of one whole, such as the pathways of a dose.
    adds_along: tuple[str, ...] = ()
    #: For an output that magnifies rounding, such as the place of a flat maximum: by what share of
    #: its value, and by how much more in its unit, it may differ on another processor.
    repeats_to: float = 0.0
    repeats_within: float = 0.0
    #: Stored with all its digits, however many cells it has.
    is_exact: bool = False
    #: It is made too high on purpose, and so predicts no measurement.
    is_upper_estimate: bool = False


@dataclass(frozen=True)
class View:
    """A figure or table that the model asks for; docs/architecture.md lists the kinds."""

    kind: str
    title: Text
    outputs: tuple[str, ...] = ()
    caption: Text = ""
    #: Plain data that the view needs besides its outputs.
    data: Mapping[str, Any] = field(default_factory=dict)
    chapter: ChapterKey = "results"


@dataclass(frozen=True)
class Equation:
    """A formula that the model has used."""

    title: Text
    #: In LaTeX, with no words: they could not be translated.
    latex: str
    #: Its document and its number there, or that it is ours.
    source: Text
    #: What each symbol, in LaTeX, stands for.
    symbols: Mapping[str, Text] = field(default_factory=dict)


@dataclass(frozen=True)
class Target:
    """One number per realisation: an output, or a part of one.

    Along the dimensions that `where` leaves open, parts of a whole are added up, and otherwise the
    worst value of each realisation is taken.
    """

    output: str
    where: Mapping[str, Label] = field(default_factory=dict)
    lowest: bool = False

    def __str__(self) -> str:
        labels = ", ".join(map(str, self.where.values()))
        return f"{self.output}[{labels}]" if labels else self.output


@dataclass(frozen=True)
class Criterion:
    """P(target <= limit) >= probability, or "at least" if the target takes the lowest."""

    target: Target
    limit: float
    probability: float = 0.95
    confidence: float = 0.95
    title: Text = ""
    #: For a threshold that only decides what to do next: what follows if it holds, if that is
    #: not shown and, optionally, if it is plainly exceeded.
    advice: tuple[Text, ...] = ()
    #: The nominal includes an uncertainty, so that above the limit compliance is only "not shown".
    nominal_has_margin: bool = False
    #: The limit is a source's quota of the public's dose limit, and a verdict says so.
    is_quota: bool = False

    def __post_init__(self) -> None:
        checked_limit(self.limit)
        for name, value in (("probability", self.probability), ("confidence", self.confidence)):
            if not 0.5 <= value < 1:
                raise InputError(
                    Message(
                        "{key} must be from 0.5 to below 1, such as 0.95, not {value}",
                        key=name,
                        value=str(value),
                    )
                )

    def advice_on(self, nominal_verdict: str, verdict: str | None) -> Text:
        """A threshold is kept, or plainly exceeded, only if the nominal and the ensemble agree."""
        agreed = nominal_verdict if verdict in (None, nominal_verdict) else None
        return self.advice[0 if agreed == "complies" else -1 if agreed == "does not comply" else 1]

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> "Criterion":
        # A file without the flag has only the title to tell a quota by.
        known: dict[str, Any] = {"is_quota": plain.get("title") == Message("Dose quota")}
        return cls(**{**known, **_tuples(plain), "target": Target(**plain["target"])})


@dataclass(frozen=True)
class Description:
    """A model's outputs, the first being its main one, and what a reader must be told."""

    model: str
    outputs: Mapping[str, Output]
    dimensions: Mapping[str, Dimension] = field(default_factory=dict)
    views: tuple[View, ...] = ()
    #: The method and its assumptions, and things about this study that may make it wrong.
    notes: tuple[Text, ...] = ()
    warnings: tuple[Text, ...] = ()
    #: The titles of the model's own groups of parameters.
    groups: Mapping[str, Text] = field(default_factory=dict)
    #: That of each note in turn. Notes beyond the last are on the method.
    topics: tuple[Topic, ...] = ()
    equations: tuple[Equation, ...] = ()
    #: The guidelines and other works that the model follows.
    documents: tuple[Text, ...] = ()

    @property
    def main(self) -> str:
        return next(iter(self.outputs))

    def lead(self, criteria: Iterable[Criterion]) -> Criterion | None:
        """The criterion that a result opens with: the first, preferring the main output."""
        required = [criterion for criterion in criteria if not criterion.advice]
        return min(required, key=lambda each: each.target.output != self.main, default=None)

    def output(self, name: str) -> Output:
        if name not in self.outputs:
            raise InputError(
                Message(
                    "there is no output '{name}'; {fix}", name=name, fix=nearest(name, self.outputs)
                )
            )
        return self.outputs[name]

    def shape(self, name: str) -> tuple[int, ...]:
        return tuple(len(self.dimensions[dim].labels) for dim in self.output(name).dims)

    def index(self, name: str, where: Mapping[str, Label]) -> tuple[int | slice, ...]:
        """The index that `where` picks from an output, without the axis of realisations."""
        dims = self.output(name).dims
        for dim in where:
            if dim not in dims:
                raise InputError(
                    Message(
                        "'{name}' has no dimension '{dimension}'; {fix}",
                        name=name,
                        dimension=dim,
                        fix=nearest(dim, dims),
                    )
                )
        return tuple(
            self.dimensions[dim].position(dim, where[dim]) if dim in where else slice(None)
            for dim in dims
        )

    def target(self, name: str, where: Mapping[str, Label] | None = None) -> Target:
        """A checked target whose worst value is the lowest for a limit, else the highest."""
        self.index(name, where or {})
        return Target(name, dict(where or {}), self.output(name).is_limit)

    def pick(self, target: Target, values: Array) -> Array:
        """The target's number in each realisation, from all `values` of its output."""
        return self.reduce(target, values[:, *self.index(target.output, target.where)])

    def reduce(self, target: Target, selected: Array) -> Array:
        """One number for each realisation from the cells that `where` selected, gaps aside."""
        output = self.output(target.output)
        left_open = [dim for dim in output.dims if dim not in target.where]
        if parts := tuple(i for i, dim in enumerate(left_open, 1) if dim in output.adds_along):
            selected = np.where(np.isnan(selected).all(parts), np.nan, np.nansum(selected, parts))
        worst = np.fmin if target.lowest else np.fmax
        return worst.reduce(selected, axis=tuple(range(1, selected.ndim)))

    def to_plain(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> "Description":
        return cls(
            plain["model"],
            {name: Output(**_tuples(output)) for name, output in plain["outputs"].items()},
            {name: Dimension(**_tuples(dim)) for name, dim in plain["dimensions"].items()},
            tuple(View(**_tuples(view)) for view in plain["views"]),
            tuple(plain["notes"]),
            tuple(plain["warnings"]),
            plain.get("groups", {}),
            tuple(plain.get("topics", ())),
            tuple(Equation(**each) for each in plain.get("equations", ())),
            tuple(plain.get("documents", ())),
        )


def checked_limit(limit: object) -> float:
    if not isinstance(limit, Real) or math.isnan(limit):
        raise InputError(
            Message("a limit must be a number in the output's unit, not {value}", value=repr(limit))
        )
    return float(limit)


def check_applies(target: Target, nominal: float) -> None:
    if math.isnan(nominal):
        raise InputError(
            Message(
                "{target} does not apply in this study; choose other labels in `where`",
                target=str(target),
            )
        )


def _tuples(plain: Mapping[str, Any]) -> dict[str, Any]:
    return {key: tuple(item) if isinstance(item, list) else item for key, item in plain.items()}
