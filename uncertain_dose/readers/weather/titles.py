"""What the lines above a table's header say of its clock, place, units and the wind's height."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.readers.tables.table import Table
from uncertain_dose.readers.weather.times import zone_hours

#: Stations' vanes stand at these heights, which all count as the guideline's 10 m.
VANE_HEIGHTS = (8, 12)
HEIGHT = (
    r"(?<![\d.])(?P<height>\d+(?:[.,]\d+)?)[ -]?"
    r"(?:(?P<feet>ft|feet)|m|м|met(?:er|re)s?|метр\w*)(?![\w/²]| s\b)"
)
#: Clocks by their hours ahead of UTC. Central European time is taken as it is in winter.
_CLOCKS = {
    0: r"(?:etc/)?utc|zulu|gmt|всв|сгв|(?:по )?гринвич\w*|greenwich|universal time"
    r"|всемирн\w+ врем\w+|врем\w+ всемирн\w+",
    1: r"cet(?:/cest)?|mez(?:/mesz)?|central europe(?:an)?(?: standard)? time"
    r"|(?:средне|центрально)-?европейск(?:\w+ врем\w+|ое$|ому$)",
    2: r"cest|mesz|central european summer time|eet(?:/eest)?|eastern european time"
    r"|восточно-?европейск\w+ врем\w+|врем\w+ восточно-?европейск\w+",
    3: r"eest|msk|мск|moscow time|(?:московск|минск)\w+ врем\w+|врем\w+ (?:московск|минск)\w+"
    r"|\bмосковское$|europe/m(?:oscow|insk)",
}
CLOCK = (
    rf"(?<![\w/])(?P<name>{'|'.join(_CLOCKS.values())})(?![^\W\d])"
    r"(?: ?(?P<shift>[+-] ?\d\d?(?::?(?:00|30|45)|[.,]\d+)?)(?![-/\d]|\.\d| ?(?:min|мин)))?"
)
_LOCAL = re.compile(r"local (?:\w+ )?time|time\W+(?:is |in )?local|местн\w+ врем|врем\w+\W+местн")
# The moment of a download, and a denial, say nothing of the record's clock.
_NOT_THE_CLOCK = re.compile(
    r"\b(?:download|generat|creat|export|retriev|выгру|созда|сформир|скача)[^;]*?\d:\d\d[\d:]* ?\S+"
    r"|\b(?:not|не) (?:in |по )?\S+"
)
_OFFSET = re.compile(
    r"(?:utc offset|offset from utc|time ?zone|часовой пояс)(?P<seconds> seconds)?(?: \(?h\w*\)?)?"
    r"[ :=,]+(?P<number>[+-]?\d+(?:[.,]\d+)?)(?::(?P<minutes>\d\d))?"
)
_OF_WIND = re.compile(
    r"wind|hub|anemom|vane|sensor|measur|level|\bagl\b|above (?:the )?ground"
    r"|вет[ер]|анемо|флюгер|датчик|измерен|уров[ен]|над земл|(?:mast|tower|мачт).*(?: at|высоте) "
)
_OF_MAST = re.compile(r"height|mast|tower|высот|мачт|башн|\b[hz] ?=")
_OF_OTHER = re.compile(
    r"\bsea\b|\ba?[ms]sl\b|\basl\b|a\.s\.l|elevation|altitude|station height|temperat|humid|cloud"
    r"|visib|rough|stack|(?<!wind )(?<!data )\bfrom\b|\baway\b|мор[яе]|отметк|\belev\b"
    r"|высота (?:метео)?(?:станц|площад)|\bабс|\bн\. ?у\. ?м\b|\bнад ур|\bбс\b"
    r"|температ|влажн|обла[кч]|видим|шерох|труб|\bот\b"
)
_UNITS = {
    "speed": {
        "another unit": r"\bmph\b|miles per|миль|\b(?:ft|cm|см)/[sс]|beaufort|бофорт"
        r"|скорость(?: ветра)?,? (?:в )?балл"
        r"|(?:0[.,]1|tenths of(?: a)?|десятых(?: долях)?) ?[mм]/[sс]",
        "m/s": r"(?<!\w)(?:m/s|м/с)|met(?:er|re)s per second|метрах в секунду",
        "km/h": r"\bkm ?/? ?h|\bkph\b|\bкм ?/ ?ч|kilomet\w+ (?:per|an) hour|километр\w+ в час",
        "knots": r"\b(?:knots?|kts?|kn|узл(?:ы|ах|ов))\b(?! (?:\w+ )?сет)",
    },
    "cloud": {
        "oktas": r"\bo[kc]tas?\b|eighths|\bокт(?:ы|ах|ант\w*)\b",
        "percent": r"(?:cloud|облачн)[^\d,;.%]*(?:, )?(?:%|per ?cent|процент)",
        "tenths": r"(?:cloud|облачн)[^\d,;.%]*(?:, )?(?:tenths|балл)",
    },
}

_UNIT_IN_DOUBT = {
    "speed": Message(
        "the lines above the header leave the unit of the speed in doubt; "
        "give the values in one of m/s, km/h, knots, and add that unit to their heading"
    ),
    "cloud": Message(
        "the lines above the header leave the unit of the cloud in doubt; "
        "give the values in one of oktas, percent, tenths, and add that unit to their heading"
    ),
}


def clock_of(text: str) -> set[float]:
    """The hours ahead of UTC of each clock that a text names."""
    return {
        hours + _hours(found["shift"] or "+0")
        for found in re.finditer(CLOCK, _plain(text))
        for hours, names in _CLOCKS.items()
        if re.fullmatch(names, found["name"])
    }


def clock(table: Table, *, is_local: bool) -> float | None:
    """The hours ahead of UTC that the titles give a clock, which its heading may call local."""
    lines = [_NOT_THE_CLOCK.sub("", line) for line in _lines(table)]
    numbers = [found for line in lines for found in _OFFSET.finditer(line)]
    offsets = {
        zone_hours(f"{'-' if hours < 0 else '+'}{int(abs(hours))}:{round(abs(hours) % 1 * 60):02}")
        for hours in map(_offset_hours, numbers)
    }
    if not any(found["seconds"] for found in numbers):  # an export's own figure, beside a name
        offsets = offsets.union(*(clock_of(_OFFSET.sub("", line)) for line in lines))
    if is_local:
        offsets.discard(0)
    if len(offsets) > 1 or (offsets == {0} and any(map(_LOCAL.search, lines))):
        raise InputError(
            Message(
                "the lines above the header name more than one clock; add the record's "
                "own to the heading of its time, as in 'time (UTC)' or 'time (UTC+5)'"
            ),
            at=table.path,
        )
    return offsets.pop() if offsets else None


def place(table: Table) -> tuple[float, float] | None:
    """Degrees north and east, where an export gives them under the names of its fields."""
    fields = dict(_fields(table.comments))
    try:
        north, east = (float(fields[name].replace(",", ".")) for name in ("latitude", "longitude"))
    except (KeyError, ValueError):
        return None
    return north, east


def unit(table: Table, quantity: str) -> str | None:
    """The unit that the titles give the "speed" or the "cloud"."""
    text = re.sub(r"(?:gust|порыв)[^;,]*", "", " ; ".join(_lines(table)))
    named = [name for name, words in _UNITS[quantity].items() if re.search(words, text)]
    if len(named) > 1 or "another unit" in named:
        raise InputError(_UNIT_IN_DOUBT[quantity], at=table.path)
    return named[0] if named else None


def metres(found: re.Match[str]) -> float:
    """The height in a match of `HEIGHT`."""
    return float(found["height"].replace(",", ".")) * (0.3048 if found["feet"] else 1)


def check_height(table: Table) -> list[Message]:
    """Refuse a table whose titles put the wind at another height than 10 m; warn if they may."""
    lines = _lines(table)
    sure, unsure = (
        [height for line in lines if words.search(line) for height in _heights(line)]
        for words in (_OF_WIND, _OF_MAST)
    )
    if any(map(is_vane_height, sure or unsure)):
        return []
    if sure:
        raise wrong_height(Message("{file}, above the header", file=table.path), sure[0])
    return [
        Message(
            "A title of {file} names a height of {height:g} m, but the wind is taken as "
            "measured at 10 m.",
            file=table.path.name,
            height=height,
        )
        for height in unsure[:1]
    ]


def is_vane_height(height: float) -> bool:
    """Whether a wind at this height [m] counts as one at 10 m."""
    return VANE_HEIGHTS[0] <= height <= VANE_HEIGHTS[1]


def wrong_height(place: Message, height: float) -> InputError:
    """Renaming the column would give a wrong number, so the fix is other data."""
    return InputError(
        Message(
            "the wind is at a height of {height:g} m, not 10 m, for which the guideline's "
            "classes and speed grades hold; export the record again with the wind at 10 m",
            height=height,
        ),
        at=place,
    )


def _heights(line: str) -> Iterator[float]:
    """The lengths in a title that it does not give to something other than the wind."""
    line = re.sub(r"(?:\(([mм])\)|, ([mм])\b)[ :=,]+(\d+(?:[.,]\d+)?)", r" \3 \1\2", line)
    line = re.sub(r"\b(wind|вет[ер]\w+) (?:and|и) (?:temperat|температ)\w+", r"\1", line)
    start = 0
    for found in re.finditer(HEIGHT, line):
        before = re.split(r"[;,] (?=\D)", line[start : found.start()].rstrip(", "))[-1]
        after = re.split(r"[;,] |(?<=\w\w)\. |^\. | and | и ", line[found.end() :])[0]
        if not _OF_OTHER.search(f"{before} {after}"):
            yield metres(found)
        start = found.end()


def _plain(text: str) -> str:
    return " ".join(re.sub("[−–]", "-", text).casefold().replace("_", " ").split())


def _lines(table: Table) -> list[str]:
    """The titles, with each field of an export's block as a line "name: value"."""
    own = (line for line in table.comments if not re.match("warning:|note:", line))
    fields = (f"{name}: {value}" for name, value in _fields(table.comments))
    return [*map(_plain, own), *map(_plain, fields)]


def _fields(comments: Sequence[str]) -> Iterator[tuple[str, str]]:
    """A row of names above a row of as many values."""
    rows = [comment.casefold().split(", ") for comment in comments]
    for names, values in pairwise(rows):
        if len(names) == len(values) > 1 and not re.search(r"\d", "".join(names)):
            yield from zip(names, values, strict=True)


def _hours(shift: str) -> float:
    shift = shift.replace(" ", "").replace(",", ".")
    return float(shift) if "." in shift else zone_hours(shift)


def _offset_hours(found: re.Match[str]) -> float:
    number = float(found["number"].replace(",", "."))
    if found["seconds"]:
        return number / 3600
    return number + int(found["minutes"] or 0) / (-60 if number < 0 else 60)
