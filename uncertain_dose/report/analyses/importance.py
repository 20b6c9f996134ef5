"""The sensitivity methods that give an `Importance`, and any method that was refused."""

from __future__ import annotations

from collections.abc import Mapping

from uncertain_dose.analysis import given_data
from uncertain_dose.analysis.chaos import CHAOS
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.importance import TargetImportance
from uncertain_dose.analysis.measure_next import MEASURE_NEXT
from uncertain_dose.analysis.morris import MORRIS
from uncertain_dose.analysis.shapley import SHAPLEY
from uncertain_dose.analysis.sobol import SOBOL
from uncertain_dose.messages import Language, Message, Text, about
from uncertain_dose.report import style
from uncertain_dose.report.analyses.sobol import bars
from uncertain_dose.report.blocks import Block, Cell, Picture, Table
from uncertain_dose.report.calibrated import of_prior
from uncertain_dose.report.titles import factor_label, input_title, target_title, with_meanings
from uncertain_dose.report.views.breakdowns import MOST_ROWS

TITLES = {
    "sobol": SOBOL,
    "measure_next": MEASURE_NEXT,
    "second_order": Message("Second-order Sobol indices"),
    "shapley": SHAPLEY,
    "morris": MORRIS,
    "chaos": CHAOS,
    "correlation": Message("Rank correlations"),
    "delta": Message("Borgonovo's delta"),
    "pawn": Message("PAWN indices"),
    "exceedance": Message("What drives exceeding the limit"),
}
_MEANINGS = {
    "second_order": Message(
        "The share of the variance that a pair causes beyond what each does alone."
    ),
    "shapley": Message(
        "Shares of the variance that sum to 1, and stay valid for correlated inputs."
    ),
    "morris": Message(
        "μ* is the mean size of an input's effect. A large σ means interaction or a "
        "curved response."
    ),
    "chaos": Message("Sobol indices from the coefficients of a polynomial fitted to few runs."),
    "correlation": Message("The sign shows whether the result rises or falls with the input."),
    "delta": Message("How far knowing an input moves the result's whole density."),
    "pawn": Message("How far knowing an input moves the result's distribution function."),
    "exceedance": Message(
        "Separation is the Kolmogorov distance between an input's values beyond the limit and the "
        "rest. A mean place above 0.5 means that high values drive it."
    ),
}
_MEASURES: dict[str, Text] = {
    "rank_regression": Message("rank regression"),
    "partial_rank": Message("partial rank"),
    "rank": Message("rank"),
    "first": Message("first order"),
    "total": Message("total order"),
    "second_order": Message("second order"),
    "separation": Message("separation"),
    "mean_place": Message("mean place"),
    "shapley": Message("Shapley effect"),
    **{"mu_star": "μ*", "sigma": "σ", "mu": "μ", "delta": "δ", "pawn": "PAWN"},
}
_FIGURES: dict[str, Text] = {
    "r_squared": Message("variance explained by ranks"),
    "noise": Message("noise level"),
    "beyond": Message("realisations beyond the limit"),
    "limit": Message("limit"),
    "runs": Message("runs"),
    "terms": Message("terms"),
    "leave_one_out_error": Message("leave-one-out error"),
    "validation_error": Message("validation error"),
    **{"p50": "P50", "p90": "P90", "p95": "P95"},
}
_OF_THE_ENSEMBLE = Message(
    "This analysis describes the calibrated ensemble. The measurements tie its inputs together, so "
    "one may rank high, or change its sign, through another."
)


def refusals(_: Ensemble, reasons: Mapping[str, Text], t: Language) -> list[Block]:
    return [
        t.say("{method} was refused: {reason}.", method=TITLES[method], reason=reason)
        for method, reason in reasons.items()
    ]


def section(
    ensemble: Ensemble, results: Mapping[str, TargetImportance], t: Language
) -> list[Block]:
    blocks: list[Block] = []
    for found in results.values():
        blocks += [t(about(TITLES[found.method], remark)) for remark in found.remarks]
        if any(found.measures.values()):
            if found.method in given_data.METHODS and ensemble.is_calibrated:
                blocks.append(t(about(TITLES[found.method], _OF_THE_ENSEMBLE)))
            blocks += of_prior(ensemble, found.method, _method(ensemble, found, t), t)
    return blocks


def _method(ensemble: Ensemble, found: TargetImportance, t: Language) -> list[Block]:
    method, figures, names = found.method, found.figures, found.ranking()
    measures = {t(_MEASURES[key]): values for key, values in found.measures.items()}
    words = [input_title(ensemble, name, t) for name in names]
    shown = names[:MOST_ROWS]
    drawn = dict(list(measures.items())[: 3 if method == "correlation" else 2])
    subject = target_title(ensemble, found.target, t)

    def draw() -> style.Figure:
        figure, (axes,) = style.canvas(style.rows_height(len(shown)) * (1 + 0.12 * len(drawn)))
        bars(axes, words[:MOST_ROWS], shown, drawn)
        if "noise" in figures:
            axes.axvline(
                figures["noise"], color=style.RED, linestyle=":", label=t.say("noise level")
            )
        if figures.get("log"):
            style.finish(
                axes, t, t.say("Index, for the logarithm of: {title}", title=subject), None
            )
        else:
            style.finish(axes, t, t.say("Index, for: {title}", title=subject), None)
        style.legend(figure)
        return figure

    unit = ensemble.description.output(found.target.output).unit

    def shown_as(key: str, value: float) -> str:
        if key in ("p50", "p90", "p95", "limit"):
            return t.amount(value, unit)
        return t.count(value) if isinstance(value, int) else t.number(value, 2)

    facts = "; ".join(
        f"{t(_FIGURES[key])}: {shown_as(key, value)}"
        for key, value in figures.items()
        if key in _FIGURES
    )
    title, meaning = t(TITLES[method]), t(_MEANINGS[method])
    rows: list[list[Cell]] = [
        [factor_label(ensemble, name, t), *(values[name] for values in measures.values())]
        for name in names
    ]
    return [
        Picture(method, title, draw, f"{meaning} ({facts})" if facts else meaning),
        with_meanings(
            Table(method, title, [t.say("Input"), *measures], rows, folded=True), words, t
        ),
    ]
