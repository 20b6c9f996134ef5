"""The distributions as Python users write them: with quantities, a unit and a source."""

from collections.abc import Mapping
from numbers import Real
from os import PathLike, fspath
from typing import Any, Self

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.models.schema import PLUS_MINUS
from uncertain_dose.readers.numbers import split_quantity
from uncertain_dose.readers.values import read_labels, read_number, read_value
from uncertain_dose.sampling import distribution, families
from uncertain_dose.sampling.parameters import Parameter


class Written(distribution.Distribution):
    """Reads its keywords as a study file's are read, and hands plain numbers to its family."""

    def __init__(self, *, unit: str = "", source: str = "", **keywords: Any) -> None:
        """Every argument is a keyword. A value is a number, or a quantity such as "2 GBq/a".

        Args:
            unit: The unit of its values and of bare numbers; by default the first one written.
            source: Where the values come from, for the report.
            **keywords: The family's own; `min` and `max`, which truncate it; and `nominal`, the
                value of the single-value calculation, which is by default the median.
        """
        read_labels({"unit": unit, "source": source})
        plain = {key: _plain(item) for key, item in keywords.items() if item is not None}
        self._written = {"dist": self.family, "unit": unit, **plain}
        texts = [text for key in plain if key not in self.unitless for text in _texts(plain[key])]
        #: The unit of its values: `unit` if that is given, or else the first that is written.
        self.unit = unit or next(filter(None, map(_unit_of, texts)), "")
        self.source = source
        if any(map(_texts, plain.values())):
            read = self._in(self.unit)
            keywords = read.arguments | {"nominal": read._nominal}
        super().__init__(**keywords)

    def _with(self, changes: dict[str, Any]) -> Self:
        return super()._with(changes | {"unit": self.unit, "source": self.source})

    def _in(self, unit: str) -> distribution.Distribution:
        read = read_value(self._written, unit).distribution
        assert read is not None
        return read


def _plain(item: Any) -> Any:
    """NumPy's and pandas' values, and tuples, as TOML would give them."""
    item = item.tolist() if hasattr(item, "tolist") else item
    return [_plain(each) for each in item] if isinstance(item, list | tuple | range) else item


def as_in_a_file(item: Any, key: str = "") -> Any:
    """Tables that were written in Python, with their arrays and distributions as TOML has them."""
    if isinstance(item, Written):
        return item._written | {"unit": item.unit, "source": item.source}
    is_series = hasattr(item, "to_dict") and key != "values"
    if is_series and all(isinstance(name, str) for name in item.index):
        item = item.to_dict()
    if isinstance(item, Mapping):
        return {str(name): as_in_a_file(each, str(name)) for name, each in item.items()}
    if hasattr(item, "ppf") and not isinstance(item, distribution.Distribution):
        return distribution.Adopted(item)
    item = fspath(item) if isinstance(item, PathLike) else _plain(item)
    return [as_in_a_file(each) for each in item] if isinstance(item, list) else item


def _texts(item: Any) -> list[str]:
    return [each for each in (item if isinstance(item, list) else [item]) if isinstance(each, str)]


def _unit_of(text: str) -> str:
    return split_quantity(text)[1]


class Normal(Written, families.Normal):
    """Normal, by `mean` and `sd` before any truncation.

    For example, `Normal(mean="20 °C", sd="3 K")`.
    """


class LogNormal(Written, families.LogNormal):
    """Lognormal, by `gm` and `gsd`, by `mean` and `sd`, or by two percentiles (`p5`, `p97_5`).

    For example, `LogNormal(gm="2 GBq/a", gsd=1.4, source="Stack monitoring")`.
    """


class Uniform(Written, families.Uniform):
    """Every value from `low` to `high` equally likely.

    For example, `Uniform(low="500 m", high="1.2 km")`.
    """


class LogUniform(Written, families.LogUniform):
    """Uniform in the logarithm, from `low` to `high`.

    For example, `LogUniform(low=0.5, high=10, unit="L/kg")`.
    """


class Triangular(Written, families.Triangular):
    """Triangular from `low` to `high`, with its peak at `mode`.

    For example, `Triangular(low=5, mode=20, high=60, nominal=20)`.
    """


class LogTriangular(Written, families.LogTriangular):
    """Triangular in the logarithm; `low`, `mode` and `high` are values, not logarithms.

    For example, `LogTriangular(low=0.1, mode=1, high=30)`.
    """


class Beta(Written, families.Beta):
    """Beta with shapes `alpha` and `beta`, stretched from `low` (0) to `high` (1).

    For example, `Beta(alpha=2, beta=5)`.
    """


class PERT(Written, families.PERT):
    """The beta from `low` to `high` whose mean is (`low` + 4 `mode` + `high`) / 6.

    For example, `PERT(low=5, mode=20, high=60)`.
    """


class Gamma(Written, families.Gamma):
    """Gamma, whose mean is `shape` times `scale`.

    For example, `Gamma(shape=2, scale="3 mm/h")`.
    """


class Weibull(Written, families.Weibull):
    """Weibull, whose CDF is 1 - exp(-(x / `scale`)^`shape`).

    For example, `Weibull(shape=2, scale="4 m/s")`.
    """


class Discrete(Written, families.Discrete):
    """One of `values`, with their `probabilities`; equally likely if none are given.

    For example, `Discrete(values=[0, 1], probabilities=[0.9, 0.1])`.
    """


class Empirical(Written, families.Empirical):
    """Observed `values`, drawn with replacement. Nothing beyond their range can occur.

    For example, `Empirical(values=[3.1, 4.7, 2.2], unit="Bq/L")`.
    """


def parameter(name: str, value: Any, unit: str, **labels: Any) -> Parameter:
    """What a `Study` is given for `name`, in `unit` if that is given, or else in its own."""
    if isinstance(value, str):
        if PLUS_MINUS.search(value):
            raise InputError(
                Message("write '{text}' as a distribution, such as ud.Normal", text=value)
            )
        unit = unit or _unit_of(value)
        value = read_number(value, unit)
    if isinstance(value, Real):
        return Parameter(name, float(value), unit=unit, **labels)
    if isinstance(value, Written):
        labels |= {"source": value.source, "spread_source": value.source}
        unit = unit or value.unit
        value = value._in(unit) if value.unit not in ("", unit) else value
    if not isinstance(value, distribution.Distribution):
        value = distribution.Adopted(value)
    return Parameter(name, value.nominal, value, unit, **labels)
