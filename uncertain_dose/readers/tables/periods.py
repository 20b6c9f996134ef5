"""The period that a heading or a title gives to a release. Only whole years can be used.

Words that can only give a part of a year are refused. Those that may be a name are a doubt.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message, Unit
from uncertain_dose.readers import units
from uncertain_dose.readers.tables.stated_units import NAME, OVERRULE, respelled

_MONTH = (
    r"(?:(?:янв|февр?|апр|авг|сент?|окт|нояб?|дек)(?:[а-я]{0,3}р?[ьяе])?|мар(?:т[ае]?)?|ма[йяе]"
    r"|ию[нл][ьяе]?|(?:jan|febr?)(?:uary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|(?:sept?(?!=)|oct|nov|dec)(?:ember|ober)?|август[ае]?"
    r"|(?:студз|сакавік|красавік|чэрв|ліп|жні|верас|кастрычнік|лістапад|снеж)(?:ень|вень|ань)?"
    r"|люты)"
)
_SPAN = r"(?:квартал(?:а|е|ы|ам)?|полугоди\w+|паўгод\w+|quarters?|half[- ]?years?|q[1-4])"
_EVERY = (
    r"(?:(?:month|week|quarter|dai)ly|semi-?annual|\w*(?:месячн|суточн|квартальн|полугодов)\w+)"
)
_SHORT = (
    r"(?:мес|месяц\w*|недел\w+|сутки|день|половин\w+|декад\w+|months?|weeks?|days?|half|semester"
    r"|season)"
)
_RELEASE = r"(?<![^\W\d_])(?:выброс|выкід|сброс|releas|dischar|emiss|активност|activit)\w*"


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


_MENTION = _words(rf"{_MONTH}|{_SPAN}|{_EVERY}|h[12]|[1-4][qh]|\d ?(?:кв|мес|months?)")
#: These are periods only where nothing but `_FILLER` stands beside them.
_PART = _words(
    rf"{_MENTION.pattern}|{_SHORT}|кв|пол|п/г|qtr|зима|весна|лето|осень|winter|spring|summer|autumn"
    r"|\b\d\d?[./-](?:19|20)\d\d\b|\b(?:19|20)\d\d[./-](?:0?\d|1[0-2])\b"
)
_FILLER = _words(
    rf"{_RELEASE}|\w*(?:Bq|Бк|Ci|Ки)\S*|[IVX]+|(?:перв|втор|трет|четв[её]рт|итог|значени|год)\w*"
    r"|факт|всего|за|в|г|й|е|first|second|third|fourth|st|nd|rd|th|actual|total|value|for|in|of|year"
)
_STATED = _words(
    rf"(?:за|for|during) (?:(?!кажд|each|every|исключ)\S+ ){{0,2}}(?:{_MONTH}|{_SHORT}|{_SPAN})"
    rf"|(?:\b[1-4]|I{{1,3}}|IV|перв|втор|трет|четв[её]рт|first|second|third|fourth)\S{{0,3}} ?"
    rf"(?:{_SPAN}|кв(?!\.? ?к?м\b))|(?:^{_MONTH}|q[1-4])(?= \d{{4}})"
    rf"|{_MONTH} ?[-–—] ?{_MONTH}"
    rf"|{_RELEASE} (?:\S+ ){{0,2}}(?:в|in) {_MONTH}|{_EVERY} {_RELEASE}"
)
#: The date of a source is not the period of its figures.
_CREDIT = re.compile(
    r"\b(?:источник(?: данных)?:|source:|дата\b|date\b|(?:updat|revis|publish|issu)ed|обновл"
    r"|составл|утвержд|опубликов|годов\w+ отч[её]т|annual report)(?:(?!\b(?:за|for)\b)[^;)])*",
    re.IGNORECASE,
)
#: A day, the number of a city block, and a sum over the year.
_NO_PERIOD = _words(
    rf"\b\d\d?(?:\.\d\d\.| {_MONTH} )\d{{4}}|\d{{4}}-\d\d-\d\d|квартал №? ?(?:[5-9]|\d\d\d?)\b"
    r"|(?:сумма|итог) по кварталам|sum of (?:the )?(?:month|quarter)(?:ly|s)"
)
_DATES = re.compile(
    r"(\d\d?)\.(\d\d)\.(\d{4})(?: ?г\.?)? ?(?:по|to|[-–—]) ?(\d\d?)\.(\d\d)\.(\d{4})"
)
#: A row's note that may be nothing but its period.
NOTE = re.compile(rf"(?:данные |только )?(?:за|for|(?:[IV\d]+\S* )?(?:{_SPAN}|кв))\b", re.I)
_WHOLE_YEAR = re.compile(
    r"\b(?:12 (?:мес|month)|36[56] d|(?:янв|jan)\w*\W+(?:\w+ )?(?:дек|dec)"
    r"|(?:I|Q?1) ?[-–—] ?(?:IV|Q?4)\b|(?:4|четыре) квартала|(?:four|4) quarters"
    r"|за (?:\d{4} )?г(?:од)?\b|(?:годов|(?<!-)annual|yearly)(?!\w* (?:отч[её]т|report))"
    r"|2\d{3}[-/](?:1[3-9]|[2-9]\d)\b|2009[-/]10|2010[-/]11|2011[-/]12)",
    re.IGNORECASE,
)
#: The heading of a column, or the cell of a row, that adds up the parts.
TOTAL = re.compile(r"итог|всего|сумм|total|sum\b|год|year|annual", re.IGNORECASE)
_PER_YEAR = re.compile(r"/(?:год|a|yr?|year)\b")
_A_YEAR = re.compile(
    r"(?<!\d)(?:19|20)\d\d(?!\d)|.*(?:(?<!/)\b(?:год|year|f?yr?\d|прошл|текущ)|^\D?\d\d$).*", re.I
)


def is_period(text: str) -> bool:
    """Whether a text such as "Выброс, март" or "H1 2024" names a part of a year and no more."""
    rest = _FILLER.sub("", _PART.sub(" ", text))
    return bool(_PART.search(text)) and not any(map(str.isalpha, rest))


def check_years(headings: Sequence[str], file: str) -> Iterator[Message]:
    """Several columns of releases are years. Gives a doubt if their headings do not show it."""
    for heading in headings:
        is_roman = re.fullmatch(r"[\d ]*[IVX]+(?: \d{4})?", heading)
        if (is_roman or _names_a_part(heading, True)) and not _WHOLE_YEAR.search(heading):
            raise InputError(
                Message(
                    "'{heading}' is not a whole year of its own, but several `values` are years, "
                    "of which the largest counts; add up the parts of a year in one column and "
                    "head it with the year, or, if these are whole years, {overrule}",
                    heading=heading,
                    overrule=OVERRULE,
                )
            )
    if len({tuple(_A_YEAR.findall(heading)) for heading in headings} - {()}) < len(headings):
        yield Message(
            "The columns {headings} of {file} are read as whole years, of which the largest "
            "counts. "
            "If they are parts of one year's release, add them up in one column.",
            headings=[f"'{heading}'" for heading in headings],
            file=file,
        )


def check_rate(written: str) -> None:
    """A release is a rate."""
    if units.is_unit(written, "Bq"):
        raise InputError(
            Message(
                "{written} is an amount with no period; if each value is a whole year's total, "
                'write unit = "{written}/a", and otherwise first add up the parts of each year',
                written=written,
            )
        )


def check_period(written: str, heading: str, titles: Iterable[str], file: str) -> Iterator[Message]:
    """The total of a quarter is not that of a year. Gives a doubt for what may be a quarter's."""
    if not _PER_YEAR.search(respelled(written)) or _is_whole(heading):
        return
    for text in (heading, *titles):
        found = False if _is_whole(text) else _names_a_part(text, text is heading)
        if found:
            raise InputError(
                Message(
                    "'{text}' speaks of a part of a year, but the release is read in {written}; "
                    "add up the parts in one column, or, if it is a whole year's, {overrule}",
                    text=text[:100],
                    written=Unit(written),
                    overrule=OVERRULE,
                )
            )
        if found is None:
            yield Message(
                "'{text}' in {file} may speak of a part of a year, but the release is read as a "
                "whole year's.",
                text=text[:100],
                file=file,
            )


def _names_a_part(text: str, is_heading: bool) -> bool | None:
    """None if it may. A title often has the month in which it was written, and a heading seldom."""
    if dates := _DATES.search(text):
        day, month, year, last_day, last_month, last_year = map(int, dates.groups())
        if 365 * (last_year - year) + 30 * (last_month - month) + last_day - day < 330:
            return True
    text = _CREDIT.sub(lambda credit: re.sub(rf"(?i)\b{_MONTH}\b", "", credit[0]), text[:500])
    # The time in a unit such as Bq/day is not the period.
    text = re.sub(r"(?<=[^\W\d]{2})/\w+", "", respelled(_NO_PERIOD.sub(" ", NAME.sub(" ", text))))
    has_clause = any(map(is_period, re.split(r"[,;:()]", text)))
    is_ours = is_heading or re.search(_RELEASE, text, re.I)
    if _STATED.search(text) or is_period(text) or (has_clause and is_ours):
        return True
    return None if has_clause or (_MENTION if is_heading else _words(_SPAN)).search(text) else False


def _is_whole(text: str) -> bool:
    return bool(_WHOLE_YEAR.search(text) or _PER_YEAR.search(respelled(text)))
