"""Messages, numbers and units as the readers of one language write them."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from functools import cached_property
from string import Formatter
from typing import Any

from uncertain_dose.messages.catalogues import languages, template
from uncertain_dose.messages.message import Amount, Message, Text, Unit, term

VARIABLE = "UNCERTAIN_DOSE_LANG"
_spoken: ContextVar[str] = ContextVar("language", default="")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SEPARATORS = {"lines": "\n", "clauses": "; "}
#: Units that are shown in another multiple than they are stored in.
_SHOWN_AS = {"Sv/a": ("µSv/a", 1e6)}
#: Every symbol that a catalogue translates, for the extractor to find.
_SYMBOLS = (
    term("unit", "Sv"), term("unit", "mSv"), term("unit", "µSv"), term("unit", "uSv"),
    term("unit", "Bq"), term("unit", "GBq"), term("unit", "a"), term("unit", "d"),
    term("unit", "h"), term("unit", "min"), term("unit", "s"), term("unit", "km"),
    term("unit", "m"), term("unit", "cm"), term("unit", "mm"), term("unit", "L"),
    term("unit", "kg"), term("unit", "g"), term("unit", "mg"), term("unit", "mol"),
    term("unit", "K"), term("unit", "Pa"), term("unit", "mmHg"), term("unit", "deg"),
    term("unit", "dB"), term("unit", "dBA"), term("unit", "V"), term("unit", "kV"),
    term("unit", "W"), term("unit", "uW"), term("unit", "µW"), term("unit", "uT"),
    term("unit", "µT"), term("unit", "MBq"), term("unit", "TBq"), term("unit", "t"),
    term("unit", "wk"),
)  # fmt: skip
_PRODUCT = term("the sign between two units that are multiplied", " ")


class Language:
    """Call it with a `Message` to translate it. The user's own text passes through unchanged."""

    def __init__(self, code: str = "en") -> None:
        self.code = code

    def __call__(self, text: Text) -> str:
        if isinstance(text, str):
            return text
        fields = dict(text.fields)
        count = fields["count"] if text.plural_id else 1
        wording = template(self.code, text.id, text.context, text.plural_id, count)
        return "".join(
            literal + ("" if name is None else self._field(fields[name], spec or "", conversion))
            for literal, name, spec, conversion in Formatter().parse(wording)
        )

    def say(self, id: str, /, **fields: Any) -> str:
        """A message that is shown where it is made."""
        return self(Message(id, **fields))

    def plain(self, text: Text) -> str:
        """For a terminal or a program, which need no protection from line breaks."""
        return text if isinstance(text, str) else self(text).replace("\u00a0", " ")

    def _field(self, value: Any, spec: str, conversion: str | None) -> str:
        if isinstance(value, tuple) and spec in ("and", "or"):
            return self._listed([self._field(item, "", conversion) for item in value], spec)
        if isinstance(value, tuple) and spec in _SEPARATORS:
            return _SEPARATORS[spec].join(self._field(item, "", conversion) for item in value)
        if isinstance(value, tuple):
            items = [self._field(item, spec, conversion) for item in value]
            has_commas = self._decimal_mark == "," and any(isinstance(x, float) for x in value)
            return ("; " if has_commas and not conversion else ", ").join(items)
        if conversion:
            return repr(value) if conversion == "r" else format(value, spec)
        match value:
            case Message():
                return self(value)
            case Unit(symbol):
                return symbol if self.code == "en" else self.unit(symbol)
            case Amount(number, unit):
                return self.amount(number, unit)
            case date():
                return self._date(value)
            case int() | float() if not isinstance(value, bool):
                return self._figure(
                    format(value, spec or ("g" if isinstance(value, float) else ""))
                )
        return format(value, spec)

    def _listed(self, items: list[str], conjunction: str) -> str:
        from babel.lists import format_list

        locale = "en_GB" if self.code == "en" else self.code
        return format_list(items, "standard" if conjunction == "and" else "or", locale)

    def _date(self, day: date) -> str:
        from babel.dates import format_date

        shown = f"{day:%Y-%m-%d}" if self.code == "en" else format_date(day, "short", self.code)
        return f"{shown} {day:%H:%M}" if isinstance(day, datetime) else shown

    def _figure(self, figure: str) -> str:
        """A number as Python has formatted it, with this language's marks."""
        if self._decimal_mark == ".":
            return figure
        figure = self.decimals(figure.replace(",", "\u00a0")).replace("inf", "∞")
        mantissa, _, exponent = figure.partition("e")
        return _with_power(mantissa, int(exponent or 0)).replace("%", "\u00a0%")

    @cached_property
    def _decimal_mark(self) -> str:
        if self.code == "en":
            return "."
        from babel.numbers import get_decimal_symbol

        return get_decimal_symbol(self.code)

    def decimals(self, text: str) -> str:
        """A text of numbers, with this language's decimal mark."""
        return text.replace(".", self._decimal_mark)

    def number(self, value: float | None, digits: int = 3, *, trim: bool = False) -> str:
        """`digits` significant digits; `trim` drops the zeros at the end."""
        if value is None or math.isnan(value):
            return "—"
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
        power = int(exponent)
        if value == 0 or -3 <= power < 5:
            mantissa = f"{float(f'{mantissa}e{power}'):.{max(digits - 1 - power, 0)}f}"
            power = 0
        if (trim or value == 0) and "." in mantissa:
            mantissa = mantissa.rstrip("0").rstrip(".")
        return _with_power(self.decimals(mantissa), power)

    def interval(self, value: float, low: float, high: float) -> tuple[str, str, str]:
        """The three numbers, with a digit or two more if the ends would otherwise look equal."""
        for digits in (3, 4, 5):
            if self.number(low, digits) != self.number(high, digits):
                return (
                    self.number(value, digits),
                    self.number(low, digits),
                    self.number(high, digits),
                )
        return (self.number(value),) * 3

    def exact(self, value: float | None) -> str:
        """A number that somebody chose, such as a limit."""
        return self.number(value, 5, trim=True)

    def percent(self, share: float | None, digits: int = 2) -> str:
        if share is None or math.isnan(share):
            return "—"
        # Nearly always must not read as always.
        nines = max(-math.floor(math.log10(1 - share)) - 2, 2) if 0.99 < share < 1 else 0
        digits += nines or (share >= 0.1)
        return f"{self.number(100 * share, digits, trim=True)}\u00a0%"

    def count(self, number: int) -> str:
        return f"{number:,}".replace(",", "\u00a0")

    def unit(self, unit: str) -> str:
        unit = unit.replace(" ", self(_PRODUCT)) if " " in unit else unit
        unit = re.sub(r"[A-Za-zµ]+", lambda name: template(self.code, name[0], "unit"), unit)
        unit = re.sub(r"\bdeg\b", "°", unit)
        return re.sub(r"(?<=[^\W\d])[23]", lambda power: power[0].translate(_SUPERSCRIPT), unit)

    def scale(self, unit: str) -> tuple[str, float]:
        """The unit in which results are shown, and the factor to it."""
        shown, factor = _SHOWN_AS.get(unit, (unit, 1.0))
        return self.unit(shown), factor

    def amount(self, value: float | None, unit: str, *, exact: bool = False) -> str:
        shown, factor = self.scale(unit)
        scaled = None if value is None else value * factor
        return f"{self.exact(scaled) if exact else self.number(scaled)}\u00a0{shown}".strip()

    def heading(self, title: Text, unit: str) -> str:
        """The heading of an axis or a column."""
        return f"{self(title)}, {self.scale(unit)[0]}" if unit else self(title)


ENGLISH = Language("en")


def _with_power(mantissa: str, power: int) -> str:
    if power:
        ten = "10" + str(power).translate(_SUPERSCRIPT)
        mantissa = ten if mantissa == "1" else f"{mantissa}·{ten}"
    return mantissa.replace("-", "−")


def wanted() -> str:
    """The code that `speaking`, or else the environment, asks for. "ru_RU.UTF-8" is "ru"."""
    code = _spoken.get() or os.environ.get(VARIABLE, "").strip() or "en"
    return re.split(r"[-_.]", code)[0].lower()


def current() -> Language:
    """The language now spoken. An error about an unknown one has to be shown in English."""
    code = wanted()
    return Language(code) if code != "en" and code in languages() else ENGLISH


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """Speak the language `code` inside, if one is given."""
    token = _spoken.set(code or _spoken.get())
    try:
        yield
    finally:
        _spoken.reset(token)
