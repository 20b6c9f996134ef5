"""What a stored run shows: its statistics, its verdicts and the results of its analyses."""

from functools import cached_property
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from uncertain_dose.analysis.calibration import dependence_of
from uncertain_dose.analysis.compliance import Compliance, Verdict, judge, verdict_on
from uncertain_dose.analysis.percentiles import LEVELS, Estimate, Sample
from uncertain_dose.analysis.results import Results
from uncertain_dose.arrays import Array
from uncertain_dose.engine.description import Criterion, Target, check_applies
from uncertain_dose.engine.store import Store
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message


class Assessment(Store):
    """The figures that `summary.json` and the report show, each computed when first needed."""

    def __init__(self, path: str | Path) -> None:
        super().__init__(path)
        self._statistics: dict[str, dict[str, Array]] = {}

    @property
    def is_calibrated(self) -> bool:
        """Whether measurements have narrowed its inputs."""
        return bool(self.provenance.get("is_calibrated"))

    @cached_property
    def dependence(self) -> int:
        """The realisations that count as one, where a bound must be had by counting."""
        if not self.is_calibrated:
            return 1
        found = self.results.calibration
        return dependence_of(found.design_effect if found else 1.0)

    def _sample(self, values: Array) -> Sample:
        return Sample(values, self.design.replicate_size, self.looks, self.dependence)

    def lead_criterion(self) -> Criterion | None:
        return self.description.lead(self.criteria)

    def lead(self) -> tuple[Target, float]:
        """What a result opens with, and the level of the percentile that matters."""
        criterion = self.lead_criterion()
        target = criterion.target if criterion else self.description.target(self.description.main)
        probability = criterion.probability if criterion else 0.95
        return target, 1 - probability if target.lowest else probability

    def criterion_on(self, target: Target) -> Criterion | None:
        return next((c for c in self.requirements() if str(c.target) == str(target)), None)

    def sample(self, target: Target) -> Sample:
        check_applies(target, self.nominal_of(target))
        return self._sample(self.series(target))

    def judge(self, criterion: Criterion) -> Compliance:
        """The test of any criterion. Those of the study are in `verdicts`."""
        target = criterion.target
        sample = self.sample(target) if self.samples else None
        found = judge(criterion, self.nominal_of(target), sample, 1 - criterion.confidence)
        return found._about(self, target)

    @cached_property
    def verdicts(self) -> tuple[Compliance, ...]:
        """The test of each of `criteria`, made once for all who show or act on it."""
        return tuple(map(self.judge, self.criteria))

    @property
    def required_verdicts(self) -> list[Compliance]:
        """The verdicts on the `requirements`."""
        return [each for each in self.verdicts if not each.criterion.advice]

    @cached_property
    def results(self) -> Results:
        """What the stored analyses found."""
        try:
            return Results.from_plain(self.analyses)
        except ValidationError:
            raise InputError(
                Message(
                    "its analyses cannot be read; upgrade uncertain-dose, or run the study again"
                ),
                at=self.path,
            ) from None

    def small_chance(self, criterion: Criterion) -> Estimate | None:
        """The chance of passing its limit, if the run estimated that by importance sampling."""
        for each in self.results.small_chances:
            if (each.target, each.limit) == (criterion.target, criterion.limit):
                return each.chance
        return None

    @cached_property
    def two_dimensional_verdict(self) -> Verdict | None:
        """The answer of two dimensions against the criterion on its target, if there are both."""
        found = self.results.two_dimensions
        criterion = self.criterion_on(found.target) if found else None
        return verdict_on(found.answer, criterion) if found and criterion else None

    def statistics(self, output: str) -> dict[str, Array]:
        """Nominal, mean and percentiles with 95 % intervals (`p95_low` ...), cell by cell.

        A limit also gets `p5_bound`, the one-sided lower bound of the value that holds with
        probability 0.95, and `stricter`, the smaller of that value and the nominal.
        """
        if output not in self._statistics:
            self._statistics[output] = self._compute_statistics(output)
        return self._statistics[output]

    def _compute_statistics(self, output: str) -> dict[str, Array]:
        nominal = np.asarray(self.nominal(output))
        is_limit = self.description.output(output).is_limit
        keys = ["mean", *(key + end for key in LEVELS for end in ("", "_low", "_high"))]
        keys += ["nominal_rank", "p5_bound"] if is_limit else ["nominal_rank"]
        table = {"nominal": nominal} | {key: np.full(nominal.shape, np.nan) for key in keys}
        for cell, values in self.cells(output) if self.samples else ():
            if np.isnan(values).any():
                continue
            sample = self._sample(values)
            table["mean"][cell] = values.mean()
            table["nominal_rank"][cell] = (values <= nominal[cell]).mean()
            for key, level in LEVELS.items():
                estimate = sample.percentile(level)
                table[key][cell] = estimate.value
                table[f"{key}_low"][cell] = estimate.low
                table[f"{key}_high"][cell] = estimate.high
            if is_limit:
                table["p5_bound"][cell] = sample.percentile(0.05, 0.05).low
        if is_limit:
            table["stricter"] = np.asarray(np.fmin(nominal, table["p5"]))
        return table

    def all_within_p95(self, output: str) -> Estimate:
        """The probability that what an outline encloses is inside its P95 in every cell at once."""
        p95, within = self.statistics(output)["p95"], np.ones(self.samples, bool)
        for cell, values in self.cells(self.description.output(output).encloses):
            within &= values <= p95[cell]
        return self._sample(within).share(within)

    def requirements(self) -> list[Criterion]:
        """The criteria that must hold, as against thresholds that only advise."""
        return [criterion for criterion in self.criteria if not criterion.advice]

    def shares(self, output: str) -> dict[str, Array]:
        """Each cell's share of the output's sum, in the nominal and in the mean.

        Means add up where percentiles do not. A sum of zero has no shares and is left out.
        """
        parts = {key: self.statistics(output)[key] for key in ("nominal", "mean")}
        return {key: part / part.sum() for key, part in parts.items() if part.sum() > 0}

    def convergence(self, target: Target, level: float) -> list[tuple[int, Estimate]]:
        """A percentile and its interval as whole replicates are added."""
        values, size = self.series(target), self.design.replicate_size
        steps = np.unique(np.linspace(1, self.design.replicates, 20).round().astype(int))
        counts = np.minimum(steps * size, self.samples).tolist()
        return [(count, self._sample(values[:count]).percentile(level)) for count in counts]
