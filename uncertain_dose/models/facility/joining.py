"""The parts' parameters, stages and results, taken into one model under the facility's names."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from uncertain_dose.engine.description import Criterion, Description, Equation, Output, View
from uncertain_dose.messages import Message, Text, about, joined
from uncertain_dose.models.builder import Builder
from uncertain_dose.models.facility.part import Part
from uncertain_dose.models.facility.sharing import Sharing, Use
from uncertain_dose.sampling.correlation import Copula, Correlation

#: Views that need nothing but their outputs.
_PORTABLE = ("table", "shares", "matrix", "fit", "facts", "rose")
#: The facility judges these for all parts together.
_REPLACED = ("dose", "dose_with_past_contamination")


def join(book: Builder, parts: Sequence[Part], sharing: Sharing) -> Copula:
    """Declare the parameters and stages of all parts. Returns their correlations."""
    _add_parameters(book, parts, sharing)
    names: dict[Part, dict[str, str]] = {part: {} for part in parts}
    for name, uses in sharing.uses.items():
        for use in uses:
            names[use.part][use.name] = name
    pairs: dict[frozenset[str], Correlation] = {}
    for part in parts:
        own = names[part]
        for first, second, rank in part.model.copula.pairs:
            pair = own[first], own[second], rank
            if pairs.setdefault(frozenset(pair[:2]), pair)[2] != rank:
                text = Message(
                    "the parts give {first} and {second} different correlations; keep one",
                    first=pair[0],
                    second=pair[1],
                )
                book.refuse(text, "parts")
        for name, shared in own.items():
            if (scale := Use(part, name).scale) != 1:
                own[name] = book.times(part.named(name), shared, scale)
        name_of = _namer(part, own)
        for stage in part.book.stages.values():
            renamed = stage.renamed(name_of)
            book.stages[renamed.gives] = renamed
        _take_operation(book, part, name_of)
        for name, shown in part.base.intermediates.items():
            book.intermediates[name_of(name)] = replace(shown, title=part.titled(shown.title))
    varying = {name for name, parameter in book.parameters.items() if parameter.varies}
    return Copula(tuple(pair for key, pair in pairs.items() if len(key & varying) == 2))


def _take_operation(book: Builder, part: Part, name_of: Callable[[str], str]) -> None:
    own = part.book
    book.releases |= {name_of(n): replace(each, part=part.name) for n, each in own.releases.items()}
    book.years += map(name_of, own.years)
    book.lighter |= {name_of(name): name_of(other) for name, other in own.lighter.items()}


def _namer(part: Part, parameters: Mapping[str, str]) -> Callable[[str], str]:
    return lambda name: parameters.get(name) or part.named(name)


def _add_parameters(book: Builder, parts: Sequence[Part], sharing: Sharing) -> None:
    fixed = {
        Use(part, after.name)
        for part in parts
        for before, after in zip(part.base.parameters, part.model.parameters, strict=True)
        if before.distribution and not after.distribution
    }
    narrowed: dict[str, list[str]] = {}
    for name, uses in sharing.uses.items():
        part, parameter = uses[0].part, replace(uses[0].parameter, name=name)
        if name == part.named(uses[0].name):
            parameter = replace(parameter, title=part.titled(parameter.title))
        if (caution := parameter.caution) and caution.claim:
            claim = part.titled(caution.claim)
            parameter = replace(parameter, caution=replace(caution, claim=claim))
        fixing = [use for use in uses if use in fixed]
        if fixing and name not in sharing.settled:
            if parameter.varies and len(fixing) < len(uses):
                narrowed.setdefault(fixing[0].part.name, []).append(parameter.group or name)
            parameter = replace(parameter, distribution=None)
        book.parameters[name] = parameter
    for name, groups in narrowed.items():
        book.warn(
            Message(
                "The run.fix of {part} holds parameters that other parts share, so they are fixed "
                "in those too: {groups}.",
                part=name,
                groups=list(dict.fromkeys(groups)),
            )
        )


def output_of(part: Part, output: Output) -> Output:
    return replace(
        output,
        title=part.titled(output.title),
        dims=tuple(map(part.named, output.dims)),
        adds_along=tuple(map(part.named, output.adds_along)),
    )


def inherit_repeats(book: Builder, parts: Sequence[Part]) -> None:
    """What the facility computes from its parts' doses repeats no better than they do."""
    least = max(part.base.description.output("dose").repeats_to for part in parts)
    for name, output in book.outputs.items():
        book.outputs[name] = replace(output, repeats_to=max(output.repeats_to, least))


