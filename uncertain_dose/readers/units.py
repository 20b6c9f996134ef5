"""Units, at the boundary only: inside the package every array is in its parameter's unit."""

import re
from functools import cache
from tokenize import TokenError
from typing import TYPE_CHECKING, Any

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Unit, term

if TYPE_CHECKING:
    import pint  # slow to import, and a worker converts no units

# A registry of our own. In pint's, a becquerel is a reciprocal second and a sievert is a gray,
# so that a wrong unit could be converted instead of refused.
_DEFINITIONS = """
pico- = 1e-12 = p-
nano- = 1e-9 = n-
micro- = 1e-6 = u-
milli- = 1e-3 = m-
centi- = 1e-2 = c-
deci- = 1e-1 = d-
hecto- = 1e2 = h-
kilo- = 1e3 = k-
mega- = 1e6 = M-
giga- = 1e9 = G-
tera- = 1e12 = T-
peta- = 1e15 = P-
metre = [length] = m = meter
second = [time] = s = sec
gram = [mass] = g
kelvin = [temperature] = K
becquerel = [activity] = Bq
sievert = [dose] = Sv
mole = [substance] = mol
decibel = [level] = dB = dBA
ampere = [current] = A
degree = [angle] = deg
celsius = kelvin; offset: 273.15 = degC
minute = 60 * second = min
hour = 60 * minute = h = hr
day = 24 * hour = d
week = 7 * day = wk
year = 365 * day = a = y = yr
litre = decimetre ** 3 = L = l = liter
tonne = 1000 * kilogram = t
curie = 3.7e10 * becquerel = Ci
rem = 0.01 * sievert
percent = 0.01
thousand = 1e3
million = 1e6
billion = 1e9
pascal = kilogram / metre / second ** 2 = Pa
atmosphere = 101325 * pascal = atm
mmHg = 133.322 * pascal
watt = kilogram * metre ** 2 / second ** 3 = W
volt = watt / ampere = V
tesla = kilogram / ampere / second ** 2 = T
"""
#: The prefixes that each unit is met with. Any other is a slip, most often a capital letter.
_PREFIXES = {
    "metre": "nano micro milli centi deci kilo",
    "gram": "pico nano micro milli kilo",
    "tonne": "kilo mega",
    "litre": "micro milli centi deci kilo",
    "second": "micro milli",
    "becquerel": "nano micro milli kilo mega giga tera peta",
    "curie": "pico nano micro milli kilo mega",
    "sievert": "pico nano micro milli centi",
    "rem": "nano micro milli",
    "mole": "pico nano micro milli kilo",
    "pascal": "micro milli hecto kilo mega",
    "watt": "nano micro milli kilo mega giga",
    "volt": "micro milli kilo",
    "ampere": "micro milli kilo",
    "tesla": "pico nano micro milli",
}
_RUSSIAN_PREFIXES = {
    **{"п": "p", "н": "n", "мк": "u", "м": "m", "с": "c", "д": "d"},
    **{"к": "k", "М": "M", "Г": "G", "Т": "T", "П": "P"},
    "": "",  # last, so that Тл is the tesla and not a multiple of the litre
}
_RUSSIAN_STEMS = {
    **{"Бк": "Bq", "Зв": "Sv", "Ки": "Ci", "бэр": "rem", "м": "m", "г": "g", "л": "L"},
    **{"Па": "Pa", "Вт": "W", "В": "V", "Тл": "T", "моль": "mol", "А": "A"},
}
_RUSSIAN = {
    prefix + stem: latin_prefix + latin_stem
    for prefix, latin_prefix in _RUSSIAN_PREFIXES.items()
    for stem, latin_stem in _RUSSIAN_STEMS.items()
} | {
    **{"с": "s", "сек": "s", "мин": "min", "ч": "h", "час": "h", "сут": "d", "сутки": "d"},
    **{"день": "d", "дней": "d", "нед": "wk", "год": "a", "года": "a", "лет": "a", "т": "t"},
    **{"К": "K", "дБ": "dB", "дБА": "dB", "атм": "atm", "град": "deg", "гПа": "hPa"},
}
_MULTIPLES = {
    "thousand": "тыс(?:яч[аи]?|ячах)?|thousands?",
    "million": "млн|миллион(?:а|ов|ах)?|millions?",
    "billion": "млрд|миллиард(?:а|ов|ах)?|billions?",
}
#: The word that opens a unit such as "тыс. м3/год". "млн-1" is parts per million.
MULTIPLE = re.compile(
    "(?:{})(?:\\.\\s*|\\s+|$)".format("|".join(f"(?P<{k}>{v})" for k, v in _MULTIPLES.items())),
    re.IGNORECASE,
)
#: Stands for an empty cell in a column of units, which only a pure number may have.
NO_UNIT = "unitless"
#: What tables have beyond the units of our parameters, for the extractor to find.
_SHOWN = (
    term("unit", "unitless"), term("unit", "ug"), term("unit", "ng"), term("unit", "mL"),
    term("unit", "kBq"), term("unit", "mBq"), term("unit", "Ci"), term("unit", "yr"),
)  # fmt: skip
_SYMBOLS = str.maketrans("µμ·×⋅⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "uu***0123456789--")


@cache
def _registry() -> "pint.UnitRegistry":
    import pint

    registry: pint.UnitRegistry = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.strip().splitlines())
    return registry


