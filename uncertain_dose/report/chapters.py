"""The order of the report."""

from collections.abc import Callable
from itertools import zip_longest
from typing import TypeVar

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.small_chances import SMALL_CHANCES
from uncertain_dose.engine.description import ChapterKey, Topic, View
from uncertain_dose.messages import Language, Message, term
from uncertain_dose.report.analyses import (
    calibration,
    comparison,
    correlations,
    doubtful,
    importance,
    measure_next,
    replay,
    small_chances,
    sobol,
    stopping,
    two_dimensions,
    verification,
    wilks,
)
from uncertain_dose.report.blocks import Block, Chapter, Formula, Heading, Items
from uncertain_dose.report.calibrated import as_stated, of_prior
from uncertain_dose.report.criteria import criteria_blocks
from uncertain_dose.report.views import (
    breakdowns,
    distribution,
    families,
    inputs,
    limits,
    places,
    tabulations,
    zones,
)

#: How each kind of view that a model can ask for is drawn.
VIEWS: dict[str, Callable[[Ensemble, View, Language], list[Block]]] = {
    "table": breakdowns.table,
    "frequencies": breakdowns.frequencies,
    "facts": tabulations.facts,
    "matrix": tabulations.matrix,
    "parameters": tabulations.parameters,
    "verdicts": tabulations.verdicts,
    "fit": tabulations.fit,
    "shares": breakdowns.shares,
    "profile": places.profile,
    "map": places.polar_map,
    "rose": places.rose,
    "curves": places.curves,
    "limits": limits.limits,
    "intervals": limits.intervals,
    "zones": zones.zones,
    "headline": lambda *_: [],  # it is part of the answer
}
Found = TypeVar("Found")


_TOPICS: dict[Topic, Message] = {
    "method": term("section", "Method"),
    "assumptions": term("section", "Assumptions"),
    "data": term("section", "Data"),
}


def chapters(ensemble: Ensemble, t: Language) -> list[Chapter]:
    """In the order of a volume of permissible releases. An empty chapter is left out."""
    description, results = ensemble.description, ensemble.results
    parameters = ensemble.described.values()

    def asked(chapter: ChapterKey) -> list[View]:
        return [view for view in description.views if view.chapter == chapter]

    def drawn(views: list[View]) -> list[Block]:
        return [block for view in views for block in VIEWS[view.kind](ensemble, view, t)]

    def shown(
        section: Callable[[Ensemble, Found, Language], list[Block]], found: Found | None
    ) -> list[Block]:
        """An analysis appears only if it was made."""
        return section(ensemble, found, t) if found else []

    def sections(*found: tuple[Message, list[Block]]) -> list[Block]:
        return [b for title, blocks in found if blocks for b in (Heading(t(title)), *blocks)]

    method = sections(
        (_TOPICS["method"], _notes(ensemble, "method", t)),
        (term("section", "Formulas"), _formulas(ensemble, t)),
        (_TOPICS["assumptions"], _notes(ensemble, "assumptions", t)),
        (
            _TOPICS["data"],
            _notes(ensemble, "data", t)
            + shown(correlations.section, results.correlations)
            + shown(doubtful.section, results.doubtful_values),
        ),
    )
    found = sections(
        (
            term("section", "The main result"),
            _main_result(ensemble, t) + shown(wilks.section, results.wilks),
        ),
        (Message("In detail"), drawn(asked("results"))),
    )
    ranking = [
        *of_prior(ensemble, "sobol", shown(sobol.section, results.sensitivity), t),
        *shown(importance.refusals, results.refused),
        *shown(importance.section, results.importance),
        *of_prior(ensemble, "measure_next", shown(measure_next.section, results.measure_next), t),
    ]
    settled = distribution.convergence_blocks(ensemble, t) if ensemble.samples else []
    further = sections(
        (
            Message("Uncertainty and variability"),
            shown(two_dimensions.section, results.two_dimensions),
        ),
        (SMALL_CHANCES, shown(small_chances.section, results.small_chances)),
        (Message("Comparison"), shown(comparison.section, results.comparison)),
        (Message("Single realisations"), shown(replay.section, results.replays)),
        (Message("Convergence"), settled + shown(stopping.section, results.stopping)),
    )
    of_limits = asked("limits")  # the map of zones opens a chapter of its own
    zones_start = [*(view.kind for view in of_limits), "zones"].index("zones")
    cited = [t(entry) for entry in description.documents]
    stated = families.distribution_tables(parameters, t) if ensemble.samples else []
    spreads = as_stated(ensemble, stated, t)
    body: list[tuple[Message, list[Block]]] = [
        (term("chapter", "Input data"), drawn(asked("site"))),
        (term("chapter", "Method of calculation"), method),
        (term("chapter", "Results"), found),
        (calibration.title(ensemble), shown(calibration.section, results.calibration)),
        (
            term("chapter", "Limits"),
            drawn(of_limits[:zones_start]) + shown(verification.section, results.verification),
        ),
        (term("chapter", "Protection and observation zones"), drawn(of_limits[zones_start:])),
        (Message("What matters most"), ranking),
        (term("chapter", "Further analyses"), further),
        (term("chapter", "Documents"), [Items(cited, is_numbered=True)] if cited else []),
    ]
    appendices: list[tuple[Message, list[Block]]] = [
        (term("chapter", "Further tables"), drawn(asked("appendix"))),
        (term("chapter", "Parameters"), [*families.value_tables(parameters, t), *spreads]),
        (Message("Record of the run"), [inputs.run_record(ensemble, t)]),
    ]
    return [
        Chapter(t(title), blocks, is_appendix=part is appendices)
        for part in (body, appendices)
        for title, blocks in part
        if blocks
    ]


def _main_result(ensemble: Ensemble, t: Language) -> list[Block]:
    title = Message("Percentiles") if ensemble.samples else Message("Calculated value")
    main = View("table", title, (ensemble.description.main,))
    blocks = [*criteria_blocks(ensemble, t), *breakdowns.table(ensemble, main, t)]
    return blocks + (distribution.distribution_blocks(ensemble, t) if ensemble.samples else [])


def _notes(ensemble: Ensemble, topic: Topic, t: Language) -> list[Block]:
    notes = zip_longest(ensemble.description.notes, ensemble.description.topics)
    lines = [t(note) for note, its in notes if (its or "method") == topic]
    return [Items(lines)] if lines else []


def _formulas(ensemble: Ensemble, t: Language) -> list[Block]:
    return [
        Formula(
            t(each.title),
            each.latex,
            t(each.source),
            [(symbol, t(meaning)) for symbol, meaning in each.symbols.items()],
        )
        for each in ensemble.description.equations
    ]
