"""The result of a run, with the questions that can be put to it."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from uncertain_dose.analysis import given_data
from uncertain_dose.analysis.assessment import Assessment
from uncertain_dose.analysis.calibration import Calibration
from uncertain_dose.analysis.compliance import Compliance
from uncertain_dose.analysis.importance import NO_VARIANCE, Importance
from uncertain_dose.analysis.noise import warned
from uncertain_dose.analysis.percentiles import FEWEST_IN_TAIL, Estimate
from uncertain_dose.analysis.plottable import Subject, draw
from uncertain_dose.analysis.rounded import is_too_close
from uncertain_dose.analysis.summary import summarise
from uncertain_dose.analysis.tabular import as_html, frame
from uncertain_dose.analysis.variance import has_variance
from uncertain_dose.analysis.wilks import NEEDS_INDEPENDENCE, Wilks, wilks
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Criterion, Label, Target
from uncertain_dose.engine.ownership import ENSEMBLE
from uncertain_dose.engine.store import INPUTS
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Where = Mapping[str, Label] | None
_WORST_TWENTIETH = Message(
    "No limit parts the realisations into two large enough sets, so the worst 5 % are taken."
)


class Ensemble(Assessment):
    """Inputs and outputs of every realisation, read from `ensemble.h5` as they are needed."""

    def _where(self, where: Where) -> Where:
        """Other spellings, like a limit's units, are read by `uncertain_dose.Ensemble`."""
        return where

    def _limit(self, limit: Any, output: str) -> float:
        return limit

    @property
    def calibration(self) -> Calibration | None:
        """What the measurements changed. None without observations, and after a nominal run."""
        return self.results.calibration

    def values(self, output: str, where: Where = None) -> Array:
        """An output in every realisation. `where` selects by label: {"nuclide": "Cs-137"}."""
        return super().values(output, self._where(where))

    def nominal(self, output: str, where: Where = None) -> Array:
        """An output with every parameter at its nominal value."""
        return super().nominal(output, self._where(where))

    def percentile(
        self, output: str, percent: float, *, where: Where = None, confidence: float = 0.95
    ) -> Estimate:
        """A percentile, such as 95, with its two-sided confidence interval.

        `where` selects from an array output. Along dimensions left open, pathways and routes are
        added up; otherwise each realisation gives its highest value, or its lowest for a limit.
        """
        if not 0 < percent < 100:
            raise InputError(
                Message("a percentile must lie between 0 and 100, not {percent!s}", percent=percent)
            )
        if 0.9 <= percent < 1:
            hint = Message(
                "percentiles are in percent; for P{percent:g} write {percent!s:g}",
                percent=100 * percent,
            )
            warnings.warn(str(hint), stacklevel=2)
        if not 0 < confidence < 1:
            raise InputError(
                Message(
                    "confidence must lie between 0 and 1, not {confidence!s}", confidence=confidence
                )
            )
        sample = self.sample(self.description.target(output, self._where(where)))
        return sample.percentile(percent / 100, (1 - confidence) / 2)

    def compliance(
        self,
        output: str,
        *,
        at_most: float | str | None = None,
        at_least: float | str | None = None,
        where: Where = None,
        probability: float = 0.95,
        confidence: float = 0.95,
    ) -> Compliance:
        """Whether the output keeps a limit with the given `probability`, at that `confidence`.

        The limit is a quantity such as "100 µSv/a", or a number in the output's own unit.
        """
        limit = at_least if at_most is None else at_most
        if limit is None or None not in (at_most, at_least):
            raise InputError(Message("give either at_most or at_least"))
        target = Target(output, dict(self._where(where) or {}), lowest=at_most is None)
        found = self.judge(Criterion(target, self._limit(limit, output), probability, confidence))
        if found.verdict and (error := self.storage_error(output)):
            ordered = self.sample(target).sorted
            if is_too_close(found, ordered, error, self.design.replicates, self.looks):
                return replace(found, verdict="undecided")._about(self, target)
        return found

    def sobol(self, *_: Any, **__: Any) -> NoReturn:
        """Refused: Sobol indices need a design of their own."""
        raise InputError(
            Message(
                "Sobol indices need runs of their own design, which a stored ensemble does not "
                "hold; call Study.sobol, or Ensemble.sensitivity with one of {methods}",
                methods=given_data.METHODS,
            )
        )

    def sensitivity(
        self, output: str, method: str, *, where: Where = None, limit: float | str | None = None
    ) -> Importance:
        """Sensitivity with no new runs: "correlation", "delta", "pawn" or "exceedance".

        The last asks what drives the output beyond `limit`, by default its criterion's.
        """
        target = self.description.target(output, self._where(where))
        number = None if limit is None else self._limit(limit, output)
        return warned(self.importance(method, target, number))._about(self, target)

    def importance(self, method: str, target: Target, limit: float | None = None) -> Importance:
        if method not in given_data.METHODS:
            if method in ("sobol", "second_order"):
                self.sobol()
            raise InputError(
                Message(
                    "'{method}' does not work on a stored ensemble; choose from {methods}",
                    method=method,
                    methods=given_data.METHODS,
                )
            )
        values = self.sample(target).values[: given_data.MOST_ROWS]
        if not np.isfinite(values).all():
            raise InputError(
                Message(
                    "'{target}' is infinite in some realisations; analyse the dose instead",
                    target=target,
                )
            )
        if not self.varying or not has_variance(values):
            return Importance(method, remarks=(NO_VARIANCE,))
        inputs = self.rows(INPUTS, 0, len(values)).T
        if method in given_data.WITHOUT_LIMIT:
            return given_data.WITHOUT_LIMIT[method](self.varying, inputs, values)
        criterion = self.criterion_on(target)
        remarks: tuple[Message, ...] = ()
        sign = -1 if (criterion.target if criterion else target).lowest else 1
        if limit is None:
            limit = criterion.limit if criterion else np.inf * sign
            if (
                not FEWEST_IN_TAIL
                <= (sign * values > sign * limit).sum()
                <= len(values) - FEWEST_IN_TAIL
            ):
                limit = float(np.quantile(values, 0.5 + 0.45 * sign))
                remarks = (_WORST_TWENTIETH,)
        found = given_data.exceedance(self.varying, inputs, sign * values > sign * limit)
        return replace(
            found, figures=found.figures | {"limit": limit}, remarks=remarks + found.remarks
        )

    def wilks(
        self,
        output: str,
        *,
        order: int | None = None,
        probability: float = 0.95,
        confidence: float = 0.95,
        where: Where = None,
    ) -> Wilks:
        """Wilks' one-sided bound. It needs `sampler="random"`, and 59 realisations for 95/95."""
        if self.is_calibrated:
            raise InputError(NEEDS_INDEPENDENCE)
        if self.looks > 1:
            raise InputError(
                Message(
                    "Wilks' bound needs a size fixed in advance; use the interval of the percentile"
                )
            )
        target = self.description.target(output, self._where(where))
        return wilks(
            self.sample(target).values, self.design, target.lowest, order, probability, confidence
        )._about(self, target)

    def plot(
        self, output: str | None = None, *, where: Where = None, lang: str | None = None
    ) -> "Figure":
        """An output's histogram and tail, with its nominal, its percentiles and its limit.

        Args:
            output: By default, what the report opens with.
            where: Labels that select from an array output.
            lang: "en" or "ru"; by default that of UNCERTAIN_DOSE_LANG.
        """
        target = self.lead()[0]
        if output or where:
            target = self.description.target(output or target.output, self._where(where))
        return draw(self, Subject(self, target), lang)

    def summary(self) -> dict[str, Any]:
        """What `summary.json` holds."""
        return summarise(self)

    def to_pandas(self, output: str | None = None) -> "DataFrame":
        """A row for each realisation: the inputs and scalar outputs, or one output's cells."""
        description = self.description
        if output is None or not description.output(output).dims:
            scalars = [name for name, each in description.outputs.items() if not each.dims]
            columns = {} if output else {name: self.input(name) for name in self.varying}
            table = frame(
                columns | {name: self.values(name) for name in ([output] if output else scalars)}
            )
        else:
            table = frame(
                self.values(output).reshape(self.samples, -1), columns=self._labels(output)
            )
        return table.rename_axis(index="realisation")

    def table(self, output: str | None = None) -> "DataFrame":
        """The nominal, mean and percentiles of the scalar outputs, or of one output's cells."""
        if output is not None and self.description.output(output).dims:
            return frame(
                {key: v.ravel() for key, v in self.statistics(output).items()}, self._labels(output)
            )
        outputs = {
            n: each
            for n, each in self.description.outputs.items()
            if not each.dims and output in (None, n)
        }
        keys = ("nominal", "mean", "p5", "p50", "p90", "p95", "p95_low", "p95_high")
        rows = [
            {"unit": each.unit} | {k: float(self.statistics(n)[k]) for k in keys}
            for n, each in outputs.items()
        ]
        return frame(rows, list(outputs))

    def _labels(self, output: str) -> Any:
        from pandas import MultiIndex

        dims = self.description.output(output).dims
        labels = MultiIndex.from_product(
            [self.description.dimensions[d].labels for d in dims], names=dims
        )
        return labels if len(dims) > 1 else labels.get_level_values(0)

    def _repr_html_(self) -> str:
        heading = plural(
            "{title}: {count} realisation.",
            "{title}: {count} realisations.",
            count=self.samples,
            title=self.title,
        )
        return as_html(self.table(), [heading, *self.description.warnings])

    def __repr__(self) -> str:
        outputs = ", ".join(self.description.outputs)
        return f"<Ensemble '{self.title}': {self.samples} realisations of {outputs}>"


def open_ensemble(path: str | Path) -> Ensemble:
    """Open an `ensemble.h5`, or the result folder that holds one."""
    return Ensemble(file_at(path))


def file_at(path: str | Path) -> Path:
    path = Path(path)
    return path if path.is_file() or path.suffix == ".h5" else path / ENSEMBLE
