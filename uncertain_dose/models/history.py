"""A release or a discharge: one value, or those of the last years."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from scipy.special import ndtri, stdtrit

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Text, joined
from uncertain_dose.models.lists import check_units, measured
from uncertain_dose.models.schema import Given, Reader, Section, Uncertain, listed, validate
from uncertain_dose.sampling.families import Empirical
from uncertain_dose.sampling.parameters import NON_NEGATIVE, Kind

HISTORY_YEARS = 5
#: The default spread of a release. A few years that happen to agree do not show a smaller one.
RELEASE_GSD = 1.3
_FEWEST_YEARS = 3
#: Student's law has no mean on a scale of logarithms, so its outer hundredths stay at their edges.
_LEVELS = np.clip((np.arange(2000) + 0.5) / 2000, 0.01, 0.99)


class Bare(Given):
    """A release that was written as numbers with no unit."""


class History(Section):
    """Yearly values as a table, which asks for their distribution."""

    years: list[Any]
    use: Literal["distribution", "maximum"] = "distribution"
    unit: str = ""
    source: str = ""
    kind: Kind | None = None
    group: str | None = None


class Yearly(Uncertain):
    """A release, or the yearly releases of which the largest counts (MU 2.6.5.010, 8.8.4).

    `{ years = [...] }` keeps that nominal, and adds the distribution of a year to come.
    """

    def read(self, raw: Any, reader: Reader) -> Given:
        if isinstance(raw, Mapping) and "years" in raw:
            history = validate(History, raw, reader)
            years = [self.in_unit(year, history.unit, reader) for year in history.years]
            given = self._of_years(years, reader, history.use, history.source)
            return replace(given, kind=history.kind, group=history.group)
        if isinstance(raw, list | str):
            return self._of_years(listed(raw), reader)
        given = reader.value(raw, self.unit)
        return Bare(given.nominal) if isinstance(raw, int | float) else given

    def in_unit(self, year: Any, written: str, reader: Reader) -> Any:
        """A bare entry with the table's `unit`."""
        if not written or measured(year, self.unit, reader)[0].written_unit:
            return year
        return f"{year} {written}" if isinstance(year, str) else f"{year:.17e} {written}"

    def _of_years(
        self, years: Sequence[Any], reader: Reader, use: str = "maximum", source: str = ""
    ) -> Given:
        if not 1 <= len(years) <= HISTORY_YEARS:
            raise InputError(
                Message(
                    "give the releases of the last 1 to 5 years, not of {count}", count=len(years)
                )
            )
        entries = [measured(year, self.unit, reader) for year in years]
        for entry, _ in entries:
            NON_NEGATIVE.check(entry.nominal, self.unit)
        check_units(years, self.unit, reader, clearly=1e4)  # years differ far more than radii do
        values = [entry.nominal / 2 if below else entry.nominal for entry, below in entries]
        largest, (top, censored) = max(
            zip(values, entries, strict=True),
            key=lambda year: (year[0], year[1][1], year[1][0].margin or 0),
        )
        steps: list[Text] = [source] if source else []
        if len(years) > 1:
            steps.append(Message("largest of {count} years", count=len(years)))
        if censored or (use == "distribution" and any(below for _, below in entries)):
            steps.append(Message("half the detection limit"))
        kind = Given if any(isinstance(year, str) for year in years) else Bare
        given = kind(largest, top.distribution, margin=top.margin)
        if use == "distribution":
            shares = [(entry.margin or 0) / entry.nominal for entry, _ in entries if entry.nominal]
            given.distribution, given.margin = _next_year(values, max(shares, default=0)), None
            steps.append(Message("spread of a year to come, by Student's law for the logarithms"))
        elif top.source:
            steps.append(top.source)
        given.source = joined(*steps) if steps else ""
        return given


def _next_year(values: Sequence[float], margin: float) -> Empirical | None:
    """The prediction for one more year of a lognormal series with unknown centre and spread.

    It is never narrower than the default spread, or than `margin`, the years' relative error.
    """
    if not any(values):
        return None
    if len(values) < _FEWEST_YEARS or not all(values):
        raise InputError(
            Message(
                "a distribution needs 3 to 5 years, each above zero; write a year with nothing "
                'detected as "<limit", or give a plain list, which stands for its largest value'
            )
        )
    logs, count = np.log(values), len(values)
    least = max(math.log(RELEASE_GSD), math.log1p(margin) / ndtri(0.975))
    own, usual = logs.std(ddof=1) * stdtrit(count - 1, _LEVELS), least * ndtri(_LEVELS)
    widths = np.where(abs(own) > abs(usual), own, usual)
    with np.errstate(over="ignore"):
        return Empirical(values=np.exp(logs.mean() + math.sqrt(1 + 1 / count) * widths).tolist())