@cache
def _parse(text: str) -> Any:
    import pint

    plain = re.sub(r"куб\.? ?м\b\.?", "м3", text.translate(_SYMBOLS))
    if multiple := MULTIPLE.match(plain):
        plain = f"{multiple.lastgroup} {plain[multiple.end() :]}"
    plain = re.sub(r"°\s?[CС]", "degC", plain).replace("°", "deg")
    plain = re.sub(r"\s+(в|за|per)\s+", "/", plain)
    plain = re.sub(r"мм рт\.? ?ст\.?", "mmHg", plain).replace("%", "percent")
    plain = re.sub(r"[а-яёА-ЯЁ]+", lambda word: _RUSSIAN.get(word[0], word[0]), plain)
    plain = re.sub(r"(?<=[A-Za-z])(?:\^|\*\*)?(-?\d)(?!\d)", r"^\1", plain).strip()
    # Only names, one-digit powers and brackets: a study is data, and nothing in it is evaluated.
    bare = re.sub(r"(?<=[A-Za-z])\^-?[1-9]|^1(?=\s*/|$)", "", plain)
    if len(plain) < 80 and re.fullmatch(r"[A-Za-z */()]*", bare) and "**" not in bare:
        if re.search(r"/\s*[A-Za-z]+[ *]+[A-Za-z(]", bare):
            raise InputError(
                Message("the unit '{text}' is ambiguous; put the divisor in brackets", text=text)
            )
        try:
            return _registry().parse_units("1" + plain if plain.startswith("/") else plain)
        except (pint.PintError, TokenError, ValueError, TypeError, KeyError, AssertionError):
            pass
    raise InputError(Message("unknown unit '{text}'", text=text))


def _check_prefixes(written: str, unit: str) -> None:
    """Refuse Мг for мг, or мБк/год for МБк/год: each is a factor of 10⁹."""
    import pint

    parsed = _parse(written)
    for name in pint.util.to_units_container(parsed):
        prefix, stem, _ = _registry().parse_unit_name(name)[0]
        makes_sense = not prefix or prefix in _PREFIXES.get(stem, "").split()
        if name == "megagram":  # inventories give tonnes a year so, and soil science its densities
            per = r"(a|y|yr|year)\b" + ("|m" if unit.startswith("kg/m") else "")
            makes_sense = bool(re.match(rf"Mg\s*/\s*({per})", written))
        elif name in ("nanobecquerel", "microbecquerel", "millibecquerel"):
            in_medium = {"[length]", "[mass]"} & set(parsed.dimensionality)
            makes_sense = bool(in_medium) or "second" in pint.util.to_units_container(parsed)
        if not makes_sense:
            factor = _registry().Quantity(1.0, name).m_as(stem)
            raise InputError(
                Message(
                    "'{written}' would be in units of {factor} {unit}, which makes no sense here. "
                    "Check the capital letters: M and М are a million, m and м a thousandth",
                    written=written,
                    factor=factor,
                    unit=Unit(_registry().get_symbol(stem)),
                )
            )


def convert(number: float, written: str, unit: str) -> float:
    """`number` in the unit `written`, expressed in `unit`. A bare number is already in `unit`."""
    if written == NO_UNIT and unit:
        raise InputError(
            Message(
                "its row in the table has no unit; give it in {unit} or a multiple, and unmerge "
                "any merged cells",
                unit=Unit(unit),
            )
        )
    if written in ("", NO_UNIT, unit):
        return number
    converted = _converted(number, written, unit)
    _check_prefixes(written, unit)
    return converted


def _converted(number: float, written: str, unit: str) -> float:
    import pint

    try:
        source, target = _parse(written), _parse(unit)
        if unit == "Sv/a" and source.is_compatible_with(_parse("Sv")):
            target = _parse("Sv")  # every dose here is a year's, and is often written so
        return float(_registry().Quantity(number, source).to(target).magnitude)
    except InputError as error:
        fault = error.message
    except pint.PintError:
        fault = Message("'{written}' is the wrong kind of unit here", written=written)
    raise InputError(
        Message("{fault}; give it in {unit} or a multiple", fault=fault, unit=Unit(unit))
        if unit
        else Message("{fault}; give a number with no unit", fault=fault)
    )


def is_unit(text: str, like: str | None = None) -> bool:
    """Whether `text` is a unit, and one of the kind of `like` if that is given.

    One with a senseless prefix counts, so that it is refused rather than overlooked.
    """
    try:
        _converted(1.0, text, text if like is None else like)
    except InputError:
        return False
    return bool(text)


def convert_difference(number: float, written: str, unit: str) -> float:
    """As `convert`, for a width: a spread of 3 °C is 3 K, not 276.15 K."""
    return convert(number, written, unit) - convert(0.0, written, unit)