def include_results(book: Builder, parts: Sequence[Part]) -> None:
    """The outputs that are kept, with their views, and every part's criteria and remarks."""
    said_before: set[Text] = set()

    def remarks(part: Part, texts: Sequence[Text]) -> dict[int, Text]:
        """By their places in `texts`. What is said of a value that parts share is said once."""
        shared = {text for given in part.book.given.values() for text in given.warnings}
        new = {i: part.titled(x) for i, x in enumerate(texts) if x not in shared & said_before}
        said_before.update(texts)
        return new

    for part in parts:
        said = part.base.description
        criteria = [
            each
            for each in part.model.criteria
            if not (each.target.output in _REPLACED and each in part.base.criteria)
        ]
        kept = {*part.KEPT, *(each.target.output for each in criteria)}
        outputs = {
            part.named(name): output_of(part, output)
            for name, output in said.outputs.items()
            if name in kept and part.named(name) not in book.outputs
        }
        dims = {dim for each in (*outputs.values(), *book.outputs.values()) for dim in each.dims}
        notes, topics = remarks(part, said.notes), dict(enumerate(said.topics))
        described = Description(
            said.model,
            outputs,
            {part.named(n): dim for n, dim in said.dimensions.items() if part.named(n) in dims},
            tuple(_view_of(part, view) for view in part.views() if _is_portable(view, part.KEPT)),
            tuple(notes.values()),
            tuple(remarks(part, said.warnings).values()),
            topics=tuple(topics.get(place, "method") for place in notes),
            documents=said.documents,
        )
        book.include(described, [_criterion_of(part, each) for each in criteria])
    book.equation(*_equations(parts))


def _equations(parts: Sequence[Part]) -> list[Equation]:
    """Each formula once, under the names of the parts that use it."""
    used = [
        (part.name, each)
        for part in parts
        for each in part.base.description.equations
        if each.title not in part.UNUSED
    ]
    return [
        replace(each, title=about(joined(*(n for n, same in used if same == each)), each.title))
        for _, each in used
    ]


def _is_portable(view: View, kept: Collection[str]) -> bool:
    """A part's own limits are not the facility's."""
    return (
        view.kind in _PORTABLE
        and set(view.outputs) <= set(kept)
        and "frequency" not in view.data
        and (view.kind, view.chapter) != ("facts", "limits")
    )


def _view_of(part: Part, view: View) -> View:
    outputs = tuple(map(part.named, view.outputs))
    title, data = part.titled(view.title), dict(view.data)
    if "name" in data:
        data["name"] = part.named(data["name"])
    if (view.kind, view.chapter) == ("facts", "results"):  # of the part's own worst person
        title = Message("{part} alone: {title}", part=part.name, title=view.title)
    return replace(view, title=title, outputs=outputs, data=data)


def _criterion_of(part: Part, criterion: Criterion) -> Criterion:
    target = criterion.target
    where = {part.named(dim): label for dim, label in target.where.items()}
    title = criterion.title or part.base.description.output(target.output).title
    return replace(
        criterion,
        target=replace(target, output=part.named(target.output), where=where),
        title=Message("{part} alone: {title}", part=part.name, title=title),
        advice=tuple(map(part.titled, criterion.advice)),
    )
