"""One figure of the report for one result, which is what `plot()` returns."""

from collections.abc import Sequence
from functools import partial
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from uncertain_dose.analysis.calibration import Calibration
from uncertain_dose.analysis.comparison import Comparison
from uncertain_dose.analysis.compliance import Compliance
from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.analysis.importance import Importance
from uncertain_dose.analysis.measure_next import MeasureNext
from uncertain_dose.analysis.percentiles import NO_REALISATIONS
from uncertain_dose.analysis.plottable import Outline, Subject
from uncertain_dose.analysis.replay import Replay, realisation_of
from uncertain_dose.analysis.results import Results
from uncertain_dose.analysis.screening import Screening
from uncertain_dose.analysis.sensitivity import Scale, Sensitivity
from uncertain_dose.analysis.sobol import SOBOL, SobolResult
from uncertain_dose.analysis.two_dimensional import TwoDimensional, fan_of
from uncertain_dose.analysis.wilks import Wilks
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Criterion, Target
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Language, Message
from uncertain_dose.report import style
from uncertain_dose.report.analyses import (
    comparison,
    importance,
    measure_next,
    measurements,
    replay,
    sobol,
    two_dimensions,
    wilks,
)
from uncertain_dose.report.blocks import Block, Picture
from uncertain_dose.report.calibrated import titled_before
from uncertain_dose.report.views.distribution import distribution_blocks


class _Focused(Ensemble):
    """What the report's sections take for an ensemble that leads with one result's subject.

    A result that was found without an ensemble lends it only titles, units and criteria.
    """

    def __init__(self, subject: Subject, result: object) -> None:
        vars(self).update(vars(subject.origin), results=Results(), two_dimensional_verdict=None)
        self._target, self._result, self._origin = subject.target, result, subject.origin

    @property
    def is_calibrated(self) -> bool:
        return isinstance(self._origin, Ensemble | Outline) and self._origin.is_calibrated

    def lead_criterion(self) -> Criterion | None:
        if isinstance(self._result, Compliance):
            return self._result.criterion
        return self.criterion_on(self._target)

    def lead(self) -> tuple[Target, float]:
        criterion = self.lead_criterion()
        target = criterion.target if criterion and self._is_distribution else self._target
        probability = criterion.probability if criterion else 0.95
        return target, 1 - probability if target.lowest else probability

    @property
    def _is_distribution(self) -> bool:
        return isinstance(self._result, Ensemble | Compliance)

    def curves(self, name: str, count: int) -> Array:
        assert isinstance(self._result, TwoDimensional)
        return self._result.quantiles[:count]


def figure_of(result: object, subject: Subject | None, lang: str) -> Figure:
    t = Language(lang)
    with matplotlib.rc_context(style.RC):
        blocks = _blocks(result, subject, t)
        picture = next((block for block in blocks if isinstance(block, Picture)), None)
        if picture is None:
            why = " ".join(block for block in blocks if isinstance(block, str))
            raise InputError(Message("there is nothing to draw. {reason}", reason=why))
        figure = picture.draw()
        # The factors of Sobol indices may be parameters or groups.
        title = t(SOBOL) if isinstance(result, SobolResult) else picture.title
        figure.suptitle(
            titled_before(title, t) if _is_of_prior(result, subject) else title, wrap=True
        )
        figure.set_figheight(figure.get_figheight() + 0.3)
        figure.draw_without_rendering()  # ticks are made when first drawn, and need the style
    # Jupyter shows a figure by itself only once pyplot has been used.
    vars(figure)["_repr_png_"] = partial(_png, figure)
    return figure


def _is_of_prior(result: object, subject: Subject | None) -> bool:
    """Whether it is a sensitivity analysis of a calibrated study, from runs of its own."""
    origin = subject and subject.origin
    return isinstance(origin, Outline) and origin.is_calibrated and not isinstance(result, Replay)


def _blocks(result: Any, subject: Subject | None, t: Language) -> Sequence[Block]:
    if isinstance(result, Screening | Calibration):
        is_used = not all(each.is_held_out for each in result.observations)
        is_calibrated = is_used and isinstance(result, Calibration)
        return [measurements.picture(result.observations, t, is_calibrated=is_calibrated)]
    if subject is None:
        raise InputError(
            Message("this result was read from a file; its figure is in the folder 'figures'")
        )
    ensemble, target = _Focused(subject, result), subject.target
    match result:
        case SobolResult():
            scale: Scale = "log" if subject.log else "plain"
            ranking, scales = tuple(result.ranking()), {scale: result}
            found = Sensitivity(str(target), 0, scale, ranking, scales, scales, result.remarks)
            return sobol.section(ensemble, found, t)
        case Importance():
            return importance.section(ensemble, {result.method: result.of(target)}, t)
        case TwoDimensional():
            return two_dimensions.section(ensemble, fan_of(result, target, 0, 95, 95), t)
        case Comparison():
            return comparison.section(ensemble, result, t)
        case MeasureNext():
            return measure_next.section(ensemble, result, t) if result.inputs else []
        case Wilks():
            return wilks.section(ensemble, result, t)
        case Replay():
            return replay.section(
                ensemble, [realisation_of(result, ensemble.description, target)], t
            )
    if not ensemble.samples:
        raise InputError(NO_REALISATIONS)
    return distribution_blocks(ensemble, t)


def _png(figure: Figure) -> bytes:
    image = BytesIO()
    figure.canvas.print_figure(image, format="png", dpi=110)
    return image.getvalue()
